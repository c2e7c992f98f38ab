//! The start of a request's envelope, which says where the request goes.

use super::refusal::Refusal;
use crate::error::Error;
use crate::read::{Capture, Reader};
use crate::soap::message::addressing::{ADDRESSING, ANONYMOUS};
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{self, inside, is_at, is_for_us};
use crate::soap::message::{Binding, SOAP_11, SOAP_12};
use crate::soap::security::SECURITY;
use crate::{ErrorKind, QName, ReadOptions, XmlElement};

/// What is known of a request before its operation is.
#[derive(Default)]
pub(super) struct Head {
    /// Those of WS-Addressing and WS-Security that are meant for us.
    headers: Vec<XmlElement>,
    /// The name of the body's first element.
    pub(super) first: Option<QName>,
}

impl Head {
    pub(super) fn read(
        content: &Content<'_>,
        options: &ReadOptions,
        binding: Binding,
    ) -> Result<Self, Refusal> {
        let mut head = Self::default();
        let mut is_other_version = false;
        let read = content.read_start(options, &mut |reader| {
            // One of no version at all counts too, unless a repair takes it.
            is_other_version = reader.input.name().1 == "Envelope";
            envelope::find(reader)?;
            let namespace = reader.input.name().0;
            is_other_version =
                matches!(namespace, SOAP_11 | SOAP_12) && namespace != binding.soap();
            head.read_envelope(reader)
        });
        if is_other_version {
            return Err(Refusal::other_version(binding));
        }
        read.map(|()| head).map_err(Refusal::malformed)
    }

    fn read_envelope(&mut self, reader: &mut Reader<'_>) -> Result<(), Error> {
        reader.input.open()?;
        if is_at(reader, "Header")? {
            inside(reader, &mut |reader| self.read_headers(reader))?;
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

    fn read_headers(&mut self, reader: &mut Reader<'_>) -> Result<(), Error> {
        while reader.input.peek()? {
            if matches!(reader.input.name().0, ADDRESSING | SECURITY) {
                self.headers
                    .extend(Some(reader.raw_element(Capture::Wildcard)?).filter(is_for_us));
            } else {
                reader.input.pass_element()?;
            }
        }
        Ok(())
    }

    pub(super) fn all(&self, namespace: &str, name: &str) -> impl Iterator<Item = &XmlElement> {
        self.headers
            .iter()
            .filter(move |own| own.name.name() == name && own.name.namespace() == namespace)
    }

    /// The text of a header of WS-Addressing.
    pub(super) fn addressing(&self, name: &str) -> Option<String> {
        self.all(ADDRESSING, name)
            .next()
            .map(|header| header.text().trim().into())
    }

    /// Checks the headers of a binding that has addressing. A reply only ever goes back the way its request came.
    pub(super) fn check_addressing(&self) -> Result<(), Refusal> {
        if self.addressing("Action").is_none() {
            return Err(Refusal::no_action_header());
        }
        if ["Action", "MessageID", "To", "ReplyTo", "FaultTo"]
            .iter()
            .any(|name| self.all(ADDRESSING, name).count() > 1)
        {
            return Err(Refusal::bad_addressing(
                "InvalidCardinality",
                "A header of WS-Addressing is there twice.",
            ));
        }
        let references = self
            .all(ADDRESSING, "ReplyTo")
            .chain(self.all(ADDRESSING, "FaultTo"));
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
