//! `DateTime` and `DateTimeOffset`.

use std::cmp::Ordering;

use super::calendar::{Date, SECONDS_PER_DAY, Time, Zone};

/// `xs:dateTime`, or .NET's `DateTime`: a clock reading that is UTC, has an offset, or has no zone.
///
/// `==` compares the reading and the zone; [`DateTime::cmp_instant`] compares the instants.
///
/// ```
/// use dcs_runtime::{DateTime, Zone};
///
/// let noon: DateTime = "2024-05-01T12:00:00.25+02:00".parse()?;
/// assert_eq!((noon.hour(), noon.nanosecond(), noon.zone()), (12, 250_000_000, Zone::Offset(120)));
/// assert_eq!(noon.to_zone(Zone::Utc).unwrap().to_string(), "2024-05-01T10:00:00.25Z");
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct DateTime {
    /// Has no zone of its own.
    pub(crate) date: Date,
    pub(crate) time: Time,
}

impl DateTime {
    /// .NET's `DateTime.MinValue`, which is also the default.
    pub const MIN: Self = Self {
        date: Date::FIRST,
        time: Time::MIDNIGHT,
    };
    /// .NET's `DateTime.MaxValue`.
    pub const MAX: Self = Self {
        date: Date {
            year: 9999,
            month: 12,
            day: 31,
            ..Date::FIRST
        },
        time: Time {
            hour: 23,
            minute: 59,
            second: 59,
            nanosecond: 999_999_900,
            ..Time::MIDNIGHT
        },
    };

    /// `time` on `date`, in the zone of `time`.
    pub const fn new(date: Date, time: Time) -> Self {
        Self {
            date: Date {
                zone: Zone::Unspecified,
                ..date
            },
            time,
        }
    }

    /// The UTC time that lies so far after 1970 began, if its year fits an `i32`.
    pub fn from_unix(seconds: i64, nanosecond: u32) -> Option<Self> {
        Self::from_clock(seconds, nanosecond, Zone::Utc)
    }

    fn from_clock(seconds: i64, nanosecond: u32, zone: Zone) -> Option<Self> {
        let of_day = seconds.rem_euclid(SECONDS_PER_DAY);
        let time = Time::new(
            (of_day / 3600) as u8,
            (of_day / 60 % 60) as u8,
            (of_day % 60) as u8,
            nanosecond,
        )?;
        Some(Self {
            date: Date::from_days(seconds.div_euclid(SECONDS_PER_DAY))?,
            time: time.with_zone(zone)?,
        })
    }

    /// Whole seconds since 1970 began in UTC, unless the zone is unspecified.
    pub fn unix_seconds(self) -> Option<i64> {
        Some(
            self.date.days() * SECONDS_PER_DAY + self.time.seconds()
                - 60 * i64::from(self.zone().minutes()?),
        )
    }

    /// The same clock reading in `zone`, unless the offset is past 14 hours.
    pub fn with_zone(self, zone: Zone) -> Option<Self> {
        Some(Self {
            time: self.time.with_zone(zone)?,
            ..self
        })
    }

    /// The same instant in `zone`, unless either zone is unspecified.
    pub fn to_zone(self, zone: Zone) -> Option<Self> {
        Self::from_clock(
            self.unix_seconds()? + 60 * i64::from(zone.minutes()?),
            self.nanosecond(),
            zone,
        )
    }

    /// Orders by instant, for `sort_by`. No zone counts as UTC.
    ///
    /// This is not `Ord`, since `==` tells apart two readings of one instant.
    ///
    /// ```
    /// use dcs_runtime::DateTime;
    ///
    /// let london: DateTime = "2024-01-01T09:00:00Z".parse()?;
    /// let tokyo: DateTime = "2024-01-01T12:00:00+09:00".parse()?;
    /// let mut times = [london, tokyo];
    /// times.sort_by(DateTime::cmp_instant);
    /// assert_eq!(times, [tokyo, london]);
    /// # Ok::<(), dcs_runtime::Error>(())
    /// ```
    pub fn cmp_instant(&self, other: &Self) -> Ordering {
        let instant = |own: &Self| {
            let reading = own.date.days() * SECONDS_PER_DAY + own.time.seconds();
            (reading - own.zone().seconds_ahead(), own.nanosecond())
        };
        instant(self).cmp(&instant(other))
    }

    /// The date, without a zone.
    pub const fn date(self) -> Date {
        self.date
    }

    /// The time of day, with the zone.
    pub const fn time(self) -> Time {
        self.time
    }

    /// The year.
    pub const fn year(self) -> i32 {
        self.date.year
    }

    /// The month, from 1.
    pub const fn month(self) -> u8 {
        self.date.month
    }

    /// The day of the month, from 1.
    pub const fn day(self) -> u8 {
        self.date.day
    }

    /// The hour, from 0 to 23.
    pub const fn hour(self) -> u8 {
        self.time.hour
    }

    /// The minute.
    pub const fn minute(self) -> u8 {
        self.time.minute
    }

    /// The second.
    pub const fn second(self) -> u8 {
        self.time.second
    }

    /// The fraction of the second. .NET keeps multiples of 100.
    pub const fn nanosecond(self) -> u32 {
        self.time.nanosecond
    }

    /// The zone.
    pub const fn zone(self) -> Zone {
        self.time.zone
    }
}

/// .NET's `DateTimeOffset`: an instant, and the offset that it is shown with.
///
/// It is shown and parsed as an `xs:dateTime` with a zone. `==` compares both parts.
///
/// ```
/// let noon: dcs_runtime::DateTimeOffset = "2024-05-01T12:00:00+02:00".parse()?;
/// assert_eq!((noon.utc().hour(), noon.offset_minutes()), (10, 120));
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DateTimeOffset {
    utc: DateTime,
    local: DateTime,
}

impl DateTimeOffset {
    /// The instant and offset of `time`, unless its zone is unspecified.
    pub fn new(time: DateTime) -> Option<Self> {
        Some(Self {
            utc: time.to_zone(Zone::Utc)?,
            local: time.with_zone(Zone::Offset(time.zone().minutes()?))?,
        })
    }

    /// The instant in UTC.
    pub const fn utc(self) -> DateTime {
        self.utc
    }

    /// The clock reading at the offset.
    pub const fn local(self) -> DateTime {
        self.local
    }

    /// Orders by instant, for `sort_by`, as .NET's `CompareTo` does.
    ///
    /// This is not `Ord`, since `==` also compares the offsets.
    pub fn cmp_instant(&self, other: &Self) -> Ordering {
        self.utc.cmp_instant(&other.utc)
    }

    /// Minutes east of UTC.
    pub fn offset_minutes(self) -> i16 {
        self.local.zone().minutes().unwrap_or_default()
    }
}

/// .NET's `DateTimeOffset.MinValue`.
impl Default for DateTimeOffset {
    fn default() -> Self {
        let first = |zone: Zone| {
            DateTime::new(
                Date::FIRST,
                Time {
                    zone,
                    ..Time::MIDNIGHT
                },
            )
        };
        Self {
            utc: first(Zone::Utc),
            local: first(Zone::Offset(0)),
        }
    }
}
