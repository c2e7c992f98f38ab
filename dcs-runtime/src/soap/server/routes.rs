//! Ties each operation to its handler. This is all the code that is compiled once for each operation.

use std::sync::Arc;

use super::description::Description;
use super::{Boxed, Failure, Host, Outcome, Request};
use crate::Contract;
use crate::contract::record::Record;
use crate::contract::{Codec, Member, Shape};
use crate::error::Result;
use crate::soap::handler::failure::Cause;
use crate::soap::message::envelope::Expected;
use crate::soap::message::operation::Operation;
use crate::soap::{Nothing, Reply};
use crate::write::Writer;

/// The actions of WS-Addressing for what an operation answers.
pub struct Actions {
    /// For its reply.
    pub reply: &'static str,
    /// For each declared fault, by the namespace and the name of its detail.
    pub faults: &'static [((&'static str, &'static str), &'static str)],
}

/// A value whose type is forgotten, and which can still be written.
pub(super) type Writable = Box<dyn Fn(&mut Writer<'_>) -> Result + Send>;
/// The [`Outcome`] of any operation.
pub(super) type AnyOutcome = Outcome<Writable, Writable, Writable>;
/// Reads a request's body and headers, and gives the rest of it. `None` refuses the request.
pub(super) type ReadRequest<'r> = &'r mut dyn FnMut(Expected<'_>) -> Option<Request<()>>;
type Start = dyn Fn(ReadRequest<'_>) -> Option<Boxed<AnyOutcome>> + Send + Sync;

/// An operation with its handler.
pub(super) struct Route {
    pub(super) operation: &'static Operation,
    pub(super) actions: &'static Actions,
    pub(super) reply_headers: &'static Shape,
    /// Reads a request, and gives the call of the handler.
    pub(super) start: Box<Start>,
}

/// Gathers the routes of the implementation `S`.
pub struct Routes<S> {
    server: Arc<S>,
    routes: Vec<Route>,
}

impl<S: Send + Sync + 'static> Routes<S> {
    /// With no route yet.
    pub fn new(server: S) -> Self {
        Self {
            server: Arc::new(server),
            routes: Vec::new(),
        }
    }

    /// Adds an operation whose request and reply have the codecs `I` and `O`.
    pub fn add<I, O, Q, R, F, Handling>(
        &mut self,
        operation: &'static Operation,
        actions: &'static Actions,
        handle: fn(Arc<S>, Request<I::Value, Q>) -> Handling,
    ) where
        I: Codec,
        O: Codec<Value: Send>,
        Q: Record,
        R: Record + Send,
        F: Contract + Send,
        Handling: Future<Output = Outcome<O::Value, R, F>> + Send + 'static,
    {
        let server = Arc::clone(&self.server);
        let start = move |read: ReadRequest<'_>| -> Option<Boxed<AnyOutcome>> {
            let handling = handle(Arc::clone(&server), request::<I, Q>(operation, read)?);
            Some(Box::pin(async move {
                forget_types::<O, R, F>(operation, handling.await)
            }))
        };
        self.routes.push(Route {
            operation,
            actions,
            reply_headers: R::SHAPE,
            start: Box::new(start),
        });
    }

    /// A host for the routes.
    pub fn into_host(self, description: &'static Description) -> Host {
        Host::new(self.routes, description)
    }
}

fn request<I: Codec, Q: Record>(
    operation: &'static Operation,
    read: ReadRequest<'_>,
) -> Option<Request<I::Value, Q>> {
    let mut body = I::blank();
    let mut headers = Q::blank();
    let rest = read(Expected {
        form: operation.request_form(),
        body_shape: I::SHAPE,
        read_body: &mut |reader| I::read(&mut body, reader),
        headers: Q::SHAPE,
        read_header: &mut |reader, index| headers.read_member(reader, index),
    })?;
    Some(Request {
        body,
        headers,
        other_headers: rest.other_headers,
        http_headers: rest.http_headers,
        attachments: rest.attachments,
        user: rest.user,
        certificate: rest.certificate,
        extensions: rest.extensions,
    })
}

fn forget_types<O: Codec<Value: Send>, R: Record + Send, F: Contract + Send>(
    operation: &'static Operation,
    outcome: Outcome<O::Value, R, F>,
) -> AnyOutcome {
    let Reply {
        body,
        headers,
        other_headers,
        http_headers,
        attachments,
        repairs,
    } = outcome.map_err(forget_detail)?;
    let write_body = move |writer: &mut Writer<'_>| match &operation.reply {
        Some(member) => write_body::<O>(&body, member, writer),
        None => Ok(()),
    };
    Ok(Reply {
        body: Box::new(write_body),
        headers: writable(headers),
        other_headers,
        http_headers,
        attachments,
        repairs,
    })
}

/// An element is written as the root of a document, which gives the bytes of .NET's serializer.
fn write_body<O: Codec>(body: &O::Value, member: &Member, writer: &mut Writer<'_>) -> Result {
    if member.is_element() && !O::is_none(body) {
        O::write_root_as(body, member, writer)
    } else {
        O::write_member(body, member, writer)
    }
}

fn forget_detail<F: Contract + Send>(failure: Failure<F>) -> Failure<Writable> {
    Failure(Box::new(match *failure.0 {
        Cause::Fault(fault, detail) => Cause::Fault(fault, detail.map(writable)),
        Cause::Error(error) => Cause::Error(error),
    }))
}

fn writable<T: Contract + Send>(value: T) -> Writable {
    Box::new(move |writer| T::write(&value, writer))
}

/// The reply of a one-way operation.
pub fn no_reply((): ()) -> Reply<Nothing> {
    Nothing.into()
}
