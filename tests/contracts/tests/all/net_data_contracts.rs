use dcs_runtime::*;
use dcs_tests::net_contracts::{AnyVehicle, Depot, Truck, Vehicle};
use dcs_tests::samples::{XSI, refused};

fn depot(members: &str) -> String {
    let z = r#"xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/""#;
    format!(
        r#"<Depot z:Id="1" z:Type="Fleet.Depot" z:Assembly="Contracts, Version=2.0.0.0" xmlns="http://schemas.datacontract.org/2004/07/Fleet" {XSI} {z}>{members}</Depot>"#
    )
}

#[test]
fn a_list_is_read_from_its_fields() {
    let value: Depot = from_str(&depot(
        r#"<Tag z:Id="2" z:Type="System.Int64" z:Assembly="0">5</Tag><Vehicles z:Id="3"><_items z:Id="4" z:Size="4">
           <Vehicle z:Id="5" z:Type="Fleet.HeavyTruck" z:Assembly="Contracts"><Axles xmlns="urn:trucks">3</Axles></Vehicle>
           <Vehicle i:nil="true"/><Vehicle i:nil="true"/><Vehicle i:nil="true"/></_items><_size>2</_size><_version>9</_version></Vehicles>"#,
    ))
    .unwrap();
    assert_eq!(
        value.vehicles,
        Some(vec![
            Some(
                Truck {
                    axles: Some(3),
                    ..Default::default()
                }
                .into()
            ),
            None
        ])
    );
    assert_eq!(value.tag, Some(Value::I64(5)));
}

#[test]
fn a_type_is_only_ever_compared_with_known_names() {
    for member in ["Spare", "Tag"] {
        for (name, assembly) in [
            ("System.Diagnostics.Process", "System"),
            ("Fleet.HeavyTruck", "Other"),
        ] {
            let xml = depot(&format!(
                r#"<{member} z:Id="2" z:Type="{name}" z:Assembly="{assembly}"/>"#
            ));
            assert!(
                refused::<Depot>(&xml, ErrorKind::Unknown)
                    .to_string()
                    .contains("`clr_type`")
            );
        }
    }
}

#[test]
fn what_is_written_is_read_back() {
    let options = WriteOptions::new().net_data_contract(true);
    let truck = AnyVehicle::from(Truck {
        axles: Some(3),
        ..Default::default()
    });
    let mileage = Some(IndexMap::from([("a".into(), 1)]));
    let value = Depot {
        vehicles: Some(vec![Some(Vehicle::default().into())]),
        spare: Some(truck.clone()),
        mileage,
        tag: Some("t".into()),
        ..Default::default()
    };
    assert_eq!(
        from_str::<Depot>(&to_string_with(&value, &options).unwrap()).unwrap(),
        value
    );
    assert_eq!(
        from_str::<AnyVehicle>(&to_string_with(&truck, &options).unwrap()).unwrap(),
        truck
    );
    let unconfigured =
        to_string_with(&dcs_tests::contracts::Node::default(), &options).unwrap_err();
    assert!(
        unconfigured.to_string().contains("`clr_type`"),
        "{unconfigured}"
    );
}

#[test]
fn raw_xml_and_data_sets_have_clr_types() {
    let options = WriteOptions::new().net_data_contract(true);
    let element = XmlElement::new("a").with_text("t");
    for (tag, name) in [
        (Value::from(element.clone()), "System.Xml.XmlElement"),
        (
            Value::Nodes(vec![XmlNode::Text("x".into()), element.clone().into()]),
            "System.Xml.XmlNode[]",
        ),
        (Value::new(DataSet::new("S")), "System.Data.DataSet"),
        (Value::new(DataTable::new("T")), "System.Data.DataTable"),
    ] {
        let value = Depot {
            tag: Some(tag.clone()),
            ..Default::default()
        };
        let xml = to_string_with(&value, &options).unwrap();
        assert!(
            xml.contains(&format!(
                r#"<Tag z:Id="2" z:Type="{name}" z:Assembly="System."#
            )),
            "{xml}"
        );
        assert_eq!(from_str::<Depot>(&xml).unwrap(), value);
        assert_eq!(
            from_str::<Value>(&to_string_with(&tag, &options).unwrap()).unwrap(),
            tag
        );
    }
    let money = dcs_tests::custom_types::Money {
        cents: 5,
        unit: "EUR".into(),
    };
    let xml = to_string_with(&money, &options).unwrap();
    assert!(
        xml.starts_with(r#"<Money z:Type="Fleet.Money" z:Assembly="Contracts" unit="EUR""#),
        "{xml}"
    );
    assert_eq!(
        from_str::<dcs_tests::custom_types::Money>(&xml).unwrap(),
        money
    );
    assert!(
        to_string_with(&element, &options)
            .unwrap_err()
            .to_string()
            .contains("`WriteOptions::root`")
    );
}
