//! `z:Id`: defining an id, and tying it to a type and to a shared object.

use std::any::Any;
use std::borrow::Cow;
use std::sync::Arc;

use super::Reader;
use crate::contract::{Kind, Type};
use crate::error::{Result, describe, excerpt};
use crate::input::{Definitions, Role};
use crate::xml::chars::trim;
use crate::xml::link::{Anchor, Link};
use crate::{Contract, Error, ErrorKind, Shared};

/// What the reader has made of an element that has an id.
#[derive(Clone, Default)]
pub(crate) struct Object {
    /// What the element was read as, unless that was raw XML.
    pub(super) ty: Option<&'static Type>,
    pub(super) anchor: Option<Arc<Anchor>>,
    /// In a stream, the number of the item that the element is in.
    pub(super) item: Option<usize>,
}

impl Object {
    pub(super) fn is_shared(&self) -> bool {
        self.anchor
            .as_ref()
            .is_some_and(|anchor| anchor.object().is_some())
    }

    /// Whether keeping this may keep values alive.
    pub(crate) fn holds_values(&self) -> bool {
        self.anchor.is_some()
    }
}

/// What the element just opened has to do with an entry in the table of ids.
#[derive(Clone, Copy)]
pub(super) enum Identity {
    Defines(usize),
    /// The element refers to the entry's shared object, which the place must take.
    RefersTo(usize),
}

impl Identity {
    fn entry(self) -> usize {
        match self {
            Self::Defines(entry) | Self::RefersTo(entry) => entry,
        }
    }
}

pub(super) fn fault(message: &str, id: &str) -> Error {
    Error::new(ErrorKind::Reference, message).with_found(format!("the id {}", excerpt(id)))
}

impl<'a> Reader<'a> {
    /// Registers the `z:Id` of the peeked element, if it has one, and gives its entry.
    pub(super) fn define(&mut self) -> Result<Option<usize>> {
        self.check_size()?;
        let Some(id) = self.id_in_tag() else {
            return Ok(None);
        };
        let entry = match self.find_entry(&id) {
            Some(entry)
                if self.ids.is_at(entry, self.input.tag.offset) && !self.input.is_in_array() =>
            {
                entry
            }
            // An earlier piece of a stream has no more ids to give.
            _ if self.ids.piece.is_some() => return Ok(None),
            None => self.add_entry(id),
            // A stream has only passed over that one, and leaves it to the holder's type to judge.
            Some(entry) if self.is_passed_over(entry) && self.is_in_rest() => {
                self.take_over(id, entry)
            }
            Some(entry) if self.is_passed_over(entry) => self.add_entry(id),
            Some(entry) if self.ids.is_free_again(entry, &mut self.input) => self.add_entry(id),
            Some(_) => return Err(fault("an id is repeated", &id)),
        };
        Ok(Some(entry))
    }

    fn check_size(&self) -> Result {
        let Some(size) = self.input.tag.find(Role::Size) else {
            return Ok(());
        };
        if trim(&size.value)
            .parse::<usize>()
            .is_ok_and(|size| size <= self.input.size)
        {
            return Ok(());
        }
        let error = Error::new(ErrorKind::InvalidValue, "invalid z:Size").at(size.offset);
        Err(error
            .with_expected("a count no larger than the document")
            .with_found(excerpt(&size.value)))
    }

    /// As [`Self::define`], for an element whose type is not known, and whose id may so be mere data.
    pub(super) fn define_if_new(&mut self) -> Option<usize> {
        let id = self.id_in_tag()?;
        match self.find_entry(&id) {
            None => Some(self.add_entry(id)),
            Some(entry) if self.is_passed_over(entry) && self.is_in_rest() => {
                Some(self.take_over(id, entry))
            }
            Some(entry) if self.ids.is_free_again(entry, &mut self.input) => {
                Some(self.add_entry(id))
            }
            Some(_) => None,
        }
    }

    fn add_entry(&mut self, id: Cow<'a, str>) -> usize {
        let item = self.stream.as_ref().and_then(|stream| stream.item);
        self.ids.add(
            id,
            &mut self.input,
            Object {
                item,
                ..Object::default()
            },
        )
    }

    /// Defines an id again in the rest of a stream, with the object that an item may have given it.
    fn take_over(&mut self, id: Cow<'a, str>, passed_over: usize) -> usize {
        let entry = self.add_entry(id);
        self.ids[entry].object.anchor = self.ids[passed_over].object.anchor.clone();
        entry
    }

