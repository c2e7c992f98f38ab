//! The fast path for white space, text and end tags.
//!
//! Each function either does just what the general path would, or declines and leaves that to it.
//! Where there is no text to compare, it asks the syntax for a shortcut of its own. The large ones
//! are not inlined in debug builds, where their locals would swell every level's stack frame.

use std::borrow::Cow;

use super::{Input, Open, State};
use crate::error::Result;
use crate::types::typed::Typed;
use crate::xml::chars::{first_of, plain_length, plain_lines_length};
use crate::xml::tag_name::{HEAD, TagName};
use crate::xml::unescape::{Context, unescape};

/// `MASKS[n]` keeps the first `n` bytes of a little-endian word.
pub(super) static MASKS: [u128; HEAD + 1] = {
    let mut masks = [u128::MAX; HEAD + 1];
    let mut length = 0;
    while length < HEAD {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

#[inline(always)]
pub(super) fn word_at(bytes: &[u8], at: usize) -> Option<u128> {
    Some(u128::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

#[inline(always)]
pub(super) fn skip_space(bytes: &[u8], at: usize) -> usize {
    at + first_of(bytes.get(at..).unwrap_or_default(), |byte| {
        (byte != b' ') & (byte.wrapping_sub(b'\t') >= 2) & (byte != b'\r')
    })
}

/// Whether `bytes` starts with the name of `tag`. `None` near the end of the input.
#[inline(always)]
pub(super) fn starts_with_name(bytes: &[u8], tag: &TagName) -> Option<bool> {
    let name = tag.name.as_bytes();
    let differs =
        (word_at(bytes, 0)? ^ u128::from_le_bytes(tag.head)) & MASKS[name.len().min(HEAD)];
    Some(differs == 0 && (name.len() <= HEAD || has_same_end(bytes, name)))
}

/// Whether `bytes` starts with `name`, whose first [`HEAD`] bytes it is known to have.
#[inline(always)]
pub(super) fn has_same_end(bytes: &[u8], name: &[u8]) -> bool {
    match bytes.get(..name.len()) {
        Some(own) if name.len() <= 2 * HEAD => own.last_chunk::<HEAD>() == name.last_chunk(),
        own => own == Some(name),
    }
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
        let bytes = self.source.fast;
        let start = self.position;
        let length = open.name_length;
        let window: &[u8; 2 + HEAD] = bytes.get(start..)?.first_chunk()?;
        let differs =
            (word_at(window, 2)? ^ word_at(bytes, open.name_start)?) & MASKS[length.min(HEAD)];
        if !window.starts_with(b"</") || differs != 0 || *bytes.get(start + 2 + length)? != b'>' {
            return None;
        }
        if length > HEAD
            && !has_same_end(
                bytes.get(start + 2..)?,
                bytes.get(open.name_start..open.name_start + length)?,
            )
        {
            return None;
        }
        self.position = start + 3 + length;
        Some(())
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

    /// Takes the text up to the next tag, if both are plain, and says whether that tag is a start
    /// tag, which is then peeked.
    #[inline(always)]
    pub(crate) fn plain_run(&mut self) -> Result<Option<(&'a str, bool)>> {
        let start = self.position;
        let rest = self
            .source
            .fast
            .get(start..)
            .filter(|_| self.state == State::Content)
            .unwrap_or_default();
        let length = plain_lines_length(rest);
        let (Some([b'<', next, ..]), Some(text)) =
            (rest.get(length..), self.slice(start, start + length))
        else {
            return Ok(None);
        };
        self.position += length;
        if *next == b'/' {
            return Ok(Some((text, false)));
        }
        if self.plain_start_tag()? {
            return Ok(Some((text, true)));
        }
        self.position = start;
        Ok(None)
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
        let rest = self.source.fast.get(self.position..)?;
        let length = plain_length::<b']'>(rest);
        if length == 0 || !matches!(rest.get(length..)?, [b'<', b'/', ..]) {
            return None;
        }
        let text = self.slice(self.position, self.position + length)?;
        self.position += length;
        Some(text)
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
