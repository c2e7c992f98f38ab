use dcs_runtime::*;
use dcs_tests::raw_xml::contoso::{WithElement, WithNodes};
use dcs_tests::raw_xml::golden::raw_xml::{Custom, Settings};
use dcs_tests::samples::{XSI, exact, read};

fn nodes(nodes: Vec<XmlNode>) -> Result<String, Error> {
    to_string(&WithNodes {
        my_data_member: Some(nodes),
        ..Default::default()
    })
}

#[test]
fn an_element_member_has_its_names_resolved() {
    let value: WithElement = exact(&format!(
        r#"<WithElement xmlns="http://schemas.contoso.com" {XSI}><myDataMember><p:a k="v" xmlns:p="urn:p">t<b/></p:a></myDataMember></WithElement>"#
    ));
    let expected = XmlElement::new(("urn:p", "a"))
        .with_attribute("k", "v")
        .with_text("t")
        .with_child(XmlElement::new(("http://schemas.contoso.com", "b")));
    assert_eq!(value.my_data_member, Some(expected));
}

#[test]
fn nodes_may_put_attributes_on_their_member() {
    let given = vec![
        XmlAttribute::new("a", "\"").into(),
        XmlNode::Comment("c".into()),
        XmlElement::new("e").into(),
    ];
    let xml = nodes(given.clone()).unwrap();
    assert!(
        xml.contains(r#"<myDataMember a="&quot;"><!--c--><e xmlns=""/></myDataMember>"#),
        "{xml}"
    );
    assert_eq!(read::<WithNodes>(&xml).my_data_member, Some(given));
}

#[test]
fn what_would_not_be_well_formed_is_refused() {
    let attribute = || XmlNode::from(XmlAttribute::new("a", "1"));
    let declaration = |prefix: &str, uri: &str| XmlNode::Namespace {
        prefix: prefix.into(),
        uri: uri.into(),
    };
    let cases = [
        vec![XmlElement::new("a b").into()],
        vec![XmlElement::new("a><x").into()],
        vec![XmlElement::new("p:a").into()],
        vec![XmlElement::default().into()],
        vec![XmlAttribute::new("a=\"\" b", "").into()],
        vec![XmlAttribute::new("xmlns", "urn:x").into()],
        vec![XmlNode::Comment("a--b".into())],
        vec![XmlNode::Comment("a-".into())],
        vec![XmlNode::Comment("\0".into())],
        vec![XmlNode::ProcessingInstruction {
            target: "t".into(),
            data: String::new(),
        }],
        vec![XmlNode::Text("t".into()), attribute()],
        vec![attribute(), attribute()],
        vec![declaration("p", "")],
        vec![declaration("xml", "urn:x")],
        vec![declaration("p", "urn:a"), declaration("p", "urn:b")],
    ];
    for case in cases {
        let error = nodes(case.clone()).expect_err(&format!("{case:?}"));
        assert_eq!(
            (error.kind(), error.path().as_str()),
            (ErrorKind::Unwritable, "/WithNodes/myDataMember"),
            "{error}"
        );
    }
}

#[test]
fn text_stays_text() {
    let text = "]]></myDataMember><x>\r";
    for node in [XmlNode::Text(text.into()), XmlNode::CData(text.into())] {
        assert_eq!(
            read::<WithNodes>(&nodes(vec![node]).unwrap()).my_data_member,
            Some(vec![XmlNode::Text(text.into())])
        );
    }
}

#[test]
fn a_name_in_no_namespace_does_not_move_its_element() {
    let raw = RawValue::new(Some("Bare".into()), vec![]);
    let value = dcs_tests::contracts::Node {
        any: Some(raw.into()),
        ..Default::default()
    };
    let xml = to_string(&value).unwrap();
    assert!(
        xml.contains(r#"<a:Any i:type="Bare" xmlns="" xmlns:a="urn:t"/>"#),
        "{xml}"
    );
    assert_eq!(from_str::<dcs_tests::contracts::Node>(&xml).unwrap(), value);
}

#[test]
fn a_serializable_type_is_an_ordered_map() {
    let properties = [
        ("Host name", Some("h".into())),
        ("Retries", Some(3.into())),
        ("Nothing", None),
    ]
    .into_iter()
    .collect();
    let custom = Custom {
        settings: Some(Settings {
            properties,
            ..Default::default()
        }),
        ..Default::default()
    };
    let xml = to_string(&custom).unwrap();
    assert!(
        xml.contains(r#"<Settings><Host_x0020_name i:type="a:string" xmlns="" "#),
        "{xml}"
    );
    assert_eq!(
        read::<Custom>(&xml).settings.unwrap().properties["Retries"],
        Some(Value::I32(3))
    );
    assert_eq!(
        to_string(&Custom::default()).unwrap_err().kind(),
        ErrorKind::Unwritable
    );
}
