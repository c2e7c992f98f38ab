//! Turns XSD and WSDL into Rust types without a build script.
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
    syn::parse(input).and_then(include::expand).unwrap_or_else(syn::Error::into_compile_error).into()
}
