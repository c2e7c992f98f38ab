//! A connection of our own, which may be upgraded to TLS.

use std::io::{self, Read, Write};
use std::sync::{Arc, OnceLock};

use rustls::client::WebPkiServerVerifier;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use rustls_platform_verifier::BuilderVerifierExt;

use super::Tls;
use super::peer_trust::PeerTrust;
use super::socket::Socket;
use super::tls::invalid;

/// A socket, with or without TLS.
pub(super) enum Connection {
    Plain(Socket),
    Secure(Box<StreamOwned<ClientConnection, Socket>>),
}

/// The settings of TLS. The system's certificates are loaded only once they are needed.
#[derive(Default)]
pub(super) struct Securer {
    settings: Tls,
    config: OnceLock<Arc<ClientConfig>>,
}

impl Securer {
    pub(super) fn new(settings: &Tls) -> io::Result<Self> {
        settings.root_list()?;
        settings.identity_pem()?;
        Ok(Self {
            settings: settings.clone(),
            config: OnceLock::new(),
        })
    }

    /// Runs the handshake of TLS with `host`.
    pub(super) fn secure(&self, mut socket: Socket, host: &str) -> io::Result<Connection> {
        let config = match self.config.get() {
            Some(config) => config,
            None => {
                let config = Arc::new(config(&self.settings)?);
                self.config.get_or_init(|| config)
            }
        };
        let name =
            ServerName::try_from(host.trim_matches(['[', ']']).to_owned()).map_err(invalid)?;
        let mut tls = ClientConnection::new(Arc::clone(config), name).map_err(invalid)?;
        while tls.is_handshaking() {
            tls.complete_io(&mut socket)?;
        }
        Ok(Connection::Secure(Box::new(StreamOwned::new(tls, socket))))
    }
}

fn config(settings: &Tls) -> io::Result<ClientConfig> {
    #[allow(
        deprecated,
        reason = "it is ureq's too, and the other takes minutes to build"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let builder = ClientConfig::builder_with_provider(Arc::clone(&provider))
        .with_safe_default_protocol_versions()
        .map_err(invalid)?;
    let trusted = settings.root_list()?;
    let mut roots = RootCertStore::empty();
    for root in &trusted {
        roots.add(root.as_slice().into()).map_err(invalid)?;
    }
    let builder = if roots.is_empty() {
        builder.with_platform_verifier().map_err(invalid)?
    } else {
        let usual = WebPkiServerVerifier::builder_with_provider(roots.into(), provider)
            .build()
            .map_err(invalid)?;
        builder
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(PeerTrust { trusted, usual }))
    };
    let Some((chain, key)) = settings.identity_pem()? else {
        return Ok(builder.with_no_client_auth());
    };
    let chain: Result<Vec<CertificateDer<'_>>, _> =
        CertificateDer::pem_slice_iter(chain.as_bytes()).collect();
    // Its error might quote the key.
    let key = PrivateKeyDer::from_pem_slice(key.as_bytes())
        .map_err(|_| invalid("the client's key is not PEM"))?;
    builder
        .with_client_auth_cert(chain.map_err(invalid)?, key)
        .map_err(invalid)
}

impl Connection {
    pub(super) fn socket(&mut self) -> &mut Socket {
        match self {
            Self::Plain(socket) => socket,
            Self::Secure(stream) => &mut stream.sock,
        }
    }

    /// Whether the other end has neither hung up nor said anything.
    #[cfg(any(feature = "net-tcp", feature = "windows"))]
    pub(super) fn is_quiet(&mut self) -> bool {
        let has_no_more = match self {
            Self::Plain(_) => true,
            Self::Secure(stream) => stream.conn.wants_read(),
        };
        has_no_more && self.socket().is_quiet()
    }

    /// The server's certificate, in DER.
    #[cfg(feature = "windows")]
    pub(super) fn certificate(&self) -> Option<&[u8]> {
        match self {
            Self::Plain(_) => None,
            Self::Secure(stream) => Some(stream.conn.peer_certificates()?.first()?),
        }
    }
}

impl Read for Connection {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(socket) => socket.read(buffer),
            Self::Secure(stream) => stream.read(buffer),
        }
    }
}

impl Write for Connection {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(socket) => socket.write(bytes),
            Self::Secure(stream) => stream.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Plain(socket) => socket.flush(),
            Self::Secure(stream) => stream.flush(),
        }
    }
}
