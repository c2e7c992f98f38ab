//! Captures raw XML.

use std::collections::HashSet;

use super::Reader;
use super::start_tag::Role;
use super::tokens::Token;
use crate::contract::Type;
use crate::contract::namespace::XSI;
use crate::error::Result;
use crate::xml::chars::is_name_char;
use crate::xml::scope::Scope;
use crate::{QName, XmlAttribute, XmlElement, XmlNode};

/// Why XML is kept raw, which decides what is kept of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Capture {
    /// The contract says so. Only then are processing instructions kept, which can't be written;
    /// elsewhere they are passed over, as between typed members.
    Verbatim,
    Wildcard,
    /// A serializer wrote it, so its `z:Id` and `z:Ref` are part of the document's graph.
    Unknown,
}

impl Reader<'_> {
    /// Reads the peeked element, whole.
    pub(crate) fn raw_element(&mut self, capture: Capture) -> Result<XmlElement> {
        let (offset, name) = (self.head.offset, self.head.local);
        let mut element = XmlElement::default();
        let outcome = match capture {
            Capture::Unknown if !self.head.attributes.is_empty() => self.fill_linked(&mut element),
            _ => self.fill_element(&mut element, capture),
        };
        outcome.map(|()| element).map_err(|error| error.at(offset).within(name))
    }

    fn fill_element(&mut self, element: &mut XmlElement, capture: Capture) -> Result {
        self.fill_head(element);
        let is_typed = self.head.find(Role::Type).is_some();
        let open = self.open()?;
        self.raw_content(&mut element.children, capture)?;
        self.inherit_prefixes(element, open.bindings, is_typed);
        self.close(open)
    }

    /// As [`Self::fill_element`], with a link in place of a `z:Id` or `z:Ref`.
    fn fill_linked(&mut self, element: &mut XmlElement) -> Result {
        if self.is_reference() {
            self.head.attributes.retain(|attribute| attribute.role != Role::Nil);
            self.fill_head(element);
            (element.attributes, element.has_end_tag) = (Vec::new(), false);
            let mut copy = None;
            element.link =
                self.unknown_reference(&mut |reader, ty| reader.copy_of(ty).map(|value| copy = Some(value)))?;
            copy.into_iter()
                .for_each(|copy| *element = XmlElement { name: element.name.clone(), prefix: None, ..copy });
            return Ok(());
        }
        let Some(entry) = self.define()? else { return self.fill_element(element, Capture::Unknown) };
        element.link = self.link_for_unknown(entry);
        self.head.attributes.retain(|attribute| attribute.role != Role::Id);
        self.fill_element(element, Capture::Unknown)?;
        self.defined(entry);
        Ok(())
    }

    /// The peeked element, which defines an owned value of type `ty`, as raw XML that says its type.
    fn copy_of(&mut self, ty: &Type) -> Result<XmlElement> {
        const PREFIX: &str = "dcs";
        let needs_type = self.head.find(Role::Type).is_none() && !ty.is_anonymous && !ty.namespace.uri.is_empty();
        let mut copy = self.raw_element(Capture::Unknown)?;
        if needs_type {
            copy.namespaces.push((PREFIX.into(), ty.namespace.uri.into()));
            copy.attributes.push(XmlAttribute::new((XSI.uri, "type"), format!("{PREFIX}:{}", ty.name)));
        }
        Ok(copy)
    }

    fn fill_head(&self, element: &mut XmlElement) {
        let head = &self.head;
        element.name = QName::shared(self.scope.shared_uri(head.binding), head.local);
        element.prefix = Some(head.prefix.into());
        element.namespaces =
            self.scope.since(head.bindings).iter().map(|own| (own.prefix.to_string(), own.uri.to_string())).collect();
        element.attributes = self.all_attributes();
        element.has_end_tag = !head.is_empty;
    }

    /// Adds the outer declarations that the element's text may rely on, so that it can move.
    fn inherit_prefixes(&self, element: &mut XmlElement, own: usize, is_typed: bool) {
        let values = element.attributes.iter().map(|attribute| attribute.value.as_str());
        let mut used = self.bindings_used(values.chain(texts(&element.children)));
        if is_typed && element.prefix.as_deref() != Some("") {
            used.extend(self.scope.resolve(""));
        }
        element
            .namespaces
            .extend(used.into_iter().filter(|&binding| binding < own).map(|binding| self.declaration(binding)));
    }

    fn raw_content(&mut self, nodes: &mut Vec<XmlNode>, capture: Capture) -> Result {
        loop {
            let node = match self.token()? {
                Token::End => return Ok(()),
                Token::Start => XmlNode::Element(self.raw_element(capture)?),
                Token::Text(text) => match nodes.last_mut() {
                    Some(XmlNode::Text(earlier)) => {
                        earlier.push_str(&text);
                        continue;
                    }
                    _ => XmlNode::Text(text.into_owned()),
                },
                Token::CData(text) => XmlNode::CData(text.into_owned()),
                Token::Comment(text) => XmlNode::Comment(text.into_owned()),
                Token::Instruction(..) if capture != Capture::Verbatim => continue,
                Token::Instruction(target, data) => {
                    XmlNode::ProcessingInstruction { target: target.into(), data: data.into_owned() }
                }
            };
            nodes.push(node);
        }
    }

    /// Reads the attributes and content of the open element, without the serializer's own attributes.
    pub(crate) fn raw_nodes(&mut self, ty: &'static Type, capture: Capture) -> Result<Vec<XmlNode>> {
        let mut nodes: Vec<XmlNode> = self.take_attributes(ty)?.into_iter().map(XmlNode::Attribute).collect();
        self.forget_current();
        self.raw_content(&mut nodes, capture)?;
        let used = self.prefixes_used(texts(&nodes));
        nodes.splice(..0, used.into_iter().map(|(prefix, uri)| XmlNode::Namespace { prefix, uri }));
        Ok(nodes)
    }

    /// The declarations of the prefixes that `texts` may use in qualified names.
    pub(super) fn prefixes_used<'t>(&self, texts: impl Iterator<Item = &'t str>) -> Vec<(String, String)> {
        self.bindings_used(texts).into_iter().map(|binding| self.declaration(binding)).collect()
    }

    fn bindings_used<'t>(&self, texts: impl Iterator<Item = &'t str>) -> Vec<usize> {
        let before_colons = texts.filter_map(|text| text.rsplit_once(':')).flat_map(|(before, _)| before.split(':'));
        let prefixes = before_colons.filter_map(|before| before.rsplit(|character| !is_name_char(character)).next());
        let mut seen = HashSet::new();
        let bindings = prefixes.filter(|prefix| !prefix.is_empty()).filter_map(|prefix| self.scope.resolve(prefix));
        bindings.filter(|&binding| binding >= Scope::BUILT_IN && seen.insert(binding)).collect()
    }

    fn declaration(&self, binding: usize) -> (String, String) {
        let binding = self.scope.get(binding);
        (binding.prefix.to_string(), binding.uri.to_string())
    }
}

fn texts(nodes: &[XmlNode]) -> impl Iterator<Item = &str> {
    nodes.iter().filter_map(|node| match node {
        XmlNode::Text(text) | XmlNode::CData(text) => Some(text.as_str()),
        XmlNode::Attribute(attribute) => Some(attribute.value.as_str()),
        _ => None,
    })
}
