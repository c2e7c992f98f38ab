//! Simplifies a content model to what a person would write: no group that carries nothing.

use super::Builder;
use crate::diagnostic::Span;
use crate::schema::{Compositor, ElementId, GroupId, Particle, Term};
use crate::vocabulary::{UNBOUNDED, Wildcard};

/// A node of a content model, and how often it occurs.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Occurring {
    pub(super) node: Node,
    pub(super) min: u32,
    pub(super) max: u32,
}

/// An element, a wildcard or a group that carries something.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Element(ElementId),
    Any(Wildcard),
    /// Two parts or more.
    Sequence(GroupOrigin, Vec<Occurring>),
    /// Two branches or more, each of which takes at least one element. A substitution group may have one.
    Choice(GroupOrigin, Vec<Occurring>),
}

/// What a group is named after.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum GroupOrigin {
    Group(GroupId),
    Substitution(ElementId),
}

impl Occurring {
    fn once(node: Node) -> Self {
        Self {
            node,
            min: 1,
            max: 1,
        }
    }

    fn can_be_empty(&self) -> bool {
        self.min == 0
            || matches!(&self.node, Node::Sequence(_, parts) if parts.iter().all(Self::can_be_empty))
    }

    /// This part, `min` to `max` times over.
    fn times(self, min: u32, max: u32) -> Self {
        let min = self.min.saturating_mul(min);
        let max = self.max.saturating_mul(max);
        match self.node {
            Node::Sequence(source, parts) => sequence(source, parts, min, max),
            Node::Choice(source, branches) => choice(source, branches, min, max),
            node => Self { node, min, max },
        }
    }

    /// Each element and wildcard, with how often it must occur.
    pub(super) fn leaves(&self, outer_min: u32, leaves: &mut Vec<(Node, u32)>) {
        let min = self.min.saturating_mul(outer_min);
        match &self.node {
            Node::Sequence(_, parts) => parts.iter().for_each(|part| part.leaves(min, leaves)),
            Node::Choice(_, branches) => {
                branches.iter().for_each(|branch| branch.leaves(0, leaves))
            }
            leaf => leaves.push((leaf.clone(), min)),
        }
    }
}

fn sequence(source: GroupOrigin, parts: Vec<Occurring>, min: u32, max: u32) -> Occurring {
    let can_be_empty = parts.iter().all(Occurring::can_be_empty);
    if can_be_empty && max == UNBOUNDED {
        // Any of its parts may follow any other.
        return choice(source, parts, 0, max);
    }
    // A greedy match may fit into one occurrence what was meant as several.
    let is_countable = parts
        .iter()
        .all(|part| part.max == 1 && matches!(part.node, Node::Element(_) | Node::Any(_)));
    let min = match (can_be_empty, max) {
        (true, 1) => 1,
        (true, _) => 0,
        (false, _) if is_countable => min,
        (false, _) => min.min(1),
    };
    Occurring {
        node: Node::Sequence(source, parts),
        min,
        max,
    }
}

fn choice(
    source: GroupOrigin,
    alternatives: Vec<Occurring>,
    mut min: u32,
    mut max: u32,
) -> Occurring {
    let repeats = max > 1;
    let mut longest = 1;
    let mut branches: Vec<Occurring> = Vec::new();
    let mut waiting: Vec<Occurring> = alternatives.into_iter().rev().collect();
    while let Some(mut branch) = waiting.pop() {
        if branch.can_be_empty() {
            min = 0;
            branch.min = 1;
        }
        // In a list of choices, each occurrence of a branch is an item of its own.
        if repeats {
            longest = branch.max.max(longest);
            branch.min = 1;
            branch.max = 1;
        }
        match branch.node {
            Node::Choice(_, inner) if branch.max == 1 => waiting.extend(inner.into_iter().rev()),
            Node::Sequence(..) if repeats => {
                min = min.min(1);
                branches.push(branch);
            }
            _ if branches.contains(&branch) => {}
            _ => branches.push(branch),
        }
    }
    max = max.saturating_mul(longest);
    match <[Occurring; 1]>::try_from(branches) {
        Ok([only]) if matches!(source, GroupOrigin::Substitution(_)) => Occurring {
            node: Node::Choice(source, vec![only]),
            min,
            max,
        },
        Ok([only]) => Occurring {
            min: only.min.saturating_mul(min),
            max: only.max.saturating_mul(max),
            ..only
        },
        Err(branches) => Occurring {
            node: Node::Choice(source, branches),
            min,
            max,
        },
    }
}

