//! A raw HTTP request to a service: its path, its headers, its logins and its envelope.
#![no_main]

use std::io::Cursor;
use std::sync::LazyLock;

use dcs_fuzz::encoded::library::{LibraryClient, LibraryServer, library_client};
use dcs_fuzz::stable::stable::{self, StableClient, StableServer, stable_client};
use dcs_runtime::soap::server::{Failure, Host, Outcome, Request, Service};
use dcs_runtime::{XmlElement, binary};
use http_body_util::{BodyExt, Full};
use tokio::runtime::Runtime;
use tower_service::Service as _;

/// Gives back what it is sent.
struct Echo;

impl StableServer for Echo {
    async fn count(&self, request: Request<stable::Count>) -> Outcome<stable::CountResponse> {
        Err(Failure::fault(request.body.kind))
    }

    async fn board(
        &self,
        request: Request<stable::Board, stable_client::RequestHeaders>,
    ) -> Outcome<stable::BoardResponse, stable_client::ReplyHeaders, stable_client::Fault> {
        let board_result = Some(vec![request.body.animal]);
        Ok(stable::BoardResponse {
            board_result,
            ..Default::default()
        }
        .into())
    }

    async fn feed(&self, _: Request<stable::Feed>) -> Result<(), Failure> {
        Ok(())
    }
}

impl LibraryServer for Echo {
    async fn keep(
        &self,
        request: Request<library_client::KeepRequest>,
    ) -> Outcome<library_client::KeepResponse> {
        Ok(library_client::KeepResponse {
            r#return: request.body.value,
            ..Default::default()
        }
        .into())
    }
}

/// A service catches panics, but the fuzzer's hook has stopped the process by then.
fn open(host: Host) -> Service {
    let host = host
        .max_request_size(100_000)
        .on_incident(|incident| assert!(!incident.message.contains(char::is_control)));
    host.open().unwrap()
}

static SERVICES: LazyLock<(Runtime, Service, Service)> = LazyLock::new(|| {
    let stable = StableServer::into_host(Echo)
        .endpoint("", StableClient::BASIC)
        .endpoint("ws", StableClient::WS)
        .endpoint("binary", StableClient::BINARY)
        .endpoint("login", StableClient::BASIC.http_basic())
        .endpoint("login", StableClient::BASIC.username_token())
        .check_login(|login| async move { login.has_password("sesame") });
    let library = LibraryServer::into_host(Echo)
        .endpoint("", LibraryClient::PLAIN)
        .endpoint("", LibraryClient::TWELVE);
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .unwrap();
    (runtime, open(stable), open(library))
});

/// A first line, headers, an empty line and a body. The request is sent in binary XML if its type says so.
fn parse(input: &[u8]) -> Option<http::Request<Full<Cursor<Vec<u8>>>>> {
    let end = input.windows(2).position(|pair| pair == b"\n\n")?;
    let head = std::str::from_utf8(&input[..end]).ok()?;
    let (method, target) = head.lines().next()?.split_once(' ')?;
    let mut request = http::Request::builder().method(method).uri(target);
    for (name, value) in head.lines().filter_map(|line| line.split_once(": ")) {
        request = request.header(name, value);
    }
    let body = &input[end + 2..];
    let tree = dcs_runtime::from_slice::<XmlElement>(body)
        .ok()
        .filter(|_| head.contains("msbin1"));
    let body = tree
        .and_then(|tree| binary::to_vec(&tree).ok())
        .unwrap_or(body.into());
    request.body(Full::new(Cursor::new(body))).ok()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(request) = parse(input) else {
        return;
    };
    let (runtime, stable, library) = &*SERVICES;
    let mut service = if request.uri().path().contains("library") {
        library
    } else {
        stable
    }
    .clone();
    let (head, body) = runtime
        .block_on(service.call(request))
        .unwrap()
        .into_parts();
    let body = runtime.block_on(body.collect()).unwrap().to_bytes();
    match head
        .headers
        .get("Content-Type")
        .map(|own| own.to_str().unwrap())
    {
        None => assert_eq!(head.status, 202),
        Some("text/plain; charset=utf-8") => assert_ne!(head.status, 500),
        Some("application/soap+msbin1") => drop(binary::from_slice::<XmlElement>(&body).unwrap()),
        Some(_) => drop(dcs_runtime::from_slice::<XmlElement>(&body).unwrap()),
    }
});
