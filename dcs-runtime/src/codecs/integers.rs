//! Integers, `bool` and `char`.

use crate::Char;
use crate::contract::{Invalid, Simple};
use crate::error::Result;
use crate::write::Writer;
use crate::xml::chars::trim;
use crate::xml::scope::Scope;

/// Whether a number is negative, and what follows its sign.
#[inline]
pub(super) fn split_sign(text: &str) -> (bool, &[u8]) {
    match trim(text).as_bytes() {
        [b'-', digits @ ..] => (true, digits),
        [b'+', digits @ ..] | digits => (false, digits),
    }
}

#[inline]
pub(super) fn magnitude(digits: &[u8]) -> std::result::Result<u64, Invalid> {
    const ALWAYS_FITS: usize = 19;
    if digits.is_empty() {
        return Err(Invalid::SPELLING);
    }
    let mut value: u64 = 0;
    for digit in digits.iter().map(|byte| u64::from(byte.wrapping_sub(b'0'))) {
        value = match digit {
            10.. => return Err(super::decimal::misspelled(digits)),
            _ if digits.len() <= ALWAYS_FITS => value * 10 + digit,
            _ => value
                .checked_mul(10)
                .and_then(|value| value.checked_add(digit))
                .ok_or(Invalid::RANGE)?,
        };
    }
    Ok(value)
}

impl Writer<'_> {
    #[inline]
    pub(super) fn put_integer(&mut self, value: impl itoa::Integer) {
        self.output()
            .push_short(itoa::Buffer::new().format(value).as_bytes());
    }
}

macro_rules! integers {
    ($($type:ty: $name:literal),*) => {$(
        primitive!($type, XS, $name);

        impl Simple for $type {
            const PLAIN: bool = true;

            typed!(Integer);

            #[inline]
            fn parse(text: &str, _: &Scope<'_>) -> std::result::Result<Self, Invalid> {
                let (is_negative, digits) = split_sign(text);
                let value = i128::from(magnitude(digits)?);
                Self::try_from(if is_negative { -value } else { value }).map_err(|_| Invalid::RANGE)
            }

            #[inline]
            fn format(value: &Self, writer: &mut Writer<'_>) -> Result {
                writer.put_integer(*value);
                Ok(())
            }

            fn expected() -> String {
                format!("a whole number from {} to {}", Self::MIN, Self::MAX)
            }
        }
    )*};
}

integers! {
    i8: "byte", i16: "short", i32: "int", i64: "long",
    u8: "unsignedByte", u16: "unsignedShort", u32: "unsignedInt", u64: "unsignedLong"
}

primitive!(bool, XS, "boolean");

impl Simple for bool {
    const PLAIN: bool = true;

    typed!(Bool);

    #[inline]
    fn parse(text: &str, _: &Scope<'_>) -> std::result::Result<Self, Invalid> {
        match trim(text) {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(Invalid::SPELLING),
        }
    }

    #[inline]
    fn format(value: &Self, writer: &mut Writer<'_>) -> Result {
        let (text, length) = if *value { (b"true ", 4) } else { (b"false", 5) };
        *writer.output().room() = *text;
        writer.output().advance(length);
        Ok(())
    }

    fn expected() -> String {
        "`true`, `false`, `1` or `0`".into()
    }
}

primitive!(Char, SER, "char");

impl Simple for Char {
    const PLAIN: bool = true;

    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<Self, Invalid> {
        u16::parse(text, scope).map(Self)
    }

    fn format(value: &Self, writer: &mut Writer<'_>) -> Result {
        u16::format(&value.0, writer)
    }

    fn expected() -> String {
        "a character as its number, from 0 to 65535".into()
    }
}

primitive!(char, SER, "char");

/// Rust's `char`, where it is one UTF-16 unit.
impl Simple for char {
    const PLAIN: bool = true;

    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<Self, Invalid> {
        Char::parse(text, scope)?.to_char().ok_or(Invalid::because(
            "it is half of a surrogate pair, which `dcs_runtime::Char` can hold",
        ))
    }

    fn format(value: &Self, writer: &mut Writer<'_>) -> Result {
        let unit = Char::new(*value).ok_or_else(|| {
            crate::Error::unwritable(format!("{value:?} takes two of .NET's `char`s"))
        })?;
        Char::format(&unit, writer)
    }
}
