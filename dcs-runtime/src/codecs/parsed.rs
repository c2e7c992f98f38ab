//! A user's own type in the place of a text, by way of `FromStr` and `Display`.

use std::fmt::{Display, Write};
use std::marker::PhantomData;
use std::str::FromStr;

use crate::Error;
use crate::contract::{Codec, Invalid, Simple, Type};
use crate::error::Result;
use crate::write::Writer;
use crate::xml::chars::trim;
use crate::xml::namespace::XS;
use crate::xml::scope::Scope;

/// The codec of such a `T`.
pub struct Parsed<T>(PhantomData<T>);

impl<T: FromStr + Display + Default + PartialEq + 'static> Codec for Parsed<T> {
    type Value = T;
    const TYPE: &'static Type = &Type::simple(XS, "string");

    fn blank() -> T {
        T::default()
    }

    crate::__simple_methods!();
}

impl<T: FromStr + Display + Default + PartialEq + 'static> Simple for Parsed<T> {
    /// White space around the text is dropped only if the type refuses it.
    fn parse(text: &str, _: &Scope<'_>) -> std::result::Result<T, Invalid> {
        text.parse()
            .or_else(|_| trim(text).parse())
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
        writer.put(text.as_bytes());
        Ok(())
    }

    fn expected() -> String {
        format!("a text that `{}` parses", std::any::type_name::<T>())
    }
}
