//! The fast path: the next bytes are nearly always what the schema expects, so compare them in place.
//!
//! Each function either does just what the general path would, or declines and leaves that to it.
//! Where there is no text to compare, it asks the syntax for a shortcut of its own. The large ones
//! are not inlined in debug builds, where their locals would swell every level's stack frame.

use std::borrow::Cow;

use super::{Input, Open, State};
use crate::error::Result;
use crate::types::typed::Typed;
use crate::xml::chars::{first_of, plain_length, plain_lines_length};
use crate::xml::namespace::{self, Namespace};
use crate::xml::scope::{LETTERS, forbidden_binding};
use crate::xml::tag_name::{HEAD, PrefixWord, TagName};
use crate::xml::unescape::{Context, unescape};

/// A start tag that had nothing but its name.
#[derive(Clone, Copy)]
pub(crate) struct BareTag {
    start: usize,
    content: usize,
}

/// An element that came where it was expected, and is open.
pub(crate) struct Expected {
    pub(crate) open: Open,
    pub(crate) is_nil: bool,
}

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

/// Where the tag at `at` ends, if it is just `before`, the qualified name and `>`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn bare_tag<const B: usize>(
    bytes: &[u8],
    at: usize,
    before: &[u8; B],
    prefix: PrefixWord,
    tag: &TagName,
) -> Option<usize> {
    let window: &[u8; 32] = bytes.get(at..)?.first_chunk()?;
    let prefix_length = prefix.len();
    let name = tag.name.as_bytes();
    let prefix_differs = (word_at(window, B)? as u64 ^ prefix.word) & MASKS[prefix_length] as u64;
    if !window.starts_with(before) || prefix_differs != 0 {
        return None;
    }
    let differs = word_at(window, B + prefix_length)? ^ u128::from_le_bytes(tag.head);
    let start = at + B + prefix_length;
    let is_same = match MASKS.get(name.len() + 1) {
        Some(mask) => differs & mask == 0,
        None => differs == 0 && bytes.get(start..)?.strip_prefix(name)?.starts_with(b">"),
    };
    is_same.then_some(start + name.len() + 1)
}

/// Whether `bytes` starts with the name of `tag`. `None` near the end of the input.
#[inline(always)]
pub(super) fn starts_with_name(bytes: &[u8], tag: &TagName) -> Option<bool> {
    let name = tag.name.as_bytes();
    let differs =
        (word_at(bytes, 0)? ^ u128::from_le_bytes(tag.head)) & MASKS[name.len().min(HEAD)];
    Some(differs == 0 && (name.len() <= HEAD || bytes.starts_with(name)))
}

impl<'a> Input<'a> {
    /// Whether the fast path can compare the input as text.
    #[inline(always)]
    pub(crate) fn is_fast_text(&self) -> bool {
        !self.source.fast.is_empty()
    }

    #[inline(always)]
    fn can_open(&self) -> bool {
        self.state == State::Content && self.depth < self.options.max_depth
    }

    /// The prefix that [`Self::open_bare`] is to look for, as long as this element is open.
    #[inline(always)]
    pub(crate) fn child_prefix(&mut self, namespace: &'static Namespace) -> Option<PrefixWord> {
        if !self.is_fast_text() || !self.can_open() {
            return None;
        }
        self.scope.predict(namespace).map(|(prefix, _)| prefix)
    }

    /// Opens the element `tag` if it comes next with this prefix and no attribute.
    #[inline(always)]
    pub(crate) fn open_bare(&mut self, prefix: PrefixWord, tag: &TagName) -> Option<BareTag> {
        let bytes = self.source.fast;
        let mut start = self.position;
        if bytes.get(start).is_some_and(|&byte| byte <= b' ') {
            start = skip_space(bytes, start);
        }
        let content = bare_tag(bytes, start, b"<", prefix, tag)?;
        self.position = content;
        self.depth += 1;
        Some(BareTag { start, content })
    }

    /// Closes what [`Self::open_bare`] opened, if its end tag comes next.
    #[inline(always)]
    pub(crate) fn close_bare(&mut self, prefix: PrefixWord, tag: &TagName) -> bool {
        if self.state == State::Content
            && let Some(end) = bare_tag(self.source.fast, self.position, b"</", prefix, tag)
        {
            self.position = end;
            self.depth -= 1;
            return true;
        }
        false
    }

