//! The first program that `dcs init` prints, and the features of the runtime that a crate needs.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use crate::cli::sample::Maker;
use crate::emit::{self, ident};
use crate::model::{Binding, Client, Field, Model, Operation, Policy};
use crate::pipeline::Study;
use crate::vocabulary::SER;
use crate::{Config, Error};

/// All that a binding asks for: of every call, of single operations, and to start a conversation.
fn whole_policy(binding: &Binding) -> Policy {
    let mut whole: Policy = binding.policy.clone();
    binding
        .operation_policies
        .iter()
        .for_each(|(_, policy)| whole.add(policy));
    if let Some(conversation) = whole.conversation.clone() {
        whole.add(&conversation.login);
    }
    whole
}

pub(super) fn features(model: &Model, config: &Config) -> BTreeSet<&'static str> {
    let mut features: Vec<(bool, &'static str)> = vec![
        (config.validation, "validate"),
        (config.serde, "serde"),
        (config.servers, "server"),
    ];
    for client in model.clients.iter().filter(|_| config.has_clients()) {
        features.push((client.calls_back.is_some(), "callbacks"));
        for policy in client
            .bindings
            .iter()
            .map(|(_, binding)| whole_policy(binding))
        {
            features.extend([
                (!policy.is_net_tcp, "ureq"),
                (policy.is_net_tcp, "net-tcp"),
                (policy.is_mtom, "mtom"),
                (policy.has_windows_login, "windows"),
                (policy.has_http_digest, "digest"),
                (policy.signature.is_made(), "signed"),
                (policy.conversation.is_some(), "conversation"),
            ]);
        }
    }
    features
        .into_iter()
        .filter_map(|(is_needed, name)| is_needed.then_some(name))
        .collect()
}

/// A `main.rs` that makes the first call if clients are generated, or else writes the first document.
pub(super) fn first(study: &Study, has_clients: bool) -> Result<String, Error> {
    let maker = Maker::new(study, false)?;
    let model: &Model = &study.model;
    let clients = model
        .clients
        .iter()
        .filter(|client| has_clients && client.calls_back.is_none());
    let mut methods = clients.flat_map(|client| {
        client
            .operations
            .iter()
            .map(move |operation| (client, operation))
    });
    let is_given = |root: &&Field| {
        let namespace = root.wire.name().map(|name| &name.namespace);
        namespace.is_some_and(|own| own != SER && study.schemas.given_namespaces.contains(own))
            && root.ty.def().is_some()
    };
    // The root that holds the most is the likeliest to be the document.
    let mut roots: Vec<&Field> = model.roots.iter().filter(is_given).collect();
    roots.sort_by_key(|root| std::cmp::Reverse(root.ty.def().map(|id| model[id].fields().len())));
    let statements: Option<TokenStream> = methods
        .find_map(|(client, operation)| call(model, client, operation, &maker))
        .or_else(|| {
            roots
                .into_iter()
                .find_map(|root| maker.expression(root).ok())
                .map(document)
        });
    let main: String = emit::laid_out(quote! {
        fn main() -> Result<(), Box<dyn std::error::Error>> {
            #statements
            Ok(())
        }
    });
    Ok(format!("dcs_runtime::include_generated!();\n\n{main}"))
}

fn document(value: TokenStream) -> TokenStream {
    quote! {
        let document = #value;
        println!("{}", dcs_runtime::to_string(&document)?);
    }
}

/// `None` if the operation can't be the first, or no request for it can be made up.
fn call(
    model: &Model,
    client: &Client,
    operation: &Operation,
    maker: &Maker<'_>,
) -> Option<TokenStream> {
    let policy: Policy = whole_policy(
        &client
            .bindings
            .first()
            .filter(|_| operation.session.is_none_or(|own| own.may_start))?
            .1,
    );
    let request: Option<TokenStream> = operation
        .request
        .as_ref()
        .map(|body| maker.expression(body))
        .transpose()
        .ok()?;
    let (request, argument) = request
        .map(|value| (quote!(let request = #value;), quote!(&request)))
        .unzip();
    let has_login: bool = policy.has_username_token
        || policy.has_http_basic
        || policy.has_http_digest
        || policy.has_windows_login;
    let login = has_login
        .then(|| quote!(.credentials(std::env::var("DCS_USER")?, std::env::var("DCS_PASSWORD")?)));
    let signing = policy.signature.is_made().then(|| {
        quote! {
            .signing(
                dcs_runtime::soap::Signing::new(std::fs::read("client.pem")?, std::fs::read("client.key")?)?
                    .trust(std::fs::read("service.pem")?)?,
            )
        }
    });
    let transport = ident(if policy.is_net_tcp { "NetTcp" } else { "Ureq" });
    let (path, method) = (emit::path_of(&model[client.def]), ident(&operation.ident));
    Some(quote! {
        let address = std::env::args().nth(1).ok_or("give the service's address as an argument")?;
        let endpoint = dcs_runtime::soap::Endpoint::new(address) #login #signing;
        let client = #path::new(dcs_runtime::soap::#transport::new(), endpoint);
        #request
        let reply = client.#method(#argument).send()?;
        println!("{:#?}", reply.body);
    })
}
