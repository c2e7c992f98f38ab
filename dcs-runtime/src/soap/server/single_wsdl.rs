//! Makes one file of a service's WSDLs and schemas, for `?singleWsdl`.
//!
//! A WSDL has one namespace. As in WCF, that of the port types is kept, since actions and rpc messages depend on it.

use std::collections::HashSet;

use crate::soap::security::name_of;
use crate::xml::namespace::XS;
use crate::{XmlAttribute, XmlElement, XmlNode};

const WSDL: &str = "http://schemas.xmlsoap.org/wsdl/";
/// The order in which WSDL wants its definitions. What it doesn't list, such as a policy, comes after the first.
const ORDER: [&str; 7] = [
    "documentation",
    "",
    "types",
    "message",
    "portType",
    "binding",
    "service",
];

/// The root of a file, and the query that asks for it.
pub(super) type File = (&'static str, XmlElement);

/// The main WSDL, which is the first of `files`, with all the rest in it. `None` if one namespace can't hold them.
pub(super) fn merge(files: &[File]) -> Option<XmlElement> {
    let roots = |name: (&'static str, &'static str)| {
        files
            .iter()
            .map(|(_, root)| root)
            .filter(move |root| name_of(root) == name)
    };
    let mut definitions: Vec<XmlElement> = Vec::new();
    let mut schemas: Vec<XmlElement> = Vec::new();
    let mut namespaces: HashSet<&str> = HashSet::new();
    let mut names: HashSet<(&str, &str)> = HashSet::new();
    for root in roots((WSDL, "definitions")) {
        for child in root.elements() {
            match name_of(child) {
                (WSDL, "import") => {}
                (WSDL, "types") => {
                    schemas.extend(child.elements().map(|own| moved(own, &[root, child])));
                }
                (namespace, kind) => {
                    let name: Option<&str> = child.attribute("name").filter(|_| namespace == WSDL);
                    if name.is_some_and(|name| !names.insert((kind, name))) {
                        return None;
                    }
                    if (namespace, kind) == (WSDL, "portType") {
                        namespaces.insert(target_namespace(root));
                    }
                    definitions.push(moved(child, &[root]));
                }
            }
        }
    }
    let [namespace] = Vec::from_iter(namespaces)[..] else {
        return None;
    };
    // Another schema takes such a one in, and changes it.
    let is_part = |(query, root): &&File| is_changed_by_link(query, root, files);
    let whole = files
        .iter()
        .filter(|file| name_of(&file.1) == (XS.uri, "schema") && !is_part(file));
    schemas.extend(whole.map(|(_, root)| root.clone()));
    schemas.iter_mut().for_each(|schema| unlink(schema, files));

    let types = crate::soap::message::prefixed("wsdl", WSDL, "types");
    definitions.push(schemas.into_iter().fold(types, XmlElement::with_child));
    definitions.sort_by_key(|own| {
        let kind: &str = if own.name.namespace() == WSDL {
            own.name.name()
        } else {
            ""
        };
        ORDER.iter().position(|listed| *listed == kind)
    });
    let mut single: XmlElement = crate::soap::message::prefixed("wsdl", WSDL, "definitions");
    single.attributes.extend(
        files
            .first()?
            .1
            .attribute("name")
            .map(|name| XmlAttribute::new("name", name)),
    );
    if !namespace.is_empty() {
        single = single.with_attribute("targetNamespace", namespace);
    }
    for mut definition in definitions {
        point_at(namespace, &mut definition);
        single.children.push(definition.into());
    }
    Some(single)
}

fn target_namespace(root: &XmlElement) -> &str {
    root.attribute("targetNamespace").unwrap_or_default()
}

/// A copy of `element` that has the prefixes of its `ancestors`, outermost first, as its own.
fn moved(element: &XmlElement, ancestors: &[&XmlElement]) -> XmlElement {
    let mut copy: XmlElement = element.clone();
    for (prefix, uri) in ancestors.iter().rev().flat_map(|own| &own.namespaces) {
        if copy.namespaces.iter().all(|(own, _)| own != prefix) {
            copy.namespaces.push((prefix.clone(), uri.clone()));
        }
    }
    copy
}

/// The file that an import, an include or a redefinition leads to.
fn target<'f>(link: &XmlElement, files: &'f [File]) -> Option<&'f File> {
    let (_, query) = link.attribute("schemaLocation")?.split_once('?')?;
    files.iter().find(|(own, _)| *own == query)
}

/// Whether `link` gives the schema `target` a namespace, or other definitions.
fn changes(link: &XmlElement, holder: &XmlElement, target: &XmlElement) -> bool {
    match link.name.name() {
        "import" => false,
        "include" => target_namespace(holder) != target_namespace(target),
        _ => true,
    }
}

fn is_changed_by_link(query: &str, root: &XmlElement, files: &[File]) -> bool {
    let tops = files.iter().map(|(_, own)| own);
    let inline = tops
        .clone()
        .flat_map(XmlElement::elements)
        .flat_map(XmlElement::elements);
    let mut holders = tops
        .chain(inline)
        .filter(|own| name_of(own) == (XS.uri, "schema"));
    holders.any(|holder| {
        holder.elements().any(|link| {
            target(link, files).is_some_and(|(own, _)| *own == query) && changes(link, holder, root)
        })
    })
}

/// Takes out the links to schemas that now stand beside `schema`.
fn unlink(schema: &mut XmlElement, files: &[File]) {
    let is_beside = |link: &XmlElement| {
        target(link, files).is_some_and(|(query, root)| !is_changed_by_link(query, root, files))
    };
    schema.children.retain_mut(|child| match child {
        XmlNode::Element(link) if is_beside(link) => {
            link.attributes
                .retain(|own| own.name.name() != "schemaLocation");
            link.name.name() == "import"
        }
        _ => true,
    });
}

/// Makes each reference to a message, a port type or a binding in `element` name one in `namespace`.
fn point_at(namespace: &str, element: &mut XmlElement) {
    const PREFIX: &str = "single";
    let attribute: &str = match element.name.name() {
        "types" | "message" => return,
        "binding" => "type",
        "port" => "binding",
        _ => "message",
    };
    let is_it =
        |own: &&mut XmlAttribute| (own.name.namespace(), own.name.name()) == ("", attribute);
    if let Some(reference) = element
        .attributes
        .iter_mut()
        .find(is_it)
        .filter(|_| !namespace.is_empty())
    {
        let local: &str = reference.value.rsplit(':').next().unwrap_or_default();
        reference.value = format!("{PREFIX}:{local}");
        element.namespaces.retain(|(own, _)| own != PREFIX);
        element.namespaces.push((PREFIX.into(), namespace.into()));
    }
    for child in &mut element.children {
        if let XmlNode::Element(child) = child {
            point_at(namespace, child);
        }
    }
}
