//! `xs:anyType`, or .NET's `object`.

use std::any::Any;
use std::fmt::{self, Debug};

use super::unread_table::UnreadTable;
use super::{Codec, Kind, Member, Namespace, Type};
use crate::error::Result;
use crate::read::Reader;
use crate::write::Writer;
use crate::{
    Char, Contract, Date, DateTime, DateTimeOffset, Decimal, Duration, QName, Time, Uuid,
    XmlElement, XmlNode,
};

/// `xs:anyType`, or .NET's `object`: a primitive, raw XML or any contract.
///
/// ```
/// use dcs_runtime::Value;
///
/// let value = Value::new(7_i64);
/// assert_eq!(value, Value::I64(7));
/// assert_eq!(value.get::<i64>(), Some(&7));
/// assert_eq!(value.get::<String>(), None);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Value {
    /// `xs:boolean`.
    Bool(bool),
    /// `xs:byte`.
    I8(i8),
    /// `xs:short`.
    I16(i16),
    /// `xs:int`.
    I32(i32),
    /// `xs:long`.
    I64(i64),
    /// `xs:unsignedByte`.
    U8(u8),
    /// `xs:unsignedShort`.
    U16(u16),
    /// `xs:unsignedInt`.
    U32(u32),
    /// `xs:unsignedLong`.
    U64(u64),
    /// `xs:float`.
    F32(f32),
    /// `xs:double`.
    F64(f64),
    /// `xs:decimal`.
    Decimal(Decimal),
    /// `xs:string`.
    String(String),
    /// `xs:anyURI`.
    Uri(String),
    /// `xs:base64Binary`.
    Bytes(Vec<u8>),
    /// `ser:char`.
    Char(Char),
    /// `ser:guid`.
    Guid(Uuid),
    /// `xs:QName`.
    QName(QName),
    /// `xs:dateTime`.
    DateTime(DateTime),
    /// .NET's `DateTimeOffset`.
    DateTimeOffset(DateTimeOffset),
    /// `ser:duration`.
    Duration(Duration),
    /// `ser:dateOnly`.
    Date(Date),
    /// `ser:timeOnly`.
    Time(Time),
    /// .NET's `XmlElement`.
    Element(Box<XmlElement>),
    /// .NET's `XmlNode[]`.
    Nodes(Vec<XmlNode>),
    /// A contract, which [`Value::get`] gives back.
    Object(Object),
    /// Content with no `xsi:type`, or with one that has no Rust type.
    Raw(RawValue),
}

/// The content of an `anyType` element as it stands. The default is .NET's `new object()`.
///
/// ```
/// use dcs_runtime::{RawValue, Value, XmlNode};
///
/// let raw = RawValue::new(Some(("urn:cars", "Plate").into()), vec![XmlNode::Text("AB 12".into())]);
/// assert!(dcs_runtime::to_string(&Value::Raw(raw))?.contains(r#"i:type="a:Plate""#));
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RawValue {
    /// The `xsi:type`.
    pub type_name: Option<QName>,
    /// The element's attributes, then its content.
    pub nodes: Vec<XmlNode>,
}

impl RawValue {
    /// Content with an `xsi:type`, or with none.
    pub fn new(type_name: Option<QName>, nodes: Vec<XmlNode>) -> Self {
        Self { type_name, nodes }
    }
}

/// A contract of any type inside a [`Value`].
///
/// ```
/// use dcs_runtime::Value;
///
/// let value = Value::new(vec![1, 2]);
/// assert!(matches!(value, Value::Object(_)));
/// assert_eq!(value.get::<Vec<i32>>(), Some(&vec![1, 2]));
/// ```
pub struct Object(pub(crate) Box<dyn Erased>);

