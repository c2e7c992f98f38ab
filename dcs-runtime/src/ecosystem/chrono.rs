//! Conversions to and from chrono.

use chrono::{
    Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike, Utc,
};

use super::parts::*;
use crate::{Date, DateTime, DateTimeOffset, Duration, Time};

convert! {
    Date => NaiveDate: |date| civil_date(date).and_then(|(year, month, day)| Self::from_ymd_opt(year, month.into(), day.into()));
    NaiveDate => Date: |date| Self::new(date.year(), date.month() as u8, date.day() as u8);
    Time => NaiveTime: |time| civil_time(time).and_then(|(h, m, s, n)| Self::from_hms_nano_opt(h.into(), m.into(), s.into(), n));
    NaiveTime => Time: |time| Self::new(time.hour() as u8, time.minute() as u8, time.second() as u8, time.nanosecond());
    DateTime => NaiveDateTime: |time| Some(Self::new(time.date().try_into().ok()?, time.time().try_into().ok()?));
    NaiveDateTime => DateTime: |time| Some(Self::new(time.date().try_into().ok()?, time.time().try_into().ok()?));
    DateTime => chrono::DateTime<Utc>: |time| Self::from_timestamp(time.unix_seconds()?, time.nanosecond());
    chrono::DateTime<Utc> => DateTime: |time| Self::from_unix(time.timestamp(), time.nanosecond());
    DateTime => chrono::DateTime<FixedOffset>: |&time| {
        Some(chrono::DateTime::<Utc>::try_from(time).ok()?.with_timezone(&FixedOffset::east_opt(offset_seconds(time)?)?))
    };
    chrono::DateTime<FixedOffset> => DateTime: |time| at_offset(time.timestamp(), time.nanosecond(), time.offset().local_minus_utc());
    DateTimeOffset => chrono::DateTime<FixedOffset>: |time| time.local().try_into().ok();
    chrono::DateTime<FixedOffset> => DateTimeOffset: |&time| Self::new(time.try_into().ok()?);
    Duration => TimeDelta: |duration| signed(duration).and_then(|(s, n)| Self::try_seconds(s)?.checked_add(&Self::nanoseconds(n.into())));
    TimeDelta => Duration: |delta| from_signed(delta.num_seconds(), delta.subsec_nanos());
}
