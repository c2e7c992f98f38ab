//! Secure conversations, and each way round them.

use std::io;
use std::sync::Mutex;
use std::time::Duration;

use dcs_runtime::XmlElement;
use dcs_runtime::soap::{ErrorKind, Guard, HttpRequest, Transport};

use super::*;

const PLAIN: Binding = Binding::soap12().addressing().timestamp().username_token();
const WS: Binding = PLAIN.secure_conversation();

/// A way to a service, on which each request is noted, and may be changed.
#[derive(Debug)]
struct Wire {
    service: Mutex<Service>,
    sent: Mutex<Vec<HttpRequest>>,
}

impl Transport for Wire {
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        self.sent.lock().unwrap().push(request.clone());
        let service = self.service.lock().unwrap().clone();
        service.send(request)
    }
}

fn guarded() -> Host {
    host()
        .endpoint("", WS)
        .endpoint("other", WS)
        .endpoint("2007", PLAIN.secure_conversation_2007())
        .check_login(|login| async move { login.has_password("sesame") })
}

impl Wire {
    fn to(host: Host) -> Self {
        Self {
            service: Mutex::new(host.open().unwrap()),
            sent: Mutex::default(),
        }
    }

    fn client(&self, user: &str) -> StableClient<&Self> {
        StableClient::new(
            self,
            Endpoint::new(URL).binding(WS).credentials(user, "sesame"),
        )
    }

    fn last(&self) -> HttpRequest {
        self.sent.lock().unwrap().last().unwrap().clone()
    }

    /// The end of the action of each request since the last call of this.
    fn actions(&self) -> Vec<String> {
        let action = |request: HttpRequest| {
            between(&body(&request), "Action", "</")
                .rsplit('/')
                .next()
                .unwrap()
                .into()
        };
        self.sent.lock().unwrap().drain(..).map(action).collect()
    }

    /// What the service says to `request`, once `old` is replaced in it.
    #[track_caller]
    fn verdict(&self, request: &HttpRequest, old: &str, new: &str) -> String {
        assert!(body(request).contains(old), "{old}");
        let mut changed = request.clone();
        changed.body = body(request).replace(old, new).into();
        let reply = self.service.lock().unwrap().send(changed).unwrap();
        match reply.status {
            200 => between(text(&reply), "<CountResult>", "</").into(),
            _ => verdict(&reply).rsplit('/').next().unwrap().into(),
        }
    }
}

fn body(request: &HttpRequest) -> String {
    String::from_utf8(request.body.clone()).unwrap()
}

#[track_caller]
fn between<'t>(text: &'t str, start: &str, end: &str) -> &'t str {
    text.split_once(start)
        .unwrap_or_default()
        .1
        .split(end)
        .next()
        .unwrap()
}

/// The length of the caller's name, as the service has it.
#[track_caller]
fn letters(client: &StableClient<&Wire>) -> i32 {
    client
        .count(&count("letters of my name"))
        .send()
        .unwrap()
        .count_result
}

#[test]
fn threads_share_one_login_until_the_client_is_closed() {
    let wire = Wire::to(guarded());
    let client = wire.client("al");
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(letters(&client.clone()), 2));
        }
    });
    assert!(!body(&wire.last()).contains("sesame"));
    client.close().send().unwrap();
    client.close().send().unwrap();
    letters(&client);
    assert_eq!(
        wire.actions(),
        [
            "SCT", "Count", "Count", "Count", "Count", "Cancel", "SCT", "Count"
        ]
    );
}

#[test]
fn a_client_starts_again_once_if_the_service_has_forgotten_it() {
    let wire = Wire::to(guarded());
    let client = wire.client("al");
    letters(&client);
    *wire.service.lock().unwrap() = guarded().open().unwrap();
    assert_eq!(letters(&client), 2);
    assert_eq!(wire.actions(), ["SCT", "Count", "Count", "SCT", "Count"]);
    *wire.service.lock().unwrap() = guarded().open().unwrap();
    client.close().send().unwrap();

    let wire = Wire::to(guarded().session_timeout(Duration::ZERO));
    let error = wire.client("al").count(&count("horse")).send().unwrap_err();
    assert_eq!(error.fault().unwrap().subcodes[0].name(), "BadContextToken");
    assert_eq!(wire.actions(), ["SCT", "Count", "SCT", "Count"]);
}

