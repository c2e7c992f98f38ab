//! Reads an envelope as literal XML, translating it first if it is in SOAP encoding.

use super::envelope::{self, Expected, Untyped};
use super::{Fault, fault};
use crate::error::Result;
use crate::read::Capture;
use crate::soap::Error;
use crate::soap::call::Exchange;
use crate::soap::content::Content;
use crate::soap::encoding::Received;
use crate::{ReadOptions, Repair, XmlElement};

/// What SOAP encoding has made of an envelope, and the repairs that reading the original took.
type Translation = (Content<'static>, Vec<Repair>);

impl Exchange<'_> {
    /// `None` for a reply that is literal already.
    fn translate(
        &self,
        content: &Content<'_>,
        options: &ReadOptions,
    ) -> Option<Result<Translation>> {
        let encoding = self
            .operation
            .encoding
            .filter(|encoding| encoding.has_encoded_reply())?;
        let mut root = XmlElement::default();
        let repairs = content.read(options, &mut |reader| {
            envelope::find(reader)?;
            reader
                .raw_element(Capture::Wildcard)
                .map(|element| root = element)
        });
        let repairs = match repairs {
            Ok(repairs) => repairs,
            Err(error) => return Some(Err(error)),
        };
        let literal = encoding.literal_reply(Received {
            envelope: &root,
            size: content.size(),
            options,
        })?;
        Some(
            literal
                .map(|bytes| (Content::own(bytes), repairs))
                .map_err(crate::Error::without_position),
        )
    }

    pub(super) fn read_envelope(
        &self,
        content: &Content<'_>,
        expected: Expected<'_>,
        into: &mut Untyped,
    ) -> Result {
        let options = &self.endpoint.read_options;
        match self.translate(content, options) {
            None => envelope::read(content, options, expected, into),
            Some(Ok((literal, repairs))) => {
                into.repairs = repairs;
                envelope::read(&literal, options, expected, into)
                    .map_err(crate::Error::without_position)
            }
            Some(Err(error)) => {
                _ = content.read(options, &mut |reader| {
                    envelope::find(reader).map(|()| into.has_envelope = true)
                });
                Err(error)
            }
        }
    }

    /// The error for a fault, if the reply is one. That counts for more than whatever else is wrong
    /// with the reply, so it is always read with repairs.
    pub(super) fn find_fault(&self, content: &Content<'_>) -> Option<Error> {
        let given = &self.endpoint.read_options;
        let options = given.clone().repair(true).deny_unknown(false);
        let member = self.operation.reply.as_ref();
        let (found, untranslated): (Option<(Fault, Vec<Repair>)>, _) =
            match self.translate(content, &options) {
                Some(Ok((literal, _))) => (fault::find(&literal, &options, member), None),
                Some(Err(error)) => (fault::find(content, &options, member), Some(error)),
                None => (fault::find(content, &options, member), None),
            };
        let (fault, repairs) = found?;
        if given.repair {
            given.report(&repairs);
        }
        Some(Error::from_fault(fault, untranslated))
    }
}
