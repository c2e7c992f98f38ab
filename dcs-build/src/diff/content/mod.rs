//! Whether one version's content model takes every sequence of children that the other's does.
//!
//! Both models are cut into `stretches` that can be judged alone. Where the shapes of two stretches don't settle
//! the question, a `search` follows both with the validator's own matcher.

mod search;
mod stretches;

use std::collections::{BTreeSet, HashSet};

use dcs_rules::{Any, Compositor, Particle, Rules, Term};
pub(super) use search::Gap;

use crate::vocabulary::Name;

/// A content model, or a stretch of one.
#[derive(Clone, Copy)]
pub(super) struct Content<'c> {
    pub(super) particles: &'c [Particle],
    pub(super) rules: &'c Rules,
}

/// A stretch in which the versions take different children.
pub(super) struct Difference {
    /// The local names of its elements in either version, and `*` for a wildcard.
    pub(super) names: BTreeSet<String>,
    /// What only the old version takes.
    pub(super) lost: Option<Gap>,
    /// What only the new version takes, even though an old reader passes over the elements that it doesn't know.
    pub(super) gained: Option<Gap>,
}

/// The elements and the wildcards of a content, in order.
#[derive(Default)]
struct Leaves<'c> {
    names: Vec<&'c Name>,
    wildcards: Vec<&'c Any>,
}

/// The names of the elements that may stand where the element `head` is declared.
fn names_for(head: usize, rules: &Rules) -> impl Iterator<Item = &Name> {
    let concrete = rules.with_substitutes(head).filter(|own| !own.is_abstract);
    concrete.map(|own| &own.name)
}

impl<'c> Content<'c> {
    fn with(self, particles: &'c [Particle]) -> Self {
        Self { particles, ..self }
    }

    fn leaves(self) -> Leaves<'c> {
        let mut leaves = Leaves::default();
        let mut waiting: Vec<&Particle> = self.particles.iter().rev().collect();
        while let Some(particle) = waiting.pop() {
            match &particle.term {
                Term::Element(head) => leaves.names.extend(names_for(*head, self.rules)),
                Term::Any(wildcard) => leaves.wildcards.push(wildcard),
                Term::Group(_, inner) => waiting.extend(inner.iter().rev()),
            }
        }
        leaves
    }

    /// Whether `wide` has the same shape with bounds no tighter, and so takes all that this does.
    fn is_within(self, wide: Self) -> bool {
        let mut pairs = self.particles.iter().zip(wide.particles);
        self.particles.len() == wide.particles.len()
            && pairs.all(|(own, other)| self.fits(own, wide, other))
    }

    fn fits(self, own: &'c Particle, wide: Self, other: &'c Particle) -> bool {
        own.min >= other.min
            && own.max <= other.max
            && match (&own.term, &other.term) {
                (Term::Element(own), Term::Element(other)) => {
                    let names: HashSet<&Name> = names_for(*other, wide.rules).collect();
                    names_for(*own, self.rules).all(|name| names.contains(name))
                }
                (Term::Any(own), Term::Any(other)) => other.includes(own),
                (Term::Group(Compositor::Choice, own), Term::Group(Compositor::Choice, others)) => {
                    // A branch has most likely kept its place.
                    own.iter().enumerate().all(|(index, branch)| {
                        let mut candidates = others.iter().cycle().skip(index).take(others.len());
                        candidates.any(|other| self.fits(branch, wide, other))
                    })
                }
                (Term::Group(compositor, own), Term::Group(other_compositor, others)) => {
                    compositor == other_compositor && self.with(own).is_within(wide.with(others))
                }
                _ => false,
            }
    }
}

pub(super) fn differences(old: Content<'_>, new: Content<'_>) -> Vec<Difference> {
    if old.is_within(new) && new.is_within(old) {
        return Vec::new();
    }
    let known: HashSet<&Name> = old.leaves().names.into_iter().collect();
    let compare = |[before, now]: [Vec<Particle>; 2]| {
        let (before, now) = (old.with(&before), new.with(&now));
        let lost: Option<Gap> = (!before.is_within(now))
            .then(|| search::gap(before, now, None))
            .flatten();
        let gained: Option<Gap> = (!now.is_within(before))
            .then(|| search::gap(now, before, Some(&known)))
            .flatten();
        let names = [before.leaves(), now.leaves()]
            .into_iter()
            .flat_map(|leaves| {
                let locals = leaves.names.into_iter().map(|name| name.local.clone());
                locals.chain(leaves.wildcards.first().map(|_| "*".into()))
            });
        (lost.is_some() || gained.is_some()).then(|| Difference {
            names: names.collect(),
            lost,
            gained,
        })
    };
    stretches::cut(old, new)
        .into_iter()
        .filter_map(compare)
        .collect()
}
