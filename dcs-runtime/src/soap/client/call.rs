//! One call of an operation, from the generated method to the reply.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

use super::watch::Span;
use super::{Endpoint, Error, ErrorKind, reply};
use crate::contract::Codec;
use crate::contract::record::Record;
use crate::soap::chance::random_uuid;
use crate::soap::message::content::WritePart;
use crate::soap::message::mime::Package;
use crate::soap::message::operation::Operation;
use crate::soap::message::secrets::mask_error;
use crate::soap::seam::line::Line;
use crate::soap::{AsyncTransport, Binding, HttpReply, HttpRequest, Reply, Transport};
use crate::write::Writer;
use crate::{Contract, Uuid, XmlElement};

/// What a generated client wraps.
#[derive(Clone)]
pub struct Client<T> {
    pub(super) transport: T,
    pub(super) endpoint: Endpoint,
    pub(super) binding: Binding,
    #[cfg(feature = "_sessions")]
    pub(super) shared: Arc<super::session::Shared>,
}

/// What a request and its reply both go by.
#[derive(Clone)]
pub(super) struct Exchange<'a> {
    /// The client's, with what the call has changed.
    pub(super) endpoint: Cow<'a, Endpoint>,
    pub(super) binding: Binding,
    pub(super) operation: &'static Operation,
    pub(super) id: Uuid,
    #[cfg(feature = "signed")]
    pub(super) sendings: super::signed::Sendings,
    /// Those of its session, once it has joined one.
    pub(super) line: Option<Arc<Line>>,
    #[cfg(feature = "conversation")]
    pub(super) token: Option<Arc<crate::soap::security::conversation::Token>>,
}

/// A call that is ready to be made, by [`Call::send`] or by `.await`.
///
/// `B` is the reply's body, `Q` and `R` are the headers of the request and of the reply, and `F` the
/// declared faults. A clone is the same message, for sending again.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><BuyResponse xmlns="urn:shop"><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>"#;
/// let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let order = Buy::new(2);
/// let call = client.buy(&order);
/// // `send` does these two steps, with the transport between them.
/// let request = call.to_request()?;
/// let reply = call.parse_reply(&HttpReply::new(200, "text/xml", envelope))?;
/// assert_eq!(reply.buy_result, "sold");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "a call does nothing until it is sent or awaited"]
pub struct Call<'a, T, B, Q, R, F> {
    client: &'a Client<T>,
    exchange: Exchange<'a>,
    headers: Option<Written<Vec<XmlElement>>>,
    body: Written<Body>,
    read: ReadReply<B, R, F>,
    types: PhantomData<fn(Q)>,
}

/// What a call has written of its request.
#[derive(Clone, Default)]
pub(super) struct Body {
    /// The envelope, from its `Body` on.
    pub(super) end: Vec<u8>,
    pub(super) package: Package,
}

