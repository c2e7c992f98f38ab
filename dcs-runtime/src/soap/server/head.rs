//! The start of a request's envelope, which says where the request goes.

use http::StatusCode;

use super::host::Settings;
use super::refusal::{HttpRefusal, Refusal};
use crate::error::Error;
use crate::read::{Capture, Reader};
use crate::soap::message::addressing::{ADDRESSING, ANONYMOUS};
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{self, Room, inside, is_at, is_for_us};
use crate::soap::message::{Binding, SOAP_11, SOAP_12};
use crate::soap::security::{Name, SECURITY, name_of};
use crate::{ErrorKind, QName, ReadOptions, XmlElement};

/// The longest `MessageID` that an answer repeats. WCF's has 45 bytes.
const MAX_MESSAGE_ID: usize = 2048;

/// What is known of a request before its operation is.
#[derive(Default)]
pub(super) struct Head {
    /// Those of WS-Addressing and WS-Security that are meant for us.
    headers: Vec<XmlElement>,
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
            if matches!(reader.input.name().0, ADDRESSING | SECURITY) {
                self.headers
                    .extend(Some(room.read(reader, Capture::Wildcard)?).filter(is_for_us));
            } else {
                reader.input.pass_element()?;
            }
        }
        Ok(())
    }

    pub(super) fn all(&self, name: Name<'_>) -> impl Iterator<Item = &XmlElement> {
        self.headers.iter().filter(move |own| name_of(own) == name)
    }

    /// The text of a header of WS-Addressing.
    pub(super) fn addressing(&self, name: &str) -> Option<String> {
        self.all((ADDRESSING, name))
            .next()
            .map(|header| header.text().trim().into())
    }

    /// What an answer relates to.
    pub(super) fn message_id(&self) -> Option<String> {
        self.addressing("MessageID")
            .filter(|id| id.len() <= MAX_MESSAGE_ID)
    }

    /// Checks the headers of a binding that has addressing. A reply only ever goes back the way its request came.
    pub(super) fn check_addressing(&self) -> Result<(), Refusal> {
        if self.addressing("Action").is_none() {
            return Err(Refusal::no_action_header());
        }
        if ["Action", "MessageID", "To", "ReplyTo", "FaultTo"]
            .iter()
            .any(|name| self.all((ADDRESSING, name)).count() > 1)
        {
            return Err(Refusal::bad_addressing(
                "InvalidCardinality",
                "A header of WS-Addressing is there twice.",
            ));
        }
        if self.message_id().is_none() && self.all((ADDRESSING, "MessageID")).next().is_some() {
            let reason = format!("The `MessageID` is longer than {MAX_MESSAGE_ID} bytes.");
            return Err(Refusal::bad_addressing("InvalidAddress", &reason));
        }
        let references = self
            .all((ADDRESSING, "ReplyTo"))
            .chain(self.all((ADDRESSING, "FaultTo")));
        let mut addresses = references
            .flat_map(XmlElement::elements)
            .filter(|part| part.name.name() == "Address")
            .map(XmlElement::text);
        if addresses.any(|address| {
            address.trim() != ANONYMOUS && address.trim().strip_prefix(ADDRESSING) != Some("/none")
        }) {
            let reason = "This endpoint answers only on the connection of the request.";
            return Err(Refusal::bad_addressing(
                "OnlyAnonymousAddressSupported",
                reason,
            ));
        }
        Ok(())
    }
}
