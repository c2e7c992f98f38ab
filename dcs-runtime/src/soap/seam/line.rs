//! What a client's session shares with the transport that carries its calls.
#![cfg_attr(
    not(all(feature = "conversation", feature = "net-tcp")),
    allow(dead_code)
)]

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::{HttpReply, HttpRequest};
#[cfg(feature = "server")]
use crate::soap::message::envelope::{Envelope, Headers};

/// A connection of net.tcp that one session has to itself.
pub(in crate::soap) trait OwnConnection: Send + Sync {
    /// Any number of these may be under way at once.
    fn exchange(
        &self,
        request: &HttpRequest,
        deadline: Option<std::time::Instant>,
    ) -> io::Result<HttpReply>;
    /// Why it takes no more calls, if so.
    fn loss(&self) -> Option<io::Error>;
    /// Says goodbye, and waits a moment for the answer.
    fn close(&self);
}

/// Takes a callback, and gives the envelope that answers it, if one does.
pub(in crate::soap) type OnCallback = Arc<dyn Fn(HttpReply) -> Option<Vec<u8>> + Send + Sync>;
/// Sends a request, and doesn't tell what has come of it.
type Courier = Box<dyn Fn(HttpRequest) + Send + Sync>;

/// The transport's side of one session.
#[derive(Default)]
pub(in crate::soap) struct Line {
    /// It is opened by the first call, and never again.
    connection: OnceLock<Box<dyn OwnConnection>>,
    opening: Mutex<()>,
    /// For the last request of a session that is dropped. A built-in transport leaves it here.
    courier: OnceLock<Courier>,
    pub(in crate::soap) on_callback: Option<OnCallback>,
    /// The actions of the callbacks that want an answer.
    pub(in crate::soap) questions: &'static [&'static str],
}

impl Line {
    pub(in crate::soap) fn new(
        questions: &'static [&'static str],
        on_callback: Option<OnCallback>,
    ) -> Self {
        Self {
            questions,
            on_callback,
            ..Self::default()
        }
    }

    pub(in crate::soap) fn connection(&self) -> Option<&dyn OwnConnection> {
        self.connection.get().map(Box::as_ref)
    }

    pub(in crate::soap) fn connect(
        &self,
        open: impl FnOnce() -> io::Result<Box<dyn OwnConnection>>,
    ) -> io::Result<&dyn OwnConnection> {
        let _turn: MutexGuard<'_, ()> = self.opening.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(connection) = self.connection() {
            return Ok(connection);
        }
        let opened: Box<dyn OwnConnection> = open()?;
        Ok(self.connection.get_or_init(|| opened).as_ref())
    }

    pub(in crate::soap) fn courier(&self) -> Option<&Courier> {
        self.courier.get()
    }
}

// A panic leaves none of its parts half changed.
impl std::panic::RefUnwindSafe for Line {}

impl HttpRequest {
    /// Gives the request's session a way to send its last request through `transport`.
    #[cfg(any(feature = "net-tcp", feature = "reqwest", feature = "ureq"))]
    pub(in crate::soap) fn leave_courier<T: Clone + Send + Sync + 'static>(
        &self,
        transport: &T,
        send: fn(&T, HttpRequest),
    ) {
        if let Some(line) = &self.needs.line {
            line.courier.get_or_init(|| {
                let transport: T = transport.clone();
                Box::new(move |request| send(&transport, request))
            });
        }
    }
}

/// Puts the start of an envelope before its end, with the security of a client's session.
#[cfg(feature = "server")]
pub(in crate::soap) type Secure<'s> =
    &'s (dyn Fn(&Envelope<'_>, Headers<'_>, &mut Vec<u8>) -> crate::error::Result + Sync);
