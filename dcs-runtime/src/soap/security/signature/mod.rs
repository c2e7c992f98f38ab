//! The part of XML signatures that WS-Security needs: RSA over whole elements of an envelope, in exclusive
//! canonical form. OpenSSL hashes, signs and verifies; all that concerns XML is done here, on dcs's own parser.

mod canonical;
mod certificate;
mod crypto;
mod keys;
mod outline;
mod parts;
mod sign;
mod signed_info;
mod verify;

pub use canonical::canonical_xml;
pub use keys::Signing;
pub(in crate::soap) use sign::Signer;
pub(in crate::soap) use verify::{Verified, Verifier};

use super::{DSIG, Name};
use crate::XmlElement;
use crate::soap::message::prefixed;
use crate::types::spelling::BASE64;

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
fn decoded(text: &str) -> Option<Vec<u8>> {
    base64::Engine::decode(&BASE64, text.replace([' ', '\t', '\n', '\r'], "")).ok()
}
