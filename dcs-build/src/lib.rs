//! Compiles XSD and WSDL into Rust types that read and write the XML of .NET's
//! `DataContractSerializer`. Call it from `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), dcs_build::Error> {
//!     dcs_build::Config::new()
//!         .namespace("http://schemas.contoso.com/carSchema", "contoso::cars")
//!         .compile(&["schemas/cars.xsd"])
//! }
//! ```
//!
//! Then put `dcs_runtime::include_generated!();` where the modules should appear.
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
mod emit;
mod graph;
mod load;
mod model;
mod output;
mod pipeline;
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
