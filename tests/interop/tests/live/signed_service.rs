//! Our own services that check signatures and sign their answers, with our client and someone between the two.

use std::io;
use std::sync::Mutex;

use dcs_interop::Exchange;
use dcs_interop::certificates::{certificates, signing_as};
use dcs_runtime::soap::server::Service;
use dcs_runtime::soap::{
    Binding, Endpoint, Error, ErrorKind, HttpReply, HttpRequest, KeyReference, Reply, Signing,
    Transport,
};
use dcs_runtime::{WriteOptions, XmlElement};
use dcs_tests::bank::signed_client::{Fault, ReplyHeaders};
use dcs_tests::bank::{
    Balance, BalanceResponse, Entry, PlainClient, PlainServer, SignedClient, SignedServer,
};
use dcs_tests::teller::{ADDRESS, Teller, checked};

const SIGNED: Binding = SignedClient::SIGNED;

fn as_server(folder: &Exchange) -> Signing {
    let own = Signing::new(folder.bytes("server.pem"), folder.bytes("server.key"));
    own.unwrap().trust(folder.bytes("client.pem")).unwrap()
}

fn service(signing: Signing, binding: Binding) -> Service {
    let host = SignedServer::into_host(Teller)
        .address(ADDRESS)
        .endpoint("", binding);
    host.signing(signing).open().unwrap()
}

fn endpoint(folder: &Exchange, signer: &str, binding: Binding) -> Endpoint {
    Endpoint::new(ADDRESS)
        .binding(binding)
        .signing(signing_as(folder, signer))
}

/// Its entries share an id, as a DataSet's modified row does with its original.
fn balance(account: &str) -> Balance {
    let entry = Entry {
        id: "7".into(),
        ..Default::default()
    };
    Balance {
        account: Some(account.into()),
        entry: vec![entry; 2],
        ..Default::default()
    }
}

fn call(
    transport: impl Transport,
    endpoint: Endpoint,
    account: &str,
) -> Result<Reply<BalanceResponse, ReplyHeaders>, Error<Fault>> {
    SignedClient::new(transport, endpoint)
        .balance(&balance(account))
        .send()
}

/// Someone between the client and the service.
struct Between<F>(F);

impl<F: Fn(HttpRequest) -> HttpReply> Transport for Between<F> {
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        Ok(self.0(request))
    }
}

#[track_caller]
fn replaced(body: &[u8], from: &str, to: &str) -> Vec<u8> {
    let text = std::str::from_utf8(body).unwrap();
    assert!(text.contains(from), "{from} is not in {text}");
    text.replacen(from, to, 1).into()
}

#[test]
fn each_encoding_is_signed_both_ways() {
    let folder = certificates();
    let plain = WriteOptions::new;
    for (binding, options) in [
        (SIGNED, plain()),
        (SIGNED, plain().encoding("utf-16")),
        (
            SIGNED.addressing().signature_confirmation(),
            plain().indent(true),
        ),
        (SIGNED.addressing().binary(), plain()),
        (
            SIGNED.mtom().key_reference(KeyReference::Thumbprint),
            plain(),
        ),
        (
            SIGNED.sha1().key_reference(KeyReference::IssuerSerial),
            plain(),
        ),
    ] {
        let service = service(as_server(&folder), binding);
        let endpoint = |signer| endpoint(&folder, signer, binding).write_options(options.clone());
        let reply = call(&service, endpoint("client"), "held").unwrap();
        assert!(reply.text.starts_with("CN=client"), "{}", reply.text);
        assert_eq!(reply.entry, balance("").entry);
        assert_eq!(reply.headers.receipt.as_deref(), Some("café <1>"));
        assert_eq!(reply.headers.hold.as_ref().unwrap().amount, 900);
        call(&service, endpoint("client"), "\0\u{1B}\r\n\u{FFFF}").unwrap();

        let moved = call(&service, endpoint("client"), "old").unwrap_err();
        assert!(moved.is_verified() && moved.declared().is_some(), "{moved}");
        let refused = call(&service, endpoint("other"), "held").unwrap_err();
        assert!(
            !refused.is_verified() && refused.fault().unwrap().code.name() == "FailedCheck",
            "{refused}"
        );
    }
}

#[test]
fn a_service_runs_a_signed_request_once_and_only_as_it_was_signed() {
    let folder = certificates();
    let binding = SIGNED.addressing();
    let service = service(as_server(&folder), binding);
    let request = |endpoint: Endpoint| {
        SignedClient::new((), endpoint)
            .balance(&balance("free"))
            .to_request()
            .unwrap()
    };
    let status = |request: &HttpRequest| service.send(request.clone()).unwrap().status;
    let honest = request(endpoint(&folder, "client", binding));
    for (from, to) in [
        (">free<", ">held<"),
        ("urn:uuid:", "urn:uuid:0"),
        ("<u:Expires>2", "<u:Expires>3"),
    ] {
        let mut changed = honest.clone();
        changed.body = replaced(&honest.body, from, to);
        assert_eq!(status(&changed), 500, "{to}");
    }
    assert_eq!([status(&honest), status(&honest)], [200, 500]);

    let unsigned = Endpoint::new(ADDRESS).binding(Binding::soap11().addressing().timestamp());
    assert_eq!(status(&request(unsigned)), 500);
    let for_another =
        endpoint(&folder, "client", binding).addressed_to("https://shop.example/Bank.svc");
    assert_eq!(status(&request(for_another)), 500);
}

