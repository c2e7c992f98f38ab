//! The one budget for all that reading builds beyond its input.
//!
//! What stands for input that is read once is only counted. When input is read again, for a `z:Ref`
//! or for the tag of an array record, all that was counted meanwhile is spent.

use crate::error::Result;
use crate::{Error, ReadOptions};

/// The default budget is this many times the input, and at least [`SMALLEST`].
const TIMES_THE_INPUT: usize = 32;
const SMALLEST: usize = 32 << 20;

/// How long a namespace or an array's tag may be, before each use of it costs its length.
pub(crate) const ORDINARY_LENGTH: usize = 256;

/// How much more reading may build.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    limit: usize,
    spent: usize,
    counted: usize,
}

/// A state of the count, from which on it may be spent.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Mark(usize);

impl Budget {
    /// The bytes that reading `input` bytes may spend.
    pub(crate) fn limit_for(input: usize, options: &ReadOptions) -> usize {
        options
            .max_expansion
            .unwrap_or(input.saturating_mul(TIMES_THE_INPUT).max(SMALLEST))
    }

    pub(crate) fn new(limit: usize) -> Self {
        Self {
            limit,
            spent: 0,
            counted: 0,
        }
    }

    /// The budget for the next `held` bytes of a stream that has read `bytes_read`. Each piece has
    /// its own limit, which bounds the memory, within that of all so far, which bounds the time.
    pub(crate) fn for_piece(self, held: usize, bytes_read: usize, options: &ReadOptions) -> Self {
        let own = self.spent.saturating_add(Self::limit_for(held, options));
        Self {
            limit: own.min(Self::limit_for(bytes_read, options)),
            ..self
        }
    }

    /// The bytes that have been counted or spent since `earlier`.
    pub(crate) fn built_since(&self, earlier: &Self) -> usize {
        self.counted
            .wrapping_sub(earlier.counted)
            .saturating_add(self.spent - earlier.spent)
    }

    pub(crate) fn spend(&mut self, bytes: usize) -> Result {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent > self.limit {
            let what = "the number of bytes that the document expands to";
            return Err(Error::limit(what, self.limit, "ReadOptions::max_expansion"));
        }
        Ok(())
    }

    /// Counts memory that a value takes.
    #[inline]
    pub(crate) fn count(&mut self, bytes: usize) {
        self.counted = self.counted.wrapping_add(bytes);
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.counted)
    }

    /// Spends what has been counted since `mark`.
    pub(crate) fn spend_since(&mut self, mark: Mark) -> Result {
        let bytes = std::mem::replace(&mut self.counted, mark.0).wrapping_sub(mark.0);
        self.spend(bytes)
    }
}
