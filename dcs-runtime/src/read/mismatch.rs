//! The errors for content that doesn't fit its model.

use super::progress::Progress;
use super::{Capture, Reader};
use crate::contract::shape::Compositor;
use crate::contract::{Member, Shape, Term, Type};
use crate::error::{Result, describe, excerpt};
use crate::input::Site;
use crate::{Error, ErrorKind};

const THE_END: &str = "the end of the element";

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

    /// Passes over the peeked element, if it is one too many of `member`.
    #[cold]
    pub(super) fn skip_surplus(&mut self, member: &Member) -> Result {
        let error = self.misplaced(member);
        if !self.is_at(member) || self.input.tag.gap.is_some() {
            return Err(error);
        }
        let source = self.input.look_ahead(|scout| scout.text_of_element())?;
        self.input
            .repair(error, Site::Tag, &source, "it is passed over")?;
        self.raw_element(Capture::Unknown).map(drop)
    }

    #[inline]
    pub(crate) fn check_count(&mut self, member: &Member, count: usize) -> Result {
        if count >= member.min as usize {
            Ok(())
        } else {
            self.do_without_member(member, count, None)
        }
    }

    /// Goes on though `member` has occurred too seldom. `place` is its record and its index there, if it has one.
    #[cold]
    pub(super) fn do_without_member(
        &mut self,
        member: &Member,
        count: usize,
        place: Option<(&Progress, usize)>,
    ) -> Result {
        if self.options().lenient && !self.options().repair {
            return Ok(());
        }
        let outcome: String = match (member.max, member.default) {
            (1, Some(constant)) => format!("gets the schema's value {}", excerpt(constant.text)),
            (1, None) => "gets its type's default".into(),
            _ => "is read as it is".into(),
        };
        let name = if member.is_element() {
            format!("`{}`", member.tag.name)
        } else {
            member.describe()
        };
        let error = self.missing(member, count, place);
        self.input
            .repair(error, Site::Open, "", &format!("{name} {outcome}"))
    }

    #[cold]
    fn missing(
        &mut self,
        member: &Member,
        count: usize,
        place: Option<(&Progress, usize)>,
    ) -> Error {
        let error = Error::new(ErrorKind::Missing, "a required member is missing");
        if member.min > 1 {
            let expected = format!("{}, at least {} times", member.describe(), member.min);
            return error.with_expected(expected).with_found(count.to_string());
        }
        let error = error.with_expected(member.describe());
        if matches!(member.term, Term::Attribute) {
            return error.with_found("a start tag without it");
        }
        if self.input.is_at_tag() {
            return error
                .at(self.input.tag.offset)
                .with_found(self.input.describe_tag());
        }
        // A repair keeps only the error's message, so it is spared the search.
        let Some((progress, index)) = place.filter(|_| !self.options().repair) else {
            return error.with_found(THE_END);
        };
        let members = progress.shape.members;
        let has_occurred = |own: &usize| self.occurred(progress, *own) > 0;
        let earlier: usize = (0..index).rfind(has_occurred).unwrap_or(0);
        let later: Option<usize> = (index + 1..members.len()).find(has_occurred);
        let mut strangers = progress.unknown.iter().flat_map(|unknown| &unknown.firsts);
        match strangers.find(|(furthest, _)| (earlier..=index).contains(furthest)) {
            Some(&(_, offset)) => error
                .at(offset)
                .with_found(self.input.describe_child(offset)),
            None => error.with_found(later.map_or(THE_END.into(), |own| members[own].describe())),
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
    if a.is_ascii() && b.is_ascii() {
        return a.eq_ignore_ascii_case(b);
    }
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
