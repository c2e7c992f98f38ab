//! Windows logins over HTTP, with pyspnego as the server.

use std::process::Command;

use dcs_interop::Exchange;
use dcs_interop::certificates::{certificates, trusting};
use dcs_interop::peer::{Peer, fixture};
use dcs_runtime::soap::{Binding, Endpoint, Error, ErrorKind, Reqwest, Ureq};
use dcs_tests::depot::{DepotClient, Get};

fn server(folder: &Exchange) -> Command {
    folder.put("users", "SHOP:al:sésame\n");
    let mut command = Command::new("python3");
    command
        .current_dir(folder.path(""))
        .env("NTLM_USER_FILE", "users")
        .env("WSDL", fixture("depot/depot.wsdl"));
    command.arg(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/python/windows_server.py"
    ));
    command
}

fn endpoint(peer: &Peer, password: &str) -> Endpoint {
    Endpoint::new(&peer.url)
        .binding(Binding::soap11().windows())
        .credentials(r"SHOP\al", password)
}

fn get(code: &str) -> Get {
    Get {
        code: Some(code.into()),
        ..Default::default()
    }
}

fn label(
    transport: &Ureq,
    endpoint: Endpoint,
    code: &str,
) -> Result<String, Error<impl Sized + use<>>> {
    let reply = DepotClient::new(transport, endpoint).get(&get(code)).send();
    reply.map(|reply| reply.body.get_result.unwrap().label.unwrap())
}

#[test]
fn one_login_serves_a_connection_and_no_call_runs_twice() {
    let folder = Exchange::start();
    for scheme in ["NTLM", "Negotiate"] {
        let peer = Peer::start(server(&folder).arg(scheme));
        let transport = Ureq::new();
        let call = |code| label(&transport, endpoint(&peer, "sésame"), code);
        assert_eq!(call("a").unwrap(), r"SHOP\al 1 1");
        assert_eq!(
            call("lost").unwrap_err().fault().unwrap().reason,
            "It is lost."
        );
        assert_eq!(call("forget").unwrap(), r"SHOP\al 1 3");
        assert_eq!(call("a").unwrap(), r"SHOP\al 2 4");
        assert!(call("hang up").unwrap_err().may_have_run());
        assert_eq!(call("a").unwrap(), r"SHOP\al 3 6");

        let error = label(&transport, endpoint(&peer, "sesamo"), "a").unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unauthorized && error.to_string().contains(scheme),
            "{error}"
        );
        assert_eq!(
            label(&transport, Endpoint::new(&peer.url), "a")
                .unwrap_err()
                .status(),
            Some(401)
        );
    }
}

#[test]
fn a_login_over_tls_is_bound_to_the_certificate() {
    let folder = certificates();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap();
    let transport = Ureq::with_tls(&trusting(&folder)).unwrap();
    for (certificate, hash) in [("server", "sha256"), ("server384", "sha384")] {
        let peer = Peer::start(server(&folder).args(["Negotiate", certificate, hash]));
        assert_eq!(
            label(&transport, endpoint(&peer, "sésame"), "a").unwrap(),
            r"SHOP\al 1 1"
        );
        let client = DepotClient::new(
            Reqwest::with_tls(&trusting(&folder)).unwrap(),
            endpoint(&peer, "sésame"),
        );
        runtime
            .block_on(client.get(&get("a")).into_future())
            .unwrap();
    }
    let relayed = Peer::start(
        server(&folder)
            .args(["Negotiate", "client", "sha256"])
            .env("SHOWN", "server"),
    );
    assert_eq!(
        label(&transport, endpoint(&relayed, "sésame"), "a")
            .unwrap_err()
            .status(),
        Some(401)
    );
}

#[test]
fn dcs_fetch_logs_in() {
    let folder = Exchange::start();
    let peer = Peer::start(server(&folder).arg("NTLM"));
    let fetch = |password: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dcs"));
        command
            .current_dir(folder.path(""))
            .env("DCS_PASSWORD", password);
        let output = command
            .args([
                "fetch",
                &peer.url,
                "--out",
                "saved",
                "--windows-user",
                r"SHOP\al",
            ])
            .output()
            .unwrap();
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(fetch("sesamo").contains("wants a good Windows login"));
    assert!(fetch("sésame").contains("Saved."));
    assert!(folder.text("saved/service.wsdl").contains("urn:depot"));
}
