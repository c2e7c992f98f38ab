//! What the reader needs to read a stream: its pieces, and then the rest with gaps where the items were.

use std::ops::Range;
use std::sync::Arc;

use super::archive::Archive;
use super::tokens::Token;
use super::{Budget, Reader, State};
use crate::contract::shape::Compositor;
use crate::contract::{Member, Term};
use crate::error::Result;
use crate::xml::chars::is_blank;
use crate::{Contract, ReadOptions};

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

/// What a reader knows about the stream that its text is part of.
pub(super) struct Streamed<'a> {
    pub(super) archive: &'a Archive,
    /// The reader's own text, as opposed to that of an earlier piece.
    pub(super) text: &'a str,
    /// In the rest of the document: all gaps, and those still to come.
    gaps: Option<(&'a Gaps, &'a [Gap])>,
    /// How many items lie before the reader.
    pub(super) items_before: usize,
    /// Whether it is in an item, whose type is known, or in the rest, whose type is not.
    pub(super) is_in_item: bool,
}

impl Streamed<'_> {
    pub(super) fn is_rest(&self) -> bool {
        self.gaps.is_some()
    }

    pub(super) fn has_gap_in(&self, range: Range<usize>) -> bool {
        let runs = self.gaps.map_or(&[][..], |(gaps, _)| &gaps.runs);
        runs.get(runs.partition_point(|gap| gap.offset <= range.start))
            .is_some_and(|gap| gap.offset < range.end)
    }
}

/// What comes next in an open element.
pub(crate) struct NextTag {
    /// It is a start tag, which is now peeked; or else an end tag or the end of the text.
    pub(crate) is_start: bool,
    pub(crate) is_after_text: bool,
}

/// How far a stream has come.
#[derive(Clone, Copy)]
pub(crate) struct StreamState<'a> {
    pub(crate) archive: &'a Archive,
    pub(crate) budget: Budget,
    pub(crate) bytes_read: usize,
}

impl<'a> Reader<'a> {
    /// A reader for a piece of a stream, which `items_before` items precede.
    pub(crate) fn of_piece(
        text: &'a str,
        options: &'a ReadOptions,
        state: StreamState<'a>,
        items_before: usize,
    ) -> Self {
        let streamed = Streamed {
            archive: state.archive,
            text,
            gaps: None,
            items_before,
            is_in_item: false,
        };
        let stream = Some(Box::new(streamed));
        Self {
            stream,
            budget: state.budget,
            input_size: state.bytes_read,
            ..Self::new(text, options)
        }
    }

    /// A reader for all of a stream but its items.
    pub(crate) fn of_rest(
        text: &'a str,
        options: &'a ReadOptions,
        state: StreamState<'a>,
        gaps: &'a Gaps,
    ) -> Self {
        // The fast path would run past a gap.
        let mut reader = Self {
            fast: &[],
            ..Self::of_piece(text, options, state, 0)
        };
        if let Some(stream) = &mut reader.stream {
            stream.gaps = Some((gaps, &gaps.runs));
        }
        reader
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// Whether the open element has no end tag to come.
    pub(crate) fn is_in_empty_element(&self) -> bool {
        self.state == State::Ended
    }

    pub(crate) fn shared_namespace(&self) -> Arc<str> {
        self.scope.shared_uri(self.head.binding)
    }

    pub(crate) fn next_tag(&mut self) -> Result<NextTag> {
        let mut is_after_text = false;
        loop {
            match self.token()? {
                Token::Start => {
                    return Ok(NextTag {
                        is_start: true,
                        is_after_text,
                    });
                }
                Token::End => {
                    return Ok(NextTag {
                        is_start: false,
                        is_after_text,
                    });
                }
                Token::Text(text) | Token::CData(text) => is_after_text |= !is_blank(&text),
                Token::Comment(_) | Token::Instruction(..) => {}
            }
        }
    }

    /// Reads the peeked element as the next item.
    pub(crate) fn item<T: Contract>(&mut self) -> Result<T> {
        self.simple_types = T::TYPE.namespace.simple_types;
        if let Some(stream) = &mut self.stream {
            stream.is_in_item = true;
        }
        let item = self.peeked_as();
        if let Some(stream) = &mut self.stream {
            stream.is_in_item = false;
            stream.items_before += 1;
        }
        self.budget.count(size_of::<T>());
        item
    }

    /// Passes over the peeked element. It must be well-formed, and its ids can be referred to.
    pub(crate) fn skip_element(&mut self) -> Result {
        let (offset, name) = (self.head.offset, self.head.local);
        let entry = self.define_if_new();
        let outcome = self
            .open()
            .and_then(|open| self.skip_content().and_then(|()| self.close(open)));
        if let Some(entry) = entry {
            self.defined(entry);
        }
        outcome.map_err(|error| error.at(offset).within(name))
    }

    pub(super) fn skip_content(&mut self) -> Result {
        while self.next_tag()?.is_start {
            self.skip_element()?;
        }
        Ok(())
    }

    /// Peeks an empty element in place of the next item, if one was here.
    #[inline(never)]
    pub(super) fn peek_gap(&mut self) -> bool {
        let Some(stream) = self.stream.as_mut().filter(|_| self.replays == 0) else {
            return false;
        };
        let Some((gaps, coming @ [gap, later @ ..])) = stream.gaps else {
            return false;
        };
        if self.position < gap.offset {
            return false;
        }
        stream.items_before += 1;
        stream.gaps = Some((
            gaps,
            if stream.items_before < gap.items.end {
                coming
            } else {
                later
            },
        ));
        self.begin_head("", &gaps.name);
        self.head.binding = self.scope.push(
            "".into(),
            gaps.namespace.as_deref().unwrap_or_default().into(),
        );
        self.head.is_empty = true;
        self.head.gap = Some(gap);
        self.state = State::Peeked;
        true
    }

    /// Passes over the peeked element if it stands for an item that a stream has taken.
    #[inline]
    pub(crate) fn skip_gap(&mut self) -> Result<bool> {
        if self.head.gap.take().is_none() {
            return Ok(false);
        }
        let open = self.open()?;
        self.close(open).map(|()| true)
    }

    /// As [`Self::skip_gap`], if the item is a whole occurrence of `member`.
    #[cold]
    pub(super) fn skip_gap_as(&mut self, member: &Member) -> Result<bool> {
        let element = match member.term {
            Term::Group(choice) if choice.compositor == Compositor::Choice && member.max > 1 => {
                choice
                    .members
                    .iter()
                    .find(|branch| self.is_at(branch))
                    .unwrap_or(member)
            }
            _ => member,
        };
        let has_nil = self.head.gap.is_some_and(|gap| gap.has_nil);
        match element.term {
            Term::Group(_) => Ok(false),
            Term::Element if has_nil && !element.nillable => Err(super::element::not_nillable()
                .at(self.head.offset)
                .within(element.tag.name)),
            _ => self.skip_gap(),
        }
    }
}
