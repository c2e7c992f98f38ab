//! Decides whether a request may reach a handler: its endpoint, its operation, its logins and its session.

use std::sync::Arc;

use http::StatusCode;

use super::answer::Exchange;
use super::authentication::{IN_HEADER, Identity};
#[cfg(feature = "conversation")]
use super::conversing;
use super::dispatch::{Received, http_action};
use super::endpoint::{Endpoint, LOGINS};
use super::head::Head;
use super::operations::{Action, NoRoute, starts};
use super::reference_parameters::ReferenceParameters;
use super::refusal::{HttpRefusal, Refusal};
use super::routes::{AnyOutcome, Route};
use super::service::Server;
use super::session::State;
use super::{Boxed, Login, Request, Session};
use crate::error::describe;
use crate::soap::message::binding::Demands;
use crate::soap::message::content::Content;
use crate::soap::message::http_headers::escape_action;
#[cfg(feature = "signed")]
use crate::soap::security::Flaw;
use crate::soap::security::HEADER;
#[cfg(feature = "conversation")]
use crate::soap::security::conversation::{Step, Version};
use crate::soap::{Binding, HttpHeaders};
use crate::{Error, ErrorKind};

/// What is to be done for a request that has passed its checks.
pub(super) enum Admitted<'s> {
    /// The call of a handler.
    Call(&'s Route, Boxed<AnyOutcome>),
    /// The service itself answers, with this action and this body.
    #[cfg(feature = "conversation")]
    Answer(String, crate::XmlElement),
}

impl Server {
    /// Checks and reads a request. `exchange` learns what its answer needs.
    pub(super) async fn admit(
        &self,
        received: Received<'_>,
        exchange: &mut Exchange<'_>,
    ) -> Result<Admitted<'_>, Refusal> {
        let Received {
            endpoints,
            http_headers,
            user,
            extensions,
            body,
            strings,
            #[cfg(feature = "net-tcp-server")]
            line,
            ..
        } = received;
        let content = content(&http_headers, &body, exchange.binding)?
            .in_session(strings.as_ref().map_or(&[], |own| &own.0));
        let over_http = http_action(&http_headers, exchange.binding);
        let head = if !self.needs_head(&endpoints, &over_http) {
            Head::default()
        } else if user.is_none() && endpoints.iter().any(|own| own.may_ask_for(LOGINS)) {
            Head::read_from_stranger(&content, &self.settings, exchange.binding)?
        } else {
            Head::read(&content, &self.settings, exchange.binding)?
        };
        let endpoint = likeliest(&endpoints, &head, &http_headers).unwrap_or(endpoints[0]);
        let route = self.route(endpoint, &head, &over_http);
        exchange.operation = route.as_ref().ok().map(|route| route.operation.name);
        exchange.binding = endpoint
            .binding_for(exchange.operation)
            .within_conversation();
        #[cfg(feature = "conversation")]
        let step: Option<Step> = conversing::step(
            endpoint.binding,
            &action(&head, &over_http, endpoint.binding),
        );
        #[cfg(feature = "conversation")]
        if matches!(step, Some(Step::Issue | Step::Renew)) {
            exchange.binding = endpoint.binding.starting_conversation();
        }
        let binding: Binding = exchange.binding;
        exchange.message_id = head.message_id(binding);

        let mut identity = Identity {
            user,
            certificate: None,
        };
        if binding.asks_for(Demands::HTTP_BASIC) && identity.user.is_none() {
            identity.user = Some(self.check_basic(&http_headers).await?);
        }
        #[cfg(feature = "signed")]
        let (content, head) = if binding.asks_for(Demands::SIGNATURE) {
            #[cfg(feature = "conversation")]
            let is_renewal: bool = step == Some(Step::Renew);
            #[cfg(not(feature = "conversation"))]
            let is_renewal: bool = false;
            let verified = self.verify(binding, &content, &head, is_renewal)?;
            exchange.signature = Some(verified.value);
            identity
                .user
                .get_or_insert_with(|| verified.signer.subject.clone());
            identity.certificate = Some(verified.signer.der.clone());
            match verified.content {
                Some(signed) => self
                    .signed_head(&signed, endpoint, &over_http, exchange)
                    .map(|head| (signed, head))?,
                None => (content, head),
            }
        } else {
            (content, head)
        };
        identity.user = self.check_security(binding, &head).await?.or(identity.user);
        #[cfg(feature = "conversation")]
        let conversation = (endpoint.binding.asks_for(Demands::CONVERSATION)
            && step != Some(Step::Issue))
        .then(|| self.check_token(endpoint, (&content, &head), step == Some(Step::Renew)))
        .transpose()?;
        exchange.is_secured = true;

