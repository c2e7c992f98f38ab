//! A connection that one session has to itself. Any number of calls are on it at once, and callbacks may come at any time.
//!
//! One thread reads it, and hands each reply to its call. Another runs the callbacks in order, so that those may call too.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, io, thread};

use super::channel::{CLOSING, MAX_STRINGS, Target};
use super::halves::{Half, split};
use crate::soap::framing::encoding::{Decoder, Encoding, accepted};
use crate::soap::framing::records::{self, END, Mode};
use crate::soap::framing::relation::Relation;
use crate::soap::message::addressing::is_message_id;
use crate::soap::message::fault;
use crate::soap::seam::failure::unsent;
use crate::soap::seam::line::{Line, OnCallback, OwnConnection};
use crate::soap::transport::connection::Securer;
use crate::soap::transport::socket::Socket;
use crate::soap::{HttpReply, HttpRequest};
use crate::{ReadOptions, Uuid};

/// The connection ends when this is dropped.
pub(super) struct Duplex(Arc<Shared>);

/// What the calls and the two threads share.
struct Shared {
    encoding: Encoding,
    writing: Mutex<Half>,
    /// For hanging up, whoever holds the halves.
    socket: Socket,
    state: Mutex<State>,
    /// The reading thread has ended.
    ended: Condvar,
}

#[derive(Default)]
struct State {
    /// The calls that wait, by their `MessageID`s. A call that is dropped from here learns of `loss`.
    waiting: Vec<(Uuid, Sender<HttpReply>)>,
    loss: Option<Loss>,
    /// The server may not have read the last request yet.
    has_sent_one_way: bool,
    has_said_end: bool,
    has_stopped_reading: bool,
}

/// Why a session has ended, for each call that it concerns.
#[derive(Debug, Clone)]
struct Loss(Arc<io::Error>);

/// The reading thread.
struct Reader {
    shared: Arc<Shared>,
    half: Half,
    decoder: Decoder,
    /// How many bytes a message may have, and all callbacks together that wait for their turn.
    limit: usize,
    questions: &'static [&'static str],
    callbacks: Option<(Sender<HttpReply>, Arc<AtomicUsize>)>,
}

impl Duplex {
    pub(super) fn open(
        target: &Target,
        securer: &Securer,
        line: &Line,
        limit: usize,
        deadline: Option<Instant>,
    ) -> io::Result<Self> {
        let [half, writing] = split(target.connect(securer, deadline)?)?;
        let duplex = Self(Arc::new(Shared {
            encoding: target.encoding,
            socket: writing.socket.twin()?,
            writing: Mutex::new(writing),
            state: Mutex::default(),
            ended: Condvar::new(),
        }));
        let callbacks = line
            .on_callback
            .clone()
            .map(|handle| duplex.run_callbacks(handle));
        let reader = Reader {
            shared: Arc::clone(&duplex.0),
            half,
            decoder: Decoder::new(target.encoding, MAX_STRINGS),
            limit,
            questions: line.questions,
            callbacks: callbacks.transpose()?,
        };
        thread::Builder::new()
            .name("dcs net.tcp".into())
            .spawn(|| reader.run())?;
        Ok(duplex)
    }

    /// Starts the thread for callbacks, and gives its queue, with the count of the bytes in that.
    fn run_callbacks(
        &self,
        handle: OnCallback,
    ) -> io::Result<(Sender<HttpReply>, Arc<AtomicUsize>)> {
        /// How long an answer may take to leave.
        const SENDING: Duration = Duration::from_secs(60);
        let (queue, callbacks) = mpsc::channel::<HttpReply>();
        let queued: Arc<AtomicUsize> = Arc::default();
        let (shared, left) = (Arc::clone(&self.0), Arc::clone(&queued));
        thread::Builder::new()
            .name("dcs callbacks".into())
            .spawn(move || {
                for callback in callbacks {
                    left.fetch_sub(size_in_queue(&callback), Ordering::Relaxed);
                    if let Some(answer) = handle(callback) {
                        // A failure ends the session, and the next call tells of it.
                        _ = shared.write(&answer, Some(Instant::now() + SENDING));
                    }
                }
            })?;
        Ok((queue, queued))
    }

    /// Hanging up before the server's own end resets the connection, and it then drops what it hasn't read.
    fn end(&self, waits: bool) {
        self.0.say_end();
        if waits {
            drop(
                self.0
                    .ended
                    .wait_timeout_while(self.0.state(), CLOSING, |state| {
                        !state.has_stopped_reading
                    }),
            );
        }
        self.0.socket.shut_down();
    }
}

fn size_in_queue(callback: &HttpReply) -> usize {
    size_of::<HttpReply>() + callback.body.len()
}

impl OwnConnection for Duplex {
    fn exchange(&self, request: &HttpRequest, deadline: Option<Instant>) -> io::Result<HttpReply> {
        let (sender, receiver) = mpsc::channel::<HttpReply>();
        let id: Option<Uuid> = request.needs.message_id;
        {
            let mut state = self.0.state();
            if let Some(loss) = &state.loss {
                return Err(unsent(loss.to_error()));
            }
            state.has_sent_one_way = id.is_none();
            state.waiting.extend(id.map(|id| (id, sender)));
        }
        let outcome = self
            .0
            .write(&request.body, deadline)
            .and_then(|()| match id {
                Some(_) => self.0.wait(&receiver, deadline),
                None => Ok(accepted()),
            });
        if outcome.is_err() {
            self.0.take_waiting(|own| Some(own) == id);
        }
        outcome
    }

