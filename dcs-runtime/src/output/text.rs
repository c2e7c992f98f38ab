//! XML as text.

use std::ops::Range;

use super::{Open, Output, Syntax};
use crate::error::Result;
use crate::xml::buffer::Buffer;
use crate::xml::chars::is_xml_char;
use crate::xml::scope::Binding;
use crate::xml::tag_name::{PrefixWord, TagName};

/// The syntax of XML 1.0, as .NET's text writer has it.
pub(super) struct Text;

impl Syntax for Text {
    fn prolog(&self, output: &mut Output<'_>) -> Result {
        if let Some(transcoder) = output.transcoder {
            transcoder.check()?;
            if transcoder.needs_byte_order_mark() {
                output.buffer.push("\u{FEFF}".as_bytes());
            }
        }
        if output.options.xml_declaration || output.transcoder.is_some() {
            for part in [
                r#"<?xml version="1.0" encoding=""#,
                output.options.charset(),
                r#""?>"#,
            ] {
                output.buffer.push(part.as_bytes());
            }
            if output.indents {
                output.new_line();
            }
        }
        Ok(())
    }

    fn start_tag(&self, out: &mut Buffer, prefix: &str, name: &str) -> Range<usize> {
        out.push(b"<");
        let start = out.len();
        out.push_prefix(prefix);
        let end = out.len();
        out.push_short(name.as_bytes());
        start..end
    }

    fn known_start_tag(
        &self,
        out: &mut Buffer,
        prefix: PrefixWord,
        tag: &TagName,
    ) -> Option<Range<usize>> {
        let start = out.len() + 1;
        out.push_tag(b"<", prefix, tag, b"");
        Some(start..start + prefix.len())
    }

    fn prefix(&self, out: &mut Buffer, prefix: &str) {
        out.push_prefix(prefix);
    }

    fn attribute(
        &self,
        out: &mut Buffer,
        prefix: &str,
        name: &str,
        value: &[u8],
    ) -> Result<Range<usize>> {
        out.push(b" ");
        out.push_prefix(prefix);
        out.push_short(name.as_bytes());
        let name_end = out.len();
        out.push(b"=\"");
        out.push_attribute_value(value);
        out.push(b"\"");
        Ok(name_end - name.len()..name_end)
    }

    fn declaration(&self, out: &mut Buffer, binding: &Binding<'_>) {
        match binding.prefix.as_bytes() {
            [] => out.push(b" xmlns=\""),
            &[letter] => out.push(&[b' ', b'x', b'm', b'l', b'n', b's', b':', letter, b'=', b'"']),
            prefix => {
                out.push(b" xmlns:");
                out.push(prefix);
                out.push(b"=\"");
            }
        }
        if binding.is_plain() {
            out.push(binding.uri.as_bytes());
        } else {
            out.push_attribute_value(binding.uri.as_bytes());
        }
        out.push(b"\"");
    }

    fn close_start_tag(&self, out: &mut Buffer) {
        out.push(b">");
    }

    fn end_empty(&self, output: &mut Output<'_>) {
        output.buffer.push(b"/>");
    }

    fn end_tag(&self, output: &mut Output<'_>, open: Open, name: &str) {
        if open.has_children && !open.is_mixed {
            output.new_line();
        }
        let out = &mut output.buffer;
        out.push(b"</");
        out.push_prefix(&output.scope.get(open.binding).prefix);
        out.push_short(name.as_bytes());
        out.push(b">");
    }

    fn text(&self, output: &mut Output<'_>, text: &[u8]) -> Result {
        output.buffer.push_text(text);
        Ok(())
    }

    /// Text that a CDATA section can't hold unchanged is escaped instead.
    fn cdata(&self, output: &mut Output<'_>, text: &str) -> Result {
        if text.contains("]]>") || text.contains(needs_reference) {
            return output.text(text.as_bytes());
        }
        output.close_start_tag()?;
        output.buffer.push(b"<![CDATA[");
        output.buffer.push(text.as_bytes());
        output.buffer.push(b"]]>");
        Ok(())
    }

    fn forced_cdata(&self, output: &mut Output<'_>, text: &[u8]) -> Result {
        let text = String::from_utf8_lossy(text);
        for run in text.split_inclusive(needs_reference) {
            let literal = run.trim_end_matches(needs_reference);
            if !literal.is_empty() {
                output.buffer.push(b"<![CDATA[");
                output
                    .buffer
                    .push(literal.replace("]]>", "]]]]><![CDATA[>").as_bytes());
                output.buffer.push(b"]]>");
            }
            output.buffer.push_text(&run.as_bytes()[literal.len()..]);
        }
        Ok(())
    }

    fn comment(&self, out: &mut Buffer, text: &str) {
        out.push(b"<!--");
        out.push(text.as_bytes());
        out.push(b"-->");
    }
}

/// Whether a CDATA section would lose this character.
fn needs_reference(character: char) -> bool {
    character == '\r' || !is_xml_char(character)
}

impl Buffer {
    /// Appends a prefix and its colon, unless it is empty.
    #[inline]
    pub(super) fn push_prefix(&mut self, prefix: &str) {
        match prefix.as_bytes() {
            [] => {}
            &[letter] => self.push(&[letter, b':']),
            prefix => {
                self.push_short(prefix);
                self.push(b":");
            }
        }
    }
}

impl Output<'_> {
    pub(super) fn new_line(&mut self) {
        self.buffer.push(b"\n");
        for _ in &self.open {
            self.buffer.push(b"  ");
        }
    }
}
