//! SOAP clients: a constant for each binding, and a short method for each operation.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs::doc_comment;
use super::paths::{Printer, ident};
use super::tables::Tables;
use crate::model::{Binding, Client, Field, Operation, Policy};

impl Printer<'_> {
    pub(super) fn client(&self, client: &Client) -> TokenStream {
        let def = &self.model[client.def];
        let docs = doc_comment(&format!(
            "A SOAP client that sends through the transport T.\n\n{}",
            def.docs
        ));
        let name = ident(&def.ident);
        quote! {
            #docs
            #[derive(Debug, Clone)]
            pub struct #name<T>(#[doc(hidden)] pub ::dcs_runtime::__private::Client<T>);
        }
    }
}

impl Tables<'_> {
    pub(super) fn client(&mut self, client: &Client) -> TokenStream {
        let model = self.printer.model;
        let path = self.printer.path(client.def);
        let is_taken = model
            .defs
            .iter()
            .any(|def| def.module.is_empty() && def.ident == "T");
        let transport = ident(if is_taken { "__T" } else { "T" });
        let bindings = client.bindings.iter().map(|(name, own)| {
            let docs = doc_comment(&format!("The binding {}.", own.name));
            let name = ident(name);
            let binding = binding(own);
            quote! {
                #docs
                pub const #name: ::dcs_runtime::soap::Binding = #binding;
            }
        });
        let addresses = client.addresses.iter().map(|(name, address)| {
            let docs = doc_comment("An address that the WSDL gives.");
            let name = ident(name);
            quote!(#docs pub const #name: &'static str = #address;)
        });
        let default = client.bindings.first().map(|(name, _)| ident(name));
        let docs =
            doc_comment("A client for an address or an Endpoint. Nothing is sent until a call is.");
        let methods: Vec<TokenStream> = client
            .operations
            .iter()
            .map(|operation| self.method(operation, &transport))
            .collect();
        quote! {
            impl #path<()> {
                #(#bindings)*
                #(#addresses)*
            }
            impl<#transport> #path<#transport> {
                #docs
                pub fn new(
                    transport: #transport,
                    endpoint: impl ::core::convert::Into<::dcs_runtime::soap::Endpoint>,
                ) -> Self {
                    Self(__rt::Client::new(transport, endpoint.into(), #path::#default))
                }
                #(#methods)*
            }
        }
    }

    fn method(&mut self, operation: &Operation, transport: &Ident) -> TokenStream {
        let Operation {
            soap_action,
            addressing_action,
            is_rpc,
            is_one_way,
            request,
            reply,
            ..
        } = operation;
        let [request_member, reply_member] = [request, reply].map(|body| match body {
            Some(Field { wire, ty, .. }) => {
                let member = self.member(wire, Some(ty));
                quote!(Option::Some(#member))
            }
            None => quote!(Option::None),
        });
        let printer = &self.printer;
        let nothing = || quote!(::dcs_runtime::soap::Nothing);
        let [input, output] = [request, reply].map(|body| {
            body.as_ref()
                .map_or_else(nothing, |body| printer.codec(&body.ty))
        });
        let body = reply
            .as_ref()
            .map_or_else(nothing, |body| printer.ty(&body.ty));
        let extras = [
            operation.request_headers,
            operation.reply_headers,
            operation.faults,
        ]
        .map(|def| def.map_or_else(nothing, |def| printer.path(def)));
        let (parameter, argument) = match request.as_ref().map(|body| printer.ty(&body.ty)) {
            Some(ty) => (Some(quote!(request: &#ty)), quote!(request)),
            None => (None, quote!(&::dcs_runtime::soap::Nothing)),
        };
        let docs = doc_comment(&format!(
            "Calls {}.\n\n{}",
            operation.name.local, operation.docs
        ));
        let name = ident(&operation.ident);
        let wire_name = &operation.name.local;
        let encoding = super::encoding::of_operation(operation.encoding.as_ref());
        quote! {
            #docs
            pub fn #name(&self, #parameter) -> ::dcs_runtime::soap::Call<'_, #transport, #body, #(#extras),*> {
                const OPERATION: &__rt::Operation = &__rt::Operation {
                    name: #wire_name,
                    soap_action: #soap_action,
                    addressing_action: #addressing_action,
                    request: #request_member,
                    reply: #reply_member,
                    is_rpc: #is_rpc,
                    is_one_way: #is_one_way,
                    encoding: #encoding,
                };
                self.0.call::<#input, #output, _, _, _>(OPERATION, #argument)
            }
        }
    }
}

/// The runtime's `Binding` for one of the WSDL's.
fn binding(binding: &Binding) -> TokenStream {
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
    let mut features = policy.features(is_soap12);
    if policy.has_http_basic && policy.has_username_token {
        features.push("both_logins");
    }
    let features = features.into_iter().map(ident);
    let assertions = policy.unmet.iter();
    let unmet = (!policy.unmet.is_empty()).then(|| quote!(.with_unmet(&[#(#assertions),*])));
    quote!(::dcs_runtime::soap::Binding::#(#features()).* #unmet)
}
