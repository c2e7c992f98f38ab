//! The seam between messages, which need no I/O, and what carries them.

#[cfg(any(feature = "net-tcp", feature = "windows"))]
mod connection;
mod failure;
#[cfg(feature = "ureq")]
mod forward_proxy;
#[cfg(feature = "ureq")]
mod http1;
#[cfg(feature = "net-tcp")]
pub(crate) mod net_tcp;
#[cfg(any(feature = "net-tcp", feature = "windows"))]
mod peer_trust;
#[cfg(any(feature = "net-tcp", feature = "windows"))]
mod pool;
#[cfg(any(feature = "reqwest", feature = "ureq"))]
mod proxy;
#[cfg(feature = "reqwest")]
mod reqwest;
#[cfg(any(feature = "net-tcp", feature = "ureq"))]
mod socket;
#[cfg(any(feature = "net-tcp", feature = "reqwest", feature = "ureq"))]
mod tls;
#[cfg(feature = "ureq")]
pub(crate) mod ureq;
#[cfg(feature = "windows")]
mod windows;

use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

pub(super) use self::failure::{Refusal, causes, refusal, was_never_sent};
#[cfg(feature = "net-tcp")]
pub use self::net_tcp::NetTcp;
#[cfg(feature = "reqwest")]
pub use self::reqwest::Reqwest;
#[cfg(any(feature = "net-tcp", feature = "reqwest", feature = "ureq"))]
pub use self::tls::Tls;
#[cfg(feature = "ureq")]
pub use self::ureq::Ureq;
use super::message::content::Content;
use super::message::security::Credentials;
use super::{Binding, HttpHeaders};

/// Posts a request and waits for the reply.
///
/// Any status is a reply, not an error. A timeout is [`io::ErrorKind::TimedOut`], and
/// [`io::ErrorKind::ConnectionRefused`] says that nothing was sent. A reference to a transport, an
/// `Arc` and a `Box` of one are transports too.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><BuyResponse xmlns="urn:shop"><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>"#;
/// /// Gives the same answer to every request, as a test might.
/// struct Canned(&'static str);
///
/// impl Transport for Canned {
///     fn send(&self, _: HttpRequest) -> std::io::Result<HttpReply> {
///         Ok(HttpReply::new(200, "text/xml", self.0))
///     }
/// }
///
/// let client = ShopClient::new(Canned(envelope), "https://shop.example/");
/// assert_eq!(client.buy(&Buy::default()).send()?.buy_result, "sold");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Transport {
    /// Sends `request`, once.
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply>;
}

/// As [`Transport`], without blocking.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><BuyResponse xmlns="urn:shop"><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>"#;
/// struct Canned(&'static str);
///
/// impl AsyncTransport for Canned {
///     async fn send(&self, _: HttpRequest) -> std::io::Result<HttpReply> {
///         Ok(HttpReply::new(200, "text/xml", self.0))
///     }
/// }
///
/// let client = ShopClient::new(Canned(envelope), "https://shop.example/");
/// let buying = async {
///     let reply = client.buy(&Buy::default()).await.unwrap();
///     assert_eq!(reply.buy_result, "sold");
/// };
/// # let mut context = std::task::Context::from_waker(std::task::Waker::noop());
/// # assert!(std::pin::pin!(buying).poll(&mut context).is_ready());
/// ```
pub trait AsyncTransport: Sync {
    /// Sends `request`, once.
    fn send(&self, request: HttpRequest) -> impl Future<Output = io::Result<HttpReply>> + Send;
}

macro_rules! forward_transports {
    ($($pointer:ty $(: $bound:ident)?),*) => {$(
        impl<T: Transport + ?Sized> Transport for $pointer {
            fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
                T::send(self, request)
            }
        }

        impl<T: AsyncTransport $(+ $bound)? + ?Sized> AsyncTransport for $pointer {
            fn send(&self, request: HttpRequest) -> impl Future<Output = io::Result<HttpReply>> + Send {
                T::send(self, request)
            }
        }
    )*};
}

forward_transports!(&T, Box<T>, Arc<T>: Send);

