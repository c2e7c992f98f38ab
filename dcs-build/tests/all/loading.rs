use dcs_build::Config;

use crate::{compile_files, schema, schema_in};

const USER: &str = "<xs:complexType name='Car'><xs:sequence><xs:element name='engine' type='o:Engine'/></xs:sequence></xs:complexType>";

fn engine() -> String {
    schema_in("urn:o", "<xs:complexType name='Engine'/>")
}

fn wsdl(namespace: &str, body: &str) -> String {
    format!(
        "<definitions xmlns='http://schemas.xmlsoap.org/wsdl/' targetNamespace='{namespace}'>{body}</definitions>"
    )
}

#[track_caller]
fn finds_the_engine(files: &[(&str, impl AsRef<[u8]>)], given: &[&str]) -> String {
    let code = compile_files(Config::new(), files, given).unwrap();
    assert!(
        code.contains("pub engine: super::o::Engine,")
            && code.matches("pub struct Engine ").count() == 1,
        "{code}"
    );
    code
}

#[test]
fn an_import_resolves_by_path_or_by_namespace() {
    let import =
        |location: &str| schema(&format!("<xs:import namespace='urn:o' {location}/>{USER}"));
    finds_the_engine(
        &[
            ("a.xsd", import(r"schemaLocation='my%20lib\o.xsd'")),
            ("my lib/o.xsd", engine()),
        ],
        &["a.xsd"],
    );
    for importer in [
        import(""),
        import("schemaLocation='http://localhost/S.svc?xsd=xsd0'"),
        import("schemaLocation='renamed.xsd'"),
        schema(USER),
    ] {
        finds_the_engine(
            &[("a.xsd", importer), ("o.xsd", engine())],
            &["a.xsd", "o.xsd"],
        );
    }
}

#[test]
fn wsdls_may_import_each_other_in_a_ring_under_any_name() {
    let first = wsdl(
        "urn:1",
        &format!(
            "<import namespace='urn:2' location='second.xsd'/><types>{}</types>",
            schema(USER)
        ),
    );
    let second = wsdl(
        "urn:2",
        &format!(
            "<import namespace='urn:1' location='http://localhost/?wsdl'/><types>{}</types>",
            engine()
        ),
    );
    finds_the_engine(
        &[("first.xml", first), ("second.xsd", second)],
        &["first.xml"],
    );
}

#[test]
fn a_wsdl_without_its_schemas_is_an_error() {
    let types =
        schema("<xs:import namespace='urn:o' schemaLocation='http://localhost/?xsd=xsd0'/>");
    let body = format!(
        "<types>{types}</types><message name='m'><part xmlns:o='urn:o' name='p' element='o:Go'/></message>"
    );
    let error = compile_files(
        Config::new(),
        &[("s.wsdl", wsdl("urn:1", &body))],
        &["s.wsdl"],
    )
    .unwrap_err();
    assert!(
        error.contains("`urn:o`") && error.contains("save http://localhost/?xsd=xsd0"),
        "{error}"
    );
}

#[test]
fn a_folder_gives_its_schemas_and_nothing_else() {
    let files = [
        ("s/a.txt", schema(USER)),
        ("s/more/o.xsd", engine()),
        ("s/sample.xml", "<Car/>".into()),
        ("s/README", "text".into()),
    ];
    finds_the_engine(&files, &["s"]);
}

#[test]
fn the_same_schema_twice_and_stubs_are_accepted() {
    let copy = engine().replace("xs:", "xsd:").replace(":xs=", ":xsd=");
    let stub = schema_in(
        "http://www.w3.org/2001/XMLSchema",
        "<xs:element name='schema'><xs:complexType/></xs:element>",
    );
    let files = [
        ("a.xsd", schema(USER)),
        ("o.xsd", engine()),
        ("copy.xsd", copy),
        ("stub.xsd", stub.clone()),
        ("stub2.xsd", stub),
    ];
    let all = finds_the_engine(
        &files,
        &[
            "a.xsd",
            "a.xsd",
            "o.xsd",
            "copy.xsd",
            "stub.xsd",
            "stub2.xsd",
        ],
    );
    assert_eq!(all, finds_the_engine(&files, &["o.xsd", "a.xsd"]));
}

#[test]
fn encodings_and_doctypes_do_not_matter() {
    let plain = finds_the_engine(&[("a.xsd", schema(USER)), ("o.xsd", engine())], &[""]);
    let text = schema(&format!("<!-- é -->{USER}"));
    let variants = [
        format!("\u{FEFF}{text}")
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect(),
        format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}")
            .chars()
            .map(|character| character as u8)
            .collect(),
        format!("\r\n<?xml version='1.0' encoding='utf-16'?>{text}").into_bytes(),
        format!(
            "<!DOCTYPE s SYSTEM 'http://localhost/s.dtd' [<!ENTITY n 'Car'>]>{}",
            text.replace("'Car'", "'&n;'")
        )
        .into_bytes(),
    ];
    for variant in variants {
        assert_eq!(
            finds_the_engine(
                &[("a.xsd", variant), ("o.xsd", engine().into_bytes())],
                &[""]
            ),
            plain
        );
    }
}
