//! Simple values: the text of an element or of an attribute.

use super::Reader;
use super::slot::{Slot, SlotOf, Spelling};
use crate::contract::shape::Constant;
use crate::contract::{Codec, Digest, Invalid, Simple, Type};
use crate::error::{Result, excerpt};
use crate::input::Site;
use crate::types::typed::FloatSpelling;

impl Reader<'_> {
    /// Reads the content of the open element as a simple value.
    #[inline]
    pub fn simple<C: Simple>(&mut self, value: &mut C::Value) -> Result {
        // Numbers and dates are few types and many values, so each is worth a copy of the code.
        if const { C::PLAIN } {
            self.simple_in(C::TYPE, &mut SlotOf::<C>(value))
        } else {
            self.any_simple(C::TYPE, &mut SlotOf::<C>(value))
        }
    }

    #[inline(never)]
    fn any_simple(&mut self, ty: &'static Type, slot: &mut dyn Slot) -> Result {
        self.simple_in(ty, slot)
    }

    #[inline(always)]
    fn simple_in(&mut self, ty: &'static Type, slot: &mut dyn Slot) -> Result {
        if self.has_attributes() {
            return self.simple_with_attributes(ty, slot);
        }
        if self.opened.default.is_some() {
            return self.simple_slowly(slot);
        }
        if self.input.whole_typed(|typed| slot.set_typed(typed))? {
            return Ok(());
        }
        let start: usize = self.input.position();
        match self.input.whole_text() {
            Some(text) => self.parse(slot, text, Site::Open, Some(start)),
            None => self.simple_slowly(slot),
        }
    }

    #[inline(never)]
    fn simple_with_attributes(&mut self, ty: &'static Type, slot: &mut dyn Slot) -> Result {
        let tag = self.begin(ty)?;
        self.any_simple(ty, slot)?;
        if let Some(tag) = tag {
            self.note_tag(tag, Digest::with(&mut |digest| slot.digest(digest)));
        }
        Ok(())
    }

    #[inline(never)]
    fn simple_slowly(&mut self, slot: &mut dyn Slot) -> Result {
        let start: usize = self.input.position();
        let text = match self.opened.default.and_then(|_| self.input.whole_text()) {
            Some(whole) => whole.into(),
            None => self.input.joined_text()?,
        };
        match self.opened.default {
            Some(default) if text.is_empty() => {
                if slot.set_constant(default.text)? == Spelling::WorthKeeping {
                    self.note_spelling(default.text);
                }
                Ok(())
            }
            default => {
                self.parse(slot, &text, Site::Open, Some(start))
                    .or_else(|error| self.constant_if_blank(slot, error, Site::Open, default))?;
                check_fixed(slot, &text, default)
            }
        }
    }

    /// Stores the value of `text`. An error is at `start`, unless the caller is to say where.
    #[inline(always)]
    pub(super) fn parse(
        &mut self,
        slot: &mut dyn Slot,
        text: &str,
        site: Site<'_>,
        start: Option<usize>,
    ) -> Result {
        match slot.set(text, &self.input.scope) {
            Ok(Spelling::Usual) => {}
            Ok(Spelling::WorthKeeping) => self.note_spelling(text),
            Err(invalid) => return self.respelled(slot, text, site, invalid, start),
        }
        Ok(())
    }

    /// As [`Self::simple`], but text that had to be unescaped is not copied again.
    pub(crate) fn string(&mut self, value: &mut String) -> Result {
        if self.has_attributes() {
            return self.with_attributes(String::TYPE, value, String::read, Digest::of::<String>);
        }
        if self.opened.default.is_some() {
            return self.as_text(|reader| reader.simple_slowly(&mut SlotOf::<String>(value)));
        }
        *value = match self.input.whole_text() {
            Some(text) => Box::<str>::from(text).into_string(),
            None => self
                .as_text(|reader| reader.input.joined_text())?
                .into_owned(),
        };
        Ok(())
    }

    /// The whole content of the open element, if it is bytes that need no decoding, or a text that `decode` takes.
    /// That must take only letters, digits, signs that are no markup, and white space, which it ignores.
    pub(crate) fn whole_bytes(
        &mut self,
        decode: fn(&str) -> Option<Vec<u8>>,
    ) -> Result<Option<Vec<u8>>> {
        if self.opened.default.is_some() {
            return Ok(None);
        }
        let mut decoded: Option<Vec<u8>> = None;
        let store = |text: &str| {
            decoded = decode(text);
            decoded.is_some()
        };
        if self.input.whole_text_unchecked(store) {
            return Ok(decoded);
        }
        self.input.whole_bytes()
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
pub(super) fn check_fixed(slot: &dyn Slot, text: &str, default: Option<&Constant>) -> Result {
    let Some(fixed) = default.filter(|constant| constant.is_fixed) else {
        return Ok(());
    };
    if slot.differs_from(fixed.text)
        && !fixed
            .equality
            .is_some_and(|own| own.holds(text, fixed.text))
    {
        let expected = format!("the fixed value {}", excerpt(fixed.text));
        return Err(Invalid::SPELLING.into_error(expected, text));
    }
    Ok(())
}
