//! The callers of a soak over net.tcp.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use dcs_bench::Outcome;
use dcs_runtime::soap::{Binding, Endpoint, NetTcp};

use crate::servers::{Find, GarageClient};
use crate::soak::{self, Tally};

pub const BINDING: Binding = Binding::soap12().binary().net_tcp();

pub fn run() -> Outcome {
    soak::run("net.tcp", behave, misbehave)
}

fn client<T>(transport: T, address: &str) -> GarageClient<T> {
    GarageClient::new(
        transport,
        Endpoint::new(format!("net.tcp://{address}/")).binding(BINDING),
    )
}

fn find() -> Find {
    Find {
        plate: "K-123".into(),
        ..Default::default()
    }
}

/// Its transport is its own, and so is its connection.
fn behave(address: &str, end: Instant) -> io::Result<Tally> {
    let client = client(NetTcp::new(), address);
    let mut tally = Tally::default();
    while Instant::now() < end {
        tally.sent += 1;
        let is_found: bool = client
            .find(&find())
            .send()
            .is_ok_and(|reply| reply.find_result.color == "red");
        tally.failed += u64::from(!is_found);
    }
    Ok(tally)
}

fn record(payload: &[u8]) -> Vec<u8> {
    let size: usize = payload.len();
    [
        &[
            6,
            size as u8 | 0x80,
            (size >> 7) as u8 | 0x80,
            (size >> 14) as u8,
        ],
        payload,
    ]
    .concat()
}

fn misbehave(address: &str, end: Instant) -> io::Result<Tally> {
    let via: String = format!("net.tcp://{address}/");
    let preamble: Vec<u8> = [
        &[0, 1, 0, 1, 2, 2, via.len() as u8],
        via.as_bytes(),
        &[3, 8, 0x0C],
    ]
    .concat();
    let envelope: Vec<u8> = client((), address)
        .find(&find())
        .to_request()
        .map_err(io::Error::other)?
        .body;
    let good: Vec<u8> = record(&[&[0], &envelope[..]].concat());
    let after_preamble = |bytes: &[u8]| [&preamble, bytes].concat();
    let refused: [Vec<u8>; 6] = [
        b"GET / HTTP/1.1\r\n\r\n".into(),
        after_preamble(&[6, 0xFF, 0xFF, 0xFF, 0x7F]),
        after_preamble(&record(&[&[0], &envelope[..40]].concat())),
        after_preamble(&record(&[&[0], &b"\x40\x01a".repeat(20_000)[..]].concat())),
        after_preamble(&record(&[&[0xE0, 0xD4, 0x03], &[0; 60_000][..]].concat())),
        after_preamble(&[0x0B]),
    ];
    // It hangs up in the preamble, in an envelope, or before fifty answers.
    let abandoned: [Vec<u8>; 3] = [
        preamble[..8].into(),
        after_preamble(&good[..30]),
        after_preamble(&good.repeat(50)),
    ];
    let mut tally = Tally::default();
    while Instant::now() < end {
        for bytes in &refused {
            let mut stream = TcpStream::connect(address)?;
            stream.set_read_timeout(Some(Duration::from_secs(10)))?;
            stream.write_all(bytes)?;
            let mut answer: Vec<u8> = Vec::new();
            stream.read_to_end(&mut answer)?;
            tally.failed +=
                u64::from(answer.is_empty() || answer.windows(10).any(|own| own == b"FindResult"));
        }
        for bytes in &abandoned {
            TcpStream::connect(address)?.write_all(bytes)?;
        }
        tally.sent += (refused.len() + abandoned.len()) as u64;
    }
    Ok(tally)
}
