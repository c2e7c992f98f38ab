//! Our service over net.tcp: its limits, its shutdown, and what keeps it from starting.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::mpsc;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use dcs_interop::certificates::trusting;
use dcs_interop::wcf::gate::*;
use dcs_interop::wcf::harbor::{Bytes, HarborClient};
use dcs_interop::wcf::listening::{
    KEYS, Listening, RUNTIME, eventually, over_http, with_certificate,
};
use dcs_interop::wcf::radio::{RadioClient, RadioServer, Tune};
use dcs_interop::wcf::services::{Radio, Tally};
use dcs_interop::wcf::tally::{Finish, Next, Start, TallyClient, TallyServer};
use dcs_interop::wcf::{TCP, TCP_CONVERSATION, WS, harbor_service, with_logins};
use dcs_runtime::soap::server::{Failure, Host, Outcome, Request};
use dcs_runtime::soap::{Binding, Endpoint, Error, ErrorKind, NetTcp, Signing, Transport};
use tokio::sync::Notify as Signal;

/// It echoes the notes so far, or waits to be released.
#[derive(Clone, Default)]
struct Gate {
    notes: Arc<Mutex<Vec<String>>>,
    release: Arc<Signal>,
}

impl GateServer for Gate {
    async fn echo(&self, request: Request<Echo>) -> Outcome<EchoResponse> {
        assert!(
            request
                .extensions
                .get::<SocketAddr>()
                .unwrap()
                .ip()
                .is_loopback()
        );
        if request.text.as_deref() == Some("wait") {
            self.notes.lock().unwrap().push("waiting".into());
            self.release.notified().await;
        }
        Ok(EchoResponse::new()
            .with_echo_result(self.notes.lock().unwrap().join(","))
            .into())
    }

    async fn notify(&self, request: Request<Notify>) -> Result<(), Failure> {
        tokio::time::sleep(Duration::from_millis(5)).await;
        self.notes.lock().unwrap().extend(request.body.note);
        Ok(())
    }
}

fn host(gate: &Gate) -> Host {
    gate.clone()
        .into_host()
        .endpoint("", TCP)
        .on_incident(|_| {})
}

fn client(listening: &Listening, binding: Binding) -> GateClient<NetTcp> {
    GateClient::new(
        NetTcp::new(),
        Endpoint::new(&listening.url).binding(binding),
    )
}

fn echo(client: &GateClient<NetTcp>, text: &str) -> Result<String, Error> {
    client
        .echo(&Echo::new().with_text(text))
        .send()
        .map(|reply| reply.body.echo_result.unwrap())
}

/// A connection that has sent `bytes` after a good preamble.
fn raw(listening: &Listening, bytes: &[u8]) -> TcpStream {
    let mut stream = TcpStream::connect(&listening.url["net.tcp://".len()..]).unwrap();
    let via = listening.url.as_bytes();
    stream
        .write_all(
            &[
                &[0, 1, 0, 1, 2, 2, via.len() as u8],
                via,
                &[3, 8, 0x0C],
                bytes,
            ]
            .concat(),
        )
        .unwrap();
    stream
}

fn rest_of(mut stream: TcpStream) -> String {
    let mut answer = Vec::new();
    stream.read_to_end(&mut answer).unwrap();
    String::from_utf8_lossy(&answer).into()
}

