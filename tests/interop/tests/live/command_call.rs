//! `dcs call`, with our own services and with PHP's.

use dcs_interop::Exchange;
use dcs_interop::hosting;
use dcs_interop::peer::Peer;
use dcs_interop::server::{reply, serve};
use dcs_interop::wcf::gate::{self, GateServer};
use dcs_interop::wcf::listening::{KEYS, Listening, over_http, with_certificate};
use dcs_interop::wcf::{harbor_service, with_logins};
use dcs_runtime::soap::Signing;
use dcs_runtime::soap::server::{Failure, Outcome, Request};
use dcs_tests::bank::{BasicServer, SignedServer, TokenServer};
use dcs_tests::teller::{Teller, checked};

use crate::command::{FIXTURES, Ran, WCF, command, feed, run};

const BANK: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../contracts/guarded/bank.wsdl"
);
const BALANCE: &str = "<Balance xmlns='urn:bank'/>";

/// Starts the harbor's service, with its WSDL.
pub fn harbor_url() -> String {
    hosting::serve(
        with_certificate(harbor_service::host())
            .signing(as_server())
            .wsdl(true),
    )
}

fn as_server() -> Signing {
    let own = Signing::new(KEYS.bytes("server.pem"), KEYS.bytes("server.key"));
    own.unwrap().trust(KEYS.bytes("client.pem")).unwrap()
}

fn call(wsdl: &str, operation: &str, address: &str, more: &[&str], body: &str) -> Ran {
    call_with_password(wsdl, operation, address, more, body, "sesame")
}

/// No password is ever shown.
fn call_with_password(
    wsdl: &str,
    operation: &str,
    address: &str,
    more: &[&str],
    body: &str,
    password: &str,
) -> Ran {
    let mut command = command(
        &KEYS,
        &["call", wsdl, operation, "--address", address, "--body", "-"],
    );
    let ran = feed(command.args(more).env("DCS_PASSWORD", password), body);
    assert!(
        !ran.out.contains(password) && !ran.err.contains(password),
        "{ran:?}"
    );
    ran
}

#[test]
fn the_address_picks_the_binding_and_the_reply_is_valid() {
    let (url, wsdl) = (harbor_url(), format!("{WCF}/harbor"));
    let echo = "<Echo xmlns='urn:harbor'><text> Größe &lt;&amp;&#13;\n</text></Echo>";
    for (path, more, envelope) in [
        ("basic", &[][..], "schemas.xmlsoap.org/soap/envelope"),
        ("ws", &[], "2003/05/soap-envelope"),
        (
            "net-http",
            &["--binding", "Binary_IHarbor"],
            "2003/05/soap-envelope",
        ),
    ] {
        let ran = call(&wsdl, "Echo", &format!("{url}/{path}"), more, echo).is(
            0,
            &[envelope, "<EchoResult> Größe &lt;&amp;&#xD;\n</EchoResult>"],
        );
        feed(
            &mut command(&KEYS, &["validate", "--schema", &wsdl]),
            &ran.out,
        )
        .is(0, &["<stdin>: valid\n"]);
    }
}

#[test]
fn the_samples_of_each_operation_are_taken_by_the_service() {
    let (url, wsdl) = (harbor_url(), format!("{WCF}/harbor"));
    let listing = run(&KEYS, &["check", &wsdl]).out;
    let operations = listing
        .lines()
        .filter_map(|line| line.strip_prefix("  operation ")?.split('(').next());
    let operations: Vec<&str> = operations.filter(|&name| name != "fail").collect();
    assert!(operations.len() > 20, "{listing}");
    for operation in operations {
        for size in [&[][..], &["--full"]] {
            let sample = run(
                &KEYS,
                &[&["sample", "--schema", &wsdl, operation], size].concat(),
            )
            .is(0, &[]);
            let ran = call(&wsdl, operation, &format!("{url}/basic"), &[], &sample.out);
            assert_eq!(ran.code, 0, "{}{ran:?}", sample.out);
        }
    }
}

