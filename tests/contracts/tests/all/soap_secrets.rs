//! A secret that an error's text masks comes out no other way.

use std::error::Error;
use std::io;
use std::sync::{Arc, Mutex};

use dcs_runtime::XmlElement;
use dcs_runtime::soap::{Endpoint, HttpReply, HttpRequest, Transport};
use dcs_tests::stable::{Count, StableClient};

const SECRET: &str = "open-sesame";

/// An error and its sources, in both forms.
fn all_of(error: &dyn Error) -> String {
    let chain = std::iter::successors(Some(error), |&own| own.source());
    chain.map(|own| format!("{own} {own:?}\n")).collect()
}

/// Fails with all of the request in its error.
struct Talkative;

impl Transport for Talkative {
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        let said = format!("no route to {} with {:?}", request.url, request.headers);
        Err(io::Error::other(io::Error::other(said)))
    }
}

#[test]
fn no_source_of_an_error_shows_a_secret() {
    let url = "https://farm.example/";
    for endpoint in [
        Endpoint::new(format!("{url}?p={SECRET}")).credentials("al", SECRET),
        Endpoint::new(format!("{url}?api_key={SECRET}")),
        Endpoint::new(url).http_header("X-Api-Key", SECRET),
    ] {
        let client = StableClient::new(Talkative, endpoint);
        let shown = all_of(&client.count(&Count::default()).send().unwrap_err());
        assert!(
            shown.contains("no route") && !shown.contains(SECRET),
            "{shown}"
        );

        let echo = format!(
            "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body><CountResponse xmlns='urn:stable'>\
             <CountResult>{SECRET}</CountResult></CountResponse></s:Body></s:Envelope>"
        );
        let error = client
            .count(&Count::default())
            .parse_reply(&HttpReply::new(200, "text/xml", echo));
        let shown = all_of(&error.unwrap_err());
        assert!(
            shown.contains("CountResult") && !shown.contains(SECRET),
            "{shown}"
        );
    }
}

#[test]
fn a_hook_sees_nothing_inside_an_element_that_is_named_as_a_secret() {
    let shows = |header: XmlElement| {
        let seen = Arc::new(Mutex::new(String::new()));
        let kept = seen.clone();
        let endpoint = Endpoint::new("https://farm.example/")
            .soap_header(header)
            .on_message(move |message| *kept.lock().unwrap() += &message.xml);
        StableClient::new((), endpoint)
            .count(&Count::default())
            .to_request()
            .unwrap();
        seen.lock().unwrap().contains(SECRET)
    };
    let element = |name: &str| XmlElement::new(("urn:farm", name));
    for inner in [
        element("Value").with_text(SECRET),
        element("Value").with_attribute("v", SECRET),
        element("Part").with_child(element("Value").with_text(SECRET)),
    ] {
        assert!(shows(element("Branch").with_child(inner.clone())));
        assert!(!shows(element("ApiKey").with_child(inner)));
    }
}
