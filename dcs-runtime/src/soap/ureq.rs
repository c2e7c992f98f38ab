//! The blocking transport.

use std::io::{self, Read};

use ureq::Agent;
use ureq::tls::{RootCerts, TlsConfig};

use super::{HttpReply, HttpRequest, Transport};

/// A blocking transport. It verifies TLS against the system's certificates, and clones share connections.
///
/// For a client certificate or another proxy, convert an agent of your own.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::ShopClient;
/// let client = ShopClient::new(Ureq::new(), "https://shop.example/Shop.svc");
/// ```
#[derive(Debug, Clone)]
pub struct Ureq(Agent);

impl Ureq {
    /// The defaults.
    pub fn new() -> Self {
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .build();
        Self(Agent::config_builder().tls_config(tls).build().new_agent())
    }
}

impl Default for Ureq {
    fn default() -> Self {
        Self::new()
    }
}

impl From<Agent> for Ureq {
    fn from(agent: Agent) -> Self {
        Self(agent)
    }
}

impl Transport for Ureq {
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        let post = request
            .headers
            .iter()
            .fold(self.0.post(&request.url), |post, (name, value)| {
                post.header(name, value)
            });
        let post = post
            .config()
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_global(Some(request.timeout));
        let reply = post.build().send(&request.body[..]).map_err(to_io)?;
        let mut received = HttpReply::without_body(reply.status(), reply.headers());
        let mut body = reply
            .into_body()
            .into_reader()
            .take((request.max_reply_size as u64).saturating_add(1));
        body.read_to_end(&mut received.body)
            .map_err(|error| to_io(error.into()))?;
        Ok(received)
    }
}

fn to_io(error: ureq::Error) -> io::Error {
    if matches!(error, ureq::Error::Timeout(_)) {
        io::ErrorKind::TimedOut.into()
    } else {
        error.into_io()
    }
}
