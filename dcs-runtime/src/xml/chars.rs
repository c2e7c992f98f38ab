//! XML's classes of characters, and quick searches for them.

use std::borrow::Cow;

#[inline]
pub(crate) const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

#[inline]
pub(crate) fn is_blank(text: &str) -> bool {
    text.bytes().all(is_space)
}

#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if *first > b' ' && *last > b' ' => text,
        _ => trim_spaces(text),
    }
}

#[inline(never)]
fn trim_spaces(text: &str) -> &str {
    let start: usize = text
        .bytes()
        .position(|byte| !is_space(byte))
        .unwrap_or(text.len());
    let end: usize = text
        .bytes()
        .rposition(|byte| !is_space(byte))
        .map_or(start, |last| last + 1);
    &text[start..end]
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let start = rest.bytes().position(|byte| !is_space(byte))?;
        let is_end = |byte: u8| (byte == b' ') | (byte.wrapping_sub(b'\t') < 2) | (byte == b'\r');
        let word;
        (word, rest) = rest[start..].split_at(first_of(&rest.as_bytes()[start..], is_end));
        Some(word)
    })
}

/// Each name that stands before a colon, and so may be the prefix of a qualified name.
pub(crate) fn prefixes_in(text: &str) -> impl Iterator<Item = &str> {
    let (before_last_colon, _) = text.rsplit_once(':').unwrap_or_default();
    before_last_colon
        .split(':')
        .filter_map(|before| before.rsplit(|character| !is_name_char(character)).next())
        .filter(|prefix| !prefix.is_empty())
}

/// XSD's `whiteSpace="replace"`.
pub(crate) fn replace(text: &str) -> Cow<'_, str> {
    if Control::is_in(text.as_bytes()) {
        text.replace(['\t', '\n', '\r'], " ").into()
    } else {
        text.into()
    }
}

/// XSD's `whiteSpace="collapse"`.
pub(crate) fn collapse(text: &str) -> Cow<'_, str> {
    if !Blank::is_in(text.as_bytes()) {
        return text.into();
    }
    let mut collapsed = String::with_capacity(text.len());
    for word in words(text) {
        collapsed.extend([if collapsed.is_empty() { "" } else { " " }, word]);
    }
    collapsed.into()
}

