//! What edition 2 generates, and what it leaves out. `tests/contracts` runs that code.

use dcs_build::Config;

use crate::{changes_under, compile, compile_files, compile_service, schema, service};

const TRADE: &str = "../tests/contracts/fixtures/pleasant/trade.xsd";

fn second() -> Config {
    Config::new().edition(2).namespace("*", "")
}

#[track_caller]
fn assert_has(code: &str, present: &[&str], absent: &[&str]) {
    let missing: Vec<_> = present
        .iter()
        .filter(|piece| !code.contains(**piece))
        .collect();
    let surplus: Vec<_> = absent
        .iter()
        .filter(|piece| code.contains(**piece))
        .collect();
    assert!(
        missing.is_empty() && surplus.is_empty(),
        "missing {missing:?}, surplus {surplus:?}"
    );
}

#[test]
fn nothing_is_generated_that_adds_nothing() {
    assert_has(
        &second().generate(&[TRADE]).unwrap(),
        &[
            "pub type Price = Amount;",
            "pub price: Price,",
            "pub issued: ::dcs_runtime::Date,",
            "pub struct Quote(pub Invoice);",
        ],
        &[
            "pub struct Buyer",
            "pub type Buyer",
            "pub struct Issued",
            "pub enum AnyAbstractCarrier",
            "invoice_extension",
        ],
    );
}

#[test]
fn a_setting_may_name_an_element_that_has_no_type_of_its_own() {
    let code = second()
        .only(["Buyer"])
        .rename("Party", "Firm")
        .generate(&[TRADE])
        .unwrap();
    assert_has(
        &code,
        &["pub struct Buyer(pub Firm);"],
        &["pub struct Invoice"],
    );
    assert_has(
        &second().only(["Invoice"]).generate(&[TRADE]).unwrap(),
        &["pub struct Invoice {"],
        &["Quote"],
    );
}

#[test]
fn default_and_plain_dates_come_back_on_request() {
    let derives = |code: &str| {
        code.split("pub struct Line ")
            .next()
            .unwrap()
            .lines()
            .last()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        derives(&second().generate(&[TRADE]).unwrap()),
        "#[derive(Clone, PartialEq)]"
    );
    let code = second()
        .derive("Default")
        .typed_dates(false)
        .generate(&[TRADE])
        .unwrap();
    assert_eq!(derives(&code), "#[derive(Clone, PartialEq, Default)]");
    assert_has(&code, &["pub issued: ::std::string::String,"], &[]);
}

#[test]
fn docs_come_from_the_reference_and_say_what_the_type_does_not() {
    assert_has(
        &second().generate(&[TRADE]).unwrap(),
        &[
            "/// The number of the invoice.\n    ///\n    /// The element ID.\n    pub id: Id,",
            "/// Any identifier.\n    ///\n    /// The element ID.\n    #[doc(alias = \"ID\")]\n    pub id_element",
            "/// The element Line, 1 to 9 times.",
            "/// The attribute version. It is always \"2\".",
            "#[doc(alias = \"InvoiceType\")]",
        ],
        &["BBIE"],
    );
}

#[test]
fn a_contested_name_goes_to_no_one() {
    let members = |names: &[&str]| -> String {
        names
            .iter()
            .map(|name| format!("<xs:element name='{name}' type='xs:int'/>"))
            .collect()
    };
    let body = format!(
        "<xs:complexType name='Pet'><xs:sequence>{}</xs:sequence></xs:complexType>\
         <xs:complexType name='Dog'><xs:complexContent><xs:extension base='Pet'/></xs:complexContent></xs:complexType>\
         <xs:complexType name='AnyPet'/>",
        members(&["Note", "note", "a", "b", "a", "new"])
    );
    assert_has(
        &compile(second(), &body).unwrap(),
        &[
            "pub Note_:",
            "pub note_:",
            "pub a1:",
            "pub a2:",
            "pub new_element:",
            "pub struct AnyPetType",
            "pub enum AnyPetEnum",
        ],
        &["pub note:", "pub a:", "struct AnyPet ", "enum AnyPet "],
    );
    assert_has(
        &compile(second().rename("Pet/note", "note"), &body).unwrap(),
        &["pub note:", "pub note_element:"],
        &[],
    );
}

