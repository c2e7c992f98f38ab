//! What a derived type needs beyond a generated one: its base's members, a check of its whole shape, and a blank that ends.
//!
//! A derive sees one item at a time. The constants here see the item with its base and its choices, and
//! refuse to compile a shape that would be written as other than well-formed XML, or read back as another value.

use std::any::TypeId;
use std::ops::Range;

use super::generic_name::is_same;
use super::shape::Compositor;
use super::{Codec, Kind, Member, Shape, Term};
use crate::xml::namespace::{SER, XSI};

/// A subtype's own attributes, the members of its base, and then the rest of its own. `N` is how many there are in all.
pub const fn join<const N: usize>(base: &Shape, own: &[Member]) -> [Member; N] {
    let mut count: usize = 0;
    while count < own.len() && matches!(own[count].term, Term::Attribute) {
        count += 1;
    }
    let (attributes, content) = own.split_at(count);
    let mut all = [Member::text(); N];
    let (first, rest) = all.split_at_mut(attributes.len());
    let (middle, last) = rest.split_at_mut(base.members.len());
    first.copy_from_slice(attributes);
    middle.copy_from_slice(base.members);
    last.copy_from_slice(content);
    all
}

impl Member {
    /// Makes an element of a data contract nillable as a Rust field of this type is.
    #[track_caller]
    pub const fn of<C: Codec>(mut self) -> Self {
        self.nillable = C::OPTIONAL;
        self.is_clr_reference = !C::TYPE.is_value;
        self.of_element::<C>()
    }

    /// Refuses to compile unless a field of this type can be an element's content.
    #[track_caller]
    pub const fn of_element<C: Codec>(mut self) -> Self {
        assert!(
            !matches!(C::TYPE.kind, Kind::Group),
            "a choice has no element of its own: hold it in a field of a struct, and mark that field `#[dcs(choice)]`"
        );
        self.is_never_none = !C::OPTIONAL;
        self
    }

    /// Refuses to compile unless a field of this type is a group.
    #[track_caller]
    pub const fn of_group<C: Codec>(self) -> Self {
        assert!(
            matches!(C::TYPE.kind, Kind::Group),
            "a `choice` field holds an enum that is marked `#[dcs(choice)]`"
        );
        self
    }

    /// Whether each value has exactly one occurrence of the member.
    const fn is_written_once(&self) -> bool {
        self.max == 1
            && (self.min == 1 || self.emit_default && (self.nillable || self.is_never_none))
    }

    const fn has_name_of(&self, other: &Self) -> bool {
        is_same(self.tag.name, other.tag.name)
            && is_same(self.tag.namespace.uri, other.tag.namespace.uri)
    }

    /// Whether one element can start both members.
    const fn starts_like(&self, other: &Self) -> bool {
        match (self.term, other.term) {
            (Term::Element, Term::Element) => self.has_name_of(other),
            (Term::Element, Term::Group(_)) => other.starts_like(self),
            (Term::Group(group), _) => {
                let mut index: usize = 0;
                while index < group.first().len() && !group.first()[index].starts_like(other) {
                    index += 1;
                }
                index < group.first().len()
            }
            _ => false,
        }
    }
}

impl Shape {
    /// Refuses to compile if the member `index` doesn't fit with those before it, or with the members `inherited`.
    #[track_caller]
    pub const fn check_member(&self, index: usize, inherited: Range<usize>) {
        let member: &Member = &self.members[index];
        let (namespace, name) = (member.tag.namespace.uri, member.tag.name);
        if !matches!(member.term, Term::Attribute) {
            return self.check_content(index, inherited.end);
        }
        let is_serializers = match name.as_bytes() {
            b"type" | b"nil" => is_same(namespace, XSI.uri),
            b"Id" | b"Ref" | b"Size" | b"Type" | b"Assembly" => is_same(namespace, SER.uri),
            _ => false,
        };
        assert!(
            !is_serializers,
            "the serializer writes and reads this attribute itself"
        );
        let mut other: usize = 0;
        while other < self.attributes {
            let is_checked_here =
                other < index || other >= inherited.start && other < inherited.end;
            assert!(
                !is_checked_here || !self.members[other].has_name_of(member),
                "another attribute of this struct or of its base has this name"
            );
            other += 1;
        }
    }

    /// The members from `first_own` on are not a base's.
    #[track_caller]
    const fn check_content(&self, index: usize, first_own: usize) {
        let member: &Member = &self.members[index];
        let is_choice = matches!(self.compositor, Compositor::Choice);
        // Whether nothing that is always written lies between the two members.
        let mut may_follow_at_once = true;
        let mut other: usize = index;
        while other > self.attributes {
            other -= 1;
            let earlier: &Member = &self.members[other];
            assert!(
                !matches!(member.term, Term::Text) && !matches!(earlier.term, Term::Text),
                "beside `text`, a struct and its base can have only attributes"
            );
            if earlier.starts_like(member) {
                let are_own_elements =
                    other >= first_own && earlier.is_element() && member.is_element();
                assert!(
                    !is_choice && !are_own_elements,
                    "another element of this type has this name"
                );
                assert!(
                    !may_follow_at_once || earlier.is_written_once(),
                    "an earlier member that may be absent or repeat has an element of this name, and would take this one's value"
                );
            }
            may_follow_at_once &= !earlier.is_written_once();
        }
    }
}

/// The choices whose blanks are being made, innermost first. A blank that needs one of them again would have no end.
pub struct Unfinished<'u>(Option<(TypeId, &'u Self)>);

impl Unfinished<'_> {
    /// No choice.
    pub const NONE: Self = Self(None);

    /// The blank of the first of a choice's `branches` that ends.
    pub fn choose<C: 'static>(&self, branches: &[fn(&Unfinished<'_>) -> Option<C>]) -> Option<C> {
        let choice = TypeId::of::<C>();
        let mut outer = std::iter::successors(self.0, |(_, outer)| outer.0);
        if outer.any(|(own, _)| own == choice) {
            return None;
        }
        let unfinished = Unfinished(Some((choice, self)));
        branches.iter().find_map(|branch| branch(&unfinished))
    }
}
