//! An envelope up to its body, as a signature sees it: read strictly, with each header as a tree.

use std::collections::HashSet;

use super::canonical::{Canonical, Inclusive};
use super::hashes::Hasher;
use crate::error::Result;
use crate::input::Open;
use crate::read::{Capture, Reader};
use crate::soap::message::envelope::Room;
use crate::soap::security::header::is_security;
use crate::types::typed::FloatSpelling;
use crate::xml::events::replay;
use crate::{Error, ErrorKind, QName, ReadOptions, XmlElement};

/// All that comes before an envelope's `Body`.
pub(super) struct Outline {
    /// Their start tags alone.
    pub(super) envelope: XmlElement,
    pub(super) header: XmlElement,
    pub(super) headers: Vec<XmlElement>,
    pub(super) open_envelope: Open,
}

/// The options for a message whose signature is still to be checked: the user's limits, and no repair.
pub(super) fn strictly(options: &ReadOptions) -> ReadOptions {
    options.clone().repair(false)
}

/// The peeked start tag, as an element with no content.
pub(super) fn start_tag(reader: &Reader<'_>) -> XmlElement {
    let input = &reader.input;
    let declared = input.scope.since(input.tag.bindings).iter();
    XmlElement {
        prefix: Some(input.tag.prefix.into()),
        namespaces: declared
            .map(|own| (own.prefix.to_string(), own.uri.to_string()))
            .collect(),
        attributes: input.all_attributes(),
        ..XmlElement::new(input.name())
    }
}

impl Outline {
    /// Reads from the peeked root to the end of its `Header`, if it has one. `soap` is the namespace of both.
    pub(super) fn read(reader: &mut Reader<'_>, soap: &str, mut room: Room) -> Result<Self> {
        // WCF signs the text of binary XML, and spells a float so.
        reader.input.spell_floats(FloatSpelling::Short);
        if reader.input.name() != (soap, "Envelope") {
            return Err(reader
                .input
                .unexpected("an `Envelope` of this binding".into()));
        }
        let mut outline = Self {
            envelope: start_tag(reader),
            header: XmlElement::default(),
            headers: Vec::new(),
            open_envelope: reader.input.open()?,
        };
        if reader.input.peek()? && reader.input.name() == (soap, "Header") {
            outline.header = start_tag(reader);
            let open = reader.input.open()?;
            while reader.input.peek()? {
                outline.headers.push(room.read(reader, Capture::Verbatim)?);
            }
            reader.input.close(open)?;
        }
        Ok(outline)
    }

    /// Peeks the `Body`, which must come next.
    pub(super) fn peek_body(&self, reader: &mut Reader<'_>) -> Result {
        if !reader.input.peek()? {
            return Err(Error::new(ErrorKind::Missing, "the envelope has no `Body`"));
        }
        if reader.input.name() != (self.envelope.name.namespace(), "Body") {
            return Err(reader.input.unexpected("the `Body`".into()));
        }
        Ok(())
    }

    /// Each `Security` header for the last receiver.
    pub(super) fn security_headers(&self) -> impl Iterator<Item = &XmlElement> {
        self.headers.iter().filter(|own| is_security(own))
    }

    /// The digest of the last element of `path`, which leads to it from a header. It adds to `unsigned_types`.
    pub(super) fn digest(
        &self,
        path: &[&XmlElement],
        (mut hasher, inclusive): (Hasher, &Inclusive),
        unsigned_types: &mut HashSet<QName>,
    ) -> Vec<u8> {
        if let Some((element, parents)) = path.split_last() {
            let ancestors: Vec<&XmlElement> = [&[&self.envelope, &self.header], parents].concat();
            let mut canonical = Canonical::new(&ancestors, inclusive, |bytes| hasher.update(bytes));
            replay(element, &mut canonical);
            unsigned_types.extend(canonical.unsigned_types);
        }
        hasher.finish()
    }
}
