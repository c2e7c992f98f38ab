//! The settings of TLS, for each built-in transport.

use std::{fmt, io};

pub(super) use crate::soap::security::pem::invalid;
use crate::soap::security::pem::{certificates, pem, private_key, refuse_pfx, sections};

/// Whom a transport trusts, and how it proves who it is. `Debug` shows no key.
///
/// ```
/// # use dcs_runtime::soap::*;
/// fn settings() -> std::io::Result<Tls> {
///     Ok(Tls::new()
///         .root_certificates(std::fs::read("company-root.pem")?)
///         .client_certificate(std::fs::read("client.pem")?, std::fs::read("client.key")?))
/// }
/// # assert_eq!(settings().unwrap_err().kind(), std::io::ErrorKind::NotFound);
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Tls {
    pub(super) roots: Vec<Vec<u8>>,
    pub(super) identity: Option<Identity>,
    #[cfg(feature = "native-tls")]
    pub(super) is_native: bool,
}

/// A chain of certificates and the key of its first, in PEM.
#[derive(Clone)]
pub(super) struct Identity {
    pub(super) chain: Vec<u8>,
    pub(super) key: Vec<u8>,
}

impl Tls {
    /// rustls, with the system's root certificates.
    pub fn new() -> Self {
        Self::default()
    }

    /// Trusts these, in place of the system's: one certificate in DER, or any number in PEM.
    /// Each call adds more.
    ///
    /// Over net.tcp, with a Windows login and under `Ureq::keep_header_case`, one of them may be the server's own certificate. Its names
    /// and dates are then not looked at.
    pub fn root_certificates(mut self, certificates: impl Into<Vec<u8>>) -> Self {
        self.roots.push(certificates.into());
        self
    }

    /// Shows a server that asks for it this certificate, with any that follow it in its chain. Both
    /// arguments are PEM, and may be one file. The key must not be encrypted.
    pub fn client_certificate(
        mut self,
        chain: impl Into<Vec<u8>>,
        key: impl Into<Vec<u8>>,
    ) -> Self {
        self.identity = Some(Identity {
            chain: chain.into(),
            key: key.into(),
        });
        self
    }

    /// As [`Self::client_certificate`], from a .pfx or .p12 file and its password.
    #[cfg(feature = "pfx")]
    pub fn client_pfx(self, file: impl AsRef<[u8]>, password: &str) -> io::Result<Self> {
        let both = crate::soap::security::pem::of_pfx(file.as_ref(), password)?;
        Ok(self.client_certificate(both.clone(), both))
    }

    /// Uses the system's TLS library in place of rustls. That reaches an IIS that asks for a client
    /// certificate by renegotiation, or has only old ciphers. A key must then be PKCS #8.
    #[cfg(feature = "native-tls")]
    pub fn native(mut self, native: bool) -> Self {
        self.is_native = native;
        self
    }

    /// Each root certificate, in DER.
    pub(super) fn root_list(&self) -> io::Result<Vec<Vec<u8>>> {
        let mut all = Vec::new();
        for file in &self.roots {
            let own = certificates(file);
            if own.is_empty() {
                return Err(invalid("the root certificates are neither PEM nor DER"));
            }
            all.extend(own);
        }
        Ok(all)
    }

    /// The client's chain and its key, each as PEM with nothing else in it.
    pub(super) fn identity_pem(&self) -> io::Result<Option<(String, String)>> {
        let Some(Identity { chain, key }) = &self.identity else {
            return Ok(None);
        };
        refuse_pfx([chain, key], "Tls::client_pfx")?;
        let chain: String = sections(chain)
            .filter(|(label, _)| label == "CERTIFICATE")
            .map(pem)
            .collect();
        if chain.is_empty() {
            return Err(invalid(
                "the client certificate is not PEM; `openssl x509 -inform der` or `openssl pkcs12 -nodes` converts it",
            ));
        }
        let Some(key) = private_key(key) else {
            return Err(invalid("the client's key is not PEM"));
        };
        let is_unusable = key.0.starts_with("ENCRYPTED") || key.1.contains(':');
        #[cfg(feature = "native-tls")]
        let is_unusable = is_unusable || self.is_native && key.0 != "PRIVATE KEY";
        if is_unusable {
            return Err(invalid(
                "the client's key is encrypted or not PKCS #8; `openssl pkcs8 -topk8 -nocrypt` converts it",
            ));
        }
        Ok(Some((chain, pem(key))))
    }
}

impl fmt::Debug for Tls {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tls")
            .field("has_own_roots", &!self.roots.is_empty())
            .field("has_client_certificate", &self.identity.is_some())
            .finish_non_exhaustive()
    }
}
