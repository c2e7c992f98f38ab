use dcs_runtime::*;
use dcs_tests::attributes::*;
use dcs_tests::samples::{XSI, exact, read, refused};

fn item(attributes: &str, content: &str) -> String {
    format!(r#"<item id="1"{attributes} xmlns="urn:t"><price>1</price>{content}</item>"#)
}

#[test]
fn attributes_are_fields() {
    let value: Item = read(&item(
        r#" xmlns:t="urn:t" t:by="Al" xml:lang="en" kind="t:k" tag=" a  b ""#,
        "",
    ));
    assert_eq!(
        (value.id, value.by.as_deref(), value.lang.as_deref()),
        (1, Some("Al"), Some("en"))
    );
    assert_eq!(
        (value.kind, value.tag.as_deref()),
        (Some(QName::new("urn:t", "k")), Some("a b"))
    );
}

#[test]
fn a_bad_or_missing_attribute_is_located() {
    assert_eq!(
        refused::<Item>(&item(r#" level="2""#, ""), ErrorKind::InvalidValue).path(),
        "/item/@level"
    );
    assert_eq!(
        refused::<Item>(
            r#"<item xmlns="urn:t"><price>1</price></item>"#,
            ErrorKind::Missing
        )
        .expected(),
        Some("the attribute `id`")
    );
}

#[test]
fn a_default_is_applied_by_the_accessor_and_not_written() {
    let price = exact::<Item>(&item("", "")).price.unwrap();
    assert_eq!((price.value, &price.currency), (Decimal::ONE, &None));
    assert_eq!((price.currency().as_str(), price.version()), ("EUR", 2));
}

#[test]
fn a_fixed_value_is_enforced() {
    let with = |version: &str| format!(r#"<Price xmlns="urn:t" version="{version}">1</Price>"#);
    assert_eq!(read::<Price>(&with("02")).version, Some(2));
    assert_eq!(
        refused::<Price>(&with("3"), ErrorKind::InvalidValue).expected(),
        Some("the fixed value \"2\"")
    );
}

#[test]
fn lists_unions_and_enumerations_of_any_base() {
    let value: Item = read(&item(
        r#" sizes=" 1  auto" level="1.50""#,
        r#"<fault xmlns:s="http://www.w3.org/2001/XMLSchema">s:int</fault>"#,
    ));
    assert_eq!(
        value.sizes.unwrap(),
        [Size::I32(1), Size::Known(SizeValue::Auto)]
    );
    assert_eq!(
        (value.level, value.fault),
        (Some(Level::V1_5), Some(Fault::Int))
    );
    assert_eq!(
        read::<Item>(&item("", "<fault>Own</fault>")).fault,
        Some(Fault::Own)
    );
    refused::<Item>(&item(r#" sizes="big""#, ""), ErrorKind::InvalidValue);
}

#[test]
fn a_name_in_no_namespace_can_be_an_attribute_value() {
    let value = Item {
        kind: Some("bare".into()),
        fault: Some(Fault::Own),
        ..Default::default()
    };
    assert_eq!(read::<Item>(&to_string(&value).unwrap()), value);
}

#[test]
fn a_spelling_that_a_pattern_needs_is_kept_until_the_value_changes() {
    let mut value: Item = exact(&item("", r#"<zip xmlns="">00501</zip><line>a	b</line>"#));
    assert_eq!((value.zip, value.line.as_deref()), (Some(501), Some("a b")));
    value.zip = Some(10001);
    assert!(to_string(&value).unwrap().contains(">10001<"));
}

#[test]
fn a_simple_value_keeps_its_xsi_type() {
    let xml = item("", &format!(r#"<weight i:type="Level" {XSI}>1.5</weight>"#));
    assert_eq!(read::<Item>(&xml).weight, Some(Decimal::new(15, 1)));
    exact::<Item>(&xml);
}

#[test]
fn a_nil_element_keeps_its_attributes() {
    let xml =
        format!(r#"<item id="1" xmlns="urn:t"><price currency="USD" i:nil="true" {XSI}/></item>"#);
    assert_eq!(read::<Item>(&xml).price, None);
    exact::<Item>(&xml);
}

#[test]
fn a_list_of_unions_may_hold_qualified_names() {
    use dcs_tests::edits::p::{HasUs, U};
    let value: HasUs = read(r#"<HasUs xmlns="urn:p" xmlns:q="urn:q"><us>1 q:a</us></HasUs>"#);
    assert_eq!(value.us, [U::I32(1), U::QName(QName::new("urn:q", "a"))]);
}
