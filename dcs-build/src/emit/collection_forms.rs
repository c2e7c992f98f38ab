//! The collections that `xsi:type` may name in the place of a declared one.
//!
//! A collection lists only those with items like its own, so a program links no others.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::tables::Tables;
use crate::model::{Class, Def, DefId, Kind, Model, Ty, Visibility};
use crate::vocabulary::{Builtin, Name};

/// The collections that have a name, by that of their items' type. `None` stands for all built-in types.
#[derive(Default)]
pub(super) struct CollectionForms<'m>(BTreeMap<Option<&'m Name>, Vec<DefId>>);

fn is_nameable(def: &Def) -> bool {
    matches!(def.kind, Kind::Collection(_) | Kind::Dictionary(_))
        && def.info.class == Class::Contract
        && def.visibility == Visibility::Public
        && !def.info.is_anonymous
}

/// The type of a list's items, or of a dictionary's values.
fn item_type(def: &Def) -> Option<&Ty> {
    Some(def.fields().last()?.ty.core())
}

/// The name that a type of the schemas has on the wire.
fn wire_name<'m>(model: &'m Model, ty: &Ty) -> Option<&'m Name> {
    let def: &Def = &model[ty.def()?];
    match def.fields().first() {
        Some(first) if def.info.class == Class::Inherited => wire_name(model, &first.ty),
        _ => Some(&def.info.name),
    }
}

impl<'m> CollectionForms<'m> {
    pub(super) fn of(model: &'m Model) -> Self {
        let mut forms = Self::default();
        for id in model.ids().filter(|&id| is_nameable(&model[id])) {
            let name: Option<&Name> = item_type(&model[id]).and_then(|ty| wire_name(model, ty));
            forms.0.entry(name).or_default().push(id);
        }
        forms
    }

    /// At least those whose items `id` can hold.
    fn others(&self, model: &Model, id: DefId) -> Vec<DefId> {
        let mut others: Vec<DefId> = match item_type(&model[id]) {
            _ if !is_nameable(&model[id]) => Vec::new(),
            Some(Ty::Builtin(Builtin::AnyType)) => self.0.values().flatten().copied().collect(),
            ty => self.0[&ty.and_then(|ty| wire_name(model, ty))].clone(),
        };
        others.retain(|&other| other != id);
        others.sort_by_key(|&other| &model[other].info.name);
        others
    }
}

impl Tables<'_> {
    /// The item `const OTHERS` of the collection `id`, if there are any.
    pub(super) fn other_collections(&self, id: DefId) -> Option<TokenStream> {
        let model: &Model = self.printer.model;
        let others: Vec<DefId> = self.collection_forms.others(model, id);
        let forms = others.iter().map(|&other| {
            let path: TokenStream = self.printer.path(other);
            match model[other].kind {
                Kind::Dictionary(_) => quote!(__rt::CollectionForm::dictionary::<#path>()),
                _ => quote!(__rt::CollectionForm::list::<#path>()),
            }
        });
        (!others.is_empty())
            .then(|| quote!(const OTHERS: &'static [__rt::CollectionForm] = &[#(#forms),*];))
    }
}
