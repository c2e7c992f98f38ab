//! Tells validation what the tables say about the elements at the top of a document or a message.

use super::{Codec, Kind, Member, Term, Type};
use crate::validation::Top;

impl Top {
    /// For a document whose root is a `C`.
    pub(crate) fn of<C: Codec>(is_renamed: bool) -> Self {
        match C::TYPE.kind {
            Kind::Group => Self::of_member(&Member::group(C::SHAPE)),
            _ => Self::of_type(C::TYPE, is_renamed),
        }
    }

    /// For a root that is read or written as a `ty`.
    pub(crate) fn of_type(ty: &Type, is_renamed: bool) -> Self {
        let root = Self::of_member(&ty.root_element());
        Self {
            element: root
                .element
                .filter(|_| ty.element.is_some() || ty.is_anonymous),
            ty: (!ty.is_anonymous).then_some((ty.namespace.uri, ty.name)),
            is_renamed,
            ..root
        }
    }

    /// For an element that is meant as `member`, whatever its name; or that is one of a group's.
    pub(crate) fn of_member(member: &Member) -> Self {
        if let Term::Group(shape) = member.term
            && let Some(first) = shape.members.first()
        {
            return Self::of_member(first).of_any_element();
        }
        Self {
            namespace: member.tag.namespace,
            element: Some((member.tag.namespace.uri, member.tag.name)),
            ty: None,
            is_renamed: true,
            are_parts: false,
        }
    }

    /// The same rules, for elements that are each judged by their own name.
    pub(crate) fn of_any_element(self) -> Self {
        Self {
            element: None,
            ty: None,
            is_renamed: false,
            ..self
        }
    }

    /// For the parts of a SOAP message that are `member`. `None` if the WSDL says nothing of them.
    #[cfg(feature = "soap")]
    pub(crate) fn of_parts(member: &Member) -> Option<Self> {
        member.is_typed().then(|| Self {
            are_parts: true,
            ..Self::of_member(member)
        })
    }
}
