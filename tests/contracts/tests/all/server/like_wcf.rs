//! What callers that were made for WCF, or for a device, count on.

use std::io::Write;
use std::time::SystemTime;

use dcs_runtime::soap::server::{Failure, Outcome, Request};
use dcs_runtime::soap::{Guard, Transport};
use dcs_runtime::{DateTime, ReadOptions, XmlElement};
use dcs_tests::stable::{CountResponse, Feed};

use super::*;

const WS: Binding = Binding::soap12().addressing();

fn post_12() -> http::request::Builder {
    http::Request::post("/").header("Content-Type", "application/soap+xml")
}

fn find<'e>(element: &'e XmlElement, name: &str) -> Option<&'e XmlElement> {
    match element.name.name() == name {
        true => Some(element),
        false => element.elements().find_map(|child| find(child, name)),
    }
}

#[test]
fn a_code_of_ones_own_is_a_subcode_unless_it_is_to_be_as_in_wcf() {
    struct Stormy;
    impl StableServer for Stormy {
        async fn count(&self, _: Request<Count>) -> Outcome<CountResponse> {
            Err(Failure::fault("Windy.").code(("urn:harbor", "Storm")))
        }
    }
    for (like_wcf, expected) in [(false, ("Sender", 1)), (true, ("Storm", 0))] {
        let service = Stormy
            .into_host()
            .endpoint("", WS)
            .wcf_fault_codes(like_wcf)
            .open()
            .unwrap();
        let error = client(&service, "", WS)
            .count(&count(""))
            .send()
            .unwrap_err();
        let fault = error.fault().unwrap();
        assert_eq!((fault.code.name(), fault.subcodes.len()), expected);
    }
}

#[test]
fn an_exception_detail_comes_only_with_error_details() {
    for shows in [false, true] {
        let service = host().endpoint("", WS).error_details(shows).open().unwrap();
        let error = client(&service, "", WS)
            .count(&count("error"))
            .send()
            .unwrap_err();
        let message = find(&error.fault().unwrap().detail, "Message").map(XmlElement::text);
        assert_eq!(
            message.as_deref(),
            shows.then_some("the secret ledger is torn")
        );
    }
}

#[test]
fn a_one_way_request_gets_the_status_that_is_set() {
    let status = |host: Host| {
        let service = host.endpoint("", WS).open().unwrap();
        service
            .send(
                client(&service, "", WS)
                    .feed(&Feed::default())
                    .to_request()
                    .unwrap(),
            )
            .unwrap()
            .status
    };
    assert_eq!([host(), host().one_way_status(200)].map(status), [202, 200]);
    assert!(host().one_way_status(500).open().is_err());
}

#[test]
fn reference_parameters_come_back_unless_they_pass_for_the_services_own_headers() {
    let service = host().endpoint("", WS).open().unwrap();
    let ask = |action: &str, body: &str, parameter: &str| {
        let reference = |name: &str, content: &str| {
            format!(
                "<a:{name}><a:Address>http://www.w3.org/2005/08/addressing/anonymous</a:Address>\
                 <a:ReferenceParameters>{content}</a:ReferenceParameters></a:{name}>"
            )
        };
        let headers = format!(
            "<a:Action>{action}</a:Action>{}{}",
            reference("ReplyTo", parameter),
            reference("FaultTo", "<Desk xmlns='urn:x'/>")
        );
        send(&service, post_12(), envelope(SOAP_12, &headers, body))
    };
    let ticket = "<Ticket xmlns='urn:x'>7</Ticket>";
    let reply: XmlElement = text(&ask(COUNT, HORSES, ticket)).parse().unwrap();
    let header = find(&reply, "Ticket").unwrap();
    assert_eq!(
        (
            header.text().as_str(),
            header.attribute((
                "http://www.w3.org/2005/08/addressing",
                "IsReferenceParameter"
            ))
        ),
        ("7", Some("true"))
    );
    let of_fault = ask(COUNT, &HORSES.replace("horse", "cat"), ticket);
    assert!(text(&of_fault).contains("Desk") && !text(&of_fault).contains("Ticket"));
    assert!(!text(&ask("urn:none", HORSES, ticket)).contains("Desk"));
    for (action, parameter) in [
        (COUNT, "<a:RelatesTo>x</a:RelatesTo>"),
        ("urn:stable/IStable/Board", "<Receipt xmlns='urn:stable'/>"),
    ] {
        assert!(
            verdict(&ask(action, HORSES, parameter)).ends_with("InvalidEPR"),
            "{parameter}"
        );
    }
}

#[test]
fn the_two_versions_of_addressing_share_a_path_and_are_never_mixed() {
    const OLD: Binding = Binding::soap12().addressing_2004();
    let both = host()
        .endpoint("", WS)
        .endpoint("", OLD)
        .endpoint("old", OLD)
        .open()
        .unwrap();
    for (binding, other) in [(WS, "2004/08"), (OLD, "2005/08")] {
        let call = client(&both, "", binding);
        let reply = both
            .send(call.count(&count("horse")).to_request().unwrap())
            .unwrap();
        assert!(
            reply.status == 200
                && text(&reply).contains("RelatesTo")
                && !text(&reply).contains(other)
        );
        let error = call.count(&count("horse")).parse_reply(&reply).unwrap_err();
        assert!(error.to_string().contains("another request"), "{error}");
    }
    let error = client(&both, "/old", WS)
        .count(&count("horse"))
        .send()
        .unwrap_err();
    assert_eq!(
        error.fault().unwrap().subcodes[0].name(),
        "MessageInformationHeaderRequired"
    );

    let own = XmlElement::new((
        "http://schemas.xmlsoap.org/ws/2004/08/addressing",
        "MessageID",
    ))
    .with_text("urn:mine");
    client(&both, "/old", OLD)
        .count(&count("horse"))
        .soap_header(own)
        .send()
        .unwrap();
}

