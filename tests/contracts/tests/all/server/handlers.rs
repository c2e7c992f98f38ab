//! Handlers that fail, and handlers that outlast their callers.

use std::time::Duration;

use dcs_runtime::soap::ErrorKind;
use dcs_runtime::soap::server::{Failure, Outcome, Request};
use dcs_runtime::{QName, XmlElement};
use dcs_tests::stable::{CountResponse, Feed};
use tokio::sync::mpsc;

use super::*;

#[test]
fn an_error_or_a_panic_is_told_to_the_owner_and_not_to_the_caller() {
    let (service, incidents) = watched(host());
    let client = client(&service, "/ws", StableClient::WS);
    for kind in ["error", "panic"] {
        let error = client.count(&count(kind)).send().unwrap_err();
        assert!(
            error
                .to_string()
                .contains("`Receiver/InternalServiceFault`")
                && !format!("{:?}", error.fault()).contains("ledger")
        );
        let incident = incidents.lock().unwrap().pop().unwrap();
        assert!(
            incident.is_internal
                && incident.operation == Some("Count")
                && incident.message.contains("the secret ledger")
        );
    }
    assert_eq!(
        client.count(&count("horse")).send().unwrap().count_result,
        3
    );

    let talkative = super::client(
        &host().error_details(true).open().unwrap(),
        "",
        StableClient::BASIC,
    );
    let error = talkative.count(&count("error")).send().unwrap_err();
    assert_eq!(error.fault().unwrap().reason, "the secret ledger is torn");
}

struct Faulty;

impl StableServer for Faulty {
    async fn count(&self, request: Request<Count>) -> Outcome<CountResponse> {
        match request.kind.as_str() {
            "own code" => Err(Failure::fault("No").code(("urn:codes", "Closed"))),
            "bad code" => Err(Failure::fault("No").code("a b")),
            "bad header" => {
                let mut reply: dcs_runtime::soap::Reply<_> = CountResponse::default().into();
                reply.http_headers.append("X-Name", "a\r\nSet-Cookie: b");
                Ok(reply)
            }
            _ => {
                let mut fault = Fault::default();
                fault.code = QName::new(SOAP_11, "Server");
                fault.actor = Some("urn:barn".into());
                fault.detail = XmlElement::new("detail")
                    .with_child(XmlElement::new(("urn:x", "Why")).with_text("rain"));
                Err(fault.into())
            }
        }
    }
}

#[test]
fn a_fault_is_spelled_for_the_callers_version_of_soap() {
    let (service, incidents) = watched(Faulty.into_host());
    let faults = |kind: &str| {
        [("", StableClient::BASIC), ("/ws", StableClient::WS)].map(|(path, binding)| {
            client(&service, path, binding)
                .count(&count(kind))
                .send()
                .unwrap_err()
                .fault()
                .unwrap()
                .clone()
        })
    };
    let [old, new] = faults("own code");
    assert_eq!(
        (old.code, new.code),
        (("urn:codes", "Closed").into(), (SOAP_12, "Sender").into())
    );
    assert_eq!(new.subcodes, [("urn:codes", "Closed").into()]);
    let [old, new] = faults("passed on");
    assert_eq!(
        (&old.code, &new.code),
        (&(SOAP_11, "Server").into(), &(SOAP_12, "Receiver").into())
    );
    for fault in [old, new] {
        assert_eq!(
            (
                fault.actor.as_deref(),
                fault.detail.elements().next().unwrap().text()
            ),
            (Some("urn:barn"), "rain".into())
        );
    }
    assert_eq!(*incidents.lock().unwrap(), []);
    for kind in ["bad code", "bad header"] {
        assert_eq!(faults(kind)[0].code.name(), "InternalServiceFault");
        assert!(
            incidents
                .lock()
                .unwrap()
                .pop()
                .unwrap()
                .message
                .starts_with("the answer can't be written")
        );
    }
}

/// Takes a minute, and then says that it is done.
struct Slow(mpsc::UnboundedSender<()>);

impl Slow {
    async fn work(&self) {
        tokio::time::sleep(Duration::from_secs(60)).await;
        self.0.send(()).unwrap();
    }
}

impl StableServer for Slow {
    async fn count(&self, _: Request<Count>) -> Outcome<CountResponse> {
        self.work().await;
        Ok(CountResponse::default().into())
    }

    async fn feed(&self, _: Request<Feed>) -> Result<(), Failure> {
        self.work().await;
        Err("the hay is wet".into())
    }
}

#[tokio::test(start_paused = true)]
async fn a_handler_finishes_though_its_caller_has_gone() {
    let (sender, mut done) = mpsc::unbounded_channel();
    let client = client(
        &Slow(sender).into_host().open().unwrap(),
        "",
        StableClient::BASIC,
    );
    let error = client
        .count(&count(""))
        .timeout(Duration::from_secs(1))
        .await
        .unwrap_err();
    assert_eq!((error.kind(), done.is_empty()), (ErrorKind::Timeout, true));
    tokio::time::sleep(Duration::from_secs(60)).await;
    assert_eq!(done.try_recv(), Ok(()));
}

#[tokio::test(start_paused = true)]
async fn one_way_calls_are_accepted_at_once_until_too_many_are_running() {
    let (sender, done) = mpsc::unbounded_channel();
    let (service, incidents) = watched(Slow(sender).into_host());
    let feed = async || {
        let body = envelope(
            SOAP_11,
            "",
            "<Feed xmlns='urn:stable'><bales>1</bales></Feed>",
        );
        let reply = exchange(
            &service,
            post("urn:stable/IStable/Feed").body(body).unwrap(),
        )
        .await;
        assert_eq!((reply.status, reply.body.len()), (202, 0));
    };
    for _ in 0..1024 {
        feed().await;
    }
    assert!(done.is_empty());
    feed().await;
    assert!(!done.is_empty());
    tokio::time::sleep(Duration::from_secs(60)).await;
    assert_eq!(
        incidents
            .lock()
            .unwrap()
            .iter()
            .filter(|own| own.message == "the hay is wet")
            .count(),
        1025
    );
}
