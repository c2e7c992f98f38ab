//! A defect costs only what it touches, and `strict` makes an error of its one warning.

use dcs_build::Config;

use crate::{compile_files, compile_service, service};

/// The code for a service with one defect.
#[track_caller]
fn tolerated(changes: &[(&str, &str)], warning: &str) -> String {
    let wsdl = service(changes);
    let error = compile_service(Config::new().strict(true), &wsdl).unwrap_err();
    assert!(
        error.contains(warning) && error.matches("--> a.wsdl:").count() == 1,
        "{error}"
    );
    compile_service(Config::new(), &wsdl).unwrap()
}

#[test]
fn an_operation_that_cannot_be_mapped_is_left_out_alone() {
    for (change, need) in [
        (("message='t:b'", "message='t:c'"), "the message `t:c`"),
        (
            ("element='t:End'", "element='t:Gone'"),
            "the element `t:Gone`",
        ),
        (
            ("<input message='t:b'/>", "<output message='t:b'/>"),
            "callbacks",
        ),
        (
            (
                "<operation name='Stop'><input><s:body/></input></operation>",
                "",
            ),
            "a place in the binding `B`",
        ),
        (
            (
                "<operation name='Stop'><input message='t:b'/></operation>",
                "",
            ),
            "a declaration in the port type",
        ),
    ] {
        let code = tolerated(
            &[change],
            &format!("the operation `Stop` is left out: it needs {need}"),
        );
        assert!(
            code.contains("fn go(") && !code.contains("fn stop("),
            "{code}"
        );
        let only_go = compile_service(Config::new().strict(true).only(["Go"]), &service(&[change]));
        assert!(only_go.unwrap().contains("fn go("));
    }
}

#[test]
fn what_other_tools_read_is_read() {
    for (change, warning) in [
        (
            ("type='xs:int'", "type='xs:int' colour='red'"),
            "no attribute `colour`",
        ),
        (("type='xs:int'", "type='int'"), "lacks the prefix"),
        (
            ("type='xs:int'", "type='t:Gone'"),
            "there is no type `Gone`",
        ),
        (("message='t:b'", "message='b'"), "lacks the prefix"),
        (
            ("element='t:End'", "element='xs:int'"),
            "taken for the type",
        ),
        (("element='t:End'", "type='xs:array'"), "raw XML stands in"),
        (
            ("type='xs:int'", "xmlns:o='urn:o' type='o:Far'"),
            "there is no type `Far` in `urn:o`",
        ),
        (
            ("type='xs:int'", "type='undeclared:Far'"),
            "there is no type `Far`",
        ),
        (("2001/XMLSchema", "1999/XMLSchema"), "a draft of XSD"),
        (
            ("<types>", "<types><xs:import namespace='urn:t'/>"),
            "not inside an xs:schema",
        ),
        (("<input><s:body/></input>", ""), "lacks its input"),
        (
            ("<s:body/>", "<s:body/><s:header message='t:b' part='q'/>"),
            "a header is left out",
        ),
        (
            ("schemas.xmlsoap.org/soap/http", "example.com/http"),
            "taken for HTTP",
        ),
    ] {
        assert!(
            tolerated(&[change], warning).contains("fn stop("),
            "{warning}"
        );
    }
}

#[test]
fn a_header_without_its_element_costs_no_operation() {
    let changes = [
        (
            "<message name='b'>",
            "<message name='b'><part name='h' element='t:Gone'/>",
        ),
        ("<s:body/>", "<s:body/><s:header message='t:b' part='h'/>"),
    ];
    assert!(tolerated(&changes, "a header is left out").contains("fn stop("));
}

#[test]
fn a_document_part_may_have_a_type() {
    let code = |part: &str| {
        compile_service(
            Config::new().strict(true),
            &service(&[("element='t:End'", part)]),
        )
        .unwrap()
    };
    assert!(code("type='xs:long'").contains("request: &i64"));
    let untyped = code("xmlns:m='http://schemas.microsoft.com/Message' type='m:MessageBody'");
    assert!(
        untyped.contains("struct StopRequest") && untyped.contains("XmlElement>"),
        "{untyped}"
    );
}

fn importing(namespace: &str, local: &str) -> String {
    let import =
        format!("<xs:import namespace='{namespace}' schemaLocation='http://example.com/o.xsd'/>");
    let reference = format!("xmlns:o='{namespace}' type='o:{local}'");
    service(&[
        (
            "<xs:element name='Start'>",
            &(import + "<xs:element name='Start'>"),
        ),
        ("type='xs:int'", &reference),
    ])
}

#[test]
fn a_standard_namespace_need_not_be_given() {
    let tiny = compile_service(
        Config::new().strict(true),
        &importing("http://www.w3.org/2005/05/xmlmime", "base64Binary"),
    );
    assert!(tiny.unwrap().contains("content_type"));

    const SIGNATURE: &str = "http://www.w3.org/2000/09/xmldsig#";
    let wsdl = importing(SIGNATURE, "KeyInfoType");
    assert!(
        compile_service(Config::new(), &wsdl)
            .unwrap()
            .contains("XmlNode")
    );
    assert!(
        compile_service(Config::new().strict(true), &wsdl)
            .unwrap_err()
            .contains("save http://example.com/o.xsd")
    );
    let files = [
        ("a.wsdl", wsdl),
        (
            "o.xsd",
            crate::schema_in(SIGNATURE, "<xs:complexType name='KeyInfoType'/>"),
        ),
    ];
    assert!(
        compile_files(Config::new().strict(true), &files, &["a.wsdl", "o.xsd"])
            .unwrap()
            .contains("struct KeyInfoType")
    );
}

#[test]
fn any_other_namespace_is_raw_by_a_setting() {
    let wsdl = importing("urn:o", "Thing");
    assert!(
        compile_service(Config::new(), &wsdl)
            .unwrap_err()
            .contains("raw_namespace(\"urn:o\")")
    );
    assert!(
        compile_service(Config::new().strict(true).raw_namespace("urn:o"), &wsdl)
            .unwrap()
            .contains("XmlNode")
    );
    assert!(
        compile_service(Config::new().only(["Go"]), &wsdl)
            .unwrap()
            .contains("fn go(")
    );
}

#[test]
fn services_that_disagree_are_shown_how_to_compile_apart() {
    let files = [
        ("a.wsdl", service(&[])),
        ("b.wsdl", service(&[("xs:int", "xs:long")])),
    ];
    let error = compile_files(Config::new(), &files, &["a.wsdl", "b.wsdl"]).unwrap_err();
    assert!(
        error.contains("file_name(\"first.rs\").compile(&[\"a.wsdl\"])"),
        "{error}"
    );
}
