//! Structs: the one trait that generated and derived structs implement member by member.

use std::marker::PhantomData;

use super::{Codec, Delegate, Kind, Shape, Simple, Type};
use crate::contract::extension::Kept;
use crate::error::Result;
use crate::export::{Base, Exporter, Usage};
use crate::read::{Attribute, Fields, Reader};
use crate::write::Writer;
use crate::{ExtensionData, XmlAttribute};

/// For a new struct. rustc checks a constant faster than a call, which might unwind.
pub const NOTHING_KEPT: ExtensionData = ExtensionData::new();
/// For a struct that has none.
pub const NO_EXTENSION_DATA: &ExtensionData = &NOTHING_KEPT;

/// A struct, whose members are the rows of its `SHAPE`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a struct with data members",
    label = "this can't be a base"
)]
pub trait Record: Codec<Value = Self> + Sized {
    /// Reads one occurrence of the member that has this index in `SHAPE`.
    fn read_member(&mut self, reader: &mut Reader<'_>, index: usize) -> Result;

    /// Reads the attribute that has this index in `SHAPE`.
    #[inline]
    fn read_attribute(&mut self, _attribute: Attribute<'_, '_>, _index: usize) -> Result {
        Ok(())
    }

    /// Shows each member in turn, to the writer or to the exporter.
    fn visit(&self, members: &mut impl Visitor);

    /// What the struct kept when it was read.
    #[inline]
    fn extension_data(&self) -> &ExtensionData {
        NO_EXTENSION_DATA
    }

    /// Stores what was read beyond its members.
    #[inline]
    fn keep(&mut self, _kept: ExtensionData) {}

    /// Exports the struct's base, if it has one.
    #[inline]
    fn export_base(_exporter: &mut Exporter) -> Option<Base> {
        None
    }
}

/// Is shown the members of a [`Record`], in the order of its shape.
pub trait Visitor {
    /// A member that occurs at most once.
    fn one<C: Codec>(&mut self, value: &C::Value);
    /// The same, for a value that is its own codec.
    #[inline(always)]
    fn own<C: Codec<Value = C>>(&mut self, value: &C) {
        self.one::<C>(value);
    }
    /// A member that repeats.
    fn each<C: Codec>(&mut self, items: &[C::Value]);
    /// An attribute.
    fn attribute<C: Simple>(&mut self, value: &C::Value);
    /// The attributes of a wildcard.
    fn any_attributes(&mut self, attributes: &[XmlAttribute]);
}

/// Makes a `T` to read into. A struct that has no `Default` is its own maker.
pub trait Blank<T>: 'static {
    /// That value.
    fn blank() -> T;
}

impl<T: Default> Blank<T> for () {
    #[inline(always)]
    fn blank() -> T {
        T::default()
    }
}

/// The codec of a generated [`Record`], whose blank `B` makes.
pub struct OfRecord<R, B = ()>(PhantomData<(R, B)>);

impl<R: Record + Delegate, B: Blank<R>> Codec for OfRecord<R, B> {
    type Value = R;
    const TYPE: &'static Type = <R as Delegate>::TYPE;
    const SHAPE: &'static Shape = <R as Delegate>::SHAPE;

    #[inline(always)]
    fn blank() -> R {
        B::blank()
    }

    #[inline(always)]
    fn read(value: &mut R, reader: &mut Reader<'_>) -> Result {
        read_record(value, reader)
    }

    #[inline(always)]
    fn write(value: &R, writer: &mut Writer<'_>) -> Result {
        write_record(value, writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.record::<R>()
    }
}

/// A record, as the reader takes it.
struct RecordFields<'v, R>(&'v mut R);

impl<'a, R: Record> Fields<'a> for RecordFields<'_, R> {
    #[inline]
    fn read_member(&mut self, reader: &mut Reader<'a>, index: usize) -> Result {
        self.0.read_member(reader, index)
    }

    #[inline]
    fn read_attribute(&mut self, attribute: Attribute<'_, 'a>, index: usize) -> Result {
        self.0.read_attribute(attribute, index)
    }
}

/// [`Codec::read`] for a record.
#[inline]
pub fn read_record<R: Record>(value: &mut R, reader: &mut Reader<'_>) -> Result {
    if const { matches!(R::TYPE.kind, Kind::Group) } {
        return reader.sequence(R::SHAPE, &mut |reader, index| {
            value.read_member(reader, index)
        });
    }
    let kept = reader.record(R::TYPE, R::SHAPE, &mut RecordFields(value))?;
    value.keep(kept);
    Ok(())
}

/// [`Codec::write`] for a record.
#[inline]
pub fn write_record<R: Record>(value: &R, writer: &mut Writer<'_>) -> Result {
    if const { R::TYPE.keeps_nil } && value.extension_data().is_nil() && has_blank_content(value) {
        return writer.nil_record(R::TYPE, R::SHAPE, value.extension_data(), &|members| {
            value.visit(members)
        });
    }
    let mut members = writer.record(R::TYPE, R::SHAPE, value.extension_data());
    value.visit(&mut members);
    members.finish()
}

#[cold]
fn has_blank_content<R: Record>(value: &R) -> bool {
    let content = |value: &R| Writer::content_of(R::SHAPE, &|members| value.visit(members));
    !value
        .extension_data()
        .kept()
        .is_some_and(Kept::has_elements)
        && content(value) == content(&R::blank())
}

/// The methods of [`Codec`] for a [`Record`].
#[doc(hidden)]
#[macro_export]
macro_rules! __record_methods {
    () => {
        #[inline]
        fn read(
            value: &mut Self,
            reader: &mut $crate::__private::Reader<'_>,
        ) -> $crate::__private::Result {
            $crate::__private::support::read_record(value, reader)
        }

        #[inline]
        fn write(
            value: &Self,
            writer: &mut $crate::__private::Writer<'_>,
        ) -> $crate::__private::Result {
            $crate::__private::support::write_record(value, writer)
        }

        #[inline]
        fn export(exporter: &mut $crate::__private::Exporter) -> $crate::__private::Usage {
            exporter.record::<Self>()
        }
    };
}

/// The methods of [`Record`] for extension data in a field, or in the base that a field holds.
#[doc(hidden)]
#[macro_export]
macro_rules! __extension_data {
    ($field:ident) => {
        #[inline]
        fn extension_data(&self) -> &$crate::ExtensionData {
            &self.$field
        }

        #[inline]
        fn keep(&mut self, kept: $crate::ExtensionData) {
            self.$field = kept;
        }
    };
    (in $base:ident) => {
        #[inline]
        fn extension_data(&self) -> &$crate::ExtensionData {
            $crate::__private::Record::extension_data(&self.$base)
        }

        #[inline]
        fn keep(&mut self, kept: $crate::ExtensionData) {
            $crate::__private::Record::keep(&mut self.$base, kept);
        }
    };
}
