//! Takes a request from its bytes to its handler.

use std::sync::Arc;

use http::StatusCode;

use super::answer::Exchange;
use super::authentication::IN_HEADER;
use super::endpoint::{Endpoint, LOGINS};
use super::head::Head;
use super::operations::{Action, NoRoute, starts};
use super::reference_parameters::ReferenceParameters;
use super::refusal::{HttpRefusal, Refusal};
use super::routes::{AnyOutcome, Route};
use super::running::{Running, run_past_panics};
use super::service::{OneWay, Server};
use super::{Boxed, Login, Request, Response};
use crate::error::describe;
use crate::soap::message::addressing::NO_ADDRESSING;
use crate::soap::message::binding::Demands;
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{self, Expected, Untyped, must_be_understood};
use crate::soap::message::http_headers::escape_action;
use crate::soap::message::mime::MediaType;
use crate::soap::message::secrets::mask_repairs;
use crate::soap::security::header::{is_security, keep_unchecked};
use crate::soap::security::{Flaw, HEADER};
use crate::soap::{Binding, HttpHeaders};
use crate::{Error, ErrorKind, XmlElement};

/// A request that has arrived whole.
pub(super) struct Received<'s> {
    /// Those that its path and its type of content fit. There is at least one.
    pub(super) endpoints: Vec<&'s Endpoint>,
    pub(super) http_headers: HttpHeaders,
    /// Who has logged in by HTTP basic, if that could be checked before the body came.
    pub(super) user: Option<String>,
    pub(super) extensions: http::Extensions,
    pub(super) body: Vec<u8>,
}

impl Server {
    pub(super) async fn dispatch(
        self: &Arc<Self>,
        received: Received<'_>,
        one_way: OneWay,
    ) -> Response {
        let mut exchange = Exchange::new(self, received.endpoints[0].binding);
        let (route, call) = match self.admit(received, &mut exchange).await {
            Ok(admitted) => admitted,
            Err(refusal) => return exchange.refuse(refusal),
        };
        let operation = route.operation;
        let mut running = Running::new(self, operation.name, call);
        if !operation.is_one_way {
            return exchange.answer(route, running.finish().await);
        }
        if one_way == OneWay::WhenDone || !running.detach() {
            self.report_unheard(operation.name, running.finish().await);
        }
        exchange.accept()
    }

