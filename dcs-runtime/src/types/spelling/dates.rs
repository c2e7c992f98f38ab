//! Dates and times.

use super::integers::magnitude;
use super::{Invalid, Parsed, Spelled};
use crate::xml::buffer::Buffer;
use crate::xml::chars::trim;
use crate::{Date, DateTime, DateTimeOffset, Time, Zone};

const NO_SUCH_DAY: Invalid = Invalid::because("there is no such day");
const NO_SUCH_TIME: Invalid = Invalid::because("there is no such time");

#[inline]
fn two_digits(tens: u8, ones: u8) -> Parsed<u8> {
    if tens.is_ascii_digit() && ones.is_ascii_digit() {
        Ok((tens - b'0') * 10 + (ones - b'0'))
    } else {
        Err(Invalid::SPELLING)
    }
}

#[inline]
pub(super) fn leading_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

#[inline]
fn date(text: &[u8]) -> Parsed<(Date, &[u8])> {
    if let &[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2, ref rest @ ..] = text {
        let year = i32::from(two_digits(y1, y2)?) * 100 + i32::from(two_digits(y3, y4)?);
        return Ok((
            Date::new(year, two_digits(m1, m2)?, two_digits(d1, d2)?).ok_or(NO_SUCH_DAY)?,
            rest,
        ));
    }
    let unsigned = text.strip_prefix(b"-");
    let (year @ [_, _, _, _, ..], &[b'-', m1, m2, b'-', d1, d2, ref rest @ ..]) =
        leading_digits(unsigned.unwrap_or(text))
    else {
        return Err(Invalid::SPELLING);
    };
    let year = i32::try_from(magnitude(year)?).map_err(|_| Invalid::RANGE)?;
    let date = Date::new(
        if unsigned.is_some() { -year } else { year },
        two_digits(m1, m2)?,
        two_digits(d1, d2)?,
    );
    Ok((date.ok_or(NO_SUCH_DAY)?, rest))
}

/// The nanoseconds that the digits after a point stand for.
#[inline]
pub(super) fn nanoseconds(digits: &[u8]) -> Parsed<u32> {
    let (kept, beyond) = digits.split_at(digits.len().min(9));
    if beyond.iter().any(|&digit| digit != b'0') {
        return Err(Invalid::because("the fraction is finer than a nanosecond"));
    }
    const SCALES: [u32; 10] = [
        0,
        100_000_000,
        10_000_000,
        1_000_000,
        100_000,
        10_000,
        1000,
        100,
        10,
        1,
    ];
    Ok(kept
        .iter()
        .fold(0, |value, digit| value * 10 + u32::from(digit - b'0'))
        * SCALES[kept.len()])
}

/// A time with its zone, and whether it was spelled 24:00:00, the midnight that ends a day.
#[inline]
fn time(text: &[u8]) -> Parsed<(Time, bool)> {
    let &[h1, h2, b':', m1, m2, b':', s1, s2, ref rest @ ..] = text else {
        return Err(Invalid::SPELLING);
    };
    let (nanosecond, rest) = match rest.strip_prefix(b".").map(leading_digits) {
        Some(([], _)) => return Err(Invalid::SPELLING),
        Some((digits, rest)) => (nanoseconds(digits)?, rest),
        None => (0, rest),
    };
    let clock = (
        two_digits(h1, h2)?,
        two_digits(m1, m2)?,
        two_digits(s1, s2)?,
        nanosecond,
    );
    let ends_day = clock == (24, 0, 0, 0);
    let time = Time::new(
        if ends_day { 0 } else { clock.0 },
        clock.1,
        clock.2,
        nanosecond,
    )
    .ok_or(NO_SUCH_TIME)?;
    Ok((
        Time {
            zone: zone(rest)?,
            ..time
        },
        ends_day,
    ))
}

#[inline]
fn zone(text: &[u8]) -> Parsed<Zone> {
    match *text {
        [] => Ok(Zone::Unspecified),
        [b'Z'] => Ok(Zone::Utc),
        [sign @ (b'+' | b'-'), h1, h2, b':', m1 @ b'0'..=b'5', m2] => {
            let minutes = i16::from(two_digits(h1, h2)?) * 60 + i16::from(two_digits(m1, m2)?);
            let zone = Zone::Offset(if sign == b'-' { -minutes } else { minutes });
            if zone.is_valid() {
                Ok(zone)
            } else {
                Err(Invalid::because("an offset is at most 14 hours"))
            }
        }
        _ => Err(Invalid::SPELLING),
    }
}

#[inline]
fn pair(value: u8) -> [u8; 2] {
    [b'0' + value / 10, b'0' + value % 10]
}

