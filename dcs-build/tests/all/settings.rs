use dcs_build::Config;

use crate::{compile, compile_files, schema, schema_in};

const CAR: &str = "<xs:complexType name='Car'><xs:sequence><xs:element name='Year' type='xs:int'/></xs:sequence></xs:complexType>";

fn from_toml(text: &str) -> Result<Config, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("dcs.toml"), text).unwrap();
    Config::from_file(folder.path().join("dcs.toml")).map_err(|error| {
        error
            .to_string()
            .replace(&folder.path().join("").display().to_string(), "")
    })
}

#[test]
fn a_star_catches_the_other_namespaces() {
    let files = [
        ("a.xsd", schema(CAR)),
        (
            "o.xsd",
            schema_in("urn:o", "<xs:complexType name='Engine'/>"),
        ),
    ];
    let code = compile_files(
        Config::new()
            .namespace("urn:t", "a::type")
            .namespace("*", ""),
        &files,
        &[""],
    )
    .unwrap();
    assert!(
        code.contains("\npub struct Engine ") && code.contains("pub mod a {\n    pub mod r#type {"),
        "{code}"
    );
}

#[test]
fn the_file_and_the_methods_are_the_same_settings() {
    let file = from_toml("\u{FEFF}any_root = true\r\n[namespaces]\r\n'urn:t' = 'cars'").unwrap();
    assert_eq!(
        compile(file, CAR),
        compile(Config::new().any_root(true).namespace("urn:t", "cars"), CAR)
    );
}

#[test]
fn mistakes_in_the_file_are_located() {
    insta::assert_snapshot!(
        from_toml("anyroot = true\ntyped_dates = 'yes'\nprofile = 'strict'\n[namespace]")
            .unwrap_err()
    );
    assert!(
        from_toml("any_root = ")
            .unwrap_err()
            .contains("dcs.toml:1:")
    );
}

#[test]
fn a_mapping_that_cannot_work_is_an_error() {
    assert!(
        compile(Config::new().namespace("urn:t/", "cars"), CAR)
            .unwrap_err()
            .contains("did you mean `urn:t`?")
    );
    assert!(
        compile(Config::new().namespace("urn:t", "my-cars"), CAR)
            .unwrap_err()
            .contains("`my-cars` can't be a name")
    );
}

#[test]
fn an_unchanged_file_is_not_written_again() {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (
        folder.path().join("a.xsd"),
        folder.path().join("out/cars.rs"),
    );
    std::fs::write(&input, schema(CAR)).unwrap();
    let config = Config::new()
        .out_dir(folder.path().join("out"))
        .file_name("cars.rs");
    config.compile(&[&input]).unwrap();
    std::fs::File::options()
        .write(true)
        .open(&output)
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
    config.compile(&[&input]).unwrap();
    assert_eq!(
        output.metadata().unwrap().modified().unwrap(),
        std::time::UNIX_EPOCH
    );
}

#[test]
fn only_keeps_what_is_named_and_what_it_reaches() {
    let body = format!(
        "{CAR}<xs:complexType name='Boat'/>\
         <xs:complexType name='Garage'><xs:sequence><xs:element name='Car' type='Car'/></xs:sequence></xs:complexType>"
    );
    let code = compile(Config::new().only(["{urn:t}Garage"]), &body).unwrap();
    assert!(
        code.contains("struct Garage") && code.contains("struct Car") && !code.contains("Boat"),
        "{code}"
    );
}

#[test]
fn a_setting_that_matches_nothing_gets_the_nearest_name() {
    let new = Config::new;
    for (config, nearest) in [
        (new().only(["Carr"]), "Car"),
        (new().only(["{urn:t}Carr"]), "{urn:t}Car"),
        (new().rename("car", "Auto"), "Car"),
        (new().rename("Car/Yaer", "built"), "Year"),
        (new().type_attribute("Cars", "#[derive(Eq)]"), "Car"),
        (new().extern_type("Cars", "crate::Car"), "Car"),
        (new().shared("Cars"), "Car"),
    ] {
        let error = compile(config, CAR).unwrap_err();
        assert!(
            error.contains("matches nothing")
                && error.contains(&format!("did you mean `{nearest}`?")),
            "{error}"
        );
    }
    assert!(
        compile(new().derive("Eq, Hash"), CAR)
            .unwrap_err()
            .contains("not a Rust path")
    );
    assert!(
        compile(new().type_attribute("*", "derive(Eq)"), CAR)
            .unwrap_err()
            .contains("not a Rust attribute")
    );
}

#[test]
fn what_may_be_a_data_set_is_raw_xml_on_request() {
    let reply = "<xs:complexType name='Reply'><xs:sequence><xs:element name='Result' minOccurs='0'><xs:complexType>
        <xs:sequence><xs:element ref='xs:schema'/><xs:any/></xs:sequence>
        </xs:complexType></xs:element></xs:sequence></xs:complexType>";
    assert!(
        compile(Config::new(), reply)
            .unwrap()
            .contains("Option<::dcs_runtime::DataSet>")
    );
    assert!(
        !compile(from_toml("raw_data_sets = true").unwrap(), reply)
            .unwrap()
            .contains("DataSet")
    );
}

#[test]
fn big_numbers_must_name_numbers() {
    let body = "<xs:complexType name='T'><xs:sequence><xs:element name='text' type='xs:string'/></xs:sequence></xs:complexType>";
    for (name, message) in [
        ("T/texts", "did you mean `text`"),
        ("T/text", "no plain integer"),
        ("T", "name one of its members"),
        ("xs:int", "give `xs:integer`"),
        ("Nothing", "matches nothing"),
    ] {
        let error = compile(Config::new().big_numbers(name), body).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