#[test]
fn our_client_calls_each_kind_of_endpoint_with_many_large_messages_at_once() {
    let callers = Signing::without_key()
        .trust(KEYS.bytes("client.pem"))
        .unwrap();
    let service = with_certificate(harbor_service::host())
        .signing(callers)
        .max_request_size(64 << 20)
        .open()
        .unwrap();
    let listening = Listening::start(&service);
    for (path, binding) in [
        ("tcp", TCP),
        ("tcp", TCP.deflate()),
        ("tcp-text", Binding::soap12().net_tcp()),
        ("tcp-streamed", TCP.streamed().gzip()),
        ("tcp-tls-streamed", TCP.tls().streamed()),
        ("tcp-mixed-user", TCP_CONVERSATION),
    ] {
        let endpoint = Endpoint::new(format!("{}/{path}", listening.url)).binding(binding);
        let endpoint = if path.ends_with("user") {
            endpoint.credentials("al", "sesame")
        } else {
            endpoint
        };
        let client = HarborClient::new(NetTcp::with_tls(&trusting(&KEYS)).unwrap(), endpoint);
        // More than the sockets hold, in both directions of one connection.
        let size = if path.ends_with("user") {
            12 << 20
        } else {
            100_000
        };
        std::thread::scope(|scope| {
            for byte in 0..4 {
                let client = &client;
                scope.spawn(move || {
                    let request = Bytes {
                        data: Some(vec![byte; size]),
                        ..Default::default()
                    };
                    assert!(
                        client.bytes(&request).send().unwrap().bytes_result == request.data,
                        "{path}"
                    );
                });
            }
        });
    }
}

#[test]
fn the_calls_of_a_session_run_in_order() {
    let listening = Listening::start(&host(&Gate::default()).open().unwrap());
    let client = client(&listening, TCP);
    for note in ["a", "b", "c"] {
        client
            .notify(&Notify::new().with_note(note))
            .send()
            .unwrap();
    }
    assert_eq!(echo(&client, "").unwrap(), "a,b,c");
}

#[test]
fn shutting_down_finishes_the_calls_that_run_and_takes_no_more() {
    let gate = Gate::default();
    let listening = Listening::start(&host(&gate).open().unwrap());
    let (busy, late, idle) = (
        client(&listening, TCP),
        client(&listening, TCP),
        raw(&listening, &[]),
    );
    let address = listening.url["net.tcp://".len()..].to_owned();
    std::thread::scope(|scope| {
        let call = scope.spawn(|| echo(&busy, "wait"));
        eventually(|| !gate.notes.lock().unwrap().is_empty());
        let stopping = scope.spawn(|| listening.shut_down());
        assert_eq!(rest_of(idle), "\u{B}\u{7}");
        eventually(|| TcpStream::connect(&address).is_err());
        assert!(!echo(&late, "").unwrap_err().may_have_run() && !stopping.is_finished());
        gate.release.notify_one();
        assert_eq!(call.join().unwrap().unwrap(), "waiting");
    });
}

#[test]
fn a_client_that_misbehaves_is_told_why_and_its_owner_too() {
    let (tell, incidents) = mpsc::channel();
    let host = host(&Gate::default())
        .max_request_size(100_000)
        .receive_timeout(Duration::from_secs(1))
        .on_incident(move |incident| tell.send(incident.message.clone()).unwrap());
    let listening = Listening::start(&host.open().unwrap());
    let cases: [(&[u8], &str, &str); 6] = [
        (
            &[6, 0xFF, 0xFF, 0x7F],
            "MaxMessageSizeExceededFault",
            "max_request_size",
        ),
        (
            &[6, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF],
            "InvalidRecordSequence",
            "31 bits",
        ),
        (&[6, 9, 0], "InvalidRecordSequence", "receive_timeout"),
        (
            &[6, 3, 0x81, 0x80, 0x40],
            "InvalidRecordSequence",
            "strings are past the limit",
        ),
        (&[5], "InvalidRecordSequence", "0x05"),
        (&[6, 2, 0, 0xFF], "no SOAP message", "no SOAP message"),
    ];
    for (bytes, answer, incident) in cases {
        let rest = rest_of(raw(&listening, bytes));
        assert!(rest.contains(answer), "{bytes:?} {rest}");
        assert!(incidents.recv().unwrap().contains(incident), "{incident}");
    }
    assert_eq!(
        rest_of(TcpStream::connect(&listening.url["net.tcp://".len()..]).unwrap()),
        ""
    );
    assert!(incidents.recv().unwrap().contains("preamble"));

    // It is small until it is inflated.
    for binding in [TCP, TCP.gzip()] {
        let error = echo(&client(&listening, binding), &"x".repeat(3 << 20)).unwrap_err();
        assert!(
            error.to_string().contains("too large for the server"),
            "{error}"
        );
    }
    assert_eq!(
        echo(&client(&listening, TCP.streamed()), "")
            .unwrap_err()
            .kind(),
        ErrorKind::UnsupportedMediaType
    );
    assert_eq!(echo(&client(&listening, TCP), "").unwrap(), "");
}

