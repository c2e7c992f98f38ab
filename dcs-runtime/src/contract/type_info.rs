//! A type's name on the wire, and the family of rules that it follows.

use super::{Member, Namespace, namespace};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Text.
    Simple,
    /// `xs:QName`, whose element .NET gives a prefix of its own.
    QName,
    /// A data contract with members or items.
    Contract,
    /// An `ISerializable` type.
    Properties,
    /// A complex type outside the data contract profile.
    Complex,
    /// Raw XML.
    Xml,
    /// `xs:anyType`.
    Any,
    /// A choice, sequence or wildcard: content with no element of its own.
    Group,
}

#[derive(Debug)]
pub struct Type {
    pub(crate) namespace: &'static Namespace,
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    /// The root element, where it isn't named after the type.
    pub(crate) element: Option<&'static Member>,
    pub(crate) is_abstract: bool,
    /// A .NET struct, enum or number, which has no identity.
    pub(crate) is_value: bool,
    /// The schema has no name for it, so `xsi:type` can't give it.
    pub(crate) is_anonymous: bool,
}

impl Type {
    pub const GROUP: &'static Self = &Self::new(Kind::Group, namespace::NONE, "");

    pub(crate) const fn new(kind: Kind, namespace: &'static Namespace, name: &'static str) -> Self {
        Self { namespace, name, kind, element: None, is_abstract: false, is_value: false, is_anonymous: false }
    }

    pub const fn simple(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Simple, namespace, name).value_type()
    }

    pub const fn contract(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Contract, namespace, name)
    }

    pub const fn properties(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Properties, namespace, name)
    }

    pub const fn complex(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Complex, namespace, name)
    }

    pub const fn xml(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Xml, namespace, name)
    }

    pub const fn root(&self, element: &'static Member) -> Self {
        Self { element: Some(element), ..*self }
    }

    pub const fn abstract_type(mut self) -> Self {
        self.is_abstract = true;
        self
    }

    pub const fn value_type(mut self) -> Self {
        self.is_value = true;
        self
    }

    pub const fn anonymous(mut self) -> Self {
        self.is_anonymous = true;
        self
    }

    /// Whether .NET declares this type's namespace on an element that holds it.
    #[inline]
    pub(crate) const fn declares_namespace(&self) -> bool {
        matches!(self.kind, Kind::Contract | Kind::Properties) && !self.namespace.uri.is_empty()
    }

    pub(crate) fn is_named(&self, namespace: &str, name: &str) -> bool {
        self.name == name && self.namespace.uri == namespace
    }

    pub(crate) const fn root_element(&self) -> Member {
        match self.element {
            Some(element) => *element,
            None => Member::element(self.namespace, self.name).nillable(),
        }
    }
}