#[test]
fn a_token_serves_only_whoever_has_its_key_and_only_where_it_was_issued() {
    let wire = Wire::to(guarded());
    let (al, bert) = (wire.client("al"), wire.client("bert"));
    letters(&bert);
    let berts = body(&wire.last());
    letters(&al);
    let call = wire.last();
    let own = body(&call);
    let identifier = |text| between(text, "Identifier>", "</");
    let whole = |name: &str| {
        let start = own.find(&format!("<{name}")).unwrap();
        &own[start..own.find(&format!("</{name}>")).unwrap() + name.len() + 3]
    };
    let value = between(&own, "<SignatureValue>", "</");
    let year = &between(&own, "Expires>", "-");
    let cases = [
        ("<kind>", "<kind>", "2"),
        (identifier(&own), identifier(&berts), "FailedCheck"),
        (identifier(&own), "urn:uuid:0", "BadContextToken"),
        (value, "", "FailedCheck"),
        (value, &value[..8], "FailedCheck"),
        (
            value,
            between(&berts, "<SignatureValue>", "</"),
            "FailedCheck",
        ),
        (whole("Signature"), "", "InvalidSecurity"),
        (
            whole("Signature"),
            &whole("Signature").repeat(2),
            "InvalidSecurity",
        ),
        (whole("c:SecurityContextToken"), "", "InvalidSecurity"),
        (
            whole("c:SecurityContextToken"),
            &whole("c:SecurityContextToken").repeat(2),
            "InvalidSecurity",
        ),
        (whole("u:Timestamp"), "", "InvalidSecurity"),
        (&format!("Expires>{year}"), "Expires>9999", "FailedCheck"),
        ("#hmac-sha1", "#rsa-sha1", "UnsupportedAlgorithm"),
    ];
    for (old, new, expected) in cases {
        assert_eq!(wire.verdict(&call, old, new), expected, "{old} {new}");
    }
    let mut elsewhere = call.clone();
    elsewhere.url += "/other";
    assert_eq!(
        wire.verdict(&elsewhere, "<kind>", "<kind>"),
        "BadContextToken"
    );

    // A password opens a conversation, and makes no call.
    let plain = StableClient::new(
        &wire,
        Endpoint::new(URL)
            .binding(PLAIN)
            .credentials("al", "sesame"),
    );
    assert_eq!(
        plain.count(&count("horse")).send().unwrap_err().kind(),
        ErrorKind::Fault
    );

    al.close().send().unwrap();
    assert_eq!(wire.verdict(&call, "<kind>", "<kind>"), "BadContextToken");
    assert_eq!(letters(&bert), 4);
}

#[test]
fn only_its_own_user_renews_or_cancels_a_conversation() {
    let wire = Wire::to(guarded().conversation_lifetime(Duration::from_secs(6)));
    let al = wire.client("al");
    letters(&al);
    wire.actions();
    std::thread::sleep(Duration::from_millis(4050));
    letters(&al);
    let renewal = wire.sent.lock().unwrap()[0].clone();
    assert_eq!(wire.actions(), ["Renew", "Count"]);
    assert_eq!(wire.verdict(&renewal, ">al<", ">bert<"), "InvalidSecurity");
    assert_eq!(
        wire.verdict(&renewal, ">sesame<", ">guess<"),
        "FailedAuthentication"
    );
    assert_eq!(
        wire.verdict(&renewal, "<SignatureValue>", "<SignatureValue>AAAA"),
        "FailedCheck"
    );

    let (bert, other) = (wire.client("bert"), wire.client("bert"));
    letters(&bert);
    let call = body(&wire.last());
    other.count(&count("horse")).send().unwrap();
    other.close().send().unwrap();
    let cancel = wire.last();
    let mut forged = cancel.clone();
    forged.body = body(&cancel)
        .replace(
            between(&body(&cancel), "<o:Security", "</o:Security>"),
            between(&call, "<o:Security", "</o:Security>"),
        )
        .into();
    assert_eq!(
        wire.verdict(&forged, "CancelTarget", "CancelTarget"),
        "InvalidSecurity"
    );
    wire.actions();
    letters(&bert);
    assert_eq!(wire.actions(), ["Count"]);
}

#[test]
fn one_user_cannot_push_out_the_conversations_of_others() {
    let wire = Wire::to(guarded().max_sessions(4));
    let al = wire.client("al");
    letters(&al);
    let many: Vec<_> = (0..40).map(|_| wire.client("bert")).collect();
    many.iter().for_each(|bert| _ = letters(bert));
    wire.actions();
    assert_eq!(
        [&al, &many[39], &many[37], &many[36]].map(letters),
        [2, 4, 4, 4]
    );
    assert_eq!(
        wire.actions(),
        ["Count", "Count", "Count", "Count", "SCT", "Count"]
    );
}

