use dcs_build::Config;
use insta::assert_snapshot;

use crate::{compile, compile_files, schema};

fn errors(body: &str) -> String {
    compile(Config::new(), body).unwrap_err()
}

#[test]
fn all_mistakes_come_in_one_run() {
    assert_snapshot!(errors(
        "<xs:complexType name='Car'>
  <xs:sequence>
    <xs:element name='a' type='xs:integr'/>
    <xs:element name='b' type='Cra' minoccurs='0'/>
    <xs:element name='c d' type='p:Van' maxOccurs='many'/>
    <xs:element name='e' type='o:Engine' minOccurs='2'/>
    <xs:elemnt name='f'/>
    <xs:group ref='Wheels'/>
  </xs:sequence>
</xs:complexType>
<xs:complexType name='Car'/>
<xs:simpleType name='Blank'/>"
    ));
}

#[test]
fn xsd_1_1_is_named() {
    let errors = |body| compile(Config::new().xsd_1_1(false), body).unwrap_err();
    assert_snapshot!(errors(
        "<xs:complexType name='T'>
  <xs:sequence><xs:any notQName='a'/><xs:element name='at' type='xs:dateTimeStamp'/></xs:sequence>
  <xs:assert test='true()'/>
</xs:complexType>"
    ));
}

#[test]
fn rings_are_refused() {
    assert_snapshot!(errors(
        "<xs:complexType name='A'><xs:complexContent><xs:extension base='B'/></xs:complexContent></xs:complexType>
<xs:complexType name='B'><xs:complexContent><xs:extension base='A'/></xs:complexContent></xs:complexType>
<xs:simpleType name='S'><xs:union memberTypes='S xs:int'/></xs:simpleType>
<xs:group name='G'><xs:sequence><xs:group ref='G' minOccurs='0'/></xs:sequence></xs:group>
<xs:attributeGroup name='H'><xs:attributeGroup ref='H'/></xs:attributeGroup>
<xs:element name='e' substitutionGroup='e'/>"
    ));
}

#[test]
fn a_missing_import_says_which_file_to_add() {
    let importer = |location: &str| {
        schema(&format!(
            "<xs:import namespace='urn:o' {location}/>\n<xs:element name='e' type='o:T'/>"
        ))
    };
    let alone = |location: &str| {
        compile_files(Config::new(), &[("a.xsd", importer(location))], &["a.xsd"]).unwrap_err()
    };
    let beside = [
        ("a.xsd", importer("")),
        ("xsd1.xsd", crate::schema_in("urn:o", "")),
    ];
    let all = [
        alone(""),
        alone("schemaLocation='lib/o.xsd'"),
        alone("schemaLocation='http://localhost/Cars.svc?xsd=xsd1'"),
        compile_files(Config::new(), &beside, &["a.xsd"]).unwrap_err(),
    ];
    assert_snapshot!(all.join("\n\n"));
}

#[test]
fn files_that_are_no_schemas() {
    let files: [(&str, &[u8]); 5] = [
        (
            "cut.xsd",
            b"<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>\n<xs:element name='a'>",
        ),
        (
            "page.wsdl",
            b"<!DOCTYPE html><html><body><br></body></html>",
        ),
        ("data.xsd", b"<Vehicle/>"),
        ("legacy.xsd", b"<!-- caf\xE9 -->"),
        ("empty.xsd", b""),
    ];
    assert_snapshot!(compile_files(Config::new(), &files, &[""]).unwrap_err());
    assert!(
        compile_files(Config::new(), &files, &["absent.xsd"])
            .unwrap_err()
            .contains("can't read absent.xsd")
    );
}

#[test]
fn a_long_line_is_cut_around_the_fault() {
    let filler: String = (0..500)
        .map(|number| format!("<xs:complexType name='T{number}'/>"))
        .collect();
    assert_snapshot!(errors(&format!(
        "{filler}<xs:element name='é' type='Nope'/>{filler}"
    )));
}

#[test]
fn limits_are_named() {
    let deep = format!(
        "{}{}",
        "<xs:sequence>".repeat(100_000),
        "</xs:sequence>".repeat(100_000)
    );
    assert!(errors(&deep).contains("max_nesting"));

    let group = |n: usize| {
        format!(
            "<xs:group name='G{n}'><xs:sequence><xs:group ref='G{0}'/><xs:group ref='G{0}'/></xs:sequence></xs:group>",
            n + 1
        )
    };
    let groups: String = (0..40).map(group).collect();
    let doubling = format!(
        "{groups}<xs:group name='G40'><xs:sequence/></xs:group><xs:complexType name='T'><xs:group ref='G0'/></xs:complexType>"
    );
    assert!(errors(&doubling).contains("max_expansion"));

    let entities: String = (0..9)
        .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n + 1).repeat(10)))
        .collect();
    let laughs = format!(
        "<!DOCTYPE s [{entities}<!ENTITY e9 'ha'>]>{}",
        schema("<xs:annotation>&e0;</xs:annotation>")
    );
    assert!(
        compile_files(Config::new(), &[("a.xsd", laughs)], &["a.xsd"])
            .unwrap_err()
            .contains("max_expansion")
    );

    let link = |next: &str| schema(&format!("<xs:include schemaLocation='{next}'/>"));
    let chain = [
        ("a.xsd", link("b.xsd")),
        ("b.xsd", link("c.xsd")),
        ("c.xsd", schema("")),
    ];
    assert!(
        compile_files(Config::new().max_include_depth(1), &chain, &["a.xsd"])
            .unwrap_err()
            .contains("max_include_depth")
    );
}

#[test]
fn a_long_chain_of_types_needs_no_large_stack() {
    let link = |n: usize| {
        format!(
            "<xs:simpleType name='T{n}'><xs:restriction base='T{}'/></xs:simpleType>",
            n + 1
        )
    };
    let chain: String = (0..3000).map(link).collect();
    let code = compile(
        Config::new(),
        &format!(
            "{chain}<xs:simpleType name='T3000'><xs:restriction base='xs:int'/></xs:simpleType><xs:element name='e' type='T0'/>"
        ),
    );
    assert!(code.unwrap().contains("pub struct E(pub i32);"));
}
