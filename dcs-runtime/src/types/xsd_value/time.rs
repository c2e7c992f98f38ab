//! Dates, times and durations as XSD has them: wider and finer than .NET's, and only partly in order.

use std::cmp::Ordering;

use crate::types::digits::split_digits;

const DAY: i128 = 86_400;
/// How far a time with no zone may be from UTC, in seconds.
const WIDEST_ZONE: i128 = 14 * 3600;

/// A point on the time line. Equal values have equal fields.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Moment<'t> {
    layout: &'static str,
    pub(crate) has_zone: bool,
    /// In UTC, if it has a zone.
    seconds: i128,
    /// With no zero at the end.
    fraction: &'t str,
}

/// A duration. Equal values have equal fields.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span<'t> {
    is_negative: bool,
    months: i128,
    seconds: i128,
    fraction: &'t str,
}

/// The text that is still to be parsed.
struct Cursor<'t>(&'t str);

impl<'t> Cursor<'t> {
    fn take(&mut self, wanted: char) -> bool {
        self.0
            .strip_prefix(wanted)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn expect(&mut self, wanted: char) -> Option<()> {
        self.take(wanted).then_some(())
    }

    fn digits(&mut self) -> &'t str {
        let (digits, rest) = split_digits(self.0);
        self.0 = rest;
        digits
    }

    fn two_digits(&mut self, most: u8) -> Option<i64> {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] = *self.0.as_bytes() else {
            return None;
        };
        self.0 = &self.0[2..];
        let value = (tens - b'0') * 10 + (ones - b'0');
        (value <= most).then_some(value.into())
    }

    /// The digits after a point, if one comes.
    fn fraction(&mut self) -> Option<&'t str> {
        if !self.take('.') {
            return Some("");
        }
        let digits = self.digits();
        (!digits.is_empty()).then(|| digits.trim_end_matches('0'))
    }

    fn year(&mut self, has_year_0: bool) -> Option<i64> {
        let is_negative = self.take('-');
        let digits = self.digits();
        let year: i64 = digits
            .parse()
            .ok()
            .filter(|&year| year != 0 || has_year_0)?;
        let is_proper = digits.len() == 4 || digits.len() > 4 && !digits.starts_with('0');
        is_proper.then_some(if is_negative { -year } else { year })
    }

    /// The seconds since midnight, and their fraction.
    fn time(&mut self) -> Option<(i64, &'t str)> {
        let hours = self.two_digits(24)?;
        self.expect(':')?;
        let minutes = self.two_digits(59)?;
        self.expect(':')?;
        let seconds = hours * 3600 + minutes * 60 + self.two_digits(59)?;
        let fraction = self.fraction()?;
        (hours < 24 || i128::from(seconds) == DAY && fraction.is_empty())
            .then_some((seconds, fraction))
    }

    /// How many seconds a zone is ahead of UTC.
    fn zone(&mut self) -> Option<i128> {
        if self.take('Z') {
            return Some(0);
        }
        let sign = if self.take('+') {
            1
        } else {
            self.expect('-').map(|()| -1)?
        };
        let hours = self.two_digits(14)?;
        self.expect(':')?;
        let seconds = i128::from(hours * 3600 + self.two_digits(59)? * 60);
        (seconds <= WIDEST_ZONE).then_some(sign * seconds)
    }

    /// The number before `unit`, or 0 if another unit comes next.
    fn count(&mut self, unit: char) -> Option<i128> {
        let (digits, rest) = split_digits(self.0);
        match rest.strip_prefix(unit) {
            Some(rest) => {
                self.0 = rest;
                digits.parse::<u64>().ok().map(i128::from)
            }
            None => Some(0),
        }
    }
}

/// The days from a fixed day to the start of a month. Months count from January of the year 0.
fn days_before(months: i128) -> i128 {
    // A year that starts in March has its leap day last.
    let year = (months - 2).div_euclid(12);
    let month = (months - 2).rem_euclid(12);
    365 * year + year.div_euclid(4) - year.div_euclid(100)
        + year.div_euclid(400)
        + (153 * month + 2) / 5
}

