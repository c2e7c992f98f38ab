//! A user's own type in the place of a text, by way of `FromStr` and `Display`.

use std::borrow::Cow;
use std::fmt::{Display, Write};
use std::marker::PhantomData;
use std::str::FromStr;

use super::strings::{Collapsed, Replaced};
use super::wrappers::List;
use crate::contract::codec::parse;
use crate::contract::{Codec, Invalid, Simple, Type};
use crate::error::{Result, excerpt};
use crate::write::Writer;
use crate::xml::chars::{collapse, replace, trim};
use crate::xml::namespace::XS;
use crate::xml::scope::Scope;
use crate::{Error, QName};

/// The codec of the schema's own type, which says what a text means apart from its document.
pub trait TextForm: Simple {
    /// The text that `FromStr` gets.
    fn detach<'t>(text: &'t str, _: &Scope<'_>) -> std::result::Result<Cow<'t, str>, Invalid> {
        Ok(text.into())
    }

    /// Writes the text that `Display` has given.
    fn put(text: &str, writer: &mut Writer<'_>) -> Result {
        writer.put(text.as_bytes());
        Ok(())
    }
}

impl TextForm for String {}

impl TextForm for Replaced {
    fn detach<'t>(text: &'t str, _: &Scope<'_>) -> std::result::Result<Cow<'t, str>, Invalid> {
        Ok(replace(text))
    }
}

impl TextForm for Collapsed {
    fn detach<'t>(text: &'t str, _: &Scope<'_>) -> std::result::Result<Cow<'t, str>, Invalid> {
        Ok(collapse(text))
    }
}

/// One qualified name or several, each as `{namespace}name`.
impl TextForm for List<QName> {
    fn detach<'t>(text: &'t str, scope: &Scope<'_>) -> std::result::Result<Cow<'t, str>, Invalid> {
        let names: Vec<String> = Self::parse(text, scope)?
            .iter()
            .map(QName::to_string)
            .collect();
        Ok(names.join(" ").into())
    }

    fn put(text: &str, writer: &mut Writer<'_>) -> Result {
        let names: Vec<QName> = parse::<Self>(text).map_err(|_| {
            Error::unwritable("`Display` has given no qualified name")
                .with_expected("`{namespace}name`")
                .with_found(excerpt(text))
        })?;
        Self::format(&names, writer)
    }
}

/// The codec of the user's `T`, in the place of a text of the form `F`.
pub struct Parsed<T, F>(PhantomData<(T, F)>);

impl<T: FromStr + Display + Default + PartialEq + 'static, F: TextForm> Codec for Parsed<T, F> {
    type Value = T;
    const TYPE: &'static Type = &Type::simple(XS, "string");

    fn blank() -> T {
        T::default()
    }

    crate::__simple_methods!();
}

impl<T: FromStr + Display + Default + PartialEq + 'static, F: TextForm> Simple for Parsed<T, F> {
    const QUALIFIED: bool = F::QUALIFIED;

    /// The white space around a string is dropped only if the user's type refuses it.
    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<T, Invalid> {
        let text: Cow<'_, str> = F::detach(text, scope)?;
        text.parse()
            .or_else(|_| trim(&text).parse())
            .map_err(|_| Invalid::SPELLING)
    }

    fn format(value: &T, writer: &mut Writer<'_>) -> Result {
        let mut text = String::new();
        write!(text, "{value}").map_err(|_| {
            Error::unwritable(format!(
                "`Display` has failed for `{}`",
                std::any::type_name::<T>()
            ))
        })?;
        F::put(&text, writer)
    }

    fn expected() -> String {
        format!("a text that `{}` parses", std::any::type_name::<T>())
    }
}
