//! Sorts one piece of a document into items, which are read, and the rest, which is kept.

use std::collections::VecDeque;
use std::sync::Arc;

use super::rest::Remainder;
use super::strays::Strays;
use super::walk::{Step, Walk};
use crate::error::{Position, Result};
use crate::xml::namespace::ARRAYS;
use crate::{Contract, Error};

/// How many bytes of items may wait, if that is more than the piece itself.
const QUEUE: usize = 1 << 20;

/// A piece's text, with how far it has been sorted.
pub(super) struct Piece<'p> {
    text: &'p str,
    /// All before this has been read, kept or dropped.
    pub(super) sorted: usize,
    /// An offset that is not after `sorted`, and where that is in the document.
    located: (usize, Position),
    rest: &'p mut Remainder,
    strays: &'p mut Strays,
}

impl<'p> Piece<'p> {
    /// The document goes on at `start` in `text`, which is `position`.
    pub(super) fn new(
        text: &'p str,
        start: usize,
        position: Position,
        rest: &'p mut Remainder,
        strays: &'p mut Strays,
    ) -> Self {
        Self {
            text,
            sorted: start,
            located: (start, position),
            rest,
            strays,
        }
    }

    /// Where `offset` is in the document. Offsets must not go back, so that this stays linear.
    pub(super) fn position_of(&mut self, offset: usize) -> Position {
        let (earlier, position) = self.located;
        self.located = (
            offset,
            position.after(self.text.get(earlier..offset).unwrap_or_default()),
        );
        self.located.1
    }

    /// Reads to the end of the piece, or until enough items wait. Says whether it came to the end.
    pub(super) fn sort<T: Contract>(
        &mut self,
        walk: &mut Walk<'_, '_>,
        ready: &mut VecDeque<Result<T>>,
    ) -> Result<bool> {
        let budget = walk.reader.input.budget;
        while walk.reader.input.budget.built_since(&budget) <= QUEUE.max(self.text.len())
            || !self.rest.is_after_item
        {
            let step = walk.next()?;
            match step {
                Step::Child { is_after_text } => {
                    self.rest.is_after_item &= !is_after_text;
                    ready.extend(self.child(walk)?.map(Ok));
                    continue;
                }
                Step::ParentStart => self.strays.has_met_parent = true,
                Step::ParentEnd => self.strays.end_parent(walk.reader),
                Step::Passed => {}
                Step::End => {
                    self.keep_up_to(walk.reader.input.position());
                    return Ok(true);
                }
            }
            self.rest.is_after_item = false;
        }
        Ok(false)
    }

    fn child<T: Contract>(&mut self, walk: &mut Walk<'_, '_>) -> Result<Option<T>> {
        let start = walk.reader.input.tag.offset;
        let (namespace, name) = walk.reader.input.name();
        if name != self.rest.gaps.name || Some(namespace) != self.rest.gaps.namespace.as_deref() {
            self.rest.is_after_item = false;
            self.keep_up_to(start);
            let position = self.position_of(start);
            self.strays.meet(walk.reader, &self.rest.gaps, |error| {
                walk.within_holders(error.at_position(position))
            });
            return walk.reader.skip_element().map(|()| None);
        }
        self.keep_up_to(start);
        let is_nil =
            !walk.reader.input.is_reference() && walk.reader.input.is_nil().unwrap_or_default();
        let item = walk
            .reader
            .item()
            .map_err(|error: Error| error.item(name, self.rest.item_count()))?;
        let holders = walk.holders;
        let number = self.rest.item_count() + 1;
        let own = || {
            if number == 1 {
                name.into()
            } else {
                format!("{name}[{number}]")
            }
        };
        let repairs = walk
            .reader
            .input
            .take_repairs_of(start, || [holders, &[own()]].concat());
        walk.reader.options().report(&repairs);
        self.rest.add_item(is_nil);
        self.sorted = walk.reader.input.position();
        Ok(Some(item))
    }

    /// Keeps what lies before `end`, unless that is only the filler after an item.
    fn keep_up_to(&mut self, end: usize) {
        if !self.rest.is_after_item && self.sorted < end {
            let position = self.position_of(self.sorted);
            self.rest.keep(&self.text[self.sorted..end], position);
        }
        self.sorted = end;
    }
}

/// The namespace of the items named `name`, if the piece has one.
///
/// A path gives no namespaces. So it is that of the first such element that is in its parent's, in
/// `own`, or in .NET's for lists; or else that of the first of all.
pub(super) fn namespace_of_items(
    walk: &mut Walk<'_, '_>,
    name: &str,
    own: &str,
) -> Option<Arc<str>> {
    let mut first = None;
    let mut parent = walk.reader.input.shared_namespace();
    loop {
        match walk.next() {
            Ok(Step::ParentStart) => parent = walk.reader.input.shared_namespace(),
            Ok(Step::Child { .. }) => {
                let namespace = Some(walk.reader.input.shared_namespace())
                    .filter(|_| walk.reader.input.name().1 == name);
                if namespace
                    .as_deref()
                    .is_some_and(|namespace| [&parent, own, ARRAYS.uri].contains(&namespace))
                {
                    return namespace;
                }
                first = first.or(namespace);
                if walk.reader.skip_element().is_err() {
                    return first;
                }
            }
            Ok(Step::Passed | Step::ParentEnd) => {}
            Ok(Step::End) | Err(_) => return first,
        }
    }
}
