//! Reads and writes the XML of .NET's `DataContractSerializer`, for the types that `dcs-build` and
//! `dcs-macros` generate.
//!
//! ```
//! let xml = dcs_runtime::to_string(&42)?;
//! assert_eq!(xml, r#"<int xmlns="http://schemas.microsoft.com/2003/10/Serialization/">42</int>"#);
//! assert_eq!(dcs_runtime::from_str::<i32>(&xml)?, 42);
//! # Ok::<(), dcs_runtime::Error>(())
//! ```
#![warn(missing_docs)]

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
pub mod binary;
mod codecs;
mod contract;
mod custom;
pub mod data;
mod ecosystem;
mod error;
mod export;
mod input;
mod options;
mod output;
mod read;
#[cfg(feature = "soap")]
pub mod soap;
pub mod stream;
mod text;
mod types;
mod write;
mod xml;

pub use indexmap::IndexMap;
pub use rust_decimal::Decimal;
pub use uuid::Uuid;

pub use crate::contract::Contract;
pub use crate::contract::extension::ExtensionData;
pub use crate::contract::properties::Properties;
pub use crate::contract::shared::{Shared, release};
pub use crate::contract::value::{Object, RawValue, Value};
pub use crate::custom::{CustomXml, XmlReader, XmlWriter, write_document};
pub use crate::data::{DataSet, DataTable};
pub use crate::error::{Error, ErrorKind};
pub use crate::export::{Schema, SchemaSet};
pub use crate::options::{ReadOptions, WriteOptions};
pub use crate::text::{
    from_reader, from_reader_with, from_slice, from_slice_with, from_str, from_str_with, is_root,
    is_root_with, to_string, to_string_with, to_vec, to_vec_with, to_writer, to_writer_with,
};
pub use crate::types::calendar::{Date, Time, Zone};
pub use crate::types::char::Char;
pub use crate::types::date_time::{DateTime, DateTimeOffset};
pub use crate::types::duration::Duration;
pub use crate::xml::node::{XmlAttribute, XmlElement, XmlNode};
pub use crate::xml::qname::QName;

/// Includes the code that `dcs_build` wrote into `OUT_DIR`: `contracts.rs`, or the file named.
#[macro_export]
macro_rules! include_generated {
    () => {
        $crate::include_generated!("contracts.rs");
    };
    ($file:literal) => {
        ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $file));
    };
}
