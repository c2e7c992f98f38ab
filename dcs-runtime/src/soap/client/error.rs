//! Why a call failed.

use std::error::Error as StdError;
use std::{fmt, io};

use super::Endpoint;
use super::fault_detail::summary;
use crate::soap::message::binding::Demands;
use crate::soap::seam::failure::{Refusal, causes, refusal, was_never_sent};
use crate::soap::{Binding, Fault, HttpHeaders, HttpReply, Nothing};

/// Why a call failed. `F` is the enum of the faults that the operation declares. Where operations
/// differ in that, `?` turns each one's error into an [`AnyError`](super::AnyError).
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let page = HttpReply::new(503, "text/plain", "Back soon");
/// let error = client.buy(&Buy::new(2)).parse_reply(&page).unwrap_err();
/// assert_eq!((error.status(), error.body_start()), (Some(503), Some("Back soon")));
/// ```
pub struct Error<F = Nothing> {
    details: Box<Details>,
    declared: Option<Box<F>>,
}

/// The class of an [`Error`].
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let refusal = HttpReply::new(401, "", []);
/// let error = client.buy(&Buy::new(2)).parse_reply(&refusal).unwrap_err();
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
    /// HTTP 401 or 403, or a login that net.tcp refuses.
    Unauthorized,
    /// HTTP 404, or no endpoint of net.tcp at that address.
    NotFound,
    /// HTTP 415, or its like in net.tcp: the endpoint has another binding.
    UnsupportedMediaType,
    /// Any other HTTP status that is no success.
    Status,
    /// The reply is no SOAP envelope, as with a web page.
    NotSoap,
    /// The reply has no body.
    Empty,
    /// The reply is past [`Endpoint::max_reply_size`], or past the `max_input_size` of its options.
    TooLarge,
    /// The reply has a header that must be understood, and isn't.
    MustUnderstand,
    /// The reply doesn't fit the contract.
    Reply,
    /// The reply is unsigned, altered, expired, or signed by a stranger.
    Signature,
}

/// All that an [`Error`] says, whatever its operation.
struct Details {
    kind: ErrorKind,
    message: String,
    may_have_run: bool,
    trust: Trust,
    reply: Option<ReplyStart>,
    fault: Option<Fault>,
    /// Why a fault's detail can't be read as a declared one.
    detail_error: Option<crate::Error>,
    source: Option<Box<dyn StdError + Send + Sync>>,
}

/// What has come of checking a reply's signature.
#[derive(PartialEq)]
#[cfg_attr(not(feature = "signed"), allow(dead_code))]
enum Trust {
    NotChecked,
    Verified,
    Refused,
}

/// What an error keeps of a reply.
struct ReplyStart {
    status: u16,
    headers: HttpHeaders,
    body: String,
}

impl<F> Error<F> {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.details.kind
    }

    /// Whether the service may have carried out the call. It is `false` only if the request was
    /// never sent, so that sending it again can't do anything twice.
    pub fn may_have_run(&self) -> bool {
        self.details.may_have_run
    }

    /// The HTTP status, if there was a reply.
    pub fn status(&self) -> Option<u16> {
        self.details.reply.as_ref().map(|reply| reply.status)
    }

    /// The HTTP headers, if there was a reply.
    pub fn http_headers(&self) -> Option<&HttpHeaders> {
        self.details.reply.as_ref().map(|reply| &reply.headers)
    }

    /// The start of the reply's body, if there was a reply.
    pub fn body_start(&self) -> Option<&str> {
        self.details.reply.as_ref().map(|reply| reply.body.as_str())
    }

    /// The fault, declared or not, with its code, reason, raw detail and SOAP headers.
    pub fn fault(&self) -> Option<&Fault> {
        self.details.fault.as_ref()
    }

    /// Whether there was a reply to this call that a trusted key has signed. On a signed binding, anyone
    /// may have sent a fault for which this is `false`.
    pub fn is_verified(&self) -> bool {
        self.details.trust == Trust::Verified
    }

    /// The detail of a fault that the operation declares.
    pub fn declared(&self) -> Option<&F> {
        self.declared.as_deref()
    }

    pub(super) fn map_declared<G>(self, convert: impl FnOnce(Box<F>) -> G) -> Error<G> {
        Error {
            details: self.details,
            declared: self.declared.map(|declared| Box::new(convert(declared))),
        }
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let details = Details {
            kind,
            message: message.into(),
            may_have_run: kind != ErrorKind::Request,
            trust: Trust::NotChecked,
            reply: None,
            fault: None,
            detail_error: None,
            source: None,
        };
        Self {
            details: Box::new(details),
            declared: None,
        }
    }

    pub(super) fn from_transport(source: io::Error, endpoint: &Endpoint) -> Self {
        let may_have_run = !was_never_sent(&source);
        let mut error = if source.kind() == io::ErrorKind::TimedOut {
            let Endpoint {
                timeout,
                timeout_setting,
                ..
            } = endpoint;
            let message = format!(
                "there was no whole reply within {timeout:?}; `{timeout_setting}` raises it"
            );
            Self::new(ErrorKind::Timeout, message)
        } else {
            let causes: String = causes(&source).map(|cause| format!(": {cause}")).collect();
            let kind = match refusal(&source) {
                None => ErrorKind::Transport,
                Some(Refusal::Login) => ErrorKind::Unauthorized,
                Some(Refusal::Address) => ErrorKind::NotFound,
                Some(Refusal::Encoding) => ErrorKind::UnsupportedMediaType,
                Some(Refusal::ReplySize) => ErrorKind::TooLarge,
            };
            Self::new(
                kind,
                endpoint.redact_failure(&format!("the exchange failed{causes}")),
            )
            .caused_by(endpoint.redact_source(source))
        };
        error.details.may_have_run = may_have_run;
        error
    }

    /// Names the client certificate that a policy asks for, where its lack may be why the call has failed.
    pub(super) fn with_advice_for(mut self, binding: Binding) -> Self {
        if binding.asks_for(Demands::CLIENT_CERTIFICATE)
            && matches!(self.kind(), ErrorKind::Transport | ErrorKind::Unauthorized)
        {
            self.details.message += "; the service's policy asks for a client certificate, which `Tls::client_certificate` gives";
        }
        self
    }

    /// Says that this has happened on the way to a call, which was then not made.
    #[cfg(feature = "_sessions")]
    pub(super) fn before_call(mut self, what: &str) -> Self {
        self.details.message = format!("{what}: {}", self.details.message);
        self.details.may_have_run = false;
        self
    }

    pub(super) fn caused_by(mut self, source: impl StdError + Send + Sync + 'static) -> Self {
        self.details.source = Some(Box::new(source));
        self
    }

    pub(super) fn in_reply(mut self, reply: &HttpReply, endpoint: &Endpoint) -> Self {
        self.details.add_reply(reply, endpoint);
        self
    }
}

