//! Good calls, over each kind of binding.

use dcs_runtime::soap::server::{Failure, Outcome, Request};
use dcs_runtime::soap::{Nothing, Reply, Transport};
use dcs_runtime::{ReadOptions, Shared, WriteOptions, XmlElement};
use dcs_tests::encoded::{self, LibraryClient, LibraryServer, library_client};
use dcs_tests::soap::{self, ShopClient, ShopServer, ToolsClient, ToolsServer, tools_client};
use dcs_tests::stable::stable_client::{self, RequestHeaders};
use dcs_tests::stable::{AnyAnimal, Board, BoardResponse, Feed, Horse};

use super::*;

const ENDPOINTS: [(&str, Binding); 3] = [
    ("", StableClient::BASIC),
    ("/ws", StableClient::WS),
    ("/BINARY/", StableClient::BINARY),
];

fn board(name: &str) -> Board {
    let horse = Horse {
        name: Some(name.into()),
        photo: Some(vec![0, 255]),
        hands: Some(15),
        ..Default::default()
    };
    Board {
        animal: Some(AnyAnimal::Horse(horse)),
        ..Default::default()
    }
}

#[test]
fn each_port_of_the_wsdl_carries_values_headers_faults_and_one_way_calls() {
    let service = host().open().unwrap();
    for (fed, (path, binding)) in (1..).zip(ENDPOINTS) {
        let client = client(&service, path, binding);
        let owner = RequestHeaders {
            owner: Some("<Al>".into()),
        };
        let reply = client.board(&board("Éa")).headers(&owner).send().unwrap();
        assert_eq!(reply.board_result, Some(vec![board("Éa").animal, None]));
        assert_eq!(reply.headers.receipt.as_deref(), Some("for <Al>"));

        let error = client.board(&board("Mule")).send().unwrap_err();
        assert!(
            matches!(error.declared(), Some(stable_client::Fault::Full(full)) if full.stalls == 12)
        );
        let actions: Vec<String> = error
            .fault()
            .unwrap()
            .headers
            .iter()
            .take(1)
            .map(XmlElement::text)
            .collect();
        assert_eq!(
            actions,
            Vec::from_iter((!path.is_empty()).then_some("urn:stable/IStable/BoardFullFault"))
        );

        client
            .feed(&Feed {
                bales: 1,
                ..Default::default()
            })
            .send()
            .unwrap();
        assert_eq!(
            client.count(&count("bale")).send().unwrap().count_result,
            fed
        );
    }
}

#[tokio::test]
async fn a_service_is_either_transport_inside_a_runtime() {
    let client = client(&host().open().unwrap(), "", StableClient::BASIC);
    assert_eq!(client.count(&count("horse")).await.unwrap().count_result, 3);
    assert_eq!(
        client.count(&count("horse")).send().unwrap().count_result,
        3
    );
}

