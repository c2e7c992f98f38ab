//! A request's WS-Security header: a timestamp, and a `UsernameToken`.

use base64::Engine;

use crate::soap::client::call::Exchange;
use crate::soap::message::binding::Demands;
use crate::soap::security::Credentials;
use crate::soap::security::{self, IN_BASE64, UTILITY, part, password_digest, spell_time, utility};
use crate::types::spelling::BASE64;
use crate::{Uuid, XmlElement};

const TOKEN_PROFILE: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-username-token-profile-1.0";

impl Exchange<'_> {
    pub(super) fn security(&self) -> Option<XmlElement> {
        let now = security::now();
        let mut header = security::header(self.binding);
        let login = self.token_login();
        if self.binding.asks_for(Demands::TIMESTAMP)
            || login.is_some() && !self.binding.asks_for(Demands::PASSWORDS)
        {
            header = header.with_child(security::timestamp(now));
        }
        if let Some(login) = login {
            header = header.with_child(self.username_token(login, &spell_time(now)));
        }
        (!header.children.is_empty() || self.binding.asks_for(Demands::SIGNATURE)).then_some(header)
    }

    fn username_token(&self, login: &Credentials, created: &str) -> XmlElement {
        // A server refuses one that it has seen, so each sending has its own.
        let nonce = Uuid::new_v4().into_bytes();
        let (kind, password) = match self.binding.asks_for(Demands::DIGEST) {
            false => ("PasswordText", login.password.clone()),
            true => {
                let digest = password_digest(&nonce, created, &login.password);
                ("PasswordDigest", digest)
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
        if !self.binding.asks_for(Demands::NONCE) {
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
