//! All that a net.tcp server sends in a session: its records, its strings, and the replies that use them.
#![no_main]

use dcs_fuzz::stable::stable::{Board, StableClient};
use dcs_fuzz::writes_back;
use dcs_runtime::__private::replies_in;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    const LIMIT: usize = 4096;
    let client = StableClient::new((), "https://farm.example/");
    for reply in replies_in(input, LIMIT) {
        // One that is inflated past the limit has one byte more, for the client to refuse.
        assert!(reply.body.len() <= LIMIT + 1);
        match client.board(&Board::default()).parse_reply(&reply) {
            Ok(read) => writes_back(read.body),
            Err(error) => assert_eq!(error.status(), None),
        }
    }
});
