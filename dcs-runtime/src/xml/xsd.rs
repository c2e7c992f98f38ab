//! Builds the elements of a schema.

use crate::xml::namespace::XS;
use crate::{QName, XmlAttribute, XmlElement};

pub(crate) fn xs(kind: &str) -> XmlElement {
    XmlElement {
        prefix: Some("xs".into()),
        ..XmlElement::new((XS.uri, kind))
    }
}

impl XmlElement {
    pub(crate) fn with_if(
        self,
        condition: bool,
        name: impl Into<QName>,
        value: impl Into<String>,
    ) -> Self {
        if condition {
            self.with_attribute(name, value)
        } else {
            self
        }
    }

    pub(crate) fn with_all(mut self, attributes: &[XmlAttribute]) -> Self {
        self.attributes.extend_from_slice(attributes);
        self
    }

    pub(crate) fn with_children(self, children: impl IntoIterator<Item = Self>) -> Self {
        children.into_iter().fold(self, Self::with_child)
    }
}
