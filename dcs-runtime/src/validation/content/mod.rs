//! Content models: which child may come next, with no occurrence bound ever unrolled.
//!
//! A model is a tree of particles in one list, each before those that it holds. A place in it is the
//! leaf that took the last child, and how often that and each group around it have occurred.

mod progress;
mod walk;

use std::collections::HashSet;

pub(super) use progress::{Lack, Progress};

use super::rules::{Element, Wildcard};

/// What a particle stands for.
pub(super) enum Term {
    /// This element, or a substitute for it.
    Element(usize),
    Any(Box<Wildcard>),
    Sequence,
    Choice,
    All,
}

impl Term {
    pub(super) fn is_leaf(&self) -> bool {
        matches!(self, Self::Element(_) | Self::Any(_))
    }
}

/// A term, how often it occurs, and what follows from its place in the tree.
pub(super) struct Particle {
    pub(super) term: Term,
    pub(super) min: u32,
    pub(super) max: u32,
    /// The index after all that it holds.
    pub(super) end: usize,
    pub(super) parent: usize,
    /// How many groups are around it.
    pub(super) depth: usize,
    /// The bits of the names that it can start with.
    pub(super) starts: u64,
    /// One occurrence of it can have no element.
    pub(super) can_be_empty: bool,
    /// Nothing must follow it in its group.
    pub(super) can_be_last: bool,
    /// It or a group around it may occur twice.
    pub(super) repeats: bool,
}

impl Particle {
    pub(super) fn new(min: u32, max: u32, term: Term) -> Self {
        Self {
            term,
            min,
            max,
            end: 0,
            parent: 0,
            depth: 0,
            starts: 0,
            can_be_empty: false,
            can_be_last: true,
            repeats: max > 1,
        }
    }

    fn is_optional(&self) -> bool {
        self.min == 0 || self.can_be_empty
    }

    /// Whether its bounds take a number to keep to.
    fn is_counted(&self) -> bool {
        self.min > 1 || (2..u32::MAX).contains(&self.max)
    }

    /// Whether `count` occurrences of it will do.
    fn is_content_with(&self, count: u32) -> bool {
        count >= self.min || self.can_be_empty
    }
}

/// The content model of one type.
pub(super) struct Model {
    /// The first is a sequence around all the others.
    pub(super) particles: Vec<Particle>,
    kind: Kind,
}

/// What it takes to follow a model.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A child's name tells its place, and only its leaf has a count. Nearly all models are so.
    Plain,
    /// The children so far may have led to several places, as in `(a{1,2}){2}`.
    Ambiguous,
    /// Nothing but `xs:all`.
    Unordered,
}

impl Model {
    pub(super) fn new(particles: Vec<Particle>, elements: &[Element]) -> Self {
        let mut model = Self {
            particles,
            kind: Kind::Unordered,
        };
        let is_all = |index: usize| matches!(model.particles[index].term, Term::All);
        let is_unordered = model.particles.len() > 1 && model.children(0).all(is_all);
        if !is_unordered {
            model.loosen_all_groups();
        }
        model.link_to_parents();
        for index in (0..model.particles.len()).rev() {
            model.sum_up(index, elements);
        }
        if !is_unordered {
            model.kind = if model.is_plain(elements) {
                Kind::Plain
            } else {
                Kind::Ambiguous
            };
        }
        model
    }

    /// The indexes of the particles that a group holds directly.
    pub(super) fn children(&self, group: usize) -> impl Iterator<Item = usize> + use<'_> {
        self.siblings(group + 1, self.particles[group].end)
    }

    /// The particle at `first` and those that follow it in its group, which ends at `end`.
    #[inline(always)]
    fn siblings(&self, first: usize, end: usize) -> impl Iterator<Item = usize> + use<'_> {
        let mut next = first;
        std::iter::from_fn(move || {
            (next < end).then(|| {
                let own = next;
                next = self.particles[own].end;
                own
            })
        })
    }

    /// XSD forbids an `xs:all` beside other particles. Some schemas have one still, and mean any order.
    fn loosen_all_groups(&mut self) {
        for index in 0..self.particles.len() {
            if matches!(self.particles[index].term, Term::All) {
                let most = self.children(index).fold(0, |sum: u32, child| {
                    sum.saturating_add(self.particles[child].max)
                });
                self.particles[index] = Particle {
                    end: self.particles[index].end,
                    ..Particle::new(0, most, Term::Choice)
                };
            }
        }
    }

    fn link_to_parents(&mut self) {
        for parent in 0..self.particles.len() {
            let Particle { depth, repeats, .. } = self.particles[parent];
            for child in self.children(parent).collect::<Vec<usize>>() {
                let child = &mut self.particles[child];
                child.parent = parent;
                child.depth = depth + 1;
                child.repeats |= repeats;
            }
        }
    }

    /// Works out a particle from those that it holds.
    fn sum_up(&mut self, index: usize, elements: &[Element]) {
        let children: Vec<usize> = self.children(index).collect();
        let mut starts = 0;
        let mut can_be_empty = false;
        match self.particles[index].term {
            Term::Element(head) => {
                starts = with_substitutes(head, elements).fold(0, |bits, own| bits | own.name.bit)
            }
            Term::Any(_) => starts = u64::MAX,
            Term::Choice => {
                starts = children
                    .iter()
                    .fold(0, |bits, &child| bits | self.particles[child].starts);
                can_be_empty = children
                    .iter()
                    .any(|&child| self.particles[child].is_optional());
            }
            Term::Sequence | Term::All => {
                can_be_empty = true;
                for &child in children.iter().rev() {
                    let child = &mut self.particles[child];
                    child.can_be_last = can_be_empty;
                    can_be_empty &= child.is_optional();
                    starts = child.starts | if child.is_optional() { starts } else { 0 };
                }
            }
        }
        self.particles[index].starts = starts;
        self.particles[index].can_be_empty = can_be_empty;
    }

    fn is_plain(&self, elements: &[Element]) -> bool {
        let mut names: HashSet<(&str, &str)> = HashSet::new();
        let mut wildcards: Vec<&Wildcard> = Vec::new();
        for particle in &self.particles {
            let has_one_count = particle.term.is_leaf() && !self.particles[particle.parent].repeats;
            if particle.is_counted() && !has_one_count {
                return false;
            }
            match &particle.term {
                Term::Element(head)
                    if !with_substitutes(*head, elements)
                        .all(|own| names.insert((own.name.namespace.uri, own.name.name))) =>
                {
                    return false;
                }
                Term::Any(wildcard) => wildcards.push(wildcard),
                _ => {}
            }
        }
        match wildcards[..] {
            [] => true,
            [only] => names.iter().all(|(namespace, _)| !only.allows(namespace)),
            _ => false,
        }
    }
}

pub(super) fn with_substitutes(
    head: usize,
    elements: &[Element],
) -> impl Iterator<Item = &Element> {
    std::iter::once(&elements[head])
        .chain(elements[head].substitutes.iter().map(|&own| &elements[own]))
}