    fn is_in_rest(&self) -> bool {
        self.stream
            .as_ref()
            .is_some_and(|stream| stream.gaps.is_some())
    }

    /// Whether a stream made the entry while it passed over what isn't an item.
    fn is_passed_over(&self, entry: usize) -> bool {
        let entry = &self.ids[entry];
        self.stream.is_some()
            && entry.object.item.is_none()
            && (!self.is_in_rest() || entry.piece.is_some())
    }

    fn id_in_tag(&self) -> Option<Cow<'a, str>> {
        Some(self.input.tag.find(Role::Id)?.value.clone())
    }

    /// The entry of an id, which may come from an earlier piece of a stream.
    pub(super) fn find_entry(&mut self, id: &str) -> Option<usize> {
        self.ids
            .find(id, self.stream.as_ref().map(|stream| stream.archive))
    }

    /// Frees the objects of a document that failed, which may hold each other.
    pub(super) fn release_objects(&mut self) {
        for anchor in std::mem::take(&mut self.ids)
            .into_objects()
            .filter_map(|object| object.anchor)
        {
            if let Some(object) = anchor.object() {
                object.release();
            }
        }
    }

    /// What the pieces of a stream after this one need to know.
    pub(crate) fn into_definitions(self) -> Definitions<Object> {
        self.ids.into_definitions()
    }

    /// Notes that the element of an entry has ended.
    pub(super) fn defined(&mut self, entry: usize) {
        self.ids[entry].end.get_or_insert(self.input.position());
    }

    /// Notes what the element just opened is read as, or checks that against the first time.
    pub(super) fn note_type(&mut self, ty: &'static Type) -> Result {
        let Some(identity) = self.opened.identity else {
            return Ok(());
        };
        self.forget_definition();
        let first = *self.ids[identity.entry()].object.ty.get_or_insert(ty);
        let is_text = |ty: &Type| matches!(ty.kind, Kind::Simple | Kind::QName);
        if first.is_named(ty.namespace.uri, ty.name) || is_text(first) && is_text(ty) {
            Ok(())
        } else {
            Err(other_type(ty, first))
        }
    }

    /// Says that the id of the element just opened has been dealt with.
    pub(super) fn forget_definition(&mut self) {
        self.opened
            .identity
            .take_if(|identity| matches!(identity, Identity::Defines(_)));
    }

    /// The type that a reference's target had, where its element is not here to say.
    pub(super) fn referenced_type(&self) -> Option<&'static Type> {
        self.ids[self.opened.identity?.entry()].object.ty
    }

    /// Gives the element just opened its object, and says whether that has been read already.
    pub(crate) fn share<T: Contract + Send + Sync>(
        &mut self,
        value: &mut Shared<T>,
    ) -> Result<bool> {
        let Some(identity) = self.opened.identity.filter(|_| self.opened.has_attributes) else {
            return Ok(false);
        };
        let entry = &mut self.ids[identity.entry()];
        let anchor = entry.object.anchor.get_or_insert_default().clone();
        let Some(object) = anchor.object() else {
            anchor.hold(value.clone());
            return Ok(false);
        };
        let shared = (object as &dyn Any).downcast_ref::<Shared<T>>();
        *value = shared
            .ok_or_else(|| other_type(T::TYPE, object.type_info()))?
            .clone();
        self.opened.identity = None;
        self.opened.has_attributes = false;
        match (identity, entry.end) {
            (Identity::RefersTo(_), _) => {}
            // A definition that is being read again is passed over.
            (Identity::Defines(_), Some(end)) => self.input.jump_to_end(end),
            // An item of a stream has referred to it, and so has read it first.
            (Identity::Defines(_), None) => self.skip_content()?,
        }
        Ok(true)
    }

    /// The link for an unknown element that defines an entry. A copy of an owned value has none.
    pub(super) fn link_for_unknown(&mut self, entry: usize) -> Option<Link> {
        let is_copy =
            self.ids[entry].object.ty.is_some() && self.ids[entry].object.anchor.is_none();
        (!is_copy).then(|| self.link_to(entry, false))
    }

    pub(super) fn link_to(&mut self, entry: usize, is_reference: bool) -> Link {
        Link {
            anchor: self.ids[entry]
                .object
                .anchor
                .get_or_insert_default()
                .clone(),
            is_reference,
        }
    }
}

fn other_type(expected: &Type, found: &Type) -> Error {
    let error = Error::new(
        ErrorKind::Reference,
        "a reference names an object of another type",
    );
    error
        .with_expected(describe(expected.namespace.uri, expected.name))
        .with_found(describe(found.namespace.uri, found.name))
}
