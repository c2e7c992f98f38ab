use dcs_runtime::*;
use dcs_tests::groups::log::KeyAndValue;
use dcs_tests::groups::*;
use dcs_tests::samples::{exact, read, refused};

#[test]
fn a_repeating_choice_keeps_document_order() {
    let log: Log = exact(
        r#"<log xmlns="urn:t"><note>head</note><code>1</code><note>a</note><code>2</code><code>3</code><key>k</key><key>l</key><value>4</value></log>"#,
    );
    let pair = |key: &str, value| {
        LogItem::KeyAndValue(KeyAndValue {
            key: key.into(),
            value,
        })
    };
    assert_eq!(log.note, "head");
    assert_eq!(
        log.items,
        [
            LogItem::Code(1),
            LogItem::Note("a".into()),
            LogItem::Code(2),
            LogItem::Code(3),
            pair("k", None),
            pair("l", Some(4))
        ]
    );
}

#[test]
fn an_unknown_element_keeps_its_place_among_choices() {
    let log: Log =
        exact(r#"<log xmlns="urn:t"><note/><code>1</code><new/><code unit="m">2</code></log>"#);
    assert_eq!(
        (log.items.len(), log.extension_data.elements().len()),
        (2, 1)
    );
}

#[test]
fn a_large_bound_is_counted() {
    let log = |count: usize| {
        format!(
            r#"<log xmlns="urn:t"><note/>{}</log>"#,
            "<code>1</code>".repeat(count)
        )
    };
    assert_eq!(from_str::<Log>(&log(300_000)).unwrap().items.len(), 300_000);
    refused::<Log>(&log(300_001), ErrorKind::Unexpected);
}

#[test]
fn a_type_that_is_one_choice_is_an_enum() {
    let payment: Payment = exact(
        r#"<Payment xmlns="urn:t"><split><coins>1</coins><coins>2</coins></split></Payment>"#,
    );
    assert_eq!(
        payment,
        Payment::Split(Box::new(Payment::Coins(vec![1, 2])))
    );
    assert_eq!(Payment::default(), Payment::Card(String::new()));
    assert_eq!(
        to_string(&Payment::Coins(vec![])).unwrap_err().kind(),
        ErrorKind::Unwritable
    );
}

#[test]
fn a_choice_takes_exactly_one_branch() {
    let two = refused::<Payment>(
        r#"<Payment xmlns="urn:t"><split><card/><coins>1</coins></split></Payment>"#,
        ErrorKind::Unexpected,
    );
    assert_eq!(
        (two.path().as_str(), two.found()),
        ("/Payment/split", Some("`coins` in urn:t"))
    );
    refused::<Payment>(r#"<Payment xmlns="urn:t"/>"#, ErrorKind::Missing);
    refused::<Route>(
        r#"<route xmlns="urn:t"><x>1</x><y>2</y><car/><train>1</train></route>"#,
        ErrorKind::Unexpected,
    );
    let none = refused::<Route>(
        r#"<route xmlns="urn:t"><x>1</x><y>2</y></route>"#,
        ErrorKind::Missing,
    );
    assert_eq!(
        none.expected(),
        Some("one of `car` in urn:t, `train` in urn:t")
    );
}

#[test]
fn one_group_serves_at_several_depths() {
    let at = |x, y| format!("<x>{x}</x><y>{y}</y>");
    let route = |via: String| {
        format!(
            r#"<route xmlns="urn:t">{}<via>{via}</via>{}<train>9</train></route>"#,
            at(1, 2),
            at(7, 8)
        )
    };
    let value: Route = exact(&route(at(3, 4) + &at(5, 6)));
    assert_eq!(
        (value.x, value.y, value.position),
        (1, 2, Some(Position { x: 7, y: 8 }))
    );
    assert_eq!(
        value.via.unwrap().position,
        [Position { x: 3, y: 4 }, Position { x: 5, y: 6 }]
    );
    assert_eq!(value.car_or_train, route::CarOrTrain::Train(9));
    assert_eq!(
        refused::<Route>(&route(at(3, 4)), ErrorKind::Missing).path(),
        "/route/via"
    );
    refused::<Route>(&route(at(3, 4) + "<x>5</x>"), ErrorKind::Missing);
    refused::<Route>(
        &route(at(3, 4) + &at(5, 6) + "<y>5</y>"),
        ErrorKind::Unexpected,
    );
}

#[test]
fn all_takes_any_order_and_an_empty_element_its_default() {
    let size: Size = read(r#"<size xmlns="urn:t"><height/><width>2</width></size>"#);
    assert_eq!((size.width, size.height), (2, 7));
}

#[test]
fn mixed_content_is_ordered() {
    let text: Text = exact(r#"<text xmlns="urn:t">one <b>two</b> <p xmlns="urn:o"/>&amp;</text>"#);
    let piece = |text: &str| TextContent::Text(text.into());
    assert_eq!(
        text.content,
        [
            piece("one "),
            TextContent::B("two".into()),
            piece(" "),
            TextContent::Any(XmlElement::new(("urn:o", "p"))),
            piece("&")
        ]
    );
    refused::<Text>(r#"<text xmlns="urn:t">no b</text>"#, ErrorKind::Missing);
}

#[test]
fn wildcards_take_only_their_namespaces() {
    let mut open: Open =
        from_str(r#"<open xmlns="urn:t" xmlns:a="urn:a" a:k="v" own="w"><id>1</id><a:e/><c xmlns="urn:c"/></open>"#)
            .unwrap();
    assert_eq!(
        (&open.any[..], &open.any_attributes[..]),
        (
            &[XmlElement::new(("urn:a", "e"))][..],
            &[XmlAttribute::new(("urn:a", "k"), "v")][..]
        )
    );
    assert_eq!(
        (
            open.extension_data.elements().len(),
            open.extension_data.attributes().len()
        ),
        (1, 1)
    );
    assert_eq!(from_str::<Open>(&to_string(&open).unwrap()).unwrap(), open);
    open.any.push(XmlElement::new(("urn:c", "e")));
    assert_eq!(to_string(&open).unwrap_err().kind(), ErrorKind::Unwritable);
}
