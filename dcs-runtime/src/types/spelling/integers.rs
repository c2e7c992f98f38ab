//! Integers, `bool` and `char`.

use super::{Invalid, Parsed, Spelled};
use crate::Char;
use crate::xml::buffer::Buffer;
use crate::xml::chars::trim;

/// Whether a number is negative, and what follows its sign.
#[inline]
pub(super) fn split_sign(text: &str) -> (bool, &[u8]) {
    match trim(text).as_bytes() {
        [b'-', digits @ ..] => (true, digits),
        [b'+', digits @ ..] | digits => (false, digits),
    }
}

#[inline]
pub(super) fn magnitude(digits: &[u8]) -> Parsed<u64> {
    const ALWAYS_FITS: usize = 19;
    if digits.is_empty() {
        return Err(Invalid::SPELLING);
    }
    let mut value: u64 = 0;
    for digit in digits.iter().map(|byte| u64::from(byte.wrapping_sub(b'0'))) {
        value = match digit {
            10.. => return Err(super::decimal::misspelled(digits)),
            _ if digits.len() <= ALWAYS_FITS => value * 10 + digit,
            _ => value
                .checked_mul(10)
                .and_then(|value| value.checked_add(digit))
                .ok_or(Invalid::RANGE)?,
        };
    }
    Ok(value)
}

impl Buffer {
    #[inline]
    pub(super) fn push_integer(&mut self, value: impl itoa::Integer) {
        self.push_short(itoa::Buffer::new().format(value).as_bytes());
    }
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Spelled for $type {
            #[inline]
            fn from_spelling(text: &str) -> Parsed<Self> {
                let (is_negative, digits) = split_sign(text);
                let value = i128::from(magnitude(digits)?);
                Self::try_from(if is_negative { -value } else { value }).map_err(|_| Invalid::RANGE)
            }

            fn respell(text: &str) -> Option<String> {
                super::misspelled_numbers::whole_number(text)
            }

            #[inline]
            fn spell(&self, out: &mut Buffer) {
                out.push_integer(*self);
            }

            fn expected_spelling() -> String {
                format!("a whole number from {} to {}", Self::MIN, Self::MAX)
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, u8, u16, u32, u64);

impl Spelled for bool {
    #[inline]
    fn from_spelling(text: &str) -> Parsed<Self> {
        match trim(text) {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(Invalid::SPELLING),
        }
    }

    fn respell(text: &str) -> Option<String> {
        super::misspelled_numbers::boolean(text)
    }

    #[inline]
    fn spell(&self, out: &mut Buffer) {
        let (text, length) = if *self { (b"true ", 4) } else { (b"false", 5) };
        *out.room() = *text;
        out.advance(length);
    }

    fn expected_spelling() -> String {
        "`true`, `false`, `1` or `0`".into()
    }
}

impl Spelled for Char {
    fn from_spelling(text: &str) -> Parsed<Self> {
        u16::from_spelling(text).map(Self)
    }

    fn spell(&self, out: &mut Buffer) {
        self.0.spell(out);
    }

    fn expected_spelling() -> String {
        "a character as its number, from 0 to 65535".into()
    }
}
