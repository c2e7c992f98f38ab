//! Which global elements are meant as documents, and which only as parts of others.

use super::*;
use crate::schema::service::Part;
use crate::schema::{self, Group};

/// The elements that a setting or a message names, and those of the given schemas that no other type refers to.
/// In a namespace that another crate has generated, they are those that it has found, since they have a say in its names.
pub(super) fn find(schemas: &Schemas, config: &Config) -> HashSet<ElementId> {
    let is_extern = |id: ElementId| config.is_extern(&schemas[id].name.namespace);
    let mut referred: HashSet<ElementId> = HashSet::new();
    for Group {
        name,
        particles,
        owner,
        ..
    } in &schemas.groups
    {
        for particle in particles {
            if let schema::Term::Element(id) = particle.term
                && (config.is_extern(&name.namespace) || !is_extern(id))
                && owner.is_none_or(|owner| schemas[id].ty != TypeRef::Defined(owner))
            {
                referred.insert(id);
            }
        }
    }
    let is_given = |id: ElementId| {
        schemas
            .given_namespaces
            .contains(&schemas[id].name.namespace)
    };
    // A file that only imports others stands for them.
    let only_imports = !schemas.global_elements().any(is_given);
    let is_part = |id: ElementId| {
        std::iter::once(id)
            .chain(schemas.heads(id))
            .any(|own| referred.contains(&own))
    };
    let is_document = |&id: &ElementId| {
        let element = &schemas[id];
        (only_imports || is_given(id) || is_extern(id)) && !is_part(id)
            || element.data_set_schema.is_some()
            || config.mentions(&element.name)
    };
    let mut documents: HashSet<ElementId> = schemas.global_elements().filter(is_document).collect();
    let mut parts: Vec<ElementId> = Vec::new();
    for operation in schemas
        .interfaces
        .iter()
        .flat_map(|interface| interface.all_operations())
    {
        parts.extend(&operation.faults);
        for message in std::iter::once(&operation.input).chain(&operation.output) {
            parts.extend(&message.headers);
            parts.extend(message.parts.iter().filter_map(|part| match part {
                Part::Element(id) => Some(id),
                Part::Parameter(_) | Part::Untyped => None,
            }));
        }
    }
    documents.extend(parts.into_iter().filter(|&id| !is_extern(id)));
    documents
}
