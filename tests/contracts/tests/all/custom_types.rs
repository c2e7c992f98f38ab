use dcs_runtime::*;
use dcs_tests::custom::Bill;
use dcs_tests::custom_types::{Money, Signature};
use dcs_tests::samples::{XSI, exact, read, refused};

fn money(cents: i64) -> Money {
    Money {
        cents,
        unit: "EUR".into(),
    }
}

#[test]
fn the_runtime_handles_nil_and_type_around_them() {
    let bill: Bill = exact(&format!(
        r#"<Bill xmlns="urn:t" {XSI}><Due unit="EUR">5</Due><Paid i:nil="true"/><Extra i:type="Money" unit="EUR">6</Extra><Signed><by xmlns="urn:sig">Al</by></Signed></Bill>"#
    ));
    assert_eq!(
        bill,
        Bill {
            due: Some(money(5)),
            paid: None,
            extra: Some(Value::new(money(6))),
            signed: Some(Signature("Al".into())),
            ..Default::default()
        }
    );
    assert_eq!(
        binary::from_slice::<Bill>(&binary::to_vec(&bill).unwrap()).unwrap(),
        bill
    );
}

#[test]
fn the_runtime_handles_id_and_ref_around_them() {
    let z = r#"xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/""#;
    let bill: Bill = read(&format!(
        r#"<Bill xmlns="urn:t" {XSI} {z}><Due z:Id="1" unit="EUR">5</Due><Paid z:Ref="1" i:nil="true"/></Bill>"#
    ));
    assert_eq!(bill.paid, Some(money(5)));
    assert!(
        to_string_with(&bill, &WriteOptions::new().preserve_object_references(true))
            .unwrap()
            .contains(r#"<Due z:Id="2" unit="EUR">"#)
    );
}

#[test]
fn an_element_type_has_no_wrapper_unless_the_root_is_named() {
    let signature: Signature = exact(r#"<by xmlns="urn:sig">Al</by>"#);
    let xml = to_string_with(&signature, &WriteOptions::new().root("r", "")).unwrap();
    assert_eq!(xml, r#"<r><by xmlns="urn:sig">Al</by></r>"#);
    assert_eq!(
        from_str_with::<Signature>(&xml, &ReadOptions::new().root("r", "")).unwrap(),
        signature
    );
    assert_eq!(
        exact::<Money>(r#"<Money unit="EUR" xmlns="urn:t">1</Money>"#),
        money(1)
    );
}

#[test]
fn an_error_of_their_own_is_located() {
    let error = refused::<Bill>(
        "<Bill xmlns='urn:t'>\n<Due>five</Due></Bill>",
        ErrorKind::InvalidValue,
    );
    assert_eq!(
        (error.path().as_str(), error.line()),
        ("/Bill/Due", Some(2))
    );
}

/// Starts `STARTS` elements and ends `ENDS`.
#[derive(Debug, Default)]
struct Careless<const STARTS: u8, const ENDS: u8>;

impl<const STARTS: u8, const ENDS: u8> CustomXml for Careless<STARTS, ENDS> {
    const NAME: &'static str = "c";
    const NAMESPACE: &'static str = "";

    fn read_xml(reader: &mut XmlReader<'_, '_>) -> Result<Self, Error> {
        (0..STARTS).try_for_each(|_| reader.start_element().map(drop))?;
        (0..ENDS)
            .try_for_each(|_| reader.end_element())
            .map(|()| Self)
    }

    fn write_xml(&self, writer: &mut XmlWriter<'_, '_>) -> Result<(), Error> {
        (0..STARTS).try_for_each(|_| writer.start_element("e"))?;
        (0..ENDS).try_for_each(|_| writer.end_element())
    }
}

#[test]
fn an_unbalanced_element_is_an_error() {
    exact::<Careless<1, 1>>("<c><e/></c>");
    assert!(
        refused::<Careless<1, 0>>("<c><e/></c>", ErrorKind::Unexpected)
            .to_string()
            .contains("left an element open at /c/e")
    );
    refused::<Careless<1, 2>>("<c><e/></c>", ErrorKind::Unexpected);
    refused::<Careless<0, 0>>("<c><e/></c>", ErrorKind::Unexpected);
    assert_eq!(
        to_string(&Careless::<1, 0>).unwrap_err().kind(),
        ErrorKind::Unwritable
    );
    assert_eq!(
        to_string(&Careless::<1, 2>).unwrap_err().kind(),
        ErrorKind::Unwritable
    );
}

#[test]
fn an_object_can_be_written_in_parts() {
    let bill = Bill {
        due: Some(money(1)),
        ..Default::default()
    };
    let mut xml = Vec::new();
    let parts = |writer: &mut XmlWriter<'_, '_>| {
        writer
            .start_object::<Bill>()
            .and_then(|()| writer.content(&bill))
            .and_then(|()| writer.end_element())
    };
    write_document(&mut xml, &WriteOptions::new(), parts).unwrap();
    assert_eq!(xml, to_vec(&bill).unwrap());
    let twice = write_document(Vec::new(), &WriteOptions::new(), |writer| {
        parts(writer).and_then(|()| parts(writer))
    });
    assert_eq!(twice.unwrap_err().kind(), ErrorKind::Unwritable);
}

#[test]
fn a_document_can_be_asked_for_its_root() {
    assert!(
        is_root::<Bill>(b"<?xml version='1.0'?><b:Bill xmlns:b='urn:t'><rest is not read").unwrap()
    );
    assert!(!is_root::<Bill>(b"<Bill/>").unwrap());
    assert!(is_root::<Signature>(b"<anything/>").unwrap());
    assert!(is_root_with::<Bill>(b"<r/>", &ReadOptions::new().root("r", "")).unwrap());
    assert_eq!(
        is_root::<Bill>(b"no XML").unwrap_err().kind(),
        ErrorKind::Syntax
    );
}

#[test]
fn a_root_may_have_a_name_of_its_own_and_refuse_nil() {
    #[derive(Debug, Default, PartialEq)]
    struct Cash;
    impl CustomXml for Cash {
        const NAME: &'static str = "Cash";
        const NAMESPACE: &'static str = "urn:t";
        const ROOT_NAME: &'static str = "cash";
        const ROOT_NAMESPACE: &'static str = "urn:r";
        const ROOT_IS_NILLABLE: bool = false;
        fn read_xml(reader: &mut XmlReader<'_, '_>) -> Result<Self, Error> {
            reader.text().map(|_| Self)
        }
        fn write_xml(&self, writer: &mut XmlWriter<'_, '_>) -> Result<(), Error> {
            writer.text("5")
        }
    }
    dcs_tests::samples::exact::<Cash>(r#"<cash xmlns="urn:r">5</cash>"#);
    assert_eq!(
        to_string(&None::<Cash>).unwrap_err().kind(),
        ErrorKind::Unwritable
    );
    let schemas = SchemaSet::new().with::<Cash>().to_strings().unwrap();
    let roots = &schemas
        .iter()
        .find(|schema| schema.namespace == "urn:r")
        .unwrap()
        .text;
    assert!(
        roots.contains(r#"name="cash""#) && !roots.contains("nillable"),
        "{roots}"
    );
}
