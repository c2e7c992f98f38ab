//! A running service, and its front towards HTTP.

use std::borrow::Cow;
use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use http::request::Parts;
use http::{HeaderValue, Method, StatusCode, header};
use http_body::Body;

use super::answer::Exchange;
use super::description::Document;
use super::dispatch::{Received, http_action};
use super::endpoint::Endpoint;
use super::endpoints::Endpoints;
use super::host::Settings;
use super::login::Check;
use super::metadata::PublicAddress;
use super::operations::Operations;
use super::refusal::HttpRefusal;
use super::running::Background;
use super::{Incident, Response, body};
use crate::soap::HttpHeaders;
use crate::soap::message::binding::{Compression, Demands};
use crate::soap::message::mime::MediaType;
use crate::soap::message::{BINARY_TYPE, compression};
use crate::soap::security::replay::Replays;

/// A running service. Clones share it.
///
/// It is a `tower::Service` for any request of the `http` crate, on Tokio with its timer. It is also
/// a [`Transport`](crate::soap::Transport) and an [`AsyncTransport`](crate::soap::AsyncTransport),
/// which take a client's calls with no socket.
///
/// ```
/// # use dcs_runtime::soap::server::Service;
/// # use dcs_tests::stable_2::*;
/// # struct Stable;
/// # impl StableServer for Stable {}
/// let service: Service = Stable.into_host().open()?;
/// let client = StableClient::new(service, "http://localhost/Stable.svc");
/// let error = client.count(&Count::new("horse")).send().unwrap_err();
/// assert_eq!(error.fault().unwrap().reason, "The operation `Count` is not implemented.");
/// # Ok::<(), dcs_runtime::soap::server::OpenError>(())
/// ```
#[derive(Clone)]
pub struct Service(pub(super) Arc<Server>);

/// All that the clones of a [`Service`] share.
pub(super) struct Server {
    pub(super) address: PublicAddress,
    pub(super) endpoints: Endpoints,
    pub(super) net_tcp: NetTcp,
    pub(super) operations: Operations,
    pub(super) documents: &'static [&'static Document],
    pub(super) check_login: Option<Check>,
    #[cfg(feature = "signed")]
    pub(super) signing: Option<crate::soap::Signing>,
    pub(super) replays: Replays,
    #[cfg(feature = "conversation")]
    pub(super) conversations: super::conversations::Conversations,
    pub(super) background: Background,
    pub(super) settings: Settings,
}

/// What a service has for net.tcp. The rest of its addresses and endpoints are those of HTTP.
pub(super) struct NetTcp {
    pub(super) address: PublicAddress,
    pub(super) endpoints: Endpoints,
    #[cfg(feature = "net-tcp-server")]
    pub(super) tls: Option<tokio_rustls::TlsAcceptor>,
}

/// When a one-way request is answered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OneWay {
    AtOnce,
    /// So that a test finds its effects.
    WhenDone,
}

impl<B: Body<Data: Send> + Send + 'static> tower_service::Service<http::Request<B>> for Service {
    type Response = http::Response<http_body_util::Full<bytes::Bytes>>;
    type Error = Infallible;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, Infallible>> + Send>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: http::Request<B>) -> Self::Future {
        let server = Arc::clone(&self.0);
        Box::pin(async move { Ok(server.respond(request, OneWay::AtOnce).await) })
    }
}

