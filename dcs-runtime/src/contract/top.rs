//! Tells validation what the tables say about the elements at the top of a document or a message.

use super::{Codec, Kind, Member, Term};
use crate::validation::Top;

impl Top {
    /// For a document whose root is a `C`.
    pub(crate) fn of<C: Codec>(is_renamed: bool) -> Self {
        match C::TYPE.kind {
            Kind::Group => Self::of_member(&Member::group(C::SHAPE), false),
            _ => Self::of_member(&C::TYPE.root_element(), is_renamed),
        }
    }

    /// For an element that is meant as `member`, or is one of a group's.
    pub(crate) fn of_member(member: &Member, is_renamed: bool) -> Self {
        if let Term::Group(shape) = member.term
            && let Some(first) = shape.members.first()
        {
            return Self {
                name: "",
                ..Self::of_member(first, false)
            };
        }
        Self {
            namespace: member.tag.namespace,
            name: member.tag.name,
            is_renamed,
            are_parts: false,
        }
    }

    /// For the parts of a SOAP message that are `member`. `None` if the WSDL says nothing of them.
    #[cfg(feature = "soap")]
    pub(crate) fn of_parts(member: &Member) -> Option<Self> {
        member.is_typed().then(|| Self {
            are_parts: true,
            ..Self::of_member(member, false)
        })
    }
}