    /// What [`Self::close`] takes, where [`Self::close_bare`] has declined.
    pub(crate) fn as_open(&self, bare: BareTag) -> Open {
        Open {
            name_start: bare.start + 1,
            name_length: bare.content - bare.start - 2,
            bindings: self.scope.len(),
        }
    }

    /// Opens `tag` if it comes next, with at most `nil` and one declaration.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn expect(&mut self, tag: &TagName, may_be_nil: bool) -> Option<Expected> {
        if !self.can_open() {
            return None;
        }
        if !self.is_fast_text() {
            return self.syntax.open_expected(self, tag).map(|open| Expected {
                open,
                is_nil: false,
            });
        }
        let bytes = self.source.fast;
        if *bytes.get(self.position)? != b'<' {
            self.position = skip_space(bytes, self.position);
        }
        let start = self.position;
        let window: &[u8; 32] = bytes.get(start..)?.first_chunk()?;
        let (prefix, _) = self.scope.predict(tag.namespace)?;
        let prefix_length = prefix.len();
        let name = tag.name.as_bytes();
        let prefix_differs =
            (word_at(window, 1)? as u64 ^ prefix.word) & MASKS[prefix_length] as u64;
        let name_differs = (word_at(window, 1 + prefix_length)? ^ u128::from_le_bytes(tag.head))
            & MASKS[name.len().min(HEAD)];
        if window[0] != b'<' || prefix_differs != 0 || name_differs != 0 {
            return None;
        }
        let end = start + 1 + prefix_length + name.len();
        if name.len() > HEAD && bytes.get(end - name.len()..end)? != name {
            return None;
        }
        let bindings = self.scope.len();
        let mut is_nil = false;
        if *bytes.get(end)? == b'>' {
            self.position = end + 1;
        } else {
            is_nil = self.expect_rest(may_be_nil, prefix, end)?;
        }
        self.depth += 1;
        let open = Open {
            name_start: start + 1,
            name_length: prefix_length + name.len(),
            bindings,
        };
        Some(Expected { open, is_nil })
    }

    /// Takes the rest of a start tag, in the forms that .NET gives most, and says whether it is nil.
    #[inline(never)]
    fn expect_rest(
        &mut self,
        may_be_nil: bool,
        own_prefix: PrefixWord,
        name_end: usize,
    ) -> Option<bool> {
        let mut rest = self
            .source
            .fast
            .get(name_end..)
            .filter(|_| self.options.max_attributes >= 2)?;
        let nil = [
            ("i", &b" i:nil=\"true\""[..]),
            ("xsi", b" xsi:nil=\"true\""),
        ]
        .into_iter()
        .find(|(_, nil)| rest.starts_with(nil));
        if let Some((prefix, nil)) = nil {
            if !may_be_nil || !self.scope.is_bound(prefix, namespace::XSI) {
                return None;
            }
            rest = &rest[nil.len()..];
        }
        let mut declaration = None;
        if let Some([letter @ b'a'..=b'h', b'=', b'"', value @ ..]) = rest.strip_prefix(b" xmlns:")
        {
            let start = self.source.fast.len() - value.len();
            let length = plain_length::<b'"'>(value);
            let prefix = &LETTERS[usize::from(letter - b'a')..][..1];
            let uri = self.source.text.get(start..start + length)?;
            if own_prefix.word as u8 == *letter || forbidden_binding(prefix, uri).is_some() {
                return None;
            }
            declaration = Some((prefix, uri));
            rest = value[length..].strip_prefix(b"\"")?;
        }
        (self.state, rest) = match rest {
            [b'>', rest @ ..] if nil.is_none() => (State::Content, rest),
            [b'/', b'>', rest @ ..] | [b' ', b'/', b'>', rest @ ..] => (State::Ended, rest),
            _ => return None,
        };
        self.position = self.source.fast.len() - rest.len();
        if let Some((prefix, uri)) = declaration {
            self.scope.push(prefix.into(), uri.into());
        }
        Some(nil.is_some())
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
            && bytes.get(start + 2..start + 2 + length)?
                != bytes.get(open.name_start..open.name_start + length)?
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
