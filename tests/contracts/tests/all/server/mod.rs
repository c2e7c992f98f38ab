//! Services, called by our own clients and by requests that are spelled out.

mod bodies;
mod calls;
mod conversations;
mod guards;
mod handlers;
mod like_wcf;
mod logins;
mod refusals;
mod strangers;
mod wsdl;

use std::sync::{Arc, Mutex};

use bytes::Bytes;
use dcs_runtime::soap::server::{Host, Incident, Service};
use dcs_runtime::soap::{Binding, Endpoint, Fault, HttpReply};
use dcs_tests::serving::Stable;
use dcs_tests::stable::{Count, StableClient, StableServer};
use http_body_util::{BodyExt, Full};
use tower_service::Service as _;

const URL: &str = "http://localhost/Stable.svc";
const COUNT: &str = "urn:stable/IStable/Count";
const SOAP_11: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const SOAP_12: &str = "http://www.w3.org/2003/05/soap-envelope";
const HORSES: &str = "<Count xmlns='urn:stable'><kind>horse</kind></Count>";

fn host() -> Host {
    Stable::default().into_host().on_incident(|_| {})
}

/// A service, and what it reports.
fn watched(host: Host) -> (Service, Arc<Mutex<Vec<Incident>>>) {
    let incidents: Arc<Mutex<Vec<Incident>>> = Arc::default();
    let log = incidents.clone();
    let host = host.on_incident(move |incident| log.lock().unwrap().push(incident.clone()));
    (host.open().unwrap(), incidents)
}

fn client(service: &Service, path: &str, binding: Binding) -> StableClient<Service> {
    StableClient::new(
        service.clone(),
        Endpoint::new(format!("{URL}{path}")).binding(binding),
    )
}

fn count(kind: &str) -> Count {
    Count {
        kind: kind.into(),
        ..Default::default()
    }
}

fn envelope(soap: &str, headers: &str, body: &str) -> String {
    format!(
        "<s:Envelope xmlns:s='{soap}' xmlns:a='http://www.w3.org/2005/08/addressing'>\
         <s:Header>{headers}</s:Header><s:Body>{body}</s:Body></s:Envelope>"
    )
}

fn post(action: &str) -> http::request::Builder {
    http::Request::post("/Stable.svc")
        .header("Content-Type", "text/xml; charset=utf-8")
        .header("SOAPAction", format!("\"{action}\""))
}

async fn exchange<B: http_body::Body<Data: Send> + Send + 'static>(
    service: &Service,
    request: http::Request<B>,
) -> HttpReply {
    let (head, body) = service.clone().call(request).await.unwrap().into_parts();
    let content_type = head
        .headers
        .get("Content-Type")
        .map_or("", |own| own.to_str().unwrap());
    let reply = HttpReply::new(
        head.status.as_u16(),
        content_type,
        body.collect().await.unwrap().to_bytes(),
    );
    head.headers.iter().fold(reply, |reply, (name, value)| {
        reply.with_header(name.as_str(), value.to_str().unwrap())
    })
}

fn send(service: &Service, request: http::request::Builder, body: impl Into<Bytes>) -> HttpReply {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .unwrap();
    runtime.block_on(exchange(
        service,
        request.body(Full::new(body.into())).unwrap(),
    ))
}

fn text(reply: &HttpReply) -> &str {
    std::str::from_utf8(&reply.body).unwrap()
}

#[track_caller]
fn fault(reply: &HttpReply) -> Fault {
    let error = StableClient::new((), URL)
        .count(&count(""))
        .parse_reply(reply)
        .unwrap_err();
    error.fault().unwrap_or_else(|| panic!("{error}")).clone()
}

/// The status, and the codes of the fault.
#[track_caller]
fn verdict(reply: &HttpReply) -> String {
    let fault = fault(reply);
    let codes: Vec<&str> = [&fault.code]
        .into_iter()
        .chain(&fault.subcodes)
        .map(|code| code.name())
        .collect();
    format!("{} {}", reply.status, codes.join("/"))
}
