//! How far an element's children have come in its model.

use std::ops::ControlFlow::{Break, Continue};

use super::walk::Step;
use super::{Kind, Model, Role};

/// How many places are followed at once, which keeps the time for each child bounded.
const MAX_PLACES: usize = 1024;

/// A model's nested bounds give more ways to count the children so far than are followed at once.
#[derive(Debug)]
pub struct TooManyPlaces;

impl std::fmt::Display for TooManyPlaces {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "the schema's nested bounds give more than {MAX_PLACES} ways to count these elements"
        )
    }
}

/// How far the children have come, in the form that the kind of model needs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Progress {
    Plain {
        leaf: usize,
        count: u32,
    },
    /// The places that the children may have led to, of which there is always one at least.
    Ambiguous(Vec<Place>),
    /// How often each particle has occurred.
    Unordered(Vec<u32>),
}

/// A leaf, or 0 for the start, and the count of each particle down to it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Place {
    leaf: usize,
    counts: Vec<u32>,
}

/// A particle that has not occurred often enough.
pub struct Lack {
    pub particle: usize,
    pub count: u32,
}

impl Place {
    fn count_of(&self, model: &Model, index: usize) -> u32 {
        self.counts
            .get(model.particles[index].depth)
            .copied()
            .unwrap_or(1)
    }

    fn after(&self, step: Step, model: &Model) -> Self {
        let pivot = &model.particles[step.pivot];
        let mut counts = self.counts.clone();
        counts.truncate(pivot.depth);
        if model.holds(step.pivot, self.leaf) {
            counts.push(pivot.count_after(self.count_of(model, step.pivot)));
        }
        counts.resize(model.particles[step.leaf].depth + 1, 1);
        Self {
            leaf: step.leaf,
            counts,
        }
    }

    /// Whether all that can follow `other` can follow this place too.
    fn covers(&self, other: &Self, model: &Model) -> bool {
        self.leaf == other.leaf
            && model.upwards(self.leaf).all(|index| {
                let (own, others) = (self.count_of(model, index), other.count_of(model, index));
                own == others || own < others && model.particles[index].is_content_with(own)
            })
    }
}

impl Model {
    /// The progress before any child.
    #[inline]
    pub fn start(&self) -> Progress {
        match self.kind {
            Kind::Plain => Progress::Plain { leaf: 0, count: 1 },
            Kind::Ambiguous => Progress::Ambiguous(vec![Place {
                leaf: 0,
                counts: vec![1],
            }]),
            Kind::Unordered => Progress::Unordered(vec![0; self.particles.len()]),
        }
    }

    /// Moves on to a leaf that has one of `bits` and that `takes` the child. Gives that leaf and its answer.
    #[inline(always)]
    pub fn advance<T>(
        &self,
        progress: &mut Progress,
        bits: u64,
        takes: impl Fn(&Role) -> Option<T>,
    ) -> Result<Option<(usize, T)>, TooManyPlaces> {
        let answer = |leaf: usize| Some((leaf, takes(&self.particles[leaf].role)?));
        match progress {
            Progress::Plain { leaf, count } => {
                let count_of = |index: usize| if index == *leaf { *count } else { 1 };
                let mut see = |step: Step| answer(step.leaf).map_or(Continue(()), Break);
                let found = self.steps(*leaf, count_of, bits, &mut see).break_value();
                if let Some((next, _)) = found {
                    *count = if next == *leaf && self.particles[next].max > 1 {
                        self.particles[next].count_after(*count)
                    } else {
                        1
                    };
                    *leaf = next;
                }
                Ok(found)
            }
            Progress::Ambiguous(places) => Ok(self
                .advance_all(places, bits, &|leaf| answer(leaf).is_some())?
                .and_then(answer)),
            Progress::Unordered(counts) => {
                let has_room = |&leaf: &usize| {
                    let particle = &self.particles[leaf];
                    particle.starts & bits != 0 && counts[leaf] < particle.max
                };
                let found = (0..counts.len()).filter(has_room).find_map(answer);
                if let Some((leaf, _)) = found {
                    counts[leaf] = self.particles[leaf].count_after(counts[leaf]);
                    counts[self.particles[leaf].parent] = 1;
                }
                Ok(found)
            }
        }
    }

    #[inline(never)]
    fn advance_all(
        &self,
        places: &mut Vec<Place>,
        bits: u64,
        takes: &dyn Fn(usize) -> bool,
    ) -> Result<Option<usize>, TooManyPlaces> {
        let mut next: Vec<Place> = Vec::new();
        for place in &*places {
            let mut see = |step: Step| {
                if takes(step.leaf) {
                    let new = place.after(step, self);
                    if !next.iter().any(|old| old.covers(&new, self)) {
                        next.retain(|old| !new.covers(old, self));
                        next.push(new);
                    }
                }
                if next.len() > MAX_PLACES {
                    Break(())
                } else {
                    Continue(())
                }
            };
            if self
                .steps(
                    place.leaf,
                    |index| place.count_of(self, index),
                    bits,
                    &mut see,
                )
                .is_break()
            {
                return Err(TooManyPlaces);
            }
        }
        let leaf = next.first().map(|place| place.leaf);
        if leaf.is_some() {
            *places = next;
        }
        Ok(leaf)
    }