#[test]
fn a_connection_past_the_limit_waits_for_a_place() {
    let listening = Listening::start(&host(&Gate::default()).max_sessions(1).open().unwrap());
    let first = client(&listening, TCP);
    echo(&first, "").unwrap();
    let second = client(&listening, TCP);
    let error = second
        .echo(&Echo::new())
        .timeout(Duration::from_millis(300))
        .send()
        .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Timeout && !error.may_have_run(),
        "{error}"
    );
    drop(first);
    echo(&second, "").unwrap();
}

/// The service's verdicts on requests that a client has made by itself, all sent on one connection.
fn on_one_connection(requests: Vec<dcs_runtime::soap::HttpRequest>) -> Vec<String> {
    let transport = NetTcp::new();
    let first = requests[0].clone();
    let verdict = |own: dcs_runtime::soap::HttpRequest| {
        let mut request = first.clone();
        request.body = own.body;
        request.timeout = Duration::from_secs(20);
        String::from_utf8_lossy(&transport.send(request).unwrap().body).into_owned()
    };
    requests.into_iter().map(verdict).collect()
}

#[test]
fn a_service_holds_a_session_to_its_operations_and_to_one_user() {
    let binding = TCP.username_token();
    let host = with_logins(Tally::default().into_host())
        .endpoint("", binding)
        .on_incident(|_| {});
    let listening = Listening::start(&host.open().unwrap());
    let client = |user: &str| {
        TallyClient::new(
            (),
            Endpoint::new(&listening.url)
                .binding(binding)
                .credentials(user, "sesame"),
        )
    };
    let (al, bo) = (client("al"), client("bo"));
    // The transport waits for the reply that relates to the first request.
    let with_id = |requests: [dcs_runtime::soap::HttpRequest; _]| -> Vec<_> {
        let id = |body: &[u8]| {
            body.windows(9)
                .position(|own| own == b"urn:uuid:")
                .map(|start| start..start + 45)
                .unwrap()
        };
        let first = requests[0].body[id(&requests[0].body)].to_vec();
        let mut requests = Vec::from(requests);
        for request in &mut requests {
            let place = id(&request.body);
            request.body[place].copy_from_slice(&first);
        }
        requests
    };
    let start = al.start(&Start::new()).to_request().unwrap();
    let next = |client: &TallyClient<()>| client.next(&Next::new()).to_request().unwrap();
    let finish = al.finish(&Finish::new()).to_request().unwrap();
    let verdicts = on_one_connection(with_id([
        next(&al),
        start,
        next(&al),
        finish,
        next(&al),
        next(&bo),
    ]));
    let expected = [
        "the first call",
        "StartResponse",
        "NextResponse",
        "FinishResponse",
        "SessionTerminated",
        "another login",
    ];
    for (verdict, words) in verdicts.iter().zip(expected) {
        assert!(verdict.contains(words), "{words}: {verdict}");
    }
}