/// A part of a request, or why it can't be written.
type Written<T> = Result<T, String>;
type ReadReply<B, R, F> = fn(&Exchange<'_>, &HttpReply) -> Result<Reply<B, R>, Error<F>>;

impl<'a> Exchange<'a> {
    pub(super) fn new(
        endpoint: Cow<'a, Endpoint>,
        binding: Binding,
        operation: &'static Operation,
    ) -> Self {
        Self {
            endpoint,
            binding,
            operation,
            id: random_uuid(),
            #[cfg(feature = "signed")]
            sendings: super::signed::Sendings::new(binding),
            line: None,
            #[cfg(feature = "conversation")]
            token: None,
        }
    }

    pub(super) fn body(&self, write: WritePart<'_>) -> crate::error::Result<Body> {
        let mut package = Package::default();
        let end: Vec<u8> = self.envelope().end(write, &mut package)?;
        Ok(Body { end, package })
    }

    pub(super) fn unwritable(&self, error: crate::Error) -> Error {
        self.unwritable_for(&mask_error(error).to_string())
    }

    fn unwritable_for(&self, reason: &str) -> Error {
        Error::new(
            ErrorKind::Request,
            self.endpoint
                .redact(&format!("the request can't be made: {reason}")),
        )
    }
}

impl<T> Client<T> {
    /// A client that uses the binding `default`, unless the endpoint has one.
    pub fn new(transport: T, endpoint: Endpoint, default: Binding) -> Self {
        Self {
            transport,
            binding: endpoint.binding.unwrap_or(default),
            endpoint,
            #[cfg(feature = "_sessions")]
            shared: Arc::default(),
        }
    }

    /// Says that the callbacks with these actions want an answer.
    #[must_use]
    #[cfg_attr(not(feature = "_sessions"), allow(unused_mut, unused_variables))]
    pub fn asked(mut self, actions: &'static [&'static str]) -> Self {
        #[cfg(feature = "_sessions")]
        if let Some(shared) = Arc::get_mut(&mut self.shared) {
            shared.questions = actions;
        }
        self
    }

    /// Prepares a call whose request and reply have the codecs `I` and `O`.
    pub fn call<I: Codec, O: Codec, Q, R: Record, F: Contract>(
        &self,
        operation: &'static Operation,
        request: &I::Value,
    ) -> Call<'_, T, O::Value, Q, R, F> {
        let binding = self
            .binding
            .for_operation(operation.name)
            .less_what_is_met(&self.endpoint.met_assertions)
            .with_login_of_conversation()
            .less_what_is_met(&self.endpoint.met_assertions);
        let exchange = Exchange::new(Cow::Borrowed(&self.endpoint), binding, operation);
        let write = |writer: &mut Writer<'_>| {
            operation
                .request
                .iter()
                .try_for_each(|member| I::write_member(request, member, writer))
        };
        let body = exchange.body(&write);
        Call {
            client: self,
            exchange,
            headers: None,
            body: body.map_err(|error| mask_error(error).to_string()),
            read: reply::read::<O, R, F>,
            types: PhantomData,
        }
    }
}

impl<T, B, Q, R, F> Call<'_, T, B, Q, R, F> {
    /// Adds the request's SOAP headers. Those that are `None` are left out.
    pub fn headers(mut self, headers: &Q) -> Self
    where
        Q: Contract,
    {
        let elements = self.exchange.envelope().header_elements(
            &|writer| Q::write(headers, writer),
            Q::SHAPE.members.first(),
        );
        self.headers = Some(elements.map_err(|error| mask_error(error).to_string()));
        self
    }

    /// Adds a SOAP header that the WSDL doesn't declare.
    pub fn soap_header(mut self, header: XmlElement) -> Self {
        self.exchange.endpoint.to_mut().soap_headers.push(header);
        self
    }

    /// Adds a MIME part, as SOAP with attachments has them.
    #[cfg(feature = "mtom")]
    pub fn attachment(mut self, attachment: &crate::soap::Attachment) -> Self {
        if let Ok(body) = &mut self.body
            && let Err(error) = body.package.attach(attachment)
        {
            self.body = Err(error.to_string());
        }
        self
    }

    /// Sets an HTTP header, in place of any of that name.
    pub fn http_header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        let name = name.into();
        let headers = &mut self.exchange.endpoint.to_mut().http_headers;
        headers.retain(|(own, _)| !own.eq_ignore_ascii_case(&name));
        headers.push((name, value.into()));
        self
    }

    /// How long this call may take, in place of [`Endpoint::timeout`].
    pub fn timeout(mut self, timeout: Duration) -> Self {
        let endpoint = self.exchange.endpoint.to_mut();
        endpoint.timeout = timeout;
        endpoint.timeout_setting = "Call::timeout";
        self
    }

    /// Makes the call, and waits for the reply.
    pub fn send(mut self) -> Result<Reply<B, R>, Error<F>>
    where
        T: Transport,
    {
        let span = Span::of(&self.exchange);
        span.run(|| {
            let transport: &T = &self.client.transport;
            #[cfg(feature = "_sessions")]
            if self.exchange.needs_delivery(&self.client.shared) {
                let send = |request| std::future::ready(transport.send(request));
                let delivered = futures_lite::future::block_on(self.deliver(send));
                return self.finish(delivered, &span);
            }
            let sent = self
                .take_request()
                .and_then(|request| self.delivered(transport.send(request)));
            self.finish(sent, &span)
        })
    }

    /// The request, for sending by other means. It is then part of no session, so a binding with a secure conversation has none.
    pub fn to_request(&self) -> Result<HttpRequest, Error<F>> {
        self.request(self.body.clone())
            .map_err(Error::with_none_declared)
    }

    /// Reads the reply to [`Call::to_request`].
    pub fn parse_reply(&self, reply: &HttpReply) -> Result<Reply<B, R>, Error<F>> {
        (self.read)(&self.exchange, reply)
    }

    fn take_body(&mut self) -> Written<Body> {
        std::mem::replace(&mut self.body, Ok(Body::default()))
    }

    /// The request, with no copy made of its body.
    fn take_request(&mut self) -> Result<HttpRequest, Error> {
        let body: Written<Body> = self.take_body();
        self.request(body)
    }

    fn request(&self, body: Written<Body>) -> Result<HttpRequest, Error> {
        let (headers, body) = parts(&self.exchange, self.headers.as_ref(), body)?;
        self.exchange
            .request(headers, body)
            .map_err(|error| self.exchange.unwritable(error))
    }

    fn delivered(&self, sent: io::Result<HttpReply>) -> Result<HttpReply, Error> {
        sent.map_err(|error| Error::from_transport(error, &self.exchange.endpoint))
    }

    #[cfg(feature = "_sessions")]
    async fn deliver<Sending>(
        &mut self,
        send: impl Fn(HttpRequest) -> Sending,
    ) -> Result<HttpReply, Error>
    where
        Sending: Future<Output = io::Result<HttpReply>>,
    {
        use super::delivery::{Delivery, Letter};
        let body: Written<Body> = self.take_body();
        let (headers, body) = parts(&self.exchange, self.headers.as_ref(), body)?;
        let delivery = Delivery::new(&self.client.shared, &self.client.endpoint, send);
        delivery
            .call(&mut self.exchange, Letter { headers, body })
            .await
    }

    fn finish(
        &self,
        delivered: Result<HttpReply, Error>,
        span: &Span,
    ) -> Result<Reply<B, R>, Error<F>> {
        let (status, outcome) = match delivered {
            Err(error) => (None, Err(error.with_none_declared())),
            Ok(reply) => (Some(reply.status), self.parse_reply(&reply)),
        };
        let outcome = outcome.map_err(|error| error.with_advice_for(self.exchange.binding));
        span.end(status, &outcome);
        outcome
    }
}

