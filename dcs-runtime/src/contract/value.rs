//! `xs:anyType`, or .NET's `object`.

use std::any::Any;
use std::fmt::{self, Debug};

use crate::contract::Type;
use crate::error::Result;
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
#[allow(missing_docs)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Value {
    Bool(bool),
    I8(i8),
    I16(i16),
    I32(i32),
    I64(i64),
    U8(u8),
    U16(u16),
    U32(u32),
    U64(u64),
    F32(f32),
    F64(f64),
    Decimal(Decimal),
    String(String),
    /// `xs:anyURI`.
    Uri(String),
    Bytes(Vec<u8>),
    Char(Char),
    Guid(Uuid),
    QName(QName),
    DateTime(DateTime),
    DateTimeOffset(DateTimeOffset),
    Duration(Duration),
    Date(Date),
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
pub struct Object(pub(crate) Box<dyn Erased>);

pub(crate) trait Erased: Any + Debug + Send + Sync {
    fn duplicate(&self) -> Box<dyn Erased>;
    fn equals(&self, other: &dyn Any) -> bool;
    fn type_info(&self) -> &'static Type;
    fn write_typed(&self, writer: &mut Writer<'_>) -> Result;
}

impl<T: Contract + Clone + PartialEq + Debug + Send + Sync> Erased for T {
    fn duplicate(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Any) -> bool {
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

            /// The value, if it is a `T`.
            pub fn get<T: Any>(&self) -> Option<&T> {
                let any: &dyn Any = match self {
                    $(Self::$variant(value) => std::borrow::Borrow::<$type>::borrow(value),)*
                    Self::Uri(uri) => uri,
                    Self::Object(object) => &*object.0,
                    Self::Raw(raw) => raw,
                };
                any.downcast_ref()
            }

            /// The value for changing, if it is a `T`.
            pub fn get_mut<T: Any>(&mut self) -> Option<&mut T> {
                let any: &mut dyn Any = match self {
                    $(Self::$variant(value) => std::borrow::BorrowMut::<$type>::borrow_mut(value),)*
                    Self::Uri(uri) => uri,
                    Self::Object(object) => &mut *object.0,
                    Self::Raw(raw) => raw,
                };
                any.downcast_mut()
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
        let (name, namespace) = ("value", "urn:dcs:value");
        let xml = crate::to_string_with(self, &crate::WriteOptions::new().root(name, namespace))?;
        crate::from_str_with(&xml, &crate::ReadOptions::new().root(name, namespace))
    }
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
