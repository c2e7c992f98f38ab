//! Matches an element's attributes and children with the members of a struct.
//!
//! Each child is placed by its name alone, with one counter a member, so the time is linear in the
//! input and no occurrence bound is ever unrolled.

use super::start_tag::{Attribute, Role};
use super::{Capture, ReadMember, Reader, State};
use crate::contract::extension::notes::{Notes, Place};
use crate::contract::extension::packed::Packer;
use crate::contract::extension::presence::Presence;
use crate::contract::extension::{Kept, Rare};
use crate::contract::shape::Compositor;
use crate::contract::{Kind, Member, Shape, Term, Type};
use crate::error::{Result, describe};
use crate::xml::namespace::{MSDATA, XS};
use crate::{Error, ErrorKind, ExtensionData, XmlAttribute};

/// A record whose content has left the expected order.
struct Progress {
    shape: &'static Shape,
    /// Where this record's counters start in `Reader::counts`.
    counts: usize,
    /// Where this record's notes start in `Reader::notes`, and where those that it has placed end.
    notes: usize,
    placed_notes: usize,
    /// The furthest member that has occurred.
    cursor: usize,
    /// The member that occurred last, and how often it has.
    last: Place,
    extension: ExtensionData,
    unknown: Option<Box<Packer>>,
    /// Members that an unknown element nearly named, each with the error to give if it stays absent.
    near_misses: Vec<(usize, Error)>,
}

impl Progress {
    fn note_presence(&mut self, index: usize, presence: Presence) {
        self.extension
            .edit()
            .presences
            .set(index, self.shape.members.len(), presence);
    }
}

impl<'a> Reader<'a> {
    /// Reads the open element as a struct, calling `read` for each occurrence of a member.
    pub fn record(
        &mut self,
        ty: &'static Type,
        shape: &'static Shape,
        read: ReadMember<'_, 'a>,
    ) -> Result<ExtensionData> {
        let notes = self.notes.len();
        let mut done = 0;
        // An `xsi:type` that has picked this struct leaves nothing to do.
        if self.decorated
            && self.references.is_none()
            && matches!(
                self.head.attributes[..],
                [Attribute {
                    role: Role::UsedType,
                    ..
                }]
            )
        {
            self.decorated = false;
        }
        if !self.decorated && !ty.is_abstract {
            let members = &shape.members[..shape.plain];
            done = if self.is_binary {
                self.in_order::<true>(members, read)
            } else {
                self.in_order::<false>(members, read)
            }?;
            if done == shape.members.len() && self.notes.len() == notes && self.sees_end() {
                return Ok(ExtensionData::new());
            }
        }
        self.resume_record(ty, shape, done, notes, read)
    }