/// A request's typed headers and its body, unless one of them could not be written.
fn parts<'h>(
    exchange: &Exchange<'_>,
    headers: Option<&'h Written<Vec<XmlElement>>>,
    body: Written<Body>,
) -> Result<(Option<&'h [XmlElement]>, Body), Error> {
    let headers = headers.map(|own| own.as_deref()).transpose();
    let headers = headers.map_err(|reason| exchange.unwritable_for(reason))?;
    Ok((
        headers,
        body.map_err(|reason| exchange.unwritable_for(&reason))?,
    ))
}

impl<T: fmt::Debug> fmt::Debug for Client<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client")
            .field("transport", &self.transport)
            .field("endpoint", &self.endpoint)
            .field("binding", &self.binding)
            .finish()
    }
}

impl<'a, T: AsyncTransport, B: 'a, Q: 'a, R: 'a, F: 'a> IntoFuture for Call<'a, T, B, Q, R, F> {
    type Output = Result<Reply<B, R>, Error<F>>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output> + Send + 'a>>;

    fn into_future(mut self) -> Self::IntoFuture {
        Box::pin(async move {
            let span = Span::of(&self.exchange);
            let transport: &T = &self.client.transport;
            #[cfg(feature = "_sessions")]
            if self.exchange.needs_delivery(&self.client.shared) {
                let delivered = span
                    .wait(self.deliver(|request| transport.send(request)))
                    .await;
                return span.run(|| self.finish(delivered, &span));
            }
            let sent = match span.run(|| self.take_request()) {
                Ok(request) => {
                    let sent = span.wait(transport.send(request)).await;
                    self.delivered(sent)
                }
                Err(error) => Err(error),
            };
            span.run(|| self.finish(sent, &span))
        })
    }
}

impl<T, B, Q, R, F> Clone for Call<'_, T, B, Q, R, F> {
    fn clone(&self) -> Self {
        Self {
            exchange: self.exchange.clone(),
            headers: self.headers.clone(),
            body: self.body.clone(),
            ..*self
        }
    }
}

impl<T, B, Q, R, F> fmt::Debug for Call<'_, T, B, Q, R, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call")
            .field("action", &self.exchange.operation.soap_action)
            .finish_non_exhaustive()
    }
}
