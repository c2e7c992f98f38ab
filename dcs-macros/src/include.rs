//! `include_contracts!`.

use std::path::PathBuf;

use dcs_build::__private as compiler;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Ident, LitStr, Token, braced};

/// What `include_contracts!` was given.
pub(crate) struct Arguments {
    paths: Vec<LitStr>,
    namespaces: Vec<Mapping>,
}

/// One `"namespace" => module`.
struct Mapping {
    uri: String,
    module: String,
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut arguments = Self {
            paths: vec![input.parse()?],
            namespaces: Vec::new(),
        };
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if input.peek(LitStr) {
                arguments.paths.push(input.parse()?);
            } else if !input.is_empty() {
                let key: Ident = input.parse()?;
                if key != "namespaces" {
                    return Err(syn::Error::new(
                        key.span(),
                        "expected a path or `namespaces = { … }`; other settings go in dcs.toml",
                    ));
                }
                input.parse::<Token![=]>()?;
                let mappings;
                braced!(mappings in input);
                arguments
                    .namespaces
                    .extend(Punctuated::<Mapping, Token![,]>::parse_terminated(
                        &mappings,
                    )?);
            }
        }
        Ok(arguments)
    }
}

impl Parse for Mapping {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let uri = input.parse::<LitStr>()?.value();
        input.parse::<Token![=>]>()?;
        let span = input.span();
        let module = if input.peek(LitStr) {
            input.parse::<LitStr>()?.value()
        } else {
            let segments = Punctuated::<Ident, Token![::]>::parse_separated_nonempty_with(
                input,
                Ident::parse_any,
            )?;
            segments
                .iter()
                .map(Ident::to_string)
                .collect::<Vec<_>>()
                .join("::")
        };
        compiler::check_module(&module).map_err(|message| syn::Error::new(span, message))?;
        Ok(Self { uri, module })
    }
}

pub(crate) fn expand(arguments: Arguments) -> syn::Result<TokenStream> {
    let folder = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let paths: Vec<PathBuf> = arguments
        .paths
        .iter()
        .map(|path| path.value().into())
        .collect();
    let compiled = compiler::package_config(&folder).and_then(|config| {
        let config = arguments.namespaces.iter().fold(config, |config, mapping| {
            config.namespace(&mapping.uri, &mapping.module)
        });
        compiler::expand(&config, &folder, &paths)
    });
    let compiler::Expansion { tokens, inputs } = match compiled {
        Ok(expansion) => expansion,
        Err(error) => return Ok(errors_at_arguments(&error, &arguments.paths)),
    };
    // Naming each file makes Cargo rebuild when it changes.
    let files = inputs
        .iter()
        .filter(|input| input.is_file())
        .filter_map(|file| std::path::absolute(file).ok()?.to_str().map(str::to_owned));
    Ok(quote! {
        #(const _: &[u8] = ::core::include_bytes!(#files);)*
        #tokens
    })
}

fn errors_at_arguments(error: &dcs_build::Error, paths: &[LitStr]) -> TokenStream {
    let span = |argument: Option<usize>| {
        paths
            .get(argument.unwrap_or_default())
            .map_or_else(Span::call_site, LitStr::span)
    };
    compiler::errors(error)
        .map(|(argument, text)| syn::Error::new(span(argument), text).into_compile_error())
        .collect()
}
