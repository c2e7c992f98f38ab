//! `xs:duration`, and `ser:duration`, which is .NET's `TimeSpan`.

use super::dates::{leading_digits, nanoseconds};
use super::integers::magnitude;
use crate::Duration;
use crate::contract::namespace::{SER, XS};
use crate::contract::{Codec, Invalid, Member, Simple, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::write::Writer;
use crate::xml::chars::trim;
use crate::xml::scope::Scope;

const YEARS_AND_MONTHS: [(u8, u64); 2] = [(b'Y', 12), (b'M', 1)];
const DAYS: [(u8, u64); 1] = [(b'D', 86_400)];
const HOURS_AND_MINUTES: [(u8, u64); 2] = [(b'H', 3600), (b'M', 60)];

/// Takes each of `units` that comes next, and adds them up.
fn sum(text: &mut &[u8], units: &[(u8, u64)]) -> std::result::Result<u128, Invalid> {
    let mut total = 0;
    for &(letter, size) in units {
        if let (digits, [next, rest @ ..]) = leading_digits(text)
            && *next == letter
        {
            total += u128::from(magnitude(digits)?) * u128::from(size);
            *text = rest;
        }
    }
    Ok(total)
}

/// Seconds and nanoseconds, which must be all that is left.
fn seconds(text: &[u8]) -> std::result::Result<(u64, u32), Invalid> {
    let (whole, rest) = leading_digits(text);
    let (fraction, rest) = rest
        .strip_prefix(b".")
        .map_or((&[][..], rest), leading_digits);
    match (whole, fraction, rest) {
        _ if text.is_empty() => Ok((0, 0)),
        ([], [_, ..], b"S") => Ok((0, nanoseconds(fraction)?)),
        (_, _, b"S") => Ok((magnitude(whole)?, nanoseconds(fraction)?)),
        _ => Err(Invalid::SPELLING),
    }
}

/// Appends each of `units` that `amount` fills, and returns the rest.
fn put_units(writer: &mut Writer<'_>, amount: u64, units: &[(u8, u64)]) -> u64 {
    units.iter().fold(amount, |amount, &(letter, size)| {
        if amount >= size {
            writer.put_integer(amount / size);
            writer.put(&[letter]);
        }
        amount % size
    })
}

crate::__text_traits!(Duration);

/// As its own codec it is `ser:duration`, a `TimeSpan`.
impl Codec for Duration {
    type Value = Self;
    const TYPE: &'static Type = AnyDuration::TYPE;

    fn blank() -> Self {
        Self::ZERO
    }

    crate::__simple_methods!();

    /// A lone duration may be of either kind.
    fn write_root_as(value: &Self, element: &Member, writer: &mut Writer<'_>) -> Result {
        AnyDuration::write_root_as(value, element, writer)
    }
}

impl Simple for Duration {
    const PLAIN: bool = true;

    typed!(Duration);

    #[inline]
    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<Self, Invalid> {
        AnyDuration::parse(text, scope)
    }

    fn format(value: &Self, writer: &mut Writer<'_>) -> Result {
        if !fits_time_span(*value) && !writer.is_detached() {
            return Err(no_time_span(*value));
        }
        AnyDuration::format(value, writer)
    }

    fn expected() -> String {
        AnyDuration::expected()
    }
}

/// .NET would take a month for 30 days without a word, and refuse a longer time than its ticks hold.
pub(crate) fn fits_time_span(duration: Duration) -> bool {
    const LONGEST: std::time::Duration = std::time::Duration::new(922_337_203_685, 477_580_800);
    duration.months() == 0 && (duration.time() < LONGEST || duration.ticks().is_some())
}

#[cold]
pub(crate) fn no_time_span(duration: Duration) -> crate::Error {
    crate::Error::unwritable("a `TimeSpan` has no months or years, and at most 10,675,199 days")
        .with_found(duration.to_string())
}

/// `xs:duration`, which may have months.
pub enum AnyDuration {}

impl Codec for AnyDuration {
    type Value = Duration;
    const TYPE: &'static Type = &Type::simple(SER, "duration")
        .clr_primitive()
        .root(&Member::element(SER, "duration").nillable());

    fn blank() -> Duration {
        Duration::ZERO
    }

    crate::__simple_methods!();

    fn export(_: &mut Exporter) -> Usage {
        Usage::Named(XS.uri, "duration".into())
    }
}

impl Simple for AnyDuration {
    const PLAIN: bool = true;

    typed!(Duration);

    fn parse(text: &str, _: &Scope<'_>) -> std::result::Result<Duration, Invalid> {
        let (is_negative, mut rest) = match trim(text).as_bytes() {
            [b'P', rest @ ..] if !rest.is_empty() => (false, rest),
            [b'-', b'P', rest @ ..] if !rest.is_empty() => (true, rest),
            _ => return Err(Invalid::SPELLING),
        };
        let months = sum(&mut rest, &YEARS_AND_MONTHS)?;
        let mut total = sum(&mut rest, &DAYS)?;
        match rest {
            [] => {}
            [b'T', time @ ..] if !time.is_empty() => rest = time,
            _ => return Err(Invalid::SPELLING),
        }
        total += sum(&mut rest, &HOURS_AND_MINUTES)?;
        let (whole, fraction) = seconds(rest)?;
        let (Ok(months), Ok(total)) = (months.try_into(), (total + u128::from(whole)).try_into())
        else {
            return Err(Invalid::RANGE);
        };
        let duration = Duration::new(months, std::time::Duration::new(total, fraction));
        Ok(if is_negative { -duration } else { duration })
    }

    fn format(value: &Duration, writer: &mut Writer<'_>) -> Result {
        writer.put(if value.is_negative() { b"-P" } else { b"P" });
        put_units(writer, value.months().into(), &YEARS_AND_MONTHS);
        let of_day = put_units(writer, value.time().as_secs(), &DAYS);
        let fraction = value.time().subsec_nanos();
        if of_day > 0 || fraction > 0 || *value == Duration::ZERO {
            writer.put(b"T");
            let seconds = put_units(writer, of_day, &HOURS_AND_MINUTES);
            if seconds > 0 || fraction > 0 || *value == Duration::ZERO {
                writer.put_integer(seconds);
                writer.put_fraction(fraction);
                writer.put(b"S");
            }
        }
        Ok(())
    }

    fn expected() -> String {
        "a duration such as P1DT2H30M".into()
    }
}
