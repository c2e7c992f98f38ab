//! Values that .NET 8 writes in unusual ways.

use dcs_runtime::*;
use dcs_tests::odd_contracts::*;
use dcs_tests::samples::{exact, fixture, read, recorded, refused};

#[test]
fn every_form_gives_the_bytes_of_dotnet() {
    let strict = ReadOptions::new().deny_unknown(true);
    for (bytes, xml) in recorded("odd-contracts", ".bin") {
        exact::<AnyRoot>(&xml);
        assert_eq!(
            to_string(&binary::from_slice_with::<AnyRoot>(&bytes, &strict).unwrap()).unwrap(),
            xml
        );
    }
    for (preserved, xml) in recorded("odd-contracts", ".refs.xml") {
        assert_eq!(
            to_string(&from_slice_with::<AnyRoot>(&preserved, &strict).unwrap()).unwrap(),
            xml
        );
    }
}

fn document(name: &str) -> String {
    fixture(&format!("odd-contracts/docs/{name}.xml"))
}

#[test]
fn a_type_that_writes_its_own_xml_is_raw() {
    let pin = read::<OwnAttributes>(&document("003-OwnAttributes"))
        .value
        .unwrap();
    assert_eq!(pin.0, [XmlAttribute::new("lat", "59.9").into()]);
    assert_eq!(
        read::<OwnText>(&document("004-OwnText")).value.unwrap().0,
        [XmlNode::Text("drive on".into())]
    );
}

#[test]
fn another_collection_is_read_as_the_declared_one_and_keeps_its_name_until_it_changes() {
    let mut race: Race = read(&document("002-Race"));
    assert_eq!(race.times, Some(vec![61]));
    race.times = Some(vec![62]);
    assert!(
        to_string(&race)
            .unwrap()
            .ends_with(r#"Arrays"><a:int>62</a:int></Times></Race>"#)
    );

    let mut untyped: Untyped = read(&document("001-Untyped"));
    assert_eq!(untyped.items, Some(vec![Some(Value::I32(1))]));
    untyped.items.as_mut().unwrap().push(Some("x".into()));
    assert_eq!(read::<Untyped>(&to_string(&untyped).unwrap()), untyped);
}

#[test]
fn a_collection_of_other_items_is_refused() {
    refused::<Race>(
        &document("002-Race").replace(r#"i:type="Laps""#, r#"i:type="a:ArrayOfanyType""#),
        ErrorKind::Unexpected,
    );
}

#[test]
fn a_reference_may_name_another_collection() {
    #[derive(dcs_macros::DataContract)]
    #[dcs(namespace = "urn:t")]
    struct Races {
        a: Laps,
        b: Race,
    }
    let xml = r#"<Races xmlns="urn:t" xmlns:e="http://schemas.datacontract.org/2004/07/Edge"
        xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/">
        <a z:Id="1"><e:Lap>61</e:Lap></a><b><e:Times z:Ref="1"/></b></Races>"#;
    let races: Races = from_str(xml).unwrap();
    assert_eq!(races.b.times, Some(races.a.0));
}

#[test]
fn a_type_whose_own_schema_is_empty_is_raw_xml() {
    let scribble: dcs_tests::edits::p::Scribble =
        exact(r#"<Scribble xmlns="urn:p">any text</Scribble>"#);
    assert_eq!(scribble.0, [dcs_runtime::XmlNode::Text("any text".into())]);
}

#[test]
fn a_reference_to_a_type_of_raw_xml_has_that_type() {
    use dcs_tests::edits::p::{Scribble, Twice};
    let members = r#"<a z:Id="1" i:type="Scribble">text</a><b z:Ref="1"/>"#;
    let xml = format!(
        "<Twice {}>{members}</Twice>",
        dcs_tests::editing::NAMESPACES
    );
    let twice: Twice = dcs_runtime::from_str(&xml).unwrap();
    assert!(
        twice.b.get::<Scribble>().is_some() && twice.a == twice.b,
        "{twice:?}"
    );
}
