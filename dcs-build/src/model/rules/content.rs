//! The rules of complex types: attributes, content models and what may stand for an element.

use std::collections::HashMap;

use dcs_rules as rule;

use super::{attribute, derivations, type_ref};
use crate::Config;
use crate::schema::{
    AttributeUse, Block, Complex, Compositor, ElementId, Particle, Schemas, Simple, Term, TypeId,
    TypeRef, XmlShape,
};

/// Writes groups out where they are used, within the limits. Past them, its methods give `None`.
pub(super) struct Expansion<'s> {
    schemas: &'s Schemas,
    substitutes: &'s Substitutes,
    max_nesting: usize,
    /// How many more particles may be written out.
    budget: usize,
}

impl<'s> Expansion<'s> {
    pub(super) fn new(schemas: &'s Schemas, substitutes: &'s Substitutes, config: &Config) -> Self {
        Self {
            schemas,
            substitutes,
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
        let used = |usage: &AttributeUse| attribute(&schemas[usage.attribute], Some(usage));
        let mut particles: Vec<rule::Particle> = self.particles(complex)?;
        let mut open_content: Option<rule::OpenContent> = complex.open_content.clone();
        if schemas.is_1_1 {
            join_all_groups(&mut particles);
            self.exclude_siblings(&mut particles, open_content.as_mut());
        }
        Some(rule::Definition::Complex(rule::Complex {
            base: type_ref(complex.base),
            is_extension: complex.is_extension,
            is_abstract: complex.is_abstract,
            may_be_data_set,
            block: derivations(complex.block),
            attributes: complex.attributes.uses.iter().map(used).collect(),
            other_attributes: complex.attributes.wildcard.clone(),
            content: match complex.text {
                Some(text) => rule::Content::Text(type_ref(text)),
                None if complex.is_mixed => rule::Content::Mixed(particles),
                None if particles.is_empty() && open_content.is_none() => rule::Content::Empty,
                None => rule::Content::Elements(particles),
            },
            open_content,
        }))
    }

    /// The particles of a type, one after the other.
    fn particles(&mut self, complex: &Complex) -> Option<Vec<rule::Particle>> {
        let mut particles: Vec<rule::Particle> = Vec::new();
        for particle in complex.particles.iter().filter(|_| complex.text.is_none()) {
            if !self.schemas.is_void(particle) {
                particles.push(self.particle(particle, 1)?);
            }
        }
        Some(particles)
    }

    /// Spells out the names that `##definedSibling` stands for, in the wildcards of one type.
    fn exclude_siblings(
        &self,
        particles: &mut [rule::Particle],
        open: Option<&mut rule::OpenContent>,
    ) {
        let mut elements: Vec<usize> = Vec::new();
        let mut wildcards: Vec<&mut rule::Any> =
            open.map(|open| &mut open.any).into_iter().collect();
        let mut waiting: Vec<&mut rule::Particle> = particles.iter_mut().collect();
        while let Some(particle) = waiting.pop() {
            match &mut particle.term {
                rule::Term::Element(id) => elements.push(*id),
                rule::Term::Any(any) => wildcards.push(any),
                rule::Term::Group(_, inner) => waiting.extend(inner),
            }
        }
        for any in wildcards.into_iter().filter(|any| any.excludes_siblings) {
            let substitutes = elements
                .iter()
                .filter_map(|&id| self.substitutes.get(&ElementId(id)))
                .flatten();
            let siblings = elements.iter().chain(substitutes);
            any.excluded
                .extend(siblings.map(|&id| self.schemas.elements[id].name.clone()));
        }
    }

    fn particle(&mut self, particle: &Particle, depth: usize) -> Option<rule::Particle> {
        self.budget = self
            .budget
            .checked_sub(1)
            .filter(|_| depth <= self.max_nesting)?;
        let term = match &particle.term {
            Term::Element(id) => rule::Term::Element(id.0),
            Term::Any(any) => rule::Term::Any(any.clone()),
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

/// Makes one group of the `xs:all` of a type, those of its bases, and the groups in them.
fn join_all_groups(particles: &mut Vec<rule::Particle>) {
    let is_all =
        |particle: &rule::Particle| matches!(particle.term, rule::Term::Group(Compositor::All, _));
    let Some(min) = particles
        .last()
        .map(|own| own.min)
        .filter(|_| particles.iter().all(is_all))
    else {
        return;
    };
    let mut members: Vec<rule::Particle> = Vec::new();
    particles.reverse();
    while let Some(particle) = particles.pop() {
        match particle.term {
            rule::Term::Group(Compositor::All, inner) => particles.extend(inner.into_iter().rev()),
            _ => members.push(particle),
        }
    }
    particles.push(rule::Particle {
        min,
        max: 1,
        term: rule::Term::Group(Compositor::All, members),
    });
}

/// The elements that may stand for each head, at any distance.
pub(super) type Substitutes = HashMap<ElementId, Vec<usize>>;

pub(super) fn substitutes(schemas: &Schemas) -> Substitutes {
    let mut substitutes = Substitutes::new();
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
