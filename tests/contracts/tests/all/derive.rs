use std::collections::{BTreeMap, BTreeSet, HashMap};

use dcs_macros::DataContract;
use dcs_runtime::{ErrorKind, ExtensionData, from_str, to_string};
use dcs_tests::custom_types::Money;
use dcs_tests::enums::golden::enums::Unmarked;
use dcs_tests::mirrors::primitives::Presence;
use dcs_tests::samples::{XSI, exact, read, refused};

#[derive(DataContract, Debug, PartialEq, Default)]
#[dcs(namespace = "urn:t")]
struct Note {
    b: u8,
    #[dcs(name = "C d")]
    c: u8,
    #[dcs(skip)]
    cache: Option<std::time::Instant>,
    #[dcs(required)]
    r#type: String,
    rest: ExtensionData,
}

#[test]
fn names_are_encoded_and_in_ordinal_order_and_unknown_members_stay() {
    let xml = format!(
        r#"<Note xmlns="urn:t" {XSI}><C_x0020_d>1</C_x0020_d><a>x</a><b>2</b><type>t</type></Note>"#
    );
    let note: Note = exact(&xml);
    assert_eq!(
        (note.c, note.b, note.cache, note.rest.is_empty()),
        (1, 2, None, false)
    );
}

#[test]
fn a_field_that_is_no_option_may_be_absent_but_not_nil() {
    let note = |members: &str| format!(r#"<Note xmlns="urn:t" {XSI}>{members}</Note>"#);
    assert_eq!(from_str::<Note>(&note("<type/>")).unwrap(), Note::default());
    refused::<Note>(&note(""), ErrorKind::Missing);
    refused::<Note>(&note(r#"<type i:nil="true"/>"#), ErrorKind::Unexpected);
}

#[test]
fn defaults_are_left_out_where_asked() {
    assert!(!to_string(&Presence::default()).unwrap().contains("Quiet"));
    assert!(
        to_string(&Presence {
            quiet: 1,
            ..Default::default()
        })
        .unwrap()
        .contains("<Quiet>1</Quiet>")
    );
}

#[test]
fn fields_may_be_generated_custom_or_from_std() {
    #[derive(DataContract, Debug, PartialEq)]
    struct Mix {
        colour: Unmarked,
        price: Money,
        set: BTreeSet<i32>,
        sorted: BTreeMap<String, Vec<Money>>,
        hashed: HashMap<i32, bool>,
        next: Option<Box<Mix>>,
    }
    let price = Money {
        cents: 5,
        unit: "EUR".into(),
    };
    let make = |next| Mix {
        colour: Unmarked::Blue,
        price: price.clone(),
        set: [2, 1].into(),
        sorted: [("a".into(), vec![price.clone()])].into(),
        hashed: [(1, true), (2, false)].into(),
        next,
    };
    let mix = make(Some(Box::new(make(None))));
    let xml = to_string(&mix).unwrap();
    assert!(
        xml.starts_with(r#"<Mix xmlns="http://schemas.datacontract.org/2004/07/" "#),
        "{xml}"
    );
    assert_eq!(read::<Mix>(&xml), mix);
}

#[test]
fn a_generic_name_follows_its_template() {
    #[derive(DataContract, Debug, PartialEq)]
    #[dcs(namespace = "urn:t", name = "{1}For{0}")]
    struct Pair<A, B> {
        a: A,
        b: B,
    }
    exact::<Pair<i32, String>>(&format!(
        r#"<stringForint xmlns="urn:t" {XSI}><a>1</a><b>x</b></stringForint>"#
    ));
}
