//! `#[dcs(…)]`.

use heck::{
    ToKebabCase, ToLowerCamelCase, ToShoutyKebabCase, ToShoutySnakeCase, ToSnakeCase,
    ToUpperCamelCase,
};
use proc_macro2::Span;
use syn::meta::ParseNestedMeta;
use syn::parse::Parse;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Ident, LitBool, LitInt, LitStr, Result, Token, Type, parenthesized};

use crate::diagnostic::nearest;

type Rename = fn(&str) -> String;

const CASES: &[(&str, Rename)] = &[
    ("PascalCase", str::to_upper_camel_case),
    ("camelCase", str::to_lower_camel_case),
    ("snake_case", str::to_snake_case),
    ("SCREAMING_SNAKE_CASE", str::to_shouty_snake_case),
    ("kebab-case", str::to_kebab_case),
    ("SCREAMING-KEBAB-CASE", str::to_shouty_kebab_case),
    ("lowercase", str::to_lowercase),
    ("UPPERCASE", str::to_uppercase),
];

/// The attributes of a type, a field or a variant. Each place allows only some.
#[derive(Default)]
pub(super) struct Options {
    texts: Vec<(String, LitStr)>,
    switches: Vec<(String, bool)>,
    pub(super) order: Option<u32>,
    pub(super) number: Option<i128>,
    pub(super) known_types: Vec<Type>,
    /// Each constant, with its name on the wire.
    pub(super) flags: Vec<(Ident, Option<LitStr>)>,
    rename: Option<Rename>,
    /// Every key that was given.
    pub(super) keys: Vec<(String, Span)>,
}

impl Options {
    pub(super) fn parse(attributes: &[Attribute], allowed: &[&str], place: &str) -> Result<Self> {
        let mut options = Self::default();
        for attribute in attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("dcs"))
        {
            attribute.parse_nested_meta(|meta| {
                let key = meta
                    .path
                    .get_ident()
                    .map(Ident::to_string)
                    .unwrap_or_default();
                if !allowed.contains(&key.as_str()) {
                    let listed = if allowed.is_empty() {
                        "it takes none".into()
                    } else {
                        format!("it takes {}", allowed.join(", "))
                    };
                    return Err(meta.error(format!(
                        "{place} has no attribute `{key}`: {}",
                        nearest(&key, allowed.iter().copied()).unwrap_or(listed)
                    )));
                }
                if options.keys.iter().any(|(earlier, _)| *earlier == key) {
                    return Err(meta.error(format!("`{key}` is given twice")));
                }
                options.keys.push((key.clone(), meta.path.span()));
                options.take(key, &meta)
            })?;
        }
        Ok(options)
    }

    fn take(&mut self, key: String, meta: &ParseNestedMeta<'_>) -> Result<()> {
        match key.as_str() {
            "order" => self.order = Some(meta.value()?.parse::<LitInt>()?.base10_parse()?),
            "number" => self.number = Some(meta.value()?.parse::<LitInt>()?.base10_parse()?),
            "known_types" => self.known_types = list(meta, Type::parse)?,
            "flags" => {
                self.flags = list(meta, |input| {
                    Ok((
                        input.parse()?,
                        input
                            .parse::<Option<Token![=]>>()?
                            .map(|_| input.parse())
                            .transpose()?,
                    ))
                })?
            }
            "rename_all" => {
                let case: LitStr = meta.value()?.parse()?;
                let unknown = || {
                    Error::new(
                        case.span(),
                        format!(
                            "unknown case: give one of {}",
                            CASES
                                .iter()
                                .map(|(name, _)| *name)
                                .collect::<Vec<_>>()
                                .join(", ")
                        ),
                    )
                };
                self.rename = Some(
                    CASES
                        .iter()
                        .find(|(name, _)| *name == case.value())
                        .ok_or_else(unknown)?
                        .1,
                );
            }
            "required" | "emit_default" | "skip" | "base" | "any_uri" | "value_type"
            | "reference" | "xml" | "attribute" | "text" | "unwrapped" | "choice" | "nillable" => {
                let is_on = !meta.input.peek(Token![=]) || meta.value()?.parse::<LitBool>()?.value;
                self.switches.push((key, is_on));
            }
            _ => {
                let text: LitStr = meta.value()?.parse()?;
                if text.value().is_empty() && key != "namespace" {
                    return Err(Error::new(text.span(), format!("`{key}` can't be empty")));
                }
                if key == "namespace" && text.value().contains(char::is_control) {
                    return Err(Error::new(
                        text.span(),
                        "a namespace can't hold a control character",
                    ));
                }
                if key == "namespace" && text.value() == "http://www.w3.org/2000/xmlns/" {
                    return Err(Error::new(
                        text.span(),
                        "this namespace is for declarations of prefixes alone",
                    ));
                }
                self.texts.push((key, text));
            }
        }
        Ok(())
    }

    pub(super) fn text(&self, key: &str) -> Option<&LitStr> {
        self.texts
            .iter()
            .find(|(own, _)| own == key)
            .map(|(_, text)| text)
    }

    pub(super) fn switch(&self, key: &str) -> Option<bool> {
        self.switches
            .iter()
            .find(|(own, _)| own == key)
            .map(|(_, is_on)| *is_on)
    }

    pub(super) fn is_on(&self, key: &str) -> bool {
        self.switch(key) == Some(true)
    }

    /// The wire name of a part of this type, and the token that gives it.
    pub(super) fn name_of(&self, part: &Ident, given: Option<&LitStr>) -> (String, Span) {
        let own = syn::ext::IdentExt::unraw(part).to_string();
        given.map_or_else(
            || {
                (
                    self.rename.map_or(own.clone(), |rename| rename(&own)),
                    part.span(),
                )
            },
            |name| (name.value(), name.span()),
        )
    }
}

fn list<T>(
    meta: &ParseNestedMeta<'_>,
    parse: fn(syn::parse::ParseStream<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let content;
    parenthesized!(content in meta.input);
    Ok(
        Punctuated::<T, Token![,]>::parse_terminated_with(&content, parse)?
            .into_iter()
            .collect(),
    )
}