    /// Reads `members` for as long as each comes in its turn and leaves no note, and counts them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_order<const BINARY: bool>(
        &mut self,
        members: &[Member],
        read: ReadMember<'_, 'a>,
    ) -> Result<usize> {
        let (notes, mut namespace, mut prefix) = (self.notes.len(), std::ptr::null(), None);
        for (index, member) in members.iter().enumerate() {
            if !BINARY && !std::ptr::eq(namespace, member.tag.namespace) {
                (namespace, prefix) = (member.tag.namespace, self.child_prefix(member));
            }
            let mut read = |reader: &mut Self| read(reader, index);
            if !(if BINARY {
                self.try_member(member, &mut read)
            } else {
                self.predicted_member(prefix, member, read)
            })? {
                return Ok(index);
            }
            if self.notes.len() != notes {
                return Ok(index + 1);
            }
        }
        Ok(members.len())
    }

    /// Goes on after the first `done` members have each occurred once.
    #[inline(never)]
    fn resume_record(
        &mut self,
        ty: &'static Type,
        shape: &'static Shape,
        done: usize,
        notes: usize,
        read: ReadMember<'_, 'a>,
    ) -> Result<ExtensionData> {
        let counts = self.counts.len();
        self.counts.resize(counts + shape.members.len(), 0);
        self.counts[counts..counts + done].fill(1);
        let mut progress = Progress {
            shape,
            counts,
            notes,
            placed_notes: self.place_notes(notes, || Place::new(done.saturating_sub(1), 0)),
            cursor: done.max(shape.attributes),
            last: Place::new(done, 0),
            extension: ExtensionData::new(),
            unknown: None,
            near_misses: Vec::new(),
        };
        if self.decorated {
            let is_nil = std::mem::take(&mut self.nil);
            self.record_attributes(ty, &mut progress, read)?;
            if is_nil {
                progress.extension.edit_rare().is_nil = true;
                return Ok(self.keep(progress));
            }
        }
        if ty.is_abstract && progress.extension.type_name().is_none() {
            return Err(abstract_type(ty));
        }
        if shape.may_be_data_set && self.peek()? && self.name() == (XS.uri, "schema") {
            while self.peek()? {
                self.pack_element(&mut progress)?;
            }
            return Ok(self.keep(progress));
        }
        match shape.members.get(shape.attributes) {
            Some(Member {
                term: Term::Text, ..
            }) => {
                read(self, shape.attributes)?;
                self.count(&mut progress, shape.attributes);
            }
            Some(Member {
                term: Term::Group(branches),
                ..
            }) if shape.compositor == Compositor::Mixed => {
                self.mixed_content(&mut progress, branches, read)?;
            }
            _ => self.children(&mut progress, read)?,
        }
        self.finish_record(progress)
    }

    fn record_attributes(
        &mut self,
        ty: &'static Type,
        progress: &mut Progress,
        read: ReadMember<'_, 'a>,
    ) -> Result {
        self.decorated = false;
        self.note_type(ty)?;
        let is_excused = self.options.lenient || self.head.names_its_type && ty.clr.is_none();
        if let Some((name, assembly)) = self
            .head_clr_type()
            .filter(|(name, assembly)| !is_excused && !ty.is_clr(name, assembly))
        {
            return Err(self.unknown_clr_type(name, assembly));
        }
        match self.unused_type()? {
            Some(name) if ty.is_named(name.namespace(), name.name()) => {
                progress.extension.edit_rare().repeats_type = true
            }
            Some(name) => {
                if ty.kind != Kind::Simple || !self.knows_simple_type(name.namespace(), name.name())
                {
                    self.allow_unknown_type(ty, &name)?;
                }
                progress.extension.edit_rare().type_name = Some(name);
            }
            None => {}
        }
        let declared = &progress.shape.members[..progress.shape.attributes];
        let (mut expected, own_default) = (0, self.default);
        for number in 0..self.head.attributes.len() {
            let attribute = &self.head.attributes[number];
            if attribute.role == Role::Hint && ty.kind == Kind::Complex {
                progress
                    .extension
                    .edit_rare()
                    .hints
                    .push(self.raw_attribute(attribute));
            }
            if attribute.role != Role::Data {
                continue;
            }
            let (namespace, name, offset) = (
                self.scope.uri(attribute.binding),
                attribute.local,
                attribute.offset,
            );
            let is_next = attribute.prefix.is_empty()
                && declared.get(expected).is_some_and(|member| {
                    member.tag.namespace.uri.is_empty() && self.is_name_at(offset, name, member)
                });
            let search = || {
                (expected..declared.len())
                    .chain(0..expected)
                    .find(|&index| declared[index].is_named(namespace, name))
            };
            let named = if is_next { Some(expected) } else { search() };
            if let Some(index) = named {
                self.pending = std::mem::take(&mut self.head.attributes[number].value);
                self.default = declared[index].default;
                read(self, index)
                    .map_err(|error| error.at(offset).within(format_args!("@{name}")))?;
                self.default = own_default;
                self.count(progress, index);
                expected = index + 1;
                continue;
            }
            let allows = |member: &Member| matches!(member.term, Term::AnyAttribute(wildcard) if wildcard.allows(namespace));
            let wildcard = declared.iter().position(allows);
            let is_expected = progress.shape.may_be_data_set && namespace == MSDATA.uri;
            self.head.current = number;
            self.keep_prefixes(&mut progress.extension)?;
            match wildcard {
                Some(index) => read(self, index)?,
                None => {
                    if !is_expected {
                        self.allow_unknown("attribute", format!("`{name}`"), offset)?;
                    }
                    self.any_attribute(&mut progress.extension.edit_rare().attributes)?;
                }
            }
        }
        Ok(())
    }

    /// Keeps the prefixes that the attribute that the record has come to may use.
    fn keep_prefixes(&mut self, extension: &mut ExtensionData) -> Result {
        let value = self.head.attributes[self.head.current].value.clone();
        let used = self.prefixes_used(std::iter::once(&*value))?;
        if !used.is_empty() {
            extension.edit_rare().namespaces.extend(used);
        }
        Ok(())
    }

    /// Reads the attribute that the record has come to into a wildcard's list.
    pub fn any_attribute(&mut self, attributes: &mut Vec<XmlAttribute>) -> Result {
        attributes.extend(
            self.head
                .attributes
                .get(self.head.current)
                .map(|attribute| self.raw_attribute(attribute)),
        );
        Ok(())
    }

    fn children(&mut self, progress: &mut Progress, read: ReadMember<'_, 'a>) -> Result {
        let members = progress.shape.members;
        loop {
            let mut index = progress.cursor;
            if members
                .get(index)
                .is_some_and(|member| !member.has_room(self.occurred(progress, index)))
            {
                index += 1;
            }
            let mut is_nil = false;
            let mut read_noting_nil = |reader: &mut Self, index: usize| {
                is_nil = reader.nil;
                read(reader, index)
            };
            let predicted = match members.get(index) {
                Some(member) if member.has_room(self.occurred(progress, index)) => {
                    let outcome =
                        self.try_member(member, &mut |reader| read_noting_nil(reader, index));
                    outcome
                        .map_err(|error| numbered(error, member, self.occurred(progress, index)))?
                }
                _ => false,
            };
            if !predicted {
                if !self.peek()? {
                    return Ok(());
                }
                let Some(found) = self.place(progress) else {
                    self.unknown_element(progress)?;
                    continue;
                };
                index = found;
                let outcome = self.read_peeked(&members[index], &mut |reader| {
                    read_noting_nil(reader, index)
                });
                outcome.map_err(|error| {
                    numbered(error, &members[index], self.occurred(progress, index))
                })?;
            }
            if is_nil && !members[index].emit_default {
                progress.note_presence(index, Presence::Nil);
            }
            progress.cursor = progress.cursor.max(index);
            self.count(progress, index);
        }
    }

    /// The member that takes the peeked element: the next that can, or else an earlier one.
    fn place(&self, progress: &Progress) -> Option<usize> {
        let Shape {
            members,
            attributes,
            ..
        } = *progress.shape;
        let (namespace, name) = self.name();
        let fits = |&index: &usize| {
            members[index].accepts(namespace, name)
                && members[index].has_room(self.occurred(progress, index))
        };
        let cursor = progress.cursor.min(members.len());
        (cursor..members.len()).chain(attributes..cursor).find(fits)
    }

    /// Text and elements in any order; each element that the schema requires must occur.
    fn mixed_content(
        &mut self,
        progress: &mut Progress,
        branches: &'static Shape,
        read: ReadMember<'_, 'a>,
    ) -> Result {
        let index = progress.shape.attributes;
        let seen = self.counts.len();
        self.counts.resize(seen + branches.members.len(), 0);
        self.default = None;
        loop {
            if self.state != State::Peeked {
                self.pending = self.text_run()?;
            }
            let after = self.state;
            if !self.pending.is_empty() {
                self.state = State::Text;
                read(self, index)?;
                self.state = after;
                self.count(progress, index);
            }
            if after != State::Peeked {
                break;
            }
            match branches
                .members
                .iter()
                .position(|branch| self.is_at(branch))
            {
                Some(branch) => {
                    self.read_peeked(&progress.shape.members[index], &mut |reader| {
                        read(reader, index)
                    })?;
                    self.count(progress, index);
                    self.counts[seen + branch] = self.counts[seen + branch].saturating_add(1);
                }
                None => self.unknown_element(progress)?,
            }
        }
        branches
            .members
            .iter()
            .enumerate()
            .try_for_each(|(branch, member)| {
                self.check_count(member, self.counts[seen + branch] as usize)
            })
    }

    #[inline]
    fn occurred(&self, progress: &Progress, index: usize) -> usize {
        self.counts[progress.counts + index] as usize
    }

    #[inline(always)]
    fn count(&mut self, progress: &mut Progress, index: usize) {
        let before = self.occurred(progress, index);
        progress.placed_notes =
            self.place_notes(progress.placed_notes, || Place::new(index, before));
        self.counts[progress.counts + index] = (before as u32).saturating_add(1);
        progress.last = Place::new(index, before + 1);
    }

    #[inline(never)]
    fn unknown_element(&mut self, progress: &mut Progress) -> Result {
        let (namespace, name) = self.name();
        // A subtype that the schema lacks may repeat a name of its base.
        let is_subtype = progress.extension.type_name().is_some();
        for (index, member) in progress.shape.members.iter().enumerate() {
            if member
                .find_element(&|element| element.is_named(namespace, name))
                .is_some()
            {
                if !is_subtype {
                    return Err(self.misplaced(member));
                }
            } else if !self.options.lenient
                && let Some(element) =
                    member.find_element(&|element| same_letters(element.tag.name, name))
                && progress
                    .near_misses
                    .iter()
                    .all(|(suspect, _)| *suspect != index)
            {
                progress.near_misses.push((index, self.near_miss(element)));
            }
        }
        if self.options.deny_unknown {
            let near_miss = progress
                .near_misses
                .iter()
                .position(|(index, _)| self.occurred(progress, *index) == 0);
            return near_miss.map_or_else(
                || self.allow_unknown("element", self.describe_head(), self.head.offset),
                |found| Err(progress.near_misses.swap_remove(found).1),
            );
        }
        self.pack_element(progress)
    }

    fn pack_element(&mut self, progress: &mut Progress) -> Result {
        if self.skip_gap()? {
            return Ok(());
        }
        let packer = progress.unknown.get_or_insert_default();
        packer.set_place(progress.last);
        self.capture(&mut **packer, Capture::Unknown)
    }

    /// The error for an element that belongs to `member`, which can't take it here.
    #[cold]
    pub(super) fn misplaced(&self, member: &Member) -> Error {
        if !self.is_at(member) {
            return self.unexpected(member.describe());
        }
        let times = if member.max == 1 {
            "once".into()
        } else {
            format!("{} times", member.max)
        };
        let message = match member.term {
            Term::Group(Shape {
                compositor: Compositor::Choice,
                ..
            }) => "a choice has a branch too many",
            _ => "a member is repeated too often",
        };
        let error = Error::new(ErrorKind::Unexpected, message).at(self.head.offset);
        error
            .with_expected(format!("{}, at most {times}", member.describe()))
            .with_found(self.describe_head())
    }

    #[cold]
    fn near_miss(&self, element: &Member) -> Error {
        let (namespace, name) = self.name();
        let difference = match (
            element.tag.name == name,
            element.tag.namespace.uri == namespace,
        ) {
            (true, _) => "namespace",
            (false, true) => "letter case",
            (false, false) => "letter case and namespace",
        };
        Error::new(
            ErrorKind::Unexpected,
            format!("an element differs from an absent member only in {difference}"),
        )
        .at(self.head.offset)
        .within(name)
        .with_expected(element.describe())
        .with_found(self.describe_head())
        .with_hint("`ReadOptions::lenient` keeps it as unknown")
    }

    #[inline(never)]
    fn finish_record(&mut self, mut progress: Progress) -> Result<ExtensionData> {
        let near_misses = std::mem::take(&mut progress.near_misses);
        if let Some((_, error)) = near_misses
            .into_iter()
            .find(|(index, _)| self.occurred(&progress, *index) == 0)
        {
            return Err(error);
        }
        for (index, member) in progress.shape.members.iter().enumerate() {
            let count = self.occurred(&progress, index);
            self.check_count(member, count)?;
            if count == 0 && member.nillable && member.min == 0 && member.max == 1 {
                progress.note_presence(index, Presence::Absent);
            }
        }
        Ok(self.keep(progress))
    }

    /// Ends a record, and gives all that it has to keep.
    fn keep(&mut self, progress: Progress) -> ExtensionData {
        let mut extension = progress.extension;
        self.counts.truncate(progress.counts);
        if self.notes.len() > progress.notes {
            extension.edit().notes = Notes::new(self.notes.drain(progress.notes..).collect());
        }
        if let Some(packer) = progress.unknown {
            extension.edit().packed = packer.finish();
        }
        if extension.kept().is_some() {
            extension.edit().shape = Some(progress.shape);
            self.budget
                .count(size_of::<Kept>() + extension.rare().map_or(0, size_of_val::<Rare>));
        }
        extension
    }

    #[inline]
    pub(crate) fn check_count(&self, member: &Member, count: usize) -> Result {
        if count >= member.min as usize || self.options.lenient {
            Ok(())
        } else {
            Err(self.missing(member, count))
        }
    }

    #[cold]
    pub(super) fn missing(&self, member: &Member, count: usize) -> Error {
        let error = Error::new(ErrorKind::Missing, "a required member is missing");
        match (member.min, self.state) {
            (2.., _) => error
                .with_expected(format!(
                    "{}, at least {} times",
                    member.describe(),
                    member.min
                ))
                .with_found(count.to_string()),
            (_, State::Peeked) => error
                .at(self.head.offset)
                .with_expected(member.describe())
                .with_found(self.describe_head()),
            _ => error
                .with_expected(member.describe())
                .with_found("the end of the element"),
        }
    }
}

/// Adds the item's number to the path of an error in a repeated element.
#[cold]
fn numbered(error: Error, member: &Member, index: usize) -> Error {
    if member.max > 1 && member.is_element() {
        error.item(member.tag.name, index)
    } else {
        error
    }
}

pub(crate) fn same_letters(a: &str, b: &str) -> bool {
    a.chars()
        .flat_map(char::to_lowercase)
        .eq(b.chars().flat_map(char::to_lowercase))
}

#[cold]
fn abstract_type(ty: &Type) -> Error {
    Error::new(ErrorKind::Missing, "the element's type is abstract").with_expected(format!(
        "an xsi:type that names a subtype of {}",
        describe(ty.namespace.uri, ty.name)
    ))
}
