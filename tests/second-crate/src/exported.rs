//! Types that were compiled from our own export read the same documents.
#![allow(dead_code)]

use dcs_runtime::{to_string, Contract};
use dcs_tests::samples::{exact, read, recorded};

dcs_runtime::include_generated!();

fn same_bytes<T: Contract>(fixture: &str) {
    recorded(fixture, ".xml")
        .iter()
        .for_each(|(_, xml)| drop(exact::<T>(xml)));
}

#[test]
fn from_derived_types() {
    same_bytes::<primitives::AnyRoot>("primitives");
    same_bytes::<enums::AnyRoot>("enums");
    same_bytes::<collections::AnyRoot>("collections");
    same_bytes::<inheritance::AnyRoot>("inheritance");
    same_bytes::<graphs::AnyRoot>("graphs");
}

#[test]
fn from_generated_types() {
    same_bytes::<names::AnyRoot>("names");
    same_bytes::<raw_xml::AnyRoot>("raw-xml");
    same_bytes::<datasets::AnyRoot>("datasets");
}

#[test]
fn from_general_xsd() {
    use dcs_tests::attributes::{Item, Price, Size, SizeValue};
    use dcs_tests::groups::{Log, LogItem};

    let items = vec![
        LogItem::Code(1),
        LogItem::Note("a".into()),
        LogItem::Code(2),
    ];
    read::<groups::AnyRoot>(
        &to_string(&Log {
            items,
            ..Default::default()
        })
        .unwrap(),
    );
    let (sizes, price) = (
        Some(vec![Size::I32(1), Size::Known(SizeValue::Auto)]),
        Some(Price::default()),
    );
    read::<attributes::AnyRoot>(
        &to_string(&Item {
            sizes,
            price,
            ..Default::default()
        })
        .unwrap(),
    );
}
