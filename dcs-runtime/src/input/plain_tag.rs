//! The fast path for a start tag that was not expected: ASCII names, and values in double quotes.

use std::borrow::Cow;

use super::Input;
use super::fast::skip_space;
use crate::error::Result;
use crate::xml::chars::{ascii_name_length, letters_in, plain_length};
use crate::xml::tag_name::word_bit;
use crate::xml::unescape::{Context, unescape};

/// A qualified name, and the text after it.
struct PlainName<'a> {
    prefix: &'a str,
    local: &'a str,
    /// The bit of `local`.
    bit: u64,
    rest: &'a str,
}

/// The name that `text` starts with, if it is ASCII and not at the very end.
#[inline(always)]
fn plain_name(text: &str) -> Option<PlainName<'_>> {
    let (mut prefix, mut start): (&str, &str) = ("", text);
    let (mut local, mut rest) = split_name(text)?;
    if rest.as_bytes().first() == Some(&b':') {
        let later: &str = rest.split_at_checked(1)?.1;
        (prefix, start) = (local, later);
        (local, rest) = split_name(later)?;
    }
    Some(PlainName {
        prefix,
        local,
        bit: word_bit(u64::from_le_bytes(*start.as_bytes().first_chunk()?)),
        rest,
    })
}

#[inline(always)]
fn split_name(text: &str) -> Option<(&str, &str)> {
    match ascii_name_length(text.as_bytes()) {
        0 => None,
        length => text.split_at_checked(length),
    }
}

/// The value that `text` starts with, if nothing in it needs a second look, and the text from its closing quote.
#[inline(always)]
fn plain_value(text: &str) -> Option<(&str, &str)> {
    let length: usize = plain_length::<b'"'>(text.as_bytes());
    text.split_at_checked(length)
        .filter(|(_, rest)| rest.as_bytes().first() == Some(&b'"'))
}

/// Any value that `text` starts with, and the text from its closing quote.
#[inline(always)]
fn any_value(text: &str) -> Option<(Cow<'_, str>, &str)> {
    if let Some((value, rest)) = plain_value(text) {
        return Some((value.into(), rest));
    }
    let (raw, rest) = text.split_at(text.find('"')?);
    Some((unescape(raw, 0, Context::Attribute).ok()?.0, rest))
}

/// The commonest attribute: one space, a name of a few letters, and a plain value.
struct UsualAttribute<'a> {
    local: &'a str,
    bit: u64,
    value: &'a str,
    /// The text after the closing quote.
    rest: &'a str,
}

#[inline(always)]
fn usual_attribute(text: &str) -> Option<UsualAttribute<'_>> {
    let window: &[u8; 20] = text.as_bytes().first_chunk()?;
    let letters: &[u8; 16] = window[1..].first_chunk().filter(|_| window[0] == b' ')?;
    let length: usize = letters_in(letters)? % 16;
    if length == 0 || window[1 + length..][..2] != *b"=\"" || letters.starts_with(b"xmlns=") {
        return None;
    }
    let (value, rest) = plain_value(text.split_at_checked(length + 3)?.1)?;
    Some(UsualAttribute {
        local: text.split_at_checked(length + 1)?.0.split_at_checked(1)?.1,
        bit: word_bit(u64::from_le_bytes(*letters.first_chunk()?)),
        value,
        rest: rest.split_at_checked(1)?.1,
    })
}

impl<'a> Input<'a> {
    /// Reads the start tag that comes next, if it is plain, and says whether it has.
    pub(super) fn plain_start_tag(&mut self) -> Result<bool> {
        let text: Option<&'a str> = self
            .text_from(self.position + 1)
            .filter(|_| self.is_fast_text());
        let Some(PlainName {
            prefix,
            local,
            bit,
            rest,
        }) = text.and_then(plain_name)
        else {
            return Ok(false);
        };
        self.begin_tag_with_bit(prefix, local, bit);
        if rest.as_bytes().first() == Some(&b'>') {
            return self
                .finish_tag(self.offset_of(rest) + 1, false)
                .map(|()| true);
        }
        self.plain_attributes(rest)
    }

    /// Reads the `rest` of a start tag, if it is plain, and says whether it has.
    #[inline(never)]
    pub(super) fn plain_attributes(&mut self, mut rest: &'a str) -> Result<bool> {
        let mut room: usize = self.room_for_attributes();
        let (length, is_empty): (usize, bool) = loop {
            match rest.as_bytes() {
                [b'>', ..] => break (1, false),
                [b'/', b'>', ..] => break (2, true),
                [b' ', b'/', b'>', ..] => break (3, true),
                _ => {}
            }
            if let Some(usual) = usual_attribute(rest).filter(|_| room > 0) {
                self.push_attribute(
                    "",
                    usual.local,
                    usual.bit,
                    usual.value.into(),
                    self.offset_of(rest) + 1,
                );
                (rest, room) = (usual.rest, room - 1);
            } else if let Some(later) = self.other_attribute(rest)? {
                (rest, room) = (later, self.room_for_attributes());
            } else {
                return Ok(self.give_up_tag());
            }
        };
        self.finish_tag(self.offset_of(rest) + length, is_empty)
            .map(|()| true)
    }

    /// Takes the white space that `text` starts with, and a plain attribute if one follows. Gives the rest.
    #[inline(never)]
    fn other_attribute(&mut self, text: &'a str) -> Result<Option<&'a str>> {
        let space: usize = match text.as_bytes() {
            [b' ', b'!'..=0xFF, ..] => 1,
            bytes => skip_space(bytes, 0),
        };
        let Some((_, text)) = text.split_at_checked(space).filter(|_| space > 0) else {
            return Ok(None);
        };
        if let [b'>' | b'/', ..] = text.as_bytes() {
            return Ok(Some(text));
        }
        let Some(name) = plain_name(text) else {
            return Ok(None);
        };
        let Some((value, rest)) = name.rest.strip_prefix("=\"").and_then(any_value) else {
            return Ok(None);
        };
        self.add_attribute_with_bit(
            name.prefix,
            name.local,
            name.bit,
            value,
            self.offset_of(text),
        )?;
        Ok(rest.strip_prefix('"'))
    }

    /// Where the `rest` of the input starts.
    #[inline(always)]
    fn offset_of(&self, rest: &str) -> usize {
        self.source.text.len() - rest.len()
    }

    /// Leaves a tag that is not plain to the general path.
    #[cold]
    fn give_up_tag(&mut self) -> bool {
        self.scope.truncate(self.tag.bindings);
        false
    }

    /// `str::get`, which the compiler would not inline.
    #[inline(always)]
    pub(super) fn slice(&self, start: usize, end: usize) -> Option<&'a str> {
        Some(
            self.source
                .text
                .split_at_checked(end)?
                .0
                .split_at_checked(start)?
                .1,
        )
    }
}
