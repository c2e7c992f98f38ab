//! The wire form of each kind of value.

/// Implements `Codec` for a primitive that is `Simple`, with its root element in `ser:`.
macro_rules! primitive {
    ($codec:ty, $value:ty, $type:expr, $name:literal) => {
        impl $crate::contract::Codec for $codec {
            type Value = $value;
            const TYPE: &'static $crate::contract::Type = &$type.clr_primitive().root(
                &$crate::contract::Member::element($crate::contract::namespace::SER, $name)
                    .nillable(),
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
            $crate::contract::Type::simple($crate::contract::namespace::$namespace, $name),
            $name
        );
    };
}

/// The methods of `Simple` for a type that binary XML holds as this variant of `Typed`.
macro_rules! typed {
    ($variant:ident) => {
        #[inline]
        fn from_typed(typed: $crate::binary::typed::Typed) -> Option<Self::Value> {
            if let $crate::binary::typed::Typed::$variant(value) = typed {
                value.try_into().ok()
            } else {
                None
            }
        }

        #[inline]
        fn to_typed(value: &Self::Value) -> Option<$crate::binary::typed::Typed> {
            Some($crate::binary::typed::Typed::$variant((*value).into()))
        }
    };
}

pub(crate) mod any;
pub(crate) mod binary_data;
mod clr_collections;
pub(crate) mod collection;
pub(crate) mod dates;
mod decimal;
pub(crate) mod dictionary;
pub(crate) mod duration;
pub(crate) mod enumeration;
mod floats;
mod integers;
pub(crate) mod properties;
pub(crate) mod shared;
pub(crate) mod std_collections;
pub(crate) mod strings;
pub(crate) mod wrappers;
pub(crate) mod xml;