#[test]
fn a_signed_timestamp_is_a_login() {
    let folder = certificates();
    let binding = Binding::soap12().addressing().signed_timestamp();
    let callers = Signing::without_key()
        .trust(folder.bytes("client.pem"))
        .unwrap();
    let host = || PlainServer::into_host(Teller).endpoint("", binding);
    assert!(
        host()
            .open()
            .unwrap_err()
            .to_string()
            .contains("`Host::signing`")
    );
    let service = host().signing(callers).open().unwrap();
    let user = |endpoint: Endpoint| {
        let reply = PlainClient::new(&service, endpoint)
            .balance(&balance(""))
            .send();
        reply.ok().map(|reply| reply.body.text)
    };
    assert!(
        user(endpoint(&folder, "client", binding))
            .unwrap()
            .starts_with("CN=client")
    );
    // The root has issued both, and that counts for nothing.
    assert_eq!(user(endpoint(&folder, "server", binding)), None);
    assert_eq!(
        user(Endpoint::new(ADDRESS).binding(Binding::soap12().addressing().timestamp())),
        None
    );
}

#[test]
fn a_signature_does_not_stand_for_a_password() {
    let folder = certificates();
    let binding = SIGNED.username_token();
    let host = SignedServer::into_host(Teller)
        .endpoint("", binding)
        .signing(as_server(&folder));
    let service = checked(host).open().unwrap();
    let with = |password: &str| {
        call(
            &service,
            endpoint(&folder, "client", binding).credentials("al", password),
            "",
        )
    };
    assert!(with("sesame").unwrap().text.starts_with("al"));
    assert!(
        with("guess").is_err() && call(&service, endpoint(&folder, "client", SIGNED), "").is_err()
    );
}

#[test]
fn the_answer_to_another_call_is_refused_under_addressing_or_confirmation() {
    let folder = certificates();
    for (binding, is_tied) in [
        (SIGNED.addressing(), true),
        (SIGNED.signature_confirmation(), true),
        (SIGNED, false),
    ] {
        for account in ["held", "old"] {
            let service = service(as_server(&folder), binding);
            let first: Mutex<Option<HttpReply>> = Mutex::default();
            let replaying = Between(|request| {
                first
                    .lock()
                    .unwrap()
                    .get_or_insert_with(|| service.send(request).unwrap())
                    .clone()
            });
            let is_taken = |account: &str| {
                let outcome = call(&replaying, endpoint(&folder, "client", binding), account);
                outcome.map_or_else(
                    |error| error.is_verified() || error.declared().is_some(),
                    |_| true,
                )
            };
            assert!(is_taken(account));
            assert_eq!(is_taken("free"), !is_tied, "{binding:?}");
        }
    }
}

#[test]
fn a_signed_header_cannot_be_hidden_and_a_listed_one_cannot_be_added() {
    let folder = certificates();
    let hold = "<Hold xmlns='urn:bank'><amount>1</amount></Hold>";
    let added = format!("{hold}</s:Header>");
    let first = format!("<s:Header>{hold}");
    let changes: [(&str, &[(&str, &str)]); 4] = [
        (
            "held",
            &[("<Hold ", "<w><Hold "), ("</Hold>", "</Hold></w>")],
        ),
        (
            "held",
            &[("<Hold ", "<!--<Hold "), ("</Hold>", "</Hold>-->")],
        ),
        ("held", &[("<s:Header>", &first)]),
        ("free", &[("</s:Header>", &added)]),
    ];
    for (account, changes) in changes {
        let service = service(as_server(&folder), SIGNED);
        let forging = Between(|request| {
            let mut reply = service.send(request).unwrap();
            for (from, to) in changes {
                reply.body = replaced(&reply.body, from, to);
            }
            reply
        });
        let error = call(forging, endpoint(&folder, "client", SIGNED), account).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Signature, "{error}");
    }
}

#[test]
fn a_header_of_ones_own_is_signed_by_name() {
    let folder = certificates();
    let name = ("urn:x", "Trace");
    let service = service(as_server(&folder).refuse_unsigned_header(name), SIGNED);
    let with = |signing: Signing| {
        let endpoint = Endpoint::new(ADDRESS).binding(SIGNED).signing(signing);
        call(&service, endpoint.soap_header(XmlElement::new(name)), "")
    };
    assert!(
        with(signing_as(&folder, "client").sign_header(name))
            .unwrap()
            .text
            .contains("Trace")
    );
    let error = with(signing_as(&folder, "client")).unwrap_err();
    assert!(
        error.to_string().contains("`Trace` that is not signed"),
        "{error}"
    );
}
