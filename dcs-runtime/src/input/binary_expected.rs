//! The fast path for an element record of binary XML: names that are expected are compared in place,
//! and never checked as UTF-8.

use super::binary::{is_attribute, short_utf8};
use super::{Expected, Input, Open, State};
use crate::xml::namespace::XSI;
use crate::xml::records::*;
use crate::xml::scope::{LETTERS, forbidden_binding};
use crate::xml::tag_name::{HEAD, PrefixWord, TagName};

/// `i:nil="true"`, as .NET writes it.
const NIL: [u8; 6] = [LETTER_ATTRIBUTE + (b'i' - b'a'), 3, b'n', b'i', b'l', TRUE];

impl Input<'_> {
    /// Opens `tag` if its record comes next, with at most `nil` and one declaration.
    #[inline(always)]
    pub(super) fn open_expected_record(
        &mut self,
        tag: &TagName,
        may_be_nil: bool,
    ) -> Option<Expected> {
        let [record, length, rest @ ..] = self
            .source
            .bytes
            .get(self.position..)?
            .first_chunk::<{ 3 + HEAD }>()?;
        let is_named: bool =
            usize::from(*length) == tag.name.len() && tag.starts(rest.first_chunk()?);
        if !is_named || self.source.array.is_some() || !self.options.fast_path {
            return None;
        }
        let (prefix, _) = self.scope.predict(tag.namespace)?;
        if *record != prefix.element_record()? {
            return None;
        }
        let open = Open {
            name_start: self.position + 1,
            name_length: 0,
            bindings: self.scope.len(),
        };
        let end: usize = self.position + 2 + tag.name.len();
        let mut is_nil: bool = false;
        if is_attribute(*rest.get(tag.name.len())?) {
            is_nil = self.usual_attribute_records(may_be_nil, prefix, end)?;
        } else {
            self.position = end;
        }
        self.depth += 1;
        Some(Expected { open, is_nil })
    }

    /// Takes the attributes from `start` on, in the forms that .NET gives most, and says whether they say nil.
    #[inline(never)]
    fn usual_attribute_records(
        &mut self,
        may_be_nil: bool,
        own_prefix: PrefixWord,
        start: usize,
    ) -> Option<bool> {
        let bytes: &[u8] = self.source.bytes;
        let mut rest: &[u8] = bytes
            .get(start..)
            .filter(|_| self.options.max_attributes >= 2)?;
        let is_nil: bool = rest.starts_with(&NIL);
        if is_nil {
            rest = rest
                .get(NIL.len()..)
                .filter(|_| may_be_nil && self.scope.is_bound("i", XSI))?;
        }
        const PREFIXED_XMLNS: u8 = XMLNS + 1;
        let mut declaration: Option<(&str, &str)> = None;
        if let [
            PREFIXED_XMLNS,
            1,
            letter @ b'a'..=b'h',
            length @ ..0x80,
            value @ ..,
        ] = rest
        {
            let prefix: &str = &LETTERS[usize::from(letter - b'a')..][..1];
            let uri: &str = short_utf8(value, usize::from(*length))?;
            if own_prefix.word as u8 == *letter || forbidden_binding(prefix, uri).is_some() {
                return None;
            }
            declaration = Some((prefix, uri));
            rest = value.get(uri.len()..)?;
        }
        (self.state, rest) = match rest {
            [END_ELEMENT, rest @ ..] => (State::Ended, rest),
            [next, ..] if !is_nil && !is_attribute(*next) => (State::Content, rest),
            _ => return None,
        };
        self.position = bytes.len() - rest.len();
        if let Some((prefix, uri)) = declaration {
            self.scope.push(prefix.into(), uri.into());
        }
        Some(is_nil)
    }
}
