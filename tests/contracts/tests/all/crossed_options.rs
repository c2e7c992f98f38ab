//! The options of writing, where they meet each other and raw XML.

use dcs_runtime::stream::write_items_with;
use dcs_runtime::*;
use dcs_tests::crossed::{Host, Line, Order};
use dcs_tests::orders::{declared, options, order};
use dcs_tests::samples::rounds;

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// What another parser sees in `node`, with qualified names resolved. It leaves out nils, which `omit_nil` may drop.
fn meaning(node: roxmltree::Node) -> String {
    let resolved = |names: &str| -> String {
        let resolve = |name: &str| {
            let (prefix, local) = name
                .split_once(':')
                .map_or((None, name), |(prefix, local)| (Some(prefix), local));
            let namespace = node.lookup_namespace_uri(prefix);
            assert!(
                prefix.is_none() || namespace.is_some(),
                "{name} in {}",
                node.document().input_text()
            );
            format!("{{{}}}{local}", namespace.unwrap_or_default())
        };
        names.split_whitespace().map(resolve).collect()
    };
    if node.attribute((XSI, "nil")).is_some() {
        return String::new();
    }
    let mut attributes: Vec<String> = node
        .attributes()
        .map(|attribute| match attribute.name() {
            "type" | "kind" => format!("{}={}", attribute.name(), resolved(attribute.value())),
            name => format!("{:?}{name}={:?}", attribute.namespace(), attribute.value()),
        })
        .collect();
    attributes.sort();
    let ty = resolved(node.attribute((XSI, "type")).unwrap_or_default());
    let holds_names = matches!(node.tag_name().name(), "name" | "names") || ty.ends_with("QName");
    let content = node
        .children()
        .map(|child| match child.text().filter(|_| child.is_text()) {
            Some(text) if holds_names => resolved(text),
            Some(text) => text.into(),
            None => meaning(child),
        });
    format!(
        "<{:?} {attributes:?}>{}</>",
        node.tag_name(),
        content.collect::<String>()
    )
}

fn meaning_of(order: &Order) -> String {
    meaning(
        roxmltree::Document::parse(&to_string(order).unwrap())
            .unwrap()
            .root_element(),
    )
}

/// The typed fields alone, since raw XML rightly has the prefixes that it was written with.
fn fields(order: &Order) -> (&str, Vec<Line>) {
    let typed = |line: &Line| Line {
        any: Vec::new(),
        value: line
            .value
            .clone()
            .filter(|value| !matches!(value, Value::Raw(_))),
        extension_data: ExtensionData::new(),
        ..line.clone()
    };
    (&order.title, order.line.iter().map(typed).collect())
}

#[test]
fn any_value_reads_back_under_any_options() {
    for mut random in rounds(1500) {
        let xml = order(&mut random);
        let value: Order = from_str(&xml).unwrap();
        let options = options(&mut random);
        let case = format!("{options:?}\n{xml}");
        let written =
            to_vec_with(&value, &options).unwrap_or_else(|error| panic!("{error}\n{case}"));
        let case = format!("{case}\n{}", String::from_utf8_lossy(&written));
        if let Ok(text) = str::from_utf8(&written) {
            roxmltree::Document::parse(text).unwrap_or_else(|error| panic!("{error}\n{case}"));
        }

        let holder = Order {
            line: Vec::new(),
            ..value.clone()
        };
        let mut streamed = Vec::new();
        let lines = value.line.iter().cloned().map(Ok);
        // A stream has no size to write, which references need.
        let unreferenced = options.clone().preserve_object_references(false);
        write_items_with(&mut streamed, &holder, "Order/line", lines, &unreferenced)
            .unwrap_or_else(|error| panic!("{error}\n{case}"));

        let copies = [
            from_slice::<Order>(&written),
            from_slice_with(&written, &ReadOptions::new().repair(true)),
            from_slice(&streamed),
            binary::to_vec_with(&value, &options).and_then(|bytes| binary::from_slice(&bytes)),
        ];
        for (way, copy) in copies.into_iter().enumerate() {
            let copy = copy.unwrap_or_else(|error| panic!("{way}: {error}\n{case}"));
            assert_eq!(fields(&copy), fields(&value), "{way}: {case}");
            assert_eq!(meaning_of(&copy), meaning_of(&value), "{way}: {case}");
        }
    }
}

#[test]
fn a_type_in_raw_xml_keeps_its_namespace_under_other_prefixes() {
    let value: Order = from_str(&declared(
        "<Order><title/><unknown i:type='Special'/></Order>",
    ))
    .unwrap();
    let prefixed = WriteOptions::new().prefix("p", "urn:c");
    for options in [prefixed.clone(), prefixed.prefix("", "urn:other")] {
        let written = to_string_with(&value, &options).unwrap();
        let seen = meaning(roxmltree::Document::parse(&written).unwrap().root_element());
        assert!(seen.contains("type={urn:c}Special"), "{written}");
    }
}

#[test]
fn a_character_of_only_the_wider_code_page_is_a_reference() {
    for (encoding, lacked, owned) in [
        ("GB2312", '镕', '中'),
        ("Shift_JIS", '①', '日'),
        ("EUC-KR", '똠', '한'),
        ("GBK", 'ǹ', '镕'),
        ("windows-1252", '\u{81}', '€'),
    ] {
        let options = WriteOptions::new().encoding(encoding);
        let written = |character: char| to_vec_with(&character.to_string(), &options).unwrap();
        assert!(
            written(lacked).is_ascii() && !written(owned).is_ascii(),
            "{encoding}"
        );
        assert_eq!(
            from_slice::<String>(&written(lacked)).unwrap(),
            lacked.to_string()
        );
    }
}

#[test]
fn a_type_of_the_users_own_gets_values_and_not_spellings() {
    let host: Host = from_str(&declared(
        "<Host><name>\n mail   relay\n</name><kind>k:relay</kind></Host>",
    ))
    .unwrap();
    assert_eq!(
        (host.name.as_str(), host.kind.as_str()),
        ("mail relay", "{urn:k}relay")
    );
    assert_eq!(
        from_str::<Host>(&to_string(&host).unwrap()).unwrap().kind,
        host.kind
    );
}
