//! No setting leaves a service less guarded than its WSDL says, unless it names the guard.

use dcs_runtime::XmlElement;
use dcs_runtime::soap::Guard;
use dcs_tests::bank::*;
use dcs_tests::teller::{ADDRESS, Teller, checked};

use super::*;

const PLAIN: Binding = Binding::soap11();
const SECURITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";

fn at(path: &str, binding: Binding) -> Endpoint {
    Endpoint::new(format!("{ADDRESS}{path}")).binding(binding)
}

fn as_al(path: &str, binding: Binding) -> Endpoint {
    at(path, binding).credentials("al", "sesame")
}

/// What the handler says, or `None` if the service refuses.
fn served(service: &Service, endpoint: Endpoint) -> Option<String> {
    let reply = PlainClient::new(service.clone(), endpoint)
        .balance(&Balance::default())
        .send();
    reply
        .inspect_err(|error| assert!(error.status() >= Some(400), "{error}"))
        .ok()
        .map(|reply| reply.body.text)
}

#[track_caller]
fn assert_refusal(host: Host, part: &str) {
    let error = host.open().unwrap_err().to_string();
    assert!(error.contains(part), "{error}");
}

#[test]
fn a_second_login_is_added_to_the_first() {
    for host in [
        TokenServer::into_host(Teller).endpoint("", TokenClient::TOKEN.http_basic()),
        BasicServer::into_host(Teller).endpoint("", BasicClient::BASIC.username_token()),
        TokenServer::into_host(Teller).endpoint("", PLAIN.http_basic()),
    ] {
        let service = checked(host).open().unwrap();
        assert_eq!(
            served(&service, as_al("", PLAIN.http_basic().username_token())).unwrap(),
            "al"
        );
        assert_eq!(served(&service, as_al("", PLAIN.http_basic())), None);
        assert_eq!(served(&service, as_al("", PLAIN.username_token())), None);
    }
}

#[test]
fn an_endpoint_asks_for_what_its_port_does() {
    for binding in [
        PLAIN,
        Binding::soap12(),
        PLAIN.binary(),
        PLAIN.addressing(),
        PLAIN.mtom(),
    ] {
        let host = || TokenServer::into_host(Teller).endpoint("other", binding);
        assert_refusal(host(), "`Host::check_login`");
        let service = checked(host()).open().unwrap();
        assert_eq!(served(&service, at("/other", binding)), None);
        assert!(
            served(&service, as_al("/other", binding.username_token()))
                .unwrap()
                .starts_with("al")
        );
    }

    let service = checked(ByPortServer::into_host(Teller).endpoint("token", ByPortClient::BY_PORT))
        .open()
        .unwrap();
    assert_eq!(served(&service, at("/token", PLAIN)), None);
    assert_eq!(served(&service, as_al("/token", PLAIN.http_basic())), None);
    assert_refusal(
        checked(ByPortServer::into_host(Teller).endpoint("", ByPortClient::BY_PORT)),
        "asks for less than each port",
    );
}

#[test]
fn only_its_name_drops_a_guard() {
    let host = |binding: Binding| TokenServer::into_host(Teller).endpoint("", binding);
    assert_refusal(
        host(TokenClient::TOKEN.without(Guard::HttpBasic)),
        "asks for a login",
    );
    assert_refusal(host(PLAIN).meets("UsernameToken"), "asks for a login");
    assert_refusal(
        host(PLAIN.without(Guard::UsernameToken).username_token()),
        "asks for a login",
    );
    let open = host(TokenClient::TOKEN.without(Guard::UsernameToken))
        .open()
        .unwrap();
    assert_eq!(served(&open, at("", PLAIN)).unwrap(), "anyone");
}

