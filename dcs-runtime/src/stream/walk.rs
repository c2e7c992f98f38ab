//! Goes through one piece of a document, along the path to the items.

use std::ops::Range;

use crate::error::Result;
use crate::input::Open;
use crate::read::Reader;
use crate::{Error, ErrorKind};

/// What the walk has come to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// The peeked element is where an item may be. The caller must read it or skip it.
    Child {
        is_after_text: bool,
    },
    /// The element that holds the items has been opened, or closed.
    ParentStart,
    ParentEnd,
    /// Anything else but white space and comments has been passed.
    Passed,
    /// The piece is over.
    End,
}

/// A reader inside a piece that starts with the start tags of the holders that are open.
pub(super) struct Walk<'r, 'a> {
    pub(super) reader: &'r mut Reader<'a>,
    /// The local names from the root to an item's parent.
    pub(super) holders: &'r [String],
    /// Each holder that is open, and where its start tag is.
    open: Vec<(Open, Range<usize>)>,
    /// Where the piece ends, unless it is the last.
    end: Option<usize>,
    is_over: bool,
}

impl<'r, 'a> Walk<'r, 'a> {
    /// Moves past the prolog and the first `open` start tags.
    pub(super) fn begin(
        reader: &'r mut Reader<'a>,
        holders: &'r [String],
        open: usize,
        end: Option<usize>,
    ) -> Result<Self> {
        reader.input.prolog()?;
        let mut walk = Self {
            reader,
            holders,
            open: Vec::new(),
            end,
            is_over: false,
        };
        for _ in 0..open {
            walk.reader.input.next_tag()?;
            walk.enter()?;
        }
        Ok(walk)
    }

    pub(super) fn open_tags(&self) -> impl Iterator<Item = Range<usize>> {
        self.open.iter().map(|(_, tag)| tag.clone())
    }

    /// Adds the open holders to an error's path.
    pub(super) fn within_holders(&self, error: Error) -> Error {
        self.holders[..self.open.len()]
            .iter()
            .rev()
            .fold(error, Error::within)
    }

    pub(super) fn next(&mut self) -> Result<Step> {
        if self.is_over {
            return Ok(Step::End);
        }
        let tag = self.reader.input.next_tag()?;
        let is_in_parent = self.open.len() == self.holders.len();
        if !tag.is_start {
            return self.leave(tag.is_after_text, is_in_parent);
        }
        if is_in_parent {
            return Ok(Step::Child {
                is_after_text: tag.is_after_text,
            });
        }
        if self.holders[self.open.len()] != self.reader.input.name().1 {
            return self.reader.skip_element().map(|()| Step::Passed);
        }
        if self.reader.input.is_reference() {
            let error = Error::new(
                ErrorKind::Reference,
                "a stream can't follow a reference to its items",
            );
            return Err(error
                .at(self.reader.input.tag.offset)
                .within(self.reader.input.name().1));
        }
        self.enter()?;
        Ok(if self.open.len() == self.holders.len() {
            Step::ParentStart
        } else {
            Step::Passed
        })
    }

    fn enter(&mut self) -> Result {
        let tag = self.reader.input.tag.offset..self.reader.input.position();
        self.open.push((self.reader.input.open()?, tag));
        Ok(())
    }

    fn leave(&mut self, is_after_text: bool, is_in_parent: bool) -> Result<Step> {
        if Some(self.reader.input.position()) == self.end
            && !self.reader.input.is_in_empty_element()
        {
            self.is_over = true;
            return Ok(if is_after_text {
                Step::Passed
            } else {
                Step::End
            });
        }
        if let Some(&(open, _)) = self.open.last() {
            self.reader.input.close(open)?;
            self.open.pop();
        }
        if self.open.is_empty() {
            self.reader.input.epilog()?;
            self.is_over = true;
        }
        Ok(if is_in_parent {
            Step::ParentEnd
        } else {
            Step::Passed
        })
    }
}
