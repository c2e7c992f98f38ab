//! Reads an element as a struct, and keeps what no member takes.

use super::bad_values::StrayNil;
use super::mismatch::abstract_type;
use super::progress::{Progress, Unknown};
use super::{Attribute, Capture, Reader};
use crate::ExtensionData;
use crate::contract::extension::presence::Presence;
use crate::contract::extension::{Kept, Rare};
use crate::contract::shape::Content;
use crate::contract::{Member, Shape, Term, Type};
use crate::error::Result;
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

impl<'a> Reader<'a> {
    /// Reads the open element as a struct.
    #[inline]
    pub(crate) fn record(
        &mut self,
        ty: &'static Type,
        shape: &'static Shape,
        fields: &mut dyn Fields<'a>,
    ) -> Result<ExtensionData> {
        if shape.is_text_alone && !self.opened.has_attributes && !ty.is_abstract {
            self.text_alone(shape, fields)
        } else {
            self.whole_record(ty, shape, fields)
        }
    }

    /// Reads simple content whose element has no attributes, and needs none.
    #[inline(never)]
    fn text_alone(
        &mut self,
        shape: &'static Shape,
        fields: &mut dyn Fields<'a>,
    ) -> Result<ExtensionData> {
        let notes: usize = self.notes.mark();
        fields.read_member(self, shape.attributes)?;
        if self.notes.mark() == notes {
            return Ok(ExtensionData::new());
        }
        let mut progress: Progress = self.progress(shape, notes);
        self.count(
            &mut progress,
            shape.attributes,
            &shape.members[shape.attributes],
        );
        Ok(self.keep_extras(progress))
    }

    #[inline(never)]
    fn whole_record(
        &mut self,
        ty: &'static Type,
        shape: &'static Shape,
        fields: &mut dyn Fields<'a>,
    ) -> Result<ExtensionData> {
        let mut progress: Progress = self.progress(shape, self.notes.mark());
        if self.opened.has_attributes {
            let is_nil: bool = std::mem::take(&mut self.opened.is_nil);
            self.record_attributes(ty, &mut progress, fields)?;
            if is_nil {
                if let StrayNil::None = self.opened.stray_nil {
                    progress.extension.edit_rare().is_nil = true;
                }
                return Ok(self.keep_extras(progress));
            }
        }
        if ty.is_abstract && progress.extension.type_name().is_none() {
            return Err(abstract_type(ty));
        }
        if shape.may_be_data_set && self.data_set(&mut progress)? {
            return Ok(self.keep_extras(progress));
        }
        match shape.content {
            Content::Elements => {
                let outer: Option<&Shape> = self.enclosing.replace(shape);
                self.children(&mut progress, fields)?;
                self.enclosing = outer;
            }
            Content::Text => self.text(&mut progress, fields)?,
            Content::Mixed(branches) => self.mixed_content(&mut progress, branches, fields)?,
        }
        self.finish_record(&mut progress, fields)?;
        Ok(self.keep(progress))
    }

    /// Keeps a DataSet's schema and DiffGram, if that is what comes, and says whether it has.
    #[cold]
    fn data_set(&mut self, progress: &mut Progress) -> Result<bool> {
        let is_data_set: bool = self.input.peek()? && self.input.name() == (XS.uri, "schema");
        while is_data_set && self.input.peek()? {
            self.pack_element(progress)?;
        }
        Ok(is_data_set)
    }

    #[inline]
    fn text(&mut self, progress: &mut Progress, fields: &mut dyn Fields<'a>) -> Result {
        let index: usize = progress.shape.attributes;
        fields.read_member(self, index).map_err(|mut error| {
            // Doing without the value would lose the unknown attributes too.
            if !progress.extension.attributes().is_empty() {
                error.take_unreadable();
            }
            error
        })?;
        self.count(progress, index, &progress.shape.members[index]);
        Ok(())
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
        let member: &Member = &progress.shape.members[index];
        let seen: usize = self.counters.take(branches.members.len(), 0);
        self.opened.default = None;
        loop {
            if self.input.peek_text()? {
                fields.read_member(self, index)?;
                self.count(progress, index, member);
            }
            if !self.input.is_at_tag() {
                break;
            }
            match self.first_to_start(branches) {
                Some(branch) => {
                    self.read_peeked(member, &mut |reader: &mut Self| {
                        fields.read_member(reader, index)
                    })?;
                    self.count(progress, index, member);
                    let count: &mut u32 = &mut self.counters.numbers[seen + branch];
                    *count = count.saturating_add(1);
                }
                None => self.unknown_element(progress)?,
            }
        }
        branches
            .members
            .iter()
            .enumerate()
            .try_for_each(|(branch, member)| {
                self.check_count(member, self.counters.numbers[seen + branch] as usize)
            })
    }

    /// Deals with a peeked element that no member takes. A repair may leave it peeked, under another name.
    #[inline(never)]
    pub(super) fn unknown_element(&mut self, progress: &mut Progress) -> Result {
        if progress
            .shape
            .open
            .is_some_and(|open| open.allows(self.input.name().0))
        {
            return self.pack_element(progress);
        }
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
        let (furthest, place) = (self.furthest(progress), self.place_reached(progress));
        let Unknown { packer, firsts } = &mut **progress.unknown.get_or_insert_default();
        if firsts.last().is_none_or(|&(own, _)| own != furthest) {
            firsts.push((furthest, self.input.tag.offset));
        }
        packer.set_place(place);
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
        let has_nothing = progress.extension.kept().is_none() && progress.unknown.is_none();
        if has_nothing && self.notes.mark() == progress.notes {
            self.counters.end = progress.counters;
            progress.extension
        } else {
            self.keep_extras(progress)
        }
    }

    #[inline(never)]
    fn keep_extras(&mut self, progress: Progress) -> ExtensionData {
        self.counters.end = progress.counters;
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
