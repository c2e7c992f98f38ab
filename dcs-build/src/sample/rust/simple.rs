//! The expressions for values of simple types.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Form, Writer};
use crate::emit::ident;
use crate::model::{Enum, EnumValue, Kind, Ty};
use crate::sample::tree::{Meaning, Value};
use crate::vocabulary::{Builtin, Name};

/// A value as the runtime parses it outside a document: with each qualified name as `{namespace}name`.
fn spelling(value: &Value) -> String {
    match &value.meaning {
        Meaning::Names(names) => names
            .iter()
            .map(Name::to_string)
            .collect::<Vec<String>>()
            .join(" "),
        _ => value.text.clone(),
    }
}

impl Writer<'_> {
    pub(super) fn simple(&self, ty: &Ty, value: &Value, form: Form) -> Option<TokenStream> {
        self.of_text(ty, &spelling(value), form)
    }

    fn of_text(&self, ty: &Ty, text: &str, form: Form) -> Option<TokenStream> {
        let name: TokenStream = self.ty(ty);
        let word: &str = text.trim();
        let parsed = || quote!(#word.parse::<#name>().unwrap());
        Some(match ty {
            _ if ty.is_string() && form == Form::Argument => quote!(#text),
            _ if ty.is_string() => quote!(#text.to_owned()),
            Ty::List(item) => {
                let items: Option<Vec<TokenStream>> = text
                    .split_whitespace()
                    .map(|word| self.of_text(item, word, form))
                    .collect();
                self.list(&items?, &[item], form)
            }
            Ty::Patterned(inner) => self.of_text(inner, text, form)?,
            Ty::Builtin(Builtin::Bool) => {
                let is_true: bool = matches!(word, "true" | "1");
                quote!(#is_true)
            }
            Ty::Builtin(Builtin::F32 | Builtin::F64) => match word.parse::<f64>() {
                Ok(number) if number.is_finite() => format!("{number:?}").parse().ok()?,
                _ => parsed(),
            },
            Ty::Builtin(Builtin::Decimal) => match word.parse::<i32>() {
                Ok(whole) => format!("dcs_runtime::Decimal::from({whole})")
                    .parse()
                    .ok()?,
                Err(_) => parsed(),
            },
            Ty::Builtin(Builtin::Bytes) => {
                let bytes: Vec<u8> =
                    dcs_runtime::__private::parse::<dcs_runtime::__private::Bytes>(word).ok()?;
                let bytes = Literal::byte_string(&bytes);
                quote!(#bytes.to_vec())
            }
            Ty::Builtin(Builtin::Char) => {
                let character: char = char::from_u32(word.parse().ok()?)?;
                quote!(dcs_runtime::Char::new(#character).unwrap())
            }
            Ty::Builtin(builtin) => match builtin.integer_range() {
                Some(range) => word
                    .parse::<i128>()
                    .ok()
                    .filter(|own| range.contains(own))?
                    .to_string()
                    .parse()
                    .ok()?,
                None => parsed(),
            },
            Ty::Def(id) => match &self.model[*id].kind {
                Kind::Enum(Enum { values, .. }) => {
                    match values.iter().find(|own| own.text.trim() == word) {
                        Some(EnumValue { ident: variant, .. }) => {
                            let variant = ident(variant);
                            quote!(#name::#variant)
                        }
                        None => parsed(),
                    }
                }
                _ => parsed(),
            },
            Ty::BigInteger | Ty::BigDecimal | Ty::Parsed(..) => parsed(),
            _ => return None,
        })
    }
}
