//! Codecs built on another: optional, boxed, listed and the like.

use std::marker::PhantomData;

use crate::contract::derived::Unfinished;
use crate::contract::{Codec, Digest, Invalid, Kind, Member, Shape, Simple, Term, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::types::typed::Typed;
use crate::write::Writer;
use crate::xml::chars::{trim, words};
use crate::xml::namespace::XS;
use crate::xml::scope::Scope;

/// Fills an empty place. Its own function, so that a large blank is off the stack before reading goes deeper.
fn fill<C: Codec>(place: &mut Option<C::Value>) -> &mut C::Value {
    place.get_or_insert_with(C::blank)
}

/// Whether a value of this type may be an element's text, and so be unreadable.
const fn may_be_text(ty: &Type, shape: &Shape) -> bool {
    match shape.members {
        [] => !matches!(ty.kind, Kind::Contract),
        [.., last] => matches!(last.term, Term::Text),
    }
}

/// Empties a place whose value has failed, in case a repair goes on from there.
#[cold]
#[inline(never)]
fn do_without<T>(place: &mut Option<T>, reader: &mut Reader<'_>, error: crate::Error) -> Result {
    *place = None;
    reader.do_without_value(error)
}

impl<C: Codec> Codec for Option<C> {
    type Value = Option<C::Value>;
    const TYPE: &'static Type = C::TYPE;
    const SHAPE: &'static Shape = C::SHAPE;
    const OPTIONAL: bool = true;

    #[inline]
    fn blank() -> Self::Value {
        None
    }

    #[inline]
    fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        if reader.take_nil(C::TYPE)? {
            return Ok(());
        }
        // No closure here: rustc would compile it, and its caller, for each type.
        match C::read(fill::<C>(value), reader) {
            Err(error) if const { may_be_text(C::TYPE, C::SHAPE) } => {
                do_without(value, reader, error)
            }
            outcome => outcome,
        }
    }

    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        match value {
            Some(value) => C::write(value, writer),
            None => writer.nil(),
        }
    }

    #[inline]
    fn is_none(value: &Self::Value) -> bool {
        value.is_none()
    }

    fn digest(value: &Self::Value, digest: &mut Digest) {
        if let Some(value) = value {
            C::digest(value, digest);
        }
    }

    fn write_typed(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        match value {
            Some(value) => C::write_typed(value, writer),
            None => writer.nil(),
        }
    }

    #[inline]
    fn write_member(value: &Self::Value, member: &Member, writer: &mut Writer<'_>) -> Result {
        match value {
            Some(value) => C::write_member(value, member, writer),
            None => writer.none(member, C::TYPE),
        }
    }

    fn read_root(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        if reader.input.is_nil()? {
            reader.root(C::TYPE, C::SHAPE, true, &mut |reader| {
                Self::read(value, reader)
            })
        } else {
            C::read_root(fill::<C>(value), reader)
        }
    }

    fn write_root(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        match value {
            Some(value) => C::write_root(value, writer),
            None if C::TYPE.refuses_nil_root => Err(crate::Error::unwritable(
                "the root of this type can't be nil",
            )),
            None => writer.root(&C::TYPE.root_element(), C::TYPE, &mut Writer::nil),
        }
    }

    fn export(exporter: &mut Exporter) -> Usage {
        C::export(exporter)
    }
}

impl<C: Simple> Simple for Option<C> {
    const QUALIFIED: bool = C::QUALIFIED;
    const KEEPS_SPELLING: bool = C::KEEPS_SPELLING;

    #[inline]
    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<Self::Value, Invalid> {
        C::parse(text, scope).map(Some)
    }

    #[inline]
    fn parse_loosely(text: &str, scope: &Scope<'_>) -> Option<Self::Value> {
        C::parse_loosely(text, scope).map(Some)
    }

    fn respell(text: &str) -> Option<String> {
        C::respell(text)
    }

    #[inline]
    fn format(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        value
            .as_ref()
            .map_or(Ok(()), |value| C::format(value, writer))
    }

    fn is_respelled(text: &str, value: &Self::Value) -> bool {
        value
            .as_ref()
            .is_some_and(|value| C::is_respelled(text, value))
    }

    fn is_spelling_of(text: &str, value: &Self::Value) -> bool {
        value
            .as_ref()
            .is_some_and(|value| C::is_spelling_of(text, value))
    }

    fn expected() -> String {
        C::expected()
    }
}

/// A `Box` around the value of `C`.
pub struct Boxed<C>(PhantomData<C>);

impl<C: Codec> Codec for Boxed<C> {
    type Value = Box<C::Value>;
    const TYPE: &'static Type = C::TYPE;
    const SHAPE: &'static Shape = C::SHAPE;
    const OPTIONAL: bool = C::OPTIONAL;

    fn blank() -> Self::Value {
        Box::new(C::blank())
    }

