//! Says what has become of each child element of a complex type.
//!
//! A member's own change only seems to have an effect. Whether it has is decided by the whole content.

use std::collections::{HashMap, HashSet, VecDeque};

use dcs_rules as rule;

use super::changes::Inclusion;
use super::content::{self, Content, Difference, Gap};
use super::{Comparison, Effect, Place, Travel, Version};
use crate::schema::{Compositor, ElementId, Origin, Process, Term, TypeId, TypeRef};
use crate::vocabulary::{Name, UNBOUNDED};

/// An element or a wildcard, wherever it is among its type's groups.
#[derive(Clone)]
struct Member {
    /// A wildcard is named `*`.
    name: Name,
    element: Option<ElementId>,
    is_strict: bool,
    /// How often the member occurs in the whole content.
    min: u32,
    max: u32,
    /// For each choice around the member: a number for that choice, and one for the member's branch.
    branches: Vec<(usize, usize)>,
}

/// The particles of a complex type. With `None`, the schema says nothing true about them, or too much to follow.
fn particles_of(version: &Version, ty: TypeId) -> Option<&[rule::Particle]> {
    match &version.rules.types[ty.0].definition {
        rule::Definition::Complex(own) => Some(match &own.content {
            rule::Content::Elements(particles) | rule::Content::Mixed(particles) => particles,
            rule::Content::Empty | rule::Content::Text(_) => &[],
        }),
        _ => None,
    }
}

/// Adds the members of `particles`, which are the branches of a choice if `outer` has a number for one.
fn add_members(
    content: Content<'_>,
    outer: &Member,
    choice: Option<usize>,
    members: &mut Vec<Member>,
) {
    for (index, particle) in content.particles.iter().enumerate() {
        let own = outer.within(
            choice.map(|choice| (choice, index)),
            particle.min,
            particle.max,
        );
        let number: usize = std::ptr::from_ref(particle).addr();
        match &particle.term {
            rule::Term::Element(head) => {
                let substitutes: &[usize] = &content.rules.elements[*head].substitutes;
                members.extend([head].into_iter().chain(substitutes).map(|&id| Member {
                    name: content.rules.elements[id].name.clone(),
                    element: Some(ElementId(id)),
                    ..own.within((!substitutes.is_empty()).then_some((number, id)), 1, 1)
                }));
            }
            rule::Term::Any(wildcard) => members.push(Member {
                is_strict: wildcard.process == Process::Strict,
                ..own
            }),
            rule::Term::Group(compositor, particles) => {
                let choice =
                    (*compositor == Compositor::Choice && particles.len() > 1).then_some(number);
                add_members(
                    Content {
                        particles,
                        ..content
                    },
                    &own,
                    choice,
                    members,
                );
            }
        }
    }
}

impl Member {
    fn all_of(content: Content<'_>) -> Vec<Self> {
        let whole = Self {
            name: Name::new("", "*"),
            element: None,
            is_strict: false,
            min: 1,
            max: 1,
            branches: Vec::new(),
        };
        let mut members: Vec<Self> = Vec::new();
        add_members(content, &whole, None, &mut members);
        members
    }

    /// A particle inside this one, which may be a `branch` of it.
    fn within(&self, branch: Option<(usize, usize)>, min: u32, max: u32) -> Self {
        Self {
            min: if branch.is_some() {
                0
            } else {
                self.min.saturating_mul(min)
            },
            max: self.max.saturating_mul(max),
            branches: self.branches.iter().copied().chain(branch).collect(),
            ..self.clone()
        }
    }
}

/// For each old member, the index of the new one that it has become.
fn successors(old: &[Member], new: &[Member]) -> Vec<Option<usize>> {
    // The one member of a list is its item, whatever its name.
    if let ([item], [successor]) = (old, new)
        && item.max > 1
        && successor.max > 1
    {
        return vec![Some(0)];
    }
    let mut namesakes: HashMap<&str, VecDeque<usize>> = HashMap::new();
    for (index, member) in new.iter().enumerate() {
        namesakes
            .entry(&member.name.local)
            .or_default()
            .push_back(index);
    }
    let mut found: Vec<Option<usize>> = vec![None; old.len()];
    for must_keep_namespace in [true, false] {
        for (member, found) in old
            .iter()
            .zip(&mut found)
            .filter(|(_, found)| found.is_none())
        {
            *found = namesakes
                .get_mut(member.name.local.as_str())
                .and_then(|free| {
                    let fits = |&own: &usize| new[own].name == member.name || !must_keep_namespace;
                    free.remove(free.iter().position(fits)?)
                });
        }
    }
    found
}

