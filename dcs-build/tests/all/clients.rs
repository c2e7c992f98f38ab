use dcs_build::Config;

use crate::compile_files;

/// A WSDL with a plain binding, and one with this transport, policy and `use`.
fn wsdl(transport: &str, policy: &str, usage: &str) -> String {
    let binding = |name: &str, transport: &str, policy: &str, usage: &str| {
        let operation = |name: &str| {
            format!("<operation name='{name}'><input><s:body use='{usage}'/></input></operation>")
        };
        format!(
            "<binding name='{name}' type='t:I'><p:Policy>{policy}</p:Policy><s:binding transport='{transport}'/>{}{}</binding>",
            operation("Go"),
            operation("Stop")
        )
    };
    format!(
        "<definitions xmlns='http://schemas.xmlsoap.org/wsdl/' xmlns:s='http://schemas.xmlsoap.org/wsdl/soap/' xmlns:t='urn:t' \
         xmlns:p='http://schemas.xmlsoap.org/ws/2004/09/policy' targetNamespace='urn:t'>\
         <p:Policy Name='ring'><p:PolicyReference URI='ring'/></p:Policy>\
         <types><schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:t'>\
         <element name='Start'><complexType/></element><element name='End'><complexType/></element></schema></types>\
         <message name='a'><part name='p' element='t:Start'/></message><message name='b'><part name='p' element='t:End'/></message>\
         <portType name='I'><operation name='Go'><input message='t:a'/></operation>\
         <operation name='Stop'><input message='t:b'/></operation></portType>{}{}</definitions>",
        binding("Odd", transport, policy, usage),
        binding("Plain", HTTP, "", "literal"),
    )
}

const HTTP: &str = "http://schemas.xmlsoap.org/soap/http";

fn compile(config: Config, wsdl: String) -> String {
    compile_files(config, &[("a.wsdl", wsdl)], &["a.wsdl"]).unwrap()
}

#[test]
fn a_binding_over_another_transport_is_left_out() {
    let code = compile(
        Config::new().clients(true),
        wsdl(
            "http://schemas.microsoft.com/soap/named-pipe",
            "",
            "literal",
        ),
    );
    assert!(
        code.contains("const PLAIN")
            && code.contains("struct Start")
            && !code.contains("const ODD"),
        "{code}"
    );
}

#[test]
fn a_part_that_travels_as_an_attachment_is_not_in_the_body() {
    let plain = wsdl(HTTP, "", "literal");
    let with_plan = plain.replace(
        "element='t:Start'/>",
        "element='t:Start'/><part name='plan' type='x:base64Binary' xmlns:x='http://www.w3.org/2001/XMLSchema'/>",
    );
    let attached = with_plan.replace(
        "name='Go'><input><s:body use='literal'/>",
        "name='Go'><input><m:multipartRelated xmlns:m='http://schemas.xmlsoap.org/wsdl/mime/'>\
         <m:part><s:body use='literal'/></m:part><m:part><m:content part='plan' type='image/png'/></m:part></m:multipartRelated>",
    );
    let has_plan = |wsdl| compile(Config::new().clients(true), wsdl).contains("pub plan");
    assert!(has_plan(with_plan));
    assert!(!has_plan(attached));
}

#[test]
fn a_binding_that_release_1_left_out_takes_no_name_and_is_not_the_default() {
    for policy in [
        "<t:SymmetricBinding/>",
        "<t:OptimizedMimeSerialization/>",
        "<t:NtlmAuthentication/>",
        "<t:AsymmetricBinding/>",
        "<p:PolicyReference URI='ring'/>",
    ] {
        let code = compile(Config::new().clients(true), wsdl(HTTP, policy, "literal"));
        assert!(
            code.contains("const ODD") && code.contains("IClient::PLAIN"),
            "{code}"
        );
    }
    let code = compile(Config::new().clients(true), wsdl(HTTP, "", "encoded"));
    assert!(
        code.contains("OddClient::ODD") && code.contains("IClient::PLAIN"),
        "{code}"
    );
}

#[test]
fn net_tcp_is_never_the_default_and_has_its_port() {
    let policy = "<t:BinaryEncoding/><t:Streamed/><t:TransportToken><t:WindowsTransportSecurity/></t:TransportToken>";
    let code = compile(
        Config::new().servers(true),
        wsdl("http://schemas.microsoft.com/soap/tcp", policy, "literal"),
    );
    let code: String = code.split_whitespace().collect();
    assert!(
        code.contains("soap11().binary().net_tcp().streamed().windows()")
            && code.contains("IClient::PLAIN"),
        "{code}"
    );
    assert!(code.split_once("ports:").unwrap().1.contains("net_tcp"));
}

#[test]
fn an_alternative_or_an_optional_assertion_is_no_obstacle() {
    let policy = "<t:Flow p:Optional='true'/><p:ExactlyOne><t:SymmetricBinding/><t:BinaryEncoding/></p:ExactlyOne>";
    let code = compile(Config::new().clients(true), wsdl(HTTP, policy, "literal"));
    assert!(
        code.contains("const ODD") && code.contains(".binary()"),
        "{code}"
    );
}

#[test]
fn only_takes_operations_and_no_client_comes_unasked() {
    let code = compile(
        Config::new().clients(true).only(["Go"]),
        wsdl(HTTP, "", "literal"),
    );
    assert!(
        code.contains("fn go(")
            && code.contains("struct Start")
            && !code.contains("fn stop(")
            && !code.contains("struct End"),
        "{code}"
    );
    let code = compile(Config::new().only(["Go"]), wsdl(HTTP, "", "literal"));
    assert!(
        code.contains("struct Start") && !code.contains("struct End") && !code.contains("soap"),
        "{code}"
    );
}

#[test]
fn a_name_that_would_become_markup_gives_no_client() {
    let rpc = |operation: &str, part: &str| {
        format!(
            "<definitions xmlns='http://schemas.xmlsoap.org/wsdl/' xmlns:s='http://schemas.xmlsoap.org/wsdl/soap/' \
             xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:t='urn:t' targetNamespace='urn:t'>\
             <message name='In'><part name='{part}' type='xs:string'/></message>\
             <portType name='P'><operation name='{operation}'><input message='t:In'/></operation></portType>\
             <binding name='B' type='t:P'><s:binding style='rpc' transport='{HTTP}'/>\
             <operation name='{operation}'><input><s:body use='literal'/></input></operation></binding></definitions>"
        )
    };
    assert!(compile(Config::new().clients(true), rpc("Go", "name")).contains("fn go("));
    for (operation, part) in [
        ("Go", "a/>&lt;admin>1&lt;/admin>&lt;b"),
        ("Go", "first name"),
        ("Go now", "name"),
    ] {
        let code = compile(Config::new().clients(true), rpc(operation, part));
        assert!(
            !code.contains("PClient") && !code.contains("admin"),
            "{code}"
        );
    }
}
