//! A raw HTTP reply: its content type, its MIME parts and its envelope.
#![no_main]

use dcs_fuzz::depot::depot::{DepotClient, Get};
use dcs_fuzz::writes_back;
use dcs_runtime::ReadOptions;
use dcs_runtime::soap::{Endpoint, HttpReply};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let end = input
        .windows(4)
        .position(|window| window == b"\r\n\r\n")
        .unwrap_or(0);
    let head = String::from_utf8_lossy(&input[..end]);
    let mut reply = HttpReply::new(
        head.get(9..12)
            .and_then(|status| status.parse().ok())
            .unwrap_or(200),
        "",
        input.get(end + 4..).unwrap_or_default(),
    );
    for (name, value) in head.lines().filter_map(|line| line.split_once(": ")) {
        if name == "Content-Type" {
            reply.content_type = value.into();
        }
        reply = reply.with_header(name, value);
    }
    for repairs in [false, true] {
        let endpoint = Endpoint::new("https://depot.example/")
            .credentials("al", "sesame")
            .on_message(|message| assert!(!message.xml.contains("<Password>sesame</")))
            .read_options(ReadOptions::new().repair(repairs));
        match DepotClient::new((), endpoint)
            .get(&Get::default())
            .parse_reply(&reply)
        {
            Ok(read) => {
                assert!(repairs || read.repairs.is_empty());
                writes_back(read.body);
            }
            Err(error) => assert_eq!(error.status(), Some(reply.status)),
        }
    }
});
