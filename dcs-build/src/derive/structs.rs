//! Structs: classes and named collections.

use proc_macro2::TokenStream;
use quote::quote;
use syn::spanned::Spanned;
use syn::{Error, Fields, Result, Type};

use super::Deriver;
use super::attributes::Options;
use super::field_types::{is_named, split};
use super::xml_members::asks_for_xml;
use crate::emit::Blank;
use crate::model::{Base, Dictionary, Field, Kind, Struct, Term, Ty, Wire};
use crate::vocabulary::escaped_names::encode;
use crate::vocabulary::{Name, UNBOUNDED};

impl Deriver {
    fn element(&self, name: &str, min: u32, max: u32) -> Wire {
        Wire::new(Term::Element(Name::new(&self.namespace, &encode(name)))).occurring(min, max)
    }

    pub(super) fn record(&mut self, fields: &Fields) -> Kind {
        const ALLOWED: &[&str] = &[
            "name",
            "order",
            "required",
            "emit_default",
            "skip",
            "base",
            "any_uri",
            "attribute",
            "text",
            "unwrapped",
            "choice",
            "namespace",
            "nillable",
        ];
        let asks = |field: &syn::Field| {
            Options::parse(&field.attrs, ALLOWED, "").is_ok_and(|options| asks_for_xml(&options))
        };
        self.written.is_xml = self.options.is_on("xml") || fields.iter().any(asks);
        let mut record = Struct::new(Vec::new(), false);
        let mut members = Vec::new();
        let mut blanks = Vec::new();
        for (field, ident) in fields
            .iter()
            .filter_map(|field| Some((field, field.ident.as_ref()?)))
        {
            let options = self.recover(Options::parse(&field.attrs, ALLOWED, "a field"));
            let is_extension_data = is_named(&field.ty, "ExtensionData");
            if let Some(alone) = ["skip", "base"]
                .into_iter()
                .find(|key| options.is_on(key))
                .or(is_extension_data.then_some("ExtensionData"))
            {
                let others = options.keys.iter().filter(|(key, _)| key != alone);
                for (key, span) in others {
                    self.error(*span, format!("`{key}` means nothing beside `{alone}`"));
                }
            }
            if options.is_on("skip") || is_extension_data {
                blanks.push((quote!(#ident), None));
                if !options.is_on("skip")
                    && record.extension_data.replace(ident.to_string()).is_some()
                {
                    self.error(field.ty.span(), "a struct has one `ExtensionData`");
                }
                continue;
            }
            self.written.spans.insert(ident.to_string(), ident.span());
            if self.written.is_xml && !options.is_on("base") {
                let (member, blank) = self.xml_member(ident, &field.ty, &options);
                blanks.push((quote!(#ident), blank));
                // XmlSerializer keeps the order of the fields.
                members.push(((options.order, Vec::new()), member));
                continue;
            }
            let codec = self.codec(&field.ty, options.is_on("any_uri"));
            blanks.push((quote!(#ident), Some(codec.clone())));
            let ty = self.written(codec);
            if options.is_on("base") {
                if record
                    .base
                    .replace(Base {
                        ty,
                        field: Some(ident.to_string()),
                    })
                    .is_some()
                {
                    self.error(ident.span(), "a struct has one base");
                }
                continue;
            }
            let (name, _) = self.options.name_of(ident, options.text("name"));
            if name.is_empty() {
                self.error(
                    ident.span(),
                    "`rename_all` leaves nothing of this name: give a `name`",
                );
            }
            let wire = Wire {
                emit_default: options.switch("emit_default") != Some(false),
                ..self.element(&name, options.is_on("required").into(), 1)
            };
            let ty = if wire.emit_default || is_named(&field.ty, "Option") {
                ty
            } else {
                Ty::Defaulted(Box::new(ty))
            };
            // .NET orders members by `Order`, then by the UTF-16 of their names on the wire.
            members.push((
                (
                    options.order,
                    encode(&name).encode_utf16().collect::<Vec<u16>>(),
                ),
                Field::new(&ident.to_string(), ty, wire),
            ));
        }
        members.sort_by(|(a, _), (b, _)| a.cmp(b));
        record.fields = members.into_iter().map(|(_, member)| member).collect();
        let is_content = |field: &Field| !matches!(field.wire.term, Term::Attribute(_));
        record.fields.sort_by_key(is_content);
        self.written.blank = Blank::Fields(blanks);
        Kind::Struct(record)
    }

    pub(super) fn collection(&mut self, fields: &Fields) -> Result<Kind> {
        let (Some(field), 1) = (fields.iter().next(), fields.len()) else {
            return Err(Error::new_spanned(
                fields,
                "a tuple struct is a named collection, and holds one list or map",
            ));
        };
        let options = Options::parse(&field.attrs, &["any_uri"], "a collection's field")?;
        let inner = self.codec(&field.ty, options.is_on("any_uri"));
        self.written.blank = Blank::Fields(vec![(quote!(0), Some(inner.clone()))]);
        self.written.inner = inner.clone();
        let [item, key, value] = ["item_name", "key_name", "value_name"]
            .map(|key| self.options.text(key).map(syn::LitStr::value));
        let item = self.element(&item.unwrap_or_default(), 0, UNBOUNDED);
        if key.is_none() && value.is_none() && !is_map(&field.ty) {
            return Ok(Kind::Collection(Field::new(
                "",
                self.written(quote!(<#inner as __rt::ListOf>::Item)),
                item,
            )));
        }
        let mut part = |name: &str, codec: TokenStream| {
            Field::new("", self.written(codec), self.element(name, 1, 1))
        };
        let pair = [
            part(
                key.as_deref().unwrap_or("Key"),
                quote!(<#inner as __rt::MapOf>::Key),
            ),
            part(
                value.as_deref().unwrap_or("Value"),
                quote!(<#inner as __rt::MapOf>::Item),
            ),
        ];
        Ok(Kind::Dictionary(Box::new(Dictionary {
            entry: item,
            pair,
            is_hashed: false,
        })))
    }
}

fn is_map(ty: &Type) -> bool {
    split(ty).is_some_and(|(name, arguments)| {
        name.ends_with("Map") || matches!(arguments[..], [Type::Tuple(_)])
    })
}
