//! Literal XML to SOAP encoding: every value says its type, and every array its items and length.

use super::node::Node;
use super::{
    ANY_TYPE, Accessor, ENCODING_11, ENCODING_12, EncodedType, Layout, Name, Outgoing, is_encoding,
};
use crate::error::Result;
use crate::soap::message::content::tree_of;
use crate::soap::message::{SOAP_11, SOAP_12};
use crate::write::Writer;
use crate::xml::namespace::{SER, XS};
use crate::{Error, WriteOptions, XmlNode};

/// An array may hold arrays of its own type, whose `arrayType` has no end.
const MAX_NESTING: usize = 32;

/// Writes the elements of one section of a message.
struct Encoder<'r, 'w, 'o> {
    section: &'r Outgoing<'r>,
    writer: &'w mut Writer<'o>,
}

pub(super) fn encode(section: &Outgoing<'_>, writer: &mut Writer<'_>) -> Result {
    let given = writer.options();
    let literal = tree_of(
        section.literal,
        &WriteOptions::new()
            .max_depth(given.max_depth)
            .omit_nil(given.omit_nil),
    )?;
    let mut encoder = Encoder { section, writer };
    Node::new(&literal)?
        .children
        .iter()
        .try_for_each(|top| encoder.top_element(top))
}

impl Encoder<'_, '_, '_> {
    fn namespace(&self) -> &'static str {
        if self.section.is_soap12 {
            ENCODING_12
        } else {
            ENCODING_11
        }
    }

    /// Writes a header, the wrapper or a part. SOAP 1.2 allows `encodingStyle` no further out.
    fn top_element(&mut self, node: &Node<'_>) -> Result {
        let Outgoing {
            accessors,
            is_wrapped,
            is_soap12,
            ..
        } = *self.section;
        let namespace = self.namespace();
        let output = &mut self.writer.output;
        output.start_accessor(node.name())?;
        output.choose_cdata(node.name().1);
        output.bind("xsd", XS.uri)?;
        output.bind("soapenc", namespace)?;
        output.named_attribute(
            None,
            if is_soap12 { SOAP_12 } else { SOAP_11 },
            "encodingStyle",
            namespace,
        )?;
        if is_wrapped {
            self.members(accessors, node)?;
        } else {
            let accessor = accessors
                .iter()
                .find(|accessor| accessor.name == node.name());
            self.content(
                accessor.map_or(EncodedType::RAW, |accessor| self.section.types.of(accessor)),
                node,
            )?;
        }
        self.writer.output.end(node.name().1)
    }

    /// In SOAP encoding, members are in no namespace.
    fn member(&mut self, accessor: &Accessor, node: &Node<'_>) -> Result {
        let name = if accessor.is_renamed_item {
            "item"
        } else {
            accessor.name.1
        };
        self.writer.output.start_accessor(("", name))?;
        self.writer.output.choose_cdata(accessor.name.1);
        self.content(self.section.types.of(accessor), node)
            .map_err(|error| error.within(name))?;
        self.writer.output.end(name)
    }

    fn members(&mut self, accessors: &[Accessor], node: &Node<'_>) -> Result {
        node.children.iter().try_for_each(|child| {
            match accessors.iter().find(|own| own.name == child.name()) {
                Some(accessor) => self.member(accessor, child),
                None => self.unknown(child),
            }
        })
    }

    /// Writes the attributes and the content of an element that has been started.
    fn content(&mut self, declared: &'static EncodedType, node: &Node<'_>) -> Result {
        self.writer.output.keep_prefixes(node, declared)?;
        if self.identity(node)? {
            return Ok(());
        }
        if node.is_nil {
            return self.writer.output.say_nil();
        }
        let ty = self.section.types.actual(declared, node.ty);
        let name = match ty.layout {
            Layout::Array(..) => Some((ENCODING_11, "Array")),
            Layout::Any => node.ty,
            _ => node.ty.filter(|_| std::ptr::eq(ty, declared)).or(ty.name),
        };
        let name = name.map(|name| self.in_own_version(name));
        let output = &mut self.writer.output;
        output.say_type(name)?;
        output.copy_attributes(node, ty, true)?;
        match &ty.layout {
            Layout::Simple | Layout::String => output.text(node.element.text().as_bytes()),
            Layout::QName => output.copy_qnames(node),
            Layout::Any | Layout::Raw => self.as_it_is(node),
            Layout::Struct(members) | Layout::Sequence(members) => self.members(members, node),
            Layout::Array(item, dimensions) => self.array(item, *dimensions, node),
        }
    }

    /// Writes an element that no schema declares, under its own name.
    fn unknown(&mut self, node: &Node<'_>) -> Result {
        let (namespace, name) = node.name();
        self.writer
            .output
            .start_named(node.element.prefix.as_deref(), namespace, name)?;
        self.content(EncodedType::RAW, node)?;
        self.writer.output.end(name)
    }

    fn as_it_is(&mut self, node: &Node<'_>) -> Result {
        self.writer.output.copy_array_marks(node)?;
        self.writer.output.mark_mixed();
        let mut elements = node.children.iter();
        node.element
            .children
            .iter()
            .try_for_each(|child| match child {
                XmlNode::Element(_) => elements
                    .next()
                    .map_or(Ok(()), |element| self.unknown(element)),
                other => self.writer.raw_nodes(std::slice::from_ref(other)),
            })
    }

    fn in_own_version<'t>(&self, (namespace, name): Name<'t>) -> Name<'t> {
        (
            if is_encoding(namespace) {
                self.namespace()
            } else {
                namespace
            },
            name,
        )
    }

    /// Writes a shared object's id, or a reference to it. After a reference nothing follows.
    fn identity(&mut self, node: &Node<'_>) -> Result<bool> {
        // Headers and body are numbered apart.
        let scope = if self.section.is_header { "h" } else { "" };
        let reference = node.element.attribute((SER.uri, "Ref"));
        let (namespace, name, value) = match (reference, node.element.attribute((SER.uri, "Id"))) {
            (Some(id), _) if self.section.is_soap12 => (ENCODING_12, "ref", format!("{scope}{id}")),
            (Some(id), _) => ("", "href", format!("#{scope}{id}")),
            (None, Some(id)) => (
                if self.section.is_soap12 {
                    ENCODING_12
                } else {
                    ""
                },
                "id",
                format!("{scope}{id}"),
            ),
            (None, None) => return Ok(false),
        };
        self.writer
            .output
            .named_attribute(None, namespace, name, &value)?;
        Ok(reference.is_some())
    }

    fn array(&mut self, item: &Accessor, dimensions: usize, node: &Node<'_>) -> Result {
        let mut sizes: Vec<usize> = Vec::new();
        let mut level: Vec<&Node<'_>> = vec![node];
        for _ in 0..dimensions {
            let size = level.first().map_or(0, |row| row.children.len());
            if level.iter().any(|row| row.children.len() != size) {
                return Err(Error::unwritable(
                    "the rows of a multi-dimensional array differ in length",
                ));
            }
            sizes.push(size);
            level = level.into_iter().flat_map(|row| &row.children).collect();
        }
        let (item_type, brackets) = self.item_type(item);
        let encoding: &str = self.namespace();
        self.writer
            .output
            .array_attributes(encoding, (item_type, &brackets), &sizes)?;
        level
            .into_iter()
            .try_for_each(|node| self.member(item, node))
    }

    /// The innermost type of an array's items, and the brackets of the arrays between.
    fn item_type(&self, item: &Accessor) -> (Name<'static>, String) {
        let mut brackets = String::new();
        let mut ty = self.section.types.of(item);
        for _ in 0..MAX_NESTING {
            let Layout::Array(inner, dimensions) = &ty.layout else {
                return (self.in_own_version(ty.name.unwrap_or(ANY_TYPE)), brackets);
            };
            brackets.insert_str(
                0,
                &format!("[{}]", ",".repeat(dimensions.saturating_sub(1))),
            );
            ty = self.section.types.of(inner);
        }
        (ANY_TYPE, String::new())
    }
}
