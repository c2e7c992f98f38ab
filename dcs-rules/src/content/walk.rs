//! The ways on from one place in a model.

use std::ops::ControlFlow::{self, Continue};

use super::{Model, Role};

/// A way to the leaf that takes the next child.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) leaf: usize,
    /// The outermost particle that starts an occurrence on the way.
    pub(super) pivot: usize,
}

impl Model {
    /// Shows each step from `leaf`, or from the start for 0, to a leaf that has one of `bits`.
    /// `count_of` says how often a particle on the way up from `leaf` has occurred.
    #[inline(always)]
    pub(super) fn steps<B>(
        &self,
        leaf: usize,
        count_of: impl Fn(usize) -> u32,
        bits: u64,
        see: &mut impl FnMut(Step) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        if leaf == 0 {
            return self.enter_each(1, 0, None, bits, see);
        }
        let mut index = leaf;
        while index != 0 {
            let particle = &self.particles[index];
            let count = count_of(index);
            if count < particle.max && particle.starts & bits != 0 {
                self.enter(index, index, bits, see)?;
            }
            if !particle.is_content_with(count) {
                break;
            }
            if matches!(self.particles[particle.parent].role, Role::Sequence) {
                self.enter_each(particle.end, particle.parent, None, bits, see)?;
            }
            if !particle.can_be_last {
                break;
            }
            index = particle.parent;
        }
        Continue(())
    }

    #[inline(always)]
    fn enter<B>(
        &self,
        index: usize,
        pivot: usize,
        bits: u64,
        see: &mut impl FnMut(Step) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        if self.particles[index].role.is_leaf() {
            see(Step { leaf: index, pivot })
        } else {
            self.enter_each(index + 1, index, Some(pivot), bits, see)
        }
    }

    /// Enters each particle of `group`, from `first`, that can come next. With no `pivot`, each is its own.
    fn enter_each<B>(
        &self,
        first: usize,
        group: usize,
        pivot: Option<usize>,
        bits: u64,
        see: &mut impl FnMut(Step) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let group = &self.particles[group];
        let is_sequence = matches!(group.role, Role::Sequence);
        for index in self.siblings(first, group.end) {
            let particle = &self.particles[index];
            if particle.starts & bits != 0 {
                self.enter(index, pivot.unwrap_or(index), bits, see)?;
            }
            if is_sequence && !particle.is_optional() {
                break;
            }
        }
        Continue(())
    }

    /// Whether the content may end after `leaf`.
    #[inline(always)]
    pub(super) fn can_end(&self, leaf: usize, count_of: impl Fn(usize) -> u32) -> bool {
        if leaf == 0 {
            return self.particles[0].can_be_empty;
        }
        self.upwards(leaf).all(|index| {
            let particle = &self.particles[index];
            particle.can_be_last && particle.is_content_with(count_of(index))
        })
    }

    /// A particle and the groups around it, but for the outermost.
    #[inline(always)]
    pub(super) fn upwards(&self, index: usize) -> impl Iterator<Item = usize> + use<'_> {
        std::iter::successors(Some(index), |&own| Some(self.particles[own].parent))
            .take_while(|&own| own != 0)
    }

    #[inline]
    pub(super) fn holds(&self, group: usize, index: usize) -> bool {
        (group..self.particles[group].end).contains(&index)
    }
}
