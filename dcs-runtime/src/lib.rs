//! Reads and writes the XML of .NET's `DataContractSerializer` (WCF) and `XmlSerializer`.
//!
//! A type that can be read and written is a [`Contract`]. You get one from a schema, through
//! [dcs-build](https://docs.rs/dcs-build) or the macro `include_contracts!`, or from your own struct,
//! through `#[derive(DataContract)]`. Both macros are in [dcs-macros](https://docs.rs/dcs-macros).
//! This page is a tour; the [manual] has the rest.
//!
//! # Get types from a schema
//!
//! ```toml
//! [dependencies]
//! dcs-runtime = "0.1"
//!
//! [build-dependencies]
//! dcs-build = "0.1"
//! ```
//!
//! Call `dcs_build::compile(&["schemas/cars.xsd"])` in `build.rs`, and put [`include_generated!`] where
//! the modules should appear. [Mapping](manual::mapping) shows the Rust that each schema becomes.
//!
//! # Write and read
//!
//! The examples derive their type, so that each stands alone. A generated type works the same way.
//!
//! ```
//! #[derive(dcs_macros::DataContract, Debug, PartialEq)]
//! #[dcs(namespace = "urn:cars", rename_all = "PascalCase")]
//! struct Car {
//!     color: Option<String>,
//!     year: i32,
//! }
//!
//! let car = Car { color: None, year: 2020 };
//! let xml = dcs_runtime::to_string(&car)?;
//! assert!(xml.ends_with(r#"<Color i:nil="true"/><Year>2020</Year></Car>"#));
//! assert_eq!(dcs_runtime::from_str::<Car>(&xml)?, car);
//!
//! // .NET's binary XML takes the same types.
//! let bytes = dcs_runtime::binary::to_vec(&car)?;
//! assert_eq!(dcs_runtime::binary::from_slice::<Car>(&bytes)?, car);
//! # Ok::<(), dcs_runtime::Error>(())
//! ```
//!
//! [`from_slice`] and [`from_reader`] take bytes in any declared encoding, and [`to_writer`] writes a
//! piece at a time. Each function has a `…_with` form that takes [`ReadOptions`] or [`WriteOptions`].
//!
//! # Find out what is wrong with a document
//!
//! An [`Error`] says where it is, what was expected and what was found.
//!
//! ```
//! # #[derive(dcs_macros::DataContract, Debug)]
//! # #[dcs(namespace = "urn:cars", rename_all = "PascalCase")]
//! # struct Car { year: i32 }
//! let xml = r#"<Car xmlns="urn:cars"><Year>new</Year></Car>"#;
//! let error = dcs_runtime::from_str::<Car>(xml).unwrap_err();
//! assert!(error.to_string().starts_with("invalid value at /Car/Year (line 1, column 29)"));
//! ```
//!
//! # Go further
//!
//! | To | Use | In the manual |
//! |---|---|---|
//! | Keep members that your contract lacks | [`ExtensionData`] | [Reading and writing](manual::reading_and_writing) |
//! | Read or write a huge list an item at a time | [`stream`] | The same page |
//! | Call a SOAP service | The module `soap`, under the feature `ureq` or `reqwest` | [Calling a service](manual::calling_a_service) |
//! | Use MTOM, net.tcp, a Windows login or signatures | The features below | [Bindings](manual::bindings) |
//! | Serve one | The module `soap::server`, under the feature `server` | [Serving a contract](manual::serving) |
//! | Hold a session, or take callbacks | The features below | [Sessions and callbacks](manual::sessions) |
//! | Know what a signature or a login promises | | [Security](manual::security) |
//! | Read what breaks its schema, or write for a picky reader | [`ReadOptions::repair`], [`WriteOptions`] | [Untidy servers](manual::untidy_servers) |
//! | Know that a document is valid | `validate`, under the feature of that name | [Validation](manual::validation) |
//! | Hold .NET's `object`, or raw XML | [`Value`], [`XmlElement`] | [Mapping](manual::mapping) |
//! | Keep the identity of objects, and cycles | [`Shared`] | [Object graphs](manual::object_graphs) |
//! | Exchange a `DataSet` | [`data`] | [DataSets](manual::data_sets) |
//! | Read and write a type's XML by hand | [`CustomXml`] | [Custom types](manual::custom_types) |
//! | Give .NET the schema of your Rust types | [`SchemaSet`] | [Starting from Rust](manual::deriving) |
//! | Read documents from strangers | [`ReadOptions`] | [Limits](manual::limits) |
//!
//! # Features
//!
//! None is on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `soap` | SOAP clients, for a transport of your own |
//! | `ureq`, `reqwest` | `soap`, with a blocking or an async transport |
//! | `server` | `soap`, with services for axum or hyper |
//! | `mtom` | Sending MTOM and attachments |
//! | `net-tcp` | `soap`, with a transport for net.tcp |
//! | `net-tcp-server` | `net-tcp` and `server`, with services over net.tcp |
//! | `callbacks` | `net-tcp` and `server`, with handlers for a client's callbacks |
//! | `conversation` | `soap`, with secure conversations for clients and services |
//! | `digest` | `soap`, with HTTP digest logins for clients |
//! | `windows` | `ureq`, and Windows logins for each transport |
//! | `signed` | `soap`, with signatures for clients and services. It links the system's OpenSSL |
//! | `pfx` | Keys and certificates from a .pfx file, for TLS and for signatures |
//! | `native-tls` | The system's TLS library, as a choice for either transport |
//! | `cookies` | A cookie jar for clients |
//! | `tracing` | A span for each call |
//! | `validate` | Validation, for code that was generated with its rules |
//! | `serde` | `Serialize` and `Deserialize` for the types of this crate |
//! | `chrono`, `time`, `jiff` | Conversions for dates, times and durations |
#![warn(missing_docs)]

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
pub mod binary;
mod callback;
mod codecs;
mod contract;
mod custom;
pub mod data;
mod drop_apart;
mod ecosystem;
mod error;
mod export;
mod input;
#[cfg(all(doc, not(doctest)))]
#[cfg_attr(has_own_manual, path = "../manual/pages.rs")]
#[cfg_attr(not(has_own_manual), path = "../../docs/pages.rs")]
pub mod manual;
mod options;
mod order;
mod output;
mod read;
mod repair;
#[cfg(feature = "soap")]
pub mod soap;
pub mod stream;
mod text;
mod types;
#[cfg(feature = "validate")]
mod validation;
#[cfg(feature = "validate")]
mod violation;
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
pub use crate::repair::Repair;
pub use crate::text::{
    from_reader, from_reader_with, from_slice, from_slice_with, from_str, from_str_with, is_root,
    is_root_with, to_string, to_string_with, to_vec, to_vec_with, to_writer, to_writer_with,
};
pub use crate::types::big_numbers::{BigDecimal, BigInteger};
pub use crate::types::calendar::{Date, Time, Zone};
pub use crate::types::char::Char;
pub use crate::types::date_time::{DateTime, DateTimeOffset};
pub use crate::types::duration::Duration;
pub use crate::xml::node::{XmlAttribute, XmlElement, XmlNode};
pub use crate::xml::qname::QName;
#[cfg(feature = "validate")]
pub use crate::{text::validate, violation::Violation};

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