#[test]
fn compressed_binary_xml_has_the_limit_of_any_body() {
    let service = host()
        .endpoint("", WS.binary())
        .max_request_size(10_000)
        .open()
        .unwrap();
    let status = |kind: &str, coding: &str| {
        let request = client(&service, "", WS.binary())
            .count(&count(kind))
            .to_request()
            .unwrap();
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(&request.body).unwrap();
        let post = http::Request::post("/")
            .header("Content-Type", "application/soap+msbin1+gzip")
            .header("Content-Encoding", coding);
        send(&service, post, encoder.finish().unwrap()).status
    };
    assert_eq!(
        [
            status("horse", ""),
            status(&"x".repeat(100_000), ""),
            status("horse", "gzip")
        ],
        [200, 413, 400]
    );
}

#[test]
fn a_clock_offset_moves_the_timestamp_and_the_token() {
    const ONVIF: Binding = Binding::soap12().timestamp().password_digest();
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64;
    for offset in [-86_400, 3600] {
        let endpoint = Endpoint::new(URL)
            .binding(ONVIF)
            .credentials("al", "sesame")
            .clock_offset(offset);
        let request = StableClient::new((), endpoint)
            .count(&count(""))
            .to_request()
            .unwrap();
        let envelope: XmlElement = String::from_utf8(request.body).unwrap().parse().unwrap();
        for holder in ["Timestamp", "UsernameToken"] {
            let created: DateTime = find(find(&envelope, holder).unwrap(), "Created")
                .unwrap()
                .text()
                .parse()
                .unwrap();
            assert!((0..100).contains(&(created.unix_seconds().unwrap() - now - offset)));
        }
    }
    StableClient::new(
        (),
        Endpoint::new(URL)
            .binding(ONVIF)
            .credentials("a", "b")
            .clock_offset(i64::MIN),
    )
    .count(&count(""))
    .to_request()
    .unwrap();
}

/// Gives these replies in turn, and notes each request's `Authorization`.
struct Camera(Mutex<(Vec<HttpReply>, Vec<String>)>);

impl Transport for Camera {
    fn send(&self, request: dcs_runtime::soap::HttpRequest) -> std::io::Result<HttpReply> {
        let (replies, seen) = &mut *self.0.lock().unwrap();
        assert!(!String::from_utf8_lossy(&request.body).contains("sesame"));
        seen.push(
            request
                .headers
                .into_iter()
                .filter(|(name, _)| name == "Authorization")
                .map(|(_, value)| value)
                .collect(),
        );
        Ok(replies.remove(0))
    }
}

#[test]
fn a_digest_challenge_is_kept_and_answered_again_only_while_that_can_help() {
    let challenge = |nonce: &str, more: &str| {
        HttpReply::new(401, "", []).with_header(
            "WWW-Authenticate",
            format!("Basic realm=\"b\", Digest realm=\"r\", nonce=\"{nonce}\", {more}"),
        )
    };
    let good = || HttpReply::new(202, "", []);
    let (auth, stale) = ("qop=\"auth-int,auth\"", "qop=auth, stale=TRUE");
    let replies = vec![
        challenge("a", auth),
        good(),
        good(),
        challenge("b", auth),
        challenge("c", stale),
        good(),
        challenge("d", stale),
        challenge("e", stale),
        challenge("f", stale),
        challenge("g", "qop=auth-int"),
        challenge("h", auth),
        challenge("i", "algorithm=unheard"),
    ];
    let camera = Camera(Mutex::new((replies, Vec::new())));
    let endpoint = Endpoint::new("http://camera.example")
        .binding(Binding::soap11().http_digest())
        .credentials("al", "sesame");
    let client = StableClient::new(&camera, endpoint);
    assert_eq!(
        [0; 6].map(|_| client.feed(&Feed::default()).send().is_ok()),
        [true, true, true, false, false, false]
    );
    let (_, seen) = &*camera.0.lock().unwrap();
    let nonces: String = seen
        .iter()
        .map(|own| own.split(" nonce=\"").nth(1).map_or("-", |rest| &rest[..1]))
        .collect();
    assert_eq!(nonces, "-aaabccde-g-");
    assert!(
        seen[2].contains("nc=00000002")
            && seen[2].contains("uri=\"/\"")
            && !seen[2].contains("auth-int")
            && seen[10].contains("auth-int"),
        "{seen:?}"
    );

    let error = host()
        .endpoint("", Binding::soap11().http_digest())
        .open()
        .unwrap_err();
    assert!(
        error.to_string().contains("DigestAuthentication"),
        "{error}"
    );
    host()
        .endpoint(
            "",
            Binding::soap11().http_digest().without(Guard::HttpDigest),
        )
        .open()
        .unwrap();
}

#[test]
fn what_wcf_reads_as_zero_takes_a_repair() {
    let feed = |members: &str| {
        envelope(
            SOAP_11,
            "",
            &format!(
                "<Feed xmlns='urn:stable' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'>{members}</Feed>"
            ),
        )
    };
    for (repairs, expected) in [(false, 500), (true, 202)] {
        let service = host()
            .read_options(ReadOptions::new().repair(repairs))
            .endpoint("", Binding::soap11())
            .open()
            .unwrap();
        for members in [
            "",
            "<bales i:nil='true'/>",
            "<bales>1</bales><bales>2</bales>",
        ] {
            assert_eq!(
                send(&service, post("urn:stable/IStable/Feed"), feed(members)).status,
                expected,
                "{members}"
            );
        }
    }
}
