//! `xs:float` and `xs:double`, in the shortest spelling that reads back the same, laid out as .NET does.

use super::decimal::{misspelled, short_number};
use super::integers::split_sign;
use super::{Invalid, Parsed, Spelled};
use crate::xml::buffer::Buffer;
use crate::xml::chars::trim;

/// Lays out a finite, positive number that zmij has spelled. .NET gives an exponent to numbers
/// below 0.0001, and to those with more than `max_whole` digits before the point.
#[inline(never)]
fn push_laid_out(out: &mut Buffer, spelled: &str, max_whole: isize) {
    let (mantissa, exponent) = spelled
        .split_once('e')
        .map_or((spelled, 0), |(mantissa, exponent)| {
            (mantissa, exponent.parse().unwrap_or(0))
        });
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = [whole, fraction].concat();
    let significant = all.trim_start_matches('0');
    let point = (whole.len() + significant.len()) as isize - all.len() as isize + exponent;
    match significant.trim_end_matches('0').as_bytes() {
        digits if (-3..=max_whole).contains(&point) => out.push_with_point(digits, point),
        digits => {
            out.push_with_point(digits, 1);
            out.push(format!("E{:+03}", point - 1).as_bytes());
        }
    }
}

impl Buffer {
    #[inline]
    fn push_thousandths(&mut self, thousandths: u32) {
        self.push_integer(thousandths / 1000);
        let digits = [100, 10, 1].map(|unit| b'0' + (thousandths / unit % 10) as u8);
        *self.room() = [b'.', digits[0], digits[1], digits[2]];
        let length = [1000, 1000, 100, 10]
            .into_iter()
            .filter(|&unit| !thousandths.is_multiple_of(unit))
            .count();
        self.advance(length);
    }
}

/// .NET writes at most `$max_whole` digits before the point. Ten to `$max_exact_power` is exact in the type.
macro_rules! float {
    ($type:ty, $max_whole:literal, $max_exact_power:literal) => {
        impl Spelled for $type {
            #[inline]
            fn from_spelling(text: &str) -> Parsed<Self> {
                const POWERS: [$type; $max_exact_power + 1] = {
                    let mut powers = [1.0; $max_exact_power + 1];
                    let mut index = 1;
                    while index < powers.len() {
                        powers[index] = powers[index - 1] * 10.0;
                        index += 1;
                    }
                    powers
                };
                let (is_negative, unsigned) = split_sign(text);
                // Both operands are exact, so their quotient is correctly rounded.
                if let Some((digits, scale)) = short_number(unsigned)
                    && digits >> Self::MANTISSA_DIGITS == 0
                    && let Some(power) = POWERS.get(scale)
                {
                    let value = digits as Self / power;
                    return Ok(if is_negative { -value } else { value });
                }
                match unsigned {
                    b"INF" | b"Infinity" => Ok(if is_negative {
                        Self::NEG_INFINITY
                    } else {
                        Self::INFINITY
                    }),
                    b"NaN" => Ok(Self::NAN),
                    [b'0'..=b'9' | b'.', ..] => match trim(text).parse::<Self>() {
                        Ok(value) if value.is_finite() => Ok(value),
                        Ok(_) => Err(Invalid::RANGE),
                        Err(_) => Err(misspelled(unsigned)),
                    },
                    _ => Err(misspelled(unsigned)),
                }
            }

            fn respell(text: &str) -> Option<String> {
                super::misspelled_numbers::float(text)
            }

            fn spell(&self, out: &mut Buffer) {
                let size = self.abs();
                if self.is_sign_negative() && !self.is_nan() {
                    out.push(b"-");
                }
                if !size.is_finite() {
                    out.push(if size.is_nan() { b"NaN" } else { b"INF" });
                    return;
                }
                // With so few digits, the one decimal that reads back the same is also the shortest.
                let thousandths = (size * 1000.0 + 0.5) as u32;
                if thousandths < 10_u32.pow(Self::DIGITS.min(9))
                    && thousandths as Self / 1000.0 == size
                {
                    out.push_thousandths(thousandths);
                    return;
                }
                let mut buffer = zmij::Buffer::new();
                let spelled = buffer.format_finite(size);
                // Here zmij uses no exponent either.
                if (0.001..1e7).contains(&size) {
                    out.push_short(spelled.strip_suffix(".0").unwrap_or(spelled).as_bytes());
                } else {
                    push_laid_out(out, spelled, $max_whole);
                }
            }

            fn expected_spelling() -> String {
                concat!(
                    "a number that fits an `",
                    stringify!($type),
                    "`, `INF`, `-INF` or `NaN`"
                )
                .into()
            }
        }
    };
}

float!(f32, 9, 10);
float!(f64, 17, 22);
