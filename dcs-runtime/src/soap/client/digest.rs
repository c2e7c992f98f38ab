//! HTTP digest authentication: a client answers a server's challenge, and keeps that for its later calls.

use std::sync::{Mutex, MutexGuard, PoisonError};

use http_auth::{ChallengeParser, DigestClient, PasswordParams};

use super::call::Exchange;
use crate::error::Result;
use crate::soap::message::address;
use crate::soap::message::binding::Demands;
use crate::soap::message::http_headers::check_header;
use crate::soap::security::Credentials;
use crate::soap::{HttpReply, HttpRequest};

/// The server's last challenge, with the count of its uses.
#[derive(Default)]
pub(super) struct Digest(Mutex<Option<DigestClient>>);

impl Exchange<'_> {
    /// What answers a challenge. Devices send one whatever their WSDL says, so the binding need not ask for it.
    pub(super) fn digest_login(&self) -> Option<&Credentials> {
        let binding = self.binding;
        let is_excluded: bool = binding.is_net_tcp
            || binding.asks_for(Demands::WINDOWS)
            || binding.dropped.has_any(Demands::HTTP_DIGEST)
            || self.gives_authorization();
        self.endpoint.credentials.as_ref().filter(|_| !is_excluded)
    }
}

impl Digest {
    fn challenge(&self) -> MutexGuard<'_, Option<DigestClient>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Answers the last challenge, if there is one.
    pub(super) fn authorize(&self, request: &mut HttpRequest, login: &Credentials) -> Result {
        let uri: http::Uri = address::parse(&request.url).unwrap_or_default();
        let target: &str = uri.path_and_query().map_or("", |own| own.as_str());
        let parameters = PasswordParams {
            username: &login.username,
            password: &login.password,
            uri: &format!("/{}", target.strip_prefix('/').unwrap_or(target)),
            method: "POST",
            // With no body, the digest is of the plain kind wherever the server allows that.
            body: None,
        };
        let Some(challenge) = &mut *self.challenge() else {
            return Ok(());
        };
        let answer: String = challenge
            .respond(&parameters)
            .or_else(|_| {
                challenge.respond(&PasswordParams {
                    body: Some(&request.body),
                    ..parameters
                })
            })
            .map_err(|_| {
                crate::Error::unwritable(
                    "the server's digest challenge can't be answered for this user name",
                )
            })?;
        check_header("Authorization", &answer)?;
        request
            .headers
            .retain(|(name, _)| !name.eq_ignore_ascii_case("Authorization"));
        request.headers.push(("Authorization".into(), answer));
        Ok(())
    }

    /// Keeps the challenge in `reply`, and says whether to send again a request that has been sent `count` times.
    /// The answer to a new challenge is refused for its password, unless the server says that it came too late.
    pub(super) fn takes_challenge(&self, reply: &HttpReply, count: usize) -> bool {
        if reply.status != 401 {
            return false;
        }
        let offers = reply
            .headers
            .get_all("WWW-Authenticate")
            .flat_map(ChallengeParser::new);
        let challenge: Option<DigestClient> = offers
            .filter_map(|offer| DigestClient::try_from(&offer.ok()?).ok())
            .next()
            .filter(|own| count == 1 || count == 2 && own.stale());
        let is_taken: bool = challenge.is_some();
        *self.challenge() = challenge;
        is_taken
    }
}
