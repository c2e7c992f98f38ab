//! An element with what SOAP encoding says about it, and its prefixes resolved.

use std::collections::HashMap;

use super::{ENCODING_12, Name, is_encoding};
use crate::error::{Result, excerpt};
use crate::soap::message::{SOAP_11, SOAP_12};
use crate::xml::namespace::{SER, XS, XSI};
use crate::{Error, ErrorKind, XmlAttribute, XmlElement};

const XS_DRAFTS: [&str; 2] = [
    "http://www.w3.org/1999/XMLSchema",
    "http://www.w3.org/2000/10/XMLSchema",
];

/// An element of a message.
pub(super) struct Node<'t> {
    pub(super) element: &'t XmlElement,
    /// Its `xsi:type`.
    pub(super) ty: Option<Name<'t>>,
    pub(super) is_nil: bool,
    pub(super) id: Option<&'t str>,
    /// The id that it refers to, or as `Err` an address outside the message.
    pub(super) reference: Option<std::result::Result<&'t str, &'t str>>,
    /// If it says that it is an array.
    pub(super) array: Option<Box<ArrayMarks<'t>>>,
    /// The prefix that its text starts with, and the namespace of that.
    pub(super) text_prefix: Option<(&'t str, &'t str)>,
    pub(super) children: Vec<Self>,
}

/// What an array's start tag says about its items.
#[derive(Default)]
pub(super) struct ArrayMarks<'t> {
    /// Unless they are arrays.
    pub(super) item_type: Option<Name<'t>>,
    /// The length of each dimension, as written.
    pub(super) sizes: &'t str,
}

/// What each prefix stands for, innermost last.
#[derive(Default)]
struct Prefixes<'t>(HashMap<&'t str, Vec<&'t str>>);

impl<'t> Prefixes<'t> {
    fn namespace(&self, prefix: &str) -> Option<&'t str> {
        self.0
            .get(prefix)
            .and_then(|uris| uris.last().copied())
            .or(prefix.is_empty().then_some(""))
    }

    fn type_name(&self, qname: &'t str) -> Result<Name<'t>> {
        let (prefix, local) = qname.split_once(':').unwrap_or(("", qname));
        let namespace = self.namespace(prefix).ok_or_else(|| {
            Error::new(ErrorKind::InvalidValue, "a type's prefix is not declared")
                .with_found(excerpt(qname))
        })?;
        Ok(standard_name((namespace, local)))
    }
}

/// XSD's own name for a type that SOAP encoding, or a draft of XSD, also has.
pub(super) fn standard_name((namespace, local): Name<'_>) -> Name<'_> {
    if !is_encoding(namespace) && !XS_DRAFTS.contains(&namespace) {
        return (namespace, local);
    }
    match local {
        "Array" | "Struct" => (namespace, local),
        "base64" => (XS.uri, "base64Binary"),
        "timeInstant" => (XS.uri, "dateTime"),
        "ur-type" => (XS.uri, "anyType"),
        _ => (XS.uri, local),
    }
}

fn is_instance(namespace: &str) -> bool {
    namespace == XSI.uri
        || namespace
            .strip_suffix("-instance")
            .is_some_and(|schema| XS_DRAFTS.contains(&schema))
}

impl<'t> Node<'t> {
    pub(super) fn new(root: &'t XmlElement) -> Result<Self> {
        Self::within(root, &mut Prefixes::default())
    }

    fn within(element: &'t XmlElement, prefixes: &mut Prefixes<'t>) -> Result<Self> {
        for (prefix, uri) in &element.namespaces {
            prefixes.0.entry(prefix).or_default().push(uri);
        }
        let mut node = Self::without_children(element, prefixes)?;
        for child in element.elements() {
            node.children.push(Self::within(child, prefixes)?);
        }
        for (prefix, _) in &element.namespaces {
            prefixes.0.entry(prefix).or_default().pop();
        }
        Ok(node)
    }

    fn without_children(element: &'t XmlElement, prefixes: &Prefixes<'t>) -> Result<Self> {
        let text_prefix = match element.children.first() {
            Some(crate::XmlNode::Text(text)) => {
                let prefix = text
                    .trim_start()
                    .split_once(':')
                    .map_or("", |(prefix, _)| prefix);
                prefixes.namespace(prefix).map(|uri| (prefix, uri))
            }
            _ => None,
        };
        let mut node = Self {
            element,
            ty: None,
            is_nil: false,
            id: None,
            reference: None,
            array: None,
            text_prefix,
            children: Vec::new(),
        };
        for attribute in &element.attributes {
            let value = attribute.value.trim();
            match (attribute.name.namespace(), attribute.name.name()) {
                (namespace, "type") if is_instance(namespace) => {
                    node.ty = Some(prefixes.type_name(value)?)
                }
                (namespace, "nil" | "null") if is_instance(namespace) => {
                    node.is_nil = matches!(value, "true" | "1")
                }
                ("" | ENCODING_12, "id") => node.id = Some(value),
                ("", "href") => node.reference = Some(value.strip_prefix('#').ok_or(value)),
                (ENCODING_12, "ref") => node.reference = Some(Ok(value.trim_start_matches('#'))),
                (namespace, "arrayType") if is_encoding(namespace) => {
                    let (item, sizes) = value.rsplit_once('[').unwrap_or((value, ""));
                    let item_type = if item.contains('[') {
                        None
                    } else {
                        Some(prefixes.type_name(item)?)
                    };
                    node.array = Some(Box::new(ArrayMarks { item_type, sizes }));
                }
                (ENCODING_12, "itemType") => {
                    node.array.get_or_insert_default().item_type = Some(prefixes.type_name(value)?)
                }
                (ENCODING_12, "arraySize") => node.array.get_or_insert_default().sizes = value,
                _ => {}
            }
        }
        Ok(node)
    }

    pub(super) fn name(&self) -> Name<'t> {
        (self.element.name.namespace(), self.element.name.name())
    }

    /// The value of one of SOAP encoding's attributes.
    pub(super) fn mark(&self, name: &str) -> Option<&'t str> {
        let is_it =
            |own: &&XmlAttribute| own.name.name() == name && is_encoding(own.name.namespace());
        self.element
            .attributes
            .iter()
            .find(is_it)
            .map(|own| own.value.trim())
    }

    /// The attributes that are data, which `id` and `href` are only in a type that has them.
    pub(super) fn data_attributes(
        &self,
        has_link_attributes: bool,
    ) -> impl Iterator<Item = &'t XmlAttribute> {
        self.element.attributes.iter().filter(move |attribute| {
            match (attribute.name.namespace(), attribute.name.name()) {
                ("", "id" | "href") => has_link_attributes,
                (SOAP_11 | SOAP_12, "encodingStyle") => false,
                (namespace, _) => {
                    !is_encoding(namespace) && !is_instance(namespace) && namespace != SER.uri
                }
            }
        })
    }
}
