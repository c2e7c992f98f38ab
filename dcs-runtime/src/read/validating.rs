//! Has an element validated before it is read.

use super::Reader;
#[cfg(feature = "soap")]
use crate::contract::Member;
use crate::error::Result;
use crate::validation::{Top, validate_peeked};

impl Reader<'_> {
    /// Validates the peeked element, if the options ask for that. A stream validates its pieces itself.
    #[inline]
    pub(super) fn validate(&mut self, top: impl FnOnce() -> Top) -> Result {
        if !self.options().validate || self.stream.is_some() {
            return Ok(());
        }
        validate_peeked(
            &mut self.input,
            self.validated.get_or_insert_default(),
            top(),
        )
    }

    /// Validates a part of a SOAP message, if `member` is what comes next.
    #[cfg(feature = "soap")]
    pub(super) fn validate_part(&mut self, member: &Member) -> Result {
        if !self.options().validate || !self.input.peek()? || !self.is_at(member) {
            return Ok(());
        }
        let are_parts = !member.is_element();
        Top::of_parts(member).map_or(Ok(()), |top| self.validate(|| Top { are_parts, ..top }))
    }
}
