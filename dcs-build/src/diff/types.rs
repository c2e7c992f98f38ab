//! Compares global declarations, elements and types, with their subtypes.

use std::collections::BTreeMap;

use super::{Comparison, Effect, Pair, Place, Travel, Version};
use crate::schema::identity::IdentityKind;
use crate::schema::{Complex, ElementId, Literal, Origin, Schemas, TypeId, TypeRef};
use crate::vocabulary::{Name, SER};

fn named_types(schemas: &Schemas) -> BTreeMap<&Name, TypeId> {
    let is_own = |id: &TypeId| schemas[*id].origin == Origin::Named && !schemas[*id].is_built_in;
    schemas
        .type_ids()
        .filter(is_own)
        .map(|id| (&schemas[id].name, id))
        .collect()
}

fn global_elements(schemas: &Schemas) -> BTreeMap<&Name, ElementId> {
    let is_own = |id: &ElementId| !schemas[*id].is_built_in && schemas[*id].name.namespace != SER;
    schemas
        .global_elements()
        .filter(is_own)
        .map(|id| (&schemas[id].name, id))
        .collect()
}

/// The name of a type that has one.
pub(super) fn name_of(schemas: &Schemas, ty: TypeRef) -> Option<&Name> {
    ty.defined()
        .map(|id| &schemas[id])
        .filter(|own| own.origin == Origin::Named)
        .map(|own| &own.name)
}

pub(super) fn describe(schemas: &Schemas, ty: TypeRef) -> String {
    match (ty, name_of(schemas, ty)) {
        (TypeRef::Builtin(_, name), _) => format!("`{name}`"),
        (_, Some(name)) => format!("`{}`", name.local),
        _ => "one with no name".into(),
    }
}

/// Whether .NET has exported this element only because its type has that name.
fn only_names_its_type(schemas: &Schemas, id: ElementId) -> bool {
    name_of(schemas, schemas[id].ty) == Some(&schemas[id].name)
}

/// The constraints of an element, as texts that are equal if they mean the same.
fn identities(schemas: &Schemas, element: ElementId) -> Vec<String> {
    let describe = |&index: &usize| {
        let own = &schemas.identities[index];
        let key = if let IdentityKind::Reference(name) = &own.kind {
            schemas.key_named(name)
        } else {
            None
        };
        let key = key.map(|key| {
            (
                &schemas.identities[key].selector,
                &schemas.identities[key].fields,
            )
        });
        format!(
            "{:?}",
            (
                own.kind == IdentityKind::Key,
                &own.selector,
                &own.fields,
                key
            )
        )
    };
    schemas[element].identities.iter().map(describe).collect()
}

