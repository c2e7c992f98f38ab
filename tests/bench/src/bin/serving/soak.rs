//! A minute with 256 connections, a tenth of which misbehave.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use dcs_bench::Outcome;

use crate::servers::{PATH, Server};
use crate::{ACTION, REQUEST};

const CONNECTIONS: usize = 256;
const SAMPLES: u32 = 6;
const BETWEEN_SAMPLES: Duration = Duration::from_secs(10);

/// How many requests a caller has sent, and how many have not got the answer that was due.
#[derive(Default)]
pub struct Tally {
    pub sent: u64,
    pub failed: u64,
}

/// Calls an address until a time.
type Caller = fn(&str, Instant) -> io::Result<Tally>;

pub fn over_http() -> Outcome {
    run("dcs", behave, misbehave)
}

pub fn run(kind: &str, behave: Caller, misbehave: Caller) -> Outcome {
    let server = Server::own(kind, "default")?;
    let end = Instant::now() + SAMPLES * BETWEEN_SAMPLES;
    let start = |number: usize| {
        let address = server.address.clone();
        let is_good = !number.is_multiple_of(10);
        let caller = if is_good { behave } else { misbehave };
        (is_good, std::thread::spawn(move || caller(&address, end)))
    };
    let callers: Vec<_> = (0..CONNECTIONS).map(start).collect();
    let mut memory: Vec<u64> = Vec::new();
    for _ in 0..SAMPLES {
        std::thread::sleep(BETWEEN_SAMPLES);
        memory.push(server.resident_kilobytes()?);
    }
    let mut good = Tally::default();
    let mut bad = Tally::default();
    for (is_good, caller) in callers {
        let own = caller.join().map_err(|_| "a caller has panicked")??;
        let total = if is_good { &mut good } else { &mut bad };
        total.sent += own.sent;
        total.failed += own.failed;
    }
    println!("good calls: {}, of which {} failed", good.sent, good.failed);
    println!(
        "bad requests: {}, of which {} were not refused",
        bad.sent, bad.failed
    );
    println!("resident kB, every {BETWEEN_SAMPLES:?}: {memory:?}");
    if good.failed + bad.failed > 0 {
        Err("some answers were wrong".into())
    } else {
        Ok(())
    }
}

fn request(body: &str) -> String {
    format!(
        "POST {PATH} HTTP/1.1\r\nHost: garage\r\nContent-Type: text/xml\r\nSOAPAction: \"{ACTION}\"\r\n\
         Content-Length: {}\r\n\r\n{body}",
        body.len()
    )
}

fn connect(address: &str) -> io::Result<BufReader<TcpStream>> {
    let stream = TcpStream::connect(address)?;
    stream.set_read_timeout(Some(Duration::from_secs(10)))?;
    Ok(BufReader::new(stream))
}

/// Sends a request, and says whether its answer has the car.
fn finds(stream: &mut BufReader<TcpStream>, request: &str) -> io::Result<bool> {
    stream.get_mut().write_all(request.as_bytes())?;
    let mut head = String::new();
    while stream.read_line(&mut head)? > 2 {}
    let length = head
        .lines()
        .find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    let mut body = String::new();
    stream
        .take(length.ok_or(io::ErrorKind::UnexpectedEof)?)
        .read_to_string(&mut body)?;
    Ok(head.starts_with("HTTP/1.1 200") && body.contains(">red<"))
}

fn behave(address: &str, end: Instant) -> io::Result<Tally> {
    let mut stream = connect(address)?;
    let request = request(REQUEST);
    let mut tally = Tally::default();
    while Instant::now() < end {
        tally.sent += 1;
        tally.failed += u64::from(!finds(&mut stream, &request)?);
    }
    Ok(tally)
}

fn misbehave(address: &str, end: Instant) -> io::Result<Tally> {
    let good = request(REQUEST);
    let bad = [
        request(&REQUEST[..100]),
        request(&REQUEST.replace("K-123", &"<a>".repeat(20_000))),
        request(&REQUEST.replace("plate", "other")),
        request(REQUEST).replace("IGarage/Find", "IGarage/Lose"),
    ];
    let mut tally = Tally::default();
    while Instant::now() < end {
        let mut stream = connect(address)?;
        for request in &bad {
            tally.failed += u64::from(finds(&mut stream, request)?);
        }
        // It hangs up in the head, in the body, or before the answer.
        let cut = [20, good.len() - 50, good.len()][tally.sent as usize % 3];
        stream.get_mut().write_all(&good.as_bytes()[..cut])?;
        tally.sent += bad.len() as u64 + 1;
    }
    Ok(tally)
}
