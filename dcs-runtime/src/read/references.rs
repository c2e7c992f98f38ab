//! `z:Id` and `z:Ref`.
//!
//! A reference to a [`Shared`] object gives that object. A reference to anything else is read again
//! from where it was defined, which costs nothing unless it happens, and is charged to a budget.

use std::any::Any;
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::budget::ORDINARY_LENGTH;
use super::start_tag::Role;
use super::{ReadContent, Reader, State};
use crate::codecs::shared::{Anchor, Link};
use crate::contract::{Kind, Type};
use crate::error::{Result, describe, excerpt};
use crate::xml::chars::trim;
use crate::xml::scope::Scope;
use crate::{Contract, Error, ErrorKind, Shared};

#[derive(Default)]
pub(super) struct References<'a> {
    by_id: HashMap<Cow<'a, str>, usize>,
    entries: Vec<Entry>,
    /// Declarations that were in force at some entry, each with the number of the one before it.
    /// They count from 1, and a binding's mark is its number here.
    declarations: Vec<(Cow<'a, str>, Cow<'a, str>, usize)>,
    /// The entry of the element just opened, until its codec has seen it.
    current: Option<usize>,
}

struct Entry {
    start: usize,
    /// `None` while its element is open.
    end: Option<usize>,
    /// The last declaration in force outside its element.
    declarations: usize,
    /// What it was read as, unless that was raw XML.
    ty: Option<&'static Type>,
    anchor: Option<Arc<Anchor>>,
}

impl Entry {
    fn is_shared(&self) -> bool {
        self.anchor.as_ref().is_some_and(|anchor| anchor.0.get().is_some())
    }
}

/// What an unknown element refers to.
pub(super) enum Target {
    /// A value of this type that has no identity, and so must be copied.
    Owned(&'static Type),
    Linked(Link),
}

fn fault(message: &str, id: &str) -> Error {
    Error::new(ErrorKind::Reference, message).with_found(format!("the id {}", excerpt(id)))
}

impl<'a> Reader<'a> {
    /// Registers the `z:Id` in `head`, if it has one.
    pub(super) fn define(&mut self) -> Result<Option<usize>> {
        if let Some(size) = self.head.find(Role::Size)
            && !trim(&size.value).parse::<usize>().is_ok_and(|size| size <= self.text.len() + self.binary.len())
        {
            let error = Error::new(ErrorKind::InvalidValue, "invalid z:Size").at(size.offset);
            return Err(error.with_expected("a count no larger than the document").with_found(excerpt(&size.value)));
        }
        let Some(id) = self.head.attributes.iter().find(|attribute| attribute.role == Role::Id) else {
            return Ok(None);
        };
        let (id, start) = (id.value.clone(), self.head.offset);
        let declarations = self.save_declarations();
        let references = self.references.get_or_insert_default();
        let index = *references.by_id.entry(id.clone()).or_insert(references.entries.len());
        match references.entries.get(index) {
            None => references.entries.push(Entry { start, end: None, declarations, ty: None, anchor: None }),
            Some(entry) if entry.start == start && self.array.is_none() => {}
            Some(_) => return Err(fault("an id is repeated", &id)),
        }
        references.current = Some(index);
        Ok(Some(index))
    }

    /// Saves the declarations outside `head`, each once however many ids it is in force for.
    fn save_declarations(&mut self) -> usize {
        let saved = &mut self.references.get_or_insert_default().declarations;
        let outside = Scope::BUILT_IN..self.head.bindings;
        let first_new = outside
            .clone()
            .rev()
            .take_while(|&binding| self.scope.get(binding).mark == 0)
            .last()
            .unwrap_or(outside.end);
        for index in first_new..outside.end {
            let binding = self.scope.get(index);
            saved.push((binding.prefix.clone(), binding.uri.clone(), self.scope.get(index - 1).mark));
            self.scope.set_mark(index, saved.len());
        }
        self.scope.get(outside.end - 1).mark
    }

