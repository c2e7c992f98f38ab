//! Bindings that ask for a login or a timestamp.

use dcs_runtime::soap::server::{Login, Outcome, Request};
use dcs_runtime::soap::{ErrorKind, Guard, Transport};
use dcs_tests::stable::CountResponse;

use super::*;

const BASIC: Binding = StableClient::BASIC;
const PASSWORD: &str = "sé:same";

async fn is_al(login: Login) -> bool {
    assert!(!format!("{login:?}").contains(PASSWORD));
    login.username() == "al" && login.has_password(PASSWORD)
}

fn guarded(binding: Binding) -> Service {
    host()
        .endpoint("", binding)
        .check_login(is_al)
        .open()
        .unwrap()
}

fn logged_in(service: &Service, binding: Binding, password: &str) -> StableClient<Service> {
    StableClient::new(
        service.clone(),
        Endpoint::new(URL)
            .binding(binding)
            .credentials("al", password),
    )
}

#[test]
fn a_handler_runs_only_after_a_good_login_of_the_bindings_kind() {
    let bindings = [
        BASIC.http_basic(),
        BASIC.username_token(),
        BASIC.nonce(),
        BASIC.password_digest(),
        BASIC.http_basic().nonce(),
        StableClient::BINARY.timestamp().username_token(),
    ];
    for binding in bindings {
        let service = guarded(binding);
        let name = count("letters of my name");
        assert_eq!(
            logged_in(&service, binding, PASSWORD)
                .count(&name)
                .send()
                .unwrap()
                .count_result,
            2
        );
        let error = logged_in(&service, binding, "sé:sama")
            .count(&name)
            .send()
            .unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unauthorized
                || error.to_string().contains("FailedAuthentication"),
            "{error}"
        );
    }
}

