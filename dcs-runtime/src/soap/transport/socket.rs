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
                Ok(stream) => return stream.set_nodelay(true).map(|()| Self { stream, deadline }),
                Err(error) => last_error = error,
            }
        }
        Err(last_error)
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
        self.stream.set_read_timeout(time_left(self.deadline)?)?;
        self.stream.read(buffer).map_err(as_timeout)
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.set_write_timeout(time_left(self.deadline)?)?;
        self.stream.write(bytes).map_err(as_timeout)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
