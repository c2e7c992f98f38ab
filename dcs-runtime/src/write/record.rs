//! The members of a struct, with its extension data back in place between them.

use super::Writer;
use crate::contract::namespace::XSI;
use crate::contract::record::Visitor;
use crate::contract::shape::Compositor;
use crate::contract::{Codec, Member, Shape, Simple, Term, Type};
use crate::error::{Result, describe};
use crate::types::extension::{Kept, Place, Remark};
use crate::{Error, ExtensionData, XmlAttribute};

/// Writes the members of a shape, each in turn. The first error is kept for [`Self::finish`], which
/// spares generated code a branch for every member.
pub struct Members<'w, 'a> {
    writer: &'w mut Writer<'a>,
    members: std::iter::Enumerate<std::slice::Iter<'static, Member>>,
    /// What is left to write of the extension data.
    kept: Option<Rest<'w>>,
    outcome: Result,
}

struct Rest<'w> {
    all: &'w Kept,
    elements: usize,
    notes: usize,
    /// How many notes of outer records the writer holds.
    outer_notes: usize,
}

impl<'a> Writer<'a> {
    /// Starts on the attributes and content of a struct.
    #[inline]
    pub fn record<'w>(
        &'w mut self,
        ty: &'static Type,
        shape: &'static Shape,
        extension: &'w ExtensionData,
    ) -> Members<'w, 'a> {
        let kept = extension.kept();
        let is_plain =
            kept.is_none() && !ty.is_abstract && shape.declares.is_empty() && shape.compositor != Compositor::Mixed;
        let outcome = if is_plain { Ok(()) } else { self.begin_record(ty, shape, kept) };
        let kept = kept.map(|all| Rest { all, elements: 0, notes: 0, outer_notes: self.notes.len() });
        Members { kept, outcome, ..self.sequence(shape) }
    }

    /// Starts on one occurrence of a nested sequence.
    #[inline]
    pub fn sequence<'w>(&'w mut self, shape: &'static Shape) -> Members<'w, 'a> {
        Members { writer: self, members: shape.members.iter().enumerate(), kept: None, outcome: Ok(()) }
    }

    /// Writes the branch of a choice that has the given index.
    pub fn branch<C: Codec>(&mut self, shape: &'static Shape, index: usize, value: &C::Value) -> Result {
        shape.members.get(index).map_or(Ok(()), |member| C::write_member(value, member, self))
    }

    #[inline(never)]
    fn begin_record(&mut self, ty: &'static Type, shape: &'static Shape, kept: Option<&Kept>) -> Result {
        if ty.is_abstract && kept.is_none_or(|kept| kept.type_name.is_none()) {
            let error = Error::unwritable("the type is abstract").with_expected("one of its subtypes");
            return Err(error.with_found(describe(ty.namespace.uri, ty.name)));
        }
        if shape.compositor == Compositor::Mixed {
            self.mark_mixed();
        }
        if let Some(kept) = kept {
            let repeated = kept.repeats_type.then(|| crate::QName::new(ty.namespace.uri, ty.name));
            self.kept_attributes(
                &kept.namespaces,
                kept.type_name.as_ref().or(repeated.as_ref()),
                kept.hints.iter().chain(&kept.attributes),
            )?;
        }
        shape.declares.iter().for_each(|namespace| self.declare_preferred(namespace));
        Ok(())
    }

    fn kept_attributes<'k>(
        &mut self,
        namespaces: &[(String, String)],
        type_name: Option<&crate::QName>,
        mut attributes: impl Iterator<Item = &'k XmlAttribute>,
    ) -> Result {
        namespaces.iter().try_for_each(|(prefix, uri)| self.bind(prefix, uri).map(drop))?;
        if let Some(name) = type_name {
            // In a place declared as a base type, the kept name, which is more exact, replaces the struct's.
            self.remove_type_attribute();
            self.qname_attribute(XSI, "type", name.namespace(), name.name())?;
        }
        attributes.try_for_each(|attribute| self.raw_attribute(attribute))
    }

    fn remove_type_attribute(&mut self) {
        let Some((binding, name)) = self.tag.attributes.last().cloned() else { return };
        if self.scope.uri(binding) == XSI.uri && self.out.bytes().get(name.clone()) == Some(b"type") {
            self.tag.attributes.pop();
            self.out.truncate(self.tag.last_attribute);
        }
    }

    /// Puts back the attributes that the element just started had when it was read.
    pub(super) fn restore_attributes(&mut self, name: &str) -> Result {
        let depth = self.open.len();
        let is_for_element = |remark: &Remark| matches!(remark, Remark::Attributes { element, .. } if element == name);
        let Some(note) = self.notes.iter_mut().find(|note| note.depth == depth && is_for_element(&note.remark)) else {
            return Ok(());
        };
        note.depth = usize::MAX;
        match note.remark.clone() {
            Remark::Attributes { type_name, attributes, namespaces, .. } => {
                self.kept_attributes(&namespaces, type_name.as_ref(), attributes.iter())
            }
            Remark::Spelling(_) => Ok(()),
        }
    }
}