/// A contract whose type is not known.
pub(crate) trait Erased: Any + Debug + Send + Sync {
    fn duplicate(&self) -> Box<dyn Erased>;
    fn equals(&self, other: &dyn Erased) -> bool;
    fn type_info(&self) -> &'static Type;
    fn write_typed(&self, writer: &mut Writer<'_>) -> Result;
}

impl<T: Contract + Clone + PartialEq + Debug + Send + Sync> Erased for T {
    fn duplicate(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Erased) -> bool {
        let other: &dyn Any = other;
        if const { matches!(T::TYPE.kind, Kind::Xml) }
            && let Some(table) = other.downcast_ref::<UnreadTable>()
        {
            return table.is::<T>() && table.read::<T>().is_ok_and(|table| table == *self);
        }
        other.downcast_ref() == Some(self)
    }

    fn type_info(&self) -> &'static Type {
        T::TYPE
    }

    fn write_typed(&self, writer: &mut Writer<'_>) -> Result {
        T::write_typed(self, writer)
    }
}

impl Clone for Object {
    fn clone(&self) -> Self {
        Self(self.0.duplicate())
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(&*other.0)
    }
}

impl Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

macro_rules! variants {
    ($($variant:ident($type:ty)),*) => {
        impl Value {
            /// Boxes a primitive or a contract.
            pub fn new<T: Contract + Clone + PartialEq + Debug + Send + Sync>(value: T) -> Self {
                let any: &dyn Any = &value;
                $(if let Some(primitive) = any.downcast_ref::<$type>() {
                    return <$type>::clone(primitive).into();
                })*
                any.downcast_ref::<Self>().cloned().unwrap_or_else(|| Self::Object(Object(Box::new(value))))
            }

            /// What the variant holds.
            pub(crate) fn as_any(&self) -> &dyn Any {
                match self {
                    $(Self::$variant(value) => std::borrow::Borrow::<$type>::borrow(value),)*
                    Self::Uri(uri) => uri,
                    Self::Object(object) => &*object.0,
                    Self::Raw(raw) => raw,
                }
            }

            pub(crate) fn as_any_mut(&mut self) -> &mut dyn Any {
                match self {
                    $(Self::$variant(value) => std::borrow::BorrowMut::<$type>::borrow_mut(value),)*
                    Self::Uri(uri) => uri,
                    Self::Object(object) => &mut *object.0,
                    Self::Raw(raw) => raw,
                }
            }
        }

        $(impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        })*
    };
}

variants! {
    Bool(bool), I8(i8), I16(i16), I32(i32), I64(i64), U8(u8), U16(u16), U32(u32), U64(u64), F32(f32), F64(f64),
    Decimal(Decimal), String(String), Bytes(Vec<u8>), Char(Char), Guid(Uuid), QName(QName), DateTime(DateTime),
    DateTimeOffset(DateTimeOffset), Duration(Duration), Date(Date), Time(Time), Element(XmlElement), Nodes(Vec<XmlNode>)
}

impl Value {
    /// Reads the value as a `T` by way of its XML. This reaches a contract inside [`Value::Raw`]
    /// whose type the enclosing schemas lack.
    pub fn to_contract<T: Contract>(&self) -> Result<T> {
        by_way_of_xml(&mut |writer| Self::write(self, writer))
    }
}

/// Reads as a `T` the attributes and content that `write` writes.
pub(super) fn by_way_of_xml<T: Contract>(
    write: &mut dyn FnMut(&mut Writer<'_>) -> Result,
) -> Result<T> {
    const ROOT: &Member = &Member::element(&Namespace::new("urn:dcs:value"), "value");
    let options = crate::WriteOptions::new();
    let xml = Writer::of_text(&options, None)
        .document(&mut |writer| writer.root(ROOT, Type::GROUP, &mut |writer| write(writer)))?;
    let options = crate::ReadOptions::new().root(ROOT.tag.name, ROOT.tag.namespace.uri);
    Reader::of_text(&String::from_utf8_lossy(&xml), &options).contract()
}

impl Default for Value {
    fn default() -> Self {
        Self::Raw(RawValue::default())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl From<RawValue> for Value {
    fn from(raw: RawValue) -> Self {
        Self::Raw(raw)
    }
}
