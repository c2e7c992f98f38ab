//! What clients and servers both say about an operation and a binding.

use proc_macro2::TokenStream;
use quote::quote;

use super::paths::{Printer, ident};
use super::tables::Tables;
use crate::model::{Binding, DefId, Field, Operation, Policy};

/// The Rust types of an operation. What it lacks is `Nothing`.
pub(super) struct OperationTypes {
    pub(super) request: TokenStream,
    pub(super) reply: TokenStream,
    pub(super) request_headers: TokenStream,
    pub(super) reply_headers: TokenStream,
    pub(super) faults: TokenStream,
}

fn nothing() -> TokenStream {
    quote!(::dcs_runtime::soap::Nothing)
}

impl Printer<'_> {
    pub(super) fn operation_types(&self, operation: &Operation) -> OperationTypes {
        let body =
            |body: &Option<Field>| body.as_ref().map_or_else(nothing, |body| self.ty(&body.ty));
        let extra = |def: Option<DefId>| def.map_or_else(nothing, |def| self.path(def));
        OperationTypes {
            request: body(&operation.request),
            reply: body(&operation.reply),
            request_headers: extra(operation.request_headers),
            reply_headers: extra(operation.reply_headers),
            faults: extra(operation.faults),
        }
    }

    /// The codecs of the request and of the reply.
    pub(super) fn body_codecs(&self, operation: &Operation) -> [TokenStream; 2] {
        [&operation.request, &operation.reply].map(|body| {
            body.as_ref()
                .map_or_else(nothing, |body| self.codec(&body.ty))
        })
    }
}

impl Tables<'_> {
    /// A reference to the runtime's `Operation`.
    pub(super) fn operation_table(&mut self, operation: &Operation) -> TokenStream {
        let Operation {
            soap_action,
            addressing_action,
            is_rpc,
            is_wrapped: [wraps_request, wraps_reply],
            is_one_way,
            ..
        } = operation;
        let [request, reply] = [&operation.request, &operation.reply].map(|body| match body {
            Some(Field { wire, ty, .. }) => {
                let member = self.member(wire, Some(ty));
                quote!(Option::Some(#member))
            }
            None => quote!(Option::None),
        });
        let session = match operation.session.map(|own| (own.may_start, own.ends)) {
            Some((may_start, ends)) => {
                quote!(Option::Some(__rt::InSession { may_start: #may_start, ends: #ends }))
            }
            None => quote!(Option::None),
        };
        let name = &operation.name.local;
        let encoding = super::encoding::of_operation(operation.encoding.as_ref());
        quote! {
            &__rt::Operation {
                name: #name,
                soap_action: #soap_action,
                addressing_action: #addressing_action,
                request: #request,
                reply: #reply,
                is_rpc: #is_rpc,
                is_wrapped: [#wraps_request, #wraps_reply],
                is_one_way: #is_one_way,
                session: #session,
                encoding: #encoding,
            }
        }
    }
}

/// The runtime's `Binding` for one of the WSDL's.
pub(super) fn binding(binding: &Binding) -> TokenStream {
    let own = with_policy(binding.is_soap12, &binding.policy);
    if binding.operation_policies.is_empty() {
        return own;
    }
    let operations = binding.operation_policies.iter().map(|(name, policy)| {
        let additions = with_policy(binding.is_soap12, policy);
        quote!((#name, #additions))
    });
    quote!(#own.with_operations(&[#(#operations),*]))
}

fn with_policy(is_soap12: bool, policy: &Policy) -> TokenStream {
    let soap = quote!(::dcs_runtime::soap);
    let methods = policy
        .features(is_soap12)
        .into_iter()
        .chain(policy.details())
        .map(ident);
    let signature = &policy.signature;
    let key_references = [
        ("key_reference", signature.key_reference),
        ("with_reply_key_reference", signature.reply_key_reference),
    ];
    let key_references = key_references.into_iter().filter_map(|(method, kind)| {
        let (method, kind) = (ident(method), ident(kind?));
        Some(quote!(.#method(#soap::KeyReference::#kind)))
    });
    let signed_headers = signature.is_made().then(|| {
        let [request, reply] = [&signature.request_headers, &signature.reply_headers]
            .map(|own| own.iter().map(super::encoding::name));
        quote!(.with_signed_headers(&[#(#request),*], &[#(#reply),*]))
    });
    let conversation = policy.conversation.as_ref().map(|conversation| {
        let login = with_policy(is_soap12, &conversation.login);
        quote!(.with_conversation(&#login))
    });
    let assertions = policy.unmet.iter();
    let unmet = (!policy.unmet.is_empty()).then(|| quote!(.with_unmet(&[#(#assertions),*])));
    quote! {
        #soap::Binding::#(#methods()).*
            #(#key_references)*
            #signed_headers
            #conversation
            #unmet
    }
}
