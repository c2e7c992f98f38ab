//! `dcs fetch`.

use dcs_interop::Exchange;
use dcs_interop::server::{reply, serve};

use crate::command::{FIXTURES, dcs, expect, schema};

fn import(namespace: &str, location: &str) -> String {
    format!("<import namespace='{namespace}' schemaLocation='{location}'/>")
}

#[test]
fn fetch_names_its_own_files_and_follows_rings() {
    let server = serve(|path| match path {
        "/a.xsd" => reply("302 Found\r\nLocation: /x/a", ""),
        "/x/a" => reply(
            "200 OK",
            schema("urn:a", &import("urn:b", "../../evil.rs?a&amp;b")),
        ),
        "/evil.rs?a&b" => {
            let text = format!(
                "\u{FEFF}<?xml version='1.0' encoding='utf-16'?>{}",
                schema(
                    "urn:b",
                    &(import("urn:a", "a.xsd") + "<complexType name='Größe'/>")
                )
            );
            reply(
                "200 OK",
                text.encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect::<Vec<_>>(),
            )
        }
        _ => reply("200 OK", "<html><br></html>"),
    });
    let folder = Exchange::start();
    expect(
        &folder,
        &["fetch", &format!("{}/a.xsd", server.url), "--out", "out"],
        0,
        &["[2/2] xsd0.xsd"],
    );
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 2);
    expect(
        &folder,
        &["check", "out/schema.xsd"],
        0,
        &["struct b::Größe"],
    );
    expect(
        &folder,
        &["fetch", &format!("{}/Page.svc", server.url), "--out", "out"],
        1,
        &["Page.svc?wsdl", "web page"],
    );
}

#[test]
fn fetch_saves_what_a_local_file_imports() {
    let folder = Exchange::start();
    let secret = format!("file://{}", folder.path("c.xsd").display());
    let server = serve(move |path| match path {
        "/b" => reply("200 OK", schema("urn:b", "<complexType name='Far'/>")),
        _ => reply("200 OK", schema("urn:b", &import("urn:c", &secret))),
    });
    let standard = import(
        "http://www.w3.org/1999/xlink",
        "http://127.0.0.1:1/xlink.xsd",
    );
    let local = |path: &str| {
        schema(
            "urn:a",
            &(import("urn:b", &format!("{}/{path}", server.url))
                + &import("urn:c", "c.xsd")
                + &standard),
        )
    };
    folder.put("a.xsd", local("b"));
    folder.put("c.xsd", schema("urn:c", "<complexType name='Near'/>"));
    expect(
        &folder,
        &["fetch", "a.xsd", "-o", "out"],
        1,
        &["--allow-host"],
    );
    assert!(server.requests.lock().unwrap().is_empty());
    let arguments = [
        "fetch",
        "a.xsd",
        "-o",
        "out",
        "--allow-host",
        server.url.trim_start_matches("http://"),
    ];
    expect(&folder, &arguments, 0, &["A standard schema is not saved"]);
    expect(
        &folder,
        &["check", "out/schema.xsd"],
        0,
        &["struct b::Far", "struct c::Near"],
    );
    folder.put("a.xsd", local("nosy"));
    expect(&folder, &arguments, 1, &["no http or https address"]);
}

#[test]
fn fetch_stays_on_the_given_host() {
    let other = serve(|_| reply("200 OK", schema("urn:b", "")));
    let elsewhere = format!("{}/b", other.url);
    let server = serve(move |path| match path {
        "/a.xsd" => reply("200 OK", schema("urn:a", &import("urn:b", &elsewhere))),
        "/moved.xsd" => reply(&format!("302 Found\r\nLocation: {elsewhere}"), ""),
        _ => reply("200 OK", schema("urn:b", "")),
    });
    let (folder, url) = (Exchange::start(), format!("{}/a.xsd", server.url));
    expect(&folder, &["fetch", &url, "-o", "out"], 1, &["--allow-host"]);
    expect(
        &folder,
        &["fetch", &url.replace("a.xsd", "moved.xsd"), "-o", "out"],
        1,
        &["--allow-host"],
    );
    assert!(!folder.path("out").exists());
    expect(
        &folder,
        &["fetch", &url, "-o", "out", "--same-host"],
        0,
        &[],
    );
    assert!(other.requests.lock().unwrap().is_empty());
    expect(
        &folder,
        &[
            "fetch",
            &url,
            "-o",
            "out",
            "-H",
            "Key: secret",
            "--allow-host",
            &other.url["http://".len()..],
        ],
        0,
        &[],
    );
    assert!(
        !other.requests.lock().unwrap()[0].contains("secret")
            && server
                .requests
                .lock()
                .unwrap()
                .last()
                .unwrap()
                .contains("secret")
    );
}

