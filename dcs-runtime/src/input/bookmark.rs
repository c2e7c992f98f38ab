//! Going back to read an element again.

use super::{Input, Source, StartTag, State};
use crate::xml::scope::Scope;

/// A place between two nodes, with the declarations that are in force there.
pub(super) struct Bookmark<'a> {
    source: Source<'a>,
    position: usize,
    scope: Scope<'a>,
}

/// What the cursor was at before it entered nothing.
pub(crate) struct Aside<'a>(StartTag<'a>, State);

impl<'a> Input<'a> {
    /// The place at `position` in `text`, or in the bytes that are being read.
    pub(super) fn bookmark(
        &self,
        text: Option<&'a str>,
        position: usize,
        scope: Scope<'a>,
    ) -> Bookmark<'a> {
        let source = match text {
            Some(text) => Source::of_text(text, !self.source.fast.is_empty()),
            None => Source {
                array: None,
                gaps: None,
                ..self.source
            },
        };
        Bookmark {
            source,
            position,
            scope,
        }
    }

    /// Goes to `place`, which becomes the way back.
    pub(super) fn swap_place(&mut self, place: &mut Bookmark<'a>) {
        std::mem::swap(&mut self.source, &mut place.source);
        std::mem::swap(&mut self.position, &mut place.position);
        std::mem::swap(&mut self.scope, &mut place.scope);
    }

    /// Whether the cursor is in an array record, whose one start tag stands for many elements.
    pub(crate) fn is_in_array(&self) -> bool {
        self.source.array.is_some()
    }

    /// Leaves out the rest of the open element, which is known to end at `end`.
    pub(crate) fn jump_to_end(&mut self, end: usize) {
        self.position = end;
        self.state = State::Ended;
    }

    /// Acts as if an element with no attributes and no content were open, until [`Self::leave_nothing`].
    pub(crate) fn enter_nothing(&mut self) {
        self.tag.attributes.clear();
        self.state = State::Ended;
    }

    /// As [`Self::enter_nothing`] at any place, until [`Self::come_back`].
    pub(crate) fn step_aside(&mut self) -> Aside<'a> {
        let aside = Aside(self.tag.clone(), self.state);
        self.enter_nothing();
        aside
    }

    pub(crate) fn come_back(&mut self, Aside(tag, state): Aside<'a>) {
        self.tag = tag;
        self.state = state;
    }

    pub(crate) fn leave_nothing(&mut self) {
        self.state = State::Content;
    }
}
