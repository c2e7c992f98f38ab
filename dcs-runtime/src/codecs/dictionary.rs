//! Dictionaries: collections of a key and a value.

use std::hash::Hash;
use std::marker::PhantomData;

use super::clr_collections::{read_dictionary, write_dictionary};
use crate::contract::record::Visitor;
use crate::contract::{Codec, CollectionForm, Dictionary, Digest, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
use crate::{Error, ErrorKind, IndexMap};

pub(super) type Key<D> = <<D as Dictionary>::Key as Codec>::Value;
pub(super) type Item<D> = <<D as Dictionary>::Item as Codec>::Value;

/// Reads each entry and hands it to `insert`, which says whether the key was new.
pub(crate) fn read_entries<D: Dictionary>(
    reader: &mut Reader<'_>,
    insert: &mut dyn FnMut(Key<D>, Item<D>) -> bool,
) -> Result {
    if !reader.has_attributes() {
        return read_in_form::<D>(reader, D::FORM, insert);
    }
    let start = reader.begin_collection(D::FORM, D::OTHERS)?;
    let mut digest = 0;
    let mut insert = |key: Key<D>, item: Item<D>| {
        if start.tag.is_some() {
            digest = Digest::of_items([digest, digest_entry::<D>((&key, &item))].into_iter());
        }
        insert(key, item)
    };
    let notes = reader.notes_mark();
    if start.may_hold_fields && read_dictionary::<D>(reader, &mut insert)? {
        reader.drop_notes(notes)?;
    } else {
        read_in_form::<D>(reader, start.form().unwrap_or(D::FORM), &mut insert)?;
    }
    if let Some(tag) = start.tag {
        reader.note_tag(tag, digest);
    }
    Ok(())
}

fn read_in_form<D: Dictionary>(
    reader: &mut Reader<'_>,
    form: &CollectionForm,
    insert: &mut dyn FnMut(Key<D>, Item<D>) -> bool,
) -> Result {
    reader.items(form.item, &mut |reader| {
        let mut key = D::Key::blank();
        let mut item = D::Item::blank();
        reader.begin_unnoted(Type::GROUP)?;
        reader.closed_record(form.pair::<D>(), &mut |reader, index| match index {
            0 => D::Key::read(&mut key, reader),
            _ => D::Item::read(&mut item, reader),
        })?;
        reader
            .input
            .budget
            .count(size_of::<(u64, Key<D>, Item<D>)>());
        if insert(key, item) {
            Ok(())
        } else {
            Err(repeated_key())
        }
    })
}

fn digest_entry<D: Dictionary>((key, item): (&Key<D>, &Item<D>)) -> u64 {
    Digest::with(&mut |digest| {
        D::Key::digest(key, digest);
        D::Item::digest(item, digest);
    })
}

#[cold]
pub(super) fn repeated_key() -> Error {
    Error::new(ErrorKind::InvalidValue, "a key is repeated")
        .with_expected("a new key")
        .with_found("the key of an earlier entry")
}

pub(crate) fn write_entries<'v, D: Dictionary>(
    mut entries: impl ExactSizeIterator<Item = (&'v Key<D>, &'v Item<D>)> + Clone,
    writer: &mut Writer<'_>,
) -> Result {
    let form = writer
        .restore_tag(|| Digest::of_items(entries.clone().map(digest_entry::<D>)))?
        .unwrap_or(D::FORM);
    writer.take_inner_notes();
    if writer.preserves_references() && write_dictionary::<D>(&mut entries, writer)? {
        return Ok(());
    }
    writer.size(entries.len())?;
    entries.enumerate().try_for_each(|(index, (key, item))| {
        let pair = &mut |writer: &mut Writer<'_>| {
            let mut members = writer.sequence(form.pair::<D>());
            members.one::<D::Key>(key);
            members.one::<D::Item>(item);
            members.finish()
        };
        writer
            .member(form.item, Type::GROUP, pair)
            .map_err(|error| error.item(form.item.tag.name, index))?;
        writer.output.drain()
    })
}

/// The entries of the dictionary `D`, as an `IndexMap`.
pub struct Map<D>(PhantomData<D>);

impl<D: Dictionary<Key: Codec<Value: Hash + Eq>>> Codec for Map<D> {
    type Value = IndexMap<Key<D>, Item<D>>;
    const TYPE: &'static Type = D::TYPE;

    fn blank() -> Self::Value {
        IndexMap::new()
    }

    fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        read_entries::<D>(reader, &mut |key, item| value.insert(key, item).is_none())
    }

    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        write_entries::<D>(value.iter(), writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.dictionary::<D>()
    }
}

/// The entries of the dictionary `D`, whose keys can't be hashed, as a `Vec`.
pub struct Pairs<D>(PhantomData<D>);

impl<D: Dictionary> Codec for Pairs<D> {
    type Value = Vec<(Key<D>, Item<D>)>;
    const TYPE: &'static Type = D::TYPE;

    fn blank() -> Self::Value {
        Vec::new()
    }

    fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        read_entries::<D>(reader, &mut |key, item| {
            value.push((key, item));
            true
        })
    }

    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        write_entries::<D>(value.iter().map(|(key, item)| (key, item)), writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.dictionary::<D>()
    }
}
