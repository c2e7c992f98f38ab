//! Captures raw XML.

use std::collections::HashSet;

use super::Reader;
use super::start_tag::Role;
use super::tokens::Token;
use crate::error::Result;
use crate::xml::chars::is_name_char;
use crate::xml::scope::Scope;
use crate::{QName, XmlElement, XmlNode};

/// What becomes of processing instructions. They can't be written, so only a member that is raw
/// XML by contract keeps them; elsewhere they are passed over, as between typed members.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Instructions {
    Keep,
    Skip,
}

impl Reader<'_> {
    /// Reads the peeked element, whole.
    pub(crate) fn raw_element(&mut self, instructions: Instructions) -> Result<XmlElement> {
        let (offset, name) = (self.head.offset, self.head.local);
        let mut element = XmlElement::default();
        self.fill_element(&mut element, instructions).map_err(|error| error.at(offset).within(name))?;
        Ok(element)
    }

    fn fill_element(&mut self, element: &mut XmlElement, instructions: Instructions) -> Result {
        self.fill_head(element);
        let is_typed = self.head.find(Role::Type).is_some();
        let open = self.open()?;
        self.raw_content(&mut element.children, instructions)?;
        self.inherit_prefixes(element, open.bindings, is_typed);
        self.close(open)
    }

    fn fill_head(&self, element: &mut XmlElement) {
        let head = &self.head;
        element.name = QName::shared(self.scope.shared_uri(head.binding), head.local);
        element.prefix = Some(head.prefix.into());
        element.namespaces =
            self.scope.since(head.bindings).iter().map(|own| (own.prefix.to_string(), own.uri.to_string())).collect();
        element.attributes = head.attributes.iter().map(|attribute| self.raw_attribute(attribute)).collect();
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

    fn raw_content(&mut self, nodes: &mut Vec<XmlNode>, instructions: Instructions) -> Result {
        loop {
            let node = match self.token()? {
                Token::End => return Ok(()),
                Token::Start => XmlNode::Element(self.raw_element(instructions)?),
                Token::Text(text) => match nodes.last_mut() {
                    Some(XmlNode::Text(earlier)) => {
                        earlier.push_str(&text);
                        continue;
                    }
                    _ => XmlNode::Text(text.into_owned()),
                },
                Token::CData(text) => XmlNode::CData(text.into_owned()),
                Token::Comment(text) => XmlNode::Comment(text.into_owned()),
                Token::Instruction(..) if instructions == Instructions::Skip => continue,
                Token::Instruction(target, data) => {
                    XmlNode::ProcessingInstruction { target: target.into(), data: data.into_owned() }
                }
            };
            nodes.push(node);
        }
    }

    /// Reads the attributes and content of the open element, without the serializer's own attributes.
    pub(crate) fn raw_nodes(&mut self, instructions: Instructions) -> Result<Vec<XmlNode>> {
        let mut nodes = Vec::new();
        if std::mem::take(&mut self.decorated) {
            let data = self.head.attributes.iter().filter(|attribute| attribute.role == Role::Data);
            nodes.extend(data.map(|attribute| XmlNode::Attribute(self.raw_attribute(attribute))));
        }
        self.raw_content(&mut nodes, instructions)?;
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
