//! Sessions, between our own client and service.

use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use dcs_interop::certificates::trusting;
use dcs_interop::wcf::listening::{
    KEYS, Listening, RUNTIME, eventually, over_http, with_certificate,
};
use dcs_interop::wcf::services::Tally;
use dcs_interop::wcf::tally::*;
use dcs_interop::wcf::{TCP, TCP_CONVERSATION, WS, WS_CONVERSATION, with_logins};
use dcs_runtime::soap::server::Host;
use dcs_runtime::soap::{
    Binding, Endpoint, Error, ErrorKind, Guard, NetTcp, Reqwest, Signing, Transport, Ureq,
};

const CERTIFICATE: Binding = WS
    .signed_timestamp()
    .secure_conversation()
    .without(Guard::UsernameToken);

/// A service of `ITally` on both transports.
struct Served {
    tally: Tally,
    net_tcp: Listening,
    https: String,
}

fn serve(change: impl Fn(Host) -> Host) -> Served {
    let tally = Tally::default();
    let host = with_certificate(with_logins(tally.clone().into_host()))
        .signing(
            Signing::without_key()
                .trust(KEYS.bytes("client.pem"))
                .unwrap(),
        )
        .endpoint("plain", TCP)
        .endpoint("conversation", TCP_CONVERSATION)
        .endpoint("streamed", TCP_CONVERSATION.streamed())
        .endpoint("conversation", WS_CONVERSATION)
        .endpoint("certificate", CERTIFICATE);
    let service = change(host).open().unwrap();
    Served {
        tally,
        net_tcp: Listening::start(&service),
        https: over_http(&[("/tally", &service)], true) + "/tally",
    }
}

type Client = TallyClient<std::sync::Arc<dyn Transport + Send + Sync>>;

impl Served {
    /// For each kind of session, what makes a new client on one shared transport.
    fn kinds(&self) -> [Box<dyn Fn() -> Client>; 5] {
        let tls = trusting(&KEYS);
        let net_tcp: std::sync::Arc<dyn Transport + Send + Sync> =
            std::sync::Arc::new(NetTcp::with_tls(&tls).unwrap());
        let http: std::sync::Arc<dyn Transport + Send + Sync> =
            std::sync::Arc::new(Ureq::with_tls(&tls).unwrap());
        let at = |url: &str, path: &str, binding| {
            Endpoint::new(format!("{url}/{path}")).binding(binding)
        };
        let al = |endpoint: Endpoint| endpoint.credentials("al", "sesame");
        let key = Signing::new(KEYS.bytes("client.pem"), KEYS.bytes("client.key")).unwrap();
        [
            (net_tcp.clone(), at(&self.net_tcp.url, "plain", TCP)),
            (
                net_tcp.clone(),
                al(at(&self.net_tcp.url, "conversation", TCP_CONVERSATION)),
            ),
            (
                net_tcp,
                al(at(
                    &self.net_tcp.url,
                    "streamed",
                    TCP_CONVERSATION.streamed(),
                )),
            ),
            (
                http.clone(),
                al(at(
                    &self.https,
                    "conversation",
                    TallyClient::WS_MIXED_USER_CONVERSATION_I_TALLY,
                )),
            ),
            (
                http,
                at(&self.https, "certificate", CERTIFICATE).signing(key),
            ),
        ]
        .map(|(transport, endpoint)| {
            Box::new(move || TallyClient::new(transport.clone(), endpoint.clone())) as _
        })
    }

    #[track_caller]
    fn has_sessions(&self, count: usize) {
        eventually(|| self.tally.0.load(SeqCst) == count);
    }
}

fn started(client: Client, from: i32) -> Client {
    client.start(&Start::new().with_from(from)).send().unwrap();
    client
}

fn next(client: &Client) -> Result<i32, Error> {
    client
        .next(&Next::new())
        .send()
        .map(|reply| reply.next_result.unwrap())
}

#[track_caller]
fn assert_not_started(client: &Client) {
    let error = next(client).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Request && error.to_string().contains("can't be the first call"),
        "{error}"
    );
}

#[test]
fn a_client_is_one_session_which_its_clones_and_threads_share() {
    let served = serve(|host| host);
    for new in served.kinds() {
        let (a, b) = (started(new(), 10), started(new(), 20));
        assert_eq!(
            [&a, &b, &a.clone()].map(|own| next(own).unwrap()),
            [11, 21, 12]
        );
        let mut counts = std::thread::scope(|scope| {
            [0; 8]
                .map(|_| scope.spawn(|| next(&b).unwrap()))
                .map(|own| own.join().unwrap())
        });
        counts.sort();
        assert_eq!(counts, [22, 23, 24, 25, 26, 27, 28, 29]);
    }
}

#[test]
fn a_session_ends_by_its_last_operation_by_closing_and_by_dropping() {
    let served = serve(|host| host);
    for new in served.kinds() {
        let client = new();
        assert_not_started(&client);
        let client = started(client, 1);
        served.has_sessions(1);
        assert_eq!(
            client.finish(&Finish::new()).send().unwrap().finish_result,
            Some(1)
        );
        served.has_sessions(0);
        assert_not_started(&client);

        let client = started(client, 5);
        assert_eq!(next(&client).unwrap(), 6);
        client.close().send().unwrap();
        served.has_sessions(0);
        assert_not_started(&client);

        drop(started(client, 0));
        served.has_sessions(0);
    }
}

#[test]
fn an_async_client_ends_its_session_too() {
    let served = serve(|host| host);
    let endpoint = Endpoint::new(format!("{}/conversation", served.https))
        .binding(WS_CONVERSATION)
        .credentials("al", "sesame");
    let client = TallyClient::new(Reqwest::with_tls(&trusting(&KEYS)).unwrap(), endpoint);
    let calls = RUNTIME.spawn(async move {
        client.start(&Start::new()).await.unwrap();
        client.close().await.unwrap();
        client.start(&Start::new().with_from(7)).await.unwrap();
        client.next(&Next::new()).await.unwrap().next_result
    });
    assert_eq!(RUNTIME.block_on(calls).unwrap(), Some(8));
    served.has_sessions(0);
}

#[test]
fn a_session_outlives_its_key() {
    let served = serve(|host| host.conversation_lifetime(Duration::from_secs(6)));
    let clients = served.kinds().map(|new| started(new(), 0));
    for round in 1..=28 {
        std::thread::sleep(Duration::from_millis(250));
        assert_eq!(clients.each_ref().map(|own| next(own).unwrap()), [round; 5]);
    }
}

#[test]
fn a_session_that_is_lost_is_never_replaced_in_silence() {
    let served = serve(|host| host.session_timeout(Duration::from_secs(1)));
    let clients = served.kinds().map(|new| started(new(), 10));
    std::thread::sleep(Duration::from_millis(2500));
    for client in clients {
        let error = client.start(&Start::new()).send().unwrap_err();
        assert!(
            ["has been lost", "BadContextToken"]
                .iter()
                .any(|words| error.to_string().contains(words)),
            "{error}"
        );
        assert_not_started(&client);
        started(client, 1);
    }
    served.has_sessions(0);
}
