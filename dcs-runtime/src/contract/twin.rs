//! Structs that have the same members as others, and so share one table and one copy of the code.
//!
//! Schemas such as UBL derive hundreds of types from a few, and add nothing but a name.

use std::marker::PhantomData;

use super::record::{Blank, Record, Visitor};
use super::{Codec, Delegate, Member, Shape, Type};
use crate::ExtensionData;
use crate::error::Result;
use crate::export::{Base, Exporter, Usage};
use crate::read::{Attribute, Fields, Reader};
use crate::write::Writer;

/// What twins share: the methods of a [`Record`], on references to the fields.
pub trait Layout: 'static {
    /// A tuple with a reference to each field but the extension data.
    type Refs<'v>: Copy;
    /// The same, mutably.
    type Muts<'v>;
    /// The members.
    const SHAPE: &'static Shape;

    /// As [`Record::read_member`].
    fn read_member(fields: &mut Self::Muts<'_>, reader: &mut Reader<'_>, index: usize) -> Result;

    /// As [`Record::read_attribute`].
    #[inline]
    fn read_attribute(
        _fields: &mut Self::Muts<'_>,
        _attribute: Attribute<'_, '_>,
        _index: usize,
    ) -> Result {
        Ok(())
    }

    /// As [`Record::visit`].
    fn visit(fields: Self::Refs<'_>, members: &mut impl Visitor);
}

/// The fields and the extension data of a struct with the layout `L`.
pub type Parts<'v, L> = (<L as Layout>::Refs<'v>, &'v ExtensionData);
/// The same, mutably.
pub type PartsMut<'v, L> = (<L as Layout>::Muts<'v>, &'v mut ExtensionData);

/// A struct that has the members of a [`Layout`].
pub trait Twin: Codec<Value = Self> + Sized {
    /// That layout.
    type Layout: Layout;
    /// The codec of its base, or `()`.
    type Base: Ancestor;

    /// Lends its fields.
    fn parts(&self) -> Parts<'_, Self::Layout>;

    /// The same, mutably.
    fn parts_mut(&mut self) -> PartsMut<'_, Self::Layout>;
}

/// A base, or the lack of one.
pub trait Ancestor {
    /// As [`Record::export_base`].
    fn export_as_base(exporter: &mut Exporter) -> Option<Base>;
}

impl Ancestor for () {
    fn export_as_base(_: &mut Exporter) -> Option<Base> {
        None
    }
}

impl<C: Codec> Ancestor for C {
    fn export_as_base(exporter: &mut Exporter) -> Option<Base> {
        exporter.base::<C>()
    }
}

/// For export, and for a derived struct that has a twin as its base.
#[diagnostic::do_not_recommend]
impl<T: Twin> Record for T {
    fn read_member(&mut self, reader: &mut Reader<'_>, index: usize) -> Result {
        T::Layout::read_member(&mut self.parts_mut().0, reader, index)
    }

    fn read_attribute(&mut self, attribute: Attribute<'_, '_>, index: usize) -> Result {
        T::Layout::read_attribute(&mut self.parts_mut().0, attribute, index)
    }

    fn visit(&self, members: &mut impl Visitor) {
        T::Layout::visit(self.parts().0, members);
    }

    fn extension_data(&self) -> &ExtensionData {
        self.parts().1
    }

    fn keep(&mut self, kept: ExtensionData) {
        *self.parts_mut().1 = kept;
    }

    fn export_base(exporter: &mut Exporter) -> Option<Base> {
        T::Base::export_as_base(exporter)
    }
}

/// The codec of a [`Twin`], whose blank `B` makes.
pub struct OfTwin<T, B = ()>(PhantomData<(T, B)>);

impl<T: Twin + Delegate, B: Blank<T>> Codec for OfTwin<T, B> {
    type Value = T;
    const TYPE: &'static Type = <T as Delegate>::TYPE;
    const SHAPE: &'static Shape = T::Layout::SHAPE;

    #[inline(always)]
    fn blank() -> T {
        B::blank()
    }

    #[inline]
    fn read(value: &mut T, reader: &mut Reader<'_>) -> Result {
        read::<T::Layout>(Self::TYPE, value.parts_mut(), reader)
    }

    #[inline]
    fn write(value: &T, writer: &mut Writer<'_>) -> Result {
        write::<T::Layout>(Self::TYPE, value.parts(), writer)
    }

    #[inline]
    fn write_member(value: &T, member: &Member, writer: &mut Writer<'_>) -> Result {
        write_member::<T::Layout>(Self::TYPE, value.parts(), member, writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.record::<T>()
    }
}

/// The fields of a twin, as the reader takes them.
struct TwinFields<'v, L: Layout>(L::Muts<'v>);

impl<'a, L: Layout> Fields<'a> for TwinFields<'_, L> {
    fn read_member(&mut self, reader: &mut Reader<'a>, index: usize) -> Result {
        L::read_member(&mut self.0, reader, index)
    }

    fn read_attribute(&mut self, attribute: Attribute<'_, 'a>, index: usize) -> Result {
        L::read_attribute(&mut self.0, attribute, index)
    }
}

#[inline(never)]
fn read<L: Layout>(
    ty: &'static Type,
    (fields, extension): PartsMut<'_, L>,
    reader: &mut Reader<'_>,
) -> Result {
    *extension = reader.record(ty, L::SHAPE, &mut TwinFields::<L>(fields))?;
    Ok(())
}

#[inline(never)]
fn write<L: Layout>(
    ty: &'static Type,
    (fields, extension): Parts<'_, L>,
    writer: &mut Writer<'_>,
) -> Result {
    let mut members = writer.record(ty, L::SHAPE, extension);
    L::visit(fields, &mut members);
    members.finish()
}

#[inline(never)]
fn write_member<L: Layout>(
    ty: &'static Type,
    parts: Parts<'_, L>,
    member: &Member,
    writer: &mut Writer<'_>,
) -> Result {
    writer.member(member, ty, &mut |writer| write::<L>(ty, parts, writer))
}
