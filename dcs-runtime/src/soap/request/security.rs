//! The WS-Security header: a timestamp, and a `UsernameToken`.

use std::time::SystemTime;

use base64::Engine;
use sha1::{Digest, Sha1};

use super::prefixed;
use crate::soap::SECURITY;
use crate::soap::binding::TokenForm;
use crate::soap::call::Exchange;
use crate::soap::endpoint::Credentials;
use crate::types::spelling::BASE64;
use crate::{DateTime, Uuid, XmlElement};

const UTILITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
const TOKEN_PROFILE: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-username-token-profile-1.0";
const IN_BASE64: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#Base64Binary";
const TIMESTAMP_SECONDS: i64 = 300;

fn part(name: &str) -> XmlElement {
    prefixed("o", SECURITY, name)
}

fn utility(name: &str) -> XmlElement {
    prefixed("u", UTILITY, name)
}

fn spell_time(seconds: i64) -> String {
    DateTime::from_unix(seconds, 0)
        .unwrap_or_default()
        .to_string()
}

impl Exchange<'_> {
    pub(super) fn security(&self) -> Option<XmlElement> {
        let now = SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_secs() as i64;
        let mut header = part("Security").with_attribute((self.soap(), "mustUnderstand"), "1");
        let login = self.token_login();
        if self.binding.has_timestamp || login.is_some() && self.binding.login.is_none() {
            let timestamp = utility("Timestamp")
                .with_attribute((UTILITY, "Id"), "_0")
                .with_child(utility("Created").with_text(spell_time(now)))
                .with_child(utility("Expires").with_text(spell_time(now + TIMESTAMP_SECONDS)));
            header = header.with_child(timestamp);
        }
        if let Some(login) = login {
            header = header.with_child(self.username_token(login, &spell_time(now)));
        }
        (!header.children.is_empty()).then_some(header)
    }

    fn username_token(&self, login: &Credentials, created: &str) -> XmlElement {
        // A server refuses one that it has seen, so each sending has its own.
        let nonce = Uuid::new_v4().into_bytes();
        let (kind, password) = match self.binding.token {
            TokenForm::Plain | TokenForm::Nonce => ("PasswordText", login.password.clone()),
            TokenForm::Digest => {
                let digest = Sha1::new()
                    .chain_update(nonce)
                    .chain_update(created)
                    .chain_update(&login.password);
                ("PasswordDigest", BASE64.encode(digest.finalize()))
            }
        };
        let token = part("UsernameToken")
            .with_attribute((UTILITY, "Id"), format!("uuid-{}", self.id))
            .with_child(part("Username").with_text(&login.username))
            .with_child(
                part("Password")
                    .with_attribute("Type", format!("{TOKEN_PROFILE}#{kind}"))
                    .with_text(password),
            );
        if self.binding.token == TokenForm::Plain {
            return token;
        }
        token
            .with_child(
                part("Nonce")
                    .with_attribute("EncodingType", IN_BASE64)
                    .with_text(BASE64.encode(nonce)),
            )
            .with_child(utility("Created").with_text(created))
    }
}
