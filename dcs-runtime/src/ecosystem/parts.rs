//! What the conversions to all three libraries of time share.

use crate::{Date, DateTime, Duration, Time, Zone};

/// A clock reading with a zone, from an instant and its offset in seconds.
pub(super) fn at_offset(seconds: i64, nanosecond: u32, offset: i32) -> Option<DateTime> {
    let minutes = i16::try_from(offset / 60)
        .ok()
        .filter(|_| offset % 60 == 0)?;
    DateTime::from_unix(seconds, nanosecond)?.to_zone(Zone::Offset(minutes))
}

pub(super) fn offset_seconds(time: DateTime) -> Option<i32> {
    time.zone().minutes().map(|minutes| i32::from(minutes) * 60)
}

pub(super) fn civil_date(date: &Date) -> Option<(i32, u8, u8)> {
    (date.zone() == Zone::Unspecified).then_some((date.year(), date.month(), date.day()))
}

pub(super) fn civil_time(time: &Time) -> Option<(u8, u8, u8, u32)> {
    (time.zone() == Zone::Unspecified).then_some((
        time.hour(),
        time.minute(),
        time.second(),
        time.nanosecond(),
    ))
}

/// Seconds and nanoseconds, both with the sign.
pub(super) fn signed(duration: &Duration) -> Option<(i64, i32)> {
    let seconds = i64::try_from(duration.time().as_secs()).ok()?;
    let nanoseconds = duration.time().subsec_nanos() as i32;
    (duration.months() == 0).then_some(if duration.is_negative() {
        (-seconds, -nanoseconds)
    } else {
        (seconds, nanoseconds)
    })
}

pub(super) fn from_signed(seconds: i64, nanoseconds: i32) -> Option<Duration> {
    let size = Duration::from(std::time::Duration::new(
        seconds.unsigned_abs(),
        nanoseconds.unsigned_abs(),
    ));
    Some(if seconds < 0 || nanoseconds < 0 {
        -size
    } else {
        size
    })
}
