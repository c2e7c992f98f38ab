use dcs_runtime::*;
use dcs_tests::samples::{XSI, exact, read, refused};
use dcs_tests::versioning::golden::versioning::Car;

const NS: &str = r#"xmlns="http://schemas.datacontract.org/2004/07/Golden.Versioning""#;

fn car(content: &str) -> String {
    format!("<Car {NS} {XSI}>{content}</Car>")
}

#[test]
fn it_is_one_pointer_wide() {
    assert_eq!(size_of::<ExtensionData>(), size_of::<usize>());
}

#[test]
fn unknown_members_keep_their_place_through_an_edit() {
    let xml =
        car("<A>1</A><Model>m</Model><N><![CDATA[<raw>]]><!--c--><O></O></N><Year>1</Year><Z/>");
    let mut value: Car = exact(&xml);
    assert_eq!(
        value
            .extension_data
            .elements()
            .map(XmlElement::text)
            .collect::<Vec<_>>(),
        ["1", "<raw>", ""]
    );
    value.year = Some(2);
    assert_eq!(
        to_string(&value).unwrap(),
        xml.replace("<Year>1", "<Year>2")
    );
    assert_ne!(
        value,
        Car {
            extension_data: ExtensionData::new(),
            ..value.clone()
        }
    );
}

#[test]
fn an_unknown_member_takes_the_prefixes_that_it_uses() {
    let value: Car = from_str(&format!(
        r#"<c:Car xmlns:c{} {XSI} xmlns:p="urn:p" xmlns="urn:d"><c:Kind i:type="T">p:name</c:Kind></c:Car>"#,
        &NS[5..]
    ))
    .unwrap();
    let written = to_string(&value).unwrap();
    let document = roxmltree::Document::parse(&written).unwrap();
    let kind = document.root_element().first_element_child().unwrap();
    assert_eq!(
        (
            kind.lookup_namespace_uri(Some("p")),
            kind.default_namespace()
        ),
        (Some("urn:p"), Some("urn:d")),
        "{written}"
    );
}

#[test]
fn unknown_attributes_survive_on_records_and_on_values() {
    let value: Car = exact(&format!(
        r#"<Car vin="7" {NS} {XSI}><Year unit="AD">1</Year></Car>"#
    ));
    assert_eq!(
        (value.extension_data.attributes(), value.year),
        (&[XmlAttribute::new("vin", "7")][..], Some(1))
    );
}

#[test]
fn deny_unknown_refuses_all_but_schema_locations() {
    let strict = |xml: &str| {
        from_str_with::<Car>(xml, &ReadOptions::new().deny_unknown(true))
            .map_err(|error| error.kind())
    };
    assert_eq!(strict(&car("<New/>")), Err(ErrorKind::Unknown));
    assert_eq!(
        strict(&car(r#"<Year unit="AD">1</Year>"#)),
        Err(ErrorKind::Unknown)
    );
    assert_eq!(
        strict(&car(r#"<Year i:type="Odd">1</Year>"#)),
        Err(ErrorKind::Unknown)
    );
    assert_eq!(
        strict(&format!(r#"<Car vin="7" {NS}/>"#)),
        Err(ErrorKind::Unknown)
    );
    assert_eq!(
        strict(&format!(r#"<Car i:schemaLocation="a b" {NS} {XSI}/>"#)),
        Ok(Car::default())
    );
}

#[test]
fn members_out_of_order_are_read() {
    let value: Car = read(&car("<Year>1</Year><Model>m</Model>"));
    assert_eq!((value.year, value.model.as_deref()), (Some(1), Some("m")));
}

#[test]
fn a_near_miss_is_an_error_unless_lenient() {
    for (member, difference) in [
        ("<year>1</year>", "only in letter case"),
        (r#"<Year xmlns="">1</Year>"#, "only in namespace"),
    ] {
        assert!(
            refused::<Car>(&car(member), ErrorKind::Unexpected)
                .to_string()
                .contains(difference)
        );
        let kept: Car = from_str_with(&car(member), &ReadOptions::new().lenient(true)).unwrap();
        assert_eq!((kept.year, kept.extension_data.elements().len()), (None, 1));
    }
    assert_eq!(
        exact::<Car>(&car("<year>1</year><Year>2</Year>")).year,
        Some(2)
    );
}

#[test]
fn a_missing_member_is_an_error_unless_lenient() {
    use dcs_tests::contracts::Twins;
    let xml = r#"<Twins xmlns="urn:t"><Name>1</Name></Twins>"#;
    assert_eq!(
        refused::<Twins>(xml, ErrorKind::Missing).expected(),
        Some("`name` in urn:t")
    );
    assert_eq!(
        from_str_with::<Twins>(xml, &ReadOptions::new().lenient(true)).unwrap(),
        Twins {
            name: 1,
            ..Default::default()
        }
    );
}

#[test]
fn a_second_value_or_a_stray_nil_is_an_error() {
    refused::<Car>(&car("<Year>1</Year><Year>2</Year>"), ErrorKind::Unexpected);
    refused::<Car>(&car(r#"<Year i:nil="true"/>"#), ErrorKind::Unexpected);
    refused::<Car>(
        &car(r#"<Model i:nil="true">m</Model>"#),
        ErrorKind::Unexpected,
    );
    refused::<Car>(&car("stray"), ErrorKind::Unexpected);
}
