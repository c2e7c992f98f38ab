//! Cuts two content models into stretches, such that one model includes the other just if each stretch does.
//!
//! A part of a sequence whose names occur nowhere else, in either version, shows where it is in any document.
//! So what comes before it, the part itself and what comes after it can be judged apart.

use std::collections::{BTreeSet, HashMap};

use dcs_rules::{Compositor, Particle, Term};

use super::{Content, names_for};
use crate::vocabulary::Name;

/// Each stretch of the old version, with that of the new one.
pub(super) fn cut(old: Content<'_>, new: Content<'_>) -> Vec<[Vec<Particle>; 2]> {
    if has_all(old.particles) || has_all(new.particles) {
        return vec![without_common_members(old, new)];
    }
    let parts: [Vec<Particle>; 2] = [old, new].map(|content| in_sequence(content.particles));
    let (old, new) = (old.with(&parts[0]), new.with(&parts[1]));
    let mut stretches: Vec<[Vec<Particle>; 2]> = Vec::new();
    let mut done: [usize; 2] = [0, 0];
    for places in longest_in_order(&landmarks(old, new)) {
        stretches.push([0, 1].map(|side| parts[side][done[side]..places[side]].to_vec()));
        stretches.push([0, 1].map(|side| vec![parts[side][places[side]].clone()]));
        done = places.map(|place| place + 1);
    }
    stretches.push([0, 1].map(|side| parts[side][done[side]..].to_vec()));
    stretches
}

fn has_all(particles: &[Particle]) -> bool {
    particles.iter().any(|own| matches!(&own.term, Term::Group(compositor, inner) if *compositor == Compositor::All || has_all(inner)))
}

/// The particles, without the groups that only hold a part of the sequence.
fn in_sequence(particles: &[Particle]) -> Vec<Particle> {
    let parts = particles
        .iter()
        .flat_map(|own| match (&own.term, own.min, own.max) {
            (Term::Group(compositor, inner), 1, 1)
                if *compositor == Compositor::Sequence || inner.len() == 1 =>
            {
                in_sequence(inner)
            }
            _ => vec![own.clone()],
        });
    parts.collect()
}

/// The places in both versions of each part that has the same names in both, which nothing else takes.
fn landmarks(old: Content<'_>, new: Content<'_>) -> Vec<[usize; 2]> {
    let leaves = [old.leaves(), new.leaves()];
    let mut counts: HashMap<&Name, usize> = HashMap::new();
    for name in leaves.iter().flat_map(|own| &own.names) {
        *counts.entry(name).or_default() += 1;
    }
    let is_unique = |name: &&Name| {
        let mut wildcards = leaves.iter().flat_map(|own| &own.wildcards);
        counts.get(name) == Some(&2) && wildcards.all(|own| !own.namespaces.allows(&name.namespace))
    };
    let [before, now]: [Vec<(BTreeSet<&Name>, usize)>; 2] = [old, new].map(|content| {
        let parts = content
            .particles
            .chunks(1)
            .map(|part| content.with(part).leaves())
            .zip(0..);
        let parts = parts.filter(|(own, _)| {
            own.wildcards.is_empty() && !own.names.is_empty() && own.names.iter().all(is_unique)
        });
        parts
            .map(|(own, place)| (own.names.into_iter().collect(), place))
            .collect()
    });
    let now: HashMap<BTreeSet<&Name>, usize> = now.into_iter().collect();
    before
        .iter()
        .filter_map(|(names, place)| Some([*place, *now.get(names)?]))
        .collect()
}

/// As many of `places` as can be kept in order in the new version too.
fn longest_in_order(places: &[[usize; 2]]) -> Vec<[usize; 2]> {
    // For each length, the index of the least end that a run of that length has.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous: Vec<Option<usize>> = Vec::new();
    for (index, [_, place]) in places.iter().enumerate() {
        let length: usize = ends.partition_point(|&end| places[end][1] < *place);
        previous.push(ends[..length].last().copied());
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let run = std::iter::successors(ends.last().copied(), |&index| previous[index]);
    let mut run: Vec<[usize; 2]> = run.map(|index| places[index]).collect();
    run.reverse();
    run
}

/// Both contents whole. Of the members that two lone `xs:all` share, one required and one optional member stand for the rest.
fn without_common_members(old: Content<'_>, new: Content<'_>) -> [Vec<Particle>; 2] {
    let mut whole: [Vec<Particle>; 2] = [old, new].map(|content| content.particles.to_vec());
    let [before, now] = whole.each_mut().map(|particles| match &mut particles[..] {
        [
            Particle {
                term: Term::Group(Compositor::All, members),
                ..
            },
        ] => Some(members),
        _ => None,
    });
    if let (Some(before), Some(now)) = (before, now) {
        let key = |member: &Particle, content: Content<'_>| match member.term {
            Term::Element(head) => Some((
                names_for(head, content.rules)
                    .cloned()
                    .collect::<Vec<Name>>(),
                member.min,
                member.max,
            )),
            _ => None,
        };
        let in_new: BTreeSet<_> = now.iter().filter_map(|member| key(member, new)).collect();
        let mut has_stand_in: [bool; 2] = [false; 2];
        let common = before
            .iter()
            .filter_map(|member| key(member, old))
            .filter(|own| in_new.contains(own));
        let dropped: BTreeSet<_> = common
            .filter(|(_, min, _)| std::mem::replace(&mut has_stand_in[usize::from(*min > 0)], true))
            .collect();
        before.retain(|member| key(member, old).is_none_or(|own| !dropped.contains(&own)));
        now.retain(|member| key(member, new).is_none_or(|own| !dropped.contains(&own)));
    }
    whole
}
