//! Gives each component what it inherits, so that later stages need not walk bases and groups.

use super::*;
use crate::diagnostic::Diagnostics;
use crate::vocabulary::{UNBOUNDED, Wildcard};

/// What `xs:anyType` takes, of elements and of attributes.
const ANYTHING: Any = Any::new(Wildcard::ANY, Process::Lax);

pub(super) fn complete(schemas: &mut Schemas, diagnostics: &mut Diagnostics) {
    flatten_groups(schemas);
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

fn flatten_groups(schemas: &mut Schemas) {
    let written: Vec<AttributeSet> = schemas.attribute_groups.clone();
    let sizes = |schemas: &Schemas| {
        let size = |set: &AttributeSet| (set.uses.len(), set.wildcard.clone());
        schemas
            .attribute_groups
            .iter()
            .map(size)
            .collect::<Vec<(usize, Option<Any>)>>()
    };
    // Only groups that contain each other grow after the first round.
    for _ in 0..written.len() {
        let before = sizes(schemas);
        let mut done: Vec<bool> = vec![false; written.len()];
        for index in 0..written.len() {
            flatten_group(schemas, &written, index, &mut done);
        }
        if !schemas.is_1_1 || sizes(schemas) == before {
            break;
        }
    }
}

fn flatten_group(schemas: &mut Schemas, written: &[AttributeSet], index: usize, done: &mut [bool]) {
    if !std::mem::replace(&mut done[index], true) {
        for (_, inner, _) in &written[index].groups {
            flatten_group(schemas, written, inner.0, done);
        }
        schemas.attribute_groups[index] = flattened(schemas, &written[index]);
    }
}

/// `set` with the attributes of its groups, which are flat already, in their places.
fn flattened(schemas: &Schemas, set: &AttributeSet) -> AttributeSet {
    let mut flat = AttributeSet {
        wildcard: set.wildcard.clone(),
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
        flat.wildcard = combine(flat.wildcard, &schemas[group].wildcard, Any::intersection);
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

fn combine(a: Option<Any>, b: &Option<Any>, join: fn(&Any, &Any) -> Any) -> Option<Any> {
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
        open_content: None,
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
            complete.open_content = inherited.open_content.clone();
            complete.attributes.wildcard = combine(
                complete.attributes.wildcard,
                &inherited.attributes.wildcard,
                Any::union,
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
            term: Term::Any(ANYTHING),
        });
        complete.attributes.wildcard =
            combine(complete.attributes.wildcard, &Some(ANYTHING), Any::union);
    }
    open(schemas, &mut complete, own);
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

/// Adds the open content of `own` to that which its `complete` form has inherited.
fn open(schemas: &Schemas, complete: &mut Complex, own: &Complex) {
    let Some(mut open) = own.open_content.clone().filter(|_| complete.text.is_none()) else {
        return;
    };
    let is_empty: bool = !complete.is_mixed
        && complete.open_content.is_none()
        && complete
            .particles
            .iter()
            .all(|particle| schemas.is_void(particle));
    if let Some(inherited) = &complete.open_content {
        open.any = open.any.union(&inherited.any);
    }
    if !(is_empty && own.is_closed_if_empty) {
        complete.open_content = Some(open);
    }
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
