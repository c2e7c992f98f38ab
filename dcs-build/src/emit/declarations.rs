//! The structs and enums that users see.

use std::collections::HashSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::docs::{doc_comment, documented};
use super::paths::{Printer, builtin_type, code, ident};
use crate::model::{Def, DefId, DefaultValue, Enum, Kind, Role, Struct, Variants};
use crate::vocabulary::Builtin;

/// A declaration, before the attributes that silence lints are added.
pub(super) enum Item {
    Plain(TokenStream),
    /// A struct in the syntax of `bitflags!`.
    Flags(TokenStream),
    /// A struct around a number, and an `impl` for it in the syntax of `bitflags!`.
    BareFlags(TokenStream, TokenStream),
}

impl Item {
    pub(super) fn with(self, attributes: Option<&TokenStream>) -> TokenStream {
        let flags =
            |item: TokenStream| quote!(::dcs_runtime::__private::bitflags! { #attributes #item });
        match self {
            Self::Plain(item) => quote!(#attributes #item),
            Self::Flags(item) => flags(item),
            Self::BareFlags(item, constants) => [quote!(#attributes #item), flags(constants)]
                .into_iter()
                .collect(),
        }
    }
}

/// A number as a literal with no suffix.
pub(super) fn number(value: i128) -> TokenStream {
    let sign = (value < 0).then(|| quote!(-));
    let digits = Literal::u128_unsuffixed(value.unsigned_abs());
    quote!(#sign #digits)
}

impl Printer<'_> {
    pub(super) fn declaration(&self, id: DefId) -> Option<Item> {
        let def = &self.model[id];
        let name = ident(&def.ident);
        let debug = (!def.api.has_brief_debug).then(|| quote!(Debug,));
        let default = (def.api.default == DefaultValue::Derived).then(|| quote!(, Default));
        let plain = || self.header(def, quote!(#debug Clone, PartialEq #default));
        let tuple = |inner: TokenStream| {
            let header = plain();
            quote!(#header pub struct #name(pub #inner);)
        };
        Some(Item::Plain(match &def.kind {
            Kind::Struct(record) => {
                let header = plain();
                let fields = self.fields(record);
                quote!(#header pub struct #name { #fields })
            }
            Kind::Variants(variants) => self.variants(def, variants),
            Kind::Enum(flags) if flags.is_flags => return Some(self.flags(def, flags)),
            Kind::Enum(listed) => self.enumeration(def, listed),
            Kind::Collection(_) | Kind::Dictionary(_) => tuple(self.items(id)),
            Kind::Newtype(inner) => tuple(self.ty(&inner.ty)),
            Kind::Alias(target) => {
                let docs = documented(&def.docs, &def.doc_alias);
                let target = self.ty(&target.ty);
                quote!(#docs pub type #name = #target;)
            }
            Kind::Opaque => return None,
        }))
    }

    fn header(&self, def: &Def, derives: TokenStream) -> TokenStream {
        let text: &str = match def.role() {
            Some(Role::Family) => "This type or one of its subtypes, as xsi:type says.",
            Some(Role::AnyRoot) => "Whichever global element a document holds.",
            _ => &def.docs,
        };
        let docs = documented(text, &def.doc_alias);
        let built_in = format!("Debug, {derives}");
        let is_new = |path: &&String| !built_in.split(',').any(|own| own.trim() == path.trim());
        let more = self
            .model
            .derives
            .iter()
            .filter(is_new)
            .map(|path| code(path));
        let attributes = def.attributes.iter().map(|attribute| code(attribute));
        let serde = self.model.derives_serde.then(|| {
            quote! {
                #[derive(::dcs_runtime::__private::serde::Serialize, ::dcs_runtime::__private::serde::Deserialize)]
                #[serde(crate = "::dcs_runtime::__private::serde")]
            }
        });
        quote!(#docs #[derive(#derives #(, #more)*)] #serde #(#attributes)*)
    }

    fn fields(&self, record: &Struct) -> TokenStream {
        let fields = record.fields.iter().map(|field| {
            let docs = documented(&field.docs, &field.doc_alias);
            let name = ident(&field.ident);
            let ty = self.field_type(field);
            quote!(#docs pub #name: #ty,)
        });
        let extension = record.extension_data.as_deref().map(|name| {
            let name = ident(name);
            let optional = self.model.derives_serde.then(|| quote!(#[serde(default)]));
            quote!(#optional pub #name: ::dcs_runtime::ExtensionData,)
        });
        quote!(#(#fields)* #extension)
    }

    fn variants(&self, def: &Def, variants: &Variants) -> TokenStream {
        let header = self.header(def, quote!(Debug, Clone, PartialEq));
        let name = ident(&def.ident);
        let own = variants.variants.iter().map(|variant| {
            let docs = documented(&variant.docs, &variant.doc_alias);
            let name = ident(&variant.ident);
            let ty = self.ty(&variant.spelled_type());
            quote!(#docs #name(#ty),)
        });
        let nil = (variants.role == Role::AnyRoot).then(|| {
            let docs = doc_comment("A root element that is nil.");
            quote!(#docs Nil(::dcs_runtime::XmlElement),)
        });
        quote!(#header pub enum #name { #(#own)* #nil })
    }

    fn enumeration(&self, def: &Def, listed: &Enum) -> TokenStream {
        let copy = (!listed.is_open).then(|| quote!(Copy,));
        let header = self.header(
            def,
            quote!(Debug, Clone, #copy PartialEq, Eq, Hash, Default),
        );
        // Rust has no aliases among discriminants; `number` serves every enum.
        let are_distinct = listed
            .values
            .iter()
            .map(|value| value.number)
            .collect::<HashSet<_>>()
            .len()
            == listed.values.len();
        let repr = listed.repr.filter(|_| are_distinct && !listed.is_open);
        let default = listed
            .values
            .iter()
            .position(|value| value.number == Some(0))
            .unwrap_or_default();
        let variants = listed.values.iter().enumerate().map(|(index, value)| {
            let docs = doc_comment(&value.docs);
            let name = ident(&value.ident);
            let number = number(value.number.unwrap_or_default());
            let default = (index == default).then(|| quote!(#[default]));
            let discriminant = repr.map(|_| quote!(= #number));
            quote!(#docs #default #name #discriminant,)
        });
        let unknown = listed.is_open.then(|| {
            let docs = doc_comment("A value that the schema lacks.");
            let string = self.prelude("String");
            quote!(#docs Unknown(#string),)
        });
        let name = ident(&def.ident);
        let repr = repr
            .filter(|repr| *repr != Builtin::I32)
            .map(builtin_type)
            .map(|repr| quote!(#[repr(#repr)]));
        quote!(#header #repr pub enum #name { #(#variants)* #unknown })
    }

    fn flags(&self, def: &Def, flags: &Enum) -> Item {
        let debug = (!def.api.has_bare_bits).then(|| quote!(Debug,));
        let header = self.header(
            def,
            quote!(#debug Clone, Copy, PartialEq, Eq, Hash, Default),
        );
        let name = ident(&def.ident);
        let repr = builtin_type(flags.repr.unwrap_or(Builtin::I32));
        let constants = flags.values.iter().map(|value| {
            let docs = doc_comment(&value.docs);
            let name = ident(&value.ident);
            let number = number(value.number.unwrap_or_default());
            quote!(#docs const #name = #number;)
        });
        if def.api.has_bare_bits {
            Item::BareFlags(
                quote!(#header pub struct #name(#repr);),
                quote!(impl #name: #repr { #(#constants)* }),
            )
        } else {
            Item::Flags(quote!(#header pub struct #name: #repr { #(#constants)* }))
        }
    }
}