    /// Notes that the element of an entry has ended.
    pub(super) fn defined(&mut self, entry: usize) {
        if let Some(references) = &mut self.references {
            references.entries[entry].end.get_or_insert(self.position);
            references.current = None;
        }
    }

    /// Notes what the element just opened is read as, or checks that against the first time.
    pub(super) fn note_type(&mut self, ty: &'static Type) -> Result {
        let Some(references) = &mut self.references else { return Ok(()) };
        let Some(index) = references.current.take() else { return Ok(()) };
        let first = *references.entries[index].ty.get_or_insert(ty);
        let is_text = |ty: &Type| matches!(ty.kind, Kind::Simple | Kind::QName);
        if first.is_named(ty.namespace.uri, ty.name) || is_text(first) && is_text(ty) {
            Ok(())
        } else {
            Err(other_type(ty, first))
        }
    }

    /// The type that a reference's target had, where its element is not here to say.
    pub(super) fn referenced_type(&self) -> Option<&'static Type> {
        let references = self.references.as_ref()?;
        references.entries[references.current?].ty
    }

    /// The id in the peeked `z:Ref` element, and its entry.
    fn referred_entry(&mut self) -> Result<(String, usize)> {
        let id = self.head.find(Role::Ref).map(|reference| reference.value.to_string()).unwrap_or_default();
        let index = self.references.as_ref().and_then(|references| references.by_id.get(id.as_str()).copied());
        let index = index.ok_or_else(|| fault("a reference names no earlier object", &id))?;
        Ok((id, index))
    }

    /// Reads the peeked `z:Ref` element to its end, and returns its id and entry.
    fn take_reference(&mut self) -> Result<(String, usize)> {
        let referred = self.referred_entry()?;
        let open = self.open()?;
        self.close(open)?;
        Ok(referred)
    }

    fn entry(&mut self, index: usize) -> &mut Entry {
        &mut self.references.get_or_insert_default().entries[index]
    }

    /// Reads what the peeked `z:Ref` element refers to, as content for `read`.
    pub(super) fn follow_reference(&mut self, read: ReadContent<'_, 'a>) -> Result {
        let (id, index) = self.take_reference()?;
        if !self.entry(index).is_shared() {
            return self.read_again(&id, index, &mut |reader| {
                // The place that refers may be declared as another type than the place that defined.
                if reader.entry(index).ty.is_some() {
                    reader.use_type();
                }
                reader.enter_unnamed(&crate::contract::Member::text(), read)
            });
        }
        let outer = std::mem::replace(&mut self.state, State::Ended);
        self.head.attributes.clear();
        self.decorated = true;
        self.references.get_or_insert_default().current = Some(index);
        read(self)?;
        self.state = outer;
        // `share` has taken the object, unless the place isn't shared.
        if std::mem::take(&mut self.took_object) {
            Ok(())
        } else {
            Err(fault("a shared object is referred to from a place that isn't shared", &id))
        }
    }

    /// Calls `read` with the element of an entry peeked, in the scope that it had.
    fn read_again(&mut self, id: &str, index: usize, read: ReadContent<'_, 'a>) -> Result {
        let Entry { start, end: Some(end), mut declarations, .. } = *self.entry(index) else {
            let name = self.entry(index).ty.map_or("an unknown type", |ty| ty.name);
            let hint = format!("name it in the `shared` setting, and read a root as `Shared<{name}>`");
            return Err(fault(&format!("a cycle runs through `{name}`, which isn't shared"), id).with_hint(hint));
        };
        let saved = &self.references.get_or_insert_default().declarations;
        let mut outside = Vec::new();
        while let Some((prefix, uri, previous)) = declarations.checked_sub(1).map(|index| &saved[index]) {
            outside.push((prefix.clone(), uri.clone(), declarations));
            declarations = *previous;
        }
        // The text stands for the strings that are copied from it, and for the time that it takes.
        let scope_size: usize = outside.iter().map(|(prefix, uri, _)| prefix.len() + cost_of_uri(uri)).sum();
        self.budget.spend(end - start + scope_size)?;
        let mut scope = Scope::new();
        for (prefix, uri, number) in outside.into_iter().rev() {
            let binding = scope.push(prefix, uri);
            scope.set_mark(binding, number);
        }

        let outer = (
            std::mem::replace(&mut self.position, start),
            std::mem::replace(&mut self.scope, scope),
            self.array.take(),
        );
        let mark = self.budget.mark();
        let outcome = self.peek().and_then(|_| read(self));
        (self.position, self.scope, self.array) = outer;
        outcome?;
        self.budget.spend_since(mark)
    }

