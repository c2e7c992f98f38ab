//! Turns XSD and WSDL into Rust types without a build script, and Rust types into .NET data contracts.
//! The code runs on [dcs-runtime](https://docs.rs/dcs-runtime), which also has
//! [the manual](https://docs.rs/dcs-runtime/latest/dcs_runtime/manual/).
//!
//! ```toml
//! [dependencies]
//! dcs-macros = "0.1"
//! dcs-runtime = "0.1"
//! ```
//!
//! # Start from a schema
//!
//! [`include_contracts!`] puts a module for each namespace where it stands. It reads its settings, such as
//! `edition = 2`, from `dcs.toml`.
//!
//! ```
//! dcs_macros::include_contracts!(
//!     "../examples/contoso-cars/schemas/cars.xsd",
//!     namespaces = { "http://schemas.contoso.com/carSchema" => cars },
//! );
//!
//! # fn main() -> Result<(), dcs_runtime::Error> {
//! let car = cars::Vehicle { year: 2020, ..Default::default() };
//! assert!(dcs_runtime::to_string(&car)?.contains("<year>2020</year>"));
//! # Ok(())
//! # }
//! ```
//!
//! A macro runs again whenever its crate changes, so a large schema builds faster through
//! [dcs-build](https://docs.rs/dcs-build).
//!
//! # Start from Rust
//!
//! [`DataContract`] does what `[DataContract]` does in C#.
//!
//! ```
//! #[derive(dcs_macros::DataContract)]
//! #[dcs(namespace = "urn:cars", rename_all = "PascalCase")]
//! struct Car {
//!     year: i32,
//! }
//!
//! assert!(dcs_runtime::to_string(&Car { year: 2020 })?.contains("<Year>2020</Year>"));
//! # Ok::<(), dcs_runtime::Error>(())
//! ```
#![warn(missing_docs)]

mod include;

use proc_macro::TokenStream;

/// Compiles XSD and WSDL files, or folders of them, into types at this place.
///
/// Paths start at the folder of `Cargo.toml`, and the settings come from the `dcs.toml` there, if
/// there is one. `namespaces` adds to its mapping; the module `""` is this one.
///
/// ```
/// dcs_macros::include_contracts!(
///     "../examples/contoso-cars/schemas",
///     namespaces = { "http://schemas.contoso.com/carSchema" => contoso::cars, "*" => "" },
/// );
/// # fn main() { assert_eq!(contoso::cars::Vehicle::default().year, 0); }
/// ```
#[proc_macro]
pub fn include_contracts(input: TokenStream) -> TokenStream {
    syn::parse(input)
        .and_then(include::expand)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Makes a Rust type a data contract, as `[DataContract]` does in C#.
///
/// [custom-types]: https://docs.rs/dcs-runtime/latest/dcs_runtime/manual/custom_types/
/// [object-graphs]: https://docs.rs/dcs-runtime/latest/dcs_runtime/manual/object_graphs/
///
#[cfg_attr(all(doc, not(doctest), has_own_manual), doc = include_str!("../manual/deriving.md"))]
#[cfg_attr(all(doc, not(doctest), not(has_own_manual)), doc = include_str!("../../docs/deriving.md"))]
#[proc_macro_derive(DataContract, attributes(dcs))]
pub fn derive_data_contract(input: TokenStream) -> TokenStream {
    syn::parse(input)
        .and_then(|input| dcs_build::__private::derive(&input))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
