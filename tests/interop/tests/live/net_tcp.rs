//! net.tcp, with Mono's WCF as the service and .NET 8's streams for its security.

use dcs_interop::Exchange;
use dcs_interop::certificates::{certificates, openssl, showing, trusting};
use dcs_interop::peer::{Peer, free_port};
use dcs_runtime::soap::{Binding, Endpoint, ErrorKind, NetTcp, Tls};
use dcs_tests::stable::*;

const PLAIN: Binding = StableClient::BINARY.net_tcp();

fn host(folder: &Exchange, mode: &str) -> Peer {
    let url = format!("net.tcp://127.0.0.1:{}/Stable", free_port());
    Peer::start(&mut folder.command(&["--mono", "interop/dotnet/TcpHost.cs"], &[&url, mode]))
}

pub fn front(folder: &Exchange, mode: &str, url: &str) -> Peer {
    folder.put("users", "SHOP:al:sesame\n");
    Peer::start(
        folder
            .command(&["interop/dotnet/TcpFront.cs"], &[mode, url])
            .env("NTLM_USER_FILE", folder.path("users")),
    )
}

fn count(kind: &str) -> Count {
    Count {
        kind: kind.into(),
        ..Default::default()
    }
}

fn board(name: &str, photo: usize) -> Board {
    let photo = Some((0..photo).map(|byte| byte as u8).collect());
    let horse = Horse {
        name: Some(name.into()),
        photo,
        hands: Some(15),
        ..Default::default()
    };
    Board {
        animal: Some(horse.into()),
        ..Default::default()
    }
}

fn call_all(client: &StableClient<NetTcp>) {
    // The second reply uses the strings of the first, and takes several frames of any security.
    for photo in [3, 200_000] {
        assert_eq!(
            client
                .board(&board("Éa", photo))
                .send()
                .unwrap()
                .board_result,
            Some(vec![board("Éa", photo).animal, None])
        );
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .build()
        .unwrap();
    assert_eq!(
        runtime
            .block_on(client.count(&count("horse")).into_future())
            .unwrap()
            .count_result,
        5
    );
    client
        .feed(&Feed {
            bales: 4,
            ..Default::default()
        })
        .send()
        .unwrap();
    assert_eq!(client.count(&count("bale")).send().unwrap().count_result, 4);

    let error = client.board(&board("Mule", 0)).send().unwrap_err();
    assert!(
        matches!(error.declared(), Some(stable_client::Fault::Full(full)) if full.stalls == 12),
        "{error}"
    );
    assert_eq!(error.status(), None);
}

#[test]
fn wcf_answers_with_no_security() {
    let folder = Exchange::start();
    let host = host(&folder, "Buffered");
    call_all(&StableClient::new(
        NetTcp::new(),
        Endpoint::new(&host.url).binding(PLAIN),
    ));
}

#[test]
fn a_streamed_service_answers_with_and_without_security() {
    let folder = Exchange::start();
    let host = host(&folder, "Streamed");
    call_all(&StableClient::new(
        NetTcp::new(),
        Endpoint::new(&host.url).binding(PLAIN.streamed()),
    ));

    let front = front(&folder, "windows", &host.url);
    let endpoint = Endpoint::new(&front.url)
        .addressed_to(&host.url)
        .binding(PLAIN.streamed().windows());
    call_all(&StableClient::new(
        NetTcp::new(),
        endpoint.credentials(r"SHOP\al", "sesame"),
    ));
}

#[test]
fn callbacks_are_not_taken_for_the_reply() {
    let folder = Exchange::start();
    let host = host(&folder, "Duplex");
    let client = StableClient::new(NetTcp::new(), Endpoint::new(&host.url).binding(PLAIN));
    let counted =
        ["horse", "", "ox"].map(|kind| client.count(&count(kind)).send().unwrap().count_result);
    assert_eq!(counted, [5, 0, 2]);
}

#[test]
fn a_windows_login_seals_the_session() {
    let folder = Exchange::start();
    let host = host(&folder, "Buffered");
    let front = front(&folder, "windows", &host.url);
    let transport = NetTcp::new();
    let client = |binding, password| {
        StableClient::new(
            transport.clone(),
            Endpoint::new(&front.url)
                .addressed_to(&host.url)
                .binding(binding)
                .credentials(r"SHOP\al", password),
        )
    };
    call_all(&client(PLAIN.windows(), "sesame"));

    // The session of the good login is not lent to a bad one.
    let error = client(PLAIN.windows(), "sesamo")
        .count(&count(""))
        .send()
        .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Unauthorized && !error.may_have_run(),
        "{error}"
    );
    let error = client(PLAIN.tls(), "sesame")
        .count(&count(""))
        .send()
        .unwrap_err();
    assert!(
        error.kind() == ErrorKind::UnsupportedMediaType
            && error.to_string().contains("UpgradeInvalid"),
        "{error}"
    );
}

