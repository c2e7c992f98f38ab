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
        read_collection(
            &mut ListOf::<C>(value),
            const { &Declared::of::<C>() },
            reader,
        )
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

/// What the reader needs to know of a collection's type.
struct Declared {
    form: &'static CollectionForm,
    others: &'static [CollectionForm],
    is_array: bool,
}

impl Declared {
    const fn of<C: Collection>() -> Self {
        Self {
            form: C::FORM,
            others: C::OTHERS,
            is_array: C::ARRAY.is_some(),
        }
    }
}

/// A list that is being read, whatever its items, so that the code around them is compiled once.
pub(super) trait List {
    /// Reads the open element as one more item.
    fn push(&mut self, reader: &mut Reader<'_>) -> Result;

    /// Keeps at most `length` items, and says how many there are then.
    fn truncate(&mut self, length: usize) -> usize;

    fn digest(&self) -> u64;
}

/// The items of the collection `C`.
struct ListOf<'v, C: Collection>(&'v mut Vec<Item<C>>);

impl<C: Collection> List for ListOf<'_, C> {
    fn push(&mut self, reader: &mut Reader<'_>) -> Result {
        reader.push::<C::Item>(self.0)
    }

    fn truncate(&mut self, length: usize) -> usize {
        self.0.truncate(length);
        self.0.len()
    }

    fn digest(&self) -> u64 {
        digest_items::<C>(self.0.iter())
    }
}

#[inline(never)]
fn read_collection(list: &mut dyn List, declared: &Declared, reader: &mut Reader<'_>) -> Result {
    if declared.is_array {
        reader.drop_array_attributes()?;
    }
    if reader.has_attributes() {
        return read_with_attributes(list, declared, reader);
    }
    read_items(list, declared, declared.form.item, reader)
}

#[inline]
fn read_items(
    list: &mut dyn List,
    declared: &Declared,
    item: &Member,
    reader: &mut Reader<'_>,
) -> Result {
    // Stored documents may have SOAP encoding's usual name for the items.
    const ANY_ITEM: &Member = &Member::element(NONE, "item").repeated().nillable();
    let has_any_name: bool =
        declared.is_array && reader.input.peek()? && reader.input.name() == ("", "item");
    reader.items(if has_any_name { ANY_ITEM } else { item }, &mut |reader| {
        list.push(reader)
    })
}

#[inline(never)]
fn read_with_attributes(
    list: &mut dyn List,
    declared: &Declared,
    reader: &mut Reader<'_>,
) -> Result {
    let own: &CollectionForm = declared.form;
    let start = reader.begin_collection(own, declared.others)?;
    let notes: usize = reader.notes_mark();
    if start.may_hold_fields && read_list(list, own, reader)? {
        reader.drop_notes(notes)?;
    } else if let Some(form) = start.form() {
        let item = Member {
            nillable: own.item.nillable,
            ..*form.item
        };
        reader.implying(form.item_type, &mut |reader| {
            read_items(list, declared, &item, reader)
        })?;
    } else {
        read_items(list, declared, own.item, reader)?;
    }
    if let Some(tag) = start.tag {
        reader.note_tag(tag, list.digest());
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