/// The place of the named base that declares each inherited element.
fn bases_of_members(version: &Version, ty: TypeId) -> HashMap<ElementId, Place> {
    let mut places: HashMap<ElementId, Place> = HashMap::new();
    let particles = version
        .complex(TypeRef::Defined(ty))
        .into_iter()
        .flat_map(|own| &own.particles);
    let mut waiting: Vec<(&Term, Option<TypeId>)> =
        particles.map(|own| (&own.term, None)).collect();
    let mut seen = HashSet::new();
    while let Some((term, base)) = waiting.pop() {
        match (term, base) {
            (Term::Element(id), Some(base)) => {
                _ = places.insert(*id, Place::of(&version[base].name))
            }
            (Term::Group(id), _) if seen.insert(*id) => {
                let owner = version[*id]
                    .owner
                    .filter(|&own| own != ty && version[own].origin == Origin::Named);
                waiting.extend(
                    version[*id]
                        .particles
                        .iter()
                        .map(|own| (&own.term, base.or(owner))),
                );
            }
            _ => {}
        }
    }
    places
}

/// A change of one member, with the effect that it seems to have.
struct Claim<'m> {
    member: &'m Member,
    is_of_new_member: bool,
    /// An old reader passes over the element, and so loses a value that it knows, whatever the content takes.
    is_passed_over: bool,
    effect: Effect,
    what: String,
}

fn claims<'m>(old: &'m [Member], new: &'m [Member], found: &[Option<usize>]) -> Vec<Claim<'m>> {
    let mut claims: Vec<Claim<'m>> = Vec::new();
    let mut previous: Option<(&Member, usize)> = None;
    for (member, found) in old.iter().zip(found) {
        let mut changes: Vec<(Effect, String)> = Vec::new();
        if let Some(index) = *found {
            changes = changes_of(member, &new[index]);
            if let Some((other, _)) = previous
                .replace((member, index))
                .filter(|&(_, before)| before > index)
            {
                changes.push((
                    Effect::BOTH,
                    format!("its order with `{}` has changed", other.name.local),
                ));
            }
        } else {
            let widens = Effect::WIDENS.only_if(member.min > 0);
            changes.push((
                Effect::NARROWS.and(widens).and(Effect::RESHAPES),
                "the member is removed".into(),
            ));
        }
        claims.extend(changes.into_iter().map(|(effect, what)| Claim {
            member,
            is_of_new_member: false,
            is_passed_over: found.is_some_and(|index| new[index].name != member.name),
            effect,
            what,
        }));
    }
    let kept: HashSet<usize> = found.iter().flatten().copied().collect();
    let kept_branches: HashSet<(usize, usize)> = kept
        .iter()
        .flat_map(|&own| &new[own].branches)
        .copied()
        .collect();
    let kept_choices: HashSet<usize> = kept_branches.iter().map(|&(choice, _)| choice).collect();
    for (_, member) in new
        .iter()
        .enumerate()
        .filter(|(index, _)| !kept.contains(index))
    {
        let is_alternative = |branch: &(usize, usize)| {
            kept_choices.contains(&branch.0) && !kept_branches.contains(branch)
        };
        let (effect, what) = match member.min {
            1.. => (
                Effect::NARROWS.and(Effect::RESHAPES),
                "a required member is new",
            ),
            _ if member.branches.iter().any(is_alternative) => (
                Effect::WIDENS.and(Effect::RESHAPES),
                "a branch of a choice is new",
            ),
            _ => (Effect::NONE, "an optional member is new"),
        };
        claims.push(Claim {
            member,
            is_of_new_member: true,
            is_passed_over: effect.widens,
            effect,
            what: what.into(),
        });
    }
    claims
}

fn changes_of(old: &Member, new: &Member) -> Vec<(Effect, String)> {
    let times = |count: u32| {
        if count == UNBOUNDED {
            "unbounded".into()
        } else {
            count.to_string()
        }
    };
    let mut changes: Vec<(Effect, String)> = Vec::new();
    if old.name.local != new.name.local {
        changes.push((
            Effect::BOTH,
            format!("the items are now named `{}`", new.name.local),
        ));
    } else if old.name != new.name {
        let what = format!(
            "its namespace is now {:?}, and was {:?}",
            new.name.namespace, old.name.namespace
        );
        changes.push((Effect::BOTH, what));
    }
    let optionality =
        Effect::of_loosening(new.min < old.min).and(Effect::RESHAPES.only_if(new.max == 1));
    match (
        old.branches.is_empty(),
        new.branches.is_empty(),
        old.min,
        new.min,
    ) {
        (true, false, ..) => changes.push((Effect::ALL, "it is now a branch of a choice".into())),
        (false, true, ..) => {
            changes.push((Effect::ALL, "it is no longer a branch of a choice".into()))
        }
        (.., 0, 1) => changes.push((optionality, "it is now required".into())),
        (.., 1, 0) => changes.push((optionality, "it is now optional".into())),
        (.., before, now) if before != now => changes.push((
            optionality,
            format!("minOccurs is now {now}, and was {before}"),
        )),
        _ => {}
    }
    if old.max != new.max {
        let effect = Effect::of_loosening(new.max > old.max)
            .and(Effect::RESHAPES.only_if(old.max == 1 || new.max == 1));
        changes.push((
            effect,
            format!(
                "maxOccurs is now {}, and was {}",
                times(new.max),
                times(old.max)
            ),
        ));
    }
    changes
}

