//! The tables of SOAP encoding.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::model::Model;
use crate::model::encoding::{Accessor, EncodedMessage, EncodedType, Encoding, Layout};
use crate::vocabulary::Name;

/// The one table of types, if a client needs it.
pub(super) fn types(model: &Model) -> Option<TokenStream> {
    let mut operations = model.clients.iter().flat_map(|client| &client.operations);
    let types = model.encoded_types.iter().map(encoded_type);
    operations
        .any(|operation| operation.encoding.is_some())
        .then(|| {
            quote! {
                static __ENCODED_TYPES: &[__rt::EncodedType] = &[#(#types),*];
            }
        })
}

/// What an operation's table says about its encoding.
pub(super) fn of_operation(encoding: Option<&Encoding>) -> TokenStream {
    optional(encoding.map(|encoding| {
        let [request, reply] =
            [&encoding.request, &encoding.reply].map(|own| optional(own.as_ref().map(message)));
        let faults = accessors(&encoding.faults);
        quote! {
            &__rt::Encoding::new(&__ENCODED_TYPES, #request, #reply, #faults)
        }
    }))
}

fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(
        || quote!(Option::None),
        |value| quote!(Option::Some(#value)),
    )
}

pub(super) fn name(Name { namespace, local }: &Name) -> TokenStream {
    quote!((#namespace, #local))
}

fn message(message: &EncodedMessage) -> TokenStream {
    let wrapper = optional(message.wrapper.as_ref().map(name));
    let parts = accessors(&message.parts);
    let headers = accessors(&message.headers);
    quote! {
        __rt::EncodedMessage { wrapper: #wrapper, parts: #parts, headers: #headers }
    }
}

fn accessors(accessors: &[Accessor]) -> TokenStream {
    let accessors = accessors.iter().map(accessor);
    quote!(&[#(#accessors),*])
}

fn accessor(accessor: &Accessor) -> TokenStream {
    let name = name(&accessor.name);
    let ty = Literal::usize_unsuffixed(accessor.ty);
    let required = accessor.is_required.then(|| quote!(.required()));
    let repeated = accessor.is_repeated.then(|| quote!(.repeated()));
    let nillable = accessor.is_nillable.then(|| quote!(.nillable()));
    let renamed = accessor.is_renamed_item.then(|| quote!(.renamed_item()));
    quote!(__rt::Accessor::new(#name, #ty) #required #repeated #nillable #renamed)
}

fn encoded_type(ty: &EncodedType) -> TokenStream {
    let layout = match &ty.layout {
        Layout::Simple => quote!(Simple),
        Layout::String => quote!(String),
        Layout::QName => quote!(QName),
        Layout::Any => quote!(Any),
        Layout::Raw => quote!(Raw),
        Layout::Struct(members) => {
            let members = accessors(members);
            quote!(Struct(#members))
        }
        Layout::Sequence(members) => {
            let members = accessors(members);
            quote!(Sequence(#members))
        }
        Layout::Array(item, dimensions) => {
            let item = accessor(item);
            let dimensions = Literal::usize_unsuffixed(*dimensions);
            quote!(Array(#item, #dimensions))
        }
    };
    let name = optional(ty.name.as_ref().map(name));
    let base = ty
        .base
        .map(Literal::usize_unsuffixed)
        .map(|base| quote!(.extending(#base)));
    let shared = ty.is_shared.then(|| quote!(.shared()));
    let links = ty
        .has_link_attributes
        .then(|| quote!(.with_link_attributes()));
    let names = ty.name_attributes.iter().map(self::name);
    let names =
        (!ty.name_attributes.is_empty()).then(|| quote!(.with_name_attributes(&[#(#names),*])));
    quote!(__rt::EncodedType::new(#name, __rt::Layout::#layout) #base #shared #links #names)
}
