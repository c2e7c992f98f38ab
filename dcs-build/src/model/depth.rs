//! Keeps long chains of types within rustc's recursion limit.
//!
//! To prove a type `Send` or `Sync`, rustc descends through all that it holds, and gives up after
//! 128 steps. A type that states both itself is a *waypoint*: the descent ends there.

use super::{Def, DefId, Field, Kind, Model, Ty, Visibility};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::graph;

/// rustc's default.
const RECURSION_LIMIT: usize = 128;
/// No waypoint is made below this, which leaves room for the user's own types around ours.
const HARMLESS_STEPS: usize = 96;
const STEPS_BETWEEN_WAYPOINTS: usize = 40;

/// The steps that rustc takes through a container to what it holds.
struct Steps {
    option: usize,
    list: usize,
    map: usize,
    pointer: usize,
}

const TO_PROVE_SEND: Steps = Steps {
    option: 1,
    list: 3,
    map: 8,
    pointer: 3,
};
const TO_CHECK_DROP: Steps = Steps {
    option: 1,
    list: 1,
    map: 1,
    pointer: 1,
};

pub(super) fn limit(model: &mut Model, diagnostics: &mut Diagnostics) {
    let groups = graph::components(model.defs.len(), |index| held(&model.defs[index]).collect());
    if depths(model, &groups, usize::MAX)
        .into_iter()
        .any(|depth| depth > HARMLESS_STEPS)
    {
        let reaches_extern = reaches_extern(model, &groups);
        for (index, depth) in depths(model, &groups, STEPS_BETWEEN_WAYPOINTS)
            .into_iter()
            .enumerate()
        {
            // The user's own type need not be `Send`.
            let def = &mut model.defs[index];
            def.is_waypoint =
                depth > STEPS_BETWEEN_WAYPOINTS && def.can_be_waypoint() && !reaches_extern[index];
        }
    }
    warn_of_drop_check(model, &groups, diagnostics);
}

fn held(def: &Def) -> impl Iterator<Item = usize> {
    def.fields()
        .iter()
        .filter_map(|field| Some(field.ty.def()?.0))
}

/// The steps from a definition to the one that a field of it holds.
fn steps_through(def: &Def, field: &Field, steps: &Steps) -> usize {
    let mut count = match def.kind {
        Kind::Dictionary(_) => steps.map,
        _ if field.wire.max > 1 => steps.list,
        _ => 0,
    };
    let mut ty = &field.ty;
    loop {
        let (own, inner) = match ty {
            Ty::Option(inner) => (steps.option, inner),
            Ty::Boxed(inner) => (steps.pointer, inner),
            Ty::List(inner) => (steps.list, inner),
            Ty::Defaulted(inner) | Ty::Patterned(inner) => (0, inner),
            Ty::Shared(_) => return count + steps.pointer,
            _ => return count,
        };
        count += own;
        ty = inner;
    }
}

/// The most steps that a proof for each definition can take, if it ends at those that take more than `spacing`.
fn depths(model: &Model, groups: &[Vec<usize>], spacing: usize) -> Vec<usize> {
    let mut depths = vec![0; model.defs.len()];
    for group in groups {
        let defs = || group.iter().map(|&index| &model.defs[index]);
        let own = |def: &Def| {
            def.fields()
                .iter()
                .map(|field| 1 + steps_through(def, field, &TO_PROVE_SEND))
                .max()
        };
        let ends_proof =
            |index: usize| depths[index] > spacing && model.defs[index].can_be_waypoint();
        let below = defs()
            .flat_map(held)
            .filter(|&index| !ends_proof(index))
            .map(|index| depths[index])
            .max();
        // A proof may pass through every type of a ring.
        let depth = defs().filter_map(own).sum::<usize>() + below.unwrap_or_default();
        for &index in group {
            depths[index] = depth;
        }
    }
    depths
}

fn reaches_extern(model: &Model, groups: &[Vec<usize>]) -> Vec<bool> {
    let mut reaches = vec![false; model.defs.len()];
    for group in groups {
        let is_found = group.iter().map(|&index| &model.defs[index]).any(|def| {
            matches!(def.visibility, Visibility::Extern(_)) && matches!(def.kind, Kind::Opaque)
                || def
                    .fields()
                    .iter()
                    .any(|field| matches!(field.ty.core(), Ty::Parsed(..)))
                || held(def).any(|index| reaches[index])
        });
        for &index in group {
            reaches[index] = is_found;
        }
    }
    reaches
}

/// rustc checks drops by a like descent, which no type can end, and its error names no remedy.
fn warn_of_drop_check(model: &Model, groups: &[Vec<usize>], diagnostics: &mut Diagnostics) {
    let mut depths = vec![0; model.defs.len()];
    for &index in groups.iter().flatten() {
        let def = &model.defs[index];
        let through = |field: &Field| {
            Some(depths[field.ty.def()?.0] + steps_through(def, field, &TO_CHECK_DROP).max(1))
        };
        let owned = def
            .fields()
            .iter()
            .filter(|field| !matches!(field.ty.core(), Ty::Shared(_)));
        depths[index] = owned.filter_map(through).max().unwrap_or_default();
    }
    let public = model
        .ids()
        .filter(|&id| model[id].visibility == Visibility::Public);
    if let Some(DefId(deepest)) = public
        .max_by_key(|id| depths[id.0])
        .filter(|id| depths[id.0] >= RECURSION_LIMIT)
    {
        let enough = (4 * depths[deepest]).next_power_of_two();
        diagnostics.warn(Diagnostic::new(
            None,
            format!("the types inside `{}` nest too deeply for rustc's default limit", model.defs[deepest].ident),
            format!("if rustc reports an overflow, put `#![recursion_limit = \"{enough}\"]` at the top of the crate"),
        ));
    }
}
