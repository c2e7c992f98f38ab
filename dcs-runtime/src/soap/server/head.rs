//! The start of a request's envelope, which says where the request goes.

use std::borrow::Cow;

use http::StatusCode;

use super::host::Settings;
use super::refusal::{HttpRefusal, Refusal};
use crate::error::Error;
use crate::read::Reader;
use crate::soap::message::addressing::{ADDRESSING, ADDRESSING_2004};
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{self, EarlyHeader, Room, inside, is_at, is_for_us};
use crate::soap::message::{Binding, SOAP_11, SOAP_12};
use crate::soap::security::{Name, SECURITY, name_of};
use crate::{ErrorKind, QName, ReadOptions, XmlElement, XmlNode};

/// The longest `MessageID` that an answer repeats. WCF's has 45 bytes.
const MAX_MESSAGE_ID: usize = 2048;

/// What is known of a request before its operation is.
#[derive(Default)]
pub(super) struct Head {
    /// Those of WS-Addressing and WS-Security that are meant for us.
    pub(super) headers: Vec<EarlyHeader>,
    /// The name of the body's first element.
    pub(super) first: Option<QName>,
}

impl Head {
    /// Reads it from a caller who has yet to log in, and so only from the first `Host::max_header_size` bytes.
    pub(super) fn read_from_stranger(
        content: &Content<'_>,
        settings: &Settings,
        binding: Binding,
    ) -> Result<Self, Refusal> {
        let limit = settings.max_header_size;
        let expansion = settings.read_options.max_expansion.unwrap_or(usize::MAX);
        let options = settings
            .read_options
            .clone()
            .max_expansion(expansion.min(settings.header_room().0));
        Self::read_start(content, &options, (limit, settings.header_room()), binding).map_err(|refusal| match refusal {
            Refusal::Soap(own) if own.is_malformed() && content.size() > limit => {
                let text = format!("No SOAP body starts within the first {limit} bytes of the request (`Host::max_header_size`).");
                HttpRefusal::new(StatusCode::PAYLOAD_TOO_LARGE, text).into()
            }
            other => other,
        })
    }

    pub(super) fn read(
        content: &Content<'_>,
        settings: &Settings,
        binding: Binding,
    ) -> Result<Self, Refusal> {
        Self::read_start(
            content,
            &settings.read_options,
            (usize::MAX, settings.header_room()),
            binding,
        )
    }

    fn read_start(
        content: &Content<'_>,
        options: &ReadOptions,
        (limit, mut room): (usize, Room),
        binding: Binding,
    ) -> Result<Self, Refusal> {
        let mut head = Self::default();
        let mut is_other_version = false;
        let read = content.read_start(options, limit, &mut |reader| {
            // One of no version at all counts too, unless a repair takes it.
            is_other_version = reader.input.name().1 == "Envelope";
            envelope::find(reader)?;
            let namespace = reader.input.name().0;
            is_other_version =
                matches!(namespace, SOAP_11 | SOAP_12) && namespace != binding.soap();
            head.read_envelope(reader, &mut room)
        });
        if is_other_version {
            return Err(Refusal::other_version(binding));
        }
        read.map(|()| head).map_err(Refusal::malformed)
    }

    fn read_envelope(&mut self, reader: &mut Reader<'_>, room: &mut Room) -> Result<(), Error> {
        reader.input.open()?;
        if is_at(reader, "Header")? {
            inside(reader, &mut |reader| self.read_headers(reader, room))?;
        }
        if !is_at(reader, "Body")? {
            return Err(Error::new(ErrorKind::Missing, "the envelope has no `Body`"));
        }
        reader.input.open()?;
        if reader.input.peek()? {
            self.first = Some(reader.input.name().into());
        }
        Ok(())
    }

    fn read_headers(&mut self, reader: &mut Reader<'_>, room: &mut Room) -> Result<(), Error> {
        while reader.input.peek()? {
            if matches!(
                reader.input.name().0,
                ADDRESSING | ADDRESSING_2004 | SECURITY
            ) {
                self.headers
                    .extend(Some(room.read_ahead(reader)?).filter(|own| is_for_us(&own.element)));
            } else {
                reader.input.pass_element()?;
            }
        }
        Ok(())
    }

    pub(super) fn all(&self, name: Name<'_>) -> impl Iterator<Item = &XmlElement> {
        // The local name is short, and tells most apart.
        self.headers
            .iter()
            .map(|own| &own.element)
            .filter(move |own| own.name.name() == name.1 && name_of(own) == name)
    }

    /// The text of a header of the binding's WS-Addressing.
    pub(super) fn addressing(&self, name: &str, binding: Binding) -> Option<Cow<'_, str>> {
        self.all((binding.addressing_namespace(), name))
            .next()
            .map(trimmed_text)
    }

    /// What an answer relates to.
    pub(super) fn message_id(&self, binding: Binding) -> Option<String> {
        self.addressing("MessageID", binding)
            .filter(|id| id.len() <= MAX_MESSAGE_ID)
            .map(Cow::into_owned)
    }

    /// The address that an answer is to name, if that is not too long to repeat.
    pub(super) fn reply_to(&self, binding: Binding) -> Option<String> {
        let reference: &XmlElement = self
            .all((binding.addressing_namespace(), "ReplyTo"))
            .next()?;
        let address = trimmed_text(
            reference
                .elements()
                .find(|own| own.name.name() == "Address")?,
        );
        (address.len() <= MAX_MESSAGE_ID).then(|| address.into_owned())
    }

    /// Checks the headers of a binding that has addressing. A reply only ever goes back the way its request came.
    pub(super) fn check_addressing(&self, binding: Binding) -> Result<(), Refusal> {
        let all = |name: &'static str| self.all((binding.addressing_namespace(), name));
        let bad = |code: &str, reason: &str| Err(Refusal::bad_addressing(code, reason, binding));
        if all("Action").next().is_none() {
            return Err(Refusal::no_action_header(binding));
        }
        if ["Action", "MessageID", "To", "ReplyTo", "FaultTo"]
            .iter()
            .any(|name| all(name).count() > 1)
        {
            return bad(
                "InvalidCardinality",
                "A header of WS-Addressing is there twice.",
            );
        }
        if self
            .addressing("MessageID", binding)
            .is_some_and(|id| id.len() > MAX_MESSAGE_ID)
        {
            let reason = format!("The `MessageID` is longer than {MAX_MESSAGE_ID} bytes.");
            return bad("InvalidAddress", &reason);
        }
        let mut addresses = all("ReplyTo")
            .chain(all("FaultTo"))
            .flat_map(XmlElement::elements)
            .filter(|part| part.name.name() == "Address")
            .map(trimmed_text);
        // Over net.tcp, WCF names its own end of the connection.
        if !binding.is_net_tcp
            && addresses.any(|address| {
                address != binding.anonymous() && address.strip_prefix(ADDRESSING) != Some("/none")
            })
        {
            let reason = "This endpoint answers only on the connection of the request.";
            return bad("OnlyAnonymousAddressSupported", reason);
        }
        Ok(())
    }
}

fn trimmed_text(element: &XmlElement) -> Cow<'_, str> {
    match &element.children[..] {
        [XmlNode::Text(text)] => text.trim().into(),
        _ => element.text().trim().to_owned().into(),
    }
}
