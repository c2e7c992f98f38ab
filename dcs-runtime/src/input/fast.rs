//! The fast path for white space, text and end tags.
//!
//! Each function either does just what the general path would, or declines and leaves that to it.
//! Where there is no text to compare, it asks the syntax for a shortcut of its own. The large ones
//! are not inlined in debug builds, where their locals would swell every level's stack frame.

use std::borrow::Cow;

use super::{Input, Open, State};
use crate::error::Result;
use crate::types::typed::Typed;
use crate::xml::chars::{first_of, is_special, plain_length, plain_lines_length};
use crate::xml::unescape::{Context, unescape};

/// The text before a tag, in which nothing needs a second look.
pub(crate) struct PlainRun<'a> {
    pub(crate) text: &'a str,
    /// The text is known to be only white space.
    pub(crate) is_space: bool,
    /// The tag is a start tag.
    pub(crate) is_before_child: bool,
}

#[inline(always)]
pub(super) fn skip_space(bytes: &[u8], at: usize) -> usize {
    at + first_of(bytes.get(at..).unwrap_or_default(), |byte| {
        (byte != b' ') & (byte.wrapping_sub(b'\t') >= 2) & (byte != b'\r')
    })
}

/// Compares two names of one length by their ends, which overlap. Most are too short for a call to `memcmp`.
#[inline(always)]
fn is_same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn by_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    match a.len() {
        2..4 => by_ends::<2>(a, b),
        4..8 => by_ends::<4>(a, b),
        8..16 => by_ends::<8>(a, b),
        16..=32 => by_ends::<16>(a, b),
        _ => a == b,
    }
}

/// The length of a text of plain lines that an end tag follows. Its first `known` bytes are plain.
#[inline(never)]
fn lines_before_end_tag(bytes: &[u8], known: usize) -> Option<usize> {
    let rest: &[u8] = bytes
        .get(known..)
        .filter(|rest| matches!(rest, [b'\t' | b'\n', ..]))?;
    let length: usize = plain_lines_length(rest);
    rest.get(length..)?
        .starts_with(b"</")
        .then_some(known + length)
}

impl<'a> Input<'a> {
    /// Whether the fast path can compare the input as text.
    #[inline(always)]
    pub(crate) fn is_fast_text(&self) -> bool {
        !self.source.fast.is_empty()
    }

