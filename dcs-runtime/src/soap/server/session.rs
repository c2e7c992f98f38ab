//! A session, as a handler sees it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, io};

use super::Request;
#[cfg(feature = "net-tcp-server")]
use super::net_tcp::line::Line;
use super::refusal::Refusal;
use crate::soap::chance::random_uuid;
use crate::soap::message::operation::Operation;
use crate::soap::{AsyncTransport, Binding, HttpReply, HttpRequest};
use crate::{ReadOptions, Uuid, WriteOptions};

/// The calls of one client: a secure conversation, or else a connection of net.tcp that is not streamed. Clones share it.
///
/// ```
/// use dcs_runtime::soap::server::{Outcome, Request, Session};
/// use std::sync::atomic::{AtomicI32, Ordering};
/// # use dcs_tests::stable_2::*;
///
/// #[derive(Default)]
/// struct Calls(AtomicI32);
///
/// fn count(request: &Request<Count>) -> Outcome<CountResponse> {
///     let calls = Session::of(request)?.state::<Calls>();
///     Ok(CountResponse::new(calls.0.fetch_add(1, Ordering::Relaxed) + 1).into())
/// }
///
/// // A test of a handler gives its requests a session so.
/// let mut request: Request<Count> = Count::new("horse").into();
/// request.extensions.insert(Session::default());
/// assert_eq!([1, 2].map(|_| count(&request).unwrap().count_result), [1, 2]);
/// ```
#[derive(Clone, Default)]
pub struct Session {
    pub(super) state: Arc<State>,
    /// The way back to its client, with the binding of its endpoint.
    #[cfg(feature = "net-tcp-server")]
    pub(super) line: Option<(Arc<Line>, Binding)>,
}

/// What the calls of a session share.
pub(super) struct State {
    id: Uuid,
    inner: Mutex<(Phase, http::Extensions)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    New,
    Started,
    Ended,
}

impl Session {
    pub(super) fn new(state: Arc<State>) -> Self {
        Self {
            state,
            #[cfg(feature = "net-tcp-server")]
            line: None,
        }
    }

    /// That of a duplex connection, with the `state` of its conversation if it has one.
    #[cfg(feature = "net-tcp-server")]
    pub(super) fn on_line(state: Option<Arc<State>>, line: Arc<Line>, binding: Binding) -> Self {
        Self {
            state: state.unwrap_or_else(|| Arc::clone(&line.state)),
            line: Some((line, binding)),
        }
    }

    /// The session that `request` has come in. It fails if the endpoint's binding has none.
    pub fn of<B, H>(request: &Request<B, H>) -> io::Result<Self> {
        request.extensions.get().cloned().ok_or_else(|| {
            io::Error::new(
                io::ErrorKind::Unsupported,
                "the call has no session; only a secure conversation has one, and net.tcp that is not streamed",
            )
        })
    }

    /// What tells it from all other sessions. It is no secret, and its client doesn't know it.
    pub fn id(&self) -> Uuid {
        self.state.id
    }

    /// Its value of the type `T`, which is made when it is first asked for. The session lets go of it when it ends.
    pub fn state<T: Default + Send + Sync + 'static>(&self) -> Arc<T> {
        if let Some(value) = self.state.inner().1.get::<Arc<T>>() {
            return Arc::clone(value);
        }
        // Outside the lock, since it is the user's code.
        let value: Arc<T> = Arc::default();
        match &mut *self.state.inner() {
            (Phase::Ended, _) => value,
            (_, values) => Arc::clone(values.get_or_insert_with(|| Arc::clone(&value))),
        }
    }

    /// Whether more calls may come in it.
    pub fn is_open(&self) -> bool {
        self.state.inner().0 != Phase::Ended
    }
}

impl Session {
    /// How callbacks to its client are written and read, if there can be any.
    pub(in crate::soap) fn settings_for_callbacks(
        &self,
    ) -> io::Result<(Binding, ReadOptions, WriteOptions)> {
        #[cfg(feature = "net-tcp-server")]
        if let Some((line, binding)) = &self.line {
            let mut plain: Binding = binding.for_callbacks().map_err(io::Error::other)?;
            if binding.asks_for(crate::soap::message::binding::Demands::TIMESTAMP) {
                plain = plain.timestamp();
            }
            return Ok((plain, line.read_options.clone(), line.write_options.clone()));
        }
        Err(no_way_back())
    }
}

fn no_way_back() -> io::Error {
    io::Error::new(
        io::ErrorKind::Unsupported,
        "callbacks need a session over net.tcp",
    )
}

/// A generated client for callbacks sends through this.
impl AsyncTransport for Session {
    #[cfg_attr(not(feature = "net-tcp-server"), allow(unused_variables))]
    async fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        #[cfg(feature = "net-tcp-server")]
        if let Some((line, _)) = &self.line {
            return line.call_back(request).await;
        }
        Err(no_way_back())
    }
}

impl State {
    fn inner(&self) -> MutexGuard<'_, (Phase, http::Extensions)> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Refuses a call that can't come now.
    pub(super) fn admit(&self, operation: &Operation, binding: Binding) -> Result<(), Refusal> {
        let may_start: bool = operation.session.is_none_or(|own| own.may_start);
        match self.inner().0 {
            Phase::Ended => Err(Refusal::session_ended()),
            Phase::New if !may_start => Err(Refusal::session_not_started(operation.name, binding)),
            _ => Ok(()),
        }
    }

    /// Notes that a handler has been given a call.
    pub(super) fn start(&self) {
        if let (phase @ Phase::New, _) = &mut *self.inner() {
            *phase = Phase::Started;
        }
    }

    pub(super) fn end(&self) {
        let old = std::mem::replace(&mut *self.inner(), (Phase::Ended, http::Extensions::new()));
        // Dropping the values runs the user's code.
        _ = super::running::run_past_panics(|| drop(old));
    }
}

impl Default for State {
    fn default() -> Self {
        Self {
            id: random_uuid(),
            inner: Mutex::new((Phase::New, http::Extensions::new())),
        }
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session")
            .field("id", &self.id())
            .finish_non_exhaustive()
    }
}
