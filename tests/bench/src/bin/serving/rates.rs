//! Requests a second, as wrk counts them.

use std::path::Path;
use std::process::Command;

use dcs_bench::Outcome;

use crate::servers::{PATH, Server};
use crate::{ACTION, REQUEST};

const ROUNDS: usize = 21;

/// Each figure is a median, with the quartiles.
pub fn compare() -> Outcome {
    for threads in ["default", "one"] {
        let [dcs, echo] = [Server::own("dcs", threads)?, Server::own("echo", threads)?];
        let ratios = ratios(&dcs, || rate(&echo, 16))?;
        println!("against a bare echo, threads {threads}: {ratios}");
    }
    // Mono's host is no faster on more connections, and at times much slower.
    let [dcs, mono] = [Server::own("dcs", "default")?, Server::mono()?];
    println!(
        "against Mono's WCF host: {}",
        ratios(&dcs, || rate(&mono, 1))?
    );
    Ok(())
}

/// The two take turns, so that a slow stretch of the machine hits both.
fn ratios(dcs: &Server, other: impl Fn() -> Outcome<f64>) -> Outcome<String> {
    let mut rates: Vec<f64> = Vec::new();
    let mut ratios: Vec<f64> = Vec::new();
    for _ in 0..ROUNDS {
        let own = rate(dcs, 16)?;
        rates.push(own);
        ratios.push(own / other()?);
    }
    rates.sort_by(f64::total_cmp);
    ratios.sort_by(f64::total_cmp);
    let [low, median, high] = [1, 2, 3].map(|quarter| ratios[ROUNDS * quarter / 4]);
    Ok(format!(
        "{median:.2} ({low:.2}–{high:.2}), at {:.0} requests a second",
        rates[ROUNDS / 2]
    ))
}

fn rate(server: &Server, connections: usize) -> Outcome<f64> {
    Ok(load(server, connections, &Message::plain())?.rate)
}

/// What wrk sends.
pub struct Message {
    pub headers: Vec<String>,
    pub body: String,
}

impl Message {
    pub fn plain() -> Self {
        Self {
            headers: vec![
                "Content-Type: text/xml; charset=utf-8".into(),
                format!("SOAPAction: \"{ACTION}\""),
            ],
            body: REQUEST.into(),
        }
    }
}

/// What wrk has counted.
pub struct Load {
    pub requests: u32,
    /// Requests a second.
    pub rate: f64,
}

/// Sends `message` for a second, on kept connections.
pub fn load(server: &Server, connections: usize, message: &Message) -> Outcome<Load> {
    let script = Path::new(env!("OUT_DIR")).join("find.lua");
    std::fs::write(
        &script,
        format!("wrk.method = 'POST'\nwrk.body = [[{}]]\n", message.body),
    )?;
    let output = Command::new("wrk")
        .args(["-t1", &format!("-c{connections}"), "-d1s"])
        .args(message.headers.iter().flat_map(|header| ["-H", header]))
        .arg("-s")
        .arg(script)
        .arg(format!("http://{}{PATH}", server.address))
        .output()?;
    let report = String::from_utf8(output.stdout)?;
    let rate = report
        .lines()
        .find_map(|line| line.strip_prefix("Requests/sec:"));
    let requests = report
        .lines()
        .find_map(|line| line.split_once(" requests in "));
    match rate.zip(requests).filter(|_| !report.contains("Non-2xx")) {
        Some((rate, (requests, _))) => Ok(Load {
            requests: requests.trim().parse()?,
            rate: rate.trim().parse()?,
        }),
        None => Err(format!("calls have failed:\n{report}").into()),
    }
}
