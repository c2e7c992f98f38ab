//! Splits a multipart body, as RFC 2046 has it, though a line may end without its carriage return.

use std::borrow::Cow;

use base64::Engine;
use memchr::memmem;

use super::malformed;
use crate::error::Result;
use crate::types::spelling::BASE64;

/// How long the headers of one part may be. They are copied a few times, before any login.
const MAX_HEAD: usize = 8 << 10;

/// One part, with its transfer encoding undone.
pub(super) struct Part<'b> {
    /// Its `Content-ID`, without the angle brackets.
    pub(super) id: String,
    pub(super) content_type: String,
    pub(super) bytes: Cow<'b, [u8]>,
}

/// A line that separates parts.
struct Delimiter {
    /// Where the line break before it starts, and where the next part does.
    start: usize,
    end: usize,
    is_last: bool,
}

/// Calls `take` with each part.
pub(super) fn split<'b>(
    body: &'b [u8],
    boundary: &str,
    take: &mut dyn FnMut(Part<'b>) -> Result,
) -> Result {
    let dashed = format!("--{boundary}");
    let mut delimiters =
        memmem::find_iter(body, &dashed).filter_map(|at| delimiter(body, at, dashed.len()));
    let mut before = delimiters
        .next()
        .ok_or_else(|| malformed("the boundary never occurs"))?;
    while !before.is_last {
        let after = delimiters
            .next()
            .ok_or_else(|| malformed("the last part is cut short"))?;
        take(part(body.get(before.end..after.start).unwrap_or_default())?)?;
        before = after;
    }
    Ok(())
}

fn delimiter(body: &[u8], at: usize, length: usize) -> Option<Delimiter> {
    let rest = &body[at + length..];
    let is_last = rest.starts_with(b"--");
    let rest = if is_last { &rest[2..] } else { rest };
    let start = match body[..at] {
        [] => 0,
        [.., b'\r', b'\n'] => at - 2,
        [.., b'\n'] => at - 1,
        _ => return None,
    };
    let padding = rest
        .iter()
        .take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r'))
        .count();
    let end = body.len() - rest.len() + padding;
    match rest.get(padding) {
        Some(b'\n') => Some(Delimiter {
            start,
            end: end + 1,
            is_last,
        }),
        None if is_last => Some(Delimiter {
            start,
            end,
            is_last,
        }),
        _ => None,
    }
}

fn part(bytes: &[u8]) -> Result<Part<'_>> {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let head_length: usize = lines
        .take_while(|line| !matches!(line, [b'\n'] | [b'\r', b'\n']))
        .map(<[u8]>::len)
        .sum();
    if head_length > MAX_HEAD {
        return Err(malformed(&format!(
            "a part has more than {MAX_HEAD} bytes of headers"
        )));
    }
    let (head, rest) = bytes.split_at(head_length);
    let content = rest
        .strip_prefix(b"\r\n")
        .or(rest.strip_prefix(b"\n"))
        .unwrap_or(rest);
    // A line that starts with white space goes on with the header before it.
    let head = String::from_utf8_lossy(head)
        .replace('\r', "")
        .replace("\n ", " ")
        .replace("\n\t", " ");
    let header = |wanted: &str| {
        let mut headers = head.lines().filter_map(|line| line.split_once(':'));
        headers
            .find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted))
            .map_or("", |(_, value)| value.trim())
    };
    Ok(Part {
        id: header("Content-ID").trim_matches(['<', '>']).into(),
        content_type: header("Content-Type").into(),
        bytes: decode(content, header("Content-Transfer-Encoding"))?,
    })
}

fn decode<'b>(content: &'b [u8], encoding: &str) -> Result<Cow<'b, [u8]>> {
    match encoding.to_ascii_lowercase().as_str() {
        "" | "binary" | "8bit" | "7bit" => Ok(content.into()),
        "base64" => {
            let digits: Vec<u8> = content
                .iter()
                .copied()
                .filter(|byte| !byte.is_ascii_whitespace())
                .collect();
            BASE64
                .decode(digits)
                .map(Cow::Owned)
                .map_err(|_| malformed("a part is not the base64 that it says it is"))
        }
        "quoted-printable" => Ok(unquote(content).into()),
        _ => Err(malformed("a part has an unknown transfer encoding")
            .with_found(crate::error::excerpt(encoding))),
    }
}

fn unquote(mut content: &[u8]) -> Vec<u8> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let mut bytes = Vec::with_capacity(content.len());
    while let [first, rest @ ..] = content {
        content = match (first, rest) {
            (b'=', [b'\r', b'\n', rest @ ..] | [b'\n', rest @ ..]) => rest,
            (b'=', [high, low, after @ ..]) => match digit(*high).zip(digit(*low)) {
                Some((high, low)) => {
                    bytes.push((high * 16 + low) as u8);
                    after
                }
                None => {
                    bytes.push(b'=');
                    rest
                }
            },
            _ => {
                bytes.push(*first);
                rest
            }
        };
    }
    bytes
}
