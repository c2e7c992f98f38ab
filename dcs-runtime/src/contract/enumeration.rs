//! Enumerations and flags.

use super::{Codec, Simple, Type};
use crate::types::xsd_value::Equality;

/// An enum whose values are spelled as a schema lists them.
pub trait Enumeration: Clone + PartialEq + 'static {
    /// The type that is restricted, which says when two spellings are one value.
    type Base: Simple;
    /// XSD's equality, where that of the base's Rust type differs.
    const EQUALITY: Option<Equality> = None;
    /// The enum's own type.
    const TYPE: &'static Type;
    /// Each value after its spelling.
    const VALUES: &'static [(&'static str, Self)];
    /// .NET's number for each value, unless they count from 0.
    const NUMBERS: &'static [i128] = &[];
    /// The integer type of those numbers.
    const REPR: &'static Type = i32::TYPE;
    /// Makes the variant of an open enum that holds any other text.
    const OPEN: Option<fn(String) -> Self> = None;

    /// The variant's row in `VALUES`, or its text if it has none.
    fn row(&self) -> std::result::Result<usize, &str>;
}

/// A set of named bits, spelled as the list of their names.
pub trait Flags: bitflags::Flags<Bits: Codec + Into<i128>> + Copy + PartialEq + 'static {
    /// The type of the flags.
    const TYPE: &'static Type;
    /// Each value after its spelling.
    const VALUES: &'static [(&'static str, Self)];
}