    /// Checks and reads a request, and gives the call of its handler. `exchange` learns what a refusal needs.
    async fn admit(
        &self,
        received: Received<'_>,
        exchange: &mut Exchange<'_>,
    ) -> Result<(&Route, Boxed<AnyOutcome>), Refusal> {
        let Received {
            endpoints,
            http_headers,
            mut user,
            extensions,
            body,
        } = received;
        let content = content(&http_headers, &body, exchange.binding)?;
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
        let binding = endpoint.binding_for(exchange.operation);
        exchange.binding = binding;
        exchange.message_id = head.message_id(binding);

        if binding.asks_for(Demands::HTTP_BASIC) && user.is_none() {
            user = Some(self.check_basic(&http_headers).await?);
        }
        let mut request: Request<()> = ().into();
        #[cfg(feature = "signed")]
        let (content, head) = if binding.asks_for(Demands::SIGNATURE) {
            let verified = self.verify(binding, &content, &head)?;
            exchange.signature = Some(verified.value);
            user = user.or_else(|| Some(verified.signer.subject.clone()));
            request.certificate = Some(verified.signer.der.clone());
            match verified.content {
                Some(signed) => self
                    .signed_head(&signed, endpoint, &over_http, exchange)
                    .map(|head| (signed, head))?,
                None => (content, head),
            }
        } else {
            (content, head)
        };
        request.user = self.check_security(binding, &head).await?.or(user);
        exchange.is_secured = true;

        if binding.has_addressing {
            head.check_addressing(binding)?;
        }
        let route = route?;
        check_agreement(route, &over_http, &head, binding)?;
        request.http_headers = http_headers;
        request.extensions = extensions;
        let parameters = match binding.has_addressing {
            true => ReferenceParameters::of(&head, binding, route.reply_headers)?,
            false => ReferenceParameters::default(),
        };
        let call: Boxed<AnyOutcome> = self.start(route, binding, (content, head), request)?;
        exchange.parameters = parameters;
        Ok((route, call))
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

    /// Reads the typed parts into a `request` that has the rest, and hands it to the handler.
    fn start(
        &self,
        route: &Route,
        binding: Binding,
        message: (Content<'_>, Head),
        request: Request<()>,
    ) -> Result<Boxed<AnyOutcome>, Refusal> {
        let mut unread = Some((message, request));
        let mut refusal: Option<Refusal> = None;
        let started = run_past_panics(|| {
            (route.start)(&mut |expected| {
                let (message, request) = unread.take()?;
                self.read(message, binding, expected, request)
                    .map_err(|own| refusal = Some(own))
                    .ok()
            })
        });
        let call = started.map_err(Refusal::Internal)?;
        call.ok_or_else(|| refusal.unwrap_or(Refusal::Internal("the request was not read".into())))
    }

    fn read(
        &self,
        (content, head): (Content<'_>, Head),
        binding: Binding,
        expected: Expected<'_>,
        request: Request<()>,
    ) -> Result<Request<()>, Refusal> {
        let options = &self.settings.read_options;
        let mut untyped = Untyped::within(self.settings.header_room());
        untyped.early_headers = head.headers.into();
        let read = envelope::read(&content, options, expected, &mut untyped);
        if read.is_err() || untyped.is_soap12 != binding.is_soap12 {
            // What is wrong with the envelope itself counts first.
            Head::read(&content, &self.settings, binding)?;
        }
        read.map_err(Refusal::unreadable)?;
        let mut other_headers = untyped.other_headers;
        let checks_security = binding.asks_for(IN_HEADER);
        if checks_security {
            if other_headers[untyped.before_body..].iter().any(is_security) {
                return Err(Flaw::invalid("has a `Security` header after its body").into());
            }
            other_headers
                .retain_mut(|header| !is_security(header) || keep_unchecked(header, binding));
        }
        let is_understood = |header: &XmlElement| {
            checks_security && is_security(header) || self.understands(header, binding)
        };
        if let Some(header) = other_headers
            .iter()
            .find(|header| must_be_understood(header) && !is_understood(header))
        {
            return Err(Refusal::not_understood(&header.name, binding));
        }
        options.report(&mask_repairs(&untyped.repairs));
        Ok(Request {
            other_headers,
            attachments: content.into_attachments(),
            ..request
        })
    }

    fn understands(&self, header: &XmlElement, binding: Binding) -> bool {
        match header.name.namespace() {
            NO_ADDRESSING => true,
            own if binding.has_addressing && own == binding.addressing_namespace() => true,
            _ => self.settings.understood_headers.contains(&header.name),
        }
    }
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
    let misfit = |endpoint: &&Endpoint| {
        let own = endpoint.binding;
        (
            own.asks_for(IN_HEADER) != has_security,
            own.asks_for(Demands::HTTP_BASIC) != has_basic,
            own.has_addressing != head.addressing("Action", own).is_some(),
            own.is_mtom != is_xop,
        )
    };
    endpoints.iter().copied().min_by_key(misfit)
}

pub(super) fn http_action(headers: &HttpHeaders, binding: Binding) -> String {
    if binding.is_soap12 {
        let content_type = MediaType::new(headers.get("Content-Type").unwrap_or_default());
        let inner = || MediaType::new(&content_type.of_envelope()?).parameter("action");
        return content_type
            .parameter("action")
            .or_else(inner)
            .unwrap_or_default();
    }
    headers
        .get("SOAPAction")
        .unwrap_or_default()
        .trim()
        .trim_matches('"')
        .into()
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
