use dcs_runtime::soap::{Endpoint, Error, ErrorKind, HttpReply, Reply};
use dcs_tests::soap::*;

const BOUGHT: &str = "<BuyResponse xmlns='urn:shop'><BuyResult>é</BuyResult></BuyResponse>";

fn envelope(headers: &str, body: &str) -> String {
    format!(
        "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Header>{headers}</s:Header><s:Body>{body}</s:Body></s:Envelope>"
    )
}

fn endpoint() -> Endpoint {
    Endpoint::new("https://shop.example/")
        .credentials("al", "se<ret")
        .max_reply_size(1000)
}

fn parse(
    status: u16,
    content_type: &str,
    body: impl Into<Vec<u8>>,
) -> Result<Reply<BuyResponse, shop_client::ReplyHeaders>, Error<shop_client::Fault>> {
    ShopClient::new((), endpoint())
        .buy(&Buy::default())
        .parse_reply(&HttpReply::new(status, content_type, body))
}

#[test]
fn headers_are_typed_or_kept() {
    let headers = "<Other/><TrackingId s:mustUnderstand='1' xmlns='urn:shop'>7</TrackingId><Far s:mustUnderstand='1' s:actor='urn:x'/>";
    let reply = parse(200, "text/xml", envelope(headers, BOUGHT)).unwrap();
    assert_eq!(
        (
            reply.buy_result.as_str(),
            reply.headers.tracking_id,
            reply.other_headers.len()
        ),
        ("é", Some(7), 2)
    );
}

#[test]
fn the_charset_comes_from_http() {
    let latin: Vec<u8> = envelope("", BOUGHT)
        .chars()
        .map(|character| character as u8)
        .collect();
    assert_eq!(
        parse(200, "text/xml; charset=\"ISO-8859-1\"", latin)
            .unwrap()
            .buy_result,
        "é"
    );
}

#[test]
fn bare_rpc_and_one_way_replies() {
    let (client, ok) = (ToolsClient::new((), endpoint()), |body: &str| {
        HttpReply::new(200, "text/xml", envelope("", body))
    });
    let pair = ok("<TrackingId xmlns='urn:shop'>1</TrackingId><Note xmlns='urn:shop'>n</Note>");
    assert_eq!(
        client
            .swap(&Default::default())
            .parse_reply(&pair)
            .unwrap()
            .note
            .as_deref(),
        Some("n")
    );
    assert_eq!(
        client
            .new1()
            .parse_reply(&ok("<Note xmlns='urn:shop'>n</Note>"))
            .unwrap()
            .body
            .as_deref(),
        Some("n")
    );
    let sum = ok("<r:AddResponse xmlns:r='urn:rpc'><result>3</result></r:AddResponse>");
    assert_eq!(
        client
            .add(&Default::default())
            .parse_reply(&sum)
            .unwrap()
            .result,
        3
    );
    assert!(
        ShopClient::new((), endpoint())
            .tell(&"".into())
            .parse_reply(&HttpReply::new(202, "", []))
            .is_ok()
    );
}

#[test]
fn faults_are_typed_where_declared_and_raw_always() {
    let fault = |detail: &str| {
        let body = format!(
            "<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring><detail>{detail}</detail></s:Fault>"
        );
        parse(500, "text/xml", envelope("", &body)).unwrap_err()
    };
    let error = fault("<SoldOut xmlns='urn:shop'><Left>1</Left></SoldOut>");
    assert!(matches!(
        error.declared(),
        Some(shop_client::Fault::SoldOut(SoldOut { left: 1, .. }))
    ));
    assert_eq!(
        error.to_string(),
        "the service answered with the fault `Client`: No; its detail is `SoldOut` with Left: \"1\" (HTTP 500)"
    );
    let error = fault("<Trace>t</Trace>");
    assert!(
        error.declared().is_none()
            && error
                .fault()
                .unwrap()
                .detail
                .elements()
                .next()
                .unwrap()
                .text()
                == "t"
    );
    assert!(
        fault("<SoldOut xmlns='urn:shop'/>")
            .to_string()
            .contains("its detail doesn't fit")
    );
}

