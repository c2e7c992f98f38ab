//! Requests that reach no handler, and the status and the fault of each.

use super::*;

fn ws() -> http::request::Builder {
    http::Request::post("/Stable.svc/ws").header("Content-Type", "application/soap+xml")
}

fn action(text: &str) -> String {
    format!("<a:Action s:mustUnderstand='1'>{text}</a:Action>")
}

#[test]
fn a_bad_message_gets_a_fault_that_says_where() {
    let (service, incidents) = watched(host());
    let good = envelope(SOAP_11, "", HORSES);
    for (request, expected, reason) in [
        (String::new(), "400 Client", "no SOAP message"),
        (
            "<s:Other xmlns:s='urn:x'><<s:Envelope x'>".into(),
            "400 Client",
            "no SOAP message",
        ),
        ("<html/>".into(), "400 Client", "a SOAP `Envelope`"),
        (good.replace("</s:Envelope>", ""), "400 Client", "line 1"),
        (
            good.replace("</kind>", "</k>"),
            "400 Client",
            "/Envelope/Body/Count/kind",
        ),
        (
            format!("<!DOCTYPE a [<!ENTITY b 'c'>]>{good}").replace("horse", "&b;"),
            "400 Client",
            "no SOAP message",
        ),
        (good.replace("Body", "Corpus"), "400 Client", "no `Body`"),
        (
            good.replace(SOAP_11, SOAP_12),
            "400 VersionMismatch",
            SOAP_11,
        ),
        (
            good.replace(SOAP_11, "urn:other"),
            "400 VersionMismatch",
            SOAP_11,
        ),
        (
            good.replace("<kind>horse</kind>", ""),
            "500 DeserializationFailed",
            "`kind`",
        ),
        (
            envelope(SOAP_11, "", ""),
            "500 DeserializationFailed",
            "empty",
        ),
        (
            envelope(SOAP_11, "", "<Feed xmlns='urn:stable'/>"),
            "500 DeserializationFailed",
            "`Feed`",
        ),
        (
            good.replace("horse", &"<a>".repeat(100_000)),
            "500 DeserializationFailed",
            "kind",
        ),
    ] {
        let reply = send(&service, post(COUNT), request);
        assert_eq!(verdict(&reply), expected, "{}", text(&reply));
        assert!(fault(&reply).reason.contains(reason), "{}", text(&reply));
        assert!(!incidents.lock().unwrap().pop().unwrap().is_internal);
    }
    assert_eq!(send(&service, post(COUNT), good).status, 200);
}

#[test]
fn http_refuses_what_no_endpoint_takes() {
    let service = host().address("/Stable.svc").open().unwrap();
    let status = |request| send(&service, request, envelope(SOAP_11, "", HORSES)).status;
    let typed = |path, content_type| http::Request::post(path).header("Content-Type", content_type);
    assert_eq!(status(typed("/Stable.svc", "application/json")), 415);
    assert_eq!(status(typed("/Stable.svc", "application/soap+xml")), 415);
    assert_eq!(
        status(typed("/Stable.svc", "text/xml-external-parsed-entity")),
        415
    );
    assert_eq!(status(typed("/Stable.svc/ws", "text/xml")), 415);
    assert_eq!(status(http::Request::post("/Stable.svc")), 415);
    assert_eq!(status(typed("/Stable.svc/other", "text/xml")), 404);
    assert_eq!(status(typed("/stable.SVC/?wsdl", "Text/XML")), 200);
    let reply = send(&service, http::Request::put("/Stable.svc"), "");
    assert_eq!(
        (reply.status, reply.headers.get("Allow")),
        (405, Some("GET, HEAD, POST"))
    );
}

#[test]
fn an_unknown_action_has_the_code_of_its_binding() {
    let service = host().open().unwrap();
    let basic = fault(&send(
        &service,
        post("urn:<none>"),
        envelope(SOAP_11, "", HORSES),
    ));
    assert_eq!(
        basic.code,
        (
            "http://schemas.microsoft.com/ws/2005/05/addressing/none",
            "ActionNotSupported"
        )
            .into()
    );
    assert!(basic.reason.contains("urn:<none>"));

    let headers = action("urn:none") + "<a:MessageID>urn:&lt;1</a:MessageID>";
    let reply = send(&service, ws(), envelope(SOAP_12, &headers, HORSES));
    assert_eq!(verdict(&reply), "500 Sender/ActionNotSupported");
    let headers: Vec<String> = fault(&reply)
        .headers
        .iter()
        .map(|header| header.text())
        .collect();
    assert_eq!(
        headers,
        ["http://www.w3.org/2005/08/addressing/fault", "urn:<1"]
    );
}

