//! The members of a struct, with its extension data back in place between them.

use super::Writer;
use super::source::{WriteItem, write_any};
use crate::contract::extension::notes::{Notes, Place};
use crate::contract::extension::packed::Cursor;
use crate::contract::extension::presence::Presence;
use crate::contract::extension::{Kept, Rare};
use crate::contract::record::Visitor;
use crate::contract::shape::Compositor;
use crate::contract::{Codec, Kind, Member, Shape, Simple, Term, Type};
use crate::error::{Result, describe};
use crate::{Error, ExtensionData, QName, WriteOptions, XmlAttribute, XmlElement};

/// Writes the members of a shape, each in turn. The first error is kept for [`Self::finish`], which
/// spares generated code a branch for every member.
pub struct Members<'w, 'a> {
    writer: &'w mut Writer<'a>,
    /// The members still to come, which are none once writing has failed.
    members: std::iter::Enumerate<std::slice::Iter<'static, Member>>,
    /// What is to be put back among the members, if anything is.
    extras: Option<Box<Extras<'w>>>,
    outcome: Result,
}

/// What a struct or a group was read with beside its members.
#[derive(Default)]
struct Extras<'w> {
    kept: Option<&'w Kept>,
    notes: Notes,
    /// The unknown elements that are still to be written, in one form or the other.
    trees: &'w [(Place, XmlElement)],
    packed: Option<Cursor<'w>>,
    skips_attributes: bool,
    /// The unknown elements may stand in place of a wildcard that is blank.
    may_be_data_set: bool,
    /// Under `omit_nil`, the members, unless they are a group whose nils say where it starts and ends.
    omissible: &'static [Member],
}

/// The items of a member that repeats, so that the loop over them is compiled once.
trait Repeated {
    fn count(&self) -> usize;
    /// Writes the item of this number, which is less than their count.
    fn write(&self, number: usize, member: &Member, writer: &mut Writer<'_>) -> Result;
    fn write_any(&self) -> WriteItem;
}

/// Items that have the codec `C`.
struct ItemsOf<'v, C: Codec>(&'v [C::Value]);

impl<C: Codec> Repeated for ItemsOf<'_, C> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn write(&self, number: usize, member: &Member, writer: &mut Writer<'_>) -> Result {
        C::write_member(&self.0[number], member, writer)
    }

    fn write_any(&self) -> WriteItem {
        write_any::<C>
    }
}

/// Shows a struct's members to the writer.
type Visit<'v> = &'v dyn Fn(&mut Members<'_, '_>);

