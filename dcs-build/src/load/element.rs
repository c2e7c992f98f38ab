//! An element of a loaded file, with its position.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use roxmltree::{Document, Node};

use super::document::WEB_PAGE;
use crate::diagnostic::{Diagnostic, Span};
use crate::vocabulary::{WSDL, XML, XS};

const DRAFTS: [&str; 2] = [
    "http://www.w3.org/1999/XMLSchema",
    "http://www.w3.org/2000/10/XMLSchema",
];

/// What XSD 1.0 calls a type of its drafts.
fn final_name(draft: &str) -> &str {
    match draft {
        "timeInstant" => "dateTime",
        "timeDuration" => "duration",
        "uriReference" => "anyURI",
        "ur-type" => "anyType",
        "binary" => "base64Binary",
        "CDATA" => "normalizedString",
        same => same,
    }
}

/// An element that knows its file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Element<'a> {
    pub(super) node: Node<'a, 'a>,
    file: usize,
    /// The file is read as XSD 1.1.
    pub(super) is_1_1: bool,
}

impl Hash for Element<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.file, self.node.id()).hash(state);
    }
}

impl<'a> Element<'a> {
    pub(crate) fn root(document: &'a Document<'a>, file: usize) -> Self {
        Self {
            node: document.root_element(),
            file,
            is_1_1: false,
        }
    }

    pub(crate) fn check_kind(self) -> Result<Self, Diagnostic> {
        let hint = match (self.namespace(), self.name()) {
            (XS, "schema") | (WSDL, "definitions") => return Ok(self),
            (_, "html" | "HTML") => WEB_PAGE,
            (_, "description") => "WSDL 2.0 is not supported; WCF publishes WSDL 1.1",
            (_, "schema") => "its namespace must be http://www.w3.org/2001/XMLSchema",
            _ => "the root must be xs:schema or wsdl:definitions",
        };
        Err(Diagnostic::new(
            self.span(),
            format!("`{}` is the root of neither an XSD nor a WSDL", self.name()),
            hint,
        ))
    }

    /// Another element of the same file.
    pub(super) fn with_node(self, node: Node<'a, 'a>) -> Self {
        Self { node, ..self }
    }

    pub(crate) fn file(self) -> usize {
        self.file
    }

