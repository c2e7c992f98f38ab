//! Entering the element of a member, and the attributes that any element may carry.

use std::ops::Range;

use super::references::Identity;
use super::{Opened, ReadContent, Reader};
use crate::contract::{Codec, Kind, Member, Shape, Term, Type};
use crate::error::{Result, describe};
use crate::input::{Ahead, Bare, Budget, Expected, Named, Open};
use crate::xml::tag_name::{PrefixWord, TagName};
use crate::{Contract, Error, ErrorKind, QName, XmlAttribute};

impl<'a> Reader<'a> {
    /// Reads the element ahead as `member`. Its start tag has nothing but `prefix` and that name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_bare(
        &mut self,
        member: &Member,
        prefix: PrefixWord,
        read: &mut (impl FnMut(&mut Self) -> Result + ?Sized),
    ) -> Result {
        let bare: Bare = self.input.open_bare(prefix, &member.tag);
        let outcome: Result = self.with_default_of(member, read);
        if outcome.is_ok() && self.input.close_bare(bare, &member.tag) {
            return Ok(());
        }
        self.finish_bare(outcome, member, bare)
    }

    #[inline(never)]
    fn finish_bare(&mut self, outcome: Result, member: &Member, bare: Bare) -> Result {
        self.finish(outcome, member, self.input.as_open(bare, &member.tag))
    }

    /// Reads and closes the element of `member`, which has come where it was `expected`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_expected(
        &mut self,
        member: &Member,
        Expected { open, is_nil }: Expected,
        read: &mut (impl FnMut(&mut Self) -> Result + ?Sized),
    ) -> Result {
        self.opened.is_nil = is_nil;
        let outcome: Result = self.with_default_of(member, read);
        self.finish(outcome, member, open)
    }

    /// Calls `read` in the element of `member`, for which the schema may give a value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn with_default_of(
        &mut self,
        member: &Member,
        read: &mut (impl FnMut(&mut Self) -> Result + ?Sized),
    ) -> Result {
        if member.default.is_some() && self.options().applies_defaults {
            self.opened.default = member.default;
        }
        let outcome: Result = read(self);
        self.opened.default = None;
        outcome
    }

    /// Closes the element of `member`, whose content has been read with this `outcome`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(&mut self, outcome: Result, member: &Member, open: Open) -> Result {
        match outcome.and_then(|()| self.input.close(open)) {
            Ok(()) => Ok(()),
            Err(error) => self.fail_in(error, member, open),
        }
    }

    /// Ends an element in which `error` has come, if a repair gets past that.
    #[cold]
    fn fail_in(&mut self, error: Error, member: &Member, open: Open) -> Result {
        let outcome = self
            .default_if_empty(error)
            .and_then(|()| self.input.close(open));
        outcome.map_err(|error| error.at(open.offset()).within(member.tag.name))
    }

    /// Reads one occurrence of `member`, if that is what comes next.
    #[inline(always)]
    pub(crate) fn try_member(
        &mut self,
        member: &Member,
        read: &mut (impl FnMut(&mut Self) -> Result + ?Sized),
    ) -> Result<bool> {
        let ahead: Ahead<'a> = self.input.ahead();
        match ahead {
            Ahead::End => return Ok(false),
            Ahead::Tag(window) if member.is_element() => {
                if let Some(prefix) = self.input.usual_prefix(window, &member.tag) {
                    return self.read_bare(member, prefix, read).map(|()| true);
                }
            }
            _ => {}
        }
        self.try_member_apart(ahead, member, &mut |reader| read(reader))
    }

    #[inline(never)]
    fn try_member_apart(
        &mut self,
        ahead: Ahead<'_>,
        member: &Member,
        read: ReadContent<'_, 'a>,
    ) -> Result<bool> {
        let (tag, mut expected): (&TagName, Option<Expected>) = (&member.tag, None);
        match ahead {
            _ if !member.is_element() => {}
            Ahead::Tag(window) => match self
                .input
                .glimpse(window)
                .and_then(|glimpse| self.input.named_as_glimpsed(glimpse, tag))
            {
                Some(Named {
                    prefix,
                    is_bare: true,
                }) => return self.read_bare(member, prefix, read).map(|()| true),
                Some(Named { prefix, .. }) => {
                    expected = self.input.open_named(prefix, tag, member.nillable);
                    if expected.is_none() {
                        self.input.peek_named(prefix, tag)?;
                    }
                }
                None => {}
            },
            _ => expected = self.input.expect_in_other_syntax(tag, member.nillable),
        }
        if let Some(expected) = expected {
            return self.read_expected(member, expected, read).map(|()| true);
        }
        if !self.input.peek()? || !self.is_at(member) {
            return Ok(false);
        }
        self.read_peeked(member, read).map(|()| true)
    }

    /// Whether the peeked element can start `member`.
    #[inline(always)]
    pub(super) fn is_at(&self, member: &Member) -> bool {
        member.starts & self.input.tag.bit != 0
            && if member.is_element() {
                self.input.is_named(&member.tag)
            } else {
                self.is_at_group(member)
            }
    }

    /// The index of the first member of `shape` that the peeked element can start, among `indexes`.
    #[inline(always)]
    pub(super) fn first_among(&self, shape: &Shape, indexes: Range<usize>) -> Option<usize> {
        let members: &[Member] = shape.members.get(..indexes.end)?;
        let mut index: usize = indexes.start.max(shape.earliest(self.input.tag.bit));
        while !self.is_at(members.get(index)?) {
            index += 1;
        }
        Some(index)
    }

    /// The same among all its members.
    #[inline(always)]
    pub(super) fn first_to_start(&self, shape: &Shape) -> Option<usize> {
        self.first_among(shape, 0..shape.members.len())
    }

    #[inline(never)]
    fn is_at_group(&self, member: &Member) -> bool {
        match member.term {
            Term::Group(shape) => self.first_among(shape, 0..shape.first().len()).is_some(),
            Term::Any(wildcard) => wildcard.allows(self.input.name().0),
            _ => false,
        }
    }

    /// Reads an occurrence of `member` that starts with the peeked element.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_peeked(
        &mut self,
        member: &Member,
        read: &mut (impl FnMut(&mut Self) -> Result + ?Sized),
    ) -> Result {
        let tag = &self.input.tag;
        if !member.is_element() && tag.gap.is_none() {
            return read(self);
        }
        if tag.has_prefixed_attributes || tag.gap.is_some() || self.input.is_at_depth_limit() {
            return self.read_peeked_slowly(member, &mut |reader| read(reader));
        }
        self.opened.has_attributes = !tag.attributes.is_empty();
        self.opened.is_named_after_type = false;
        let open: Open = self.input.open()?;
        let outcome: Result = self.with_default_of(member, read);
        self.opened.has_attributes = false;
        self.finish(outcome, member, open)
    }

    #[inline(never)]
    fn read_peeked_slowly(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result {
        if self.input.tag.gap.is_some() && self.skip_gap_as(member)? {
            return Ok(());
        }
        if member.is_element() {
            self.enter(member, read)
        } else {
            read(self)
        }
    }

    /// Opens the peeked element, reads it as `member`, and closes it.
    pub(crate) fn enter(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result {
        let offset = self.input.tag.offset;
        let name = self.input.tag.local;
        self.enter_unnamed(member, read)
            .map_err(|error| error.at(offset).within(name))
    }

    /// As [`Self::enter`], without adding the element to the path of an error.
    pub(super) fn enter_unnamed(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result {
        let mut entry = None;
        if !self.input.tag.attributes.is_empty() {
            if self.input.is_reference() {
                return self.follow_reference(read);
            }
            if self.options().repair {
                self.note_undeclared_type()?;
            }
            entry = self.define()?;
            self.opened.has_attributes = true;
            self.opened.is_named_after_type = false;
            self.opened.identity = entry.map(Identity::Defines);
            self.opened.is_nil = self.input.is_nil()?;
            if self.opened.is_nil && !member.nillable {
                self.stray_nil(member, read)?;
                if let Some(entry) = entry {
                    self.defined(entry);
                }
                return Ok(());
            }
        }
        let open = self.input.open()?;
        self.opened.default = member.default.filter(|_| self.options().applies_defaults);
        read(self).or_else(|error| self.default_if_empty(error))?;
        self.opened = Opened::default();
        self.input.close(open)?;
        if let Some(entry) = entry {
            self.defined(entry);
        }
        Ok(())
    }

    /// Reads the peeked element, whatever its name, as a `T` that has no record around it.
    pub(crate) fn peeked_as<T: Contract>(&mut self) -> Result<T> {
        let mut value = T::blank();
        let notes = self.notes.mark();
        let member = Member {
            nillable: T::OPTIONAL,
            ..Member::text()
        };
        let mut read =
            |reader: &mut Self| T::read(&mut value, reader).and_then(|()| reader.drop_notes(notes));
        self.as_root(|reader| reader.enter(&member, &mut read))?;
        Ok(value)
    }

    /// Reads one more item into a list.
    #[inline]
    pub fn push<C: Codec>(&mut self, items: &mut Vec<C::Value>) -> Result {
        // Its own function, so that a large blank is off the stack before reading goes deeper.
        fn push_blank<C: Codec>(items: &mut Vec<C::Value>, budget: &mut Budget) {
            let capacity = items.capacity();
            // Most lists have one item, and a `Vec` would start with room for four.
            if capacity == 0 && size_of::<C::Value>() > 64 {
                items.reserve_exact(1);
            }
            items.push(C::blank());
            budget.count((items.capacity() - capacity) * size_of::<C::Value>());
        }
        push_blank::<C>(items, &mut self.input.budget);
        match items.as_mut_slice() {
            [.., item] => C::read(item, self),
            [] => Ok(()),
        }
    }

    /// Reads the content of the open element, or a group.
    #[inline]
    pub fn read<C: Codec>(&mut self, value: &mut C::Value) -> Result {
        C::read(value, self)
    }

    /// As [`Self::read`], for a value that is its own codec.
    #[inline]
    pub fn read_own<C: Codec<Value = C>>(&mut self, value: &mut C) -> Result {
        C::read(value, self)
    }

    /// Reads a value and stores it as an enum's variant.
    #[inline(never)]
    pub fn variant<C: Codec, T>(&mut self, value: &mut T, wrap: fn(C::Value) -> T) -> Result {
        let mut inner = C::blank();
        let outcome = C::read(&mut inner, self);
        // A repair may yet take the blank.
        *value = wrap(inner);
        outcome
    }

    /// Takes the attributes of the element just opened, without the serializer's own.
    pub(crate) fn take_attributes(&mut self, ty: &'static Type) -> Result<Vec<XmlAttribute>> {
        if !std::mem::take(&mut self.opened.has_attributes) {
            return Ok(Vec::new());
        }
        if ty.kind != Kind::Any {
            self.note_type(ty)?;
        }
        Ok(self.input.data_attributes())
    }

    pub(crate) fn allow_unknown_type(&self, ty: &Type, name: &QName) -> Result {
        // Whoever changes such a declaration could turn any subtype into its base.
        #[cfg(feature = "_signatures")]
        if self
            .unsigned_types
            .is_some_and(|types| types.contains(name))
        {
            let error = Error::new(
                ErrorKind::Unknown,
                "unknown xsi:type, whose namespace is not signed",
            );
            return Err(error
                .at(self.input.tag.offset)
                .with_found(describe(name.namespace(), name.name())));
        }
        self.allow_unknown(
            "xsi:type",
            describe(name.namespace(), name.name()),
            self.input.tag.offset,
        )
        .map_err(|error| error.with_expected(describe(ty.namespace.uri, ty.name)))
    }

    pub(super) fn allow_unknown(&self, what: &str, found: String, offset: usize) -> Result {
        if !self.options().deny_unknown {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Unknown, format!("unknown {what}"))
            .at(offset)
            .with_found(found)
            .with_hint("`deny_unknown` is on"))
    }
}
