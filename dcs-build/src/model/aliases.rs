//! Derivations of simple content that add nothing to their base, and so are only other names for it.

use super::replacements::Replacements;
use super::*;
use crate::Profile;
use crate::schema::{AttributeUse, Complex, Simple};
use crate::vocabulary::Builtin;

/// Each such type, and the nearest of its bases that is none.
pub(super) fn originals(
    schemas: &Schemas,
    config: &Config,
    replacements: &Replacements<'_>,
) -> HashMap<TypeId, TypeId> {
    if !Edition::of(config).aliases_empty_derivations || config.profile != Profile::Full {
        return HashMap::new();
    }
    let is_set_apart = |id: TypeId| {
        let mut names = config
            .extern_types
            .iter()
            .map(|(name, _)| name)
            .chain(&config.shared);
        replacements.big_types.contains(&id) || names.any(|name| schemas[id].name.is_meant_by(name))
    };
    let is_empty =
        |&id: &TypeId| adds_nothing(schemas, id) && !schemas.ancestry(id).any(is_set_apart);
    let mut empty: HashSet<TypeId> = schemas.type_ids().filter(is_empty).collect();

    // A type with a true subtype is the first variant of an enum.
    let true_types: Vec<TypeId> = schemas
        .type_ids()
        .filter(|id| !empty.contains(id))
        .collect();
    for id in true_types
        .into_iter()
        .filter(|&id| schemas[id].origin == Origin::Named)
    {
        for base in schemas.ancestry(id) {
            empty.remove(&base);
        }
    }

    // Where an element is declared with a base of the original, `xsi:type` must be able to pick the type itself.
    let declared: HashSet<TypeId> = schemas
        .elements
        .iter()
        .filter_map(|element| element.ty.defined())
        .collect();
    let original = |id: TypeId| {
        let mut bases = schemas.ancestry(id).skip_while(|own| empty.contains(own));
        let original: TypeId = bases.next()?;
        let is_picked =
            schemas[id].origin == Origin::Named && bases.any(|base| declared.contains(&base));
        (!is_picked).then_some((id, original))
    };
    empty.iter().copied().filter_map(original).collect()
}

/// Whether a type has the attributes of its complex base, and a text of the same Rust type.
fn adds_nothing(schemas: &Schemas, id: TypeId) -> bool {
    let Some(own) = schemas.complex(TypeRef::Defined(id)) else {
        return false;
    };
    let (
        Some(text),
        Some(
            base @ Complex {
                text: Some(base_text),
                ..
            },
        ),
    ) = (own.text, schemas.complex(own.base))
    else {
        return false;
    };
    let facts = |usage: &AttributeUse| {
        let attribute = &schemas[usage.attribute];
        let default = schemas.default_of(usage);
        (
            &attribute.name,
            attribute.ty,
            usage.usage,
            default.map(|own| (own.text.clone(), own.is_fixed)),
        )
    };
    let namespaces = |complex: &Complex| {
        complex
            .attributes
            .wildcard
            .as_ref()
            .map(|any| any.namespaces.clone())
    };
    let is_named = own
        .base
        .defined()
        .is_some_and(|base| schemas[base].origin == Origin::Named);
    is_named
        && !own.is_abstract
        && !base.is_abstract
        && namespaces(own) == namespaces(base)
        && own
            .attributes
            .uses
            .iter()
            .map(facts)
            .eq(base.attributes.uses.iter().map(facts))
        && is_held_alike(schemas, text, *base_text)
}

/// Whether `text` restricts `base` only by facets that leave its Rust type as it is.
fn is_held_alike(schemas: &Schemas, mut text: TypeRef, base: TypeRef) -> bool {
    let is_string = matches!(
        schemas.restrictions(base).1,
        TypeRef::Builtin(Builtin::String | Builtin::Text(_) | Builtin::Uri, _)
    );
    while text != base {
        match schemas.simple(text) {
            Some(Simple::Restriction(inner, facets))
                if facets.values.is_empty()
                    && facets.white_space.is_none()
                    && (facets.patterns.is_empty() || is_string) =>
            {
                text = *inner;
            }
            _ => return false,
        }
    }
    true
}

impl Builder<'_> {
    /// The Rust type of `id`, which is that of its `original`. A named type gets an alias, unless it is a plain value.
    pub(super) fn alias(&mut self, id: TypeId, original: TypeId) -> Ty {
        let ty: Ty = self.exact(original);
        let Some(&target) = self.defs.get(&original) else {
            return ty;
        };
        self.model[target].info.has_aliases = true;
        if self.schemas[id].origin == Origin::Named {
            let kind = Kind::Alias(Field::new("", ty.clone(), Wire::new(Term::Content)));
            let alias: DefId = self.define(id, Class::Inherited, kind);
            self.defs.remove(&id);
            self.aliases.insert(id, alias);
        }
        ty
    }

    /// The alias that a field which is declared as `declared`, and holds a `ty`, is spelled with.
    pub(super) fn alias_for(&self, declared: TypeRef, ty: &Ty) -> Option<DefId> {
        let alias: DefId = *self.aliases.get(&declared.defined()?)?;
        self.model[alias]
            .fields()
            .iter()
            .any(|target| target.ty.def() == ty.def())
            .then_some(alias)
    }
}
