//! Signed messages: WSS4J as a service, and xmlsec1 as a judge of our requests.

use std::process::Command;

use dcs_interop::certificates::{certificates, openssl, signing_as};
use dcs_interop::peer::{Peer, java};
use dcs_runtime::soap::{Binding, Endpoint, ErrorKind, Guard, KeyReference, Signing, Ureq};
use dcs_runtime::{WriteOptions, XmlElement};
use dcs_tests::stable::stable_client::RequestHeaders;
use dcs_tests::stable::{Animal, Board, Count, StableClient};

const SIGNED: Binding = StableClient::BASIC.timestamp().signed();

#[test]
fn wss4j_verifies_our_requests_and_we_its_replies() {
    let folder = certificates();
    for name in ["server", "other"] {
        let export = format!(
            "pkcs12 -export -in {name}.pem -inkey {name}.key -name {name} -out {name}.pfx -passout pass:secret"
        );
        openssl(&folder, &export);
    }
    let jars = [
        "wss4j",
        "xmlsec",
        "commons-logging",
        "commons-codec",
        "slf4j-api",
        "slf4j-nop",
    ];
    let peer = Peer::start(java("SignedStable.java", &jars).current_dir(folder.path("")));
    let count = |binding, signer, kind: &str| {
        let client = StableClient::new(
            Ureq::new(),
            Endpoint::new(&peer.url)
                .binding(binding)
                .signing(signing_as(&folder, signer)),
        );
        client
            .count(&Count {
                kind: kind.into(),
                ..Default::default()
            })
            .send()
            .map(|reply| reply.count_result)
    };
    assert_eq!(count(SIGNED, "client", "<é>\r\n\t").unwrap(), 2);
    assert_eq!(
        count(StableClient::WS.timestamp().signed(), "client", "").unwrap(),
        6
    );
    assert_eq!(
        count(SIGNED.sha1().with_signed_certificate(), "client", "sha1").unwrap(),
        3
    );
    assert_eq!(
        count(StableClient::WS.signed_timestamp(), "client", "unsigned").unwrap(),
        2
    );
    // WSS4J finds our certificate by each kind of reference, and names its own by the same.
    for (reference, kind) in [
        (KeyReference::IssuerSerial, "issuer"),
        (KeyReference::Thumbprint, "thumbprint"),
        (KeyReference::KeyIdentifier, "identifier"),
    ] {
        let binding = SIGNED.key_reference(reference);
        assert_eq!(count(binding, "client", kind).unwrap(), 2);
        assert_eq!(
            count(binding.send_certificate(), "client", kind).unwrap(),
            2
        );
    }
    assert_eq!(
        count(SIGNED.sha1().sha256_digests(), "client", "").unwrap(),
        2
    );
    assert_eq!(
        count(SIGNED.without(Guard::SignedReplies), "client", "unsigned").unwrap(),
        2
    );

    for (kind, reason) in [
        ("unsigned", "is not signed"),
        ("unsigned", "Guard::SignedReplies"),
        ("altered", "has been altered"),
        ("stranger", "`Signing::trust` was not given"),
        ("sha1", "`Binding::sha1` allows"),
    ] {
        let error = count(SIGNED, "client", kind).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Signature && error.to_string().contains(reason),
            "{error}"
        );
    }
    let signed_fault = count(SIGNED, "client", "fault").unwrap_err().to_string();
    assert!(
        signed_fault.ends_with("We keep none. (HTTP 500)"),
        "{signed_fault}"
    );
    let refusal = count(SIGNED, "other", "").unwrap_err().to_string();
    assert!(
        refusal.contains("Who?") && refusal.contains("this reply is not signed"),
        "{refusal}"
    );
}

