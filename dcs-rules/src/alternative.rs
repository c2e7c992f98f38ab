//! XSD 1.1's `xs:alternative`, with the little of XPath that every processor must know for its test.

use crate::{Name, TypeRef};

/// The type that an element has if its attributes meet a condition.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Alternative {
    pub condition: Condition,
    pub ty: TypeRef,
}

/// A test of an element's attributes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(clippy::large_enum_variant, reason = "most conditions are comparisons")]
pub enum Condition {
    /// The element has this attribute.
    Has(Name),
    Compare(Operand, Relation, Operand),
    /// Each of these holds, which is so if there is none.
    All(Vec<Condition>),
    /// One of these holds.
    Any(Vec<Condition>),
    Not(Box<Condition>),
}

impl Condition {
    /// The condition that always holds.
    pub const TRUE: Self = Self::All(Vec::new());

    /// Whether the condition looks at an attribute that `is_meant`.
    pub fn mentions(&self, is_meant: &dyn Fn(&Name) -> bool) -> bool {
        match self {
            Self::Has(name) => is_meant(name),
            Self::Compare(left, _, right) => [left, right]
                .iter()
                .any(|own| matches!(&own.source, Source::Attribute(name) if is_meant(name))),
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.mentions(is_meant)),
            Self::Not(inner) => inner.mentions(is_meant),
        }
    }
}

/// One side of a comparison.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Operand {
    pub source: Source,
    /// The name of the primitive type that the text is read as.
    pub primitive: String,
    /// The text must be a whole number, from the first of these to the second.
    pub whole: Option<(i128, i128)>,
    /// An attribute that is absent makes the whole test fail, and not only this comparison.
    pub is_needed: bool,
}

/// Where the text of an operand comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Source {
    Attribute(Name),
    Literal(String),
}

/// The orders of two values under which a comparison holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Relation {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}
