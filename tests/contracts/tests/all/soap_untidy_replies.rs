//! Replies as real servers send them. `fixtures/depot/replies` has each as raw HTTP.

use dcs_runtime::soap::{Endpoint, Error, ErrorKind, HttpReply, Reply};
use dcs_runtime::{QName, ReadOptions, Value};
use dcs_tests::depot::*;
use dcs_tests::repairing::names_repair;

type Outcome = Result<Reply<GetResponse>, Error<depot_client::Fault>>;

const SOAP: &str = "xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'";
const FAULT: &str = "<s:Fault><faultcode>s:Client</faultcode><faultstring>Né</faultstring>\
                     <detail><Refusal xmlns='urn:depot'><Why>w</Why></Refusal></detail></s:Fault>";

fn recorded(name: &str) -> HttpReply {
    let bytes = std::fs::read(format!(
        "{}/fixtures/depot/replies/{name}.http",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap();
    let end = bytes
        .windows(4)
        .position(|window| window == b"\r\n\r\n")
        .unwrap();
    let head = str::from_utf8(&bytes[..end]).unwrap();
    let content_type = head
        .lines()
        .find_map(|line| line.strip_prefix("Content-Type: "))
        .unwrap();
    HttpReply::new(
        head[9..12].parse().unwrap(),
        content_type,
        &bytes[end + 4..],
    )
}

fn endpoint() -> Endpoint {
    Endpoint::new("https://depot.example/")
}

fn read_at(endpoint: Endpoint, reply: &HttpReply) -> Outcome {
    DepotClient::new((), endpoint)
        .get(&Get::default())
        .parse_reply(reply)
}

fn read(reply: &HttpReply) -> Outcome {
    read_at(endpoint(), reply)
}

fn repaired(reply: &HttpReply) -> Outcome {
    read_at(
        endpoint().read_options(ReadOptions::new().repair(true)),
        reply,
    )
}

fn envelope(content: &str) -> String {
    format!("<s:Envelope {SOAP}>{content}</s:Envelope>")
}

fn with_members(members: &str) -> String {
    envelope(&format!(
        "<s:Body><GetResponse xmlns='urn:depot'><GetResult>{members}</GetResult></GetResponse></s:Body>"
    ))
}

fn ok(body: impl Into<Vec<u8>>) -> HttpReply {
    HttpReply::new(200, "text/xml; charset=utf-8", body)
}

fn parcel(change: fn(&mut Parcel)) -> Option<Parcel> {
    let mut parcel = Parcel {
        id: 7,
        ..Default::default()
    };
    change(&mut parcel);
    Some(parcel)
}

fn cafe(parcel: &mut Parcel) {
    parcel.label = Some("Café".into());
}

#[test]
fn the_defaults_take_what_loses_nothing() {
    for (name, expected) in [
        ("nil-opt-str", parcel(|_| {})),
        (
            "dt-dateonly",
            parcel(|own| own.sent = "2021-03-04T00:00:00".parse().ok()),
        ),
        ("mp", parcel(cafe)),
        ("mp-xop", parcel(|own| own.scan = Some(b"hello".into()))),
        ("utf8-hdr-latin", parcel(cafe)),
    ] {
        for reply in [
            read(&recorded(name)).unwrap(),
            repaired(&recorded(name)).unwrap(),
        ] {
            assert_eq!(
                (
                    &reply.get_result,
                    &reply.repairs[..],
                    &reply.attachments[..]
                ),
                (&expected, &[][..], &[][..])
            );
        }
    }
}

#[test]
fn the_rest_takes_a_repair_that_is_reported() {
    for (name, expected, path, found) in [
        (
            "flag-new-open",
            parcel(|own| own.marks = Some(Marks::COLD)),
            "/Marks",
            "Cold Heavy",
        ),
        ("empty-int", parcel(|_| {}), "/Count", ""),
        ("empty-dt", parcel(|_| {}), "/Sent", ""),
        ("dt-zero", parcel(|_| {}), "/Sent", "0000-00-00T00:00:00"),
        ("nil-req-int", parcel(|own| own.id = 0), "/Id", "nil"),
        (
            "dt-space",
            parcel(|own| own.sent = "2021-03-04T05:06:07".parse().ok()),
            "/Sent",
            "2021-03-04 05:06:07",
        ),
        (
            "bool-cap",
            parcel(|own| own.paid = Some(true)),
            "/Paid",
            "True",
        ),
        (
            "dec-long",
            parcel(|own| own.price = "0.3333333333333333333333333333".parse().ok()),
            "/Price",
            "0.333",
        ),
        ("dup", parcel(|own| own.count = Some(1)), "/Count[2]", "2"),
        (
            "unqual",
            parcel(|_| {}),
            "/GetResult",
            "`GetResult` in no namespace",
        ),
        (
            "wrap-ns",
            parcel(cafe),
            "/Body/GetResponse",
            "`GetResponse` in urn:depot/v2",
        ),
        (
            "wrap-name",
            parcel(cafe),
            "/Body/GetReply",
            "`GetReply` in urn:depot",
        ),
        ("junk", parcel(cafe), "", "<br />"),
        (
            "ctl-raw",
            parcel(|own| own.label = Some("a\u{1A}b".into())),
            "/Label",
            "a\u{1A}b",
        ),
        ("latin-decl", parcel(cafe), "", "UTF-8"),
    ] {
        let error = read(&recorded(name)).unwrap_err();
        assert!(
            names_repair(&error) && !error.to_string().contains("lenient"),
            "{name}: {error}"
        );
        let reply = repaired(&recorded(name)).unwrap();
        assert_eq!(reply.get_result, expected, "{name}");
        let first = &reply.repairs[0];
        assert!(
            first.path().ends_with(path) && first.found().starts_with(found),
            "{name}: {first}"
        );
    }
    assert!(
        read(&recorded("latin-decl"))
            .unwrap_err()
            .to_string()
            .contains("header and the XML declaration disagree")
    );

    assert!(names_repair(
        &read(&recorded("badprefix-type")).unwrap_err()
    ));
    let reply = repaired(&recorded("badprefix-type")).unwrap();
    let Some(Value::Raw(extra)) = &reply.get_result.as_ref().unwrap().extra else {
        panic!("{reply:?}")
    };
    assert_eq!(
        (&extra.nodes[..], reply.repairs[0].found()),
        (
            &[dcs_runtime::XmlNode::Text("5".into())][..],
            "ns77:anyType"
        )
    );
}

#[test]
fn the_envelope_itself_is_repaired() {
    let proper = with_members("<Id>7</Id>");
    for faulty in [
        format!("{proper}\n<!-- 0.1 s -->0"),
        format!("Warning: in <b>a.php</b>{proper}{proper}"),
        format!("--b\r\nContent-Type: text/xml\r\n\r\n{proper}\r\n--b--"),
        proper.replace(SOAP, ""),
        proper.replace("envelope/", "envelope"),
        proper.replace("s:Body", "s:body"),
    ] {
        for content_type in ["text/xml", "text/html"] {
            let reply = HttpReply::new(200, content_type, faulty.clone());
            assert!(names_repair(&read(&reply).unwrap_err()), "{faulty}");
            assert_eq!(repaired(&reply).unwrap().get_result, parcel(|_| {}));
        }
    }
}

#[test]
fn the_reply_of_another_operation_is_never_taken() {
    let reply = ok(envelope(
        "<s:Body><PutResponse xmlns='urn:depot'><PutResult/></PutResponse></s:Body>",
    ));
    assert!(!names_repair(&read(&reply).unwrap_err()) && repaired(&reply).is_err());
}

#[test]
fn a_fault_is_one_in_any_namespace_and_with_any_status() {
    for name in ["fault-ns", "fault-nons"] {
        for error in [
            read(&recorded(name)).unwrap_err(),
            repaired(&recorded(name)).unwrap_err(),
        ] {
            let fault = error.fault().unwrap();
            assert_eq!(
                (fault.code.name(), fault.reason.as_str()),
                ("Client", "No such parcel")
            );
        }
    }
}

#[test]
fn a_fault_counts_for_more_than_what_else_is_wrong() {
    let proper = envelope(&format!("<s:Body>{FAULT}</s:Body>"));
    let latin: Vec<u8> = proper.chars().map(|character| character as u8).collect();
    let in_parts = format!("--b\r\n\r\n{proper}\r\n--b--");
    for reply in [
        HttpReply::new(500, "text/xml; charset=utf-8", latin),
        HttpReply::new(500, "text/html", format!("Notice: 1{proper}.")),
        HttpReply::new(500, "multipart/related; boundary=b", in_parts),
        ok(proper.replace("</s:Envelope>", "")),
    ] {
        let error = read(&reply).unwrap_err();
        assert_eq!(
            error.fault().map(|fault| fault.reason.as_str()),
            Some("Né"),
            "{error}"
        );
        assert!(
            matches!(error.declared(), Some(depot_client::Fault::Refusal(refusal)) if refusal.why == "w")
        );
    }
}

#[test]
fn a_fault_has_its_headers_even_a_bad_one() {
    let xml = envelope(&format!(
        "<s:Header><TrackingId xmlns='urn:shop'>x</TrackingId></s:Header><s:Body>{FAULT}</s:Body>"
    ));
    let client = dcs_tests::soap::ShopClient::new((), endpoint());
    for status in [200, 500] {
        let error = client
            .buy(&Default::default())
            .parse_reply(&HttpReply::new(status, "", xml.clone()))
            .unwrap_err();
        assert_eq!(error.fault().unwrap().headers[0].text(), "x");
    }
}

#[test]
fn a_header_must_be_understood_until_the_caller_says_that_it_is() {
    let error = read(&recorded("mu")).unwrap_err();
    assert!(
        error.kind() == ErrorKind::MustUnderstand
            && error.to_string().contains("Endpoint::understands")
    );
    assert!(!names_repair(&error) && repaired(&recorded("mu")).is_err());
    assert!(
        read_at(
            endpoint().understands(("urn:other", "Routing")),
            &recorded("mu")
        )
        .is_err()
    );
    let reply = read_at(
        endpoint().understands(("urn:routing", "Routing")),
        &recorded("mu"),
    )
    .unwrap();
    assert_eq!(reply.other_headers[0].text(), "r");
}

#[test]
fn an_element_may_follow_the_body_in_soap_11_alone() {
    let xml = with_members("<Id>7</Id>").replace("</s:Body>", "</s:Body><Trailer/>");
    assert_eq!(
        read(&ok(xml.clone())).unwrap().other_headers[0].name,
        QName::new("", "Trailer")
    );
    let soap12 = xml.replace(
        "http://schemas.xmlsoap.org/soap/envelope/",
        "http://www.w3.org/2003/05/soap-envelope",
    );
    assert_eq!(read(&ok(soap12)).unwrap_err().kind(), ErrorKind::Reply);
}

#[test]
fn the_wrapper_of_an_rpc_reply_may_have_any_name() {
    let call = dcs_tests::soap::ToolsClient::new((), endpoint());
    let reply = ok(envelope("<s:Body><Sum><result>3</result></Sum></s:Body>"));
    assert_eq!(
        call.add(&Default::default())
            .parse_reply(&reply)
            .unwrap()
            .result,
        3
    );
}

#[test]
fn a_one_way_call_succeeds_whatever_comes_back_but_a_fault() {
    let client = dcs_tests::soap::ShopClient::new((), endpoint());
    let tell = |reply: HttpReply| client.tell(&"Hello".into()).parse_reply(&reply);
    assert!(tell(HttpReply::new(202, "text/plain", "Accepted")).is_ok());
    assert!(tell(ok(with_members("<Id>7</Id>"))).is_ok());
    assert_eq!(
        tell(ok(envelope(&format!("<s:Body>{FAULT}</s:Body>"))))
            .unwrap_err()
            .kind(),
        ErrorKind::Fault
    );
    assert_eq!(
        tell(HttpReply::new(500, "", "No")).unwrap_err().kind(),
        ErrorKind::Status
    );
}

#[test]
fn the_smaller_limit_on_size_holds_and_is_named() {
    let endpoint = endpoint().read_options(ReadOptions::new().max_input_size(100));
    let error = read_at(endpoint, &ok(with_members("<Id>7</Id>"))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    assert!(
        error.to_string().contains("max_input_size")
            && !error.to_string().contains("max_reply_size")
    );
}

#[test]
fn a_status_says_what_to_do() {
    for (status, name, value, advice) in [
        (
            401,
            "WWW-Authenticate",
            "Basic realm=\"a, secret b\"",
            "Basic authentication; check the login that `Endpoint::http_basic`",
        ),
        (
            401,
            "www-authenticate",
            "Negotiate secret==, NTLM",
            "asks for Negotiate or NTLM authentication",
        ),
        (
            302,
            "Location",
            "https://new.example/a?key=secret",
            "redirects to https://new.example/a,",
        ),
        (
            302,
            "Location",
            "/login?key=secret",
            "redirects to \"/login\",",
        ),
        (413, "Set-Cookie", "secret", "too large for the server"),
    ] {
        let reply = HttpReply::new(status, "", []).with_header(name, value);
        let error = read(&reply).unwrap_err();
        let shown = format!("{error:?} {reply:?}");
        assert!(
            shown.contains(advice) && !shown.contains("secret"),
            "{shown}"
        );
        assert_eq!(
            error.http_headers().unwrap().get(&name.to_uppercase()),
            Some(value)
        );
    }
}

fn include(id: &str) -> String {
    format!("<x:Include xmlns:x='http://www.w3.org/2004/08/xop/include' href='cid:{id}'/>")
}

fn in_parts(members: &str, parts: &[u8]) -> HttpReply {
    let root = format!(
        "\n--b \nContent-Id:\n <root>\n\n{}\n--b--",
        with_members(members)
    );
    let content_type = "Multipart/Related; type=application/xop+xml; boundary=b; start=<root>";
    HttpReply::new(
        200,
        content_type,
        [b"preamble\n--b\n", parts, root.as_bytes()].concat(),
    )
}

#[test]
fn an_included_part_keeps_every_byte() {
    let bytes = [
        &b"\r\n--bb\r\n--b-\r\nx--b\r\n"[..],
        &Vec::from_iter(0..=255),
        b"\r\n",
    ]
    .concat();
    let part = [b"Content-ID: <a@b/1>\r\n\r\n", &bytes[..], b"\r"].concat();
    let reply = read(&in_parts(
        &format!("<Id>7</Id><Scan>\n {}\n</Scan>", include("a%40b%2F1")),
        &part,
    ))
    .unwrap();
    assert_eq!(reply.get_result.as_ref().unwrap().scan, Some(bytes));
}

#[test]
fn a_part_may_be_encoded_included_anywhere_or_left_over() {
    let parts = b"Content-ID: 1\nContent-Transfer-Encoding: BASE64\n\naGVs\nbG8=\n--b\n\
                  Content-ID: 2\nContent-Type: text/plain\nContent-Transfer-Encoding: quoted-printable\n\na=3D=\nb";
    let members = format!("<Id>7</Id><Scan>{0}</Scan><New>{0}</New>", include("1"));
    let reply = read(&in_parts(&members, parts)).unwrap();
    let parcel = reply.get_result.as_ref().unwrap();
    assert_eq!(parcel.scan.as_deref(), Some(&b"hello"[..]));
    assert_eq!(
        parcel.extension_data.elements().next().unwrap().text(),
        "aGVsbG8="
    );
    let [left] = &reply.attachments[..] else {
        panic!("{reply:?}")
    };
    assert_eq!(
        (
            left.content_id.as_str(),
            left.content_type.as_str(),
            &left.bytes[..]
        ),
        ("2", "text/plain", &b"a=b"[..])
    );
}

#[test]
fn faulty_parts_are_an_error_that_says_why() {
    let scan = format!("<Id>7</Id><Scan>{}</Scan>", include("1"));
    let mut cut = in_parts(&scan, b"Content-ID: 1\n\nx");
    cut.body.truncate(cut.body.len() - 3);
    let many = format!(
        "<Id>7</Id>{}",
        format!("<New>{}</New>", include("1")).repeat(500)
    );
    for (reply, reason) in [
        (
            in_parts(&scan, b"Content-Transfer-Encoding: rot13\n\nx"),
            "unknown transfer encoding",
        ),
        (
            in_parts(&many, &[&b"Content-ID: 1\n\n"[..], &[0; 100_000]].concat()),
            "max_expansion",
        ),
        (cut, "cut short"),
        (HttpReply::new(200, "multipart/related", "x"), "no boundary"),
    ] {
        let error = repaired(&reply).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn an_include_that_names_no_part_takes_a_repair() {
    let http = in_parts(
        &format!("<Id>7</Id><Scan>{}</Scan>", include("lost")),
        b"Content-ID: <stray>\n\nhello",
    );
    let error = read(&http).unwrap_err().to_string();
    assert!(
        error.contains("names no part") && error.contains("ReadOptions::repair"),
        "{error}"
    );
    let endpoint =
        Endpoint::new("https://depot.example/").read_options(ReadOptions::new().repair(true));
    let reply = DepotClient::new((), endpoint)
        .get(&Get::default())
        .parse_reply(&http)
        .unwrap();
    assert_eq!(reply.get_result.as_ref().unwrap().scan, None);
    assert!(
        reply.repairs.len() == 1 && reply.repairs[0].to_string().contains("cid:lost"),
        "{:?}",
        reply.repairs
    );
    assert_eq!(reply.attachments[0].content_id, "stray");
}