#[test]
fn a_stranger_learns_nothing_of_the_operations() {
    let request = || envelope(SOAP_11, "", "<Nonsense/>");
    let reply = send(&guarded(BASIC.http_basic()), post("urn:none"), request());
    assert_eq!(
        (reply.status, reply.headers.get("WWW-Authenticate")),
        (401, Some(r#"Basic realm="service""#))
    );
    assert_eq!(
        verdict(&send(
            &guarded(BASIC.username_token()),
            post("urn:none"),
            request()
        )),
        "500 InvalidSecurity"
    );
}

#[test]
fn a_weaker_login_than_the_bindings_is_refused() {
    for (served, sent) in [
        (BASIC.password_digest(), BASIC.nonce()),
        (BASIC.nonce(), BASIC.username_token()),
        (BASIC.timestamp().username_token(), BASIC.username_token()),
        (BASIC.username_token(), BASIC.http_basic()),
        (BASIC.http_basic().nonce(), BASIC.http_basic()),
    ] {
        let error = logged_in(&guarded(served), sent, PASSWORD)
            .count(&count("horse"))
            .send()
            .unwrap_err();
        assert_eq!(
            error.fault().unwrap().code.name(),
            "InvalidSecurity",
            "{served:?}"
        );
    }
}

#[test]
fn a_request_is_good_once_and_for_a_while() {
    let binding = BASIC.timestamp().password_digest();
    let service = guarded(binding);
    let request = logged_in(&service, binding, PASSWORD)
        .count(&count("horse"))
        .to_request()
        .unwrap();
    let xml = String::from_utf8(request.body.clone()).unwrap();
    let changed =
        |from: &str, to: &str| verdict(&send(&service, post(COUNT), xml.replace(from, to)));
    assert_eq!(
        changed("<u:Expires>2", "<u:Expires>1"),
        "500 MessageExpired"
    );
    assert_eq!(
        changed("<u:Created>2", "<u:Created>3"),
        "500 MessageExpired"
    );
    assert_eq!(
        changed("<u:Created>2", "<u:Created>x"),
        "500 InvalidSecurity"
    );
    assert_eq!(
        changed("<o:Username>", "<o:Username>bo</o:Username><o:Username>"),
        "500 InvalidSecurity"
    );

    let reply = service.send(request.clone()).unwrap();
    assert!(reply.status == 200 && text(&reply).contains("<u:Timestamp "));
    assert_eq!(
        fault(&service.send(request).unwrap()).reason,
        "The nonce has been used before."
    );
}

#[test]
fn a_service_does_not_start_less_guarded_than_it_seems() {
    let error = |host: Host| host.open().unwrap_err().to_string();
    assert!(
        error(
            host()
                .endpoint("open", BASIC)
                .endpoint("shut", BASIC.nonce())
        )
        .contains(r#""shut" asks for a login"#)
    );
    const PER_OPERATION: Binding = BASIC.with_operations(&[("Feed", BASIC.http_basic())]);
    assert!(error(host().endpoint("", PER_OPERATION)).contains("asks for a login"));
    assert!(error(host().check_login(is_al)).contains("would never run"));
    assert!(error(host().endpoint("", BASIC.signed())).contains("`AsymmetricBinding`"));
    assert!(error(host().endpoint("", BASIC.net_tcp())).contains("only HTTP"));
    let windows = || host().endpoint("", BASIC.windows());
    assert!(error(windows()).contains(r#"`Host::meets("NegotiateAuthentication")`"#));
    assert!(windows().meets("NegotiateAuthentication").open().is_ok());

    // Nor does the way that an operation is named get past its own policy.
    let service = guarded(PER_OPERATION);
    assert_eq!(
        send(&service, post(COUNT), envelope(SOAP_11, "", HORSES)).status,
        200
    );
    let feed = || {
        envelope(
            SOAP_11,
            "",
            "<Feed xmlns='urn:stable'><bales>1</bales></Feed>",
        )
    };
    assert_eq!(send(&service, post(""), feed()).status, 401);
    assert_eq!(
        verdict(&send(&service, post(COUNT), feed())),
        "500 DeserializationFailed"
    );
}

#[test]
fn bindings_at_one_path_are_told_apart_once_the_open_one_says_that_it_is() {
    let host = host()
        .endpoint(
            "",
            BASIC
                .without(Guard::UsernameToken)
                .without(Guard::HttpBasic),
        )
        .endpoint("", BASIC.username_token())
        .endpoint("", BASIC.http_basic());
    let service = host.check_login(is_al).open().unwrap();
    let name = count("letters of my name");
    assert_eq!(
        client(&service, "", BASIC)
            .count(&name)
            .send()
            .unwrap()
            .count_result,
        0
    );
    for binding in [BASIC.username_token(), BASIC.http_basic()] {
        assert_eq!(
            logged_in(&service, binding, PASSWORD)
                .count(&name)
                .send()
                .unwrap()
                .count_result,
            2
        );
    }
}

struct Nosy;

impl StableServer for Nosy {
    async fn count(&self, request: Request<Count>) -> Outcome<CountResponse> {
        Err(format!("{request:?} {:?}", request.other_headers).into())
    }
}

#[test]
fn no_password_reaches_the_log_and_a_check_may_panic() {
    let binding = BASIC.http_basic().nonce();
    let check = |login: Login| async move {
        login
            .password()
            .filter(|own| *own == "sesame")
            .unwrap()
            .len()
            == 6
    };
    let (service, incidents) = watched(Nosy.into_host().endpoint("", binding).check_login(check));
    for password in ["sesame", "other"] {
        let error = logged_in(&service, binding, password)
            .count(&count(""))
            .send()
            .unwrap_err();
        assert_eq!(error.fault().unwrap().code.name(), "InternalServiceFault");
    }
    let log = format!("{:?}", incidents.lock().unwrap());
    assert!(
        log.contains("authorization") && log.contains("panic"),
        "{log}"
    );
    assert!(
        !log.contains("sesame") && !log.contains("YWw6c2VzYW1l"),
        "{log}"
    );
}