    fn blank_within(unfinished: &Unfinished<'_>) -> Option<Self::Value> {
        C::blank_within(unfinished).map(Box::new)
    }

    fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        reader.input.budget.count(size_of::<C::Value>());
        C::read(value, reader)
    }

    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        C::write(value, writer)
    }

    fn is_none(value: &Self::Value) -> bool {
        C::is_none(value)
    }

    fn digest(value: &Self::Value, digest: &mut Digest) {
        C::digest(value, digest);
    }

    fn write_typed(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        C::write_typed(value, writer)
    }

    fn write_member(value: &Self::Value, member: &Member, writer: &mut Writer<'_>) -> Result {
        C::write_member(value, member, writer)
    }

    fn write_root_as(value: &Self::Value, element: &Member, writer: &mut Writer<'_>) -> Result {
        C::write_root_as(value, element, writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        C::export(exporter)
    }
}

/// A plain value under `EmitDefaultValue = false`, which is left out while it is the default.
pub struct Defaulted<C>(PhantomData<C>);

impl<C: Codec<Value: PartialEq>> Codec for Defaulted<C> {
    type Value = C::Value;
    const OPTIONAL: bool = C::OPTIONAL;
    const TYPE: &'static Type = C::TYPE;

    fn blank_within(unfinished: &Unfinished<'_>) -> Option<Self::Value> {
        C::blank_within(unfinished)
    }

    fn blank() -> C::Value {
        C::blank()
    }

    fn read(value: &mut C::Value, reader: &mut Reader<'_>) -> Result {
        C::read(value, reader)
    }

    fn write(value: &C::Value, writer: &mut Writer<'_>) -> Result {
        C::write(value, writer)
    }

    fn write_member(value: &C::Value, member: &Member, writer: &mut Writer<'_>) -> Result {
        if *value == C::blank() {
            writer.none(member, C::TYPE)
        } else {
            C::write_member(value, member, writer)
        }
    }

    fn export(exporter: &mut Exporter) -> Usage {
        C::export(exporter)
    }
}

/// `xs:list`.
pub struct List<C>(PhantomData<C>);

impl<C: Simple> Codec for List<C> {
    type Value = Vec<C::Value>;
    const TYPE: &'static Type = &Type::simple(XS, "anySimpleType");

    fn blank() -> Self::Value {
        Vec::new()
    }

    crate::__simple_methods!();

    fn export(exporter: &mut Exporter) -> Usage {
        let item = C::export(exporter);
        exporter.list(item)
    }
}

impl<C: Simple> Simple for List<C> {
    const QUALIFIED: bool = C::QUALIFIED;

    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<Self::Value, Invalid> {
        words(text).map(|word| C::parse(word, scope)).collect()
    }

    fn format(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        writer.format_list::<C>(value)
    }

    fn is_same(a: &Self::Value, b: &Self::Value) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| C::is_same(a, b))
    }

    fn expected() -> String {
        format!("a list whose every item is {}", C::expected())
    }
}

/// A value under a pattern facet, which its usual spelling may not match.
pub struct Patterned<C>(PhantomData<C>);

impl<C: Simple> Codec for Patterned<C> {
    type Value = C::Value;
    const TYPE: &'static Type = C::TYPE;

    fn blank() -> C::Value {
        C::blank()
    }

    crate::__simple_methods!();

    fn export(exporter: &mut Exporter) -> Usage {
        C::export(exporter)
    }
}

impl<C: Simple> Simple for Patterned<C> {
    const QUALIFIED: bool = C::QUALIFIED;
    const KEEPS_SPELLING: bool = !C::QUALIFIED;

    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<C::Value, Invalid> {
        C::parse(text, scope)
    }

    fn parse_loosely(text: &str, scope: &Scope<'_>) -> Option<C::Value> {
        C::parse_loosely(text, scope)
    }

    fn respell(text: &str) -> Option<String> {
        C::respell(text)
    }

    fn format(value: &C::Value, writer: &mut Writer<'_>) -> Result {
        C::format(value, writer)
    }

    #[inline]
    fn from_typed(typed: Typed) -> Option<C::Value> {
        C::from_typed(typed)
    }

    fn is_respelled(text: &str, value: &C::Value) -> bool {
        Writer::spell::<C>(value).is_ok_and(|usual| usual != trim(text))
    }

    fn is_spelling_of(text: &str, value: &C::Value) -> bool {
        C::parse(text, &Scope::detached()).is_ok_and(|parsed| parsed == *value)
    }

    fn expected() -> String {
        C::expected()
    }
}

/// `Display` and `FromStr` in a simple type's XML spelling.
#[doc(hidden)]
#[macro_export]
macro_rules! __text_traits {
    ($type:ty) => {
        impl ::core::fmt::Display for $type {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::display::<Self>(self, f)
            }
        }

        impl ::core::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &::core::primitive::str) -> $crate::__private::Result<Self> {
                $crate::__private::parse::<Self>(text)
            }
        }
    };
}
