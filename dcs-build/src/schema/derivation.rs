//! Gives each component what it inherits, so that later stages need not walk bases and groups.

use super::*;
use crate::diagnostic::Diagnostics;
use crate::vocabulary::{UNBOUNDED, Wildcard};

pub(super) fn complete(schemas: &mut Schemas, diagnostics: &mut Diagnostics) {
    let mut sets_done = vec![false; schemas.attribute_groups.len()];
    for index in 0..sets_done.len() {
        flatten_group(schemas, index, &mut sets_done);
    }
    let mut types_done = vec![false; schemas.types.len()];
    for id in schemas.type_ids() {
        inherit(schemas, id, &mut types_done);
    }

    for index in 0..schemas.elements.len() {
        let own = ElementId(index);
        let typed = std::iter::once(own)
            .chain(schemas.heads(own))
            .find(|&id| !schemas[id].is_untyped);
        if let Some(typed) = typed {
            schemas.elements[index].ty = schemas[typed].ty;
        }
    }
    check_kinds(schemas, diagnostics);
}

fn flatten_group(schemas: &mut Schemas, index: usize, done: &mut [bool]) {
    if !std::mem::replace(&mut done[index], true) {
        let set = schemas.attribute_groups[index].clone();
        for (_, inner, _) in &set.groups {
            flatten_group(schemas, inner.0, done);
        }
        schemas.attribute_groups[index] = flattened(schemas, &set);
    }
}

/// `set` with the attributes of its groups, which are flat already, in their places.
fn flattened(schemas: &Schemas, set: &AttributeSet) -> AttributeSet {
    let mut flat = AttributeSet {
        wildcard: set.wildcard.clone(),
        process: set.process,
        ..AttributeSet::default()
    };
    let mut taken = 0;
    for &(position, group, _) in &set.groups {
        merge(schemas, &mut flat.uses, &set.uses[taken..position]);
        let allowed: Vec<AttributeUse> = schemas[group]
            .uses
            .iter()
            .filter(|usage| usage.usage != Use::Prohibited)
            .cloned()
            .collect();
        merge(schemas, &mut flat.uses, &allowed);
        if flat.wildcard.is_none() {
            flat.process = schemas[group].process;
        }
        flat.wildcard = combine(
            flat.wildcard,
            &schemas[group].wildcard,
            Wildcard::intersection,
        );
        taken = position;
    }
    merge(schemas, &mut flat.uses, &set.uses[taken..]);
    flat
}

/// Adds attributes, each taking the place of an earlier one of its name.
fn merge(schemas: &Schemas, uses: &mut Vec<AttributeUse>, more: &[AttributeUse]) {
    for new in more {
        match uses
            .iter_mut()
            .find(|old| schemas[old.attribute].name == schemas[new.attribute].name)
        {
            Some(old) => *old = new.clone(),
            None => uses.push(new.clone()),
        }
    }
}

fn combine(
    a: Option<Wildcard>,
    b: &Option<Wildcard>,
    join: fn(&Wildcard, &Wildcard) -> Wildcard,
) -> Option<Wildcard> {
    match (a, b) {
        (Some(a), Some(b)) => Some(join(&a, b)),
        (a, b) => a.or(b.clone()),
    }
}

fn inherit(schemas: &mut Schemas, id: TypeId, done: &mut [bool]) {
    let this = TypeRef::Defined(id);
    let Some(base) = schemas
        .complex(this)
        .map(|own| own.base)
        .filter(|_| !std::mem::replace(&mut done[id.0], true))
    else {
        return;
    };
    if let Some(base) = base.defined() {
        inherit(schemas, base, done);
    }
    let Some(own) = schemas.complex(this) else {
        return;
    };

    let mut complete = Complex {
        attributes: flattened(schemas, &own.attributes),
        particles: own.particles.clone(),
        ..*own
    };
    let mut base_text = if base == TypeRef::ANY {
        TypeRef::STRING
    } else {
        base
    };
    if let Some(inherited) = schemas.complex(base) {
        base_text = inherited.text.unwrap_or(TypeRef::STRING);
        let mut added = std::mem::replace(
            &mut complete.attributes.uses,
            inherited.attributes.uses.clone(),
        );
        added.retain(|usage| !own.is_extension || usage.usage != Use::Prohibited);
        merge(schemas, &mut complete.attributes.uses, &added);
        if own.is_extension {
            if complete.attributes.wildcard.is_none() {
                complete.attributes.process = inherited.attributes.process;
            }
            complete.attributes.wildcard = combine(
                complete.attributes.wildcard,
                &inherited.attributes.wildcard,
                Wildcard::union,
            );
            complete
                .particles
                .splice(..0, inherited.particles.iter().cloned());
            complete.is_mixed |= inherited.is_mixed;
            complete.text = complete
                .text
                .or(inherited.text.filter(|_| own.particles.is_empty()));
        }
    } else if base == TypeRef::ANY
        && own.is_extension
        && own.text.is_none()
        && own.particles.is_empty()
    {
        complete.is_mixed = true;
        complete.particles.push(Particle {
            min: 0,
            max: UNBOUNDED,
            term: Term::Any(Wildcard::ANY, Process::Lax),
        });
        if complete.attributes.wildcard.is_none() {
            complete.attributes.process = Process::Lax;
        }
        complete.attributes.wildcard = Some(Wildcard::ANY);
    }
    complete
        .attributes
        .uses
        .retain(|usage| usage.usage != Use::Prohibited);

    // Until now, the base has stood for its own text.
    match complete.text {
        Some(text) if text == base => complete.text = Some(base_text),
        Some(TypeRef::Defined(text)) if !own.is_extension => {
            if let Definition::Simple(Simple::Restriction(restricted, _)) =
                &mut schemas.types[text.0].definition
                && *restricted == base
            {
                *restricted = base_text;
            }
        }
        _ => {}
    }
    schemas.types[id.0].definition = Definition::Complex(complete);
}

/// Text can't have a complex type, and elements can't be added to text.
fn check_kinds(schemas: &Schemas, diagnostics: &mut Diagnostics) {
    let is_complex = |ty: &TypeRef| schemas.complex(*ty).is_some();
    for ty in &schemas.types {
        let fault = match &ty.definition {
            Definition::Simple(Simple::Restriction(base, _) | Simple::List(base)) => {
                is_complex(base).then_some("a simple type is built on a complex type")
            }
            Definition::Simple(Simple::Union(members)) => members
                .iter()
                .any(is_complex)
                .then_some("a union has a complex type as a member"),
            Definition::Complex(own) => {
                let extends_text = own.is_extension
                    && schemas
                        .complex(own.base)
                        .is_some_and(|base| base.text.is_some());
                (own.text.is_none() && (extends_text || schemas.simple(own.base).is_some()))
                    .then_some("complex content is built on simple content")
            }
        };
        if let Some(fault) = fault {
            diagnostics.error(
                ty.span,
                format!("in `{}`, {fault}", ty.name.local),
                "check its base; a complex type takes text through xs:simpleContent",
            );
        }
    }
    for attribute in schemas
        .attributes
        .iter()
        .filter(|attribute| is_complex(&attribute.ty))
    {
        diagnostics.error(
            attribute.span,
            format!(
                "the attribute `{}` has a complex type",
                attribute.name.local
            ),
            "give it a simple type",
        );
    }
}
