//! Plain HTTP through a proxy.
//!
//! ureq can only tunnel with `CONNECT`, which most proxies allow for port 443 alone. So this asks the
//! proxy itself, in HTTP/1.0: one request a connection, and no reply in chunks.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use base64::Engine;
use http::{Method, Uri};
use percent_encoding::percent_decode_str;
use ureq::Proxy;

use super::failure::{after_sending, unsent};
use super::tls::invalid;
use super::{HttpReply, HttpRequest};
use crate::types::spelling::BASE64;

const MAX_HEAD: u64 = 64 * 1024;

pub(super) fn exchange(
    proxy: &Proxy,
    method: &Method,
    request: &HttpRequest,
) -> io::Result<HttpReply> {
    let head = head(proxy, method, request).map_err(unsent)?;
    let deadline = request.time_limit().map(|limit| Instant::now() + limit);
    let mut connection = Connection::open(proxy, deadline).map_err(unsent)?;
    connection.write_all(head.as_bytes()).map_err(unsent)?;
    connection
        .write_all(&request.body)
        .map_err(|error| after_sending(error, request.body.len()))?;

    let mut input = BufReader::new(connection);
    let mut reply = read_head(&mut input)?;
    let length: Option<u64> = reply
        .headers
        .get("Content-Length")
        .and_then(|length| length.trim().parse().ok());
    let wanted = length
        .unwrap_or(u64::MAX)
        .min((request.max_reply_size as u64).saturating_add(1));
    let read = input.take(wanted).read_to_end(&mut reply.body)?;
    if length.is_some() && (read as u64) < wanted {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(reply)
}

fn head(proxy: &Proxy, method: &Method, request: &HttpRequest) -> io::Result<String> {
    let uri: Uri = request.url.parse().map_err(invalid)?;
    let authority = uri.authority().map_or("", |authority| authority.as_str());
    let (login, host) = authority
        .rsplit_once('@')
        .map_or((None, authority), |(login, host)| (Some(login), host));
    let basic = |login: &str| {
        format!(
            "Basic {}",
            BASE64.encode(percent_decode_str(login).collect::<Vec<u8>>())
        )
    };
    let proxy_login = proxy
        .username()
        .map(|user| format!("{user}:{}", proxy.password().unwrap_or_default()));
    let defaults = [
        ("Host", Some(host.to_owned())),
        ("Content-Length", Some(request.body.len().to_string())),
        ("Authorization", login.map(basic)),
        ("Proxy-Authorization", proxy_login.as_deref().map(basic)),
    ];
    let is_given = |name: &str| {
        request
            .headers
            .iter()
            .any(|(own, _)| own.eq_ignore_ascii_case(name))
    };
    let defaults = defaults
        .iter()
        .filter(|(name, _)| !is_given(name))
        .filter_map(|(name, value)| Some((*name, value.as_ref()?)));
    let query = uri
        .query()
        .map(|query| format!("?{query}"))
        .unwrap_or_default();
    let mut head = format!("{method} http://{host}{}{query} HTTP/1.0\r\n", uri.path());
    for (name, value) in defaults.chain(
        request
            .headers
            .iter()
            .map(|(name, value)| (name.as_str(), value)),
    ) {
        http::HeaderName::try_from(name).map_err(invalid)?;
        http::HeaderValue::try_from(value).map_err(invalid)?;
        head += &format!("{name}: {value}\r\n");
    }
    Ok(head + "\r\n")
}

fn read_head(input: &mut impl BufRead) -> io::Result<HttpReply> {
    let malformed = || {
        io::Error::new(
            io::ErrorKind::InvalidData,
            "the proxy's answer is not HTTP/1.0",
        )
    };
    let mut head = Vec::new();
    let mut limited = input.take(MAX_HEAD);
    while limited.read_until(b'\n', &mut head)? > "\r\n".len() {}
    let mut headers = [httparse::EMPTY_HEADER; 128];
    let mut parsed = httparse::Response::new(&mut headers);
    let is_complete = parsed.parse(&head).is_ok_and(|status| status.is_complete());
    let status = parsed.code.filter(|_| is_complete).ok_or_else(malformed)?;
    let reply = HttpReply::without_body(
        status,
        parsed
            .headers
            .iter()
            .map(|header| (header.name, header.value)),
    );
    if reply.headers.get("Transfer-Encoding").is_some() {
        Err(malformed())
    } else {
        Ok(reply)
    }
}

/// A connection on which all reading and writing must end by a deadline.
struct Connection {
    stream: TcpStream,
    deadline: Option<Instant>,
}

impl Connection {
    fn open(proxy: &Proxy, deadline: Option<Instant>) -> io::Result<Self> {
        let mut last_error = io::ErrorKind::NotFound.into();
        for address in (proxy.host().trim_matches(['[', ']']), proxy.port()).to_socket_addrs()? {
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

impl Read for Connection {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.set_read_timeout(time_left(self.deadline)?)?;
        self.stream.read(buffer).map_err(as_timeout)
    }
}

impl Write for Connection {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.set_write_timeout(time_left(self.deadline)?)?;
        self.stream.write(bytes).map_err(as_timeout)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