impl Members<'_, '_> {
    /// The next member, unless writing has failed.
    #[inline(always)]
    fn next(&mut self) -> Option<(usize, &'static Member)> {
        if self.outcome.is_ok() { self.members.next() } else { None }
    }

    #[inline(always)]
    fn keep(&mut self, outcome: Result) {
        if let Err(error) = outcome {
            self.outcome = Err(error);
        }
    }

    pub(crate) fn each_with<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        write: impl Fn(T, &Member, &mut Writer<'_>) -> Result,
    ) {
        if let Some((index, member)) = self.next() {
            let outcome = items.enumerate().try_for_each(|(number, item)| {
                self.reach(Place::new(index, number), true)?;
                write(item, member, self.writer).map_err(|error| error.item(member.name, number))?;
                self.writer.drain()
            });
            self.keep(outcome);
        }
    }

    #[inline]
    pub fn finish(&mut self) -> Result {
        std::mem::replace(&mut self.outcome, Ok(()))?;
        self.reach(Place::END, true)
    }

    /// Writes what precedes a member, and the member itself if it is a `None` that was read as
    /// absent or as nil. Returns whether the member is still to be written.
    #[inline(never)]
    fn prepare(&mut self, index: usize, member: &Member, none: Option<&'static Type>) -> bool {
        let mut outcome = self.reach(Place::new(index, 0), true);
        let was_absent = none.and(self.kept.as_ref()).and_then(|kept| kept.all.presence(member.name, Some(index)));
        let is_done = match (was_absent, none) {
            (Some(true), _) => member.min == 0,
            (Some(false), Some(ty)) if member.nillable => {
                outcome = outcome.and_then(|()| self.writer.nil_member(member, ty));
                true
            }
            _ => false,
        };
        self.keep(outcome);
        self.outcome.is_ok() && !is_done
    }

    #[inline]
    fn reach(&mut self, place: Place, in_content: bool) -> Result {
        match &mut self.kept {
            Some(kept) => kept.reach(place, in_content, self.writer),
            None => Ok(()),
        }
    }
}

impl Visitor for Members<'_, '_> {
    #[inline]
    fn one<C: Codec>(&mut self, value: &C::Value) {
        if let Some((index, member)) = self.next()
            && (self.kept.is_none() || self.prepare(index, member, C::is_none(value).then_some(C::TYPE)))
        {
            let outcome = C::write_member(value, member, self.writer);
            self.keep(outcome);
        }
    }

    fn each<C: Codec>(&mut self, items: &[C::Value]) {
        let member = self.members.clone().next();
        self.each_with(items.iter(), C::write_member);
        if self.writer.has_source()
            && self.outcome.is_ok()
            && let Some((_, member)) = member
        {
            self.outcome = self.writer.add_source_items(member, super::source::write_any::<C>);
        }
    }

    fn attribute<C: Simple>(&mut self, value: &C::Value) {
        if let Some((index, member)) = self.next()
            && !C::is_none(value)
        {
            let outcome =
                self.reach(Place::new(index, 0), false).and_then(|()| self.writer.simple_attribute::<C>(value, member));
            self.keep(outcome);
        }
    }

    fn any_attributes(&mut self, attributes: &[XmlAttribute]) {
        if let Some((_, Member { term: Term::AnyAttribute(wildcard), .. })) = self.next() {
            let outcome = attributes.iter().try_for_each(|attribute| {
                super::raw::check_allowed(*wildcard, &attribute.name)?;
                self.writer.raw_attribute(attribute)
            });
            self.keep(outcome);
        }
    }
}

impl Rest<'_> {
    /// Writes the unknown elements that come before `place`, and hands its notes to the writer.
    fn reach(&mut self, place: Place, in_content: bool, writer: &mut Writer<'_>) -> Result {
        writer.notes.truncate(self.outer_notes);
        while let Some((_, element)) =
            self.all.elements.get(self.elements).filter(|(before, _)| in_content && *before <= place)
        {
            writer.raw_element(element)?;
            writer.drain()?;
            self.elements += 1;
        }
        while let Some(note) = self.all.notes.get(self.notes).filter(|note| note.place <= place) {
            if note.place == place {
                writer.notes.push(note.below(writer.open.len()));
            }
            self.notes += 1;
        }
        writer.update_plain();
        Ok(())
    }
}
