use dcs_runtime::*;
use dcs_tests::samples::{XSI, exact, read};
use dcs_tests::{includes, one_module, typed_dates, xml_types};

#[test]
fn three_schemas_may_include_each_other() {
    let a: includes::A = read("<A><b><c><a/></c></b></A>");
    assert_eq!(a.b.unwrap().c.unwrap().a, Some(Box::default()));
}

#[test]
fn a_chameleon_takes_the_namespace_and_the_redefinition() {
    let label: includes::Label =
        read(r#"<Label xmlns="urn:t"><font><face>Serif</face><points>9</points></font></Label>"#);
    assert_eq!((label.font.face.as_str(), label.font.points), ("Serif", 9));
}

#[test]
fn one_name_in_two_namespaces_can_share_a_module() {
    let item: one_module::Item = exact(&format!(
        r#"<Item xmlns="urn:a" {XSI}><twin xmlns:a="urn:b"><a:count>2</a:count></twin></Item>"#
    ));
    assert_eq!(
        item.twin,
        one_module::Item1 {
            count: 2,
            ..Default::default()
        }
    );
}

#[test]
fn dates_can_be_typed() {
    let slot: typed_dates::Slot = exact(&format!(
        r#"<Slot xmlns="urn:t" {XSI}><day>2024-02-29-05:00</day><start>09:30:00Z</start></Slot>"#
    ));
    assert_eq!(
        Some(slot.day),
        Date::new(2024, 2, 29)
            .unwrap()
            .with_zone(Zone::Offset(-300))
    );
    assert_eq!((slot.start.minute(), slot.start.zone()), (30, Zone::Utc));
}

#[test]
fn xml_types_wraps_only_what_is_outside_the_profile() {
    let garage: xml_types::Garage = exact(&format!(
        r#"<Garage xmlns="urn:t" {XSI}><Name>n</Name><Car power="90"><year>2020</year></Car></Garage>"#
    ));
    assert_eq!(garage.name, "n");
    assert_eq!(
        garage.car.0,
        [
            XmlAttribute::new("power", "90").into(),
            XmlElement::new(("urn:t", "year")).with_text("2020").into()
        ]
    );
}
