//! The values that binary XML holds as they are, not as text.

use super::spelling::Spelled;
use crate::{DateTime, Decimal, Duration, Uuid, Zone};

/// A value as a record of binary XML holds it.
#[derive(Debug, Clone, Copy)]
pub enum Typed {
    /// A boolean.
    Bool(bool),
    /// A whole number of any of the sizes.
    Integer(i128),
    /// A float, or a double that loses nothing as one.
    F32(f32),
    /// A double.
    F64(f64),
    /// A decimal.
    Decimal(Decimal),
    /// A `DateTime`.
    DateTime(DateTime),
    /// A `TimeSpan`.
    Duration(Duration),
    /// A GUID.
    Guid(Uuid),
}

/// How a float record is spelled. It may stand for a float or for a double.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FloatSpelling {
    /// With the digits of a double, which read back as the same number in either type.
    Exact,
    /// With the digits of a float, as .NET does where it is asked for text.
    Short,
}

impl Typed {
    pub(crate) fn to_text(self, floats: FloatSpelling) -> String {
        match self {
            Self::Bool(value) => value.to_string(),
            Self::Integer(value) => value.to_string(),
            Self::F32(value) if floats == FloatSpelling::Short => value.to_text(),
            Self::F32(value) => f64::from(value).to_text(),
            Self::F64(value) => value.to_text(),
            Self::Decimal(value) => value.to_text(),
            Self::DateTime(value) => value.to_text(),
            Self::Duration(value) => value.to_text(),
            Self::Guid(value) => value.to_text(),
        }
    }
}

const TICKS_PER_SECOND: i64 = 10_000_000;
const TICKS_PER_DAY: i64 = 86_400 * TICKS_PER_SECOND;
/// From 0001-01-01 to 1970-01-01.
const SECONDS_TO_1970: i64 = 62_135_596_800;
const LAST_TICK: i64 = 3_155_378_975_999_999_999;
const KIND_SHIFT: u32 = 62;

/// Undoes .NET's `DateTime.ToBinary`. A local time is stored in UTC, with no offset.
pub(crate) fn date_time_from_bits(bits: u64) -> Option<DateTime> {
    let (ticks, zone) = match ((bits << 2 >> 2) as i64, bits >> KIND_SHIFT) {
        (ticks @ ..=LAST_TICK, 0) => (ticks, Zone::Unspecified),
        (ticks @ ..=LAST_TICK, 1) => (ticks, Zone::Utc),
        // East of Greenwich, the first hours of year 1 lie before tick 0.
        (_, 2..) => ((bits << 2) as i64 >> 2, Zone::Offset(0)),
        _ => return None,
    };
    let ticks = if ticks < -TICKS_PER_DAY {
        ticks + (1 << KIND_SHIFT)
    } else {
        ticks
    };
    if ticks > LAST_TICK + TICKS_PER_DAY {
        return None;
    }
    // Near either end of the calendar, a local time may lie outside it in UTC, where .NET refuses it.
    let ticks = ticks.clamp(0, LAST_TICK);
    let seconds = ticks.div_euclid(TICKS_PER_SECOND);
    let rest = ticks.rem_euclid(TICKS_PER_SECOND);
    DateTime::from_unix(seconds - SECONDS_TO_1970, rest as u32 * 100)?.with_zone(zone)
}

/// The bits of a time that they hold without loss.
pub(crate) fn date_time_to_bits(time: DateTime) -> Option<u64> {
    let kind = match time.zone() {
        Zone::Unspecified => 0,
        Zone::Utc => 1,
        Zone::Offset(_) => return None,
    };
    if !(1..=9999).contains(&time.year()) || !time.nanosecond().is_multiple_of(100) {
        return None;
    }
    let seconds = time.with_zone(Zone::Utc)?.unix_seconds()? + SECONDS_TO_1970;
    Some(
        kind << KIND_SHIFT
            | (seconds * TICKS_PER_SECOND + i64::from(time.nanosecond() / 100)) as u64,
    )
}
