//! The part of XML signatures that WS-Security needs: RSA or HMAC over whole elements of an envelope, in
//! exclusive canonical form. All that concerns XML is done here, on dcs's own parser.
#![cfg_attr(not(feature = "signed"), allow(dead_code))]

mod canonical;
#[cfg(feature = "signed")]
mod certificate;
pub(super) mod hashes;
#[cfg(feature = "signed")]
mod keys;
mod outline;
mod parts;
#[cfg(feature = "signed")]
mod rsa;
pub(in crate::soap) mod sign;
mod signed_info;
pub(in crate::soap) mod verify;

pub use canonical::canonical_xml;
#[cfg(feature = "signed")]
pub(in crate::soap) use certificate::Certificate;
#[cfg(feature = "signed")]
pub use keys::Signing;

use super::{DSIG, Name};
use crate::XmlElement;
use crate::soap::message::prefixed;
use crate::types::spelling::BASE64;

/// The `wsu:Id` of the certificate in a message.
const TOKEN_ID: &str = "signer";
const SECURITY_11: &str = "http://docs.oasis-open.org/wss/oasis-wss-wssecurity-secext-1.1.xsd";
const CONFIRMATION: Name<'static> = (SECURITY_11, "SignatureConfirmation");

/// Which way a message goes. It indexes what a binding says of each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) enum Direction {
    Request = 0,
    Reply = 1,
}

/// An empty element of XML signatures.
fn dsig(name: &str) -> XmlElement {
    prefixed("ds", DSIG, name)
}

fn is_listed(names: &[Name<'_>], (namespace, name): Name<'_>) -> bool {
    names
        .iter()
        .any(|own| (own.0 == namespace || own.0 == "*") && (own.1.is_empty() || own.1 == name))
}

/// The bytes of base64 that may be broken into lines.
pub(super) fn decoded(text: &str) -> Option<Vec<u8>> {
    base64::Engine::decode(&BASE64, text.replace([' ', '\t', '\n', '\r'], "")).ok()
}
