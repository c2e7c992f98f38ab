//! How many elements each part of a document needs at least. Going by the smallest, a sample ends however the types recur.

use dcs_rules::{
    Any, Compositor, Content, Derivations, Element, Particle, Process, Rules, Term, TypeRef,
};

use super::typing::{complex, subtypes};
use crate::vocabulary::{SER, XS};

/// The size of what no document can hold.
pub(super) const ENDLESS: u64 = u64::MAX;

/// The least number of elements inside each type.
pub(super) struct Sizes<'r> {
    pub(super) rules: &'r Rules,
    types: Vec<u64>,
    subtypes: Vec<Vec<(usize, Derivations)>>,
}

/// A type that an element may have.
#[derive(Clone)]
pub(super) struct Typing {
    pub(super) ty: TypeRef,
    /// As [`super::tree::Node::alternative`].
    pub(super) alternative: usize,
    /// It takes an `xsi:type`.
    pub(super) is_subtype: bool,
}

impl<'r> Sizes<'r> {
    pub(super) fn of(rules: &'r Rules) -> Self {
        let mut sizes = Self {
            rules,
            types: vec![ENDLESS; rules.types.len()],
            subtypes: subtypes(rules),
        };
        let mut order: Vec<usize> = (0..rules.types.len()).collect();
        loop {
            let mut has_shrunk: bool = false;
            for &index in &order {
                let size: u64 = sizes
                    .particles_of(&TypeRef::Defined(index))
                    .iter()
                    .fold(0, |sum, own| sum.saturating_add(sizes.particle(own)));
                has_shrunk |= size < sizes.types[index];
                sizes.types[index] = size;
            }
            if !has_shrunk {
                return sizes;
            }
            // A chain of types takes one round if that runs its way.
            order.reverse();
        }
    }

    pub(super) fn particles_of(&self, ty: &TypeRef) -> &'r [Particle] {
        match complex(self.rules, ty).map(|own| &own.content) {
            Some(Content::Elements(particles) | Content::Mixed(particles)) => particles,
            _ => &[],
        }
    }

    pub(super) fn content(&self, ty: &TypeRef) -> u64 {
        match ty {
            TypeRef::Defined(index) => self.types[*index],
            TypeRef::Builtin(name) if name == "error" => ENDLESS,
            TypeRef::Builtin(_) => 0,
        }
    }

    /// The types that `element` may have in a sample: each that it is declared with, or the subtypes of one that is abstract.
    pub(super) fn typings(&self, element: &Element) -> Vec<Typing> {
        let declared = element
            .alternatives
            .iter()
            .map(|own| &own.ty)
            .chain([&element.ty]);
        let mut found: Vec<Typing> = Vec::new();
        for (alternative, ty) in declared.enumerate() {
            match (ty, complex(self.rules, ty).filter(|own| own.is_abstract)) {
                (TypeRef::Defined(base), Some(own)) => {
                    let is_free = |used: Derivations| {
                        [element.block, own.block].iter().all(|block| {
                            !(block.extension && used.extension
                                || block.restriction && used.restriction)
                        })
                    };
                    let allowed = self.subtypes[*base]
                        .iter()
                        .filter(|(_, used)| is_free(*used));
                    found.extend(allowed.map(|&(index, _)| Typing {
                        ty: TypeRef::Defined(index),
                        alternative,
                        is_subtype: true,
                    }));
                }
                _ => found.push(Typing {
                    ty: ty.clone(),
                    alternative,
                    is_subtype: false,
                }),
            }
        }
        found
    }

    /// The size of the element with this index, itself included. It is nil only where nothing else ends.
    pub(super) fn element(&self, index: usize) -> u64 {
        let element: &Element = &self.rules.elements[index];
        let content: Option<u64> = self
            .typings(element)
            .iter()
            .map(|own| self.content(&own.ty))
            .min();
        match content.filter(|_| !element.is_abstract) {
            Some(content) if element.is_nillable => content.min(Self::NIL).saturating_add(1),
            content => content.unwrap_or(ENDLESS).saturating_add(1),
        }
    }

    /// What nil counts as: more than any content that a sample would have.
    pub(super) const NIL: u64 = 1 << 32;

    /// What an element under a strict wildcard counts as if it has only an `xsi:type`. libxml2 refuses that, so it is a last resort.
    const UNDECLARED: u64 = 10_000;

    /// The elements that can stand where `term` is an element or a strict wildcard, the smallest first.
    pub(super) fn candidates(&self, term: &Term) -> Vec<usize> {
        let mut found: Vec<usize> = match term {
            Term::Element(head) => [*head]
                .iter()
                .chain(&self.rules.elements[*head].substitutes)
                .copied()
                .collect(),
            Term::Any(any) if !any.excludes_declared => {
                let is_taken = |own: &Element| {
                    // Others may not have the declarations that are built in here.
                    own.is_global
                        && ![XS, SER].contains(&own.name.namespace.as_str())
                        && any.allows((&own.name.namespace, &own.name.local))
                };
                (0..self.rules.elements.len())
                    .filter(|&index| is_taken(&self.rules.elements[index]))
                    .collect()
            }
            Term::Any(_) | Term::Group(..) => Vec::new(),
        };
        let too_large: u64 = if matches!(term, Term::Any(_)) {
            Self::UNDECLARED
        } else {
            ENDLESS
        };
        found.retain(|&index| self.element(index) < too_large);
        found.sort_by_cached_key(|&index| self.element(index));
        found
    }

    /// The size of one occurrence of a term.
    pub(super) fn term(&self, term: &Term) -> u64 {
        match term {
            Term::Any(Any {
                process: Process::Skip | Process::Lax,
                ..
            }) => 1,
            Term::Any(_) => self
                .candidates(term)
                .first()
                .map_or(Self::UNDECLARED, |&index| self.element(index)),
            Term::Element(_) => self
                .candidates(term)
                .first()
                .map_or(ENDLESS, |&index| self.element(index)),
            Term::Group(Compositor::Choice, branches) => branches
                .iter()
                .map(|own| self.particle(own))
                .min()
                .unwrap_or(ENDLESS),
            Term::Group(_, parts) => parts
                .iter()
                .fold(0, |sum, own| sum.saturating_add(self.particle(own))),
        }
    }

    pub(super) fn particle(&self, particle: &Particle) -> u64 {
        match particle.min {
            0 => 0,
            min => self.term(&particle.term).saturating_mul(min.into()),
        }
    }
}
