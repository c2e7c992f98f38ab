//! Repairs values: those that are misspelled, unreadable, empty, or nil where they may not be.
//!
//! The error for a text that can't be read carries that text outward. An `Option` around the value
//! may do without it. Or else, where the element ends, an empty text may stand for the default.

use super::{ReadContent, Reader};
use crate::contract::{Member, Simple, Type};
use crate::error::{Result, excerpt};
use crate::input::{Role, Site};
use crate::xml::chars::is_blank;
use crate::{Error, ErrorKind};

const IS_NONE: &str = "it is read as `None`";
const IS_DEFAULT: &str = "it is read as its type's default";

impl<'a> Reader<'a> {
    /// The value of a `text` that has given `error`, if that is only a misspelling.
    #[cold]
    #[inline(never)]
    pub(super) fn respelled<C: Simple>(
        &mut self,
        text: &str,
        site: Site<'_>,
        error: Error,
    ) -> Result<C::Value> {
        if let Some(proper) = C::respell(text)
            && let Ok(value) = C::parse(&proper, &self.input.scope)
        {
            return self
                .note_respelling(error, site, text, &proper)
                .map(|()| value);
        }
        Err(error.with_unreadable(text))
    }

    fn note_respelling(
        &mut self,
        error: Error,
        site: Site<'_>,
        text: &str,
        proper: &str,
    ) -> Result {
        self.input.repair(
            error,
            site,
            text,
            &format!("it is read as {}", excerpt(proper)),
        )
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
                self.input
                    .repair(not_nillable(), Site::Open, "nil", IS_DEFAULT)?;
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
