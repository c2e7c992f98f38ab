//! The wire form of each kind of value.

/// Implements `Codec` for a primitive that is `Simple`, with its root element in `ser:`.
macro_rules! primitive {
    ($codec:ty, $value:ty, $type:expr, $name:literal) => {
        impl $crate::contract::Codec for $codec {
            type Value = $value;
            const TYPE: &'static $crate::contract::Type = &$type.clr_primitive().root(
                &$crate::contract::Member::element($crate::xml::namespace::SER, $name).nillable(),
            );

            #[inline]
            fn blank() -> $value {
                <$value>::default()
            }

            $crate::__simple_methods!();
        }
    };
    ($codec:ty, $namespace:ident, $name:literal) => {
        primitive!(
            $codec,
            $codec,
            $crate::contract::Type::simple($crate::xml::namespace::$namespace, $name),
            $name
        );
    };
}

/// The methods of `Simple` for a type that binary XML holds as this variant of `Typed`.
macro_rules! typed {
    ($variant:ident) => {
        #[inline]
        fn from_typed(typed: $crate::types::typed::Typed) -> Option<Self::Value> {
            if let $crate::types::typed::Typed::$variant(value) = typed {
                value.try_into().ok()
            } else {
                None
            }
        }

        #[inline]
        fn to_typed(value: &Self::Value) -> Option<$crate::types::typed::Typed> {
            Some($crate::types::typed::Typed::$variant((*value).into()))
        }
    };
}

/// Implements `Simple` for a codec whose value is `Spelled`, with any further methods.
macro_rules! spelled {
    ($codec:ty, $value:ty, $($methods:tt)*) => {
        impl $crate::contract::Simple for $codec {
            const PLAIN: bool = true;

            $($methods)*

            #[inline]
            fn parse(text: &str, _: &$crate::xml::scope::Scope<'_>) -> $crate::types::spelling::Parsed<$value> {
                $crate::types::spelling::Spelled::from_spelling(text)
            }

            #[inline]
            fn parse_loosely(text: &str, _: &$crate::xml::scope::Scope<'_>) -> Option<$value> {
                $crate::types::spelling::Spelled::from_loose_spelling(text)
            }

            fn respell(text: &str) -> Option<String> {
                <$value as $crate::types::spelling::Spelled>::respell(text)
            }

            #[inline]
            fn format(value: &$value, writer: &mut $crate::write::Writer<'_>) -> $crate::error::Result {
                $crate::types::spelling::Spelled::spell(value, writer.buffer());
                Ok(())
            }

            fn expected() -> String {
                <$value as $crate::types::spelling::Spelled>::expected_spelling()
            }
        }
    };
}

pub(crate) mod any;
pub(crate) mod binary_data;
pub(crate) mod calendar;
mod clr_collections;
pub(crate) mod collection;
mod date_time_offset;
pub(crate) mod dictionary;
pub(crate) mod duration;
pub(crate) mod enumeration;
pub(crate) mod family;
pub(crate) mod newtype;
pub(crate) mod parsed;
mod primitives;
pub(crate) mod properties;
pub(crate) mod shared;
pub(crate) mod std_collections;
pub(crate) mod strings;
pub(crate) mod wrappers;
pub(crate) mod xml;
