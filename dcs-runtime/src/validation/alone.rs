//! What differs when a document is only validated, as by `dcs validate`, and no reader goes over it too.

use std::collections::BTreeSet;

use super::schema::{Definition, Schema};
use super::validator::Validator;
use crate::input::Input;
use crate::xml::namespace::soap::{SOAP_11, SOAP_12, UTILITY};

/// More names than this would tell nobody anything.
const MOST_NAMES: usize = 20;

/// What only such a validator keeps.
#[derive(Default)]
pub(super) struct Alone {
    /// The local names of the elements whose content the schemas say nothing about.
    pub(super) unchecked: BTreeSet<String>,
}

impl Alone {
    pub(super) fn note_unchecked(&mut self, name: &str) {
        if self.unchecked.len() < MOST_NAMES && !self.unchecked.contains(name) {
            self.unchecked.insert(name.into());
        }
    }
}

impl Validator {
    /// Whether the innermost element is a header of a SOAP envelope, or stands right in its body.
    fn is_at_soap_part(&self) -> bool {
        self.alone.is_some()
            && self.report.depth() == 3
            && matches!(self.report.name_at(0), (SOAP_11 | SOAP_12, "Envelope"))
    }

    /// Whether an attribute of the innermost element is one that SOAP adds to any part, such as `mustUnderstand`.
    pub(super) fn is_soap_attribute(&self, name: (&str, &str)) -> bool {
        matches!(name, (SOAP_11 | SOAP_12, _) | (UTILITY, "Id")) && self.is_at_soap_part()
    }

    /// Notes the element just opened if its type `ty` is not at hand, or if it is a part of a message that nothing declares.
    #[cold]
    pub(super) fn note_if_unchecked(&mut self, input: &Input<'_>, ty: usize) {
        let is_unchecked: bool = matches!(self.schema.types[ty].definition, Definition::Unchecked)
            || ty == Schema::ANY_TYPE && self.is_at_soap_part();
        if let Some(alone) = self.alone.as_mut().filter(|_| is_unchecked) {
            alone.note_unchecked(input.name().1);
        }
    }
}
