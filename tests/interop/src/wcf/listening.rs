//! Our own services on loopback, over HTTP, HTTPS and net.tcp.

use std::sync::{Arc, LazyLock};

use dcs_runtime::soap::server::{Host, Service};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject};
use tokio_rustls::{TlsAcceptor, rustls};

use crate::Exchange;
use crate::certificates::certificates;

pub static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());
/// Making keys takes a while, so the tests share these.
pub static KEYS: LazyLock<Exchange> = LazyLock::new(certificates);

fn listen(scheme: &str) -> (TcpListener, String) {
    let listener = RUNTIME.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
    let url = format!("{scheme}://{}", listener.local_addr().unwrap());
    (listener, url)
}

/// Shows the certificate of `KEYS` wherever net.tcp has TLS.
pub fn with_certificate(host: Host) -> Host {
    host.net_tcp_certificate(KEYS.bytes("server.pem"), KEYS.bytes("server.key"))
}

/// A service's listener for net.tcp. It shuts down with this value.
pub struct Listening {
    pub url: String,
    stop: oneshot::Sender<()>,
    task: JoinHandle<()>,
}

impl Listening {
    pub fn start(service: &Service) -> Self {
        let (listener, url) = listen("net.tcp");
        let (stop, stopped) = oneshot::channel();
        let service = service.clone();
        let task = RUNTIME.spawn(async move {
            service
                .serve_net_tcp(listener, async { _ = stopped.await })
                .await
                .unwrap();
        });
        Self { url, stop, task }
    }

    /// Waits until it has shut down.
    pub fn shut_down(self) {
        drop(self.stop);
        RUNTIME.block_on(self.task).unwrap();
    }
}

/// Serves each service below its path until the tests end, and gives the address.
pub fn over_http(services: &[(&str, &Service)], is_secure: bool) -> String {
    let router = services
        .iter()
        .fold(axum::Router::new(), |router, (path, service)| {
            router.nest_service(path, Service::clone(service))
        });
    let (listener, url) = listen(if is_secure { "https" } else { "http" });
    let tls = is_secure.then(acceptor);
    RUNTIME.spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            _ = stream.set_nodelay(true);
            let (tls, router) = (tls.clone(), router.clone());
            tokio::spawn(async move {
                let Some(tls) = tls else {
                    return serve(stream, router).await;
                };
                if let Ok(stream) = tls.accept(stream).await {
                    serve(stream, router).await;
                }
            });
        }
    });
    url
}

async fn serve(stream: impl AsyncRead + AsyncWrite + Unpin, router: axum::Router) {
    let mut http = hyper::server::conn::http1::Builder::new();
    _ = http
        .half_close(true)
        .serve_connection(TokioIo::new(stream), TowerToHyperService::new(router))
        .await;
}

#[allow(deprecated, reason = "ring is what the runtime builds already")]
fn acceptor() -> TlsAcceptor {
    let chain = vec![CertificateDer::from_pem_slice(&KEYS.bytes("server.pem")).unwrap()];
    let key = PrivateKeyDer::from_pem_slice(&KEYS.bytes("server.key")).unwrap();
    let config = rustls::ServerConfig::builder_with_provider(Arc::new(
        rustls::crypto::ring::default_provider(),
    ))
    .with_safe_default_protocol_versions()
    .unwrap()
    .with_no_client_auth()
    .with_single_cert(chain, key);
    Arc::new(config.unwrap()).into()
}

/// Waits for what another thread brings about.
#[track_caller]
pub fn eventually(holds: impl Fn() -> bool) {
    let holds_in_time = (0..2000).any(|_| {
        holds() || {
            std::thread::sleep(std::time::Duration::from_millis(10));
            false
        }
    });
    assert!(holds_in_time);
}
