//! NTLM and Negotiate over HTTP. They log a connection in, so all steps must stay on one.

use std::io::{self, BufReader};
use std::time::Duration;

use base64::Engine;
use http::Method;

use super::channel_binding;
use super::ntlm::{Ntlm, Purpose};
use crate::soap::seam::failure::unsent;
use crate::soap::security::Credentials;
use crate::soap::transport::Tls;
use crate::soap::transport::connection::{Connection, Securer};
use crate::soap::transport::own_http::{Answer, Exchange};
use crate::soap::transport::pool::Pool;
use crate::soap::transport::tls::invalid;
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
        let exchange = Exchange::new(method, request)?;
        let key = (
            format!(
                "{}://{}",
                exchange.uri.scheme_str().unwrap_or_default(),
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
            let connection = exchange.connect(&self.securer)?;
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
                (None, _) => return exchange.send(exchange.connect(&self.securer)?, None),
            }
        }
        Ok((refusal, None))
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
