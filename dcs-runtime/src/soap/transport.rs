//! The seam between messages, which need no I/O, and HTTP.

use std::time::Duration;
use std::{fmt, io};

/// Posts a request and waits for the reply.
///
/// Any status is a reply, not an error. A timeout is [`io::ErrorKind::TimedOut`].
pub trait Transport {
    /// Sends `request`, once.
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply>;
}

/// As [`Transport`], without blocking.
pub trait AsyncTransport: Sync {
    /// Sends `request`, once.
    fn send(&self, request: HttpRequest) -> impl Future<Output = io::Result<HttpReply>> + Send;
}

/// An HTTP POST. `Debug` leaves out the headers and the body, which may hold a password.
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
}

impl fmt::Debug for HttpRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpRequest")
            .field("url", &super::address::public_part(&self.url))
            .finish_non_exhaustive()
    }
}
