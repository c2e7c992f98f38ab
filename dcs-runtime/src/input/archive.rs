//! What earlier pieces of a stream defined with `z:Id`, so that later ones can refer to it.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::ids::{Declaration, Entry};
use crate::error::excerpt;
use crate::{Error, ErrorKind, ReadOptions};

/// The bytes that are kept for later items to refer to, unless half of `max_expansion` is more.
const ROOM: usize = 16 << 20;

/// The pieces that defined ids, as far back as there is room for.
#[derive(Default)]
pub(crate) struct Archive<T> {
    pieces: VecDeque<Piece>,
    /// How many pieces have been forgotten, which is also the number of the first that is left.
    forgotten: usize,
    /// Each definition after the number of its piece.
    by_id: HashMap<Arc<str>, (usize, Entry<'static, T>)>,
    size: usize,
}

/// A stretch of the document, behind the start tags that were open there.
pub(crate) struct Piece {
    pub(super) text: String,
    pub(super) declarations: Vec<Declaration<'static>>,
    ids: Vec<Arc<str>>,
    size: usize,
}

/// What was known about ids at the end of a piece.
pub(crate) struct Definitions<T> {
    pub(super) new: Vec<(Arc<str>, Entry<'static, T>)>,
    /// The entries that came from earlier pieces, whose objects may have changed since.
    pub(super) used: Vec<(Arc<str>, Entry<'static, T>)>,
    pub(super) declarations: Vec<Declaration<'static>>,
}

impl<T> Definitions<T> {
    /// The object of each id that the piece has defined.
    pub(crate) fn objects(&self) -> impl Iterator<Item = &T> {
        self.new.iter().map(|(_, entry)| &entry.object)
    }
}

impl<T: Clone> Archive<T> {
    pub(super) fn find(&self, id: &str) -> Option<Entry<'_, T>> {
        let (number, entry) = self.by_id.get(id)?;
        let piece = self.pieces.get(number.checked_sub(self.forgotten)?)?;
        Some(entry.moved_to(Some(piece)))
    }

    /// The error for an `id` that is not found, if the reason may be that it has been forgotten.
    pub(crate) fn blame_for(&self, id: &str) -> Option<Error> {
        (self.forgotten > 0).then(|| {
            Error::new(
                ErrorKind::Limit,
                "a reference names no object that the stream still holds",
            )
            .with_found(format!("the id {}", excerpt(id)))
            .with_hint("`ReadOptions::max_expansion` makes it hold more")
        })
    }

    /// Adds what was defined in `text`, whose objects hold `held` bytes, and forgets what there is no room for.
    pub(crate) fn add(
        &mut self,
        mut text: String,
        definitions: Definitions<T>,
        held: usize,
        options: &ReadOptions,
    ) {
        let room: usize = ROOM.max(options.max_expansion.unwrap_or_default() / 2);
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
        let entry_size = 4 * size_of::<(Arc<str>, usize, Entry<'_, T>)>();
        let size = text.len()
            + new
                .iter()
                .map(|(id, _)| entry_size + id.len())
                .sum::<usize>()
            + declarations.iter().map(Declaration::size).sum::<usize>()
            + held;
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
