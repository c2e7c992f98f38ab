//! Simple values: the text of an element or of an attribute.

use std::borrow::Cow;

use super::tokens::Token;
use super::{Reader, State};
use crate::contract::codec::{parse, parse_in};
use crate::contract::shape::Constant;
use crate::contract::{Codec, Digest, Invalid, Simple};
use crate::error::{Result, excerpt};

impl<'a> Reader<'a> {
    /// Reads the content of the open element as a simple value.
    #[inline]
    pub fn simple<C: Simple>(&mut self, value: &mut C::Value) -> Result {
        if self.has_attributes() {
            return self.with_attributes(C::TYPE, value, C::read, Digest::of::<C>);
        }
        if self.is_binary
            && let Some(typed) = self.whole_typed(C::from_typed)?
        {
            *value = typed;
            return Ok(());
        }
        let start = self.position;
        match self.whole_text() {
            Some(text) => self.parse::<C>(value, text, start),
            None => self.simple_slowly::<C>(value),
        }
    }

    #[inline(never)]
    fn simple_slowly<C: Simple>(&mut self, value: &mut C::Value) -> Result {
        let start = self.position;
        match (self.joined_text()?, self.default) {
            (text, Some(default)) if text.is_empty() => {
                parse::<C>(default.text).map(|parsed| self.store::<C>(value, parsed, default.text))
            }
            (text, _) => self
                .parse::<C>(value, &text, start)
                .and_then(|()| self.check_fixed::<C>(value, &text)),
        }
    }

    /// Reads the attribute that the record has come to.
    pub fn attribute<C: Simple>(&mut self, value: &mut C::Value) -> Result {
        let text = std::mem::take(&mut self.pending);
        let parsed = parse_in::<C>(&text, &self.scope)?;
        self.store::<C>(value, parsed, &text);
        self.check_fixed::<C>(value, &text)
    }

    #[inline]
    fn check_fixed<C: Simple>(&self, value: &C::Value, text: &str) -> Result {
        match self.default {
            Some(Constant {
                text: fixed,
                is_fixed: true,
            }) if parse::<C>(fixed).is_ok_and(|fixed| !C::is_same(&fixed, value)) => {
                Err(Invalid::SPELLING
                    .into_error(format!("the fixed value {}", excerpt(fixed)), text))
            }
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn parse<C: Simple>(&mut self, value: &mut C::Value, text: &str, start: usize) -> Result {
        match parse_in::<C>(text, &self.scope) {
            Ok(parsed) => {
                self.store::<C>(value, parsed, text);
                Ok(())
            }
            Err(error) => Err(error.at(start)),
        }
    }

    #[inline(always)]
    fn store<C: Simple>(&mut self, value: &mut C::Value, parsed: C::Value, text: &str) {
        if C::KEEPS_SPELLING && C::is_respelled(text, &parsed) {
            self.note_spelling(text);
        }
        *value = parsed;
    }

    /// As [`Self::simple`], but text that had to be unescaped is not copied again.
    #[inline]
    pub(crate) fn string(&mut self, value: &mut String) -> Result {
        if self.has_attributes() {
            return self.with_attributes(String::TYPE, value, String::read, Digest::of::<String>);
        }
        *value = match self.whole_text() {
            Some(text) => Box::<str>::from(text).into_string(),
            None if self.default.is_some() => return self.simple_slowly::<String>(value),
            None => self.as_text(Self::joined_text)?.into_owned(),
        };
        Ok(())
    }

    #[inline(always)]
    fn whole_text(&mut self) -> Option<&'a str> {
        if self.is_binary {
            self.whole_chars()
        } else {
            self.plain_text()
        }
    }

    /// All the text of the open element, which may have no child element.
    fn joined_text(&mut self) -> Result<Cow<'a, str>> {
        if self.state == State::Text {
            self.state = State::Content;
            return Ok(std::mem::take(&mut self.pending));
        }
        if let Some(text) = self.escaped_text() {
            return Ok(text);
        }
        let text = self.text_run()?;
        if self.state == State::Peeked {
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
