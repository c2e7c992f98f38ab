//! Matches an element's children with the members of a struct.
//!
//! Each child is placed by its name alone, with one counter a member, so the time is linear in the
//! input and no occurrence bound is ever unrolled.

use std::ops::Range;

use super::bad_values::StrayNil;
use super::mismatch::{abstract_type, numbered};
use super::near_misses::NearMisses;
use super::{Attribute, Capture, Reader};
use crate::ExtensionData;
use crate::contract::extension::notes::Place;
use crate::contract::extension::packed::Packer;
use crate::contract::extension::presence::Presence;
use crate::contract::extension::{Kept, Rare};
use crate::contract::shape::Compositor;
use crate::contract::{Kind, Member, Shape, Term, Type};
use crate::error::Result;
use crate::input::Role;
use crate::xml::namespace::XS;

/// The fields of a struct that is being read, by their indexes in its shape.
pub(crate) trait Fields<'a> {
    /// Reads one occurrence of a member that is not an attribute.
    fn read_member(&mut self, reader: &mut Reader<'a>, index: usize) -> Result;

    fn read_attribute(&mut self, attribute: Attribute<'_, 'a>, index: usize) -> Result;
}

/// A function stands for the fields of a struct that has no attributes.
impl<'a, F: FnMut(&mut Reader<'a>, usize) -> Result> Fields<'a> for F {
    #[inline]
    fn read_member(&mut self, reader: &mut Reader<'a>, index: usize) -> Result {
        self(reader, index)
    }

    fn read_attribute(&mut self, _: Attribute<'_, 'a>, _: usize) -> Result {
        Ok(())
    }
}

/// A record whose content has left the expected order.
pub(super) struct Progress {
    pub(super) shape: &'static Shape,
    /// A bit for each member that has occurred.
    seen: u64,
    /// Where this record's counters start in `Reader::counts`, if its shape needs any.
    counts: usize,
    /// Where this record's notes start in `Reader::notes`, and where those that it has placed end.
    notes: usize,
    placed_notes: usize,
    /// The furthest member that has occurred.
    cursor: usize,
    /// The member that occurred last, and how often that member has occurred.
    last: Place,
    pub(super) extension: ExtensionData,
    pub(super) unknown: Option<Box<Unknown>>,
    pub(super) near_misses: Option<Box<NearMisses>>,
}

/// The children of a record that no member takes.
#[derive(Default)]
pub(super) struct Unknown {
    packer: Packer,
    /// The first such child at each value of the record's cursor: that value, and the child's offset.
    pub(super) firsts: Vec<(usize, usize)>,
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
    /// Reads the open element as a struct.
    pub(crate) fn record(
        &mut self,
        ty: &'static Type,
        shape: &'static Shape,
        fields: &mut dyn Fields<'a>,
    ) -> Result<ExtensionData> {
        let notes = self.notes.mark();
        let mut done = 0;
        // An `xsi:type` that has picked this struct leaves nothing to do.
        if self.opened.has_attributes
            && self.ids.is_empty()
            && matches!(&self.input.tag.attributes[..], [only] if only.role == Role::UsedType)
        {
            self.opened.has_attributes = false;
        }
        if self.opened.has_attributes || ty.is_abstract {
            return self.resume_record(ty, shape, 0, notes, fields);
        }
        // Only a data contract is likely to have each of its members.
        if ty.kind != Kind::Complex {
            let members = &shape.members[..shape.plain];
            done = if self.input.is_fast_text() {
                self.in_order::<true>(members, fields)?
            } else {
                self.in_order::<false>(members, fields)?
            };
            if done == shape.members.len() && self.notes.mark() == notes && self.input.sees_end() {
                return Ok(ExtensionData::new());
            }
        } else if shape.is_text_alone {
            fields.read_member(self, shape.attributes)?;
            if self.notes.mark() == notes {
                return Ok(ExtensionData::new());
            }
            return Ok(self.keep_notes(shape, notes));
        }
        self.resume_record(ty, shape, done, notes, fields)
    }

