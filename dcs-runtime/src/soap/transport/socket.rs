//! TCP with a deadline, for the transports that open their own connections.

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use crate::soap::HttpRequest;

impl HttpRequest {
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.time_limit().map(|limit| Instant::now() + limit)
    }
}

/// A connection on which all reading and writing must end by a deadline.
pub(super) struct Socket {
    stream: TcpStream,
    pub(super) deadline: Option<Instant>,
    /// If it has these, it reads and writes only them, and others move the bytes.
    #[cfg(feature = "net-tcp")]
    pub(super) buffers: Option<Buffers>,
}

/// What stands in for the network under TLS or a seal, so that those never wait.
#[cfg(feature = "net-tcp")]
#[derive(Default)]
pub(super) struct Buffers {
    pub(super) incoming: std::collections::VecDeque<u8>,
    pub(super) has_ended: bool,
    pub(super) outgoing: Vec<u8>,
}

impl Socket {
    pub(super) fn open(host: &str, port: u16, deadline: Option<Instant>) -> io::Result<Self> {
        let mut last_error = io::ErrorKind::NotFound.into();
        for address in (host.trim_matches(['[', ']']), port).to_socket_addrs()? {
            let connected = match time_left(deadline)? {
                Some(left) => TcpStream::connect_timeout(&address, left),
                None => TcpStream::connect(address),
            };
            match connected {
                Ok(stream) => {
                    return stream
                        .set_nodelay(true)
                        .map(|()| Self::of(stream, deadline));
                }
                Err(error) => last_error = error,
            }
        }
        Err(last_error)
    }

    fn of(stream: TcpStream, deadline: Option<Instant>) -> Self {
        Self {
            stream,
            deadline,
            #[cfg(feature = "net-tcp")]
            buffers: None,
        }
    }

    /// The same connection once more, with no deadline.
    #[cfg(feature = "net-tcp")]
    pub(super) fn twin(&self) -> io::Result<Self> {
        Ok(Self::of(self.stream.try_clone()?, None))
    }

    /// Hangs up, which wakes whoever reads or writes a twin.
    #[cfg(feature = "net-tcp")]
    pub(super) fn shut_down(&self) {
        _ = self.stream.shutdown(std::net::Shutdown::Both);
    }

    /// Whether the other end has neither hung up nor said anything.
    #[cfg(any(feature = "net-tcp", feature = "windows"))]
    pub(super) fn is_quiet(&self) -> bool {
        let peeked = self
            .stream
            .set_nonblocking(true)
            .and_then(|()| self.stream.peek(&mut [0]));
        self.stream.set_nonblocking(false).is_ok()
            && peeked.is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock)
    }
}

fn time_left(deadline: Option<Instant>) -> io::Result<Option<Duration>> {
    match deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())) {
        Some(Duration::ZERO) => Err(io::ErrorKind::TimedOut.into()),
        left => Ok(left),
    }
}

/// Unix says that a socket whose time is up would block.
fn as_timeout(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::WouldBlock {
        io::ErrorKind::TimedOut.into()
    } else {
        error
    }
}

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(feature = "net-tcp")]
        match &mut self.buffers {
            Some(own) if own.incoming.is_empty() && !own.has_ended => {
                return Err(io::ErrorKind::WouldBlock.into());
            }
            Some(own) => return own.incoming.read(buffer),
            None => {}
        }
        self.stream.set_read_timeout(time_left(self.deadline)?)?;
        self.stream.read(buffer).map_err(as_timeout)
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        #[cfg(feature = "net-tcp")]
        if let Some(own) = &mut self.buffers {
            return own.outgoing.write(bytes);
        }
        self.stream.set_write_timeout(time_left(self.deadline)?)?;
        self.stream.write(bytes).map_err(as_timeout)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
