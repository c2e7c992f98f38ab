//! A request and a reply, as a transport sees them.

use std::fmt;
#[cfg(any(feature = "reqwest", feature = "ureq"))]
use std::io;
use std::sync::Arc;
use std::time::Duration;

use crate::soap::message::content::Content;
use crate::soap::security::Credentials;
use crate::soap::{Binding, HttpHeaders};

/// An HTTP POST. `Debug` leaves out the headers and the body, which may hold a password.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let request: HttpRequest = client.buy(&Buy::new(2)).to_request()?;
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
    pub(in crate::soap) needs: Needs,
}

/// What the built-in transports must know of a request beyond HTTP's headers.
#[derive(Clone)]
#[cfg_attr(not(feature = "net-tcp"), allow(dead_code))]
pub(in crate::soap) struct Needs {
    pub(in crate::soap) binding: Binding,
    /// What the reply will relate to. `None` if no reply is due.
    pub(in crate::soap) message_id: Option<crate::Uuid>,
    pub(in crate::soap) windows_login: Option<Credentials>,
    /// Only over net.tcp.
    pub(in crate::soap) caller: Caller,
    /// If the request is part of a session.
    pub(in crate::soap) line: Option<Arc<super::line::Line>>,
}

/// Who a request's `Security` header says is calling. A session of a service is one caller's.
#[derive(Clone, Default, PartialEq)]
pub(in crate::soap) struct Caller {
    pub(in crate::soap) login: Option<Credentials>,
    /// The one that signs, in DER.
    #[cfg(feature = "signed")]
    pub(in crate::soap) certificate: Vec<u8>,
    /// What the user's own header holds.
    pub(in crate::soap) tokens: Vec<crate::XmlElement>,
}

/// What came back.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::ShopClient;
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
    pub(in crate::soap) strings: Option<SessionStrings>,
}

/// The strings that a server has numbered on one connection.
#[derive(Clone, Default)]
pub(in crate::soap) struct SessionStrings(pub(in crate::soap) Arc<Vec<String>>);

impl fmt::Debug for SessionStrings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SessionStrings").finish_non_exhaustive()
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
            strings: None,
        }
    }

    /// Adds a header.
    #[must_use]
    pub fn with_header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.append(&name.into(), &value.into());
        self
    }

    pub(in crate::soap) fn content(&self) -> Result<Content<'_>, crate::Error> {
        let session = self.strings.as_ref().map_or(&[][..], |strings| &strings.0);
        Ok(Content::new(&self.content_type, &self.body)?.in_session(session))
    }

    /// Undoes its `Content-Encoding`. It stops one byte past `limit`, for the caller to refuse.
    #[cfg(any(feature = "reqwest", feature = "ureq"))]
    pub(in crate::soap) fn inflated(mut self, limit: usize) -> io::Result<Self> {
        // A proxy may compress what the service has compressed.
        self.body = crate::soap::message::compression::inflate(self.body, &self.headers, limit, 2)?;
        Ok(self)
    }

    /// A reply whose body is still to be read.
    #[cfg(any(feature = "reqwest", feature = "server", feature = "ureq"))]
    pub(in crate::soap) fn without_body<'h>(
        status: u16,
        headers: impl Iterator<Item = (&'h str, &'h [u8])>,
    ) -> Self {
        let headers = HttpHeaders::received(headers);
        Self {
            status,
            content_type: headers.get("Content-Type").unwrap_or_default().into(),
            headers,
            body: Vec::new(),
            strings: None,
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
    pub(in crate::soap) fn time_limit(&self) -> Option<Duration> {
        const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 60 * 60);
        Some(self.timeout).filter(|timeout| *timeout < CENTURY)
    }

    /// Makes it ready for a transport that speaks HTTP.
    #[cfg(any(feature = "reqwest", feature = "ureq"))]
    pub(in crate::soap) fn prepare_for_http(&mut self) -> io::Result<()> {
        if self.needs.binding.is_net_tcp {
            return Err(super::failure::unsent(crate::soap::security::pem::invalid(
                "a net.tcp address takes the transport `NetTcp`",
            )));
        }
        if let Some(compression) = self.needs.binding.compression {
            let plain: &str = crate::soap::message::BINARY_TYPE;
            let mut types = self
                .headers
                .iter_mut()
                .filter(|(name, _)| name == "Content-Type");
            if let Some((_, value)) = types.find(|(_, value)| value.starts_with(plain)) {
                value.replace_range(..plain.len(), &compression.content_type(plain));
                self.body = compression.compress(&[&self.body])?;
            }
        }
        self.add_default_header("Accept-Encoding", "gzip, deflate");
        Ok(())
    }

    /// Adds a header, unless the caller has given one of that name.
    #[cfg(any(feature = "reqwest", feature = "ureq"))]
    pub(in crate::soap) fn add_default_header(&mut self, name: &str, value: &str) {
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
            .field(
                "url",
                &crate::soap::message::address::public_part(&self.url),
            )
            .finish_non_exhaustive()
    }
}
