//! The wire form of each kind of value.

/// Implements `Codec` for a primitive that is `Simple`, with its root element in `ser:`.
macro_rules! primitive {
    ($codec:ty, $value:ty, $type:expr, $name:literal) => {
        impl $crate::contract::Codec for $codec {
            type Value = $value;
            const TYPE: &'static $crate::contract::Type =
                &$type.root(&$crate::contract::Member::element($crate::contract::namespace::SER, $name).nillable());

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
            $crate::contract::Type::simple($crate::contract::namespace::$namespace, $name),
            $name
        );
    };
}

pub(crate) mod any;
pub(crate) mod binary_data;
pub(crate) mod collection;
pub(crate) mod dates;
mod decimal;
pub(crate) mod dictionary;
mod duration;
pub(crate) mod enumeration;
mod floats;
mod integers;
pub(crate) mod properties;
pub(crate) mod strings;
pub(crate) mod wrappers;
pub(crate) mod xml;
