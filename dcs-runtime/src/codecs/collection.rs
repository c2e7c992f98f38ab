//! Collections: an element that holds one repeated item.

use std::marker::PhantomData;

use super::clr_collections::{read_list, write_list};
use crate::contract::extension::notes::{Notes, Place};
use crate::contract::{Codec, Collection, CollectionForm, Digest, Member, Shape, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
use crate::write::source::write_any;
use crate::xml::namespace::NONE;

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
        if const { C::ARRAY.is_some() } {
            reader.drop_array_attributes()?;
        }
        if reader.has_attributes() {
            return read_with_attributes::<C>(value, reader);
        }
        read_items::<C>(value, C::ITEM, reader)
    }

    fn digest(value: &Self::Value, digest: &mut Digest) {
        digest.add(digest_items::<C>(value.iter()));
    }

    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        write_collection::<C>(value.iter(), writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.collection::<C>()
    }
}

#[inline]
fn read_items<C: Collection>(
    items: &mut Vec<Item<C>>,
    item: &Member,
    reader: &mut Reader<'_>,
) -> Result {
    // Stored documents may have SOAP encoding's usual name for the items.
    const ANY_ITEM: &Member = &Member::element(NONE, "item").repeated().nillable();
    let has_any_name =
        const { C::ARRAY.is_some() } && reader.input.peek()? && reader.input.name() == ("", "item");
    reader.items(if has_any_name { ANY_ITEM } else { item }, &mut |reader| {
        reader.push::<C::Item>(items)
    })
}

#[inline(never)]
fn read_with_attributes<C: Collection>(
    items: &mut Vec<Item<C>>,
    reader: &mut Reader<'_>,
) -> Result {
    let start = reader.begin_collection(C::FORM, C::OTHERS())?;
    let notes = reader.notes_mark();
    if start.may_hold_fields && read_list::<C>(items, reader)? {
        reader.drop_notes(notes)?;
    } else if let Some(form) = start.form() {
        let item = Member {
            nillable: C::ITEM.nillable,
            ..*form.item
        };
        reader.implying(form.item_type, &mut |reader| {
            read_items::<C>(items, &item, reader)
        })?;
    } else {
        read_items::<C>(items, C::ITEM, reader)?;
    }
    if let Some(tag) = start.tag {
        reader.note_tag(tag, digest_items::<C>(items.iter()));
    }
    Ok(())
}

fn digest_items<'v, C: Collection>(items: impl Iterator<Item = &'v Item<C>>) -> u64 {
    Digest::of_items(items.map(Digest::of::<C::Item>))
}

#[inline]
pub(super) fn write_collection<'v, C: Collection>(
    mut items: impl ExactSizeIterator<Item = &'v Item<C>> + Clone,
    writer: &mut Writer<'_>,
) -> Result {
    // Items from a source are still to come, so the collection is not the one that was read.
    let form = if writer.awaits_items(C::ITEM) {
        None
    } else {
        writer.restore_tag(|| digest_items::<C>(items.clone()))?
    };
    if let Some(form) = form {
        return writer.implying(form.item_type, |writer| {
            write_plain::<C>(items, form, writer)
        });
    }
    if writer.preserves_references() && write_list::<C>(&mut items, writer)? {
        return Ok(());
    }
    write_plain::<C>(items, C::FORM, writer)
}

#[inline]
pub(super) fn write_plain<'v, C: Collection>(
    items: impl ExactSizeIterator<Item = &'v Item<C>>,
    form: &CollectionForm,
    writer: &mut Writer<'_>,
) -> Result {
    writer.size(items.len())?;
    if let Some(array) = C::ARRAY {
        let size: &[usize] = if writer.awaits_items(C::ITEM) {
            &[]
        } else {
            &[items.len()]
        };
        writer
            .output
            .array_attributes(array.encoding, (array.item_type, ""), size)?;
    }
    // .NET declares the items' namespace once, on the collection.
    if form.item_type.declares_namespace() {
        writer.output.declare(form.item_type.namespace);
    }
    write_items::<C>(items, form.item, writer)?;
    if writer.has_source() {
        writer.add_source_items(C::ITEM, write_any::<C::Item>)
    } else {
        Ok(())
    }
}

#[inline]
fn write_items<'v, C: Collection>(
    items: impl Iterator<Item = &'v Item<C>>,
    member: &Member,
    writer: &mut Writer<'_>,
) -> Result {
    let notes = if writer.has_notes() {
        writer.take_inner_notes()
    } else {
        Notes::NONE
    };
    for (index, item) in items.enumerate() {
        if !notes.is_empty() {
            writer.hand_notes(&notes, Place::new(0, index));
        }
        C::Item::write_member(item, member, writer)
            .map_err(|error| error.item(member.tag.name, index))?;
        writer.output.drain()?;
    }
    Ok(())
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
            return Err(crate::Error::unwritable("a branch of a choice is empty")
                .with_expected(C::ITEM.describe()));
        }
        write_items::<C>(value.iter(), C::ITEM, writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.run::<C>()
    }
}
