//! What a client does about the policies that generated bindings carry.

use dcs_runtime::soap::{Binding, Endpoint, Error, ErrorKind, HttpRequest};
use dcs_tests::soap::{Buy, ShopClient};

fn endpoint(binding: Binding) -> Endpoint {
    Endpoint::new("https://shop.example/").binding(binding)
}

fn tell(endpoint: Endpoint) -> Result<HttpRequest, Error> {
    ShopClient::new((), endpoint)
        .tell(&"Hello".into())
        .to_request()
}

#[test]
fn an_unmet_assertion_stops_calls_until_the_caller_meets_it() {
    let endpoint =
        endpoint(Binding::soap11().with_unmet(&["NtlmAuthentication", "Nonce"])).meets("Nonce");
    let error = tell(endpoint.clone()).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Request
            && error.to_string().contains("meets(\"NtlmAuthentication\")"),
        "{error}"
    );
    assert!(tell(endpoint.meets("NtlmAuthentication")).is_ok());
}

#[test]
fn the_policy_of_an_operation_is_its_own() {
    const BINDING: Binding = Binding::soap11()
        .with_operations(&[("Tell", Binding::soap11().with_unmet(&["AsymmetricBinding"]))]);
    assert!(tell(endpoint(BINDING)).is_err());
    assert!(
        ShopClient::new((), endpoint(BINDING))
            .buy(&Buy::default())
            .to_request()
            .is_ok()
    );
}

#[test]
fn a_policy_may_ask_for_both_logins() {
    let request = tell(endpoint(Binding::soap11().both_logins()).credentials("al", "pw")).unwrap();
    assert!(
        request
            .headers
            .iter()
            .any(|(name, _)| name == "Authorization")
    );
    assert!(
        String::from_utf8(request.body)
            .unwrap()
            .contains("UsernameToken")
    );
}

#[test]
fn a_header_of_the_callers_is_a_login() {
    let endpoint = endpoint(Binding::soap11().http_basic());
    assert!(tell(endpoint.clone()).is_err());
    assert!(tell(endpoint.http_header("Authorization", "Basic YTpi")).is_ok());
}

#[test]
fn a_binding_whose_feature_is_off_names_it() {
    let plain = Binding::soap11();
    for (binding, feature) in [
        (plain.net_tcp(), "net-tcp"),
        (plain.windows(), "windows"),
        (plain.signed(), "signed"),
    ] {
        let error = tell(endpoint(binding)).map(drop).unwrap_err();
        assert!(
            error
                .to_string()
                .contains(&format!("needs the feature `{feature}`")),
            "{error}"
        );
    }
    assert!(tell(endpoint(plain.windows()).meets("NtlmAuthentication")).is_ok());
    assert!(tell(endpoint(plain.signed()).meets("AsymmetricBinding")).is_ok());
}

#[test]
fn a_policy_that_asks_for_tls_keeps_a_client_off_plain_http() {
    use dcs_runtime::soap::Guard;

    let binding = dcs_tests::bank::CertificateClient::CERTIFICATE;
    let at = |url: &str, binding: Binding| Endpoint::new(url).binding(binding);
    let error = tell(at("http://bank.example/", binding)).unwrap_err();
    assert!(error.to_string().contains("https"), "{error}");
    for endpoint in [
        at("https://bank.example/", binding),
        at("http://127.0.0.1/", binding),
        at("http://bank.example/", binding.without(Guard::Tls)),
    ] {
        assert!(tell(endpoint).is_ok());
    }
}
