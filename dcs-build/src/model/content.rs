//! Simplifies a content model to what a person would write: no group that carries nothing.

use super::Builder;
use crate::diagnostic::Span;
use crate::schema::{Compositor, ElementId, GroupId, Particle, Term};
use crate::vocabulary::{UNBOUNDED, Wildcard};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Part {
    pub(super) node: Node,
    pub(super) min: u32,
    pub(super) max: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Element(ElementId),
    Any(Wildcard),
    /// Two parts or more.
    Sequence(Source, Vec<Part>),
    /// Two branches or more, each of which takes at least one element.
    Choice(Source, Vec<Part>),
}

/// What a group is named after.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Group(GroupId),
    Substitution(ElementId),
}

impl Part {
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
        let (min, max) = (self.min.saturating_mul(min), self.max.saturating_mul(max));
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

fn sequence(source: Source, parts: Vec<Part>, min: u32, max: u32) -> Part {
    let can_be_empty = parts.iter().all(Part::can_be_empty);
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
    Part {
        node: Node::Sequence(source, parts),
        min,
        max,
    }
}

fn choice(source: Source, alternatives: Vec<Part>, mut min: u32, mut max: u32) -> Part {
    let repeats = max > 1;
    let mut longest = 1;
    let mut branches: Vec<Part> = Vec::new();
    let mut waiting: Vec<Part> = alternatives.into_iter().rev().collect();
    while let Some(mut branch) = waiting.pop() {
        if branch.can_be_empty() {
            (min, branch.min) = (0, 1);
        }
        // In a list of choices, each occurrence of a branch is an item of its own.
        if repeats {
            longest = branch.max.max(longest);
            (branch.min, branch.max) = (1, 1);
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
    match <[Part; 1]>::try_from(branches) {
        Ok([only]) => Part {
            min: only.min.saturating_mul(min),
            max: only.max.saturating_mul(max),
            ..only
        },
        Err(branches) => Part {
            node: Node::Choice(source, branches),
            min,
            max,
        },
    }
}

fn append(parts: &mut Vec<Part>, part: Part) {
    match part {
        Part {
            node: Node::Sequence(_, inner),
            min: 1,
            max: 1,
        } => parts.extend(inner),
        part => parts.push(part),
    }
}

impl Builder<'_> {
    /// The parts of a type's content, one after the other.
    pub(super) fn content(&mut self, particles: &[Particle], span: Span) -> Vec<Part> {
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
    fn part(&mut self, particle: &Particle, span: Span, depth: usize) -> Option<Part> {
        (particle.max > 0 && self.spend(1, span)).then_some(())?;
        let inner = match &particle.term {
            Term::Element(id) => self.element_or_substitutes(*id, span),
            Term::Any(wildcard) => Part::once(Node::Any(wildcard.clone())),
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
    ) -> Option<Part> {
        let group = &self.schemas[id];
        let inner: Vec<Part> = group
            .particles
            .iter()
            .filter_map(|particle| self.part(particle, span, depth))
            .collect();
        if group.compositor == Compositor::Choice {
            let has_empty_branch = inner.len()
                < group
                    .particles
                    .iter()
                    .filter(|particle| particle.max > 0)
                    .count();
            let min = if has_empty_branch { 0 } else { particle.min };
            return (!inner.is_empty())
                .then(|| choice(Source::Group(id), inner, min, particle.max));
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
                Source::Group(id),
                parts,
                particle.min,
                particle.max,
            )),
        }
    }

    /// A named group that holds just one other lends it its name.
    fn named_after(&self, id: GroupId, mut part: Part) -> Part {
        if let Node::Sequence(Source::Group(inner), _) | Node::Choice(Source::Group(inner), _) =
            &mut part.node
            && self.schemas[*inner].name.local.is_empty()
            && !self.schemas[id].name.local.is_empty()
        {
            *inner = id;
        }
        part
    }

    fn element_or_substitutes(&mut self, head: ElementId, span: Span) -> Part {
        let all =
            std::iter::once(head).chain(self.substitutes.get(&head).into_iter().flatten().copied());
        let members: Vec<Part> = all
            .filter(|&id| !self.schemas[id].is_abstract)
            .map(|id| Part::once(Node::Element(id)))
            .collect();
        match &members[..] {
            [only] => only.clone(),
            [_, _, ..] if self.spend(members.len(), span) => {
                Part::once(Node::Choice(Source::Substitution(head), members))
            }
            _ => Part::once(Node::Element(head)),
        }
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
