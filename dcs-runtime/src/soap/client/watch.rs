//! What lets a user watch calls: the hook, and the spans of the feature `tracing`.

use super::call::Exchange;
use crate::error::Result;
use crate::soap::message::content::Content;

/// A request or a reply, for [`Endpoint::on_message`](super::Endpoint::on_message).
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// let endpoint = Endpoint::new("https://shop.example/")
///     .credentials("al", "sesame")
///     .on_message(|message: &Message| assert!(message.xml.contains(">***</o:Password>")));
/// ShopClient::new((), endpoint).buy(&Buy::new(2)).to_request()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// The operation's name in the WSDL.
    pub operation: &'static str,
    /// The HTTP status of a reply, or `None` for a request.
    pub status: Option<u16>,
    /// The envelope, as text even if it travels as binary XML, or whatever came in its place.
    ///
    /// The endpoint's passwords are masked, and so is all that is inside an element or an attribute whose name
    /// has `password`, `passwd`, `pwd`, `secret`, `token`, `apikey`, `accesskey` or `sessionid` in it.
    pub xml: String,
}

impl Exchange<'_> {
    /// Shows a message to the hook, if there is one.
    pub(super) fn show<'b>(
        &self,
        status: Option<u16>,
        body: &[u8],
        content: impl FnOnce() -> Result<Content<'b>>,
    ) {
        if let Some(hook) = &self.endpoint.on_message {
            let text = match content() {
                Ok(content) => content.to_text(&self.endpoint.read_options),
                Err(_) => String::from_utf8_lossy(body).into_owned(),
            };
            hook.call(&Message {
                operation: self.operation.name,
                status,
                xml: self.endpoint.redact(&text),
            });
        }
    }
}

#[cfg(feature = "tracing")]
pub(super) use traced::Span;
#[cfg(not(feature = "tracing"))]
pub(super) use untraced::Span;

#[cfg(feature = "tracing")]
mod traced {
    use tracing::Instrument;
    use tracing::field::{Empty, debug};

    use crate::soap::client::call::Exchange;
    use crate::soap::message::address::public_part;
    use crate::soap::{Error, Reply};

    /// The span of one call.
    pub(in crate::soap) struct Span(tracing::Span);

    impl Span {
        pub(in crate::soap) fn of(exchange: &Exchange<'_>) -> Self {
            Self(tracing::info_span!(
                "soap_call",
                operation = exchange.operation.name,
                url = public_part(&exchange.endpoint.url),
                status = Empty,
                repairs = Empty,
                error = Empty,
            ))
        }

        pub(in crate::soap) fn run<T>(&self, call: impl FnOnce() -> T) -> T {
            self.0.in_scope(call)
        }

        pub(in crate::soap) fn wait<F: Future>(
            &self,
            call: F,
        ) -> impl Future<Output = F::Output> + use<F> {
            call.instrument(self.0.clone())
        }

        pub(in crate::soap) fn end<B, H, F>(
            &self,
            status: Option<u16>,
            outcome: &Result<Reply<B, H>, Error<F>>,
        ) {
            self.0.record("status", status);
            match outcome {
                Ok(reply) => self.0.record("repairs", reply.repairs.len()),
                Err(error) => self.0.record("error", debug(error.kind())),
            };
        }
    }
}

#[cfg(not(feature = "tracing"))]
mod untraced {
    use crate::soap::client::call::Exchange;

    /// Stands for the span of a call, and does nothing.
    pub(in crate::soap) struct Span;

    impl Span {
        pub(in crate::soap) fn of(_: &Exchange<'_>) -> Self {
            Self
        }

        pub(in crate::soap) fn run<T>(&self, call: impl FnOnce() -> T) -> T {
            call()
        }

        pub(in crate::soap) fn wait<F: Future>(&self, call: F) -> F {
            call
        }

        pub(in crate::soap) fn end<T>(&self, _status: Option<u16>, _outcome: &T) {}
    }
}
