//! Simple values: the text of an element or of an attribute.

use super::Reader;
use crate::contract::codec::{parse, parse_in};
use crate::contract::shape::Constant;
use crate::contract::{Codec, Digest, Invalid, Simple};
use crate::error::{Result, excerpt};
use crate::input::Site;
use crate::types::typed::FloatSpelling;

impl Reader<'_> {
    /// Reads the content of the open element as a simple value.
    #[inline]
    pub fn simple<C: Simple>(&mut self, value: &mut C::Value) -> Result {
        if self.has_attributes() {
            return self.with_attributes(C::TYPE, value, C::read, Digest::of::<C>);
        }
        if self.opened.default.is_some() {
            return self.simple_slowly::<C>(value);
        }
        if let Some(typed) = self.input.whole_typed(C::from_typed)? {
            *value = typed;
            return Ok(());
        }
        let start = self.input.position();
        match self.input.whole_text() {
            Some(text) => self.parse::<C>(value, text, start),
            None => self.simple_slowly::<C>(value),
        }
    }

    #[inline(never)]
    fn simple_slowly<C: Simple>(&mut self, value: &mut C::Value) -> Result {
        let start = self.input.position();
        let text = match self.opened.default.and_then(|_| self.input.whole_text()) {
            Some(whole) => whole.into(),
            None => self.input.joined_text()?,
        };
        match self.opened.default {
            Some(default) if text.is_empty() => {
                self.store::<C>(value, parse::<C>(default.text)?, default.text);
                Ok(())
            }
            default => {
                if let Err(error) = self.parse::<C>(value, &text, start) {
                    *value = self.constant_if_blank::<C>(error, Site::Open, default)?;
                }
                check_fixed::<C>(value, &text, default)
            }
        }
    }

    #[inline(always)]
    fn parse<C: Simple>(&mut self, value: &mut C::Value, text: &str, start: usize) -> Result {
        match parse_in::<C>(text, &self.input.scope) {
            Ok(parsed) => {
                self.store::<C>(value, parsed, text);
                Ok(())
            }
            Err(error) => self
                .respelled::<C>(text, Site::Open, error.at(start))
                .map(|parsed| *value = parsed),
        }
    }

    #[inline(always)]
    pub(super) fn store<C: Simple>(&mut self, value: &mut C::Value, parsed: C::Value, text: &str) {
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
        if self.opened.default.is_some() {
            return self.as_text(|reader| reader.simple_slowly::<String>(value));
        }
        *value = match self.input.whole_text() {
            Some(text) => Box::<str>::from(text).into_string(),
            None => self
                .as_text(|reader| reader.input.joined_text())?
                .into_owned(),
        };
        Ok(())
    }

    /// The whole content of the open element, if it is bytes that need no decoding.
    pub(crate) fn whole_bytes(&mut self) -> Result<Option<Vec<u8>>> {
        if self.opened.default.is_some() {
            Ok(None)
        } else {
            self.input.whole_bytes()
        }
    }

    /// Runs `read`, which wants the text that .NET's reader shows, not numbers.
    #[inline]
    pub(crate) fn as_text<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.input.spell_floats(FloatSpelling::Short);
        let outcome = read(self);
        self.input.spell_floats(outer);
        outcome
    }
}

/// Refuses a value that differs from the one that the schema fixes.
#[inline]
pub(super) fn check_fixed<C: Simple>(
    value: &C::Value,
    text: &str,
    default: Option<&Constant>,
) -> Result {
    let Some(fixed) = default.filter(|constant| constant.is_fixed) else {
        return Ok(());
    };
    let differs = parse::<C>(fixed.text).is_ok_and(|own| !C::is_same(&own, value));
    if differs
        && !fixed
            .equality
            .is_some_and(|own| own.holds(text, fixed.text))
    {
        let expected = format!("the fixed value {}", excerpt(fixed.text));
        return Err(Invalid::SPELLING.into_error(expected, text));
    }
    Ok(())
}
