//! Logins, TLS and sessions, with servers that we didn't write.

use std::process::Command;

use dcs_interop::Exchange;
use dcs_interop::certificates::{certificates, showing, trusting};
use dcs_interop::depot::{BOTH, label};
use dcs_interop::peer::{Peer, fixture, free_port};
use dcs_runtime::soap::{Binding, CookieJar, Endpoint, ErrorKind, Reqwest, Tls, Ureq};
use dcs_runtime::{ReadOptions, WriteOptions};

use crate::command::dcs;

fn node(folder: &Exchange, mode: &str) -> Peer {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/node/depot.js");
    Peer::start(Command::new("node").current_dir(folder.path("")).args([
        script,
        &fixture("depot/depot.wsdl"),
        mode,
    ]))
}

#[test]
fn wcf_takes_http_basic_and_whatever_the_write_options_make() {
    let url = format!("http://127.0.0.1:{}/depot", free_port());
    let folder = Exchange::start();
    let host = Peer::start(&mut folder.command(
        &[
            "--mono",
            "-r:System.IdentityModel",
            "interop/dotnet/BasicHost.cs",
        ],
        &[&url],
    ));
    let options = WriteOptions::new().prefix("d", "urn:depot").cdata("code");
    for via in BOTH {
        let endpoint = Endpoint::new(&host.url).write_options(options.clone());
        assert_eq!(
            label(via.get(endpoint.clone().http_basic("al", "sesame"), "<é>")),
            "<é>"
        );
        for refused in [endpoint.clone(), endpoint.http_basic("al", "wrong")] {
            assert_eq!(
                via.get(refused, "").unwrap_err().kind(),
                ErrorKind::Unauthorized
            );
        }
    }
}

#[test]
fn php_keeps_a_session_behind_http_basic_and_compresses() {
    let php = Peer::php("depot.php", "depot/depot.wsdl");
    for via in BOTH {
        let error = via.get(&php.url, "").unwrap_err();
        assert!(error.to_string().contains("asks for Basic"), "{error}");

        let endpoint = Endpoint::new(&php.url)
            .binding(Binding::soap11().http_basic())
            .credentials("al", "sésame");
        let reply = via.get(endpoint.clone(), "a").unwrap();
        assert_eq!(reply.http_headers.get("Content-Encoding"), Some("gzip"));
        assert_eq!(label(via.get(endpoint.clone(), "a")), "a 1");

        let jar = CookieJar::new();
        let latin = WriteOptions::new().encoding("ISO-8859-1");
        let in_session = || {
            label(
                via.get(
                    endpoint
                        .clone()
                        .cookies(jar.clone())
                        .write_options(latin.clone()),
                    "é€",
                ),
            )
        };
        assert_eq!([in_session(), in_session()], ["é€ 1", "é€ 2"]);
        jar.clear();
        assert_eq!(in_session(), "é€ 1");

        let noisy = Endpoint::new(format!("{}/?noisy", php.url)).http_basic("al", "sésame");
        assert!(
            via.get(noisy.clone(), "")
                .unwrap_err()
                .to_string()
                .contains("ReadOptions::repair")
        );
        assert_eq!(
            via.get(noisy.read_options(ReadOptions::new().repair(true)), "")
                .unwrap()
                .repairs
                .len(),
            2
        );
    }
}

#[test]
fn node_soap_takes_each_form_of_a_username_token() {
    let server = node(&Exchange::start(), "token");
    let soap = Binding::soap11();
    for via in BOTH {
        for (binding, form) in [
            (soap, "text"),
            (soap.nonce(), "nonce"),
            (soap.password_digest(), "digest"),
        ] {
            let endpoint = Endpoint::new(&server.url).binding(binding);
            assert_eq!(
                label(via.get(endpoint.clone().credentials("al", "sésame"), "")),
                format!("al by {form}")
            );
            assert_eq!(
                via.get(endpoint.credentials("al", "wrong"), "")
                    .unwrap_err()
                    .kind(),
                ErrorKind::Fault
            );
        }
    }
}