impl Error {
    pub(super) fn from_fault(fault: Fault, detail_error: Option<crate::Error>) -> Self {
        let mut error = Self::new(
            ErrorKind::Fault,
            format!("the service answered with {fault}"),
        );
        error.details.fault = Some(fault);
        error.details.detail_error = detail_error;
        error
    }

    #[cfg(feature = "signed")]
    pub(super) fn verified(mut self) -> Self {
        self.details.trust = Trust::Verified;
        self
    }

    /// Says that anyone may have sent this fault, which then has no declared detail.
    #[cfg(feature = "signed")]
    pub(super) fn unverified(mut self, flaw: &str) -> Self {
        self.details.message += &format!("; this reply {flaw}");
        self.details.trust = Trust::Refused;
        self
    }

    /// The same error for any operation, since it is none of the operation's own.
    pub(super) fn with_none_declared<F>(self) -> Error<F> {
        Error {
            details: self.details,
            declared: None,
        }
    }

    /// Gives a fault the declared detail that `read` finds.
    pub(super) fn with_declared<F>(
        mut self,
        read: impl FnOnce(&Fault) -> Result<Option<F>, crate::Error>,
    ) -> Error<F> {
        let readable = self.details.fault.as_ref().filter(|_| {
            self.details.detail_error.is_none() && self.details.trust != Trust::Refused
        });
        let declared = readable.map_or(Ok(None), read).unwrap_or_else(|error| {
            self.details.detail_error = Some(error);
            None
        });
        Error {
            details: self.details,
            declared: declared.map(Box::new),
        }
    }
}

impl Details {
    /// Adds what is kept of the reply, and masks the secrets that it may have echoed.
    fn add_reply(&mut self, reply: &HttpReply, endpoint: &Endpoint) {
        const SHOWN: usize = 300;
        // Far more than is shown, so that the cut leaves no half of a password.
        let start = endpoint.redact(&String::from_utf8_lossy(
            &reply.body[..reply.body.len().min(64 * 1024)],
        ));
        let body = start.chars().take(SHOWN).collect();
        let is_http = reply.strings.is_none();
        self.reply = is_http.then(|| ReplyStart {
            status: reply.status,
            headers: reply.headers.clone(),
            body,
        });
        if let Some(fault) = &mut self.fault {
            fault.reason = endpoint.redact(&fault.reason);
            fault.actor = fault.actor.as_deref().map(|actor| endpoint.redact(actor));
            fault
                .headers
                .iter_mut()
                .chain([&mut fault.detail])
                .for_each(|part| endpoint.redact_tree(part, false));
        }
        if let Some(reason) = self.detail_error.take() {
            let reason = endpoint.redact_error(reason);
            self.message += &format!("; its detail doesn't fit the declared type: {reason}");
        } else if let Some(detail) = self.fault.as_ref().and_then(|fault| summary(&fault.detail)) {
            self.message += &format!("; its detail is {detail}");
        }
        self.message = endpoint.redact(&self.message);
    }
}

impl<F> fmt::Display for Error<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.details.message)?;
        match &self.details.reply {
            Some(ReplyStart { status, body, .. })
                if body.is_empty() || self.details.fault.is_some() =>
            {
                write!(f, " (HTTP {status})")
            }
            Some(ReplyStart { status, body, .. }) => {
                write!(f, " (HTTP {status}, and the body starts {body:?})")
            }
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
        self.details.source.as_deref().map(|source| source as _)
    }
}
