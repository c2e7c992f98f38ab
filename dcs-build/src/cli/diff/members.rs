//! Compares the child elements of two complex types.

use super::{Comparison, Effect, Place, Travel};
use crate::schema::{Compositor, ElementId, Origin, Particle, Schemas, Term, TypeId, TypeRef};
use crate::vocabulary::UNBOUNDED;

/// How many members of one type are compared. Groups that each use another twice would have no end.
const MAX_MEMBERS: usize = 4096;

/// An element or a wildcard, wherever it is among its type's groups.
#[derive(Clone)]
struct Member {
    name: String,
    /// For a wildcard, a description of its namespaces.
    namespace: String,
    element: Option<ElementId>,
    /// The named base that declares it.
    inherited_from: Option<TypeId>,
    /// How often it occurs in the whole content.
    min: u32,
    max: u32,
    /// Each group around it, and its position there.
    groups: Vec<(Compositor, usize)>,
    /// Its own sequence can't do without it.
    is_due: bool,
}

impl Member {
    fn is_branch(&self) -> bool {
        self.groups
            .iter()
            .any(|&(compositor, _)| compositor == Compositor::Choice)
    }

    /// Whether it comes before `other`, if their order is fixed.
    fn precedes(&self, other: &Self) -> Option<bool> {
        let (&(compositor, own), &(_, others)) = self
            .groups
            .iter()
            .zip(&other.groups)
            .find(|(a, b)| a != b)?;
        (compositor == Compositor::Sequence).then_some(own < others)
    }

    fn is_beside(&self, other: &Self) -> bool {
        self.groups.split_last().map(|(_, outer)| outer)
            == other.groups.split_last().map(|(_, outer)| outer)
    }
}

/// `None` if there are too many.
fn members_of(schemas: &Schemas, ty: TypeId) -> Option<Vec<Member>> {
    let whole = Member {
        name: String::new(),
        namespace: String::new(),
        element: None,
        inherited_from: None,
        min: 1,
        max: 1,
        groups: Vec::new(),
        is_due: false,
    };
    let within =
        |outer: &Member, compositor: Compositor, index: usize, particle: &Particle| Member {
            min: if compositor == Compositor::Choice {
                0
            } else {
                outer.min.saturating_mul(particle.min)
            },
            max: outer.max.saturating_mul(particle.max),
            groups: outer
                .groups
                .iter()
                .copied()
                .chain([(compositor, index)])
                .collect(),
            is_due: particle.min > 0 && compositor != Compositor::Choice,
            ..outer.clone()
        };
    let particles = schemas
        .complex(TypeRef::Defined(ty))?
        .particles
        .iter()
        .enumerate()
        .rev();
    let mut waiting: Vec<(&Particle, Member)> = particles
        .map(|(index, own)| (own, within(&whole, Compositor::Sequence, index, own)))
        .collect();
    let mut members = Vec::new();
    for _ in 0..4 * MAX_MEMBERS {
        let Some((particle, mut member)) = waiting.pop() else {
            return (members.len() <= MAX_MEMBERS).then_some(members);
        };
        match &particle.term {
            _ if member.max == 0 => {}
            Term::Element(head) => members.extend(with_substitutes(schemas, *head, member)),
            Term::Any(wildcard, _) => members.push(Member {
                name: "*".into(),
                namespace: format!("{wildcard:?}"),
                ..member
            }),
            Term::Group(id) => {
                let group = &schemas[*id];
                let is_base =
                    |&owner: &TypeId| owner != ty && schemas[owner].origin == Origin::Named;
                member.inherited_from = member.inherited_from.or(group.owner.filter(is_base));
                let compositor = if group.particles.len() == 1 {
                    Compositor::Sequence
                } else {
                    group.compositor
                };
                waiting.extend(
                    group
                        .particles
                        .iter()
                        .enumerate()
                        .rev()
                        .map(|(index, own)| (own, within(&member, compositor, index, own))),
                );
            }
        }
    }
    None
}

/// The members for an element. With substitutes, it is a choice of them.
fn with_substitutes(schemas: &Schemas, head: ElementId, place: Member) -> Vec<Member> {
    let stands_for_head = |&id: &ElementId| schemas.heads(id).any(|own| own == head);
    let substitutes = schemas
        .global_elements()
        .take_while(|_| schemas[head].is_global)
        .filter(stands_for_head);
    let member = |(index, id): (usize, ElementId)| {
        let mut own = Member {
            name: schemas[id].name.local.clone(),
            namespace: schemas[id].name.namespace.clone(),
            element: Some(id),
            ..place.clone()
        };
        if index > 0 {
            own.groups.push((Compositor::Choice, index));
            own.min = 0;
            own.is_due = false;
        }
        own
    };
    std::iter::once(head)
        .chain(substitutes)
        .enumerate()
        .map(member)
        .collect()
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
    let mut found = vec![None; old.len()];
    let mut is_taken = vec![false; new.len()];
    for must_keep_namespace in [true, false] {
        for (member, found) in old
            .iter()
            .zip(&mut found)
            .filter(|(_, found)| found.is_none())
        {
            let fits = |own: &Member| {
                own.name == member.name
                    && (own.namespace == member.namespace || !must_keep_namespace)
            };
            *found = (0..new.len()).find(|&index| !is_taken[index] && fits(&new[index]));
            if let Some(index) = *found {
                is_taken[index] = true;
            }
        }
    }
    found
}

