//! A caller's login, as the application's check sees it.

use std::fmt;

use base64::Engine;
use subtle::ConstantTimeEq;

use super::Boxed;
use crate::soap::HttpHeaders;
use crate::soap::security::username_token::{Nonce, Token, password_digest};
use crate::types::spelling::BASE64;

/// A user name with its proof, for [`Host::check_login`](super::Host::check_login). `Debug` shows only the name.
///
/// ```
/// # use dcs_runtime::soap::server::Login;
/// async fn is_good(login: Login) -> bool {
///     login.username() == "al" && login.has_password("sesame")
/// }
/// ```
#[derive(Clone)]
pub struct Login {
    username: String,
    proof: Proof,
}

/// How a caller shows that it knows the password.
#[derive(Clone)]
enum Proof {
    HttpBasic(String),
    Text(String),
    Digest { digest: String, nonce: Nonce },
}

impl Login {
    /// The name that the caller gives.
    pub fn username(&self) -> &str {
        &self.username
    }

    /// The password, to be checked against a hash. `None` if only its digest came.
    pub fn password(&self) -> Option<&str> {
        match &self.proof {
            Proof::HttpBasic(password) | Proof::Text(password) => Some(password),
            Proof::Digest { .. } => None,
        }
    }

    /// Whether the caller knows `password`, be it sent as it is or as a digest. The time that this
    /// takes doesn't tell where the two differ.
    pub fn has_password(&self, password: &str) -> bool {
        let are_equal = |a: &str, b: &str| a.as_bytes().ct_eq(b.as_bytes()).into();
        match &self.proof {
            Proof::HttpBasic(given) | Proof::Text(given) => are_equal(given, password),
            Proof::Digest { digest, nonce } => are_equal(
                digest,
                &password_digest(&nonce.bytes, &nonce.created, password),
            ),
        }
    }

    /// Whether it came by HTTP basic authentication, and not in a `UsernameToken`. A binding may ask for both.
    pub fn is_http_basic(&self) -> bool {
        matches!(self.proof, Proof::HttpBasic(_))
    }

    pub(super) fn from_token(token: &Token) -> Self {
        let proof = match &token.nonce {
            Some(nonce) if token.is_digest => Proof::Digest {
                digest: token.password.trim().into(),
                nonce: nonce.clone(),
            },
            _ => Proof::Text(token.password.clone()),
        };
        Self {
            username: token.username.clone(),
            proof,
        }
    }

    pub(super) fn from_http(headers: &HttpHeaders) -> Option<Self> {
        let (scheme, token) = headers.get("Authorization")?.trim().split_once(' ')?;
        let bytes = BASE64
            .decode(token.trim())
            .ok()
            .filter(|_| scheme.eq_ignore_ascii_case("Basic"))?;
        // .NET Framework sends the Windows code page.
        let text = String::from_utf8(bytes).unwrap_or_else(|error| {
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(error.as_bytes())
                .0
                .into_owned()
        });
        let (username, password) = text.split_once(':')?;
        Some(Self {
            username: username.into(),
            proof: Proof::HttpBasic(password.into()),
        })
    }
}

impl fmt::Debug for Login {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Login")
            .field("username", &self.username)
            .finish_non_exhaustive()
    }
}

/// The application's check of a login.
pub(super) type Check = Box<dyn Fn(Login) -> Boxed<bool> + Send + Sync>;
