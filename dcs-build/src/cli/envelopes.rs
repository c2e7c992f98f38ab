//! SOAP envelopes as raw XML: taking one apart, putting one together, and laying it out for people.

use dcs_runtime::{WriteOptions, XmlElement, XmlNode};

use crate::Error;
use crate::vocabulary::{SOAP_11_ENVELOPE, SOAP_12_ENVELOPE};

/// What an envelope holds. Each element declares all the prefixes that it needs.
pub(super) struct Message {
    pub(super) headers: Vec<XmlElement>,
    pub(super) body: Vec<XmlElement>,
}

pub(super) fn namespace(is_soap12: bool) -> &'static str {
    if is_soap12 {
        SOAP_12_ENVELOPE
    } else {
        SOAP_11_ENVELOPE
    }
}

/// An element of SOAP's own around `children`.
pub(super) fn around(
    namespace: &str,
    name: &str,
    children: impl IntoIterator<Item = XmlElement>,
) -> XmlElement {
    let mut element = XmlElement::new((namespace, name));
    element.prefix = (!namespace.is_empty()).then(|| "s".into());
    children.into_iter().fold(element, XmlElement::with_child)
}

impl Message {
    /// `None` if `root` is no envelope.
    pub(super) fn of_envelope(root: &XmlElement) -> Option<Self> {
        let soap: &str = root.name.namespace();
        if root.name.name() != "Envelope" || ![SOAP_11_ENVELOPE, SOAP_12_ENVELOPE].contains(&soap) {
            return None;
        }
        let inside = |name: &str| {
            let holders = root
                .elements()
                .filter(|own| own.name.namespace() == soap && own.name.name() == name);
            let parts = holders.flat_map(|holder| {
                holder
                    .elements()
                    .map(move |part| detached(part, [holder, root]))
            });
            parts.collect::<Vec<XmlElement>>()
        };
        Some(Self {
            headers: inside("Header"),
            body: inside("Body"),
        })
    }

    pub(super) fn into_envelope(self, is_soap12: bool) -> XmlElement {
        let soap: &str = namespace(is_soap12);
        let header: Option<XmlElement> =
            (!self.headers.is_empty()).then(|| around(soap, "Header", self.headers));
        around(
            soap,
            "Envelope",
            header.into_iter().chain([around(soap, "Body", self.body)]),
        )
    }
}

/// `part`, with the declarations of the elements around it, since a value in it may use any prefix.
fn detached(part: &XmlElement, around: [&XmlElement; 2]) -> XmlElement {
    let mut part: XmlElement = part.clone();
    for declaration in around.into_iter().flat_map(|outer| &outer.namespaces) {
        if part
            .namespaces
            .iter()
            .all(|(prefix, _)| *prefix != declaration.0)
        {
            part.namespaces.push(declaration.clone());
        }
    }
    part
}

/// `element` with each child on a line of its own, wherever that changes no text.
pub(super) fn to_text(mut element: XmlElement) -> Result<String, Error> {
    indent(&mut element, 0);
    let text = dcs_runtime::to_string_with(&element, &WriteOptions::new().max_depth(usize::MAX));
    text.map(|text| text + "\n")
        .map_err(|error| Error::plain(error.to_string()))
}

fn indent(element: &mut XmlElement, depth: usize) {
    let is_blank =
        |node: &XmlNode| matches!(node, XmlNode::Text(text) if text.trim_ascii().is_empty());
    let is_markup = |node: &XmlNode| matches!(node, XmlNode::Element(_) | XmlNode::Comment(_));
    if element.elements().next().is_none()
        || !element
            .children
            .iter()
            .all(|node| is_blank(node) || is_markup(node))
    {
        return;
    }
    let line = |depth: usize| XmlNode::Text(format!("\n{}", "  ".repeat(depth)));
    for mut node in std::mem::take(&mut element.children)
        .into_iter()
        .filter(is_markup)
    {
        if let XmlNode::Element(child) = &mut node {
            indent(child, depth + 1);
        }
        element.children.extend([line(depth + 1), node]);
    }
    element.children.push(line(depth));
}
