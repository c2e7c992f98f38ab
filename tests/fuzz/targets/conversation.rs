//! The messages of a secure conversation, changed on their way. Whoever has one user's password and key,
//! and knows the token of another, never calls as that other; and no response makes a client panic.
#![no_main]

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex};

use dcs_fuzz::bank::{Balance, BalanceResponse, PlainClient, PlainServer};
use dcs_fuzz::tampering::tampered;
use dcs_fuzz::teller::ADDRESS;
use dcs_runtime::soap::server::{Outcome, Request, Service};
use dcs_runtime::soap::{Binding, Endpoint, HttpReply, HttpRequest, Transport};

const PLAIN: Binding = Binding::soap12().addressing().username_token();
const ENDPOINTS: [(&str, Binding); 2] = [
    ("2005", PLAIN.secure_conversation()),
    ("2007", PLAIN.sha256_digests().secure_conversation_2007()),
];

/// Who has made the last call.
static CALLER: Mutex<Option<String>> = Mutex::new(None);

struct Vault;

impl PlainServer for Vault {
    async fn balance(&self, request: Request<Balance>) -> Outcome<BalanceResponse> {
        *CALLER.lock().unwrap() = request.user;
        Ok(BalanceResponse::default().into())
    }
}

static SERVICE: LazyLock<Service> = LazyLock::new(|| {
    let host = ENDPOINTS
        .iter()
        .fold(Vault.into_host(), |host, (path, binding)| {
            host.endpoint(*path, *binding)
        });
    let host = host
        .check_login(|login| {
            let is_victim: bool = login.username() == "victim";
            std::future::ready(login.has_password(if is_victim {
                "5b1c07e4d2a9"
            } else {
                "sesame"
            }))
        })
        .max_sessions(16)
        .on_incident(|incident| assert!(!incident.is_internal, "{incident}"));
    host.open().unwrap()
});

/// Changes one message of a conversation, by its number among the requests and the replies.
struct Meddler<'m> {
    target: usize,
    script: &'m [u8],
    /// The identifier of another conversation, to put in place of its own.
    other: Option<String>,
    count: AtomicUsize,
    last_request: Mutex<Vec<u8>>,
}

fn identifier(message: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(message);
    Some(text.split_once("Identifier>")?.1.split('<').next()?.into())
}

impl Meddler<'_> {
    fn change(&self, message: &mut Vec<u8>) {
        if self.count.fetch_add(1, Ordering::Relaxed) != self.target {
            return;
        }
        if let Some((own, other)) = identifier(message).zip(self.other.as_ref()) {
            *message = String::from_utf8_lossy(message).replace(&own, other).into();
        }
        *message = tampered(message, self.script, 20_000);
    }
}

impl Transport for Meddler<'_> {
    fn send(&self, mut request: HttpRequest) -> io::Result<HttpReply> {
        self.change(&mut request.body);
        *self.last_request.lock().unwrap() = request.body.clone();
        let mut reply: HttpReply = SERVICE.send(request)?;
        self.change(&mut reply.body);
        Ok(reply)
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [settings, script @ ..] = input else {
        return;
    };
    let (path, binding) = ENDPOINTS[usize::from(settings & 1)];
    let endpoint = Endpoint::new(format!("{ADDRESS}/{path}")).binding(binding);
    let meddler = |target: usize, other: Option<String>| Meddler {
        target,
        script,
        other,
        count: AtomicUsize::new(0),
        last_request: Mutex::default(),
    };
    let honest = meddler(usize::MAX, None);
    let victim = PlainClient::new(
        &honest,
        endpoint.clone().credentials("victim", "5b1c07e4d2a9"),
    );
    victim.balance(&Balance::default()).send().unwrap();
    assert_eq!(CALLER.lock().unwrap().take().as_deref(), Some("victim"));
    let known: Option<String> = identifier(&honest.last_request.lock().unwrap());

    let wire = meddler(
        usize::from(settings >> 2) % 6,
        known.filter(|_| settings & 2 != 0),
    );
    let client = PlainClient::new(&wire, endpoint.credentials("al", "sesame"));
    _ = client.balance(&Balance::default()).send();
    _ = client.close().send();
    assert_ne!(CALLER.lock().unwrap().take().as_deref(), Some("victim"));

    // Its conversation has not been ended either: its login, its call and this are all its exchanges.
    victim.balance(&Balance::default()).send().unwrap();
    assert_eq!(honest.count.load(Ordering::Relaxed), 6);
    CALLER.lock().unwrap().take();
    victim.close().send().unwrap();
});
