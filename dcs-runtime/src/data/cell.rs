//! A cell's value and its text.

use super::{Column, ColumnType};
use crate::codecs::binary_data::Bytes;
use crate::codecs::duration::{fits_time_span, no_time_span};
use crate::contract::Invalid;
use crate::contract::codec::parse;
use crate::error::Result;
use crate::write::Writer;
use crate::{Char, DateTime, Decimal, Duration, Error, ErrorKind, RawValue, Uuid, Value, XmlNode};

macro_rules! simple_cells {
    ($($variant:ident: $codec:ty),*) => {
        pub(super) fn from_text(ty: &ColumnType, text: &str) -> Result<Value> {
            match ty {
                $(ColumnType::$variant => parse::<$codec>(text).map(Value::$variant),)*
                ColumnType::Object => Ok(text.into()),
                ColumnType::Char => one_unit(text).map(Value::Char),
                ColumnType::DateTimeOffset => text.parse().map(Value::DateTimeOffset),
                ColumnType::Other(_) => Ok(RawValue::new(None, vec![XmlNode::Text(text.into())]).into()),
            }
        }

        /// The column type that holds `value`, and its text. Raw XML has neither.
        pub(super) fn to_text(value: &Value) -> Result<(ColumnType, String)> {
            match value {
                $(Value::$variant(value) => Ok((ColumnType::$variant, Writer::spell::<$codec>(value)?)),)*
                Value::Char(unit) => Ok((ColumnType::Char, unit.to_char().ok_or_else(|| Error::unwritable("half of a surrogate pair is no text"))?.into())),
                Value::DateTimeOffset(time) => Ok((ColumnType::DateTimeOffset, time.to_string())),
                Value::Raw(RawValue { nodes, .. }) if matches!(&nodes[..], [XmlNode::Text(_)]) => {
                    Ok((ColumnType::Object, crate::XmlElement { children: nodes.clone(), ..Default::default() }.text()))
                }
                _ => Err(Error::unwritable("this cell can only hold a primitive")),
            }
        }

        fn type_of(value: &Value) -> Option<ColumnType> {
            match value {
                $(Value::$variant(_) => Some(ColumnType::$variant),)*
                Value::Char(_) => Some(ColumnType::Char),
                Value::DateTimeOffset(_) => Some(ColumnType::DateTimeOffset),
                _ => None,
            }
        }
    };
}

simple_cells! {
    Bool: bool, I8: i8, I16: i16, I32: i32, I64: i64, U8: u8, U16: u16, U32: u32, U64: u64, F32: f32, F64: f64,
    Decimal: Decimal, String: String, Uri: String, Bytes: Bytes, Guid: Uuid, DateTime: DateTime, Duration: Duration
}

/// About how many bytes a copy of `value` allocates.
pub(super) fn size(value: &Value) -> usize {
    match value {
        Value::String(text) | Value::Uri(text) => text.len(),
        Value::Bytes(bytes) => bytes.len(),
        // Its `Debug` shows every node, at about half its size.
        Value::Raw(raw) => size_of::<XmlNode>() * raw.nodes.len() + 2 * format!("{raw:?}").len(),
        _ => 0,
    }
}

fn one_unit(text: &str) -> Result<Char> {
    match text.encode_utf16().take(2).collect::<Vec<u16>>()[..] {
        [unit] => Ok(Char(unit)),
        _ => Err(Invalid::SPELLING.into_error("one character".into(), text)),
    }
}

impl Column {
    /// The cell as this column holds it, if it fits.
    pub(super) fn admit(&self, cell: Option<Value>) -> Result<Option<Value>> {
        let value = match cell {
            Some(Value::Duration(span)) if !fits_time_span(span) => return Err(no_time_span(span)),
            None if self.allows_null => return Ok(None),
            None => return Err(self.misfit("a value".into(), "null".into())),
            Some(value) => self.admit_any_length(value)?,
        };
        match (&value, self.max_length) {
            (Value::String(text), Some(limit)) if text.encode_utf16().count() > limit => Err(self
                .misfit(
                    format!("at most {limit} characters"),
                    crate::error::excerpt(text),
                )),
            _ => Ok(Some(value)),
        }
    }

    /// The value as this column holds it, if it is of the column's type.
    pub(super) fn admit_any_length(&self, value: Value) -> Result<Value> {
        let value = match (value, &self.ty) {
            (Value::String(uri), ColumnType::Uri) => Value::Uri(uri),
            (value, _) => value,
        };
        match (&self.ty, type_of(&value), &value) {
            (ColumnType::Object | ColumnType::Other(_), _, Value::Raw(_))
            | (ColumnType::Object, Some(_), _) => Ok(value),
            (own, Some(given), _) if *own == given => Ok(value),
            (own, given, _) => {
                let found = given.map_or("a value that is no primitive".into(), |given| {
                    format!("{given:?}")
                });
                Err(self.misfit(format!("{own:?}"), found))
            }
        }
    }

    fn misfit(&self, expected: String, found: String) -> Error {
        Error::new(
            ErrorKind::InvalidValue,
            format!("a cell doesn't fit the column `{}`", self.name),
        )
        .with_expected(expected)
        .with_found(found)
    }
}
