//! The certificate that a service shows over net.tcp.

use std::io;
use std::sync::Arc;

use rustls::ServerConfig;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::TlsAcceptor;

use crate::soap::security::pem::{certificates, invalid};

/// `chain` and `key` are files in PEM.
pub(in crate::soap::server) fn acceptor(chain: &[u8], key: &[u8]) -> io::Result<TlsAcceptor> {
    const CONVERT: &str = "`openssl pkcs12 -nodes` converts a .pfx file";
    // Its error might quote the key.
    let key = PrivateKeyDer::from_pem_slice(key)
        .map_err(|_| invalid(format!("the key is not PEM, or is encrypted; {CONVERT}")))?;
    let chain: Vec<CertificateDer<'static>> =
        certificates(chain).into_iter().map(Into::into).collect();
    if chain.is_empty() {
        return Err(invalid(format!("the certificate is not PEM; {CONVERT}")));
    }
    #[allow(
        deprecated,
        reason = "it is the client's too, and the other takes minutes to build"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config: ServerConfig = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
        .map_err(invalid)?;
    Ok(Arc::new(config).into())
}
