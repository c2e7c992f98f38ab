//! How far an element's children have come in its model.

use std::ops::ControlFlow::{Break, Continue};

use super::walk::Step;
use super::{Kind, Model, Term};
use crate::Error;
use crate::error::Result;

/// How many places are followed at once, which keeps the time for each child bounded.
const MAX_PLACES: usize = 1024;

/// The state for each [`Kind`] of model.
pub(in crate::validation) enum Progress {
    Plain {
        leaf: usize,
        count: u32,
    },
    /// There is always one at least.
    Ambiguous(Vec<Place>),
    /// How often each particle has occurred.
    Unordered(Vec<u32>),
}

/// A leaf, or 0 for the start, and the count of each particle down to it.
#[derive(Clone)]
pub(in crate::validation) struct Place {
    leaf: usize,
    counts: Vec<u32>,
}

/// A particle that has not occurred often enough.
pub(in crate::validation) struct Lack {
    pub(in crate::validation) particle: usize,
    pub(in crate::validation) count: u32,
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
            let count = self.count_of(model, step.pivot).saturating_add(1);
            // With no most, all counts from the least up are alike.
            counts.push(if pivot.max == u32::MAX {
                count.min(pivot.min.max(1))
            } else {
                count
            });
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
    #[inline]
    pub(in crate::validation) fn start(&self) -> Progress {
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
    pub(in crate::validation) fn advance<T>(
        &self,
        progress: &mut Progress,
        bits: u64,
        takes: impl Fn(&Term) -> Option<T>,
    ) -> Result<Option<(usize, T)>> {
        let answer = |leaf: usize| Some((leaf, takes(&self.particles[leaf].term)?));
        match progress {
            Progress::Plain { leaf, count } => {
                let count_of = |index: usize| if index == *leaf { *count } else { 1 };
                let mut see = |step: Step| answer(step.leaf).map_or(Continue(()), Break);
                let found = self.steps(*leaf, count_of, bits, &mut see).break_value();
                if let Some((next, _)) = found {
                    *count = if next == *leaf && self.particles[next].max > 1 {
                        count.saturating_add(1)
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
                    counts[leaf] = counts[leaf].saturating_add(1);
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
    ) -> Result<Option<usize>> {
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
                let message = format!(
                    "the schema's nested bounds give more than {MAX_PLACES} ways to count these elements"
                );
                return Err(Error::new(crate::ErrorKind::Limit, message));
            }
        }
        let leaf = next.first().map(|place| place.leaf);
        if leaf.is_some() {
            *places = next;
        }
        Ok(leaf)
    }

    #[inline(always)]
    pub(in crate::validation) fn is_complete(&self, progress: &Progress) -> bool {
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

    // The rest explain a fault, and find a way past it.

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
    pub(in crate::validation) fn last_leaf(&self, progress: &Progress) -> Option<usize> {
        self.place(progress).map(|place| place.leaf)
    }

    /// The leaves that could take the next child.
    pub(in crate::validation) fn expected(&self, progress: &Progress) -> Vec<usize> {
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
    pub(in crate::validation) fn lacks(
        &self,
        progress: &Progress,
        target: usize,
    ) -> Option<Vec<Lack>> {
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
            let is_in_sequence = matches!(self.particles[particle.parent].term, Term::Sequence);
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
        let is_sequence = matches!(self.particles[group].term, Term::Sequence);
        for index in self
            .siblings(first, self.particles[group].end)
            .take_while(|&index| index < target)
        {
            let particle = &self.particles[index];
            let is_due = is_sequence && !particle.is_optional();
            if self.holds(index, target) || is_due && matches!(particle.term, Term::Sequence) {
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
    pub(in crate::validation) fn jump(&self, progress: &mut Progress, leaf: usize) {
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
