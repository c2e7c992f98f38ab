//! Our client against what CoreWCF has sent, and beside what Microsoft's client has.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use dcs_interop::wcf::gate::{Echo, Fail, GateClient};
use dcs_interop::wcf::harbor::{Compare, HarborClient, Pair};
use dcs_interop::wcf::listening::{KEYS, eventually};
use dcs_interop::wcf::radio::{Quiz, RadioClient, Subscribe, Tune};
use dcs_interop::wcf::recordings::{Record, envelopes, find, records, statuses, text_of};
use dcs_interop::wcf::tally::{Finish, Next, Start, TallyClient};
use dcs_runtime::__private::with_entropy;
use dcs_runtime::soap::{
    Binding, Endpoint, Guard, HttpReply, HttpRequest, NetTcp, Signing, Transport,
};
use dcs_runtime::{Uuid, XmlElement, binary};

use crate::callbacks::Listener;

/// Answers as the recording does, and keeps what it was sent.
struct Replay {
    name: &'static str,
    requests: Mutex<Vec<String>>,
}

impl Transport for Replay {
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        let mut requests = self.requests.lock().unwrap();
        let (index, recorded) = (requests.len(), envelopes(self.name));
        let ours = String::from_utf8(request.body).unwrap();
        let id = |envelope: &str| text_of(envelope, "MessageID").unwrap_or_default();
        let reply = match id(&ours).as_str() {
            "" => recorded[2 * index + 1].clone(),
            own => recorded[2 * index + 1].replace(&id(&recorded[2 * index]), own),
        };
        requests.push(ours);
        Ok(HttpReply::new(
            statuses(self.name)[index],
            "application/soap+xml",
            reply,
        ))
    }
}

fn replay(name: &'static str) -> Replay {
    Replay {
        name,
        requests: Mutex::default(),
    }
}

/// With the login and the random bytes of Microsoft's client.
fn endpoint(name: &str, url: &str, binding: Binding) -> Endpoint {
    let secret = text_of(&envelopes(name)[0], "BinarySecret").unwrap();
    let bytes: Vec<u8> = dcs_runtime::from_str(&format!(
        "<base64Binary xmlns='http://schemas.microsoft.com/2003/10/Serialization/'>{secret}</base64Binary>"
    ))
    .unwrap();
    let endpoint = with_entropy(
        Endpoint::new(url).binding(binding),
        bytes.try_into().unwrap(),
    );
    match name.contains("certificate") {
        true => endpoint
            .signing(Signing::new(KEYS.bytes("client.pem"), KEYS.bytes("client.key")).unwrap()),
        false => endpoint.credentials("al", "sesame"),
    }
}

/// A header that fixes a call's clock at that of a recorded request.
fn clock_of(envelope: &str) -> XmlElement {
    let mut security = find(&envelope.parse().unwrap(), "Security")
        .unwrap()
        .clone();
    security.children.truncate(1);
    security
}

/// Makes the calls of each recording of `IGate`.
fn call_gate(client: &GateClient<impl Transport>, recorded: &[String]) {
    let echo = client
        .echo(&Echo::new().with_text("hello"))
        .soap_header(clock_of(&recorded[2]));
    assert_eq!(echo.send().unwrap().echo_result.as_deref(), Some("hello"));
    let fail = client
        .fail(&Fail::new().with_how("string"))
        .soap_header(clock_of(&recorded[4]));
    assert!(fail.send().unwrap_err().declared().is_some());
    client.close().send().unwrap();
}

/// The names of all elements, and the texts that don't change from run to run.
fn outline(element: &XmlElement) -> String {
    let is_fixed = ![
        "MessageID",
        "To",
        "Created",
        "Expires",
        "DigestValue",
        "SignatureValue",
        "BinarySecurityToken",
    ]
    .contains(&element.name.name());
    let algorithm = element.attribute("Algorithm").unwrap_or_default();
    let children: String = element.elements().map(outline).collect();
    let text = if is_fixed && children.is_empty() {
        element.text()
    } else {
        children
    };
    format!("{:?} {algorithm}({text})\n", element.name)
}

fn assert_alike(ours: &[XmlElement], recorded: &[String]) {
    let theirs: Vec<XmlElement> = recorded
        .iter()
        .step_by(2)
        .map(|own| own.parse().unwrap())
        .collect();
    assert_eq!(
        ours.iter().map(outline).collect::<Vec<_>>(),
        theirs.iter().map(outline).collect::<Vec<_>>()
    );
    // The same key, timestamp and canonical form give the same HMAC.
    for call in 1..=2 {
        let value = |envelope| find(envelope, "SignatureValue").unwrap().text();
        assert_eq!(value(&ours[call]), value(&theirs[call]));
    }
}

