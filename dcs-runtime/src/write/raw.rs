//! Raw XML, checked so that what comes out is well-formed.

use super::Writer;
use crate::contract::shape::Wildcard;
use crate::error::{Result, describe, excerpt};
use crate::xml::chars::is_xml_char;
use crate::{Error, QName, XmlAttribute, XmlElement, XmlNode};

impl Writer<'_> {
    pub(crate) fn raw_element(&mut self, element: &XmlElement) -> Result {
        let name = &element.name;
        self.start_named(element.prefix.as_deref(), name.namespace(), name.name())?;
        self.raw_content(element).and_then(|()| self.end(name.name())).map_err(|error| error.within(name.name()))
    }

    fn raw_content(&mut self, element: &XmlElement) -> Result {
        element.namespaces.iter().try_for_each(|(prefix, uri)| self.bind(prefix, uri).map(drop))?;
        if let Some(link) = &element.link
            && !self.link(link)?
        {
            return Ok(());
        }
        element.attributes.iter().try_for_each(|attribute| self.raw_attribute(attribute))?;
        self.raw_nodes(&element.children)?;
        if element.has_end_tag { self.close_start_tag() } else { Ok(()) }
    }

    pub(super) fn raw_attribute(&mut self, attribute: &XmlAttribute) -> Result {
        self.named_attribute(
            attribute.prefix.as_deref(),
            attribute.name.namespace(),
            attribute.name.name(),
            &attribute.value,
        )
    }

    /// Writes nodes into the open element.
    pub(crate) fn raw_nodes(&mut self, nodes: &[XmlNode]) -> Result {
        self.mark_mixed();
        nodes.iter().try_for_each(|node| {
            match node {
                XmlNode::Element(element) => self.raw_element(element),
                XmlNode::Text(text) => self.text(text.as_bytes()),
                XmlNode::CData(text) => self.cdata(text),
                XmlNode::Comment(text) => self.comment(text),
                XmlNode::Attribute(attribute) => self.raw_attribute(attribute),
                XmlNode::Namespace { prefix, uri } => self.bind(prefix, uri).map(drop),
                XmlNode::ProcessingInstruction { target, .. } => {
                    Err(Error::unwritable("WCF allows no processing instruction").with_found(excerpt(target)))
                }
            }?;
            self.drain()
        })
    }

    /// Text that a CDATA section can't hold unchanged is escaped instead.
    fn cdata(&mut self, text: &str) -> Result {
        if self.is_binary
            || text.contains("]]>")
            || text.contains(|character| character == '\r' || !is_xml_char(character))
        {
            return self.text(text.as_bytes());
        }
        self.delimited("<![CDATA[", text, "]]>")
    }

    fn comment(&mut self, text: &str) -> Result {
        if text.contains("--") || text.ends_with('-') || !text.chars().all(is_xml_char) {
            let message = "a comment can't hold `--` or a control character, or end in `-`";
            return Err(Error::unwritable(message).with_found(excerpt(text)));
        }
        if self.is_binary {
            self.close_start_tag()?;
            self.out.push(&[crate::binary::records::COMMENT]);
            self.out.push_counted(text.as_bytes());
            return Ok(());
        }
        self.delimited("<!--", text, "-->")
    }

    fn delimited(&mut self, open: &str, text: &str, close: &str) -> Result {
        self.close_start_tag()?;
        [open, text, close].iter().for_each(|piece| self.out.push(piece.as_bytes()));
        Ok(())
    }
}

pub(crate) fn check_allowed(wildcard: Wildcard, name: &QName) -> Result {
    if wildcard.allows(name.namespace()) {
        return Ok(());
    }
    let error = Error::unwritable("the wildcard doesn't allow this namespace").with_expected(wildcard.describe());
    Err(error.with_found(describe(name.namespace(), name.name())))
}
