//! Structs: a row in a table, a call that reads and a call that writes, for each member.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::codecs::{by_index, methods};
use super::paths::ident;
use super::tables::Tables;
use crate::model::{Base, Class, Def, Field, Struct, Term};
use crate::vocabulary::Tabular;

impl Tables<'_> {
    pub(super) fn record(&mut self, def: &Def, path: &TokenStream, record: &Struct) -> TokenStream {
        if let (Class::Properties, [field]) = (def.info.class, &record.fields[..]) {
            return self.properties(def, path, record, field);
        }
        let base = record
            .base
            .as_ref()
            .map(|base| self.printer.codec(&base.ty));
        let held = record
            .base
            .as_ref()
            .and_then(|base| base.field.as_deref())
            .map(ident);
        let mut members = self.members(&record.fields);
        let compositor = if record.is_mixed {
            quote!(mixed)
        } else {
            quote!(sequence)
        };
        let (mut reads, visits): (Vec<TokenStream>, Vec<TokenStream>) = record
            .fields
            .iter()
            .map(|field| self.field_calls(field))
            .unzip();
        let is_attribute =
            |field: &&Field| matches!(field.wire.term, Term::Attribute(_) | Term::AnyAttribute(_));
        let attributes = record.fields.iter().take_while(is_attribute).count();
        let mut read = by_index(attributes, reads.split_off(attributes));
        let mut read_attribute = (attributes > 0).then(|| by_index(0, reads));
        let mut visit = quote!(#(#visits)*);
        if let Some(held) = &held {
            let inherited = quote!(<#base as __rt::Codec>::SHAPE);
            let own = Literal::usize_unsuffixed(record.fields.len());
            members = quote!(&__rt::join::<{ #inherited.count() + #own }>(#inherited, #members));
            read = quote! {
                let ::core::option::Option::Some(index) = index.checked_sub(#inherited.count()) else {
                    return <#base as __rt::Record>::read_member(&mut self.#held, reader, index);
                };
                #read
            };
            read_attribute = Some(
                quote!(<#base as __rt::Record>::read_attribute(&mut self.#held, attribute, index)),
            );
            visit = quote!(<#base as __rt::Record>::visit(&self.#held, members); #visit);
        }
        let declares = self.declared_namespaces(def);
        let data_set = (def.tabular == Some(Tabular::Set)).then(|| quote!(.or_data_set()));
        let codec = self.codec(
            def,
            path,
            Some(quote!(__rt::Shape::#compositor(#members) #declares #data_set)),
            quote!(__rt::record_methods!();),
        );
        let extension = match record.extension_data.as_deref().map(ident) {
            Some(field) => Some(quote!(__rt::extension_data!(#field);)),
            None => held.map(|held| quote!(__rt::extension_data!(in #held);)),
        };
        let export_base = base.map(|base| {
            quote! {
                #[inline]
                fn export_base(exporter: &mut __rt::Exporter) -> ::core::option::Option<__rt::Base> {
                    exporter.base::<#base>()
                }
            }
        });
        let read_attribute = read_attribute.map(|read| {
            quote! {
                #[inline]
                fn read_attribute(&mut self, attribute: __rt::Attribute<'_, '_>, index: __rt::usize) -> __rt::Result {
                    #read
                }
            }
        });
        let start = self.printer.implement("Record", path);
        quote! {
            #codec
            #start {
                #[inline]
                fn read_member(&mut self, reader: &mut __rt::Reader<'_>, index: __rt::usize) -> __rt::Result {
                    #read
                }
                #read_attribute
                fn visit(&self, members: &mut impl __rt::Visitor) {
                    #visit
                }
                #extension
                #export_base
            }
        }
    }

    /// The call that reads one occurrence of a field, and the call that shows it all.
    fn field_calls(&self, field: &Field) -> (TokenStream, TokenStream) {
        let name = ident(&field.ident);
        let codec = self.printer.codec(&field.ty);
        let (read, visit) = match field.wire.term {
            Term::AnyAttribute(_) => (quote!(attribute.add_to), quote!(any_attributes)),
            Term::Attribute(_) => (
                quote!(attribute.read::<#codec>),
                quote!(attribute::<#codec>),
            ),
            _ if field.wire.max > 1 => (quote!(reader.push::<#codec>), quote!(each::<#codec>)),
            _ => (quote!(reader.read::<#codec>), quote!(one::<#codec>)),
        };
        (
            quote!(#read(&mut self.#name)),
            quote!(members.#visit(&self.#name);),
        )
    }

    /// An `ISerializable` type, whose members have no table.
    fn properties(
        &mut self,
        def: &Def,
        path: &TokenStream,
        record: &Struct,
        field: &Field,
    ) -> TokenStream {
        self.printer.needs_known_types.set(true);
        let (keep, kept) = match record.extension_data.as_deref().map(ident) {
            Some(field) => (quote!(|kept| value.#field = kept), quote!(&value.#field)),
            None => (quote!(::core::mem::drop), quote!(__rt::NO_EXTENSION_DATA)),
        };
        let base = match &record.base {
            Some(Base { ty, .. }) => {
                Some(self.printer.codec(ty)).map(|base| quote!(__rt::Exporter::base::<#base>))
            }
            None => Some(quote!(|_| Option::None)),
        };
        let name = ident(&field.ident);
        let read = quote!(reader.properties::<__Known>(<Self as __rt::Codec>::TYPE, &mut value.#name).map(#keep));
        let write = quote!(writer.properties(<Self as __rt::Codec>::TYPE, &value.#name, #kept));
        self.codec(
            def,
            path,
            None,
            methods(read, write, quote!(exporter.properties::<Self>(#base))),
        )
    }
}
