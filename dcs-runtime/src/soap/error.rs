//! Why a call failed.

use std::error::Error as StdError;
use std::{fmt, io};

use super::{Endpoint, Fault, HttpReply, Nothing};

/// Why a call failed. `F` is the enum of the faults that the operation declares.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let page = HttpReply::new(503, "text/plain", "Back soon");
/// let error = client.buy(&Buy::default()).parse_reply(&page).unwrap_err();
/// assert_eq!((error.status(), error.body_start()), (Some(503), Some("Back soon")));
/// ```
pub struct Error<F = Nothing>(Box<Details<F>>);

/// The class of an [`Error`].
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let refusal = HttpReply::new(401, "", []);
/// let error = client.buy(&Buy::default()).parse_reply(&refusal).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Unauthorized);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request could not be made, and nothing was sent.
    Request,
    /// Connecting, TLS, sending or receiving failed.
    Transport,
    /// The call took too long. The service may have carried it out.
    Timeout,
    /// The service answered with a SOAP fault.
    Fault,
    /// HTTP 401 or 403.
    Unauthorized,
    /// HTTP 404.
    NotFound,
    /// HTTP 415: the endpoint has another binding.
    UnsupportedMediaType,
    /// Any other HTTP status that is no success.
    Status,
    /// The reply is no SOAP envelope, as with a web page.
    NotSoap,
    /// The reply has no body.
    Empty,
    /// The reply is past [`Endpoint::max_reply_size`].
    TooLarge,
    /// The reply has a header that must be understood, and isn't.
    MustUnderstand,
    /// The reply doesn't fit the contract.
    Reply,
}

/// All that an [`Error`] says, behind its one pointer.
struct Details<F> {
    kind: ErrorKind,
    message: String,
    /// The status, and the start of the body.
    reply: Option<(u16, String)>,
    fault: Option<Fault>,
    declared: Option<F>,
    source: Option<Box<dyn StdError + Send + Sync>>,
}

impl<F> Error<F> {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The HTTP status, if there was a reply.
    pub fn status(&self) -> Option<u16> {
        self.0.reply.as_ref().map(|(status, _)| *status)
    }

    /// The start of the reply's body, if there was a reply.
    pub fn body_start(&self) -> Option<&str> {
        self.0.reply.as_ref().map(|(_, start)| start.as_str())
    }

    /// The fault, declared or not, with its code, reason and raw detail.
    pub fn fault(&self) -> Option<&Fault> {
        self.0.fault.as_ref()
    }

    /// The detail of a fault that the operation declares.
    pub fn declared(&self) -> Option<&F> {
        self.0.declared.as_ref()
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            reply: None,
            fault: None,
            declared: None,
            source: None,
        }))
    }

    pub(super) fn from_fault(fault: Fault, declared: Result<Option<F>, crate::Error>) -> Self {
        let mut error = Self::new(
            ErrorKind::Fault,
            format!("the service answered with {fault}"),
        );
        match declared {
            Ok(declared) => error.0.declared = declared,
            Err(reason) => {
                error.0.message += &format!("; its detail doesn't fit the declared type: {reason}")
            }
        }
        error.0.fault = Some(fault);
        error
    }

    pub(super) fn from_transport(source: io::Error, endpoint: &Endpoint) -> Self {
        if source.kind() == io::ErrorKind::TimedOut {
            let message = format!(
                "there was no whole reply within {:?}; `Endpoint::timeout` raises it",
                endpoint.timeout
            );
            return Self::new(ErrorKind::Timeout, message);
        }
        let causes = std::iter::successors(Some(&source as &dyn StdError), |&cause| cause.source());
        let message: String = causes.map(|cause| format!(": {cause}")).collect();
        Self::new(
            ErrorKind::Transport,
            endpoint.redact(&format!("the exchange failed{message}")),
        )
        .caused_by(source)
    }

    pub(super) fn caused_by(mut self, source: impl StdError + Send + Sync + 'static) -> Self {
        self.0.source = Some(Box::new(source));
        self
    }

    pub(super) fn in_reply(mut self, reply: &HttpReply, endpoint: &Endpoint) -> Self {
        const SHOWN: usize = 300;
        // Far more than is shown, so that the cut leaves no half of a password.
        let start = endpoint.redact(&String::from_utf8_lossy(
            &reply.body[..reply.body.len().min(64 * 1024)],
        ));
        self.0.reply = Some((reply.status, start.chars().take(SHOWN).collect()));
        self.0.message = endpoint.redact(&self.0.message);
        self
    }
}

impl<F> fmt::Display for Error<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        match &self.0.reply {
            Some((status, start)) if start.is_empty() || self.0.fault.is_some() => {
                write!(f, " (HTTP {status})")
            }
            Some((status, start)) => write!(f, " (HTTP {status}, and the body starts {start:?})"),
            None => Ok(()),
        }
    }
}

impl<F> fmt::Debug for Error<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl<F> StdError for Error<F> {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}
