//! Which global elements are meant as documents, and which only as parts of others.

use super::*;
use crate::schema::service::Part;
use crate::schema::{self, Group};

/// The elements that a setting or a message names, and those of the given schemas that no other type refers to.
pub(super) fn find(schemas: &Schemas, config: &Config) -> HashSet<ElementId> {
    let mut referred: HashSet<ElementId> = HashSet::new();
    for Group {
        particles, owner, ..
    } in &schemas.groups
    {
        for particle in particles {
            if let schema::Term::Element(id) = particle.term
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
        (only_imports || is_given(id)) && !is_part(id)
            || element.data_set_schema.is_some()
            || config.mentions(&element.name)
    };
    let mut documents: HashSet<ElementId> = schemas.global_elements().filter(is_document).collect();
    for operation in schemas
        .interfaces
        .iter()
        .flat_map(|interface| &interface.operations)
    {
        documents.extend(&operation.faults);
        for message in std::iter::once(&operation.input).chain(&operation.output) {
            documents.extend(&message.headers);
            documents.extend(message.parts.iter().filter_map(|part| match part {
                Part::Element(id) => Some(id),
                Part::Parameter(_) | Part::Untyped => None,
            }));
        }
    }
    documents
}
