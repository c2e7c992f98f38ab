//! A signed reply or fault is changed. Whatever a client then accepts has the values that were signed.
#![no_main]

use std::cell::RefCell;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use dcs_fuzz::bank::signed_client::{Fault, ReplyHeaders};
use dcs_fuzz::bank::{Balance, BalanceResponse, Entry, SignedClient, SignedServer};
use dcs_fuzz::tampering::{new_key, tampered};
use dcs_fuzz::teller::{ADDRESS, Teller};
use dcs_runtime::ReadOptions;
use dcs_runtime::soap::server::Service;
use dcs_runtime::soap::{Binding, Endpoint, Error, HttpReply, Reply, Transport};

const SIGNED: Binding = SignedClient::SIGNED;
const BINDINGS: [Binding; 4] = [
    SIGNED,
    SIGNED.addressing().signature_confirmation(),
    SIGNED.mtom(),
    SIGNED.binary(),
];

/// All that a caller takes from an answer.
#[derive(Debug, PartialEq)]
enum Taken {
    Reply(BalanceResponse, ReplyHeaders),
    Fault(String, Option<Fault>),
}

type Reading = dyn Fn(&HttpReply) -> Option<Taken>;

/// One call, and the service's answer to it.
struct Case {
    read: Box<Reading>,
    reply: HttpReply,
    signed: Taken,
}

fn taken(outcome: Result<Reply<BalanceResponse, ReplyHeaders>, Error<Fault>>) -> Option<Taken> {
    match outcome {
        Ok(reply) => Some(Taken::Reply(reply.body, reply.headers)),
        Err(error) if error.is_verified() || error.declared().is_some() => {
            let fault = error.fault()?;
            // No signature covers what the prefix of a code means.
            let said = format!("{} {}", fault.code.name(), fault.reason);
            Some(Taken::Fault(said, error.declared().cloned()))
        }
        Err(_) => None,
    }
}

/// For each binding, a client with repairs and one without.
static PARTIES: LazyLock<Vec<(SignedClient<()>, Service)>> = LazyLock::new(|| {
    let ((client, client_pem), (service, service_pem)) = (new_key(), new_key());
    let (client, service) = (
        client.trust(service_pem).unwrap(),
        service.trust(client_pem).unwrap(),
    );
    let mut parties: Vec<(SignedClient<()>, Service)> = Vec::new();
    for binding in BINDINGS {
        for repairs in [false, true] {
            let host = SignedServer::into_host(Teller)
                .endpoint("", binding)
                .signing(service.clone());
            let endpoint = Endpoint::new(ADDRESS)
                .binding(binding)
                .signing(client.clone());
            let endpoint = endpoint.read_options(ReadOptions::new().repair(repairs));
            parties.push((SignedClient::new((), endpoint), host.open().unwrap()));
        }
    }
    parties
});

fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for (client, service) in PARTIES.iter() {
        for account in ["held", "free", "old"] {
            let entry = Entry {
                id: "7".into(),
                ..Default::default()
            };
            let balance = Balance {
                account: Some(account.into()),
                entry: vec![entry; 2],
                ..Default::default()
            };
            let call = client.balance(&balance);
            let reply = service.send(call.to_request().unwrap()).unwrap();
            let read = Box::new(move |reply: &HttpReply| taken(call.parse_reply(reply)));
            let signed = read(&reply).expect("the honest reply is taken");
            cases.push(Case {
                read,
                reply,
                signed,
            });
        }
    }
    cases
}

thread_local! {
    static CASES: RefCell<(Instant, Vec<Case>)> = RefCell::new((Instant::now(), cases()));
}

fn forge(case: &Case, settings: u8, script: &[u8]) {
    let content_type = case.reply.headers.get("Content-Type").unwrap();
    let charset = ["utf-8", "iso-8859-1", "utf-16", "GBK"][usize::from(settings & 3)];
    let status = [case.reply.status, 200, 500, 202][usize::from(settings >> 2 & 3)];
    let body = tampered(&case.reply.body, script, 2000);
    let forged = HttpReply::new(status, content_type.replace("utf-8", charset), body);
    if let Some(taken) = (case.read)(&forged) {
        assert_eq!(
            taken,
            case.signed,
            "{}",
            String::from_utf8_lossy(&forged.body)
        );
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [case, settings, script @ ..] = input else {
        return;
    };
    CASES.with_borrow_mut(|(made, all)| {
        // Once they have expired, nothing would be accepted.
        if made.elapsed() > Duration::from_secs(120) {
            (*made, *all) = (Instant::now(), cases());
        }
        forge(&all[usize::from(*case) % all.len()], *settings, script);
    });
});
