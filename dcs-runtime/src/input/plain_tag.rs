//! The fast path for a start tag that was not expected: ASCII names, and values in double quotes.

use std::borrow::Cow;

use super::Input;
use super::fast::{MASKS, skip_space, starts_with_name, word_at};
use crate::error::Result;
use crate::xml::chars::{ascii_name_length, plain_length};
use crate::xml::tag_name::{HEAD, TagName, word_bit};
use crate::xml::unescape::{Context, unescape};

/// `CLOSERS[n]` has a `>` after the first `n` bytes of a little-endian word, if there is room.
static CLOSERS: [u128; HEAD + 1] = {
    let mut closers = [0; HEAD + 1];
    let mut length = 0;
    while length < HEAD {
        closers[length] = (b'>' as u128) << (8 * length);
        length += 1;
    }
    closers
};

/// A qualified name, and the text after it.
struct PlainName<'a> {
    prefix: &'a str,
    local: &'a str,
    /// The bytes that `local` starts with, and those after it.
    word: u128,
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
        word: word_at(start.as_bytes(), 0)?,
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

/// The value that `text` starts with, and the text after its closing quote.
#[inline(always)]
fn plain_value(text: &str) -> Option<(Cow<'_, str>, &[u8])> {
    let (value, rest) = text.split_at_checked(plain_length::<b'"'>(text.as_bytes()))?;
    match rest.as_bytes() {
        [b'"', later @ ..] => Some((value.into(), later)),
        _ => escaped_value(text),
    }
}

#[inline(never)]
fn escaped_value(text: &str) -> Option<(Cow<'_, str>, &[u8])> {
    let (raw, later) = text.split_once('"')?;
    Some((
        unescape(raw, 0, Context::Attribute).ok()?.0,
        later.as_bytes(),
    ))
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
            word,
            rest,
        }) = text.and_then(plain_name)
        else {
            return Ok(false);
        };
        let length: usize = local.len().min(HEAD);
        self.begin_tag_with_head(prefix, local, word & MASKS[length] | CLOSERS[length]);
        let end: usize = self.source.text.len() - rest.len();
        if rest.as_bytes().first() == Some(&b'>') {
            return self.finish_tag(end + 1, false).map(|()| true);
        }
        self.plain_attributes(end)
    }

    /// Reads the rest of a start tag from `at`, if it is plain, and says whether it has.
    #[inline(never)]
    pub(super) fn plain_attributes(&mut self, mut at: usize) -> Result<bool> {
        let bytes: &[u8] = self.source.fast;
        let (content, is_empty) = loop {
            let start: usize = match bytes.get(at..) {
                Some([b' ', b'A'..=b'z', ..]) => at + 1,
                Some([b'>', ..]) => break (at + 1, false),
                Some([b'/', b'>', ..]) => break (at + 2, true),
                Some([b' ', b'/', b'>', ..]) => break (at + 3, true),
                _ => match skip_space_apart(bytes, at) {
                    next if next == at => return Ok(self.give_up_tag()),
                    next if matches!(bytes.get(next), Some(b'>' | b'/')) => {
                        at = next;
                        continue;
                    }
                    next => next,
                },
            };
            let Some(name) = self.text_from(start).and_then(plain_name) else {
                return Ok(self.give_up_tag());
            };
            let Some((value, later)) = name.rest.strip_prefix("=\"").and_then(plain_value) else {
                return Ok(self.give_up_tag());
            };
            self.add_attribute_with_bit(
                name.prefix,
                name.local,
                word_bit(name.word as u64),
                value,
                start,
            )?;
            at = bytes.len() - later.len();
        };
        self.finish_tag(content, is_empty).map(|()| true)
    }

    /// Leaves a tag that is not plain to the general path.
    #[cold]
    fn give_up_tag(&mut self) -> bool {
        self.scope.truncate(self.tag.bindings);
        false
    }

    #[inline(always)]
    fn text_from(&self, start: usize) -> Option<&'a str> {
        Some(self.source.text.split_at_checked(start)?.1)
    }

    /// Whether `name`, which stands at `offset`, is that of `tag`.
    #[inline(always)]
    pub(crate) fn is_name_at(&self, offset: usize, name: &str, tag: &TagName) -> bool {
        name.len() == tag.name.len()
            && self
                .source
                .fast
                .get(offset..)
                .and_then(|rest| starts_with_name(rest, tag))
                .unwrap_or_else(|| name == tag.name)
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

#[inline(never)]
fn skip_space_apart(bytes: &[u8], at: usize) -> usize {
    skip_space(bytes, at)
}
