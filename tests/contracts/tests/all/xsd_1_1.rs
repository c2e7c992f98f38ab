//! XSD 1.1: the types that are generated, and what validation says.

use dcs_runtime::{
    Contract, ErrorKind, ReadOptions, XmlElement, XmlNode, binary, from_str, from_str_with,
    to_string,
};
use dcs_tests::xsd_1_1_2::*;
use dcs_tests::{xsd_1_1, xsd_1_1_cases};

/// The names and texts of a document. Those of a bag are sorted, since their order means nothing.
fn outline(element: &XmlElement) -> String {
    let mut attributes: Vec<_> = element
        .attributes
        .iter()
        .map(|own| format!("{}={}", own.name, own.value))
        .collect();
    attributes.sort();
    let mut children: Vec<_> = element.elements().map(outline).collect();
    if element.name.name().ends_with("Bag") {
        children.sort();
    }
    format!(
        "{}{attributes:?}{children:?}{}",
        element.name,
        if children.is_empty() {
            element.text()
        } else {
            String::new()
        }
    )
}

fn holds_each_case<Root: Contract + PartialEq + std::fmt::Debug>() {
    let options = ReadOptions::new().validate(true).deny_unknown(true);
    for (rule, xml) in xsd_1_1_cases::all() {
        let root: Root = match from_str_with(&xml, &options) {
            Ok(root) if rule.is_none() => root,
            Ok(_) => panic!("{xml} is taken"),
            Err(error) => {
                assert!(
                    rule.is_some() && error.violations().first().map(|own| own.rule()) == rule,
                    "{xml}: {error}"
                );
                continue;
            }
        };
        let written = to_string(&root).unwrap();
        assert_eq!(
            outline(&from_str(&written).unwrap()),
            outline(&from_str(&xml).unwrap())
        );
        assert_eq!(from_str_with::<Root>(&written, &options).unwrap(), root);
        let bytes = binary::to_vec(&root).unwrap();
        assert_eq!(
            to_string(&binary::from_slice_with::<Root>(&bytes, &options).unwrap())
                .map(|xml| outline(&from_str(&xml).unwrap()))
                .unwrap(),
            outline(&from_str(&xml).unwrap())
        );
    }
}

#[test]
fn valid_documents_come_back_and_others_are_refused() {
    holds_each_case::<xsd_1_1::AnyRoot>();
    holds_each_case::<AnyRoot>();
}

#[test]
fn conditional_parts_overrides_and_defaults_shape_the_types() {
    let Versioned {
        new_attribute,
        stamp,
        extension_data: _,
    } = Versioned::new().with_new_attribute(1);
    let _: (Option<i32>, Option<dcs_runtime::DateTime>) = (new_attribute, stamp);
    assert_eq!(Coded::new(7).code, 7);
    assert_eq!(Tracked::new(1).with_revision(2).revision, Some(2));
}

#[test]
fn open_content_stays_in_place_when_a_member_is_edited() {
    let mut open: Open =
        from_str(r#"<Open xmlns="urn:new"><a>1</a><x xmlns="urn:other"/><b>2</b></Open>"#).unwrap();
    open.b.push(3);
    open.extension_data
        .push(XmlElement::new(("urn:other", "y")));
    let written: XmlElement = from_str(&to_string(&open).unwrap()).unwrap();
    assert_eq!(
        written
            .elements()
            .map(|own| own.name.name())
            .collect::<String>(),
        "axbby"
    );
    dcs_runtime::validate(&open).unwrap();
}

#[test]
fn only_what_the_open_content_takes_passes_deny_unknown() {
    let xml = r#"<Tracked xmlns="urn:new"><a>1</a><stray/></Tracked>"#;
    let error = from_str_with::<Tracked>(xml, &ReadOptions::new().deny_unknown(true)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unknown);
}

#[test]
fn a_name_goes_before_a_wildcard() {
    let trailer: Trailer =
        from_str(r#"<Trailer xmlns="urn:new"><x/><last>2</last></Trailer>"#).unwrap();
    assert_eq!((trailer.any.len(), trailer.last), (1, 2));
    let bag: Bag =
        from_str(r#"<Bag xmlns="urn:new"><tag>a</tag><tag>b</tag><name>n</name></Bag>"#).unwrap();
    assert_eq!((bag.name.as_str(), bag.any), ("n", None));
}

#[test]
fn attributes_pick_the_variant() {
    let read = |attributes: &str, content: &str| {
        from_str::<Publication>(&format!(
            "<Publication xmlns='urn:new' {attributes}>{content}</Publication>"
        ))
    };
    assert_eq!(
        read("kind='book'", "<isbn>1</isbn>").unwrap(),
        Book::new("1").with_kind("book").into()
    );
    // As numbers, 10 is not less than 1, and 9 is not more than 99.
    assert!(matches!(
        read("kind='magazine' issue='10'", "<month>--05</month>").unwrap(),
        Publication::Magazine(_)
    ));
    assert!(matches!(
        read("issue='9'", "").unwrap(),
        Publication::Work(_)
    ));
    assert_eq!(
        read("issue='100'", "").unwrap_err().kind(),
        ErrorKind::InvalidValue
    );
}

#[test]
fn a_variant_that_its_attributes_dont_pick_is_invalid() {
    let error =
        dcs_runtime::validate(&Publication::from(Book::new("1").with_kind("poster"))).unwrap_err();
    assert_eq!(error.violations()[0].path(), "/Publication/isbn");
}

#[test]
fn alternatives_that_go_by_an_inherited_attribute_are_raw() {
    let readings: Readings =
        from_str(r#"<Readings xmlns="urn:new" unit="count"><reading>5</reading></Readings>"#)
            .unwrap();
    assert_eq!(readings.reading, [[XmlNode::Text("5".into())]]);
}

#[test]
fn the_plus_of_infinity_is_read() {
    let options = ReadOptions::new().validate(true);
    let values: Values =
        from_str_with(r#"<Values xmlns="urn:new" big="+INF"/>"#, &options).unwrap();
    assert_eq!(values.big, Some(f64::INFINITY));
}

#[test]
fn a_stream_hands_out_alternatives() {
    let (book, poster) = (
        "<Publication kind='book'><isbn>1</isbn></Publication>",
        "<Publication kind='poster'/>",
    );
    let xml = format!(
        "<Shelf xmlns='urn:new'>{}</Shelf>",
        [book, poster].concat().repeat(5000)
    );
    let options = ReadOptions::new().validate(true);
    let items = dcs_runtime::stream::read_items_with::<Publication, _>(
        xml.as_bytes(),
        "Shelf/Publication",
        &options,
    );
    assert_eq!(
        items
            .map(Result::unwrap)
            .filter(|own| own.as_book().is_some())
            .count(),
        5000
    );
}
