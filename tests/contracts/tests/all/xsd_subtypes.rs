use dcs_runtime::*;
use dcs_tests::derivation::*;
use dcs_tests::samples::{XSI, exact, read, refused};

#[test]
fn an_abstract_head_with_no_type_gives_an_enum_of_its_substitutes() {
    let home: Home =
        exact(r#"<home xmlns="urn:t"><puppy age="0"/><cat>Tom</cat><dog age="3"/></home>"#);
    let dog = |age| Dog {
        age,
        ..Default::default()
    };
    assert_eq!(
        home.pet,
        [
            AnyPet::Puppy(dog(0)),
            AnyPet::Cat("Tom".into()),
            AnyPet::Dog(dog(3))
        ]
    );
    refused::<Home>(r#"<home xmlns="urn:t"><pet/></home>"#, ErrorKind::Missing);
    assert_eq!(read::<Puppy>(r#"<puppy xmlns="urn:t" age="1"/>"#).age, 1);
}

#[test]
fn extension_adds_and_restriction_removes() {
    let drawing = |rest: &str| format!(r#"<drawing xmlns="urn:t" {XSI} {rest}</drawing>"#);
    let disc: Drawing = read(&drawing(
        r#"i:type="Disc" id="1"><label>d</label><radius>2</radius>"#,
    ));
    assert_eq!(
        disc,
        Disc {
            id: Some(1),
            label: Some("d".into()),
            radius: 2.0,
            ..Default::default()
        }
        .into()
    );
    let dot: Drawing = read(&drawing(r#"i:type="Dot"><label>p</label>"#));
    assert_eq!(
        (dot.label().as_deref(), matches!(dot, AnyShape::Dot(_))),
        (Some("p"), true)
    );
    let prohibited: Drawing = from_str(&drawing(r#"i:type="Dot" id="1">"#)).unwrap();
    assert_eq!(prohibited.extension_data().attributes().len(), 1);
}

#[test]
fn an_abstract_type_is_neither_read_nor_written() {
    refused::<Drawing>(r#"<drawing xmlns="urn:t"/>"#, ErrorKind::Missing);
    assert_eq!(
        to_string(&AnyShape::Shape(Shape::default()))
            .unwrap_err()
            .kind(),
        ErrorKind::Unwritable
    );
    assert!(matches!(AnyShape::default(), AnyShape::Disc(_)));
}
