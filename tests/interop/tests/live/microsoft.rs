//! Microsoft's WCF client judges our services. `DCS_GROUPS` picks some of the groups of `wcf/Calls.cs`.

use std::process::Command;
use std::sync::atomic::Ordering;
use std::time::Duration;

use dcs_interop::wcf::listening::{KEYS, Listening, eventually, over_http, with_certificate};
use dcs_interop::wcf::radio::RadioServer;
use dcs_interop::wcf::services::{Radio, Tally};
use dcs_interop::wcf::tally::TallyServer;
use dcs_interop::wcf::{TCP, TCP_CONVERSATION, WS, WS_CONVERSATION, harbor_service, with_logins};
use dcs_runtime::soap::Signing;
use dcs_runtime::soap::server::Host;

fn in_sessions(host: Host) -> Host {
    with_certificate(with_logins(host))
        .endpoint("tcp", TCP)
        .endpoint("tcp-mixed-user", TCP_CONVERSATION)
        .endpoint("ws-mixed-user-conversation", WS_CONVERSATION)
}

#[test]
fn microsofts_client_gets_what_it_expects() {
    let callers = Signing::without_key()
        .trust(KEYS.bytes("client.pem"))
        .unwrap();
    let harbor = || with_certificate(harbor_service::host()).signing(callers.clone());
    let tally = Tally::default();
    let brief = in_sessions(tally.clone().into_host())
        .endpoint(
            "ws2007-mixed-user-conversation",
            WS.username_token().secure_conversation_2007(),
        )
        .conversation_lifetime(Duration::from_secs(4));
    let services = [
        ("/harbor", harbor().max_request_size(64 << 20)),
        ("/debug", harbor().error_details(true)),
        ("/small", harbor().max_request_size(65536)),
        ("/tally", in_sessions(tally.clone().into_host())),
        ("/brief", brief),
        ("/radio", in_sessions(Radio.into_host())),
    ]
    .map(|(path, host)| {
        (
            path,
            host.on_incident(move |incident| println!("{path}: {incident}"))
                .open()
                .unwrap(),
        )
    });
    let mounted = services.each_ref().map(|(path, service)| (*path, service));
    let listeners = mounted.map(|(path, service)| (&path[1..], Listening::start(service)));
    let status = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../dotnet/run-cs"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/wcf"))
        .args(["Contract.cs", "Calls.cs", "Sessions.cs", "--"])
        .args([over_http(&mounted, false), over_http(&mounted, true)])
        .arg(KEYS.path(""))
        .args(
            listeners
                .iter()
                .map(|(name, own)| format!("{name}={}", own.url)),
        )
        .args(
            std::env::var("DCS_GROUPS")
                .unwrap_or_default()
                .split_whitespace(),
        )
        .status();
    assert!(
        status.unwrap().success(),
        "the cases that fail are printed above"
    );
    // Each proxy has been closed, which ends its session.
    eventually(|| tally.0.load(Ordering::SeqCst) == 0);
}
