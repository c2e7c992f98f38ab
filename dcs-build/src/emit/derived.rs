//! What only a derive emits: its one constant, the check of its shape, and its blank.

use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

use super::paths::{Blank, Printer, Written};
use super::tables::Tables;
use super::twins::Twins;
use crate::model::{Def, Field, Kind, Model, Struct, Term};

/// The implementations for the one definition of a derive.
pub(crate) fn derived(model: &Model, written: &Written) -> TokenStream {
    let twins = Twins::default();
    let mut tables = Tables::new(Printer {
        written: Some(written),
        ..Printer::in_plumbing(model, &twins)
    });
    let implementations: TokenStream = model.ids().map(|id| tables.traits(id)).collect();
    let version = env!("CARGO_PKG_VERSION");
    let namespaces = tables.namespaces();
    let path = &written.path;
    // rustc evaluates an associated constant only where it is used, and a generic one only for given types.
    let check = written
        .parameters
        .is_empty()
        .then(|| quote!(const _: &__rt::Shape = <#path as __rt::Codec>::SHAPE;));
    let known = &written.known_types;
    let known_types = (!known.is_empty()).then(|| {
        let start = tables.printer.implement("KnownTypes", &written.path);
        quote! {
            #start {
                fn types() -> &'static [__rt::Known] {
                    const { &__rt::Known::sorted([#(__rt::Known::of::<#known>()),*]) }
                }
                #[inline]
                fn export(exporter: &mut __rt::Exporter) {
                    exporter.all(&[#(<#known as __rt::Codec>::export),*]);
                }
            }
        }
    });
    quote! {
        #[allow(bindings_with_variant_name, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
        const _: () = {
            use ::dcs_runtime::__private::{self as __rt, variables::*};
            __rt::check_version!(#version);
            #namespaces
            #known_types
            #implementations
            #check
        };
    }
}

impl Written {
    /// `shape`, once each of the item's members has been checked against it. An error points at the member.
    pub(super) fn checked(
        &self,
        def: &Def,
        shape: TokenStream,
        printer: &Printer<'_>,
    ) -> TokenStream {
        let inherited: TokenStream = match &def.kind {
            Kind::Struct(Struct {
                base: Some(base), ..
            }) => {
                let base = printer.codec(&base.ty);
                quote!(<#base as __rt::Codec>::SHAPE.count())
            }
            _ => quote!(0),
        };
        let is_attribute = |field: &&Field| matches!(field.wire.term, Term::Attribute(_));
        let attributes: usize = def.fields().iter().take_while(is_attribute).count();
        let first = Literal::usize_unsuffixed(attributes);
        let checks = def.fields().iter().enumerate().map(|(index, field)| {
            let offset = (index >= attributes).then(|| quote!(+ #inherited));
            let index = Literal::usize_unsuffixed(index);
            let arguments = quote!(&value, #index #offset, #first..#first + #inherited);
            quote_spanned!(self.span_of(field)=> __rt::Shape::check_member(#arguments);)
        });
        quote!({
            let value = #shape;
            #(#checks)*
            value
        })
    }

    pub(super) fn span_of(&self, field: &Field) -> proc_macro2::Span {
        self.spans
            .get(&field.ident)
            .copied()
            .unwrap_or_else(proc_macro2::Span::call_site)
    }
}

impl Blank {
    /// The methods `blank` and `blank_within`.
    pub(super) fn methods(&self) -> TokenStream {
        let (blank, within) = match self {
            Self::Fields(fields) => {
                let construct = |call: TokenStream| {
                    let values = fields.iter().map(|(name, codec)| match codec {
                        Some(codec) => quote!(#name: <#codec as __rt::Codec>::#call),
                        None => quote!(#name: ::core::default::Default::default()),
                    });
                    quote!(Self { #(#values),* })
                };
                let within = construct(quote!(blank_within(inner)?));
                (
                    construct(quote!(blank())),
                    quote!(::core::option::Option::Some(#within)),
                )
            }
            Self::Variants(variants) => {
                let first = variants
                    .iter()
                    .take(1)
                    .map(|(name, codec)| quote!(Self::#name(<#codec as __rt::Codec>::blank())));
                let branches = variants.iter().map(|(name, codec)| quote!(|inner| <#codec as __rt::Codec>::blank_within(inner).map(Self::#name)));
                let blank = quote! {
                    <Self as __rt::Codec>::blank_within(&__rt::Unfinished::NONE).unwrap_or_else(|| #(#first)*)
                };
                (blank, quote!(inner.choose::<Self>(&[#(#branches),*])))
            }
        };
        quote! {
            #[inline]
            fn blank() -> Self {
                #blank
            }
            #[inline]
            fn blank_within(inner: &__rt::Unfinished<'_>) -> ::core::option::Option<Self> {
                #within
            }
        }
    }
}
