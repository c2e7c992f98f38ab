//! What a program can do with a client: share it, retry, watch, and set things for one call.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use dcs_runtime::soap::*;
use dcs_runtime::{WriteOptions, XmlElement};
use dcs_tests::soap::*;

const URL: &str = "https://shop.example/Shop.svc";
const SOLD: &str = "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body>\
                    <BuyResponse xmlns='urn:shop'><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>";

/// Fails with each of its errors, and then sells.
#[derive(Default)]
struct Flaky(Mutex<Vec<io::ErrorKind>>);

impl Transport for Flaky {
    fn send(&self, _: HttpRequest) -> io::Result<HttpReply> {
        match self.0.lock().unwrap().pop() {
            Some(kind) => Err(kind.into()),
            None => Ok(HttpReply::new(200, "text/xml", SOLD).with_header("Server", "flaky")),
        }
    }
}

impl AsyncTransport for Flaky {
    async fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        Transport::send(self, request)
    }
}

fn request(endpoint: Endpoint) -> HttpRequest {
    ShopClient::new((), endpoint)
        .buy(&Buy::default())
        .to_request()
        .unwrap()
}

fn text(request: HttpRequest) -> String {
    String::from_utf8(request.body).unwrap()
}

fn header<'r>(request: &'r HttpRequest, name: &str) -> Vec<&'r str> {
    request
        .headers
        .iter()
        .filter(|(own, _)| own.eq_ignore_ascii_case(name))
        .map(|(_, value)| value.as_str())
        .collect()
}

fn fault(reason: &str, detail: &str) -> HttpReply {
    let fault =
        format!("<s:Fault><faultstring>{reason}</faultstring><detail>{detail}</detail></s:Fault>");
    HttpReply::new(
        500,
        "text/xml",
        format!(
            "{}{fault}</s:Body></s:Envelope>",
            &SOLD[..SOLD.find("<Buy").unwrap()]
        ),
    )
}

#[test]
#[allow(
    clippy::needless_borrows_for_generic_args,
    reason = "a reference is what is tried"
)]
fn a_call_goes_to_another_thread_through_any_pointer() {
    fn buy(transport: impl Transport + Sync) -> String {
        let client = ShopClient::new(transport, URL);
        let call = client.buy(&Buy::default()).headers(&Default::default());
        std::thread::scope(|scope| scope.spawn(|| call.send()).join())
            .unwrap()
            .unwrap()
            .body
            .buy_result
    }
    let boxed: Box<dyn Transport + Sync> = Box::new(Flaky::default());
    assert_eq!(
        [
            buy(&Flaky::default()),
            buy(Arc::new(Flaky::default())),
            buy(boxed)
        ],
        ["sold"; 3]
    );

    let client = ShopClient::new(Arc::new(Flaky::default()), URL);
    let mut context = std::task::Context::from_waker(std::task::Waker::noop());
    assert!(
        client
            .buy(&Buy::default())
            .into_future()
            .as_mut()
            .poll(&mut context)
            .is_ready()
    );
}

#[test]
fn a_retry_helper_needs_only_public_names() {
    fn retry<T: Transport, B, Q, R, F>(
        call: Call<'_, T, B, Q, R, F>,
    ) -> Result<Reply<B, R>, Error<F>> {
        loop {
            match call.clone().send() {
                Err(error) if !error.may_have_run() => {}
                outcome => return outcome,
            }
        }
    }
    let buy = |errors: &[io::ErrorKind]| {
        retry(ShopClient::new(Flaky(Mutex::new(errors.into())), URL).buy(&Buy::default()))
    };
    assert_eq!(
        buy(&[io::ErrorKind::ConnectionRefused; 2])
            .unwrap()
            .http_headers
            .get("server"),
        Some("flaky")
    );
    assert_eq!(
        buy(&[io::ErrorKind::TimedOut]).unwrap_err().kind(),
        ErrorKind::Timeout
    );
    assert!(
        !ShopClient::new(Flaky::default(), "ftp://x")
            .buy(&Buy::default())
            .send()
            .unwrap_err()
            .may_have_run()
    );
}

