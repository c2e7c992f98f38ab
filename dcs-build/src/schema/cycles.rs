//! Refuses components that are defined in terms of themselves.

use super::{Definition, Schemas, Simple, Term, TypeRef};
use crate::diagnostic::Diagnostics;
use crate::graph;

/// Whether there is no cycle, so that the later passes end.
pub(super) fn check(schemas: &Schemas, diagnostics: &mut Diagnostics) -> bool {
    let before = diagnostics.error_count();

    let bases = |index: usize| {
        let types: Vec<TypeRef> = match &schemas.types[index].definition {
            Definition::Simple(Simple::Restriction(base, _) | Simple::List(base)) => vec![*base],
            Definition::Simple(Simple::Union(members)) => members.clone(),
            Definition::Complex(complex) => {
                std::iter::once(complex.base).chain(complex.text).collect()
            }
        };
        types
            .into_iter()
            .filter_map(|ty| Some(ty.defined()?.0))
            .collect()
    };
    for ty in graph::one_per_cycle(schemas.types.len(), bases).map(|index| &schemas.types[index]) {
        diagnostics.error(
            ty.span,
            format!("the type `{}` derives from itself", ty.name.local),
            "change one of the bases in the ring",
        );
    }

    let inner_groups = |index: usize| {
        let terms = schemas.groups[index]
            .particles
            .iter()
            .map(|particle| &particle.term);
        terms
            .filter_map(|term| {
                if let Term::Group(id) = term {
                    Some(id.0)
                } else {
                    None
                }
            })
            .collect()
    };
    for group in
        graph::one_per_cycle(schemas.groups.len(), inner_groups).map(|index| &schemas.groups[index])
    {
        diagnostics.error(
            group.span,
            format!("the group `{}` contains itself", group.name.local),
            "a group may recur only inside an element",
        );
    }

    let inner_sets = |index: usize| {
        schemas.attribute_groups[index]
            .groups
            .iter()
            .map(|(_, id, _)| id.0)
            .collect()
    };
    // XSD 1.1 lets attribute groups contain each other.
    for index in
        graph::one_per_cycle(schemas.attribute_groups.len(), inner_sets).filter(|_| !schemas.is_1_1)
    {
        let span = schemas.attribute_groups[index]
            .groups
            .first()
            .map(|(_, _, span)| *span);
        diagnostics.error(
            span,
            "this attribute group contains itself",
            "remove one of the references in the ring, or use the setting `xsd_1_1`",
        );
    }

    let head = |index: usize| {
        schemas.elements[index]
            .heads
            .iter()
            .map(|head| head.0)
            .collect()
    };
    for element in
        graph::one_per_cycle(schemas.elements.len(), head).map(|index| &schemas.elements[index])
    {
        diagnostics.error(
            element.span,
            format!(
                "the element `{}` substitutes for itself",
                element.name.local
            ),
            "remove one `substitutionGroup` in the ring",
        );
    }
    diagnostics.error_count() == before
}
