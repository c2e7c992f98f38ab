//! `xs:decimal`, with its trailing zeros, as .NET keeps them.

use super::integers::split_sign;
use super::{Invalid, Parsed, Spelled};
use crate::Decimal;
use crate::xml::buffer::Buffer;

const TOO_PRECISE: Invalid = Invalid::because("a decimal holds 28 or 29 digits, and this has more");

/// The digits of a short number with at most one point, and how many follow the point.
#[inline]
pub(super) fn short_number(text: &[u8]) -> Option<(u64, usize)> {
    if text.len() > 19 || matches!(text, [] | [b'.']) {
        return None;
    }
    let mut digits = 0;
    let mut point = None;
    for (index, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(index + 1),
            _ => return None,
        }
    }
    Some((digits, point.map_or(0, |point| text.len() - point)))
}

/// Names the likely cause of a number that doesn't parse.
#[cold]
pub(super) fn misspelled(text: &[u8]) -> Invalid {
    if text.contains(&b',') {
        Invalid::because("XML numbers have a decimal point and no separator, never a comma")
    } else {
        Invalid::SPELLING
    }
}

#[cold]
fn long_number(text: &[u8]) -> Parsed<(u128, usize)> {
    let (whole, fraction) = text
        .iter()
        .position(|&byte| byte == b'.')
        .map_or((text, &[][..]), |point| {
            (&text[..point], &text[point + 1..])
        });
    if whole.len() + fraction.len() == 0 || !whole.iter().chain(fraction).all(u8::is_ascii_digit) {
        return Err(misspelled(text));
    }
    let append = |digits: u128, byte: &u8| {
        Some(digits * 10 + u128::from(byte - b'0')).filter(|digits| digits >> 96 == 0)
    };
    let mut digits = whole.iter().try_fold(0, append).ok_or(Invalid::RANGE)?;
    for (scale, byte) in fraction.iter().enumerate() {
        match append(digits, byte).filter(|_| scale < Decimal::MAX_SCALE as usize) {
            Some(longer) => digits = longer,
            None if fraction[scale..].iter().all(|&byte| byte == b'0') => {
                return Ok((digits, scale));
            }
            None => return Err(TOO_PRECISE),
        }
    }
    Ok((digits, fraction.len()))
}

impl Spelled for Decimal {
    #[inline]
    fn from_spelling(text: &str) -> Parsed<Self> {
        let (is_negative, text) = split_sign(text);
        let (digits, scale) = match short_number(text) {
            Some((digits, scale)) => (u128::from(digits), scale),
            None => long_number(text)?,
        };
        Ok(Self::from_parts(
            digits as u32,
            (digits >> 32) as u32,
            (digits >> 64) as u32,
            is_negative,
            scale as u32,
        ))
    }

    fn respell(text: &str) -> Option<String> {
        super::misspelled_numbers::decimal(text)
    }

    fn spell(&self, out: &mut Buffer) {
        let mantissa = self.mantissa();
        let scale = self.scale() as usize;
        let mut buffer = itoa::Buffer::new();
        let digits = match u64::try_from(mantissa.unsigned_abs()) {
            Ok(short) => buffer.format(short),
            Err(_) => buffer.format(mantissa.unsigned_abs()),
        };
        if mantissa < 0 {
            out.push(b"-");
        }
        out.push_with_point(digits.as_bytes(), digits.len() as isize - scale as isize);
    }

    fn expected_spelling() -> String {
        "a decimal number".into()
    }
}

impl Buffer {
    /// Appends `digits` with the point after the first `point` of them, padding with zeros.
    #[inline]
    pub(super) fn push_with_point(&mut self, digits: &[u8], point: isize) {
        let zeros = |out: &mut Self, count: usize| (0..count).for_each(|_| out.push(b"0"));
        if point <= 0 {
            self.push(b"0.");
            zeros(self, point.unsigned_abs());
            self.push(digits);
        } else if let Some((whole, fraction @ [_, ..])) = digits.split_at_checked(point as usize) {
            self.push_short(whole);
            self.push(b".");
            self.push_short(fraction);
        } else {
            self.push(digits);
            zeros(self, point as usize - digits.len());
        }
    }
}
