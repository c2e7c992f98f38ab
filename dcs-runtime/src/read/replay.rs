//! `z:Ref`.
//!
//! A reference to a shared object gives that object. A reference to anything else is read again
//! from where it was defined, which costs nothing unless it happens, and is charged to the budget.

use super::references::{Identity, Object, fault};
use super::{Opened, ReadContent, Reader};
use crate::Error;
use crate::contract::{Member, Type};
use crate::error::Result;
use crate::input::{Entry, Role};
use crate::xml::link::Link;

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
        if !self.ids[entry].object.is_shared() {
            return self.read_again(&id, entry, &mut |reader| {
                // The place that refers may be declared as another type than the place that defined.
                if reader.ids[entry].object.ty.is_some() {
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
        Ok(match self.ids[entry].object {
            Object {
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
        entry.piece.is_some() && entry.object.item.is_none_or(|item| item >= items_passed)
    }

    #[cold]
    fn dangling(&self, id: &str) -> Error {
        let error = fault("a reference names no earlier object", id);
        let Some(stream) = &self.stream else {
            return error;
        };
        stream
            .archive
            .blame_for(id)
            .unwrap_or_else(|| match stream.gaps {
                None => error.with_hint("an item of a stream can't refer to what holds it"),
                Some(_) => error,
            })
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
            let name = self.ids[entry]
                .object
                .ty
                .map_or("an unknown type", |ty| ty.name);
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
        let reference = self.input.tag.offset;
        let text = self.stream.as_ref().map(|stream| stream.text);
        let way_back = self.ids.revisit(entry, end, text, &mut self.input)?;
        let (mark, repairs) = (self.input.budget.mark(), self.input.repairs_mark());
        let outcome = self.input.peek().and_then(|_| read(self));
        self.ids.go_back(way_back, &mut self.input);
        self.input.move_repairs(repairs, reference);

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
