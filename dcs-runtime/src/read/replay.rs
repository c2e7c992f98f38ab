//! `z:Ref`.
//!
//! A reference to a shared object gives that object. A reference to anything else is read again
//! from where it was defined, which costs nothing unless it happens, and is charged to the budget.

use super::ids::Entry;
use super::references::{Identity, fault};
use super::{Opened, ReadContent, Reader};
use crate::contract::{Member, Type};
use crate::error::{Result, excerpt};
use crate::input::Role;
use crate::xml::link::Link;
use crate::{Error, ErrorKind};

/// What an unknown element refers to.
pub(super) enum Target {
    /// A value of this type that has no identity, and so must be copied.
    Owned(&'static Type),
    Linked(Link),
}

impl<'a> Reader<'a> {
    /// Reads what the peeked `z:Ref` element refers to, as content for `read`.
    pub(super) fn follow_reference(&mut self, read: ReadContent<'_, 'a>) -> Result {
        let (id, entry) = self.take_reference()?;
        if !self.ids[entry].is_shared() {
            return self.read_again(&id, entry, &mut |reader| {
                // The place that refers may be declared as another type than the place that defined.
                if reader.ids[entry].ty.is_some() {
                    reader.use_type();
                }
                reader.enter_unnamed(&Member::text(), read)
            });
        }
        self.input.enter_nothing();
        self.opened = Opened {
            has_attributes: true,
            identity: Some(Identity::RefersTo(entry)),
            ..Opened::default()
        };
        read(self)?;
        self.input.leave_nothing();
        match std::mem::take(&mut self.opened).identity {
            Some(_) => Err(fault(
                "a shared object is referred to from a place that isn't shared",
                &id,
            )),
            None => Ok(()),
        }
    }

    /// What the peeked `z:Ref` element, which is unknown, refers to.
    pub(super) fn unknown_target(&mut self) -> Result<Target> {
        let (_, entry) = self.referred_entry()?;
        Ok(match self.ids[entry] {
            Entry {
                ty: Some(ty),
                anchor: None,
                ..
            } => Target::Owned(ty),
            _ => Target::Linked(self.link_to(entry, true)),
        })
    }

    /// Reads the peeked `z:Ref` element, then calls `read` with its target peeked.
    pub(super) fn read_target(&mut self, read: ReadContent<'_, 'a>) -> Result {
        let (id, entry) = self.take_reference()?;
        self.read_again(&id, entry, read)
    }

    /// Reads the peeked `z:Ref` element to its end, and returns its id and entry.
    fn take_reference(&mut self) -> Result<(String, usize)> {
        let referred = self.referred_entry()?;
        let open = self.input.open()?;
        self.input.close(open)?;
        Ok(referred)
    }

    /// The id in the peeked `z:Ref` element, and its entry.
    fn referred_entry(&mut self) -> Result<(String, usize)> {
        let id = self
            .input
            .tag
            .find(Role::Ref)
            .map(|reference| reference.value.to_string())
            .unwrap_or_default();
        match self.find_entry(&id) {
            Some(entry) if !self.lies_ahead(entry) => Ok((id, entry)),
            _ => Err(self.dangling(&id)),
        }
    }

    /// Whether an entry comes later in the document. Only the rest of a stream, which is read last, can know one.
    fn lies_ahead(&self, entry: usize) -> bool {
        let Some(items_passed) = self.input.items_passed() else {
            return false;
        };
        let entry = &self.ids[entry];
        entry.piece.is_some() && entry.item.is_none_or(|item| item >= items_passed)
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
            Some(stream) if stream.gaps.is_none() => {
                error.with_hint("an item of a stream can't refer to what holds it")
            }
            _ => error,
        }
    }

    /// Calls `read` with the element of an entry peeked, in the scope that it had.
    fn read_again(&mut self, id: &str, entry: usize, read: ReadContent<'_, 'a>) -> Result {
        let Entry {
            piece,
            start,
            end: Some(end),
            ..
        } = self.ids[entry]
        else {
            let name = self.ids[entry].ty.map_or("an unknown type", |ty| ty.name);
            let hint =
                format!("name it in the `shared` setting, and read a root as `Shared<{name}>`");
            return Err(fault(
                &format!("a cycle runs through `{name}`, which isn't shared"),
                id,
            )
            .with_hint(hint));
        };
        let gaps = self.stream.as_ref().and_then(|stream| stream.gaps);
        if piece.is_none() && gaps.is_some_and(|gaps| gaps.lie_in(start..end)) {
            return Err(fault(
                "a reference names what holds the items of a stream",
                id,
            ));
        }
        // The text stands for the strings that are copied from it, and for the time that it takes.
        self.input.budget.spend(end - start)?;
        let scope = self.ids.scope_of(entry, &mut self.input.budget)?;
        let text = piece
            .map(|piece| piece.text.as_str())
            .or(self.stream.as_ref().map(|stream| stream.text));
        let mut place = self.input.bookmark(text, start, scope);
        let reference = self.input.tag.offset;
        let mark = self.input.budget.mark();

        let outer_piece = std::mem::replace(&mut self.ids.piece, piece);
        self.input.swap_place(&mut place);
        let repairs = self.input.repairs_mark();
        let outcome = self.input.peek().and_then(|_| read(self));
        self.input.swap_place(&mut place);
        self.input.move_repairs(repairs, reference);
        self.ids.piece = outer_piece;

        outcome.map_err(|error| {
            if piece.is_some() {
                error.moved_to(reference)
            } else {
                error
            }
        })?;
        self.input.budget.spend_since(mark)
    }
}