#[test]
fn the_body_of_a_reply_is_the_document_of_its_value() {
    let service = host().open().unwrap();
    let request = client(&service, "", StableClient::BASIC)
        .board(&board("Bo"))
        .to_request()
        .unwrap();
    let value = BoardResponse {
        board_result: Some(vec![board("Bo").animal, None]),
        ..Default::default()
    };
    let document = dcs_runtime::to_string(&value).unwrap();
    assert_eq!(
        text(&service.send(request).unwrap()),
        format!(r#"<s:Envelope xmlns:s="{SOAP_11}"><s:Body>{document}</s:Body></s:Envelope>"#)
    );
}

#[test]
fn a_reply_with_addressing_names_its_action_and_its_request() {
    let reply = client(&host().open().unwrap(), "/ws", StableClient::WS)
        .count(&count("horse"))
        .send()
        .unwrap();
    let [action, relation] = &reply.other_headers[..] else {
        panic!("{reply:?}")
    };
    assert_eq!(action.text(), "urn:stable/IStable/CountResponse");
    assert!(relation.name.name() == "RelatesTo" && relation.text().starts_with("urn:uuid:"));
}

#[test]
fn options_apply_to_requests_and_replies() {
    let request = || {
        envelope(
            SOAP_11,
            "",
            "<Count xmlns='urn:stable'><KIND>horse</KIND></Count>",
        )
    };
    let strict = host()
        .read_options(ReadOptions::new().validate(true))
        .open()
        .unwrap();
    assert_eq!(
        verdict(&send(&strict, post(COUNT), request())),
        "500 DeserializationFailed"
    );

    let writing = WriteOptions::new()
        .encoding("utf-16")
        .root("Other", "")
        .prefix("t", "urn:stable")
        .validate(true);
    let service = host()
        .read_options(ReadOptions::new().repair(true))
        .write_options(writing)
        .open()
        .unwrap();
    let reply = send(&service, post(COUNT), request());
    assert_eq!(
        reply.content_type.to_lowercase(),
        "text/xml; charset=utf-16"
    );
    let client = client(&service, "", StableClient::BASIC);
    assert_eq!(
        client
            .count(&count(""))
            .parse_reply(&reply)
            .unwrap()
            .count_result,
        3
    );
    assert!(
        client
            .board(&board("Mule"))
            .send()
            .unwrap_err()
            .declared()
            .is_some()
    );
}

struct Shop;

impl ShopServer for Shop {
    async fn tell(&self, request: Request<String>) -> Result<(), Failure> {
        Err(Failure::fault(request.body))
    }
}

impl ToolsServer for Shop {
    async fn swap(
        &self,
        request: Request<tools_client::SwapRequest>,
    ) -> Outcome<tools_client::SwapResponse> {
        Ok(tools_client::SwapResponse {
            tracking_id: request.tracking_id + 1,
            note: None,
        }
        .into())
    }

    async fn new1(&self, request: Request<Nothing>) -> Outcome<Option<String>> {
        let mut reply: Reply<_> = request.http_headers.get("X-Note").map(String::from).into();
        reply.other_headers = request.other_headers;
        reply.http_headers = request.http_headers;
        Ok(reply)
    }

    async fn add(
        &self,
        request: Request<tools_client::AddRequest>,
    ) -> Outcome<tools_client::AddResponse> {
        Ok(tools_client::AddResponse {
            result: request.a + 1,
            ..Default::default()
        }
        .into())
    }
}

#[test]
fn the_body_picks_the_operation_where_actions_are_empty() {
    let service = ToolsServer::into_host(Shop).open().unwrap();
    let client = ToolsClient::new(service.clone(), URL);
    let pair = tools_client::SwapRequest {
        tracking_id: 1,
        note: Some("n".into()),
    };
    assert_eq!(client.swap(&pair).send().unwrap().tracking_id, 2);
    assert_eq!(client.new1().send().unwrap().body, None);
    let terms = tools_client::AddRequest {
        a: 4,
        ..Default::default()
    };
    assert_eq!(
        client
            .add(&terms)
            .http_header("SOAPAction", "made:up")
            .send()
            .unwrap()
            .result,
        5
    );
    assert_eq!(
        verdict(&send(&service, post(""), envelope(SOAP_11, "", HORSES))),
        "500 ActionNotSupported"
    );

    let stable = host().open().unwrap();
    assert_eq!(
        send(&stable, post(""), envelope(SOAP_11, "", HORSES)).status,
        200
    );
}

#[test]
fn a_handler_sees_and_sets_undeclared_headers_but_not_the_framing() {
    let client = ToolsClient::new(ToolsServer::into_host(Shop).open().unwrap(), URL);
    let header = XmlElement::new(("urn:x", "Trace")).with_text("1");
    let call = client
        .new1()
        .soap_header(header.clone())
        .http_header("X-Note", "hi")
        .http_header("Content-Encoding", "identity");
    let reply = call.send().unwrap();
    assert_eq!(
        (reply.body.as_deref(), &reply.other_headers[..]),
        (Some("hi"), &[header][..])
    );
    assert_eq!(
        (
            reply.http_headers.get("X-Note"),
            reply.http_headers.get("Content-Encoding")
        ),
        (Some("hi"), None)
    );
}

#[test]
fn an_action_that_http_escapes_is_found_and_an_unwritten_operation_says_so() {
    let (service, incidents) = watched(ShopServer::into_host(Shop));
    let client = ShopClient::new(service, URL);
    client.tell(&"heard".into()).send().unwrap();
    assert_eq!(
        incidents.lock().unwrap()[0].to_string(),
        "a call of `Tell` failed: heard"
    );
    let error = client.buy(&soap::Buy::default()).send().unwrap_err();
    assert_eq!(
        error.fault().unwrap().to_string(),
        "the fault `Server`: The operation `Buy` is not implemented."
    );
}

struct Library;

impl LibraryServer for Library {
    async fn shelve(
        &self,
        request: Request<library_client::ShelveRequest, library_client::RequestHeaders>,
    ) -> Outcome<library_client::ShelveResponse, library_client::ReplyHeaders, library_client::Fault>
    {
        if request.value.is_none() {
            let full = encoded::ShelfFull {
                room: 2,
                ..Default::default()
            };
            return Err(Failure::declared(
                library_client::Fault::ShelfFull(full),
                "Full",
            ));
        }
        let body = library_client::ShelveResponse {
            r#return: request.body.value,
            ..Default::default()
        };
        Ok(Reply::new(
            body,
            library_client::ReplyHeaders {
                card: request.headers.card,
            },
        ))
    }

    async fn enrol(
        &self,
        request: Request<library_client::EnrolRequest>,
    ) -> Outcome<library_client::EnrolResponse> {
        Ok(library_client::EnrolResponse {
            r#return: request.body.value,
            ..Default::default()
        }
        .into())
    }
}

#[test]
fn soap_encoding_is_served_in_both_versions_at_one_address() {
    let bindings = [
        LibraryClient::PLAIN,
        LibraryClient::TWELVE,
        LibraryClient::TWELVE.binary(),
    ];
    let service = bindings
        .into_iter()
        .fold(Library.into_host(), |host, binding| {
            host.endpoint("", binding)
        })
        .open()
        .unwrap();
    for binding in bindings {
        let client = LibraryClient::new(service.clone(), Endpoint::new(URL).binding(binding));
        let atlas = encoded::Atlas {
            title: "World".into(),
            maps: 9,
            ..Default::default()
        };
        let books = library_client::ShelveRequest {
            value: Some(vec![Some(atlas.into()), None]),
            ..Default::default()
        };
        let card = library_client::RequestHeaders {
            card: Some("c".into()),
        };
        let reply = client.shelve(&books).headers(&card).send().unwrap();
        assert_eq!(
            (&reply.r#return, &reply.headers.card),
            (&books.value, &card.card)
        );

        let error = client.shelve(&Default::default()).send().unwrap_err();
        assert!(
            matches!(error.declared(), Some(library_client::Fault::ShelfFull(full)) if full.room == 2)
        );

        let member = Shared::new(encoded::Member::default());
        member.write().sponsor = Some(member.clone());
        let request = library_client::EnrolRequest {
            value: Some(member),
            ..Default::default()
        };
        let member = client
            .enrol(&request)
            .send()
            .unwrap()
            .body
            .r#return
            .unwrap();
        assert!(Shared::ptr_eq(
            &member,
            member.read().sponsor.as_ref().unwrap()
        ));
    }
    let other = envelope(SOAP_11, "", "<t:Keep xmlns:t='urn:library'/>");
    assert_eq!(
        verdict(&send(&service, post("urn:library#Enrol"), other)),
        "500 DeserializationFailed"
    );
}

#[test]
fn headers_that_route_a_call_reach_its_handler_whole_and_in_order() {
    struct Echo;
    impl StableServer for Echo {
        async fn count(
            &self,
            request: Request<Count>,
        ) -> Outcome<dcs_tests::stable::CountResponse> {
            let shown = request
                .other_headers
                .iter()
                .map(|own| format!("{}={}", own.name.name(), own.text()));
            Err(Failure::fault(shown.collect::<Vec<_>>().join(" ")))
        }
    }
    let headers = format!(
        "<x>1</x><a:Action>{COUNT}</a:Action><a:To/><a:From s:role='urn:other'>2</a:From><y/><a:MessageID>3<!-- -->4</a:MessageID>"
    );
    for repair in [false, true] {
        let host = Echo
            .into_host()
            .read_options(ReadOptions::new().repair(repair));
        let request =
            http::Request::post("/Stable.svc/ws").header("Content-Type", "application/soap+xml");
        let reply = send(
            &host.open().unwrap(),
            request,
            envelope(SOAP_12, &headers, HORSES),
        );
        assert_eq!(
            fault(&reply).reason,
            format!("x=1 Action={COUNT} To= From=2 y= MessageID=34")
        );
    }
}
