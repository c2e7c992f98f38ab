//! What a schema's authors add to names out of habit, and Rust does without.

use super::ident::{self, Case};
use super::*;
use crate::schema::ElementDecl;

/// `ident` without the ending `Type`, if it has that and more.
pub(super) fn without_type(ident: &str) -> Option<&str> {
    ident.strip_suffix("Type").filter(|stem| !stem.is_empty())
}

fn camel(name: &Name) -> String {
    ident::convert(&name.local, Case::Camel)
}

/// The named type of a global element, if the two have one name, but for letter case and the ending `Type`.
pub(super) fn namesake_type(schemas: &Schemas, element: &ElementDecl) -> Option<TypeId> {
    let id: TypeId = element
        .ty
        .defined()
        .filter(|&id| schemas[id].origin == Origin::Named)?;
    let (own, ty) = (camel(&element.name), camel(&schemas[id].name));
    let is_alike = own == ty || without_type(&ty) == Some(&own);
    (is_alike && schemas[id].name.namespace == element.name.namespace).then_some(id)
}

/// The types that lose the ending `Type`: those that have no name in the schema, and the complex types of a
/// namespace in which two thirds have it out of habit.
pub(super) fn trimmed_types(schemas: &Schemas, config: &Config) -> HashSet<TypeId> {
    if !Edition::of(config).trims_type_names {
        return HashSet::new();
    }
    let mut namespaces: HashMap<&str, Vec<(TypeId, String)>> = HashMap::new();
    for id in schemas
        .type_ids()
        .filter(|&id| schemas[id].origin == Origin::Named)
    {
        if schemas.complex(TypeRef::Defined(id)).is_some() {
            let name: &Name = &schemas[id].name;
            namespaces
                .entry(&name.namespace)
                .or_default()
                .push((id, camel(name)));
        }
    }
    let is_local = |&id: &TypeId| matches!(schemas[id].origin, Origin::Local(_));
    let mut trimmed: HashSet<TypeId> = schemas.type_ids().filter(is_local).collect();
    // An element that is called `PhoneType`, as its type is, shows that the ending is part of the name.
    let whole_namesake = |id: ElementId| {
        namesake_type(schemas, &schemas[id]).filter(|_| !lacks_the_ending(schemas, id))
    };
    let named_whole: HashSet<TypeId> = schemas
        .global_elements()
        .filter_map(whole_namesake)
        .collect();
    for types in namespaces.values() {
        let habitual = types.iter().filter(|(id, _)| !named_whole.contains(id));
        let stems: Vec<&str> = habitual
            .filter_map(|(_, ident)| without_type(ident))
            .collect();
        // A new `Party` must not end the habit, and so come by the name that `PartyType` had.
        let short_names: HashSet<&str> = stems.iter().copied().collect();
        let counted: usize = types
            .iter()
            .filter(|(_, ident)| without_type(ident).is_some() || !short_names.contains(&ident[..]))
            .count();
        if 3 * stems.len() >= 2 * counted {
            trimmed.extend(types.iter().map(|(id, _)| id));
        }
    }
    trimmed
}

/// Whether an element is to its type as `Party` is to `PartyType`.
pub(super) fn lacks_the_ending(schemas: &Schemas, id: ElementId) -> bool {
    let ty: Option<String> = schemas[id].ty.defined().map(|ty| camel(&schemas[ty].name));
    ty.is_some_and(|ty| without_type(&ty) == Some(&camel(&schemas[id].name)))
}

impl Builder<'_> {
    /// What the head of a substitution group lends to the names of its field and its enum.
    pub(super) fn head_label(&self, head: ElementId) -> String {
        let element = &self.schemas[head];
        if !(self.edition.trims_head_names && element.is_abstract) {
            return element.name.local.clone();
        }
        let whole: String = camel(&element.name);
        let is_word = |rest: &&str| rest.starts_with(char::is_uppercase);
        let rest: &str = whole
            .strip_prefix("Abstract")
            .filter(is_word)
            .unwrap_or(&whole);
        rest.strip_suffix("Group")
            .filter(is_word)
            .unwrap_or(rest)
            .into()
    }
}
