//! A request's envelope, in two pieces.
//!
//! The body is written as soon as a call is made, so that the call holds bytes and not the user's
//! values, and can go to another thread whatever their types. The headers are written for each sending.

use super::prefixed;
use crate::XmlElement;
use crate::error::Result;
use crate::soap::call::Exchange;
use crate::soap::content::WritePart;
use crate::soap::{ADDRESSING, SOAP_11, SOAP_12, address};
use crate::write::Writer;
use crate::xml::namespace::XSI;

impl Exchange<'_> {
    pub(super) fn soap(&self) -> &'static str {
        if self.binding.is_soap12 {
            SOAP_12
        } else {
            SOAP_11
        }
    }

    /// All that comes before the `Body`. `typed` are the call's own typed headers.
    pub(super) fn envelope_start(&self, typed: Option<&[XmlElement]>) -> Result<Vec<u8>> {
        let own: Vec<XmlElement> = self
            .addressing()
            .into_iter()
            .chain(self.security())
            .collect();
        let raw: Vec<&XmlElement> = own.iter().chain(&self.endpoint.soap_headers).collect();
        let all_typed = self.with_endpoint_headers(typed.unwrap_or_default())?;
        self.in_envelope(&|writer| {
            if raw.is_empty() && all_typed.is_empty() && typed.is_none() {
                return writer.output.close_start_tag();
            }
            writer
                .output
                .start_named(Some("s"), self.soap(), "Header")?;
            raw.iter()
                .try_for_each(|header| writer.raw_element(header))?;
            self.write_part(
                &|writer| {
                    all_typed
                        .iter()
                        .try_for_each(|header| writer.raw_element(header))
                },
                true,
                writer,
            )?;
            writer.output.end("Header")
        })
    }

    /// The `Body`, with what `content` writes, and the envelope's end tag.
    pub(in crate::soap) fn envelope_end(&self, content: WritePart<'_>) -> Result<Vec<u8>> {
        self.in_envelope(&|writer| {
            writer.output.discard()?;
            writer.output.start_named(Some("s"), self.soap(), "Body")?;
            self.write_part(content, false, writer)?;
            writer.output.end("Body")?;
            writer.output.end("Envelope")
        })
    }

    fn in_envelope(&self, write: WritePart<'_>) -> Result<Vec<u8>> {
        let options = &self.endpoint.write_options;
        let writer = if self.binding.is_binary {
            Writer::of_binary(options, None)
        } else {
            Writer::of_text(options, None)
        };
        writer.document(&mut |writer| {
            writer
                .output
                .start_named(Some("s"), self.soap(), "Envelope")?;
            writer.output.declare_prefixed(XSI);
            write(writer)
        })
    }

    fn write_part(
        &self,
        literal: WritePart<'_>,
        is_header: bool,
        writer: &mut Writer<'_>,
    ) -> Result {
        match self.operation.encoding {
            Some(encoding) => encoding.write(literal, is_header, self.binding.is_soap12, writer),
            None => literal(writer),
        }
    }

    fn addressing(&self) -> Vec<XmlElement> {
        if !self.binding.has_addressing {
            return Vec::new();
        }
        let header = |name: &str| prefixed("a", ADDRESSING, name);
        let binding = |name: &str, text: &str| {
            header(name)
                .with_attribute((self.soap(), "mustUnderstand"), "1")
                .with_text(text)
        };
        let mut headers = vec![binding("Action", self.action())];
        if !self.operation.is_one_way {
            headers.push(header("MessageID").with_text(self.id.urn().to_string()));
            headers.push(
                header("ReplyTo")
                    .with_child(header("Address").with_text(format!("{ADDRESSING}/anonymous"))),
            );
        }
        let to = self
            .endpoint
            .addressed_to
            .clone()
            .unwrap_or_else(|| address::encoded(&self.endpoint.url));
        headers.push(binding("To", &to));
        headers
    }
}
