//! Compiles XSD and WSDL into Rust types, SOAP clients and services that exchange XML with .NET. The code runs on
//! [dcs-runtime](https://docs.rs/dcs-runtime). This page is a tour; the [manual] has the rest.
//!
//! # Compile a schema
//!
//! ```toml
//! [dependencies]
//! dcs-runtime = "0.1"
//!
//! [build-dependencies]
//! dcs-build = "0.1"
//! ```
//!
//! Each XML namespace becomes a module. You may choose its name, as here in `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), dcs_build::Error> {
//!     dcs_build::Config::new()
//!         .edition(2)
//!         .namespace("http://schemas.contoso.com/carSchema", "contoso::cars")
//!         .compile(&["schemas/cars.xsd"])
//! }
//! ```
//!
//! Then put `dcs_runtime::include_generated!();` where the modules should appear. With no settings, or
//! with settings in a `dcs.toml`, [`compile`] is all that `build.rs` needs.
//!
//! A path may also be a WSDL or a folder. The build never uses the network: an import with a URL is
//! looked for, by its namespace, among the files that you give.
//!
//! # See what a schema becomes
//!
//! ```
//! # let cars = "../examples/contoso-cars/schemas/cars.xsd";
//! let code = dcs_build::Config::new().edition(2).generate(&[cars])?;
//! assert!(code.contains("pub struct Vehicle"));
//! assert!(code.contains("pub year: i32"));
//! # Ok::<(), dcs_build::Error>(())
//! ```
//!
//! [Mapping](manual::mapping) has the rules for data contracts, and [The rest of XSD](manual::xsd)
//! those for attributes, choices and mixed content.
//!
//! # Generate a client
//!
//! ```no_run
//! fn main() -> Result<(), dcs_build::Error> {
//!     dcs_build::Config::new().edition(2).clients(true).only(["Paint"]).compile(&["schemas/service.wsdl"])
//! }
//! ```
//!
//! [`Config::only`] keeps just those operations, which shortens the build. The feature `cli` adds the
//! [command `dcs`](manual::command), which sets a crate up, tries calls and checks files. [Calling a
//! service](manual::calling_a_service) goes from a URL to a first call.
//!
//! # Change the result
//!
//! | To | Use |
//! |---|---|
//! | Rename a type, a member or a value | [`Config::rename`] |
//! | Add derives or attributes | [`Config::derive`], [`Config::type_attribute`], [`Config::serde`] |
//! | Take enumeration values that a newer service adds | [`Config::open_enums`] |
//! | Reuse your own types, or another crate's | [`Config::extern_type`], [`Config::extern_namespace`] |
//! | Check documents against all the schema's rules | [`Config::validation`] |
//! | Hold numbers of any size | [`Config::big_numbers`] |
//! | Refuse what a .NET data contract can't hold | [`Config::profile`] |
//!
//! [Configuration](manual::configuration) lists every setting.
#![warn(missing_docs)]
#![allow(clippy::needless_doctest_main)]

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
#[cfg(feature = "cli")]
mod cli;
mod config;
mod derive;
mod diagnostic;
#[cfg(feature = "_diff")]
mod diff;
mod emit;
mod graph;
mod load;
#[cfg(all(doc, not(doctest)))]
#[cfg_attr(has_own_manual, path = "../manual/pages.rs")]
#[cfg_attr(not(has_own_manual), path = "../../docs/pages.rs")]
pub mod manual;
mod model;
mod output;
mod pipeline;
#[cfg(feature = "cli")]
mod sample;
mod schema;
mod vocabulary;

use std::path::Path;

pub use crate::config::{Config, Profile};
pub use crate::diagnostic::Error;

/// Compiles XSD and WSDL files, or folders of them, into `contracts.rs` in `OUT_DIR`.
///
/// The settings come from the `dcs.toml` beside `Cargo.toml`, if there is one.
pub fn compile(paths: &[impl AsRef<Path>]) -> Result<(), Error> {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(|| ".".into());
    Config::from_folder(Path::new(&folder))?.compile(paths)
}
