//! The trait that ties a Rust type to its form on the wire.

use super::derived::Unfinished;
use super::{Digest, Invalid, Member, Shape, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::types::typed::Typed;
use crate::write::Writer;
use crate::xml::scope::Scope;

/// Reads and writes the content of an element: its attributes and what lies between its tags.
///
/// Most types are their own codec. A marker type stands in where the Rust type doesn't settle the
/// form, as with a `Vec`, whose items need a name. Values are read in place, which keeps stack
/// frames small however large the struct.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a data contract",
    label = "this type has no form in XML"
)]
pub trait Codec: 'static {
    #[doc(hidden)]
    type Value: 'static;
    #[doc(hidden)]
    const TYPE: &'static Type;
    #[doc(hidden)]
    const SHAPE: &'static Shape = &Shape::sequence(&[]);
    /// Whether the value can stand for nil.
    #[doc(hidden)]
    const OPTIONAL: bool = false;

    /// A value to read into.
    #[doc(hidden)]
    fn blank() -> Self::Value;

    /// A value to read into that holds none of the `unfinished` choices, if there is one.
    #[doc(hidden)]
    #[inline]
    fn blank_within(_unfinished: &Unfinished<'_>) -> Option<Self::Value> {
        Some(Self::blank())
    }

    #[doc(hidden)]
    fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result;

    #[doc(hidden)]
    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result;

    #[doc(hidden)]
    #[inline]
    fn is_none(_value: &Self::Value) -> bool {
        false
    }

    /// Adds what tells the value from others.
    #[doc(hidden)]
    #[inline]
    fn digest(_value: &Self::Value, digest: &mut Digest) {
        digest.add(Self::TYPE.name);
    }

    /// Writes the value in a place that is declared as another type.
    #[doc(hidden)]
    fn write_typed(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        writer.type_attribute(Self::TYPE)?;
        Self::write(value, writer)
    }

    /// Writes the value with its tags.
    #[doc(hidden)]
    #[inline]
    fn write_member(value: &Self::Value, member: &Member, writer: &mut Writer<'_>) -> Result {
        writer.member(member, Self::TYPE, &mut |writer| Self::write(value, writer))
    }

    /// Adds the type to the schemas, and says how to refer to it.
    #[doc(hidden)]
    fn export(_exporter: &mut Exporter) -> Usage {
        Usage::Named(Self::TYPE.namespace.uri, Self::TYPE.name.into())
    }

    #[doc(hidden)]
    fn read_root(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        reader.root(Self::TYPE, Self::SHAPE, Self::OPTIONAL, &mut |reader| {
            Self::read(value, reader)
        })
    }

    #[doc(hidden)]
    fn write_root(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        Self::write_root_as(value, &Self::TYPE.root_element(), writer)
    }

    #[doc(hidden)]
    fn write_root_as(value: &Self::Value, element: &Member, writer: &mut Writer<'_>) -> Result {
        writer.root(element, Self::TYPE, &mut |writer| {
            Self::write(value, writer)
        })
    }
}

/// A codec whose values are text, so that they also fit attributes, lists and unions.
pub trait Simple: Codec<Value: PartialEq> {
    /// The text never needs escaping and is never empty.
    const PLAIN: bool = false;
    /// The text depends on the prefixes in scope.
    const QUALIFIED: bool = false;
    /// Parsing loses a spelling that the schema or the sender may care about.
    const KEEPS_SPELLING: bool = false;

    /// The value of a text, whose prefixes `scope` explains.
    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<Self::Value, Invalid>;

    /// A spelling that XSD forbids and .NET takes. A union never asks, since another member may own the text.
    #[inline]
    fn parse_loosely(_text: &str, _scope: &Scope<'_>) -> Option<Self::Value> {
        None
    }

    /// The proper spelling of a text that doesn't parse, if it can mean only one value.
    #[inline]
    fn respell(_text: &str) -> Option<String> {
        None
    }

