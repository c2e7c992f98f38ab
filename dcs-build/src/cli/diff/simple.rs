//! Compares simple types: what they are made from, their values and their facets.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use super::types::describe;
use super::{Comparison, Effect, Pair, Place, Travel};
use crate::schema::{Schemas, Simple, TypeRef};
use crate::vocabulary::{Builtin, WhiteSpace};

/// A simple type, with all that it has from its bases.
struct Flat<'s> {
    /// What its chain of restrictions ends at.
    end: TypeRef,
    values: BTreeSet<&'s str>,
    limits: BTreeMap<&'s str, &'s str>,
    patterns: BTreeSet<Vec<&'s str>>,
    white_space: Option<WhiteSpace>,
}

impl<'s> Flat<'s> {
    fn of(schemas: &'s Schemas, ty: TypeRef) -> Self {
        let (chain, end) = schemas.restrictions(ty);
        let mut flat = Self {
            end,
            values: BTreeSet::new(),
            limits: BTreeMap::new(),
            patterns: BTreeSet::new(),
            white_space: None,
        };
        for facets in chain {
            if flat.values.is_empty() {
                flat.values
                    .extend(facets.values.iter().map(|own| own.value.text.as_str()));
            }
            for limit in &facets.limits {
                flat.limits.entry(&limit.facet).or_insert(&limit.value);
            }
            if !facets.patterns.is_empty() {
                flat.patterns.insert(
                    facets
                        .patterns
                        .iter()
                        .map(|own| own.text.as_str())
                        .collect(),
                );
            }
            flat.white_space = flat.white_space.or(facets.white_space);
        }
        flat
    }
}

/// The least and the most of a built-in integer type.
fn range(name: &str) -> Option<(i128, i128)> {
    let signed = |bits: u32| (-(1 << (bits - 1)), (1 << (bits - 1)) - 1);
    Some(match name {
        "byte" => signed(8),
        "short" => signed(16),
        "int" => signed(32),
        "long" => signed(64),
        "unsignedByte" => (0, u8::MAX.into()),
        "unsignedShort" => (0, u16::MAX.into()),
        "unsignedInt" => (0, u32::MAX.into()),
        "unsignedLong" => (0, u64::MAX.into()),
        "positiveInteger" => (1, i128::MAX),
        "nonNegativeInteger" => (0, i128::MAX),
        "negativeInteger" => (i128::MIN, -1),
        "nonPositiveInteger" => (i128::MIN, 0),
        "integer" => (i128::MIN, i128::MAX),
        _ => return None,
    })
}

/// Whether the built-in type `wide` reads each text of `narrow` with no loss.
fn holds(wide: TypeRef, narrow: TypeRef) -> bool {
    let (TypeRef::Builtin(_, wide), TypeRef::Builtin(kind, narrow)) = (wide, narrow) else {
        return wide == TypeRef::STRING;
    };
    match (wide, range(wide), range(narrow)) {
        (_, Some((least, most)), Some((own_least, own_most))) => {
            least <= own_least && own_most <= most
        }
        ("string" | "anySimpleType", ..) => {
            !matches!(kind, Builtin::AnyType | Builtin::Unknown | Builtin::QName)
        }
        ("decimal", _, Some(_)) => true,
        ("double", _, Some((least, most))) => -(1 << 53) <= least && most <= 1 << 53,
        _ => matches!(
            (wide, narrow),
            ("double", "float") | ("duration", "duration")
        ),
    }
}

fn effect_of_limit(facet: &str, old: Option<&str>, new: Option<&str>) -> Option<Effect> {
    let (Some(old), Some(new)) = (old, new) else {
        return Some(Effect::of_loosening(new.is_none()));
    };
    let order = match (
        old.parse::<i128>().ok().zip(new.parse::<i128>().ok()),
        old.parse::<f64>().ok().zip(new.parse::<f64>().ok()),
    ) {
        _ if old == new => return None,
        (Some((old, new)), _) => Some(new.cmp(&old)),
        (_, Some((old, new))) => new.partial_cmp(&old),
        _ => None,
    };
    match order {
        Some(Ordering::Equal) => None,
        Some(order) if facet != "length" => Some(Effect::of_loosening(
            order.is_lt() == facet.starts_with("min"),
        )),
        _ => Some(Effect::BOTH),
    }
}

