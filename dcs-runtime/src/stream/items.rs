//! Splits a document into its items, which are read in batches, and the rest, which is kept.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::ops::Range;

use super::decoder::Decoder;
use super::splitter::{Piece, local_name, next_piece};
use crate::error::{Position, Result};
use crate::read::Reader;
use crate::text::check_size;
use crate::{Contract, Error, ErrorKind, ReadOptions, XmlElement};

const PIECE: usize = 64 * 1024;

/// The items of a document, from [`read_items`](super::read_items). It ends after an error.
pub struct Items<T, R> {
    input: Decoder<R>,
    path: Vec<String>,
    options: ReadOptions,
    text: String,
    /// The stretch of `text` that is whole items and filler. What lies before it has been dealt with.
    batch: Range<usize>,
    /// Where the batch starts in the document.
    position: Position,
    /// How far `text` has been split, and how many elements of an item are open there.
    cursor: usize,
    item_depth: usize,
    rest: Rest,
    ready: VecDeque<Result<T>>,
    count: usize,
    /// `None` while there is more to read, then whether all went well.
    ending: Option<bool>,
}

/// The document without its items.
#[derive(Default)]
struct Rest {
    text: String,
    /// Where `text` goes on after each gap.
    positions: Vec<(usize, Position)>,
    /// The start tags of the open elements.
    open: Vec<Range<usize>>,
    /// How many of those follow the path.
    on_path: usize,
    has_met_holder: bool,
    /// An element that stood where an item would.
    stranger: Option<Range<usize>>,
}

impl<T: Contract, R: Read> Items<T, R> {
    pub(super) fn new(input: R, path: Vec<String>, options: ReadOptions) -> Self {
        Self {
            input: Decoder::new(input),
            path,
            options,
            text: String::new(),
            batch: 0..0,
            position: Position::START,
            cursor: 0,
            item_depth: 0,
            rest: Rest { positions: vec![(0, Position::START)], ..Rest::default() },
            ready: VecDeque::new(),
            count: 0,
            ending: None,
        }
    }

    /// Reads past the items that are left, and gives the rest of the document, with none of its items.
    pub fn finish<H: Contract>(mut self) -> Result<H> {
        self.try_for_each(|item| item.map(drop))?;
        if self.ending != Some(true) {
            return Err(Error::new(ErrorKind::Missing, "an earlier error ended the reading"));
        }
        self.read_rest()
    }

    fn read_rest<H: Contract>(&self) -> Result<H> {
        Reader::new(&self.rest.text, &self.options)
            .contract()
            .map_err(|error| error.relocate(&self.rest.text, &self.rest.positions))
    }

    fn advance(&mut self) -> Result {
        self.text.drain(..self.batch.start);
        (self.cursor, self.batch) = (self.cursor - self.batch.start, 0..0);
        check_size(self.text.len() + self.rest.text.len(), &self.options)?;
        // A piece that is cut off is split again, so growing by its size keeps that linear.
        let count = PIECE.max(self.text.len() - self.cursor);
        let has_more = self
            .input
            .read(&mut self.text, count)
            .map_err(|error| error.at_position(self.position.after(&self.text)))?;
        while let Some((piece, length)) = next_piece(&self.text[self.cursor..]) {
            self.take(piece, length)?;
        }
        self.read_batch()?;
        if has_more { Ok(()) } else { self.end() }
    }

    fn take(&mut self, piece: Piece, length: usize) -> Result {
        let (start, depth) = (self.cursor, self.rest.open.len());
        self.cursor += length;
        let is_tag = matches!(piece, Piece::Start | Piece::Empty);
        let is_step = self.item_depth == 0
            && is_tag
            && self.rest.on_path == depth
            && self.path.get(depth).is_some_and(|step| step == local_name(&self.text[start..]));
        let is_in_holder = depth > 0 && self.rest.on_path == depth && depth + 1 == self.path.len();
        if self.item_depth > 0 || is_in_holder && (is_step || piece == Piece::Filler) {
            self.item_depth = self.item_depth + usize::from(piece == Piece::Start) - usize::from(piece == Piece::End);
            if self.item_depth == 0 {
                self.batch.end = self.cursor;
            }
            return Ok(());
        }
        self.read_batch()?;
        let (kept, rest) = (self.keep(length), &mut self.rest);
        rest.has_met_holder |= is_step && depth + 2 == self.path.len();
        if is_in_holder && is_tag {
            rest.stranger.get_or_insert(kept.clone());
        }
        match piece {
            Piece::Start => {
                rest.open.push(kept);
                rest.on_path += usize::from(is_step);
            }
            Piece::End => {
                rest.open.pop();
                rest.on_path = rest.on_path.min(rest.open.len());
            }
            _ => {}
        }
        if rest.open.len() > self.options.max_depth {
            return self.read_rest::<XmlElement>().map(drop);
        }
        Ok(())
    }

    /// Moves the `length` bytes after the batch into the rest, and says where they are there.
    fn keep(&mut self, length: usize) -> Range<usize> {
        let (start, piece) = (self.rest.text.len(), &self.text[self.batch.end..self.batch.end + length]);
        self.rest.text.push_str(piece);
        self.position = self.position.after(piece);
        self.batch = self.batch.end + length..self.batch.end + length;
        start..start + length
    }

    /// Reads the batch behind the start tags of its holders, which declare its prefixes.
    fn read_batch(&mut self) -> Result {
        if self.batch.is_empty() {
            return Ok(());
        }
        let (batch, rest) = (&self.text[self.batch.clone()], &mut self.rest);
        let mut text: String = rest.open.iter().map(|tag| &rest.text[tag.clone()]).collect();
        let positions = [(text.len(), self.position)];
        text.extend([batch, "</"]);
        let mut reader = Reader::new(&text, &self.options);
        let outcome = reader.loose_items(rest.open.len(), &mut |reader| {
            let item = reader
                .peeked_as()
                .map_err(|error| error.item(self.path.last().map_or("", String::as_str), self.count))?;
            self.count += 1;
            self.ready.push_back(Ok(item));
            Ok(())
        });
        let holders = self.path.iter().take(rest.open.len()).rev();
        outcome.map_err(|error| holders.fold(error.relocate(&text, &positions), Error::within))?;
        (self.position, self.batch.start) = (self.position.after(batch), self.batch.end);
        rest.positions.pop_if(|(at, _)| *at == rest.text.len());
        rest.positions.push((rest.text.len(), self.position));
        Ok(())
    }

    fn end(&mut self) -> Result {
        self.keep(self.text.len() - self.batch.end);
        self.read_rest::<XmlElement>()?;
        let stranger = self.rest.stranger.clone().filter(|_| self.count == 0 && !self.options.lenient);
        if !self.rest.has_met_holder || stranger.is_some() {
            let error = Error::new(
                ErrorKind::Missing,
                format!("the document has nothing at the path `{}`", self.path.join("/")),
            );
            return Err(match stranger {
                Some(tag) => error
                    .with_found(format!("`{}`", local_name(&self.rest.text[tag])))
                    .with_hint("`ReadOptions::lenient` takes that as no items"),
                None => error.with_hint("a path names each element from the root to an item"),
            });
        }
        self.ending = Some(true);
        Ok(())
    }
}

impl<T: Contract, R: Read> Iterator for Items<T, R> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        while self.ready.is_empty() && self.ending.is_none() {
            if let Err(error) = self.advance() {
                self.ending = Some(false);
                self.ready.push_back(Err(error));
            }
        }
        self.ready.pop_front()
    }
}

impl<T, R> fmt::Debug for Items<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Items").field("path", &self.path).finish_non_exhaustive()
    }
}