    /// Whether the content may end here.
    #[inline(always)]
    pub fn is_complete(&self, progress: &Progress) -> bool {
        match progress {
            Progress::Plain { leaf, count } => {
                self.can_end(*leaf, |index| if index == *leaf { *count } else { 1 })
            }
            Progress::Ambiguous(places) => places
                .iter()
                .any(|place| self.can_end(place.leaf, |index| place.count_of(self, index))),
            Progress::Unordered(counts) => self.lacks_among(counts).next().is_none(),
        }
    }

    fn lacks_among<'m>(&'m self, counts: &'m [u32]) -> impl Iterator<Item = Lack> + use<'m> {
        let groups = self
            .children(0)
            .filter(|&group| counts[group] > 0 || self.particles[group].min > 0);
        let members = groups.flat_map(|group| self.children(group));
        members
            .map(|particle| Lack {
                particle,
                count: counts[particle],
            })
            .filter(|lack| lack.count < self.particles[lack.particle].min)
    }

    // The methods below explain a fault, and find a way past it.

    fn place(&self, progress: &Progress) -> Option<Place> {
        match progress {
            Progress::Plain { leaf, count } => {
                let mut counts = vec![1; self.particles[*leaf].depth];
                counts.push(*count);
                Some(Place {
                    leaf: *leaf,
                    counts,
                })
            }
            Progress::Ambiguous(places) => places.last().cloned(),
            Progress::Unordered(_) => None,
        }
    }

    /// The leaf that took the last child, or 0. With `None`, order doesn't count.
    pub fn last_leaf(&self, progress: &Progress) -> Option<usize> {
        self.place(progress).map(|place| place.leaf)
    }

    /// The leaves that could take the next child.
    pub fn expected(&self, progress: &Progress) -> Vec<usize> {
        let mut leaves = Vec::new();
        if let Some(place) = self.place(progress) {
            _ = self.steps::<()>(
                place.leaf,
                |index| place.count_of(self, index),
                u64::MAX,
                &mut |step| {
                    leaves.push(step.leaf);
                    Continue(())
                },
            );
        }
        leaves.sort_unstable();
        leaves.dedup();
        leaves
    }

    /// What must come before the leaf `target`, or before the end if that is past all particles.
    /// `None` if no way leads there.
    pub fn lacks(&self, progress: &Progress, target: usize) -> Option<Vec<Lack>> {
        if let Progress::Unordered(counts) = progress {
            return Some(self.lacks_among(counts).collect());
        }
        let place = self.place(progress)?;
        let mut lacks = Vec::new();
        for index in self.upwards(place.leaf) {
            let particle = &self.particles[index];
            let count = place.count_of(self, index);
            lacks.extend((!particle.is_content_with(count)).then_some(Lack {
                particle: index,
                count,
            }));
            let is_in_sequence = matches!(self.particles[particle.parent].role, Role::Sequence);
            if is_in_sequence {
                self.add_skipped(particle.end, particle.parent, target, &mut lacks);
            }
            if self.holds(particle.parent, target) {
                return is_in_sequence.then_some(lacks);
            }
        }
        if place.leaf == 0 {
            self.add_skipped(1, 0, target, &mut lacks);
        }
        Some(lacks)
    }

    /// Adds the required particles of `group`, from `first`, that lie before `target`.
    fn add_skipped(&self, first: usize, group: usize, target: usize, lacks: &mut Vec<Lack>) {
        let is_sequence = matches!(self.particles[group].role, Role::Sequence);
        for index in self
            .siblings(first, self.particles[group].end)
            .take_while(|&index| index < target)
        {
            let particle = &self.particles[index];
            let is_due = is_sequence && !particle.is_optional();
            if self.holds(index, target) || is_due && matches!(particle.role, Role::Sequence) {
                self.add_skipped(index + 1, index, target, lacks);
            } else if is_due {
                lacks.push(Lack {
                    particle: index,
                    count: 0,
                });
            }
        }
    }

    /// Goes on at `leaf`, as if what it lacks had come.
    pub fn jump(&self, progress: &mut Progress, leaf: usize) {
        match progress {
            Progress::Plain { .. } => *progress = Progress::Plain { leaf, count: 1 },
            Progress::Ambiguous(places) => {
                if let Some(place) = places.pop() {
                    let pivot = self
                        .upwards(leaf)
                        .take_while(|&own| !self.holds(own, place.leaf))
                        .last()
                        .unwrap_or(leaf);
                    *places = vec![place.after(Step { leaf, pivot }, self)];
                }
            }
            Progress::Unordered(_) => {}
        }
    }
}
