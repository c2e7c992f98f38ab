//! Lets a type name its codec, in place of being one.
//!
//! rustc checks every function of every generated type, used or not. A type that names one of the
//! runtime's generic codecs has no such functions of its own.

use super::derived::Unfinished;
use super::{Codec, Digest, Invalid, Member, Shape, Simple, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
use crate::xml::scope::Scope;

/// A type that another codec reads and writes.
///
/// Generated types implement it for every `Late`, since rustc works out a generic constant only if it is used.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a data contract",
    label = "this type has no form in XML"
)]
pub trait Delegate<Late = ()>: Sized + 'static {
    /// That codec.
    type To: Codec<Value = Self>;
    /// Its own type, for a codec that has no other source for it.
    const TYPE: &'static Type = Type::GROUP;
    /// Its members, likewise.
    const SHAPE: &'static Shape = &Shape::sequence(&[]);
}

#[diagnostic::do_not_recommend]
impl<T: Delegate> Codec for T {
    type Value = Self;
    const TYPE: &'static Type = T::To::TYPE;
    const SHAPE: &'static Shape = T::To::SHAPE;

    #[inline(always)]
    fn blank() -> Self {
        T::To::blank()
    }

    fn blank_within(unfinished: &Unfinished<'_>) -> Option<Self::Value> {
        T::To::blank_within(unfinished)
    }

    #[inline(always)]
    fn read(value: &mut Self, reader: &mut Reader<'_>) -> Result {
        T::To::read(value, reader)
    }

    #[inline(always)]
    fn write(value: &Self, writer: &mut Writer<'_>) -> Result {
        T::To::write(value, writer)
    }

    #[inline(always)]
    fn digest(value: &Self, digest: &mut Digest) {
        T::To::digest(value, digest);
    }

    #[inline(always)]
    fn write_typed(value: &Self, writer: &mut Writer<'_>) -> Result {
        T::To::write_typed(value, writer)
    }

    #[inline(always)]
    fn write_member(value: &Self, member: &Member, writer: &mut Writer<'_>) -> Result {
        T::To::write_member(value, member, writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        T::To::export(exporter)
    }

    fn read_root(value: &mut Self, reader: &mut Reader<'_>) -> Result {
        T::To::read_root(value, reader)
    }

    fn write_root(value: &Self, writer: &mut Writer<'_>) -> Result {
        T::To::write_root(value, writer)
    }
}

impl<T: Delegate<To: Simple> + PartialEq> Simple for T {
    const QUALIFIED: bool = T::To::QUALIFIED;
    const KEEPS_SPELLING: bool = T::To::KEEPS_SPELLING;

    #[inline(always)]
    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<Self, Invalid> {
        T::To::parse(text, scope)
    }

    fn respell(text: &str) -> Option<String> {
        T::To::respell(text)
    }

    #[inline(always)]
    fn format(value: &Self, writer: &mut Writer<'_>) -> Result {
        T::To::format(value, writer)
    }

    fn is_respelled(text: &str, value: &Self) -> bool {
        T::To::is_respelled(text, value)
    }

    fn is_spelling_of(text: &str, value: &Self) -> bool {
        T::To::is_spelling_of(text, value)
    }

    fn expected() -> String {
        T::To::expected()
    }
}
