//! The test of an `xs:alternative`, which picks an element's type by its attributes. The reader and the validator both go by it.

use std::cmp::Ordering;

use super::xsd_value::{NoPrefixes, Primitive, Value};
use crate::xml::chars::trim;

/// Gives the value of the attribute that has a namespace and a local name.
pub(crate) type Attributes<'f, 't> = &'f dyn Fn(&str, &str) -> Option<&'t str>;

/// A test of an element's attributes.
#[derive(Debug)]
pub enum Condition {
    /// The element has the attribute of this namespace and name.
    Has(&'static str, &'static str),
    /// Whether the condition holds if the first operand is less than, equal to and greater than the second.
    Compare(&'static Operand, [bool; 3], &'static Operand),
    /// Each of these holds.
    All(&'static [Condition]),
    /// One of these holds.
    Any(&'static [Condition]),
    /// This one doesn't hold.
    Not(&'static Condition),
}

/// One side of a comparison.
#[derive(Debug)]
pub struct Operand {
    /// Where its text comes from.
    pub source: Source,
    /// What the text is read as.
    pub primitive: Primitive,
    /// The text must be a whole number, from the first of these to the second.
    pub whole: Option<(i128, i128)>,
    /// An attribute that is absent is an error of XPath.
    pub is_needed: bool,
}

/// Where the text of an operand comes from.
#[derive(Debug)]
pub enum Source {
    /// The attribute of this namespace and name.
    Attribute(&'static str, &'static str),
    /// The test itself.
    Literal(&'static str),
}

/// An error of XPath, such as a text that is no number. It makes the whole test false.
struct Undefined;

impl Condition {
    pub(crate) fn holds(&self, attributes: Attributes<'_, '_>) -> bool {
        self.value(attributes).unwrap_or(false)
    }

    fn value(&self, attributes: Attributes<'_, '_>) -> Result<bool, Undefined> {
        // The first of `parts` that `decides` ends the search.
        let first = |parts: &[Self], decides: bool| {
            let mut values = parts.iter().map(|part| part.value(attributes));
            values
                .find(|value| value.as_ref().ok() != Some(&!decides))
                .unwrap_or(Ok(!decides))
        };
        match *self {
            Self::Has(namespace, name) => Ok(attributes(namespace, name).is_some()),
            Self::Compare(left, [less, equal, greater], right) => {
                let values = left.value(attributes)?.zip(right.value(attributes)?);
                Ok(
                    values.is_some_and(|(left, right)| match order(left, right) {
                        Some(Ordering::Less) => less,
                        Some(Ordering::Equal) => equal,
                        Some(Ordering::Greater) => greater,
                        // Such values only differ.
                        None => less && greater,
                    }),
                )
            }
            Self::All(parts) => first(parts, false),
            Self::Any(parts) => first(parts, true),
            Self::Not(inner) => inner.value(attributes).map(|holds| !holds),
        }
    }
}

fn order(left: Value<'_>, right: Value<'_>) -> Option<Ordering> {
    match (left, right) {
        (Value::Text(left), Value::Text(right)) => Some(left.cmp(right)),
        (Value::Boolean(left), Value::Boolean(right)) => Some(left.cmp(&right)),
        // In XPath, unlike in XSD, NaN is not itself.
        (Value::Double(left), Value::Double(right)) => left.partial_cmp(&right),
        (Value::Float(left), Value::Float(right)) => left.partial_cmp(&right),
        _ => left.compare(&right),
    }
}

impl Operand {
    /// `None` for an attribute that is absent.
    fn value<'t>(&self, attributes: Attributes<'_, 't>) -> Result<Option<Value<'t>>, Undefined> {
        let text: &'t str = match self.source {
            Source::Literal(text) => text,
            Source::Attribute(namespace, name) => match attributes(namespace, name) {
                Some(text) => text,
                None if self.is_needed => return Err(Undefined),
                None => return Ok(None),
            },
        };
        let text: &'t str = if self.primitive == Primitive::Text {
            text
        } else {
            trim(text)
        };
        let is_in_range = |(least, most): (i128, i128)| {
            text.parse()
                .is_ok_and(|own: i128| (least..=most).contains(&own))
        };
        let value: Option<Value<'t>> = Value::parse(self.primitive, text, &NoPrefixes)
            .or_else(|| Value::new_in_1_1(self.primitive, text));
        value
            .filter(|_| self.whole.is_none_or(is_in_range))
            .map(Some)
            .ok_or(Undefined)
    }
}
