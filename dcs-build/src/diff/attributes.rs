//! Compares the attributes of two complex types.

use std::collections::HashMap;

use super::{Comparison, Effect, Place, Travel};
use crate::schema::{AttributeId, AttributeUse, Complex, Process, Schemas, TypeId, TypeRef, Use};
use crate::vocabulary::Name;

/// Each attribute of a type, with its place. An inherited one is told of once, under the base that has it first.
fn attributes<'s>(
    schemas: &'s Schemas,
    (id, complex): (TypeId, &'s Complex),
    place: &Place,
) -> HashMap<&'s Name, (&'s AttributeUse, Place)> {
    let mut bases: HashMap<AttributeId, TypeId> = HashMap::new();
    for base in schemas
        .ancestry(id)
        .skip(1)
        .take_while(|_| !complex.attributes.uses.is_empty())
    {
        let uses = schemas
            .complex(TypeRef::Defined(base))
            .into_iter()
            .flat_map(|own| &own.attributes.uses);
        bases.extend(uses.map(|usage| (usage.attribute, base)));
    }
    let placed = complex.attributes.uses.iter().map(|usage| {
        let name: &Name = &schemas[usage.attribute].name;
        let holder = bases
            .get(&usage.attribute)
            .map(|&base| Place::of(&schemas[base].name));
        (
            name,
            (
                usage,
                holder
                    .as_ref()
                    .unwrap_or(place)
                    .join(&format!("@{}", name.local)),
            ),
        )
    });
    placed.collect()
}

impl Comparison<'_> {
    pub(super) fn attributes(
        &mut self,
        place: &Place,
        travel: Travel,
        old: (TypeId, &Complex),
        new: (TypeId, &Complex),
    ) {
        let (before, now) = (self.old, self.new);
        let (had, has) = (attributes(before, old, place), attributes(now, new, place));
        for (name, (usage, place)) in &had {
            let was_required = usage.usage == Use::Required;
            let Some((successor, _)) = has.get(name) else {
                let effect = Effect::NARROWS.and(Effect::WIDENS.only_if(was_required));
                self.note(
                    place,
                    travel,
                    effect.and(Effect::RESHAPES),
                    "the attribute is removed",
                );
                continue;
            };
            if usage.usage != successor.usage {
                let what = if was_required {
                    "it is now optional"
                } else {
                    "it is now required"
                };
                self.note(
                    place,
                    travel,
                    Effect::of_loosening(was_required).and(Effect::RESHAPES),
                    what,
                );
            }
            let (old, new) = (&before[usage.attribute], &now[successor.attribute]);
            let default = self.new.default_of(successor);
            self.default_value(place, travel, self.old.default_of(usage), (new.ty, default));
            self.enqueue(place, travel, old.ty, new.ty);
        }

        let (old_wildcard, new_wildcard) = (
            old.1.attributes.wildcard.clone(),
            new.1.attributes.wildcard.clone(),
        );
        for (name, (usage, place)) in has.iter().filter(|(name, _)| !had.contains_key(*name)) {
            let had_any_value = old_wildcard.as_ref().is_some_and(|own| {
                own.namespaces.allows(&name.namespace) && own.process != Process::Strict
            });
            let declared = &now[usage.attribute];
            let is_fixed = usage
                .default
                .iter()
                .chain(&declared.default)
                .any(|own| own.is_fixed);
            let (effect, what) = match usage.usage {
                Use::Required => (
                    Effect::NARROWS.and(Effect::RESHAPES),
                    "a required attribute is new",
                ),
                _ if had_any_value => {
                    let narrows =
                        Effect::NARROWS.unless(self.forward.of(TypeRef::STRING, declared.ty));
                    (
                        narrows.and(Effect::NARROWS.only_if(is_fixed)),
                        "an optional attribute is new, which the wildcard took with any value",
                    )
                }
                _ => (Effect::NONE, "an optional attribute is new"),
            };
            self.note(place, travel, effect, what);
        }
        if old_wildcard != new_wildcard {
            let takes_less = old_wildcard
                .as_ref()
                .is_some_and(|old| new_wildcard.as_ref().is_none_or(|new| !new.includes(old)));
            let reshapes = Effect::RESHAPES.only_if(new_wildcard.is_none());
            self.note(
                place,
                travel,
                Effect::NARROWS.only_if(takes_less).and(reshapes),
                "which other attributes it takes has changed",
            );
        }
    }
}
