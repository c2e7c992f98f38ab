//! The seam between messages, which need no I/O, and HTTP.

use std::time::Duration;
use std::{fmt, io};

/// Posts a request and waits for the reply.
///
/// Any status is a reply, not an error. A timeout is [`io::ErrorKind::TimedOut`].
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
    /// The body.
    pub body: Vec<u8>,
}

impl HttpReply {
    /// A reply from its parts.
    pub fn new(status: u16, content_type: impl Into<String>, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status,
            content_type: content_type.into(),
            body: body.into(),
        }
    }

    /// A reply whose body is still to be read.
    #[cfg(any(feature = "reqwest", feature = "ureq"))]
    pub(super) fn without_body(status: http::StatusCode, headers: &http::HeaderMap) -> Self {
        let content_type = headers
            .get("content-type")
            .and_then(|value| value.to_str().ok());
        Self::new(status.as_u16(), content_type.unwrap_or_default(), [])
    }
}

impl fmt::Debug for HttpRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpRequest")
            .field("url", &super::address::public_part(&self.url))
            .finish_non_exhaustive()
    }
}