#[test]
fn a_conversation_over_http_has_the_messages_and_the_signatures_of_microsofts_client() {
    for (name, binding) in [
        (
            "ws-mixed-user-conversation",
            GateClient::WS_MIXED_USER_CONVERSATION_I_GATE,
        ),
        (
            "ws2007-mixed-user-conversation",
            GateClient::WS2007_MIXED_USER_CONVERSATION_I_GATE,
        ),
        (
            "ws-mixed-certificate-conversation",
            GateClient::WS_MIXED_CERTIFICATE_CONVERSATION_I_GATE,
        ),
    ] {
        let transport = replay(name);
        call_gate(
            &GateClient::new(&transport, endpoint(name, "https://gate.example/", binding)),
            &envelopes(name),
        );
        let ours: Vec<XmlElement> = transport
            .requests
            .lock()
            .unwrap()
            .iter()
            .map(|own| own.parse().unwrap())
            .collect();
        assert_alike(&ours, &envelopes(name));
    }
}

#[test]
fn a_login_that_is_refused_has_made_no_call() {
    let name = "ws-mixed-user-conversation-refused";
    let endpoint = endpoint(
        name,
        "https://gate.example/",
        GateClient::WS_MIXED_USER_CONVERSATION_I_GATE,
    );
    let error = GateClient::new(replay(name), endpoint)
        .echo(&Echo::new())
        .send()
        .unwrap_err();
    assert_eq!(error.fault().unwrap().subcodes[0].name(), "InvalidSecurity");
    assert!(
        !error.may_have_run()
            && error
                .to_string()
                .starts_with("the secure conversation can't be started"),
        "{error}"
    );
}

#[test]
fn the_addressing_of_2004_is_that_of_microsofts_client() {
    let transport = replay("soap12-addressing2004");
    let endpoint =
        Endpoint::new("http://gate.example/").binding(GateClient::SOAP12_ADDRESSING2004_I_GATE);
    GateClient::new(&transport, endpoint)
        .echo(&Echo::new().with_text("hello"))
        .send()
        .unwrap();
    let [ours, theirs] = [
        &transport.requests.lock().unwrap()[0],
        &envelopes(transport.name)[0],
    ]
    .map(|own| outline(&own.parse().unwrap()));
    assert_eq!(ours, theirs);
}

#[test]
fn each_parameter_has_the_ids_that_wcf_gives_it() {
    let recorded = envelopes("graphs-in-two-parameters");
    let client = HarborClient::new(
        (),
        Endpoint::new("http://harbor.example/").binding(Binding::soap11()),
    );
    let pair = client
        .pair(&Pair::default())
        .parse_reply(&HttpReply::new(200, "text/xml", recorded[3].as_str()))
        .unwrap()
        .body;
    for (crew, name) in [(&pair.pair_result, "a"), (&pair.other, "b")] {
        let crew = crew.as_ref().unwrap();
        let sailor = crew.read().sailors.as_ref().unwrap()[0].clone().unwrap();
        assert!(
            sailor.read().crew.as_ref().unwrap().ptr_eq(crew)
                && crew.read().name.as_deref() == Some(name)
        );
    }
    let twice = Compare {
        a: pair.pair_result.clone(),
        b: pair.pair_result,
        ..Default::default()
    };
    let ours = String::from_utf8(client.compare(&twice).to_request().unwrap().body).unwrap();
    let ids = |text: &str| -> Vec<String> {
        text.split(" z:")
            .skip(1)
            .map(|rest| rest.split('"').take(2).collect())
            .collect()
    };
    assert_eq!(ids(&ours), ids(&recorded[0]));

    // Within one parameter, an id is still good only once.
    let repeated = recorded[3].replacen("<Sailor z:Id=\"i2\"", "<Sailor z:Id=\"i1\"", 1);
    let error = client
        .pair(&Pair::default())
        .parse_reply(&HttpReply::new(200, "text/xml", repeated))
        .unwrap_err();
    assert!(error.to_string().contains("an id is repeated"), "{error}");
}

fn take(stream: &mut TcpStream, count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    stream.read_exact(&mut bytes).unwrap();
    bytes
}

fn sized(stream: &mut TcpStream) -> Vec<u8> {
    let (mut size, mut shift) = (0, 0);
    loop {
        let byte = take(stream, 1)[0];
        (size, shift) = (size | usize::from(byte & 0x7F) << shift, shift + 7);
        if byte < 0x80 {
            return take(stream, size);
        }
    }
}

