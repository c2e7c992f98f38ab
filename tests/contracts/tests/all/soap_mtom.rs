//! MTOM and attachments, between our own client and service.

use dcs_runtime::soap::server::Service;
use dcs_runtime::soap::{Attachment, Binding, Endpoint, ErrorKind, Transport};
use dcs_runtime::{ReadOptions, WriteOptions};
use dcs_tests::serving::Vault;
use dcs_tests::vault::*;

const URL: &str = "http://localhost/";

fn client(binding: Binding) -> (Service, VaultClient<Service>) {
    let service = Vault.into_host().endpoint("", binding).open().unwrap();
    (
        service.clone(),
        VaultClient::new(service, Endpoint::new(URL).binding(binding)),
    )
}

/// Bytes that look like the framing of MIME.
fn page(length: usize) -> Vec<u8> {
    b"\r\n--\r\n\r\n\0\xFF"
        .iter()
        .copied()
        .cycle()
        .take(length)
        .collect()
}

fn deed() -> Deed {
    let scan = Scan {
        value: page(5000),
        format: Some("tiff".into()),
        ..Default::default()
    };
    Deed {
        name: "MILL".into(),
        page: [0, 767, 768, 100_000].map(page).into(),
        scan: Some(scan),
        ..Default::default()
    }
}

fn count(bytes: &[u8], part: &str) -> usize {
    String::from_utf8_lossy(bytes).matches(part).count()
}

#[test]
fn large_values_travel_as_they_are_in_both_directions() {
    for binding in [
        VaultClient::OLD,
        VaultClient::NEW,
        VaultClient::NEW.addressing(),
    ] {
        let (service, client) = client(binding);
        let call = client.store(&deed());
        let request = call.to_request().unwrap();
        let reply = service.send(request.clone()).unwrap();
        for body in [&request.body, &reply.body] {
            assert_eq!(count(body, "<xop:Include "), 3);
            assert!(body.len() < 110_000);
        }
        assert!(
            reply
                .content_type
                .starts_with(r#"multipart/related; type="application/xop+xml""#)
        );
        let reply = call.parse_reply(&reply).unwrap();
        assert_eq!((&reply.body, reply.attachments.len()), (&deed(), 0));

        let error = client.store(&Deed::default()).send().unwrap_err();
        assert_eq!(error.fault().unwrap().reason, "It has no name.");
    }
}

#[test]
fn options_and_binary_xml_leave_the_bytes_alone() {
    let (service, _) = client(VaultClient::OLD);
    let options = WriteOptions::new()
        .indent(true)
        .encoding("utf-16")
        .prefix("xop", "urn:vault")
        .cdata("page");
    let endpoint = Endpoint::new(URL)
        .write_options(options)
        .on_message(|message| assert!(message.xml.len() < 9000));
    assert_eq!(
        VaultClient::new(service, endpoint)
            .store(&deed())
            .send()
            .unwrap()
            .body,
        deed()
    );
    assert_eq!(
        client(VaultClient::NEW.binary())
            .1
            .store(&deed())
            .send()
            .unwrap()
            .body,
        deed()
    );
}

#[test]
fn parts_are_validated_as_the_text_that_they_stand_for() {
    let reading = ReadOptions::new().validate(true).deny_unknown(true);
    let writing = WriteOptions::new().validate(true);
    let host = Vault
        .into_host()
        .read_options(reading.clone())
        .write_options(writing.clone());
    let service = host.endpoint("", VaultClient::OLD).open().unwrap();
    let store = |writing: &WriteOptions, deed: &Deed| {
        let endpoint = Endpoint::new(URL)
            .read_options(reading.clone())
            .write_options(writing.clone());
        VaultClient::new(service.clone(), endpoint)
            .store(deed)
            .send()
    };
    let reply = store(&writing, &deed()).unwrap();
    assert_eq!((&reply.body, reply.attachments.len()), (&deed(), 0));

    let mut sealed = deed();
    sealed.seal = Some(page(1001));
    assert_eq!(
        store(&writing, &sealed).unwrap_err().kind(),
        ErrorKind::Request
    );
    let refusal = store(&WriteOptions::new(), &sealed).unwrap_err();
    assert!(
        refusal
            .fault()
            .unwrap()
            .reason
            .contains("it has 1001 bytes"),
        "{refusal}"
    );
    sealed.seal = Some(page(1000));
    assert_eq!(store(&writing, &sealed).unwrap().body, sealed);
}

#[test]
fn a_service_takes_either_form_and_answers_in_its_own() {
    for (served, sent) in [
        (VaultClient::OLD, Binding::soap11()),
        (Binding::soap12(), VaultClient::NEW),
    ] {
        let client = VaultClient::new(client(served).0, Endpoint::new(URL).binding(sent));
        let reply = client.store(&deed()).send().unwrap();
        assert_eq!(reply.body, deed());
        assert_eq!(
            reply
                .http_headers
                .get("Content-Type")
                .unwrap()
                .contains("xop"),
            served == VaultClient::OLD
        );
    }
    let other_version = VaultClient::new(client(VaultClient::NEW).0, URL);
    assert_eq!(
        other_version.store(&deed()).send().unwrap_err().status(),
        Some(415)
    );
}

#[test]
fn attachments_go_with_any_binding_of_http() {
    let attachments = [
        Attachment::new("plan@mill", "image/png", page(9)),
        Attachment::new("none", "text/plain", []),
    ];
    for binding in [
        Binding::soap11(),
        VaultClient::NEW,
        Binding::soap12().binary(),
    ] {
        let (_, client) = client(binding);
        let reply = client
            .store(&deed())
            .attachment(&attachments[0])
            .attachment(&attachments[1])
            .send()
            .unwrap();
        assert_eq!(
            (&reply.body, &reply.attachments[..]),
            (&deed(), &attachments[..])
        );
    }
    for (id, content_type) in [("a>\r\nX: 1", "text/plain"), ("a", "text/plain\r\n\r\n")] {
        let forged = Attachment::new(id, content_type, []);
        let error = client(VaultClient::OLD)
            .1
            .store(&deed())
            .attachment(&forged)
            .send()
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Request);
    }
}
