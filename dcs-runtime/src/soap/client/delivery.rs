//! A call that takes more than one exchange, or belongs to a session.
//!
//! The steps are written once, as a future. A blocking call runs that on its own thread, where no step waits but for another call.

use std::io;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::call::{Body, Exchange};
use super::session::{Session, Shared};
use super::{Endpoint, Error};
use crate::soap::clock::Instant;
use crate::soap::message::binding::Demands;
use crate::soap::message::fault;
use crate::soap::{Fault, HttpReply, HttpRequest};
use crate::{ReadOptions, XmlElement};

/// All the exchanges of one call, or of closing. `S` sends a request.
pub(super) struct Delivery<'d, S> {
    pub(super) shared: &'d Shared,
    /// The client's own, without what the call has changed.
    pub(super) endpoint: &'d Endpoint,
    send: S,
    /// When its first step began.
    started: OnceLock<Instant>,
}

/// A request's own typed headers, and its body.
pub(super) struct Letter<'l> {
    pub(super) headers: Option<&'l [XmlElement]>,
    pub(super) body: Body,
}

/// Notes a call whose future is dropped on the way, since that may have reached the service too.
struct Underway<'s>(Option<&'s Session>);

impl Drop for Underway<'_> {
    fn drop(&mut self) {
        self.0.iter().for_each(|session| session.note_call());
    }
}

impl Exchange<'_> {
    /// Whether the call is more than one request and its reply.
    pub(super) fn needs_delivery(&self, shared: &Shared) -> bool {
        self.has_session() || self.may_repeat() || shared.problem.is_some()
    }

    /// Whether the service may refuse a request in a way that asks for it again.
    fn may_repeat(&self) -> bool {
        #[cfg(feature = "digest")]
        if self.digest_login().is_some() {
            return true;
        }
        self.binding.asks_for(Demands::CONVERSATION)
    }
}

