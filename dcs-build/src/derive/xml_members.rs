//! What XmlSerializer has and data contracts lack: attributes, text, unwrapped lists and choices.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DataEnum, Type};

use super::Deriver;
use super::attributes::Options;
use super::enums::only_field;
use super::field_types::{is_named, split};
use crate::emit::Blank;
use crate::model::{Field, Kind, Role, Term, Wire};
use crate::vocabulary::escaped_names::encode;
use crate::vocabulary::{Name, UNBOUNDED, XML};

/// A field is at most one of these.
const FORMS: [&str; 4] = ["attribute", "text", "unwrapped", "choice"];

/// Whether a field's attributes make its struct follow XmlSerializer.
pub(super) fn asks_for_xml(options: &Options) -> bool {
    FORMS
        .iter()
        .chain(&["nillable"])
        .any(|key| options.is_on(key))
        || options.text("namespace").is_some()
}

/// The `T` of a `wrapper<T>`.
fn inside<'t>(ty: &'t Type, wrapper: &str) -> Option<&'t Type> {
    match split(ty)? {
        (name, arguments) if name == wrapper && arguments.len() == 1 => Some(arguments[0]),
        _ => None,
    }
}

impl Deriver {
    /// The member for the field `ident`, and the codec that makes its blank value unless it is a list.
    pub(super) fn xml_member(
        &mut self,
        ident: &syn::Ident,
        ty: &Type,
        options: &Options,
    ) -> (Field, Option<TokenStream>) {
        let form = FORMS.into_iter().find(|key| options.is_on(key));
        self.refuse_misfits(form, options);
        let item = inside(ty, "Vec").filter(|_| matches!(form, Some("unwrapped" | "choice")));
        if form == Some("unwrapped") && item.is_none() {
            self.error(ty.span(), "an unwrapped list is a `Vec`");
        }
        let is_optional = is_named(item.unwrap_or(ty), "Option");
        if options.is_on("nillable") && !is_optional {
            self.error(ty.span(), "only an `Option` can be nil");
        }
        if is_optional && (form == Some("text") || form == Some("choice") && item.is_some()) {
            self.error(ty.span(), "nothing in XML would stand for `None` here");
        }
        let codec = match form {
            Some("attribute" | "text") => self.text_codec(ty, options.is_on("any_uri")),
            _ => self.codec(item.unwrap_or(ty), options.is_on("any_uri")),
        };
        let term = match form {
            Some("text") => Term::Text,
            Some("choice") => Term::Group,
            Some("attribute") => Term::Attribute(self.xml_name(ident, options, true)),
            _ => Term::Element(self.xml_name(ident, options, false)),
        };
        let is_required =
            options.is_on("required") || term == Term::Group && !is_optional && item.is_none();
        let wire = Wire {
            is_nillable: options.is_on("nillable") || is_optional && item.is_some(),
            ..Wire::new(term).occurring(
                is_required.into(),
                if item.is_some() { UNBOUNDED } else { 1 },
            )
        };
        let blank: Option<TokenStream> = item.is_none().then(|| codec.clone());
        (
            Field::new(&ident.to_string(), self.written(codec), wire),
            blank,
        )
    }

    fn refuse_misfits(&mut self, form: Option<&str>, options: &Options) {
        let fitting: &[&str] = match form {
            Some("text") => &["any_uri"],
            Some("choice") => &["order", "required"],
            Some(_) => &["name", "namespace", "order", "required", "any_uri"],
            None => &[
                "name",
                "namespace",
                "order",
                "required",
                "any_uri",
                "nillable",
            ],
        };
        for (key, span) in &options.keys {
            if Some(key.as_str()) != form
                && !fitting.contains(&key.as_str())
                && options
                    .switch(key)
                    .is_none_or(|is_on| is_on || key == "emit_default")
            {
                let context = form.map_or(
                    "in a struct that follows XmlSerializer, where `None` is left out".into(),
                    |form| format!("beside `{form}`"),
                );
                self.error(*span, format!("`{key}` means nothing {context}"));
            }
        }
    }

    /// In a text, a `Vec` is base64 or a list of words.
    fn text_codec(&mut self, ty: &Type, is_uri: bool) -> TokenStream {
        let span = ty.span();
        match (inside(ty, "Option"), inside(ty, "Vec")) {
            (Some(inner), _) => {
                let inner = self.text_codec(inner, is_uri);
                quote_spanned!(span=> ::core::option::Option<#inner>)
            }
            (_, Some(item)) if is_named(item, "u8") => quote!(__rt::Bytes),
            (_, Some(item)) => {
                let item = self.codec(item, is_uri);
                quote_spanned!(span=> ::dcs_runtime::__private::List<#item>)
            }
            _ => self.codec(ty, is_uri),
        }
    }

    /// An attribute is in no namespace, and an element in its type's, unless it says otherwise.
    fn xml_name(&mut self, ident: &syn::Ident, options: &Options, is_attribute: bool) -> Name {
        let (local, span) = self.options.name_of(ident, options.text("name"));
        let usual = if is_attribute { "" } else { &self.namespace };
        let namespace: Option<String> = options.text("namespace").map(syn::LitStr::value);
        // XmlSerializer takes this one prefix in an attribute's name.
        let name: Name = match local
            .strip_prefix("xml:")
            .filter(|_| is_attribute && namespace.is_none())
        {
            Some(own) if !own.is_empty() => Name::new(XML, &encode(own)),
            _ => Name::new(namespace.as_deref().unwrap_or(usual), &encode(&local)),
        };
        if local.is_empty() || is_attribute && name.is("", "xmlns") {
            self.error(span, "XML doesn't allow this name: give another `name`");
        }
        name
    }

    /// An enum whose variants are elements, of which one comes.
    pub(super) fn choice(&mut self, input: &syn::DeriveInput, data: &DataEnum) -> Kind {
        let mut variants = Vec::new();
        let mut blanks: Vec<(syn::Ident, TokenStream)> = Vec::new();
        for variant in &data.variants {
            let options = self.recover(Options::parse(
                &variant.attrs,
                &["name", "namespace", "any_uri"],
                "a branch",
            ));
            let Some(field) = only_field(variant) else {
                return self.opaque(
                    variant.span(),
                    "a branch holds one value: that of its element",
                );
            };
            let ident = &variant.ident;
            let codec = self.codec(&field.ty, options.is_on("any_uri"));
            blanks.push((ident.clone(), codec.clone()));
            self.written.spans.insert(ident.to_string(), ident.span());
            let element = Term::Element(self.xml_name(ident, &options, false));
            let wire = Wire {
                is_nillable: is_named(&field.ty, "Option"),
                ..Wire::new(element).occurring(1, 1)
            };
            variants.push(Field::new(&ident.to_string(), self.written(codec), wire));
        }
        if variants.is_empty() {
            return self.opaque(input.ident.span(), "a choice needs a branch");
        }
        self.written.blank = Blank::Variants(blanks);
        Kind::Variants(crate::model::Variants::new(Role::Choice, variants))
    }
}
