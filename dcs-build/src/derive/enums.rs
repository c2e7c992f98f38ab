//! Enumerations, flags, and the enum of a type and its subtypes.

use quote::quote;
use syn::spanned::Spanned;
use syn::{DataEnum, DeriveInput, Fields, Ident};

use super::Deriver;
use super::attributes::Options;
use crate::emit::Blank;
use crate::model::{Enum, EnumValue, Field, Kind, Role, Term, Variants, Wire};
use crate::vocabulary::Builtin;

/// The value of a variant that holds one, with no name.
pub(super) fn only_field(variant: &syn::Variant) -> Option<&syn::Field> {
    match &variant.fields {
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => fields.unnamed.first(),
        _ => None,
    }
}

impl Deriver {
    fn listed(&mut self, values: Vec<EnumValue>, repr: Option<Builtin>, is_flags: bool) -> Kind {
        Kind::Enum(Enum {
            values,
            base: self.written(quote!(::std::string::String)),
            equal_as: std::collections::BTreeSet::new(),
            repr,
            is_flags,
            is_open: false,
        })
    }

    pub(super) fn enumeration(&mut self, input: &DeriveInput, data: &DataEnum) -> Kind {
        if data.variants.is_empty() {
            return self.opaque(input.ident.span(), "an enumeration needs a variant");
        }
        let mut values = Vec::new();
        let mut taken = Vec::new();
        for variant in &data.variants {
            let options = self.recover(Options::parse(
                &variant.attrs,
                &["name", "number"],
                "a variant",
            ));
            let text = self.claim(
                &mut taken,
                self.options.name_of(&variant.ident, options.text("name")),
            );
            values.push(EnumValue {
                ident: variant.ident.to_string(),
                text,
                number: options.number,
                docs: String::new(),
            });
        }
        let reprs = input
            .attrs
            .iter()
            .filter(|attribute| attribute.path().is_ident("repr"))
            .filter_map(|attribute| attribute.parse_args::<Ident>().ok());
        let integers = [
            Builtin::I8,
            Builtin::I16,
            Builtin::I64,
            Builtin::U8,
            Builtin::U16,
            Builtin::U32,
            Builtin::U64,
        ];
        let repr = reprs
            .filter_map(|repr| {
                integers
                    .into_iter()
                    .find(|integer| repr == format!("{integer:?}").to_lowercase())
            })
            .next();
        self.listed(values, repr, false)
    }

    pub(super) fn flags(&mut self) -> Kind {
        let mut values = Vec::new();
        let mut taken = Vec::new();
        for (constant, name) in std::mem::take(&mut self.options.flags) {
            let (text, span) = self.options.name_of(&constant, name.as_ref());
            if text.is_empty() || text.contains(char::is_whitespace) {
                self.error(span, "the name of a flag is one word");
            }
            values.push(EnumValue {
                ident: constant.to_string(),
                text: self.claim(&mut taken, (text, span)),
                number: None,
                docs: String::new(),
            });
        }
        self.listed(values, None, true)
    }

    pub(super) fn family(&mut self, data: &DataEnum) -> Kind {
        let mut variants = Vec::new();
        for variant in &data.variants {
            self.recover(Options::parse(&variant.attrs, &[], "a subtype's variant"));
            let Some(field) = only_field(variant) else {
                return self.opaque(
                    variant.span(),
                    "every variant must hold one type, the base first; or else none may hold anything",
                );
            };
            let name = &variant.ident;
            let codec = self.codec(&field.ty, false);
            if variants.is_empty() {
                self.written.blank = Blank::Variants(vec![(name.clone(), codec.clone())]);
            }
            variants.push(Field::new(
                &name.to_string(),
                self.written(codec),
                Wire::new(Term::Content),
            ));
        }
        Kind::Variants(Variants::new(Role::Family, variants))
    }
}
