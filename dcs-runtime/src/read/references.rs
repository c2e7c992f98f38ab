//! `z:Id` and `z:Ref`.
//!
//! A reference to a [`Shared`] object gives that object. A reference to anything else is read again
//! from where it was defined, which costs nothing unless it happens, and is charged to a budget.

use std::any::Any;
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::archive::{Definitions, Piece};
use super::budget::ORDINARY_LENGTH;
use super::start_tag::Role;
use super::{ReadContent, Reader, State};
use crate::contract::{Kind, Type};
use crate::error::{Result, describe, excerpt};
use crate::xml::chars::trim;
use crate::xml::link::{Anchor, Link};
use crate::xml::scope::Scope;
use crate::{Contract, Error, ErrorKind, Shared};

/// The ids of a document.
#[derive(Default)]
pub(super) struct References<'a> {
    by_id: HashMap<Cow<'a, str>, usize>,
    entries: Vec<Entry<'a>>,
    /// Those that were in force at some entry. They count from 1, and a binding's mark is its number here.
    declarations: Vec<Declaration<'a>>,
    /// The entry of the element just opened, until its codec has seen it.
    current: Option<usize>,
    /// The earlier piece of a stream that is being read again.
    piece: Option<&'a Piece>,
}

/// A namespace declaration that an element with an id lies within.
#[derive(Clone)]
pub(super) struct Declaration<'a> {
    prefix: Cow<'a, str>,
    uri: Cow<'a, str>,
    /// The number of the one before it, or 0.
    previous: usize,
}

impl Declaration<'_> {
    pub(super) fn size(&self) -> usize {
        size_of::<Self>() + self.prefix.len() + self.uri.len()
    }

    /// What it costs to declare it again. An ordinary namespace is neither copied nor hashed for long.
    fn cost(&self) -> usize {
        let uri = self.uri.len();
        self.prefix.len()
            + if uri > ORDINARY_LENGTH {
                uri
            } else {
                uri.min(16)
            }
    }

    fn into_owned(self) -> Declaration<'static> {
        Declaration {
            prefix: self.prefix.into_owned().into(),
            uri: self.uri.into_owned().into(),
            previous: self.previous,
        }
    }
}

/// An element that has an id.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    /// The earlier piece of a stream that it is in, if it isn't in the reader's own text.
    pub(super) piece: Option<&'a Piece>,
    start: usize,
    /// `None` while its element is open.
    end: Option<usize>,
    /// The last declaration in force outside its element.
    declarations: usize,
    /// What it was read as, unless that was raw XML.
    ty: Option<&'static Type>,
    pub(super) anchor: Option<Arc<Anchor>>,
    /// In a stream, the number of the item that it is in.
    item: Option<usize>,
}

impl Entry<'_> {
    fn is_shared(&self) -> bool {
        self.anchor
            .as_ref()
            .is_some_and(|anchor| anchor.object().is_some())
    }

    fn detached(&self) -> Entry<'static> {
        let Self {
            start,
            end,
            declarations,
            ty,
            item,
            ..
        } = *self;
        Entry {
            piece: None,
            start,
            end,
            declarations,
            ty,
            anchor: self.anchor.clone(),
            item,
        }
    }
}

