//! NetDataContractSerializer writes `List<T>` and `Dictionary<K, V>` as their private fields, not as
//! collections. Arrays and types with `[CollectionDataContract]` keep the usual form.

use super::collection::{Item, List, write_plain};
use super::dictionary::{self, Key, repeated_key};
use crate::contract::{Codec, Collection, CollectionForm, Dictionary, Member, Type};
use crate::error::Result;
use crate::read::Reader;
use crate::write::Writer;
use crate::xml::namespace::{GENERIC, NONE};
use crate::{Error, ErrorKind, Value};

const LIST: &str = "System.Collections.Generic.List`1";
const DICTIONARY: &str = "System.Collections.Generic.Dictionary`2";

/// The type arguments of `ty`, in their brackets, if it is configured as a `generic`.
fn arguments(ty: &Type, generic: &str, writer: &Writer<'_>) -> Option<&'static str> {
    ty.clr
        .filter(|_| writer.options().net_data_contract)?
        .0
        .strip_prefix(generic)
}

/// Reads the open element if it holds the fields of a `List<T>`.
#[cold]
pub(super) fn read_list(
    list: &mut dyn List,
    form: &CollectionForm,
    reader: &mut Reader<'_>,
) -> Result<bool> {
    if !reader.input.peek()? || reader.input.name().1 != "_items" || form.item.tag.name == "_items"
    {
        return Ok(false);
    }
    let mut size = 0;
    while reader.input.peek()? {
        match reader.input.name().1 {
            // The array has spare room at its end, which may be nil where items may not.
            "_items" => reader.enter(&Member::text(), &mut |reader| {
                reader.begin_unnoted(form.ty)?;
                while reader.input.peek()? {
                    if reader.input.is_nil()? && !form.item.nillable && !reader.input.is_reference()
                    {
                        reader.raw_element(crate::read::Capture::Wildcard)?;
                    } else if !reader.try_member(form.item, &mut |reader| list.push(reader))? {
                        break;
                    }
                }
                Ok(())
            }),
            "_size" => reader.enter(&Member::text(), &mut |reader| u32::read(&mut size, reader)),
            "_version" => reader.enter(&Member::text(), &mut |reader| i32::read(&mut 0, reader)),
            _ => Err(reader.input.unexpected("a field of `List<T>`".into())),
        }?;
    }
    if list.truncate(size as usize) < size as usize {
        return Err(Error::new(
            ErrorKind::Missing,
            "a list has fewer items than its `_size`",
        ));
    }
    Ok(true)
}

#[cold]
pub(super) fn write_list<'v, C: Collection>(
    items: &mut impl ExactSizeIterator<Item = &'v Item<C>>,
    writer: &mut Writer<'_>,
) -> Result<bool> {
    if arguments(C::TYPE, LIST, writer).is_none() {
        return Ok(false);
    }
    writer.take_inner_notes();
    let count = items.len() as u64;
    let field = |name: &'static str| Member::element(C::TYPE.namespace, name);
    writer.member(&field("_items"), C::TYPE, &mut |writer| {
        write_plain::<C>(&mut *items, C::FORM, writer)
    })?;
    u64::write_member(&count, &field("_size"), writer)?;
    i32::write_member(&0, &field("_version"), writer).map(|()| true)
}

