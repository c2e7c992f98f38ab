//! Moving into and out of elements, and through their text.

use std::borrow::Cow;

use super::{Input, Open, State, Token};
use crate::error::{Result, excerpt};
use crate::xml::chars::{is_blank, trim};
use crate::{Error, ErrorKind};

/// What comes next in an open element.
pub(crate) struct NextTag {
    /// It is a start tag, which is now peeked; or else an end tag or the end of the text.
    pub(crate) is_start: bool,
    pub(crate) is_after_text: bool,
}

impl<'a> Input<'a> {
    /// Whether a child element comes next. If so, its start tag is peeked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn peek(&mut self) -> Result<bool> {
        match self.state {
            State::PeekedTag => Ok(true),
            State::Ended => Ok(false),
            State::Content | State::PeekedText => self.peek_further(),
        }
    }

    #[inline(never)]
    fn peek_further(&mut self) -> Result<bool> {
        match self.peek_plainly()? {
            Some(is_start) => Ok(is_start),
            None => self.peek_tokens(),
        }
    }

    #[inline(never)]
    fn peek_tokens(&mut self) -> Result<bool> {
        if self.sees_end() {
            return Ok(false);
        }
        loop {
            let start = self.position;
            match self.token()? {
                Token::Start => return Ok(true),
                Token::End if self.is_cut_short() => {
                    let error =
                        Error::new(ErrorKind::Syntax, "the document is cut short").at(start);
                    return Err(error
                        .with_expected("an end tag")
                        .with_found("the end of the document"));
                }
                Token::End => return Ok(false),
                Token::Text(text) | Token::CData(text) if !is_blank(&text) => {
                    let error = Error::new(ErrorKind::Unexpected, "unexpected text").at(start);
                    return Err(error
                        .with_expected("an element")
                        .with_found(excerpt(trim(&text))));
                }
                _ => {}
            }
        }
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

    #[inline(always)]
    pub(crate) fn is_at_depth_limit(&self) -> bool {
        self.depth >= self.options.max_depth
    }

    /// Opens the peeked element.
    #[inline(always)]
    pub(crate) fn open(&mut self) -> Result<Open> {
        if self.is_at_depth_limit() {
            return Err(Error::limit(
                "the depth of elements",
                self.options.max_depth,
                "ReadOptions::max_depth",
            ));
        }
        self.depth += 1;
        self.state = if self.tag.is_empty {
            State::Ended
        } else {
            State::Content
        };
        Ok(self.as_opened())
    }

    /// What [`Self::open`] gives for the peeked element.
    #[inline(always)]
    pub(super) fn as_opened(&self) -> Open {
        let tag = &self.tag;
        Open {
            name_start: tag.offset + 1,
            name_length: tag.prefix.len() + usize::from(!tag.prefix.is_empty()) + tag.local.len(),
            bindings: tag.bindings,
        }
    }

    #[inline(always)]
    pub(crate) fn close(&mut self, open: Open) -> Result {
        if self.state == State::Ended {
            self.state = State::Content;
        } else if self.state != State::Content || self.expect_end(open).is_none() {
            self.close_slowly(open)?;
        }
        self.depth -= 1;
        self.scope.truncate(open.bindings);
        Ok(())
    }

    #[inline(never)]
    fn close_slowly(&mut self, open: Open) -> Result {
        if !self.is_cut_short() && self.peek()? {
            return Err(self.unexpected("the end of the element".into()));
        }
        if self.state == State::Ended {
            self.state = State::Content;
            return Ok(());
        }
        self.syntax.end_tag(self, open)
    }

    /// The error for a peeked element that has no place.
    #[cold]
    pub(crate) fn unexpected(&self, expected: String) -> Error {
        Error::new(ErrorKind::Unexpected, "unexpected element")
            .at(self.tag.offset)
            .with_expected(expected)
            .with_found(self.describe_tag())
    }

    /// Whether the input ended inside an element.
    fn is_cut_short(&self) -> bool {
        self.state == State::Content && self.position >= self.source.bytes.len()
    }

    /// Whether the open element has no end tag to come.
    pub(crate) fn is_in_empty_element(&self) -> bool {
        self.state == State::Ended
    }

    /// Whether a start tag has been peeked.
    #[inline]
    pub(crate) fn is_at_tag(&self) -> bool {
        self.state == State::PeekedTag
    }

    /// Whether text has been peeked.
    #[inline]
    pub(crate) fn is_at_text(&self) -> bool {
        self.state == State::PeekedText
    }

    /// Whether text comes next. If not, a start tag that does is peeked.
    pub(crate) fn peek_text(&mut self) -> Result<bool> {
        let text = self.text_run()?;
        if text.is_empty() {
            return Ok(false);
        }
        self.peeked_text = (text, self.state);
        self.state = State::PeekedText;
        Ok(true)
    }

    /// The text that has been peeked, or else all that of the open element, which may have no child.
    pub(crate) fn joined_text(&mut self) -> Result<Cow<'a, str>> {
        match self.state {
            State::PeekedText => return Ok(self.take_peeked_text()),
            State::Ended => return Ok("".into()),
            State::Content | State::PeekedTag => {}
        }
        if let Some(text) = self.escaped_text() {
            return Ok(text);
        }
        let text = self.text_run()?;
        if self.state == State::PeekedTag {
            return Err(self.unexpected("text".into()));
        }
        // A value that the end of the input has cut is a fault of syntax, not of the value.
        self.peek()?;
        Ok(text)
    }

    /// The text up to the next tag, across comments and CDATA. A start tag is left peeked.
    pub(crate) fn text_run(&mut self) -> Result<Cow<'a, str>> {
        let mut run = Cow::Borrowed("");
        loop {
            match self.token()? {
                Token::Start | Token::End => return Ok(run),
                Token::Text(text) | Token::CData(text) if run.is_empty() => run = text,
                Token::Text(text) | Token::CData(text) => run.to_mut().push_str(&text),
                Token::Comment(_) | Token::Instruction(..) => {}
            }
        }
    }
}
