//! Picks the type of an element that has XSD 1.1's alternatives.

use super::Reader;
use crate::error::Result;
use crate::types::condition::Condition;
use crate::{Error, ErrorKind};

impl Reader<'_> {
    /// The variant for the element just opened: that of the first condition which its attributes meet.
    pub(crate) fn alternative(&self, alternatives: &[(Condition, Option<usize>)]) -> Result<usize> {
        let attribute = |namespace: &str, name: &str| {
            self.input
                .attribute_value(namespace, name)
                .filter(|_| self.has_attributes())
        };
        let first = alternatives
            .iter()
            .find(|(condition, _)| condition.holds(&attribute));
        first.and_then(|(_, variant)| *variant).ok_or_else(|| {
            Error::new(
                ErrorKind::InvalidValue,
                "the schema allows no element with these attributes here",
            )
            .at(self.input.tag.offset)
        })
    }
}