fn append(parts: &mut Vec<Occurring>, part: Occurring) {
    match part {
        Occurring {
            node: Node::Sequence(_, inner),
            min: 1,
            max: 1,
        } => parts.extend(inner),
        part => parts.push(part),
    }
}

impl Builder<'_> {
    /// The parts of a type's content, one after the other.
    pub(super) fn content(&mut self, particles: &[Particle], span: Span) -> Vec<Occurring> {
        let mut parts = Vec::new();
        for part in particles
            .iter()
            .filter_map(|particle| self.part(particle, span, 0))
        {
            append(&mut parts, part);
        }
        parts
    }

    /// `None` stands for content that is always empty.
    fn part(&mut self, particle: &Particle, span: Span, depth: usize) -> Option<Occurring> {
        if particle.max == 0 || !self.spend(1, span) {
            return None;
        }
        let inner = match &particle.term {
            Term::Element(id) => self.element_or_substitutes(*id, particle.min == 0, span)?,
            Term::Any(any) => Occurring::once(Node::Any(any.namespaces.clone())),
            Term::Group(id) if depth >= self.config.max_nesting => {
                let message = format!(
                    "groups nest deeper than the limit of {}",
                    self.config.max_nesting
                );
                self.diagnostics
                    .error(self.schemas[*id].span, message, "`max_nesting` raises it");
                return None;
            }
            Term::Group(id) => return self.group(*id, particle, span, depth + 1),
        };
        Some(inner.times(particle.min, particle.max))
    }

    fn group(
        &mut self,
        id: GroupId,
        particle: &Particle,
        span: Span,
        depth: usize,
    ) -> Option<Occurring> {
        let group = &self.schemas[id];
        let mut inner: Vec<Occurring> = group
            .particles
            .iter()
            .filter_map(|particle| self.part(particle, span, depth))
            .collect();
        // In XSD 1.1, a wildcard takes only what no element does.
        if self.schemas.is_1_1 && group.compositor != Compositor::Sequence {
            inner.sort_by_key(|part| matches!(part.node, Node::Any(_)));
        }
        if group.compositor == Compositor::Choice {
            let has_empty_branch = inner.len()
                < group
                    .particles
                    .iter()
                    .filter(|particle| particle.max > 0)
                    .count();
            let min = if has_empty_branch { 0 } else { particle.min };
            return (!inner.is_empty())
                .then(|| choice(GroupOrigin::Group(id), inner, min, particle.max));
        }
        let mut parts = Vec::new();
        for mut part in inner {
            // Only a struct's own members may come in any order, so an optional `all` can't be nested.
            if group.compositor == Compositor::All && particle.min == 0 {
                part.min = 0;
            }
            append(&mut parts, part);
        }
        match parts.len() {
            0 | 1 => parts
                .pop()
                .map(|only| self.named_after(id, only).times(particle.min, particle.max)),
            _ => Some(sequence(
                GroupOrigin::Group(id),
                parts,
                particle.min,
                particle.max,
            )),
        }
    }

    /// A named group that holds just one other lends it its name.
    fn named_after(&self, id: GroupId, mut part: Occurring) -> Occurring {
        if let Node::Sequence(GroupOrigin::Group(inner), _)
        | Node::Choice(GroupOrigin::Group(inner), _) = &mut part.node
            && self.schemas[*inner].name.local.is_empty()
            && !self.schemas[id].name.local.is_empty()
        {
            *inner = id;
        }
        part
    }

    /// `None` stands for an optional element that can never occur.
    fn element_or_substitutes(
        &mut self,
        head: ElementId,
        is_optional: bool,
        span: Span,
    ) -> Option<Occurring> {
        let all =
            std::iter::once(head).chain(self.substitutes.get(&head).into_iter().flatten().copied());
        let members: Vec<Occurring> = all
            .filter(|&id| !self.schemas[id].is_abstract)
            .map(|id| Occurring::once(Node::Element(id)))
            .collect();
        let stays_a_group = self.edition.keeps_lone_substitutes && self.schemas[head].is_abstract;
        Some(match &members[..] {
            [] if is_optional && self.edition.omits_empty_heads => return None,
            [only] if !stays_a_group => only.clone(),
            [_, ..] if self.spend(members.len(), span) => {
                Occurring::once(Node::Choice(GroupOrigin::Substitution(head), members))
            }
            _ => Occurring::once(Node::Element(head)),
        })
    }

    /// Groups that each use another twice would otherwise grow without end.
    fn spend(&mut self, particles: usize, span: Span) -> bool {
        if (1..=particles).contains(&self.budget) {
            let message = format!(
                "groups expand past the limit of {} members",
                self.config.max_expansion
            );
            self.diagnostics
                .error(span, message, "`max_expansion` raises it");
        }
        self.budget = self.budget.saturating_sub(particles);
        self.budget > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ORIGIN: GroupOrigin = GroupOrigin::Group(GroupId(0));

    fn element(id: usize, min: u32, max: u32) -> Occurring {
        Occurring {
            node: Node::Element(ElementId(id)),
            min,
            max,
        }
    }

    fn choice_of(ids: &[usize], min: u32, max: u32) -> Occurring {
        Occurring {
            node: Node::Choice(ORIGIN, ids.iter().map(|&id| element(id, 1, 1)).collect()),
            min,
            max,
        }
    }

    #[test]
    fn a_choice_of_one_branch_is_that_branch() {
        assert_eq!(
            choice(ORIGIN, vec![element(1, 2, 3)], 0, 1),
            element(1, 0, 3)
        );
        assert_eq!(
            choice(ORIGIN, vec![element(1, 1, 1), element(1, 1, 1)], 1, 1),
            element(1, 1, 1)
        );
    }

    #[test]
    fn choices_in_a_choice_are_flattened_in_order() {
        let nested = vec![choice_of(&[1, 2], 1, 1), element(3, 1, 1)];
        assert_eq!(choice(ORIGIN, nested, 1, 1), choice_of(&[1, 2, 3], 1, 1));
    }

    #[test]
    fn an_optional_branch_makes_the_choice_optional() {
        assert_eq!(
            choice(ORIGIN, vec![element(1, 0, 1), element(2, 1, 1)], 1, 1),
            choice_of(&[1, 2], 0, 1)
        );
    }

    #[test]
    fn a_repeated_choice_counts_each_occurrence_of_a_branch() {
        assert_eq!(
            choice(ORIGIN, vec![element(1, 1, 3), element(2, 1, 1)], 1, 2),
            choice_of(&[1, 2], 1, 6)
        );
    }

    #[test]
    fn an_endless_sequence_of_optional_parts_is_a_choice() {
        let parts = vec![element(1, 0, 1), element(2, 0, 1)];
        assert_eq!(
            sequence(ORIGIN, parts, 1, UNBOUNDED),
            choice_of(&[1, 2], 0, UNBOUNDED)
        );
    }

    #[test]
    fn a_sequence_keeps_its_minimum_only_where_occurrences_can_be_told_apart() {
        assert_eq!(
            sequence(ORIGIN, vec![element(1, 1, 1), element(2, 0, 1)], 2, 5).min,
            2
        );
        assert_eq!(
            sequence(ORIGIN, vec![element(1, 1, 9), element(2, 0, 1)], 2, 5).min,
            1
        );
    }
}
