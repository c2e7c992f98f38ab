//! The schemas' rules, for validation. They come straight from the components, since the Rust types
//! leave out all that makes no difference to them.

mod check;
mod content;
mod facet_docs;

use std::collections::{BTreeMap, HashSet};

use content::Substitutes;
use dcs_rules as rule;
pub(super) use facet_docs::with_facets;

use crate::Config;
use crate::diagnostic::Diagnostics;
use crate::schema::identity::{Identity, IdentityKind};
use crate::schema::service::Part;
use crate::schema::{
    Alternative, AttributeDecl, AttributeUse, Block, Definition, ElementId, Facets, Literal,
    Origin, Schemas, Simple, TypeId, TypeRef, Use,
};
use crate::vocabulary::{Builtin, Name, XML};

/// The elements of SOAP messages that no schema declares.
#[derive(Default)]
struct MessageElements<'r> {
    /// The elements around the parts of an rpc message, with their parts.
    wrappers: BTreeMap<&'r Name, Vec<ElementId>>,
    /// The elements that stand for a part of a document, which has only a type.
    parts: HashSet<ElementId>,
    /// The elements that stand for such a part of an rpc message, which may be nil.
    parameters: HashSet<ElementId>,
}

/// Each component keeps its id as its index. The wrappers of rpc messages come after the others.
pub(crate) fn compile(
    schemas: &Schemas,
    config: &Config,
    diagnostics: &mut Diagnostics,
) -> rule::Rules {
    let too_costly: Vec<TypeId> = check::simple_types(schemas, diagnostics);
    let messages = MessageElements::of(schemas);
    let global_attributes = schemas.attributes.iter().filter(|own| own.is_global);
    let substitutes: Substitutes = content::substitutes(schemas);
    let mut rules = rule::Rules {
        is_1_1: schemas.is_1_1,
        types: types(schemas, &substitutes, config, diagnostics),
        elements: elements(schemas, substitutes, &messages),
        attributes: global_attributes.map(|own| attribute(own, None)).collect(),
        identities: schemas
            .identities
            .iter()
            .map(|own| identity(schemas, own))
            .collect(),
    };
    for id in too_costly {
        rules.types[id.0].definition = rule::Definition::Unchecked;
    }
    for (name, parts) in &messages.wrappers {
        add_wrapper(&mut rules, name, parts);
    }
    rules
}

impl<'r> MessageElements<'r> {
    fn of(schemas: &'r Schemas) -> Self {
        let mut found = Self::default();
        let operations = schemas
            .interfaces
            .iter()
            .flat_map(|interface| interface.all_operations());
        for message in
            operations.flat_map(|operation| operation.output.iter().chain([&operation.input]))
        {
            let parts = message.elements();
            let is_parameter = |id: &&ElementId| message.parts.contains(&Part::Parameter(**id));
            found.parameters.extend(parts.iter().filter(is_parameter));
            match &message.wrapper {
                Some(name) => _ = found.wrappers.entry(name).or_insert(parts),
                None => found.parts.extend(parts),
            }
            found.parts.extend(&message.headers);
        }
        found
    }
}

pub(crate) fn type_ref(ty: TypeRef) -> rule::TypeRef {
    match ty {
        TypeRef::Defined(id) => rule::TypeRef::Defined(id.0),
        TypeRef::Builtin(Builtin::TimeSpan, _) => rule::TypeRef::Builtin("timeSpan".into()),
        TypeRef::Builtin(_, name) => rule::TypeRef::Builtin(name.into()),
    }
}

fn derivations(block: Block) -> rule::Derivations {
    rule::Derivations {
        extension: block.extension,
        restriction: block.restriction,
    }
}

fn constant(literal: &Literal) -> rule::Constant {
    rule::Constant {
        literal: literal.to_rule(),
        is_fixed: literal.is_fixed,
    }
}

fn elements(
    schemas: &Schemas,
    mut substitutes: Substitutes,
    messages: &MessageElements<'_>,
) -> Vec<rule::Element> {
    let ids = (0..schemas.elements.len()).map(ElementId);
    ids.zip(&schemas.elements)
        .map(|(id, element)| rule::Element {
            name: element.name.clone(),
            ty: type_ref(element.ty),
            is_global: element.is_global || messages.parts.contains(&id),
            is_abstract: element.is_abstract,
            is_nillable: element.is_nillable
                || element.ty == TypeRef::UNKNOWN
                || messages.parameters.contains(&id),
            block: derivations(element.block),
            default: element.default.as_ref().map(constant),
            substitutes: substitutes.remove(&id).unwrap_or_default(),
            identities: element.identities.clone(),
            alternatives: element.alternatives.iter().map(alternative).collect(),
        })
        .collect()
}

