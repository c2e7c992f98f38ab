//! Structs: a row in a table, a call that reads and a call that writes, for each member.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::codecs::{by_index, methods};
use super::constructors::blank_maker;
use super::paths::ident;
use super::tables::Tables;
use super::tables::wildcard;
use crate::model::{Base, Class, Def, Field, Rivals, Struct, Term};
use crate::vocabulary::Tabular;

/// The bodies of a struct's methods.
pub(super) struct Calls {
    pub(super) read: TokenStream,
    pub(super) read_attribute: Option<TokenStream>,
    /// One for each member.
    pub(super) visits: Vec<TokenStream>,
}

fn is_attribute(field: &Field) -> bool {
    matches!(field.wire.term, Term::Attribute(_) | Term::AnyAttribute(_))
}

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
        let own = |field: &Field| ident(&field.ident);
        let places = record
            .fields
            .iter()
            .map(own)
            .map(|name| (quote!(&mut self.#name), quote!(&self.#name)));
        let Calls {
            mut read,
            mut read_attribute,
            mut visits,
        } = self.calls(&record.fields, places);
        if let Some(held) = &held {
            let inherited = quote!(<#base as __rt::Codec>::SHAPE);
            let own = Literal::usize_unsuffixed(record.fields.len());
            members = quote!(&__rt::join::<{ #inherited.count() + #own }>(#inherited, #members));
            // The base's members come after the struct's own attributes.
            let attributes = record
                .fields
                .iter()
                .take_while(|field| is_attribute(field))
                .count();
            let first = Literal::usize_unsuffixed(attributes);
            read = quote! {
                if index < #first + #inherited.count() {
                    return <#base as __rt::Record>::read_member(&mut self.#held, reader, index - #first);
                }
                let index = index - #inherited.count();
                #read
            };
            let own = read_attribute.map(|read| {
                quote! {
                    if index < #first {
                        return #read;
                    }
                }
            });
            read_attribute = Some(quote! {
                #own
                <#base as __rt::Record>::read_attribute(&mut self.#held, attribute, index - #first)
            });
            visits.insert(
                attributes,
                quote!(<#base as __rt::Record>::visit(&self.#held, members);),
            );
        }
        let shape = self.record_shape(def, record, members);
        let codec = if self.printer.written.is_some() {
            self.codec(def, path, Some(shape), quote!(__rt::record_methods!();))
        } else {
            let info = self.type_constant(def);
            let maker = blank_maker(def);
            self.delegate(
                path,
                quote!(OfRecord<Self #maker>),
                Some(quote!(#info const SHAPE: &'static __rt::Shape = &#shape;)),
            )
        };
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
                    #(#visits)*
                }
                #extension
                #export_base
            }
        }
    }

    pub(super) fn record_shape(
        &mut self,
        def: &Def,
        record: &Struct,
        members: TokenStream,
    ) -> TokenStream {
        let compositor = if record.is_mixed {
            quote!(mixed)
        } else {
            quote!(sequence)
        };
        let declares = self.declared_namespaces(def);
        let data_set = (def.tabular == Some(Tabular::Set)).then(|| quote!(.or_data_set()));
        let open = record
            .open
            .as_ref()
            .map(wildcard)
            .map(|own| quote!(.open(&#own)));
        let rivals = record.rivals.map(|rivals| match rivals {
            Rivals::Later => quote!(.with_rivals(__rt::Rivals::Later)),
            Rivals::All => quote!(.with_rivals(__rt::Rivals::All)),
        });
        quote!(__rt::Shape::#compositor(#members) #declares #data_set #open #rivals)
    }

    /// `places` has a mutable and a shared reference to each of the `fields`.
    pub(super) fn calls(
        &self,
        fields: &[Field],
        places: impl Iterator<Item = (TokenStream, TokenStream)>,
    ) -> Calls {
        let mut reads = Vec::new();
        let mut visits = Vec::new();
        for (field, (mutable, shared)) in fields.iter().zip(places) {
            let named: Option<TokenStream> = self.printer.named_codec(&field.ty);
            let is_own: bool = named.is_none();
            let codec: TokenStream = named.unwrap_or_else(|| self.printer.ty(&field.ty));
            let (read, visit) = match field.wire.term {
                Term::AnyAttribute(_) => (quote!(attribute.add_to), quote!(any_attributes)),
                Term::Attribute(_) => (
                    quote!(attribute.read::<#codec>),
                    quote!(attribute::<#codec>),
                ),
                _ if field.wire.max > 1 => (quote!(reader.push::<#codec>), quote!(each::<#codec>)),
                _ if is_own => (quote!(reader.read_own), quote!(own)),
                _ => (quote!(reader.read::<#codec>), quote!(one::<#codec>)),
            };
            reads.push(quote!(#read(#mutable)));
            visits.push(quote!(members.#visit(#shared);));
        }
        let attributes = fields
            .iter()
            .take_while(|field| is_attribute(field))
            .count();
        let read = by_index(attributes, reads.split_off(attributes));
        Calls {
            read,
            read_attribute: (attributes > 0).then(|| by_index(0, reads)),
            visits,
        }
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