#[test]
fn xmlsec1_verifies_requests_of_every_form() {
    let folder = certificates();
    let verifies = |xml: &str| {
        folder.put("request.xml", xml);
        let mut command = Command::new("xmlsec1");
        command
            .current_dir(folder.path(""))
            .args(["--verify", "--pubkey-cert-pem", "client.pem"]);
        for name in [
            "Body",
            "Timestamp",
            "UsernameToken",
            "Action",
            "MessageID",
            "ReplyTo",
            "To",
            "Owner",
            "Trace",
        ] {
            command.args(["--id-attr:Id", name]);
        }
        command
            .arg("request.xml")
            .output()
            .unwrap()
            .status
            .success()
    };
    let name = "<ds:DigestValue/> &\r\n\u{1F40E}";
    let animal = Animal {
        name: Some(name.into()),
        photo: Some(vec![7; 1000]),
        ..Default::default()
    };
    let board = Board {
        animal: Some(animal.into()),
        ..Default::default()
    };
    let headers = SIGNED.with_signed_headers(&[("urn:stable", "Owner"), ("urn:x", "")], &[]);
    for (binding, options, references) in [
        (SIGNED.sha1(), WriteOptions::new().xml_declaration(true), 3),
        (
            headers.nonce().addressing(),
            WriteOptions::new().indent(true).cdata("Name"),
            9,
        ),
        (
            StableClient::WS.signed(),
            WriteOptions::new()
                .prefix("", "urn:stable")
                .prefix("ds", "urn:stable:animals"),
            7,
        ),
    ] {
        let endpoint = Endpoint::new("https://farm.example/")
            .binding(binding)
            .signing(signing_as(&folder, "client"))
            .credentials("al", "sesame")
            .soap_header(XmlElement::new(("urn:x", "Trace")))
            .write_options(options);
        let owner = RequestHeaders {
            owner: Some("Al".into()),
        };
        let request = StableClient::new((), endpoint)
            .board(&board)
            .headers(&owner)
            .to_request()
            .unwrap();
        let xml = String::from_utf8(request.body).unwrap();
        assert!(verifies(&xml), "{xml}");
        assert_eq!(xml.matches("DigestMethod ").count(), references, "{xml}");
        assert!(!verifies(&xml.replace("BwcH", "BwcI")));
    }
}

#[test]
fn nothing_is_sent_that_is_not_signed_as_it_should_be() {
    let folder = certificates();
    let [certificate, key] = ["client.pem", "client.key"].map(|name| folder.bytes(name));
    assert!(
        Signing::new(&certificate, folder.bytes("other.key"))
            .unwrap_err()
            .to_string()
            .contains("not that of the certificate")
    );
    assert!(Signing::new(&key, &key).is_err() && Signing::new(&certificate, &certificate).is_err());
    let both = [&key[..], &certificate].concat();
    let distrustful = Signing::new(&both, &both).unwrap();
    assert_eq!(format!("{distrustful:?}"), "Signing { trusted: 0, .. }");

    let endpoint = |binding| Endpoint::new("http://farm.example/").binding(binding);
    let signing = signing_as(&folder, "client");
    for (endpoint, reason) in [
        (endpoint(SIGNED), "`Endpoint::signing`"),
        (
            endpoint(SIGNED).signing(distrustful.clone()),
            "`Signing::trust`",
        ),
        (
            endpoint(SIGNED).signing(distrustful),
            "Guard::SignedReplies",
        ),
        (
            endpoint(StableClient::WS.signed_timestamp()).signing(signing.clone()),
            "unencrypted",
        ),
        (
            endpoint(StableClient::BASIC).signing(signing),
            "signs nothing",
        ),
    ] {
        let error = StableClient::new((), endpoint)
            .count(&Count::default())
            .to_request()
            .unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn a_pfx_file_is_opened_with_its_password() {
    let folder = certificates();
    // The second is how Windows exports by default.
    for options in [
        "",
        "-keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1",
    ] {
        let export = "pkcs12 -export -in client.pem -inkey client.key -certfile root.pem -out own.pfx -passout pass:sésame";
        openssl(&folder, &format!("{export} {options}"));
        let pfx = folder.bytes("own.pfx");
        let signing = Signing::from_pfx(&pfx, "sésame").unwrap();
        let endpoint =
            Endpoint::new("https://farm.example/").binding(StableClient::WS.signed_timestamp());
        let request = StableClient::new((), endpoint.signing(signing))
            .count(&Count::default())
            .to_request();
        let certificate = folder.text("client.pem");
        assert!(
            String::from_utf8(request.unwrap().body)
                .unwrap()
                .contains(certificate.lines().nth(1).unwrap())
        );

        let wrong = Signing::from_pfx(&pfx, "other").unwrap_err().to_string();
        assert!(
            wrong.contains("password") && !wrong.contains("other"),
            "{wrong}"
        );
        let as_pem = Signing::new(&pfx, &pfx).unwrap_err().to_string();
        assert!(as_pem.contains("Signing::from_pfx"), "{as_pem}");
    }
}