impl<'a> Writer<'a> {
    /// Starts on the attributes and content of a struct.
    #[inline]
    pub fn record<'w>(
        &'w mut self,
        ty: &'static Type,
        shape: &'static Shape,
        extension: &'w ExtensionData,
    ) -> Members<'w, 'a> {
        let is_plain = extension.kept().is_none()
            && !self.has_notes()
            && !self.options.omit_nil
            && !ty.is_abstract
            && shape.declares.is_empty()
            && shape.compositor != Compositor::Mixed;
        if is_plain {
            self.members(shape.members, Ok(None))
        } else {
            self.record_with_extras(ty, shape, extension)
        }
    }

    /// Starts on one occurrence of a nested sequence.
    #[inline]
    pub fn sequence<'w>(&'w mut self, shape: &'static Shape) -> Members<'w, 'a> {
        self.record(
            Type::GROUP,
            shape,
            crate::contract::record::NO_EXTENSION_DATA,
        )
    }

    #[inline]
    fn members<'w>(
        &'w mut self,
        members: &'static [Member],
        extras: Result<Option<Box<Extras<'w>>>>,
    ) -> Members<'w, 'a> {
        let members = members.iter().enumerate();
        match extras {
            Ok(extras) => Members {
                writer: self,
                members,
                extras,
                outcome: Ok(()),
            },
            Err(error) => Members {
                writer: self,
                members: [].iter().enumerate(),
                extras: None,
                outcome: Err(error),
            },
        }
    }

    /// Writes the branch of a choice that has the given index.
    pub fn branch<C: Codec>(
        &mut self,
        shape: &'static Shape,
        index: usize,
        value: &C::Value,
    ) -> Result {
        if self.has_notes() {
            self.hand_branch_notes(index)?;
        }
        shape
            .members
            .get(index)
            .map_or(Ok(()), |member| C::write_member(value, member, self))
    }

    #[cold]
    fn hand_branch_notes(&mut self, index: usize) -> Result {
        self.restore_tag(|| index as u64)?;
        let notes = self.take_inner_notes();
        self.hand_notes(&notes, Place::new(index, 0));
        Ok(())
    }

    #[inline(never)]
    fn record_with_extras<'w>(
        &'w mut self,
        ty: &'static Type,
        shape: &'static Shape,
        extension: &'w ExtensionData,
    ) -> Members<'w, 'a> {
        // A struct keeps its own notes, so those that it was handed are about another value.
        let handed = self.take_inner_notes();
        let mut extras = match extension.kept() {
            Some(kept) => Some(Extras {
                may_be_data_set: shape.may_be_data_set,
                ..Extras::of(kept)
            }),
            None if ty.kind == Kind::Group && !handed.is_empty() => Some(Extras {
                notes: handed,
                ..Extras::default()
            }),
            None => None,
        };
        let marks_an_occurrence =
            |member: &Member| member.is_element() && (member.min, member.max) == (1, 1);
        if self.options.omit_nil
            && (ty.kind != Kind::Group || shape.members.iter().any(marks_an_occurrence))
        {
            extras.get_or_insert_default().omissible = shape.members;
        }
        let begun = self.begin_record(ty, shape, extension.rare());
        self.members(shape.members, begun.map(|()| extras.map(Box::new)))
    }

    fn begin_record(
        &mut self,
        ty: &'static Type,
        shape: &'static Shape,
        rare: Option<&Rare>,
    ) -> Result {
        if ty.is_abstract && rare.is_none_or(|rare| rare.type_name.is_none()) {
            let error =
                Error::unwritable("the type is abstract").with_expected("one of its subtypes");
            return Err(error.with_found(describe(ty.namespace.uri, ty.name)));
        }
        if shape.compositor == Compositor::Mixed {
            self.output.mark_mixed();
        }
        if let Some(rare) = rare {
            self.own_attributes(ty, rare)?;
        }
        for namespace in shape.declares {
            self.output.declare_preferred(namespace);
        }
        Ok(())
    }

    fn own_attributes(&mut self, ty: &Type, rare: &Rare) -> Result {
        let repeated = rare
            .repeats_type
            .then(|| QName::new(ty.namespace.uri, ty.name));
        let type_name = rare.type_name.as_ref().or(repeated.as_ref());
        self.kept_attributes(
            &rare.namespaces,
            type_name,
            rare.hints.iter().chain(&rare.attributes),
        )
    }

    /// Writes a struct that stands for a nil element: its attributes, and nil.
    #[cold]
    pub(crate) fn nil_record(
        &mut self,
        ty: &Type,
        shape: &'static Shape,
        extension: &ExtensionData,
        visit: Visit<'_>,
    ) -> Result {
        self.take_inner_notes();
        if let Some(rare) = extension.rare() {
            self.own_attributes(ty, rare)?;
        }
        let extras = extension.kept().map(Extras::of).map(Box::new);
        let mut members = self.members(&shape.members[..shape.attributes], Ok(extras));
        visit(&mut members);
        members.finish()?;
        self.nil()
    }

    /// The content of a struct as XML, or why it can't be written, to tell whether two are alike.
    #[cold]
    pub(crate) fn content_of(
        shape: &'static Shape,
        visit: Visit<'_>,
    ) -> std::result::Result<Vec<u8>, String> {
        let options = WriteOptions::new();
        let written = Writer::of_text(&options, None).document(&mut |writer| {
            writer.output.start_named(None, "", "content")?;
            let extras = Extras {
                skips_attributes: true,
                ..Extras::default()
            };
            let mut members = writer.members(shape.members, Ok(Some(Box::new(extras))));
            visit(&mut members);
            members.finish()
        });
        written.map_err(|error| error.to_string())
    }
}

