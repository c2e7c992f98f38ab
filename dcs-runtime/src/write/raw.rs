//! Raw XML, checked so that what comes out is well-formed.

use super::Writer;
use crate::contract::extension::packed::Cursor;
use crate::contract::shape::Wildcard;
use crate::error::{Result, describe, excerpt};
use crate::xml::events::{Event, EventName};
use crate::{Error, QName, XmlElement, XmlNode};

impl Writer<'_> {
    pub(crate) fn raw_element(&mut self, element: &XmlElement) -> Result {
        // A link may lead to a typed object, which notes on this place are not about.
        self.take_inner_notes();
        let name = &element.name;
        self.output
            .start_named(element.prefix.as_deref(), name.namespace(), name.name())?;
        self.raw_content(element)
            .and_then(|()| self.output.end(name.name()))
            .map_err(|error| error.within(name.name()))
    }

    fn raw_content(&mut self, element: &XmlElement) -> Result {
        element
            .namespaces
            .iter()
            .try_for_each(|(prefix, uri)| self.output.bind(prefix, uri).map(drop))?;
        if let Some(link) = &element.link
            && !self.link(link)?
        {
            return Ok(());
        }
        element
            .attributes
            .iter()
            .try_for_each(|attribute| self.output.raw_attribute(attribute))?;
        self.raw_nodes(&element.children)?;
        if element.has_end_tag {
            self.output.close_start_tag()
        } else {
            Ok(())
        }
    }

    /// Writes the element that `events` have come to.
    pub(super) fn packed_element(&mut self, events: &mut Cursor<'_>) -> Result {
        match events.next() {
            Some(Event::Start { name, has_end_tag }) => {
                self.packed_from_start(name, has_end_tag, events)
            }
            _ => Ok(()),
        }
    }

    fn packed_from_start(
        &mut self,
        name: EventName<'_>,
        has_end_tag: bool,
        events: &mut Cursor<'_>,
    ) -> Result {
        self.output
            .start_named(name.prefix, name.namespace, name.local)?;
        let outcome = self
            .packed_content(has_end_tag, events)
            .and_then(|()| self.output.end(name.local));
        outcome.map_err(|error| error.within(name.local))
    }

    fn packed_content(&mut self, has_end_tag: bool, events: &mut Cursor<'_>) -> Result {
        while let Some(event) = events.next() {
            if matches!(
                event,
                Event::Start { .. } | Event::Text(_) | Event::CData(_) | Event::Comment(_)
            ) {
                self.output.mark_mixed();
            }
            match event {
                Event::Start { name, has_end_tag } => {
                    self.packed_from_start(name, has_end_tag, events)?
                }
                Event::Link(link) if !self.link(link)? => {
                    events.skip_content();
                    return Ok(());
                }
                Event::End => break,
                leaf => self.packed_leaf(leaf)?,
            }
            self.output.drain()?;
        }
        if has_end_tag {
            self.output.close_start_tag()
        } else {
            Ok(())
        }
    }

    fn packed_leaf(&mut self, event: Event<'_>) -> Result {
        match event {
            Event::Namespace { prefix, uri } => self.output.bind(prefix, uri).map(drop),
            Event::Attribute(name, value) => {
                self.output
                    .named_attribute(name.prefix, name.namespace, name.local, value)
            }
            Event::Text(text) => self.output.text(text.as_bytes()),
            Event::CData(text) => self.output.cdata(text),
            Event::Comment(text) => self.output.comment(text),
            Event::Start { .. } | Event::Link(_) | Event::Instruction { .. } | Event::End => Ok(()),
        }
    }

    /// Writes nodes into the open element.
    pub(crate) fn raw_nodes(&mut self, nodes: &[XmlNode]) -> Result {
        self.output.mark_mixed();
        nodes.iter().try_for_each(|node| {
            match node {
                XmlNode::Element(element) => self.raw_element(element),
                XmlNode::Text(text) => self.output.text(text.as_bytes()),
                XmlNode::CData(text) => self.output.cdata(text),
                XmlNode::Comment(text) => self.output.comment(text),
                XmlNode::Attribute(attribute) => self.output.raw_attribute(attribute),
                XmlNode::Namespace { prefix, uri } => self.output.bind(prefix, uri).map(drop),
                XmlNode::ProcessingInstruction { target, .. } => {
                    Err(Error::unwritable("WCF allows no processing instruction")
                        .with_found(excerpt(target)))
                }
            }?;
            self.output.drain()
        })
    }
}

pub(crate) fn check_allowed(wildcard: Wildcard, name: &QName) -> Result {
    if wildcard.allows(name.namespace()) {
        return Ok(());
    }
    let error = Error::unwritable("the wildcard doesn't allow this namespace")
        .with_expected(wildcard.describe());
    Err(error.with_found(describe(name.namespace(), name.name())))
}
