//! Enumerations and flags.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::declarations::number;
use super::paths::{builtin_type, ident};
use super::tables::{Tables, equality};
use crate::model::{Def, Enum};
use crate::vocabulary::Builtin;

impl Tables<'_> {
    pub(super) fn enumeration(
        &mut self,
        def: &Def,
        path: &TokenStream,
        listed: &Enum,
    ) -> TokenStream {
        let info = self.type_constant(def);
        let (names, texts): (Vec<_>, Vec<_>) = listed
            .values
            .iter()
            .map(|value| (ident(&value.ident), &value.text))
            .unzip();
        let values = quote!(const VALUES: &'static [(&'static __rt::str, Self)] = &[#((#texts, Self::#names)),*];);
        if listed.is_flags {
            let codec = self.delegate(path, quote!(OfFlags<Self>), None);
            return quote! {
                impl __rt::Flags for #path {
                    #info
                    #values
                }
                #codec
            };
        }
        let counts_from_zero = listed
            .values
            .iter()
            .enumerate()
            .all(|(index, value)| value.number == Some(index as i128));
        let numbers = listed.values.iter().zip(&names).map(|(value, name)| {
            value
                .number
                .map_or_else(|| quote!(Self::#name as __rt::i128), number)
        });
        let numbers = (!counts_from_zero)
            .then(|| quote!(const NUMBERS: &'static [__rt::i128] = &[#(#numbers),*];));
        let repr = listed
            .repr
            .filter(|repr| *repr != Builtin::I32)
            .map(builtin_type);
        let repr =
            repr.map(|repr| quote!(const REPR: &'static __rt::Type = <::core::primitive::#repr as __rt::Codec>::TYPE;));
        let base = self.printer.codec(&listed.base);
        let equality = equality(&listed.equal_as)
            .map(|own| quote!(const EQUALITY: Option<__rt::Equality> = #own;));
        let rows = (0..names.len()).map(Literal::usize_unsuffixed);
        let open = listed.is_open.then(|| {
            quote!(
                const OPEN: Option<fn(String) -> Self> = Option::Some(Self::Unknown);
            )
        });
        let unknown = listed
            .is_open
            .then(|| quote!(Self::Unknown(text) => return __rt::Result::Err(text),));
        let codec = self.delegate(path, quote!(OfEnum<Self>), None);
        quote! {
            impl __rt::Enumeration for #path {
                type Base = #base;
                #equality
                #info
                #values
                #numbers
                #repr
                #open
                fn row(&self) -> __rt::Result<__rt::usize, &__rt::str> {
                    __rt::Result::Ok(match self {
                        #(Self::#names => #rows,)*
                        #unknown
                    })
                }
            }
            #codec
        }
    }
}
