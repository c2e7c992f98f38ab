//! Clients that others make from our `?wsdl` call our services.

use std::process::Command;

use dcs_interop::hosting::serve;
use dcs_interop::{Exchange, succeed};
use dcs_runtime::soap::Transport;
use dcs_runtime::soap::server::{Failure, Outcome, Request};
use dcs_tests::encoded::library_client::{self, ShelveRequest, ShelveResponse};
use dcs_tests::encoded::{LibraryServer, ShelfFull};
use dcs_tests::serving::Stable;
use dcs_tests::stable::{Board, StableClient, StableServer};

use crate::CHECK;
use crate::command::dcs;

const FOLDER: &str = env!("CARGO_MANIFEST_DIR");

/// The ports of the WSDL, and two that ask for a login.
fn stable() -> String {
    let host = Stable::default()
        .into_host()
        .endpoint("", StableClient::BASIC)
        .endpoint("ws", StableClient::WS)
        .endpoint("binary", StableClient::BINARY)
        .endpoint("basic", StableClient::BASIC.http_basic())
        .endpoint("token", StableClient::BASIC.username_token())
        .check_login(
            |login| async move { login.username() == "al" && login.has_password("sesame") },
        );
    serve(host)
}

#[test]
fn a_client_from_svcutil_calls_each_binding() {
    let (folder, url) = (Exchange::start(), stable());
    succeed(Command::new("svcutil").current_dir(folder.path("")).args([
        "-o",
        "Proxy.cs",
        &format!("{url}?wsdl"),
    ]));
    folder.run(
        &["--mono", "Proxy.cs", "interop/dotnet/StableCalls.cs", CHECK],
        &[&url],
    );
}

#[test]
fn zeep_calls_each_binding_of_text() {
    succeed(
        Command::new("python3")
            .arg(format!("{FOLDER}/python/stable_calls.py"))
            .arg(stable()),
    );
}

#[test]
fn php_calls_a_literal_service() {
    succeed(
        Command::new("php")
            .arg(format!("{FOLDER}/php/stable_calls.php"))
            .arg(stable()),
    );
}

struct Library;

impl LibraryServer for Library {
    async fn shelve(
        &self,
        request: Request<ShelveRequest, library_client::RequestHeaders>,
    ) -> Outcome<ShelveResponse, library_client::ReplyHeaders, library_client::Fault> {
        let books = request.body.value.unwrap_or_default();
        if books.len() > 2 {
            let full = ShelfFull {
                room: 2,
                ..Default::default()
            };
            return Err(Failure::declared(
                library_client::Fault::ShelfFull(full),
                "No room",
            ));
        }
        let body = ShelveResponse {
            r#return: Some(books.into_iter().rev().collect()),
            ..Default::default()
        };
        Ok(dcs_runtime::soap::Reply::new(
            body,
            library_client::ReplyHeaders {
                card: request.headers.card,
            },
        ))
    }
}

#[test]
fn php_calls_an_encoded_service() {
    succeed(
        Command::new("php")
            .arg(format!("{FOLDER}/php/library_calls.php"))
            .arg(serve(Library.into_host())),
    );
}

#[test]
fn dcs_fetch_gets_the_same_contract() {
    let (folder, url) = (Exchange::start(), serve(Stable::default().into_host()));
    assert_eq!(dcs(&folder, &["fetch", &url, "--out", "schemas"]).0, 0);
    let original = dcs_interop::peer::fixture("stable");
    let (code, changes) = dcs(&folder, &["diff", &original, "schemas"]);
    assert_eq!(code, 0, "{changes}");
    let (_, listing) = dcs(&folder, &["check", "schemas/service.wsdl"]);
    assert!(
        listing.contains(&format!("address BINARY_ADDRESS: {url}/binary")),
        "{listing}"
    );
    assert!(
        dcs(&folder, &["generate", "schemas", "--servers"])
            .1
            .contains("pub trait StableServer")
    );
}

#[test]
fn the_body_of_a_reply_is_what_the_serializer_writes() {
    let folder = Exchange::start();
    folder.run(&["interop/dotnet/StableBodies.cs", CHECK], &[]);
    let service = Stable::default().into_host().open().unwrap();
    for name in ["horse", "animal", "nil"] {
        let mut request = StableClient::new((), "http://localhost/")
            .board(&Board::default())
            .to_request()
            .unwrap();
        let wrap = |body| {
            format!(
                r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>{body}</s:Body></s:Envelope>"#
            )
        };
        request.body = wrap(folder.text(&format!("{name}-request.xml"))).into();
        let reply = String::from_utf8(service.send(request).unwrap().body).unwrap();
        assert_eq!(reply, wrap(folder.text(&format!("{name}-reply.xml"))));
    }
}
