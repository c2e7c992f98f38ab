//! What a caller with no login can make a service do, and learn from it. `tests/memory` has what it can make it hold.

use std::io::Write;
use std::pin::Pin;
use std::task::{Context, Poll};

use flate2::{Compression, write::GzEncoder};

use super::*;

const BASIC: Binding = StableClient::BASIC;

fn guarded(binding: Binding) -> Host {
    dcs_tests::teller::checked(host().endpoint("", binding))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A body that never comes.
struct Withheld;

impl http_body::Body for Withheld {
    type Data = Bytes;
    type Error = std::convert::Infallible;

    fn poll_frame(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<http_body::Frame<Bytes>, Self::Error>>> {
        Poll::Pending
    }
}

#[tokio::test(start_paused = true)]
async fn http_basic_is_checked_before_the_body_is_read() {
    let service = guarded(BASIC.http_basic()).open().unwrap();
    let status = async |login: &str| {
        let request = post(COUNT).header("Authorization", format!("Basic {login}"));
        exchange(&service, request.body(Withheld).unwrap())
            .await
            .status
    };
    assert_eq!(status("YWw6b3RoZXI=").await, 401);
    assert_eq!(status("YWw6c2VzYW1l").await, 408);
}

#[test]
fn headers_before_a_login_have_a_limit_above_a_saml_token() {
    let binding = BASIC.username_token();
    let status = |host: Host, size: usize| {
        let token =
            dcs_runtime::XmlElement::new(("urn:issuer", "Assertion")).with_text("a".repeat(size));
        let endpoint = Endpoint::new(URL)
            .binding(binding)
            .credentials("al", "sesame")
            .soap_header(token);
        let request = StableClient::new((), endpoint)
            .count(&count("horse"))
            .to_request()
            .unwrap();
        let reply = send(&host.open().unwrap(), post(COUNT), request.body);
        reply.status
    };
    assert_eq!(status(guarded(binding), 200_000), 200);
    assert_eq!(status(guarded(binding), 300_000), 413);
    assert_eq!(
        status(guarded(binding).max_header_size(1 << 20), 300_000),
        200
    );
}

#[test]
fn a_body_is_inflated_once() {
    let service = host().open().unwrap();
    let once = gzip(envelope(SOAP_11, "", HORSES).as_bytes());
    let status = |coding: &str, body: Vec<u8>| {
        send(
            &service,
            post(COUNT).header("Content-Encoding", coding),
            body,
        )
        .status
    };
    assert_eq!(status("gzip", once.clone()), 200);
    assert_ne!(status("gzip", gzip(&once)), 200);
    assert_ne!(status("gzip, gzip", gzip(&once)), 200);
}

#[test]
fn nothing_long_is_echoed() {
    let long = "x".repeat(200_000);
    let addressed = BASIC.addressing();
    let action = format!("<a:Action>{COUNT}</a:Action>");
    for binding in [addressed, addressed.username_token()] {
        let service = guarded(binding)
            .endpoint("login", BASIC.http_basic())
            .open()
            .unwrap();
        for (headers, body) in [
            (
                format!("{action}<a:MessageID>{long}</a:MessageID>"),
                HORSES.into(),
            ),
            (format!("<a:Action>{long}</a:Action>"), HORSES.into()),
            (
                format!("{action}<a:ReplyTo><a:Address>{long}</a:Address></a:ReplyTo>"),
                HORSES.into(),
            ),
            (
                format!("{action}<{long} s:mustUnderstand='1'/>"),
                HORSES.into(),
            ),
            (
                format!("{action}<a xmlns='{long}' s:mustUnderstand='1'/>"),
                HORSES.into(),
            ),
            (action.clone(), format!("<{long}/>")),
            (action.clone(), format!("<a></{long}>")),
        ] {
            let reply = send(&service, post(""), envelope(SOAP_11, &headers, &body));
            assert!(
                reply.status != 200 && reply.body.len() < 8 << 10,
                "{} bytes for {headers:.120}",
                reply.body.len()
            );
        }
    }
}

#[test]
fn a_part_is_held_to_the_encoding_of_its_endpoint() {
    let service = host().endpoint("", BASIC).open().unwrap();
    let status = |binding: Binding, media_type: &str| {
        let request = client(&service, "", binding)
            .count(&count("horse"))
            .to_request()
            .unwrap();
        let start = format!("--p\r\nContent-Type: {media_type}\r\n\r\n");
        let head = http::Request::post("/Stable.svc")
            .header(
                "Content-Type",
                "multipart/related; boundary=p; type=\"text/xml\"",
            )
            .header("SOAPAction", COUNT);
        send(
            &service,
            head,
            [start.as_bytes(), &request.body, b"\r\n--p--\r\n"].concat(),
        )
        .status
    };
    assert_eq!(status(BASIC, "text/xml"), 200);
    assert_eq!(status(BASIC.binary(), "application/soap+msbin1"), 415);
}

#[test]
fn advice_on_options_goes_to_the_incident_and_not_to_the_caller() {
    for body in [
        "<Feed xmlns='urn:stable'><bales/></Feed>",
        "<Feed xmlns='urn:stable'><Bales>1</Bales></Feed>",
        "<Feed xmlns='urn:stable'><bales>1 & 2</bales></Feed>",
    ] {
        let (service, incidents) = watched(host());
        let reply = send(
            &service,
            post("urn:stable/IStable/Feed"),
            envelope(SOAP_11, "", body),
        );
        let reason = fault(&reply).reason;
        assert!(
            reason.contains("line 1") && !reason.contains("ReadOptions"),
            "{reason}"
        );
        let incident = incidents.lock().unwrap()[0].to_string();
        assert!(incident.contains("ReadOptions::repair"), "{incident}");
    }
}
