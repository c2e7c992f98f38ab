//! A type's name on the wire, and the family of rules that it follows.

use super::Member;
use super::generic_name::Argument;
use crate::xml::namespace::{self, Namespace};

pub(crate) const XML_ASSEMBLY: &str =
    "System.Xml, Version=4.0.0.0, Culture=neutral, PublicKeyToken=b77a5c561934e089";

/// The family of rules that a type follows.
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

/// A type's names on the wire, and the rules that it follows.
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
    /// It stands for an enum of itself and its subtypes.
    pub(crate) has_subtypes: bool,
    /// .NET's `IsReference`: it always has a `z:Id`.
    pub(crate) is_reference: bool,
    /// It is a struct that can stand for a nil element, to keep that element's attributes.
    pub(crate) keeps_nil: bool,
    /// It also stands for derivations of it that add nothing.
    pub(crate) has_aliases: bool,
    /// Its root element says that it is not nillable, and is held to that.
    pub(crate) refuses_nil_root: bool,
    /// The template of its name, and its type arguments.
    pub(crate) generic: Option<(&'static str, &'static [Argument])>,
    /// Its type and assembly for NetDataContractSerializer.
    pub(crate) clr: Option<(&'static str, &'static str)>,
}

impl Type {
    /// Stands for content that has no element of its own.
    pub const GROUP: &'static Self = &Self::new(Kind::Group, namespace::NONE, "");

    pub(crate) const fn new(kind: Kind, namespace: &'static Namespace, name: &'static str) -> Self {
        Self {
            namespace,
            name,
            kind,
            element: None,
            is_abstract: false,
            is_value: false,
            is_anonymous: false,
            has_subtypes: false,
            is_reference: false,
            keeps_nil: false,
            has_aliases: false,
            refuses_nil_root: false,
            generic: None,
            clr: None,
        }
    }

    /// A type whose values are text.
    pub const fn simple(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Simple, namespace, name).value_type()
    }

    /// A data contract with members or items.
    pub const fn contract(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Contract, namespace, name)
    }

    /// An `ISerializable` type.
    pub const fn properties(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Properties, namespace, name)
    }

    /// A complex type outside the data contract profile.
    pub const fn complex(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Complex, namespace, name)
    }

    /// A type of raw XML.
    pub const fn xml(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Kind::Xml, namespace, name)
    }

    /// The same type with another root element.
    pub const fn root(&self, element: &'static Member) -> Self {
        Self {
            element: Some(element),
            ..*self
        }
    }

    /// The enum of this type and its subtypes.
    pub const fn with_subtypes(&self) -> Self {
        Self {
            has_subtypes: true,
            ..*self
        }
    }

    /// Only its subtypes can occur.
    pub const fn abstract_type(mut self) -> Self {
        self.is_abstract = true;
        self
    }

    /// It has no identity in .NET.
    pub const fn value_type(mut self) -> Self {
        self.is_value = true;
        self
    }

    /// The schema has no name for it.
    pub const fn anonymous(mut self) -> Self {
        self.is_anonymous = true;
        self
    }

    /// It is named after its type arguments.
    pub const fn generic(mut self, template: &'static str, arguments: &'static [Argument]) -> Self {
        self.generic = Some((template, arguments));
        self
    }

    /// Its local name.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// .NET's `IsReference`.
    pub const fn reference(mut self) -> Self {
        self.is_reference = true;
        self
    }

    /// It can stand for a nil element.
    pub const fn keeping_nil(mut self) -> Self {
        self.keeps_nil = true;
        self
    }

    /// It also stands for derivations of it that add nothing.
    pub const fn with_aliases(mut self) -> Self {
        self.has_aliases = true;
        self
    }

    /// Its names for NetDataContractSerializer.
    pub const fn clr(mut self, name: &'static str, assembly: &'static str) -> Self {
        self.clr = Some((name, assembly));
        self
    }

    /// Gives a built-in type its CLR name, if it has one.
    pub(crate) const fn clr_primitive(self) -> Self {
        let name = match self.name.as_bytes() {
            b"boolean" => "System.Boolean",
            b"byte" => "System.SByte",
            b"short" => "System.Int16",
            b"int" => "System.Int32",
            b"long" => "System.Int64",
            b"unsignedByte" => "System.Byte",
            b"unsignedShort" => "System.UInt16",
            b"unsignedInt" => "System.UInt32",
            b"unsignedLong" => "System.UInt64",
            b"float" => "System.Single",
            b"double" => "System.Double",
            b"decimal" => "System.Decimal",
            b"string" => "System.String",
            b"base64Binary" => "System.Byte[]",
            b"char" => "System.Char",
            b"guid" => "System.Guid",
            b"dateTime" => "System.DateTime",
            b"DateTimeOffset" => "System.DateTimeOffset",
            b"duration" => "System.TimeSpan",
            b"anyURI" => {
                return self.clr(
                    "System.Uri",
                    "System, Version=4.0.0.0, Culture=neutral, PublicKeyToken=b77a5c561934e089",
                );
            }
            b"QName" => {
                return self.clr("System.Xml.XmlQualifiedName", XML_ASSEMBLY);
            }
            _ => return self,
        };
        // "0" stands for the core library.
        self.clr(name, "0")
    }

    /// Whether `z:Type` and `z:Assembly` name this type: as configured, or else as .NET names a
    /// contract after its class. An assembly's version may differ.
    pub(crate) fn is_clr(&self, name: &str, assembly: &str) -> bool {
        fn simple_name(assembly: &str) -> &str {
            match assembly.split(',').next().unwrap_or_default() {
                "mscorlib" | "System.Private.CoreLib" => "0",
                name => name,
            }
        }
        if let Some((own_name, own_assembly)) = self.clr {
            return own_name == name && simple_name(own_assembly) == simple_name(assembly);
        }
        let (namespace, class) = name.rsplit_once('.').unwrap_or(("", name));
        self.namespace
            .uri
            .strip_prefix("http://schemas.datacontract.org/2004/07/")
            == Some(namespace)
            && class.split('+').eq(self.name.split('.'))
    }

    /// Whether .NET declares this type's namespace on an element that holds it.
    #[inline]
    pub(crate) const fn declares_namespace(&self) -> bool {
        matches!(self.kind, Kind::Contract | Kind::Properties) && !self.namespace.uri.is_empty()
    }

    pub(crate) fn is_named(&self, namespace: &str, name: &str) -> bool {
        self.name == name && self.namespace.uri == namespace
    }

    /// The root element and its name, where the type is declared as `name`.
    pub(crate) fn root_element_for(&self, name: &str) -> (Member, String) {
        (
            self.root_element(),
            self.element.map_or(name, |element| element.tag.name).into(),
        )
    }

    pub(crate) const fn root_element(&self) -> Member {
        match self.element {
            Some(element) => *element,
            None => Member::element(self.namespace, self.name).nillable(),
        }
    }
}
