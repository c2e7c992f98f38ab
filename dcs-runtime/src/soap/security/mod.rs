//! The words of WS-Security that both ends use.

#[cfg(any(
    feature = "net-tcp",
    feature = "reqwest",
    feature = "signed",
    feature = "ureq"
))]
pub(super) mod pem;

use std::time::SystemTime;

use base64::Engine;
use sha1::{Digest, Sha1};

use crate::soap::message::{Binding, prefixed};
use crate::types::spelling::BASE64;
use crate::{DateTime, XmlElement};

pub(in crate::soap) const SECURITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
pub(in crate::soap) const UTILITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
pub(in crate::soap) const IN_BASE64: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#Base64Binary";
/// The `wsu:Id` of a `Body` that is signed.
pub(in crate::soap) const BODY_ID: &str = "signed-body";
/// How long a message is good for, and how far two clocks may differ, as in WCF.
pub(in crate::soap) const FIVE_MINUTES: i64 = 300;

/// A user name and its password.
#[derive(Clone, PartialEq)]
pub(in crate::soap) struct Credentials {
    pub(in crate::soap) username: String,
    pub(in crate::soap) password: String,
}

pub(in crate::soap) fn part(name: &str) -> XmlElement {
    prefixed("o", SECURITY, name)
}

pub(in crate::soap) fn utility(name: &str) -> XmlElement {
    prefixed("u", UTILITY, name)
}

/// An empty `Security` header.
pub(in crate::soap) fn header(binding: Binding) -> XmlElement {
    part("Security").with_attribute((binding.soap(), "mustUnderstand"), "1")
}

/// Seconds since 1970.
pub(in crate::soap) fn now() -> i64 {
    SystemTime::UNIX_EPOCH
        .elapsed()
        .unwrap_or_default()
        .as_secs() as i64
}

pub(in crate::soap) fn spell_time(seconds: i64) -> String {
    DateTime::from_unix(seconds, 0)
        .unwrap_or_default()
        .to_string()
}

/// Seconds since 1970. A time with no zone is in UTC.
#[cfg(any(feature = "server", feature = "signed"))]
pub(in crate::soap) fn parse_time(text: &str) -> Option<i64> {
    let time: DateTime = text.trim().parse().ok()?;
    time.unix_seconds()
        .or_else(|| time.with_zone(crate::Zone::Utc)?.unix_seconds())
}

/// Whether a timestamp holds at `now`, as far as clocks may differ.
#[cfg(any(feature = "server", feature = "signed"))]
pub(in crate::soap) fn is_current(created: i64, expires: Option<i64>, now: i64) -> bool {
    created <= now + FIVE_MINUTES && expires.unwrap_or(created + FIVE_MINUTES) >= now - FIVE_MINUTES
}

pub(in crate::soap) fn timestamp(now: i64) -> XmlElement {
    utility("Timestamp")
        .with_attribute((UTILITY, "Id"), "_0")
        .with_child(utility("Created").with_text(spell_time(now)))
        .with_child(utility("Expires").with_text(spell_time(now + FIVE_MINUTES)))
}

/// What a `UsernameToken` holds in place of the password.
pub(in crate::soap) fn password_digest(nonce: &[u8], created: &str, password: &str) -> String {
    let digest = Sha1::new()
        .chain_update(nonce)
        .chain_update(created)
        .chain_update(password);
    BASE64.encode(digest.finalize())
}

/// The attribute by which a signature refers to the `Body`, if it covers that.
pub(in crate::soap) fn body_id(is_signed: bool) -> Option<crate::XmlAttribute> {
    is_signed.then(|| crate::XmlAttribute {
        prefix: Some("u".into()),
        ..crate::XmlAttribute::new((UTILITY, "Id"), BODY_ID)
    })
}
