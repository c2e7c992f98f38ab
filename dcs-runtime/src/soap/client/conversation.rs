//! A client's part in a secure conversation: it starts, renews and cancels one.

use std::borrow::Cow;
use std::io;
use std::sync::{Arc, MutexGuard, PoisonError};
use std::time::Duration;

use super::call::{Body, Exchange};
use super::delivery::{Delivery, Letter, fault_in};
use super::session::Session;
use super::{Endpoint, Error, ErrorKind};
use crate::contract::Codec;
use crate::read::Capture;
use crate::soap::clock::Instant;
use crate::soap::message::binding::Demands;
use crate::soap::message::envelope::Expected;
use crate::soap::security::conversation::{Entropy, Step, Token, Version};
use crate::soap::{Binding, HttpReply, HttpRequest, Nothing};
use crate::{ReadOptions, WriteOptions, XmlElement};

/// How long cancelling may take when a client is dropped.
const ON_DROP: Duration = Duration::from_secs(2);

/// A conversation that a service has granted.
#[derive(Clone)]
pub(super) struct Conversation {
    token: Arc<Token>,
    binding: Binding,
    /// When its key is to be renewed: after two thirds of its time, as in WCF.
    due: Option<Instant>,
}

/// A request of the conversation's own.
struct Errand {
    exchange: Exchange<'static>,
    letter: Letter<'static>,
    entropy: Entropy,
}

impl Session {
    fn conversation(&self) -> MutexGuard<'_, Option<Conversation>> {
        self.conversation
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn token(&self) -> Option<Arc<Token>> {
        self.conversation()
            .as_ref()
            .map(|own| Arc::clone(&own.token))
    }

    fn errand(
        &self,
        step: Step,
        binding: Binding,
        token: Option<Arc<Token>>,
        endpoint: Endpoint,
    ) -> Result<Errand, Error> {
        let version: &'static Version = Version::of(binding);
        let endpoint = Endpoint {
            read_options: ReadOptions::new().repair(endpoint.read_options.repair),
            write_options: WriteOptions::new(),
            ..endpoint
        };
        let entropy: Entropy = endpoint
            .entropy
            .map_or_else(Entropy::new, Ok)
            .map_err(|error| {
                Error::new(
                    ErrorKind::Request,
                    format!("there are no random bytes: {error}"),
                )
            })?;
        let request: XmlElement = version.request(step, &entropy, token.as_deref());
        // As in WCF, a login has a connection of its own.
        let (binding, line) = match step {
            Step::Cancel => (binding, Arc::clone(&self.line)),
            _ => (binding.starting_conversation(), Arc::default()),
        };
        let exchange = Exchange {
            token,
            line: Some(line),
            ..Exchange::new(Cow::Owned(endpoint), binding, version.operation(step))
        };
        let body: Body = exchange
            .body(&|writer| writer.raw_element(&request))
            .map_err(|error| exchange.unwritable(error))?;
        Ok(Errand {
            exchange,
            letter: Letter {
                headers: None,
                body,
            },
            entropy,
        })
    }

    /// The request that ends its conversation, if one is due. There is only ever one.
    fn farewell(&self) -> Option<Result<Errand, Error>> {
        let Conversation { token, binding, .. } = self.conversation().take()?;
        let is_lost: bool = self
            .line
            .connection()
            .is_some_and(|own| own.loss().is_some());
        (!is_lost && !binding.conversation.has_no_cancel)
            .then(|| self.errand(Step::Cancel, binding, Some(token), self.endpoint.clone()))
    }
}

impl Drop for Session {
    /// WCF holds only so many conversations, and one that isn't cancelled keeps its place for ten minutes.
    fn drop(&mut self) {
        if let Some(courier) = self.line.courier()
            && let Some(Ok(Errand {
                exchange, letter, ..
            })) = self.farewell()
            && let Ok(request) = exchange.request(None, letter.body)
        {
            courier(HttpRequest {
                timeout: ON_DROP,
                ..request
            });
        }
    }
}

