//! A client's hold on a conversation: the token that names it, and the key that signs in it.

use std::time::Duration;

use super::SharedKey;
use crate::error::Result;
use crate::soap::Binding;
use crate::soap::message::prefixed;
use crate::soap::security::DSIG;
use crate::soap::security::signature::Direction;
use crate::soap::security::signature::hashes::Hash;
use crate::soap::security::signature::sign::Key;
use crate::{QName, XmlElement};

/// What a service has issued.
pub(in crate::soap) struct Token {
    /// The `SecurityContextToken`, which goes back as it has come.
    pub(super) element: XmlElement,
    /// The `SecurityTokenReference` to it from a message that has it, and that from anywhere else.
    pub(super) attached: XmlElement,
    pub(super) unattached: XmlElement,
    pub(super) key: SharedKey,
    /// How long the key is good for, if the service says so.
    pub(in crate::soap) lifetime: Option<Duration>,
}

impl Key for Token {
    fn secret(&self) -> Option<&[u8]> {
        Some(&self.key.0)
    }

    fn token(&self, _: Binding, _: Direction) -> Result<Option<XmlElement>> {
        Ok(Some(self.element.clone()))
    }

    fn key_info(&self, _: Binding, _: Direction) -> Result<XmlElement> {
        Ok(prefixed("ds", DSIG, "KeyInfo").with_child(self.attached.clone()))
    }

    fn sign(&self, _: Hash, hmac: Vec<u8>) -> Result<Vec<u8>> {
        Ok(hmac)
    }

    fn signed_headers(&self) -> &[QName] {
        &[]
    }
}
