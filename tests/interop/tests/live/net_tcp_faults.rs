//! net.tcp against a scripted server that misbehaves.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use dcs_runtime::soap::{Endpoint, Error, ErrorKind, NetTcp, Ureq};
use dcs_runtime::{XmlElement, binary};
use dcs_tests::stable::{Count, StableClient};

fn take(stream: &mut TcpStream, count: usize) -> Option<Vec<u8>> {
    let mut bytes = vec![0; count];
    stream.read_exact(&mut bytes).ok().map(|()| bytes)
}

/// A record's content, whose size takes at most two bytes.
fn sized(stream: &mut TcpStream) -> Option<Vec<u8>> {
    let low = usize::from(take(stream, 1)?[0]);
    let high = if low < 0x80 {
        0
    } else {
        usize::from(take(stream, 1)?[0])
    };
    take(stream, low & 0x7F | high << 7)
}

fn record(kind: u8, content: &[u8]) -> Vec<u8> {
    [
        &[kind, content.len() as u8 | 0x80, (content.len() >> 7) as u8],
        content,
    ]
    .concat()
}

fn fault(name: &str) -> Vec<u8> {
    record(
        8,
        format!("http://schemas.microsoft.com/ws/2006/05/framing/faults/{name}").as_bytes(),
    )
}

/// An envelope after a table of strings.
fn message(strings: &[u8], headers: &str, body: &str) -> Vec<u8> {
    let xml = format!(
        "<Envelope xmlns='http://www.w3.org/2003/05/soap-envelope' xmlns:a='http://www.w3.org/2005/08/addressing'>\
         <Header>{headers}</Header><Body>{body}</Body></Envelope>"
    );
    let envelope = binary::to_vec(&xml.parse::<XmlElement>().unwrap()).unwrap();
    record(6, &[strings, &envelope].concat())
}

fn result(count: usize) -> String {
    format!("<CountResponse xmlns='urn:stable'><CountResult>{count}</CountResult></CountResponse>")
}

/// A reply whose result is the number of its connection.
fn reply(strings: &[u8], connection: usize) -> Vec<u8> {
    message(strings, "", &result(connection))
}

/// A fault with a code of WCF's dispatcher.
fn soap_fault(headers: &str, code: &str) -> Vec<u8> {
    let body = format!(
        "<Fault xmlns:d='http://schemas.microsoft.com/net/2005/12/windowscommunicationfoundation/dispatcher'>\
         <Code><Value>Receiver</Value><Subcode><Value>d:{code}</Value></Subcode></Code><Reason><Text>{code}</Text></Reason></Fault>"
    );
    message(&[0], headers, &body)
}

/// Does what the kind of each request says, and then tells of it.
fn serve(mut stream: TcpStream, number: usize, tell: &dyn Fn(String)) -> Option<()> {
    take(&mut stream, 6)?;
    let via = String::from_utf8(sized(&mut stream)?).unwrap();
    take(&mut stream, 3)?;
    match via.rsplit('/').next()? {
        "" => stream.write_all(&[0x0B]).ok()?,
        "web" => return stream.write_all(b"HTTP/1.1 400 Bad Request\r\n\r\n").ok(),
        name => return stream.write_all(&fault(name)).ok(),
    }
    while take(&mut stream, 1)? == [6] {
        let envelope: XmlElement = binary::from_slice(&sized(&mut stream)?[1..]).unwrap();
        let kind = envelope
            .elements()
            .last()?
            .elements()
            .next()?
            .elements()
            .next()?
            .text();
        let headers = envelope.elements().next()?;
        let id = headers
            .elements()
            .find(|own| own.name.name() == "MessageID")?
            .text();
        let related = format!("<a:RelatesTo>{id}</a:RelatesTo>");
        let answer = match kind.as_str() {
            "others first" => [
                message(&[0], "<a:Action>urn:callback</a:Action>", &result(98)),
                message(&[0], "<a:RelatesTo>urn:another</a:RelatesTo>", &result(99)),
                soap_fault("<a:RelatesTo>urn:another</a:RelatesTo>", "Late"),
                message(&[0], &related, &result(number)),
            ]
            .concat(),
            "DeserializationFailed" | "InternalServiceFault" => soap_fault(&related, &kind),
            "SessionFault" => soap_fault("", &kind),
            "hang up" | "wait" => Vec::new(),
            "too large" => fault("MaxMessageSizeExceededFault"),
            "huge" => vec![6, 0xFF, 0xFF, 0xFF, 0xFF, 0x07],
            "many strings" => reply(&[0x81, 0x80, 0x40], number),
            "bad strings" => reply(&[2, 5, b'a'], number),
            "last" => [reply(&[0], number), vec![7]].concat(),
            _ => reply(&[0], number),
        };
        stream.write_all(&answer).ok()?;
        if matches!(kind.as_str(), "hang up" | "restart") {
            stream.shutdown(Shutdown::Both).ok()?;
        }
        tell(kind);
    }
    tell("end".into());
    Some(())
}

