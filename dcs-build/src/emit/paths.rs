//! Spells types and codecs so that they resolve from a given module.

use std::cell::Cell;
use std::collections::HashMap;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::abbreviations::Abbreviations;
use super::data_sets::set_schema_ident;
use super::twins::Twins;
use crate::model::{DefId, Field, Kind, Model, Ty, Visibility};
use crate::vocabulary::{Builtin, WhiteSpace};

const PRELUDE: [&str; 4] = ["Box", "Option", "String", "Vec"];
/// What the plumbing imports beside those.
const PRELUDE_TRAITS: [&str; 3] = ["DoubleEndedIterator", "Into", "IntoIterator"];

pub(crate) fn ident(name: &str) -> Ident {
    name.strip_prefix("r#").map_or_else(
        || Ident::new(name, Span::call_site()),
        |raw| Ident::new_raw(raw, Span::call_site()),
    )
}

/// Code from a setting, which was checked when the settings were.
pub(super) fn code(text: &str) -> TokenStream {
    text.parse().unwrap_or_default()
}

/// Spells types and paths as they are seen from one module.
pub(super) struct Printer<'m> {
    pub(super) model: &'m Model,
    pub(super) module: &'m [String],
    /// The names of the prelude that may mean something else here.
    pub(super) shadowed: Vec<&'static str>,
    pub(super) is_plumbing: bool,
    /// A codec has asked for the table of known types.
    pub(super) needs_known_types: Cell<bool>,
    pub(super) written: Option<&'m Written>,
    pub(super) twins: &'m Twins,
    pub(super) abbreviations: Abbreviations<'m>,
}

/// What the derive takes from the user's own item, as tokens, so that errors point into it.
#[derive(Default)]
pub(crate) struct Written {
    /// The type with its parameters.
    pub(crate) path: TokenStream,
    pub(crate) impl_generics: TokenStream,
    pub(crate) where_clause: TokenStream,
    pub(crate) parameters: Vec<Ident>,
    /// The codec of each `Ty::Written`.
    pub(crate) codecs: Vec<TokenStream>,
    pub(crate) blank: Blank,
    /// Where each field or variant is, by its name.
    pub(crate) spans: HashMap<String, Span>,
    /// For a named collection, the codec of its one field.
    pub(crate) inner: TokenStream,
    pub(crate) known_types: Vec<TokenStream>,
    /// The item follows XmlSerializer, so its members say themselves whether they may be nil.
    pub(crate) is_xml: bool,
}

/// How a derived type makes the value to read into.
pub(crate) enum Blank {
    /// Each field, with its codec, or with `None` if it has its `Default`.
    Fields(Vec<(TokenStream, Option<TokenStream>)>),
    /// The first of these variants whose blank has an end, each with its codec.
    Variants(Vec<(Ident, TokenStream)>),
}

impl Default for Blank {
    fn default() -> Self {
        Self::Fields(Vec::new())
    }
}

impl<'m> Printer<'m> {
    pub(super) fn in_module(
        model: &'m Model,
        twins: &'m Twins,
        module: &'m [String],
        defs: &[DefId],
    ) -> Self {
        // The top level is the user's own module, where anything may be shadowed.
        let shadowed = PRELUDE
            .into_iter()
            .filter(|name| module.is_empty() || defs.iter().any(|&id| model[id].ident == *name))
            .collect();
        Self {
            module,
            shadowed,
            is_plumbing: false,
            ..Self::in_plumbing(model, twins)
        }
    }

    pub(super) fn in_plumbing(model: &'m Model, twins: &'m Twins) -> Self {
        Self {
            model,
            module: &[],
            shadowed: Vec::new(),
            is_plumbing: true,
            needs_known_types: Cell::new(false),
            written: None,
            twins,
            abbreviations: Abbreviations::default(),
        }
    }

