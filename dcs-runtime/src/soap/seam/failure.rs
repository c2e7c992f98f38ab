//! What the built-in transports know of a failure beyond its cause.

use std::error::Error;
use std::{fmt, io};

/// Travels inside the `io::Error` that a transport gives.
#[derive(Debug)]
#[cfg_attr(
    not(any(feature = "net-tcp", feature = "reqwest", feature = "ureq")),
    allow(dead_code)
)]
struct Failure {
    is_unsent: bool,
    refusal: Option<Refusal>,
    summary: &'static str,
    cause: io::Error,
}

/// What HTTP would have said with a status.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(all(feature = "net-tcp", feature = "windows")), allow(dead_code))]
pub(in crate::soap) enum Refusal {
    Login,
    Address,
    Encoding,
    ReplySize,
}

pub(in crate::soap) fn refusal(error: &io::Error) -> Option<Refusal> {
    causes(error).find_map(|cause| {
        cause
            .downcast_ref::<io::Error>()?
            .get_ref()?
            .downcast_ref::<Failure>()?
            .refusal
    })
}

/// `summary` says what to do about `cause`.
#[cfg(feature = "net-tcp")]
pub(in crate::soap) fn refused(
    refusal: Option<Refusal>,
    summary: &'static str,
    cause: String,
) -> io::Error {
    io::Error::other(Failure {
        is_unsent: false,
        refusal,
        summary,
        cause: io::Error::other(cause),
    })
}

pub(in crate::soap) fn was_never_sent(error: &io::Error) -> bool {
    match error
        .get_ref()
        .and_then(|inner| inner.downcast_ref::<Failure>())
    {
        Some(failure) => failure.is_unsent,
        None => error.kind() == io::ErrorKind::ConnectionRefused,
    }
}

/// Names the way past a handshake that rustls and the server could not agree on.
#[cfg(any(feature = "reqwest", feature = "ureq"))]
pub(in crate::soap) fn with_tls_advice(cause: io::Error) -> io::Error {
    const SUMMARY: &str = "TLS failed; if the server has only old ciphers or renegotiates, `Tls::native` reaches \
                           it, under the feature `native-tls`";
    // Neither transport gives rustls's own error, only its words.
    let is_refusal = |cause: &(dyn Error + 'static)| {
        ["HandshakeFailure", "peer is incompatible"]
            .iter()
            .any(|word| cause.to_string().contains(word))
    };
    if !causes(&cause).any(is_refusal) {
        return cause;
    }
    io::Error::new(
        cause.kind(),
        Failure {
            is_unsent: was_never_sent(&cause),
            refusal: None,
            summary: SUMMARY,
            cause,
        },
    )
}

pub(in crate::soap) fn causes(error: &io::Error) -> impl Iterator<Item = &(dyn Error + 'static)> {
    std::iter::successors(Some(error as &(dyn Error + 'static)), |&cause| {
        cause.source()
    })
}

/// Says that no byte of the request's body has left.
#[cfg(any(feature = "net-tcp", feature = "reqwest", feature = "ureq"))]
pub(in crate::soap) fn unsent(cause: io::Error) -> io::Error {
    io::Error::new(
        cause.kind(),
        Failure {
            is_unsent: true,
            refusal: None,
            summary: "nothing was sent",
            cause,
        },
    )
}

/// Explains a server that has hung up on a request of `size` bytes, if that is likely to be why.
#[cfg(any(feature = "reqwest", feature = "ureq"))]
pub(in crate::soap) fn after_sending(cause: io::Error, size: usize) -> io::Error {
    /// WCF's default limit.
    const LARGE: usize = 64 * 1024;
    const SUMMARY: &str = "the server hung up on a large request, as many do in place of HTTP 413; send less at \
                           once, or have its limit raised (`maxReceivedMessageSize` in WCF)";
    let is_hang_up = |cause: &(dyn Error + 'static)| {
        cause.downcast_ref::<io::Error>().is_some_and(|cause| {
            use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset};
            matches!(
                cause.kind(),
                BrokenPipe | ConnectionAborted | ConnectionReset
            )
        })
    };
    if size < LARGE || !causes(&cause).any(is_hang_up) {
        return cause;
    }
    io::Error::new(
        cause.kind(),
        Failure {
            is_unsent: false,
            refusal: None,
            summary: SUMMARY,
            cause,
        },
    )
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.summary)
    }
}

impl Error for Failure {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.cause)
    }
}
