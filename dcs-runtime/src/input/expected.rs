//! The fast path for a start tag: its name is nearly always one that the schema expects, so it is compared in place.
//!
//! Each function either does just what the general path would, or declines and leaves that to it.

use super::fast::{MASKS, has_same_end, skip_space, word_at};
use super::{Input, Open, State};
use crate::error::Result;
use crate::xml::chars::plain_length;
use crate::xml::namespace;
use crate::xml::scope::{LETTERS, forbidden_binding};
use crate::xml::tag_name::{HEAD, PrefixWord, TagName, word_bit};

/// The first bytes of the start tag that comes next: enough for a prefix and the head of a name.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a>(&'a [u8; 1 + 7 + HEAD]);

impl Window<'_> {
    /// The word at `offset` in the qualified name.
    #[inline(always)]
    fn word(self, offset: usize) -> u128 {
        word_at(self.0, 1 + offset).unwrap_or_default()
    }
}

/// What comes next in the open element.
#[derive(Clone, Copy)]
pub(crate) enum Ahead<'a> {
    Tag(Window<'a>),
    End,
    /// Only the general path can tell.
    Other,
}

/// What the start of a tag tells before its name is known.
#[derive(Clone, Copy)]
pub(crate) struct Glimpse {
    prefix: PrefixWord,
    binding: usize,
    /// The bit of the local name.
    pub(crate) bit: u64,
}

/// A start tag whose name is the one expected.
#[derive(Clone, Copy)]
pub(crate) struct Named {
    prefix: PrefixWord,
    /// The length of the qualified name, and the byte after it.
    length: usize,
    next: u8,
}

/// An element that came where it was expected, and is open.
#[derive(Clone, Copy)]
pub(crate) struct Expected {
    pub(crate) open: Open,
    pub(crate) is_nil: bool,
}

