//! What the reader needs to read a stream: its pieces, and then the rest with gaps where the items were.

use super::bad_values::not_nillable;
use super::{Object, Reader};
use crate::contract::shape::Compositor;
use crate::contract::{Member, Term};
use crate::error::Result;
use crate::input::{Archive, Budget, Gaps, Site};
use crate::{Contract, ReadOptions};

/// What a reader knows about the stream that its text is part of.
pub(super) struct Streamed<'a> {
    pub(super) archive: &'a Archive<Object>,
    /// The reader's own text, as opposed to that of an earlier piece.
    pub(super) text: &'a str,
    /// Where the items were, if its text is the rest of the document.
    pub(super) gaps: Option<&'a Gaps>,
    /// The number of the next item, if its text is a piece.
    next_item: usize,
    /// The number of the item that it is in. Only an item's type is known while pieces are read.
    pub(super) item: Option<usize>,
}

/// How far a stream has come.
#[derive(Clone, Copy)]
pub(crate) struct StreamState<'a> {
    pub(crate) archive: &'a Archive<Object>,
    pub(crate) budget: Budget,
    pub(crate) bytes_read: usize,
}

impl<'a> Reader<'a> {
    /// A reader for a piece of a stream, which `items_before` items precede.
    pub(crate) fn of_piece(
        text: &'a str,
        options: &'a ReadOptions,
        state: StreamState<'a>,
        items_before: usize,
    ) -> Self {
        let streamed = Streamed {
            archive: state.archive,
            text,
            gaps: None,
            next_item: items_before,
            item: None,
        };
        let mut reader = Self::of_text(text, options);
        reader.stream = Some(Box::new(streamed));
        reader.input.budget = state.budget;
        reader.input.size = state.bytes_read;
        reader
    }

    /// A reader for all of a stream but its items.
    pub(crate) fn of_rest(
        text: &'a str,
        options: &'a ReadOptions,
        state: StreamState<'a>,
        gaps: &'a Gaps,
    ) -> Self {
        let mut reader = Self::of_piece(text, options, state, 0);
        reader.input.set_gaps(gaps);
        if let Some(stream) = &mut reader.stream {
            stream.gaps = Some(gaps);
        }
        reader
    }

    /// Reads the peeked element as the next item.
    pub(crate) fn item<T: Contract>(&mut self) -> Result<T> {
        self.types.simple = (T::TYPE.namespace.simple_types)();
        if let Some(stream) = &mut self.stream {
            stream.item = Some(stream.next_item);
        }
        let item = self.peeked_as();
        if let Some(stream) = &mut self.stream {
            stream.item = None;
            stream.next_item += 1;
        }
        self.input.budget.count(size_of::<T>());
        item
    }

    /// Passes over the peeked element. It must be well-formed, and its ids can be referred to.
    pub(crate) fn skip_element(&mut self) -> Result {
        let offset = self.input.tag.offset;
        let name = self.input.tag.local;
        let entry = self.define_if_new();
        let outcome = self
            .input
            .open()
            .and_then(|open| self.skip_content().and_then(|()| self.input.close(open)));
        if let Some(entry) = entry {
            self.defined(entry);
        }
        outcome.map_err(|error| error.at(offset).within(name))
    }

    pub(super) fn skip_content(&mut self) -> Result {
        while self.input.next_tag()?.is_start {
            self.skip_element()?;
        }
        Ok(())
    }

    /// As [`Self::skip_gap`], if the item is a whole occurrence of `member`.
    #[cold]
    pub(super) fn skip_gap_as(&mut self, member: &Member) -> Result<bool> {
        let element = match member.term {
            Term::Group(choice) if choice.compositor == Compositor::Choice && member.max > 1 => {
                choice
                    .members
                    .iter()
                    .find(|branch| self.is_at(branch))
                    .unwrap_or(member)
            }
            _ => member,
        };
        let has_nil = self.input.tag.gap.is_some_and(|gap| gap.has_nil);
        match element.term {
            Term::Group(_) => Ok(false),
            Term::Element if has_nil && !element.nillable => {
                let repaired = self.input.repair(
                    not_nillable(),
                    Site::Open,
                    "nil",
                    "the item is taken as it was read",
                );
                repaired
                    .map_err(|error| error.at(self.input.tag.offset).within(element.tag.name))?;
                self.input.skip_gap()
            }
            _ => self.input.skip_gap(),
        }
    }
}