#[test]
fn a_request_for_a_token_is_held_to_its_form() {
    let wire = Wire::to(guarded());
    letters(&wire.client("al"));
    let login = wire.sent.lock().unwrap()[0].clone();
    let entropy = between(&body(&login), "/Nonce\">", "</").to_owned();
    for (old, new) in [
        (">256<", ">8<"),
        (">256<", ">99999999999<"),
        (&*entropy, "AAAA"),
        ("t:Entropy", "t:Other"),
        ("trust/Issue", "trust/Renew"),
        ("sc/sct<", "saml<"),
        (
            "<t:KeySize>",
            &format!("{}<t:KeySize>", "<a/>".repeat(100_000)),
        ),
    ] {
        assert_eq!(wire.verdict(&login, old, new), "InvalidSecurity", "{old}");
    }
}

#[test]
fn a_conversation_goes_with_each_encoding_and_shares_a_path_with_a_plain_login() {
    let old = Binding::soap11().username_token();
    for binding in [
        PLAIN.binary(),
        PLAIN.mtom(),
        PLAIN.sha256_digests(),
        PLAIN.password_digest(),
        old,
        old.addressing_2004(),
    ] {
        for held in [
            binding.secure_conversation(),
            binding.secure_conversation_2007(),
        ] {
            let host = host().endpoint("", binding).endpoint("", held);
            let wire =
                Wire::to(host.check_login(|login| async move { login.has_password("sesame") }));
            for own in [held, binding] {
                let client = StableClient::new(
                    &wire,
                    Endpoint::new(URL).binding(own).credentials("al", "sesame"),
                );
                assert_eq!(letters(&client), 2);
                client.close().send().unwrap();
            }
            assert_eq!(wire.sent.lock().unwrap().len(), 4);
        }
    }
}

#[test]
fn no_part_of_a_key_is_shown_or_sent_in_the_clear() {
    let wire = Wire::to(guarded());
    let seen: Arc<Mutex<String>> = Arc::default();
    let log = seen.clone();
    let endpoint = Endpoint::new(URL).binding(WS).credentials("al", "sesame");
    let client = StableClient::new(
        &wire,
        endpoint.on_message(move |own| *log.lock().unwrap() += &own.xml),
    );
    letters(&client);
    let login = body(&wire.sent.lock().unwrap()[0]);
    let shown = format!("{} {client:?}", seen.lock().unwrap());
    assert!(
        shown.contains("RSTR/SCT")
            && !shown.contains(between(&login, "/Nonce\">", "</"))
            && !shown.contains("sesame")
    );
    assert!(!shown.contains("=</t:BinarySecret>"), "{shown}");

    let refusal = |endpoint: Endpoint| {
        StableClient::new(&wire, endpoint)
            .count(&count(""))
            .send()
            .unwrap_err()
            .to_string()
    };
    let far = Endpoint::new("http://farm.example/").credentials("al", "sesame");
    assert!(refusal(far.binding(WS.password_digest())).contains("would go unencrypted"));
    assert!(refusal(Endpoint::new(URL).binding(WS.signed())).contains("not supported"));
    let error = client.count(&count("")).to_request().unwrap_err();
    assert!(
        error.to_string().contains("only `send` and `.await`"),
        "{error}"
    );
}

#[test]
fn a_conversation_with_no_login_of_its_own_does_not_open() {
    const PER_OPERATION: Binding = WS.with_operations(&[("Feed", PLAIN.password_digest())]);
    for (binding, words) in [
        (WS.without(Guard::UsernameToken), "no login"),
        (PER_OPERATION, "`Feed` has a login of its own"),
    ] {
        let error = guarded()
            .endpoint("more", binding)
            .open()
            .unwrap_err()
            .to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_users_own_token_starts_a_conversation_and_no_header_of_the_contract_goes_with_it() {
    let wire = Wire::to(guarded());
    let token = PLAIN.without(Guard::Timestamp);
    let plain = StableClient::new(
        (),
        Endpoint::new(URL)
            .binding(token)
            .credentials("bert", "sesame"),
    );
    let envelope: XmlElement = body(&plain.count(&count("")).to_request().unwrap())
        .parse()
        .unwrap();
    let security = envelope
        .elements()
        .next()
        .unwrap()
        .elements()
        .last()
        .unwrap()
        .clone();
    let endpoint = Endpoint::new(URL)
        .binding(WS)
        .soap_header(security)
        .soap_header(XmlElement::new(("urn:x", "Extra")));
    assert_eq!(letters(&StableClient::new(&wire, endpoint)), 4);
    let has_extra: Vec<bool> = wire
        .sent
        .lock()
        .unwrap()
        .iter()
        .map(|own| body(own).contains("Extra"))
        .collect();
    assert_eq!(has_extra, [false, true]);
}
