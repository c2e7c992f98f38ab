//! Timestamps: writing one, and the one rule for whether one holds.

use super::{UTILITY, utility};
use crate::soap::clock::SystemTime;
use crate::{DateTime, XmlElement};

/// How long a message is good for, and how far two clocks may differ, as in WCF.
pub(in crate::soap) const FIVE_MINUTES: i64 = 300;

/// Seconds since 1970.
pub(in crate::soap) fn now() -> i64 {
    SystemTime::UNIX_EPOCH
        .elapsed()
        .unwrap_or_default()
        .as_secs() as i64
}

pub(super) fn spell(seconds: i64) -> String {
    DateTime::from_unix(seconds, 0)
        .unwrap_or_default()
        .to_string()
}

pub(super) fn element(now: i64, id: String) -> XmlElement {
    utility("Timestamp")
        .with_attribute((UTILITY, "Id"), id)
        .with_child(utility("Created").with_text(spell(now)))
        .with_child(utility("Expires").with_text(spell(now + FIVE_MINUTES)))
}

#[cfg(any(feature = "server", feature = "_signatures"))]
pub(in crate::soap) use checking::check;
#[cfg(feature = "server")]
pub(super) use checking::expired;
#[cfg(any(feature = "conversation", feature = "server"))]
pub(super) use checking::seconds;

#[cfg(any(feature = "server", feature = "_signatures"))]
mod checking {
    use super::FIVE_MINUTES;
    use crate::soap::security::flaw::{FlawKind, required_child};
    use crate::soap::security::{Flaw, TIMESTAMP, UTILITY, only_child};
    use crate::{DateTime, XmlElement, Zone};

    /// Checks the timestamp of a `Security` header, and gives it. `not_before` is the earliest time by the
    /// clock of `now` at which the message can have been made, if that is known.
    pub(in crate::soap) fn check(
        header: &XmlElement,
        is_required: bool,
        now: i64,
        not_before: Option<i64>,
    ) -> Result<Option<&XmlElement>, Flaw> {
        let Some(timestamp) = only_child(header, TIMESTAMP)? else {
            return if is_required {
                Err(Flaw::missing(TIMESTAMP))
            } else {
                Ok(None)
            };
        };
        let created = seconds(required_child(timestamp, (UTILITY, "Created"))?)?;
        let expires = only_child(timestamp, (UTILITY, "Expires"))?
            .map(seconds)
            .transpose()?;
        // However late it says that it expires, a message is good for five minutes.
        let earliest = (now - FIVE_MINUTES).max(not_before.unwrap_or(i64::MIN));
        let is_current = (earliest - FIVE_MINUTES..=now + FIVE_MINUTES).contains(&created)
            && expires.is_none_or(|expires| expires >= now - FIVE_MINUTES);
        if is_current {
            Ok(Some(timestamp))
        } else {
            Err(expired())
        }
    }

    /// The time in an element, in seconds since 1970. One with no zone is in UTC.
    pub(in crate::soap) fn seconds(element: &XmlElement) -> Result<i64, Flaw> {
        let time: Option<DateTime> = element.text().trim().parse().ok();
        let seconds = time.and_then(|time| {
            time.unix_seconds()
                .or_else(|| time.with_zone(Zone::Utc)?.unix_seconds())
        });
        seconds.ok_or_else(|| {
            Flaw::invalid(format!("has a `{}` that is no time", element.name.name()))
        })
    }

    pub(in crate::soap) fn expired() -> Flaw {
        Flaw::new(
            FlawKind::MessageExpired,
            "has expired, or the clocks differ by more than five minutes",
        )
    }
}
