//! The document without its items.

use crate::error::Position;
use crate::input::{Gap, Gaps};

/// All that a stream has passed but its items, which is kept for the holder's type to judge.
pub(super) struct Remainder {
    pub(super) text: String,
    /// Where in the document `text` goes on at each of these offsets.
    pub(super) positions: Vec<(usize, Position)>,
    pub(super) gaps: Gaps,
    /// Nothing but white space and comments has come since the last item.
    pub(super) is_after_item: bool,
}

impl Remainder {
    pub(super) fn new(item_name: String) -> Self {
        let gaps = Gaps {
            name: item_name,
            ..Gaps::default()
        };
        Self {
            text: String::new(),
            positions: Vec::new(),
            gaps,
            is_after_item: false,
        }
    }

    pub(super) fn item_count(&self) -> usize {
        self.gaps.runs.last().map_or(0, |gap| gap.items.end)
    }

    pub(super) fn size(&self) -> usize {
        self.text.len()
            + size_of_val(self.positions.as_slice())
            + size_of_val(self.gaps.runs.as_slice())
    }

    /// Keeps `text`, which starts at `position`.
    pub(super) fn keep(&mut self, text: &str, position: Position) {
        self.positions.push((self.text.len(), position));
        self.text.push_str(text);
    }

    /// Notes that an item has been taken out here.
    pub(super) fn add_item(&mut self, is_nil: bool) {
        let number = self.item_count();
        match self.gaps.runs.last_mut().filter(|_| self.is_after_item) {
            Some(gap) => {
                gap.items.end += 1;
                gap.has_nil |= is_nil;
            }
            None => self.gaps.runs.push(Gap {
                offset: self.text.len(),
                items: number..number + 1,
                has_nil: is_nil,
            }),
        }
        self.is_after_item = true;
    }
}
