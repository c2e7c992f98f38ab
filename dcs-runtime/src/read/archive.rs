//! What earlier pieces of a stream defined with `z:Id`, so that later ones can refer to it.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::ids::{Declaration, Entry};

/// The pieces that defined ids, as far back as there is room for.
#[derive(Default)]
pub(crate) struct Archive {
    pieces: VecDeque<Piece>,
    /// How many pieces have been forgotten, which is also the number of the first that is left.
    forgotten: usize,
    /// Each definition after the number of its piece.
    by_id: HashMap<Arc<str>, (usize, Entry<'static>)>,
    size: usize,
}

/// A stretch of the document, behind the start tags that were open there.
pub(super) struct Piece {
    pub(super) text: String,
    pub(super) declarations: Vec<Declaration<'static>>,
    ids: Vec<Arc<str>>,
    size: usize,
}

/// What a reader knew about ids when it stopped.
#[derive(Default)]
pub(crate) struct Definitions {
    pub(super) new: Vec<(Arc<str>, Entry<'static>)>,
    /// Those from the archive, which may have got a type or an object since.
    pub(super) used: Vec<(Arc<str>, Entry<'static>)>,
    pub(super) declarations: Vec<Declaration<'static>>,
}

impl Archive {
    pub(super) fn find(&self, id: &str) -> Option<Entry<'_>> {
        let (number, entry) = self.by_id.get(id)?;
        let piece = self.pieces.get(number.checked_sub(self.forgotten)?)?;
        let mut entry: Entry<'_> = entry.clone();
        entry.piece = Some(piece);
        Some(entry)
    }

    pub(super) fn has_forgotten(&self) -> bool {
        self.forgotten > 0
    }

    /// Adds what was defined in `text`, whose values took `built` bytes, and forgets what lies beyond `room`.
    pub(crate) fn add(
        &mut self,
        mut text: String,
        definitions: Definitions,
        built: usize,
        room: usize,
    ) {
        let Definitions {
            new,
            used,
            declarations,
        } = definitions;
        for (id, entry) in used {
            if let Some((_, known)) = self.by_id.get_mut(&id) {
                *known = entry;
            }
        }
        if new.is_empty() {
            return;
        }
        text.shrink_to_fit();
        // A table that entries come and go in is up to four times as large as they are.
        let entry_size = 4 * size_of::<(Arc<str>, usize, Entry<'_>)>();
        let holds_objects = new.iter().any(|(_, entry)| entry.anchor.is_some());
        let size = text.len()
            + new
                .iter()
                .map(|(id, _)| entry_size + id.len())
                .sum::<usize>()
            + declarations.iter().map(Declaration::size).sum::<usize>()
            + if holds_objects { built } else { 0 };
        self.size += size;
        while self.size > room && !self.pieces.is_empty() {
            self.forget_oldest();
        }
        let number = self.forgotten + self.pieces.len();
        let ids = new.iter().map(|(id, _)| id.clone()).collect();
        self.by_id
            .extend(new.into_iter().map(|(id, entry)| (id, (number, entry))));
        self.pieces.push_back(Piece {
            text,
            declarations,
            ids,
            size,
        });
    }

    fn forget_oldest(&mut self) {
        let Some(piece) = self.pieces.pop_front() else {
            return;
        };
        for id in &piece.ids {
            if self
                .by_id
                .get(id)
                .is_some_and(|(number, _)| *number == self.forgotten)
            {
                self.by_id.remove(id);
            }
        }
        self.size -= piece.size;
        self.forgotten += 1;
    }
}