    pub(crate) fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(crate) fn namespace(self) -> &'a str {
        if self.is_in_draft() {
            XS
        } else {
            self.node.tag_name().namespace().unwrap_or_default()
        }
    }

    /// Whether it is in the namespace of a draft of XSD, which is read as XSD's own.
    pub(crate) fn is_in_draft(self) -> bool {
        self.node
            .tag_name()
            .namespace()
            .is_some_and(|namespace| DRAFTS.contains(&namespace))
    }

    pub(crate) fn is(self, namespace: &str, name: &str) -> bool {
        self.name() == name && self.namespace() == namespace
    }

    pub(crate) fn parent(self) -> Option<Self> {
        self.node.parent_element().map(|node| Self { node, ..self })
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        self.node
            .children()
            .filter(Node::is_element)
            .map(move |node| Self { node, ..self })
    }

    pub(crate) fn children_named(
        self,
        namespace: &'a str,
        name: &'a str,
    ) -> impl Iterator<Item = Self> {
        self.children()
            .filter(move |child| child.is(namespace, name))
    }

    pub(crate) fn child(self, namespace: &'a str, name: &'a str) -> Option<Self> {
        self.children_named(namespace, name).next()
    }

    /// The attributes that have no namespace.
    pub(crate) fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.node
            .attributes()
            .filter(|attribute| attribute.namespace().is_none())
            .map(|attribute| (attribute.name(), attribute.value()))
    }

    /// The value of an attribute in no namespace, exactly.
    pub(crate) fn raw_attribute(self, name: &str) -> Option<&'a str> {
        self.attributes()
            .find(|(own, _)| *own == name)
            .map(|(_, value)| value)
    }

    /// The value of an attribute in no namespace, trimmed.
    pub(crate) fn attribute(self, name: &str) -> Option<&'a str> {
        self.raw_attribute(name).map(str::trim)
    }

    pub(crate) fn attribute_in(self, namespace: &str, name: &str) -> Option<&'a str> {
        self.node.attribute((namespace, name)).map(str::trim)
    }

    pub(crate) fn target_namespace(self) -> &'a str {
        self.attribute("targetNamespace").unwrap_or_default()
    }

    /// Whether it is an import, include, redefine or override.
    pub(crate) fn is_link(self) -> bool {
        matches!(
            (self.namespace(), self.name()),
            (XS, "import" | "include" | "redefine" | "override") | (WSDL, "import")
        )
    }

    /// Whether it imports XML's or XSD's own namespace, which needs no file.
    pub(crate) fn imports_built_in(self) -> bool {
        self.name() == "import" && matches!(self.attribute("namespace"), Some(XML | XS))
    }

    /// Where the policy is, if it is a reference to one in another file.
    pub(crate) fn policy_file(self) -> Option<&'a str> {
        let uri = self
            .attribute("URI")
            .filter(|_| self.name() == "PolicyReference")?;
        let file = uri.split('#').next().filter(|file| !file.is_empty())?;
        // A policy's name may look like an address.
        let is_named =
            |policy: Self| policy.name() == "Policy" && policy.attribute("Name") == Some(uri);
        (!self.top().descendants().any(is_named)).then_some(file)
    }

    /// The attribute in which a link names its file.
    pub(crate) fn location_attribute(self) -> &'static str {
        match self.attribute("schemaLocation") {
            Some(_) => "schemaLocation",
            None => "location",
        }
    }

    pub(crate) fn location(self) -> Option<&'a str> {
        self.attribute(self.location_attribute())
            .filter(|location| !location.is_empty())
    }

    /// All the text inside, at any depth.
    pub(crate) fn text(self) -> String {
        self.node
            .descendants()
            .filter(Node::is_text)
            .filter_map(|node| node.text())
            .collect()
    }

    /// Whether the element has text, other than white space, outside its children.
    pub(crate) fn has_own_text(self) -> bool {
        let mut texts = self
            .node
            .children()
            .filter(Node::is_text)
            .filter_map(|node| node.text());
        texts.any(|text| !text.trim().is_empty())
    }

    /// The namespace and local part of a qualified name written on this element.
    pub(crate) fn resolve(self, qname: &'a str) -> Option<(&'a str, &'a str)> {
        let (namespace, local) = match qname.split_once(':') {
            Some(("xml", local)) => (XML, local),
            Some((prefix, local)) => (self.node.lookup_namespace_uri(Some(prefix))?, local),
            None => (self.node.default_namespace().unwrap_or_default(), qname),
        };
        Some(if DRAFTS.contains(&namespace) {
            (XS, final_name(local))
        } else {
            (namespace, local)
        })
    }

    /// The qualified names by which it, and each element in it, refers to a schema's components.
    pub(crate) fn references(self) -> impl Iterator<Item = (Self, &'a str)> {
        const ATTRIBUTES: [&str; 8] = [
            "defaultAttributes",
            "type",
            "base",
            "ref",
            "itemType",
            "memberTypes",
            "substitutionGroup",
            "element",
        ];
        let elements = self
            .descendants()
            .filter(|inner| matches!(inner.namespace(), XS | WSDL));
        elements.flat_map(|inner| {
            let own = inner
                .attributes()
                .filter(|(name, _)| ATTRIBUTES.contains(name))
                .map(|(_, value)| value);
            let item_type = inner
                .attribute_in(WSDL, "arrayType")
                .and_then(|array| array.split('[').next());
            own.flat_map(str::split_whitespace)
                .chain(item_type)
                .map(move |qname| (inner, qname))
        })
    }

    /// It and all the elements in it.
    pub(crate) fn descendants(self) -> impl Iterator<Item = Self> {
        self.node
            .descendants()
            .filter(Node::is_element)
            .map(move |node| Self { node, ..self })
    }

    /// Each prefix in scope, with its namespace.
    pub(crate) fn prefixes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.node
            .namespaces()
            .filter_map(|namespace| Some((namespace.name()?, namespace.uri())))
    }

    /// The root of its file.
    pub(crate) fn top(self) -> Self {
        self.with_node(self.node.document().root_element())
    }

    /// Where it is in its file, with its tags.
    pub(crate) fn range(self) -> Range<usize> {
        self.node.range()
    }

    /// Where the text that it starts with is.
    pub(crate) fn text_range(self) -> Option<Range<usize>> {
        self.node
            .first_child()
            .filter(Node::is_text)
            .map(|text| text.range())
    }

    /// The `<` and the name.
    pub(crate) fn span(self) -> Span {
        let start = self.node.range().start;
        let rest = self
            .node
            .document()
            .input_text()
            .get(start..)
            .unwrap_or_default();
        Span::new(
            self.file,
            start..start + rest.find([' ', '\t', '\r', '\n', '>', '/']).unwrap_or(0),
        )
    }

    /// An attribute, or the element's name if it lacks that.
    pub(crate) fn span_of(self, attribute: &str) -> Span {
        let found = self
            .node
            .attributes()
            .find(|own| own.namespace().is_none() && own.name() == attribute);
        found.map_or_else(|| self.span(), |found| Span::new(self.file, found.range()))
    }
}
