//! Rust's own collections, under the names that .NET gives `List<T>` and `Dictionary<K, V>`.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;

use indexmap::{IndexMap, IndexSet};

use super::binary_data::Bytes;
use super::collection::{Items, write_collection};
use super::dictionary::{Pairs, read_entries, write_entries};
use crate::contract::Collection;
use crate::contract::Dictionary;
use crate::contract::generic_name::{Argument, Name, is_same};
use crate::contract::{Codec, Member, Shape, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
use crate::xml::namespace::{ARRAYS, XS};

/// A list, which can also be read and written under the names of another collection.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list or a set",
    label = "a named collection holds one"
)]
pub trait ListOf: Codec {
    /// The codec of an item.
    type Item: Codec;
    /// Reads it with the names of another collection.
    fn read_as<C: Collection<Item = Self::Item>>(
        value: &mut Self::Value,
        reader: &mut Reader<'_>,
    ) -> Result;
    /// Writes it with the names of another collection.
    fn write_as<C: Collection<Item = Self::Item>>(
        value: &Self::Value,
        writer: &mut Writer<'_>,
    ) -> Result;
}

/// The same for a map.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a map",
    label = "a named dictionary holds one"
)]
pub trait MapOf: Codec {
    /// The codec of a key.
    type Key: Codec;
    /// The codec of a value.
    type Item: Codec;
    /// Reads it with the names of another dictionary.
    fn read_as<D: Dictionary<Key = Self::Key, Item = Self::Item>>(
        value: &mut Self::Value,
        reader: &mut Reader<'_>,
    ) -> Result;
    /// Writes it with the names of another dictionary.
    fn write_as<D: Dictionary<Key = Self::Key, Item = Self::Item>>(
        value: &Self::Value,
        writer: &mut Writer<'_>,
    ) -> Result;
}

/// The collection that .NET makes for these items.
struct ArrayOf<C>(PhantomData<C>);

impl<C: Codec> Collection for ArrayOf<C> {
    type Item = C;
    const TYPE: &'static Type = &Type::contract(
        Argument::of::<C>().list_namespace(),
        Name::generic("ArrayOf{0}", &[Argument::of::<C>()]).as_str(),
    );
    const ITEM: &'static Member = {
        assert!(
            !C::TYPE.name.is_empty(),
            "the items of a collection are named after their type, which has no name"
        );
        &Member::element(Self::TYPE.namespace, C::TYPE.name)
            .repeated()
            .of::<C>()
    };
}

/// The dictionary that .NET makes for keys `K` and values `V`.
pub struct KeyValueOf<K, V>(PhantomData<(K, V)>);

impl<K: Codec, V: Codec> KeyValueOf<K, V> {
    const ARGUMENTS: &'static [Argument] = &[Argument::of::<K>(), Argument::of::<V>()];
    /// The name of an entry.
    pub const NAME: &'static str =
        Name::as_str(&Name::generic("KeyValueOf{0}{1}{#}", Self::ARGUMENTS));
}

impl<K: Codec, V: Codec> Dictionary for KeyValueOf<K, V> {
    type Key = K;
    type Item = V;
    const TYPE: &'static Type = &Type::contract(
        ARRAYS,
        Name::generic("ArrayOfKeyValueOf{0}{1}{#}", Self::ARGUMENTS).as_str(),
    );
    const ENTRY: &'static Member = &Member::element(ARRAYS, Self::NAME).repeated();
    const PAIR: &'static Shape = &Shape::sequence(&[
        Member::element(ARRAYS, "Key").required().of::<K>(),
        Member::element(ARRAYS, "Value").required().of::<V>(),
    ]);
}

impl<C: Codec> ListOf for Vec<C> {
    type Item = C;

    fn read_as<N: Collection<Item = C>>(
        value: &mut Self::Value,
        reader: &mut Reader<'_>,
    ) -> Result {
        Items::<N>::read(value, reader)
    }

    fn write_as<N: Collection<Item = C>>(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        Items::<N>::write(value, writer)
    }
}

/// A `Vec<u8>` is `xs:base64Binary`, as `byte[]` is.
const fn is_byte<C: Codec>() -> bool {
    !C::OPTIONAL && is_same(C::TYPE.name, "unsignedByte") && is_same(C::TYPE.namespace.uri, XS.uri)
}

