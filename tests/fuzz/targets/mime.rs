//! A content type, and a message in several parts. What is read of it must survive being sent again.
#![no_main]

use dcs_fuzz::vault::vault::{Deed, VaultClient};
use dcs_runtime::soap::HttpReply;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let end = input.iter().position(|byte| *byte == b'\n').unwrap_or(0);
    let content_type = format!("multipart/{}", String::from_utf8_lossy(&input[..end]));
    let client = VaultClient::new((), "https://vault.example/");
    let parse = |reply: HttpReply| client.store(&Deed::default()).parse_reply(&reply);
    let Ok(read) = parse(HttpReply::new(200, content_type, &input[end..])) else {
        return;
    };
    let call = read
        .attachments
        .iter()
        .fold(client.store(&read.body), |call, own| call.attachment(own));
    // A header that is read may be one that can't be written.
    let Ok(request) = call.to_request() else {
        return;
    };
    let again = parse(HttpReply::new(200, &request.headers[0].1, request.body)).unwrap();
    assert_eq!(
        (&again.page, again.attachments.len()),
        (&read.page, read.attachments.len())
    );
    assert!(
        again
            .attachments
            .iter()
            .zip(&read.attachments)
            .all(|(a, b)| a.bytes == b.bytes)
    );
});
