//! `dcs call`: one request to a service, by the rules of its binding.

mod endpoint;
mod fault;

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use dcs_runtime::__private::{Client, Operation as Table, RawParts};
use dcs_runtime::XmlElement;
use dcs_runtime::soap::{self, Endpoint, NetTcp, Nothing, Reply, Transport, Ureq};

use self::endpoint::{EndpointOptions, in_words_of_the_command};
use super::connection::{self, TlsOptions};
use super::envelopes::{self, Message};
use super::names::{self, Method};
use super::schemas::{self, Settings};
use super::{print, tables, tell};
use crate::Error;
use crate::diagnostic::printable;
use crate::model::{Model, Operation};
use crate::pipeline::Study;
use crate::vocabulary::Name;

// A doc comment here would become help text.
#[derive(Args)]
pub(super) struct Options {
    /// The service's WSDL, as a file or a folder
    wsdl: PathBuf,
    /// The operation, by its name in the WSDL or in Rust
    operation: String,
    /// Where to send the request. The WSDL's own addresses are never used
    #[arg(long, value_name = "URL")]
    address: String,
    /// The request: its body's element, or a whole envelope with headers. `-` reads standard input
    #[arg(long, value_name = "FILE")]
    body: Option<PathBuf>,
    /// The binding or port to go by [default: the one whose address is most like the given]
    #[arg(long, value_name = "NAME")]
    binding: Option<String>,
    #[command(flatten)]
    endpoint: EndpointOptions,
    #[command(flatten)]
    tls: TlsOptions,
    #[command(flatten)]
    settings: Settings,
}

/// What a call comes to.
type Outcome = Result<Reply<Vec<XmlElement>>, soap::Error>;

pub(super) fn run(options: &Options) -> Result<(), Error> {
    let config = options.settings.config()?.validation(false);
    let study: Study = schemas::study_all(&config, std::slice::from_ref(&options.wsdl))?;
    let model: &Model = &study.model;
    let mut methods: Vec<Method<'_>> = names::methods(model, &options.operation);
    methods.retain(|(client, _)| client.calls_back.is_none());
    if methods.is_empty() {
        let known: Vec<&str> = names::all_methods(model)
            .map(|(_, own)| own.name.local.as_str())
            .collect();
        return Err(names::unknown("operation", &options.operation, &known));
    }
    let message: Message = request(options.body.as_deref())?;
    // Operations of one name differ in their requests.
    if methods
        .iter()
        .any(|(_, operation)| fits(model, operation, &message))
    {
        methods.retain(|(_, operation)| fits(model, operation, &message));
    }
    let ((_, operation), binding) =
        names::binding(&methods, options.binding.as_deref(), Some(&options.address))?;
    if !fits(model, operation, &message) {
        return Err(misfit(model, operation, &message));
    }
    let table: &'static Table = Box::leak(Box::new(tables::operation(operation)));
    let endpoint: Endpoint = options
        .endpoint
        .endpoint(&options.address)?
        .binding(tables::binding(binding)?);
    let declared = operation
        .reply_headers
        .iter()
        .flat_map(|&def| model[def].fields())
        .filter_map(|own| own.wire.name());
    let endpoint: Endpoint = declared.fold(endpoint, |endpoint, header| {
        endpoint.understands(tables::name(header))
    });
    let outcome: Outcome = if binding.policy.is_net_tcp {
        send(
            options.tls.transport(NetTcp::with_tls)?,
            endpoint,
            table,
            message,
        )
    } else {
        send(
            options.tls.transport(Ureq::with_tls)?,
            endpoint,
            table,
            message,
        )
    };
    let reply: Message = match &outcome {
        Ok(_) if operation.is_one_way => {
            tell(
                "The service has accepted the request. The operation is one-way, and has no reply",
            );
            return Ok(());
        }
        Ok(reply) => Message {
            headers: reply.other_headers.clone(),
            body: reply.body.clone(),
        },
        Err(error) => match error.fault() {
            Some(fault) => fault::to_message(fault, binding.is_soap12),
            None => return Err(failure(error, &binding.name)),
        },
    };
    print(&envelopes::to_text(
        without_plumbing(reply).into_envelope(binding.is_soap12),
    )?)?;
    outcome
        .map(drop)
        .map_err(|error| failure(&error, &binding.name))
}

fn failure(error: &soap::Error, binding: &str) -> Error {
    let text: String = connection::with_advice(in_words_of_the_command(&error.to_string()));
    Error::plain(printable(&format!(
        "the call by the binding `{binding}` has failed: {text}"
    )))
}

/// The message in the file at `path`, which is empty if there is no file.
fn request(path: Option<&Path>) -> Result<Message, Error> {
    let mut bytes: Vec<u8> = Vec::new();
    match path {
        None => {
            return Ok(Message {
                headers: Vec::new(),
                body: Vec::new(),
            });
        }
        Some(path) if path == Path::new("-") => {
            std::io::stdin()
                .read_to_end(&mut bytes)
                .map_err(|error| Error::plain(format!("can't read standard input: {error}")))?;
        }
        Some(path) => bytes = connection::read(path)?,
    }
    let root: XmlElement = dcs_runtime::from_slice(&bytes)
        .map_err(|error| Error::plain(format!("the request is no XML: {error}")))?;
    Ok(Message::of_envelope(&root).unwrap_or(Message {
        headers: Vec::new(),
        body: vec![root],
    }))
}

fn first_part(model: &Model, operation: &Operation) -> Option<Name> {
    operation
        .request
        .iter()
        .flat_map(|body| names::parts(model, body))
        .next()
}

/// Whether the body of `message` is for `operation`. A service that goes by the body would run another.
fn fits(model: &Model, operation: &Operation, message: &Message) -> bool {
    match first_part(model, operation) {
        Some(part) => message
            .body
            .first()
            .is_some_and(|own| part.is(own.name.namespace(), own.name.name())),
        None => operation.request.is_some() || message.body.is_empty(),
    }
}

fn misfit(model: &Model, operation: &Operation, message: &Message) -> Error {
    let describe = |name: Option<String>| name.map_or("nothing".into(), |name| format!("`{name}`"));
    let wanted: String = describe(first_part(model, operation).map(|name| name.to_string()));
    let given: String = describe(message.body.first().map(|own| own.name.to_string()));
    let problem: String = printable(&format!(
        "the body of `{}` holds {wanted}, and the request has {given}",
        operation.name.local
    ));
    Error::plain(format!(
        "{problem}\n  = help: `dcs sample` writes a request to start from, for `--body`"
    ))
}

fn send<T: Transport>(
    transport: T,
    endpoint: Endpoint,
    operation: &'static Table,
    message: Message,
) -> Outcome {
    let endpoint: Endpoint = message
        .headers
        .into_iter()
        .fold(endpoint, Endpoint::soap_header);
    let client: Client<T> = Client::new(transport, endpoint, soap::Binding::soap11());
    let outcome: Outcome = client
        .call::<RawParts, RawParts, Nothing, Nothing, Nothing>(operation, &message.body)
        .send();
    // A session that is left open only costs the service until it times out.
    _ = client.close().send();
    outcome
}

/// `message` without the headers that the binding has dealt with, which may hold tokens.
fn without_plumbing(mut message: Message) -> Message {
    message
        .headers
        .retain(|header| !crate::vocabulary::is_standard(header.name.namespace()));
    message
}