#[test]
fn headers_go_both_ways_and_faults_are_printed() {
    let (url, wsdl) = (harbor_url(), format!("{WCF}/harbor"));
    let dock = run(&KEYS, &["sample", "--schema", &wsdl, "Dock", "--full"]).out;
    for path in ["basic", "ws"] {
        let address = format!("{url}/{path}");
        call(&wsdl, "Dock", &address, &[], &dock).is(0, &[">string/1/string</"]);
        let fail = |how: &str| {
            call(
                &wsdl,
                "Fail",
                &address,
                &[],
                &format!("<Fail xmlns='urn:harbor'><how>{how}</how></Fail>"),
            )
        };
        for (how, parts) in [
            ("full", ["No berth.", "<Berths>3</Berths>"]),
            ("closed", [":Shut<", "<Until>May</Until>"]),
        ] {
            let ran = fail(how).is(1, &parts);
            feed(
                &mut command(&KEYS, &["validate", "--schema", &wsdl]),
                &ran.out,
            )
            .is(0, &[]);
        }
        let ran = call(
            &wsdl,
            "Notify",
            &address,
            &[],
            "<Notify xmlns='urn:harbor'/>",
        )
        .is(0, &["one-way"]);
        assert_eq!(ran.out, "");
    }
}

#[test]
fn nothing_is_sent_without_an_address_or_with_another_operations_body() {
    let (server, folder) = (serve(|_| reply("500 No", "")), Exchange::start());
    let wsdl = std::fs::read_to_string(format!("{FIXTURES}/soap/shop.wsdl")).unwrap();
    let (before, after) = wsdl.split_once("address location=\"").unwrap();
    folder.put(
        "shop.wsdl",
        format!(
            "{before}address location=\"{}{}",
            server.url,
            &after[after.find('"').unwrap()..]
        ),
    );
    run(&folder, &["call", "shop.wsdl", "Buy"]).is(2, &["--address"]);
    let harbor = format!("{WCF}/harbor");
    call(
        &harbor,
        "Echo",
        &server.url,
        &[],
        "<Notify xmlns='urn:harbor'/>",
    )
    .is(1, &["holds `{urn:harbor}Echo`"]);
    call(&harbor, "Echo", &server.url, &[], "<Echo").is(1, &["is no XML"]);
    call(&server.url, "Echo", &server.url, &[], "<Echo/>").is(1, &["`dcs fetch URL"]);
    call(&harbor, "Ecko", &server.url, &[], "<Echo/>").is(1, &["did you mean `Echo`?"]);
    assert_eq!(*server.requests.lock().unwrap(), Vec::<String>::new());
}

#[test]
fn a_header_from_the_environment_is_sent_and_not_shown() {
    let server = serve(|_| reply("503 Busy", "Come back \u{1b}[2J later"));
    let more = [
        "-v",
        "-H",
        "X-Open: 1",
        "--header-from-env",
        "X-Key: DCS_PASSWORD",
        "--binding",
        "Plain",
    ];
    let ran = call(BANK, "Balance", &server.url, &more, BALANCE).is(1, &["503", "<Balance"]);
    assert!(!ran.err.contains('\u{1b}'), "{ran:?}");
    let head = server.requests.lock().unwrap()[0].to_lowercase();
    assert!(
        head.contains("x-key: sesame\r\n") && head.contains("x-open: 1\r\n"),
        "{head}"
    );
}

#[test]
fn a_login_goes_as_the_binding_asks() {
    for (binding, host) in [
        ("Basic", BasicServer::into_host(Teller)),
        ("Token", TokenServer::into_host(Teller)),
    ] {
        let url = hosting::serve(checked(host));
        let more = ["-v", "--binding", binding, "--user", "al"];
        call(BANK, "Balance", &url, &more, BALANCE).is(0, &[">al</"]);
        call_with_password(BANK, "Balance", &url, &more, BALANCE, "barley").is(1, &["has failed"]);
        call(BANK, "Balance", &url, &more[..3], BALANCE).is(1, &["`--user`"]);
    }
}

