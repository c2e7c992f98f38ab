//! `xs:anyType`: `xsi:type` picks among the types known at build time.

use std::fmt::Debug;
use std::marker::PhantomData;

use super::binary_data::Bytes;
use super::strings::Uri;
use super::xml::Nodes;
use crate::contract::unread_table::{DATA_SET, DATA_TABLE, UnreadTable};
use crate::contract::value::Object;
use crate::contract::{Codec, Digest, Kind, Member, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::{Capture, GivenType, Reader};
use crate::write::Writer;
use crate::xml::namespace::{SER, XS};
use crate::{
    Char, Contract, Date, DateTime, DateTimeOffset, Decimal, Duration, QName, RawValue, Time, Uuid,
    Value, XmlElement, XmlNode,
};

/// A type that an `anyType` element may hold.
#[derive(Clone, Copy)]
pub struct Known {
    ty: &'static Type,
    read: fn(&mut Value, &mut Reader<'_>) -> Result,
}

impl Known {
    /// The entry for `T`.
    pub const fn of<T: Contract + Clone + PartialEq + Debug + Send + Sync>() -> Self {
        Self {
            ty: T::TYPE,
            read: read_object::<T>,
        }
    }

    /// Puts types whose names the derive can't see in order of name.
    pub const fn sorted<const N: usize>(mut types: [Self; N]) -> [Self; N] {
        let mut at = 1;
        while at < N {
            let mut earlier = types[at - 1].ty.name.as_bytes();
            let mut later = types[at].ty.name.as_bytes();
            while let ([a, rest @ ..], [b, others @ ..]) = (earlier, later)
                && *a == *b
            {
                earlier = rest;
                later = others;
            }
            at = match (earlier, later) {
                ([], _) => at + 1,
                ([a, ..], [b, ..]) if *a < *b => at + 1,
                _ => {
                    types.swap(at - 1, at);
                    if at > 1 { at - 1 } else { 1 }
                }
            };
        }
        types
    }
}

fn read_object<T: Contract + Clone + PartialEq + Debug + Send + Sync>(
    value: &mut Value,
    reader: &mut Reader<'_>,
) -> Result {
    let mut object = super::wrappers::Boxed::<T>::blank();
    super::wrappers::Boxed::<T>::read(&mut object, reader)?;
    *value = Value::Object(Object(object));
    Ok(())
}

/// The named types of a set of schemas.
pub trait KnownTypes: 'static {
    /// In order of name.
    fn types() -> &'static [Known];

    /// Exports those that belong with the type that names them.
    #[inline]
    fn export(_exporter: &mut Exporter) {}
}

impl KnownTypes for () {
    fn types() -> &'static [Known] {
        &[]
    }
}

macro_rules! built_in {
    ($($variant:ident: $codec:ty),*) => {
        static BUILT_IN: &[Known] = &[$(Known {
            ty: <$codec>::TYPE,
            read: |value, reader| reader.variant::<$codec, _>(value, |inner| Value::$variant(inner.into())),
        }),*];

        fn write_value(value: &Value, writer: &mut Writer<'_>) -> Result {
            match value {
                $(Value::$variant(inner) => <$codec>::write_typed(inner, writer),)*
                Value::Object(object) => object.0.write_typed(writer),
                Value::Raw(raw) => write_raw(raw, writer),
            }
        }

        fn digest_value(value: &Value, digest: &mut Digest) {
            match value {
                $(Value::$variant(inner) => <$codec>::digest(inner, digest),)*
                Value::Object(object) => digest.add(object.0.type_info().name),
                Value::Raw(raw) => digest.add(&raw.type_name),
            }
        }
    };
}

built_in! {
    String: String, I32: i32, Bool: bool, I64: i64, F64: f64, Decimal: Decimal, DateTime: DateTime, Guid: Uuid,
    I8: i8, I16: i16, U8: u8, U16: u16, U32: u32, U64: u64, F32: f32, Uri: Uri, Bytes: Bytes, Char: Char, QName: QName,
    DateTimeOffset: DateTimeOffset, Duration: Duration, Date: Date, Time: Time, Element: XmlElement, Nodes: Nodes
}