impl Comparison<'_> {
    pub(super) fn global_elements(&mut self, travel: Travel) {
        let (old, new) = (global_elements(self.old), global_elements(self.new));
        for (name, &id) in &old {
            match new.get(name) {
                Some(&successor) => self.element(&Place::of(name), travel, id, successor),
                None if travel == Travel::Never && only_names_its_type(self.old, id) => {}
                None => self.note(
                    &Place::of(name),
                    travel,
                    Effect::ALL,
                    "the element is removed",
                ),
            }
        }
        let schemas = self.new;
        for (name, _) in new
            .iter()
            .filter(|&(name, &id)| !old.contains_key(name) && !only_names_its_type(schemas, id))
        {
            self.note(&Place::of(name), travel, Effect::NONE, "the element is new");
        }
    }

    /// What becomes of a type's name matters where `xsi:type` gives it, which is told where it is a subtype.
    pub(super) fn named_types(&mut self, travel: Travel) {
        let (old, new) = (named_types(self.old), named_types(self.new));
        for (name, &id) in &old {
            let place = Place::of(name);
            match new.get(name) {
                Some(&own) => {
                    self.enqueue(&place, travel, TypeRef::Defined(id), TypeRef::Defined(own))
                }
                None => self.note(&place, travel, Effect::RESHAPES, "the type is removed"),
            }
        }
        for name in new.keys().filter(|&name| !old.contains_key(name)) {
            self.note(&Place::of(name), travel, Effect::NONE, "the type is new");
        }
    }

    pub(super) fn element(
        &mut self,
        place: &Place,
        travel: Travel,
        old: ElementId,
        new: ElementId,
    ) {
        let (before, now) = (&self.old[old], &self.new[new]);
        if before.is_nillable != now.is_nillable {
            let what = if now.is_nillable {
                "it may now be nil"
            } else {
                "it can no longer be nil"
            };
            self.note(
                place,
                travel,
                Effect::of_loosening(now.is_nillable).and(Effect::RESHAPES),
                what,
            );
        }
        if before.block != now.block || before.is_abstract != now.is_abstract {
            self.note(
                place,
                travel,
                Effect::BOTH,
                "what may stand for it has changed",
            );
        }
        let (had, has) = (identities(self.old, old), identities(self.new, new));
        if has.iter().any(|own| !had.contains(own)) {
            self.note(
                place,
                travel,
                Effect::NARROWS,
                "it has a new identity constraint",
            );
        }
        if had.iter().any(|own| !has.contains(own)) {
            self.note(
                place,
                travel,
                Effect::WIDENS,
                "it has lost an identity constraint",
            );
        }
        self.default_value(
            place,
            travel,
            before.default.as_ref(),
            (now.ty, now.default.as_ref()),
        );
        self.alternatives(place, travel, old, new);
        self.enqueue(place, travel, before.ty, now.ty);
    }

    /// Compares the default or fixed values of two declarations. The new one comes after its type.
    pub(super) fn default_value(
        &mut self,
        place: &Place,
        travel: Travel,
        old: Option<&Literal>,
        (new_type, new): (TypeRef, Option<&Literal>),
    ) {
        let value = |version: &Version, ty: TypeRef, literal: &Literal| {
            let text: TypeRef = version.complex(ty).and_then(|own| own.text).unwrap_or(ty);
            version.value_of(text, literal)
        };
        let words = |literal: Option<&Literal>| match literal {
            Some(own) => format!(
                "the {} value {:?}",
                if own.is_fixed { "fixed" } else { "default" },
                own.text
            ),
            None => "no default".into(),
        };
        let effect = match (old, new) {
            (None, None) => return,
            // The new type must take the old text for the new value.
            (Some(old), Some(new)) if old.is_fixed == new.is_fixed => {
                match value(self.new, new_type, new) {
                    None if old.text == new.text => return,
                    own @ Some(_) if value(self.new, new_type, old) == own => return,
                    _ => Effect::BOTH,
                }
            }
            (None, Some(new)) => Effect::NARROWS.only_if(new.is_fixed),
            (Some(old), None) => {
                if old.is_fixed {
                    Effect::WIDENS
                } else {
                    Effect::NARROWS
                }
            }
            _ => Effect::BOTH,
        };
        self.note(
            place,
            travel,
            effect,
            format!("it now has {}, and had {}", words(new), words(old)),
        );
    }

    pub(super) fn types(
        &mut self,
        Pair {
            old,
            new,
            mut place,
            travel,
        }: Pair,
    ) {
        let (before, now) = (self.old, self.new);
        let change = || {
            format!(
                "the type is now {}, and was {}",
                describe(now, new),
                describe(before, old)
            )
        };
        match (name_of(before, old), name_of(now, new)) {
            (Some(a), Some(b)) if a == b => {
                place = Place::of(a);
                if before.simple(old).is_some() && !self.compared.insert((old, new, travel)) {
                    return;
                }
            }
            _ if before.complex(old).is_some()
                && now.complex(new).is_some()
                && describe(before, old) != describe(now, new) =>
            {
                self.note(&place, travel, Effect::RESHAPES, change());
            }
            _ => {}
        }
        self.types_in_1_1(&place, travel, old, new);
        match (
            old.defined().zip(before.complex(old)),
            new.defined().zip(now.complex(new)),
        ) {
            (Some((old_id, old_complex)), Some((new_id, new_complex))) => {
                if self.compared.insert((old, new, travel)) {
                    self.complex(&place, travel, old_complex, new_complex);
                    self.attributes(&place, travel, (old_id, old_complex), (new_id, new_complex));
                    self.members(&place, travel, old_id, new_id);
                    self.subtypes(&place, travel, old_id, new_id);
                }
            }
            (None, None) if old == TypeRef::ANY && new == TypeRef::ANY => {
                if self.with_any_type.insert(travel) {
                    self.named_types(travel);
                }
            }
            (None, None) => self.simple(&place, travel, old, new),
            _ => self.note(&place, travel, Effect::ALL, change()),
        }
    }

    fn complex(&mut self, place: &Place, travel: Travel, old: &Complex, new: &Complex) {
        if old.is_abstract != new.is_abstract {
            let what = if new.is_abstract {
                "it is now abstract"
            } else {
                "it is no longer abstract"
            };
            self.note(place, travel, Effect::of_loosening(old.is_abstract), what);
        }
        if old.is_mixed != new.is_mixed {
            let what = if new.is_mixed {
                "it may now have text among its elements"
            } else {
                "it may no longer have text among its elements"
            };
            self.note(
                place,
                travel,
                Effect::of_loosening(new.is_mixed).and(Effect::RESHAPES),
                what,
            );
        }
        if old.block != new.block {
            self.note(
                place,
                travel,
                Effect::BOTH,
                "what may stand for it has changed",
            );
        }
        match (old.text, new.text) {
            (Some(old), Some(new)) => self.enqueue(place, travel, old, new),
            (None, None) => {}
            (_, text) => self.note(
                place,
                travel,
                Effect::ALL,
                if text.is_some() {
                    "it now holds a value"
                } else {
                    "it no longer holds a value"
                },
            ),
        }
    }

    fn subtypes(&mut self, place: &Place, travel: Travel, old: TypeId, new: TypeId) {
        let (before, now) = (self.old.subtypes(old), self.new.subtypes(new));
        for (name, &id) in &before {
            match now.get(name) {
                Some(&own) => self.enqueue(
                    &Place::of(name),
                    travel,
                    TypeRef::Defined(id),
                    TypeRef::Defined(own),
                ),
                None => self.note(
                    place,
                    travel,
                    Effect::NARROWS.and(Effect::RESHAPES),
                    format!("the subtype `{}` is removed", name.local),
                ),
            }
        }
        for name in now.keys().filter(|&name| !before.contains_key(name)) {
            self.note(
                place,
                travel,
                Effect::WIDENS.and(Effect::RESHAPES),
                format!("the subtype `{}` is new", name.local),
            );
        }
    }
}