impl<'a> Input<'a> {
    /// Passes over white space, and looks at what follows it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn ahead(&mut self) -> Ahead<'a> {
        match self.state {
            State::Content => {}
            State::Ended => return Ahead::End,
            State::PeekedTag | State::PeekedText => return Ahead::Other,
        }
        let bytes: &'a [u8] = self.source.fast;
        if bytes.get(self.position).is_some_and(|&byte| byte != b'<') {
            self.position = skip_space(bytes, self.position);
        }
        let rest: &'a [u8] = bytes.get(self.position..).unwrap_or_default();
        match (rest, rest.first_chunk()) {
            ([b'<', b'/', ..], _) => Ahead::End,
            ([b'<', ..], Some(window)) if !self.is_at_depth_limit() => Ahead::Tag(Window(window)),
            _ => Ahead::Other,
        }
    }

    /// Compares the name with `tag`, under the prefix that its namespace had last.
    #[inline(always)]
    pub(crate) fn named_as_usual(&self, window: Window<'_>, tag: &TagName) -> Option<Named> {
        let prefix: PrefixWord = self.scope.recent_prefix(tag.namespace)?;
        if (window.word(0) as u64 ^ prefix.word) & MASKS[prefix.len()] as u64 != 0 {
            return None;
        }
        self.named_after(window, prefix, tag)
    }

    /// Finds the prefix. What looks like one and isn't declared counts as none, so no name will fit.
    #[inline(always)]
    pub(crate) fn glimpse(&self, window: Window<'_>) -> Option<Glimpse> {
        let declared = PrefixWord::before_colon(window.word(0) as u64)
            .and_then(|prefix| Some((prefix, self.scope.resolve_word(prefix)?)));
        let (prefix, binding) =
            declared.or_else(|| Some((PrefixWord::default(), self.scope.resolve("")?)))?;
        Some(Glimpse {
            prefix,
            binding,
            bit: word_bit(window.word(prefix.len()) as u64),
        })
    }

    /// Compares the name with `tag`, under the prefix that has been glimpsed.
    #[inline(always)]
    pub(crate) fn named_as_glimpsed(
        &mut self,
        window: Window<'_>,
        glimpse: Glimpse,
        tag: &TagName,
    ) -> Option<Named> {
        let named: Named = self.named_after(window, glimpse.prefix, tag)?;
        if !self.scope.is_of(glimpse.binding, tag.namespace) {
            return None;
        }
        self.scope
            .remember(tag.namespace, glimpse.prefix, glimpse.binding);
        Some(named)
    }

    #[inline(always)]
    fn named_after(&self, window: Window<'_>, prefix: PrefixWord, tag: &TagName) -> Option<Named> {
        let name: &[u8] = tag.name.as_bytes();
        let differs: u128 = window.word(prefix.len()) ^ u128::from_le_bytes(tag.head);
        let length: usize = prefix.len() + name.len();
        // The head of a short name ends in `>`.
        if MASKS
            .get(name.len() + 1)
            .is_some_and(|mask| differs & mask == 0)
        {
            return Some(Named {
                prefix,
                length,
                next: b'>',
            });
        }
        if differs & MASKS[name.len().min(HEAD)] != 0 {
            return None;
        }
        let rest: &[u8] = self.source.fast.get(self.position + 1 + prefix.len()..)?;
        let next: u8 = *rest.get(name.len())?;
        let is_same: bool = matches!(next, b'>' | b'/' | ..=b' ')
            && (name.len() <= HEAD || has_same_end(rest, name));
        is_same.then_some(Named {
            prefix,
            length,
            next,
        })
    }

    /// Opens an element that is `named` as `tag`, if it has at most `nil` and one declaration. Or else it may peek it.
    #[inline(always)]
    pub(crate) fn open_named(
        &mut self,
        named: Named,
        tag: &TagName,
        may_be_nil: bool,
    ) -> Result<Option<Expected>> {
        let open = Open {
            name_start: self.position + 1,
            name_length: named.length,
            bindings: self.scope.len(),
        };
        let end: usize = open.name_start + named.length;
        let mut is_nil: bool = false;
        if named.next == b'>' {
            self.position = end + 1;
        } else {
            match self.rest_of_tag(named.prefix, tag, may_be_nil)? {
                Some(says_nil) => is_nil = says_nil,
                None => return Ok(None),
            }
        }
        self.depth += 1;
        Ok(Some(Expected { open, is_nil }))
    }

    /// Opens `tag` if it comes next, as [`Self::open_named`] does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn expect(
        &mut self,
        ahead: Ahead<'_>,
        tag: &TagName,
        may_be_nil: bool,
    ) -> Result<Option<Expected>> {
        let Ahead::Tag(window) = ahead else {
            return Ok(self.expect_in_other_syntax(tag));
        };
        match self
            .scope
            .predict(tag.namespace)
            .and_then(|_| self.named_as_usual(window, tag))
        {
            Some(named) => self.open_named(named, tag, may_be_nil),
            None => Ok(None),
        }
    }

    /// Opens `tag` if it comes next in a syntax that is not text, with no attribute.
    #[inline(always)]
    pub(crate) fn expect_in_other_syntax(&mut self, tag: &TagName) -> Option<Expected> {
        if self.is_fast_text() || self.state != State::Content || self.is_at_depth_limit() {
            return None;
        }
        let open: Open = self.syntax.open_expected(self, tag)?;
        Some(Expected {
            open,
            is_nil: false,
        })
    }

    /// Takes what follows the name of `tag`, and says whether it is nil. With `None`, it has at most peeked the tag.
    #[inline(never)]
    fn rest_of_tag(
        &mut self,
        prefix: PrefixWord,
        tag: &TagName,
        may_be_nil: bool,
    ) -> Result<Option<bool>> {
        let end: usize = self.position + 1 + prefix.len() + tag.name.len();
        if let Some([b'/', ..] | [b' ', b'/' | b'i' | b'x', ..]) = self.source.fast.get(end..)
            && let Some(is_nil) = self.usual_rest(may_be_nil, prefix, end)
        {
            return Ok(Some(is_nil));
        }
        if let Some(prefix) = self.slice(self.position + 1, self.position + prefix.len().max(1)) {
            self.begin_tag_with_head(prefix, tag.name, u128::from_le_bytes(tag.head));
            self.plain_attributes(end)?;
        }
        Ok(None)
    }

    /// Takes the rest of a start tag, in the forms that .NET gives most, and says whether it is nil.
    #[inline(always)]
    fn usual_rest(
        &mut self,
        may_be_nil: bool,
        own_prefix: PrefixWord,
        name_end: usize,
    ) -> Option<bool> {
        let mut rest: &[u8] = self
            .source
            .fast
            .get(name_end..)
            .filter(|_| self.options.max_attributes >= 2)?;
        let mut nil_prefix: Option<&str> = None;
        if let Some(later) = rest.strip_prefix(b" i:nil=\"true\"") {
            (nil_prefix, rest) = (Some("i"), later);
        } else if let Some(later) = rest.strip_prefix(b" xsi:nil=\"true\"") {
            (nil_prefix, rest) = (Some("xsi"), later);
        }
        if nil_prefix
            .is_some_and(|prefix| !may_be_nil || !self.scope.is_bound(prefix, namespace::XSI))
        {
            return None;
        }
        let mut declaration: Option<(&str, &str)> = None;
        if let Some([letter @ b'a'..=b'h', b'=', b'"', value @ ..]) = rest.strip_prefix(b" xmlns:")
        {
            let start: usize = self.source.fast.len() - value.len();
            let length: usize = plain_length::<b'"'>(value);
            let prefix: &str = &LETTERS[usize::from(letter - b'a')..][..1];
            let uri: &str = self.slice(start, start + length)?;
            if own_prefix.word as u8 == *letter || forbidden_binding(prefix, uri).is_some() {
                return None;
            }
            declaration = Some((prefix, uri));
            rest = value[length..].strip_prefix(b"\"")?;
        }
        (self.state, rest) = match rest {
            [b'>', rest @ ..] if nil_prefix.is_none() => (State::Content, rest),
            [b'/', b'>', rest @ ..] | [b' ', b'/', b'>', rest @ ..] => (State::Ended, rest),
            _ => return None,
        };
        self.position = self.source.fast.len() - rest.len();
        if let Some((prefix, uri)) = declaration {
            self.scope.push(prefix.into(), uri.into());
        }
        Some(nil_prefix.is_some())
    }
}