    /// Appends the text, unescaped, with `Writer::put`.
    fn format(value: &Self::Value, writer: &mut Writer<'_>) -> Result;

    /// The value of a record of binary XML. With `None`, it is read by way of its text.
    #[inline]
    fn from_typed(_typed: Typed) -> Option<Self::Value> {
        None
    }

    /// The value as a record of binary XML. With `None`, it is written as text.
    #[inline]
    fn to_typed(_value: &Self::Value) -> Option<Typed> {
        None
    }

    /// Whether `text`, from which `value` came, is worth keeping.
    fn is_respelled(_text: &str, _value: &Self::Value) -> bool {
        false
    }

    /// Whether a kept spelling still stands for `value`.
    fn is_spelling_of(_text: &str, _value: &Self::Value) -> bool {
        false
    }

    /// Whether two values are one, as a fixed value asks.
    #[allow(clippy::eq_op)]
    fn is_same(a: &Self::Value, b: &Self::Value) -> bool {
        // NaN is itself in XSD.
        a == b || a != a && b != b
    }

    /// What to tell the user that the text should have been.
    fn expected() -> String {
        format!("a value of type `{}`", Self::TYPE.name)
    }
}

/// Parses text that stands outside any document. A qualified name is given as `{namespace}name`.
pub fn parse<C: Simple>(text: &str) -> Result<C::Value> {
    parse_either_way::<C>(text, &Scope::detached())
        .map_err(|invalid| invalid.into_error(C::expected(), text))
}

/// Parses the whole text of an element or an attribute, as XSD spells it or else as .NET takes it.
#[inline(always)]
pub(crate) fn parse_either_way<C: Simple>(
    text: &str,
    scope: &Scope<'_>,
) -> std::result::Result<C::Value, Invalid> {
    match C::parse(text, scope) {
        Err(invalid) => C::parse_loosely(text, scope).ok_or(invalid),
        parsed => parsed,
    }
}

/// A schema's default for an attribute. One that its own type refuses gives the type's default.
pub fn constant<C: Simple>(text: &str) -> C::Value {
    C::parse(text, &Scope::detached()).unwrap_or_else(|_| C::blank())
}

/// Shows a value as it is spelled in XML.
pub fn display<C: Simple>(value: &C::Value, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
    f.pad(&Writer::spell::<C>(value).map_err(|_| std::fmt::Error)?)
}

/// The methods of [`Codec`] for a type that is [`Simple`].
#[doc(hidden)]
#[macro_export]
macro_rules! __simple_methods {
    () => {
        fn read(
            value: &mut <Self as $crate::__private::Codec>::Value,
            reader: &mut $crate::__private::Reader<'_>,
        ) -> $crate::__private::Result {
            reader.simple::<Self>(value)
        }

        fn write(
            value: &<Self as $crate::__private::Codec>::Value,
            writer: &mut $crate::__private::Writer<'_>,
        ) -> $crate::__private::Result {
            writer.simple::<Self>(value)
        }

        fn digest(
            value: &<Self as $crate::__private::Codec>::Value,
            digest: &mut $crate::__private::Digest,
        ) {
            digest.simple::<Self>(value);
        }

        #[inline]
        fn write_member(
            value: &<Self as $crate::__private::Codec>::Value,
            member: &$crate::__private::Member,
            writer: &mut $crate::__private::Writer<'_>,
        ) -> $crate::__private::Result {
            writer.simple_member::<Self>(value, member)
        }
    };
}

/// The root methods of [`Codec`] for a type that reads and writes its own tags.
#[doc(hidden)]
#[macro_export]
macro_rules! __own_root {
    () => {
        #[inline]
        fn read_root(
            value: &mut Self,
            reader: &mut $crate::__private::Reader<'_>,
        ) -> $crate::__private::Result {
            <Self as $crate::__private::Codec>::read(value, reader)
        }

        #[inline]
        fn write_root(
            value: &Self,
            writer: &mut $crate::__private::Writer<'_>,
        ) -> $crate::__private::Result {
            <Self as $crate::__private::Codec>::write(value, writer)
        }
    };
}
