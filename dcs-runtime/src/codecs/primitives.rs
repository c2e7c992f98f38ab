//! Numbers, dates and the other primitives whose text is all there is to them.

use crate::contract::{Invalid, Simple};
use crate::error::Result;
use crate::types::typed::Typed;
use crate::write::Writer;
use crate::xml::scope::Scope;
use crate::{BigDecimal, BigInteger, Char, Date, DateTime, Decimal, Time, Uuid};

/// Each row gives a type, its name in XML, and the methods that tie it to binary XML.
macro_rules! primitives {
    ($($type:ty: $namespace:ident $name:literal $(, $methods:ident!($variant:ident))?;)*) => {$(
        primitive!($type, $namespace, $name);
        spelled!($type, $type, $($methods!($variant);)?);
    )*};
}

/// As `typed!`, for a float, which may come in any record of a number.
macro_rules! float {
    ($variant:ident) => {
        /// .NET stores a double as a float record wherever that loses nothing.
        #[inline]
        fn from_typed(typed: Typed) -> Option<Self> {
            let exact = match typed {
                Typed::F32(value) => f64::from(value),
                Typed::F64(value) => value,
                Typed::Integer(value) => return Some(value as Self),
                _ => return None,
            };
            let value = exact as Self;
            (value.is_finite() == exact.is_finite()).then_some(value)
        }

        #[inline]
        fn to_typed(value: &Self) -> Option<Typed> {
            Some(Typed::$variant(*value))
        }
    };
}

primitives! {
    bool: XS "boolean", typed!(Bool);
    i8: XS "byte", typed!(Integer);
    i16: XS "short", typed!(Integer);
    i32: XS "int", typed!(Integer);
    i64: XS "long", typed!(Integer);
    u8: XS "unsignedByte", typed!(Integer);
    u16: XS "unsignedShort", typed!(Integer);
    u32: XS "unsignedInt", typed!(Integer);
    u64: XS "unsignedLong", typed!(Integer);
    f32: XS "float", float!(F32);
    f64: XS "double", float!(F64);
    Decimal: XS "decimal", typed!(Decimal);
    DateTime: XS "dateTime", typed!(DateTime);
    BigInteger: XS "integer";
    BigDecimal: XS "decimal";
    Date: SER "dateOnly";
    Time: SER "timeOnly";
    Uuid: SER "guid", typed!(Guid);
    Char: SER "char";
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
