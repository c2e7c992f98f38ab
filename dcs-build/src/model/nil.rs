//! Finds the structs that may have to stand for a nil element.

use super::{Class, DefId, Kind, Model, Role};

/// A nil element may have attributes. Where no struct around it can keep them, its own type must.
pub(super) fn mark_keepers(model: &mut Model) {
    let fields = model.defs.iter().flat_map(|def| def.fields());
    let mut nillable: Vec<DefId> = fields
        .filter(|field| field.wire.is_nillable)
        .filter_map(|field| field.ty.def())
        .collect();
    nillable.sort();
    nillable.dedup();
    for id in nillable {
        let members: Vec<DefId> = match model[id].role() {
            Some(Role::Family) => model[id]
                .fields()
                .iter()
                .filter_map(|variant| variant.ty.def())
                .collect(),
            _ => vec![id],
        };
        let can_keep = |&member: &DefId| {
            matches!(&model[member].kind, Kind::Struct(record) if record.extension_data.is_some())
                && model[member].info.class == Class::Complex
        };
        if members.iter().all(can_keep) {
            for member in members {
                model[member].info.keeps_nil = true;
            }
        }
    }
}