#[test]
fn any_error_keeps_the_declared_fault() {
    let sold_out = fault("No", "<SoldOut xmlns='urn:shop'><Left>1</Left></SoldOut>");
    let error: AnyError = ShopClient::new((), URL)
        .buy(&Buy::default())
        .parse_reply(&sold_out)
        .unwrap_err()
        .into();
    assert!(matches!(
        error.declared(),
        Some(shop_client::Fault::SoldOut(SoldOut { left: 1, .. }))
    ));
    assert!(error.declared::<Nothing>().is_none() && error.kind() == ErrorKind::Fault);
}

#[test]
fn a_call_overrides_its_client_and_leaves_it_as_it_was() {
    let token = |text: &str| shop_client::RequestHeaders {
        token: Some(text.into()),
    };
    let endpoint = Endpoint::new(URL)
        .headers(&token("all"))
        .headers(SoldOut::default())
        .http_header("Key", "all");
    let client = ShopClient::new(Flaky(Mutex::new(vec![io::ErrorKind::TimedOut])), endpoint);
    let call = client
        .buy(&Buy::default())
        .headers(&token("one"))
        .http_header("key", "one");
    let call = call
        .soap_header(XmlElement::new("Trace"))
        .timeout(Duration::from_secs(1));
    let one = call.to_request().unwrap();
    assert_eq!(
        (header(&one, "Key"), one.timeout.as_secs()),
        (vec!["one"], 1)
    );
    let one = text(one);
    assert!(
        one.contains("<Trace/><SoldOut ") && one.contains(">one</Token>") && !one.contains(">all<"),
        "{one}"
    );
    assert!(
        call.send()
            .unwrap_err()
            .to_string()
            .contains("`Call::timeout`")
    );

    let next = client.tell(&"Hello".into()).to_request().unwrap();
    assert_eq!(
        (header(&next, "Key"), next.timeout.as_secs()),
        (vec!["all"], 60)
    );
    assert!(text(next).contains(r#"<s:Header><Token xmlns="urn:shop">all</Token><SoldOut "#));
}

#[test]
fn write_options_reach_the_envelope_and_its_headers() {
    let options = WriteOptions::new()
        .prefix("soapenv", "http://schemas.xmlsoap.org/soap/envelope/")
        .prefix("s", "urn:shop")
        .cdata("Token")
        .encoding("ISO-8859-1")
        .indent(true);
    let endpoint = Endpoint::new(URL).headers(shop_client::RequestHeaders {
        token: Some("é€".into()),
    });
    let latin = request(endpoint.clone().write_options(options.clone()));
    assert_eq!(
        header(&latin, "Content-Type"),
        ["text/xml; charset=ISO-8859-1"]
    );
    let expected = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/" xmlns:s="urn:shop" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">
  <soapenv:Header>
    <s:Token><![CDATA[é]]>&#x20AC;<![CDATA[]]></s:Token>
  </soapenv:Header>
  <soapenv:Body>
    <s:Buy>
      <s:count>0</s:count>
    </s:Buy>
  </soapenv:Body>
</soapenv:Envelope>"#;
    assert_eq!(
        latin
            .body
            .iter()
            .map(|&byte| char::from(byte))
            .collect::<String>(),
        expected
    );
    let wide = request(endpoint.write_options(options.encoding("UTF-16")));
    assert_eq!(
        dcs_runtime::from_slice::<XmlElement>(&wide.body)
            .unwrap()
            .elements()
            .count(),
        2
    );
}

#[test]
fn the_address_is_encoded_and_may_differ_from_that_in_to() {
    let endpoint =
        Endpoint::new("https://shop.example/é a?b=%20 c").binding(Binding::soap12().addressing());
    let plain = request(endpoint.clone());
    assert_eq!(plain.url, "https://shop.example/%C3%A9%20a?b=%20%20c");
    assert!(text(plain).contains(">https://shop.example/%C3%A9%20a?b=%20%20c</a:To>"));
    assert!(text(request(endpoint.addressed_to("urn:inside"))).contains(">urn:inside</a:To>"));
    let error = ShopClient::new((), URL)
        .tell(&"".into())
        .http_header("Name", "Zoë")
        .to_request()
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Request);
}

#[test]
fn binary_xml_without_addressing_has_its_action_in_the_content_type() {
    let content_type = |binding| {
        header(
            &request(Endpoint::new(URL).binding(binding)),
            "Content-Type",
        )
        .concat()
    };
    assert_eq!(
        content_type(Binding::soap12().binary()),
        "application/soap+msbin1; action=\"urn:shop/Buy\""
    );
    assert_eq!(
        content_type(Binding::soap12().binary().addressing()),
        "application/soap+msbin1"
    );
}

#[test]
fn basic_and_a_token_may_have_a_login_each() {
    let both = request(
        Endpoint::new(URL)
            .http_basic("gate", "way")
            .credentials("al", "pw"),
    );
    assert_eq!(header(&both, "Authorization"), ["Basic Z2F0ZTp3YXk="]);
    assert!(text(both).contains("<o:Username>al</o:Username>"));
    assert!(!text(request(Endpoint::new(URL).http_basic("gate", "way"))).contains("Security"));
    let in_the_clear = ShopClient::new(
        (),
        Endpoint::new("http://shop.example/").http_basic("gate", "way"),
    );
    assert!(
        in_the_clear
            .buy(&Buy::default())
            .to_request()
            .unwrap_err()
            .to_string()
            .contains("unencrypted")
    );
}

#[test]
fn each_sending_has_its_own_nonce_and_a_digest_may_go_in_the_clear() {
    let endpoint = Endpoint::new("http://camera.example/").credentials("al", "sesame");
    let client = ShopClient::new(
        (),
        endpoint
            .clone()
            .binding(Binding::soap12().password_digest()),
    );
    let call = client.buy(&Buy::default());
    let [first, second] = [(); 2].map(|()| text(call.to_request().unwrap()));
    assert!(
        first.contains("#PasswordDigest")
            && first.contains("</u:Created>")
            && !first.contains("sesame")
    );
    let nonce = |xml: &str| xml.split("#Base64Binary").nth(1).unwrap()[..26].to_owned();
    assert_ne!(nonce(&first), nonce(&second));
    assert!(
        ShopClient::new((), endpoint.binding(Binding::soap12().nonce()))
            .buy(&Buy::default())
            .to_request()
            .is_err()
    );
}

#[test]
fn a_short_password_is_masked_only_in_its_element() {
    let client = ShopClient::new((), Endpoint::new(URL).credentials("al", "sa"));
    let echo = "bad message from sa: &lt;o:Password Type='t'&gt;sa&lt;/o:Password&gt;";
    let error = client
        .buy(&Buy::default())
        .parse_reply(&fault(echo, "<Password>sa</Password>"))
        .unwrap_err();
    assert_eq!(
        error.fault().unwrap().reason,
        "bad message from sa: <o:Password Type='t'>***</o:Password>"
    );
    let shown = format!("{error:?} {:?} {:?}", error.fault(), error.body_start());
    assert!(
        !shown.contains(">sa<") && !shown.contains(";sa&") && !shown.contains("\"sa\""),
        "{shown}"
    );
    assert!(
        !format!(
            "{:?}",
            Endpoint::new("https://shop.example/?user=a@b&key=SECRET")
        )
        .contains("SECRET")
    );
}

#[test]
fn the_hook_sees_both_messages_as_text_without_their_secrets() {
    for binding in [Binding::soap11(), Binding::soap12().binary()] {
        let (sender, messages) = std::sync::mpsc::channel();
        let endpoint = Endpoint::new(URL)
            .binding(binding)
            .credentials("al", "pw")
            .headers(shop_client::RequestHeaders {
                token: Some("a<key".into()),
            })
            .write_options(WriteOptions::new().cdata("Token"))
            .on_message(move |message| sender.send(message.clone()).unwrap());
        ShopClient::new(Flaky::default(), endpoint)
            .buy(&Buy::default())
            .send()
            .unwrap();
        let [sent, received] = [(); 2].map(|()| messages.try_recv().unwrap());
        assert_eq!(
            (
                sent.operation,
                sent.status,
                received.status,
                received.xml.as_str()
            ),
            ("Buy", None, Some(200), SOLD)
        );
        for part in [
            ">***</o:Password>",
            ">***</Token>",
            "<o:Username>al<",
            "<count>0</count>",
        ] {
            assert!(sent.xml.contains(part), "{}", sent.xml);
        }
    }
}