impl<'d, S, Sending> Delivery<'d, S>
where
    S: Fn(HttpRequest) -> Sending,
    Sending: Future<Output = io::Result<HttpReply>>,
{
    pub(super) fn new(shared: &'d Shared, endpoint: &'d Endpoint, send: S) -> Self {
        Self {
            shared,
            endpoint,
            send,
            started: OnceLock::new(),
        }
    }

    /// Makes a call, and gives what has come back.
    pub(super) async fn call(
        &self,
        exchange: &mut Exchange<'_>,
        mut letter: Letter<'_>,
    ) -> Result<HttpReply, Error> {
        if let Some(problem) = self.shared.problem {
            return Err(exchange.unwritable(crate::Error::unwritable(problem)));
        }
        if !exchange.has_session() {
            return self.post(exchange, &mut letter).await;
        }
        exchange
            .check()
            .map_err(|error| exchange.unwritable(error))?;
        let session: Arc<Session> = self.join(exchange).await?;
        let outcome = self.post_in(&session, exchange, &mut letter).await;
        #[cfg(feature = "conversation")]
        let (session, outcome) = match &outcome {
            Ok(reply) if self.is_worth_repeating(&session, exchange, reply) => {
                drop(session);
                let session: Arc<Session> = self.join(exchange).await?;
                let outcome = self.post_in(&session, exchange, &mut letter).await;
                (session, outcome)
            }
            _ => (session, outcome),
        };
        self.leave(session, exchange, &outcome).await;
        outcome
    }

    async fn post_in(
        &self,
        session: &Session,
        exchange: &Exchange<'_>,
        letter: &mut Letter<'_>,
    ) -> Result<HttpReply, Error> {
        let mut underway = Underway(Some(session));
        let outcome = self.post(exchange, letter).await;
        underway.0.take();
        outcome
    }

    /// Sends one request, in what is left of the call's time.
    pub(super) async fn post(
        &self,
        exchange: &Exchange<'_>,
        letter: &mut Letter<'_>,
    ) -> Result<HttpReply, Error> {
        #[cfg(feature = "digest")]
        if let Some(login) = exchange.digest_login() {
            let mut count: usize = 0;
            loop {
                // Each is made anew, since a server may have noted the nonce of the last.
                let mut request: HttpRequest = self.request(exchange, letter)?;
                self.shared
                    .digest
                    .authorize(&mut request, login)
                    .map_err(|error| exchange.unwritable(error))?;
                let reply: HttpReply = self.send(exchange, request).await?;
                count += 1;
                if !self.shared.digest.takes_challenge(&reply, count) {
                    return Ok(reply);
                }
            }
        }
        self.send(exchange, self.request(exchange, letter)?).await
    }

    async fn send(
        &self,
        exchange: &Exchange<'_>,
        request: HttpRequest,
    ) -> Result<HttpReply, Error> {
        (self.send)(request)
            .await
            .map_err(|error| Error::from_transport(error, &exchange.endpoint))
    }

    fn request(
        &self,
        exchange: &Exchange<'_>,
        letter: &mut Letter<'_>,
    ) -> Result<HttpRequest, Error> {
        let spent: Duration = self.started.get().map_or(Duration::ZERO, Instant::elapsed);
        self.started.get_or_init(Instant::now);
        let left: Duration = exchange.endpoint.timeout.saturating_sub(spent);
        if left.is_zero() {
            let error = Error::from_transport(io::ErrorKind::TimedOut.into(), &exchange.endpoint);
            return Err(error.before_call("the call is not made"));
        }
        let body: Body = match exchange.may_repeat() {
            true => letter.body.clone(),
            false => std::mem::take(&mut letter.body),
        };
        let request = exchange.request(letter.headers, body);
        request
            .map(|request| HttpRequest {
                timeout: left,
                ..request
            })
            .map_err(|error| exchange.unwritable(error))
    }

    /// Puts the call into the client's session, which it starts if need be.
    async fn join(&self, exchange: &mut Exchange<'_>) -> Result<Arc<Session>, Error> {
        self.started.get_or_init(Instant::now);
        let _turn = self.shared.starting.lock().await;
        let session: Arc<Session> = self.shared.session_for(exchange, self.endpoint)?;
        #[cfg(feature = "conversation")]
        let session: Arc<Session> = match exchange.binding.asks_for(Demands::CONVERSATION) {
            true => self.join_conversation(session, exchange).await?,
            false => session,
        };
        exchange.line = Some(Arc::clone(&session.line));
        *self.shared.current() = Some(Arc::clone(&session));
        Ok(session)
    }

    async fn leave(
        &self,
        session: Arc<Session>,
        exchange: &Exchange<'_>,
        outcome: &Result<HttpReply, Error>,
    ) {
        let may_have_run: bool = outcome.as_ref().map_or_else(Error::may_have_run, |_| true);
        if may_have_run {
            session.note_call();
        }
        // A loss is told once: by this call, or else by the next.
        let is_lost: bool = session
            .line
            .connection()
            .is_some_and(|own| own.loss().is_some());
        let tells_loss: bool = is_lost
            && outcome
                .as_ref()
                .map_or(true, |reply| fault_in(reply).is_some());
        let ends: bool = may_have_run && exchange.operation.session.is_some_and(|own| own.ends);
        if tells_loss || ends || !session.has_started() && exchange.operation.session.is_some() {
            self.shared.forget(&session);
            // The call's own outcome is what counts, and the service ends a forsaken session itself.
            _ = self.end(session).await;
        }
    }

    /// Ends the client's session, if it has one.
    pub(super) async fn close(&self) -> Result<(), Error> {
        let _turn = self.shared.starting.lock().await;
        let session: Option<Arc<Session>> = self.shared.current().take();
        match session {
            Some(session) => self.end(session).await,
            None => Ok(()),
        }
    }

    /// If calls are still under way in `session`, it ends once the last of them lets go of it.
    pub(super) async fn end(&self, session: Arc<Session>) -> Result<(), Error> {
        let Some(session) = Arc::into_inner(session) else {
            return Ok(());
        };
        #[cfg(feature = "conversation")]
        let outcome: Result<(), Error> = self.cancel(&session).await;
        #[cfg(not(feature = "conversation"))]
        let outcome: Result<(), Error> = Ok(());
        #[cfg(feature = "net-tcp")]
        close_connection(Arc::clone(&session.line)).await;
        drop(session);
        outcome
    }
}

/// Ends the connection of `line`, if it has one. That waits for the service, and so takes a thread of a pool.
#[cfg(feature = "net-tcp")]
pub(super) async fn close_connection(line: Arc<crate::soap::seam::line::Line>) {
    if line.connection().is_some() {
        blocking::unblock(move || line.connection().iter().for_each(|own| own.close())).await;
    }
}

pub(super) fn fault_in(reply: &HttpReply) -> Option<Fault> {
    let may_be_fault: bool = reply.status != 200 || reply.strings.is_some();
    let content = reply.content().ok().filter(|_| may_be_fault)?;
    fault::find(&content, &ReadOptions::new().repair(true), None).map(|(fault, _)| fault)
}
