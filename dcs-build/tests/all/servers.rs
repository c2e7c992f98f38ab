//! What the setting `servers` adds.

use dcs_build::Config;

use crate::{compile_files, compile_service, schema_in, service};

fn servers() -> Config {
    Config::new().servers(true)
}

#[test]
fn the_trait_gives_way_to_every_other_name() {
    let wsdl = service(&[
        ("name='Start'", "name='CarServer'"),
        ("t:Start", "t:CarServer"),
        ("name='Go'", "name='IntoHost'"),
    ]);
    let code = compile_service(servers(), &wsdl).unwrap();
    for part in [
        "pub struct CarServer ",
        "pub trait CarServer_:",
        "fn into_host_(self)",
    ] {
        assert!(code.contains(part), "{part}");
    }
    assert!(
        !compile_service(Config::new(), &wsdl)
            .unwrap()
            .contains("trait")
    );
}

#[test]
fn only_the_files_that_the_wsdl_leads_to_are_built_in() {
    let wsdl = service(&[(
        "<xs:element name='Start'>",
        "<xs:import namespace='urn:o'/><xs:element name='Start'>",
    )]);
    let files = [
        ("a.wsdl", wsdl),
        (
            "imported.xsd",
            schema_in("urn:o", "<xs:include schemaLocation='in/cluded.xsd'/>"),
        ),
        ("in/cluded.xsd", schema_in("urn:o", "<!-- for all -->")),
        (
            "other.xsd",
            schema_in("urn:private", "<!-- not for them -->"),
        ),
    ];
    let code = compile_files(servers(), &files, &[""]).unwrap();
    assert!(
        code.contains("for all") && !code.contains("not for them") && !code.contains("cluded.xsd")
    );
    assert!(code.contains(r#"query : "xsd=xsd0""#) && code.contains(r#"query : "xsd=xsd1""#));
}

#[test]
fn a_port_keeps_what_only_a_server_must_enforce() {
    let with = |policy: &str| {
        let wsdl = service(&[(
            "<s:address",
            &format!("<p:Policy>{policy}</p:Policy><s:address"),
        )]);
        let code = compile_service(servers(), &wsdl).unwrap();
        let (client, server) = code.split_once("fn __host").unwrap();
        assert!(!client.contains("with_unmet"));
        server
            .split_once("with_unmet")
            .map(|(_, rest)| rest.split('"').nth(1).unwrap().to_owned())
    };
    let https =
        |inner: &str| format!("<TransportToken><HttpsToken>{inner}</HttpsToken></TransportToken>");
    assert_eq!(with(&https("")), None);
    assert_eq!(with(&https("<VendorLogin/>")).unwrap(), "VendorLogin");
    assert_eq!(with("<EncryptedParts/>").unwrap(), "EncryptedParts");
    assert_eq!(with("<TransportBinding/><EncryptedParts/>"), None);
    assert_eq!(
        with("<p:PolicyReference URI='#lost'/>").unwrap(),
        "PolicyReference"
    );
}

#[test]
fn a_reply_that_names_no_action_gets_that_of_ws_addressing() {
    let wsdl = service(&[
        (
            "<input message='t:a'/>",
            "<input message='t:a'/><output message='t:b'/><fault name='Flat' message='t:b'/>",
        ),
        (
            "<s:body use='literal'/></input>",
            "<s:body/></input><output><s:body/></output>",
        ),
    ]);
    let code = compile_service(servers(), &wsdl).unwrap();
    assert!(
        code.contains(r#""urn:t:Car:GoResponse""#) && code.contains(r#""urn:t:Car:Go:Fault:Flat""#)
    );
}
