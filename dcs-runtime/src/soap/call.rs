//! One call of an operation, from the generated method to the reply.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::pin::Pin;

use super::encoding::Encoding;
use super::{AsyncTransport, Binding, Endpoint, Error, HttpReply, HttpRequest, Transport};
use crate::contract::record::{Record, Visitor};
use crate::contract::{Codec, Member, Type};
use crate::read::Reader;
use crate::write::Writer;
use crate::{Contract, Uuid, XmlElement};

/// What a generated client wraps.
#[derive(Debug, Clone)]
pub struct Client<T> {
    transport: T,
    endpoint: Endpoint,
    binding: Binding,
}

/// What the WSDL says about an operation. A body is an element or a group.
pub struct Operation {
    /// Its name in the WSDL.
    pub name: &'static str,
    /// The action for HTTP.
    pub soap_action: &'static str,
    /// The action for WS-Addressing.
    pub addressing_action: &'static str,
    /// What the request's body holds.
    pub request: Option<Member>,
    /// What the reply's body holds.
    pub reply: Option<Member>,
    /// No reply is due.
    pub is_one_way: bool,
    /// If a message of it uses SOAP encoding.
    pub encoding: Option<&'static Encoding>,
}

pub(super) type WritePart<'a> = Box<dyn Fn(&mut Writer<'_>) -> Result<(), crate::Error> + 'a>;

/// What a request and its reply both go by.
#[derive(Clone, Copy)]
pub(super) struct Exchange<'a> {
    pub(super) endpoint: &'a Endpoint,
    pub(super) binding: Binding,
    pub(super) operation: &'static Operation,
    pub(super) id: Uuid,
}

/// How a reply's body is read.
pub(super) struct BodyCodec<B> {
    pub(super) blank: fn() -> B,
    pub(super) read: fn(&mut B, &mut Reader<'_>) -> Result<(), crate::Error>,
}

/// A call that is ready to be made, by [`Call::send`] or by `.await`.
///
/// `B` is the reply's body, `Q` and `R` are the headers of the request and of the reply, and `F` the
/// declared faults.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><BuyResponse xmlns="urn:shop"><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>"#;
/// let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let order = Buy { count: 2, ..Default::default() };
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
    headers: Option<WritePart<'a>>,
    body: WritePart<'a>,
    reply: BodyCodec<B>,
    types: PhantomData<fn(Q, R, F)>,
}

/// A reply. It derefs to its body.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><BuyResponse xmlns="urn:shop"><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>"#;
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let http = HttpReply::new(200, "text/xml", envelope);
/// let reply = client.buy(&Buy::default()).parse_reply(&http)?;
/// assert_eq!(reply.buy_result, reply.body.buy_result);
/// assert_eq!(reply.headers.tracking_id, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reply<B, H = Nothing> {
    /// The body.
    pub body: B,
    /// The headers that the WSDL declares.
    pub headers: H,
    /// The rest of the headers.
    pub other_headers: Vec<XmlElement>,
}

/// Stands for a body, headers or declared faults, where there are none.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::ShopClient;
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// // `tell` is one-way.
/// let accepted = HttpReply::new(202, "", []);
/// let body: Nothing = client.tell(&"Hello".into()).parse_reply(&accepted)?.body;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Nothing;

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
    pub fn call<'a, I: Codec, O: Codec, Q, R, F>(
        &'a self,
        operation: &'static Operation,
        request: &'a I::Value,
    ) -> Call<'a, T, O::Value, Q, R, F> {
        Call {
            transport: &self.transport,
            exchange: Exchange {
                endpoint: &self.endpoint,
                binding: self.binding.for_operation(operation.name),
                operation,
                id: Uuid::new_v4(),
            },
            headers: None,
            body: Box::new(move |writer| {
                operation
                    .request
                    .iter()
                    .try_for_each(|member| I::write_member(request, member, writer))
            }),
            reply: BodyCodec {
                blank: O::blank,
                read: O::read,
            },
            types: PhantomData,
        }
    }
}

impl<'a, T, B, Q: Contract, R: Record, F: Contract> Call<'a, T, B, Q, R, F> {
    /// Adds the request's SOAP headers. Those that are `None` are left out.
    pub fn headers(mut self, headers: &'a Q) -> Self {
        self.headers = Some(Box::new(move |writer| Q::write(headers, writer)));
        self
    }

    /// Makes the call, and waits for the reply.
    pub fn send(self) -> Result<Reply<B, R>, Error<F>>
    where
        T: Transport,
    {
        let reply = self.transport.send(self.to_request()?);
        self.parse_reply(
            &reply.map_err(|error| Error::from_transport(error, self.exchange.endpoint))?,
        )
    }

    /// The request, for sending by other means.
    pub fn to_request(&self) -> Result<HttpRequest, Error<F>> {
        self.exchange
            .request(self.headers.as_ref(), &self.body)
            .map_err(|error| {
                Error::new(
                    super::ErrorKind::Request,
                    self.exchange
                        .endpoint
                        .redact(&format!("the request can't be made: {error}")),
                )
            })
    }

    /// Reads the reply to [`Call::to_request`].
    pub fn parse_reply(&self, reply: &HttpReply) -> Result<Reply<B, R>, Error<F>> {
        self.exchange.reply(reply, &self.reply)
    }
}

impl<'a, T: AsyncTransport, B: 'a, Q: Contract, R: Record, F: Contract + Send> IntoFuture
    for Call<'a, T, B, Q, R, F>
{
    type Output = Result<Reply<B, R>, Error<F>>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output> + Send + 'a>>;

    fn into_future(self) -> Self::IntoFuture {
        let request = self.to_request();
        let Self {
            transport,
            exchange,
            reply: codec,
            ..
        } = self;
        Box::pin(async move {
            let reply = transport.send(request?).await;
            exchange.reply(
                &reply.map_err(|error| Error::from_transport(error, exchange.endpoint))?,
                &codec,
            )
        })
    }
}

impl<T, B, Q, R, F> fmt::Debug for Call<'_, T, B, Q, R, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call")
            .field("action", &self.exchange.operation.soap_action)
            .finish_non_exhaustive()
    }
}

impl<B, H> Deref for Reply<B, H> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.body
    }
}

impl Codec for Nothing {
    type Value = Self;
    const TYPE: &'static Type = Type::GROUP;

    fn blank() -> Self {
        Self
    }

    crate::__record_methods!();
}

impl Record for Nothing {
    fn read_member(&mut self, _reader: &mut Reader<'_>, _index: usize) -> Result<(), crate::Error> {
        Ok(())
    }

    fn visit(&self, _members: &mut impl Visitor) {}
}
