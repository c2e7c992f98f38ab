//! Writes an envelope, in two pieces.
//!
//! A body is written as soon as it is known, so that a call holds bytes and not the user's values,
//! and can go to another thread whatever their types. The headers are written for each sending.

use crate::contract::Member;
use crate::error::Result;
use crate::soap::message::Binding;
use crate::soap::message::content::{WritePart, tree_of};
use crate::soap::message::encoding::Section;
use crate::soap::message::operation::Form;
use crate::write::Writer;
use crate::xml::namespace::XSI;
use crate::{WriteOptions, XmlElement};

/// How one message is to be written.
pub(in crate::soap) struct Envelope<'e> {
    pub(in crate::soap) binding: Binding,
    pub(in crate::soap) form: Form,
    pub(in crate::soap) options: &'e WriteOptions,
    /// The prefix `i` is declared once, for all that the message holds.
    pub(in crate::soap) declares_xsi: bool,
}

impl Envelope<'_> {
    /// All that comes before the `Body`. With `typed` headers, even none, there is a `Header`.
    pub(in crate::soap) fn start(
        &self,
        raw: &[&XmlElement],
        typed: Option<&[XmlElement]>,
    ) -> Result<Vec<u8>> {
        self.document(&|writer| {
            if raw.is_empty() && typed.is_none() {
                return writer.output.close_start_tag();
            }
            self.around("Header", writer, &|writer| {
                raw.iter()
                    .try_for_each(|header| writer.raw_element(header))?;
                let literal = |writer: &mut Writer<'_>| {
                    typed
                        .into_iter()
                        .flatten()
                        .try_for_each(|header| writer.raw_element(header))
                };
                self.section(Section::Headers, &literal, writer)
            })
        })
    }

    /// The `Body`, with what `content` writes, and the envelope's end tag.
    pub(in crate::soap) fn end(&self, content: WritePart<'_>) -> Result<Vec<u8>> {
        self.validate(content, self.form.body)?;
        self.end_with(&|writer| self.section(Section::Body, content, writer))
    }

    pub(super) fn end_with(&self, write: WritePart<'_>) -> Result<Vec<u8>> {
        self.document(&|writer| {
            writer.output.discard()?;
            self.around("Body", writer, write)?;
            writer.output.end("Envelope")
        })
    }

    /// The headers that `write` writes, as raw XML. `first` is one of them, and leads to their rules.
    pub(in crate::soap) fn header_elements(
        &self,
        write: WritePart<'_>,
        first: Option<&Member>,
    ) -> Result<Vec<XmlElement>> {
        self.validate(write, first)?;
        let mut options = WriteOptions {
            root: None,
            indent: false,
            schema_locations: Vec::new(),
            transcoder: None,
            ..self.options.clone()
        };
        // The element around them is in no namespace.
        options.prefixes.retain(|(prefix, _)| !prefix.is_empty());
        Ok(tree_of(write, &options)?.elements().cloned().collect())
    }

    /// Validates the parts that `write` writes, if the options say so. `member` leads to the rules.
    #[cfg_attr(not(feature = "validate"), allow(unused_variables))]
    fn validate(&self, write: WritePart<'_>, member: Option<&Member>) -> Result {
        #[cfg(feature = "validate")]
        if let Some(top) = member.and_then(crate::validation::Top::of_parts) {
            let top = || crate::validation::Top { name: "", ..top };
            Writer::validate_content(write, top, self.options)?;
        }
        Ok(())
    }

    fn document(&self, write: WritePart<'_>) -> Result<Vec<u8>> {
        let writer = if self.binding.is_binary {
            Writer::of_binary(self.options, None)
        } else {
            Writer::of_text(self.options, None)
        };
        writer.document(&mut |writer| {
            writer
                .output
                .start_named(Some("s"), self.binding.soap(), "Envelope")?;
            if self.declares_xsi {
                writer.output.declare_prefixed(XSI);
            }
            write(writer)
        })
    }

    /// Writes an element of SOAP's own around `content`.
    pub(super) fn around(
        &self,
        name: &str,
        writer: &mut Writer<'_>,
        content: WritePart<'_>,
    ) -> Result {
        writer
            .output
            .start_named(Some("s"), self.binding.soap(), name)?;
        content(writer)?;
        writer.output.end(name)
    }

    pub(super) fn section(
        &self,
        section: Section,
        literal: WritePart<'_>,
        writer: &mut Writer<'_>,
    ) -> Result {
        match self.form.encoded {
            Some(encoded) => encoded.write(section, literal, self.binding.is_soap12, writer),
            None => literal(writer),
        }
    }
}
