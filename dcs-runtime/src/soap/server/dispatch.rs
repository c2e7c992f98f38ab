//! Takes a request from its bytes to its handler.

use std::sync::Arc;

use super::admission::Admitted;
use super::answer::Exchange;
use super::authentication::IN_HEADER;
use super::endpoint::Endpoint;
use super::head::Head;
use super::refusal::Refusal;
use super::routes::{AnyOutcome, Route};
use super::running::{Running, run_past_panics};
use super::service::{OneWay, Server};
use super::{Boxed, Request, Response};
use crate::XmlElement;
use crate::soap::message::addressing::NO_ADDRESSING;
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{self, Expected, Untyped, must_be_understood};
use crate::soap::message::mime::MediaType;
use crate::soap::message::secrets::mask_repairs;
use crate::soap::seam::SessionStrings;
use crate::soap::seam::line::Secure;
use crate::soap::security::Flaw;
use crate::soap::security::header::{is_security, keep_unchecked};
use crate::soap::{Binding, HttpHeaders};

/// A request that has arrived whole.
pub(super) struct Received<'s> {
    /// Those that its path and its type of content fit. There is at least one.
    pub(super) endpoints: Vec<&'s Endpoint>,
    pub(super) http_headers: HttpHeaders,
    /// Who has logged in by HTTP basic, if that could be checked before the body came.
    pub(super) user: Option<String>,
    pub(super) extensions: http::Extensions,
    pub(super) body: Vec<u8>,
    /// Those of its session, if it has come over net.tcp.
    pub(super) strings: Option<SessionStrings>,
    /// How its answer is secured, if it is a callback.
    pub(super) secure: Option<Secure<'s>>,
    /// Its connection, if that is a duplex one.
    #[cfg(feature = "net-tcp-server")]
    pub(super) line: Option<Arc<super::net_tcp::line::Line>>,
}

impl<'s> Received<'s> {
    pub(super) fn new(
        endpoints: Vec<&'s Endpoint>,
        http_headers: HttpHeaders,
        body: Vec<u8>,
    ) -> Self {
        Self {
            endpoints,
            http_headers,
            user: None,
            extensions: http::Extensions::new(),
            body,
            strings: None,
            secure: None,
            #[cfg(feature = "net-tcp-server")]
            line: None,
        }
    }

    #[cfg(any(feature = "callbacks", feature = "net-tcp-server"))]
    pub(super) fn of_net_tcp(
        endpoints: Vec<&'s Endpoint>,
        message: crate::soap::HttpReply,
    ) -> Self {
        let mut http_headers = HttpHeaders::default();
        http_headers.append("Content-Type", &message.content_type);
        Self {
            strings: message.strings,
            ..Self::new(endpoints, http_headers, message.body)
        }
    }
}

impl Server {
    pub(super) async fn dispatch(
        self: &Arc<Self>,
        received: Received<'_>,
        one_way: OneWay,
    ) -> Response {
        let mut exchange = Exchange::new(self, received.endpoints[0].binding);
        exchange.secure = received.secure;
        #[cfg(feature = "net-tcp-server")]
        let line = received.line.clone();
        let (route, call) = match self.admit(received, &mut exchange).await {
            Ok(Admitted::Call(route, call)) => (route, call),
            #[cfg(feature = "conversation")]
            Ok(Admitted::Answer(action, body)) => return exchange.answer_raw(&action, &body),
            Err(refusal) => {
                // A stranger gets one try, and a fault that answers no call ends a client's session too.
                #[cfg(feature = "net-tcp-server")]
                if let Some(line) =
                    line.filter(|_| !exchange.is_secured || exchange.message_id.is_none())
                {
                    line.hang_up();
                }
                let fault: Response = exchange.refuse(refusal);
                // A fault that answers no callback would end the session at the service.
                let is_heard: bool = exchange.secure.is_none() || exchange.message_id.is_some();
                return if is_heard { fault } else { exchange.accept() };
            }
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

    /// Reads the typed parts into a `request` that has the rest, and hands it to the handler.
    pub(super) fn start(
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

    pub(super) fn read(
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