    /// Gives the element just opened its object, and says whether that has been read already.
    pub(crate) fn share<T: Contract + Send + Sync>(&mut self, value: &mut Shared<T>) -> Result<bool> {
        let Some(index) = self.references.as_ref().and_then(|references| references.current).filter(|_| self.decorated)
        else {
            return Ok(false);
        };
        let entry = self.entry(index);
        let (anchor, end) = (entry.anchor.get_or_insert_default().clone(), entry.end);
        let Some(object) = anchor.0.get() else {
            anchor.0.get_or_init(|| Box::new(value.clone()));
            return Ok(false);
        };
        *value = (&**object as &dyn Any)
            .downcast_ref::<Shared<T>>()
            .ok_or_else(|| other_type(T::TYPE, object.type_info()))?
            .clone();
        self.forget_current();
        self.decorated = false;
        // A definition that is being read again is passed over.
        self.took_object = self.head.attributes.is_empty();
        if let Some(end) = end.filter(|_| !self.took_object) {
            (self.position, self.state) = (end, State::Ended);
        }
        Ok(true)
    }

    /// The element just opened is raw, so its entry gets no type.
    pub(super) fn forget_current(&mut self) {
        self.references.iter_mut().for_each(|references| references.current = None);
    }

    /// The link for an unknown element that defines an entry. A copy of an owned value has none.
    pub(super) fn link_for_unknown(&mut self, index: usize) -> Option<Link> {
        self.forget_current();
        let entry = self.entry(index);
        (entry.ty.is_none() || entry.anchor.is_some()).then(|| self.link_to(index, false))
    }

    fn link_to(&mut self, index: usize, is_reference: bool) -> Link {
        Link { anchor: self.entry(index).anchor.get_or_insert_default().clone(), is_reference }
    }

    /// What the peeked `z:Ref` element, which is unknown, refers to.
    pub(super) fn unknown_target(&mut self) -> Result<Target> {
        let (_, index) = self.referred_entry()?;
        let entry = self.entry(index);
        Ok(match entry.ty.filter(|_| entry.anchor.is_none()) {
            Some(ty) => Target::Owned(ty),
            None => Target::Linked(self.link_to(index, true)),
        })
    }

    /// Reads the peeked `z:Ref` element, then calls `read` with its target peeked.
    pub(super) fn read_target(&mut self, read: ReadContent<'_, 'a>) -> Result {
        let (id, index) = self.take_reference()?;
        self.read_again(&id, index, read)
    }

    /// Frees the objects of a document that failed, which may hold each other.
    pub(super) fn release_objects(&mut self) {
        let entries = self.references.take().map(|references| references.entries).unwrap_or_default();
        entries
            .into_iter()
            .filter_map(|entry| entry.anchor)
            .for_each(|anchor| anchor.0.get().into_iter().for_each(|object| object.release()));
    }
}

/// What it costs to declare `uri` again. An ordinary one is neither copied nor hashed for long.
fn cost_of_uri(uri: &str) -> usize {
    if uri.len() > ORDINARY_LENGTH { uri.len() } else { uri.len().min(16) }
}

fn other_type(expected: &Type, found: &Type) -> Error {
    let error = Error::new(ErrorKind::Reference, "a reference names an object of another type");
    error
        .with_expected(describe(expected.namespace.uri, expected.name))
        .with_found(describe(found.namespace.uri, found.name))
}
