//! SOAP clients: a constant for each binding, and a short method for each operation.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs::doc_comment;
use super::operations::{OperationTypes, binding};
use super::paths::{Printer, ident};
use super::tables::Tables;
use crate::model::{Client, Operation};

impl Printer<'_> {
    pub(super) fn client(&self, client: &Client) -> TokenStream {
        let def = &self.model[client.def];
        let docs = doc_comment(&match client.calls_back {
            Some(own) => format!(
                "What a service calls a {} back with.",
                self.model[own.to].ident
            ),
            None => format!(
                "A SOAP client that sends through the transport T.\n\n{}",
                def.docs
            ),
        });
        let name = ident(&def.ident);
        let default = client
            .calls_back
            .map(|_| quote!(= ::dcs_runtime::soap::server::Session));
        quote! {
            #docs
            #[derive(Debug, Clone)]
            pub struct #name<T #default>(#[doc(hidden)] pub ::dcs_runtime::__private::Client<T>);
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
        if client.calls_back.is_some() {
            let of: TokenStream = self.of_request(client);
            return quote! {
                #of
                impl<#transport> #path<#transport> {
                    #(#methods)*
                }
            };
        }
        let (asked, with_callbacks) = self.for_callbacks(client).unzip();
        let close = ident(&client.free_name("close"));
        let close_docs =
            doc_comment("Ends the session of this client and its clones, if there is one.");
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
                    Self(__rt::Client::new(transport, endpoint.into(), #path::#default) #asked)
                }
                #with_callbacks
                #close_docs
                pub fn #close(&self) -> ::dcs_runtime::soap::Closing<'_, #transport> {
                    self.0.close()
                }
                #(#methods)*
            }
        }
    }

    /// The constructor of the client with which a service calls back.
    fn of_request(&self, callbacks: &Client) -> TokenStream {
        let path = self.printer.path(callbacks.def);
        let name = ident(&callbacks.free_name("of"));
        let docs = doc_comment(
            "For whoever has sent the request. It may be kept, and works until that one's session ends.",
        );
        quote! {
            impl #path {
                #docs
                pub fn #name<__B, __H>(
                    request: &::dcs_runtime::soap::server::Request<__B, __H>,
                ) -> ::std::io::Result<Self> {
                    __rt::calling_back(request).map(Self)
                }
            }
        }
    }

    /// If `client` has callbacks, what its constructor says of them, and the method that takes their handlers.
    fn for_callbacks(&self, client: &Client) -> Option<(TokenStream, TokenStream)> {
        let (callbacks, handlers) = self.printer.model.callbacks_of(client)?;
        let path = self.printer.path(client.def);
        let trait_path: TokenStream = self.printer.trait_path(callbacks, handlers);
        let questions = callbacks.operations.iter().filter(|own| !own.is_one_way);
        let actions = questions.map(|own| &own.addressing_action);
        let name = ident(&client.free_name("with_callbacks"));
        let docs = doc_comment(
            "Has the service's callbacks handled, one at a time and in order. It needs the runtime's feature callbacks.",
        );
        let method = quote! {
            #docs
            #[must_use]
            pub fn #name(self, callbacks: impl #trait_path) -> Self {
                Self(#path::__with_callbacks(self.0, callbacks))
            }
        };
        Some((quote!(.asked(&[#(#actions),*])), method))
    }

    pub(super) fn method(&mut self, operation: &Operation, transport: &Ident) -> TokenStream {
        let table = self.operation_table(operation);
        let [input, output] = self.printer.body_codecs(operation);
        let OperationTypes {
            request,
            reply,
            request_headers,
            reply_headers,
            faults,
        } = self.printer.operation_types(operation);
        let (parameter, argument) = match operation.request {
            Some(_) => (Some(quote!(request: &#request)), quote!(request)),
            None => (None, quote!(&#request)),
        };
        let docs = doc_comment(&format!(
            "Calls {}.\n\n{}",
            operation.name.local, operation.docs
        ));
        let name = ident(&operation.ident);
        quote! {
            #docs
            pub fn #name(
                &self,
                #parameter
            ) -> ::dcs_runtime::soap::Call<'_, #transport, #reply, #request_headers, #reply_headers, #faults> {
                const OPERATION: &__rt::Operation = #table;
                self.0.call::<#input, #output, _, _, _>(OPERATION, #argument)
            }
        }
    }
}