impl Server {
    pub(super) async fn respond(
        self: &Arc<Self>,
        request: http::Request<impl Body<Data: Send> + Send + 'static>,
        one_way: OneWay,
    ) -> Response {
        let (head, body) = request.into_parts();
        let outcome = match head.method {
            Method::POST => self.post(head, body, one_way).await,
            Method::GET | Method::HEAD => self.describe(
                &head,
                self.endpoints.split(head.uri.path(), &self.address).0,
            ),
            _ => Err(HttpRefusal::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "A SOAP request is a POST.",
            )),
        };
        outcome.unwrap_or_else(|refusal| {
            self.report(None, false, &refusal.text);
            refusal.into_response()
        })
    }

    async fn post(
        self: &Arc<Self>,
        head: Parts,
        body: impl Body<Data: Send> + Send + 'static,
        one_way: OneWay,
    ) -> Result<Response, HttpRefusal> {
        let pairs = head
            .headers
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_bytes()));
        let http_headers = HttpHeaders::received(pairs);
        let endpoints = self.endpoints_for(head.uri.path(), &http_headers)?;
        let mut user: Option<String> = None;
        if self.asks_for_basic(&endpoints, &http_headers) {
            match self.check_basic(&http_headers).await {
                Ok(name) => user = Some(name),
                Err(refusal) => {
                    body::discard(body, &http_headers, &self.settings);
                    return Ok(Exchange::new(self, endpoints[0].binding).refuse(refusal));
                }
            }
        }
        let body = body::receive(body, &http_headers, &self.settings).await?;
        let compression =
            compression::of_type(&http_headers).filter(|own| accepts(&http_headers, *own));
        let received = Received {
            user,
            extensions: head.extensions,
            ..Received::new(endpoints, http_headers, body)
        };
        let response: Response = self.dispatch(received, one_way).await;
        Ok(match compression {
            Some(compression) => body::compressed(response, compression).await,
            None => response,
        })
    }

    /// Whether HTTP alone shows that a request needs a login by HTTP basic, whatever its body says.
    fn asks_for_basic(&self, endpoints: &[&Endpoint], headers: &HttpHeaders) -> bool {
        let asks = |endpoint: &&Endpoint| {
            let named = || {
                self.operations
                    .settled_by(&http_action(headers, endpoint.binding))
            };
            let for_named = || endpoint.binding_for(named().map(|route| route.operation.name));
            endpoint.may_ask_for(Demands::HTTP_BASIC) && for_named().asks_for(Demands::HTTP_BASIC)
        };
        endpoints.iter().all(asks)
    }

    /// Where clients reach the endpoints that have `binding`.
    pub(super) fn address_of(&self, binding: crate::soap::Binding) -> &PublicAddress {
        if binding.is_net_tcp {
            &self.net_tcp.address
        } else {
            &self.address
        }
    }

    /// Those at `path` that take the request's type of content. There is at least one.
    fn endpoints_for(
        &self,
        path: &str,
        headers: &HttpHeaders,
    ) -> Result<Vec<&Endpoint>, HttpRefusal> {
        let not_found = || {
            HttpRefusal::new(
                StatusCode::NOT_FOUND,
                "There is no endpoint at this address.",
            )
        };
        let reached = || self.endpoints.reached_by(path, &self.address);
        let whole = headers.get("Content-Type").unwrap_or_default();
        let whole: &str = compression::of_type(headers).map_or(whole, |_| BINARY_TYPE);
        let inner = MediaType::new(whole).of_envelope();
        let given = MediaType::new(inner.as_deref().unwrap_or(whole));
        let fitting: Vec<&Endpoint> = reached()
            .filter(|own| given.is(own.binding.media_type()))
            .collect();
        if !fitting.is_empty() {
            return Ok(fitting);
        }
        let mut wanted: Vec<&str> = reached().map(|own| own.binding.media_type()).collect();
        wanted.dedup();
        Err(match wanted[..] {
            [] => not_found(),
            _ => HttpRefusal::new(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                format!(
                    "This endpoint takes the content type {}.",
                    wanted.join(" or ")
                ),
            ),
        })
    }

    pub(super) fn report(&self, operation: Option<&'static str>, is_internal: bool, text: &str) {
        self.settings
            .on_incident
            .call(&Incident::new(operation, is_internal, text));
    }
}

fn accepts(headers: &HttpHeaders, compression: Compression) -> bool {
    let mut codings = headers
        .get_all("Accept-Encoding")
        .flat_map(|own| own.split(','));
    codings.any(|own| own.trim().eq_ignore_ascii_case(compression.name()))
}

pub(super) fn response(
    status: StatusCode,
    content_type: impl Into<Cow<'static, str>>,
    body: Vec<u8>,
) -> Response {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    let value = match content_type.into() {
        Cow::Borrowed(own) => Ok(HeaderValue::from_static(own)),
        Cow::Owned(own) => HeaderValue::try_from(own),
    };
    if let Ok(value) = value {
        response.headers_mut().insert(header::CONTENT_TYPE, value);
    }
    response
}

impl fmt::Debug for Service {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Service")
            .field("endpoints", &self.0.endpoints.all())
            .field("net_tcp", &self.0.net_tcp.endpoints.all())
            .finish_non_exhaustive()
    }
}