#[test]
fn fetch_takes_gzip_a_charset_in_the_header_and_a_policy_elsewhere() {
    let wsdl = std::fs::read_to_string(format!("{FIXTURES}/depot/depot.wsdl")).unwrap();
    let references = "<w:documentation>é</w:documentation><wsp:PolicyReference URI='policies?all#a'/>\
                      <wsp:PolicyReference URI='one'/><wsp:PolicyReference URI='gone#a'/><soap:binding ";
    let latin: Vec<u8> = wsdl
        .replace("<soap:binding ", references)
        .chars()
        .map(|character| character as u8)
        .collect();
    let server = serve(move |path| {
        let p = "xmlns='http://www.w3.org/ns/ws-policy'";
        match path {
            "/depot?wsdl" => reply(
                "200 OK\r\nContent-Type: text/xml; charset=ISO-8859-1\r\nContent-Encoding: gzip",
                crate::http::gzip(&latin),
            ),
            "/policies?all" => reply(
                "200 OK",
                format!(
                    "<all {p}><Policy xml:id='a'><PolicyReference URI='#b'/></Policy><Policy xml:id='b'><UsingAddressing/></Policy></all>"
                ),
            ),
            "/one" => reply(
                "200 OK",
                format!("<Policy {p}><BasicAuthentication/></Policy>"),
            ),
            "/help?wsdl" => reply(
                "200 OK\r\nContent-Type: text/html",
                "<!-- x --><HTML><BODY>You have created a service.<P></BODY>",
            ),
            _ => reply("404 Not Found", ""),
        }
    });
    let folder = Exchange::start();
    expect(
        &folder,
        &["fetch", &format!("{}/depot", server.url), "--out", "."],
        0,
        &["A policy is not saved"],
    );
    assert!(folder.text("service.wsdl").contains(">é<"));
    expect(
        &folder,
        &["check", "service.wsdl"],
        0,
        &["soap11, addressing, http_basic", "no file has the policy"],
    );
    expect(
        &folder,
        &["fetch", &format!("{}/help", server.url), "--out", "."],
        1,
        &["metadata may be turned off"],
    );
}

/// The code of a service from the WSDL that has `inside` at the end of its binding and `types` among its schemas.
fn fetched_service(folder: &Exchange, doctype: &str, types: &str, inside: &str) -> String {
    let wsdl = format!(
        "{doctype}<definitions xmlns='http://schemas.xmlsoap.org/wsdl/' xmlns:t='urn:t' targetNamespace='urn:t' \
         xmlns:s='http://schemas.xmlsoap.org/wsdl/soap/' xmlns:p='http://www.w3.org/ns/ws-policy' \
         xmlns:xs='http://www.w3.org/2001/XMLSchema'><types><xs:schema targetNamespace='urn:t'>{types}</xs:schema></types>\
         <message name='m'/><portType name='P'><operation name='Do'><input message='t:m'/></operation></portType>\
         <binding name='B' type='t:P'><s:binding transport='http://schemas.xmlsoap.org/soap/http'/>\
         <operation name='Do'><s:operation soapAction='do'/><input><s:body use='literal'/></input></operation>{inside}\
         </binding></definitions>"
    );
    let server = serve(move |path| match path {
        "/a.wsdl" => reply("200 OK", wsdl.clone()),
        "/more.xsd" => reply("200 OK", schema("urn:more", "")),
        "/rules.xml" => reply(
            "200 OK",
            "<Policy xmlns='http://www.w3.org/ns/ws-policy' Name='first-rules'/>",
        ),
        _ => reply("404 Not Found", ""),
    });
    let url = format!("{}/a.wsdl", server.url);
    expect(folder, &["fetch", &url, "--out", "saved"], 0, &["Saved"]);
    let (code, output) = dcs(folder, &["generate", "--servers", "saved/service.wsdl"]);
    assert_eq!(code, 0, "{output}");
    output
}

#[test]
fn a_fetched_file_never_names_a_local_one() {
    let folder = Exchange::start();
    folder.put("own.xml", "<settings>not-for-callers</settings>");
    folder.put(
        "own.xsd",
        schema(
            "http://www.w3.org/2000/09/xmldsig#",
            "<!-- not-for-callers -->",
        ),
    );
    let own = folder.path("own.xml").display().to_string();
    for inside in [
        "<p:Policy Name='../own.xml'/><p:PolicyReference URI='../own.xml'/>",
        "<other Name='../own.xml'/><p:PolicyReference URI='../own.xml'/>",
        "<p:PolicyReference URI='..\\own.xml#a'/>",
        "<p:PolicyReference URI='%2e%2e/own.xml'/>",
        &format!("<p:PolicyReference URI='{own}'/>"),
        &format!("<p:PolicyReference URI='file://{own}'/>"),
    ] {
        let code = fetched_service(&folder, "", "", inside);
        assert!(!code.contains("not-for-callers"), "{inside}");
    }
    for types in [
        "<xs:annotation><xs:appinfo><xs:include schemaLocation='../own.xsd'/></xs:appinfo></xs:annotation>",
        "<xs:import namespace='http://www.w3.org/2000/09/xmldsig#' schemaLocation='\\\\other/../own.xsd'/>",
    ] {
        assert!(!fetched_service(&folder, "", types, "").contains("not-for-callers"));
        assert!(!folder.text("saved/service.wsdl").contains("'../own"));
    }
}

#[test]
fn a_policy_of_an_earlier_fetch_does_not_stand_for_one_that_is_gone() {
    let folder = Exchange::start();
    let has_first = |uri: &str| {
        let reference = format!("<p:PolicyReference URI='{uri}'/>");
        fetched_service(&folder, "", "", &reference).contains("first-rules")
    };
    assert!(has_first("rules.xml"));
    assert!(!has_first("new-rules.xml") && !has_first("policy0.xml"));
}

#[test]
fn fetch_renames_an_import_in_an_entity_and_under_either_attribute() {
    let folder = Exchange::start();
    let entity = "<!DOCTYPE definitions [<!ENTITY more \"<xs:import namespace='urn:more' schemaLocation='././more.xsd'/>\">]>";
    fetched_service(&folder, entity, "&more;&more;", "");
    assert!(
        folder
            .text("saved/service.wsdl")
            .contains("schemaLocation='xsd0.xsd'")
    );
    fetched_service(
        &folder,
        "",
        "<xs:import namespace='urn:more' location='more.xsd'/>",
        "",
    );
    assert!(
        folder
            .text("saved/service.wsdl")
            .contains(" location='xsd0.xsd'")
    );
}
