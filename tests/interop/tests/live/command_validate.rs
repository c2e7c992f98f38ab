//! `dcs validate`.

use dcs_interop::Exchange;
use serde_json::{Value, json};

use crate::command::{Ran, WCF, command, feed, run};

fn schema(content: &str) -> String {
    format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{content}</xs:schema>")
}

/// A folder with `rows.xsd`, whose rows have a key and hold a number below 100.
fn with_rows(more_in_row: &str) -> Exchange {
    let folder = Exchange::start();
    folder.put(
        "rows.xsd",
        schema(&format!(
            "<xs:element name='rows'><xs:complexType><xs:sequence>
               <xs:element name='row' maxOccurs='unbounded'><xs:complexType>
                 <xs:sequence><xs:element name='n' type='Small'/></xs:sequence><xs:attribute name='id' type='xs:int'/>{more_in_row}
               </xs:complexType></xs:element>
             </xs:sequence></xs:complexType>
             <xs:unique name='ids'><xs:selector xpath='row'/><xs:field xpath='@id'/></xs:unique></xs:element>
             <xs:simpleType name='Small'><xs:restriction base='xs:int'><xs:maxExclusive value='100'/></xs:restriction></xs:simpleType>"
        )),
    );
    folder
}

fn validate(folder: &Exchange, more: &[&str], input: &str) -> Ran {
    feed(
        command(folder, &["validate", "--schema", "rows.xsd"]).args(more),
        input,
    )
}

/// The line, the column and the rule of each violation in `xml`.
fn places(folder: &Exchange, xml: &str) -> Value {
    let report: Value =
        serde_json::from_str(&validate(folder, &["--format", "json"], xml).out).unwrap();
    let violations = report["files"][0]["violations"].as_array().unwrap();
    violations
        .iter()
        .map(|own| json!([own["line"], own["column"], own["rule"]]))
        .collect()
}

const VALID: &str = "<rows><row><n>1</n></row></rows>";

#[test]
fn the_exit_code_tells_valid_from_invalid_from_no_verdict() {
    let folder = with_rows("");
    folder.put("good.xml", VALID);
    folder.put(
        "bad.xml",
        "<rows>\n  <row><n>100</n></row>\n  <row id='x'><n>1</n></row>\n</rows>",
    );
    folder.put("faulty.xsd", schema("<xs:element name='a' type='b'/>"));
    assert_eq!(
        validate(&folder, &["good.xml"], "").is(0, &[]).out,
        "good.xml: valid\n"
    );
    let listed = [
        " --> bad.xml:2:8\n  |\n2 |   <row><n>100</n></row>\n  |        ^^\n",
        " --> bad.xml:3:",
        "bad.xml: invalid, with 2 violations\ngood.xml: valid\n",
    ];
    validate(&folder, &["bad.xml", "good.xml"], "").is(1, &listed);
    validate(&folder, &["missing.xml", "bad.xml"], "")
        .is(2, &["missing.xml: no verdict", "bad.xml: invalid"]);
    validate(&folder, &["--schema", "faulty.xsd", "good.xml"], "").is(2, &["--> faulty.xsd:1:"]);
    run(&folder, &["validate", "good.xml"]).is(2, &["--schema"]);
}

#[test]
fn what_is_not_one_well_formed_document_is_invalid() {
    let folder = with_rows("");
    for xml in [
        "",
        "<rows><row><n>1</n></row>",
        "<rows><row><n>1</m></row></rows>",
        "<rows><row id='1' id='2'><n>1</n></row></rows>",
        "<rows><row><n>&one;</n></row></rows>",
        "<rows><p:row><n>1</n></p:row></rows>",
        "<rows><!-- -- --><row><n>1</n></row></rows>",
        "<rows><row><n>1</n></row></rows><rows/>",
        "<rows><row><n>1</n></row></rows>text",
        "<other/>",
        &format!("\n<?xml version='1.0'?>{VALID}"),
        &format!("\u{feff}\u{feff}{VALID}"),
        &format!("<?xml version='1.0' encoding='utf-16'?>{VALID}"),
    ] {
        let ran = validate(&folder, &[], xml);
        assert!(
            ran.code == 1 && ran.out.contains("<stdin>: invalid"),
            "{xml}: {ran:?}"
        );
    }
}

#[test]
fn json_has_each_violation_and_each_verdict() {
    let folder = with_rows("");
    folder.put("good.xml", VALID);
    let ran = validate(
        &folder,
        &["--format", "json", "good.xml", "-", "missing.xml"],
        "<rows><row><n>100</n></row></rows>",
    );
    let report: Value = serde_json::from_str(&ran.is(2, &[]).out).unwrap();
    let files = report["files"].as_array().unwrap();
    assert_eq!(
        files
            .iter()
            .map(|own| own["valid"].clone())
            .collect::<Value>(),
        json!([true, false, null])
    );
    let violation = &files[1]["violations"][0];
    assert_eq!(
        (&violation["value"], &violation["rule"], &report["valid"]),
        (&json!("100"), &json!("maxExclusive"), &json!(false))
    );
}

