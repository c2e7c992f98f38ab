//! The simple values that Rust has no lossless match for, and how all simple values are spelled.

pub(crate) mod big_numbers;
pub(crate) mod calendar;
pub(crate) mod char;
pub(crate) mod condition;
pub(crate) mod date_time;
pub(crate) mod digits;
pub(crate) mod duration;
pub(crate) mod spelling;
pub(crate) mod typed;
// The reader asks only whether two values are equal.
#[cfg_attr(not(feature = "validate"), allow(dead_code))]
pub(crate) mod xsd_value;
