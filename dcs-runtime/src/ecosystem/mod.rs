//! Other crates, each behind the feature of its name.

/// A conversion that fails where the function gives `None`.
#[cfg(any(feature = "chrono", feature = "time", feature = "jiff"))]
macro_rules! convert {
    ($($from:ty => $to:ty: $convert:expr;)*) => {$(
        impl TryFrom<$from> for $to {
            type Error = $crate::Error;

            fn try_from(value: $from) -> Result<Self, $crate::Error> {
                let convert: fn(&$from) -> Option<$to> = $convert;
                convert(&value).ok_or_else(|| {
                    let error = $crate::Error::custom(concat!("the value doesn't fit `", stringify!($to), "`"));
                    error.with_found(format!("{value:?}")).with_hint("a zone or months are never dropped or made up, and each type has its range")
                })
            }
        }
    )*};
}

#[cfg(feature = "chrono")]
mod chrono;
#[cfg(feature = "jiff")]
mod jiff;
#[cfg(any(feature = "chrono", feature = "time", feature = "jiff"))]
mod parts;
#[cfg(feature = "serde")]
mod serde;
#[cfg(feature = "time")]
mod time;
