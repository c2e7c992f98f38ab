//! Turns XSD and WSDL into Rust types without a build script, and Rust types into data contracts.
#![warn(missing_docs)]

mod include;

use proc_macro::TokenStream;

/// Compiles XSD and WSDL files, or folders of them, into types at this place.
///
/// Paths start at the folder of `Cargo.toml`, and the settings come from the `dcs.toml` there, if
/// there is one. `namespaces` adds to its mapping; the module `""` is this one.
///
/// ```ignore
/// dcs_macros::include_contracts!("schemas/cars.xsd");
///
/// dcs_macros::include_contracts!(
///     "schemas/cars.xsd",
///     "schemas/people.xsd",
///     namespaces = { "http://schemas.contoso.com/carSchema" => contoso::cars, "*" => "" },
/// );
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
/// | Item | Becomes | `#[dcs(…)]` on it | On its parts |
/// |---|---|---|---|
/// | Struct with named fields | A class | `name`, `namespace`, `rename_all`, `value_type`, `reference`, `known_types(…)`, `clr_type`, `clr_assembly` | `name`, `order`, `required`, `emit_default = false`, `skip`, `base`, `any_uri` |
/// | Tuple struct of one list or map | A named collection | `name`, `namespace`, `item_name`, `key_name`, `value_name`, `reference`, `known_types(…)` | `any_uri` |
/// | Enum of unit variants | An enumeration | `name`, `namespace`, `rename_all` | `name`, `number` |
/// | `bitflags!` struct | Flags | `name`, `namespace`, `rename_all`, `flags(READ, WRITE = "Write")` | |
/// | Enum whose variants each hold a struct | A base type, then its subtypes | | |
///
/// The manual's page on deriving has examples.
#[proc_macro_derive(DataContract, attributes(dcs))]
pub fn derive_data_contract(input: TokenStream) -> TokenStream {
    syn::parse(input)
        .and_then(|input| dcs_build::__private::derive(&input))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
