//! The rest of a stream: its text without the items, in which an empty element stands for each.

use std::ops::Range;
use std::sync::Arc;

use super::{Input, State};
use crate::error::Result;

/// A run of items that a stream has taken out of the document.
#[derive(Debug)]
pub(crate) struct Gap {
    /// Where they were in the rest of the document.
    pub(crate) offset: usize,
    /// Their numbers among all items.
    pub(crate) items: Range<usize>,
    pub(crate) has_nil: bool,
}

/// The items that are missing from the rest of a document, so that its type can still judge them.
#[derive(Debug, Default)]
pub(crate) struct Gaps {
    pub(crate) runs: Vec<Gap>,
    /// `None` until the first item has told.
    pub(crate) namespace: Option<Arc<str>>,
    pub(crate) name: String,
}

impl Gaps {
    pub(crate) fn lie_in(&self, range: Range<usize>) -> bool {
        let next = self.runs.partition_point(|gap| gap.offset <= range.start);
        self.runs
            .get(next)
            .is_some_and(|gap| gap.offset < range.end)
    }
}

/// How far the input has come among the gaps.
#[derive(Clone, Copy)]
pub(super) struct GapCursor<'a> {
    gaps: &'a Gaps,
    coming: &'a [Gap],
    items_passed: usize,
}

impl<'a> Input<'a> {
    pub(crate) fn set_gaps(&mut self, gaps: &'a Gaps) {
        self.source.gaps = Some(GapCursor {
            gaps,
            coming: &gaps.runs,
            items_passed: 0,
        });
        // The fast path would run past a gap.
        self.source.fast = &[];
    }

    /// How many items lie before the cursor, if it is in a text that has gaps.
    pub(crate) fn items_passed(&self) -> Option<usize> {
        self.source.gaps.map(|cursor| cursor.items_passed)
    }

    /// Peeks an empty element in place of the next item, if one was here.
    #[inline(never)]
    pub(super) fn peek_gap(&mut self) -> bool {
        let Some(cursor) = &mut self.source.gaps else {
            return false;
        };
        let [gap, later @ ..] = cursor.coming else {
            return false;
        };
        if self.position < gap.offset {
            return false;
        }
        cursor.items_passed += 1;
        if cursor.items_passed >= gap.items.end {
            cursor.coming = later;
        }
        let gaps = cursor.gaps;
        self.begin_tag("", &gaps.name);
        self.tag.binding = self.scope.push(
            "".into(),
            gaps.namespace.as_deref().unwrap_or_default().into(),
        );
        self.tag.is_empty = true;
        self.tag.gap = Some(gap);
        self.state = State::PeekedTag;
        true
    }

    /// Passes over the peeked element if it stands for an item that a stream has taken.
    #[inline]
    pub(crate) fn skip_gap(&mut self) -> Result<bool> {
        if self.tag.gap.take().is_none() {
            return Ok(false);
        }
        let open = self.open()?;
        self.close(open).map(|()| true)
    }
}
