//! The fast path for a start tag: its name is nearly always one that the schema expects, so it is compared in place.
//!
//! Each function either does just what the general path would, or declines and leaves that to it.

use super::fast::skip_space;
use super::{Input, Open, State};
use crate::error::Result;
use crate::xml::chars::plain_length;
use crate::xml::namespace;
use crate::xml::scope::{LETTERS, forbidden_binding};
use crate::xml::tag_name::{HEAD, PrefixWord, TagName, word_bit};

/// Room for a prefix, the head of a name and the byte after it.
const WINDOW: usize = 7 + HEAD + 1;

/// The first bytes of the qualified name in a tag.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a>(&'a [u8; WINDOW]);

impl<'a> Window<'a> {
    /// The bytes after `prefix`.
    #[inline(always)]
    fn after<const N: usize>(self, prefix: PrefixWord) -> &'a [u8; N] {
        self.0[prefix.len()..].first_chunk().unwrap_or(&[0; N])
    }

    #[inline(always)]
    fn first_word(self) -> u64 {
        u64::from_le_bytes(*self.after(PrefixWord::default()))
    }

    /// Whether the tag has nothing but `prefix` and the name of `tag`.
    #[inline(always)]
    fn is_bare(self, prefix: PrefixWord, tag: &TagName) -> bool {
        prefix.starts(self.first_word()) && tag.starts_with_closer(self.after(prefix))
    }

    /// The byte after the name, if what follows `prefix` is the name of `tag`.
    #[inline(always)]
    fn after_name(self, prefix: PrefixWord, tag: &TagName) -> Option<u8> {
        let next: u8 = *self.after::<{ HEAD + 1 }>(prefix).get(tag.name.len())?;
        (tag.starts(self.after(prefix)) && (next == b'>' || next <= b' ' || next == b'/'))
            .then_some(next)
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
pub(crate) struct Glimpse<'a> {
    window: Window<'a>,
    prefix: PrefixWord,
    binding: usize,
    /// The bit of the local name.
    pub(crate) bit: u64,
}

/// A start tag whose name is the one expected.
#[derive(Clone, Copy)]
pub(crate) struct Named {
    pub(crate) prefix: PrefixWord,
    /// The tag has nothing but its name.
    pub(crate) is_bare: bool,
}

