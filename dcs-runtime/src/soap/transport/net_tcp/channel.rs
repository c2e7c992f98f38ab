//! A connection that calls take in turn, from its preamble to its end.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use crate::soap::framing::encoding::{Decoder, Encoding, accepted};
use crate::soap::framing::records::{self, END, Mode, TLS_UPGRADE};
use crate::soap::framing::relation::Relation;
use crate::soap::message::address;
use crate::soap::message::addressing::is_message_id;
use crate::soap::message::binding::Demands;
use crate::soap::message::mime::MediaType;
use crate::soap::seam::Caller;
use crate::soap::seam::failure::unsent;
use crate::soap::security::Credentials;
use crate::soap::transport::connection::{Connection, Securer};
use crate::soap::transport::socket::Socket;
use crate::soap::transport::tls::invalid;
use crate::soap::{HttpReply, HttpRequest};

const DEFAULT_PORT: u16 = 808;
/// How many bytes a service's strings may take in one session.
pub(super) const MAX_STRINGS: usize = 1 << 20;
/// How long closing may wait for a server to take in one-way calls.
pub(super) const CLOSING: Duration = Duration::from_secs(2);

/// All that the preamble settles, and whose session it is. A connection serves only calls that agree on it.
#[derive(PartialEq)]
pub(super) struct Target {
    url: String,
    pub(super) mode: Mode,
    pub(super) encoding: Encoding,
    has_tls: bool,
    windows_login: Option<Credentials>,
    caller: Caller,
}

impl Target {
    pub(super) fn of(request: &HttpRequest) -> io::Result<Self> {
        let binding = request.needs.binding;
        if !binding.is_net_tcp {
            return Err(invalid("`NetTcp` takes only net.tcp addresses"));
        }
        let is_carried = |(name, value): &(String, String)| match name.as_str() {
            "Content-Type" => {
                let content_type = MediaType::new(value);
                content_type.starts_with(binding.media_type())
                    && content_type.charset().is_none_or(|own| own == "utf-8")
            }
            other => other == "SOAPAction",
        };
        if !request.headers.iter().all(is_carried) {
            return Err(invalid(
                "net.tcp carries no HTTP header, no attachment and no text but UTF-8",
            ));
        }
        Ok(Self {
            url: request.url.clone(),
            mode: Mode::of(binding),
            encoding: Encoding::of(binding),
            has_tls: binding.asks_for(Demands::TLS),
            windows_login: request.needs.windows_login.clone(),
            caller: request.needs.caller.clone(),
        })
    }

    /// Opens a connection, and goes through its preamble.
    pub(super) fn connect(
        &self,
        securer: &Securer,
        deadline: Option<Instant>,
    ) -> io::Result<Box<dyn Stream>> {
        let uri = address::parse(&self.url).unwrap_or_default();
        let host = uri.host().unwrap_or_default();
        let mut socket = Socket::open(host, uri.port_u16().unwrap_or(DEFAULT_PORT), deadline)?;
        records::start_preamble(&mut socket, &self.url, self.mode, self.encoding)?;
        let connection = if self.has_tls {
            records::upgrade(&mut socket, TLS_UPGRADE)?;
            securer.secure(socket, host)?
        } else {
            Connection::Plain(socket)
        };
        let mut stream: Box<dyn Stream> = match &self.windows_login {
            #[cfg(feature = "windows")]
            Some(login) => Box::new(super::sealed::Sealed::open(connection, login)?),
            _ => Box::new(connection),
        };
        records::end_preamble(&mut stream)?;
        Ok(stream)
    }
}

/// A connection, with any security that it has been upgraded to.
pub(super) trait Stream: Read + Write + Send {
    fn connection(&mut self) -> &mut Connection;

    fn is_quiet(&mut self) -> bool {
        self.connection().is_quiet()
    }
}

impl Stream for Connection {
    fn connection(&mut self) -> &mut Connection {
        self
    }
}

/// A session with one endpoint.
pub(super) struct Channel {
    stream: Box<dyn Stream>,
    mode: Mode,
    encoding: Encoding,
    decoder: Decoder,
    state: State,
}

/// What a channel has done last.
#[derive(PartialEq)]
enum State {
    Answered,
    /// It has had a reply after which its session is of no more use.
    Spent,
    /// The server may not have read it yet.
    SentOneWay,
    /// If the channel is dropped so, the exchange has failed.
    Exchanging,
}

impl Channel {
    pub(super) fn open(
        target: &Target,
        securer: &Securer,
        deadline: Option<Instant>,
    ) -> io::Result<Self> {
        Ok(Self {
            stream: target.connect(securer, deadline)?,
            mode: target.mode,
            encoding: target.encoding,
            decoder: Decoder::new(target.encoding, MAX_STRINGS),
            state: State::Answered,
        })
    }

    pub(super) fn takes_more_calls(&self) -> bool {
        self.mode == Mode::Duplex && self.state != State::Spent
    }

    /// Between calls, a server speaks only to end the session.
    pub(super) fn is_quiet(&mut self) -> bool {
        self.stream.is_quiet()
    }

    pub(super) fn exchange(
        &mut self,
        request: &HttpRequest,
        deadline: Option<Instant>,
    ) -> io::Result<HttpReply> {
        self.stream.connection().socket().deadline = deadline;
        self.state = State::Exchanging;
        self.write(&request.body)?;
        let Some(message_id) = request.needs.message_id else {
            self.state = State::SentOneWay;
            return Ok(accepted());
        };
        loop {
            let reply = self.read(request)?;
            let is_duplex: bool = self.mode == Mode::Duplex;
            self.state = match Relation::of(&reply) {
                Relation::Request(_) if is_duplex => continue,
                Relation::Reply {
                    to: Some(other), ..
                } if is_duplex && !is_message_id(&other, message_id) => continue,
                Relation::Reply { is_last: true, .. } => State::Spent,
                _ => State::Answered,
            };
            return Ok(reply);
        }
    }

    fn read(&mut self, request: &HttpRequest) -> io::Result<HttpReply> {
        let payload = records::read_envelope(&mut self.stream, self.mode, request.max_reply_size)?;
        self.decoder.message(payload, request.max_reply_size)
    }

    fn write(&mut self, envelope: &[u8]) -> io::Result<()> {
        let written = records::write_envelope(&mut self.stream, envelope, self.mode, self.encoding);
        written.map_err(|error| {
            // It is too large for a record.
            if error.kind() == io::ErrorKind::InvalidInput {
                return unsent(error);
            }
            // A server that hangs up on a request may have said why.
            let answer = records::read_envelope(&mut self.stream, self.mode, 0).err();
            answer
                .filter(|answer| answer.kind() == io::ErrorKind::Other)
                .unwrap_or(error)
        })
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        if self.state == State::Exchanging {
            return;
        }
        self.stream.connection().socket().deadline = Some(Instant::now() + CLOSING);
        let is_end_due = match self.mode {
            // Ours has gone with the request.
            Mode::Streamed => true,
            Mode::Duplex => {
                records::send(&mut self.stream, &[END]).is_ok() && self.state == State::SentOneWay
            }
        };
        // Hanging up before the server's own end resets the connection, and it then drops what it hasn't read.
        if is_end_due {
            _ = self.stream.read(&mut [0]);
        }
    }
}
