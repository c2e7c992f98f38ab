//! Reads a document a piece at a time, and hands out the items of each.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;

use super::decoder::Decoder;
use super::piece::{Piece, namespace_of_items};
use super::rest::Remainder;
use super::splitter::Splitter;
use super::strays::Strays;
use super::walk::Walk;
use crate::error::{Position, Result};
use crate::input::{Archive, Budget, Definitions};
use crate::read::{Object, Reader, StreamState};
use crate::text::check_size;
#[cfg(feature = "validate")]
use crate::validation::{StreamValidator, Top};
use crate::{Contract, Error, ErrorKind, ReadOptions};

const PIECE: usize = 64 * 1024;

/// The items of a document, from [`read_items`](super::read_items). It ends after an error.
///
/// ```
/// let xml = dcs_runtime::to_vec(&vec![1, 2, 3])?;
/// let mut items = dcs_runtime::stream::read_items::<i32, _>(&xml[..], "ArrayOfint/int");
/// assert_eq!(items.next().unwrap()?, 1);
/// assert!(items.finish::<Vec<i32>>()?.is_empty());
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
pub struct Items<T, R> {
    input: Decoder<R>,
    has_more_input: bool,
    bytes_read: usize,
    /// The local names from the root to an item's parent.
    holders: Vec<String>,
    options: ReadOptions,
    /// What has been decoded and not yet read, and where that starts in the document.
    text: String,
    position: Position,
    splitter: Splitter,
    /// The start tags of the holders that are open there.
    open_tags: Vec<String>,
    rest: Remainder,
    strays: Strays,
    archive: Archive<Object>,
    budget: Budget,
    ready: VecDeque<Result<T>>,
    stage: Stage,
    /// The validator sees each piece before that piece's items are handed out.
    #[cfg(feature = "validate")]
    validation: Option<Box<StreamValidator>>,
}

/// How far a stream has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Stage {
    Reading,
    /// The whole document has been read.
    Done,
    Failed,
}

/// What reading a piece came to.
struct Progress {
    is_complete: bool,
    definitions: Definitions<Object>,
    budget: Budget,
}

impl<T: Contract, R: Read> Items<T, R> {
    pub(super) fn new(input: R, mut path: Vec<String>, options: ReadOptions) -> Self {
        #[cfg(feature = "validate")]
        let validation = options.validate.then(|| {
            let below_root: Vec<String> = path.iter().skip(1).cloned().collect();
            Box::new(StreamValidator::new(Top::of::<T>(false), below_root))
        });
        let item_name = path.pop().unwrap_or_default();
        Self {
            input: Decoder::new(input),
            has_more_input: true,
            bytes_read: 0,
            holders: path,
            options,
            text: String::new(),
            position: Position::START,
            splitter: Splitter::default(),
            open_tags: Vec::new(),
            rest: Remainder::new(item_name),
            strays: Strays::default(),
            archive: Archive::default(),
            budget: Budget::new(0),
            ready: VecDeque::new(),
            stage: Stage::Reading,
            #[cfg(feature = "validate")]
            validation,
        }
    }

    /// Reads past the items that are left, and gives the rest of the document, with none of its items.
    ///
    /// Only now is the holder's type known. So this is where what stood among the items is judged,
    /// and their namespace and number, as [`from_str`](crate::from_str) would judge them.
    pub fn finish<H: Contract>(mut self) -> Result<H> {
        while let Some(item) = self.next_item() {
            item?;
        }
        if self.stage == Stage::Failed {
            return Err(Error::new(
                ErrorKind::Missing,
                "an earlier error ended the reading",
            ));
        }
        let Remainder {
            text,
            positions,
            gaps,
            ..
        } = &self.rest;
        let budget = self
            .budget
            .for_piece(text.len(), self.bytes_read, &self.options);
        let state = StreamState {
            archive: &self.archive,
            budget,
            bytes_read: self.bytes_read,
        };
        let holder = Reader::of_rest(text, &self.options, state, gaps)
            .contract()
            .map_err(|error| error.relocate(text, positions))?;
        #[cfg(feature = "validate")]
        if let Some(validation) = self.validation {
            validation.finish(Top::of::<H>(self.options.root.is_some()))?;
        }
        Ok(holder)
    }

    fn next_item(&mut self) -> Option<Result<T>> {
        while self.ready.is_empty() && self.stage == Stage::Reading {
            if let Err(error) = self.advance() {
                self.stage = Stage::Failed;
                self.ready.push_back(Err(error));
            }
        }
        self.ready.pop_front()
    }