impl Comparison<'_> {
    pub(super) fn simple(
        &mut self,
        place: &Place,
        travel: Travel,
        old_type: TypeRef,
        new_type: TypeRef,
    ) {
        let (before, now) = (self.old, self.new);
        let (old, new) = (Flat::of(before, old_type), Flat::of(now, new_type));
        let members = |schemas: &Schemas, ty: TypeRef| match schemas.simple(ty) {
            Some(Simple::List(item)) => (true, vec![*item]),
            Some(Simple::Union(members)) => (false, members.clone()),
            _ => (false, Vec::new()),
        };
        let ((was_list, old_members), (is_list, new_members)) =
            (members(before, old.end), members(now, new.end));
        if !old_members.is_empty() && !new_members.is_empty() && was_list == is_list {
            if old_members.len() != new_members.len() {
                let effect = Effect::of_loosening(new_members.len() > old_members.len())
                    .and(Effect::RESHAPES);
                self.note(
                    place,
                    travel,
                    effect,
                    format!(
                        "the union now has {} members, and had {}",
                        new_members.len(),
                        old_members.len()
                    ),
                );
            }
            if self.compared.insert((old.end, new.end, travel)) {
                self.waiting
                    .extend(
                        old_members
                            .into_iter()
                            .zip(new_members)
                            .map(|(old, new)| Pair {
                                old,
                                new,
                                place: place.clone(),
                                travel,
                            }),
                    );
            }
        } else if old.end != new.end || old.end.defined().is_some() {
            let effect = Effect::NARROWS
                .only_if(!holds(new.end, old.end))
                .and(Effect::WIDENS.only_if(!holds(old.end, new.end)));
            let what = format!(
                "the type is now {}, and was {}",
                describe(now, new.end),
                describe(before, old.end)
            );
            return self.note(place, travel, effect.and(Effect::RESHAPES), what);
        }
        if !old.values.is_empty()
            && !new.values.is_empty()
            && describe(before, old_type) != describe(now, new_type)
        {
            self.note(
                place,
                travel,
                Effect::RESHAPES,
                format!(
                    "the type is now {}, and was {}",
                    describe(now, new_type),
                    describe(before, old_type)
                ),
            );
        }
        self.values(place, travel, &old.values, &new.values);
        self.facets(place, travel, &old, &new);
    }

    fn values(
        &mut self,
        place: &Place,
        travel: Travel,
        old: &BTreeSet<&str>,
        new: &BTreeSet<&str>,
    ) {
        if old.is_empty() != new.is_empty() {
            let what = if new.is_empty() {
                "it is no longer an enumeration"
            } else {
                "it is now an enumeration"
            };
            return self.note(
                place,
                travel,
                Effect::of_loosening(new.is_empty()).and(Effect::RESHAPES),
                what,
            );
        }
        for value in old.difference(new) {
            self.note(
                place,
                travel,
                Effect::NARROWS.and(Effect::RESHAPES),
                format!("the value {value:?} is removed"),
            );
        }
        for value in new.difference(old) {
            self.note(
                place,
                travel,
                Effect::WIDENS.and(Effect::RESHAPES),
                format!("the value {value:?} is new"),
            );
        }
    }

    fn facets(&mut self, place: &Place, travel: Travel, old: &Flat<'_>, new: &Flat<'_>) {
        for &facet in old.limits.keys().chain(new.limits.keys()) {
            let (before, now) = (
                old.limits.get(facet).copied(),
                new.limits.get(facet).copied(),
            );
            if let Some(effect) = effect_of_limit(facet, before, now) {
                self.note(
                    place,
                    travel,
                    effect,
                    format!(
                        "{facet} is now {}, and was {}",
                        now.unwrap_or("not set"),
                        before.unwrap_or("not set")
                    ),
                );
            }
        }
        for patterns in new.patterns.difference(&old.patterns) {
            self.note(
                place,
                travel,
                Effect::NARROWS,
                format!("the pattern {} is new", patterns.join(" or ")),
            );
        }
        for patterns in old.patterns.difference(&new.patterns) {
            self.note(
                place,
                travel,
                Effect::WIDENS,
                format!("the pattern {} is removed", patterns.join(" or ")),
            );
        }
        if old.white_space != new.white_space {
            self.note(place, travel, Effect::BOTH, "whiteSpace has changed");
        }
    }
}