    /// Reads `members` for as long as each comes in its turn and leaves no note, and counts them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_order<const PREDICTS: bool>(
        &mut self,
        members: &[Member],
        fields: &mut dyn Fields<'a>,
    ) -> Result<usize> {
        let notes = self.notes.mark();
        let mut namespace = std::ptr::null();
        let mut prefix = None;
        for (index, member) in members.iter().enumerate() {
            if PREDICTS && !std::ptr::eq(namespace, member.tag.namespace) {
                namespace = member.tag.namespace;
                prefix = self.child_prefix(member);
            }
            let mut read_one = |reader: &mut Self| fields.read_member(reader, index);
            let has_come = if PREDICTS {
                self.predicted_member(prefix, member, read_one)?
            } else {
                self.try_member(member, &mut read_one)?
            };
            if !has_come {
                return Ok(index);
            }
            if self.notes.mark() != notes {
                return Ok(index + 1);
            }
        }
        Ok(members.len())
    }

    /// The progress of a record whose first `done` members have each occurred once.
    #[inline(always)]
    fn progress(&mut self, shape: &'static Shape, done: usize, notes: usize) -> Progress {
        let counts = self.counts.len();
        if shape.needs_counts {
            self.counts.resize(counts + shape.members.len(), 0);
            self.counts[counts..counts + done].fill(1);
        }
        Progress {
            shape,
            seen: 1_u64.checked_shl(done as u32).unwrap_or(0).wrapping_sub(1),
            counts,
            notes,
            placed_notes: self
                .notes
                .place(notes, || Place::new(done.saturating_sub(1), 0)),
            cursor: done.max(shape.attributes),
            last: Place::new(done, 0),
            extension: ExtensionData::new(),
            unknown: None,
            near_misses: None,
        }
    }

    /// Ends a record whose last member alone has left notes.
    #[inline(never)]
    fn keep_notes(&mut self, shape: &'static Shape, notes: usize) -> ExtensionData {
        let progress = self.progress(shape, shape.members.len(), notes);
        self.keep(progress)
    }

    /// Goes on after the first `done` members have each occurred once.
    #[inline(never)]
    fn resume_record(
        &mut self,
        ty: &'static Type,
        shape: &'static Shape,
        done: usize,
        notes: usize,
        fields: &mut dyn Fields<'a>,
    ) -> Result<ExtensionData> {
        let mut progress = self.progress(shape, done, notes);
        if self.opened.has_attributes {
            let is_nil = std::mem::take(&mut self.opened.is_nil);
            self.record_attributes(ty, &mut progress, fields)?;
            if is_nil {
                if let StrayNil::None = self.opened.stray_nil {
                    progress.extension.edit_rare().is_nil = true;
                }
                return Ok(self.keep(progress));
            }
        }
        if ty.is_abstract && progress.extension.type_name().is_none() {
            return Err(abstract_type(ty));
        }
        if shape.may_be_data_set && self.input.peek()? && self.input.name() == (XS.uri, "schema") {
            while self.input.peek()? {
                self.pack_element(&mut progress)?;
            }
            return Ok(self.keep(progress));
        }
        match shape.members.get(shape.attributes) {
            Some(Member {
                term: Term::Text, ..
            }) => {
                fields
                    .read_member(self, shape.attributes)
                    .map_err(|mut error| {
                        // Doing without the value would lose the unknown attributes too.
                        if !progress.extension.attributes().is_empty() {
                            error.take_unreadable();
                        }
                        error
                    })?;
                self.count(&mut progress, shape.attributes);
            }
            Some(Member {
                term: Term::Group(branches),
                ..
            }) if shape.compositor == Compositor::Mixed => {
                self.mixed_content(&mut progress, branches, fields)?;
            }
            _ => {
                let outer = self.enclosing.replace(shape);
                self.children(&mut progress, fields)?;
                self.enclosing = outer;
            }
        }
        self.finish_record(&mut progress, fields)?;
        Ok(self.keep(progress))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children(&mut self, progress: &mut Progress, fields: &mut dyn Fields<'a>) -> Result {
        let members = progress.shape.members;
        while self.input.peek()? {
            let Some(index) = self.place(progress) else {
                self.unknown_element(progress)?;
                continue;
            };
            let member = &members[index];
            let mut is_nil = false;
            let outcome = self.read_peeked(member, &mut |reader: &mut Self| {
                is_nil = reader.opened.is_nil;
                fields.read_member(reader, index)
            });
            outcome.map_err(|error| numbered(error, member, self.occurred(progress, index)))?;
            if is_nil && !member.emit_default {
                progress.note_presence(index, Presence::Nil);
            }
            progress.cursor = progress.cursor.max(index);
            self.count(progress, index);
        }
        Ok(())
    }

    /// The member that takes the peeked element: the next that can, or else an earlier one.
    #[inline(always)]
    fn place(&self, progress: &Progress) -> Option<usize> {
        let cursor = progress.cursor.min(progress.shape.members.len());
        self.place_among(progress, cursor..progress.shape.members.len())
            .or_else(|| self.earlier_place(progress, cursor))
    }

    #[inline(never)]
    fn earlier_place(&self, progress: &Progress, cursor: usize) -> Option<usize> {
        self.place_among(progress, progress.shape.attributes..cursor)
    }

    #[inline(always)]
    fn place_among(&self, progress: &Progress, indexes: Range<usize>) -> Option<usize> {
        let members = progress.shape.members;
        let mut index = indexes.start;
        loop {
            index += self.first_to_start(members.get(index..indexes.end)?)?;
            if members[index].has_room(self.occurred(progress, index)) {
                return Some(index);
            }
            index += 1;
        }
    }

    /// Text and elements in any order; each element that the schema requires must occur.
    #[inline(never)]
    fn mixed_content(
        &mut self,
        progress: &mut Progress,
        branches: &'static Shape,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        let index = progress.shape.attributes;
        let seen = self.counts.len();
        self.counts.resize(seen + branches.members.len(), 0);
        self.opened.default = None;
        loop {
            if self.input.peek_text()? {
                fields.read_member(self, index)?;
                self.count(progress, index);
            }
            if !self.input.is_at_tag() {
                break;
            }
            match self.first_to_start(branches.members) {
                Some(branch) => {
                    self.read_peeked(&progress.shape.members[index], &mut |reader: &mut Self| {
                        fields.read_member(reader, index)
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

    #[inline(always)]
    pub(super) fn occurred(&self, progress: &Progress, index: usize) -> usize {
        if progress.shape.needs_counts {
            self.counts[progress.counts + index] as usize
        } else {
            (progress.seen.wrapping_shr(index as u32) & 1) as usize
        }
    }

    #[inline(always)]
    pub(super) fn count(&mut self, progress: &mut Progress, index: usize) {
        let before = self.occurred(progress, index);
        progress.placed_notes = self
            .notes
            .place(progress.placed_notes, || Place::new(index, before));
        progress.seen |= 1_u64.wrapping_shl(index as u32);
        if progress.shape.needs_counts {
            self.counts[progress.counts + index] = (before as u32).saturating_add(1);
        }
        progress.last = Place::new(index, before + 1);
    }

    /// Deals with a peeked element that no member takes. A repair may leave it peeked, under another name.
    #[inline(never)]
    fn unknown_element(&mut self, progress: &mut Progress) -> Result {
        let members = progress.shape.members;
        // A subtype that the schema lacks may repeat a name of its base.
        let is_subtype = progress.extension.type_name().is_some();
        let mut is_known = false;
        for (index, member) in members.iter().enumerate() {
            let (namespace, name) = self.input.name();
            if member
                .find_element(&|element| element.is_named(namespace, name))
                .is_some()
            {
                if !is_subtype {
                    // What should have started its group may have been misnamed.
                    let may_be_cause = !self.is_at(member) && !self.options().repair;
                    let cause = progress.take_near_miss_of(index).filter(|_| may_be_cause);
                    return cause.map_or_else(|| self.skip_surplus(member), Err);
                }
                is_known = true;
            } else if !self.options().lenient {
                self.suspect_near_miss(progress, index);
            }
        }
        if self.options().repair && !is_known && self.repair_name_in_record(progress)? {
            return Ok(());
        }
        if self.options().deny_unknown {
            self.check_near_misses(progress)?;
            return self.allow_unknown("element", self.input.describe_tag(), self.input.tag.offset);
        }
        self.pack_element(progress)
    }

    fn pack_element(&mut self, progress: &mut Progress) -> Result {
        if self.input.skip_gap()? {
            return Ok(());
        }
        let Unknown { packer, firsts } = &mut **progress.unknown.get_or_insert_default();
        if firsts
            .last()
            .is_none_or(|&(cursor, _)| cursor != progress.cursor)
        {
            firsts.push((progress.cursor, self.input.tag.offset));
        }
        packer.set_place(progress.last);
        self.capture(packer, Capture::Unknown)
    }

    #[inline(always)]
    fn finish_record(&mut self, progress: &mut Progress, fields: &mut dyn Fields<'a>) -> Result {
        let shape = progress.shape;
        if progress.near_misses.is_some()
            || shape.needs_checks
            || shape.watched & !progress.seen != 0
        {
            self.check_members(progress, fields)?;
        }
        Ok(())
    }

    /// Refuses a member that is missing, and notes each that could have been nil and is absent.
    #[inline(never)]
    fn check_members(&mut self, progress: &mut Progress, fields: &mut dyn Fields<'a>) -> Result {
        self.check_near_misses(progress)?;
        for (index, member) in progress.shape.members.iter().enumerate() {
            let count = self.occurred(progress, index);
            if count < member.min as usize {
                self.do_without_member(member, count, Some((progress, index)))?;
                match (member.term, member.default) {
                    (Term::Attribute, Some(fixed)) => {
                        self.supply_attribute(index, fixed, fields)?
                    }
                    _ => self.supply_constants(member, &mut |reader| {
                        fields.read_member(reader, index)
                    })?,
                }
            }
            if count == 0 && member.nillable && member.min == 0 && member.max == 1 {
                progress.note_presence(index, Presence::Absent);
            }
        }
        Ok(())
    }

    /// Ends a record, and gives all that it has to keep.
    #[inline(always)]
    fn keep(&mut self, progress: Progress) -> ExtensionData {
        self.counts.truncate(progress.counts);
        let has_nothing = progress.extension.kept().is_none() && progress.unknown.is_none();
        if has_nothing && self.notes.mark() == progress.notes {
            progress.extension
        } else {
            self.keep_extras(progress)
        }
    }

    #[inline(never)]
    fn keep_extras(&mut self, progress: Progress) -> ExtensionData {
        let mut extension = progress.extension;
        if self.notes.mark() > progress.notes {
            extension.edit().notes = self.notes.take_since(progress.notes);
        }
        if let Some(unknown) = progress.unknown {
            extension.edit().packed = unknown.packer.finish();
        }
        if extension.kept().is_some() {
            extension.edit().shape = Some(progress.shape);
            self.input
                .budget
                .count(size_of::<Kept>() + extension.rare().map_or(0, size_of_val::<Rare>));
        }
        extension
    }
}