    fn advance(&mut self) -> Result {
        if self.splitter.cut == 0 && self.has_more_input {
            return self.decode_more();
        }
        let is_last = !self.has_more_input;
        let length = if is_last {
            self.text.len()
        } else {
            self.splitter.cut
        };
        let mut piece = self.open_tags.concat();
        let start = piece.len();
        piece.push_str(&self.text[..length]);

        let mut sorted: usize = start;
        let progress = self.read_piece(&piece, &mut sorted, is_last);
        #[cfg(feature = "validate")]
        self.validate(
            &piece[start..sorted],
            progress.is_err().then(|| &piece[sorted..]),
        )?;
        let progress: Progress = progress?;
        self.text.drain(..sorted - start);
        self.splitter.forget(sorted - start);
        piece.truncate(sorted);
        let holds_values = progress.definitions.objects().any(Object::holds_values);
        let held = if holds_values {
            progress.budget.built_since(&self.budget)
        } else {
            0
        };
        self.archive
            .add(piece, progress.definitions, held, &self.options);
        self.budget = progress.budget;
        if is_last && progress.is_complete {
            self.check_path()?;
            self.stage = Stage::Done;
        }
        Ok(())
    }

    /// Validates the text that has been `read`, and withdraws its items if that fails. If the text after it is
    /// `unreadable`, a violation there is the error, as it is when a whole document is read.
    #[cfg(feature = "validate")]
    fn validate(&mut self, read: &str, unreadable: Option<&str>) -> Result {
        let Some(validation) = &mut self.validation else {
            return Ok(());
        };
        validation
            .take(read, &self.options)
            .inspect_err(|_| self.ready.clear())?;
        match unreadable.map(|text| validation.take(text, &self.options)) {
            Some(Err(error)) if error.kind() == ErrorKind::Invalid => Err(error),
            _ => Ok(()),
        }
    }

    fn decode_more(&mut self) -> Result {
        check_size(self.text.len() + self.rest.size(), &self.options)?;
        // Unfinished markup is split again, and the open tags are read again. Taking as much keeps both linear.
        let count = PIECE
            .max(self.text.len())
            .max(self.open_tags.iter().map(String::len).sum());
        let held = self.text.len();
        let outcome = self.input.read(&mut self.text, count);
        self.has_more_input =
            outcome.map_err(|error| error.at_position(self.position.after(&self.text)))?;
        if self.bytes_read == 0 && self.text.starts_with('\u{FEFF}') {
            self.text.remove(0);
        }
        self.bytes_read = self.bytes_read.saturating_add(self.text.len() - held);
        self.splitter.advance(&self.text, &self.holders);
        // The reader will find the element that is too deep in what is here.
        self.has_more_input &= self.splitter.depth <= self.options.max_depth;
        if self.splitter.has_other_root || self.holders.is_empty() {
            self.check_path()
        } else {
            Ok(())
        }
    }

    /// Reads `text`, in which the document goes on at `sorted`, and moves that offset past what has been dealt with.
    fn read_piece(&mut self, text: &str, sorted: &mut usize, is_last: bool) -> Result<Progress> {
        let start: usize = *sorted;
        let budget = self
            .budget
            .for_piece(text.len(), self.bytes_read, &self.options);
        let state = StreamState {
            archive: &self.archive,
            budget,
            bytes_read: self.bytes_read,
        };
        let open = self.open_tags.len();
        let end = (!is_last).then_some(text.len());
        let origin = [(start, self.position)];

        if self.rest.gaps.namespace.is_none() {
            let mut scout = Reader::of_piece(text, &self.options, state, 0);
            if let Ok(mut walk) = Walk::begin(&mut scout, &self.holders, open, end) {
                self.rest.gaps.namespace =
                    namespace_of_items(&mut walk, &self.rest.gaps.name, T::TYPE.namespace.uri);
            }
        }
        let mut reader = Reader::of_piece(text, &self.options, state, self.rest.item_count());
        let mut walk = Walk::begin(&mut reader, &self.holders, open, end)
            .map_err(|error| error.relocate(text, &origin))?;
        let mut piece = Piece::new(text, start, self.position, &mut self.rest, &mut self.strays);
        let outcome = piece.sort(&mut walk, &mut self.ready);
        *sorted = piece.sorted;
        let is_complete = outcome.map_err(|error| {
            walk.within_holders(
                error
                    .at(walk.reader.input.position())
                    .relocate(text, &origin),
            )
        })?;

        self.position = piece.position_of(*sorted);
        self.open_tags = walk.open_tags().map(|tag| text[tag].to_owned()).collect();
        Ok(Progress {
            is_complete,
            budget: reader.input.budget,
            definitions: reader.into_definitions(),
        })
    }

    fn check_path(&self) -> Result {
        if self.rest.item_count() > 0 {
            return Ok(());
        }
        let steps: Vec<&str> = self
            .holders
            .iter()
            .chain([&self.rest.gaps.name])
            .map(String::as_str)
            .collect();
        self.strays
            .wrong_path(&steps.join("/"), self.options.lenient)
            .map_or(Ok(()), Err)
    }
}

impl<T: Contract, R: Read> Iterator for Items<T, R> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        self.next_item().or_else(|| {
            self.strays
                .mistake
                .take()
                .filter(|_| self.stage == Stage::Done)
                .map(Err)
        })
    }
}

impl<T, R> fmt::Debug for Items<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path: Vec<&String> = self.holders.iter().chain([&self.rest.gaps.name]).collect();
        f.debug_struct("Items")
            .field("path", &path)
            .finish_non_exhaustive()
    }
}
