//! Escapes text as .NET's text writer does.

use crate::xml::buffer::Buffer;
use crate::xml::chars::{Class, class, first_of, is_special};

class!(
    /// The bytes that may need escaping in an attribute's value.
    InAttribute = |byte| is_special(byte) | (byte == b'>') | (byte == b'"')
);
class!(
    /// The same in text, where a tab and a line feed stand for themselves.
    InText = |byte| (is_special(byte) | (byte == b'>')) & (byte.wrapping_sub(b'\t') >= 2)
);

/// Whether `text` needs no escaping anywhere.
#[inline(always)]
pub(crate) fn is_plain(text: &[u8]) -> bool {
    !InAttribute::is_in(text)
}

impl Buffer {
    #[inline]
    pub(crate) fn push_text(&mut self, text: &[u8]) {
        if InText::is_in(text) {
            self.push_escaped(text, false)
        } else {
            self.push_short(text)
        }
    }

    #[inline]
    pub(crate) fn push_attribute_value(&mut self, text: &[u8]) {
        if is_plain(text) {
            self.push_short(text)
        } else {
            self.push_escaped(text, true)
        }
    }

    #[inline(never)]
    fn push_escaped(&mut self, mut text: &[u8], in_attribute: bool) {
        loop {
            let plain: usize = if in_attribute {
                first_of(text, InAttribute::has)
            } else {
                first_of(text, InText::has)
            };
            self.push_short(&text[..plain]);
            let (escaped, rest): (&[u8], &[u8]) = match &text[plain..] {
                [] => return,
                [b'<', rest @ ..] => (b"&lt;", rest),
                [b'>', rest @ ..] => (b"&gt;", rest),
                [b'&', rest @ ..] => (b"&amp;", rest),
                [b'"', rest @ ..] if in_attribute => (b"&quot;", rest),
                [0xEF, 0xBF, 0xBE, rest @ ..] => (b"&#xFFFE;", rest),
                [0xEF, 0xBF, 0xBF, rest @ ..] => (b"&#xFFFF;", rest),
                [control @ ..b' ', rest @ ..] => {
                    self.push_control(*control);
                    (b";", rest)
                }
                [other, rest @ ..] => (std::slice::from_ref(other), rest),
            };
            self.push_short(escaped);
            text = rest;
        }
    }

    fn push_control(&mut self, control: u8) {
        self.push(if control < 0x10 { b"&#x" } else { b"&#x1" });
        self.push(&[b"0123456789ABCDEF"[usize::from(control & 0xF)]]);
    }
}