    fn loss(&self) -> Option<io::Error> {
        self.0.state().loss.as_ref().map(Loss::to_error)
    }

    fn close(&self) {
        self.end(true);
    }
}

impl Drop for Duplex {
    fn drop(&mut self) {
        let waits: bool = self.0.state().has_sent_one_way;
        self.end(waits);
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take_waiting(&self, is_it: impl Fn(Uuid) -> bool) -> Option<Sender<HttpReply>> {
        let mut state = self.state();
        let index: usize = state.waiting.iter().position(|(id, _)| is_it(*id))?;
        Some(state.waiting.remove(index).1)
    }

    /// Only the first cause counts.
    fn lose(&self, cause: io::Error) -> io::Error {
        self.state()
            .loss
            .get_or_insert(Loss(Arc::new(cause)))
            .to_error()
    }

    fn write(&self, envelope: &[u8], deadline: Option<Instant>) -> io::Result<()> {
        let mut half = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        half.socket.deadline = deadline;
        let Err(error) = records::write_envelope(&mut *half, envelope, Mode::Duplex, self.encoding)
        else {
            return Ok(());
        };
        drop(half);
        match error.kind() {
            // It is too large for a record.
            io::ErrorKind::InvalidInput => Err(unsent(error)),
            io::ErrorKind::TimedOut => {
                self.lose(io::Error::other("a request has taken too long to leave"));
                self.socket.shut_down();
                Err(error)
            }
            _ => {
                // A server that hangs up on a request may have said why.
                drop(
                    self.ended
                        .wait_timeout_while(self.state(), CLOSING, |state| state.loss.is_none()),
                );
                self.socket.shut_down();
                Err(self.lose(error))
            }
        }
    }

    fn wait(
        &self,
        reply: &Receiver<HttpReply>,
        deadline: Option<Instant>,
    ) -> io::Result<HttpReply> {
        let left: Duration = deadline.map_or(Duration::MAX, |own| {
            own.saturating_duration_since(Instant::now())
        });
        reply.recv_timeout(left).map_err(|error| match error {
            RecvTimeoutError::Timeout => io::ErrorKind::TimedOut.into(),
            RecvTimeoutError::Disconnected => self.lose(io::ErrorKind::ConnectionAborted.into()),
        })
    }

    /// Unless a request is half written, which no record may follow.
    fn say_end(&self) {
        if !std::mem::replace(&mut self.state().has_said_end, true)
            && let Ok(mut half) = self.writing.try_lock()
        {
            half.socket.deadline = Some(Instant::now() + CLOSING);
            _ = records::send(&mut *half, &[END]);
        }
    }
}

impl Reader {
    fn run(mut self) {
        let cause: io::Error = loop {
            if let Err(cause) = self.take_next() {
                break cause;
            }
        };
        self.shared.lose(cause);
        self.shared.state().waiting.clear();
        self.shared.say_end();
        self.shared.socket.shut_down();
        self.shared.state().has_stopped_reading = true;
        self.shared.ended.notify_all();
    }

    fn take_next(&mut self) -> io::Result<()> {
        let payload: Vec<u8> = records::read_envelope(&mut self.half, Mode::Duplex, self.limit)?;
        let message: HttpReply = self.decoder.message(payload, self.limit)?;
        let (to, is_last) = match Relation::of(&message) {
            Relation::Request(action) => return self.queue(&action, message),
            Relation::Reply { to, is_last } => (to, is_last),
        };
        // Before the call has its reply, so that it finds the session ended.
        let end: Option<io::Error> = is_last.then(|| self.shared.lose(why_last(&message)));
        let is_its = |id: Uuid| to.as_ref().is_none_or(|to| is_message_id(to, id));
        // With several calls waiting, one that names none of them can't be placed.
        let is_clear: bool = to.is_some() || self.shared.state().waiting.len() < 2;
        if let Some(call) = is_clear.then(|| self.shared.take_waiting(is_its)).flatten() {
            _ = call.send(message);
        }
        end.map_or(Ok(()), Err)
    }

    fn queue(&self, action: &str, callback: HttpReply) -> io::Result<()> {
        let Some((queue, queued)) = &self.callbacks else {
            return match self.questions.contains(&action) {
                true => Err(io::Error::other(
                    "the service has called back and waits for the answer, which takes the client's `with_callbacks`",
                )),
                false => Ok(()),
            };
        };
        let before: usize = queued.fetch_add(size_in_queue(&callback), Ordering::Relaxed);
        if before > self.limit || callback.body.len() > self.limit {
            return Err(io::Error::other(
                "the callbacks that wait for their turn are past `Endpoint::max_reply_size`",
            ));
        }
        queue
            .send(callback)
            .map_err(|_| io::Error::other("the thread for callbacks has ended"))
    }
}

fn why_last(message: &HttpReply) -> io::Error {
    let options: ReadOptions = ReadOptions::new().repair(true);
    let found = message
        .content()
        .ok()
        .and_then(|content| fault::find(&content, &options, None));
    io::Error::other(match found {
        Some((fault, _)) => format!("the service has sent {fault}"),
        None => "the service has sent what is no envelope".into(),
    })
}

impl Loss {
    fn to_error(&self) -> io::Error {
        io::Error::new(io::ErrorKind::ConnectionAborted, self.clone())
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the session has been lost")
    }
}

impl std::error::Error for Loss {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.0)
    }
}
