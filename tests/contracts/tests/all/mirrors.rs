//! Contracts derived in Rust give the schemas and the bytes that .NET gives for the same contracts in C#.

use std::collections::BTreeMap;

use dcs_runtime::{
    IndexMap, ReadOptions, SchemaSet, Shared, Uuid, from_slice_with, is_root, to_string,
};
use dcs_tests::mirrors::{
    self, collections::*, enums::*, graphs::*, inheritance::*, primitives::*,
};
use dcs_tests::samples::{recorded, recordings};

/// A node without its prefixes and the order of its attributes.
fn canonical(node: roxmltree::Node, depth: usize) -> String {
    let mut attributes: Vec<String> = node
        .attributes()
        .map(
            |attribute| match (attribute.name(), attribute.value().split_once(':')) {
                ("type" | "base" | "ref", Some((prefix, name))) => {
                    format!(
                        "{}={{{}}}{name}",
                        attribute.name(),
                        node.lookup_namespace_uri(Some(prefix)).unwrap()
                    )
                }
                _ => format!("{}={}", attribute.name(), attribute.value()),
            },
        )
        .collect();
    attributes.sort();
    let children: String = node
        .children()
        .filter(|child| child.is_element())
        .map(|child| canonical(child, depth + 1))
        .collect();
    format!(
        "{:depth$}{:?} {attributes:?} {}\n{children}",
        "",
        node.tag_name(),
        node.text().unwrap_or_default().trim()
    )
}

fn declarations(schemas: impl Iterator<Item = String>) -> BTreeMap<String, String> {
    let mut all = BTreeMap::new();
    for text in schemas {
        let document = roxmltree::Document::parse(&text).unwrap();
        let namespace = document
            .root_element()
            .attribute("targetNamespace")
            .unwrap_or_default();
        // .NET's stub for the XSD namespace declares nothing of a contract.
        for node in document
            .root_element()
            .children()
            .filter(|_| namespace != "http://www.w3.org/2001/XMLSchema")
        {
            if let Some(name) = node.attribute("name") {
                all.insert(
                    format!("{} {{{namespace}}}{name}", node.tag_name().name()),
                    canonical(node, 0),
                );
            }
        }
    }
    all
}

fn same_schemas(fixture: &str, ours: SchemaSet) {
    let files = recordings(fixture)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|extension| extension == "xsd"));
    let theirs = declarations(files.map(|path| std::fs::read_to_string(path).unwrap()));
    let ours = declarations(
        ours.to_strings()
            .unwrap()
            .into_iter()
            .map(|schema| schema.text),
    );
    assert_eq!(
        ours.keys().collect::<Vec<_>>(),
        theirs.keys().collect::<Vec<_>>()
    );
    for (name, declaration) in &theirs {
        assert!(
            ours[name] == *declaration,
            "ours:\n{}.NET's:\n{declaration}",
            ours[name]
        );
    }
}

macro_rules! same_bytes {
    ($fixture:literal: $($root:ty),*) => {
        for (input, expected) in [".xml", ".indented.xml"].iter().flat_map(|form| recorded($fixture, form)) {
            let strict = ReadOptions::new().deny_unknown(true);
            let written = $(if is_root::<$root>(&input).unwrap() {
                to_string(&from_slice_with::<$root>(&input, &strict).unwrap()).unwrap()
            } else)* {
                panic!("no mirror reads {expected}")
            };
            assert_eq!(written, expected);
        }
    };
}

#[test]
fn primitives() {
    same_bytes!("primitives": Plain, Nullables, Boxed, Presence, Empty);
    same_schemas("primitives", mirrors::schemas("primitives"));
}

#[test]
fn enums() {
    same_bytes!("enums": Counted, Wide, Aliased, Spelled, AuthFlags, Holder);
    same_schemas("enums", mirrors::schemas("enums"));
}

#[test]
fn collections() {
    same_bytes!("collections": Uuid, i32, String, IndexMap<String, i32>, Vec<i32>, Item, Capitals, Spots, Point, Lists, Pages, Maps, Tags);
    same_schemas("collections", mirrors::schemas("collections"));
}

#[test]
fn inheritance() {
    same_bytes!("inheritance": Envelope, AnyShadowed, Shadow, AnyPerson, AnyEmployee, Manager, Guest, Circle, Group);
    same_schemas("inheritance", mirrors::schemas("inheritance"));
}

#[test]
fn graphs() {
    same_bytes!("graphs": Match, Shared<Team>, AnyPlayer, Shared<Captain>, Shared<Bench>);
    same_schemas("graphs", mirrors::schemas("graphs"));
}

#[test]
fn generated_types_export_the_schemas_they_came_from() {
    same_schemas(
        "primitives",
        SchemaSet::new().with::<dcs_tests::primitives::AnyRoot>(),
    );
    same_schemas(
        "enums",
        SchemaSet::new().with::<dcs_tests::enums::AnyRoot>(),
    );
    same_schemas(
        "inheritance",
        SchemaSet::new().with::<dcs_tests::inheritance::AnyRoot>(),
    );
    same_schemas(
        "graphs",
        SchemaSet::new().with::<dcs_tests::graphs::AnyRoot>(),
    );
}