/// A start tag that had nothing but its name, and whose element is open.
#[derive(Clone, Copy)]
pub(crate) struct Bare {
    prefix: PrefixWord,
    offset: usize,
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
        let mut rest: &'a [u8] = self.source.fast.get(self.position..).unwrap_or_default();
        if rest.first().is_some_and(|&byte| byte != b'<') {
            let length: usize = skip_space(rest, 0);
            self.position += length;
            rest = rest.get(length..).unwrap_or_default();
        }
        let [b'<', name @ ..] = rest else {
            return Ahead::Other;
        };
        match (name, name.first_chunk()) {
            ([b'/', ..], _) => Ahead::End,
            (_, Some(window)) if !self.is_at_depth_limit() => Ahead::Tag(Window(window)),
            _ => Ahead::Other,
        }
    }

    /// The prefix that the namespace of `tag` had last, if the start tag has that and the name of `tag`, and nothing else.
    #[inline(always)]
    pub(crate) fn usual_prefix(&self, window: Window<'_>, tag: &TagName) -> Option<PrefixWord> {
        let prefix: PrefixWord = self.scope.recent_prefix(tag.namespace)?;
        window.is_bare(prefix, tag).then_some(prefix)
    }

    /// Finds the prefix. What looks like one and isn't declared counts as none, so no name will fit.
    #[inline(always)]
    pub(crate) fn glimpse<'w>(&self, window: Window<'w>) -> Option<Glimpse<'w>> {
        let declared = PrefixWord::before_colon(window.first_word())
            .and_then(|prefix| Some((prefix, self.scope.resolve_word(prefix)?)));
        let (prefix, binding) =
            declared.or_else(|| Some((PrefixWord::default(), self.scope.resolve("")?)))?;
        Some(Glimpse {
            window,
            prefix,
            binding,
            bit: word_bit(u64::from_le_bytes(*window.after(prefix))),
        })
    }

    /// Compares the name with `tag`, under the prefix that has been glimpsed.
    #[inline(always)]
    pub(crate) fn named_as_glimpsed(
        &mut self,
        glimpse: Glimpse<'_>,
        tag: &TagName,
    ) -> Option<Named> {
        let next: u8 = glimpse.window.after_name(glimpse.prefix, tag)?;
        if !self.scope.is_of(glimpse.binding, tag.namespace) {
            return None;
        }
        self.scope
            .remember(tag.namespace, glimpse.prefix, glimpse.binding);
        Some(Named {
            prefix: glimpse.prefix,
            is_bare: next == b'>',
        })
    }

    /// Opens the element ahead, whose start tag has nothing but `prefix` and the name of `tag`.
    #[inline(always)]
    pub(crate) fn open_bare(&mut self, prefix: PrefixWord, tag: &TagName) -> Bare {
        let offset: usize = self.position;
        self.position += "<>".len() + prefix.len() + tag.name.len();
        self.depth += 1;
        Bare { prefix, offset }
    }

    /// Closes what [`Self::open_bare`] opened, if its end tag comes next, and says whether it has.
    #[inline(always)]
    pub(crate) fn close_bare(&mut self, Bare { prefix, .. }: Bare, tag: &TagName) -> bool {
        let ahead: Option<&[u8; 2 + WINDOW]> = self
            .source
            .fast
            .get(self.position..)
            .and_then(<[u8]>::first_chunk);
        let is_its_end: bool = self.state == State::Content
            && matches!(ahead, Some([b'<', b'/', window @ ..]) if Window(window).is_bare(prefix, tag));
        if is_its_end {
            self.position += "</>".len() + prefix.len() + tag.name.len();
            self.depth -= 1;
        }
        is_its_end
    }

    /// What [`Self::close`] takes, where [`Self::close_bare`] has declined.
    pub(crate) fn as_open(&self, Bare { prefix, offset }: Bare, tag: &TagName) -> Open {
        Open {
            name_start: offset + 1,
            name_length: prefix.len() + tag.name.len(),
            bindings: self.scope.len(),
        }
    }

    /// Opens the element ahead, which has `prefix` and the name of `tag`, if it has at most `nil` and one declaration.
    #[inline(always)]
    pub(crate) fn open_named(
        &mut self,
        prefix: PrefixWord,
        tag: &TagName,
        may_be_nil: bool,
    ) -> Option<Expected> {
        let open: Open = self.as_open(
            Bare {
                prefix,
                offset: self.position,
            },
            tag,
        );
        let end: usize = open.name_start + open.name_length;
        let ([b'/', ..] | [b' ', b'/', ..] | [b' ', b'i', b':', b'n', ..] | [b' ', b'x', ..]) =
            self.source.fast.get(end..)?
        else {
            return None;
        };
        let is_nil: bool = self.usual_rest(may_be_nil, prefix, end)?;
        self.depth += 1;
        Some(Expected { open, is_nil })
    }

    /// Peeks the same element, if it is plain. Says whether it has, and no declaration of its own may change its name.
    #[inline(always)]
    pub(crate) fn peek_named(&mut self, prefix: PrefixWord, tag: &TagName) -> Result<bool> {
        let start: usize = self.position + 1;
        let rest: Option<&str> = self.text_from(start + prefix.len() + tag.name.len());
        let Some((prefix, rest)) = self
            .slice(start, start + prefix.len().saturating_sub(1))
            .zip(rest)
        else {
            return Ok(false);
        };
        self.begin_tag_with_bit(prefix, tag.name, tag.bit);
        Ok(self.plain_attributes(rest)? && self.scope.len() == self.tag.bindings)
    }

    /// Opens `tag` if it comes next in a syntax that is not text, with at most `nil` and one declaration.
    #[inline(always)]
    pub(crate) fn expect_in_other_syntax(
        &mut self,
        tag: &TagName,
        may_be_nil: bool,
    ) -> Option<Expected> {
        if self.is_fast_text() || self.state != State::Content || self.is_at_depth_limit() {
            return None;
        }
        self.syntax.open_expected(self, tag, may_be_nil)
    }

    /// Takes the rest of a start tag, in the forms that .NET gives most, and says whether it is nil.
    #[inline(never)]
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
