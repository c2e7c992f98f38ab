//! What WS-Addressing adds to the CPU time of a call.

use dcs_bench::Outcome;

use crate::ACTION;
use crate::rates::{Load, Message, load};
use crate::servers::{PATH, Server};

const ROUNDS: usize = 21;

/// The call with the headers that WCF's client sends under `WSHttpBinding`.
fn addressed() -> Message {
    let headers: String = format!(
        "<s:Header><a:Action s:mustUnderstand=\"1\">{ACTION}</a:Action>\
         <a:MessageID>urn:uuid:5c0e7a54-3d0b-4a5e-9b7c-1f2d3e4a5b6c</a:MessageID>\
         <a:ReplyTo><a:Address>http://www.w3.org/2005/08/addressing/anonymous</a:Address></a:ReplyTo>\
         <a:To s:mustUnderstand=\"1\">http://localhost{PATH}</a:To></s:Header>"
    );
    let start: &str = r#"http://www.w3.org/2003/05/soap-envelope" xmlns:a="http://www.w3.org/2005/08/addressing">"#;
    Message {
        headers: vec!["Content-Type: application/soap+xml; charset=utf-8".into()],
        body: Message::plain().body.replace(
            r#"http://schemas.xmlsoap.org/soap/envelope/">"#,
            &format!("{start}{headers}"),
        ),
    }
}

/// The server's microseconds for a call.
fn cost(server: &Server, message: &Message) -> Outcome<f64> {
    let before = server.cpu_time()?;
    let Load { requests, .. } = load(server, 16, message)?;
    Ok(((server.cpu_time()? - before) / requests).as_secs_f64() * 1e6)
}

/// The two take turns, so that a slow stretch of the machine hits both.
pub fn compare() -> Outcome {
    let [with, without] = [
        Server::own("addressing", "one")?,
        Server::own("dcs", "one")?,
    ];
    let mut rounds: Vec<(f64, f64)> = Vec::new();
    for _ in 0..ROUNDS {
        let plain: f64 = cost(&without, &Message::plain())?;
        rounds.push((cost(&with, &addressed())? / plain, plain));
    }
    rounds.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [(low, _), (median, plain), (high, _)] =
        [1, 2, 3].map(|quarter| rounds[ROUNDS * quarter / 4]);
    println!(
        "CPU time with addressing, against {plain:.1} µs without: {median:.2} ({low:.2}–{high:.2})"
    );
    Ok(())
}