impl<'t> Moment<'t> {
    /// In `layout`, `Y`, `M` and `D` stand for the year, month and day, and `t` for the time. XSD 1.0 has no year 0.
    pub(super) fn parse(layout: &'static str, text: &'t str, has_year_0: bool) -> Option<Self> {
        let mut cursor = Cursor(text);
        // What is not given is the start of a leap year.
        let mut year = 1972;
        let mut month = 1;
        let mut day = 1;
        let mut time = (0, "");
        for part in layout.chars() {
            match part {
                'Y' => year = cursor.year(has_year_0)?,
                'M' => month = cursor.two_digits(12)?,
                'D' => day = cursor.two_digits(31)?,
                't' => time = cursor.time()?,
                sign => cursor.expect(sign)?,
            }
        }
        let has_zone = !cursor.0.is_empty();
        let zone = if has_zone { cursor.zone()? } else { 0 };
        let months = i128::from(year) * 12 + i128::from(month) - 1;
        let days = days_before(months) + i128::from(day) - 1;
        if !cursor.0.is_empty()
            || month == 0
            || day == 0
            || day > 28 && days >= days_before(months + 1)
        {
            return None;
        }
        let (seconds, fraction) = time;
        // Alone, 24:00:00 is the midnight that starts a day.
        let seconds = if layout == "t" {
            i128::from(seconds) % DAY
        } else {
            seconds.into()
        };
        Some(Self {
            layout,
            has_zone,
            seconds: days * DAY + seconds - zone,
            fraction,
        })
    }

    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        let shifted =
            |by: i128| (self.seconds + by, self.fraction).cmp(&(other.seconds, other.fraction));
        if self.layout != other.layout {
            return None;
        }
        if self.has_zone == other.has_zone {
            return Some(shifted(0));
        }
        Some(shifted(WIDEST_ZONE)).filter(|&order| order == shifted(-WIDEST_ZONE))
    }
}

impl<'t> Span<'t> {
    pub(super) fn parse(text: &'t str) -> Option<Self> {
        let mut cursor = Cursor(text);
        let is_negative = cursor.take('-');
        cursor.expect('P')?;
        let months = cursor.count('Y')? * 12 + cursor.count('M')?;
        let mut seconds = cursor.count('D')? * DAY;
        let mut fraction = "";
        if cursor.take('T') {
            seconds += cursor.count('H')? * 3600 + cursor.count('M')? * 60;
            if !cursor.0.is_empty() {
                seconds += i128::from(cursor.digits().parse::<u64>().ok()?);
                fraction = cursor.fraction()?;
                cursor.expect('S')?;
            }
        }
        let is_zero = months == 0 && seconds == 0 && fraction.is_empty();
        let span = Self {
            is_negative: is_negative && !is_zero,
            months,
            seconds,
            fraction,
        };
        (cursor.0.is_empty() && !text.ends_with(['P', 'T'])).then_some(span)
    }

    /// Months vary in length, so XSD asks for the same answer from each of four months.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        const STARTS: [i128; 4] = [1696 * 12 + 8, 1697 * 12 + 1, 1903 * 12 + 2, 1903 * 12 + 6];
        if self.is_negative != other.is_negative {
            return Some(other.is_negative.cmp(&self.is_negative));
        }
        let sign = if self.is_negative { -1 } else { 1 };
        let length = |span: &Self, start: i128| {
            let days = days_before(start + sign * span.months) - days_before(start);
            (days.abs() * DAY + span.seconds, span.fraction)
        };
        let [first, others @ ..] =
            STARTS.map(|start| length(self, start).cmp(&length(other, start)));
        let order = if self.is_negative {
            first.reverse()
        } else {
            first
        };
        others.iter().all(|&other| other == first).then_some(order)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Ordering::*;

    #[test]
    fn durations_are_ordered_as_in_the_table_of_xsd() {
        for (a, b, order) in [
            ("P1Y", "P364D", Some(Greater)),
            ("P1Y", "P365D", None),
            ("P1Y", "P366D", None),
            ("P1Y", "P367D", Some(Less)),
            ("P1M", "P27D", Some(Greater)),
            ("P1M", "P30D", None),
            ("P1M", "P32D", Some(Less)),
            ("P1Y", "P12M", Some(Equal)),
            ("-PT1.5S", "-PT1.25S", Some(Less)),
            ("-P0D", "PT0S", Some(Equal)),
            ("-P1D", "PT1S", Some(Less)),
        ] {
            assert_eq!(
                Span::parse(a).unwrap().compare(&Span::parse(b).unwrap()),
                order,
                "{a} {b}"
            );
        }
    }

    #[test]
    fn a_time_with_no_zone_is_near_those_within_fourteen_hours() {
        let moment = |text| Moment::parse("Y-M-DTt", text, false).unwrap();
        for (other, order) in [
            ("2000-01-15T23:59:59Z", None),
            ("2000-01-16T02:00:00Z", None),
            ("2000-01-16T02:00:01Z", Some(Less)),
            ("2000-01-14T21:59:59Z", Some(Greater)),
            ("2000-01-14T24:00:00", Some(Greater)),
            ("2000-01-15T12:00:00.0", Some(Equal)),
        ] {
            assert_eq!(
                moment("2000-01-15T12:00:00").compare(&moment(other)),
                order,
                "{other}"
            );
        }
    }
}
