//! Members that hold raw XML.

use crate::contract::type_info::XML_ASSEMBLY;
use crate::contract::{Codec, Digest, Member, Term, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::{Capture, Reader};
use crate::write::Writer;
use crate::write::raw::check_allowed;
use crate::xml::namespace::SYSTEM_XML;
use crate::{XmlElement, XmlNode};

/// A member's element holds one raw element; at the root, that element stands alone.
/// The default, which has no name, stands for a member that is empty.
impl Codec for XmlElement {
    type Value = Self;
    const TYPE: &'static Type =
        &Type::xml(SYSTEM_XML, "XmlElement").clr("System.Xml.XmlElement", XML_ASSEMBLY);

    fn blank() -> Self {
        Self::default()
    }

    fn read(value: &mut Self, reader: &mut Reader<'_>) -> Result {
        if reader.has_attributes() {
            return reader.with_attributes(Self::TYPE, value, Self::read, Digest::of::<Self>);
        }
        if reader.input.peek()? {
            *value = reader.as_text(|reader| reader.raw_element(Capture::Verbatim))?;
        }
        Ok(())
    }

    fn write(value: &Self, writer: &mut Writer<'_>) -> Result {
        writer.restore_tag(|| Digest::of::<Self>(value))?;
        if *value == Self::default() {
            Ok(())
        } else {
            writer.raw_element(value)
        }
    }

    fn digest(value: &Self, digest: &mut Digest) {
        digest.element(value);
    }

    fn read_root(value: &mut Self, reader: &mut Reader<'_>) -> Result {
        match reader.options().root {
            Some(_) => reader.root(Self::TYPE, Self::SHAPE, false, &mut |reader| {
                Self::read(value, reader)
            }),
            None => reader
                .as_text(|reader| reader.raw_element(Capture::Verbatim))
                .map(|element| *value = element),
        }
    }

    fn write_root(value: &Self, writer: &mut Writer<'_>) -> Result {
        match writer.options().root {
            Some(_) => Self::write_root_as(value, &Self::TYPE.root_element(), writer),
            None => writer
                .allow_bare_element()
                .and_then(|()| writer.raw_element(value)),
        }
    }

    fn export(_: &mut Exporter) -> Usage {
        Usage::xml_element()
    }
}

/// `XmlNode[]`: all that a member's element holds, attributes too.
pub enum Nodes {}

impl Codec for Nodes {
    type Value = Vec<XmlNode>;
    const TYPE: &'static Type =
        &Type::xml(SYSTEM_XML, "ArrayOfXmlNode").clr("System.Xml.XmlNode[]", XML_ASSEMBLY);

    fn blank() -> Vec<XmlNode> {
        Vec::new()
    }

    fn read(value: &mut Vec<XmlNode>, reader: &mut Reader<'_>) -> Result {
        reader
            .raw_nodes(Self::TYPE, Capture::Verbatim)
            .map(|nodes| *value = nodes)
    }

    fn write(value: &Vec<XmlNode>, writer: &mut Writer<'_>) -> Result {
        writer.raw_nodes(value)
    }

    fn export(_: &mut Exporter) -> Usage {
        Usage::xml_nodes()
    }
}

/// An element that `xs:any` took.
pub enum AnyElement {}

impl Codec for AnyElement {
    type Value = XmlElement;
    const TYPE: &'static Type = Type::GROUP;

    fn blank() -> XmlElement {
        XmlElement::default()
    }

    fn read(value: &mut XmlElement, reader: &mut Reader<'_>) -> Result {
        reader
            .raw_element(Capture::Wildcard)
            .map(|element| *value = element)
    }

    fn write(value: &XmlElement, writer: &mut Writer<'_>) -> Result {
        writer.raw_element(value)
    }

    fn is_none(value: &XmlElement) -> bool {
        value.name.name().is_empty()
    }

    fn write_member(value: &XmlElement, member: &Member, writer: &mut Writer<'_>) -> Result {
        if let Term::Any(wildcard) = member.term {
            check_allowed(wildcard, &value.name)?;
        }
        writer.raw_element(value)
    }
}
