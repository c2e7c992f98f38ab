//! What XSD 1.1 adds. The comparison doesn't reason about most of it, so a change there is never called harmless.

use std::collections::{BTreeSet, HashSet};

use dcs_rules::{self as rule, Content, Particle, Term};

use super::Comparison;
use super::changes::{Effect, Inclusion, Place, Travel};
use super::version::Version;
use crate::schema::{Alternative, Any, ElementId, Schemas, Simple, TypeRef};

/// The assertions and the rules on zones that a value of `ty` must meet, in words.
fn conditions(schemas: &Schemas, ty: TypeRef) -> BTreeSet<String> {
    let mut found: BTreeSet<String> = BTreeSet::new();
    let mut seen: HashSet<TypeRef> = HashSet::new();
    let mut waiting: Vec<TypeRef> = vec![ty];
    while let Some(ty) = waiting.pop() {
        let Some(id) = ty.defined().filter(|_| seen.insert(ty)) else {
            continue;
        };
        found.extend(
            schemas[id]
                .assertions
                .iter()
                .map(|test| format!("the assertion `{test}`")),
        );
        match schemas.simple(ty) {
            Some(Simple::Restriction(base, facets)) => {
                found.extend(facets.needs_zone.map(|needs| {
                    format!(
                        "the rule that a zone is {}",
                        if needs { "required" } else { "prohibited" }
                    )
                }));
                waiting.push(*base);
            }
            Some(Simple::List(item)) => waiting.push(*item),
            Some(Simple::Union(members)) => waiting.extend(members),
            None => waiting.extend(
                schemas
                    .complex(ty)
                    .into_iter()
                    .flat_map(|own| own.text.into_iter().chain([own.base])),
            ),
        }
    }
    found
}

/// A content model as a text, with its wildcards added to `wildcards`.
fn sketch<'r>(
    particles: &'r [Particle],
    version: &Version,
    wildcards: &mut Vec<&'r Any>,
) -> String {
    let one = |particle: &'r Particle| {
        let term: String = match &particle.term {
            Term::Element(id) => version
                .rules
                .with_substitutes(*id)
                .map(|own| format!("{} ", own.name))
                .collect(),
            Term::Any(any) => {
                wildcards.push(any);
                format!("{any:?}")
            }
            Term::Group(compositor, inner) => {
                format!("{compositor:?}{}", sketch(inner, version, wildcards))
            }
        };
        format!("({term} {} {})", particle.min, particle.max)
    };
    particles.iter().map(one).collect()
}

/// All that says which names the type `ty` takes, and whether open content or `notQName` has a say in it.
fn names_taken(version: &Version, ty: TypeRef) -> (String, bool) {
    let Some(rule::Definition::Complex(complex)) =
        ty.defined().map(|id| &version.rules.types[id.0].definition)
    else {
        return (String::new(), false);
    };
    let mut wildcards: Vec<&Any> = complex.other_attributes.iter().collect();
    let model: String = match &complex.content {
        Content::Elements(particles) | Content::Mixed(particles) => {
            sketch(particles, version, &mut wildcards)
        }
        Content::Empty | Content::Text(_) => String::new(),
    };
    let is_of_1_1: bool =
        complex.open_content.is_some() || wildcards.iter().any(|any| any.excludes_names());
    (
        format!(
            "{model}{:?}{:?}",
            complex.open_content, complex.other_attributes
        ),
        is_of_1_1,
    )
}

impl Comparison<'_> {
    pub(super) fn types_in_1_1(
        &mut self,
        place: &Place,
        travel: Travel,
        old: TypeRef,
        new: TypeRef,
    ) {
        if !self.old.is_1_1 && !self.new.is_1_1 {
            return;
        }
        let (had, has) = (conditions(self.old, old), conditions(self.new, new));
        for own in has.difference(&had) {
            self.note(
                place,
                travel,
                Effect::NARROWS.unless(Inclusion::Undecided),
                format!("{own} is new"),
            );
        }
        for own in had.difference(&has) {
            self.note(
                place,
                travel,
                Effect::WIDENS.unless(Inclusion::Undecided),
                format!("{own} is removed"),
            );
        }
        let ((before, was_of_1_1), (now, is_of_1_1)) =
            (names_taken(self.old, old), names_taken(self.new, new));
        if before != now && (was_of_1_1 || is_of_1_1) {
            let what: &str = "its open content or `notQName` may now take other names";
            self.note(
                place,
                travel,
                Effect::BOTH.unless(Inclusion::Undecided),
                what,
            );
        }
    }

    pub(super) fn alternatives(
        &mut self,
        place: &Place,
        travel: Travel,
        old: ElementId,
        new: ElementId,
    ) {
        let (had, has) = (&self.old[old].alternatives, &self.new[new].alternatives);
        let is_same = |(a, b): (&Alternative, &Alternative)| {
            a.condition == b.condition && (a.condition.is_some() || a.test == b.test)
        };
        if had.len() != has.len() || !had.iter().zip(has).all(is_same) {
            let what: &str = "the tests of its alternatives have changed";
            return self.note(
                place,
                travel,
                Effect::BOTH.unless(Inclusion::Undecided),
                what,
            );
        }
        for (before, now) in had.iter().zip(has) {
            self.enqueue(place, travel, before.ty, now.ty);
        }
    }
}
