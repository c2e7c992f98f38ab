//! Repairs values: those that are misspelled, unreadable, empty, or nil where they may not be.
//!
//! The error for a text that can't be read carries that text outward. An `Option` around the value
//! may do without it. Or else, where the element ends, an empty text may stand for the type's default.
//! A value that the schema gives comes before both.

use super::slot::Slot;
use super::{Opened, ReadContent, Reader};
use crate::contract::shape::Constant;
use crate::contract::{Invalid, Member, Type};
use crate::error::{Result, excerpt};
use crate::input::{Role, Site};
use crate::xml::chars::is_blank;
use crate::{Error, ErrorKind};

const IS_NONE: &str = "it is read as `None`";
const IS_DEFAULT: &str = "it is read as its type's default";

/// What a repair does that takes the schema's `constant`, or else the type's default.
fn is_read_as(constant: Option<&Constant>) -> String {
    constant.map_or(IS_DEFAULT.into(), |own| {
        format!("it is read as the schema's value {}", excerpt(own.text))
    })
}

impl<'a> Reader<'a> {
    /// Stores the schema's `constant`, if `error` is about a text that is blank.
    #[cold]
    pub(super) fn constant_if_blank(
        &mut self,
        slot: &mut dyn Slot,
        mut error: Error,
        site: Site<'_>,
        constant: Option<&Constant>,
    ) -> Result {
        match (constant, error.take_unreadable()) {
            (Some(own), Some(text)) if is_blank(&text) => {
                self.input
                    .repair(error, site, &text, &is_read_as(constant))?;
                slot.set_constant(own.text).map(drop)
            }
            (_, Some(text)) => Err(error.with_unreadable(&text)),
            (_, None) => Err(error),
        }
    }

    /// Gives a required `element` that is missing the values that the schema has for it, by reading it as empty.
    #[cold]
    pub(super) fn supply_constants(
        &mut self,
        element: &Member,
        read: ReadContent<'_, 'a>,
    ) -> Result {
        if element.max != 1 || element.default.is_none() && !element.holds_constants {
            return Ok(());
        }
        let (repairs, notes) = (self.input.repairs_mark(), self.notes.mark());
        let aside = self.input.step_aside();
        self.opened.default = element.default;
        let outcome = read(self).or_else(|error| self.default_if_empty(error));
        self.opened = Opened::default();
        self.input.come_back(aside);
        // The repair of the element stands for those of its members.
        self.input.forget_repairs(repairs);
        self.notes.take_since(notes);
        outcome
    }

    /// Stores the value of a `text` that is `invalid`, if that is only a misspelling.
    #[cold]
    #[inline(never)]
    pub(super) fn respelled(
        &mut self,
        slot: &mut dyn Slot,
        text: &str,
        site: Site<'_>,
        invalid: Invalid,
        start: Option<usize>,
    ) -> Result {
        let mut error: Error = invalid.into_error(slot.expected(), text);
        if let Some(start) = start {
            error = error.at(start);
        }
        match slot.respell(text) {
            Some(proper) if slot.set(&proper, &self.input.scope).is_ok() => {
                let action: String = format!("it is read as {}", excerpt(&proper));
                self.input.repair(error, site, text, &action)
            }
            _ => Err(error.with_unreadable(text)),
        }
    }

    /// Goes on with `None`, if `error` is about the text of the open element.
    #[cold]
    pub(crate) fn do_without_value(&mut self, error: Error) -> Result {
        self.do_without(error, Site::Open, true)
    }

    /// Goes on with the default, if `error` says that the open element is empty.
    #[cold]
    pub(super) fn default_if_empty(&mut self, error: Error) -> Result {
        self.do_without(error, Site::Open, false)
    }

    /// Leaves a value blank, if `error` is about its text and it is optional or empty.
    #[cold]
    pub(super) fn do_without(
        &mut self,
        mut error: Error,
        site: Site<'_>,
        is_optional: bool,
    ) -> Result {
        match error.take_unreadable() {
            Some(text) if is_optional => self.input.repair(error, site, &text, IS_NONE),
            Some(text) if is_blank(&text) => self.input.repair(error, site, &text, IS_DEFAULT),
            _ => Err(error),
        }
    }

    /// Reads the peeked element, which is nil though `member` is not nillable.
    #[cold]
    pub(super) fn stray_nil(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result {
        let open = self.input.open()?;
        if !matches!(self.input.peek(), Ok(false)) {
            return Err(not_nillable());
        }
        let has_data = self.input.tag.find(Role::Data).is_some();
        // Only the codec knows whether it is an `Option`. Any other reads an empty element, and
        // is left blank if that fails.
        self.opened.stray_nil = StrayNil::Offered;
        self.opened.default = member.default;
        let repairs = self.input.repairs_mark();
        let outcome = read(self);
        match std::mem::take(&mut self.opened).stray_nil {
            // .NET takes it for a class, such as a string. It refuses it for a number.
            StrayNil::Taken(ty) if member.min == 0 && !ty.is_value && !has_data => {}
            StrayNil::Taken(_) => self
                .input
                .repair(not_nillable(), Site::Open, "nil", IS_NONE)?,
            _ if outcome
                .as_ref()
                .is_err_and(|error| error.kind() == ErrorKind::Limit) =>
            {
                return outcome;
            }
            _ => {
                self.input.forget_repairs(repairs);
                self.input.repair(
                    not_nillable(),
                    Site::Open,
                    "nil",
                    &is_read_as(member.default),
                )?;
            }
        }
        self.input.close(open)
    }
}

/// What has become of a nil that the schema doesn't allow.
#[derive(Clone, Copy, Default)]
pub(super) enum StrayNil {
    #[default]
    None,
    Offered,
    /// By an `Option` of this type.
    Taken(&'static Type),
}

#[cold]
pub(super) fn not_nillable() -> Error {
    Error::new(ErrorKind::Unexpected, "this element can't be nil")
        .with_expected("a value")
        .with_found("nil")
}
