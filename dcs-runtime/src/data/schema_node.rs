//! The elements of an inline schema.

use super::MSDATA;
use crate::xml::escaped_names::decode_name;
use crate::{XmlAttribute, XmlElement};

/// An element of a schema, with the `xs:schema` that holds it.
#[derive(Clone, Copy)]
pub(super) struct Node<'s> {
    pub(super) element: &'s XmlElement,
    pub(super) schema: &'s XmlElement,
}

impl<'s> Node<'s> {
    pub(super) fn kind(self) -> &'s str {
        self.element.name.name()
    }

    pub(super) fn attribute(self, name: &str) -> Option<&'s str> {
        self.element.attribute(name)
    }

    pub(super) fn msdata(self, name: &str) -> Option<&'s str> {
        self.element.attribute((MSDATA, name))
    }

    pub(super) fn is_set(self, name: &str) -> bool {
        matches!(self.msdata(name), Some("true" | "1"))
    }

    pub(super) fn name(self) -> String {
        decode_name(self.attribute("name").unwrap_or_default()).into_owned()
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        self.element
            .elements()
            .map(move |element| Self { element, ..self })
    }

    pub(super) fn child(self, kind: &str) -> Option<Self> {
        self.children().find(|child| child.kind() == kind)
    }

    /// The namespace of the element or attribute that it declares.
    pub(super) fn declared_namespace(self, is_global: bool) -> &'s str {
        let form = self.attribute("form").or(self
            .schema
            .attribute(format!("{}FormDefault", self.kind()).as_str()));
        self.schema
            .attribute("targetNamespace")
            .filter(|_| is_global || form == Some("qualified"))
            .unwrap_or_default()
    }

    /// The namespace of a qualified name in one of its attributes, if that is declared.
    pub(super) fn namespace_in(self, qualified: &str) -> Option<&'s str> {
        let prefix = qualified.split_once(':').map_or("", |(prefix, _)| prefix);
        let mut declarations = self
            .element
            .namespaces
            .iter()
            .chain(&self.schema.namespaces);
        declarations
            .find(|(own, _)| own == prefix)
            .map(|(_, uri)| uri.as_str())
    }

    /// The qualified name in the last step of its XPath, such as `.//mstns:Orders` or `@Id`.
    pub(super) fn last_step(self) -> &'s str {
        self.attribute("xpath")
            .unwrap_or_default()
            .rsplit(['/', '@'])
            .next()
            .unwrap_or_default()
    }

    /// What looking into it costs, in bytes of the budget. Types that tables share could multiply that.
    pub(super) fn cost(self) -> usize {
        let own = self.element;
        let schema = self.schema;
        let parts = own.attributes.len() + own.namespaces.len() + own.children.len();
        let texts: usize = own
            .attributes
            .iter()
            .map(|attribute| attribute.value.len())
            .sum();
        32 + parts + schema.attributes.len() + schema.namespaces.len() + texts
    }

    /// Its default and its foreign attributes, without those that the model holds in other ways.
    pub(super) fn annotations(self, modelled: &[&str]) -> Vec<XmlAttribute> {
        let is_kept = |attribute: &&XmlAttribute| match attribute.name.namespace() {
            "" => attribute.name.name() == "default",
            namespace => namespace != MSDATA || !modelled.contains(&attribute.name.name()),
        };
        self.element
            .attributes
            .iter()
            .filter(is_kept)
            .cloned()
            .collect()
    }
}

pub(super) fn local(qualified: &str) -> &str {
    qualified.rsplit(':').next().unwrap_or_default()
}
