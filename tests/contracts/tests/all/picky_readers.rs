//! The `WriteOptions` for readers that want more than XML says.

use dcs_runtime::*;
use dcs_tests::collections::golden::collections::{Item, Lists};
use dcs_tests::edits::p::{Home, Offer, Pair, Pairs};
use dcs_tests::samples::recorded;

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

fn pair(a: &str) -> Pair {
    Pair {
        a: Some(a.into()),
        ..Default::default()
    }
}

fn new() -> WriteOptions {
    WriteOptions::new()
}

#[test]
fn a_chosen_prefix_is_declared_once_and_used_everywhere() {
    let options = new()
        .prefix("old", "urn:p")
        .prefix("shop", "urn:p")
        .prefix("xsi", XSI);
    assert_eq!(
        to_string_with(&pair("x"), &options).unwrap(),
        format!(
            r#"<shop:Pair xmlns:shop="urn:p" xmlns:xsi="{XSI}"><shop:A>x</shop:A><shop:B xsi:nil="true"/></shop:Pair>"#
        )
    );
    let home: Home = from_str(&format!(
        "<Home xmlns='urn:p' xmlns:i='{XSI}'><Pet i:type='Dog'/></Home>"
    ))
    .unwrap();
    assert!(
        to_string_with(&home, &options)
            .unwrap()
            .contains(r#"<shop:Pet xsi:type="shop:Dog"/>"#)
    );
}

#[test]
fn a_prefix_that_xml_forbids_is_an_error() {
    for (prefix, uri) in [
        ("a b", "urn:p"),
        ("xml", "urn:p"),
        ("xmlns", "urn:p"),
        ("p", ""),
    ] {
        assert_eq!(
            to_string_with(&pair(""), &new().prefix(prefix, uri))
                .unwrap_err()
                .kind(),
            ErrorKind::Unwritable
        );
    }
}

#[test]
fn omit_nil_leaves_out_only_what_may_be_absent() {
    let options = new().omit_nil(true);
    assert!(!to_string_with(&pair("x"), &options).unwrap().contains("<B"));
    let as_read: Pair = from_str(&to_string(&pair("x")).unwrap()).unwrap();
    assert!(!to_string_with(&as_read, &options).unwrap().contains("<B"));
    assert!(
        to_string_with(&Offer::default(), &options)
            .unwrap()
            .contains("nil")
    );
    assert!(
        to_string_with(&Pairs(vec![None]), &options)
            .unwrap()
            .contains("nil")
    );
}

#[test]
fn a_schema_location_replaces_the_one_that_was_read() {
    let xml = format!(
        "<log xmlns='urn:t' xmlns:x='{XSI}' x:schemaLocation='urn:t old.xsd'><note/></log>"
    );
    let log: dcs_tests::groups::Log = from_str(&xml).unwrap();
    let options = new()
        .schema_location("urn:t", "my log.xsd")
        .schema_location("urn:u", "u.xsd")
        .schema_location("", "n.xsd");
    let root: XmlElement = to_string_with(&log, &options).unwrap().parse().unwrap();
    assert_eq!(
        root.attribute((XSI, "schemaLocation")),
        Some("urn:t my%20log.xsd urn:u u.xsd")
    );
    assert_eq!(
        root.attribute((XSI, "noNamespaceSchemaLocation")),
        Some("n.xsd")
    );
    assert!(to_string_with(&log, &new().schema_location("urn: t", "t.xsd")).is_err());
}

#[test]
fn cdata_holds_any_text() {
    let options = new().cdata("A").omit_nil(true);
    let both = Pair {
        b: Some("<".into()),
        ..pair("<a>]]>\r\n")
    };
    let xml = to_string_with(&both, &options).unwrap();
    assert!(
        xml.ends_with("<A><![CDATA[<a>]]]]><![CDATA[>]]>&#xD;<![CDATA[\n]]></A><B>&lt;</B></Pair>"),
        "{xml}"
    );
    assert_eq!(from_str::<Pair>(&xml).unwrap(), both);
}

#[test]
fn an_encoding_has_references_for_what_it_lacks() {
    for (name, expected) in [
        ("ISO-8859-1", &b"\xE9&#x20AC;\xA5&#x1F600;"[..]),
        ("windows-1252", b"\xE9\x80\xA5&#x1F600;"),
        ("ISO-8859-15", b"\xE9\xA4\xA5&#x1F600;"),
        ("US-ASCII", b"&#xE9;&#x20AC;&#xA5;&#x1F600;"),
        ("Shift_JIS", b"&#xE9;&#x20AC;&#xA5;&#x1F600;"),
    ] {
        let element = XmlElement::new("a").with_text("é€¥😀");
        let declaration = format!(r#"<?xml version="1.0" encoding="{name}"?>"#);
        let bytes = to_vec_with(&element, &new().encoding(name)).unwrap();
        assert_eq!(
            bytes,
            [declaration.as_bytes(), b"<a>", expected, b"</a>"].concat(),
            "{name}"
        );
        assert_eq!(from_slice::<XmlElement>(&bytes).unwrap(), element);
    }
}

#[test]
fn a_name_that_an_encoding_lacks_is_an_error() {
    let ascii = new().encoding("US-ASCII");
    let element = XmlElement::new("a").with_attribute("b", "é\">");
    assert!(
        to_string_with(&element, &ascii)
            .unwrap()
            .ends_with(r#"<a b="&#xE9;&quot;&gt;"/>"#)
    );
    for xml in ["<é/>", "<a b='1' é='1'/>", "<a><!-->é--></a>"] {
        let error = to_vec_with(&xml.parse::<XmlElement>().unwrap(), &ascii).unwrap_err();
        assert!(error.to_string().contains("US-ASCII lacks 'é'"), "{error}");
    }
    for name in ["Klingon", "\"?>", "ISO-2022-JP"] {
        assert!(
            to_vec_with(&1, &new().encoding(name))
                .unwrap_err()
                .to_string()
                .contains("unknown encoding")
        );
    }
}

#[test]
fn a_stream_is_encoded_a_piece_at_a_time() {
    let item = Item {
        name: Some("é😀".into()),
        ..Default::default()
    };
    let holder = |items| Lists {
        items: Some(items),
        ..Default::default()
    };
    for name in ["UTF-16", "UTF-16BE", "latin1"] {
        let mut file = Vec::new();
        let items = std::iter::repeat_n(item.clone(), 5000).map(Ok);
        let options = new().encoding(name).cdata("Name");
        stream::write_items_with(
            &mut file,
            &holder(Vec::new()),
            "Lists/Items/Item",
            items,
            &options,
        )
        .unwrap();
        assert_eq!(
            from_slice::<Lists>(&file).unwrap(),
            holder(vec![Some(item.clone()); 5000])
        );
    }
}

#[test]
fn no_choice_of_options_changes_a_value() {
    fn run<T: Contract>(fixture: &str) {
        let mut random = fastrand::Rng::with_seed(13);
        for (_, xml) in recorded(fixture, ".xml") {
            let value: T = from_str(&xml).unwrap();
            let document = roxmltree::Document::parse(&xml);
            let nodes = document.iter().flat_map(|document| document.descendants());
            let uris: Vec<&str> = nodes
                .clone()
                .flat_map(|node| node.namespaces().map(|own| own.uri()))
                .collect();
            for _ in 0..8 {
                let mut options =
                    new().encoding(random.choice(["utf-8", "UTF-16", "GB18030"]).unwrap());
                for uri in uris
                    .iter()
                    .filter(|uri| !uri.is_empty())
                    .take(random.usize(..9))
                {
                    options = options.prefix(
                        random
                            .choice(["", "a", "b", "i", "z", "q", "longer-than-a-word"])
                            .unwrap(),
                        uri,
                    );
                }
                for node in nodes.clone().filter(|_| random.u8(..4) == 0) {
                    options = options.cdata(node.tag_name().name());
                }
                let options = options
                    .indent(random.bool())
                    .preserve_object_references(random.bool());
                let text: T = from_slice(&to_vec_with(&value, &options).unwrap()).unwrap();
                let binary: T =
                    binary::from_slice(&binary::to_vec_with(&value, &options).unwrap()).unwrap();
                assert_eq!(
                    [text, binary].map(|read| to_string(&read).unwrap()),
                    [xml.as_str(); 2],
                    "{options:?}"
                );
            }
        }
    }
    run::<dcs_tests::collections::AnyRoot>("collections");
    run::<dcs_tests::inheritance::AnyRoot>("inheritance");
}
