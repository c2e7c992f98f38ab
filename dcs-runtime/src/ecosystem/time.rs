//! Conversions to and from the time crate.

use time::{OffsetDateTime, PrimitiveDateTime, UtcOffset};

use super::parts::*;
use crate::{Date, DateTime, DateTimeOffset, Duration, Time, Zone};

convert! {
    Date => time::Date: |date| civil_date(date).and_then(|(year, month, day)| Self::from_calendar_date(year, month.try_into().ok()?, day).ok());
    time::Date => Date: |date| Self::new(date.year(), date.month().into(), date.day());
    Time => time::Time: |time| civil_time(time).and_then(|(h, m, s, n)| Self::from_hms_nano(h, m, s, n).ok());
    time::Time => Time: |time| Self::new(time.hour(), time.minute(), time.second(), time.nanosecond());
    DateTime => PrimitiveDateTime: |time| Some(Self::new(time.date().try_into().ok()?, time.time().try_into().ok()?));
    PrimitiveDateTime => DateTime: |time| Some(Self::new(time.date().try_into().ok()?, time.time().try_into().ok()?));
    DateTime => OffsetDateTime: |&time| {
        let clock = PrimitiveDateTime::try_from(time.with_zone(Zone::Unspecified)?).ok()?;
        Some(clock.assume_offset(UtcOffset::from_whole_seconds(offset_seconds(time)?).ok()?))
    };
    OffsetDateTime => DateTime: |time| match time.offset().whole_seconds() {
        0 => Self::from_unix(time.unix_timestamp(), time.nanosecond()),
        offset => at_offset(time.unix_timestamp(), time.nanosecond(), offset),
    };
    DateTimeOffset => OffsetDateTime: |time| time.local().try_into().ok();
    OffsetDateTime => DateTimeOffset: |&time| Self::new(time.try_into().ok()?);
    Duration => time::Duration: |duration| signed(duration).map(|(seconds, nanoseconds)| Self::new(seconds, nanoseconds));
    time::Duration => Duration: |duration| from_signed(duration.whole_seconds(), duration.subsec_nanoseconds());
}
