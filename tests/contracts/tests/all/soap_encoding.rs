//! SOAP encoding, against replies as servers of several kinds spell them.

use dcs_runtime::soap::{Endpoint, Error, ErrorKind, HttpReply};
use dcs_runtime::{ReadOptions, Shared, Value, WriteOptions};
use dcs_tests::encoded::library_client::*;
use dcs_tests::encoded::*;

const URL: &str = "http://127.0.0.1/library";

fn client() -> LibraryClient<()> {
    LibraryClient::new((), URL)
}

fn envelope(content: &str) -> HttpReply {
    let text = format!(
        "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/' xmlns:e='http://schemas.xmlsoap.org/soap/encoding/' \
         xmlns:x='http://www.w3.org/2001/XMLSchema' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' \
         xmlns:t='urn:library' xmlns:a='http://xml.apache.org/xml-soap'>{content}</s:Envelope>"
    );
    HttpReply::new(200, "text/xml", text)
}

/// A reply with this result, and these values after it.
fn reply(result: &str, values: &str) -> HttpReply {
    envelope(&format!(
        "<s:Body><t:Answer>{result}</t:Answer>{values}</s:Body>"
    ))
}

fn book(title: &str, pages: i32) -> Option<AnyBook> {
    Some(AnyBook::Book(Book {
        title: title.into(),
        pages,
        ..Default::default()
    }))
}

