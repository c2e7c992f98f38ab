//! SOAP encoding, with a live PHP `SoapServer` and with .NET's `SoapReflectionImporter`.

use dcs_interop::Exchange;
use dcs_interop::peer::Peer;
use dcs_runtime::soap::{Endpoint, HttpReply, Ureq};
use dcs_runtime::{Shared, Value};
use dcs_tests::encoded::library_client::*;
use dcs_tests::encoded::*;

fn shelf() -> ShelveRequest {
    let atlas = Atlas {
        title: "Seas".into(),
        pages: 9,
        maps: 4,
        ..Default::default()
    };
    let sequel = Some(Box::new(AnyBook::Atlas(atlas.clone())));
    let book = Book {
        title: "Größe <&>".into(),
        pages: 1,
        note: Some("n".into()),
        sequel,
        ..Default::default()
    };
    ShelveRequest {
        value: Some(vec![
            Some(AnyBook::Book(book)),
            None,
            Some(AnyBook::Atlas(atlas)),
        ]),
        ..Default::default()
    }
}

fn piles() -> StackRequest {
    let value = Some(vec![
        Some(vec![Some("a".into()), None]),
        Some(vec![Some("b".into())]),
    ]);
    StackRequest {
        value,
        ..Default::default()
    }
}

fn ring() -> EnrolRequest {
    let first = Shared::new(Member {
        name: "A".into(),
        ..Default::default()
    });
    first.write().sponsor = Some(Shared::new(Member {
        name: "B".into(),
        sponsor: Some(first.clone()),
        ..Default::default()
    }));
    EnrolRequest {
        value: Some(first),
        ..Default::default()
    }
}

/// The name of the second member of a ring of two.
#[track_caller]
fn second_of_ring(reply: EnrolResponse) -> String {
    let first = reply.r#return.unwrap();
    let second = first.read().sponsor.clone().unwrap();
    assert!(second.read().sponsor.as_ref().unwrap().ptr_eq(&first));
    second.read().name.clone()
}

#[test]
fn php_understands_and_is_understood() {
    let php = Peer::php("library.php", "encoded/library.wsdl");
    let url = php.url.clone();
    for binding in [LibraryClient::PLAIN, LibraryClient::TWELVE] {
        let client = LibraryClient::new(Ureq::new(), Endpoint::new(&url).binding(binding));
        let book = Some(AnyBook::Book(Book {
            title: "Größe <&>".into(),
            pages: 1,
            ..Default::default()
        }));
        let books = |books: &[_]| ShelveRequest {
            value: Some(books.to_vec()),
            ..Default::default()
        };
        let headers = RequestHeaders {
            card: Some("7".into()),
        };
        let reply = client
            .shelve(&books(&[book.clone(), None]))
            .headers(&headers)
            .send()
            .unwrap();
        assert_eq!(reply.headers.card.as_deref(), Some("card 7"));
        assert_eq!(reply.body.r#return.unwrap(), [book.clone(), None, book]);
        let error = client
            .shelve(&books(&[None, None, None, None]))
            .send()
            .unwrap_err();
        assert!(
            matches!(
                error.declared(),
                Some(Fault::ShelfFull(ShelfFull { room: 3, .. }))
            ),
            "{error} {:?}",
            error.body_start()
        );

        let table = |rows: [[i32; 3]; 2]| Some(rows.map(|row| row.map(Some).to_vec()).to_vec());
        let request = TabulateRequest {
            value: table([[1, 2, 3], [4, 5, 6]]),
            ..Default::default()
        };
        assert_eq!(
            client.tabulate(&request).send().unwrap().r#return,
            table([[2, 4, 6], [8, 10, 12]])
        );
        let reversed: Vec<_> = piles().value.unwrap().into_iter().rev().collect();
        assert_eq!(
            client.stack(&piles()).send().unwrap().r#return,
            Some(reversed)
        );

        let text = |text: &str| Value::String(text.into());
        let pair = (text("k"), Some(Value::Bool(true)));
        let reply = client
            .index(&IndexRequest {
                value: Some(vec![pair.clone()]),
                ..Default::default()
            })
            .send()
            .unwrap();
        assert_eq!(
            reply.body.r#return.unwrap(),
            [pair, (text("count"), Some(Value::I32(1)))]
        );
        let list = Value::new(Array(vec![Some(Value::I32(5))]));
        let reply = client
            .keep(&KeepRequest {
                value: Some(list.clone()),
                ..Default::default()
            })
            .send()
            .unwrap();
        assert_eq!(
            reply.r#return,
            Some(Value::new(Array(vec![Some(list), Some(text("array"))])))
        );
        assert_eq!(
            second_of_ring(client.enrol(&ring()).send().unwrap().body),
            "B of a ring"
        );
    }
}

#[test]
fn dotnet_understands_and_is_understood() {
    let (shelf, piles, ring) = (shelf(), piles(), ring());
    for binding in [LibraryClient::PLAIN, LibraryClient::TWELVE] {
        let client = LibraryClient::new((), Endpoint::new("http://127.0.0.1/").binding(binding));
        let (shelve, stack, enrol) = (
            client.shelve(&shelf),
            client.stack(&piles),
            client.enrol(&ring),
        );
        let exchange = Exchange::start();
        exchange.put("shelve.xml", shelve.to_request().unwrap().body);
        exchange.put("stack.xml", stack.to_request().unwrap().body);
        exchange.put("enrol.xml", enrol.to_request().unwrap().body);
        exchange.run(
            &["interop/dotnet/Encoded.cs"],
            &["shelve", "stack", "enrol"],
        );
        let reply = |name: &str| {
            HttpReply::new(
                200,
                "text/xml",
                exchange.bytes(&format!("{name}.reply.xml")),
            )
        };
        assert_eq!(
            shelve.parse_reply(&reply("shelve")).unwrap().r#return,
            shelf.value
        );
        assert_eq!(
            stack.parse_reply(&reply("stack")).unwrap().r#return,
            piles.value
        );
        assert_eq!(
            second_of_ring(enrol.parse_reply(&reply("enrol")).unwrap().body),
            "B"
        );
    }
}
