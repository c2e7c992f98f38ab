//! Raw XML as a series of events, and the tree that they build.

use std::sync::Arc;

use crate::xml::link::Link;
use crate::{QName, XmlAttribute, XmlElement, XmlNode};

/// The name of an element or an attribute.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EventName<'e> {
    /// `None` leaves the choice to the writer.
    pub(crate) prefix: Option<&'e str>,
    pub(crate) namespace: &'e Arc<str>,
    pub(crate) local: &'e str,
}

/// One step through raw XML. After a `Start` come its namespaces, its link, its attributes and its content.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Event<'e> {
    Start {
        name: EventName<'e>,
        has_end_tag: bool,
    },
    /// From the reader, one may also come just before `End`, for an outer prefix that the content has used.
    Namespace {
        prefix: &'e str,
        uri: &'e str,
    },
    Link(&'e Link),
    Attribute(EventName<'e>, &'e str),
    Text(&'e str),
    CData(&'e str),
    Comment(&'e str),
    Instruction {
        target: &'e str,
        data: &'e str,
    },
    End,
}

/// Keeps events in some form.
pub(crate) trait Sink {
    /// Takes the next event, and says about how many bytes of memory that took.
    fn take(&mut self, event: Event<'_>) -> usize;
}

/// Builds nodes from events.
#[derive(Default)]
pub(crate) struct TreeBuilder {
    /// The nodes that are complete and outside every element.
    pub(crate) nodes: Vec<XmlNode>,
    open: Vec<XmlElement>,
}

impl TreeBuilder {
    /// The element that was completed last.
    pub(crate) fn into_element(mut self) -> XmlElement {
        match self.nodes.pop() {
            Some(XmlNode::Element(element)) => element,
            _ => XmlElement::default(),
        }
    }

    fn add(&mut self, node: XmlNode) -> usize {
        let nodes = self
            .open
            .last_mut()
            .map_or(&mut self.nodes, |parent| &mut parent.children);
        // Most elements hold one node, and a `Vec` would start with room for four.
        if nodes.is_empty() {
            nodes.reserve_exact(1);
        }
        nodes.push(node);
        size_of::<XmlNode>()
    }
}

impl Sink for TreeBuilder {
    fn take(&mut self, event: Event<'_>) -> usize {
        let qname = |name: EventName<'_>| QName::shared(name.namespace.clone(), name.local);
        match (event, self.open.last_mut()) {
            (Event::Start { name, has_end_tag }, _) => {
                let prefix = name.prefix.map(String::from);
                self.open.push(XmlElement {
                    prefix,
                    has_end_tag,
                    ..XmlElement::new(qname(name))
                });
                name.local.len() + name.prefix.map_or(0, str::len)
            }
            (Event::Namespace { prefix, uri }, Some(element)) => {
                element.namespaces.push((prefix.into(), uri.into()));
                size_of::<(String, String)>() + prefix.len() + uri.len()
            }
            (Event::Link(link), Some(element)) => {
                element.link = Some(link.clone());
                0
            }
            // The reader has counted an attribute with its tag.
            (Event::Attribute(name, value), Some(element)) => {
                let prefix = name.prefix.map(String::from);
                element.attributes.push(XmlAttribute {
                    name: qname(name),
                    prefix,
                    value: value.into(),
                });
                0
            }
            (Event::Namespace { .. } | Event::Link(_) | Event::Attribute(..), None) => 0,
            (Event::Text(text), _) => self.add(XmlNode::Text(text.into())) + text.len(),
            (Event::CData(text), _) => self.add(XmlNode::CData(text.into())) + text.len(),
            (Event::Comment(text), _) => self.add(XmlNode::Comment(text.into())) + text.len(),
            (Event::Instruction { target, data }, _) => {
                self.add(XmlNode::ProcessingInstruction {
                    target: target.into(),
                    data: data.into(),
                }) + data.len()
            }
            (Event::End, _) => {
                let Some(mut element) = self.open.pop() else {
                    return 0;
                };
                element.namespaces.shrink_to_fit();
                element.attributes.shrink_to_fit();
                element.children.shrink_to_fit();
                self.add(element.into())
            }
        }
    }
}