#[test]
fn a_signed_reply_counts_only_from_the_given_certificate() {
    let url = hosting::serve(SignedServer::into_host(Teller).signing(as_server()));
    let trusting = |certificate: &str| {
        let own = [
            "--binding",
            "Signed",
            "--signing-certificate",
            "client.pem",
            "--signing-key",
            "client.key",
        ];
        call(
            BANK,
            "Balance",
            &url,
            &[&own[..], &["--service-certificate", certificate]].concat(),
            BALANCE,
        )
    };
    trusting("server.pem").is(0, &["café &lt;1&gt;"]);
    assert_eq!(trusting("other.pem").is(1, &["has failed"]).out, "");
}

struct Gate;

impl GateServer for Gate {
    async fn echo(&self, request: Request<gate::Echo>) -> Outcome<gate::EchoResponse> {
        let text = format!(
            "{} from {}",
            request.text.as_deref().unwrap_or_default(),
            request.user.as_deref().unwrap_or("anyone")
        );
        Ok(gate::EchoResponse::new().with_echo_result(text).into())
    }

    async fn fail(
        &self,
        _: Request<gate::Fail>,
    ) -> Outcome<gate::FailResponse, dcs_runtime::soap::Nothing, gate::gate_client::FailFault> {
        Err(Failure::fault("Shut."))
    }

    async fn notify(&self, _: Request<gate::Notify>) -> Result<(), Failure> {
        Ok(())
    }
}

#[test]
fn net_tcp_and_conversations_follow_the_policy() {
    use gate::GateClient as Client;
    for (name, binding, user) in [
        ("tcp-gzip", Client::<()>::TCP_GZIP_I_GATE, "anyone"),
        ("tcp-mixed-user", Client::<()>::TCP_MIXED_USER_I_GATE, "al"),
        (
            "tcp-mixed-user-streamed",
            Client::<()>::TCP_MIXED_USER_STREAMED_I_GATE,
            "al",
        ),
        (
            "ws-mixed-user-conversation",
            Client::<()>::WS_MIXED_USER_CONVERSATION_I_GATE,
            "al",
        ),
        (
            "soap12-addressing2004",
            Client::<()>::SOAP12_ADDRESSING2004_I_GATE,
            "anyone",
        ),
    ] {
        let host = if name.starts_with("tcp-mixed") {
            with_certificate(Gate.into_host())
        } else {
            Gate.into_host()
        };
        let service = if user == "al" {
            with_logins(host)
        } else {
            host
        }
        .endpoint(name, binding)
        .open()
        .unwrap();
        let listening = Listening::start(&service);
        let url = if name.starts_with("tcp") {
            listening.url.clone()
        } else {
            over_http(&[("/gate", &service)], true) + "/gate"
        };
        let mut more = vec!["-v", "--root-certificates", "root.pem"];
        if user == "al" {
            more.extend(["--user", user]);
        }
        let (wsdl, address) = (format!("{WCF}/gate/{name}.wsdl"), format!("{url}/{name}"));
        let echo = "<Echo xmlns='urn:gate'><text>Hello</text></Echo>";
        let ran =
            call(&wsdl, "Echo", &address, &more, echo).is(0, &[&format!("Hello from {user}")]);
        assert!(!ran.out.contains("Security"), "{}", ran.out);
        call(&wsdl, "Fail", &address, &more, "<Fail xmlns='urn:gate'/>").is(1, &["Shut."]);
    }
}

#[test]
fn php_takes_an_encoded_sample() {
    let (php, wsdl) = (
        Peer::php("library.php", "encoded/library.wsdl"),
        format!("{FIXTURES}/encoded"),
    );
    for (operation, part) in [("Shelve", ">card string<"), ("Tabulate", ">2<")] {
        let sample = run(&KEYS, &["sample", "--schema", &wsdl, operation, "--full"]).out;
        let ran = call(&wsdl, operation, &php.url, &[], &sample).is(0, &[part]);
        feed(
            &mut command(&KEYS, &["validate", "--schema", &wsdl]),
            &ran.out,
        )
        .is(0, &[]);
    }
}
