//! An element with what SOAP encoding says about it, and its prefixes resolved.

use super::{ENCODING_12, Name, is_encoding};
use crate::error::{Result, excerpt};
use crate::soap::message::{SOAP_11, SOAP_12};
use crate::xml::namespace::{SER, XML, XS, XSI};
use crate::{Error, ErrorKind, XmlAttribute, XmlElement};

const XS_DRAFTS: [&str; 2] = [
    "http://www.w3.org/1999/XMLSchema",
    "http://www.w3.org/2000/10/XMLSchema",
];

/// An element of a message.
pub(super) struct Node<'t> {
    pub(super) element: &'t XmlElement,
    /// The element's `xsi:type`.
    pub(super) ty: Option<Name<'t>>,
    pub(super) is_nil: bool,
    pub(super) id: Option<&'t str>,
    /// The id that the element refers to, or as `Err` an address outside the message.
    pub(super) reference: Option<std::result::Result<&'t str, &'t str>>,
    /// `Some` if the element says that it is an array.
    pub(super) array: Option<Box<ArrayMarks<'t>>>,
    /// The namespace of a name that has no prefix.
    pub(super) default_namespace: &'t str,
    pub(super) children: Vec<Self>,
}

/// What an array's start tag says about its items.
#[derive(Default)]
pub(super) struct ArrayMarks<'t> {
    /// `None` if the items are arrays.
    pub(super) item_type: Option<Name<'t>>,
    /// The length of each dimension, as written.
    pub(super) sizes: &'t str,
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
        Self::within(root, "")
    }

    fn within(element: &'t XmlElement, outer_default: &'t str) -> Result<Self> {
        let mut node = Self::without_children(element, outer_default)?;
        for child in element.elements() {
            node.children
                .push(Self::within(child, node.default_namespace)?);
        }
        Ok(node)
    }

    fn without_children(element: &'t XmlElement, outer_default: &'t str) -> Result<Self> {
        let mut node = Self {
            element,
            ty: None,
            is_nil: false,
            id: None,
            reference: None,
            array: None,
            default_namespace: outer_default,
            children: Vec::new(),
        };
        let own_default: Option<(&str, &str)> =
            node.prefixes().rfind(|(prefix, _)| prefix.is_empty());
        node.default_namespace = own_default.map_or(outer_default, |(_, uri)| uri);
        for attribute in &element.attributes {
            let value = attribute.value.trim();
            match (attribute.name.namespace(), attribute.name.name()) {
                (namespace, "type") if is_instance(namespace) => {
                    node.ty = Some(node.type_name(value)?)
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
                        Some(node.type_name(item)?)
                    };
                    node.array = Some(Box::new(ArrayMarks { item_type, sizes }));
                }
                (ENCODING_12, "itemType") => {
                    node.array.get_or_insert_default().item_type = Some(node.type_name(value)?)
                }
                (ENCODING_12, "arraySize") => node.array.get_or_insert_default().sizes = value,
                _ => {}
            }
        }
        Ok(node)
    }

    /// Each prefix that the element's values may use, with its namespace. Capturing has put them on the element.
    pub(super) fn prefixes(&self) -> impl DoubleEndedIterator<Item = (&'t str, &'t str)> + use<'t> {
        let own = self
            .element
            .namespaces
            .iter()
            .map(|(prefix, uri)| (prefix.as_str(), uri.as_str()));
        [("", self.default_namespace), ("xml", XML.uri)]
            .into_iter()
            .chain(own)
    }

    fn type_name(&self, qname: &'t str) -> Result<Name<'t>> {
        let (prefix, local) = qname.split_once(':').unwrap_or(("", qname));
        let (_, namespace) = self
            .prefixes()
            .rfind(|(own, _)| *own == prefix)
            .ok_or_else(|| {
                Error::new(ErrorKind::InvalidValue, "a type's prefix is not declared")
                    .with_found(excerpt(qname))
            })?;
        Ok(standard_name((namespace, local)))
    }

    pub(super) fn name(&self) -> Name<'t> {
        (self.element.name.namespace(), self.element.name.name())
    }

    /// Whether the element has a text, and no child.
    pub(super) fn is_text(&self) -> bool {
        self.children.is_empty() && !self.element.text().trim().is_empty()
    }

    /// Whether the places of the children are not simply their order.
    pub(super) fn places_its_items(&self) -> bool {
        let has_rows = self
            .array
            .as_ref()
            .is_some_and(|marks| marks.sizes.trim_matches([']', ' ']).contains([',', ' ']));
        has_rows
            || self.mark("offset").is_some()
            || self
                .children
                .iter()
                .any(|item| item.mark("position").is_some())
    }

    pub(super) fn is_array(&self) -> bool {
        self.array.is_some()
            || self
                .ty
                .is_some_and(|(namespace, name)| name == "Array" && is_encoding(namespace))
            || self.places_its_items()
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
