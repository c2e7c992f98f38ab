//! SOAP servers: a trait for each port type, a route for each operation, and the files to hand out.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::docs::doc_comment;
use super::operations::{OperationTypes, binding};
use super::paths::{Printer, ident};
use super::tables::Tables;
use crate::model::{Client, Model, Operation, Piece, Port, Server};

impl Printer<'_> {
    pub(super) fn server_trait(&self, client: &Client, server: &Server) -> TokenStream {
        let docs = doc_comment(&match client.calls_back {
            Some(own) => format!(
                "What takes the callbacks of a {}. One that is not written answers with a fault.",
                self.model[own.to].ident
            ),
            None => format!(
                "A SOAP service. An operation that is not written answers with a fault.\n\n{}",
                self.model[client.def].docs
            ),
        });
        let name = ident(&server.ident);
        let client_path = self.path(client.def);
        let methods = client
            .operations
            .iter()
            .map(|operation| self.handler(operation));
        let into_host = ident(&client.free_name("into_host"));
        let host_docs = doc_comment("Makes it ready to be given its settings, and then opened.");
        let into_host = client.service().map(|_| {
            quote! {
                #host_docs
                fn #into_host(self) -> ::dcs_runtime::soap::server::Host
                where
                    Self: ::core::marker::Sized,
                {
                    #client_path::__host(self)
                }
            }
        });
        quote! {
            #docs
            pub trait #name: ::core::marker::Send + ::core::marker::Sync + 'static {
                #(#methods)*
                #into_host
            }
        }
    }

    /// The path of the trait that `server` is.
    pub(super) fn trait_path(&self, client: &Client, server: &Server) -> TokenStream {
        let modules = self.model[client.def].module.iter();
        let steps = modules.chain([&server.ident]).map(|step| ident(step));
        quote!(self #(::#steps)*)
    }

    fn handler(&self, operation: &Operation) -> TokenStream {
        let OperationTypes {
            request,
            reply,
            request_headers,
            reply_headers,
            faults,
        } = self.operation_types(operation);
        let module = quote!(::dcs_runtime::soap::server);
        let outcome = if operation.is_one_way {
            quote!(::core::result::Result<(), #module::Failure>)
        } else {
            quote!(#module::Outcome<#reply, #reply_headers, #faults>)
        };
        let wire_name = &operation.name.local;
        let docs = doc_comment(&format!("Answers {wire_name}.\n\n{}", operation.docs));
        let name = ident(&operation.ident);
        quote! {
            #docs
            fn #name(
                &self,
                _: #module::Request<#request, #request_headers>,
            ) -> impl ::core::future::Future<Output = #outcome> + ::core::marker::Send {
                ::dcs_runtime::__private::not_written(#wire_name)
            }
        }
    }
}

impl Tables<'_> {
    /// What the trait's `into_host` calls.
    pub(super) fn server(&mut self, client: &Client, server: &Server) -> TokenStream {
        let client_path = self.printer.path(client.def);
        let trait_path: TokenStream = self.printer.trait_path(client, server);
        let routes: TokenStream = self.routes(client, &trait_path);
        let ports = server
            .ports
            .iter()
            .map(|(own, path)| port(own, path.as_deref()));
        let documents = server.documents.iter().copied().map(document_ident);
        quote! {
            impl #client_path<()> {
                #[doc(hidden)]
                pub fn __host(server: impl #trait_path) -> ::dcs_runtime::soap::server::Host {
                    static __DESCRIPTION: __rt::Description = __rt::Description {
                        ports: &[#(#ports),*],
                        documents: &[#(&#documents),*],
                    };
                    #routes
                    routes.into_host(&__DESCRIPTION)
                }
            }
        }
    }

    /// What the `with_callbacks` of `client` calls. Without the runtime's feature for it, it names nothing of a service.
    pub(super) fn callbacks(
        &mut self,
        client: &Client,
        callbacks: &Client,
        handlers: &Server,
    ) -> TokenStream {
        let client_path = self.printer.path(client.def);
        let trait_path: TokenStream = self.printer.trait_path(callbacks, handlers);
        let routes: TokenStream = self.routes(callbacks, &trait_path);
        quote! {
            impl #client_path<()> {
                #[doc(hidden)]
                pub fn __with_callbacks<__T>(client: __rt::Client<__T>, server: impl #trait_path) -> __rt::Client<__T> {
                    __rt::with_callbacks(client, __rt::if_callbacks!({
                        #routes
                        routes.into_host(&__rt::Description { ports: &[], documents: &[] })
                    }))
                }
            }
        }
    }

    /// Statements that make `routes` for the value `server`.
    fn routes(&mut self, client: &Client, trait_path: &TokenStream) -> TokenStream {
        let routes = client
            .operations
            .iter()
            .map(|operation| self.route(operation, trait_path));
        quote! {
            let mut routes = __rt::Routes::new(server);
            #(#routes)*
        }
    }

    fn route(&mut self, operation: &Operation, trait_path: &TokenStream) -> TokenStream {
        let table = self.operation_table(operation);
        let [input, output] = self.printer.body_codecs(operation);
        let name = ident(&operation.ident);
        let reply_action = &operation.reply_action;
        let fault_actions = operation.fault_actions.iter().map(|(element, action)| {
            let (namespace, local) = (&element.namespace, &element.local);
            quote!(((#namespace, #local), #action))
        });
        let into_reply = operation.is_one_way.then(|| quote!(.map(__rt::no_reply)));
        quote! {
            routes.add::<#input, #output, _, _, _, _>(
                {
                    const OPERATION: &__rt::Operation = #table;
                    OPERATION
                },
                &__rt::Actions { reply: #reply_action, faults: &[#(#fault_actions),*] },
                |server, request| async move {
                    #trait_path::#name(&*server, request).await #into_reply
                },
            );
        }
    }
}

fn port(port: &Port, path: Option<&str>) -> TokenStream {
    let id = Literal::usize_unsuffixed(port.id);
    let binding = binding(&port.binding);
    let path = path.map_or_else(|| quote!(Option::None), |path| quote!(Option::Some(#path)));
    quote!(__rt::Port { id: #id, binding: #binding, path: #path })
}

fn document_ident(index: usize) -> Ident {
    format_ident!("__DOCUMENT{index}")
}

/// The files that some server hands out.
pub(super) fn documents(model: &Model) -> impl Iterator<Item = TokenStream> {
    let is_used = |index: &usize| {
        let mut servers = model
            .clients
            .iter()
            .filter_map(|client| client.server.as_ref());
        servers.any(|server| server.documents.contains(index))
    };
    (0..model.documents.len()).filter(is_used).map(|index| {
        let name = document_ident(index);
        let query = &model.documents[index].query;
        let pieces = pieces(&model.documents[index].pieces);
        quote! {
            static #name: __rt::Document = __rt::Document { query: #query, pieces: #pieces };
        }
    })
}

fn pieces(own: &[Piece]) -> TokenStream {
    let own = own.iter().map(|piece| match piece {
        Piece::Text(text) => quote!(__rt::Piece::Text(#text)),
        Piece::Path => quote!(__rt::Piece::Path),
        Piece::Address(port) => quote!(__rt::Piece::Address(#port)),
        Piece::ForPorts(ports, inner) => {
            let inner = pieces(inner);
            quote!(__rt::Piece::ForPorts(&[#(#ports),*], #inner))
        }
    });
    quote!(&[#(#own),*])
}