#[test]
fn places_and_keys_hold_far_into_a_large_document() {
    let folder = with_rows("");
    let rows: Vec<String> = (0..60_000)
        .map(|id| format!("<row id='{id}'><n>1</n></row>"))
        .collect();
    let end = "<row><!--é--><n>100</n></row><row id='7'><n>1</n></row></rows>";
    let by_line = format!("<rows>\r\n{}\r\n{end}", rows.join("\r\n"));
    assert_eq!(
        places(&folder, &by_line),
        json!([[60_002, 14, "maxExclusive"], [60_002, 30, "unique"]])
    );
    let before = format!("<rows>{}", rows.concat());
    let columns = [14, 30].map(|column| before.len() + column);
    assert_eq!(
        places(&folder, &(before + end)),
        json!([[1, columns[0], "maxExclusive"], [1, columns[1], "unique"]])
    );
}

#[test]
fn what_is_not_checked_is_a_line_of_the_verdict() {
    let schematron = "<xs:attribute name='a'><xs:annotation><xs:appinfo>
        <rule xmlns='http://purl.oclc.org/dsdl/schematron' context='row'><assert test='n = 2'/></rule>
        </xs:appinfo></xs:annotation></xs:attribute>";
    for (more, word) in [
        ("<xs:assert test='n = 2'/>", "assert"),
        (schematron, "Schematron"),
    ] {
        let folder = with_rows(more);
        let ran = validate(&folder, &[], VALID).is(
            0,
            &["<stdin>: valid as far as it was checked\n  not checked: "],
        );
        assert!(
            ran.out.contains(word) && ran.err.starts_with("warning: "),
            "{ran:?}"
        );
        validate(&folder, &["--format", "json"], VALID).is(0, &["\"unchecked\": [\""]);
        validate(&folder, &["--strict"], VALID).is(2, &[word]);
    }
}

#[test]
fn an_envelope_is_checked_by_its_headers_and_its_body() {
    let (folder, harbor) = (Exchange::start(), format!("{WCF}/harbor"));
    let check = |xml: &str| {
        feed(
            &mut command(&folder, &["validate", "--schema", &harbor]),
            xml,
        )
    };
    for binding in ["Basic_IHarbor", "Ws_IHarbor"] {
        let dock = run(
            &folder,
            &[
                "sample",
                "--schema",
                &harbor,
                "Dock",
                "--full",
                "--binding",
                binding,
            ],
        )
        .out;
        check(&dock).is(0, &["<stdin>: valid\n"]);
        check(&dock.replace(">1<", ">one<")).is(1, &["/Priority", "/Tons", "2 violations"]);
        check(&dock.replace("Arrival", "Departure")).is(1, &["Departure"]);
        check(&dock.replace("s:Body", "s:Bodies")).is(1, &["Body"]);
        check(&dock.replace("<s:Header>", "<s:Header><Trace xmlns='urn:other'/>"))
            .is(0, &["not checked: ", "Trace"]);
    }
}

#[test]
fn the_setting_only_counts_just_where_the_whole_has_errors() {
    let folder = with_rows("");
    folder.put("dcs.toml", "only = ['Small']");
    validate(&folder, &[], VALID).is(0, &["<stdin>: valid\n"]);
    run(&folder, &["sample", "--schema", "rows.xsd", "rows"]).is(0, &["<rows>"]);
    folder.put("dcs.toml", "only = ['rows']");
    folder.put("faulty.xsd", schema("<xs:element name='a' type='b'/>"));
    validate(&folder, &["--schema", "faulty.xsd"], VALID)
        .is(0, &["<stdin>: valid\n", "the setting `only`"]);
}

#[test]
fn a_doctype_is_not_checked_and_its_entities_leave_no_verdict() {
    let folder = with_rows("");
    for before in [String::new(), "<!-- A comment -->\n".repeat(20_000)] {
        let start = format!("{before}<!DOCTYPE rows [<!ENTITY one '1'>]>");
        validate(&folder, &[], &format!("{start}{VALID}")).is(0, &["not checked: its DOCTYPE"]);
        validate(
            &folder,
            &[],
            &format!("{start}{}", VALID.replace('1', "&one;")),
        )
        .is(2, &["no verdict", "&one;"]);
        validate(&folder, &[], &format!("{start}{}", VALID.replace('1', "<"))).is(1, &[]);
    }
    validate(&folder, &[], &format!("\n<!-- <!DOCTYPE rows> -->{VALID}"))
        .is(0, &["<stdin>: valid\n"]);
}
