//! All that a client sends to a service over net.tcp. The connection ends when the client's bytes do, and memory stays bounded.
#![no_main]

use std::alloc::System;
use std::sync::LazyLock;

use cap::Cap;
use dcs_fuzz::bank::{Balance, BalanceResponse, PlainClient, PlainServer};
use dcs_runtime::__private::serve_connection;
use dcs_runtime::soap::server::{Outcome, Request, Service, Session};
use dcs_runtime::soap::{Binding, Endpoint};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

const TCP: Binding = Binding::soap12().binary().net_tcp();
/// Each with the end of its preamble, which is its mode and its encoding.
const KINDS: [(Binding, u8, &[u8]); 4] = [
    (TCP, 2, &[3, 8]),
    (TCP.streamed(), 1, &[3, 7]),
    (Binding::soap12().net_tcp(), 2, &[3, 3]),
    (TCP, 2, b"\x04\x26application/soap+msbinsession1+deflate"),
];

struct Vault;

impl PlainServer for Vault {
    async fn balance(&self, request: Request<Balance>) -> Outcome<BalanceResponse> {
        Session::of(&request)
            .map(|session| session.state::<String>())
            .ok();
        Ok(BalanceResponse::default().into())
    }
}

static SERVICE: LazyLock<Service> = LazyLock::new(|| {
    let host = KINDS[..3]
        .iter()
        .fold(Vault.into_host(), |host, kind| host.endpoint("", kind.0));
    let host = host
        .max_request_size(64 << 10)
        .on_incident(|incident| assert!(!incident.is_internal, "{incident}"));
    host.open().unwrap()
});

/// A good session of one kind, with two calls.
fn good(kind: usize) -> (Vec<u8>, Vec<u8>) {
    let (binding, mode, encoding) = KINDS[kind];
    let client = PlainClient::new((), Endpoint::new("net.tcp://a/").binding(binding));
    let envelope: Vec<u8> = client
        .balance(&Balance::default())
        .to_request()
        .unwrap()
        .body;
    let payload: Vec<u8> = match kind {
        0 => [&[0], &envelope[..]].concat(),
        // Deflate's one block that is stored as it is.
        3 => {
            let size: u16 = envelope.len() as u16 + 1;
            [
                &[1],
                &size.to_le_bytes()[..],
                &(!size).to_le_bytes(),
                &[0],
                &envelope,
            ]
            .concat()
        }
        _ => envelope,
    };
    let size: [u8; 2] = [payload.len() as u8 | 0x80, (payload.len() >> 7) as u8];
    let records: Vec<u8> = match mode {
        1 => [&[5], &size[..], &payload, &[0, 7]].concat(),
        _ => [&[&[6], &size[..], &payload].concat().repeat(2)[..], &[7]].concat(),
    };
    (
        [
            &[0, 1, 0, 1, mode, 2, 12],
            &b"net.tcp://a/"[..],
            encoding,
            &[0x0C],
        ]
        .concat(),
        records,
    )
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    static GOOD: LazyLock<[(Vec<u8>, Vec<u8>); 4]> = LazyLock::new(|| [0, 1, 2, 3].map(good));
    let [settings, rest @ ..] = input else {
        return;
    };
    let (preamble, records) = &GOOD[usize::from(settings & 3)];
    // The input is all of it, or what follows a preamble, or changes to a good session.
    let sent: Vec<u8> = match settings >> 2 & 3 {
        0 => rest.into(),
        1 => [preamble, rest].concat(),
        _ => {
            let mut bytes: Vec<u8> = [&preamble[..], records].concat();
            for change in rest.chunks_exact(4) {
                let at: usize =
                    usize::from(u16::from_le_bytes([change[0], change[1]])) % bytes.len();
                match change[2] % 4 {
                    0 => bytes.insert(at, change[3]),
                    1 if bytes.len() > 1 => _ = bytes.remove(at),
                    _ => bytes[at] = change[3],
                }
            }
            bytes
        }
    };
    let service: &Service = &SERVICE;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .unwrap();
    ALLOCATOR
        .set_limit(ALLOCATOR.allocated() + (64 << 20))
        .unwrap();
    let answer: Vec<u8> = runtime.block_on(async {
        let (mut client, server) = tokio::io::duplex(16 << 20);
        client.write_all(&sent).await.unwrap();
        client.shutdown().await.unwrap();
        serve_connection(service, server).await;
        let mut answer: Vec<u8> = Vec::new();
        client.read_to_end(&mut answer).await.unwrap();
        answer
    });
    ALLOCATOR.set_limit(usize::MAX).unwrap();
    assert!(matches!(answer.first(), None | Some(0x0B | 0x08)));
    if sent == [&preamble[..], records].concat() {
        let is_reply = |own: &[u8]| own == b"BalanceResponse";
        assert!(
            answer.last() == Some(&7) && (settings & 3 == 3 || answer.windows(15).any(is_reply)),
            "{answer:?}"
        );
    }
});