#[test]
fn what_a_service_cannot_check_keeps_it_from_starting() {
    for binding in [CertificateClient::CERTIFICATE, PLAIN] {
        let host = || CertificateServer::into_host(Teller).endpoint("", binding);
        assert_refusal(host(), r#"`Host::meets("RequireClientCertificate")`"#);
        assert!(host().meets("RequireClientCertificate").open().is_ok());
    }
    assert_refusal(
        IssuedServer::into_host(Teller).endpoint("", PLAIN),
        "IssuedToken",
    );
    assert_refusal(
        CertificateServer::into_host(Teller)
            .meets("RequireClientCertificate")
            .address("http://bank.example/"),
        "asks for TLS",
    );
}

#[test]
fn the_login_of_a_secure_conversation_is_checked_whatever_ends_that() {
    let host = || ConversationServer::into_host(Teller);
    assert_refusal(host(), "asks for a login");
    let holding = checked(host()).open().unwrap();
    assert_eq!(
        served(&holding, as_al("", PLAIN.timestamp().username_token())),
        None
    );
    assert_eq!(
        served(&holding, as_al("", ConversationClient::CONVERSATION)).unwrap(),
        "al"
    );
    let ways: [&dyn Fn() -> Host; 3] = [
        &|| host().meets("SecureConversationToken"),
        &|| host().meets("EndorsingSupportingTokens"),
        &|| {
            host().endpoint(
                "",
                ConversationClient::CONVERSATION.without(Guard::SecureConversation),
            )
        },
    ];
    for host in ways {
        assert_refusal(host(), "asks for a login");
        let service = checked(host()).open().unwrap();
        assert_eq!(served(&service, at("", PLAIN.timestamp())), None);
        assert_eq!(
            served(&service, as_al("", PLAIN.timestamp().username_token())).unwrap(),
            "al"
        );
    }
}

#[test]
fn an_open_port_cannot_share_the_path_of_a_guarded_one() {
    let host = || checked(BranchServer::into_host(Teller));
    assert_refusal(host(), "share the path");
    for path in ["a", "A", "/a/", "%61"] {
        assert_refusal(
            host()
                .endpoint("a", BranchClient::OUTSIDE)
                .endpoint(path, BranchClient::INSIDE),
            "share the path",
        );
    }
    let apart = host()
        .endpoint("out", BranchClient::OUTSIDE)
        .endpoint("in", BranchClient::INSIDE);
    let service = apart.open().unwrap();
    assert!(served(&service, at("/in", PLAIN)).is_some());
    for path in ["/out", "/OUT/", "/in/out", "/out/../out", "/%6Fut"] {
        assert_eq!(served(&service, at(path, PLAIN)), None, "{path}");
    }
}

#[test]
fn a_path_that_only_ends_like_an_endpoint_is_not_served() {
    let host = PlainServer::into_host(Teller).address(ADDRESS);
    let service = host.endpoint("admin", PLAIN).open().unwrap();
    let serves = |path: &str| {
        served(
            &service,
            Endpoint::new(format!("https://bank.example{path}")).binding(PLAIN),
        )
        .is_some()
    };
    assert!(serves("/Bank.svc/admin") && serves("/admin"));
    assert!(!serves("/public/admin") && !serves("/public/Bank.svc/admin"));
}

#[test]
fn a_token_that_is_left_to_the_application_shares_the_one_security_header() {
    let service = IssuedServer::into_host(Teller)
        .meets("IssuedToken")
        .on_incident(|_| {})
        .open()
        .unwrap();
    let own = XmlElement::new((SECURITY, "Security"))
        .with_child(XmlElement::new(("urn:issuer", "Ticket")));
    let endpoint = at("", IssuedClient::ISSUED)
        .meets("IssuedToken")
        .soap_header(own);
    assert_eq!(
        served(&service, endpoint.clone()).unwrap(),
        "anyone Security Timestamp Created Expires Ticket"
    );

    let client = IssuedClient::new((), endpoint);
    let xml = String::from_utf8(
        client
            .balance(&Balance::default())
            .to_request()
            .unwrap()
            .body,
    )
    .unwrap();
    let second = format!("<Security xmlns='{SECURITY}'/>");
    for (end, twice) in [
        ("</s:Header>", format!("{second}</s:Header>")),
        ("</s:Body>", format!("</s:Body>{second}")),
    ] {
        let reply = send(&service, post("urn:balance"), xml.replace(end, &twice));
        assert_eq!(verdict(&reply), "500 InvalidSecurity");
    }
}

#[test]
fn operations_that_share_a_body_need_their_action() {
    let service = DeskServer::into_host(Teller)
        .on_incident(|_| {})
        .open()
        .unwrap();
    let request = || envelope(SOAP_11, "", "<Balance xmlns='urn:bank'/>");
    assert_eq!(send(&service, post("urn:close"), request()).status, 200);
    let reply = send(&service, post(""), request());
    assert_eq!(verdict(&reply), "500 ActionNotSupported");
    assert!(fault(&reply).reason.contains("action"));
}