fn times(count: u32) -> String {
    if count == UNBOUNDED {
        "unbounded".into()
    } else {
        count.to_string()
    }
}

impl Comparison<'_> {
    pub(super) fn members(
        &mut self,
        place: &Place,
        travel: Travel,
        old_type: TypeId,
        new_type: TypeId,
    ) {
        let (before, now) = (self.old, self.new);
        let Some((old, new)) = members_of(before, old_type).zip(members_of(now, new_type)) else {
            return self.note(
                place,
                travel,
                Effect::ALL,
                format!("it has more than {MAX_MEMBERS} members, which are not compared"),
            );
        };
        let owner_of = |schemas: &Schemas, member: &Member| {
            member
                .inherited_from
                .map_or(place.clone(), |base| Place::of(&schemas[base].name))
        };
        let found = successors(&old, &new);
        let kept: Vec<(&Member, &Member)> = old
            .iter()
            .zip(&found)
            .filter_map(|(member, found)| Some((member, &new[(*found)?])))
            .collect();
        for (member, _) in old.iter().zip(&found).filter(|(_, found)| found.is_none()) {
            let effect = Effect::NARROWS
                .and(Effect::WIDENS.only_if(member.min > 0))
                .and(Effect::RESHAPES);
            self.note(
                &owner_of(before, member).join(&member.name),
                travel,
                effect,
                "the member is removed",
            );
        }
        for (_, member) in new
            .iter()
            .enumerate()
            .filter(|(index, _)| !found.contains(&Some(*index)))
        {
            let (effect, what) = if member.min > 0
                || member.is_due && kept.iter().any(|(_, own)| own.is_beside(member))
            {
                (
                    Effect::NARROWS.and(Effect::RESHAPES),
                    "a required member is new",
                )
            } else if member.is_branch() {
                (
                    Effect::WIDENS.and(Effect::RESHAPES),
                    "a branch of a choice is new",
                )
            } else {
                (Effect::NONE, "an optional member is new")
            };
            self.note(
                &owner_of(now, member).join(&member.name),
                travel,
                effect,
                what,
            );
        }
        for (index, &(member, successor)) in kept.iter().enumerate() {
            let place = owner_of(before, member).join(&member.name);
            self.member(&place, travel, member, successor);
            let moved = kept[..index].iter().find_map(|&(other, next)| {
                match (member.precedes(other), successor.precedes(next)) {
                    (Some(a), Some(b)) if a != b => Some((Effect::BOTH, other)),
                    (a, b)
                        if a.is_some() != b.is_some()
                            && member.is_branch() == successor.is_branch() =>
                    {
                        Some((Effect::of_loosening(b.is_none()), other))
                    }
                    _ => None,
                }
            });
            if let Some((effect, other)) = moved {
                self.note(
                    &place,
                    travel,
                    effect,
                    format!("its order with `{}` has changed", other.name),
                );
            }
        }
    }

    fn member(&mut self, place: &Place, travel: Travel, old: &Member, new: &Member) {
        if old.name != new.name {
            self.note(
                place,
                travel,
                Effect::BOTH,
                format!("the items are now named `{}`", new.name),
            );
        } else if old.namespace != new.namespace {
            let what = if old.element.is_some() {
                format!(
                    "its namespace is now {:?}, and was {:?}",
                    new.namespace, old.namespace
                )
            } else {
                "it takes other namespaces".into()
            };
            self.note(place, travel, Effect::BOTH, what);
        }
        if old.is_branch() != new.is_branch() {
            let what = if new.is_branch() {
                "it is now a branch of a choice"
            } else {
                "it is no longer a branch of a choice"
            };
            self.note(place, travel, Effect::ALL, what);
        } else if old.min != new.min {
            let what = match (old.min, new.min) {
                (0, 1) => "it is now required".into(),
                (1, 0) => "it is now optional".into(),
                (before, now) => format!("minOccurs is now {now}, and was {before}"),
            };
            self.note(
                place,
                travel,
                Effect::of_loosening(new.min < old.min).and(Effect::RESHAPES.only_if(new.max == 1)),
                what,
            );
        }
        if old.max != new.max {
            let effect = Effect::of_loosening(new.max > old.max)
                .and(Effect::RESHAPES.only_if(old.max == 1 || new.max == 1));
            self.note(
                place,
                travel,
                effect,
                format!(
                    "maxOccurs is now {}, and was {}",
                    times(new.max),
                    times(old.max)
                ),
            );
        }
        if let Some((old, new)) = old.element.zip(new.element) {
            let declared = &self.old[old];
            self.element(
                &if declared.is_global {
                    Place::of(&declared.name)
                } else {
                    place.clone()
                },
                travel,
                old,
                new,
            );
        }
    }
}
