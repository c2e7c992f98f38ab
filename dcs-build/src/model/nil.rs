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
        let variants = |id: DefId| {
            model[id]
                .fields()
                .iter()
                .filter_map(|variant| variant.ty.def())
        };
        let mut members: Vec<DefId> = match model[id].role() {
            Some(Role::Alternatives) => variants(id).collect(),
            _ => vec![id],
        };
        let with_subtypes = |member: DefId| match model[member].role() {
            Some(Role::Family) => variants(member).collect(),
            _ => vec![member],
        };
        members = members.into_iter().flat_map(with_subtypes).collect();
        let can_keep = |&member: &DefId| {
            matches!(&model[member].kind, Kind::Struct(record) if record.extension_data.is_some())
                && model[member].info.class == Class::Complex
        };
        // A family has the table of its base, and alternatives have their own.
        let is_all_records: bool = model[id].role() == Some(Role::Alternatives)
            && variants(id).count() == model[id].fields().len();
        if members.iter().all(can_keep) {
            for member in members.into_iter().chain(is_all_records.then_some(id)) {
                model[member].info.keeps_nil = true;
            }
        }
    }
}
