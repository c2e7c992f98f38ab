//! Document-style parts that have a type in place of an element.

use dcs_runtime::XmlElement;
use dcs_runtime::soap::{HttpReply, HttpRequest};
use dcs_tests::typed_parts::{Grind, MillClient, mill_client};

fn client() -> MillClient<()> {
    MillClient::new((), "http://127.0.0.1/")
}

/// The request as its own reply, which must have `part`.
#[track_caller]
fn echo(request: HttpRequest, part: &str) -> HttpReply {
    let text = String::from_utf8(request.body).unwrap();
    assert!(text.contains(part), "{text}");
    HttpReply::new(200, "text/xml", text)
}

#[test]
fn the_element_is_named_after_the_part() {
    let client = client();
    let call = client.weigh(&7);
    assert_eq!(
        call.parse_reply(&echo(
            call.to_request().unwrap(),
            "<s:Body><weight>7</weight>"
        ))
        .unwrap()
        .body,
        7
    );
}

#[test]
fn an_untyped_message_is_any_number_of_raw_elements() {
    let client = client();
    let two = vec![
        XmlElement::new(("urn:x", "a")).with_text("1"),
        XmlElement::new("b"),
    ];
    for (any, part) in [
        (two, r#"<s:Body><a xmlns="urn:x">1</a><b/></s:Body>"#),
        (Vec::new(), "<s:Body/>"),
    ] {
        let request = mill_client::PassRequest { any };
        let call = client.pass(&request);
        assert_eq!(
            call.parse_reply(&echo(call.to_request().unwrap(), part))
                .unwrap()
                .any,
            request.any
        );
    }
}

#[test]
fn an_encoded_document_is_named_after_its_type() {
    let (client, request) = (
        client(),
        Grind {
            sacks: 2,
            ..Default::default()
        },
    );
    let call = client.grind(&request);
    let reply = echo(
        call.to_request().unwrap(),
        r#"<sacks i:type="xsd:int">2</sacks></m:Grind>"#,
    );
    assert_eq!(call.parse_reply(&reply).unwrap().body, request);
}
