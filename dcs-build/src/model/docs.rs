//! What doc comments say beyond the annotations of declarations.

use super::*;
use crate::schema::{self, GroupId, Particle};
use crate::vocabulary::UNBOUNDED;

impl Builder<'_> {
    /// Gathers the annotations on the references to elements in the content of the type `id`.
    pub(super) fn find_reference_docs(&mut self, id: TypeId) {
        let schemas = self.schemas;
        self.reference_docs.clear();
        let own = schemas
            .complex(TypeRef::Defined(id))
            .filter(|_| !schemas.reference_docs.is_empty());
        let mut waiting: Vec<&Particle> =
            own.iter().flat_map(|complex| &complex.particles).collect();
        let mut seen: HashSet<GroupId> = HashSet::new();
        while let Some(particle) = waiting.pop() {
            if let schema::Term::Group(group) = particle.term
                && seen.insert(group)
            {
                waiting.extend(&schemas[group].particles);
                let docs = schemas.reference_docs.get(&group).into_iter().flatten();
                self.reference_docs
                    .extend(docs.map(|(element, docs)| (*element, docs.as_str())));
            }
        }
    }

    /// The annotation of a reference, or else that of the declaration which it refers to.
    pub(super) fn own_or<'d>(&self, reference: &'d str, declaration: &'d str) -> &'d str {
        if self.edition.documents_references && !reference.trim().is_empty() {
            reference
        } else {
            declaration
        }
    }
}

/// Adds to each member's doc comment what it is in XML, and lets rustdoc find it by that name.
pub(super) fn describe_the_wire(model: &mut Model, edition: Edition) {
    if !edition.documents_the_wire {
        return;
    }
    for def in &mut model.defs {
        def.doc_alias = def
            .schema_name
            .as_ref()
            .and_then(|name| alias(name, &def.ident));
        if !matches!(def.kind, Kind::Struct(_) | Kind::Variants(_)) {
            continue;
        }
        for field in def.fields_mut() {
            field.doc_alias = field.wire.name().and_then(|name| alias(name, &field.ident));
            if let Some(line) = line(&field.wire) {
                field.docs = format!("{}\n\n{line}", field.docs);
            }
        }
    }
}

/// `name`, unless a search for it finds `ident` anyway.
fn alias(name: &Name, ident: &str) -> Option<String> {
    let letters = |text: &str| {
        text.trim_start_matches("r#")
            .replace('_', "")
            .to_lowercase()
    };
    let is_allowed = |own: char| own.is_alphanumeric() || "-._".contains(own);
    let is_wanted = !name.local.is_empty()
        && name.local.chars().all(is_allowed)
        && letters(&name.local) != letters(ident);
    is_wanted.then(|| name.local.clone())
}

/// A sentence on the name, the bounds that the Rust type doesn't show, and the default.
fn line(wire: &Wire) -> Option<String> {
    let times: String = match (wire.min, wire.max) {
        (_, 1) | (0, UNBOUNDED) => String::new(),
        (1, UNBOUNDED) => ", at least once".into(),
        (min, UNBOUNDED) => format!(", at least {min} times"),
        (0, max) => format!(", at most {max} times"),
        (min, max) if min == max => format!(", {min} times"),
        (min, max) => format!(", {min} to {max} times"),
    };
    let what: String = match &wire.term {
        Term::Element(name) => format!("The element {}", name.local),
        Term::Attribute(name) => format!("The attribute {}", name.local),
        Term::Group if !times.is_empty() => "A group".into(),
        _ => return None,
    };
    let given: String = match &wire.default {
        Some(Constant {
            text,
            is_fixed: true,
            ..
        }) => format!(" It is always \"{text}\"."),
        Some(Constant { text, .. }) => format!(" Its default is \"{text}\"."),
        None => String::new(),
    };
    Some(format!("{what}{times}.{given}"))
}
