//! What a request with no login can make a service hold.

use dcs_runtime::soap::{Binding, Endpoint, Transport};
use dcs_tests::bank::{Balance, PlainClient, PlainServer};
use dcs_tests::teller::{ADDRESS, Teller, checked};

use crate::ALLOCATOR;

/// Just within the default of `Host::max_request_size`.
const SIZE: usize = 4_000_000;
const SOAP: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const SECURITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";

/// The allocator aborts the process if a service takes more than four times the request.
pub fn a_request_costs_a_few_times_its_size() {
    let token = Binding::soap11().addressing().username_token();
    for binding in [token, token.binary(), token.mtom(), token.http_basic()] {
        let host = PlainServer::into_host(Teller).endpoint("", binding);
        let service = checked(host).open().unwrap();
        let endpoint = Endpoint::new(ADDRESS)
            .binding(binding)
            .credentials("al", "guess");
        let honest = PlainClient::new((), endpoint)
            .balance(&Balance::default())
            .to_request()
            .unwrap();
        // The second size is within the limit on headers.
        for size in [SIZE, 250_000] {
            let bodies = if binding == token.binary() {
                binary(size)
            } else if binding == token.mtom() {
                multipart(size, &honest.body)
            } else {
                text(size)
            };
            for body in bodies {
                let mut request = honest.clone();
                request.body = body;
                let limit = ALLOCATOR.limit();
                ALLOCATOR
                    .set_limit(ALLOCATOR.allocated() + 4 * SIZE)
                    .unwrap();
                let status = service.send(request).unwrap().status;
                ALLOCATOR.set_limit(limit).unwrap();
                assert!(status >= 400);
            }
        }
    }
}

fn text(size: usize) -> Vec<Vec<u8>> {
    let tree = "<a/>".repeat(size / 4);
    let long_namespace = format!(
        "<b xmlns='{}'>{}</b>",
        "n".repeat(size / 2),
        "<a/>".repeat(size / 8)
    );
    let envelope = |header: &str, body: &str| {
        format!("<s:Envelope xmlns:s='{SOAP}'><s:Header>{header}</s:Header><s:Body>{body}</s:Body></s:Envelope>").into_bytes()
    };
    vec![
        envelope(
            &format!("<Security xmlns='{SECURITY}'>{tree}</Security>"),
            "",
        ),
        envelope(
            &format!("<Security xmlns='{SECURITY}'>{long_namespace}</Security>"),
            "",
        ),
        envelope(
            &format!("<ReplyTo xmlns='http://www.w3.org/2005/08/addressing'>{tree}</ReplyTo>"),
            "",
        ),
        envelope(&tree, ""),
        envelope("", &tree),
    ]
}

/// A byte that isn't UTF-8 takes three as text, and a part takes more than its boundary.
fn multipart(size: usize, honest: &[u8]) -> Vec<Vec<u8>> {
    let mut lines = honest.split_inclusive(|&byte| byte == b'\n');
    let boundary = lines.find(|line| line.starts_with(b"--")).unwrap();
    let parts = |head: usize| {
        let part = [boundary, b"Content-ID:", &vec![0xFF; head], b"\r\n\r\n\r\n"].concat();
        [part.repeat(size / part.len()), honest.to_vec()].concat()
    };
    vec![parts(size - 1000), parts(8000), parts(1)]
}

/// Three bytes make an element with its text.
fn binary(size: usize) -> Vec<Vec<u8>> {
    let string = |text: &str| [&[text.len() as u8], text.as_bytes()].concat();
    let start =
        |name, namespace| [vec![0x40], string(name), vec![0x08], string(namespace)].concat();
    let records = [
        start("Envelope", SOAP),
        start("Header", SOAP),
        start("Security", SECURITY),
        [0x42, 0x02, 0x81].repeat(size / 3),
        vec![0x01, 0x01],
        start("Body", SOAP),
        vec![0x01, 0x01],
    ];
    vec![records.concat()]
}
