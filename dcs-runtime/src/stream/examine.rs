//! Validates a document of any size with no Rust type for it, as `dcs validate` does.

use std::io::Read;

use super::decoder::Decoder;
use super::splitter::Splitter;
use crate::Violation;
use crate::error::Result;
use crate::validation::{Examiner, SimpleTypes};

/// How many bytes are read at once. A piece of this size stays in the processor's cache.
const PIECE: usize = 128 << 10;

/// Is shown a violation, and the text before and after its place if that is still at hand.
pub type SeeViolation<'f> = &'f mut dyn FnMut(&Violation, Option<(&str, &str)>);

/// Shows each violation of the document in `input`. Gives the local names of the elements whose content the
/// schemas say nothing about, or the error that has ended the search.
pub fn examine(
    schema: &SimpleTypes,
    input: &mut dyn Read,
    see: SeeViolation<'_>,
) -> Result<Vec<String>> {
    let mut examiner = Examiner::new(schema);
    let mut decoder = Decoder::new(input);
    let mut splitter = Splitter::anywhere();
    let mut text = String::new();
    loop {
        // A node that is longer than a piece is searched for its end each time, so the steps grow with it.
        let count: usize = PIECE.max(text.len());
        let has_more: Result<bool> = decoder.read(&mut text, count);
        let is_last: bool = matches!(has_more, Ok(false));
        splitter.advance(&text, &[]);
        let cut: usize = if is_last { text.len() } else { splitter.cut };
        if cut > 0 || is_last {
            let mut see_in_text = |violation: &Violation, offset: Option<usize>| {
                see(
                    violation,
                    offset.and_then(|offset| text.split_at_checked(offset)),
                )
            };
            examiner.take(&text[..cut], is_last, &mut see_in_text)?;
            text.drain(..cut);
            splitter.forget(cut);
        }
        if !has_more.map_err(|error| error.at_position(examiner.position().after(&text)))? {
            return Ok(examiner.into_unchecked());
        }
    }
}
