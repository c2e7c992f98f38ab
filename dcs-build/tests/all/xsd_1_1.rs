//! XSD 1.1: which version counts, what is not checked, overrides, and changes.

use dcs_build::Config;

use crate::diff::assert_verdict;
use crate::{compile, compile_files, schema};

const VC: &str = "xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning'";

fn with_alternative(test: &str) -> String {
    format!(
        "<xs:complexType name='Plain'><xs:attribute name='a'/><xs:attribute name='b'/></xs:complexType>
         <xs:complexType name='Holder'><xs:sequence>
           <xs:element name='e'><xs:alternative test=\"{test}\" type='Plain'/></xs:element>
         </xs:sequence></xs:complexType>"
    )
}

#[test]
fn what_is_not_checked_is_tolerated_unless_strict() {
    let schematron = "<xs:complexType name='T'><xs:annotation><xs:appinfo>
        <rule xmlns='http://purl.oclc.org/dsdl/schematron' context='a'><assert test='b'/><report test='c'/></rule>
        </xs:appinfo></xs:annotation></xs:complexType>";
    for (body, message) in [
        (
            "<xs:complexType name='T'><xs:assert test='@a'/></xs:complexType>",
            "this assertion is not checked",
        ),
        (
            "<xs:simpleType name='T'><xs:restriction base='xs:int'><xs:assertion test='$value'/></xs:restriction></xs:simpleType>",
            "this assertion is not checked",
        ),
        (schematron, "2 Schematron assertions are not checked"),
        (
            &with_alternative("string-length(@a) gt 1"),
            "this test of an xs:alternative is not checked",
        ),
    ] {
        for validation in [false, true] {
            compile(Config::new().validation(validation), body).unwrap();
            let error =
                compile(Config::new().validation(validation).strict(true), body).unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}

#[test]
fn the_tests_that_every_processor_must_know_are_checked() {
    let is_checked =
        |test: &str| compile(Config::new().strict(true), &with_alternative(test)).is_ok();
    for test in [
        "@a",
        "@a = 'x' or @b != 1.5e0 and not(@a &lt;= @b)",
        "(@a cast as xs:int? ge 1)",
        "xs:date(@a) > xs:date('2020-01-01')",
        "@a = ('it''s', 'y')",
        "exists(@a) and empty(@b) or false()",
    ] {
        assert!(is_checked(test), "{test}");
    }
    for test in [
        "",
        "@a =",
        "@a + 1 = 2",
        "child",
        "@a = 'x",
        "@p:a",
        "@a = 1 1",
        &format!("{}@a{}", "(".repeat(9999), ")".repeat(9999)),
    ] {
        assert!(!is_checked(test), "{test}");
    }
}

#[test]
fn schemas_for_both_versions_are_read_as_1_0_unless_something_needs_1_1() {
    let both = format!(
        "<xs:complexType name='T' {VC}><xs:attribute name='old' vc:maxVersion='1.1'/><xs:attribute name='newer' vc:minVersion='1.1'/></xs:complexType>"
    );
    let is_1_1 = |config: Config, xsd: &str| {
        let code = compile_files(config, &[("a.xsd", xsd)], &["a.xsd"]).unwrap();
        assert_ne!(
            code.contains("pub old:"),
            code.contains("pub newer:"),
            "{code}"
        );
        code.contains("pub newer:")
    };
    assert!(!is_1_1(Config::new().strict(true), &schema(&both)));
    assert!(is_1_1(Config::new().xsd_1_1(true), &schema(&both)));
    assert!(is_1_1(
        Config::new(),
        &schema(&format!(
            "{both}<xs:element name='at' type='xs:dateTimeStamp'/>"
        ))
    ));
    assert!(is_1_1(
        Config::new(),
        &schema(&both).replacen(' ', &format!(" {VC} vc:minVersion='1.1' "), 1)
    ));
}

#[test]
fn the_outermost_override_wins_and_a_ring_of_them_ends() {
    let ty = |name: &str, member: &str| {
        format!("<xs:complexType name='{name}'><xs:attribute name='{member}'/></xs:complexType>")
    };
    let over = |file: &str, types: &str| {
        format!("<xs:override schemaLocation='{file}'>{types}</xs:override>")
    };
    let files = [
        (
            "a.xsd",
            schema(&over(
                "b.xsd",
                &(ty("T", "t_of_a") + &ty("Unmatched", "unmatched")),
            )),
        ),
        (
            "b.xsd",
            schema(&over("c.xsd", &(ty("T", "t_of_b") + &ty("U", "u_of_b")))),
        ),
        (
            "c.xsd",
            schema(&("<xs:include schemaLocation='d.xsd'/>".to_owned() + &ty("U", "u_of_c"))),
        ),
        (
            "d.xsd",
            schema(&(over("a.xsd", "") + &ty("T", "t_of_d") + &ty("V", "v_of_d"))),
        ),
    ];
    let code = compile_files(Config::new(), &files, &["a.xsd"]).unwrap();
    let members = [
        "t_of_a",
        "t_of_b",
        "t_of_d",
        "u_of_b",
        "u_of_c",
        "v_of_d",
        "unmatched",
    ];
    let found: Vec<&str> = members
        .into_iter()
        .filter(|member| code.contains(member))
        .collect();
    assert_eq!(found, ["t_of_a", "u_of_b", "v_of_d"]);
}

#[test]
fn a_change_to_what_1_1_adds_is_never_called_safe() {
    let root = |content: &str| {
        format!("<xs:element name='r'><xs:complexType>{content}</xs:complexType></xs:element>")
    };
    let open = |mode: &str| {
        root(&format!(
            "<xs:openContent mode='{mode}'><xs:any/></xs:openContent><xs:sequence><xs:element name='a'/></xs:sequence>"
        ))
    };
    let but = |name: &str| {
        root(&format!(
            "<xs:anyAttribute notQName='{name}' processContents='skip'/>"
        ))
    };
    let assertion = |test: &str| root(&format!("<xs:assert test='{test}'/>"));
    let alternative = |test: &str| with_alternative(test) + "<xs:element name='r' type='Holder'/>";
    for (old, new) in [
        (open("suffix"), open("interleave")),
        (but("a"), but("b")),
        (assertion("@a"), assertion("@b")),
        (alternative("@a"), alternative("@b")),
    ] {
        assert_verdict(&old, &old, "");
        assert_verdict(&old, &new, "narrows widens undecided");
    }
}
