use std::collections::HashSet;

use dcs_runtime::{ErrorKind, from_str, to_string};
use dcs_tests::samples::{XSI, refused};
use dcs_tests::settings::{Purchase, State};

fn order(members: &str) -> String {
    format!(r#"<Order xmlns="urn:t" {XSI}>{members}</Order>"#)
}

#[test]
fn absent_members_take_defaults_and_unknown_ones_are_dropped() {
    let purchase: Purchase = from_str(&order("<Other/>")).unwrap();
    assert_eq!(
        purchase,
        Purchase {
            quantity: 0,
            limit: None,
            state: State::New,
            tags: None
        }
    );
    let expected =
        order(r#"<Count>0</Count><Limit i:nil="true"/><State>New</State><Tags i:nil="true"/>"#);
    assert_eq!(to_string(&purchase).unwrap(), expected);
    assert!(HashSet::from([purchase.clone()]).contains(&purchase));
}

#[test]
fn an_open_enum_keeps_what_it_does_not_know() {
    let purchase: Purchase = from_str(&order("<State>Lost &amp; found</State>")).unwrap();
    assert_eq!(purchase.state, State::Unknown("Lost & found".into()));
    assert!(
        to_string(&purchase)
            .unwrap()
            .contains("<State>Lost &amp; found</State>")
    );
    assert!(State::New < State::Shipped && State::Shipped.to_string() == "Done");
}

#[test]
fn items_are_never_nil() {
    let purchase: Purchase = from_str(&order("<Tags><string>a</string></Tags>")).unwrap();
    assert_eq!(purchase.tags, Some(vec!["a".to_owned()]));
    refused::<Purchase>(
        &order(r#"<Tags><string i:nil="true"/></Tags>"#),
        ErrorKind::Unexpected,
    );
}