#[test]
fn a_fault_is_not_named_after_an_operation_that_is_left_out() {
    let fault = "<fault name='f' message='t:b'/></operation>";
    let wsdl = service(&[
        (
            "<input message='t:a'/></operation>",
            &format!("<input message='t:a'/>{fault}"),
        ),
        (
            "<input message='t:b'/></operation>",
            &format!("<input message='t:b'/>{fault}"),
        ),
    ]);
    assert_has(
        &compile_service(second(), &wsdl).unwrap(),
        &["pub enum GoFault", "pub type StopFault = GoFault;"],
        &[],
    );
    assert_has(
        &compile_service(second().only(["Stop"]), &wsdl).unwrap(),
        &["pub enum StopFault"],
        &["GoFault"],
    );
}

#[test]
fn declarations_are_in_a_file_of_their_own() {
    let folder = tempfile::tempdir().unwrap();
    second()
        .out_dir(folder.path())
        .file_name("trade.rs")
        .compile(&[TRADE])
        .unwrap();
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_has(
        &read("trade.rs"),
        &["pub struct Invoice", "trade.hidden.rs"],
        &["impl "],
    );
    assert_has(
        &read("trade.methods.rs"),
        &["pub fn with_buyer("],
        &["Member"],
    );
    assert!(
        read("trade.rs")
            .lines()
            .chain(read("trade.methods.rs").lines())
            .all(|line| line.len() < 200)
    );
}

#[test]
fn an_unknown_edition_is_an_error() {
    let error = compile_files(
        Config::new().edition(3),
        &[("a.xsd", schema(""))],
        &["a.xsd"],
    )
    .unwrap_err();
    assert!(error.contains("there is no edition 3"), "{error}");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("dcs.toml"), "edition = 2024").unwrap();
    let error = Config::from_file(folder.path().join("dcs.toml"))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("dcs.toml:1:") && error.contains("1 or 2"),
        "{error}"
    );
}

#[test]
fn diff_tells_when_the_parameters_of_new_change_places() {
    let point = |first: &str, second: &str| {
        let attribute =
            |name| format!("<xs:attribute name='{name}' type='xs:int' use='required'/>");
        schema(&format!(
            "<xs:complexType name='P'>{}{}</xs:complexType>",
            attribute(first),
            attribute(second)
        ))
    };
    let text = changes_under(second(), &point("x", "y"), &point("y", "x")).to_text();
    assert!(
        text.starts_with("P: `P::new` now takes (y, x), and took (x, y): breaks only Rust code"),
        "{text}"
    );
}

#[test]
fn a_second_crate_names_only_what_the_first_has_generated() {
    let other = crate::schema_in(
        "urn:o",
        "<xs:complexType name='Pet'><xs:attribute name='id'/></xs:complexType>\
         <xs:complexType name='Dog'><xs:complexContent><xs:extension base='Pet'/></xs:complexContent></xs:complexType>\
         <xs:element name='Dog' type='xs:int'/>",
    );
    let own = schema(
        "<xs:import namespace='urn:o' schemaLocation='o.xsd'/><xs:complexType name='Home'><xs:sequence>\
         <xs:element name='pet' type='o:Pet'/><xs:element ref='o:Dog'/></xs:sequence></xs:complexType>",
    );
    let files = [("o.xsd", other), ("a.xsd", own)];
    assert_has(
        &compile_files(second(), &files, &["o.xsd"]).unwrap(),
        &["pub struct DogType"],
        &["AnyPet"],
    );
    assert_has(
        &compile_files(
            second().any_root(true).extern_namespace("urn:o", "::first"),
            &files,
            &["a.xsd"],
        )
        .unwrap(),
        &["pub enum AnyPet", "DogType(::first::DogType)", "Dog(i32)"],
        &["::first::AnyPet", "DogElement"],
    );
}

#[test]
fn an_ending_is_dropped_only_where_it_is_a_habit() {
    let with = |more: &str| {
        compile(
            second(),
            &format!("<xs:complexType name='PhoneType'/>{more}"),
        )
        .unwrap()
    };
    assert_has(&with(""), &["pub struct Phone "], &[]);
    assert_has(
        &with("<xs:element name='PhoneType' type='PhoneType'/>"),
        &["pub struct PhoneType "],
        &["Phone "],
    );
    assert_has(
        &with("<xs:complexType name='Desk'/><xs:element name='Phone' type='PhoneType'/>"),
        &["pub struct PhoneType ", "pub type Phone = PhoneType;"],
        &[],
    );
}
