//! Content models: which child may come next, with no occurrence bound ever unrolled.
//!
//! A model is a tree of particles in one list, each before those that it holds. A place in it is the
//! leaf that took the last child, and how often that and each group around it have occurred.

mod progress;
mod walk;

use std::collections::HashSet;

pub use progress::{Lack, Progress, TooManyPlaces};

use crate::{Any, Compositor, Particle, Rules, Term, UNBOUNDED};

/// What a node stands for.
pub enum Role {
    /// This element, or a substitute for it.
    Element(usize),
    Any(Box<Any>),
    Sequence,
    Choice,
    All,
}

impl Role {
    /// Whether the node takes a child itself, and so is no group.
    #[inline]
    pub fn is_leaf(&self) -> bool {
        matches!(self, Self::Element(_) | Self::Any(_))
    }
}

/// A particle, with what follows from its place in the tree.
pub struct Node {
    pub role: Role,
    pub min: u32,
    pub max: u32,
    /// The index after all the nodes that this one holds.
    end: usize,
    pub parent: usize,
    /// How many groups are around the particle.
    depth: usize,
    /// The bits of the names that the particle can start with.
    starts: u64,
    /// One occurrence of the particle can have no element.
    can_be_empty: bool,
    /// Nothing must follow the particle in its group.
    can_be_last: bool,
    /// The particle, or a group around it, may occur twice.
    pub repeats: bool,
}

impl Node {
    fn new(min: u32, max: u32, role: Role) -> Self {
        Self {
            role,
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

    #[inline]
    fn is_optional(&self) -> bool {
        self.min == 0 || self.can_be_empty
    }

    /// Whether keeping to the particle's bounds takes a counter.
    fn is_counted(&self) -> bool {
        self.min > 1 || (2..UNBOUNDED).contains(&self.max)
    }

    /// Whether `count` occurrences of the particle are enough.
    #[inline]
    fn is_content_with(&self, count: u32) -> bool {
        count >= self.min || self.can_be_empty
    }

    /// The count after one more occurrence. With no upper bound, all counts from the least up are
    /// alike, so a model has only so many states.
    #[inline]
    fn count_after(&self, count: u32) -> u32 {
        if self.max == UNBOUNDED && count >= self.min.max(1) {
            count
        } else {
            count.saturating_add(1)
        }
    }
}

/// The content model of one type.
pub struct Model {
    /// The first node is a sequence around all the others.
    pub particles: Vec<Node>,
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
    /// The model of `particles` in a sequence. `bit_of` gives a local name the bits that
    /// [`Self::advance`] is later given for it, which rule out most leaves at a glance.
    pub fn new(particles: &[Particle], rules: &Rules, bit_of: fn(&str) -> u64) -> Self {
        let mut model = Self {
            particles: Vec::new(),
            kind: Kind::Unordered,
        };
        model.add(Node::new(1, 1, Role::Sequence), particles);
        let is_all = |index: usize| matches!(model.particles[index].role, Role::All);
        let is_unordered = model.particles.len() > 1 && model.children(0).all(is_all);
        if !is_unordered {
            model.loosen_all_groups();
        }
        model.link_to_parents();
        for index in (0..model.particles.len()).rev() {
            model.sum_up(index, rules, bit_of);
        }
        if !is_unordered {
            model.kind = if model.is_plain(rules) {
                Kind::Plain
            } else {
                Kind::Ambiguous
            };
        }
        model
    }

    /// Adds a node, and after it those of the particles that it holds.
    fn add(&mut self, node: Node, inner: &[Particle]) {
        let index: usize = self.particles.len();
        self.particles.push(node);
        for Particle { min, max, term } in inner {
            let (role, inner): (Role, &[Particle]) = match term {
                Term::Element(head) => (Role::Element(*head), &[]),
                Term::Any(any) => (Role::Any(Box::new(any.clone())), &[]),
                Term::Group(Compositor::Sequence, inner) => (Role::Sequence, inner),
                Term::Group(Compositor::Choice, inner) => (Role::Choice, inner),
                Term::Group(Compositor::All, inner) => (Role::All, inner),
            };
            self.add(Node::new(*min, *max, role), inner);
        }
        self.particles[index].end = self.particles.len();
    }

    /// The indexes of the particles that a group holds directly.
    pub fn children(&self, group: usize) -> impl Iterator<Item = usize> + use<'_> {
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
            if matches!(self.particles[index].role, Role::All) {
                let most = self.children(index).fold(0, |sum: u32, child| {
                    sum.saturating_add(self.particles[child].max)
                });
                self.particles[index] = Node {
                    end: self.particles[index].end,
                    ..Node::new(0, most, Role::Choice)
                };
            }
        }
    }

    fn link_to_parents(&mut self) {
        for parent in 0..self.particles.len() {
            let Node { depth, repeats, .. } = self.particles[parent];
            for child in self.children(parent).collect::<Vec<usize>>() {
                let child = &mut self.particles[child];
                child.parent = parent;
                child.depth = depth + 1;
                child.repeats |= repeats;
            }
        }
    }

    /// Works out a particle from those that it holds.
    fn sum_up(&mut self, index: usize, rules: &Rules, bit_of: fn(&str) -> u64) {
        let children: Vec<usize> = self.children(index).collect();
        let mut starts = 0;
        let mut can_be_empty = false;
        match self.particles[index].role {
            Role::Element(head) => {
                starts = rules
                    .with_substitutes(head)
                    .fold(0, |bits, own| bits | bit_of(&own.name.local))
            }
            Role::Any(_) => starts = u64::MAX,
            Role::Choice => {
                starts = children
                    .iter()
                    .fold(0, |bits, &child| bits | self.particles[child].starts);
                can_be_empty = children
                    .iter()
                    .any(|&child| self.particles[child].is_optional());
            }
            Role::Sequence | Role::All => {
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

    fn is_plain(&self, rules: &Rules) -> bool {
        let mut names: HashSet<(&str, &str)> = HashSet::new();
        let mut wildcards: Vec<&Any> = Vec::new();
        for particle in &self.particles {
            let has_one_count = particle.role.is_leaf() && !self.particles[particle.parent].repeats;
            if particle.is_counted() && !has_one_count {
                return false;
            }
            match &particle.role {
                Role::Element(head)
                    if !rules
                        .with_substitutes(*head)
                        .all(|own| names.insert((&own.name.namespace, &own.name.local))) =>
                {
                    return false;
                }
                Role::Any(wildcard) => wildcards.push(wildcard),
                _ => {}
            }
        }
        match wildcards[..] {
            [] => true,
            [only] => names
                .iter()
                .all(|(namespace, _)| !only.namespaces.allows(namespace)),
            _ => false,
        }
    }
}
