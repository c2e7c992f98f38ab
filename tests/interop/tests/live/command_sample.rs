//! `dcs sample`: libxml2 judges its XML, and rustc its Rust.

use dcs_interop::Exchange;

use crate::command::{FIXTURES, command, feed, run};
use crate::command_init::{cargo, empty_crate};
use crate::libxml2::ask;

const TICKETS: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <xs:element name="ticket" type="Ticket"/>
  <xs:complexType name="Ticket">
    <xs:sequence>
      <xs:element name="code"><xs:simpleType><xs:restriction base="xs:string">
        <xs:pattern value="[A-Z-[AEIOU]]{2}\d+(-\p{Ll})?"/><xs:minLength value="7"/>
      </xs:restriction></xs:simpleType></xs:element>
      <xs:element name="seat" minOccurs="2" maxOccurs="9"><xs:simpleType><xs:restriction base="xs:decimal">
        <xs:minExclusive value="40.5"/><xs:maxExclusive value="41"/><xs:fractionDigits value="1"/>
      </xs:restriction></xs:simpleType></xs:element>
      <xs:element name="note" type="xs:string" minOccurs="0"/>
      <xs:element name="return" type="Ticket" minOccurs="0"/>
    </xs:sequence>
    <xs:attribute name="day" type="xs:date"/>
  </xs:complexType>
  <xs:element name="endless"><xs:complexType><xs:sequence><xs:element ref="endless"/></xs:sequence></xs:complexType></xs:element>
</xs:schema>"#;

/// The names of the global elements that are not abstract.
fn roots(schema: &str) -> Vec<String> {
    let root: dcs_runtime::XmlElement =
        dcs_runtime::from_slice(&std::fs::read(schema).unwrap()).unwrap();
    let is_root = |own: &&dcs_runtime::XmlElement| {
        own.name.name() == "element" && own.attribute("abstract").is_none()
    };
    root.elements()
        .filter(is_root)
        .map(|own| own.attribute("name").unwrap().into())
        .collect()
}

#[test]
fn the_smallest_has_what_is_required_and_the_full_one_each_member() {
    let folder = Exchange::start();
    folder.put("tickets.xsd", TICKETS);
    let sample = |more: &[&str]| {
        run(
            &folder,
            &[&["sample", "--schema", "tickets.xsd"], more].concat(),
        )
    };
    let (smallest, full) = (
        sample(&["ticket"]).is(0, &[]).out,
        sample(&["ticket", "--full"]).is(0, &[]).out,
    );
    let counts = |xml: &str| {
        ["<code>", "<seat>", "<note>", "<return", " day="].map(|part| xml.matches(part).count())
    };
    assert_eq!(
        (counts(&smallest), counts(&full)),
        ([1, 2, 0, 0, 0], [2, 4, 1, 1, 1]),
        "{smallest}{full}"
    );
    assert_eq!(
        ask(
            folder.path("tickets.xsd").to_str().unwrap(),
            &[smallest, full]
        ),
        "valid\nvalid\n"
    );
    assert_eq!(sample(&["endless"]).is(1, &["endless"]).out, "");
    sample(&["tickte"]).is(1, &["did you mean `ticket`?"]);
}

#[test]
fn libxml2_takes_both_samples_of_each_root() {
    let folder = Exchange::start();
    for schema in
        ["rules/rules.xsd", "crossed/crossed.xsd"].map(|name| format!("{FIXTURES}/{name}"))
    {
        let mut samples: Vec<String> = Vec::new();
        for root in roots(&schema) {
            // An IDREF by itself has nothing to refer to.
            if root == "to" {
                run(&folder, &["sample", "--schema", &schema, &root])
                    .is(1, &["no valid sample was found"]);
                continue;
            }
            for size in [&[][..], &["--full"]] {
                samples.push(
                    run(
                        &folder,
                        &[&["sample", "--schema", &schema, &root], size].concat(),
                    )
                    .is(0, &[])
                    .out,
                );
            }
        }
        let verdicts = ask(&schema, &samples);
        assert!(
            !samples.is_empty() && verdicts == "valid\n".repeat(samples.len()),
            "{verdicts}"
        );
    }
}

#[test]
fn the_rust_of_a_sample_builds_a_valid_document_in_both_editions() {
    let schema = format!("{FIXTURES}/crossed/crossed.xsd");
    for edition in [1, 2] {
        let folder = empty_crate(&format!("samples{edition}"));
        folder.put("dcs.toml", format!("edition = {edition}"));
        folder.put("tickets.xsd", TICKETS);
        run(&folder, &["init", "tickets.xsd", &schema]).is(0, &[]);
        let schemas = ["--schema", "tickets.xsd", "--schema", &schema];
        let mut statements = String::new();
        for root in ["ticket", &roots(&schema)[0]] {
            for size in [&[][..], &["--full"]] {
                let value = run(
                    &folder,
                    &[&["sample", "--rust", root], &schemas[..], size].concat(),
                )
                .is(0, &[])
                .out;
                statements += &format!("println!(\"{{}}\", dcs_runtime::to_string(&{value})?);");
            }
        }
        let main = format!(
            "dcs_runtime::include_generated!(); fn main() -> Result<(), Box<dyn std::error::Error>> {{ {statements} Ok(()) }}"
        );
        folder.put("src/main.rs", main);
        let documents = cargo(&folder, &["run"]);
        assert_eq!(documents.lines().count(), 4, "{documents}");
        for document in documents.lines() {
            feed(command(&folder, &["validate"]).args(schemas), document)
                .is(0, &["<stdin>: valid\n"]);
        }
    }
}

#[test]
fn a_strict_wildcard_that_only_its_holders_fit_ends() {
    let folder = Exchange::start();
    let holder = |name: &str| {
        format!(
            "<xs:element name='{name}'><xs:complexType mixed='true'><xs:sequence><xs:any/></xs:sequence></xs:complexType></xs:element>"
        )
    };
    folder.put(
        "any.xsd",
        format!(
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{}{}</xs:schema>",
            holder("a"),
            holder("b")
        ),
    );
    for size in [&[][..], &["--full"]] {
        run(
            &folder,
            &[&["sample", "--schema", "any.xsd", "a"], size].concat(),
        )
        .is(0, &[":type="]);
    }
}

#[test]
fn a_sample_that_would_be_too_deep_or_too_large_is_an_error() {
    let folder = Exchange::start();
    for (depth, count, message) in [
        (1100, 1, "nest more than 1000 deep"),
        (40, 2, "more than 1000000 elements"),
    ] {
        let link = |index: usize| {
            let member = format!(
                "<xs:element name='e' type='T{}' minOccurs='{count}' maxOccurs='{count}'/>",
                index + 1
            );
            format!(
                "<xs:complexType name='T{index}'><xs:sequence>{member}</xs:sequence></xs:complexType>"
            )
        };
        let chain: String = (0..depth).map(link).collect();
        folder.put(
            "chain.xsd",
            format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'><xs:element name='a' type='T0'/>{chain}<xs:complexType name='T{depth}'/></xs:schema>"),
        );
        run(&folder, &["sample", "--schema", "chain.xsd", "a"]).is(1, &[message]);
    }
}
