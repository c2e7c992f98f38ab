//! XML that has been written in UTF-8, into another encoding.

use std::borrow::Cow;

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, X_USER_DEFINED};

use super::repertoire::{fills_a_gap, has_code, is_disputed};
use crate::Error;
use crate::error::{Result, excerpt};

/// An encoding other than UTF-8, as the user has named it.
#[derive(Debug, Clone)]
pub(crate) struct Transcoder {
    name: String,
    target: Option<&'static Encoding>,
    /// A pointer, so that a program that names no encoding links no encoder.
    encode: fn(&Self, &str) -> Result<Vec<u8>>,
}

impl Transcoder {
    /// `None` for UTF-8.
    pub(crate) fn new(name: &str) -> Option<Self> {
        // The first shifts between states, and the second is no character set.
        let is_usable = |encoding: &&Encoding| ![ISO_2022_JP, X_USER_DEFINED].contains(encoding);
        let target = Encoding::for_label_no_replacement(name.as_bytes()).filter(is_usable);
        (target != Some(UTF_8)).then(|| Self {
            name: name.trim().into(),
            target,
            encode: Self::encode_text,
        })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn check(&self) -> Result<&'static Encoding> {
        // A declaration can't hold every label.
        let target = self.target.filter(|_| super::chars::is_ncname(&self.name));
        target.ok_or_else(|| Error::unwritable("unknown encoding").with_found(excerpt(&self.name)))
    }

    pub(crate) fn needs_byte_order_mark(&self) -> bool {
        self.target
            .is_some_and(|target| !target.is_ascii_compatible())
    }

    /// Encodes a piece that starts and ends outside all markup.
    pub(crate) fn encode(&self, xml: &[u8]) -> Result<Vec<u8>> {
        (self.encode)(self, &String::from_utf8_lossy(xml))
    }

    /// The text of a whole document that this transcoder has encoded.
    pub(crate) fn decode(&self, bytes: &[u8]) -> Result<String> {
        Ok(self.check()?.decode_with_bom_removal(bytes).0.into_owned())
    }

    fn encode_text(&self, mut xml: &str) -> Result<Vec<u8>> {
        let target = self.check()?;
        if target == UTF_16LE || target == UTF_16BE {
            let to_bytes = if target == UTF_16LE {
                u16::to_le_bytes
            } else {
                u16::to_be_bytes
            };
            return Ok(xml.encode_utf16().flat_map(to_bytes).collect());
        }
        let mut out = Vec::with_capacity(xml.len());
        while !xml.is_empty() {
            let (kind, length) = next_stretch(xml);
            let (stretch, rest) = xml.split_at(length);
            let mut is_in_value = false;
            for character in stretch.chars() {
                is_in_value ^= character == '"';
                let is_as_in_ascii = character.is_ascii()
                    && (matches!(kind, Stretch::Comment)
                        || !is_disputed(&self.name, target, character));
                if is_as_in_ascii {
                    out.push(character as u8);
                } else if !self.push(target, character, &mut out) {
                    let reference = format!("&#x{:X};", u32::from(character));
                    match kind {
                        Stretch::Text => out.extend(reference.bytes()),
                        Stretch::Tag if is_in_value => out.extend(reference.bytes()),
                        Stretch::CData => out.extend(format!("]]>{reference}<![CDATA[").bytes()),
                        Stretch::Tag | Stretch::Comment => {
                            return Err(self.lacks(character, stretch));
                        }
                    }
                }
            }
            xml = rest;
        }
        Ok(out)
    }

    /// Appends a character, if the encoding has it.
    fn push(&self, target: &'static Encoding, character: char, out: &mut Vec<u8>) -> bool {
        let mut utf8 = [0; 4];
        let text: &str = character.encode_utf8(&mut utf8);
        let (bytes, _, is_unmappable) = target.encode(text);
        // Some encoders put a character that looks alike.
        let decoded: Option<Cow<'_, str>> =
            target.decode_without_bom_handling_and_without_replacement(&bytes);
        let is_held = !is_unmappable
            && !fills_a_gap(character)
            && decoded.as_deref() == Some(text)
            && has_code(&self.name, target, &bytes);
        if is_held {
            out.extend_from_slice(&bytes);
        }
        is_held
    }

    #[cold]
    fn lacks(&self, character: char, markup: &str) -> Error {
        let message = format!(
            "{} lacks {character:?}, and a name or a comment can't hold a reference",
            self.name
        );
        Error::unwritable(message).with_found(excerpt(markup))
    }
}

/// The parts of a document, which differ in where a reference may stand.
#[derive(Clone, Copy)]
enum Stretch {
    Text,
    Tag,
    CData,
    Comment,
}

/// What `xml` starts with, and its length. The writer escapes `>` and `"` in values.
fn next_stretch(xml: &str) -> (Stretch, usize) {
    let through = |skipped: usize, end: &str| {
        xml[skipped..]
            .find(end)
            .map_or(xml.len(), |at| skipped + at + end.len())
    };
    match xml.as_bytes() {
        [b'<', b'!', b'[', ..] => (Stretch::CData, through(3, "]]>")),
        [b'<', b'!', b'-', b'-', ..] => (Stretch::Comment, through(4, "-->")),
        [b'<', ..] => (Stretch::Tag, through(1, ">")),
        _ => (Stretch::Text, xml.find('<').unwrap_or(xml.len())),
    }
}
