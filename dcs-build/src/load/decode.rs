//! Bytes to text, by the byte-order mark or the XML declaration.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::diagnostic::{Diagnostic, Span};

/// The text, which is there to show even if there is a fault.
pub(crate) fn decode(bytes: &[u8], file: usize) -> (String, Option<Diagnostic>) {
    let label = declared_encoding(bytes);
    let guess = match (bytes, &label) {
        ([_, 0, ..], _) => Some(UTF_16LE),
        ([0, _, ..], _) => Some(UTF_16BE),
        // The label was legible as ASCII, so a "utf-16" is StringWriter's, and untrue.
        (_, Some(label)) => {
            Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding)
        }
        (_, None) => Some(UTF_8),
    };
    let (text, encoding, is_malformed) = guess.unwrap_or(UTF_8).decode(bytes);
    let at = |found: Option<usize>| Span::new(file, found.map_or(0..0, |start| start..start + 1));
    let hint = "save the file as UTF-8, or name its encoding in the XML declaration";
    let fault = match label {
        Some(label) if guess.is_none() => Some(Diagnostic::new(
            at(text.find(&label)),
            format!("unknown encoding `{label}`"),
            hint,
        )),
        _ if is_malformed => Some(Diagnostic::new(
            at(text.find('\u{FFFD}')),
            format!("the bytes are not valid {}", encoding.name()),
            hint,
        )),
        _ => None,
    };
    (without_declaration_after_blanks(text.into_owned()), fault)
}

fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(
        bytes
            .trim_ascii_start()
            .strip_prefix(b"<?xml")?
            .split(|&byte| byte == b'>')
            .next()?,
    );
    Some(
        start
            .split_once("encoding")?
            .1
            .split(['"', '\''])
            .nth(1)?
            .to_owned(),
    )
}

/// Blank lines before the declaration are ill-formed but common. Blanking it out keeps positions.
fn without_declaration_after_blanks(mut text: String) -> String {
    let start = text.len() - text.trim_start().len();
    if start > 0
        && text[start..].starts_with("<?xml ")
        && let Some(length) = text[start..].find("?>")
    {
        let blank = text[start..start + length + 2].replace(|character| character != '\n', " ");
        text.replace_range(start..start + length + 2, &blank);
    }
    text
}