    /// Takes the end tag of `open` if it comes next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expect_end(&mut self, open: Open) -> Option<()> {
        if !self.is_fast_text() {
            self.position += self.syntax.next_end(self)?;
            return Some(());
        }
        let bytes: &[u8] = self.source.fast;
        let [b'<', b'/', rest @ ..] = bytes.get(self.position..)? else {
            return None;
        };
        let (own, [b'>', ..]) = rest.split_at_checked(open.name_length)? else {
            return None;
        };
        is_same(own, bytes.get(open.name_start..)?.get(..own.len())?)
            .then(|| self.position += "</>".len() + own.len())
    }

    /// Whether the open element ends here, after any white space.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn sees_end(&mut self) -> bool {
        if self.state != State::Content {
            return self.state == State::Ended;
        }
        if !self.is_fast_text() {
            return self.syntax.next_end(self).is_some();
        }
        if self.source.fast.get(self.position) != Some(&b'<') {
            self.position = skip_space(self.source.fast, self.position);
        }
        matches!(
            self.source.fast.get(self.position..),
            Some([b'<', b'/', ..])
        )
    }

    /// Takes the text up to the next tag, if both are plain. A start tag is then peeked.
    #[inline(always)]
    pub(crate) fn plain_run(&mut self) -> Result<Option<PlainRun<'a>>> {
        let start: usize = self.position;
        let Some(rest) = self
            .text_from(start)
            .filter(|_| self.state == State::Content && self.is_fast_text())
        else {
            return Ok(None);
        };
        let bytes: &[u8] = rest.as_bytes();
        let space: usize = match bytes {
            [b'\n', ..] => first_of(bytes, |byte| {
                (byte != b' ') & (byte.wrapping_sub(b'\t') >= 2)
            }),
            _ => 0,
        };
        let is_space: bool = bytes.get(space) == Some(&b'<');
        let length: usize = if is_space {
            space
        } else {
            plain_lines_length(bytes)
        };
        let (Some([b'<', next, ..]), Some((text, _))) =
            (bytes.get(length..), rest.split_at_checked(length))
        else {
            return Ok(None);
        };
        self.position += length;
        let is_before_child: bool = *next != b'/';
        if is_before_child && !self.plain_start_tag()? {
            self.position = start;
            return Ok(None);
        }
        Ok(Some(PlainRun {
            text,
            is_space,
            is_before_child,
        }))
    }

    /// Takes the peeked element, if it has no attribute and no declaration, and a plain text with no colon. Gives that text.
    #[inline(always)]
    pub(crate) fn plain_leaf(&mut self) -> Option<&'a str> {
        let tag = &self.tag;
        if tag.is_empty
            || !tag.attributes.is_empty()
            || tag.bindings != self.scope.len()
            || !self.is_fast_text()
            || self.is_at_depth_limit()
        {
            return None;
        }
        let (start, open): (usize, Open) = (self.position, self.as_opened());
        let rest: &'a str = self.text_from(start)?;
        let length: usize = first_of(rest.as_bytes(), |byte| {
            is_special(byte) | (byte == b']') | (byte == b':')
        });
        let (text, _) = rest.split_at_checked(length).filter(|_| length > 0)?;
        self.position += length;
        if self.expect_end(open).is_none() {
            self.position = start;
            return None;
        }
        self.state = State::Content;
        Some(text)
    }

    /// [`Self::peek`] where white space and then a tag come next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn peek_plainly(&mut self) -> Result<Option<bool>> {
        if self.state != State::Content {
            return Ok(None);
        }
        let bytes = self.source.fast;
        if bytes.get(self.position).is_some_and(|&byte| byte <= b' ') {
            self.position = skip_space(bytes, self.position);
        }
        match bytes.get(self.position..) {
            Some([b'<', b'/', ..]) => Ok(Some(false)),
            Some([b'<', ..]) => Ok(self.plain_start_tag()?.then_some(true)),
            _ => Ok(None),
        }
    }

    /// Takes the text up to an end tag, if it isn't empty and nothing in it needs a second look.
    #[inline(always)]
    pub(crate) fn whole_text(&mut self) -> Option<&'a str> {
        if self.state != State::Content {
            return None;
        }
        if !self.is_fast_text() {
            return self.syntax.whole_text(self);
        }
        let rest: &'a str = self.text_from(self.position)?;
        let mut length: usize = plain_length::<b']'>(rest.as_bytes());
        if !matches!(rest.as_bytes().get(length..), Some([b'<', b'/', ..])) {
            length = lines_before_end_tag(rest.as_bytes(), length)?;
        }
        let (text, _) = rest.split_at_checked(length).filter(|_| length > 0)?;
        self.position += length;
        Some(text)
    }

    /// Takes the text up to an end tag, if `store` does. That must refuse all that XML forbids or reads otherwise.
    pub(crate) fn whole_text_unchecked(&mut self, store: impl FnOnce(&str) -> bool) -> bool {
        let Some(rest) = self
            .text_from(self.position)
            .filter(|_| self.is_fast_text() && self.state == State::Content)
        else {
            return false;
        };
        let (text, later) = rest.split_at(memchr::memchr(b'<', rest.as_bytes()).unwrap_or(0));
        let is_taken: bool = !text.is_empty() && later.starts_with("</") && store(text);
        if is_taken {
            self.position += text.len();
        }
        is_taken
    }

    #[inline(always)]
    pub(super) fn text_from(&self, start: usize) -> Option<&'a str> {
        Some(self.source.text.split_at_checked(start)?.1)
    }

    /// Takes the whole content of the open element, if it is one record that `store` takes.
    #[inline(always)]
    pub(crate) fn whole_typed(&mut self, store: impl FnOnce(Typed) -> bool) -> Result<bool> {
        if self.is_fast_text() || self.state != State::Content {
            return Ok(false);
        }
        let start = self.position;
        let array = self.source.array;
        let is_taken: bool = self.syntax.whole_typed(self)?.is_some_and(store);
        if is_taken {
            self.state = State::Ended;
        } else {
            self.position = start;
            self.source.array = array;
            self.state = State::Content;
        }
        Ok(is_taken)
    }

    /// Takes the whole content of the open element, if it is records of bytes.
    pub(crate) fn whole_bytes(&mut self) -> Result<Option<Vec<u8>>> {
        if self.state == State::Content {
            self.syntax.whole_bytes(self)
        } else {
            Ok(None)
        }
    }

    /// Takes the text up to an end tag, references and all.
    pub(super) fn escaped_text(&mut self) -> Option<Cow<'a, str>> {
        if self.state != State::Content || !self.is_fast_text() {
            return None;
        }
        let (text, length) = unescape(
            self.source.text.get(self.position..)?,
            self.position,
            Context::Text,
        )
        .ok()?;
        if !self
            .source
            .fast
            .get(self.position + length..)?
            .starts_with(b"</")
        {
            return None;
        }
        self.position += length;
        Some(text)
    }
}
