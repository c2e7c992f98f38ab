//! Writes an envelope, at once or in two pieces.
//!
//! A client writes a body as soon as it is known, so that a call holds bytes and not the user's values,
//! and can go to another thread whatever their types. It writes the headers for each sending.

use crate::contract::Member;
use crate::error::Result;
use crate::soap::message::Binding;
use crate::soap::message::content::{WritePart, tree_of};
use crate::soap::message::encoding::Section;
use crate::soap::message::mime::Package;
use crate::soap::message::operation::Form;
use crate::write::{Attach, Writer};
use crate::xml::namespace::XSI;
use crate::{WriteOptions, XmlAttribute, XmlElement};

/// How one message is to be written.
pub(in crate::soap) struct Envelope<'e> {
    pub(in crate::soap) binding: Binding,
    pub(in crate::soap) form: Form,
    pub(in crate::soap) options: &'e WriteOptions,
    /// The prefix `i` is declared once, for all that the message holds.
    pub(in crate::soap) declares_xsi: bool,
    /// If the `Body` is to be signed, the attribute by which the signature refers to it.
    pub(in crate::soap) body_id: Option<XmlAttribute>,
}

/// A message's SOAP headers.
#[derive(Clone, Copy)]
pub(in crate::soap) struct Headers<'h> {
    /// Those that are written as they are.
    pub(in crate::soap) raw: &'h [XmlElement],
    /// Those that the WSDL declares. With a list, even an empty one, there is a `Header`.
    pub(in crate::soap) typed: Option<&'h [XmlElement]>,
}

impl Envelope<'_> {
    /// All that comes before the `Body`.
    pub(in crate::soap) fn start(&self, headers: Headers<'_>) -> Result<Vec<u8>> {
        self.document(None, &|writer| self.headers(headers, writer))
    }

    /// The `Body`, with what `content` writes, and the envelope's end tag. MTOM's parts go into `package`.
    pub(in crate::soap) fn end(
        &self,
        content: WritePart<'_>,
        package: &mut Package,
    ) -> Result<Vec<u8>> {
        self.document(Some(package), &|writer| {
            writer.output.discard()?;
            self.body(writer, &|writer| self.content(content, writer))
        })
    }

    /// Both pieces at once.
    #[cfg(feature = "server")]
    pub(in crate::soap) fn whole(
        &self,
        headers: Headers<'_>,
        content: WritePart<'_>,
        package: &mut Package,
    ) -> Result<Vec<u8>> {
        self.document(Some(package), &|writer| {
            self.headers(headers, writer)?;
            self.body(writer, &|writer| self.content(content, writer))
        })
    }

    pub(super) fn headers(
        &self,
        Headers { raw, typed }: Headers<'_>,
        writer: &mut Writer<'_>,
    ) -> Result {
        if raw.is_empty() && typed.is_none() {
            return writer.output.close_start_tag();
        }
        let write_all = |headers: &[XmlElement], writer: &mut Writer<'_>| {
            headers
                .iter()
                .try_for_each(|header| writer.raw_element(header))
        };
        self.around("Header", writer, &|writer| {
            write_all(raw, writer)?;
            self.section(
                Section::Headers,
                &|writer| write_all(typed.unwrap_or_default(), writer),
                writer,
            )
        })
    }

    /// The `Body`, which ends the envelope.
    pub(super) fn body(&self, writer: &mut Writer<'_>, write: WritePart<'_>) -> Result {
        self.around("Body", writer, &|writer| {
            if let Some(id) = &self.body_id {
                writer.output.raw_attribute(id)?;
            }
            write(writer)
        })?;
        writer.output.end("Envelope")
    }

    fn content(&self, content: WritePart<'_>, writer: &mut Writer<'_>) -> Result {
        self.validate(content, self.form.body)?;
        writer.divide_into_graphs(self.form.is_wrapped);
        self.section(Section::Body, content, writer)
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
            Writer::validate_content(write, || top.of_any_element(), self.options)?;
        }
        Ok(())
    }

    pub(super) fn document(
        &self,
        package: Option<&mut Package>,
        write: WritePart<'_>,
    ) -> Result<Vec<u8>> {
        // A signature is made over the envelope alone, so signed bytes stay in it.
        let package = package.filter(|_| self.binding.uses_xop() && self.body_id.is_none());
        let mut attach = package.map(|package| |bytes: &[u8]| package.include(bytes));
        let spelled: Option<WriteOptions> = (self.binding.is_binary && self.body_id.is_some())
            .then(|| WriteOptions {
                spells_values: true,
                ..self.options.clone()
            });
        let mut writer = if self.binding.is_binary {
            Writer::of_binary(spelled.as_ref().unwrap_or(self.options), None)
        } else {
            Writer::of_text(self.options, None)
        };
        writer.attach = attach.as_mut().map(|attach| attach as Attach<'_>);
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