impl Buffer {
    #[inline]
    fn push_date(&mut self, date: Date) {
        if date.year < 0 {
            self.push(b"-");
        }
        match date.year.unsigned_abs() {
            year @ ..10_000 => {
                self.push([pair((year / 100) as u8), pair((year % 100) as u8)].as_flattened())
            }
            year => self.push_integer(year),
        }
        let [m1, m2] = pair(date.month);
        let [d1, d2] = pair(date.day);
        self.push(&[b'-', m1, m2, b'-', d1, d2]);
    }

    #[inline]
    fn push_time(&mut self, time: Time) {
        let [h1, h2] = pair(time.hour);
        let [m1, m2] = pair(time.minute);
        let [s1, s2] = pair(time.second);
        self.push(&[h1, h2, b':', m1, m2, b':', s1, s2]);
        self.push_fraction(time.nanosecond);
        self.push_zone(time.zone);
    }

    /// Appends a point and the digits up to the last that isn't zero, or nothing for zero.
    #[inline]
    pub(super) fn push_fraction(&mut self, mut nanoseconds: u32) {
        if nanoseconds > 0 {
            self.push(b".");
        }
        while nanoseconds > 0 {
            self.push(&[b'0' + (nanoseconds / 100_000_000) as u8]);
            nanoseconds = nanoseconds % 100_000_000 * 10;
        }
    }

    #[inline]
    fn push_zone(&mut self, zone: Zone) {
        match zone {
            Zone::Unspecified => {}
            Zone::Utc => self.push(b"Z"),
            Zone::Offset(minutes) => {
                let size = minutes.unsigned_abs();
                let [h1, h2] = pair((size / 60) as u8);
                let [m1, m2] = pair((size % 60) as u8);
                self.push(&[if minutes < 0 { b'-' } else { b'+' }, h1, h2, b':', m1, m2]);
            }
        }
    }
}

impl Spelled for DateTime {
    fn from_spelling(text: &str) -> Parsed<Self> {
        let (day, [b'T', rest @ ..]) = date(trim(text).as_bytes())? else {
            return Err(Invalid::SPELLING);
        };
        let (time, ends_day) = time(rest)?;
        Ok(Self {
            date: if ends_day {
                Date::from_days(day.days() + 1).ok_or(Invalid::RANGE)?
            } else {
                day
            },
            time,
        })
    }

    /// A date alone is its midnight.
    fn from_loose_spelling(text: &str) -> Option<Self> {
        let day = Date::from_spelling(text).ok()?;
        Some(Self::new(
            day,
            Time {
                zone: day.zone,
                ..Time::MIDNIGHT
            },
        ))
    }

    fn respell(text: &str) -> Option<String> {
        super::misspelled_times::date_time(text)
    }

    fn spell(&self, out: &mut Buffer) {
        out.push_date(self.date);
        out.push(b"T");
        out.push_time(self.time);
    }

    fn expected_spelling() -> String {
        "a date and time in XML's spelling, such as 2024-12-31T23:59:00".into()
    }
}

impl Spelled for Date {
    fn from_spelling(text: &str) -> Parsed<Self> {
        let (day, rest) = date(trim(text).as_bytes())?;
        Ok(Self {
            zone: zone(rest)?,
            ..day
        })
    }

    fn respell(text: &str) -> Option<String> {
        super::misspelled_times::date(text)
    }

    fn spell(&self, out: &mut Buffer) {
        out.push_date(*self);
        out.push_zone(self.zone);
    }

    fn expected_spelling() -> String {
        "a date in XML's spelling, such as 2024-12-31".into()
    }
}

impl Spelled for Time {
    fn from_spelling(text: &str) -> Parsed<Self> {
        time(trim(text).as_bytes()).map(|(time, _)| time)
    }

    fn respell(text: &str) -> Option<String> {
        super::misspelled_times::time(text)
    }

    fn spell(&self, out: &mut Buffer) {
        out.push_time(*self);
    }

    fn expected_spelling() -> String {
        "a time in XML's spelling, such as 23:59:00".into()
    }
}

impl Spelled for DateTimeOffset {
    fn from_spelling(text: &str) -> Parsed<Self> {
        Self::new(DateTime::from_spelling(text)?).ok_or(Invalid::SPELLING)
    }

    fn from_loose_spelling(text: &str) -> Option<Self> {
        Self::new(DateTime::from_loose_spelling(text)?)
    }

    fn spell(&self, out: &mut Buffer) {
        self.local().spell(out);
    }

    fn expected_spelling() -> String {
        "a date and time with a zone".into()
    }
}
