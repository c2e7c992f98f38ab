use dcs_runtime::to_string;
use dcs_tests::contracts::{Endless, Outer, OuterDottedPartType, Twins, outer};
use dcs_tests::names::golden::names;
use dcs_tests::samples::{XSI, exact};

#[test]
fn names_that_differ_in_case_or_an_underscore_stay_apart() {
    let twins: Twins = exact(&format!(
        r#"<Twins xmlns="urn:t" {XSI}><Name>1</Name><name>2</name><name_>3</name_><name1>4</name1></Twins>"#
    ));
    assert_eq!(
        (twins.name, twins.name2, twins.name3, twins.name1),
        (1, 2, 3, 4)
    );
    assert!(
        to_string(&names::Order::default())
            .unwrap()
            .starts_with("<Order ")
    );
    assert!(
        to_string(&names::Order1::default())
            .unwrap()
            .starts_with("<order ")
    );
}

#[test]
fn keywords_and_escapes_become_plain_fields() {
    let keywords = names::Keywords {
        r#type: Some(1),
        r#gen: Some(2),
        total: Some(3),
        extension_data1: Some(4),
        名前: Some("n".into()),
        ..Default::default()
    };
    let xml = to_string(&keywords).unwrap();
    for member in [
        "<type>1<",
        "<gen>2<",
        "<_x003C_Total_x003E_k__BackingField>3<",
        "<extension_data>4<",
        "<名前>n<",
    ] {
        assert!(xml.contains(member), "{member} in {xml}");
    }
}

#[test]
fn dotted_and_anonymous_types_nest() {
    assert!(
        to_string(&names::outer::inner::Kind::A)
            .unwrap()
            .starts_with("<Outer.Inner.Kind ")
    );
    assert!(
        to_string(&names::NoParent::default())
            .unwrap()
            .starts_with("<No.Parent ")
    );
    assert!(
        to_string(&outer::PartType::default())
            .unwrap()
            .starts_with("<Outer.PartType ")
    );
    let part = outer::PartType1 {
        size: 3,
        ..Default::default()
    };
    let value = Outer {
        part,
        dotted_part: OuterDottedPartType::default(),
        ..Default::default()
    };
    assert_eq!(
        to_string(&value).unwrap(),
        format!(r#"<Outer xmlns="urn:t" {XSI}><Part><Size>3</Size></Part><Dotted.Part/></Outer>"#)
    );
}

#[test]
fn a_type_that_requires_itself_still_has_a_default() {
    assert_eq!(
        to_string(&Endless::default()).unwrap_err().kind(),
        dcs_runtime::ErrorKind::Unwritable
    );
}
