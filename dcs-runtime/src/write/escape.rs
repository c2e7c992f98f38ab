//! Escapes text as .NET's text writer does.

use super::output::Output;
use crate::xml::chars::plain_length;

impl Output {
    #[inline]
    pub(super) fn push_text(&mut self, text: &[u8]) {
        let plain = plain_length::<b'>'>(text);
        if plain == text.len() { self.push(text) } else { self.push_escaped(text, false) }
    }

    #[inline]
    pub(super) fn push_attribute_value(&mut self, text: &[u8]) {
        let is_plain = plain_length::<b'"'>(text) == text.len() && !text.contains(&b'>');
        if is_plain { self.push(text) } else { self.push_escaped(text, true) }
    }

    #[inline(never)]
    fn push_escaped(&mut self, mut text: &[u8], in_attribute: bool) {
        loop {
            let plain = if in_attribute {
                text.iter()
                    .position(|byte| matches!(byte, ..b' ' | b'<' | b'>' | b'&' | b'"' | 0xEF))
                    .unwrap_or(text.len())
            } else {
                plain_length::<b'>'>(text)
            };
            self.push(&text[..plain]);
            let (escaped, rest): (&[u8], &[u8]) = match &text[plain..] {
                [] => return,
                [b'<', rest @ ..] => (b"&lt;", rest),
                [b'>', rest @ ..] => (b"&gt;", rest),
                [b'&', rest @ ..] => (b"&amp;", rest),
                [b'"', rest @ ..] => (b"&quot;", rest),
                [0xEF, 0xBF, 0xBE, rest @ ..] => (b"&#xFFFE;", rest),
                [0xEF, 0xBF, 0xBF, rest @ ..] => (b"&#xFFFF;", rest),
                [control @ ..b' ', rest @ ..] if in_attribute || !matches!(control, b'\t' | b'\n') => {
                    self.push_control(*control);
                    (b";", rest)
                }
                [other, rest @ ..] => (std::slice::from_ref(other), rest),
            };
            self.push(escaped);
            text = rest;
        }
    }

    fn push_control(&mut self, control: u8) {
        self.push(if control < 0x10 { b"&#x" } else { b"&#x1" });
        self.push(&[b"0123456789ABCDEF"[usize::from(control & 0xF)]]);
    }
}
