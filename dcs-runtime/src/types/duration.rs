//! `xs:duration` and `TimeSpan`.

use super::calendar::NANOS_PER_SECOND;

/// `xs:duration`, or .NET's `TimeSpan`. It has a sign, and keeps months apart since their length varies.
///
/// ```
/// use dcs_runtime::Duration;
///
/// let late: Duration = "-PT90S".parse()?;
/// assert_eq!(late, -Duration::from(std::time::Duration::from_secs(90)));
/// assert_eq!(late.to_string(), "-PT1M30S");
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Duration {
    is_negative: bool,
    months: u32,
    seconds: u64,
    nanoseconds: u32,
}

impl Duration {
    /// No time at all.
    pub const ZERO: Self = Self::new(0, std::time::Duration::ZERO);

    /// A positive duration; `-` makes it negative.
    pub const fn new(months: u32, time: std::time::Duration) -> Self {
        Self {
            is_negative: false,
            months,
            seconds: time.as_secs(),
            nanoseconds: time.subsec_nanos(),
        }
    }

    /// So many of .NET's ticks, of 100 ns each.
    pub fn from_ticks(ticks: i64) -> Self {
        let seconds = ticks.unsigned_abs() / 10_000_000;
        let rest = ticks.unsigned_abs() % 10_000_000;
        Self {
            is_negative: ticks < 0,
            months: 0,
            seconds,
            nanoseconds: rest as u32 * 100,
        }
    }

    /// .NET's `TimeSpan.Ticks`, if a `TimeSpan` holds this exactly.
    pub fn ticks(self) -> Option<i64> {
        let nanoseconds =
            i128::from(self.seconds) * i128::from(NANOS_PER_SECOND) + i128::from(self.nanoseconds);
        let ticks = (self.months == 0 && nanoseconds % 100 == 0).then_some(nanoseconds / 100)?;
        i64::try_from(if self.is_negative { -ticks } else { ticks }).ok()
    }

    /// Orders by signed length, for `sort_by`. A month counts as the calendar's mean, 30.436875 days.
    ///
    /// This is not `Ord`, since `==` never takes days for months.
    pub fn cmp_length(&self, other: &Self) -> std::cmp::Ordering {
        const SECONDS_PER_MONTH: i128 = 2_629_746;
        let nanoseconds = |own: &Self| {
            let seconds = i128::from(own.months) * SECONDS_PER_MONTH + i128::from(own.seconds);
            let length = seconds * i128::from(NANOS_PER_SECOND) + i128::from(own.nanoseconds);
            if own.is_negative { -length } else { length }
        };
        nanoseconds(self).cmp(&nanoseconds(other))
    }

    /// Whether it is less than zero.
    pub const fn is_negative(self) -> bool {
        self.is_negative
    }

    /// The years and months as months, without the sign.
    pub const fn months(self) -> u32 {
        self.months
    }

    /// The days and the time, without the sign.
    pub const fn time(self) -> std::time::Duration {
        std::time::Duration::new(self.seconds, self.nanoseconds)
    }
}

impl From<std::time::Duration> for Duration {
    fn from(time: std::time::Duration) -> Self {
        Self::new(0, time)
    }
}

impl std::ops::Neg for Duration {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            is_negative: !self.is_negative && self != Self::ZERO,
            ..self
        }
    }
}
