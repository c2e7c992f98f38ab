//! A sample as raw XML, with all its prefixes declared at each root.

use std::collections::BTreeMap;

use dcs_rules::Name;
use dcs_runtime::{XmlAttribute, XmlElement, XmlNode};

use super::tree::{Meaning, Node, NodeId, Tree, Value};
use crate::vocabulary::{XML, XS};

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// The prefixes of one root.
struct Speller<'t> {
    tree: &'t Tree,
    /// The prefix that the schemas give each namespace.
    usual: &'t BTreeMap<String, String>,
    /// The namespace that has no prefix. "" if some name is in no namespace.
    default: &'t str,
    /// Each prefix so far, with its namespace.
    declared: Vec<(String, String)>,
}

/// The roots of `tree`. A namespace gets its prefix among the `usual` ones, if it has one.
pub(crate) fn to_elements(tree: &Tree, usual: &BTreeMap<String, String>) -> Vec<XmlElement> {
    tree.roots
        .iter()
        .map(|&root| to_element(tree, root, usual))
        .collect()
}

pub(super) fn to_element(
    tree: &Tree,
    root: NodeId,
    usual: &BTreeMap<String, String>,
) -> XmlElement {
    let has_bare_name = |node: &Node| {
        let values = node.attributes.iter().chain(&node.text).flat_map(|&slot| {
            match &tree.slots[slot].value.meaning {
                Meaning::Names(names) => names.as_slice(),
                _ => &[],
            }
        });
        values
            .chain([&node.name])
            .chain(&node.xsi_type)
            .any(|name| name.namespace.is_empty())
    };
    let has_bare_names: bool = tree
        .with_descendants(root)
        .iter()
        .any(|&node| has_bare_name(&tree.nodes[node]));
    let default: &str = if has_bare_names {
        ""
    } else {
        &tree.nodes[root].name.namespace
    };
    let mut speller = Speller {
        tree,
        usual,
        default,
        declared: Vec::new(),
    };
    let mut element: XmlElement = speller.element(root);
    element
        .namespaces
        .extend((!default.is_empty()).then(|| (String::new(), default.to_owned())));
    element.namespaces.append(&mut speller.declared);
    element
}

impl Speller<'_> {
    /// The prefix of a namespace that needs one.
    fn prefix(&mut self, namespace: &str) -> String {
        if namespace == XML {
            return "xml".into();
        }
        if let Some((prefix, _)) = self.declared.iter().find(|(_, own)| own == namespace) {
            return prefix.clone();
        }
        let usual: Option<String> = match namespace {
            XSI => Some("xsi".into()),
            XS => Some("xs".into()),
            _ => self.usual.get(namespace).cloned(),
        };
        let mut prefixes = usual
            .into_iter()
            .chain((1..).map(|number: usize| format!("ns{number}")));
        let prefix: String = prefixes
            .find(|own| self.declared.iter().all(|(taken, _)| taken != own))
            .unwrap_or_default();
        self.declared.push((prefix.clone(), namespace.into()));
        prefix
    }

    fn qualified(&mut self, name: &Name) -> String {
        if name.namespace == self.default {
            return name.local.clone();
        }
        format!("{}:{}", self.prefix(&name.namespace), name.local)
    }

    fn text(&mut self, value: &Value) -> String {
        match &value.meaning {
            Meaning::Names(names) => names
                .iter()
                .map(|name| self.qualified(name))
                .collect::<Vec<String>>()
                .join(" "),
            _ => value.text.clone(),
        }
    }

    fn attribute(&mut self, (namespace, local): (&str, &str), value: String) -> XmlAttribute {
        let mut attribute = XmlAttribute::new((namespace, local), value);
        attribute.prefix = (!namespace.is_empty()).then(|| self.prefix(namespace));
        attribute
    }

    fn element(&mut self, node: NodeId) -> XmlElement {
        let Node {
            name,
            xsi_type,
            is_nil,
            attributes,
            text,
            children,
            ..
        } = &self.tree.nodes[node];
        let mut element = XmlElement::new((name.namespace.as_str(), name.local.as_str()));
        element.prefix = (name.namespace != self.default).then(|| self.prefix(&name.namespace));
        if let Some(ty) = xsi_type {
            let value: String = self.qualified(ty);
            element
                .attributes
                .push(self.attribute((XSI, "type"), value));
        }
        if *is_nil {
            element
                .attributes
                .push(self.attribute((XSI, "nil"), "true".into()));
        }
        for slot in attributes.iter().map(|&slot| &self.tree.slots[slot]) {
            let value: String = self.text(&slot.value);
            element
                .attributes
                .push(self.attribute((&slot.name.namespace, &slot.name.local), value));
        }
        let text: Option<String> = text.map(|slot| self.text(&self.tree.slots[slot].value));
        element
            .children
            .extend(text.filter(|text| !text.is_empty()).map(XmlNode::Text));
        element.children.extend(
            children
                .iter()
                .map(|&child| XmlNode::Element(self.element(child))),
        );
        element
    }
}
