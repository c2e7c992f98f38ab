//! Elements that differ from an expected one only in letter case or namespace.

use super::Reader;
use super::mismatch::same_letters;
use super::progress::Progress;
use crate::contract::{Member, Shape};
use crate::error::Result;
use crate::{Error, ErrorKind};

/// What a struct knows of the near misses among its children.
#[derive(Default)]
pub(super) struct NearMisses {
    /// Members that an unknown element nearly named, each with the error to give if it stays absent.
    errors: Vec<(usize, Error)>,
    /// Whether each member occurs under its own name. Repairs find that out once.
    is_present: Vec<bool>,
}

impl Progress {
    /// The error for a near miss that the member `index` has had.
    pub(super) fn take_near_miss_of(&mut self, index: usize) -> Option<Error> {
        let errors = &mut self.near_misses.as_mut()?.errors;
        let found = errors.iter().position(|(suspect, _)| *suspect == index)?;
        Some(errors.remove(found).1)
    }
}

impl Reader<'_> {
    /// The one element that can start any of `members` and that the peeked one is a near miss of,
    /// with its member's index. One with the same letter case goes first.
    pub(super) fn nearly_named<'m>(&self, members: &'m [Member]) -> Option<(usize, &'m Member)> {
        let name = self.input.tag.local;
        let mut namesakes: Vec<(usize, &Member)> = Vec::new();
        for (index, member) in members.iter().enumerate() {
            member.each_start(&mut |element| {
                // The end tag is found by the length of the name.
                if element.tag.name.len() == name.len() && same_letters(element.tag.name, name) {
                    namesakes.push((index, element));
                }
            });
        }
        if namesakes
            .iter()
            .any(|(_, element)| element.tag.name == name)
        {
            namesakes.retain(|(_, element)| element.tag.name == name);
        }
        match namesakes[..] {
            [(_, element)] if self.is_at(element) => None,
            [only] => Some(only),
            _ => None,
        }
    }

    /// Takes the peeked element for one of `members` if it is a near miss, or else gives `error`.
    #[cold]
    pub(crate) fn take_near_miss(&mut self, members: &[Member], error: Error) -> Result {
        match self.nearly_named(members) {
            Some((_, element)) => self.input.rename(&element.tag, error),
            None => Err(error),
        }
    }

    /// Renames the peeked element if it is a near miss of a group's `member`, and says whether it has.
    #[cold]
    pub(super) fn repair_name_in_group(&mut self, member: &Member) -> Result<bool> {
        if !self.input.peek()? {
            return Ok(false);
        }
        let (namespace, name) = self.input.name();
        let is_named = |member: &Member| {
            member
                .find_element(&|element| element.is_named(namespace, name))
                .is_some()
        };
        let is_known = self
            .enclosing
            .is_some_and(|shape| shape.members.iter().any(is_named));
        match self
            .nearly_named(std::slice::from_ref(member))
            .filter(|_| !is_known)
        {
            Some((_, element)) => self
                .input
                .rename(&element.tag, self.near_miss(element))
                .map(|()| true),
            None => Ok(false),
        }
    }

    /// The error for a peeked element that follows `count` items of a collection.
    #[cold]
    pub(super) fn not_an_item(&self, item: &Member, count: usize) -> Error {
        match self.nearly_named(std::slice::from_ref(item)) {
            Some(_) if item.has_room(count) => {
                self.misplaced(item).repairable("it is read as an item")
            }
            _ => self.misplaced(item),
        }
    }

    /// Renames the peeked element for a member of a struct, unless another element has that place.
    #[cold]
    pub(super) fn repair_name_in_record(&mut self, progress: &mut Progress) -> Result<bool> {
        let Some((index, element)) = self.nearly_named(progress.shape.members) else {
            return Ok(false);
        };
        let member = &progress.shape.members[index];
        let may_repeat = member.max > 1 && member.has_room(self.occurred(progress, index));
        if !may_repeat && self.is_present(progress, index)? {
            return Ok(false);
        }
        self.input
            .rename(&element.tag, self.near_miss(element))
            .map(|()| true)
    }

    /// Whether a member occurs under its own name, before or after the peeked element.
    fn is_present(&mut self, progress: &mut Progress, index: usize) -> Result<bool> {
        if let Some(&known) = progress
            .near_misses
            .as_ref()
            .and_then(|own| own.is_present.get(index))
        {
            return Ok(known);
        }
        let members = 0..progress.shape.members.len();
        let mut is_present: Vec<bool> = members
            .map(|index| self.occurred(progress, index) > 0)
            .collect();
        self.find_later_members(progress.shape, &mut is_present)?;
        let found = is_present[index];
        progress.near_misses.get_or_insert_default().is_present = is_present;
        Ok(found)
    }

    fn find_later_members(&mut self, shape: &Shape, is_present: &mut [bool]) -> Result {
        self.input.look_ahead(|scout| {
            // Reading will come to any error itself.
            while scout.pass_element().is_ok() && scout.next_tag().is_ok_and(|next| next.is_start) {
                let (namespace, name) = scout.name();
                for (member, is_present) in shape.members.iter().zip(&mut *is_present) {
                    *is_present |= member.accepts(namespace, name);
                }
            }
        })
    }

    /// Remembers that the peeked element, which is unknown, may have been meant for the member `index`.
    pub(super) fn suspect_near_miss(&self, progress: &mut Progress, index: usize) {
        let members = progress.shape.members;
        let name = self.input.tag.local;
        let Some(element) =
            members[index].find_element(&|element| same_letters(element.tag.name, name))
        else {
            return;
        };
        let errors = &mut progress.near_misses.get_or_insert_default().errors;
        if errors.iter().any(|(suspect, _)| *suspect == index) {
            return;
        }
        let error = match self.nearly_named(members) {
            Some((meant, _)) if meant != index => return,
            Some(_) if !self.options().repair => self
                .near_miss(element)
                .repairable("it is read as that member"),
            _ if self.options().deny_unknown => self.near_miss(element),
            _ => self
                .near_miss(element)
                .with_hint("`ReadOptions::lenient` keeps it as unknown"),
        };
        errors.push((index, error));
    }

    /// Refuses a near miss of a member that has not occurred.
    #[inline]
    pub(super) fn check_near_misses(&self, progress: &mut Progress) -> Result {
        let Some(near_misses) = progress.near_misses.take() else {
            return Ok(());
        };
        match near_misses
            .errors
            .into_iter()
            .find(|(index, _)| self.occurred(progress, *index) == 0)
        {
            Some((_, error)) => Err(error),
            None => Ok(()),
        }
    }

    #[cold]
    fn near_miss(&self, element: &Member) -> Error {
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
    }
}
