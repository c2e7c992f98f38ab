//! `xs:duration`.

use super::dates::{leading_digits, nanoseconds};
use super::integers::magnitude;
use super::{Invalid, Parsed, Spelled};
use crate::Duration;
use crate::xml::buffer::Buffer;
use crate::xml::chars::trim;

const YEARS_AND_MONTHS: [(u8, u64); 2] = [(b'Y', 12), (b'M', 1)];
const DAYS: [(u8, u64); 1] = [(b'D', 86_400)];
const HOURS_AND_MINUTES: [(u8, u64); 2] = [(b'H', 3600), (b'M', 60)];

/// Takes each of `units` that comes next, and adds them up.
fn sum(text: &mut &[u8], units: &[(u8, u64)]) -> Parsed<u128> {
    let mut total = 0;
    for &(letter, size) in units {
        if let (digits, [next, rest @ ..]) = leading_digits(text)
            && *next == letter
        {
            total += u128::from(magnitude(digits)?) * u128::from(size);
            *text = rest;
        }
    }
    Ok(total)
}

/// Seconds and nanoseconds, which must be all that is left.
fn seconds(text: &[u8]) -> Parsed<(u64, u32)> {
    let (whole, rest) = leading_digits(text);
    let (fraction, rest) = rest
        .strip_prefix(b".")
        .map_or((&[][..], rest), leading_digits);
    match (whole, fraction, rest) {
        _ if text.is_empty() => Ok((0, 0)),
        ([], [_, ..], b"S") => Ok((0, nanoseconds(fraction)?)),
        (_, _, b"S") => Ok((magnitude(whole)?, nanoseconds(fraction)?)),
        _ => Err(Invalid::SPELLING),
    }
}

/// Appends each of `units` that `amount` fills, and returns the rest.
fn push_units(out: &mut Buffer, amount: u64, units: &[(u8, u64)]) -> u64 {
    units.iter().fold(amount, |amount, &(letter, size)| {
        if amount >= size {
            out.push_integer(amount / size);
            out.push(&[letter]);
        }
        amount % size
    })
}

impl Spelled for Duration {
    fn from_spelling(text: &str) -> Parsed<Duration> {
        let (is_negative, mut rest) = match trim(text).as_bytes() {
            [b'P', rest @ ..] if !rest.is_empty() => (false, rest),
            [b'-', b'P', rest @ ..] if !rest.is_empty() => (true, rest),
            _ => return Err(Invalid::SPELLING),
        };
        let months = sum(&mut rest, &YEARS_AND_MONTHS)?;
        let mut total = sum(&mut rest, &DAYS)?;
        match rest {
            [] => {}
            [b'T', time @ ..] if !time.is_empty() => rest = time,
            _ => return Err(Invalid::SPELLING),
        }
        total += sum(&mut rest, &HOURS_AND_MINUTES)?;
        let (whole, fraction) = seconds(rest)?;
        let (Ok(months), Ok(total)) = (months.try_into(), (total + u128::from(whole)).try_into())
        else {
            return Err(Invalid::RANGE);
        };
        let duration = Duration::new(months, std::time::Duration::new(total, fraction));
        Ok(if is_negative { -duration } else { duration })
    }

    fn respell(text: &str) -> Option<String> {
        super::misspelled_times::duration(text)
    }

    fn spell(&self, out: &mut Buffer) {
        out.push(if self.is_negative() { b"-P" } else { b"P" });
        push_units(out, self.months().into(), &YEARS_AND_MONTHS);
        let of_day = push_units(out, self.time().as_secs(), &DAYS);
        let fraction = self.time().subsec_nanos();
        if of_day > 0 || fraction > 0 || *self == Duration::ZERO {
            out.push(b"T");
            let seconds = push_units(out, of_day, &HOURS_AND_MINUTES);
            if seconds > 0 || fraction > 0 || *self == Duration::ZERO {
                out.push_integer(seconds);
                out.push_fraction(fraction);
                out.push(b"S");
            }
        }
    }

    fn expected_spelling() -> String {
        "a duration such as P1DT2H30M".into()
    }
}