#[test]
fn a_soap_12_fault_has_subcodes() {
    let xml = "<Envelope xmlns='http://www.w3.org/2003/05/soap-envelope'><Body><Fault><Code><Value>Sender</Value>\
               <Subcode><Value xmlns:a='urn:a'>a:Bad</Value></Subcode></Code><Reason><Text xml:lang='en'>No</Text></Reason>\
               </Fault></Body></Envelope>";
    let error = parse(400, "application/soap+xml", xml).unwrap_err();
    let fault = error.fault().unwrap();
    assert_eq!(
        (
            fault.code.name(),
            &fault.subcodes[..],
            fault.reason.as_str()
        ),
        ("Sender", &[("urn:a", "Bad").into()][..], "No")
    );
}

#[test]
fn each_bad_reply_is_its_own_error_with_the_status_and_the_body() {
    let page = || "<!DOCTYPE html><html><body>Sign in<br></body></html>".to_owned();
    for (status, content_type, body, kind) in [
        (200, "text/html", page(), ErrorKind::NotSoap),
        (200, "application/json", "{}".into(), ErrorKind::NotSoap),
        (401, "text/html", page(), ErrorKind::Unauthorized),
        (404, "text/html", page(), ErrorKind::NotFound),
        (415, "", String::new(), ErrorKind::UnsupportedMediaType),
        (302, "", String::new(), ErrorKind::Status),
        (503, "text/html", page(), ErrorKind::Status),
        (200, "text/xml", String::new(), ErrorKind::Empty),
        (200, "text/xml", " ".repeat(1001), ErrorKind::TooLarge),
        (
            200,
            "text/xml",
            envelope("<Odd s:mustUnderstand='1'/>", BOUGHT),
            ErrorKind::MustUnderstand,
        ),
        (200, "text/xml", envelope("", ""), ErrorKind::Reply),
        (200, "text/xml", envelope("", "<Other/>"), ErrorKind::Reply),
        (
            200,
            "text/xml",
            envelope("", BOUGHT).replace("</s:Envelope>", ""),
            ErrorKind::Reply,
        ),
    ] {
        let error = parse(status, content_type, body.clone()).unwrap_err();
        assert_eq!(
            (error.kind(), error.status()),
            (kind, Some(status)),
            "{error}"
        );
        assert_eq!(error.body_start(), Some(&body[..body.len().min(300)]));
    }
}

#[test]
fn a_reply_to_another_request_is_refused() {
    let client = ShopClient::new((), endpoint().binding(ShopClient::SECURE));
    let xml = envelope(
        "<RelatesTo xmlns='http://www.w3.org/2005/08/addressing'>urn:uuid:1</RelatesTo>",
        BOUGHT,
    );
    let error = client
        .buy(&Buy::default())
        .parse_reply(&HttpReply::new(200, "text/xml", xml))
        .unwrap_err();
    assert!(error.to_string().contains("another request"), "{error}");
}

#[test]
fn an_echoed_password_is_hidden() {
    let error = parse(
        400,
        "text/plain",
        "bad <Password>se&lt;ret</Password> se<ret",
    )
    .unwrap_err();
    assert_eq!(error.body_start(), Some("bad <Password>***</Password> ***"));
}

#[test]
fn a_faults_detail_is_shown_with_no_secret() {
    let body = "<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring>\
        <detail><Denied><User>al</User><Password>hunter2</Password></Denied></detail></s:Fault>";
    let error = parse(500, "text/xml", envelope("", body)).unwrap_err();
    for text in [error.to_string(), format!("{error:?}")] {
        assert!(
            text.contains("Denied") && text.contains("User") && !text.contains("hunter2"),
            "{text}"
        );
    }
}