pub(super) fn read_value(value: &mut Value, known: &[Known], reader: &mut Reader<'_>) -> Result {
    let given = reader.given_type()?.or(reader.implied_type());
    let candidates = match given {
        Some(GivenType::Xml(_, name) | GivenType::Bare(name)) => {
            &known[known.partition_point(|known| known.ty.name < name)
                ..known.partition_point(|known| known.ty.name <= name)]
        }
        _ => known,
    };
    if let Some(known) =
        given.and_then(|given| given.pick(candidates.iter().chain(BUILT_IN), |known| known.ty))
    {
        reader.use_type();
        return (known.read)(value, reader);
    }
    if let Some(ty) =
        given.and_then(|given| [DATA_SET, DATA_TABLE].into_iter().find(|ty| given.is(ty)))
    {
        reader.use_type();
        *value = UnreadTable::value_of(ty, reader.raw_nodes(ty, Capture::Wildcard)?);
        return Ok(());
    }
    let type_name = match given {
        None | Some(GivenType::Clr("System.Object", _) | GivenType::Bare(_)) => None,
        Some(GivenType::Clr(..)) if reader.options().lenient => None,
        Some(GivenType::Clr(name, assembly)) => return Err(reader.unknown_clr_type(name, assembly)),
        Some(GivenType::Xml(namespace, name)) => Some(QName::new(namespace, name)),
    };
    reader.charge_name(type_name.as_ref())?;
    if let Some(name) = type_name
        .as_ref()
        .filter(|name| !reader.knows_simple_type(name.namespace(), name.name()))
    {
        reader.allow_unknown_type(Value::TYPE, name)?;
    }
    *value = Value::Raw(RawValue {
        type_name,
        nodes: reader.raw_nodes(Value::TYPE, Capture::Unknown)?,
    });
    Ok(())
}

fn write_raw(raw: &RawValue, writer: &mut Writer<'_>) -> Result {
    // The content's own prefixes go first, so that the type's gives way to them.
    let (namespaces, rest) = raw.nodes.split_at(
        raw.nodes
            .iter()
            .take_while(|node| matches!(node, XmlNode::Namespace { .. }))
            .count(),
    );
    writer.raw_nodes(namespaces)?;
    if let Some(name) = &raw.type_name {
        writer
            .output
            .type_attribute(name.namespace(), name.name())?;
    }
    writer.raw_nodes(rest)
}

/// A [`Value`] that may hold the types of `K`.
pub struct Any<K>(PhantomData<K>);

macro_rules! value_codec {
    ($known:ty) => {
        type Value = Value;
        const TYPE: &'static Type =
            &Type::new(Kind::Any, XS, "anyType").root(&Member::element(SER, "anyType").nillable());

        fn blank() -> Value {
            Value::default()
        }

        fn read(value: &mut Value, reader: &mut Reader<'_>) -> Result {
            read_value(value, <$known>::types(), reader)
        }

        fn write(value: &Value, writer: &mut Writer<'_>) -> Result {
            write_value(value, writer)
        }

        fn digest(value: &Value, digest: &mut Digest) {
            digest_value(value, digest);
        }

        fn export(exporter: &mut Exporter) -> Usage {
            <$known as KnownTypes>::export(exporter);
            Usage::Named(XS.uri, "anyType".into())
        }

        fn write_typed(value: &Value, writer: &mut Writer<'_>) -> Result {
            write_value(value, writer)
        }

        fn write_root_as(value: &Value, element: &Member, writer: &mut Writer<'_>) -> Result {
            write_root(value, element, writer)
        }
    };
}

impl<K: KnownTypes> Codec for Any<K> {
    value_codec!(K);
}

impl Codec for Value {
    value_codec!(());
}

fn write_root(value: &Value, element: &Member, writer: &mut Writer<'_>) -> Result {
    let held = match value {
        Value::Object(object) => object.0.type_info(),
        Value::DateTimeOffset(_) => DateTimeOffset::TYPE,
        Value::Nodes(_) if writer.options().net_data_contract => Nodes::TYPE,
        // .NET takes a bare `object` for a class with no members.
        Value::Raw(RawValue {
            type_name: None,
            nodes,
        }) if nodes.is_empty() => {
            const { &Type::contract(XS, "anyType").clr("System.Object", "0") }
        }
        _ => Value::TYPE,
    };
    // NetDataContractSerializer names the root after the raw XML that it holds.
    let is_named_after_it = writer.options().net_data_contract
        && held.kind == Kind::Xml
        && element.tag.namespace.uri == SER.uri;
    let element = if is_named_after_it {
        &held.root_element()
    } else {
        element
    };
    writer.root(element, Value::TYPE, &mut |writer| {
        writer.begin_root_content(held);
        write_value(value, writer)
    })
}