/// Reads the open element if it holds the fields of a `Dictionary<K, V>`.
#[cold]
pub(super) fn read_dictionary<D: Dictionary>(
    reader: &mut Reader<'_>,
    insert: &mut dyn FnMut(Key<D>, dictionary::Item<D>) -> bool,
) -> Result<bool> {
    if !reader.input.peek()? || reader.input.name() != ("", "Version") {
        return Ok(false);
    }
    let mut pair = |reader: &mut Reader<'_>| {
        let mut key = D::Key::blank();
        let mut item = D::Item::blank();
        let [key_member, item_member] = pair_members::<D>();
        if !reader.try_member(&key_member, &mut |reader| D::Key::read(&mut key, reader))?
            || !reader.try_member(&item_member, &mut |reader| D::Item::read(&mut item, reader))?
        {
            return Err(
                Error::new(ErrorKind::Missing, "a required member is missing")
                    .with_expected("`key`, then `value`"),
            );
        }
        reader
            .input
            .budget
            .count(size_of::<(u64, Key<D>, dictionary::Item<D>)>());
        if insert(key, item) {
            Ok(())
        } else {
            Err(repeated_key())
        }
    };
    while reader.input.peek()? {
        match reader.input.name().1 {
            "KeyValuePairs" => reader.enter(&Member::text(), &mut |reader| {
                reader.begin_unnoted(D::TYPE)?;
                while reader.input.peek()? {
                    reader.enter(&Member::text(), &mut |reader| {
                        reader
                            .begin_unnoted(Type::GROUP)
                            .and_then(|()| pair(reader))
                    })?;
                }
                Ok(())
            }),
            "Version" | "Comparer" | "HashSize" => {
                reader.raw_element(crate::read::Capture::Unknown).map(drop)
            }
            _ => Err(reader
                .input
                .unexpected("a field of `Dictionary<K, V>`".into())),
        }?;
    }
    Ok(true)
}

fn pair_members<D: Dictionary>() -> [Member; 2] {
    let is_nillable = D::PAIR.members.last().is_some_and(|item| item.nillable);
    [
        Member::element(GENERIC, "key").required(),
        Member {
            nillable: is_nillable,
            ..Member::element(GENERIC, "value").required()
        },
    ]
}

/// Writes the entries as the fields of a `Dictionary<K, V>`, if `D` is configured as one.
#[cold]
pub(super) fn write_dictionary<'v, D: Dictionary>(
    entries: &mut impl ExactSizeIterator<Item = (&'v Key<D>, &'v dictionary::Item<D>)>,
    writer: &mut Writer<'_>,
) -> Result<bool> {
    let Some(arguments) = arguments(D::TYPE, DICTIONARY, writer) else {
        return Ok(false);
    };
    // .NET looks for a type unless the member is declared as exactly the dictionary's.
    if !writer.has_clr_type() {
        writer.clr_type_attributes(D::TYPE)?;
    }
    let count = entries.len();
    let number = |name: &'static str, value: usize, writer: &mut Writer<'_>| {
        Value::write_member(
            &Value::I32(value as i32),
            &Member::element(NONE, name),
            writer,
        )
    };
    number("Version", 0, writer)?;
    writer.member(
        &Member::element(NONE, "Comparer"),
        Value::TYPE,
        &mut |writer| {
            writer.clr_attributes(
                &format!(
                    "System.Collections.Generic.ObjectEqualityComparer`1[{}]",
                    first_argument(arguments)
                ),
                "0",
            )
        },
    )?;
    number("HashSize", count, writer)?;
    if count == 0 {
        return Ok(true);
    }
    let name = D::ENTRY
        .tag
        .name
        .replacen("KeyValueOf", "KeyValuePairOf", 1);
    let [key_member, item_member] = pair_members::<D>();
    writer.member(
        &Member::element(NONE, "KeyValuePairs"),
        Value::TYPE,
        &mut |writer| {
            writer.clr_attributes(
                &format!("System.Collections.Generic.KeyValuePair`2{arguments}[]"),
                "0",
            )?;
            writer.size(count)?;
            entries.try_for_each(|(key, item)| {
                writer.output.start_known(GENERIC, &name)?;
                D::Key::write_member(key, &key_member, writer)?;
                D::Item::write_member(item, &item_member, writer)?;
                writer.output.end(&name)
            })
        },
    )?;
    Ok(true)
}

/// `[A]` of `[[A],[B]]`, where `A` may have brackets of its own.
fn first_argument(arguments: &str) -> &str {
    let inner = arguments.get(1..).unwrap_or_default();
    let mut depth = 0_isize;
    let end = inner.bytes().position(|byte| {
        depth += isize::from(byte == b'[') - isize::from(byte == b']');
        depth == 0
    });
    end.and_then(|end| inner.get(..=end)).unwrap_or(inner)
}
