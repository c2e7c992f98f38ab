//! The rules of complex types: attributes, content models and what may stand for an element.

use std::collections::HashMap;

use dcs_rules as rule;

use super::{attribute, derivations, type_ref};
use crate::Config;
use crate::schema::{
    AttributeUse, Block, Complex, Compositor, ElementId, Particle, Schemas, Simple, Term, TypeId,
    TypeRef, Use, XmlShape,
};

/// Writes groups out where they are used, within the limits. Past them, its methods give `None`.
pub(super) struct Expansion<'s> {
    schemas: &'s Schemas,
    max_nesting: usize,
    /// How many more particles may be written out.
    budget: usize,
}

impl<'s> Expansion<'s> {
    pub(super) fn new(schemas: &'s Schemas, config: &Config) -> Self {
        Self {
            schemas,
            max_nesting: config.max_nesting,
            budget: config.max_expansion,
        }
    }

    pub(super) fn complex_type(
        &mut self,
        id: TypeId,
        complex: &Complex,
    ) -> Option<rule::Definition> {
        let schemas = self.schemas;
        let shape = schemas.xml_shape(id);
        if schemas.has_own_xml(id) {
            return Some(rule::Definition::Unchecked);
        }
        let may_be_data_set = schemas.tabular(id).is_some()
            || matches!(
                shape,
                Some(
                    XmlShape::DataSet
                        | XmlShape::TypedDataSet(_)
                        | XmlShape::DataTable
                        | XmlShape::SchemaAndAny
                )
            );
        let used = |usage: &AttributeUse| {
            attribute(
                &schemas[usage.attribute],
                usage.usage == Use::Required,
                usage.default.as_ref(),
            )
        };
        let other_attributes = complex
            .attributes
            .wildcard
            .clone()
            .map(|namespaces| rule::Any {
                namespaces,
                process: complex.attributes.process,
            });
        let particles: Vec<rule::Particle> = self.particles(complex)?;
        Some(rule::Definition::Complex(rule::Complex {
            base: type_ref(complex.base),
            is_extension: complex.is_extension,
            is_abstract: complex.is_abstract,
            may_be_data_set,
            block: derivations(complex.block),
            attributes: complex.attributes.uses.iter().map(used).collect(),
            other_attributes,
            content: match complex.text {
                Some(text) => rule::Content::Text(type_ref(text)),
                None if complex.is_mixed => rule::Content::Mixed(particles),
                None if particles.is_empty() => rule::Content::Empty,
                None => rule::Content::Elements(particles),
            },
        }))
    }

    /// The particles of a type, one after the other.
    fn particles(&mut self, complex: &Complex) -> Option<Vec<rule::Particle>> {
        let mut particles: Vec<rule::Particle> = Vec::new();
        for particle in complex.particles.iter().filter(|_| complex.text.is_none()) {
            if !self.is_void(particle) {
                particles.push(self.particle(particle, 1)?);
            }
        }
        Some(particles)
    }

    /// Whether XSD takes a type's particle for none at all, so that not even white space is allowed.
    fn is_void(&self, particle: &Particle) -> bool {
        let is_bare_group = match particle.term {
            Term::Group(id) => {
                let group = &self.schemas[id];
                group.particles.is_empty()
                    && (group.compositor != Compositor::Choice || particle.min == 0)
            }
            _ => false,
        };
        is_bare_group || particle.max == 0
    }

    fn particle(&mut self, particle: &Particle, depth: usize) -> Option<rule::Particle> {
        self.budget = self
            .budget
            .checked_sub(1)
            .filter(|_| depth <= self.max_nesting)?;
        let term = match &particle.term {
            Term::Element(id) => rule::Term::Element(id.0),
            Term::Any(namespaces, process) => rule::Term::Any(rule::Any {
                namespaces: namespaces.clone(),
                process: *process,
            }),
            Term::Group(id) => {
                let group = &self.schemas[*id];
                let inner = group.particles.iter().filter(|inner| inner.max > 0);
                let inner = inner.map(|inner| self.particle(inner, depth + 1));
                rule::Term::Group(group.compositor, inner.collect::<Option<_>>()?)
            }
        };
        Some(rule::Particle {
            min: particle.min,
            max: particle.max,
            term,
        })
    }
}

/// The elements that may stand for each head, at any distance.
pub(super) fn substitutes(schemas: &Schemas) -> HashMap<ElementId, Vec<usize>> {
    let mut substitutes: HashMap<ElementId, Vec<usize>> = HashMap::new();
    for id in schemas.global_elements() {
        for head in schemas.heads(id) {
            if !is_blocked(schemas, head, schemas[id].ty) {
                substitutes.entry(head).or_default().push(id.0);
            }
        }
    }
    substitutes
}

/// Whether `head`, its type or a type on the way keeps out an element of the type `ty`.
fn is_blocked(schemas: &Schemas, head: ElementId, ty: TypeRef) -> bool {
    let head = &schemas[head];
    let mut blocked = head.block;
    let mut used = Block::default();
    let mut ty = ty;
    while ty != head.ty {
        let (base, is_extension) = match (schemas.complex(ty), schemas.simple(ty)) {
            (Some(complex), _) => (complex.base, complex.is_extension),
            (_, Some(Simple::Restriction(base, _))) => (*base, false),
            _ => (head.ty, false),
        };
        used.extension |= is_extension;
        used.restriction |= !is_extension;
        if let Some(complex) = schemas.complex(base) {
            blocked.extension |= complex.block.extension;
            blocked.restriction |= complex.block.restriction;
        }
        ty = base;
    }
    blocked.substitution
        || blocked.extension && used.extension
        || blocked.restriction && used.restriction
}
