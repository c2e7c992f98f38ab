//! One call of an operation, from the generated method to the reply.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::pin::Pin;
use std::time::Duration;
use std::{fmt, io};

use super::watch::Span;
use super::{Endpoint, Error, ErrorKind, reply};
use crate::contract::Codec;
use crate::contract::record::Record;
use crate::soap::message::mime::Package;
use crate::soap::message::operation::Operation;
use crate::soap::message::secrets::mask_error;
use crate::soap::{AsyncTransport, Binding, HttpReply, HttpRequest, Reply, Transport};
use crate::write::Writer;
use crate::{Contract, Uuid, XmlElement};

/// What a generated client wraps.
#[derive(Debug, Clone)]
pub struct Client<T> {
    transport: T,
    endpoint: Endpoint,
    binding: Binding,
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
    transport: &'a T,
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

impl<T> Client<T> {
    /// A client that uses the binding `default`, unless the endpoint has one.
    pub fn new(transport: T, endpoint: Endpoint, default: Binding) -> Self {
        Self {
            transport,
            binding: endpoint.binding.unwrap_or(default),
            endpoint,
        }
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
        let exchange = Exchange {
            endpoint: Cow::Borrowed(&self.endpoint),
            binding,
            operation,
            id: Uuid::new_v4(),
            #[cfg(feature = "signed")]
            sendings: super::signed::Sendings::new(binding),
        };
        let write = |writer: &mut Writer<'_>| {
            operation
                .request
                .iter()
                .try_for_each(|member| I::write_member(request, member, writer))
        };
        let mut package = Package::default();
        let end = exchange.envelope().end(&write, &mut package);
        let body = end.map(|end| Body { end, package });
        Call {
            transport: &self.transport,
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
            let sent = self
                .take_request()
                .map(|request| self.transport.send(request));
            self.finish(sent, &span)
        })
    }

    /// The request, for sending by other means.
    pub fn to_request(&self) -> Result<HttpRequest, Error<F>> {
        self.request(self.body.clone())
            .map_err(|reason| self.unwritable(&reason))
    }

    /// Reads the reply to [`Call::to_request`].
    pub fn parse_reply(&self, reply: &HttpReply) -> Result<Reply<B, R>, Error<F>> {
        (self.read)(&self.exchange, reply)
    }

    /// The request, with no copy made of its body.
    fn take_request(&mut self) -> Written<HttpRequest> {
        let body = std::mem::replace(&mut self.body, Ok(Body::default()));
        self.request(body)
    }

    fn request(&self, body: Written<Body>) -> Written<HttpRequest> {
        let headers = self
            .headers
            .as_ref()
            .map(|headers| headers.as_deref())
            .transpose()?;
        self.exchange
            .request(headers, body?)
            .map_err(|error| mask_error(error).to_string())
    }

    fn unwritable(&self, reason: &str) -> Error<F> {
        Error::new(
            ErrorKind::Request,
            self.exchange
                .endpoint
                .redact(&format!("the request can't be made: {reason}")),
        )
    }

    fn finish(
        &self,
        sent: Written<io::Result<HttpReply>>,
        span: &Span,
    ) -> Result<Reply<B, R>, Error<F>> {
        let (status, outcome) = match sent {
            Err(reason) => (None, Err(self.unwritable(&reason))),
            Ok(Err(error)) => (
                None,
                Err(Error::from_transport(error, &self.exchange.endpoint)),
            ),
            Ok(Ok(reply)) => (Some(reply.status), self.parse_reply(&reply)),
        };
        let outcome = outcome.map_err(|error| error.with_advice_for(self.exchange.binding));
        span.end(status, &outcome);
        outcome
    }
}

impl<'a, T: AsyncTransport, B: 'a, Q: 'a, R: 'a, F: 'a> IntoFuture for Call<'a, T, B, Q, R, F> {
    type Output = Result<Reply<B, R>, Error<F>>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output> + Send + 'a>>;

    fn into_future(mut self) -> Self::IntoFuture {
        Box::pin(async move {
            let span = Span::of(&self.exchange);
            let sent = match span.run(|| self.take_request()) {
                Ok(request) => Ok(span.wait(self.transport.send(request)).await),
                Err(reason) => Err(reason),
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
