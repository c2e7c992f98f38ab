//! Both transports against servers that misbehave.

use std::time::Duration;

use dcs_interop::server::{reply, serve};
use dcs_runtime::soap::{Endpoint, ErrorKind, Reqwest, Ureq};
use dcs_tests::soap::{Buy, ShopClient};

#[test]
fn each_failure_has_its_kind_and_nothing_is_sent_twice() {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap();
    for (path, kind) in [
        ("/401", ErrorKind::Unauthorized),
        ("/page", ErrorKind::NotSoap),
        ("/moved", ErrorKind::Status),
        ("/large", ErrorKind::TooLarge),
        ("/hang-up", ErrorKind::Transport),
        ("/cut", ErrorKind::Transport),
        ("/slow", ErrorKind::Timeout),
    ] {
        for is_async in [false, true] {
            let server = serve(|path| match path {
                "/401" => reply("401 Unauthorized", "Who?"),
                "/page" => reply("200 OK\r\nContent-Type: text/html", "<html><br></html>"),
                "/moved" => reply("307 Temporary Redirect\r\nLocation: /page", ""),
                "/large" => reply("200 OK", vec![b' '; 1 << 20]),
                "/cut" => b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n<".into(),
                "/slow" => loop {
                    std::thread::park();
                },
                _ => Vec::new(),
            });
            let timeout = Duration::from_secs(if path == "/slow" { 2 } else { 60 });
            let endpoint = Endpoint::new(format!("{}{path}", server.url))
                .timeout(timeout)
                .max_reply_size(1000)
                .http_header("Api-Key", "k");
            let error = if is_async {
                runtime
                    .block_on(
                        ShopClient::new(Reqwest::new().unwrap(), endpoint)
                            .buy(&Buy::default())
                            .into_future(),
                    )
                    .unwrap_err()
            } else {
                ShopClient::new(Ureq::new(), endpoint)
                    .buy(&Buy::default())
                    .send()
                    .unwrap_err()
            };
            assert_eq!(error.kind(), kind, "{path}: {error}");
            let requests = server.requests.lock().unwrap();
            assert!(
                requests.len() == 1 && requests[0].to_lowercase().contains("\r\napi-key: k\r\n"),
                "{requests:?}"
            );
        }
    }
}
