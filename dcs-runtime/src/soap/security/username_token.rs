//! The `UsernameToken`: a user name, with its password or a digest of that.

use base64::Engine;
use sha1::{Digest, Sha1};

use super::{IN_BASE64, UTILITY, part, timestamp, utility};
use crate::soap::Binding;
use crate::soap::chance::random_uuid;
use crate::soap::message::binding::Demands;
use crate::types::spelling::BASE64;
use crate::{Uuid, XmlElement};

const TOKEN_PROFILE: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-username-token-profile-1.0";

/// A user name and its password.
#[derive(Clone, PartialEq)]
pub(in crate::soap) struct Credentials {
    pub(in crate::soap) username: String,
    pub(in crate::soap) password: String,
}

impl Credentials {
    /// A token in the form that `binding` asks for, whose id is made from `id`.
    pub(super) fn token(&self, binding: Binding, id: Uuid, now: i64) -> XmlElement {
        // A server refuses a nonce that it has seen, so each sending has its own.
        let nonce = random_uuid().into_bytes();
        let created = timestamp::spell(now);
        let (kind, password) = if binding.asks_for(Demands::DIGEST) {
            (
                "PasswordDigest",
                password_digest(&nonce, &created, &self.password),
            )
        } else {
            ("PasswordText", self.password.clone())
        };
        let token = part("UsernameToken")
            .with_attribute((UTILITY, "Id"), format!("uuid-{id}"))
            .with_child(part("Username").with_text(&self.username))
            .with_child(
                part("Password")
                    .with_attribute("Type", format!("{TOKEN_PROFILE}#{kind}"))
                    .with_text(password),
            );
        if !binding.asks_for(Demands::NONCE) {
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

/// What a token holds in place of the password.
pub(in crate::soap) fn password_digest(nonce: &[u8], created: &str, password: &str) -> String {
    let digest = Sha1::new()
        .chain_update(nonce)
        .chain_update(created)
        .chain_update(password);
    BASE64.encode(digest.finalize())
}

#[cfg(feature = "server")]
pub(in crate::soap) use reading::{Nonce, Token};

#[cfg(feature = "server")]
mod reading {
    use base64::Engine;

    use crate::XmlElement;
    use crate::soap::Binding;
    use crate::soap::message::binding::Demands;
    use crate::soap::security::flaw::required_child;
    use crate::soap::security::timestamp::{self, FIVE_MINUTES};
    use crate::soap::security::{Flaw, SECURITY, USERNAME_TOKEN, UTILITY, only_child};
    use crate::types::spelling::BASE64;

    /// A token that has come, and whose password is still to be checked.
    pub(in crate::soap) struct Token {
        pub(in crate::soap) username: String,
        pub(in crate::soap) password: String,
        /// `password` is a digest. There is then a nonce.
        pub(in crate::soap) is_digest: bool,
        pub(in crate::soap) nonce: Option<Nonce>,
    }

    /// What makes a token good for one use.
    #[derive(Clone)]
    pub(in crate::soap) struct Nonce {
        pub(in crate::soap) bytes: Vec<u8>,
        pub(in crate::soap) created: String,
    }

    impl Token {
        /// The token of a `Security` header, if it has the form that `binding` asks for.
        pub(in crate::soap) fn read(header: &XmlElement, binding: Binding) -> Result<Self, Flaw> {
            let token =
                only_child(header, USERNAME_TOKEN)?.ok_or_else(|| Flaw::missing(USERNAME_TOKEN))?;
            let nonce = nonce(token)?;
            let password = required_child(token, (SECURITY, "Password"))?;
            let is_digest = password
                .attribute("Type")
                .is_some_and(|kind| kind.ends_with("#PasswordDigest"));
            if nonce.is_none() && (is_digest || binding.asks_for(Demands::NONCE)) {
                return Err(Flaw::invalid(
                    "has a `UsernameToken` with no `Nonce` and `Created`",
                ));
            }
            if binding.asks_for(Demands::DIGEST) && !is_digest {
                return Err(Flaw::invalid("has a password where its digest is due"));
            }
            Ok(Self {
                username: required_child(token, (SECURITY, "Username"))?.text(),
                password: password.text(),
                is_digest,
                nonce,
            })
        }
    }

    /// A token's nonce, if it has one with a time. That time must be about now.
    fn nonce(token: &XmlElement) -> Result<Option<Nonce>, Flaw> {
        let nonce = only_child(token, (SECURITY, "Nonce"))?;
        let Some((nonce, created)) = nonce.zip(only_child(token, (UTILITY, "Created"))?) else {
            return Ok(None);
        };
        if (timestamp::seconds(created)? - timestamp::now()).abs() > FIVE_MINUTES {
            return Err(timestamp::expired());
        }
        let bytes = BASE64
            .decode(nonce.text().trim())
            .map_err(|_| Flaw::invalid("has a `Nonce` that is not base64"))?;
        Ok(Some(Nonce {
            bytes,
            created: created.text().trim().into(),
        }))
    }
}
