//! Our own services, in axum on loopback.

use dcs_runtime::soap::server::Host;
use hyper::server::conn::http1;
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;

/// Serves `host` until the tests end, and gives its address.
pub fn serve(host: Host) -> String {
    let service = host
        .address("/Own.svc")
        .on_incident(|incident| println!("{incident}"))
        .open()
        .unwrap();
    let router = axum::Router::new().nest_service("/Own.svc", service);
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap();
    let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
    let url = format!("http://{}/Own.svc", listener.local_addr().unwrap());
    std::thread::spawn(move || runtime.block_on(accept(listener, router)));
    url
}

async fn accept(listener: TcpListener, router: axum::Router) {
    let mut http = http1::Builder::new();
    // PHP hangs up as soon as it has sent a one-way request.
    http.half_close(true);
    while let Ok((stream, _)) = listener.accept().await {
        let service = TowerToHyperService::new(router.clone());
        tokio::spawn(http.serve_connection(TokioIo::new(stream), service));
    }
}
