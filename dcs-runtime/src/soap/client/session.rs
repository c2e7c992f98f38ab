//! A client's session: its secure conversation, its own connection of net.tcp, or both.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::call::Exchange;
#[cfg(feature = "conversation")]
use super::conversation::Conversation;
use super::{Endpoint, Error, ErrorKind};
use crate::soap::Binding;
use crate::soap::message::binding::Demands;
use crate::soap::seam::line::{Line, OnCallback};
use crate::soap::security::header::is_security;

/// What the clones of a client share beyond their settings.
#[derive(Default)]
pub(super) struct Shared {
    current: Mutex<Option<Arc<Session>>>,
    /// Calls at the same time would otherwise each start a session, or renew its key.
    pub(super) starting: async_lock::Mutex<()>,
    /// The actions of the callbacks that want an answer.
    pub(super) questions: &'static [&'static str],
    pub(super) callbacks: Option<Handlers>,
    /// Why those would never be called, for each call to say.
    pub(super) problem: Option<&'static str>,
    #[cfg(feature = "digest")]
    pub(super) digest: super::digest::Digest,
}

/// Makes what takes the callbacks of a new session.
pub(super) type Handlers = Arc<dyn Fn(Weak<Session>) -> OnCallback + Send + Sync>;

/// One session. It is never opened again once it has ended: the client starts another.
pub(super) struct Session {
    /// For the messages of the session's own. They have none of the contract's headers.
    #[cfg_attr(
        not(any(feature = "callbacks", feature = "conversation")),
        allow(dead_code)
    )]
    pub(super) endpoint: Endpoint,
    #[cfg_attr(not(feature = "callbacks"), allow(dead_code))]
    pub(super) binding: Binding,
    pub(super) line: Arc<Line>,
    /// A call may have reached the service, which may so hold something for it.
    has_started: AtomicBool,
    #[cfg(feature = "conversation")]
    pub(super) conversation: Mutex<Option<Conversation>>,
}

// A panic leaves none of its parts half changed.
impl std::panic::RefUnwindSafe for Shared {}

impl Exchange<'_> {
    /// Whether the call belongs to a session. A contract's need for one counts only where the binding can have one.
    pub(super) fn has_session(&self) -> bool {
        let binding: Binding = self.binding;
        binding.asks_for(Demands::CONVERSATION)
            || self.operation.session.is_some() && binding.is_net_tcp && !binding.is_streamed
    }
}

impl Shared {
    pub(super) fn current(&self) -> MutexGuard<'_, Option<Arc<Session>>> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes sure that no later call joins `session`.
    pub(super) fn forget(&self, session: &Arc<Session>) {
        self.current().take_if(|own| Arc::ptr_eq(own, session));
    }

    /// The session for a call of the client that has `endpoint`. A call must not take a new session for the one that it counts on.
    pub(super) fn session_for(
        &self,
        exchange: &Exchange<'_>,
        endpoint: &Endpoint,
    ) -> Result<Arc<Session>, Error> {
        let mut current: Option<Arc<Session>> = self.current().clone();
        if let Some(session) = &current
            && let Some(loss) = session.line.connection().and_then(|own| own.loss())
        {
            self.forget(session);
            if session.holds_state_for(exchange) {
                return Err(
                    Error::from_transport(loss, endpoint).before_call("the call is not made")
                );
            }
            current = None;
        }
        let may_start: bool = exchange.operation.session.is_none_or(|own| own.may_start);
        if !may_start && current.is_none() {
            let message: String = format!(
                "the request can't be made: `{}` can't be the first call of a session, and this client has none",
                exchange.operation.name
            );
            return Err(Error::new(ErrorKind::Request, message));
        }
        Ok(current.unwrap_or_else(|| self.new_session(exchange.binding, endpoint)))
    }

    fn new_session(&self, binding: Binding, endpoint: &Endpoint) -> Arc<Session> {
        let mut endpoint: Endpoint = endpoint.clone();
        endpoint.soap_headers.retain(is_security);
        endpoint.typed_headers.clear();
        Arc::new_cyclic(|session| {
            let on_callback = self
                .callbacks
                .as_ref()
                .map(|handlers| handlers(Weak::clone(session)));
            Session {
                endpoint,
                binding,
                line: Arc::new(Line::new(self.questions, on_callback)),
                has_started: AtomicBool::new(false),
                #[cfg(feature = "conversation")]
                conversation: Mutex::default(),
            }
        })
    }
}

impl Session {
    pub(super) fn note_call(&self) {
        self.has_started.store(true, Ordering::Relaxed);
    }

    pub(super) fn has_started(&self) -> bool {
        self.has_started.load(Ordering::Relaxed)
    }

    /// Whether another session would not do for this call.
    pub(super) fn holds_state_for(&self, exchange: &Exchange<'_>) -> bool {
        exchange.operation.session.is_some() && self.has_started()
    }
}
