//! What both directions write alike: names, types and text.

use super::node::Node;
use super::{ANY_TYPE, Name, is_encoding};
use crate::error::Result;
use crate::output::Output;
use crate::xml::namespace::XSI;

impl Output<'_> {
    /// With a prefix, since a default namespace would capture the names of types that have none.
    pub(super) fn start_accessor(&mut self, (namespace, name): Name<'_>) -> Result {
        self.start_named(Some("m"), namespace, name)
    }

    /// A name as an attribute's value, with its namespace declared.
    pub(super) fn spell(&mut self, (namespace, name): Name<'_>) -> Result<String> {
        let prefix = self.prefix_for(namespace)?;
        Ok(if prefix.is_empty() {
            name.into()
        } else {
            format!("{prefix}:{name}")
        })
    }

    pub(super) fn say_type(&mut self, ty: Option<Name<'_>>) -> Result {
        match ty {
            Some(ty) => self
                .spell(ty)
                .and_then(|ty| self.named_attribute(None, XSI.uri, "type", &ty)),
            None => Ok(()),
        }
    }

    pub(super) fn say_nil(&mut self) -> Result {
        self.named_attribute(None, XSI.uri, "nil", "true")
    }

    pub(super) fn copy_attributes(&mut self, node: &Node<'_>, has_link_attributes: bool) -> Result {
        node.data_attributes(has_link_attributes)
            .try_for_each(|attribute| self.raw_attribute(attribute))
    }

    /// Keeps what XML that no schema describes says about arrays.
    pub(super) fn copy_array_marks(&mut self, node: &Node<'_>) -> Result {
        for attribute in node
            .element
            .attributes
            .iter()
            .filter(|own| is_encoding(own.name.namespace()))
        {
            let value = match attribute.name.name() {
                "offset" | "position" | "arraySize" => attribute.value.clone(),
                "arrayType" | "itemType" => {
                    let item_type = node
                        .array
                        .as_ref()
                        .and_then(|marks| marks.item_type)
                        .unwrap_or(ANY_TYPE);
                    let sizes = attribute
                        .value
                        .rfind('[')
                        .map_or("", |start| &attribute.value[start..]);
                    self.spell(item_type)? + sizes
                }
                _ => continue,
            };
            self.named_attribute(
                None,
                attribute.name.namespace(),
                attribute.name.name(),
                &value,
            )?;
        }
        Ok(())
    }

    /// Writes the qualified name that is a node's text.
    pub(super) fn copy_qname(&mut self, node: &Node<'_>) -> Result {
        let text = node.element.text();
        let spelled = match node.text_prefix {
            Some((_, namespace)) => self.spell((
                namespace,
                text.trim().rsplit(':').next().unwrap_or_default(),
            ))?,
            None => text,
        };
        self.text(spelled.as_bytes())
    }

    /// Keeps the meaning of a text that may be a qualified name.
    pub(super) fn declare_text_prefix(&mut self, node: &Node<'_>) -> Result {
        match node.text_prefix {
            Some((prefix, uri)) if !prefix.is_empty() => self.bind(prefix, uri).map(drop),
            _ => Ok(()),
        }
    }
}
