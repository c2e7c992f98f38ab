//! The conveniences of a generated type: conversions, defaults and accessors.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::declarations::number;
use super::docs::doc_comment;
use super::paths::{Printer, builtin_type, ident};
use crate::model::{DefId, Enum, Field, Kind, Role, Struct, Term, Ty, Variants};

/// An inherent method of one of these names would hide a trait's.
const TRAIT_METHODS: [&str; 7] = ["clone", "default", "eq", "fmt", "from", "into", "ne"];

fn method_name(field: &str) -> String {
    if TRAIT_METHODS.contains(&field) {
        format!("{field}_")
    } else {
        field.to_owned()
    }
}

impl Printer<'_> {
    pub(super) fn methods(&self, id: DefId) -> TokenStream {
        let path = self.path(id);
        let (methods, traits) = match &self.model[id].kind {
            Kind::Struct(record) => (self.attribute_defaults(record), TokenStream::new()),
            Kind::Variants(variants) => (
                self.base_accessors(variants),
                self.variant_traits(&path, variants),
            ),
            Kind::Enum(listed) => (enum_numbers(listed), quote!(__rt::text_traits!(#path);)),
            Kind::Collection(_) | Kind::Dictionary(_) => {
                let items = self.items(id);
                (Vec::new(), quote!(__rt::deref!(#path, #items, items);))
            }
            Kind::Newtype(inner) => {
                let inner = self.ty(&inner.ty);
                (Vec::new(), quote!(__rt::deref!(#path, #inner);))
            }
            Kind::Alias(_) | Kind::Opaque => return TokenStream::new(),
        };
        let inherent = (!methods.is_empty()).then(|| quote!(impl #path { #(#methods)* }));
        let data_set = self.table_conversions(id);
        quote!(#inherent #traits #data_set)
    }

    fn attribute_defaults(&self, record: &Struct) -> Vec<TokenStream> {
        let accessor = |field: &Field| {
            let (Term::Attribute(_), Some(default), Ty::Option(inner)) =
                (&field.wire.term, &field.wire.default, &field.ty)
            else {
                return None;
            };
            let docs = doc_comment(&format!(
                "The attribute, or the schema's default of \"{default}\"."
            ));
            let method = ident(&method_name(&field.ident));
            let name = ident(&field.ident);
            let ty = self.ty(inner);
            let codec = self.codec(inner);
            Some(quote! {
                #docs
                pub fn #method(&self) -> #ty {
                    self.#name.clone().unwrap_or_else(|| __rt::constant::<#codec>(#default))
                }
            })
        };
        record.fields.iter().filter_map(accessor).collect()
    }

    fn variant_traits(&self, path: &TokenStream, variants: &Variants) -> TokenStream {
        let default = variants
            .variants
            .get(variants.default)
            .filter(|_| variants.role != Role::AnyRoot)
            .map(|variant| {
                let name = ident(&variant.ident);
                let codec = self.codec(&variant.ty);
                quote! {
                    impl ::core::default::Default for #path {
                        fn default() -> Self {
                            Self::#name(<#codec as __rt::Codec>::blank())
                        }
                    }
                }
            });
        let conversions = variants
            .variants
            .iter()
            .filter(|_| variants.role == Role::Family)
            .map(|variant| {
                let name = ident(&variant.ident);
                let own = variant.ty.def().map(Ty::Def);
                let shared = matches!(variant.ty, Ty::Shared(_)).then_some(&variant.ty);
                let members = own.iter().chain(shared).map(|member| self.ty(member));
                let value = if own.as_ref() == Some(&variant.ty) {
                    quote!(value)
                } else {
                    quote!(value.into())
                };
                quote! {#(
                    impl ::core::convert::From<#members> for #path {
                        fn from(value: #members) -> Self {
                            Self::#name(#value)
                        }
                    }
                )*}
            });
        let text = (variants.role == Role::Union).then(|| quote!(__rt::text_traits!(#path);));
        quote!(#default #(#conversions)* #text)
    }

    /// A pair of accessors for each member of the base that every subtype has unchanged.
    fn base_accessors(&self, family: &Variants) -> Vec<TokenStream> {
        let record = |variant: &Field| match &self.model[variant.ty.def()?].kind {
            Kind::Struct(record) if family.role == Role::Family => Some(record),
            _ => None,
        };
        let Some(records) = family
            .variants
            .iter()
            .map(record)
            .collect::<Option<Vec<&Struct>>>()
        else {
            return Vec::new();
        };
        let Some(base) = records.first() else {
            return Vec::new();
        };
        let mut members: Vec<(&str, TokenStream, Vec<&str>)> = Vec::new();
        for (index, field) in base.fields.iter().enumerate() {
            let is_twin = |other: &&Field| {
                other.wire.term == field.wire.term
                    && other.ty == field.ty
                    && (other.wire.max > 1) == (field.wire.max > 1)
            };
            let earlier = base.fields[..index].iter().filter(is_twin).count();
            let twins = records.iter().map(|record| {
                Some(
                    record
                        .fields
                        .iter()
                        .filter(is_twin)
                        .nth(earlier)?
                        .ident
                        .as_str(),
                )
            });
            members.extend(
                twins
                    .collect::<Option<_>>()
                    .map(|twins| (field.ident.as_str(), self.field_type(field), twins)),
            );
        }
        if base.extension_data.is_some() {
            members.push((
                "extension_data",
                quote!(::dcs_runtime::ExtensionData),
                vec!["extension_data"; records.len()],
            ));
        }

        let taken: HashSet<String> = members.iter().map(|(name, ..)| method_name(name)).collect();
        let variants: Vec<_> = family
            .variants
            .iter()
            .map(|variant| ident(&variant.ident))
            .collect();
        let is_shared = family
            .variants
            .iter()
            .any(|variant| matches!(variant.ty, Ty::Shared(_)));
        let accessors = members.iter().map(|(name, ty, twins)| {
            let getter = ident(&method_name(name));
            let setter = format_ident!(
                "{}_mut",
                name.trim_start_matches("r#").trim_end_matches('_')
            );
            let twins: Vec<_> = twins.iter().map(|twin| ident(twin)).collect();
            // A reference can't outlive the lock on a shared object.
            if is_shared {
                return quote! {
                    pub fn #getter(&self) -> #ty {
                        match self {
                            #(Self::#variants(value) => value.read().#twins.clone(),)*
                        }
                    }
                };
            }
            let mutable = (!taken.contains(&setter.to_string())).then(|| {
                quote! {
                    pub fn #setter(&mut self) -> &mut #ty {
                        match self {
                            #(Self::#variants(value) => &mut value.#twins,)*
                        }
                    }
                }
            });
            quote! {
                pub fn #getter(&self) -> &#ty {
                    match self {
                        #(Self::#variants(value) => &value.#twins,)*
                    }
                }
                #mutable
            }
        });
        accessors.collect()
    }
}

fn enum_numbers(listed: &Enum) -> Vec<TokenStream> {
    let Some(repr) = listed.repr.filter(|_| !listed.is_flags).map(builtin_type) else {
        return Vec::new();
    };
    let names: Vec<_> = listed
        .values
        .iter()
        .map(|value| ident(&value.ident))
        .collect();
    let numbers: Vec<_> = listed
        .values
        .iter()
        .map(|value| number(value.number.unwrap_or_default()))
        .collect();
    let docs = doc_comment("The number that .NET gives this value.");
    let from_docs = doc_comment("The first value that has this number in .NET.");
    let to_number = if listed.is_open {
        quote! {
            pub const fn number(&self) -> Option<#repr> {
                match self {
                    #(Self::#names => Option::Some(#numbers),)*
                    Self::Unknown(_) => Option::None,
                }
            }
        }
    } else {
        quote! {
            pub const fn number(self) -> #repr {
                match self {
                    #(Self::#names => #numbers,)*
                }
            }
        }
    };
    vec![quote! {
        #docs
        #to_number
        #from_docs
        pub const fn from_number(number: #repr) -> Option<Self> {
            match number {
                #(#numbers => Option::Some(Self::#names),)*
                _ => Option::None,
            }
        }
    }]
}
