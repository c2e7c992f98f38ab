//! Whose key signs requests, and whose certificates replies are checked against.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

use bergshamra_dsig::DsigContext;
use bergshamra_keys::{Key, KeysManager, loader};

use crate::soap::security::pem::{certificates, invalid, pem, private_key};

/// Your certificate and its key, and the certificates of the service, for [`Endpoint::signing`](crate::soap::Endpoint::signing).
/// `Debug` shows no key.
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

/// What a [`Signing`] holds. Nothing changes it.
#[derive(Clone)]
struct Keys {
    /// In DER.
    certificate: Vec<u8>,
    own: Key,
    trusted: Vec<Key>,
}

impl Signing {
    /// Signs with this RSA key, and sends its certificate along. Both are PEM, and may be one file.
    /// The key must not be encrypted.
    pub fn new(certificate: impl AsRef<[u8]>, key: impl AsRef<[u8]>) -> io::Result<Self> {
        let certificate = certificates(certificate.as_ref()).into_iter().next();
        let certificate = certificate.ok_or_else(|| {
            invalid("the certificate is not PEM; `openssl pkcs12 -nodes` converts a .pfx file")
        })?;
        let key = private_key(key.as_ref()).map(pem).unwrap_or_default();
        // Its error might quote the key.
        let own = loader::load_rsa_private_pem(key.as_bytes())
            .map_err(|_| invalid("the key is no RSA key in PEM, or is encrypted"))?;
        if public_key(&certificate)?.to_spki_der() != own.to_spki_der() {
            return Err(invalid("the key is not that of the certificate"));
        }
        Ok(Self::of(Keys {
            certificate,
            own,
            trusted: Vec::new(),
        }))
    }

    /// Takes replies that are signed with the key of one of these certificates: one in DER, or any number
    /// in PEM. They must be the service's own, and not an authority's. Each call adds more.
    pub fn trust(self, service_certificates: impl AsRef<[u8]>) -> io::Result<Self> {
        let given = certificates(service_certificates.as_ref());
        if given.is_empty() {
            return Err(invalid(
                "the service's certificates are neither PEM nor DER",
            ));
        }
        let mut keys = Arc::unwrap_or_clone(self.0.0);
        for certificate in given {
            keys.trusted.push(public_key(&certificate)?);
        }
        Ok(Self::of(keys))
    }

    fn of(keys: Keys) -> Self {
        Self(AssertUnwindSafe(Arc::new(keys)))
    }

    pub(super) fn certificate(&self) -> &[u8] {
        &self.0.certificate
    }

    pub(super) fn signer(&self) -> DsigContext {
        context(&self.0.own)
    }

    pub(super) fn trusts_none(&self) -> bool {
        self.0.trusted.is_empty()
    }

    /// One for each certificate that is trusted. None looks at a key that a message brings.
    pub(super) fn verifiers(&self) -> impl Iterator<Item = DsigContext> {
        self.0.trusted.iter().map(context)
    }
}

fn context(key: &Key) -> DsigContext {
    let mut keys = KeysManager::new();
    keys.add_key(key.clone());
    // Its strict mode knows only signatures that are next to what they sign. `reply` checks positions.
    DsigContext::new(keys).with_strict_verification(false)
}

fn public_key(certificate: &[u8]) -> io::Result<Key> {
    loader::load_x509_cert_der(certificate)
        .map_err(|error| invalid(&format!("a certificate can't be read: {error}")))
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
