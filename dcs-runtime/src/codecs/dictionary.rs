//! Dictionaries: collections of a key and a value.

use std::hash::Hash;
use std::marker::PhantomData;

use super::clr_collections::{read_dictionary, write_dictionary};
use crate::contract::record::Visitor;
use crate::contract::{Codec, Member, Shape, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
use crate::{Error, ErrorKind, IndexMap};

pub trait Dictionary: 'static {
    type Key: Codec;
    type Item: Codec;
    const TYPE: &'static Type;
    const ENTRY: &'static Member;
    /// The key's element, then the value's.
    const PAIR: &'static Shape;
}

pub(super) type Key<D> = <<D as Dictionary>::Key as Codec>::Value;
pub(super) type Item<D> = <<D as Dictionary>::Item as Codec>::Value;

/// Reads each entry and hands it to `insert`, which says whether the key was new.
pub(crate) fn read_entries<D: Dictionary>(
    reader: &mut Reader<'_>,
    mut insert: impl FnMut(Key<D>, Item<D>) -> bool,
) -> Result {
    if reader.begin_collection(D::TYPE)? && read_dictionary::<D>(reader, &mut insert)? {
        return Ok(());
    }
    reader.items(D::ENTRY, &mut |reader| {
        let (mut key, mut item) = (D::Key::blank(), D::Item::blank());
        reader.begin(Type::GROUP)?;
        reader.closed_record(D::PAIR, &mut |reader, index| match index {
            0 => D::Key::read(&mut key, reader),
            _ => D::Item::read(&mut item, reader),
        })?;
        if insert(key, item) { Ok(()) } else { Err(repeated_key()) }
    })
}

#[cold]
pub(super) fn repeated_key() -> Error {
    Error::new(ErrorKind::InvalidValue, "a key is repeated")
        .with_expected("a new key")
        .with_found("the key of an earlier entry")
}

pub(crate) fn write_entries<'v, D: Dictionary>(
    mut entries: impl ExactSizeIterator<Item = (&'v Key<D>, &'v Item<D>)>,
    writer: &mut Writer<'_>,
) -> Result {
    if writer.preserves_references() && write_dictionary::<D>(&mut entries, writer)? {
        return Ok(());
    }
    writer.size(entries.len())?;
    entries.enumerate().try_for_each(|(index, (key, item))| {
        let pair = &mut |writer: &mut Writer<'_>| {
            let mut members = writer.sequence(D::PAIR);
            members.one::<D::Key>(key);
            members.one::<D::Item>(item);
            members.finish()
        };
        writer.member(D::ENTRY, Type::GROUP, pair).map_err(|error| error.item(D::ENTRY.name, index))?;
        writer.drain()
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
        read_entries::<D>(reader, |key, item| value.insert(key, item).is_none())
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
        read_entries::<D>(reader, |key, item| {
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
