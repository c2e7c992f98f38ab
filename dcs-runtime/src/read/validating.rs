//! Has an element validated before it is read.

use super::Reader;
use crate::contract::Member;
use crate::error::Result;
use crate::validation::{Top, validate_peeked};

impl Reader<'_> {
    /// The peeked element is meant as `element`.
    #[inline]
    pub(super) fn validate_root(&mut self, element: &Member) -> Result {
        if !self.options().validate {
            return Ok(());
        }
        let top = Top::of_member(element, self.options().root.is_some());
        validate_peeked(&mut self.input, self.validated.get_or_insert_default(), top)
    }

    /// The same for a part of a SOAP message, if `member` is what comes next.
    #[cfg(feature = "soap")]
    pub(super) fn validate_part(&mut self, member: &Member) -> Result {
        if !self.options().validate || !self.input.peek()? || !self.is_at(member) {
            return Ok(());
        }
        let top = Top::of_parts(member).map(|top| Top {
            are_parts: !member.is_element(),
            ..top
        });
        top.map_or(Ok(()), |top| {
            validate_peeked(&mut self.input, self.validated.get_or_insert_default(), top)
        })
    }
}
