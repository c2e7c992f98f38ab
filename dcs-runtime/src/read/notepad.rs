//! The notes that have been taken and are on their way up to the struct that will keep them.

use crate::contract::extension::notes::{Note, Notes, Place, Remark};

/// A stack of notes. A holder takes a mark before it reads a value, and so knows the notes on that value.
#[derive(Default)]
pub(super) struct Notepad {
    notes: Vec<Note>,
    /// The depth of the elements that no struct is around, so that notes on them can't be kept.
    pub(super) unkept_depth: usize,
}

impl Notepad {
    #[inline(always)]
    pub(super) fn mark(&self) -> usize {
        self.notes.len()
    }

    /// Adds a note on the value being read, whose holder will give it its place.
    pub(super) fn add(&mut self, remark: Remark) {
        self.notes.push(Note {
            place: None,
            remark,
        });
    }

    pub(super) fn since(&self, mark: usize) -> &[Note] {
        &self.notes[mark..]
    }

    pub(super) fn take_since(&mut self, mark: usize) -> Notes {
        Notes::new(self.notes.drain(mark..).collect())
    }

    /// Says that the notes taken since `mark` are about `place`, and returns the next mark.
    #[inline(always)]
    pub(super) fn place(&mut self, mark: usize, place: impl FnOnce() -> Place) -> usize {
        if self.notes.len() > mark {
            self.gather(mark, place())
        } else {
            mark
        }
    }

    #[cold]
    fn gather(&mut self, mark: usize, place: Place) -> usize {
        // Those that have a place already are about parts of the value.
        let inner: Vec<Note> = self
            .notes
            .extract_if(mark.., |note| note.place.is_some())
            .collect();
        if !inner.is_empty() {
            self.add(Remark::Inner(Notes::new(inner)));
        }
        for note in &mut self.notes[mark..] {
            note.place = Some(place);
        }
        self.notes.len()
    }
}
