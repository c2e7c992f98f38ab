//! Finds all the violations of a document that comes in pieces, for `dcs validate`.

use super::alone::Alone;
use super::pieces::Pieces;
use super::validator::Validator;
use super::{SimpleTypes, Top, as_written};
use crate::error::{Position, Result};
use crate::xml::namespace::NONE;
use crate::{ReadOptions, Violation};

/// The state of validating one document.
pub(crate) struct Examiner {
    pieces: Pieces,
    options: ReadOptions,
}

impl Examiner {
    pub(crate) fn new(types: &SimpleTypes) -> Self {
        let top = Top {
            namespace: NONE,
            element: None,
            ty: None,
            is_renamed: false,
            are_parts: false,
        };
        let mut validator = Validator::of(types.0, top, usize::MAX);
        validator.alone = Some(Alone::default());
        Self {
            pieces: Pieces::of(validator),
            options: as_written().max_input_size(usize::MAX),
        }
    }

    /// Shows each violation that `piece` reveals, with its offset in that if it lies there.
    pub(crate) fn take(
        &mut self,
        piece: &str,
        is_last: bool,
        see: &mut dyn FnMut(&Violation, Option<usize>),
    ) -> Result {
        let start: usize = self.pieces.offset;
        let (violations, outcome) = self.pieces.examine(piece, is_last, &self.options);
        for violation in &violations {
            see(violation, violation.offset.checked_sub(start));
        }
        outcome
    }

    /// Where the next piece starts.
    pub(crate) fn position(&self) -> Position {
        self.pieces.position
    }

    /// The local names of the elements whose content nothing could be said about.
    pub(crate) fn into_unchecked(self) -> Vec<String> {
        self.pieces
            .validator
            .alone
            .into_iter()
            .flat_map(|alone| alone.unchecked)
            .collect()
    }
}
