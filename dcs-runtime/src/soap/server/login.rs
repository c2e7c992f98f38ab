//! A caller's login, and the application's check of it.

use std::collections::{HashSet, VecDeque};
use std::fmt;
use std::sync::{Mutex, PoisonError};

use base64::Engine;
use subtle::ConstantTimeEq;

use super::Boxed;
use crate::soap::HttpHeaders;
use crate::soap::security::{FIVE_MINUTES, password_digest};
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
    pub(super) username: String,
    pub(super) proof: Proof,
}

/// How a caller shows that it knows the password.
#[derive(Clone)]
pub(super) enum Proof {
    HttpBasic(String),
    Text(String),
    Digest { digest: String, nonce: Nonce },
}

/// What makes a token good for one use.
#[derive(Clone)]
pub(super) struct Nonce {
    pub(super) bytes: Vec<u8>,
    pub(super) created: String,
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

type Check = Box<dyn Fn(Login) -> Boxed<bool> + Send + Sync>;

/// The application's check, and the nonces of the logins that have passed it.
pub(super) struct Logins {
    pub(super) check: Check,
    used: Mutex<Used>,
}

/// Hashes of nonces, each kept for as long as its token could be taken for fresh.
#[derive(Default)]
struct Used {
    all: HashSet<String>,
    by_age: VecDeque<(i64, String)>,
}

impl Logins {
    pub(super) fn new(check: Check) -> Self {
        Self {
            check,
            used: Mutex::default(),
        }
    }

    /// Notes a nonce, and says whether it is new.
    pub(super) fn use_nonce(&self, nonce: &Nonce, now: i64) -> bool {
        let mut used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        let Used { all, by_age } = &mut *used;
        let expired = by_age
            .iter()
            .take_while(|(time, _)| now - time > 2 * FIVE_MINUTES)
            .count();
        for (_, hash) in by_age.drain(..expired) {
            all.remove(&hash);
        }
        let hash = password_digest(&nonce.bytes, &nonce.created, "");
        let is_new = all.insert(hash.clone());
        if is_new {
            by_age.push_back((now, hash));
        }
        is_new
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_nonce_is_kept_only_while_it_could_be_used_again() {
        let logins = Logins::new(Box::new(|_| Box::pin(async { true })));
        let nonce = |byte| Nonce {
            bytes: vec![byte],
            created: String::new(),
        };
        assert!(logins.use_nonce(&nonce(1), 0));
        assert!(!logins.use_nonce(&nonce(1), 600));
        assert!(logins.use_nonce(&nonce(2), 601));
        assert_eq!(logins.used.lock().unwrap().all.len(), 1);
    }
}
