//! Escapes text as .NET's text writer does.

use crate::xml::buffer::Buffer;
use crate::xml::chars::{first_of, is_special, plain_length};

/// The bytes that may need escaping somewhere.
static NEEDS_A_LOOK: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = is_special(byte as u8) || matches!(byte as u8, b'>' | b'"');
        byte += 1;
    }
    table
};

#[inline(always)]
fn plain_in_attribute(text: &[u8]) -> usize {
    first_of(text, |byte| {
        is_special(byte) | (byte == b'>') | (byte == b'"')
    })
}

/// Whether `text` needs no escaping anywhere.
#[inline(always)]
pub(crate) fn is_plain(text: &[u8]) -> bool {
    let any = |bytes: &[u8]| {
        bytes.iter().fold(false, |found, &byte| {
            found | NEEDS_A_LOOK[usize::from(byte)]
        })
    };
    // Both ends, which overlap, so that no loop depends on the length.
    match text.len() {
        length @ 4..=8 => !(any(&text[..4]) | any(&text[length - 4..])),
        length @ 9..16 => !(any(&text[..8]) | any(&text[length - 8..])),
        ..4 => !any(text),
        length => plain_in_attribute(text) == length,
    }
}

impl Buffer {
    #[inline]
    pub(crate) fn push_text(&mut self, text: &[u8]) {
        if is_plain(text) {
            self.push_short(text)
        } else {
            self.push_escaped(text, false)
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
            let plain = match text.len() {
                length @ ..16 => text
                    .iter()
                    .position(|&byte| NEEDS_A_LOOK[usize::from(byte)])
                    .unwrap_or(length),
                _ if in_attribute => plain_in_attribute(text),
                _ => plain_length::<b'>'>(text),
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
                [control @ ..b' ', rest @ ..]
                    if in_attribute || !matches!(control, b'\t' | b'\n') =>
                {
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
