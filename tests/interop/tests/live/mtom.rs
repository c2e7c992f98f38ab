//! MTOM and attachments, with JAX-WS or WCF at the other end.

use std::process::Command;

use dcs_interop::hosting::serve;
use dcs_interop::peer::{Peer, free_port, java};
use dcs_interop::{Exchange, succeed};
use dcs_runtime::soap::{Attachment, Binding, Endpoint, HttpReply, Ureq};
use dcs_tests::serving::Vault;
use dcs_tests::vault::{Deed, VaultClient, VaultServer};

const JAX_WS: &[&str] = &[
    "jaxws-rt",
    "jaxws-api",
    "jaxb-api",
    "jaxb-runtime",
    "jws-api",
    "saaj-impl",
];

#[test]
fn jax_ws_takes_our_requests() {
    let url = format!("http://127.0.0.1:{}/vault", free_port());
    let peer = Peer::start(java("Vault.java", JAX_WS).args(["serve", &url]));
    let pages: Vec<Vec<u8>> = [5, 1000, 300_000]
        .map(|length| (0..length).map(|byte| byte as u8).collect())
        .into();
    let deed = Deed {
        name: "mill".into(),
        page: pages.clone(),
        ..Default::default()
    };
    for (path, binding, name) in [
        ("old", VaultClient::OLD, "3 parts with a plan"),
        ("new", VaultClient::NEW, "3 parts with a plan"),
        ("old", Binding::soap11(), "1 parts with a plan"),
    ] {
        let client = VaultClient::new(
            Ureq::new(),
            Endpoint::new(format!("{}/{path}", peer.url)).binding(binding),
        );
        let reply = client
            .store(&deed)
            .attachment(&Attachment::new("plan", "image/png", [1]))
            .send()
            .unwrap();
        assert_eq!(reply.name, name);
        assert!(reply.page.iter().rev().eq(&pages));
        let error = client.store(&Deed::default()).send().unwrap_err();
        assert_eq!(error.fault().unwrap().reason, "It has no name.");
    }
}

/// What WCF's writer makes of what its reader has read of a request.
fn through_wcf(folder: &Exchange, deed: &Deed) -> Deed {
    let client = VaultClient::new((), "https://vault.example/");
    let call = client.store(deed);
    let request = call.to_request().unwrap();
    folder.put("request.type", &request.headers[0].1);
    folder.put("request", request.body);
    folder.run(&["--mono", "interop/dotnet/Mtom.cs"], &[]);
    let reply = HttpReply::new(
        200,
        r#"multipart/related; boundary="uuid:b""#,
        folder.bytes("reply"),
    );
    call.parse_reply(&reply).unwrap().body
}

#[test]
fn wcf_reads_our_packages_and_we_read_its_own() {
    let folder = Exchange::start();
    let deed = Deed {
        name: "mill".into(),
        page: vec![vec![1; 5], vec![2; 1000], vec![3; 300_000]],
        ..Default::default()
    };
    assert_eq!(through_wcf(&folder, &deed), deed);
    assert!(folder.bytes("reply").len() < 310_000);
}

#[test]
fn wcf_reads_more_large_values_than_it_takes_parts() {
    let folder = Exchange::start();
    let deed = Deed {
        name: "mill".into(),
        page: vec![vec![2; 800]; 1200],
        ..Default::default()
    };
    assert_eq!(through_wcf(&folder, &deed), deed);
}

#[test]
fn jax_ws_calls_our_service() {
    let host = Vault
        .into_host()
        .endpoint("old", VaultClient::OLD.http_basic())
        .endpoint("new", VaultClient::NEW.http_basic())
        .check_login(|login| async move { login.has_password("sesame") });
    succeed(java("Vault.java", JAX_WS).args(["call", &serve(host)]));
}

#[test]
fn a_hundred_megabytes_take_little_more_than_twice_that() {
    const LARGE: &str = env!("CARGO_BIN_EXE_large");
    for arguments in [
        ["up", "blocking"],
        ["down", "blocking"],
        ["up", "async"],
        ["down", "async"],
    ] {
        let server = Peer::start(Command::new(LARGE).arg("serve"));
        let peaks = succeed(Command::new(LARGE).arg(&server.url).args(arguments));
        println!("{arguments:?}, the client and the server: {peaks}");
        assert!(
            peaks
                .split_whitespace()
                .all(|peak| (1.0..2.5).contains(&peak.parse::<f64>().unwrap())),
            "{arguments:?} {peaks}"
        );
    }
}
