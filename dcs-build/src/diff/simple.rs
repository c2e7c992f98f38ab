//! Says what has changed in a simple type: what it is made from, its values and its facets.
//!
//! Each change only seems to have an effect. Whether it has is decided by all the values of both types.

use super::types::{describe, name_of};
use super::values::{Flat, of_facets};
use super::{Comparison, Effect, Place, Travel};
use crate::schema::{Simple, TypeRef};

/// A change, and the effect that it seems to have.
type Claim = (Effect, String);

/// How deeply the members of unions are looked into for words. The verdict doesn't depend on it.
const DEPTH_OF_WORDS: usize = 2;

impl Comparison<'_> {
    pub(super) fn simple(
        &mut self,
        place: &Place,
        travel: Travel,
        old_type: TypeRef,
        new_type: TypeRef,
    ) {
        let (old, new) = (Flat::of(self.old, old_type), Flat::of(self.new, new_type));
        let (forward, backward) = match (self.old.simple(old.end), self.new.simple(new.end)) {
            (Some(Simple::List(before)), Some(Simple::List(now)))
                if old.values.is_empty() && new.values.is_empty() =>
            {
                self.enqueue(place, travel, *before, *now);
                (of_facets(&old, &new), of_facets(&new, &old))
            }
            _ => (
                self.forward.of(old_type, new_type),
                self.backward.of(new_type, old_type),
            ),
        };
        let whole = Effect::NARROWS
            .unless(forward)
            .and(Effect::WIDENS.unless(backward));
        let mut told = Effect::NONE;
        for (effect, what) in claims(&old, &new, DEPTH_OF_WORDS) {
            told = told.and(effect);
            self.note(place, travel, effect.within(whole), what);
        }
        if let Some(effect) = whole.beyond(told) {
            self.note(place, travel, effect, "it takes other values");
        }
    }
}

fn claims(old: &Flat<'_>, new: &Flat<'_>, depth: usize) -> Vec<Claim> {
    let (before, now) = (old.version, new.version);
    let other_type = |old: TypeRef, new: TypeRef| {
        format!(
            "the type is now {}, and was {}",
            describe(now, new),
            describe(before, old)
        )
    };
    let mut found: Vec<Claim> = Vec::new();
    match (before.simple(old.end), now.simple(new.end)) {
        (Some(Simple::Union(had)), Some(Simple::Union(has))) if had.len() != has.len() => {
            let effect = Effect::of_loosening(has.len() > had.len()).and(Effect::RESHAPES);
            found.push((
                effect,
                format!(
                    "the union now has {} members, and had {}",
                    has.len(),
                    had.len()
                ),
            ));
        }
        (Some(Simple::Union(had)), Some(Simple::Union(has))) => {
            for (&had, &has) in had.iter().zip(has).filter(|_| depth > 0) {
                found.extend(claims(
                    &Flat::of(before, had),
                    &Flat::of(now, has),
                    depth - 1,
                ));
            }
        }
        (Some(Simple::List(_)), Some(Simple::List(_))) => {}
        (None, None) if old.end == new.end => {}
        _ => return vec![(Effect::ALL, other_type(old.end, new.end))],
    }
    let local = |flat: &Flat<'_>| name_of(flat.version, flat.ty).map(|name| name.local.clone());
    if !old.values.is_empty() && !new.values.is_empty() && local(old) != local(new) {
        found.push((Effect::RESHAPES, other_type(old.ty, new.ty)));
    }
    found.extend(changed_values(old, new));
    found.extend(changed_facets(old, new));
    found
}

fn changed_values(old: &Flat<'_>, new: &Flat<'_>) -> Vec<Claim> {
    if old.values.is_empty() != new.values.is_empty() {
        let what = if new.values.is_empty() {
            "it is no longer an enumeration"
        } else {
            "it is now an enumeration"
        };
        return vec![(
            Effect::of_loosening(new.values.is_empty()).and(Effect::RESHAPES),
            what.into(),
        )];
    }
    let sides = [
        (old, new, Effect::NARROWS, "removed"),
        (new, old, Effect::WIDENS, "new"),
    ];
    let changes = sides.into_iter().flat_map(|(own, other, effect, word)| {
        let values = own
            .values
            .iter()
            .filter(|value| own.takes(value) && !other.takes(value));
        values.map(move |value| {
            (
                effect.and(Effect::RESHAPES),
                format!("the value {:?} is {word}", value.text),
            )
        })
    });
    changes.collect()
}

fn changed_facets(old: &Flat<'_>, new: &Flat<'_>) -> Vec<Claim> {
    let mut found: Vec<Claim> = Vec::new();
    for &facet in old.limits.keys().chain(new.limits.keys()) {
        let (before, now) = (
            old.limits.get(facet).copied(),
            new.limits.get(facet).copied(),
        );
        let effect: Effect = match (before, now) {
            (Some(before), Some(now)) => match old.order_of_limits(facet, now, before) {
                Some(std::cmp::Ordering::Equal) => continue,
                Some(order) if facet != "length" => {
                    Effect::of_loosening(order.is_lt() == facet.starts_with("min"))
                }
                _ => Effect::BOTH,
            },
            _ => Effect::of_loosening(now.is_none()),
        };
        let (before, now) = (before.unwrap_or("not set"), now.unwrap_or("not set"));
        found.push((effect, format!("{facet} is now {now}, and was {before}")));
    }
    for (own, other, effect, word) in [
        (new, old, Effect::NARROWS, "new"),
        (old, new, Effect::WIDENS, "removed"),
    ] {
        let patterns = own.patterns.difference(&other.patterns);
        found.extend(patterns.map(|patterns| {
            (
                effect,
                format!("the pattern {} is {word}", patterns.join(" or ")),
            )
        }));
    }
    if old.white_space != new.white_space {
        found.push((Effect::BOTH, "whiteSpace has changed".into()));
    }
    found
}
