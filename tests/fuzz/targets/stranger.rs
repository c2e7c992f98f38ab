//! Requests from a caller who has no password and no trusted key. No handler runs, and memory stays bounded.
#![no_main]

use std::alloc::System;
use std::io::Write;
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

use cap::Cap;
use dcs_fuzz::bank::{Balance, BalanceResponse, PlainClient, PlainServer};
use dcs_fuzz::tampering::{new_key, tampered};
use dcs_fuzz::teller::ADDRESS;
use dcs_runtime::soap::server::{Outcome, Request, Service};
use dcs_runtime::soap::{Binding, Endpoint, HttpRequest, Signing, Transport};
use flate2::{Compression, write::GzEncoder};

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

/// The limits are a sixteenth of the defaults, so that a run can reach them often.
const MAX_REQUEST: usize = 256 << 10;
const MAX_HEADERS: usize = 16 << 10;
const MOST_MEMORY: usize = 8 * MAX_REQUEST;

const PLAIN: Binding = Binding::soap11();
const WS: Binding = Binding::soap12().addressing().timestamp();
/// Each with whether it signs.
const ENDPOINTS: [(&str, Binding, bool); 10] = [
    ("basic", PLAIN.http_basic(), false),
    ("either", PLAIN.http_basic(), false),
    ("either", PLAIN.username_token(), false),
    ("both", PLAIN.http_basic().nonce(), false),
    ("digest", WS.password_digest(), false),
    ("binary", WS.binary().username_token(), false),
    ("mtom", WS.mtom().username_token(), false),
    ("signed", PLAIN.timestamp().signed(), true),
    ("signed-token", WS.signed().username_token(), true),
    ("certificate", WS.signed_timestamp(), true),
];

struct Vault;

impl PlainServer for Vault {
    async fn balance(&self, _: Request<Balance>) -> Outcome<BalanceResponse> {
        // A service catches panics, but the fuzzer's hook has stopped the process by then.
        panic!("a handler runs with no login")
    }
}

/// The service, and the stranger's key.
static PARTIES: LazyLock<(Service, Signing)> = LazyLock::new(|| {
    let ((own, own_pem), (_, callers_pem)) = (new_key(), new_key());
    let mut host = Vault.into_host();
    for (path, binding, _) in ENDPOINTS {
        host = host.endpoint(path, binding);
    }
    let password: String = std::iter::repeat_with(fastrand::alphanumeric)
        .take(32)
        .collect();
    let host = host
        .signing(own.trust(callers_pem).unwrap())
        .check_login(move |login| std::future::ready(login.has_password(&password)))
        .max_request_size(MAX_REQUEST)
        .max_header_size(MAX_HEADERS)
        .on_incident(|incident| assert!(incident.message.len() < 8 << 10, "{incident}"));
    (host.open().unwrap(), new_key().0.trust(own_pem).unwrap())
});

/// A request for each endpoint, which lacks only the right password or key.
fn requests() -> Vec<HttpRequest> {
    let request = |(path, binding, signs): (&str, Binding, bool)| {
        let mut endpoint = Endpoint::new(format!("{ADDRESS}/{path}")).binding(binding);
        if signs {
            endpoint = endpoint.signing(PARTIES.1.clone());
        }
        if !signs || path.ends_with("token") {
            endpoint = endpoint.credentials("al", "guess");
        }
        PlainClient::new((), endpoint)
            .balance(&Balance::default())
            .to_request()
            .unwrap()
    };
    ENDPOINTS.map(request).into()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    static REQUESTS: LazyLock<Mutex<(Instant, Vec<HttpRequest>)>> =
        LazyLock::new(|| Mutex::new((Instant::now(), requests())));
    let [of_head, of_body, of_path, settings, script @ ..] = input else {
        return;
    };
    let mut made = REQUESTS.lock().unwrap();
    // Once they have expired, none would get as far as its login.
    if made.0.elapsed() > Duration::from_secs(120) {
        *made = (Instant::now(), requests());
    }
    let pick = |index: &u8| &made.1[usize::from(*index) % made.1.len()];
    let mut request = pick(of_head).clone();
    request.url = pick(of_path).url.clone();
    request.body = pick(of_body).body.clone();

    let bulk = [0, 0, MAX_HEADERS - 4000, MAX_REQUEST - 8000][usize::from(settings & 3)];
    let (for_head, for_body) = script.split_at(script.len().min(usize::from(settings >> 3) * 2));
    if let [which, changes @ ..] = for_head {
        let which = usize::from(*which) % request.headers.len();
        let value = &mut request.headers[which].1;
        *value = String::from_utf8_lossy(&tampered(value.as_bytes(), changes, 4000)).into();
    }
    request.body = tampered(&request.body, for_body, bulk);
    if settings & 4 != 0 {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&request.body).unwrap();
        request.body = encoder.finish().unwrap();
        request
            .headers
            .push(("Content-Encoding".into(), "gzip".into()));
    }

    let service = &PARTIES.0;
    ALLOCATOR
        .set_limit(ALLOCATOR.allocated() + MOST_MEMORY)
        .unwrap();
    let reply = service.send(request);
    ALLOCATOR.set_limit(usize::MAX).unwrap();
    // An error is a header that HTTP can't carry.
    if let Ok(reply) = reply {
        assert!(
            reply.status >= 400 && reply.body.len() < 16 << 10,
            "{reply:?}"
        );
    }
});
