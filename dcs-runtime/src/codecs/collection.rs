//! Collections: an element that holds one repeated item.

use std::marker::PhantomData;

use super::clr_collections::{read_list, write_list};
use crate::contract::{Codec, Member, Shape, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
use crate::write::source::write_any;

pub trait Collection: 'static {
    type Item: Codec;
    const TYPE: &'static Type;
    const ITEM: &'static Member;
}

pub(super) type Item<C> = <<C as Collection>::Item as Codec>::Value;

/// The items of the collection `C`, as a `Vec`.
pub struct Items<C>(PhantomData<C>);

impl<C: Collection> Codec for Items<C> {
    type Value = Vec<Item<C>>;
    const TYPE: &'static Type = C::TYPE;

    #[inline]
    fn blank() -> Self::Value {
        Vec::new()
    }

    fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        if reader.begin_collection(C::TYPE)? && read_list::<C>(value, reader)? {
            return Ok(());
        }
        reader.items(C::ITEM, &mut |reader| reader.push::<C::Item>(value))
    }

    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        write_collection::<C>(value.iter(), writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.collection::<C>()
    }
}

#[inline]
pub(super) fn write_collection<'v, C: Collection>(
    mut items: impl ExactSizeIterator<Item = &'v Item<C>>,
    writer: &mut Writer<'_>,
) -> Result {
    if writer.preserves_references() && write_list::<C>(&mut items, writer)? {
        return Ok(());
    }
    write_plain::<C>(items, writer)
}

#[inline]
pub(super) fn write_plain<'v, C: Collection>(
    items: impl ExactSizeIterator<Item = &'v Item<C>>,
    writer: &mut Writer<'_>,
) -> Result {
    writer.size(items.len())?;
    // .NET declares the items' namespace once, on the collection.
    if C::Item::TYPE.declares_namespace() {
        writer.declare(C::Item::TYPE.namespace);
    }
    write_items::<C>(items, writer)?;
    if writer.has_source() { writer.add_source_items(C::ITEM, write_any::<C::Item>) } else { Ok(()) }
}

#[inline]
fn write_items<'v, C: Collection>(items: impl Iterator<Item = &'v Item<C>>, writer: &mut Writer<'_>) -> Result {
    items.enumerate().try_for_each(|(index, item)| {
        C::Item::write_member(item, C::ITEM, writer).map_err(|error| error.item(C::ITEM.name, index))?;
        writer.drain()
    })
}

/// The items of `C` with no element around them: a branch of a choice that repeats.
pub struct Run<C>(PhantomData<C>);

impl<C: Collection> Codec for Run<C> {
    type Value = Vec<Item<C>>;
    const TYPE: &'static Type = Type::GROUP;
    const SHAPE: &'static Shape = &Shape::sequence(std::slice::from_ref(C::ITEM));

    fn blank() -> Self::Value {
        Vec::new()
    }

    fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        reader.sequence(Self::SHAPE, &mut |reader, _| reader.push::<C::Item>(value))
    }

    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        if value.is_empty() {
            return Err(crate::Error::unwritable("a branch of a choice is empty").with_expected(C::ITEM.describe()));
        }
        write_items::<C>(value.iter(), writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.run::<C>()
    }
}
