//! Character data: references, line ends and the characters that XML forbids.

use std::borrow::Cow;

use quick_xml::escape::resolve_xml_entity;

use crate::error::{Result, excerpt};
use crate::xml::chars::{first_of, is_xml_char, plain_length, plain_lines_length};
use crate::{Error, ErrorKind};

/// How the error for an entity that XML doesn't predefine starts.
pub(crate) const UNKNOWN_ENTITY: &str = "unknown entity";

/// Where character data stands, which decides how it is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Context {
    /// Ends at the next `<`.
    Text,
    Attribute,
    /// CDATA, comments and processing instructions, which have no references.
    Literal,
}

#[cold]
pub(crate) fn syntax(message: impl Into<String>, offset: usize) -> Error {
    Error::new(ErrorKind::Syntax, message).at(offset)
}

/// The value of `raw`, which lies at `offset`, and how many of its bytes that took.
pub(crate) fn unescape(
    raw: &str,
    offset: usize,
    context: Context,
) -> Result<(Cow<'_, str>, usize)> {
    unescape_with(raw, offset, context, &mut Err)
}

/// The same, where a character that XML forbids there stands for itself if `forgive` takes its error.
#[inline]
pub(crate) fn unescape_with<'r>(
    raw: &'r str,
    offset: usize,
    context: Context,
    forgive: &mut impl FnMut(Error) -> Result,
) -> Result<(Cow<'r, str>, usize)> {
    let bytes = raw.as_bytes();
    let mut value = String::new();
    let mut at = 0;
    let mut copied = 0;
    let mut buffer = [0; 4];
    loop {
        at += match context {
            Context::Attribute => plain_length::<b']'>(&bytes[at..]),
            Context::Text | Context::Literal => plain_lines_length(&bytes[at..]),
        };
        let (replacement, length): (&str, usize) = match (&bytes[at..], context) {
            ([], _) | ([b'<', ..], Context::Text) => break,
            ([b'<', ..], Context::Attribute) => {
                return Err(syntax(
                    "`<` is not allowed in an attribute's value",
                    offset + at,
                ));
            }
            ([b']', b']', b'>', ..], Context::Text) => {
                forgive(syntax("`]]>` is not allowed in text", offset + at))?;
                ("]", 1)
            }
            ([b'&', b'a', b'm', b'p', b';', ..], Context::Text | Context::Attribute) => ("&", 5),
            ([b'&', ..], Context::Text | Context::Attribute) => match reference_end(&raw[at..]) {
                Some(end) => reference(&raw[at..], end, &mut buffer)
                    .map_err(|error| error.at(offset + at))?,
                None => {
                    forgive(
                        syntax("`&` starts no reference", offset + at)
                            .with_hint("write it as `&amp;`"),
                    )?;
                    ("&", 1)
                }
            },
            ([b'\r', b'\n', ..], Context::Attribute) => (" ", 2),
            ([b'\r' | b'\n' | b'\t', ..], Context::Attribute) => (" ", 1),
            ([b'\r', b'\n', ..], _) => ("\n", 2),
            ([b'\r', ..], _) => ("\n", 1),
            _ => {
                let character = raw[at..].chars().next().unwrap_or_default();
                if !is_xml_char(character) {
                    let message = format!(
                        "the character U+{:04X} is not allowed in XML",
                        character as u32
                    );
                    forgive(syntax(message, offset + at))?;
                }
                at += character.len_utf8();
                continue;
            }
        };
        if copied == 0 {
            // Unescaping only shrinks, so one allocation serves.
            let end = if context == Context::Text {
                Some(at + first_of(&bytes[at..], |byte| byte == b'<'))
            } else {
                None
            };
            value.reserve_exact(end.unwrap_or(raw.len()));
        }
        value.push_str(&raw[copied..at]);
        value.push_str(replacement);
        at += length;
        copied = at;
    }
    if copied == 0 {
        return Ok((Cow::Borrowed(&raw[..at]), at));
    }
    value.push_str(&raw[copied..at]);
    Ok((Cow::Owned(value), at))
}

/// Where the `;` is that ends the reference at the start of `raw`.
fn reference_end(raw: &str) -> Option<usize> {
    let end = 1 + raw
        .bytes()
        .skip(1)
        .position(|byte| matches!(byte, b';' | b'&' | b'<' | ..=b' '))?;
    (raw.as_bytes()[end] == b';').then_some(end)
}

/// What the reference at the start of `raw` stands for, and its length.
///
/// .NET writes control characters as references, which XML 1.0 forbids, so any character is taken.
fn reference<'b>(raw: &str, end: usize, buffer: &'b mut [u8; 4]) -> Result<(&'b str, usize)> {
    let name = &raw[1..end];
    let refused =
        |message: &str| Error::new(ErrorKind::Syntax, message).with_found(excerpt(&raw[..=end]));
    let Some(number) = name.strip_prefix('#') else {
        let entity = resolve_xml_entity(name).map(|text| (text, end + 1));
        return entity.ok_or_else(|| {
            refused(UNKNOWN_ENTITY).with_hint("entities from a DTD are never expanded")
        });
    };
    let code = code_of(number);
    let found = match code.and_then(char::from_u32) {
        Some(character) => Some((character, 0)),
        None => code.and_then(|high| surrogate_pair(high, &raw[end + 1..])),
    };
    match found {
        Some((character, more)) => Ok((character.encode_utf8(buffer), end + 1 + more)),
        None => Err(refused("the reference names no character")),
    }
}

/// The number between `&#` and `;`.
fn code_of(number: &str) -> Option<u32> {
    let (digits, radix) = number
        .strip_prefix('x')
        .map_or((number, 10), |digits| (digits, 16));
    u32::from_str_radix(digits, radix)
        .ok()
        .filter(|_| !digits.starts_with('+'))
}

/// Joins `high` with the reference that `rest` starts with, as .NET does, and gives that reference's length.
#[cold]
fn surrogate_pair(high: u32, rest: &str) -> Option<(char, usize)> {
    let (number, _) = rest.strip_prefix("&#")?.split_once(';')?;
    let units = [
        u16::try_from(high).ok()?,
        u16::try_from(code_of(number)?).ok()?,
    ];
    let character = char::decode_utf16(units).next()?.ok()?;
    Some((character, "&#;".len() + number.len()))
}
