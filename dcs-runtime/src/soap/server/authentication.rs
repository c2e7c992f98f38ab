//! Holds a request to what its binding asks for: a login over HTTP, a timestamp, a `UsernameToken`.

use http::StatusCode;

use super::Login;
use super::head::Head;
use super::refusal::{HttpRefusal, Refusal};
use super::running::past_panics;
use super::service::Server;
use crate::soap::message::binding::Demands;
#[cfg(feature = "_signatures")]
use crate::soap::security::signature::{Direction, verify::Verifier};
use crate::soap::security::username_token::Token;
use crate::soap::security::{Flaw, HEADER, only, timestamp};
use crate::soap::{Binding, HttpHeaders};

/// What makes the service itself deal with the `Security` header.
pub(super) const IN_HEADER: Demands = Demands::TIMESTAMP
    .and(Demands::USERNAME_TOKEN)
    .and(Demands::SIGNATURE)
    .and(Demands::CONVERSATION);

/// Who has logged in.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    pub(super) user: Option<String>,
    /// In DER.
    pub(super) certificate: Option<Vec<u8>>,
}

impl Server {
    /// The name of who has logged in by HTTP basic.
    pub(super) async fn check_basic(&self, http: &HttpHeaders) -> Result<String, Refusal> {
        let refusal =
            || HttpRefusal::new(StatusCode::UNAUTHORIZED, "The login is missing or wrong.");
        let login = Login::from_http(http).ok_or_else(refusal)?;
        Ok(self.check(login).await?.ok_or_else(refusal)?)
    }

    /// Checks the `Security` header, and gives the name of who has logged in by it, if the binding asks for that.
    pub(super) async fn check_security(
        &self,
        binding: Binding,
        head: &Head,
    ) -> Result<Option<String>, Refusal> {
        if !binding.asks_for(IN_HEADER) {
            return Ok(None);
        }
        let header = only(head.all(HEADER))?.ok_or_else(|| Flaw::missing(HEADER))?;
        timestamp::check(
            header,
            binding.asks_for(Demands::TIMESTAMP),
            timestamp::now(),
            None,
        )?;
        if !binding.asks_for(Demands::USERNAME_TOKEN) {
            return Ok(None);
        }
        let token = Token::read(header, binding)?;
        let user = self
            .check(Login::from_token(&token))
            .await?
            .ok_or_else(|| {
                Refusal::insecure(
                    "FailedAuthentication",
                    "The user name or the password is wrong.",
                )
            })?;
        // Only now, so that strangers can't fill the memory.
        if let Some(nonce) = token.nonce
            && !self
                .replays
                .is_new(&[&nonce.bytes, nonce.created.as_bytes()], timestamp::now())
        {
            return Err(Refusal::insecure(
                "InvalidSecurity",
                "The nonce has been used before.",
            ));
        }
        Ok(Some(user))
    }

    /// The user's name, if the application takes the login.
    async fn check(&self, login: Login) -> Result<Option<String>, Refusal> {
        let Some(check) = &self.check_login else {
            return Ok(None);
        };
        let name = login.username().to_owned();
        let is_good = past_panics(async { check(login).await })
            .await
            .map_err(Refusal::Internal)?;
        Ok(is_good.then_some(name))
    }
}

#[cfg(feature = "_signatures")]
impl Server {
    /// What a request is held to, if one of `keys` must have signed it.
    pub(super) fn verifier<T>(
        &self,
        keys: T,
        binding: Binding,
        is_renewal: bool,
    ) -> Verifier<'_, T> {
        Verifier {
            keys,
            is_renewal,
            binding,
            direction: Direction::Request,
            now: timestamp::now(),
            not_before: None,
            options: &self.settings.read_options,
            room: self.settings.header_room(),
        }
    }
}
