use dcs_runtime::soap::{Binding, Endpoint, ErrorKind, HttpRequest};
use dcs_tests::samples::XSI;
use dcs_tests::soap::*;

const URL: &str = "https://shop.example/Shop.svc";

fn buy(endpoint: Endpoint) -> Result<HttpRequest, dcs_runtime::soap::Error<shop_client::Fault>> {
    ShopClient::new((), endpoint)
        .buy(&Buy {
            count: 2,
            ..Default::default()
        })
        .to_request()
}

fn text(request: &HttpRequest) -> &str {
    str::from_utf8(&request.body).unwrap()
}

fn headers(request: &HttpRequest) -> Vec<String> {
    request
        .headers
        .iter()
        .map(|(name, value)| format!("{name}: {value}"))
        .collect()
}

#[test]
fn soap_11_with_a_typed_header() {
    let (client, order) = (
        ShopClient::new((), ShopClient::MAIN_ADDRESS),
        Buy {
            count: 2,
            ..Default::default()
        },
    );
    let token = shop_client::RequestHeaders {
        token: Some("<t>".into()),
    };
    let request = client.buy(&order).headers(&token).to_request().unwrap();
    assert_eq!(request.url, URL);
    assert_eq!(
        headers(&request),
        [
            "Content-Type: text/xml; charset=utf-8",
            "SOAPAction: \"urn:shop/Buy\""
        ]
    );
    let expected = format!(
        "<s:Envelope xmlns:s=\"http://schemas.xmlsoap.org/soap/envelope/\" {XSI}>\
         <s:Header><Token xmlns=\"urn:shop\">&lt;t&gt;</Token></s:Header>\
         <s:Body><Buy xmlns=\"urn:shop\"><count>2</count></Buy></s:Body></s:Envelope>"
    );
    assert_eq!(text(&request), expected);
}

#[test]
fn the_policy_gives_addressing_and_a_token_with_a_timestamp() {
    assert_eq!(
        ShopClient::SECURE,
        Binding::soap12().addressing().timestamp().username_token()
    );
    let endpoint = Endpoint::new(URL).binding(ShopClient::SECURE);
    assert!(
        buy(endpoint.clone())
            .unwrap_err()
            .to_string()
            .contains("needs a user name and password")
    );
    let request = buy(endpoint.credentials("al", "p&ss")).unwrap();
    assert_eq!(
        headers(&request),
        ["Content-Type: application/soap+xml; charset=utf-8; action=\"urn:shop/Buy\""]
    );
    let document = roxmltree::Document::parse(text(&request)).unwrap();
    let part = |name: &str| {
        document
            .descendants()
            .find(|node| node.has_tag_name(name))
            .unwrap()
            .text()
            .unwrap()
    };
    assert_eq!(
        ["Action", "To", "Username", "Password"].map(part),
        ["urn:shop/Buy", URL, "al", "p&ss"]
    );
    let [created, expires] = ["Created", "Expires"].map(|name| {
        part(name)
            .parse::<dcs_runtime::DateTime>()
            .unwrap()
            .unix_seconds()
            .unwrap()
    });
    assert_eq!(expires - created, 300);
}

#[test]
fn bare_and_rpc_bodies() {
    let client = ToolsClient::new((), URL);
    let body = |request: HttpRequest| {
        text(&request)
            .split_once("<s:Body")
            .unwrap()
            .1
            .replace("</s:Envelope>", "")
    };
    let pair = tools_client::SwapRequest {
        tracking_id: 1,
        note: None,
    };
    assert_eq!(
        body(client.swap(&pair).to_request().unwrap()),
        r#"><TrackingId xmlns="urn:shop">1</TrackingId><Note i:nil="true" xmlns="urn:shop"/></s:Body>"#
    );
    assert_eq!(body(client.new1().to_request().unwrap()), "/>");
    let terms = tools_client::AddRequest {
        a: 1,
        unit: Some("m".into()),
        ..Default::default()
    };
    assert_eq!(
        body(client.add(&terms).to_request().unwrap()),
        r#"><Add xmlns="urn:rpc"><a xmlns="">1</a><unit xmlns="">m</unit></Add></s:Body>"#
    );
}

#[test]
fn no_text_can_add_an_http_header() {
    let request = ShopClient::new((), URL)
        .tell(&"hi".into())
        .to_request()
        .unwrap();
    assert_eq!(headers(&request)[1], "SOAPAction: \"a%22%0D%0AExtra: 1\"");
    for (name, value) in [
        ("A", "b\r\nExtra: 1"),
        ("A: b\r\nExtra", "1"),
        ("", "1"),
        ("Content-Length", "1"),
    ] {
        assert_eq!(
            buy(Endpoint::new(URL).http_header(name, value))
                .unwrap_err()
                .kind(),
            ErrorKind::Request
        );
    }
    let own = buy(Endpoint::new(URL).http_header("soapaction", "x")).unwrap();
    assert_eq!(headers(&own)[1..], ["soapaction: x"]);
}

#[test]
fn a_password_is_neither_shown_nor_sent_in_the_clear() {
    let with = |url: &str| {
        Endpoint::new(url)
            .credentials("al", "secret")
            .http_header("Key", "secret")
    };
    let client = ShopClient::new((), with("https://al:secret@shop.example/?key=secret"));
    let shown = format!(
        "{client:?} {:?} {:?}",
        client.tell(&"".into()).to_request(),
        buy(with(URL))
    );
    assert!(
        !shown.contains("secret") && shown.contains("the address holds credentials"),
        "{shown}"
    );
    for url in [
        "http://shop.example/",
        "http://127.0.0.1.example/",
        "http://localhost.example:80/",
    ] {
        assert!(
            buy(with(url))
                .unwrap_err()
                .to_string()
                .contains("unencrypted")
        );
        assert!(buy(with(url).allow_cleartext_credentials(true)).is_ok());
    }
    let basic = buy(with("http://[::1]:80/").binding(Binding::soap11().http_basic())).unwrap();
    assert!(
        headers(&basic).contains(&"Authorization: Basic YWw6c2VjcmV0".into())
            && !text(&basic).contains("secret")
    );
}
