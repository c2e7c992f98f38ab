//! Validates a document that comes a piece at a time, as a stream reads or writes it.

use std::io::{self, Write};

use super::references::{Judged, References};
use super::report::verdict;
use super::top::Root;
use super::validator::Validator;
use super::{Top, as_written};
use crate::error::{Position, Result};
use crate::input::{Archive, Input, Open};
use crate::{Error, ReadOptions, Violation, WriteOptions};

/// A validator, between two pieces.
pub(super) struct Pieces {
    pub(super) validator: Validator,
    archive: Archive<Judged>,
    /// The start tags of the elements that are open.
    open_tags: Vec<String>,
    /// Where the next piece starts in the document.
    pub(super) offset: usize,
    pub(super) position: Position,
    has_ended: bool,
}

impl Pieces {
    /// Judges the root by `root`, if that is given.
    pub(super) fn for_reading(top: Top, root: Option<Root>) -> Result<Self> {
        let mut pieces = Self::new(top, false)?;
        pieces.validator.root = root;
        Ok(pieces)
    }

    fn new(top: Top, is_written: bool) -> Result<Self> {
        Validator::new(top, is_written).map(Self::of)
    }

    pub(super) fn of(validator: Validator) -> Self {
        Self {
            validator,
            archive: Archive::default(),
            open_tags: Vec::new(),
            offset: 0,
            position: Position::START,
            has_ended: false,
        }
    }

    /// `piece` is well-formed so far, and ends between two nodes inside the root, or after the root.
    pub(super) fn take(&mut self, piece: &str, options: &ReadOptions) -> Result {
        if self.has_ended || piece.is_empty() {
            return Ok(());
        }
        let piece = piece
            .strip_prefix('\u{FEFF}')
            .filter(|_| self.offset == 0)
            .unwrap_or(piece);
        let (violations, outcome) = self.examine(piece, false, options);
        verdict(violations).and(outcome)
    }

    /// The violations that a piece shows, and the error that has ended the search in it, if any.
    /// If the piece `is_last`, the document must end with it.
    pub(super) fn examine(
        &mut self,
        piece: &str,
        is_last: bool,
        options: &ReadOptions,
    ) -> (Vec<Violation>, Result) {
        let mut text = self.open_tags.concat();
        let start = text.len();
        text.push_str(piece);
        let mut input = Input::text(&text, options);
        self.validator.shift = self.offset.wrapping_sub(start);
        let mut references = References::of_piece(&self.archive, &text);
        let open: Result<Vec<Open>> =
            reopen(&mut input, self.open_tags.len()).and_then(|mut open| {
                let end: Option<usize> = (!is_last).then_some(text.len());
                self.validator
                    .run(&mut input, &mut references, &mut open, end)?;
                if open.is_empty() {
                    self.validator.finish();
                }
                // Otherwise, the reader sees to what follows the root.
                if open.is_empty() && self.validator.alone.is_some() {
                    input.epilog()?;
                }
                Ok(open)
            });
        let report = &mut self.validator.report;
        let violations: Vec<Violation> = report.take(piece, self.offset, self.position);
        let open: Vec<Open> = match open {
            Ok(open) => open,
            Err(error) => {
                return (
                    violations,
                    Err(error.relocate(&text, &[(start, self.position)])),
                );
            }
        };
        let definitions = references.into_definitions();
        self.open_tags = open
            .iter()
            .map(|open| start_tag(&text[open.offset()..]).to_owned())
            .collect();
        self.has_ended = open.is_empty();
        self.archive.add(text, definitions, 0, options);
        self.position = report.leave_piece(piece, self.offset, self.position);
        self.offset += piece.len();
        (violations, Ok(()))
    }
}

/// Opens the first `count` elements, whose start tags stand before a piece.
fn reopen(input: &mut Input<'_>, count: usize) -> Result<Vec<Open>> {
    input.prolog()?;
    (0..count)
        .map(|_| input.next_tag().and_then(|_| input.open()))
        .collect()
}

/// The start tag that `text` starts with.
fn start_tag(text: &str) -> &str {
    use quick_xml::parser::{ElementParser, Parser};
    ElementParser::default()
        .feed(text.as_bytes())
        .map_or(text, |end| &text[..=end])
}

/// Hands on each piece that a writer flushes, unless the document is invalid by then.
pub(crate) struct ValidatingSink<'s> {
    pieces: Pieces,
    output: &'s mut dyn Write,
    options: &'s WriteOptions,
    /// Why writing was stopped.
    pub(crate) error: Option<Error>,
}

impl<'s> ValidatingSink<'s> {
    pub(crate) fn new(
        output: &'s mut dyn Write,
        top: Top,
        options: &'s WriteOptions,
    ) -> Result<Self> {
        Ok(Self {
            pieces: Pieces::new(top, true)?,
            output,
            options,
            error: None,
        })
    }

    fn check(&mut self, bytes: &[u8]) -> Result {
        match &self.options.transcoder {
            Some(transcoder) => self.pieces.take(&transcoder.decode(bytes)?, &as_written()),
            None => self
                .pieces
                .take(&String::from_utf8_lossy(bytes), &as_written()),
        }
    }
}

impl Write for ValidatingSink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Err(error) = self.check(bytes) {
            self.error = Some(error.without_position());
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.output.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