/// Nothing tells whether a test that is not understood holds, so from there on the element's type is unknown.
fn alternative(alternative: &Alternative) -> rule::Alternative {
    let (condition, ty): (rule::Condition, TypeRef) = match &alternative.condition {
        Some(condition) => (condition.clone(), alternative.ty),
        None => (rule::Condition::TRUE, TypeRef::UNKNOWN),
    };
    rule::Alternative {
        condition,
        ty: type_ref(ty),
    }
}

fn types(
    schemas: &Schemas,
    substitutes: &Substitutes,
    config: &Config,
    diagnostics: &mut Diagnostics,
) -> Vec<rule::Type> {
    let mut expansion = content::Expansion::new(schemas, substitutes, config);
    let mut too_large: Option<TypeId> = None;
    let compile = |id: TypeId| rule::Type {
        name: schemas[id].name.clone(),
        is_named: schemas[id].origin == Origin::Named,
        definition: match &schemas[id].definition {
            Definition::Simple(simple) => simple_type(simple),
            Definition::Complex(complex) => {
                expansion.complex_type(id, complex).unwrap_or_else(|| {
                    too_large.get_or_insert(id);
                    rule::Definition::Unchecked
                })
            }
        },
    };
    let types: Vec<rule::Type> = schemas.type_ids().map(compile).collect();
    if let Some(id) = too_large {
        diagnostics.error(
            schemas[id].span,
            "groups nest too deeply, or expand too far, to be validated",
            "`max_nesting` and `max_expansion` raise the limits",
        );
    }
    types
}

fn simple_type(simple: &Simple) -> rule::Definition {
    match simple {
        Simple::Restriction(base, own) => {
            rule::Definition::Restriction(type_ref(*base), facets(own))
        }
        Simple::List(item) => rule::Definition::List(type_ref(*item)),
        Simple::Union(members) => {
            rule::Definition::Union(members.iter().copied().map(type_ref).collect())
        }
    }
}

fn facets(facets: &Facets) -> rule::Facets {
    let limits = facets.limits.iter().map(|limit| rule::Limit {
        facet: limit.facet.clone(),
        value: limit.value.clone(),
    });
    rule::Facets {
        white_space: facets.white_space,
        limits: limits.collect(),
        patterns: facets.patterns.clone(),
        needs_zone: facets.needs_zone,
        values: facets
            .values
            .iter()
            .map(|own| own.value.to_rule())
            .collect(),
    }
}

/// Adds the element around the `parts` of an rpc message, and its type.
fn add_wrapper(rules: &mut rule::Rules, name: &Name, parts: &[ElementId]) {
    let particles = parts.iter().map(|part| rule::Particle {
        min: 1,
        max: 1,
        term: rule::Term::Element(part.0),
    });
    let ty: rule::TypeRef = rules.add_complex(name, rule::Complex::holding(particles.collect()));
    rules.add_element(name, ty, true);
}

/// A global attribute, or an attribute where it has this `usage`.
fn attribute(attribute: &AttributeDecl, usage: Option<&AttributeUse>) -> rule::Attribute {
    let default: Option<&Literal> = usage.and_then(|own| own.default.as_ref());
    let Name { namespace, local } = &attribute.name;
    rule::Attribute {
        name: attribute.name.clone(),
        ty: match (namespace.as_str(), local.as_str(), attribute.ty) {
            // The schema that stands in for XML's own gives these two simpler types than they have.
            (XML, "lang", TypeRef::Builtin(..)) => rule::TypeRef::Builtin("xmlLang".into()),
            (XML, "space", TypeRef::Builtin(..)) => rule::TypeRef::Builtin("xmlSpace".into()),
            (.., ty) => type_ref(ty),
        },
        is_required: usage.is_some_and(|own| own.usage == Use::Required),
        is_inheritable: usage
            .and_then(|own| own.is_inheritable)
            .unwrap_or(attribute.is_inheritable),
        default: default.or(attribute.default.as_ref()).map(constant),
    }
}

fn identity(schemas: &Schemas, identity: &Identity) -> rule::Identity {
    rule::Identity {
        name: identity.name.local.clone(),
        kind: match &identity.kind {
            IdentityKind::Unique => rule::IdentityKind::Unique,
            IdentityKind::Key => rule::IdentityKind::Key,
            IdentityKind::Reference(name) => {
                rule::IdentityKind::Reference(schemas.key_named(name).unwrap_or_default())
            }
        },
        selector: identity.selector.clone(),
        fields: identity.fields.clone(),
    }
}