/// A host behind TLS with the certificate `name`.
fn behind_tls(folder: &Exchange, name: &str) -> [Peer; 2] {
    let export =
        format!("pkcs12 -export -in {name}.pem -inkey {name}.key -out server.pfx -passout pass:");
    openssl(folder, &export);
    let host = host(folder, "Buffered");
    [front(folder, "tls", &host.url), host]
}

fn over_tls([front, host]: &[Peer; 2], tls: &Tls) -> StableClient<NetTcp> {
    let endpoint = Endpoint::new(&front.url)
        .addressed_to(&host.url)
        .binding(PLAIN.tls());
    StableClient::new(NetTcp::with_tls(tls).unwrap(), endpoint)
}

#[test]
fn tls_is_verified_in_both_directions() {
    let folder = certificates();
    let peers = behind_tls(&folder, "server");
    call_all(&over_tls(&peers, &showing(&folder, "client")));

    let failure = |tls| over_tls(&peers, &tls).count(&count("")).send().unwrap_err();
    let error = failure(Tls::new().root_certificates(folder.bytes("other.pem")));
    assert!(
        error.to_string().contains("certificate") && !error.may_have_run(),
        "{error}"
    );
    for tls in [trusting(&folder), showing(&folder, "other")] {
        assert!(!failure(tls).may_have_run());
    }
}

#[test]
fn a_certificate_that_names_no_host_is_taken_only_if_it_is_trusted_itself() {
    let folder = certificates();
    let peers = behind_tls(&folder, "other");
    let call = |tls| {
        over_tls(&peers, &tls)
            .count(&count("ox"))
            .send()
            .map(|reply| reply.count_result)
    };
    let tls = showing(&folder, "client");
    assert!(
        call(tls.clone())
            .unwrap_err()
            .to_string()
            .contains("certificate")
    );
    assert_eq!(
        call(tls.root_certificates(folder.bytes("other.pem"))).unwrap(),
        2
    );
}

/// Keeps what one thread logs, at any level.
struct ThreadLog(std::thread::ThreadId, std::sync::Mutex<String>);

impl log::Log for ThreadLog {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        std::thread::current().id() == self.0
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            *self.1.lock().unwrap() += &record.args().to_string();
        }
    }

    fn flush(&self) {}
}

#[test]
fn a_windows_login_and_what_it_seals_are_not_logged() {
    let folder = Exchange::start();
    let host = host(&folder, "Buffered");
    let front = front(&folder, "windows", &host.url);
    let kept = Box::leak(Box::new(ThreadLog(
        std::thread::current().id(),
        Default::default(),
    )));
    log::set_logger(kept).unwrap();
    log::set_max_level(log::LevelFilter::Trace);
    log::trace!("start");
    let endpoint = Endpoint::new(&front.url)
        .addressed_to(&host.url)
        .binding(PLAIN.windows());
    call_all(&StableClient::new(
        NetTcp::new(),
        endpoint.credentials(r"SHOP\al", "sesame"),
    ));
    assert_eq!(*kept.1.lock().unwrap(), "start");
}