impl Members<'_, '_> {
    /// The next member, if it is still to be written. `none` is its type if its field is `None`.
    #[inline(always)]
    fn turn(&mut self, none: Option<&'static Type>) -> Option<&'static Member> {
        let (index, member) = self.members.next()?;
        let is_due = self.extras.is_none() || self.prepare(index, member, none);
        is_due.then_some(member)
    }

    /// [`Self::turn`] for one of many optional structs, where one copy of the code is worth more than a call saved.
    #[inline(never)]
    fn turn_apart(&mut self, none: Option<&'static Type>) -> Option<&'static Member> {
        self.turn(none)
            .filter(|member| none.is_none() || member.nillable || member.min > 0)
    }

    #[inline(always)]
    fn keep(&mut self, outcome: Result) {
        if let Err(error) = outcome {
            self.fail(error);
        }
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, error: Error) {
        self.outcome = Err(error);
        self.members = [].iter().enumerate();
    }

    pub(crate) fn each_with<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        write: impl Fn(T, &Member, &mut Writer<'_>) -> Result,
    ) {
        if let Some((index, member)) = self.members.next() {
            let outcome = items.enumerate().try_for_each(|(number, item)| {
                self.reach(Place::new(index, number), member)?;
                write(item, member, self.writer)
                    .map_err(|error| error.item(member.tag.name, number))?;
                self.writer.output.drain()
            });
            self.keep(outcome);
        }
    }

    #[inline(never)]
    fn each_of(&mut self, items: &dyn Repeated) {
        let member = self.members.clone().next();
        self.each_with(0..items.count(), |number, member, writer| {
            items.write(number, member, writer)
        });
        if self.writer.has_source()
            && self.outcome.is_ok()
            && let Some((_, member)) = member
        {
            let outcome = self.writer.add_source_items(member, items.write_any());
            self.keep(outcome);
        }
    }

    #[inline]
    pub fn finish(self) -> Result {
        match self.extras {
            Some(extras) => extras.finish(self.outcome, self.writer),
            None => self.outcome,
        }
    }

    /// Writes what precedes a member, and the member itself if it is a `None` that was read as
    /// absent or as nil. Returns whether the member is still to be written.
    #[inline(never)]
    fn prepare(&mut self, index: usize, member: &Member, none: Option<&'static Type>) -> bool {
        let mut outcome = self.reach(Place::new(index, 0), member);
        let kept = none
            .and(self.extras.as_ref())
            .and_then(|extras| extras.kept);
        let is_done = match (kept.and_then(|kept| kept.presence(index, member)), none) {
            _ if kept.is_some_and(Kept::has_elements)
                && self.extras.as_ref().is_some_and(|own| own.may_be_data_set) =>
            {
                true
            }
            (_, Some(_))
                if self
                    .extras
                    .as_ref()
                    .is_some_and(|own| own.omits_nil_of(index)) =>
            {
                true
            }
            (Some(Presence::Absent), _) => member.min == 0,
            (Some(Presence::Nil), Some(ty)) if member.nillable => {
                outcome = outcome.and_then(|()| self.writer.nil_member(member, ty));
                true
            }
            _ => false,
        };
        self.keep(outcome);
        self.outcome.is_ok() && !is_done
    }

    /// Writes the unknown elements that come before an occurrence of `member`, and hands over its notes.
    #[inline]
    fn reach(&mut self, place: Place, member: &Member) -> Result {
        if let Some(extras) = &mut self.extras {
            extras.unknown_before(place, self.writer)?;
            extras.hand_notes(place, member, self.writer);
        }
        Ok(())
    }

    /// Makes ready for an attribute, and says whether it is to be written.
    #[inline]
    fn reach_attribute(&mut self, index: usize, member: &Member) -> bool {
        let Some(extras) = &self.extras else {
            return true;
        };
        extras.hand_notes(Place::new(index, 0), member, self.writer);
        !extras.skips_attributes
    }
}

impl Visitor for Members<'_, '_> {
    #[inline]
    fn one<C: Codec>(&mut self, value: &C::Value) {
        let none = C::is_none(value).then_some(C::TYPE);
        let member = if const { matches!(C::TYPE.kind, Kind::Simple | Kind::Contract) } {
            self.turn(none)
        } else {
            self.turn_apart(none)
        };
        if let Some(member) = member {
            let outcome = C::write_member(value, member, self.writer);
            self.keep(outcome);
        }
    }

    #[inline]
    fn each<C: Codec>(&mut self, items: &[C::Value]) {
        self.each_of(&ItemsOf::<C>(items));
    }

    fn attribute<C: Simple>(&mut self, value: &C::Value) {
        if let Some((index, member)) = self.members.next()
            && !C::is_none(value)
            && self.reach_attribute(index, member)
        {
            let outcome = self.writer.simple_attribute::<C>(value, member);
            self.keep(outcome);
        }
    }

    fn any_attributes(&mut self, attributes: &[XmlAttribute]) {
        if let Some((
            index,
            member @ Member {
                term: Term::AnyAttribute(wildcard),
                ..
            },
        )) = self.members.next()
            && self.reach_attribute(index, member)
        {
            let outcome = attributes.iter().try_for_each(|attribute| {
                super::raw::check_allowed(*wildcard, &attribute.name)?;
                self.writer.output.raw_attribute(attribute)
            });
            self.keep(outcome);
        }
    }
}

impl<'w> Extras<'w> {
    fn of(kept: &'w Kept) -> Self {
        let trees = kept.built_trees();
        Self {
            kept: Some(kept),
            notes: kept.notes.clone(),
            trees: trees.unwrap_or_default(),
            packed: trees.is_none().then(|| kept.packed.cursor()),
            ..Self::default()
        }
    }

    /// Whether `omit_nil` leaves out the member `index`. It stays where a later element would be read in its place.
    fn omits_nil_of(&self, index: usize) -> bool {
        let Some([member, later @ ..]) = self.omissible.get(index..) else {
            return false;
        };
        let (namespace, name) = (member.tag.namespace.uri, member.tag.name);
        let has_namesake = |own: &Member| {
            !matches!(own.term, Term::Any(_))
                && own.starts & member.starts != 0
                && own.accepts(namespace, name)
        };
        member.min == 0 && member.nillable && !later.iter().any(has_namesake)
    }

    /// Takes the box, so that each struct's code need not free it.
    #[inline(never)]
    #[allow(clippy::boxed_local)]
    fn finish(mut self: Box<Self>, outcome: Result, writer: &mut Writer<'_>) -> Result {
        outcome.and_then(|()| self.unknown_before(Place::END, writer))
    }

    /// Ends the member before `place`, and writes the unknown elements that come between them.
    fn unknown_before(&mut self, place: Place, writer: &mut Writer<'_>) -> Result {
        writer.take_inner_notes();
        while let [(before, element), rest @ ..] = self.trees
            && *before <= place
        {
            self.trees = rest;
            writer.raw_element(element)?;
            writer.output.drain()?;
        }
        while let Some(events) = &mut self.packed
            && events.next_place().is_some_and(|before| before <= place)
        {
            writer.packed_element(events)?;
            writer.output.drain()?;
        }
        Ok(())
    }

    fn hand_notes(&self, place: Place, member: &Member, writer: &mut Writer<'_>) {
        if !self.notes.is_empty() {
            let are_its_own = self
                .kept
                .is_none_or(|kept| kept.is_about(place.member as usize, member));
            writer.hand_notes(
                if are_its_own {
                    &self.notes
                } else {
                    &Notes::NONE
                },
                place,
            );
        }
    }
}
