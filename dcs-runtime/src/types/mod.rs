//! The values that Rust has no lossless match for.

pub(crate) mod calendar;
pub(crate) mod char;
pub(crate) mod date_time;
pub(crate) mod duration;
pub(crate) mod extension;
pub(crate) mod notes;
pub(crate) mod packed;
pub(crate) mod presence;
pub(crate) mod properties;
pub(crate) mod qname;
pub(crate) mod shared;
pub(crate) mod value;
