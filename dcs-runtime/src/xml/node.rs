//! Raw XML: what `XmlElement` and `XmlNode[]` members, wildcards and unknown members hold.

use crate::QName;

/// An element with all that it holds.
///
/// `==` compares names, attributes and children, not prefixes.
///
/// ```
/// use dcs_runtime::{QName, XmlElement};
///
/// let note = XmlElement::new(QName::new("urn:notes", "note")).with_attribute("lang", "en").with_text("a < b");
/// assert_eq!(dcs_runtime::to_string(&note)?, r#"<note lang="en" xmlns="urn:notes">a &lt; b</note>"#);
/// assert_eq!(note, r#"<n:note xmlns:n="urn:notes" lang="en">a &lt; b</n:note>"#.parse()?);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct XmlElement {
    /// The element's name.
    pub name: QName,
    /// The prefix to write. With `None`, the writer picks one.
    pub prefix: Option<String>,
    /// Each prefix that the element declares or that its text may use, with its namespace.
    pub namespaces: Vec<(String, String)>,
    /// The attributes, in order, without namespace declarations.
    pub attributes: Vec<XmlAttribute>,
    /// The content, in order.
    pub children: Vec<XmlNode>,
    /// It was spelled `<a></a>`, which .NET keeps apart from `<a/>`.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) has_end_tag: bool,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) link: Option<crate::xml::link::Link>,
}

/// An attribute of raw XML. `==` ignores its prefix.
///
/// ```
/// use dcs_runtime::{XmlAttribute, XmlElement};
///
/// let note: XmlElement = r#"<note lang="en"/>"#.parse()?;
/// assert_eq!(note.attributes, [XmlAttribute::new("lang", "en")]);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct XmlAttribute {
    /// The attribute's name.
    pub name: QName,
    /// The prefix to write, if it is free.
    pub prefix: Option<String>,
    /// The value, unescaped.
    pub value: String,
}

/// A piece of raw XML.
///
/// ```
/// use dcs_runtime::{XmlElement, XmlNode};
///
/// let line: XmlElement = "<p>Hello<br/></p>".parse()?;
/// assert_eq!(line.children, [XmlNode::Text("Hello".into()), XmlElement::new("br").into()]);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum XmlNode {
    /// An element.
    Element(XmlElement),
    /// Text, unescaped.
    Text(String),
    /// A CDATA section.
    CData(String),
    /// A comment.
    Comment(String),
    /// An attribute of the enclosing element. It must come before any content.
    Attribute(XmlAttribute),
    /// A namespace declaration on the enclosing element. It must come before any content.
    Namespace {
        /// The prefix, or "" for the default namespace.
        prefix: String,
        /// The namespace.
        uri: String,
    },
    /// A processing instruction. WCF forbids these, so writing one is an error.
    ProcessingInstruction {
        /// The name after `<?`.
        target: String,
        /// The rest.
        data: String,
    },
}

impl XmlElement {
    /// An empty element. A `&str` is a name in no namespace.
    pub fn new(name: impl Into<QName>) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    /// Adds an attribute.
    #[must_use]
    pub fn with_attribute(mut self, name: impl Into<QName>, value: impl Into<String>) -> Self {
        self.attributes.push(XmlAttribute::new(name, value));
        self
    }

    /// Adds text.
    #[must_use]
    pub fn with_text(mut self, text: impl Into<String>) -> Self {
        self.children.push(XmlNode::Text(text.into()));
        self
    }

    /// Adds a child element.
    #[must_use]
    pub fn with_child(mut self, child: Self) -> Self {
        self.children.push(XmlNode::Element(child));
        self
    }

    /// The value of an attribute.
    pub fn attribute(&self, name: impl Into<QName>) -> Option<&str> {
        let name = name.into();
        self.attributes
            .iter()
            .find(|attribute| attribute.name == name)
            .map(|attribute| attribute.value.as_str())
    }

    /// The child elements.
    pub fn elements(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter_map(|node| match node {
            XmlNode::Element(element) => Some(element),
            _ => None,
        })
    }

    /// The text and CDATA directly inside the element, joined.
    pub fn text(&self) -> String {
        let pieces = self.children.iter().filter_map(|node| match node {
            XmlNode::Text(text) | XmlNode::CData(text) => Some(text.as_str()),
            _ => None,
        });
        pieces.collect()
    }
}

impl PartialEq for XmlElement {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && self.attributes == other.attributes
            && self.children == other.children
    }
}

impl XmlAttribute {
    /// An attribute. A `&str` is a name in no namespace.
    pub fn new(name: impl Into<QName>, value: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            prefix: None,
            value: value.into(),
        }
    }
}

impl PartialEq for XmlAttribute {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.value == other.value
    }
}

impl From<XmlElement> for XmlNode {
    fn from(element: XmlElement) -> Self {
        Self::Element(element)
    }
}

impl From<XmlAttribute> for XmlNode {
    fn from(attribute: XmlAttribute) -> Self {
        Self::Attribute(attribute)
    }
}
