//! The fast path for a start tag that was not expected: ASCII names, and values in double quotes.

use std::borrow::Cow;

use super::Input;
use super::fast::{MASKS, skip_space, starts_with_name, word_at};
use crate::error::Result;
use crate::xml::chars::{ascii_name_length, plain_length};
use crate::xml::tag_name::{HEAD, TagName};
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

/// A qualified name, and where it ends.
struct PlainName<'a> {
    prefix: &'a str,
    local: &'a str,
    end: usize,
}

impl<'a> Input<'a> {
    /// Reads the start tag that comes next, if it is plain, and says whether it has.
    pub(super) fn plain_start_tag(&mut self) -> Result<bool> {
        let bytes = self.source.fast;
        let Some(PlainName { prefix, local, end }) = self.plain_name(self.position + 1) else {
            return Ok(false);
        };
        let Some(word) = word_at(bytes, end - local.len()) else {
            return Ok(false);
        };
        let length = local.len().min(HEAD);
        self.begin_tag_with_head(prefix, local, word & MASKS[length] | CLOSERS[length]);
        if bytes.get(end) == Some(&b'>') {
            return self.finish_tag(end + 1, false).map(|()| true);
        }
        self.plain_attributes(end)
    }

    /// Reads the rest of a start tag, from `at`.
    #[inline(never)]
    fn plain_attributes(&mut self, mut at: usize) -> Result<bool> {
        let bytes = self.source.fast;
        let (content, is_empty) = loop {
            let next = match bytes.get(at..) {
                Some([b' ', b'!'..=0xFF, ..]) => at + 1,
                Some([b'!'..=0xFF, ..]) => at,
                _ => skip_space(bytes, at),
            };
            match bytes.get(next..) {
                Some([b'>', ..]) => break (next + 1, false),
                Some([b'/', b'>', ..]) => break (next + 2, true),
                _ => {}
            }
            let Some((name, value, end)) = self.plain_attribute(next).filter(|_| next > at) else {
                self.scope.truncate(self.tag.bindings);
                return Ok(false);
            };
            self.add_attribute(name.prefix, name.local, value, next)?;
            at = end;
        };
        self.finish_tag(content, is_empty).map(|()| true)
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

    #[inline(always)]
    fn plain_name(&self, start: usize) -> Option<PlainName<'a>> {
        let bytes = self.source.fast;
        let first = start + ascii_name_length(bytes.get(start..)?);
        if first == start {
            return None;
        }
        if bytes.get(first) != Some(&b':') {
            return Some(PlainName {
                prefix: "",
                local: self.slice(start, first)?,
                end: first,
            });
        }
        let end = first + 1 + ascii_name_length(bytes.get(first + 1..)?);
        if end == first + 1 {
            return None;
        }
        Some(PlainName {
            prefix: self.slice(start, first)?,
            local: self.slice(first + 1, end)?,
            end,
        })
    }

    /// An attribute's name and value, and where it ends.
    #[inline(always)]
    fn plain_attribute(&self, start: usize) -> Option<(PlainName<'a>, Cow<'a, str>, usize)> {
        let name = self.plain_name(start)?;
        let value = name.end + 2;
        let rest = self.source.fast.get(name.end..)?.strip_prefix(b"=\"")?;
        let length = plain_length::<b'"'>(rest);
        if *rest.get(length)? == b'"' {
            return Some((
                name,
                self.slice(value, value + length)?.into(),
                value + length + 1,
            ));
        }
        let (text, length) = self.escaped_value(value)?;
        Some((name, text, value + length + 1))
    }

    #[inline(never)]
    fn escaped_value(&self, start: usize) -> Option<(Cow<'a, str>, usize)> {
        let (raw, _) = self.source.text.get(start..)?.split_once('"')?;
        unescape(raw, 0, Context::Attribute).ok()
    }
}
