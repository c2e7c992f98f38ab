//! Conversions to and from jiff.

use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, ZonedDateTime, civil};

use super::parts::*;
use crate::{Date, DateTime, DateTimeOffset, Duration, Time};

/// Whole seconds, and nanoseconds that are never negative.
fn floor(instant: Timestamp) -> (i64, u32) {
    let nanoseconds = instant.as_nanosecond();
    (
        nanoseconds.div_euclid(1_000_000_000) as i64,
        nanoseconds.rem_euclid(1_000_000_000) as u32,
    )
}

convert! {
    Date => civil::Date: |date| civil_date(date).and_then(|(year, month, day)| Self::new(year.try_into().ok()?, month as i8, day as i8).ok());
    civil::Date => Date: |date| Self::new(date.year().into(), date.month() as u8, date.day() as u8);
    Time => civil::Time: |time| civil_time(time).and_then(|(h, m, s, n)| Self::new(h as i8, m as i8, s as i8, n as i32).ok());
    civil::Time => Time: |time| Self::new(time.hour() as u8, time.minute() as u8, time.second() as u8, time.subsec_nanosecond() as u32);
    DateTime => civil::DateTime: |time| Some(Self::from_parts(time.date().try_into().ok()?, time.time().try_into().ok()?));
    civil::DateTime => DateTime: |time| Some(Self::new(time.date().try_into().ok()?, time.time().try_into().ok()?));
    DateTime => Timestamp: |time| Self::new(time.unix_seconds()?, time.nanosecond() as i32).ok();
    Timestamp => DateTime: |&instant| Some(floor(instant)).and_then(|(seconds, nanosecond)| Self::from_unix(seconds, nanosecond));
    DateTime => ZonedDateTime: |&time| Some(Self::new(time.try_into().ok()?, TimeZone::fixed(Offset::from_seconds(offset_seconds(time)?).ok()?)));
    ZonedDateTime => DateTime: |time| Some(floor(time.timestamp())).and_then(|(seconds, nanosecond)| at_offset(seconds, nanosecond, time.offset().seconds()));
    DateTimeOffset => ZonedDateTime: |time| time.local().try_into().ok();
    ZonedDateTime => DateTimeOffset: |time| Self::new(time.clone().try_into().ok()?);
    Duration => SignedDuration: |duration| signed(duration).map(|(seconds, nanoseconds)| Self::new(seconds, nanoseconds));
    SignedDuration => Duration: |duration| from_signed(duration.as_secs(), duration.subsec_nanos());
}
