//! Dates, times of day and their zones.

use std::cmp::Ordering;

pub(crate) const SECONDS_PER_DAY: i64 = 86_400;
pub(crate) const NANOS_PER_SECOND: u32 = 1_000_000_000;

/// How a date or time relates to UTC, as .NET's `DateTimeKind` does.
///
/// ```
/// use dcs_runtime::{Time, Zone};
///
/// assert_eq!("12:00:00-05:00".parse::<Time>()?.zone(), Zone::Offset(-300));
/// assert_eq!("12:00:00".parse::<Time>()?.zone(), Zone::Unspecified);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Zone {
    /// No zone is given.
    #[default]
    Unspecified,
    /// `Z`.
    Utc,
    /// Minutes east of UTC, within 14 hours. .NET reads such a time as local.
    Offset(i16),
}

impl Zone {
    pub(crate) const fn is_valid(self) -> bool {
        !matches!(self, Self::Offset(..-840 | 841..))
    }

    /// How many seconds its clocks are ahead of UTC, for sorting, in which no zone counts as UTC.
    pub(crate) fn seconds_ahead(self) -> i64 {
        60 * i64::from(self.minutes().unwrap_or_default())
    }

    pub(crate) const fn minutes(self) -> Option<i16> {
        match self {
            Self::Unspecified => None,
            Self::Utc => Some(0),
            Self::Offset(minutes) => Some(minutes),
        }
    }
}

/// A day of the Gregorian calendar: `ser:dateOnly`, and `xs:date` under `typed_dates`.
///
/// ```
/// use dcs_runtime::Date;
///
/// assert_eq!(Date::new(2024, 2, 29), Some("2024-02-29".parse()?));
/// assert_eq!(Date::new(2023, 2, 29), None);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Date {
    pub(crate) year: i32,
    pub(crate) month: u8,
    pub(crate) day: u8,
    pub(crate) zone: Zone,
}

impl Date {
    pub(crate) const FIRST: Self = Self {
        year: 1,
        month: 1,
        day: 1,
        zone: Zone::Unspecified,
    };

    /// The date, if there is such a day.
    pub const fn new(year: i32, month: u8, day: u8) -> Option<Self> {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = match month {
            2 => 28 + is_leap as u8,
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        if day >= 1 && day <= days {
            Some(Self {
                year,
                month,
                day,
                zone: Zone::Unspecified,
            })
        } else {
            None
        }
    }

    /// The same day in `zone`, unless the offset is past 14 hours.
    pub const fn with_zone(self, zone: Zone) -> Option<Self> {
        if zone.is_valid() {
            Some(Self { zone, ..self })
        } else {
            None
        }
    }

    /// The year.
    pub const fn year(self) -> i32 {
        self.year
    }

    /// The month, from 1.
    pub const fn month(self) -> u8 {
        self.month
    }

    /// The day of the month, from 1.
    pub const fn day(self) -> u8 {
        self.day
    }

    /// The zone.
    pub const fn zone(self) -> Zone {
        self.zone
    }

    /// Orders dates by the instant at which they begin, for `sort_by`. No zone counts as UTC.
    ///
    /// This is not `Ord`, since `==` also compares the zones.
    pub fn cmp_instant(&self, other: &Self) -> Ordering {
        let start = |date: &Self| date.days() * SECONDS_PER_DAY - date.zone.seconds_ahead();
        start(self).cmp(&start(other))
    }

    /// Days since 1970-01-01. Years are counted from March, which puts the leap day last.
    pub(crate) fn days(self) -> i64 {
        let year = i64::from(self.year) - i64::from(self.month <= 2);
        let day_of_year =
            (153 * ((i64::from(self.month) + 9) % 12) + 2) / 5 + i64::from(self.day) - 1;
        days_before(year) + day_of_year - MARCH_OF_YEAR_0
    }

    pub(crate) fn from_days(days: i64) -> Option<Self> {
        let days = days.checked_add(MARCH_OF_YEAR_0)?;
        let estimate = days.checked_mul(400)?.div_euclid(146_097) + 1;
        let year = (estimate - 2..=estimate)
            .rev()
            .find(|&year| days_before(year) <= days)?;
        let day_of_year = days - days_before(year);
        let months = (5 * day_of_year + 2) / 153;
        let month = (months + 2) % 12 + 1;
        let day = day_of_year - (153 * months + 2) / 5 + 1;
        Self::new(
            i32::try_from(year + i64::from(month <= 2)).ok()?,
            month as u8,
            day as u8,
        )
    }
}

/// How many days lie between the first of March of year 0 and 1970-01-01.
const MARCH_OF_YEAR_0: i64 = 719_468;

fn days_before(year: i64) -> i64 {
    365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400)
}

/// 0001-01-01, as in .NET.
impl Default for Date {
    fn default() -> Self {
        Self::FIRST
    }
}

/// A time of day: `ser:timeOnly`, and `xs:time` under `typed_dates`.
///
/// ```
/// let time = dcs_runtime::Time::new(9, 30, 0, 500_000_000).unwrap();
/// assert_eq!(time.to_string(), "09:30:00.5");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Time {
    pub(crate) hour: u8,
    pub(crate) minute: u8,
    pub(crate) second: u8,
    pub(crate) nanosecond: u32,
    pub(crate) zone: Zone,
}

impl Time {
    pub(crate) const MIDNIGHT: Self = Self {
        hour: 0,
        minute: 0,
        second: 0,
        nanosecond: 0,
        zone: Zone::Unspecified,
    };

    /// The time, if a day has it.
    pub const fn new(hour: u8, minute: u8, second: u8, nanosecond: u32) -> Option<Self> {
        let is_valid = hour < 24 && minute < 60 && second < 60 && nanosecond < NANOS_PER_SECOND;
        if is_valid {
            Some(Self {
                hour,
                minute,
                second,
                nanosecond,
                zone: Zone::Unspecified,
            })
        } else {
            None
        }
    }

    /// The same clock reading in `zone`, unless the offset is past 14 hours.
    pub const fn with_zone(self, zone: Zone) -> Option<Self> {
        if zone.is_valid() {
            Some(Self { zone, ..self })
        } else {
            None
        }
    }

    /// The hour, from 0 to 23.
    pub const fn hour(self) -> u8 {
        self.hour
    }

    /// The minute.
    pub const fn minute(self) -> u8 {
        self.minute
    }

    /// The second.
    pub const fn second(self) -> u8 {
        self.second
    }

    /// The fraction of the second. .NET keeps multiples of 100.
    pub const fn nanosecond(self) -> u32 {
        self.nanosecond
    }

    /// The zone.
    pub const fn zone(self) -> Zone {
        self.zone
    }

    /// Orders times by their instants on one and the same date, for `sort_by`. No zone counts as UTC.
    ///
    /// This is not `Ord`, since `==` also compares the zones.
    pub fn cmp_instant(&self, other: &Self) -> Ordering {
        let instant = |time: &Self| (time.seconds() - time.zone.seconds_ahead(), time.nanosecond);
        instant(self).cmp(&instant(other))
    }

    pub(crate) fn seconds(self) -> i64 {
        i64::from(self.hour) * 3600 + i64::from(self.minute) * 60 + i64::from(self.second)
    }
}
