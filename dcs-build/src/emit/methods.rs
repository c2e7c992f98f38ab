//! The conveniences of a generated type: conversions, defaults and accessors.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::declarations::number;
use super::docs::doc_comment;
use super::paths::{Printer, builtin_type, ident};
use crate::model::{
    Constant, Def, DefId, DefaultValue, Enum, Field, Kind, Method, Role, Struct, Term, Ty,
    Variants, method_name,
};

/// A method's name, and its code.
pub(super) type NamedMethod = (String, TokenStream);

/// `Default` for the type `path`, which gives `value`.
pub(super) fn default_impl(path: &TokenStream, value: TokenStream) -> TokenStream {
    quote! {
        impl ::core::default::Default for #path {
            #[inline]
            fn default() -> Self {
                #value
            }
        }
    }
}

/// `Debug` for the type `path`. `body` writes to `f`.
pub(super) fn debug_impl(path: &TokenStream, body: TokenStream) -> TokenStream {
    quote! {
        impl ::core::fmt::Debug for #path {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #body
            }
        }
    }
}

/// `From<source>` for the type `path`. `body` makes one from `value`.
pub(super) fn from_impl(path: &TokenStream, source: TokenStream, body: TokenStream) -> TokenStream {
    quote! {
        impl ::core::convert::From<#source> for #path {
            #[inline]
            fn from(value: #source) -> Self {
                #body
            }
        }
    }
}

/// An `impl` block that users call.
pub(super) struct Methods {
    pub(super) public: TokenStream,
    pub(super) support: TokenStream,
}

impl Printer<'_> {
    /// The standard traits that a type has beyond those that it derives.
    pub(super) fn conveniences(&self, id: DefId) -> TokenStream {
        let path = self.path(id);
        let traits = match &self.model[id].kind {
            Kind::Variants(variants) => self.variant_traits(&self.model[id], &path, variants),
            Kind::Enum(_) if self.model[id].api.has_bare_bits => {
                let name: &str = &self.model[id].ident;
                let debug = debug_impl(&path, quote!(__rt::show_flags(f, #name, self)));
                quote!(#debug __rt::text_traits!(#path);)
            }
            Kind::Enum(_) => quote!(__rt::text_traits!(#path);),
            Kind::Collection(_) | Kind::Dictionary(_) => {
                let items = self.items(id);
                quote!(__rt::deref!(#path, #items, items);)
            }
            Kind::Newtype(inner) => {
                let inner = self.ty(&inner.ty);
                quote!(__rt::deref!(#path, #inner);)
            }
            Kind::Struct(record) => self.struct_traits(&self.model[id], &path, record),
            Kind::Alias(_) | Kind::Opaque => TokenStream::new(),
        };
        let data_set = self.table_conversions(id);
        quote!(#traits #data_set)
    }

    /// A type's own methods, if it has any, and the code that they rely on.
    pub(super) fn methods(&self, id: DefId) -> Option<Methods> {
        let path = self.path(id);
        let def: &Def = &self.model[id];
        let (mut named, support): (Vec<NamedMethod>, TokenStream) = match &def.kind {
            Kind::Struct(record) => (self.attribute_defaults(record), TokenStream::new()),
            Kind::Variants(variants) => self.base_accessors(&path, variants).unwrap_or_default(),
            Kind::Enum(listed) => (enum_numbers(listed), TokenStream::new()),
            _ => return None,
        };
        let always: usize = named.len();
        named.extend(def.api.methods.iter().map(|&(method, index)| {
            let field: &Field = &def.fields()[index];
            let name: String = method.name(&field.ident);
            let code: TokenStream = match method {
                Method::Setter => self.setter(&ident(&name), field),
                Method::Iterator => self.iterator(&ident(&name), field),
                Method::View => self.view(&ident(&name), field),
            };
            (name, code)
        }));
        // A name that two methods want, such as `with_tax` where that is a field too, goes to neither.
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for (name, _) in &named {
            *counts.entry(name).or_default() += 1;
        }
        let kept = named
            .iter()
            .enumerate()
            .filter(|(index, (name, _))| *index < always || counts[name.as_str()] == 1);
        let methods: TokenStream = self
            .constructor(def)
            .into_iter()
            .chain(kept.map(|(_, (_, code))| code.clone()))
            .collect();
        (!methods.is_empty()).then(|| Methods {
            public: quote!(impl #path { #methods }),
            support,
        })
    }

    fn attribute_defaults(&self, record: &Struct) -> Vec<NamedMethod> {
        let accessor = |field: &Field| {
            let (Term::Attribute(_), Some(Constant { text: default, .. }), Ty::Option(inner)) =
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
            let code = quote! {
                #docs
                #[inline]
                pub fn #method(&self) -> #ty {
                    self.#name.clone().unwrap_or_else(|| __rt::constant::<#codec>(#default))
                }
            };
            Some((method.to_string(), code))
        };
        record.fields.iter().filter_map(accessor).collect()
    }

    /// The variant that a value is read into.
    pub(super) fn blank_variant(&self, variants: &Variants) -> TokenStream {
        let blank = |variant: &Field| {
            let name = ident(&variant.ident);
            let codec = self.codec(&variant.ty);
            quote!(Self::#name(<#codec as __rt::Codec>::blank()))
        };
        variants
            .variants
            .get(variants.default)
            .map(blank)
            .unwrap_or_default()
    }

    fn variant_traits(&self, def: &Def, path: &TokenStream, variants: &Variants) -> TokenStream {
        let blank: TokenStream = self.blank_variant(variants);
        let has_default = def.api.default != DefaultValue::None
            && variants.role != Role::AnyRoot
            && !blank.is_empty();
        let default = has_default.then(|| default_impl(path, blank));
        let branches = def
            .api
            .conversions
            .iter()
            .map(|&index| self.conversion(path, &variants.variants[index]));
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
                members
                    .map(|member| from_impl(path, member, quote!(Self::#name(#value))))
                    .collect::<TokenStream>()
            });
        let text = (variants.role == Role::Union).then(|| quote!(__rt::text_traits!(#path);));
        quote!(#default #(#conversions)* #(#branches)* #text)
    }
}

fn enum_numbers(listed: &Enum) -> Vec<NamedMethod> {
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
    let from_number = quote! {
        #from_docs
        pub const fn from_number(number: #repr) -> Option<Self> {
            match number {
                #(#numbers => Option::Some(Self::#names),)*
                _ => Option::None,
            }
        }
    };
    vec![
        ("number".into(), quote!(#docs #to_number)),
        ("from_number".into(), from_number),
    ]
}
