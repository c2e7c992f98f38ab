//! `dcs init`, in crates that are then built and run.

use std::path::Path;
use std::process::Command;

use dcs_interop::{Exchange, succeed};

use crate::command::{FIXTURES, WCF, command, feed, run};
use crate::command_call::harbor_url;

/// A crate as `cargo new` leaves it, with the versions of dependencies that the tests have.
pub fn empty_crate(name: &str) -> Exchange {
    let folder = Exchange::start();
    succeed(
        Command::new(env!("CARGO"))
            .args(["init", "--quiet", "--vcs", "none", "--name", name])
            .arg(folder.path("")),
    );
    folder.put("Cargo.lock", include_bytes!("../../Cargo.lock"));
    folder
}

/// Runs Cargo in the crate, and gives what it has printed.
pub fn cargo(folder: &Exchange, arguments: &[&str]) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("init");
    cargo
        .current_dir(folder.path(""))
        .env("CARGO_TARGET_DIR", target)
        .env("CARGO_PROFILE_DEV_DEBUG", "false");
    succeed(cargo.args(["--quiet", "--offline"]).args(arguments))
}

fn init(folder: &Exchange, source: &str) -> String {
    let program = run(folder, &["init", source])
        .is(0, &["Wrote build.rs", "Wrote dcs.toml"])
        .out;
    folder.put("src/main.rs", format!("#![deny(warnings)]\n{program}"));
    program
}

#[test]
fn from_an_empty_crate_init_and_call_reach_a_service() {
    let (folder, url) = (empty_crate("first"), harbor_url());
    init(&folder, &url);
    assert!(
        folder
            .text("dcs.toml")
            .starts_with("edition = 2\nclients = true\n"),
        "{}",
        folder.text("dcs.toml")
    );
    assert!(
        folder.text("Cargo.toml").contains("features = [\"ureq\"]"),
        "{}",
        folder.text("Cargo.toml")
    );

    let address = format!("{url}/basic");
    let printed = cargo(&folder, &["run", "--", &address]);
    assert!(printed.starts_with("EchoResponse {"), "{printed}");

    let request = run(&folder, &["sample", "--schema", "schemas", "Add", "--full"]).out;
    let mut call = command(
        &folder,
        &[
            "call",
            "schemas",
            "Add",
            "--address",
            &address,
            "--body",
            "-",
        ],
    );
    feed(&mut call, &request).is(0, &["<AddResult>2</AddResult>"]);
}

#[test]
fn a_schema_without_a_service_gets_a_program_that_writes_a_document() {
    let (folder, schema) = (
        empty_crate("document"),
        format!("{FIXTURES}/crossed/crossed.xsd"),
    );
    init(&folder, &schema);
    assert!(
        !folder.text("Cargo.toml").contains("features")
            && !folder.text("dcs.toml").contains("clients")
    );
    feed(
        &mut command(&folder, &["validate", "--schema", &schema]),
        &cargo(&folder, &["run"]),
    )
    .is(0, &["valid\n"]);
}

#[test]
fn features_and_the_program_follow_the_binding() {
    for (wsdl, features, part) in [
        ("gate/tcp-gzip.wsdl", r#"["net-tcp"]"#, "NetTcp::new()"),
        (
            "gate/ws-mixed-user-conversation.wsdl",
            r#"["conversation", "ureq"]"#,
            "DCS_PASSWORD",
        ),
        (
            "gate/tcp-mixed-certificate.wsdl",
            r#"["conversation", "net-tcp", "signed"]"#,
            "Signing::new(",
        ),
    ] {
        let folder = empty_crate("guarded");
        let program = init(&folder, &format!("{WCF}/{wsdl}"));
        let manifest = folder.text("Cargo.toml");
        assert!(
            manifest.contains(features) && program.contains(part),
            "{manifest}{program}"
        );
        if wsdl.contains("certificate") {
            cargo(&folder, &["check"]);
        }
    }
}

#[test]
fn modules_have_the_schemas_own_prefixes() {
    let folder = empty_crate("prefixes");
    let schema = |namespace: &str, more: &str| {
        format!(
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:inv='urn:long:invoice-2' xmlns:std='urn:long:parts-2' \
             targetNamespace='urn:long:{namespace}-2'>{more}<xs:complexType name='T'/></xs:schema>"
        )
    };
    folder.put(
        "a.xsd",
        schema(
            "invoice",
            "<xs:import namespace='urn:long:parts-2' schemaLocation='b.xsd'/>",
        ),
    );
    folder.put("b.xsd", schema("parts", ""));
    init(&folder, "a.xsd");
    let settings = folder.text("dcs.toml");
    assert!(
        settings.contains("\"urn:long:invoice-2\" = \"inv\"") && !settings.contains("\"std\""),
        "{settings}"
    );
}

#[test]
fn nothing_is_overwritten() {
    let (folder, shop) = (empty_crate("kept"), format!("{FIXTURES}/soap/shop.wsdl"));
    let manifest = "# Mine\n[package]\nname = 'kept'  # too\n\n[dependencies]\ndcs-runtime = { version = '0.1', features = ['serde'] }\n";
    let files = [
        ("build.rs", "fn main() {}"),
        ("dcs.toml", "clients = true"),
        ("src/main.rs", "// Mine"),
    ];
    files.iter().for_each(|(name, text)| folder.put(name, text));
    folder.put("Cargo.toml", manifest);
    run(&folder, &["init", &shop]).is(
        0,
        &["build.rs is there already", "dcs.toml is there already"],
    );
    files
        .iter()
        .for_each(|(name, text)| assert_eq!(folder.text(name), *text));
    let after = folder.text("Cargo.toml");
    assert!(
        after.starts_with(&manifest.replace("'serde'] }\n", "'serde', \"ureq\"] }\n")),
        "{after}"
    );
    run(&folder, &["init", &shop]).is(0, &[]);
    assert_eq!(folder.text("Cargo.toml"), after);

    std::fs::create_dir(folder.path("schemas")).unwrap();
    folder.put("schemas/service.wsdl", "Mine");
    run(&folder, &["init", &harbor_url()]).is(1, &["has files already"]);
    assert_eq!(folder.text("schemas/service.wsdl"), "Mine");
}

#[test]
fn a_failure_leaves_the_crate_as_it_was() {
    run(&Exchange::start(), &["init", "a.xsd"]).is(1, &["can't read Cargo.toml"]);
    let folder = empty_crate("failing");
    let manifest = folder.text("Cargo.toml");
    folder.put("a.xsd", "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'><xs:element name='a' type='b'/></xs:schema>");
    run(&folder, &["init", "a.xsd"]).is(1, &["--> a.xsd:1:"]);
    assert!(
        folder.text("Cargo.toml") == manifest
            && !folder.path("build.rs").exists()
            && !folder.path("dcs.toml").exists()
    );
}

#[test]
fn a_namespace_that_is_built_in_gets_no_line() {
    let folder = empty_crate("built");
    folder.put(
        "a.xsd",
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:m='http://www.w3.org/2005/05/xmlmime'>
         <xs:import namespace='http://www.w3.org/2005/05/xmlmime'/><xs:element name='a' type='m:base64Binary'/></xs:schema>",
    );
    init(&folder, "a.xsd");
    assert_eq!(folder.text("dcs.toml"), "edition = 2\n");
}
