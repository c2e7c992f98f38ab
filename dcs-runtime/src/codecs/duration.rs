//! `xs:duration`, and `ser:duration`, which is .NET's `TimeSpan`.

use crate::Duration;
use crate::contract::{Codec, Invalid, Member, Simple, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::write::Writer;
use crate::xml::namespace::{SER, XS};
use crate::xml::scope::Scope;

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

    fn respell(text: &str) -> Option<String> {
        AnyDuration::respell(text)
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

spelled!(AnyDuration, Duration, typed!(Duration););
