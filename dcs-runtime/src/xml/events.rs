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

/// Hands each event to two sinks.
#[cfg(feature = "signed")]
pub(crate) struct Both<'s, A, B>(pub(crate) &'s mut A, pub(crate) &'s mut B);

#[cfg(feature = "signed")]
impl<A: Sink, B: Sink> Sink for Both<'_, A, B> {
    fn take(&mut self, event: Event<'_>) -> usize {
        self.0.take(event).max(self.1.take(event))
    }
}

/// Hands `sink` the name and the declarations of an element that has been read.
#[cfg(feature = "signed")]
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
#[cfg(feature = "signed")]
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
    /// Local names that have come before, by a hash, so that a name that comes again takes no memory.
    names: Vec<Option<Arc<str>>>,
    /// How many names have come, up to the number from which they are worth remembering.
    early_names: usize,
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

    fn name(
        &mut self,
        EventName {
            namespace, local, ..
        }: EventName<'_>,
    ) -> QName {
        const REMEMBERED: usize = 61;
        const TOO_FEW: usize = 16;
        if self.early_names < TOO_FEW {
            self.early_names += 1;
            return QName::shared(namespace.clone(), local);
        }
        if self.names.is_empty() {
            self.names.resize(REMEMBERED, None);
        }
        let hash: usize = match *local.as_bytes() {
            [first, .., last] => 7 * usize::from(first) + usize::from(last) + 23 * local.len(),
            _ => 0,
        };
        let known: &mut Option<Arc<str>> = &mut self.names[hash % REMEMBERED];
        known.take_if(|own| **own != *local);
        QName::of_shared(namespace, known.get_or_insert_with(|| local.into()))
    }

    #[inline(always)]
    fn add(&mut self, node: XmlNode) -> usize {
        self.nodes.push(node);
        size_of::<XmlNode>()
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

impl Sink for TreeBuilder {
    #[inline(always)]
    fn take(&mut self, event: Event<'_>) -> usize {
        match event {
            Event::Start { name, has_end_tag } => {
                let prefix = name.prefix.map(String::from);
                self.open.push(self.nodes.len());
                let element = XmlElement {
                    prefix,
                    has_end_tag,
                    ..XmlElement::new(self.name(name))
                };
                self.add(element.into()) + name.local.len() + name.prefix.map_or(0, str::len)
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
                let (prefix, name) = (name.prefix.map(String::from), self.name(name));
                if let Some(element) = self.innermost() {
                    element.attributes.push(XmlAttribute {
                        name,
                        prefix,
                        value: value.into(),
                    });
                }
                0
            }
            Event::Text(text) => self.add(XmlNode::Text(text.into())) + text.len(),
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
