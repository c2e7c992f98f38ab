//! The contract that a service hands out.

use std::collections::BTreeMap;

use dcs_tests::soap::{ShopClient, ShopServer, ToolsServer};

use super::*;

fn get(service: &Service, target: &str, host: &str) -> HttpReply {
    send(service, http::Request::get(target).header("Host", host), "")
}

/// Each address in a document.
fn addresses(xml: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let address = |node: roxmltree::Node| {
        let text = node.text().filter(|_| node.tag_name().name() == "Address");
        node.attribute("schemaLocation")
            .or(node.attribute("location"))
            .or(text)
            .map(String::from)
    };
    document.descendants().filter_map(address).collect()
}

fn main_addresses(host: Host) -> Vec<String> {
    addresses(text(&get(
        &host.open().unwrap(),
        "/Own.svc?wsdl",
        "new.example",
    )))
}

#[test]
fn the_wsdl_leads_to_all_its_imports_and_gives_the_same_client() {
    let service = host().open().unwrap();
    let mut files = BTreeMap::new();
    let mut waiting = vec!["/a/Stable.svc?WSDL".to_owned()];
    while let Some(url) = waiting.pop() {
        let reply = get(&service, &url, "new.example:81");
        assert_eq!(
            (reply.status, reply.content_type.as_str()),
            (200, "text/xml; charset=utf-8")
        );
        assert!(!text(&reply).contains("old.example"));
        if files.insert(url, text(&reply).to_owned()).is_none() {
            waiting.extend(
                addresses(text(&reply))
                    .into_iter()
                    .filter(|own| own.contains('?')),
            );
        }
    }
    assert_eq!(files.len(), 4);
    let folder = tempfile::tempdir().unwrap();
    for (number, text) in files.values().enumerate() {
        std::fs::write(folder.path().join(format!("{number}.xml")), text).unwrap();
    }
    let code = |path: &std::path::Path| {
        dcs_build::Config::new()
            .clients(true)
            .generate(&[path])
            .unwrap()
    };
    let declarations = |code: String| code.split("const _").next().unwrap().to_owned();
    let (served, original) = (code(folder.path()), code("fixtures/stable".as_ref()));
    assert!(served.contains(r#""http://new.example:81/a/Stable.svc/binary""#));
    assert_eq!(declarations(served), declarations(original));
}

#[test]
fn the_single_wsdl_leads_nowhere_and_gives_the_same_client() {
    let reply = get(
        &host().open().unwrap(),
        "/Stable.svc?singleWsdl",
        "new.example",
    );
    assert!(addresses(text(&reply)).iter().all(|own| !own.contains('?')));
    let file = tempfile::NamedTempFile::with_suffix(".wsdl").unwrap();
    std::fs::write(&file, &reply.body).unwrap();
    let lines = |path: &std::path::Path| {
        let code = dcs_build::Config::new()
            .clients(true)
            .strict(true)
            .generate(&[path])
            .unwrap();
        let mut lines: Vec<String> = code.lines().map(|own| own.trim().into()).collect();
        lines.retain(|own| {
            ["pub ", "soap_action", "addressing_action"]
                .iter()
                .any(|start| own.starts_with(start))
                && !own.contains("_ADDRESS")
        });
        lines.sort();
        lines
    };
    assert_eq!(lines(file.path()), lines("fixtures/stable".as_ref()));
}

#[test]
fn the_address_is_the_owners_or_else_the_requests() {
    let ports = |host| {
        main_addresses(host)
            .into_iter()
            .filter(|own| !own.contains('?'))
            .collect::<Vec<_>>()
    };
    let own = ["", "/ws", "/ws", "/binary", "/binary"];
    assert_eq!(
        ports(host()),
        own.map(|path| format!("http://new.example/Own.svc{path}"))
    );
    assert_eq!(
        ports(host().address("/é &/")),
        own.map(|path| format!("http://new.example/%C3%A9%20&{path}"))
    );
    assert_eq!(
        ports(host().address("https://farm.example")),
        own.map(|path| format!("https://farm.example{path}"))
    );
    assert_eq!(
        ports(host().endpoint("/v2/", StableClient::WS)),
        ["http://new.example/Own.svc/v2"; 2]
    );
    for address in [
        "farm.example",
        "ftp://farm.example/",
        "https://al:secret@farm.example/",
        "/a?b",
    ] {
        assert!(
            !host()
                .address(address)
                .open()
                .unwrap_err()
                .to_string()
                .contains("secret")
        );
    }
}

#[test]
fn what_a_caller_says_of_the_address_stays_text() {
    let service = host().open().unwrap();
    for host in ["a'/><b c='", "a&b", "al@a", "a b", "a/b", ""] {
        assert_eq!(get(&service, "/?wsdl", host).status, 400, "{host}");
    }
    let reply = get(&service, "/a'&b=%22/ws?wsdl", "[::1]:8");
    assert!(addresses(text(&reply)).contains(&"http://[::1]:8/a'&b=%22/binary".into()));
    let reply = get(&service, "http://a//other.example?wsdl", "a");
    assert_eq!(addresses(text(&reply))[0], "/other.example?xsd=xsd0");
    let fixed = host().address("https://farm.example/").open().unwrap();
    assert_eq!(
        get(&fixed, "/?wsdl", "a").body,
        get(&fixed, "/?WSDL", "'").body
    );
}

#[test]
fn only_the_documents_are_handed_out_and_only_if_wanted() {
    let service = host().open().unwrap();
    for target in ["/?xsd=xsd9", "/?xsd=../dcs.toml", "/?xsd=animals.xsd"] {
        assert_eq!(get(&service, target, "a").status, 404);
    }
    assert!(text(&get(&service, "/", "a")).contains("?wsdl"));
    let shy = host().wsdl(false).open().unwrap();
    assert_eq!(
        ["/?wsdl", "/?xsd=xsd0"].map(|target| get(&shy, target, "a").status),
        [404; 2]
    );
}

struct Shop;
impl ShopServer for Shop {}
impl ToolsServer for Shop {}

#[test]
fn a_binding_with_no_port_gets_one_where_it_is_served() {
    let ports = |host: Host| {
        let reply = get(&host.open().unwrap(), "/S?wsdl", "a");
        let document = roxmltree::Document::parse(text(&reply)).unwrap();
        let ports = document
            .descendants()
            .filter(|node| node.tag_name().name() == "port");
        let describe = |port: roxmltree::Node| {
            let [service, address] = [port.parent().unwrap(), port.first_element_child().unwrap()];
            [
                service.attribute("name"),
                port.attribute("binding"),
                address.attribute("location"),
            ]
            .map(Option::unwrap)
            .join(" ")
        };
        ports.map(describe).collect::<Vec<_>>()
    };
    assert_eq!(
        ports(ShopServer::into_host(Shop)),
        ["Shop t:Basic http://a/S"]
    );
    assert_eq!(
        ports(ToolsServer::into_host(Shop)),
        ["Service b:Tools http://a/S"]
    );
    let secure = ShopServer::into_host(Shop)
        .endpoint("safe", ShopClient::SECURE)
        .check_login(|_| async { false });
    assert_eq!(ports(secure), ["Shop b:Secure http://a/S/safe"]);
}