/// Whether XML 1.0 allows the character in a document.
pub(crate) const fn is_xml_char(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

pub(crate) const fn is_name_start(character: char) -> bool {
    matches!(character,
        'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}'
        | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

pub(crate) const fn is_name_char(character: char) -> bool {
    is_name_start(character)
        || matches!(character, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// Whether `name` is a name without a colon.
pub(crate) fn is_ncname(name: &str) -> bool {
    if name.bytes().next().is_some_and(is_letter) && !NoAsciiName::is_in(name.as_bytes()) {
        return true;
    }
    let mut characters = name.chars();
    characters.next().is_some_and(is_name_start) && characters.all(is_name_char)
}

/// [`is_ncname`], for constants.
pub(crate) const fn is_constant_name(name: &str) -> bool {
    let bytes = name.as_bytes();
    let mut at = 0;
    while at < bytes.len() {
        // The first byte of a character in UTF-8 has a leading one for each of its bytes, unless it is the only one.
        let ones = bytes[at].leading_ones() as usize;
        let is_first = at == 0;
        let end = at + if ones == 0 { 1 } else { ones };
        let mut code = (bytes[at] & 0x7F >> ones) as u32;
        at += 1;
        while at < end {
            code = code << 6 | (bytes[at] & 0x3F) as u32;
            at += 1;
        }
        match char::from_u32(code) {
            Some(character) if is_name_start(character) || !is_first && is_name_char(character) => {
            }
            _ => return false,
        }
    }
    !bytes.is_empty()
}

/// Whether `name` can follow the prefix in a qualified name that is a value, and be read back.
pub(crate) fn is_local_part(name: &str) -> bool {
    !name.is_empty()
        && !name
            .bytes()
            .any(|byte| is_space(byte) || matches!(byte, b':' | b'{' | b'}'))
}

/// How many ASCII letters `bytes` starts with, unless all are.
#[inline(always)]
pub(crate) fn letters_in(bytes: &[u8; 16]) -> Option<usize> {
    first_in(bytes, |byte| !is_letter(byte))
}

/// The length of the ASCII name without a colon that `bytes` starts with.
#[inline(always)]
pub(crate) fn ascii_name_length(bytes: &[u8]) -> usize {
    // Most names are only letters, and end at one of few bytes.
    let letters: Option<usize> = bytes.first_chunk().and_then(letters_in);
    match letters {
        Some(length) if matches!(bytes.get(length), Some(b':'..=b'>' | ..=b' ' | b'/')) => length,
        _ => any_ascii_name_length(bytes),
    }
}

#[inline(never)]
fn any_ascii_name_length(bytes: &[u8]) -> usize {
    if !bytes
        .first()
        .is_some_and(|&first| is_letter(first) || first == b'_')
    {
        return 0;
    }
    first_of(bytes, NoAsciiName::has)
}

#[inline(always)]
const fn is_letter(byte: u8) -> bool {
    (byte | 0x20).wrapping_sub(b'a') < 26
}

/// Splits a qualified name into its prefix, or "", and its local part.
pub(crate) fn split_qname(name: &str) -> Option<(&str, &str)> {
    // A prefix is too short to be worth a search by the word.
    match name
        .bytes()
        .position(|byte| byte == b':')
        .map(|colon| (&name[..colon], &name[colon + 1..]))
    {
        Some((prefix, local)) => (is_ncname(prefix) && is_ncname(local)).then_some((prefix, local)),
        None => is_ncname(name).then_some(("", name)),
    }
}

/// The first byte of U+FFFE and U+FFFF, which XML forbids, and of many harmless characters.
const NONCHARACTER_LEAD: u8 = 0xEF;

/// The offset of the first `<`, `&`, `EXTRA`, control character or byte that may start U+FFFE or
/// U+FFFF; or the length.
#[inline(always)]
pub(crate) fn plain_length<const EXTRA: u8>(bytes: &[u8]) -> usize {
    first_of(bytes, |byte| is_special(byte) | (byte == EXTRA))
}

/// As [`plain_length`] for text, in which a tab and a line feed stand for themselves.
#[inline(always)]
pub(crate) fn plain_lines_length(bytes: &[u8]) -> usize {
    first_of(bytes, |byte| {
        (is_special(byte) | (byte == b']')) & (byte.wrapping_sub(b'\t') >= 2)
    })
}

#[inline(always)]
pub(crate) const fn is_special(byte: u8) -> bool {
    (byte < b' ') | (byte == b'<') | (byte == b'&') | (byte == NONCHARACTER_LEAD)
}

/// The offset of the first byte that passes `test`, or the length. `test` has no branch, so that it
/// is compiled to vector instructions; most runs are too short for a call to `memchr`.
#[inline(always)]
pub(crate) fn first_of(bytes: &[u8], test: impl Fn(u8) -> bool + Copy) -> usize {
    let mut rest: &[u8] = bytes;
    while let Some((chunk, later)) = rest.split_first_chunk::<16>() {
        if let Some(offset) = first_in(chunk, test) {
            return bytes.len() - rest.len() + offset;
        }
        rest = later;
    }
    first_in_tail(bytes, test)
}

/// [`first_of`], where only the last fifteen bytes are left to search.
#[inline(never)]
fn first_in_tail(bytes: &[u8], test: impl Fn(u8) -> bool + Copy) -> usize {
    if let Some(last) = bytes.last_chunk::<16>() {
        return first_in_apart(last, test).map_or(bytes.len(), |offset| bytes.len() - 16 + offset);
    }
    bytes
        .iter()
        .position(|&byte| test(byte))
        .unwrap_or(bytes.len())
}

/// A set of bytes, to ask whether a text has any of them.
pub(crate) trait Class {
    /// Whether each byte is in the set. `class!` makes it from [`Self::has`].
    const TABLE: [bool; 256];

    /// Whether `byte` is in the set. It has no branch.
    fn has(byte: u8) -> bool;

    #[inline(always)]
    fn is_in(bytes: &[u8]) -> bool {
        let table: &[bool; 256] = const { &Self::TABLE };
        let any = |bytes: &[u8]| {
            bytes
                .iter()
                .fold(false, |found, &byte| found | table[usize::from(byte)])
        };
        let any_in = |chunk: &[u8; 16]| first_in(chunk, Self::has).is_some();
        // Both ends, which overlap, so that no loop depends on a short length.
        match (bytes.len(), bytes.last_chunk()) {
            (length, Some(last)) => {
                bytes[..length - 1].as_chunks().0.iter().any(any_in)
                    || first_in_apart(last, Self::has).is_some()
            }
            (length @ 9.., _) => any(&bytes[..8]) | any(&bytes[length - 8..]),
            (length @ 4.., _) => any(&bytes[..4]) | any(&bytes[length - 4..]),
            _ => any(bytes),
        }
    }
}

/// Defines a [`Class`].
macro_rules! class {
    ($(#[$docs:meta])* $visibility:vis $name:ident = |$byte:ident| $test:expr) => {
        $(#[$docs])*
        $visibility enum $name {}

        impl $crate::xml::chars::Class for $name {
            const TABLE: [bool; 256] = {
                let mut table: [bool; 256] = [false; 256];
                let mut index: usize = 0;
                while index < table.len() {
                    let $byte = index as u8;
                    table[index] = $test;
                    index += 1;
                }
                table
            };

            #[inline(always)]
            fn has($byte: u8) -> bool {
                $test
            }
        }
    };
}
pub(super) use class;

class!(
    /// All but what a name without a colon may have of ASCII.
    NoAsciiName = |byte| !(is_letter(byte) | (byte.wrapping_sub(b'0') < 10) | (byte.wrapping_sub(b'-') < 2) | (byte == b'_'))
);
class!(
    /// What ends the prefix of a qualified name.
    pub(crate) Colon = |byte| byte == b':'
);
class!(
    /// The control characters, of which a text has only white space.
    Control = |byte| byte < b' '
);
class!(
    /// Those and the space.
    Blank = |byte| byte <= b' '
);

/// [`first_in`] for a chunk at the end of a text, which the compiler would search a byte at a time if it saw that.
#[inline(never)]
fn first_in_apart(chunk: &[u8; 16], test: impl Fn(u8) -> bool) -> Option<usize> {
    first_in(chunk, test)
}

#[inline(always)]
fn first_in(chunk: &[u8; 16], test: impl Fn(u8) -> bool) -> Option<usize> {
    let mut hits: [u8; 16] = [0; 16];
    for (hit, &byte) in hits.iter_mut().zip(chunk) {
        *hit = 0_u8.wrapping_sub(test(byte).into());
    }
    // Hits that must be stored are found with vector instructions, whatever is done with them next.
    let hits = u128::from_le_bytes(*std::hint::black_box(&hits));
    match (hits as u64, (hits >> 64) as u64) {
        (0, 0) => None,
        (0, high) => Some(8 + high.trailing_zeros() as usize / 8),
        (low, _) => Some(low.trailing_zeros() as usize / 8),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_search_knows_each_ascii_character_of_a_name() {
        for byte in 0..=u8::MAX {
            let is_in_name = byte.is_ascii() && is_name_char(byte.into());
            for padding in [0, 20] {
                let bytes = [vec![b'a', byte], vec![b'>'; padding]].concat();
                assert_eq!(
                    ascii_name_length(&bytes),
                    1 + usize::from(is_in_name),
                    "{byte}"
                );
            }
        }
    }

    #[test]
    fn the_first_hit_is_found_at_any_place_in_any_length() {
        for length in 0..40 {
            for first in 0..=length {
                for second in first..=length {
                    let bytes: Vec<u8> = (0..length)
                        .map(|at| b'9' + u8::from(at == first || at == second))
                        .collect();
                    assert_eq!(first_of(&bytes, Colon::has), first, "{bytes:?}");
                    assert_eq!(Colon::is_in(&bytes), first < length, "{bytes:?}");
                }
            }
        }
    }

    #[test]
    fn both_checks_of_a_name_agree() {
        for name in [
            "a", "", "1a", "a1", "a b", "a:b", "é", "µ", "a·", "·a", "名前", "𐐀", "a€", "a<",
        ] {
            assert_eq!(is_constant_name(name), is_ncname(name), "{name}");
        }
    }
}