fn books(result: &str, values: &str) -> Result<Vec<Option<AnyBook>>, Error<Fault>> {
    let reply = client()
        .shelve(&ShelveRequest::default())
        .parse_reply(&reply(result, values))?;
    Ok(reply.body.r#return.unwrap())
}

fn grid(result: &str) -> Result<Vec<Vec<Option<i32>>>, Error> {
    Ok(client()
        .tabulate(&TabulateRequest::default())
        .parse_reply(&reply(result, ""))?
        .body
        .r#return
        .unwrap())
}

fn kept(result: &str, values: &str) -> Value {
    client()
        .keep(&KeepRequest::default())
        .parse_reply(&reply(result, values))
        .unwrap()
        .body
        .r#return
        .unwrap()
}

#[track_caller]
fn assert_has(body: Vec<u8>, parts: &[&str]) {
    let text = String::from_utf8(body).unwrap();
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn a_request_says_its_types() {
    let request = ShelveRequest {
        value: Some(vec![book("Emma", 3), None]),
        ..Default::default()
    };
    let headers = RequestHeaders {
        card: Some("c".into()),
    };
    let body = |binding| {
        let client = LibraryClient::new((), Endpoint::new(URL).binding(binding));
        client
            .shelve(&request)
            .headers(&headers)
            .to_request()
            .unwrap()
            .body
    };
    let common = [
        r#"<pages i:type="xsd:int">3</pages>"#,
        r#"<item i:nil="true"/>"#,
        r#"i:type="soapenc:Array""#,
    ];
    assert_has(body(LibraryClient::PLAIN), &common);
    assert_has(
        body(LibraryClient::PLAIN),
        &[
            r#"soapenc:arrayType="m:Book[2]""#,
            r#"s:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/" i:type="xsd:string""#,
        ],
    );
    assert_has(body(LibraryClient::TWELVE), &common);
    assert_has(
        body(LibraryClient::TWELVE),
        &[r#"soapenc:itemType="m:Book" soapenc:arraySize="2""#],
    );
}

#[test]
fn a_table_is_sent_flat_and_must_be_whole() {
    let request = |rows| {
        client()
            .tabulate(&TabulateRequest {
                value: Some(rows),
                ..Default::default()
            })
            .to_request()
    };
    assert_has(
        request(vec![vec![Some(1); 3]; 2]).unwrap().body,
        &["xsd:int[2,3]"],
    );
    let error = request(vec![vec![Some(1)], vec![]]).unwrap_err();
    assert!(error.to_string().contains("differ in length"), "{error}");
    let piles = StackRequest {
        value: Some(vec![Some(vec![])]),
        ..Default::default()
    };
    assert_has(
        client().stack(&piles).to_request().unwrap().body,
        &["xsd:string[][1]", "xsd:string[0]"],
    );
}

#[test]
fn references_may_point_ahead_and_be_shared() {
    let values = "<multiRef id='list' e:arrayType='t:Book[3]'><a href='#b'/><b href='#b'/><c href='#c'/></multiRef>\
                  <multiRef id='b' e:root='0' i:type='t:Book'><pages href='#n'/><title>Emma</title></multiRef>\
                  <t:Atlas id='c'><maps href='#n'/><pages>1</pages></t:Atlas><e:int id='n'>7</e:int>";
    let atlas = Some(AnyBook::Atlas(Atlas {
        maps: 7,
        pages: 1,
        ..Default::default()
    }));
    assert_eq!(
        books("<any href='#list'/>", values).unwrap(),
        [book("Emma", 7), book("Emma", 7), atlas]
    );
}

#[test]
fn an_unknown_member_keeps_what_it_refers_to() {
    let values = "<x id='v' e:arrayType='x:string[1]'><n i:type='t:Code'>kept</n></x>";
    let value = books(
        "<return><item><title/><pages>1</pages><isbn href='#v'/></item></return>",
        values,
    )
    .ok();
    let request = ShelveRequest {
        value,
        ..Default::default()
    };
    assert_has(
        client().shelve(&request).to_request().unwrap().body,
        &[r#"soapenc:arrayType="xsd:string[1]"><n i:type="m:Code">kept</n></isbn>"#],
    );
}

#[test]
fn a_bad_reference_is_an_error() {
    let ring = "<m id='a'><title/><pages>1</pages><sequel href='#a'/></m>";
    for (href, values, message) in [
        ("#a", "", "names no element"),
        ("#a", ring, "a cycle runs through `Book`"),
        (
            "#a",
            "<m id='a' href='#b'/><m id='b' href='#a'/>",
            "only to each other",
        ),
        ("#a", "<m id='a'/><m id='a'/>", "several elements"),
        ("cid:part", "", "outside the reply"),
    ] {
        let error = books(&format!("<return><item href='{href}'/></return>"), values).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Reply && error.to_string().contains(message),
            "{error}"
        );
    }
}

#[test]
fn a_shared_type_keeps_its_cycle_both_ways() {
    let values = "<m id='a'><name>A</name><sponsor href='#b'/></m><m id='b'><name>B</name><sponsor href='#a'/></m>";
    let read = client()
        .enrol(&EnrolRequest::default())
        .parse_reply(&reply("<return href='#a'/>", values));
    let first: Shared<Member> = read.unwrap().body.r#return.unwrap();
    let second = first.read().sponsor.clone().unwrap();
    assert!(second.read().name == "B" && second.read().sponsor.as_ref().unwrap().ptr_eq(&first));
    let request = EnrolRequest {
        value: Some(first),
        ..Default::default()
    };
    assert_has(
        client().enrol(&request).to_request().unwrap().body,
        &[r#"<value id="i1""#, r##"<sponsor href="#i1"/>"##],
    );
}

#[test]
fn copies_and_gaps_are_charged_to_the_budget() {
    let doubling: String = (0..40)
        .map(|n| {
            format!(
                "<m id='{n}' e:arrayType='x:anyType[2]'><a href='#{0}'/><a href='#{0}'/></m>",
                n + 1
            )
        })
        .collect();
    let endpoint = Endpoint::new(URL).read_options(ReadOptions::new().max_expansion(100_000));
    for reply in [
        reply("<return href='#0'/>", &(doubling + "<m id='40'/>")),
        reply(
            "<return e:arrayType='x:int[4000000000]'><a e:position='[1]'>1</a></return>",
            "",
        ),
    ] {
        let error = LibraryClient::new((), endpoint.clone())
            .keep(&KeepRequest::default())
            .parse_reply(&reply)
            .unwrap_err();
        assert!(error.to_string().contains("max_expansion"), "{error}");
    }
}

#[test]
fn a_long_chain_of_references_meets_the_depth_limit() {
    let chain: String = (0..5000)
        .map(|n| {
            format!(
                "<m id='{n}'><pages>1</pages><sequel href='#{}'/></m>",
                n + 1
            )
        })
        .collect();
    let error = books(
        "<return><item href='#0'/></return>",
        &(chain + "<m id='5000'/>"),
    )
    .unwrap_err();
    assert!(error.to_string().contains("max_depth"), "{error}");
}

#[test]
fn a_large_reply_needs_no_budget() {
    let items: String = (1..=20_000)
        .map(|n| format!("<item href='#{n}'/>"))
        .collect();
    let values: String = (1..=20_000)
        .map(|n| format!("<m id='{n}'><title>t</title><pages>{n}</pages></m>"))
        .collect();
    let client = LibraryClient::new(
        (),
        Endpoint::new(URL).read_options(ReadOptions::new().max_expansion(0)),
    );
    let read = client
        .shelve(&ShelveRequest::default())
        .parse_reply(&reply(&format!("<r>{items}</r>"), &values))
        .unwrap();
    assert_eq!(read.r#return.as_ref().unwrap()[19_999], book("t", 20_000));
}

#[test]
fn items_go_where_the_array_says() {
    let cells = "<a>1</a><a>2</a><a>3</a><a>4</a>";
    let whole = [[Some(1), Some(2)], [Some(3), Some(4)]];
    assert_eq!(
        grid(&format!("<r e:arrayType='x:int[2,2]'>{cells}</r>")).unwrap(),
        whole
    );
    assert_eq!(
        grid("<r><a><b>1</b><b>2</b></a><a><b>3</b><b>4</b></a></r>").unwrap(),
        whole
    );
    let twelve = format!(
        "<r xmlns:f='http://www.w3.org/2003/05/soap-encoding' f:arraySize='* 2'>{cells}</r>"
    );
    assert_eq!(grid(&twelve).unwrap(), whole);
    let sparse =
        "<r e:arrayType='x:int[2,2]'><a e:position='[1,0]'>3</a><a e:position='[0,1]'>2</a></r>";
    assert_eq!(grid(sparse).unwrap(), [[None, Some(2)], [Some(3), None]]);
    let partial =
        "<r e:arrayType='t:Book[3]' e:offset='[1]'><b><title>B</title><pages>1</pages></b></r>";
    assert_eq!(books(partial, "").unwrap(), [None, book("B", 1), None]);
    for bad in [
        format!("<r e:arrayType='x:int[1,2]'>{cells}</r>"),
        format!("<r e:arrayType='x:int[2,0]'>{cells}</r>"),
        format!("<r e:arrayType='x:int[1,2,2]'>{cells}</r>"),
        sparse.replace("[1,0]", "[0,1]"),
        sparse.replace("[1,0]", "[0,2]"),
        sparse.replace("[2,2]", "[2,many]"),
    ] {
        assert_eq!(grid(&bad).unwrap_err().kind(), ErrorKind::Reply, "{bad}");
    }
}

#[test]
fn any_type_holds_what_the_reply_says() {
    assert_eq!(kept("<r i:type='e:int'>5</r>", ""), Value::I32(5));
    assert_eq!(
        kept("<r href='#v'/>", "<e:base64 id='v'>AQ==</e:base64>"),
        Value::Bytes(vec![1])
    );
    let old = "<r xmlns:j='http://www.w3.org/1999/XMLSchema-instance' xmlns:y='http://www.w3.org/1999/XMLSchema' j:type='y:boolean'>1</r>";
    assert_eq!(kept(old, ""), Value::Bool(true));
    let array = kept(
        "<r i:type='e:Array' e:arrayType='x:int[1]'><n>5</n></r>",
        "",
    );
    assert_eq!(array, Value::new(Array(vec![Some(Value::I32(5))])));
    let map = kept(
        "<r i:type='a:Map'><item><key i:type='x:string'>k</key><value i:nil='true'/></item></r>",
        "",
    );
    assert_eq!(
        map,
        Value::new(Map(vec![(Value::String("k".into()), None)]))
    );
}

#[test]
fn headers_and_faults_follow_references_too() {
    let call = |content: &str| {
        client()
            .shelve(&ShelveRequest::default())
            .parse_reply(&envelope(content))
    };
    let read =
        call("<s:Header><t:card href='#h'/><x:string id='h'>c</x:string></s:Header><s:Body><t:Answer/></s:Body>")
            .unwrap();
    assert_eq!(
        (read.headers.card.as_deref(), read.other_headers.len()),
        (Some("c"), 0)
    );

    let fault = "<s:Body><s:Fault><faultcode>s:Server</faultcode><faultstring>Full</faultstring>\
                 <detail><host>h</host><t:fault href='#f'/></detail></s:Fault>";
    let error = call(&format!(
        "{fault}<m id='f' i:type='t:ShelfFull'><room>2</room></m></s:Body>"
    ))
    .unwrap_err();
    assert!(
        matches!(
            error.declared(),
            Some(Fault::ShelfFull(ShelfFull { room: 2, .. }))
        ),
        "{error}"
    );
    assert_eq!(
        error.fault().unwrap().code.namespace(),
        "http://schemas.xmlsoap.org/soap/envelope/"
    );
    let error = call(&format!("{fault}</s:Body>")).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Fault && error.to_string().contains("names no element"),
        "{error}"
    );
}

#[test]
fn what_is_sent_reads_back_in_every_form() {
    let request = ShelveRequest {
        value: Some(vec![book("<&>", 3), None, book(" ", 0)]),
        ..Default::default()
    };
    let options = [
        WriteOptions::new(),
        WriteOptions::new().indent(true),
        WriteOptions::new().preserve_object_references(true),
    ];
    for binding in [
        LibraryClient::PLAIN,
        LibraryClient::TWELVE,
        LibraryClient::TWELVE.binary(),
    ] {
        for options in options.clone() {
            let client = LibraryClient::new(
                (),
                Endpoint::new(URL).binding(binding).write_options(options),
            );
            let call = client.shelve(&request);
            let sent = call.to_request().unwrap();
            let echo = HttpReply::new(200, &sent.headers[0].1, sent.body);
            assert_eq!(call.parse_reply(&echo).unwrap().r#return, request.value);
        }
    }
}

#[test]
fn a_random_reply_is_read_or_refused_and_what_is_read_can_be_sent() {
    const MARKS: [&str; 14] = [
        "href='#1'",
        "href='#2'",
        "id='1'",
        "id='2'",
        "i:nil='1'",
        "i:type='t:Member'",
        "i:type='t:Grid'",
        "i:type='a:Map'",
        "i:type='t:Unheard'",
        "e:arrayType='x:anyType[2]'",
        "e:arrayType='t:Member[,][1,1]'",
        "e:position='[1]'",
        "e:offset='[18446744073709551615]'",
        "e:root='0'",
    ];
    fn element(random: &mut fastrand::Rng, depth: usize) -> String {
        let name = random
            .choice([
                "item", "key", "value", "name", "sponsor", "t:Member", "e:string",
            ])
            .unwrap();
        let marks = [
            random.choice(MARKS).unwrap(),
            random.choice(["", "", "id='1'", "id='2'"]).unwrap(),
        ]
        .join(" ");
        let content: String = (0..random.usize(..=depth))
            .map(|_| element(random, depth - 1))
            .collect();
        format!("<{name} {marks}>{content}</{name}>")
    }
    let (client, mut random, mut read) = (client(), fastrand::Rng::with_seed(5), 0);
    let options = Endpoint::new(URL).read_options(ReadOptions::new().max_expansion(10_000));
    for _ in 0..3000 {
        let reply = reply(&element(&mut random, 2), &element(&mut random, 2));
        let Ok(kept) = LibraryClient::new((), options.clone())
            .keep(&KeepRequest::default())
            .parse_reply(&reply)
        else {
            continue;
        };
        let request = KeepRequest {
            value: kept.body.r#return,
            ..Default::default()
        };
        let sent = client.keep(&request).to_request();
        // Rows that came as arrays of their own may be ragged.
        let is_ragged = sent
            .as_ref()
            .is_err_and(|error| error.to_string().contains("differ in length"));
        assert!(
            sent.is_ok() || is_ragged,
            "{sent:?} for {}",
            String::from_utf8_lossy(&reply.body)
        );
        read += 1;
    }
    assert!(read > 300, "{read}");
}