#[test]
fn addressing_must_be_there_once_and_lead_nowhere_else() {
    let service = host().open().unwrap();
    let with =
        |headers: String| verdict(&send(&service, ws(), envelope(SOAP_12, &headers, HORSES)));
    assert_eq!(
        with(String::new()),
        "500 Sender/MessageAddressingHeaderRequired"
    );
    assert_eq!(
        with(action(COUNT).repeat(2)),
        "500 Sender/InvalidAddressingHeader/InvalidCardinality"
    );
    assert_eq!(
        with(
            action(COUNT)
                + "<a:ReplyTo><a:Address>http://elsewhere.example/</a:Address></a:ReplyTo>"
        ),
        "500 Sender/InvalidAddressingHeader/OnlyAnonymousAddressSupported"
    );
    let other = http::Request::post("/ws").header(
        "Content-Type",
        "application/soap+xml; action=\"urn:stable/IStable/Feed\"",
    );
    let reply = send(&service, other, envelope(SOAP_12, &action(COUNT), HORSES));
    assert_eq!(
        verdict(&reply),
        "500 Sender/InvalidAddressingHeader/ActionMismatch"
    );
}

#[test]
fn a_header_that_must_be_understood_stops_the_call() {
    let service = host().understands(("urn:x", "Known")).open().unwrap();
    let with = |header: &str| send(&service, post(COUNT), envelope(SOAP_11, header, HORSES));
    assert_eq!(
        verdict(&with("<H xmlns='urn:x' s:mustUnderstand='1'/>")),
        "500 MustUnderstand"
    );
    assert_eq!(verdict(&with(&action(COUNT))), "500 MustUnderstand");
    for header in [
        "<H xmlns='urn:x' s:mustUnderstand='0'/>",
        "<H xmlns='urn:x' s:mustUnderstand='1' s:actor='urn:gateway'/>",
        "<Known xmlns='urn:x' s:mustUnderstand='1'/>",
    ] {
        assert_eq!(with(header).status, 200, "{header}");
    }
    let declared = envelope(
        SOAP_11,
        "<Owner xmlns='urn:stable' s:mustUnderstand='1'>Al</Owner>",
        "<Board xmlns='urn:stable'/>",
    );
    assert!(text(&send(&service, post("urn:stable/IStable/Board"), declared)).contains(">for Al<"));

    let headers = action(COUNT) + "<H xmlns='urn:x' s:mustUnderstand='true'/>";
    let reply = send(&service, ws(), envelope(SOAP_12, &headers, HORSES));
    assert_eq!(verdict(&reply), "500 MustUnderstand");
    assert!(
        text(&reply).contains(r#"<s:NotUnderstood qname="h:H" xmlns:h="urn:x"/>"#),
        "{}",
        text(&reply)
    );
}

#[test]
fn a_callers_text_stays_text_in_a_fault_and_in_the_log() {
    let (service, incidents) = watched(host());
    let kind = "]]>&lt;/faultstring>&#1;".replace("]]>", "]]&gt;");
    let reply = send(
        &service,
        post(COUNT),
        envelope(SOAP_11, "", &HORSES.replace("horse", &kind)),
    );
    roxmltree::Document::parse(text(&reply)).unwrap();
    assert_eq!(
        fault(&reply).reason,
        "We keep no ]]></faultstring>\u{FFFD}."
    );

    let forged = "<Count xmlns='urn:&#10;a call failed&#27;[2J&#x2028;'/>";
    send(&service, post(COUNT), envelope(SOAP_11, "", forged));
    let line = incidents.lock().unwrap()[0].to_string();
    assert!(
        line.contains(r"urn:\na call failed\u{1b}[2J\u{2028}"),
        "{line}"
    );
}
