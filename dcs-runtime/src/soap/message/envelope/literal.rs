//! Reads an envelope as literal XML, translating it first if it is in SOAP encoding.

use super::read::{Expected, Untyped, find, read_literal};
use crate::error::Result;
use crate::read::Capture;
use crate::soap::message::content::Content;
use crate::soap::message::encoding::{Encoded, Received};
use crate::{Error, ReadOptions, Repair, XmlElement};

/// What SOAP encoding makes of an envelope, and the repairs that reading the original took.
pub(in crate::soap) fn translate(
    content: &Content<'_>,
    encoded: Encoded,
    options: &ReadOptions,
) -> Result<(Content<'static>, Vec<Repair>)> {
    let mut root = XmlElement::default();
    let repairs = content.read(options, &mut |reader| {
        find(reader)?;
        reader
            .raw_element(Capture::Wildcard)
            .map(|element| root = element)
    })?;
    let received = Received {
        envelope: &root,
        size: content.size(),
        options,
    };
    let literal = encoded
        .to_literal(received)
        .map_err(Error::without_position)?;
    Ok((Content::own(literal), repairs))
}

/// Reads a message that is no fault.
pub(in crate::soap) fn read(
    content: &Content<'_>,
    options: &ReadOptions,
    expected: Expected<'_>,
    into: &mut Untyped,
) -> Result {
    let Some(encoded) = expected.form.encoded else {
        return read_literal(content, options, expected, into);
    };
    match translate(content, encoded, options) {
        Ok((literal, repairs)) => {
            into.repairs = repairs;
            into.early_headers.clear();
            read_literal(&literal, options, expected, into).map_err(Error::without_position)
        }
        Err(error) => {
            _ = content.read(options, &mut |reader| {
                find(reader).map(|()| into.has_envelope = true)
            });
            Err(error)
        }
    }
}
