//! Lets a generated type deep in a chain state that it is `Send` and `Sync`.
//!
//! rustc proves both by descending through every field, and overflows its default limit at about
//! 30 nested `Vec`s. An explicit implementation ends the descent, and only `unsafe` can write one.
//!
//! It is sound because the macro has rustc check the same rule that it would apply itself: each
//! field is `Send` and `Sync`. The patterns have no `..` and no `_` arm, so a field or variant that
//! is left out fails to compile. Where a field leads back to the type, the check assumes what it
//! proves, as rustc's own does for a recursive type.

/// Compiles only for a type that can cross threads.
pub fn crosses_threads<T: Send + Sync>(_: &T) {}

/// Implements `Send` and `Sync` for a struct or enum, given all its fields or variants.
#[doc(hidden)]
#[macro_export]
macro_rules! __waypoint {
    ($type:ty, struct $($field:ident)*) => {
        impl $type {
            fn __check_fields(&self) {
                let Self { $($field: _),* } = self;
                $($crate::__private::support::crosses_threads(&self.$field);)*
            }
        }
        unsafe impl ::core::marker::Send for $type {}
        unsafe impl ::core::marker::Sync for $type {}
    };
    ($type:ty, enum $($variant:ident)*) => {
        impl $type {
            fn __check_variants(&self) {
                match self {
                    $(Self::$variant(value) => $crate::__private::support::crosses_threads(value),)*
                }
            }
        }
        unsafe impl ::core::marker::Send for $type {}
        unsafe impl ::core::marker::Sync for $type {}
    };
}
