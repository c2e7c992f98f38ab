//! One request of HTTP/1.1 on a connection of our own, with no proxy. Header names keep their letter case.

use std::io::{self, BufReader, Write};
use std::time::Instant;

use http::uri::Scheme;
use http::{Method, Uri};

use super::connection::{Connection, Securer};
use super::http1;
use super::socket::Socket;
use super::tls::invalid;
use crate::soap::seam::failure::{after_sending, unsent};
use crate::soap::{HttpReply, HttpRequest};

/// A request that may take several rounds.
pub(super) struct Exchange<'e> {
    method: &'e Method,
    pub(super) uri: Uri,
    request: &'e HttpRequest,
    deadline: Option<Instant>,
}

/// A reply, and its connection if that can be used again.
pub(super) type Answer = (HttpReply, Option<BufReader<Connection>>);

impl<'e> Exchange<'e> {
    pub(super) fn new(method: &'e Method, request: &'e HttpRequest) -> io::Result<Self> {
        Ok(Self {
            method,
            uri: request
                .url
                .parse()
                .map_err(|error| unsent(invalid(error)))?,
            request,
            deadline: request.deadline(),
        })
    }

    /// With its port, if the address has one.
    pub(super) fn host(&self) -> &str {
        let authority = self
            .uri
            .authority()
            .map_or("", |authority| authority.as_str());
        authority.rsplit('@').next().unwrap_or_default()
    }

    pub(super) fn connect(&self, securer: &Securer) -> io::Result<BufReader<Connection>> {
        let host: &str = self.uri.host().unwrap_or_default();
        let is_secure: bool = self.uri.scheme() == Some(&Scheme::HTTPS);
        let port: u16 = self
            .uri
            .port_u16()
            .unwrap_or(if is_secure { 443 } else { 80 });
        let connection =
            Socket::open(host, port, self.deadline).and_then(|socket| match is_secure {
                true => securer.secure(socket, host),
                false => Ok(Connection::Plain(socket)),
            });
        connection.map(BufReader::new).map_err(unsent)
    }

    /// Sends the request without its body. The answer may be a page of any length, whatever the call's own limit.
    #[cfg(feature = "windows")]
    pub(super) fn probe(
        &self,
        connection: BufReader<Connection>,
        authorization: String,
    ) -> io::Result<Answer> {
        self.round(connection, Some(authorization), &[], 1 << 20)
    }

    pub(super) fn send(
        &self,
        connection: BufReader<Connection>,
        authorization: Option<String>,
    ) -> io::Result<Answer> {
        self.round(
            connection,
            authorization,
            &self.request.body,
            self.request.max_reply_size,
        )
    }

    fn round(
        &self,
        mut connection: BufReader<Connection>,
        authorization: Option<String>,
        body: &[u8],
        limit: usize,
    ) -> io::Result<Answer> {
        let target = self.uri.path_and_query().map_or("", |own| own.as_str());
        let first_line = format!(
            "{} /{} HTTP/1.1",
            self.method,
            target.strip_prefix('/').unwrap_or(target)
        );
        let defaults = [
            ("Host", Some(self.host().into())),
            ("Content-Length", Some(body.len().to_string())),
            ("Authorization", authorization),
        ];
        let head = http1::head(&first_line, &defaults, &self.request.headers).map_err(unsent)?;
        let stream = connection.get_mut();
        stream.socket().deadline = self.deadline;
        stream.write_all(head.as_bytes()).map_err(unsent)?;
        stream
            .write_all(body)
            .and_then(|()| stream.flush())
            .map_err(|error| after_sending(error, body.len()))?;
        let (reply, is_kept) = http1::read_reply(&mut connection, limit)?;
        Ok((reply, is_kept.then_some(connection)))
    }
}
