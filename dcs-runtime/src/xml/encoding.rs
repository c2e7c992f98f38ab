//! Bytes to text, by the byte-order mark or the XML declaration.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Result, excerpt};
use crate::{Error, ErrorKind};

/// What nearly all documents that have a declaration start with.
pub(crate) const USUAL_DECLARATIONS: [&str; 4] = [
    r#"<?xml version="1.0" encoding="UTF-8"?>"#,
    r#"<?xml version="1.0" encoding="utf-8"?>"#,
    r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#,
    r#"<?xml version="1.0"?>"#,
];

pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (encoding, mark) = detect(bytes)?;
    decode_as(encoding, &bytes[mark..])
}

pub(super) fn decode_as<'b>(encoding: &'static Encoding, bytes: &'b [u8]) -> Result<Cow<'b, str>> {
    encoding
        .decode_without_bom_handling_and_without_replacement(bytes)
        .ok_or_else(|| malformed(encoding, bytes))
}

/// The encoding, and the length of the byte-order mark.
pub(crate) fn detect(bytes: &[u8]) -> Result<(&'static Encoding, usize)> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            Err(Error::new(ErrorKind::Encoding, "UTF-32 is not supported")
                .with_hint("save the document as UTF-8"))
        }
        [0xEF, 0xBB, 0xBF, ..] => Ok((UTF_8, 3)),
        [0xFF, 0xFE, ..] => Ok((UTF_16LE, 2)),
        [0xFE, 0xFF, ..] => Ok((UTF_16BE, 2)),
        [_, 0, ..] => Ok((UTF_16LE, 0)),
        [0, _, ..] => Ok((UTF_16BE, 0)),
        _ if USUAL_DECLARATIONS
            .iter()
            .any(|usual| bytes.starts_with(usual.as_bytes())) =>
        {
            Ok((UTF_8, 0))
        }
        _ => match declared(bytes) {
            // The declaration was legible as ASCII, so a "utf-16" in it is StringWriter's, and untrue.
            Some(label) => match Encoding::for_label_no_replacement(label) {
                Some(encoding) => Ok((encoding.output_encoding(), 0)),
                None => Err(Error::new(ErrorKind::Encoding, "unknown encoding")
                    .with_found(excerpt(&String::from_utf8_lossy(label)))),
            },
            None => Ok((UTF_8, 0)),
        },
    }
}

pub(crate) fn declared(bytes: &[u8]) -> Option<&[u8]> {
    let rest = bytes
        .trim_ascii_start()
        .strip_prefix(b"<?xml")
        .filter(|rest| rest.first().is_some_and(u8::is_ascii_whitespace))?;
    let declaration = rest.split(|&byte| byte == b'>').next()?;
    let key = declaration
        .windows(8)
        .position(|window| window == b"encoding")?;
    declaration[key..]
        .split(|&byte| byte == b'"' || byte == b'\'')
        .nth(1)
}

#[cold]
fn malformed(encoding: &'static Encoding, mut bytes: &[u8]) -> Error {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut legible = String::new();
    loop {
        legible.reserve(bytes.len() + 16);
        match decoder.decode_to_string_without_replacement(bytes, &mut legible, true) {
            (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
            _ => return not_in(encoding).at(legible.len()).locate(&legible),
        }
    }
}

pub(crate) fn not_utf8() -> Error {
    Error::new(ErrorKind::Encoding, "the bytes are not valid UTF-8")
}

pub(crate) fn not_in(encoding: &'static Encoding) -> Error {
    Error::new(
        ErrorKind::Encoding,
        format!("the bytes are not valid {}", encoding.name()),
    )
    .with_hint("save the document as UTF-8, or name its encoding in the XML declaration")
}