/// Where the reader is in its input.
struct Spot<'a> {
    piece: Option<&'a Piece>,
    text: &'a str,
    fast: &'a [u8],
    position: usize,
    scope: Scope<'a>,
    array: Option<super::binary::Array>,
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
            && !trim(&size.value)
                .parse::<usize>()
                .is_ok_and(|size| size <= self.input_size)
        {
            let error = Error::new(ErrorKind::InvalidValue, "invalid z:Size").at(size.offset);
            return Err(error
                .with_expected("a count no larger than the document")
                .with_found(excerpt(&size.value)));
        }
        let Some(id) = self.head_id() else {
            return Ok(None);
        };
        let is_in_archive = self
            .references
            .as_ref()
            .is_some_and(|references| references.piece.is_some());
        let index = match self.find_entry(&id) {
            Some(index) if self.is_entry_of_head(index) => index,
            // An earlier piece of a stream has no more ids to give.
            _ if is_in_archive => return Ok(None),
            None => self.add_entry(id, None),
            // A stream has only passed over that one, and leaves it to the holder's type to judge.
            Some(index) if self.is_passed_over(index) && self.is_in_rest() => {
                self.take_over(id, index)
            }
            Some(index) if self.is_passed_over(index) => self.add_entry(id, None),
            Some(_) => return Err(fault("an id is repeated", &id)),
        };
        self.references.get_or_insert_default().current = Some(index);
        Ok(Some(index))
    }

    /// As [`Self::define`], for an element whose type is not known, and whose id may so be mere data.
    pub(super) fn define_if_new(&mut self) -> Option<usize> {
        let id = self.head_id()?;
        match self.find_entry(&id) {
            None => Some(self.add_entry(id, None)),
            Some(index) if self.is_passed_over(index) && self.is_in_rest() => {
                Some(self.take_over(id, index))
            }
            Some(_) => None,
        }
    }

    /// Defines an id again in the rest of a stream, with the object that an item may have given it.
    fn take_over(&mut self, id: Cow<'a, str>, passed_over: usize) -> usize {
        let anchor = self.entry(passed_over).anchor.clone();
        self.add_entry(id, anchor)
    }

    fn is_in_rest(&self) -> bool {
        self.stream.as_ref().is_some_and(|stream| stream.is_rest())
    }

    fn head_id(&self) -> Option<Cow<'a, str>> {
        self.head
            .attributes
            .iter()
            .find(|attribute| attribute.role == Role::Id)
            .map(|id| id.value.clone())
    }

    fn is_entry_of_head(&mut self, index: usize) -> bool {
        let references = self.references.get_or_insert_default();
        let entry = &references.entries[index];
        let is_in_same_text =
            entry.piece.map(std::ptr::from_ref) == references.piece.map(std::ptr::from_ref);
        is_in_same_text && entry.start == self.head.offset && self.array.is_none()
    }

    fn is_passed_over(&mut self, index: usize) -> bool {
        let Some(is_rest) = self.stream.as_ref().map(|stream| stream.is_rest()) else {
            return false;
        };
        let entry = self.entry(index);
        entry.item.is_none() && (!is_rest || entry.piece.is_some())
    }

    /// The entry of an id, which may come from an earlier piece of a stream.
    fn find_entry(&mut self, id: &str) -> Option<usize> {
        if let Some(&index) = self
            .references
            .as_ref()
            .and_then(|references| references.by_id.get(id))
        {
            return Some(index);
        }
        let entry = self.stream.as_ref()?.archive.find(id)?;
        Some(self.insert_entry(id.to_owned().into(), entry))
    }

    /// Makes an entry for the element in `head`.
    fn add_entry(&mut self, id: Cow<'a, str>, anchor: Option<Arc<Anchor>>) -> usize {
        let declarations = self.save_declarations();
        let item = self
            .stream
            .as_ref()
            .filter(|stream| stream.is_in_item)
            .map(|stream| stream.items_before);
        self.insert_entry(
            id,
            Entry {
                piece: None,
                start: self.head.offset,
                end: None,
                declarations,
                ty: None,
                anchor,
                item,
            },
        )
    }

    fn insert_entry(&mut self, id: Cow<'a, str>, entry: Entry<'a>) -> usize {
        let references = self.references.get_or_insert_default();
        references.by_id.insert(id, references.entries.len());
        references.entries.push(entry);
        references.entries.len() - 1
    }

    /// What the pieces of a stream after this one need to know.
    pub(crate) fn into_definitions(self) -> Definitions {
        let Some(references) = self.references else {
            return Definitions::default();
        };
        let declarations = references
            .declarations
            .into_iter()
            .map(Declaration::into_owned)
            .collect();
        let mut definitions = Definitions {
            declarations,
            ..Definitions::default()
        };
        for (id, index) in references.by_id {
            let entry = &references.entries[index];
            let list = if entry.piece.is_some() {
                &mut definitions.used
            } else {
                &mut definitions.new
            };
            list.push((id.as_ref().into(), entry.detached()));
        }
        definitions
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
            let previous = self.scope.get(index - 1).mark;
            saved.push(Declaration {
                prefix: binding.prefix.clone(),
                uri: binding.uri.clone(),
                previous,
            });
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
        let Some(references) = &mut self.references else {
            return Ok(());
        };
        let Some(index) = references.current.take() else {
            return Ok(());
        };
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
        let id = self
            .head
            .find(Role::Ref)
            .map(|reference| reference.value.to_string())
            .unwrap_or_default();
        match self.find_entry(&id) {
            Some(index) if !self.lies_ahead(index) => Ok((id, index)),
            _ => Err(self.dangling(&id)),
        }
    }

    /// Whether an entry comes later in the document. Only the rest of a stream, which is read last, can know one.
    fn lies_ahead(&mut self, index: usize) -> bool {
        let rest = self
            .stream
            .as_ref()
            .filter(|stream| stream.is_rest() && self.replays == 0);
        let Some(items_before) = rest.map(|stream| stream.items_before) else {
            return false;
        };
        let entry = self.entry(index);
        entry.piece.is_some() && entry.item.is_none_or(|item| item >= items_before)
    }

    #[cold]
    fn dangling(&self, id: &str) -> Error {
        let error = fault("a reference names no earlier object", id);
        match &self.stream {
            Some(stream) if stream.archive.has_forgotten() => Error::new(
                ErrorKind::Limit,
                "a reference names no object that the stream still holds",
            )
            .with_found(format!("the id {}", excerpt(id)))
            .with_hint("`ReadOptions::max_expansion` makes it hold more"),
            Some(stream) if !stream.is_rest() => {
                error.with_hint("an item of a stream can't refer to what holds it")
            }
            _ => error,
        }
    }

    /// Reads the peeked `z:Ref` element to its end, and returns its id and entry.
    fn take_reference(&mut self) -> Result<(String, usize)> {
        let referred = self.referred_entry()?;
        let open = self.open()?;
        self.close(open)?;
        Ok(referred)
    }

    fn entry(&mut self, index: usize) -> &mut Entry<'a> {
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
            Err(fault(
                "a shared object is referred to from a place that isn't shared",
                &id,
            ))
        }
    }

    /// Calls `read` with the element of an entry peeked, in the scope that it had.
    fn read_again(&mut self, id: &str, index: usize, read: ReadContent<'_, 'a>) -> Result {
        let Entry {
            piece,
            start,
            end: Some(end),
            declarations,
            ..
        } = *self.entry(index)
        else {
            let name = self.entry(index).ty.map_or("an unknown type", |ty| ty.name);
            let hint =
                format!("name it in the `shared` setting, and read a root as `Shared<{name}>`");
            return Err(fault(
                &format!("a cycle runs through `{name}`, which isn't shared"),
                id,
            )
            .with_hint(hint));
        };
        if piece.is_none()
            && self
                .stream
                .as_ref()
                .is_some_and(|stream| stream.has_gap_in(start..end))
        {
            return Err(fault(
                "a reference names what holds the items of a stream",
                id,
            ));
        }
        // The text stands for the strings that are copied from it, and for the time that it takes.
        self.budget.spend(end - start)?;
        let mut other = self.spot_at(piece, start, declarations)?;
        let (reference, mark) = (self.head.offset, self.budget.mark());
        self.swap_spot(&mut other);
        self.replays += 1;
        let outcome = self.peek().and_then(|_| read(self));
        self.replays -= 1;
        self.swap_spot(&mut other);
        outcome.map_err(|error| {
            if piece.is_some() {
                error.moved_to(reference)
            } else {
                error
            }
        })?;
        self.budget.spend_since(mark)
    }

    /// The spot at `position` in `piece` or in the reader's own text, inside the declaration `last`.
    fn spot_at(
        &mut self,
        piece: Option<&'a Piece>,
        position: usize,
        mut last: usize,
    ) -> Result<Spot<'a>> {
        let own = &self.references.get_or_insert_default().declarations;
        let mut outside = Vec::new();
        while let Some(index) = last.checked_sub(1) {
            let declaration = match piece.and_then(|piece| piece.declarations.get(index)) {
                Some(Declaration {
                    prefix,
                    uri,
                    previous,
                }) => Declaration {
                    prefix: Cow::Borrowed(&**prefix),
                    uri: Cow::Borrowed(&**uri),
                    previous: *previous,
                },
                None => own[index].clone(),
            };
            self.budget.spend(declaration.cost())?;
            let number = std::mem::replace(&mut last, declaration.previous);
            outside.push((declaration, number));
        }
        let mut scope = Scope::new();
        for (declaration, number) in outside.into_iter().rev() {
            let binding = scope.push(declaration.prefix, declaration.uri);
            scope.set_mark(binding, number);
        }
        let own_text = self.stream.as_ref().map_or(self.text, |stream| stream.text);
        let text = piece.map_or(own_text, |piece| &piece.text);
        let fast = if self.fast.is_empty() {
            &[]
        } else {
            text.as_bytes()
        };
        Ok(Spot {
            piece,
            text,
            fast,
            position,
            scope,
            array: None,
        })
    }

    fn swap_spot(&mut self, other: &mut Spot<'a>) {
        std::mem::swap(
            &mut self.references.get_or_insert_default().piece,
            &mut other.piece,
        );
        std::mem::swap(&mut self.text, &mut other.text);
        std::mem::swap(&mut self.fast, &mut other.fast);
        std::mem::swap(&mut self.position, &mut other.position);
        std::mem::swap(&mut self.scope, &mut other.scope);
        std::mem::swap(&mut self.array, &mut other.array);
    }

    /// Gives the element just opened its object, and says whether that has been read already.
    pub(crate) fn share<T: Contract + Send + Sync>(
        &mut self,
        value: &mut Shared<T>,
    ) -> Result<bool> {
        let Some(index) = self
            .references
            .as_ref()
            .and_then(|references| references.current)
            .filter(|_| self.decorated)
        else {
            return Ok(false);
        };
        let entry = self.entry(index);
        let (anchor, end) = (entry.anchor.get_or_insert_default().clone(), entry.end);
        let Some(object) = anchor.object() else {
            anchor.hold(value.clone());
            return Ok(false);
        };
        *value = (object as &dyn Any)
            .downcast_ref::<Shared<T>>()
            .ok_or_else(|| other_type(T::TYPE, object.type_info()))?
            .clone();
        self.forget_current();
        self.decorated = false;
        // A definition that is being read again is passed over.
        self.took_object = self.head.attributes.is_empty();
        match end {
            _ if self.took_object => {}
            Some(end) => (self.position, self.state) = (end, State::Ended),
            // An item of a stream has referred to it, and so has read it first.
            None => self.skip_content()?,
        }
        Ok(true)
    }

    /// The element just opened is raw, so its entry gets no type.
    pub(super) fn forget_current(&mut self) {
        self.references
            .iter_mut()
            .for_each(|references| references.current = None);
    }

    /// The link for an unknown element that defines an entry. A copy of an owned value has none.
    pub(super) fn link_for_unknown(&mut self, index: usize) -> Option<Link> {
        self.forget_current();
        let entry = self.entry(index);
        (entry.ty.is_none() || entry.anchor.is_some()).then(|| self.link_to(index, false))
    }

    fn link_to(&mut self, index: usize, is_reference: bool) -> Link {
        Link {
            anchor: self.entry(index).anchor.get_or_insert_default().clone(),
            is_reference,
        }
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
        let entries = self
            .references
            .take()
            .map(|references| references.entries)
            .unwrap_or_default();
        entries
            .into_iter()
            .filter_map(|entry| entry.anchor)
            .for_each(|anchor| {
                anchor
                    .object()
                    .into_iter()
                    .for_each(|object| object.release())
            });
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