fn server() -> (String, Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("net.tcp://{}/", listener.local_addr().unwrap());
    let (sender, seen) = channel();
    std::thread::spawn(move || {
        for (number, stream) in listener.incoming().enumerate() {
            let sender = sender.clone();
            std::thread::spawn(move || {
                serve(stream.unwrap(), number, &|kind| drop(sender.send(kind)))
            });
        }
    });
    (url, seen)
}

fn endpoint(url: &str) -> Endpoint {
    Endpoint::new(url).binding(StableClient::BINARY.net_tcp())
}

fn count(transport: &NetTcp, endpoint: Endpoint, kind: &str) -> Result<i32, Error> {
    let reply = StableClient::new(transport, endpoint)
        .count(&Count {
            kind: kind.into(),
            ..Default::default()
        })
        .send();
    reply.map(|reply| reply.count_result)
}

#[test]
fn a_connection_is_kept_until_it_drops_and_no_call_is_sent_twice() {
    let (url, seen) = server();
    let transport = NetTcp::new();
    let call = |kind: &str| {
        let timeout = Duration::from_secs(if kind == "wait" { 1 } else { 60 });
        let outcome = count(&transport, endpoint(&url).timeout(timeout), kind);
        assert_eq!(seen.iter().find(|own| own != "end").unwrap(), kind);
        outcome.map_err(|error| (error.kind(), error.may_have_run(), error.to_string()))
    };
    assert_eq!(
        ["a", "b", "restart", "c", "last", "d"].map(|kind| call(kind).unwrap()),
        [0, 0, 0, 1, 1, 2]
    );
    for (connection, (kind, expected, words)) in (3..).zip([
        ("hang up", ErrorKind::Transport, "has hung up"),
        ("wait", ErrorKind::Timeout, "within 1s"),
        (
            "too large",
            ErrorKind::Transport,
            "MaxMessageSizeExceededFault",
        ),
        ("huge", ErrorKind::TooLarge, "2147483647 bytes"),
        ("many strings", ErrorKind::Transport, "past the limit"),
        ("bad strings", ErrorKind::Transport, "cut short"),
    ]) {
        let (actual, may_have_run, text) = call(kind).unwrap_err();
        assert!(
            actual == expected && may_have_run && text.contains(words),
            "{text}"
        );
        assert_eq!(call("again").unwrap(), connection);
    }
    drop(transport);
    assert_eq!(seen.recv().unwrap(), "end");
}

#[test]
fn a_call_gets_its_own_reply_and_a_session_that_has_failed_is_not_used_again() {
    let (url, _seen) = server();
    let transport = NetTcp::new();
    let call = |kind: &str| count(&transport, endpoint(&url), kind);
    assert_eq!(call("others first").unwrap(), 0);
    for (code, connection) in [
        ("DeserializationFailed", 0),
        ("InternalServiceFault", 1),
        ("SessionFault", 2),
    ] {
        assert_eq!(call(code).unwrap_err().fault().unwrap().reason, code);
        assert_eq!(call("again").unwrap(), connection);
    }
}

#[test]
fn a_session_that_is_refused_has_sent_nothing() {
    let (url, _) = server();
    for (name, kind, words) in [
        ("EndpointNotFound", ErrorKind::NotFound, "EndpointNotFound"),
        (
            "ContentTypeInvalid",
            ErrorKind::UnsupportedMediaType,
            "`Endpoint::binding`",
        ),
        ("ServerTooBusy", ErrorKind::Transport, "ServerTooBusy"),
        ("web", ErrorKind::Transport, "not net.tcp"),
    ] {
        let error = count(&NetTcp::new(), endpoint(&format!("{url}{name}")), "").unwrap_err();
        assert!(
            error.kind() == kind && !error.may_have_run() && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn the_address_the_binding_and_the_transport_must_agree() {
    let (url, _) = server();
    let text = |endpoint| count(&NetTcp::new(), endpoint, "").unwrap_err().to_string();
    assert!(text(Endpoint::new(&url)).contains("only one of the address and the binding"));
    assert!(text(Endpoint::new(url.replace("net.tcp", "http"))).contains("takes only net.tcp"));
    assert!(text(endpoint(&url).http_header("Api-Key", "k")).contains("no HTTP header"));
    assert!(
        text(endpoint(&url).binding(StableClient::BINARY.net_tcp().windows()))
            .contains("`Endpoint::credentials`")
    );
    let error = StableClient::new(Ureq::new(), endpoint(&url))
        .count(&Count::default())
        .send()
        .unwrap_err();
    assert!(
        error.to_string().contains("the transport `NetTcp`"),
        "{error}"
    );
}

#[test]
fn each_user_has_a_session_of_their_own() {
    let (url, _seen) = server();
    let transport = NetTcp::new();
    let session = |user: &str, password: &str| {
        let endpoint = Endpoint::new(&url).binding(StableClient::BINARY.net_tcp().username_token());
        count(&transport, endpoint.credentials(user, password), "").unwrap()
    };
    let logins = [
        ("al", "a"),
        ("bo", "a"),
        ("al", "a"),
        ("al", "b"),
        ("bo", "a"),
    ];
    assert_eq!(
        logins.map(|(user, password)| session(user, password)),
        [0, 1, 0, 2, 1]
    );
    assert_eq!(count(&transport, endpoint(&url), "").unwrap(), 3);
}
