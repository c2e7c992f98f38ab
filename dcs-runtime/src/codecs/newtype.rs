//! Tuple structs that give their one field a name on the wire.

use std::marker::PhantomData;
use std::ops::DerefMut;

use crate::contract::{Codec, Delegate, Digest, Kind, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;

/// The codec of a tuple struct `T` around a value of `C`. A collection has its own name already.
pub struct Wrapped<T, C>(PhantomData<(T, C)>);

impl<C: Codec, T: Delegate + DerefMut<Target = C::Value> + From<C::Value>> Codec for Wrapped<T, C> {
    type Value = T;
    const TYPE: &'static Type = match <T as Delegate>::TYPE.kind {
        Kind::Group => C::TYPE,
        _ => <T as Delegate>::TYPE,
    };

    #[inline]
    fn blank() -> T {
        C::blank().into()
    }

    #[inline]
    fn read(value: &mut T, reader: &mut Reader<'_>) -> Result {
        reader.note_wrapper(Self::TYPE)?;
        C::read(value, reader)
    }

    #[inline]
    fn write(value: &T, writer: &mut Writer<'_>) -> Result {
        C::write(value, writer)
    }

    fn digest(value: &T, digest: &mut Digest) {
        C::digest(value, digest);
    }

    fn export(exporter: &mut Exporter) -> Usage {
        let inner = C::export(exporter);
        exporter.newtype::<T>(Self::TYPE, C::TYPE, inner)
    }
}

/// `Deref` and the conversions of a tuple struct that has one field.
#[doc(hidden)]
#[macro_export]
macro_rules! __deref {
    ($type:ty, $inner:ty) => {
        impl ::core::ops::Deref for $type {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl ::core::ops::DerefMut for $type {
            #[inline]
            fn deref_mut(&mut self) -> &mut $inner {
                &mut self.0
            }
        }

        impl ::core::convert::From<$inner> for $type {
            #[inline]
            fn from(inner: $inner) -> Self {
                Self(inner)
            }
        }
    };
    ($type:ty, $inner:ty, items) => {
        $crate::__deref!($type, $inner);

        impl ::core::iter::FromIterator<<$inner as ::core::iter::IntoIterator>::Item> for $type {
            #[inline]
            fn from_iter<__I: ::core::iter::IntoIterator<Item = <$inner as ::core::iter::IntoIterator>::Item>>(
                items: __I,
            ) -> Self {
                Self(::core::iter::FromIterator::from_iter(items))
            }
        }
    };
}