        if binding.has_addressing {
            head.check_addressing(binding)?;
            exchange.reply_to = binding.is_net_tcp.then(|| head.reply_to(binding)).flatten();
        }
        #[cfg(feature = "conversation")]
        if let Some(step) = step {
            let body = self.converse(
                step,
                (endpoint, binding),
                (content, head),
                identity,
                conversation.as_ref(),
            )?;
            return Ok(Admitted::Answer(
                Version::of(binding).response_action(step),
                body,
            ));
        }
        #[cfg(feature = "conversation")]
        let (identity, state, identifier) = match conversation {
            Some(own) => (
                Identity::clone(&own.identity),
                Some(own.state),
                Some(own.identifier),
            ),
            None => (identity, None, None),
        };
        #[cfg(not(feature = "conversation"))]
        let (state, identifier): (Option<Arc<State>>, Option<String>) = (None, None);
        #[cfg(feature = "net-tcp-server")]
        let session: Option<Session> = match line {
            Some(line) => {
                line.claim(&identity, identifier.as_deref())
                    .inspect_err(|_| line.hang_up())?;
                Some(Session::on_line(state, line, binding))
            }
            None => state.map(Session::new),
        };
        #[cfg(not(feature = "net-tcp-server"))]
        let (session, _): (Option<Session>, _) = (state.map(Session::new), identifier);
        let route = route?;
        check_agreement(route, &over_http, &head, binding)?;
        let parameters = match binding.has_addressing {
            true => ReferenceParameters::of(&head, binding, route.reply_headers)?,
            false => ReferenceParameters::default(),
        };
        let request = Request {
            user: identity.user,
            certificate: identity.certificate,
            http_headers: if binding.is_net_tcp {
                HttpHeaders::default()
            } else {
                http_headers
            },
            extensions,
            ..().into()
        };
        let call: Boxed<AnyOutcome> =
            self.start_in(session, route, binding, (content, head), request)?;
        exchange.parameters = parameters;
        Ok(Admitted::Call(route, call))
    }

    /// Gives the call of a handler its place in its session, if it has one.
    fn start_in(
        &self,
        session: Option<Session>,
        route: &Route,
        binding: Binding,
        message: (Content<'_>, Head),
        mut request: Request<()>,
    ) -> Result<Boxed<AnyOutcome>, Refusal> {
        let Some(session) = session else {
            return self.start(route, binding, message, request);
        };
        let state: Arc<State> = Arc::clone(&session.state);
        state.admit(route.operation, binding)?;
        request.extensions.insert(session);
        let call: Boxed<AnyOutcome> = self.start(route, binding, message, request)?;
        state.start();
        if !route.operation.session.is_some_and(|own| own.ends) {
            return Ok(call);
        }
        Ok(Box::pin(async move {
            let outcome = super::running::past_panics(call).await;
            state.end();
            outcome.unwrap_or_else(|panic| Err(panic.into()))
        }))
    }

    fn route(&self, endpoint: &Endpoint, head: &Head, over_http: &str) -> Result<&Route, Refusal> {
        let in_header = endpoint
            .variants()
            .filter(|own| own.has_addressing)
            .find_map(|own| head.addressing("Action", own));
        let action = in_header
            .as_deref()
            .map_or(Action::Http(over_http), Action::Addressing);
        self.operations
            .find(action, head.first.as_ref())
            .map_err(|lack| match lack {
                NoRoute::None => Refusal::unknown_action(action.text(), endpoint.binding),
                NoRoute::Several => Refusal::action_needed(endpoint.binding),
            })
    }

    /// The head of what has been verified. It must name the operation by whose policy that was done.
    #[cfg(feature = "signed")]
    fn signed_head(
        &self,
        signed: &Content<'_>,
        endpoint: &Endpoint,
        over_http: &str,
        exchange: &mut Exchange<'_>,
    ) -> Result<Head, Refusal> {
        let head = Head::read(signed, &self.settings, exchange.binding)?;
        let operation = self
            .route(endpoint, &head, over_http)
            .ok()
            .map(|route| route.operation.name);
        if operation != exchange.operation {
            return Err(Flaw::invalid("is signed for another operation").into());
        }
        exchange.message_id = head.message_id(exchange.binding);
        Ok(head)
    }

    /// Most requests say all that matters in HTTP, and their envelopes are read only once.
    fn needs_head(&self, endpoints: &[&Endpoint], action: &str) -> bool {
        let has_headers = |own: Binding| own.has_addressing || own.asks_for(IN_HEADER);
        match endpoints {
            [only] => {
                only.variants().any(has_headers) || self.operations.settled_by(action).is_none()
            }
            _ => true,
        }
    }
}

