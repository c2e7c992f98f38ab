//! The garage's service, and the HTTP server that it is mounted in.

use std::error::Error;
use std::time::Duration;

use dcs_runtime::soap::server::{Failure, Outcome, Request};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;

// build.rs compiled schemas/garage.wsdl, with `servers(true)`.
dcs_runtime::include_generated!("garage.rs");

use contoso::cars::Vehicle;
use contoso::garage::{Find, FindResponse, GarageServer};

pub const PATH: &str = "/Garage.svc";
/// How long a request's head may take to arrive, and then its body.
const PATIENCE: Duration = Duration::from_secs(10);

pub struct Garage;

impl GarageServer for Garage {
    async fn find(&self, request: Request<Find>) -> Outcome<FindResponse> {
        if request.plate != "K-123" {
            return Err(Failure::fault(format!(
                "No car has the plate \"{}\".",
                request.plate
            )));
        }
        let car = Vehicle::new(2020, "red");
        Ok(FindResponse::new(car).into())
    }
}

/// Serves the garage until the process ends.
pub async fn serve(listener: TcpListener) -> Result<(), Box<dyn Error + Send + Sync>> {
    let service = Garage.into_host().receive_timeout(PATIENCE).open()?;
    let router = axum::Router::new().route_service(PATH, service);
    // `axum::serve` would wait for a request's head for ever, and drop a request whose sender has hung up.
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new())
        .header_read_timeout(PATIENCE)
        .half_close(true);
    loop {
        match listener.accept().await {
            Ok((stream, _)) => {
                let service = TowerToHyperService::new(router.clone());
                tokio::spawn(http.serve_connection(TokioIo::new(stream), service));
            }
            // Such as too many open files, which passes.
            Err(error) => {
                eprintln!("can't accept a connection: {error}");
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
    }
}