/// Each effect of a difference, with words for it.
fn effects_of(difference: &Difference) -> impl Iterator<Item = (Effect, String)> {
    const SHOWN: usize = 8;
    let mut names: Vec<String> = difference
        .names
        .iter()
        .take(SHOWN)
        .map(|name| format!("`{name}`"))
        .collect();
    names.extend((difference.names.len() > SHOWN).then(|| "…".into()));
    let names: String = names.join(", ");
    let sides = [
        (&difference.lost, Effect::NARROWS, "no longer"),
        (&difference.gained, Effect::WIDENS, "now"),
    ];
    sides.into_iter().filter_map(move |(gap, effect, when)| {
        Some(match gap.as_ref()? {
            Gap::Undecided => (
                effect.unless(Inclusion::Undecided),
                format!("the content has changed among {names}"),
            ),
            Gap::Witness(children) if children.is_empty() => {
                (effect, format!("it may {when} have none of {names}"))
            }
            Gap::Witness(children) => {
                let runs = children.chunk_by(PartialEq::eq).map(|run| match run {
                    [name, _, _, _, ..] => format!("{name}{{{}}}", run.len()),
                    _ => run.join(" "),
                });
                (
                    effect,
                    format!(
                        "of {names}, it may {when} have just `{}`",
                        runs.collect::<Vec<String>>().join(" ")
                    ),
                )
            }
        })
    })
}

impl Comparison<'_> {
    pub(super) fn members(
        &mut self,
        place: &Place,
        travel: Travel,
        old_type: TypeId,
        new_type: TypeId,
    ) {
        let (before, now) = match (
            particles_of(self.old, old_type),
            particles_of(self.new, new_type),
        ) {
            (Some(before), Some(now)) => (before, now),
            (None, None) if self.old.has_own_xml(old_type) && self.new.has_own_xml(new_type) => {
                return;
            }
            _ => {
                return self.note(
                    place,
                    travel,
                    Effect::ALL.unless(Inclusion::Undecided),
                    "its members are not compared",
                );
            }
        };
        let before = Content {
            particles: before,
            rules: &self.old.rules,
        };
        let now = Content {
            particles: now,
            rules: &self.new.rules,
        };
        let (old, new) = (Member::all_of(before), Member::all_of(now));
        let found: Vec<Option<usize>> = successors(&old, &new);
        let bases = [
            bases_of_members(self.old, old_type),
            bases_of_members(self.new, new_type),
        ];
        // A change of an inherited member is told once, under the base.
        let holder_of = |member: &Member, is_new: bool| {
            member
                .element
                .and_then(|id| bases[usize::from(is_new)].get(&id))
                .unwrap_or(place)
        };

        let differences: Vec<Difference> = content::differences(before, now);
        let wholes: Vec<Effect> = differences
            .iter()
            .map(|own| effects_of(own).fold(Effect::NONE, |all, (effect, _)| all.and(effect)))
            .collect();
        let mut stretches: HashMap<&str, Vec<usize>> = HashMap::new();
        for (index, difference) in differences.iter().enumerate() {
            difference
                .names
                .iter()
                .for_each(|name| stretches.entry(name).or_default().push(index));
        }
        let mut told: Vec<Effect> = vec![Effect::NONE; differences.len()];
        for Claim {
            member,
            is_of_new_member,
            is_passed_over,
            effect,
            what,
        } in claims(&old, &new, &found)
        {
            let mut whole = Effect::WIDENS.only_if(is_passed_over);
            for &index in stretches
                .get(member.name.local.as_str())
                .into_iter()
                .flatten()
            {
                whole = whole.and(wholes[index]);
                told[index] = told[index].and(effect);
            }
            let place = holder_of(member, is_of_new_member).join(&member.name.local);
            self.note(&place, travel, effect.within(whole), what);
        }
        for (difference, told) in differences.iter().zip(told) {
            for (effect, what) in
                effects_of(difference).filter(|(effect, _)| effect.beyond(told).is_some())
            {
                let last = old
                    .iter()
                    .rfind(|own| difference.names.contains(&own.name.local));
                self.note(
                    last.map_or(place, |own| holder_of(own, false)),
                    travel,
                    effect,
                    what,
                );
            }
        }

        for (member, successor) in old
            .iter()
            .zip(found)
            .filter_map(|(own, found)| Some((own, &new[found?])))
        {
            if member.is_strict && self.with_any_element.insert(travel) {
                self.global_elements(travel);
            }
            if let Some((old, new)) = member.element.zip(successor.element) {
                let declared = &self.old[old];
                let place = match declared.is_global {
                    true => Place::of(&declared.name),
                    false => holder_of(member, false).join(&member.name.local),
                };
                self.element(&place, travel, old, new);
            }
        }
    }
}
