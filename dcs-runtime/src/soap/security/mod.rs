//! WS-Security, for clients and services alike: the `Security` header, its timestamp and tokens, signatures and conversations.

#[cfg(feature = "conversation")]
pub(super) mod conversation;
#[cfg(any(feature = "server", feature = "_signatures"))]
mod flaw;
pub(super) mod header;
#[cfg(any(
    feature = "net-tcp",
    feature = "reqwest",
    feature = "signed",
    feature = "ureq"
))]
pub(super) mod pem;
#[cfg(feature = "server")]
pub(super) mod replay;
#[cfg(feature = "_signatures")]
pub(crate) mod signature;
pub(super) mod timestamp;
pub(super) mod username_token;

#[cfg(feature = "server")]
pub(super) use flaw::FlawKind;
#[cfg(any(feature = "server", feature = "_signatures"))]
pub(super) use flaw::{Flaw, only, only_child};
pub(super) use username_token::Credentials;

use crate::XmlElement;
use crate::soap::message::{UTILITY, prefixed};

pub(super) const SECURITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
const IN_BASE64: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#Base64Binary";
pub(super) const DSIG: &str = "http://www.w3.org/2000/09/xmldsig#";

/// A namespace and a local name.
pub(super) type Name<'n> = (&'n str, &'n str);

pub(super) const HEADER: Name<'static> = (SECURITY, "Security");
pub(super) const TIMESTAMP: Name<'static> = (UTILITY, "Timestamp");
pub(super) const USERNAME_TOKEN: Name<'static> = (SECURITY, "UsernameToken");
pub(super) const SIGNATURE: Name<'static> = (DSIG, "Signature");
#[cfg(any(feature = "server", feature = "_signatures"))]
pub(super) const BINARY_TOKEN: Name<'static> = (SECURITY, "BinarySecurityToken");

pub(super) fn name_of(element: &XmlElement) -> Name<'_> {
    (element.name.namespace(), element.name.name())
}

/// An empty element of WS-Security.
fn part(name: &str) -> XmlElement {
    prefixed("o", SECURITY, name)
}

/// An empty element of its utility schema.
fn utility(name: &str) -> XmlElement {
    prefixed("u", UTILITY, name)
}
