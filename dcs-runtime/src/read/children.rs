//! Matches an element's children with the members of a struct.
//!
//! Each child is placed by its name alone, with one counter a member, so the time is linear in the
//! input and no occurrence bound is ever unrolled. The name is compared in place with the next member's,
//! then with those that the shape's table picks. Only if that fails is the tag split.

use super::mismatch::numbered;
use super::progress::Progress;
use super::{Fields, Reader};
use crate::contract::extension::presence::Presence;
use crate::contract::shape::Rivals;
use crate::contract::{Member, Shape, Term};
use crate::error::Result;
use crate::input::{Ahead, Expected, Glimpse, Named, Window};
use crate::xml::tag_name::PrefixWord;

/// A member, and its index in the shape.
type Numbered = (usize, &'static Member);

/// The member that a start tag's name has led to.
enum Found<'a> {
    /// This element has that name.
    Element(Numbered, Named),
    /// This group or wildcard may take it.
    Other(Numbered, Glimpse<'a>),
    /// The tag must be split to tell.
    Nothing,
}

impl<'a> Reader<'a> {
    /// Reads all the children of the open element.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn children(
        &mut self,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        if !self.input.is_fast_text() {
            return self.children_in_other_syntax(progress, fields);
        }
        loop {
            let found: Found<'a> = match self.input.ahead() {
                Ahead::Tag(window) => self.named_member(window, progress),
                Ahead::End => return Ok(()),
                Ahead::Other => Found::Nothing,
            };
            match found {
                Found::Element(
                    (index, member),
                    Named {
                        prefix,
                        is_bare: true,
                    },
                ) => {
                    self.read_bare(member, prefix, &mut |reader: &mut Self| {
                        fields.read_member(reader, index)
                    })
                    .map_err(|error| numbered(error, member, self.occurred(progress, index)))?;
                    self.count_child(progress, (index, member), false);
                }
                Found::Element(member, Named { prefix, .. }) => {
                    self.named_child(member, prefix, progress, fields)?
                }
                Found::Other(member, glimpse) => {
                    self.grouped_child(member, glimpse, progress, fields)?
                }
                Found::Nothing if self.other_child(progress, fields)? => {}
                Found::Nothing => return Ok(()),
            }
        }
    }

    /// The same where there is no text to compare, and the syntax may have a shortcut of its own.
    #[inline(never)]
    fn children_in_other_syntax(
        &mut self,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        loop {
            let next: Option<&Member> = progress
                .shape
                .members
                .get(progress.next)
                .filter(|next| next.is_element());
            if let Some(member) = next
                && let Some(expected) = self
                    .input
                    .expect_in_other_syntax(&member.tag, member.nillable)
            {
                self.expected_child((progress.next, member), expected, progress, fields)?;
            } else if self.input.sees_end() || !self.other_child(progress, fields)? {
                return Ok(());
            }
        }
    }

    /// The first member still to come that may take the name ahead.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn named_member(&mut self, window: Window<'a>, progress: &Progress) -> Found<'a> {
        let members: &[Member] = progress.shape.members;
        if let Some(next) = members.get(progress.next).filter(|next| next.is_element())
            && let Some(prefix) = self.input.usual_prefix(window, &next.tag)
        {
            return Found::Element(
                (progress.next, next),
                Named {
                    prefix,
                    is_bare: true,
                },
            );
        }
        let Some(glimpse) = self.input.glimpse(window) else {
            return Found::Nothing;
        };
        let mut index: usize = progress.next.max(progress.shape.earliest(glimpse.bit));
        while let Some(member) = members.get(index) {
            if member.starts & glimpse.bit != 0 {
                if !member.is_element() {
                    return Found::Other((index, member), glimpse);
                }
                if let Some(named) = self.input.named_as_glimpsed(glimpse, &member.tag) {
                    return Found::Element((index, member), named);
                }
            }
            index += 1;
        }
        Found::Nothing
    }

    /// Reads the child ahead, which most likely starts the group or the wildcard `member`.
    #[inline(never)]
    fn grouped_child(
        &mut self,
        (index, member): Numbered,
        glimpse: Glimpse<'_>,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        if let Some((element, prefix)) = self.glimpsed_start(member, glimpse)
            && self.input.peek_named(prefix, &element.tag)?
        {
            return self.peeked_child((index, member), progress, fields);
        }
        self.other_child(progress, fields).map(drop)
    }

    /// The element that has been glimpsed and its prefix, if `member` is a group that can start with it.
    fn glimpsed_start(
        &mut self,
        member: &Member,
        glimpse: Glimpse<'_>,
    ) -> Option<(&'static Member, PrefixWord)> {
        let Term::Group(shape) = member.term else {
            return None;
        };
        let candidates: &[Member] = shape.first().get(shape.earliest(glimpse.bit)..)?;
        candidates
            .iter()
            .filter(|own| own.starts & glimpse.bit != 0)
            .find_map(|own| {
                if own.is_element() {
                    Some((own, self.input.named_as_glimpsed(glimpse, &own.tag)?.prefix))
                } else {
                    self.glimpsed_start(own, glimpse)
                }
            })
    }

    /// Reads the child ahead, which has `prefix` and the name of `member`, and more in its start tag.
    #[inline(never)]
    fn named_child(
        &mut self,
        (index, member): Numbered,
        prefix: PrefixWord,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        if let Some(expected) = self.input.open_named(prefix, &member.tag, member.nillable) {
            self.expected_child((index, member), expected, progress, fields)
        } else if self.input.peek_named(prefix, &member.tag)? {
            self.peeked_child((index, member), progress, fields)
        } else {
            self.other_child(progress, fields).map(drop)
        }
    }

    /// Reads the next child by its split tag, and says whether there was one.
    #[inline(never)]
    fn other_child(
        &mut self,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result<bool> {
        let shape: &Shape = progress.shape;
        if !self.input.peek()? {
            return Ok(false);
        }
        let in_order: Option<usize> = self.first_among(shape, progress.next..shape.members.len());
        match in_order.or_else(|| self.earlier_place(progress)) {
            Some(index) => {
                let rival: Option<usize> = shape
                    .rivals
                    .and_then(|rivals| self.rival(rivals, index, progress));
                let index: usize = rival.unwrap_or(index);
                self.peeked_child((index, &shape.members[index]), progress, fields)?
            }
            None => self.unknown_element(progress)?,
        }
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expected_child(
        &mut self,
        (index, member): Numbered,
        expected: Expected,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        self.read_expected(member, expected, &mut |reader: &mut Self| {
            fields.read_member(reader, index)
        })
        .map_err(|error| numbered(error, member, self.occurred(progress, index)))?;
        self.count_child(progress, (index, member), expected.is_nil);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn peeked_child(
        &mut self,
        (index, member): Numbered,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        let mut is_nil: bool = false;
        let outcome: Result = self.read_peeked(member, &mut |reader: &mut Self| {
            is_nil = reader.opened.is_nil;
            fields.read_member(reader, index)
        });
        outcome.map_err(|error| numbered(error, member, self.occurred(progress, index)))?;
        self.count_child(progress, (index, member), is_nil);
        Ok(())
    }

    #[inline(always)]
    fn count_child(&mut self, progress: &mut Progress, (index, member): Numbered, is_nil: bool) {
        if is_nil && !member.emit_default {
            progress.note_presence(index, Presence::Nil);
        }
        let is_full: bool = !self.count(progress, index, member);
        progress.next = progress.next.max(index + usize::from(is_full));
    }

    /// The member that takes the peeked element in place of that at `index`, if that one is a wildcard.
    #[cold]
    fn rival(&self, rivals: Rivals, index: usize, progress: &Progress) -> Option<usize> {
        let members: &[Member] = progress.shape.members;
        let is_wildcard = |own: usize| matches!(members[own].term, Term::Any(_));
        let is_due = |&own: &usize| self.occurred(progress, own) < members[own].min as usize;
        let mut candidates = match rivals {
            _ if !is_wildcard(index) => return None,
            Rivals::All => progress.shape.attributes..members.len(),
            Rivals::Later => {
                index
                    ..(index..members.len())
                        .find(is_due)
                        .map_or(members.len(), |due| due + 1)
            }
        };
        candidates.find(|&own| {
            !is_wildcard(own)
                && self.is_at(&members[own])
                && members[own].has_room(self.occurred(progress, own))
        })
    }

    /// The first member that has been passed, and still has room for the peeked element.
    #[inline(never)]
    fn earlier_place(&self, progress: &Progress) -> Option<usize> {
        let shape: &Shape = progress.shape;
        let mut start: usize = shape.attributes;
        loop {
            let index: usize = self.first_among(shape, start..progress.next)?;
            if shape.members[index].has_room(self.occurred(progress, index)) {
                return Some(index);
            }
            start = index + 1;
        }
    }
}
