use dcs_runtime::{ErrorKind, IndexMap, to_string};
use dcs_tests::collections::example::other::Point;
use dcs_tests::collections::golden::collections::*;
use dcs_tests::contracts::Tree;
use dcs_tests::samples::{XSI, exact, read, refused};

const NS: &str = r#"xmlns="http://schemas.datacontract.org/2004/07/Golden.Collections""#;
const ARRAYS: &str = r#"xmlns:a="http://schemas.microsoft.com/2003/10/Serialization/Arrays""#;

#[test]
fn items_are_in_the_namespace_of_their_collection() {
    let lists: Lists = exact(&format!(
        r#"<Lists {NS} {XSI}><Ints {ARRAYS}><a:int>1</a:int><a:int>2</a:int></Ints><Spots xmlns:a="urn:example:other"><spot><a:X>3</a:X></spot></Spots><Tags xmlns:a="urn:example:tags"><a:tag i:nil="true"/><a:tag/></Tags><Texts {ARRAYS}/></Lists>"#
    ));
    assert_eq!(lists.ints, Some(vec![1, 2]));
    assert_eq!(
        lists.spots,
        Some(vec![Point {
            x: Some(3),
            ..Default::default()
        }])
    );
    assert_eq!(lists.tags, Some(vec![None, Some(String::new())]));
    assert_eq!((lists.texts, lists.bools), (Some(vec![]), None));
}

#[test]
fn an_item_in_the_wrong_namespace_is_not_dropped() {
    let error = refused::<Lists>(
        &format!("<Lists {NS}><Ints><int>1</int></Ints></Lists>"),
        ErrorKind::Unexpected,
    );
    assert_eq!(
        error.expected(),
        Some("`int` in http://schemas.microsoft.com/2003/10/Serialization/Arrays")
    );
    assert_eq!(error.path(), "/Lists/Ints");
}

#[test]
fn an_attribute_on_an_item_is_not_dropped() {
    refused::<Lists>(
        &format!(r#"<Lists {NS} {ARRAYS}><Ints><a:int unit="kg">1</a:int></Ints></Lists>"#),
        ErrorKind::Unknown,
    );
}

#[test]
fn dictionaries_keep_their_order() {
    let capitals = Capitals(IndexMap::from([
        ("Peru".into(), Some("Lima".into())),
        ("Nauru".into(), None),
    ]));
    let xml = format!(
        r#"<Capitals {NS} {XSI}><entry><country>Peru</country><capital>Lima</capital></entry><entry><country>Nauru</country><capital i:nil="true"/></entry></Capitals>"#
    );
    assert_eq!(to_string(&capitals).unwrap(), xml);
    assert_eq!(
        read::<Capitals>(&xml).keys().collect::<Vec<_>>(),
        ["Peru", "Nauru"]
    );
    assert_eq!(
        refused::<Capitals>(&xml.replace("Nauru", "Peru"), ErrorKind::InvalidValue).path(),
        "/Capitals/entry[2]"
    );
}

#[test]
fn keys_that_cannot_be_hashed_are_pairs() {
    let maps = Maps {
        by_double: Some(vec![(0.5, Default::default())]),
        by_point: Some(vec![(Point::default(), None)]),
        ..Default::default()
    };
    assert_eq!(read::<Maps>(&to_string(&maps).unwrap()), maps);
}

#[test]
fn a_generic_name_loses_its_hash_in_rust_alone() {
    assert!(
        to_string(&PageOfItem::default())
            .unwrap()
            .starts_with("<PageOfItemMT4wR19b ")
    );
}

#[test]
fn a_collection_may_hold_itself() {
    let tree: Tree = exact(&format!(
        r#"<Tree xmlns="urn:t" {XSI}><Tree><Tree/></Tree><Tree/></Tree>"#
    ));
    assert_eq!(
        tree,
        Tree(vec![Tree(vec![Tree::default()]), Tree::default()])
    );
}

#[test]
fn a_data_contract_collection_may_be_empty_whatever_its_schema_says() {
    use dcs_tests::edits::p::Names;
    assert_eq!(
        read::<Names>(&to_string(&Names::default()).unwrap()),
        Names(Vec::new())
    );
}
