//! What both directions write alike: names, types and text.

use std::collections::{HashMap, HashSet};

use super::node::Node;
use super::{ANY_TYPE, EncodedType, Layout, Name, is_encoding};
use crate::error::{Result, excerpt};
use crate::output::Output;
use crate::xml::chars::{prefixes_in, words};
use crate::xml::namespace::XSI;
use crate::{Error, ErrorKind};

impl Output<'_> {
    /// Starts an element with a prefix, since a default namespace would capture the names of types that have none.
    pub(super) fn start_accessor(&mut self, (namespace, name): Name<'_>) -> Result {
        self.start_named(Some("m"), namespace, name)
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

    /// Copies the attributes of a value of the type `ty`.
    pub(super) fn copy_attributes(
        &mut self,
        node: &Node<'_>,
        ty: &EncodedType,
        has_link_attributes: bool,
    ) -> Result {
        node.data_attributes(has_link_attributes)
            .try_for_each(|attribute| {
                let (namespace, name) = (attribute.name.namespace(), attribute.name.name());
                if !ty.name_attributes.contains(&(namespace, name)) {
                    return self.raw_attribute(attribute);
                }
                let value: String = self.respell_names(&attribute.value, node)?;
                self.named_attribute(attribute.prefix.as_deref(), namespace, name, &value)
            })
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

    /// Writes the qualified names that are a node's text.
    pub(super) fn copy_qnames(&mut self, node: &Node<'_>) -> Result {
        let text: String = self.respell_names(&node.element.text(), node)?;
        self.text(text.as_bytes())
    }

    /// The qualified names in a value of `node`, with the prefixes of the open start tag.
    fn respell_names(&mut self, value: &str, node: &Node<'_>) -> Result<String> {
        let prefixes: HashMap<&str, &str> = node.prefixes().collect();
        let respell = |word: &str| {
            let (prefix, local) = word.split_once(':').unwrap_or(("", word));
            let namespace = prefixes.get(prefix).ok_or_else(|| {
                Error::new(ErrorKind::InvalidValue, "a name's prefix is not declared")
                    .with_found(excerpt(word))
            })?;
            self.spell((namespace, local))
        };
        Ok(words(value)
            .map(respell)
            .collect::<Result<Vec<String>>>()?
            .join(" "))
    }

    /// Declares the prefixes in the values of `node` that may be qualified names, though no schema says so.
    /// It comes first on a start tag, while every prefix is free.
    pub(super) fn keep_prefixes(&mut self, node: &Node<'_>, declared: &EncodedType) -> Result {
        if node.element.namespaces.is_empty() {
            return Ok(());
        }
        let has_other_text = matches!(declared.layout, Layout::Simple | Layout::Any | Layout::Raw);
        let text: String = if has_other_text {
            node.element.text()
        } else {
            String::new()
        };
        let values = node
            .data_attributes(false)
            .map(|own| own.value.as_str())
            .chain([text.as_str()]);
        let used: HashSet<&str> = values.flat_map(prefixes_in).collect();
        let mut due = node.prefixes().filter(|(prefix, _)| used.contains(prefix));
        due.try_for_each(|(prefix, uri)| self.bind(prefix, uri).map(drop))
    }
}
