//! Whose key signs messages, and whose certificates they are checked against.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

use openssl::pkey::{Id, PKey, Private};

use super::certificate::Certificate;
use crate::QName;
use crate::soap::security::pem::{certificates, invalid, pem, private_key, refuse_pfx};

/// Your certificate and its key, and the certificates of the other side, for
/// [`Endpoint::signing`](crate::soap::Endpoint::signing) and `Host::signing`. `Debug` shows no key.
///
/// ```
/// # use dcs_runtime::soap::*;
/// fn endpoint() -> std::io::Result<Endpoint> {
///     let signing = Signing::new(std::fs::read("client.pem")?, std::fs::read("client.key")?)?
///         .trust(std::fs::read("service.pem")?)?;
///     Ok(Endpoint::new("https://bank.example/").binding(Binding::soap11().timestamp().signed()).signing(signing))
/// }
/// # assert_eq!(endpoint().unwrap_err().kind(), std::io::ErrorKind::NotFound);
/// ```
pub struct Signing(AssertUnwindSafe<Arc<Keys>>);

/// What a [`Signing`] holds. Clones share it, and nothing changes it then.
#[derive(Clone, Default)]
pub(in crate::soap) struct Keys {
    pub(in crate::soap) own: Option<(Certificate, PKey<Private>)>,
    pub(in crate::soap) trusted: Vec<Certificate>,
    /// The headers to sign beyond the binding's.
    pub(super) signed_headers: Vec<QName>,
    /// The headers that must come signed beyond the binding's.
    pub(super) required_headers: Vec<QName>,
}

impl Signing {
    /// Signs with this RSA key, in the name of its certificate. Both are PEM, and may be one file.
    /// The key must not be encrypted.
    pub fn new(certificate: impl AsRef<[u8]>, key: impl AsRef<[u8]>) -> io::Result<Self> {
        let (certificate, key) = (certificate.as_ref(), key.as_ref());
        refuse_pfx([certificate, key], "Signing::from_pfx")?;
        let certificate = certificates(certificate).into_iter().next();
        let certificate =
            Certificate::new(certificate.ok_or_else(|| invalid("the certificate is not PEM"))?)?;
        let key = private_key(key).map(pem).unwrap_or_default();
        // With no callback, OpenSSL would ask for an encrypted key's password on the terminal.
        let key = PKey::private_key_from_pem_callback(key.as_bytes(), |_| Ok(0))
            .ok()
            .filter(|key| key.id() == Id::RSA)
            .ok_or_else(|| invalid("the key is no RSA key in PEM, or is encrypted"))?;
        if !certificate.key.public_eq(&key) {
            return Err(invalid("the key is not that of the certificate"));
        }
        Ok(Self::without_key().with(|keys| keys.own = Some((certificate, key))))
    }

    /// As [`Self::new`], from a .pfx or .p12 file and its password.
    #[cfg(feature = "pfx")]
    pub fn from_pfx(file: impl AsRef<[u8]>, password: &str) -> io::Result<Self> {
        let both = crate::soap::security::pem::of_pfx(file.as_ref(), password)?;
        Self::new(&both, &both)
    }

    /// Only checks signatures, as a service does whose callers log in with [`signed_timestamp`](crate::soap::Binding::signed_timestamp).
    pub fn without_key() -> Self {
        Self(AssertUnwindSafe(Arc::default()))
    }

    /// Takes messages that are signed with the key of one of these certificates: one in DER, or any number
    /// in PEM. They must be the other side's own, and not an authority's. Each call adds more.
    pub fn trust(self, their_certificates: impl AsRef<[u8]>) -> io::Result<Self> {
        let given = certificates(their_certificates.as_ref());
        if given.is_empty() {
            return Err(invalid("the certificates to trust are neither PEM nor DER"));
        }
        let given: Vec<Certificate> = given
            .into_iter()
            .map(Certificate::new)
            .collect::<io::Result<_>>()?;
        Ok(self.with(|keys| keys.trusted.extend(given)))
    }

    /// Also signs each header of this name that is sent, or such a token in your own `Security` header.
    #[must_use]
    pub fn sign_header(self, name: impl Into<QName>) -> Self {
        self.with(|keys| keys.signed_headers.push(name.into()))
    }

    /// Refuses a message that has a header of this name which its signature doesn't cover.
    #[must_use]
    pub fn refuse_unsigned_header(self, name: impl Into<QName>) -> Self {
        self.with(|keys| keys.required_headers.push(name.into()))
    }

    fn with(self, change: impl FnOnce(&mut Keys)) -> Self {
        let mut keys = Arc::unwrap_or_clone(self.0.0);
        change(&mut keys);
        Self(AssertUnwindSafe(Arc::new(keys)))
    }

    pub(in crate::soap) fn keys(&self) -> &Keys {
        &self.0
    }
}

impl Clone for Signing {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl fmt::Debug for Signing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Signing")
            .field("trusted", &self.0.trusted.len())
            .finish_non_exhaustive()
    }
}