    pub(super) fn prelude(&self, name: &str) -> TokenStream {
        let item = ident(name);
        let module = if name == "Box" {
            ident("boxed")
        } else {
            ident(&name.to_lowercase())
        };
        if self.shadowed.contains(&name) {
            quote!(::std::#module::#item)
        } else {
            quote!(#item)
        }
    }

    /// The start of an implementation of one of the runtime's traits.
    pub(super) fn implement(&self, name: &str, path: &TokenStream) -> TokenStream {
        let name = ident(name);
        let generics = self.written.map(|own| &own.impl_generics);
        let bounds = self.written.map(|own| &own.where_clause);
        quote!(impl #generics __rt::#name for #path #bounds)
    }

    pub(super) fn path(&self, id: DefId) -> TokenStream {
        if let Some(written) = self.written {
            return written.path.clone();
        }
        let def = &self.model[id];
        match &def.visibility {
            Visibility::Extern(path) => return code(path),
            Visibility::Hidden => {
                let marker = format_ident!("__Items{}", id.0);
                return quote!(#marker);
            }
            Visibility::Public | Visibility::Unused => {}
        }
        let name = ident(&def.ident);
        let is_imported = PRELUDE
            .iter()
            .chain(&PRELUDE_TRAITS)
            .any(|own| *own == def.ident);
        if self.is_plumbing && def.module.is_empty() && is_imported {
            return quote!(self::#name);
        }
        if let Some(module) = self.abbreviations.get(&def.module) {
            return quote!(#module::#name);
        }
        let common = self
            .module
            .iter()
            .zip(&def.module)
            .take_while(|(a, b)| a == b)
            .count();
        let up = self.module[common..].iter().map(|_| quote!(super));
        let down = def.module[common..].iter().map(|name| ident(name));
        quote!(#(#up::)* #(#down::)* #name)
    }

    pub(super) fn field_type(&self, field: &Field) -> TokenStream {
        let ty: Ty = field.spelled_type();
        if field.wire.max > 1 {
            self.generic("Vec", &ty)
        } else {
            self.ty(&ty)
        }
    }

    fn generic(&self, name: &str, inner: &Ty) -> TokenStream {
        let outer = self.prelude(name);
        let inner = self.ty(inner);
        quote!(#outer<#inner>)
    }

    pub(super) fn ty(&self, ty: &Ty) -> TokenStream {
        let vec = || self.prelude("Vec");
        match ty {
            _ if ty.is_string() => self.prelude("String"),
            Ty::Builtin(Builtin::Bytes) => self.generic("Vec", &Ty::Builtin(Builtin::U8)),
            Ty::Builtin(builtin) => builtin_type(*builtin),
            Ty::BigInteger => quote!(::dcs_runtime::BigInteger),
            Ty::BigDecimal => quote!(::dcs_runtime::BigDecimal),
            Ty::Parsed(path, _) => code(path),
            Ty::DateTimeOffset => quote!(::dcs_runtime::DateTimeOffset),
            Ty::XmlElement | Ty::AnyElement => quote!(::dcs_runtime::XmlElement),
            Ty::XmlNodes => [vec(), quote!(<::dcs_runtime::XmlNode>)]
                .into_iter()
                .collect(),
            Ty::AnyAttributes => [vec(), quote!(<::dcs_runtime::XmlAttribute>)]
                .into_iter()
                .collect(),
            Ty::Properties => quote!(::dcs_runtime::Properties),
            Ty::DataSet | Ty::TypedDataSet(_) => quote!(::dcs_runtime::DataSet),
            Ty::DataTable => quote!(::dcs_runtime::DataTable),
            Ty::Def(id) => self.path(*id),
            Ty::Shared(id) => {
                let object = self.path(*id);
                quote!(::dcs_runtime::Shared<#object>)
            }
            Ty::Items(id) | Ty::Run(id) => self.items(*id),
            Ty::Written(index) => self
                .written
                .and_then(|written| written.codecs.get(*index))
                .cloned()
                .unwrap_or_default(),
            Ty::List(item) => self.generic("Vec", item),
            Ty::Patterned(inner) | Ty::Defaulted(inner) => self.ty(inner),
            Ty::Option(inner) => self.generic("Option", inner),
            Ty::Boxed(inner) => self.generic("Box", inner),
        }
    }

    /// The `Vec` or map that holds a collection's items.
    pub(super) fn items(&self, id: DefId) -> TokenStream {
        let vec = self.prelude("Vec");
        let types = self.model[id]
            .fields()
            .iter()
            .map(|field| self.ty(&field.spelled_type()));
        match &self.model[id].kind {
            Kind::Dictionary(dictionary) if dictionary.is_hashed => {
                quote!(::dcs_runtime::IndexMap<#(#types),*>)
            }
            Kind::Dictionary(_) => quote!(#vec<(#(#types),*)>),
            _ => quote!(#vec<#(#types),*>),
        }
    }

    /// The runtime's marker for how a collection's items are held.
    pub(super) fn holder(&self, id: DefId) -> Ident {
        ident(match &self.model[id].kind {
            Kind::Dictionary(dictionary) if dictionary.is_hashed => "Map",
            Kind::Dictionary(_) => "Pairs",
            _ => "Items",
        })
    }

    /// The type that reads and writes `ty`, where `__rt` is in scope.
    pub(super) fn codec(&self, ty: &Ty) -> TokenStream {
        self.named_codec(ty).unwrap_or_else(|| self.ty(ty))
    }

    /// The codec of `ty`, unless that is the type itself, which rustc infers faster than it checks a name.
    pub(super) fn named_codec(&self, ty: &Ty) -> Option<TokenStream> {
        let wrapped = |wrapper: TokenStream, inner: &Ty| {
            let inner = self.codec(inner);
            quote!(#wrapper<#inner>)
        };
        Some(match ty {
            Ty::Builtin(Builtin::AnyType) => {
                self.needs_known_types.set(true);
                quote!(__rt::Any<__Known>)
            }
            Ty::Builtin(Builtin::Text(WhiteSpace::Replace)) => quote!(__rt::Replaced),
            Ty::Builtin(Builtin::Text(WhiteSpace::Collapse)) => quote!(__rt::Collapsed),
            Ty::Builtin(Builtin::Uri) => quote!(__rt::Uri),
            Ty::Builtin(Builtin::Bytes) => quote!(__rt::Bytes),
            Ty::Builtin(Builtin::Date) => quote!(__rt::XsDate),
            Ty::Builtin(Builtin::Time) => quote!(__rt::XsTime),
            Ty::Builtin(Builtin::Duration) => quote!(__rt::AnyDuration),
            Ty::TypedDataSet(index) => {
                let schema = set_schema_ident(*index);
                quote!(__rt::TypedSet<#schema>)
            }
            Ty::Parsed(path, text) => {
                let own = code(path);
                let text = self.codec(text);
                quote!(__rt::Parsed<#own, #text>)
            }
            Ty::XmlNodes => quote!(__rt::Nodes),
            Ty::AnyElement => quote!(__rt::AnyElement),
            Ty::Items(id) => {
                let holder = self.holder(*id);
                let collection = self.path(*id);
                quote!(__rt::#holder<#collection>)
            }
            Ty::Run(id) => wrapped(quote!(__rt::Run), &Ty::Def(*id)),
            Ty::List(item) => wrapped(quote!(__rt::List), item),
            Ty::Patterned(inner) => wrapped(quote!(__rt::Patterned), inner),
            Ty::Defaulted(inner) => wrapped(quote!(__rt::Defaulted), inner),
            Ty::Option(inner) => {
                let (option, inner) = (self.prelude("Option"), self.named_codec(inner)?);
                quote!(#option<#inner>)
            }
            Ty::Boxed(inner) => wrapped(quote!(__rt::Boxed), inner),
            Ty::Written(_) => self.ty(ty),
            _ => return None,
        })
    }
}

pub(super) fn builtin_type(builtin: Builtin) -> TokenStream {
    match builtin {
        Builtin::Bool => quote!(bool),
        Builtin::I8 => quote!(i8),
        Builtin::I16 => quote!(i16),
        Builtin::I32 => quote!(i32),
        Builtin::I64 => quote!(i64),
        Builtin::U8 => quote!(u8),
        Builtin::U16 => quote!(u16),
        Builtin::U32 => quote!(u32),
        Builtin::U64 => quote!(u64),
        Builtin::F32 => quote!(f32),
        Builtin::F64 => quote!(f64),
        Builtin::Decimal => quote!(::dcs_runtime::Decimal),
        Builtin::DateTime => quote!(::dcs_runtime::DateTime),
        Builtin::Duration | Builtin::TimeSpan => quote!(::dcs_runtime::Duration),
        Builtin::Date | Builtin::DateOnly => quote!(::dcs_runtime::Date),
        Builtin::Time | Builtin::TimeOnly => quote!(::dcs_runtime::Time),
        Builtin::QName => quote!(::dcs_runtime::QName),
        Builtin::Char => quote!(::dcs_runtime::Char),
        Builtin::Guid => quote!(::dcs_runtime::Uuid),
        Builtin::AnyType => quote!(::dcs_runtime::Value),
        Builtin::Bytes => quote!(::std::vec::Vec<u8>),
        Builtin::AnySimpleType
        | Builtin::Unknown
        | Builtin::String
        | Builtin::Text(_)
        | Builtin::Uri => {
            quote!(::std::string::String)
        }
    }
}