impl<C: Codec> Codec for Vec<C> {
    type Value = Vec<C::Value>;
    const TYPE: &'static Type = if is_byte::<C>() {
        Bytes::TYPE
    } else {
        <ArrayOf<C>>::TYPE
    };

    fn blank() -> Self::Value {
        Vec::new()
    }

    fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        match (value as &mut dyn Any).downcast_mut() {
            Some(bytes) => Bytes::read(bytes, reader),
            None => Self::read_as::<ArrayOf<C>>(value, reader),
        }
    }

    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        match (value as &dyn Any).downcast_ref() {
            Some(bytes) => Bytes::write(bytes, writer),
            None => Self::write_as::<ArrayOf<C>>(value, writer),
        }
    }

    fn export(exporter: &mut Exporter) -> Usage {
        if is_byte::<C>() {
            Bytes::export(exporter)
        } else {
            exporter.collection::<ArrayOf<C>>()
        }
    }
}

macro_rules! lists {
    ($($list:ident $(with $hasher:ident)? [$($bounds:tt)*]),*) => {$(
        impl<C: Codec<Value: $($bounds)*> $(, $hasher: BuildHasher + Default + 'static)?> ListOf for $list<C $(, $hasher)?> {
            type Item = C;

            fn read_as<N: Collection<Item = C>>(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
                let mut items = Vec::new();
                Items::<N>::read(&mut items, reader).map(|()| value.extend(items))
            }

            fn write_as<N: Collection<Item = C>>(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
                write_collection::<N>(value.iter(), writer)
            }
        }

        impl<C: Codec<Value: $($bounds)*> $(, $hasher: BuildHasher + Default + 'static)?> Codec for $list<C $(, $hasher)?> {
            type Value = $list<C::Value $(, $hasher)?>;
            const TYPE: &'static Type = <ArrayOf<C>>::TYPE;

            fn blank() -> Self::Value {
                Default::default()
            }

            fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
                Self::read_as::<ArrayOf<C>>(value, reader)
            }

            fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
                Self::write_as::<ArrayOf<C>>(value, writer)
            }

            fn export(exporter: &mut Exporter) -> Usage {
                exporter.collection::<ArrayOf<C>>()
            }
        }
    )*};
}

lists! { VecDeque [Sized], LinkedList [Sized], BTreeSet [Ord], HashSet with S [Hash + Eq], IndexSet with S [Hash + Eq] }

/// The methods of `Codec` for a `MapOf` with the keys `K` and the values `V`.
macro_rules! map_methods {
    () => {
        const TYPE: &'static Type = <KeyValueOf<K, V> as Dictionary>::TYPE;

        fn blank() -> Self::Value {
            Default::default()
        }

        fn read(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
            <Self as MapOf>::read_as::<KeyValueOf<K, V>>(value, reader)
        }

        fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
            <Self as MapOf>::write_as::<KeyValueOf<K, V>>(value, writer)
        }

        fn export(exporter: &mut Exporter) -> Usage {
            exporter.dictionary::<KeyValueOf<K, V>>()
        }
    };
}

macro_rules! maps {
    ($($map:ident $(with $hasher:ident)? [$($bounds:tt)*]),*) => {$(
        impl<K: Codec<Value: $($bounds)*>, V: Codec $(, $hasher: BuildHasher + Default + 'static)?> MapOf for $map<K, V $(, $hasher)?> {
            type Key = K;
            type Item = V;

            fn read_as<D: Dictionary<Key = K, Item = V>>(value: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
                read_entries::<D>(reader, &mut |key, item| value.insert(key, item).is_none())
            }

            fn write_as<D: Dictionary<Key = K, Item = V>>(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
                write_entries::<D>(value.iter(), writer)
            }
        }

        impl<K: Codec<Value: $($bounds)*>, V: Codec $(, $hasher: BuildHasher + Default + 'static)?> Codec for $map<K, V $(, $hasher)?> {
            type Value = $map<K::Value, V::Value $(, $hasher)?>;

            map_methods!();
        }
    )*};
}

maps! { BTreeMap [Ord], HashMap with S [Hash + Eq], IndexMap with S [Hash + Eq] }

/// A dictionary whose keys can't be hashed.
impl<K: Codec, V: Codec> Codec for Vec<(K, V)> {
    type Value = Vec<(K::Value, V::Value)>;

    map_methods!();
}

impl<K: Codec, V: Codec> MapOf for Vec<(K, V)> {
    type Key = K;
    type Item = V;

    fn read_as<D: Dictionary<Key = K, Item = V>>(
        value: &mut Self::Value,
        reader: &mut Reader<'_>,
    ) -> Result {
        Pairs::<D>::read(value, reader)
    }

    fn write_as<D: Dictionary<Key = K, Item = V>>(
        value: &Self::Value,
        writer: &mut Writer<'_>,
    ) -> Result {
        Pairs::<D>::write(value, writer)
    }
}
