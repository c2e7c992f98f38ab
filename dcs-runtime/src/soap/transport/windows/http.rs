//! NTLM and Negotiate over HTTP. They log a connection in, so all steps must stay on one.

use std::io::{self, BufReader, Write};
use std::time::{Duration, Instant};

use base64::Engine;
use http::uri::Scheme;
use http::{Method, Uri};

use super::channel_binding;
use super::ntlm::{Ntlm, Purpose};
use crate::soap::seam::failure::{after_sending, unsent};
use crate::soap::security::Credentials;
use crate::soap::transport::connection::{Connection, Securer};
use crate::soap::transport::pool::Pool;
use crate::soap::transport::socket::Socket;
use crate::soap::transport::tls::invalid;
use crate::soap::transport::{Tls, http1};
use crate::soap::{HttpReply, HttpRequest};
use crate::types::spelling::BASE64;

/// Less than the two minutes after which IIS hangs up, so that no call races with that.
const LONGEST_WAIT: Duration = Duration::from_secs(100);
/// In the order that they are tried. Both take the tokens of NTLM.
const SCHEMES: [&str; 2] = ["Negotiate", "NTLM"];

/// What `Ureq` and `Reqwest` hand a request to that needs a Windows login.
pub(in crate::soap::transport) struct WindowsHttp {
    securer: Securer,
    /// By the scheme, the host and the port, and by who has logged in.
    pool: Pool<(String, Credentials), BufReader<Connection>>,
}

/// One request, on its way through the steps.
struct Exchange<'e> {
    method: &'e Method,
    uri: &'e Uri,
    request: &'e HttpRequest,
    deadline: Option<Instant>,
}

/// A reply, and its connection if that can be used again.
type Answer = (HttpReply, Option<BufReader<Connection>>);

impl WindowsHttp {
    pub(in crate::soap::transport) fn new(tls: &Tls) -> io::Result<Self> {
        Ok(Self {
            securer: Securer::new(tls)?,
            ..Self::default()
        })
    }

    pub(in crate::soap::transport) fn exchange(
        &self,
        method: &Method,
        request: &HttpRequest,
        login: &Credentials,
    ) -> io::Result<HttpReply> {
        let uri: Uri = request
            .url
            .parse()
            .map_err(|error| unsent(invalid(error)))?;
        let exchange = Exchange {
            method,
            uri: &uri,
            request,
            deadline: request.deadline(),
        };
        let key = (
            format!(
                "{}://{}",
                uri.scheme_str().unwrap_or_default(),
                exchange.host()
            ),
            login.clone(),
        );
        let kept = self.pool.take(&key, |own| {
            own.buffer().is_empty() && own.get_mut().is_quiet()
        });
        let (reply, connection) = match kept
            .map(|connection| exchange.send(connection, None))
            .transpose()?
        {
            // A server that forgets its logins has not carried the call out.
            Some((reply, _)) if reply.status == 401 => self.log_in(&exchange, login)?,
            Some(answer) => answer,
            None => self.log_in(&exchange, login)?,
        };
        if let Some(connection) = connection.filter(|_| reply.status != 401) {
            self.pool.put(key, connection);
        }
        reply.inflated(request.max_reply_size)
    }

    /// Sends the request with the last step of a login. The steps before it have no body.
    fn log_in(&self, exchange: &Exchange<'_>, login: &Credentials) -> io::Result<Answer> {
        let mut refusal = HttpReply::new(401, "", []);
        for scheme in SCHEMES {
            let connection = self.connect(exchange).map_err(unsent)?;
            let channel = connection
                .get_ref()
                .certificate()
                .map(channel_binding::of_certificate);
            let ntlm = Ntlm::new(login, Purpose::Login(channel)).map_err(unsent)?;
            let header = |token: &[u8]| format!("{scheme} {}", BASE64.encode(token));
            let (reply, connection) = exchange
                .probe(connection, header(&ntlm.greeting()))
                .map_err(unsent)?;
            match (challenge(&reply, scheme), connection) {
                (Some(challenge), Some(connection)) => {
                    let answer = ntlm.answer(&challenge).map_err(unsent)?;
                    return exchange.send(connection, Some(header(&answer.token)));
                }
                (Some(_), None) => {
                    return Err(unsent(invalid(
                        "the server hangs up during the login, which needs a kept connection",
                    )));
                }
                (None, _) if reply.status == 401 => refusal = reply,
                // It asks for no login, and has only found the body missing.
                (None, _) => return exchange.send(self.connect(exchange).map_err(unsent)?, None),
            }
        }
        Ok((refusal, None))
    }

    fn connect(&self, exchange: &Exchange<'_>) -> io::Result<BufReader<Connection>> {
        let uri = exchange.uri;
        let host = uri.host().unwrap_or_default();
        let is_secure = uri.scheme() == Some(&Scheme::HTTPS);
        let port = uri.port_u16().unwrap_or(if is_secure { 443 } else { 80 });
        let socket = Socket::open(host, port, exchange.deadline)?;
        Ok(BufReader::new(if is_secure {
            self.securer.secure(socket, host)?
        } else {
            Connection::Plain(socket)
        }))
    }
}

impl Default for WindowsHttp {
    fn default() -> Self {
        Self {
            securer: Securer::default(),
            pool: Pool::new(LONGEST_WAIT),
        }
    }
}

impl Exchange<'_> {
    /// With its port, if the address has one.
    fn host(&self) -> &str {
        let authority = self
            .uri
            .authority()
            .map_or("", |authority| authority.as_str());
        authority.rsplit('@').next().unwrap_or_default()
    }

    /// Sends the request without its body. The answer may be a page of any length, whatever the call's own limit.
    fn probe(
        &self,
        connection: BufReader<Connection>,
        authorization: String,
    ) -> io::Result<Answer> {
        self.round(connection, Some(authorization), &[], 1 << 20)
    }

    fn send(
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

/// The server's token for `scheme`.
fn challenge(reply: &HttpReply, scheme: &str) -> Option<Vec<u8>> {
    let offers = reply
        .headers
        .get_all("WWW-Authenticate")
        .flat_map(|header| header.split(','));
    let mut tokens = offers
        .filter_map(|offer| offer.trim().split_once(' '))
        .filter(|_| reply.status == 401);
    let (_, token) = tokens.find(|(own, _)| own.eq_ignore_ascii_case(scheme))?;
    BASE64.decode(token.trim()).ok()
}
