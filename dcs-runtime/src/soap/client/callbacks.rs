//! A client's part in callbacks: it hands each to the user's handlers, and secures their answers as it does its requests.

use std::borrow::Cow;
use std::sync::{Arc, Weak};

use super::Client;
use super::call::Exchange;
use super::session::{Session, Shared};
use crate::error::Result;
use crate::soap::message::envelope::{Envelope, Headers};
use crate::soap::message::mime::Package;
use crate::soap::message::operation::Operation;
use crate::soap::seam::line::{OnCallback, Secure};
use crate::soap::{Binding, HttpReply};
use crate::{Error, ReadOptions, WriteOptions, XmlElement};

/// Stands for the answer to any callback, to which no answer is due.
static ANSWER: Operation = Operation {
    name: "",
    soap_action: "",
    addressing_action: "",
    request: None,
    reply: None,
    is_rpc: false,
    is_wrapped: [false; 2],
    is_one_way: true,
    session: None,
    encoding: None,
};

impl<T> Client<T> {
    /// How its callbacks are written and read. If its binding can have none, its calls say so.
    pub(in crate::soap) fn settings_for_callbacks(&self) -> (Binding, ReadOptions, WriteOptions) {
        let binding: Binding = self.binding.for_callbacks().unwrap_or(self.binding);
        (
            binding,
            self.endpoint.read_options.clone(),
            self.endpoint.write_options.clone(),
        )
    }

    /// A client with a session of its own, whose callbacks go to `take`.
    pub(in crate::soap) fn taking_callbacks(
        self,
        take: impl Fn(HttpReply, Secure<'_>) -> Option<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        let take = Arc::new(take);
        let handlers = move |session: Weak<Session>| -> OnCallback {
            let take = Arc::clone(&take);
            Arc::new(move |callback| {
                take(callback, &|envelope, headers, end| {
                    let session = session
                        .upgrade()
                        .ok_or_else(|| Error::unwritable("the session has ended"))?;
                    session.secure(envelope, headers, end)
                })
            })
        };
        let mut shared = Shared::default();
        shared.questions = self.shared.questions;
        shared.callbacks = Some(Arc::new(handlers));
        shared.problem = self.binding.for_callbacks().err();
        Self {
            shared: Arc::new(shared),
            ..self
        }
    }
}

impl Session {
    fn secure(&self, envelope: &Envelope<'_>, headers: Headers<'_>, end: &mut Vec<u8>) -> Result {
        let exchange = Exchange {
            #[cfg(feature = "conversation")]
            token: self.token(),
            ..Exchange::new(Cow::Borrowed(&self.endpoint), self.binding, &ANSWER)
        };
        let mut raw: Vec<XmlElement> = headers.raw.to_vec();
        let security = exchange.security();
        if security.is_due() {
            raw.push(security.header(Vec::new())?);
        }
        let envelope = Envelope {
            binding: self.binding,
            body_id: None,
            ..*envelope
        };
        exchange.secure(
            &envelope,
            Headers {
                raw: &raw,
                ..headers
            },
            end,
            &Package::default(),
        )
    }
}
