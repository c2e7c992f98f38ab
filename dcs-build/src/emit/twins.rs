//! Structs with the same members, which share one table and one copy of the code.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::constructors::blank_maker;
use super::paths::ident;
use super::records::Calls;
use super::tables::Tables;
use crate::model::{Class, Def, DefId, Field, Kind, Model, Struct, Ty, Visibility, Wire};

/// Which structs are twins. A layout goes by the first struct that has it.
#[derive(Default)]
pub(super) struct Twins {
    layouts: Vec<DefId>,
    /// For each twin, the index of its layout.
    by_def: HashMap<DefId, usize>,
}

/// All that a struct's table and code depend on.
#[derive(PartialEq, Eq, Hash)]
struct Likeness<'m> {
    fields: Vec<(&'m Wire, &'m Ty)>,
    is_mixed: bool,
    /// The namespace that its members need not declare, if it declares any.
    namespace: Option<&'m str>,
}

fn likeness(def: &Def) -> Option<Likeness<'_>> {
    let Kind::Struct(
        record @ Struct {
            extension_data: Some(_),
            open: None,
            rivals: None,
            ..
        },
    ) = &def.kind
    else {
        return None;
    };
    let is_ordinary = matches!(def.info.class, Class::Contract | Class::Complex)
        && def.visibility == Visibility::Public
        && def.tabular.is_none()
        && !def.info.keeps_nil;
    let has_elements = record
        .fields
        .iter()
        .any(|field| field.wire.term.may_hold_elements());
    is_ordinary.then(|| Likeness {
        fields: record
            .fields
            .iter()
            .map(|field| (&field.wire, &field.ty))
            .collect(),
        is_mixed: record.is_mixed,
        namespace: (has_elements && def.info.class == Class::Complex)
            .then_some(&def.info.name.namespace),
    })
}

fn layout_ident(index: usize) -> Ident {
    format_ident!("__Layout{index}")
}

impl Twins {
    /// A layout has more functions than a struct, so it pays only where this many share it.
    const FEWEST: usize = 3;

    pub(super) fn of(model: &Model) -> Self {
        let mut groups: HashMap<Likeness<'_>, Vec<DefId>> = HashMap::new();
        for id in model.ids() {
            if let Some(likeness) = likeness(&model[id]) {
                groups.entry(likeness).or_default().push(id);
            }
        }
        let mut groups: Vec<Vec<DefId>> = groups
            .into_values()
            .filter(|group| group.len() >= Self::FEWEST)
            .collect();
        groups.sort();
        let numbered = groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| group.iter().map(move |&id| (id, index)));
        Self {
            by_def: numbered.collect(),
            layouts: groups.iter().map(|group| group[0]).collect(),
        }
    }

    pub(super) fn layout_of(&self, id: DefId) -> Option<usize> {
        self.by_def.get(&id).copied()
    }
}

impl Tables<'_> {
    pub(super) fn twin(
        &mut self,
        def: &Def,
        path: &TokenStream,
        record: &Struct,
        layout: usize,
    ) -> TokenStream {
        let info = self.type_constant(def);
        let maker = blank_maker(def);
        let codec = self.delegate(path, quote!(OfTwin<Self #maker>), Some(info));
        let layout = layout_ident(layout);
        let base = record
            .base
            .as_ref()
            .map_or(quote!(()), |base| self.printer.codec(&base.ty));
        let names: Vec<Ident> = record
            .fields
            .iter()
            .map(|field| ident(&field.ident))
            .collect();
        let extension = record.extension_data.as_deref().map(ident);
        quote! {
            #codec
            impl __rt::Twin for #path {
                type Layout = #layout;
                type Base = #base;
                #[inline]
                fn parts(&self) -> __rt::Parts<'_, #layout> {
                    ((#(&self.#names,)*), &self.#extension)
                }
                #[inline]
                fn parts_mut(&mut self) -> __rt::PartsMut<'_, #layout> {
                    ((#(&mut self.#names,)*), &mut self.#extension)
                }
            }
        }
    }

    /// What each group of twins shares.
    pub(super) fn layouts(&mut self) -> TokenStream {
        let model = self.printer.model;
        let layouts = self
            .printer
            .twins
            .layouts
            .iter()
            .enumerate()
            .filter_map(|(index, &id)| match &model[id].kind {
                Kind::Struct(record) => Some((layout_ident(index), &model[id], record)),
                _ => None,
            });
        layouts
            .map(|(name, def, record)| self.layout(&name, def, record))
            .collect()
    }

    fn layout(&mut self, name: &Ident, def: &Def, record: &Struct) -> TokenStream {
        let members = self.members(&record.fields);
        let shape = self.record_shape(def, record, members);
        let types: Vec<TokenStream> = record
            .fields
            .iter()
            .map(|field: &Field| self.printer.field_type(field))
            .collect();
        let numbers = (0..types.len()).map(Literal::usize_unsuffixed);
        let places = numbers.map(|number| (quote!(fields.#number), quote!(fields.#number)));
        let Calls {
            read,
            read_attribute,
            visits,
        } = self.calls(&record.fields, places);
        let read_attribute = read_attribute.map(|read| {
            quote! {
                #[inline]
                fn read_attribute(
                    fields: &mut Self::Muts<'_>,
                    attribute: __rt::Attribute<'_, '_>,
                    index: __rt::usize,
                ) -> __rt::Result {
                    #read
                }
            }
        });
        quote! {
            pub enum #name {}
            impl __rt::TwinLayout for #name {
                type Refs<'v> = (#(&'v #types,)*);
                type Muts<'v> = (#(&'v mut #types,)*);
                const SHAPE: &'static __rt::Shape = &#shape;
                #[inline]
                fn read_member(
                    fields: &mut Self::Muts<'_>,
                    reader: &mut __rt::Reader<'_>,
                    index: __rt::usize,
                ) -> __rt::Result {
                    #read
                }
                #read_attribute
                fn visit(fields: Self::Refs<'_>, members: &mut impl __rt::Visitor) {
                    #(#visits)*
                }
            }
        }
    }
}