/// Plays the service's side of a recording, without its upgrade to TLS. The client must send each recorded record in its turn.
/// It ends with the client's envelopes.
fn replay_net_tcp(name: &'static str) -> (String, JoinHandle<Vec<XmlElement>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("net.tcp://{}/", listener.local_addr().unwrap());
    let play = move || {
        let mut streams: Vec<TcpStream> = Vec::new();
        let mut sent = Vec::new();
        let mut ids: Vec<([u8; 16], [u8; 16])> = Vec::new();
        let mut texts = envelopes(name).into_iter();
        let is_gzip = name.ends_with("gzip");
        for Record {
            is_clients,
            connection,
            kind,
            bytes,
        } in records(name)
            .into_iter()
            .filter(|own| !own.kind.starts_with("Upgrade"))
        {
            if streams.len() < connection {
                streams.push(listener.accept().unwrap().0);
            }
            let stream = &mut streams[connection - 1];
            let text = (kind == "SizedEnvelope").then(|| texts.next().unwrap());
            match (is_clients, text) {
                (false, None) => _ = stream.write_all(&bytes),
                (false, Some(_)) => {
                    let payload =
                        &bytes[2 + bytes[1..].iter().position(|&byte| byte < 0x80).unwrap()..];
                    let mut payload = if is_gzip {
                        inflated(payload)
                    } else {
                        payload.to_vec()
                    };
                    for (theirs, ours) in &ids {
                        if let Some(start) = payload.windows(16).position(|own| own == theirs) {
                            payload[start..start + 16].copy_from_slice(ours);
                        }
                    }
                    let payload = if is_gzip {
                        compressed(&payload)
                    } else {
                        payload
                    };
                    stream
                        .write_all(
                            &[
                                &[6, payload.len() as u8 | 0x80, (payload.len() >> 7) as u8],
                                &payload[..],
                            ]
                            .concat(),
                        )
                        .unwrap();
                }
                (true, None) if kind == "Via" => assert!(
                    take(stream, 1) == bytes[..1] && sized(stream).starts_with(b"net.tcp://")
                ),
                (true, None) => assert_eq!(take(stream, bytes.len()), bytes, "{kind}"),
                (true, Some(theirs)) => {
                    assert_eq!(take(stream, 1), [6]);
                    let payload = if is_gzip {
                        inflated(&sized(stream))
                    } else {
                        sized(stream)
                    };
                    let ours: XmlElement = binary::from_slice(&payload[1..]).unwrap();
                    let id = |envelope: &XmlElement| {
                        Some(
                            Uuid::parse_str(&find(envelope, "MessageID")?.text())
                                .unwrap()
                                .to_bytes_le(),
                        )
                    };
                    ids.extend(id(&theirs.parse().unwrap()).zip(id(&ours)));
                    sent.push(ours);
                }
            }
        }
        sent
    };
    (url, std::thread::spawn(play))
}

fn inflated(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::GzDecoder::new(bytes)
        .read_to_end(&mut plain)
        .unwrap();
    plain
}

fn compressed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_conversation_over_net_tcp_has_the_framing_and_the_signatures_of_microsofts_client() {
    for (name, binding) in [
        ("tcp-mixed-user", GateClient::TCP_MIXED_USER_I_GATE),
        (
            "tcp-mixed-certificate",
            GateClient::TCP_MIXED_CERTIFICATE_I_GATE,
        ),
    ] {
        let (url, service) = replay_net_tcp(name);
        call_gate(
            &GateClient::new(
                NetTcp::new(),
                endpoint(name, &url, binding.without(Guard::Tls)),
            ),
            &envelopes(name),
        );
        assert_alike(&service.join().unwrap(), &envelopes(name));
    }
}

#[test]
fn a_terminating_call_ends_the_connection() {
    let (url, service) = replay_net_tcp("tcp-session");
    let client = TallyClient::new(
        NetTcp::new(),
        Endpoint::new(url).binding(TallyClient::TCP_I_TALLY),
    );
    client.start(&Start::new().with_from(10)).send().unwrap();
    assert_eq!(
        [0; 2].map(|_| client.next(&Next::new()).send().unwrap().next_result),
        [Some(11), Some(12)]
    );
    assert_eq!(
        client.finish(&Finish::new()).send().unwrap().finish_result,
        Some(12)
    );
    assert_eq!(service.join().unwrap().len(), 4);
}

#[test]
fn a_callback_is_answered_as_microsofts_client_does() {
    let (url, service) = replay_net_tcp("tcp-duplex");
    let heard = Arc::default();
    let client = RadioClient::new(NetTcp::new(), url).with_callbacks(Listener::new(&heard));
    client.tune(&Tune::new().with_times(2)).send().unwrap();
    client.quiz(&Quiz::new().with_question("q")).send().unwrap();
    client.subscribe(&Subscribe::new()).send().unwrap();
    eventually(|| *heard.lock().unwrap() == ["news 0", "news 1", "later"]);
    drop(client);
    let theirs = envelopes("tcp-duplex")
        .into_iter()
        .find(|own| own.contains("<AskResponse"))
        .unwrap();
    let ours = service.join().unwrap().remove(2);
    assert_eq!(
        outline(&ours).replace("q!", "answer"),
        outline(&theirs.parse().unwrap())
    );
    assert_eq!(
        find(&ours, "To").map(XmlElement::text),
        text_of(&theirs, "To")
    );
}

#[test]
fn gzip_is_asked_for_as_microsofts_client_does() {
    let (url, service) = replay_net_tcp("tcp-gzip");
    let client = GateClient::new(
        NetTcp::new(),
        Endpoint::new(url).binding(GateClient::TCP_GZIP_I_GATE.gzip()),
    );
    assert_eq!(
        client
            .echo(&Echo::new())
            .send()
            .unwrap()
            .echo_result
            .as_deref(),
        Some("hello")
    );
    assert!(
        client
            .fail(&Fail::new())
            .send()
            .unwrap_err()
            .declared()
            .is_some()
    );
    drop(client);
    assert_eq!(service.join().unwrap().len(), 2);
}
