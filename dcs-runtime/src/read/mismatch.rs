//! The errors for content that doesn't fit its model.

use super::Reader;
use crate::contract::shape::Compositor;
use crate::contract::{Member, Shape, Term, Type};
use crate::error::{Result, describe};
use crate::{Error, ErrorKind};

impl Reader<'_> {
    /// The error for an element that belongs to `member`, which can't take it here.
    #[cold]
    pub(super) fn misplaced(&self, member: &Member) -> Error {
        if !self.is_at(member) {
            return self.input.unexpected(member.describe());
        }
        let times = if member.max == 1 {
            "once".into()
        } else {
            format!("{} times", member.max)
        };
        let message = match member.term {
            Term::Group(Shape {
                compositor: Compositor::Choice,
                ..
            }) => "a choice has a branch too many",
            _ => "a member is repeated too often",
        };
        let error = Error::new(ErrorKind::Unexpected, message).at(self.input.tag.offset);
        error
            .with_expected(format!("{}, at most {times}", member.describe()))
            .with_found(self.input.describe_tag())
    }

    #[cold]
    pub(super) fn near_miss(&self, element: &Member) -> Error {
        let (namespace, name) = self.input.name();
        let difference = match (
            element.tag.name == name,
            element.tag.namespace.uri == namespace,
        ) {
            (true, _) => "namespace",
            (false, true) => "letter case",
            (false, false) => "letter case and namespace",
        };
        Error::new(
            ErrorKind::Unexpected,
            format!("an element differs from an absent member only in {difference}"),
        )
        .at(self.input.tag.offset)
        .within(name)
        .with_expected(element.describe())
        .with_found(self.input.describe_tag())
        .with_hint("`ReadOptions::lenient` keeps it as unknown")
    }

    #[inline]
    pub(crate) fn check_count(&self, member: &Member, count: usize) -> Result {
        if count >= member.min as usize || self.options().lenient {
            Ok(())
        } else {
            Err(self.missing(member, count))
        }
    }

    #[cold]
    fn missing(&self, member: &Member, count: usize) -> Error {
        let error = Error::new(ErrorKind::Missing, "a required member is missing");
        if member.min > 1 {
            let expected = format!("{}, at least {} times", member.describe(), member.min);
            return error.with_expected(expected).with_found(count.to_string());
        }
        let error = error.with_expected(member.describe());
        if self.input.is_at_tag() {
            error
                .at(self.input.tag.offset)
                .with_found(self.input.describe_tag())
        } else {
            error.with_found("the end of the element")
        }
    }
}

/// Adds the item's number to the path of an error in a repeated element.
#[cold]
pub(super) fn numbered(error: Error, member: &Member, index: usize) -> Error {
    if member.max > 1 && member.is_element() {
        error.item(member.tag.name, index)
    } else {
        error
    }
}

pub(crate) fn same_letters(a: &str, b: &str) -> bool {
    a.chars()
        .flat_map(char::to_lowercase)
        .eq(b.chars().flat_map(char::to_lowercase))
}

#[cold]
pub(super) fn abstract_type(ty: &Type) -> Error {
    Error::new(ErrorKind::Missing, "the element's type is abstract").with_expected(format!(
        "an xsi:type that names a subtype of {}",
        describe(ty.namespace.uri, ty.name)
    ))
}