/// An HTTP POST. `Debug` leaves out the headers and the body, which may hold a password.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let request: HttpRequest = client.buy(&Buy::default()).to_request()?;
/// assert_eq!(request.url, "https://shop.example/Shop.svc");
/// assert!(request.headers.iter().any(|(name, _)| name == "SOAPAction"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct HttpRequest {
    /// Where it goes.
    pub url: String,
    /// Names and values, all checked to be what HTTP allows.
    pub headers: Vec<(String, String)>,
    /// The envelope.
    pub body: Vec<u8>,
    /// How long the whole exchange may take.
    pub timeout: Duration,
    /// A transport may stop reading once it has more bytes than this.
    pub max_reply_size: usize,
    #[cfg_attr(not(feature = "net-tcp"), allow(dead_code))]
    pub(super) needs: Needs,
}

/// What the built-in transports must know of a request beyond HTTP's headers.
#[derive(Clone)]
#[cfg_attr(not(feature = "net-tcp"), allow(dead_code))]
pub(super) struct Needs {
    pub(super) binding: Binding,
    /// What the reply will relate to. `None` if no reply is due.
    pub(super) message_id: Option<crate::Uuid>,
    pub(super) windows_login: Option<Credentials>,
}

/// What came back.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::ShopClient;
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let accepted = HttpReply::new(202, "", []);
/// assert!(client.tell(&"Hello".into()).parse_reply(&accepted).is_ok());
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HttpReply {
    /// The HTTP status.
    pub status: u16,
    /// The `Content-Type` header, or "".
    pub content_type: String,
    /// All the headers.
    pub headers: HttpHeaders,
    /// The body, inflated if it was compressed.
    pub body: Vec<u8>,
    /// The strings of its session, if it has come over net.tcp.
    pub(super) session: Option<Session>,
}

/// The strings that a server has numbered on one connection.
#[derive(Clone, Default)]
pub(super) struct Session(Arc<Vec<String>>);

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").finish_non_exhaustive()
    }
}

impl HttpReply {
    /// A reply from its parts.
    pub fn new(status: u16, content_type: impl Into<String>, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status,
            content_type: content_type.into(),
            headers: HttpHeaders::default(),
            body: body.into(),
            session: None,
        }
    }

    /// Adds a header.
    #[must_use]
    pub fn with_header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.append(&name.into(), &value.into());
        self
    }

    pub(super) fn content(&self) -> Result<Content<'_>, crate::Error> {
        let session = self.session.as_ref().map_or(&[][..], |session| &session.0);
        Ok(Content::new(&self.content_type, &self.body)?.in_session(session))
    }

    /// Undoes its `Content-Encoding`. It stops one byte past `limit`, for the caller to refuse.
    #[cfg(any(feature = "reqwest", feature = "ureq"))]
    fn inflated(mut self, limit: usize) -> io::Result<Self> {
        self.body = super::message::compression::inflate(self.body, &self.headers, limit)?;
        Ok(self)
    }

    /// A reply whose body is still to be read.
    #[cfg(any(feature = "reqwest", feature = "server", feature = "ureq"))]
    pub(super) fn without_body<'h>(
        status: u16,
        headers: impl Iterator<Item = (&'h str, &'h [u8])>,
    ) -> Self {
        let headers = HttpHeaders::received(headers);
        Self {
            status,
            content_type: headers.get("Content-Type").unwrap_or_default().into(),
            headers,
            body: Vec::new(),
            session: None,
        }
    }
}

#[cfg(any(
    feature = "net-tcp",
    feature = "reqwest",
    feature = "server",
    feature = "ureq"
))]
impl HttpRequest {
    /// The timeout, unless it is so long that no clock could count to it.
    pub(super) fn time_limit(&self) -> Option<Duration> {
        const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 60 * 60);
        Some(self.timeout).filter(|timeout| *timeout < CENTURY)
    }

    /// Makes it ready for a transport that speaks HTTP.
    #[cfg(any(feature = "reqwest", feature = "ureq"))]
    fn prepare_for_http(&mut self) -> io::Result<()> {
        if self.needs.binding.is_net_tcp {
            return Err(failure::unsent(tls::invalid(
                "a net.tcp address takes the transport `NetTcp`",
            )));
        }
        self.add_default_header("Accept-Encoding", "gzip, deflate");
        Ok(())
    }

    /// Adds a header, unless the caller has given one of that name.
    #[cfg(any(feature = "reqwest", feature = "ureq"))]
    fn add_default_header(&mut self, name: &str, value: &str) {
        if !self
            .headers
            .iter()
            .any(|(own, _)| own.eq_ignore_ascii_case(name))
        {
            self.headers.push((name.into(), value.into()));
        }
    }
}

impl fmt::Debug for HttpRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpRequest")
            .field("url", &super::message::address::public_part(&self.url))
            .finish_non_exhaustive()
    }
}
