//! Compression, proxies, limits and spans, in both transports.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use dcs_interop::depot::{BOTH, label};
use dcs_interop::peer::free_port;
use dcs_interop::server::{Server, reply, serve};
use dcs_runtime::soap::{Endpoint, ErrorKind};
use flate2::Compression;
use flate2::read::{DeflateEncoder, GzEncoder, ZlibEncoder};

const PARCEL: &[u8] = b"<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body><GetResponse \
    xmlns='urn:depot'><GetResult><Id>7</Id><Label>here</Label></GetResult></GetResponse></s:Body></s:Envelope>";

fn all(mut input: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes).unwrap();
    bytes
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    all(GzEncoder::new(bytes, Compression::fast()))
}

fn coded(coding: &str, body: Vec<u8>) -> Server {
    let answer = reply(&format!("200 OK\r\nContent-Encoding: {coding}"), body);
    serve(move |_| answer.clone())
}

#[test]
fn a_reply_is_inflated() {
    for (coding, body) in [
        ("gzip", gzip(PARCEL)),
        (
            "Deflate",
            all(ZlibEncoder::new(PARCEL, Compression::fast())),
        ),
        (
            "deflate",
            all(DeflateEncoder::new(PARCEL, Compression::fast())),
        ),
        ("gzip, gzip", gzip(&gzip(PARCEL))),
        ("UTF-8", PARCEL.into()),
    ] {
        let server = coded(coding, body);
        for via in BOTH {
            assert_eq!(
                label(via.get(Endpoint::new(&server.url).timeout(Duration::MAX), "")),
                "here"
            );
        }
        assert!(
            server
                .requests
                .lock()
                .unwrap()
                .iter()
                .all(|head| head.contains("accept-encoding: gzip, deflate"))
        );
    }
}

#[test]
fn the_limit_holds_after_inflating() {
    let bomb = coded("gzip", gzip(&vec![b' '; 10 << 20]));
    let cut = coded("gzip", gzip(PARCEL)[..50].into());
    for via in BOTH {
        assert_eq!(
            via.get(Endpoint::new(&bomb.url).max_reply_size(1 << 20), "")
                .unwrap_err()
                .kind(),
            ErrorKind::TooLarge
        );
        assert!(
            via.get(&cut.url, "")
                .unwrap_err()
                .to_string()
                .contains("not the gzip that it says")
        );
    }
}

#[test]
fn an_error_tells_never_sent_from_may_have_run() {
    let closed = format!("http://127.0.0.1:{}", free_port());
    let hangs_up = serve(|_| Vec::new());
    for via in BOTH {
        assert!(!via.get(&closed, "").unwrap_err().may_have_run());
        assert!(via.get(&hangs_up.url, "").unwrap_err().may_have_run());
    }
}

#[test]
fn an_early_413_says_that_the_request_is_too_large() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            _ = stream.read(&mut [0; 1000]);
            _ = stream.write_all(&reply("413 Too Large", ""));
        }
    });
    for via in BOTH {
        let error = via.get(&url, &"x".repeat(20 << 20)).unwrap_err();
        assert!(
            error.to_string().contains("maxReceivedMessageSize"),
            "{via:?}: {error}"
        );
    }
}

/// What both transports print for `url`, with only these proxies in the environment.
fn call(url: &str, proxies: &[(&str, &str)]) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_call"));
    String::from_utf8(
        command
            .env_clear()
            .envs(proxies.iter().copied())
            .arg(url)
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap()
}

#[test]
fn a_proxy_is_for_its_scheme_and_never_for_this_machine() {
    let [service, plain] = [(); 2].map(|()| serve(|_| reply("200 OK", PARCEL)));
    let secure = serve(|_| reply("403 Forbidden", ""));
    let with_login = plain.url.replace("://", "://pro:x%40y@");
    let proxies = [
        ("HTTP_PROXY", with_login.as_str()),
        ("HTTPS_PROXY", &secure.url),
        ("ALL_PROXY", &secure.url),
    ];
    let heads = |server: &Server| std::mem::take(&mut *server.requests.lock().unwrap());

    assert_eq!(call(&service.url, &proxies), "answered\n".repeat(2));
    assert_eq!(
        [&service, &plain, &secure].map(|server| heads(server).len()),
        [2, 0, 0]
    );

    // Only the proxy is given the name, which can't exist.
    assert_eq!(
        call("http://depot.invalid/a?b", &proxies),
        "answered\n".repeat(2)
    );
    let asked = heads(&plain);
    assert_eq!((asked.len(), heads(&secure).len()), (2, 0));
    for head in asked {
        assert!(
            head.starts_with("POST http://depot.invalid/a?b HTTP/1.")
                && head.contains(" Basic cHJvOnhAeQ=="),
            "{head}"
        );
    }

    assert_eq!(
        call("https://depot.invalid/", &proxies),
        "Transport, may have run: false\n".repeat(2)
    );
    let asked = heads(&secure);
    assert_eq!((asked.len(), heads(&plain).len()), (2, 0));
    assert!(
        asked
            .iter()
            .all(|head| head.starts_with("CONNECT depot.invalid:443 ") && !head.contains("Basic"))
    );
}

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<u8>>>);

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_call_has_a_span_with_no_secret() {
    let server = serve(|_| reply("404 Not Found", ""));
    let log = Log::default();
    let writer = log.clone();
    let closings = tracing_subscriber::fmt::format::FmtSpan::CLOSE;
    // For all threads, since a subscriber of one alone can be missed while others make their first span.
    tracing_subscriber::fmt()
        .with_span_events(closings)
        .with_writer(move || writer.clone())
        .init();
    for via in BOTH {
        via.get(
            Endpoint::new(format!("{}/traced?key=sesame", server.url)).credentials("al", "sesame"),
            "",
        )
        .unwrap_err();
    }
    let log = String::from_utf8(log.0.lock().unwrap().clone()).unwrap();
    let expected = format!(
        "soap_call{{operation=\"Get\" url=\"{}/traced\" status=404 error=NotFound}}",
        server.url
    );
    assert!(
        log.matches(&expected).count() == 2 && !log.contains("sesame"),
        "{log}"
    );
}
