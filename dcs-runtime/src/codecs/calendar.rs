//! `xs:date` and `xs:time`. As their own codecs, `Date` and `Time` are .NET's `dateOnly` and `timeOnly`.

use crate::contract::{Codec, Invalid, Simple, Type};
use crate::error::Result;
use crate::write::Writer;
use crate::xml::namespace::XS;
use crate::xml::scope::Scope;
use crate::{Date, Time};

macro_rules! of_xsd {
    ($($codec:ident: $value:ident, $name:literal;)*) => {$(
        #[doc = concat!("The codec of `xs:", $name, "`.")]
        pub enum $codec {}

        impl Codec for $codec {
            type Value = $value;
            const TYPE: &'static Type = &Type::simple(XS, $name);

            fn blank() -> $value {
                $value::default()
            }

            crate::__simple_methods!();
        }

        impl Simple for $codec {
            fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<$value, Invalid> {
                <$value as Simple>::parse(text, scope)
            }

            fn parse_loosely(text: &str, scope: &Scope<'_>) -> Option<$value> {
                $value::parse_loosely(text, scope)
            }

            fn respell(text: &str) -> Option<String> {
                $value::respell(text)
            }

            fn format(value: &$value, writer: &mut Writer<'_>) -> Result {
                <$value as Simple>::format(value, writer)
            }

            fn expected() -> String {
                <$value as Simple>::expected()
            }
        }
    )*};
}

of_xsd! {
    XsDate: Date, "date";
    XsTime: Time, "time";
}
