//! A duplex connection, as its calls see it: whose it is, whose turn it is, and the way back to its client.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use tokio::sync::{mpsc, oneshot, watch};

use crate::soap::framing::encoding::{Encoding, accepted};
use crate::soap::framing::records::{self, Mode};
use crate::soap::framing::relation::Relation;
use crate::soap::message::addressing::is_message_id;
use crate::soap::seam::failure::unsent;
use crate::soap::security::Flaw;
use crate::soap::server::authentication::Identity;
use crate::soap::server::running::within;
use crate::soap::server::service::Server;
use crate::soap::server::session::State;
use crate::soap::{HttpReply, HttpRequest};
use crate::{ReadOptions, Uuid, WriteOptions};

/// How many calls of one connection may run while callbacks wait for their answers.
const MAX_RUNNING: usize = 16;

/// Records for the client.
pub(super) enum Outgoing {
    More(Vec<u8>),
    Last(Vec<u8>),
}

/// What the calls of one connection share.
pub(in crate::soap::server) struct Line {
    outgoing: mpsc::Sender<Outgoing>,
    encoding: Encoding,
    /// For callbacks and their answers.
    pub(in crate::soap::server) read_options: ReadOptions,
    pub(in crate::soap::server) write_options: WriteOptions,
    calls: watch::Sender<Calls>,
    /// The callbacks that wait, by their `MessageID`s. `None` once no answer can come.
    waiting: Mutex<Option<Waiting>>,
    /// Until then, no envelope need be looked at for whether it is an answer.
    has_asked: AtomicBool,
    /// Its session, unless it has a conversation.
    pub(in crate::soap::server) state: Arc<State>,
    /// Who has made its first call, and in which conversation.
    owner: OnceLock<(Identity, Option<String>)>,
}

type Waiting = Vec<(Uuid, oneshot::Sender<HttpReply>)>;

#[derive(Default)]
struct Calls {
    running: usize,
    /// How many callbacks wait for their answers.
    asking: usize,
    has_hung_up: bool,
}

/// Counts a call that runs, for as long as it is held.
pub(super) struct Turn(Arc<Line>);

/// The same for a callback that waits.
struct Asking<'l>(&'l Line, Uuid);

fn ended() -> io::Error {
    io::Error::new(io::ErrorKind::ConnectionAborted, "the session has ended")
}

impl Line {
    pub(super) fn new(
        outgoing: mpsc::Sender<Outgoing>,
        encoding: Encoding,
        server: &Server,
    ) -> Self {
        Self {
            outgoing,
            encoding,
            read_options: server.settings.read_options.clone(),
            write_options: server.settings.write_options.clone(),
            calls: watch::Sender::default(),
            waiting: Mutex::new(Some(Vec::new())),
            has_asked: AtomicBool::new(false),
            state: Arc::default(),
            owner: OnceLock::new(),
        }
    }

    fn waiting(&self) -> MutexGuard<'_, Option<Waiting>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn until(&self, holds: impl FnMut(&Calls) -> bool) {
        _ = self.calls.subscribe().wait_for(holds).await;
    }

    pub(super) async fn idle(&self) {
        self.until(|calls| calls.running == 0).await;
    }

    pub(super) async fn hung_up(&self) {
        self.until(|calls| calls.has_hung_up).await;
    }

    /// Waits until the next call may start. `None` if none may any more.
    pub(super) async fn turn(self: &Arc<Self>) -> Option<Turn> {
        self.until(|calls| calls.running == 0 || calls.asking > 0 && calls.running < MAX_RUNNING)
            .await;
        self.calls.send_modify(|calls| calls.running += 1);
        Some(Turn(Arc::clone(self))).filter(|_| !self.calls.borrow().has_hung_up)
    }

    /// Ends the session once the calls that run have their answers.
    pub(in crate::soap::server) fn hang_up(&self) {
        self.calls.send_modify(|calls| calls.has_hung_up = true);
    }

    /// Makes sure that a call is by whoever has made the first, since its state and its callbacks are theirs.
    pub(in crate::soap::server) fn claim(
        &self,
        identity: &Identity,
        conversation: Option<&str>,
    ) -> Result<(), Flaw> {
        let (first, its) = self
            .owner
            .get_or_init(|| (identity.clone(), conversation.map(String::from)));
        match (first, its.as_deref()) == (identity, conversation) {
            true => Ok(()),
            false => Err(Flaw::invalid("has another login than its session")),
        }
    }

    pub(super) async fn send(&self, records: Outgoing) -> io::Result<()> {
        self.outgoing.send(records).await.map_err(|_| ended())
    }

    /// Hands `message` to the callback that it answers, or else gives it back.
    pub(super) fn unless_an_answer(&self, message: HttpReply) -> Option<HttpReply> {
        let relation: Option<Relation> = self
            .has_asked
            .load(Ordering::SeqCst)
            .then(|| Relation::of(&message));
        let Some(Relation::Reply { to: Some(to), .. }) = relation else {
            return Some(message);
        };
        let mut waiting = self.waiting();
        let waiting: &mut Waiting = waiting.as_mut()?;
        // An answer that comes too late is dropped.
        let index: usize = waiting.iter().position(|(id, _)| is_message_id(&to, *id))?;
        _ = waiting.swap_remove(index).1.send(message);
        None
    }

    /// Sends a callback, and waits for its answer if one is due.
    pub(in crate::soap::server) async fn call_back(
        &self,
        request: HttpRequest,
    ) -> io::Result<HttpReply> {
        let mut records: Vec<u8> = Vec::new();
        records::write_envelope(&mut records, &request.body, Mode::Duplex, self.encoding)
            .map_err(unsent)?;
        let exchange = async {
            let (sender, receiver) = oneshot::channel::<HttpReply>();
            let id: Option<Uuid> = request.needs.message_id;
            self.has_asked.fetch_or(id.is_some(), Ordering::SeqCst);
            self.waiting()
                .as_mut()
                .ok_or_else(|| unsent(ended()))?
                .extend(id.map(|id| (id, sender)));
            let asking: Option<Asking<'_>> = id.map(|id| Asking::new(self, id));
            self.send(Outgoing::More(records)).await.map_err(unsent)?;
            match asking {
                Some(_asking) => receiver.await.map_err(|_| ended()),
                None => Ok(accepted()),
            }
        };
        within(request.time_limit().unwrap_or(Duration::MAX), exchange)
            .await
            .ok_or(io::ErrorKind::TimedOut)?
    }

    pub(super) fn expect_no_answers(&self) {
        self.waiting().take();
    }

    /// Ends all that lasts as long as the connection.
    #[cfg_attr(not(feature = "conversation"), allow(unused_variables))]
    pub(super) fn end(&self, server: &Server) {
        self.expect_no_answers();
        self.state.end();
        #[cfg(feature = "conversation")]
        if let Some((_, Some(conversation))) = self.owner.get() {
            server.conversations.end(conversation);
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        self.0.calls.send_modify(|calls| calls.running -= 1);
    }
}

impl<'l> Asking<'l> {
    fn new(line: &'l Line, id: Uuid) -> Self {
        line.calls.send_modify(|calls| calls.asking += 1);
        Self(line, id)
    }
}

impl Drop for Asking<'_> {
    fn drop(&mut self) {
        self.0
            .waiting()
            .iter_mut()
            .for_each(|all| all.retain(|(id, _)| *id != self.1));
        self.0.calls.send_modify(|calls| calls.asking -= 1);
    }
}
