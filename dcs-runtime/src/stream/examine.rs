//! Validates a document of any size with no Rust type for it, as `dcs validate` does.

use std::io::Read;

use super::decoder::Decoder;
use super::prolog;
use super::splitter::Splitter;
use crate::Violation;
use crate::error::Result;
use crate::validation::{Examiner, SimpleTypes};

/// How many bytes are read at once. A piece of this size stays in the processor's cache.
const PIECE: usize = 128 << 10;

/// Is shown a violation, and the text before and after its place if that is still at hand.
pub type SeeViolation<'f> = &'f mut dyn FnMut(&Violation, Option<(&str, &str)>);

/// What the verdict on a document doesn't speak for.
pub struct Unexamined {
    /// The local names of the elements whose content the schemas say nothing about.
    pub elements: Vec<String>,
    /// The document has a DOCTYPE, which is never read.
    pub has_doctype: bool,
}

/// Shows each violation of the document in `input`. An error ends the search.
pub fn examine(
    schema: &SimpleTypes,
    input: &mut dyn Read,
    see: SeeViolation<'_>,
) -> Result<Unexamined> {
    let mut examiner = Examiner::new(schema);
    let mut decoder = Decoder::new(input);
    let mut splitter = Splitter::anywhere();
    let mut text = String::new();
    let mut has_doctype: Option<bool> = None;
    let mut is_first: bool = true;
    loop {
        // A node that is longer than a piece is searched for its end each time, so the steps grow with it.
        let count: usize = PIECE.max(text.len());
        let has_more: Result<bool> = decoder.read(&mut text, count);
        if std::mem::take(&mut is_first) {
            prolog::check_start(decoder.bytes(), &text)?;
        }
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
            has_doctype = has_doctype.or_else(|| prolog::has_doctype(&text[..cut]));
            match examiner.take(&text[..cut], is_last, &mut see_in_text) {
                Err(error) if has_doctype == Some(true) => {
                    return Err(prolog::under_doctype(error));
                }
                outcome => outcome?,
            }
            text.drain(..cut);
            splitter.forget(cut);
        }
        if !has_more.map_err(|error| error.at_position(examiner.position().after(&text)))? {
            return Ok(Unexamined {
                elements: examiner.into_unchecked(),
                has_doctype: has_doctype == Some(true),
            });
        }
    }
}
