//! Gives every type a finite size and a finite default, and keeps large values off the stack.

use super::*;
use crate::graph;

/// The estimated sizes, in bytes, past which a value is boxed.
const LARGEST_BRANCH: usize = 256;
const LARGEST_SUBTYPE: usize = 1024;
const LARGEST_FIELD: usize = 2048;

pub(super) fn arrange(model: &mut Model) {
    name_recursive_collections(model);
    choose_defaults(model);
    box_cycles(model);
    let mut sizes = vec![None; model.defs.len()];
    for id in model.ids() {
        box_large(model, id, &mut sizes);
    }
}

/// A `Vec` of itself can't be spelled without a name.
fn name_recursive_collections(model: &mut Model) {
    let inner = |index: usize| {
        let is_list = matches!(
            model.defs[index].kind,
            Kind::Collection(_) | Kind::Dictionary(_)
        );
        let fields = model.defs[index]
            .fields()
            .iter()
            .filter(|field| is_list && matches!(field.ty.core(), Ty::Items(_)));
        fields.filter_map(|field| Some(field.ty.def()?.0)).collect()
    };
    let cycles = graph::cycles(model.defs.len(), inner);
    for id in model.ids().filter(|id| cycles[id.0].is_some()) {
        model[id].visibility = Visibility::Public;
        for field in model[id].fields_mut() {
            if let Ty::Items(item) = *field.ty.core()
                && cycles[item.0] == cycles[id.0]
            {
                *without_option(&mut field.ty) = Ty::Def(item);
            }
        }
    }
}

fn without_option(ty: &mut Ty) -> &mut Ty {
    match ty {
        Ty::Option(inner) | Ty::Defaulted(inner) => inner,
        other => other,
    }
}

/// The definition that a field holds in place.
fn held(def: &Def, field: &Field) -> Option<DefId> {
    let is_on_heap =
        matches!(def.kind, Kind::Collection(_) | Kind::Dictionary(_)) || field.wire.max > 1;
    let ty = if let Ty::Option(inner) | Ty::Defaulted(inner) = &field.ty {
        inner
    } else {
        &field.ty
    };
    if let (Ty::Def(id), false) = (ty, is_on_heap) {
        Some(*id)
    } else {
        None
    }
}

/// Picks for each enum a default that doesn't contain itself. A type that always does has no
/// finite document either, so one of its members becomes an `Option`.
fn choose_defaults(model: &mut Model) {
    let mut is_finite = vec![false; model.defs.len()];
    let needs = |def: &Def, field: &Field| match field.ty {
        Ty::Option(_) => None,
        Ty::Shared(id) if field.wire.max == 1 && !matches!(def.kind, Kind::Dictionary(_)) => {
            Some(id)
        }
        _ => held(def, field),
    };
    let mut open: Vec<DefId> = model.ids().collect();
    while !open.is_empty() {
        let before = open.len();
        open.reverse();
        open.retain(|&id| {
            let def = &model[id];
            let ends = |field: &Field| needs(def, field).is_none_or(|needed| is_finite[needed.0]);
            let is_concrete = |field: &Field| {
                def.role() != Some(Role::Family)
                    || field
                        .ty
                        .def()
                        .is_none_or(|member| !model[member].info.is_abstract)
            };
            let default = def
                .fields()
                .iter()
                .position(|field| ends(field) && is_concrete(field));
            let is_done = if def.role().is_some_and(|role| role != Role::AnyRoot) {
                default.is_some()
            } else {
                def.fields().iter().all(ends)
            };
            if let Kind::Variants(variants) = &mut model[id].kind {
                variants.default = default.unwrap_or_default();
            }
            is_finite[id.0] = is_done;
            !is_done
        });
        if open.len() == before {
            let needed = |index: usize| {
                let def = &model.defs[index];
                def.fields()
                    .iter()
                    .filter_map(|field| needs(def, field))
                    .filter(|id| !is_finite[id.0])
                    .map(|id| id.0)
                    .collect()
            };
            for (id, field) in
                edges_in_cycles(model, &graph::cycles(model.defs.len(), needed), needs)
            {
                let ty = &mut model[id].fields_mut()[field].ty;
                *ty = without_option(ty).clone().optional();
            }
        }
    }
}

/// The elements that lead back to the type that holds them. Every cycle has one.
fn edges_in_cycles(
    model: &Model,
    cycles: &[Option<usize>],
    target: fn(&Def, &Field) -> Option<DefId>,
) -> Vec<(DefId, usize)> {
    let in_cycle = |id: DefId, field: &Field| {
        matches!(field.wire.term, Term::Element(_))
            && target(&model[id], field)
                .is_some_and(|target| cycles[id.0].is_some() && cycles[target.0] == cycles[id.0])
    };
    let edges = |id: DefId| {
        model[id]
            .fields()
            .iter()
            .enumerate()
            .filter(move |(_, field)| in_cycle(id, field))
            .map(move |(index, _)| (id, index))
    };
    model.ids().flat_map(edges).collect()
}

fn box_cycles(model: &mut Model) {
    let inline = |index: usize| {
        model.defs[index]
            .fields()
            .iter()
            .filter_map(|field| Some(held(&model.defs[index], field)?.0))
            .collect()
    };
    for (id, field) in edges_in_cycles(model, &graph::cycles(model.defs.len(), inline), held) {
        put_in_box(&mut model[id].fields_mut()[field].ty);
    }
}

fn put_in_box(ty: &mut Ty) {
    let inner = without_option(ty);
    *inner = Ty::Boxed(Box::new(inner.clone()));
}

/// Boxes what is too large in a definition, and estimates its size. The estimate is part of the
/// mapping, so it depends on the schema alone and not on the target or the runtime's layout.
fn box_large(model: &mut Model, id: DefId, sizes: &mut [Option<usize>]) -> usize {
    const WORD: usize = 8;
    if let Some(size) = sizes[id.0] {
        return size;
    }
    let limit = match model[id].role() {
        Some(Role::Choice) => LARGEST_BRANCH,
        Some(Role::Family | Role::Alternatives | Role::AnyRoot) => LARGEST_SUBTYPE,
        None if matches!(model[id].kind, Kind::Struct(_)) => LARGEST_FIELD,
        _ => usize::MAX,
    };
    let mut parts = Vec::new();
    for index in 0..model[id].fields().len() {
        let size = held(&model[id], &model[id].fields()[index])
            .map_or(3 * WORD, |inner| box_large(model, inner, sizes));
        if size > limit {
            put_in_box(&mut model[id].fields_mut()[index].ty);
        }
        parts.push(if size > limit { WORD } else { size });
    }
    let size = WORD
        + if model[id].role().is_some() {
            parts.into_iter().max().unwrap_or_default()
        } else {
            parts.into_iter().sum()
        };
    sizes[id.0] = Some(size);
    size
}