/// What a request says that it wants, where `binding` looks for that.
#[cfg(feature = "conversation")]
fn action<'a>(head: &'a Head, over_http: &'a str, binding: Binding) -> std::borrow::Cow<'a, str> {
    let in_header = head
        .addressing("Action", binding)
        .filter(|_| binding.has_addressing);
    in_header.unwrap_or(over_http.into())
}

/// The document in a request. A MIME part has a type of its own, which must be the binding's too.
fn content<'b>(
    headers: &HttpHeaders,
    body: &'b [u8],
    binding: Binding,
) -> Result<Content<'b>, Refusal> {
    let content = Content::new(headers.get("Content-Type").unwrap_or_default(), body)
        .map_err(Refusal::malformed)?;
    if content.is_binary() != binding.is_binary {
        let text = format!(
            "The part that holds the envelope must be {}.",
            binding.media_type()
        );
        return Err(HttpRefusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, text).into());
    }
    Ok(content)
}

/// Of bindings that share a path and a type of content, the one whose headers the request has.
fn likeliest<'s>(
    endpoints: &[&'s Endpoint],
    head: &Head,
    http_headers: &HttpHeaders,
) -> Option<&'s Endpoint> {
    if endpoints.len() < 2 {
        return None;
    }
    let has_security = head.all(HEADER).next().is_some();
    let has_basic = Login::from_http(http_headers).is_some();
    let is_xop = http_headers
        .get("Content-Type")
        .is_some_and(|own| own.contains("application/xop+xml"));
    // Only an endpoint with a conversation can tell that a request is meant for it.
    #[cfg(feature = "conversation")]
    let is_meant_for = |own: Binding| {
        conversing::is_meant_for(
            own,
            head,
            &action(head, &http_action(http_headers, own), own),
        )
    };
    #[cfg(not(feature = "conversation"))]
    let is_meant_for = |_: Binding| false;
    let misfit = |endpoint: &&Endpoint| {
        let own = endpoint.binding;
        (
            own.asks_for(IN_HEADER) != has_security,
            !is_meant_for(own),
            own.asks_for(Demands::CONVERSATION),
            own.asks_for(Demands::HTTP_BASIC) != has_basic,
            own.has_addressing != head.addressing("Action", own).is_some(),
            own.is_mtom != is_xop,
        )
    };
    endpoints.iter().copied().min_by_key(misfit)
}

/// A gateway may have let the request through for what HTTP or its body says, so neither may name another operation.
fn check_agreement(
    route: &Route,
    over_http: &str,
    head: &Head,
    binding: Binding,
) -> Result<(), Refusal> {
    let operation = route.operation;
    let is_own = |own: &str| own == over_http || escape_action(own) == over_http;
    let is_vague = over_http.is_empty() || operation.soap_action.is_empty();
    if !is_vague && !is_own(operation.soap_action) && !is_own(operation.addressing_action) {
        return Err(Refusal::bad_addressing(
            "ActionMismatch",
            "The action in HTTP is not that of the `Action` header.",
            binding,
        ));
    }
    match &head.first {
        Some(first) if operation.is_rpc && !starts(operation, Some(first)) => {
            let error = Error::new(ErrorKind::Unexpected, "the body is another operation's")
                .with_expected(format!("`{}`", operation.name))
                .with_found(describe(first.namespace(), first.name()));
            Err(Refusal::unreadable(error))
        }
        _ => Ok(()),
    }
}