#[test]
fn the_ports_of_a_wsdl_are_served_and_published() {
    let host = Radio
        .into_host()
        .net_tcp_address("net.tcp://radio.example:9/Radio.svc");
    let service = host.open().unwrap();
    let listening = Listening::start(&service);
    let tune = |path: &str| {
        RadioClient::new(NetTcp::new(), format!("{}{path}", listening.url))
            .tune(&Tune::new())
            .send()
    };
    tune("/Radio.svc").unwrap();
    assert_eq!(tune("/Other.svc").unwrap_err().kind(), ErrorKind::NotFound);
    let url = over_http(&[("/Radio.svc", &service)], false);
    let folder = dcs_interop::Exchange::start();
    let mut fetch = std::process::Command::new(env!("CARGO_BIN_EXE_dcs"));
    dcs_interop::succeed(
        fetch
            .args(["fetch", &format!("{url}/Radio.svc?singleWsdl"), "--out"])
            .arg(folder.path("")),
    );
    assert!(
        folder
            .text("service.wsdl")
            .contains("\"net.tcp://radio.example:9/Radio.svc\"")
    );
}

#[test]
fn the_single_wsdl_of_several_namespaces_is_the_same_contract() {
    let callers = Signing::without_key()
        .trust(KEYS.bytes("client.pem"))
        .unwrap();
    let service = with_certificate(harbor_service::host())
        .signing(callers)
        .address("/harbor")
        .open()
        .unwrap();
    let url = over_http(&[("/harbor", &service)], false);
    let folder = dcs_interop::Exchange::start();
    let dcs = |arguments: &[&str]| {
        dcs_interop::succeed(
            std::process::Command::new(env!("CARGO_BIN_EXE_dcs"))
                .current_dir(folder.path(""))
                .args(arguments),
        )
    };
    for query in ["wsdl", "singleWsdl"] {
        dcs(&["fetch", &format!("{url}/harbor?{query}"), "--out", query]);
    }
    assert_eq!(folder.path("singleWsdl").read_dir().unwrap().count(), 1);
    dcs(&["diff", "wsdl", "singleWsdl"]);
    let operations = |name: &str| -> Vec<String> {
        dcs(&["check", name])
            .lines()
            .filter(|line| line.starts_with("  operation"))
            .map(String::from)
            .collect()
    };
    assert!(operations("wsdl").len() > 20 && operations("wsdl") == operations("singleWsdl"));
}

#[test]
fn what_net_tcp_cannot_enforce_keeps_a_service_from_starting() {
    let gate = || Gate::default().into_host();
    let refusal = |host: Host| host.open().unwrap_err().to_string();
    for (host, words) in [
        (
            gate().endpoint("", TCP.tls()),
            "`Host::net_tcp_certificate` supplies",
        ),
        (
            with_certificate(gate().endpoint("", TCP)),
            "would never be shown",
        ),
        (
            gate()
                .endpoint("", TCP.tls())
                .net_tcp_certificate("none", "none"),
            "not PEM",
        ),
        (
            gate()
                .endpoint("", TCP.tls())
                .net_tcp_certificate(KEYS.bytes("server.pem"), KEYS.bytes("client.key")),
            "of no use",
        ),
        (
            gate().endpoint("", TCP.windows()),
            "NegotiateAuthentication",
        ),
        (
            with_certificate(gate().endpoint("", TCP.tls().with_client_certificate())),
            "RequireClientCertificate",
        ),
        (
            with_logins(gate().endpoint("", TCP.http_basic())),
            "HTTP basic",
        ),
        (
            gate()
                .endpoint("", TCP)
                .net_tcp_address("http://gate.example/"),
            "takes a net.tcp URL",
        ),
        (
            gate()
                .endpoint("", Binding::soap12().addressing_2004())
                .net_tcp_address("/Gate.svc"),
            "no such endpoint",
        ),
        // Each port of this kind has a login.
        (gate().endpoint("", TCP.streamed()), "asks for TLS"),
    ] {
        let error = refusal(host);
        assert!(error.contains(words), "{words}: {error}");
    }
    let service = Radio.into_host().endpoint("", WS).open().unwrap();
    let listener = RUNTIME
        .block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))
        .unwrap();
    assert!(
        RUNTIME
            .block_on(service.serve_net_tcp(listener, std::future::pending()))
            .is_err()
    );
}