#[test]
fn only_a_trusted_root_will_do() {
    let folder = certificates();
    let server = node(&folder, "tls");
    for (via, is_native) in BOTH.into_iter().flat_map(|via| [(via, false), (via, true)]) {
        let other = Tls::new()
            .root_certificates(folder.bytes("other.pem"))
            .native(is_native);
        assert!(
            via.get_with(
                &other.clone().root_certificates(folder.bytes("root.pem")),
                &server.url,
                ""
            )
            .is_ok()
        );
        for distrustful in [other, Tls::new().native(is_native)] {
            let error = via.get_with(&distrustful, &server.url, "").unwrap_err();
            assert!(
                error.kind() == ErrorKind::Transport && !error.may_have_run(),
                "{via:?}: {error}"
            );
        }
    }
}

#[test]
fn a_client_certificate_is_shown() {
    let folder = certificates();
    let server = node(&folder, "certificate");
    dcs_interop::certificates::openssl(
        &folder,
        "pkcs12 -export -in client.pem -inkey client.key -out client.pfx -passout pass:sesame",
    );
    for (via, is_native) in BOTH.into_iter().flat_map(|via| [(via, false), (via, true)]) {
        assert_eq!(
            label(via.get_with(
                &showing(&folder, "client").native(is_native),
                &server.url,
                ""
            )),
            "client"
        );
        let from_pfx = trusting(&folder).client_pfx(folder.bytes("client.pfx"), "sesame");
        assert_eq!(
            label(via.get_with(&from_pfx.unwrap().native(is_native), &server.url, "")),
            "client"
        );
        for stranger in [trusting(&folder), showing(&folder, "other")] {
            assert_eq!(
                via.get_with(&stranger.native(is_native), &server.url, "")
                    .unwrap_err()
                    .kind(),
                ErrorKind::Transport
            );
        }
    }
}

#[test]
fn native_tls_reaches_what_rustls_cannot() {
    let folder = certificates();
    let tls = showing(&folder, "client").native(true);
    for (mode, caller) in [("renegotiate", "client"), ("old-ciphers", "")] {
        let server = node(&folder, mode);
        for via in BOTH {
            assert_eq!(label(via.get_with(&tls, &server.url, "")), caller, "{mode}");
            let endpoint = Endpoint::new(&server.url).timeout(std::time::Duration::from_secs(10));
            let error = via
                .get_with(&tls.clone().native(false), endpoint, "")
                .unwrap_err();
            assert!(
                error.to_string().contains("`Tls::native`"),
                "{mode}, {via:?}: {error}"
            );
        }
        let fetch = [
            "fetch",
            &server.url,
            "--out",
            mode,
            "--root-certificates",
            "root.pem",
        ];
        let (code, output) = dcs(
            &folder,
            &[
                &fetch[..],
                &[
                    "--client-certificate",
                    "client.pem",
                    "--client-key",
                    "client.key",
                ],
            ]
            .concat(),
        );
        assert_eq!(code, 0, "{output}");
    }
}

#[test]
fn files_that_are_no_certificates_are_refused_at_once() {
    let folder = certificates();
    for tls in [
        Tls::new().root_certificates("text"),
        Tls::new().client_certificate([0x30, 0x82], folder.bytes("client.key")),
        Tls::new().client_certificate(folder.bytes("client.pem"), folder.bytes("client.pem")),
    ] {
        assert!(Ureq::with_tls(&tls).is_err() && Reqwest::with_tls(&tls).is_err());
    }
    let both = [folder.bytes("client.key"), folder.bytes("client.pem")].concat();
    let tls = Tls::new().client_certificate(both.clone(), both);
    let shown = format!(
        "{tls:?} {:?} {:?}",
        Ureq::with_tls(&tls).unwrap(),
        Reqwest::with_tls(&tls).unwrap()
    );
    assert!(shown.len() < 120, "{shown}");
}