impl<S, Sending> Delivery<'_, S>
where
    S: Fn(HttpRequest) -> Sending,
    Sending: Future<Output = io::Result<HttpReply>>,
{
    /// Gives the call a token that holds. That may take another session, if the call counts on nothing in this one.
    pub(super) async fn join_conversation(
        &self,
        mut session: Arc<Session>,
        exchange: &mut Exchange<'_>,
    ) -> Result<Arc<Session>, Error> {
        let held: Option<Conversation> = session.conversation().clone();
        if let Some(held) = held.filter(|own| own.due.is_some_and(|due| due <= Instant::now())) {
            let holds_state: bool = session.holds_state_for(exchange);
            let renewed: Option<Result<(), Error>> = match held.binding.conversation.has_no_renewal
            {
                true => holds_state.then_some(Ok(())),
                false => Some(self.obtain(Step::Renew, &session, exchange).await),
            };
            match renewed {
                Some(Ok(())) => {}
                Some(Err(error)) if error.kind() != ErrorKind::Fault => return Err(error),
                refusal => {
                    self.shared.forget(&session);
                    _ = self.end(session).await;
                    refusal.filter(|_| holds_state).transpose()?;
                    session = self.shared.session_for(exchange, self.endpoint)?;
                }
            }
        }
        if session.token().is_none() {
            self.obtain(Step::Issue, &session, exchange).await?;
        }
        exchange.token = session.token();
        Ok(session)
    }

    /// Logs in, for a new conversation or a new key. `call` is the one that needs it.
    async fn obtain(
        &self,
        step: Step,
        session: &Session,
        call: &Exchange<'_>,
    ) -> Result<(), Error> {
        let failed = |error: Error| {
            error.before_call(match step {
                Step::Renew => "the secure conversation can't be renewed",
                _ => "the secure conversation can't be started",
            })
        };
        let endpoint = Endpoint {
            http_headers: call.endpoint.http_headers.clone(),
            timeout: call.endpoint.timeout,
            timeout_setting: call.endpoint.timeout_setting,
            ..session.endpoint.clone()
        };
        let asked: Instant = Instant::now();
        let mut errand: Errand = session
            .errand(step, call.binding, session.token(), endpoint)
            .map_err(failed)?;
        let response: XmlElement = self.run(&mut errand).await.map_err(failed)?;
        let token: Token = Version::of(call.binding)
            .token(&response, &errand.entropy)
            .map_err(|flaw| failed(Error::new(ErrorKind::Reply, format!("the reply {flaw}"))))?;
        *session.conversation() = Some(Conversation {
            due: token
                .lifetime
                .and_then(|lifetime| asked.checked_add(lifetime / 3 * 2)),
            token: Arc::new(token),
            binding: call.binding,
        });
        Ok(())
    }

    /// Sends a request, and gives the body of its response.
    async fn run(&self, errand: &mut Errand) -> Result<XmlElement, Error> {
        let reply: HttpReply = self.post(&errand.exchange, &mut errand.letter).await?;
        #[cfg(feature = "net-tcp")]
        if let Some(line) = errand.exchange.line.take().and_then(Arc::into_inner) {
            super::delivery::close_connection(Arc::new(line)).await;
        }
        let mut response = XmlElement::default();
        let expected = Expected {
            form: errand.exchange.operation.reply_form(),
            body_shape: Nothing::SHAPE,
            read_body: &mut |reader| {
                reader
                    .raw_element(Capture::Wildcard)
                    .map(|own| response = own)
            },
            headers: Nothing::SHAPE,
            read_header: &mut |_, _| Ok(()),
        };
        match errand.exchange.judge(&reply, expected) {
            Ok(_) => Ok(response),
            Err(error) => Err(error.in_reply(&reply, &errand.exchange.endpoint)),
        }
    }

    /// A conversation that the service has forgotten has ended too.
    pub(super) async fn cancel(&self, session: &Session) -> Result<(), Error> {
        let Some(mut errand) = session.farewell().transpose()? else {
            return Ok(());
        };
        match self.run(&mut errand).await {
            Err(error)
                if !error.fault().is_some_and(|fault| {
                    has_code(fault, "BadContextToken", errand.exchange.binding)
                }) =>
            {
                Err(error)
            }
            _ => Ok(()),
        }
    }

    /// Whether the service has refused the call's token, and so not run it, and another token would do.
    pub(super) fn is_worth_repeating(
        &self,
        session: &Arc<Session>,
        exchange: &Exchange<'_>,
        reply: &HttpReply,
    ) -> bool {
        let binding: Binding = exchange.binding;
        let Some(fault) = binding
            .asks_for(Demands::CONVERSATION)
            .then(|| fault_in(reply))
            .flatten()
        else {
            return false;
        };
        if has_code(&fault, "RenewNeeded", binding) {
            let mut conversation = session.conversation();
            let is_refused = |own: &&mut Conversation| {
                exchange
                    .token
                    .as_ref()
                    .is_some_and(|token| Arc::ptr_eq(token, &own.token))
            };
            conversation
                .iter_mut()
                .filter(is_refused)
                .for_each(|own| own.due = Some(Instant::now()));
            return true;
        }
        if !has_code(&fault, "BadContextToken", binding) {
            return false;
        }
        self.shared.forget(session);
        session.conversation().take();
        !session.holds_state_for(exchange)
    }
}

/// The namespace of 2005 counts under either version, in case a service has only that for its codes.
fn has_code(fault: &crate::soap::Fault, name: &str, binding: Binding) -> bool {
    let namespaces = [binding, binding.secure_conversation()].map(|own| Version::of(own).context);
    let mut codes = fault.subcodes.iter().chain([&fault.code]);
    codes.any(|code| code.name() == name && namespaces.contains(&code.namespace()))
}

/// Makes an endpoint give these bytes for each key, so that a test can hold it against a recording.
pub fn with_entropy(endpoint: Endpoint, bytes: [u8; 32]) -> Endpoint {
    Endpoint {
        entropy: Some(Entropy(bytes)),
        ..endpoint
    }
}
