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

impl EventName<'_> {
    #[inline(always)]
    fn to_qname(self) -> QName {
        QName::shared(self.namespace, self.local)
    }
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

    /// The same for all the events of an element that has nothing but its name and a text, as most have.
    fn take_leaf(&mut self, name: EventName<'_>, text: &str) -> usize {
        let start = Event::Start {
            name,
            has_end_tag: true,
        };
        self.take(start) + self.take(Event::Text(text)) + self.take(Event::End)
    }
}

/// Hands each event to two sinks.
#[cfg(feature = "_signatures")]
pub(crate) struct Both<'s, A, B>(pub(crate) &'s mut A, pub(crate) &'s mut B);

#[cfg(feature = "_signatures")]
impl<A: Sink, B: Sink> Sink for Both<'_, A, B> {
    fn take(&mut self, event: Event<'_>) -> usize {
        self.0.take(event).max(self.1.take(event))
    }
}

/// Hands `sink` the name and the declarations of an element that has been read.
#[cfg(feature = "_signatures")]
pub(crate) fn replay_start(element: &XmlElement, sink: &mut impl Sink) {
    let name = EventName {
        prefix: element.prefix.as_deref(),
        namespace: &element.name.shared_namespace(),
        local: element.name.name(),
    };
    sink.take(Event::Start {
        name,
        has_end_tag: element.has_end_tag,
    });
    for (prefix, uri) in &element.namespaces {
        sink.take(Event::Namespace { prefix, uri });
    }
}

/// Hands `sink` all the events that an element was built from.
#[cfg(feature = "_signatures")]
pub(crate) fn replay(element: &XmlElement, sink: &mut impl Sink) {
    replay_start(element, sink);
    for attribute in &element.attributes {
        let name = EventName {
            prefix: attribute.prefix.as_deref(),
            namespace: &attribute.name.shared_namespace(),
            local: attribute.name.name(),
        };
        sink.take(Event::Attribute(name, &attribute.value));
    }
    for child in &element.children {
        let event = match child {
            XmlNode::Text(text) => Event::Text(text),
            XmlNode::CData(text) => Event::CData(text),
            XmlNode::Comment(text) => Event::Comment(text),
            XmlNode::ProcessingInstruction { target, data } => Event::Instruction { target, data },
            XmlNode::Element(child) => {
                replay(child, sink);
                continue;
            }
            // Reading puts neither inside an element.
            XmlNode::Attribute(_) | XmlNode::Namespace { .. } => continue,
        };
        sink.take(event);
    }
    sink.take(Event::End);
}

/// Builds nodes from events.
#[derive(Default)]
pub(crate) struct TreeBuilder {
    /// Each open element, followed by its children so far. They move into a list of their exact
    /// number when it ends, so that no list grows.
    pub(crate) nodes: Vec<XmlNode>,
    /// Where each open element is.
    open: Vec<usize>,
}

impl TreeBuilder {
    /// Whether an element is complete.
    pub(crate) fn has_element(&self) -> bool {
        self.open.is_empty() && !self.nodes.is_empty()
    }

    /// The element that was completed last. The builder is then ready for another.
    pub(crate) fn take_element(&mut self) -> XmlElement {
        match self.nodes.pop() {
            Some(XmlNode::Element(element)) => element,
            _ => XmlElement::default(),
        }
    }

    #[inline(always)]
    fn add(&mut self, node: XmlNode) -> usize {
        self.nodes.push(node);
        size_of::<XmlNode>()
    }

    #[inline(always)]
    fn add_element(
        &mut self,
        name: EventName<'_>,
        has_end_tag: bool,
        children: Vec<XmlNode>,
    ) -> usize {
        let element = XmlElement {
            name: name.to_qname(),
            prefix: name.prefix.map(owned),
            namespaces: Vec::new(),
            attributes: Vec::new(),
            children,
            has_end_tag,
            link: None,
        };
        self.add(XmlNode::Element(element)) + name.local.len() + name.prefix.map_or(0, str::len)
    }

    #[inline]
    fn innermost(&mut self) -> Option<&mut XmlElement> {
        match self.nodes.get_mut(*self.open.last()?) {
            Some(XmlNode::Element(element)) => Some(element),
            _ => None,
        }
    }

    fn end(&mut self) {
        let children = self
            .open
            .last()
            .map(|&start| self.nodes.split_off(start + 1))
            .unwrap_or_default();
        if let Some(element) = self.innermost() {
            if element.namespaces.len() + element.attributes.len() > 0 {
                element.namespaces.shrink_to_fit();
                element.attributes.shrink_to_fit();
            }
            element.children = children;
        }
        self.open.pop();
    }
}

/// `String::from`, which the compiler would not inline.
#[inline(always)]
fn owned(text: &str) -> String {
    Box::<str>::from(text).into_string()
}

impl Sink for TreeBuilder {
    #[inline(always)]
    fn take_leaf(&mut self, name: EventName<'_>, text: &str) -> usize {
        self.add_element(name, true, vec![XmlNode::Text(owned(text))])
            + size_of::<XmlNode>()
            + text.len()
    }

    #[inline(always)]
    fn take(&mut self, event: Event<'_>) -> usize {
        match event {
            Event::Start { name, has_end_tag } => {
                self.open.push(self.nodes.len());
                self.add_element(name, has_end_tag, Vec::new())
            }
            Event::Namespace { prefix, uri } => self.innermost().map_or(0, |element| {
                element.namespaces.push((prefix.into(), uri.into()));
                size_of::<(String, String)>() + prefix.len() + uri.len()
            }),
            Event::Link(link) => {
                if let Some(element) = self.innermost() {
                    element.link = Some(link.clone());
                }
                0
            }
            // The reader has counted an attribute with its tag.
            Event::Attribute(name, value) => {
                let (prefix, name) = (name.prefix.map(owned), name.to_qname());
                if let Some(element) = self.innermost() {
                    element.attributes.push(XmlAttribute {
                        name,
                        prefix,
                        value: owned(value),
                    });
                }
                0
            }
            Event::Text(text) => self.add(XmlNode::Text(owned(text))) + text.len(),
            Event::CData(text) => self.add(XmlNode::CData(text.into())) + text.len(),
            Event::Comment(text) => self.add(XmlNode::Comment(text.into())) + text.len(),
            Event::Instruction { target, data } => {
                self.add(XmlNode::ProcessingInstruction {
                    target: target.into(),
                    data: data.into(),
                }) + data.len()
            }
            Event::End => {
                self.end();
                0
            }
        }
    }
}
