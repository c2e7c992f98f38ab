//! What ties generated types to the table model of DataSets.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::paths::Printer;
use crate::model::{DefId, Kind, Ty};
use crate::vocabulary::Tabular;

pub(super) fn set_schema_ident(index: usize) -> Ident {
    format_ident!("__SetSchema{index}")
}

impl Printer<'_> {
    /// A marker type for the schema of each typed DataSet that a member is declared as.
    pub(super) fn set_schemas(&self) -> TokenStream {
        let markers = self
            .model
            .set_schemas
            .iter()
            .enumerate()
            .map(|(index, schema)| {
                let name = set_schema_ident(index);
                quote! {
                    pub enum #name {}
                    impl __rt::SetSchema for #name {
                        const XSD: &'static __rt::str = #schema;
                    }
                }
            });
        markers.collect()
    }

    /// Both ways between a type and the table model, if it stands for a set or a table.
    pub(super) fn table_conversions(&self, id: DefId) -> Option<TokenStream> {
        let def = &self.model[id];
        let path = self.path(id);
        let set = quote!(::dcs_runtime::DataSet);
        let table = quote!(::dcs_runtime::DataTable);
        let recast = quote!(__rt::recast(value));
        let (model, to_model, from_model) = match (&def.data_set_schema, def.tabular) {
            (Some(schema), _) if self.is_list_of_rows(id) => (
                set,
                quote!(__rt::list_to_data_set(value, #schema)),
                quote!(__rt::list_from_data_set(value)),
            ),
            (Some(schema), _) => (
                set,
                quote!(__rt::to_data_set(value, #schema)),
                quote!(__rt::from_data_set(value)),
            ),
            (None, Some(Tabular::Set)) => (set, recast.clone(), recast),
            (None, Some(Tabular::Table)) => (table, recast.clone(), recast),
            (None, None) => return None,
        };
        Some(quote! {
            impl ::core::convert::TryFrom<&#path> for #model {
                type Error = ::dcs_runtime::Error;
                #[inline]
                fn try_from(value: &#path) -> __rt::Result<Self> {
                    #to_model
                }
            }
            impl ::core::convert::TryFrom<&#model> for #path {
                type Error = ::dcs_runtime::Error;
                #[inline]
                fn try_from(value: &#model) -> __rt::Result<Self> {
                    #from_model
                }
            }
        })
    }

    fn is_list_of_rows(&self, id: DefId) -> bool {
        let Kind::Collection(item) = &self.model[id].kind else {
            return false;
        };
        let Ty::Def(row) = item.ty else { return false };
        matches!(self.model[row].kind, Kind::Struct(_))
            && self.model[row].info.class != crate::model::Class::Properties
    }
}
