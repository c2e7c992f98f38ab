//! Holds a request to what its binding asks for: a login over HTTP, a timestamp, a `UsernameToken`.

use base64::Engine;
use http::StatusCode;

use super::Login;
use super::head::Head;
use super::login::{Nonce, Proof};
use super::refusal::{HttpRefusal, Refusal};
use super::running::past_panics;
use super::service::Server;
use crate::XmlElement;
use crate::soap::message::binding::Demands;
use crate::soap::security::{self, FIVE_MINUTES, SECURITY, UTILITY};
use crate::soap::{Binding, HttpHeaders};
use crate::types::spelling::BASE64;

impl Binding {
    /// Whether the service itself deals with the `Security` header.
    pub(super) fn has_security_header(self) -> bool {
        self.asks_for(Demands::TIMESTAMP.and(Demands::USERNAME_TOKEN))
    }
}

impl Server {
    /// The name of who has logged in, if the binding asks for that.
    pub(super) async fn authenticate(
        &self,
        binding: Binding,
        head: &Head,
        http: &HttpHeaders,
    ) -> Result<Option<String>, Refusal> {
        let mut user: Option<String> = None;
        if binding.asks_for(Demands::HTTP_BASIC) {
            let refusal =
                || HttpRefusal::new(StatusCode::UNAUTHORIZED, "The login is missing or wrong.");
            let login = Login::from_http(http).ok_or_else(refusal)?;
            user = Some(self.check(login).await?.ok_or_else(refusal)?);
        }
        if !binding.has_security_header() {
            return Ok(user);
        }
        let now = security::now();
        let header = only(head.all(SECURITY, "Security"))?
            .ok_or_else(|| invalid("The `Security` header is missing."))?;
        match child(header, UTILITY, "Timestamp")? {
            Some(timestamp) => check_timestamp(timestamp, now)?,
            None if binding.asks_for(Demands::TIMESTAMP) => {
                return Err(invalid("The `Timestamp` is missing."));
            }
            None => {}
        }
        if binding.asks_for(Demands::USERNAME_TOKEN) {
            user = Some(self.check_token(header, binding, now).await?);
        }
        Ok(user)
    }

    async fn check_token(
        &self,
        header: &XmlElement,
        form: Binding,
        now: i64,
    ) -> Result<String, Refusal> {
        let token = child(header, SECURITY, "UsernameToken")?
            .ok_or_else(|| invalid("The `UsernameToken` is missing."))?;
        let nonce = nonce(token, now)?;
        let login = login(token, form, nonce.as_ref())?;
        let refusal = || {
            Refusal::insecure(
                "FailedAuthentication",
                "The user name or the password is wrong.",
            )
        };
        let user = self.check(login).await?.ok_or_else(refusal)?;
        // Only now, so that strangers can't fill the memory.
        match self.logins.as_ref().zip(nonce) {
            Some((logins, nonce)) if !logins.use_nonce(&nonce, now) => {
                Err(invalid("The nonce has been used before."))
            }
            _ => Ok(user),
        }
    }

    /// The user's name, if the application takes the login.
    async fn check(&self, login: Login) -> Result<Option<String>, Refusal> {
        let Some(logins) = &self.logins else {
            return Ok(None);
        };
        let name = login.username.clone();
        let is_good = past_panics(async { (logins.check)(login).await })
            .await
            .map_err(Refusal::Internal)?;
        Ok(is_good.then_some(name))
    }
}

fn invalid(reason: &str) -> Refusal {
    Refusal::insecure("InvalidSecurity", reason)
}

/// With two, the one that is checked might not be the one that something else goes by.
fn only<'e>(
    mut elements: impl Iterator<Item = &'e XmlElement>,
) -> Result<Option<&'e XmlElement>, Refusal> {
    match (elements.next(), elements.next()) {
        (_, Some(second)) => Err(invalid(&format!(
            "There is more than one `{}`.",
            second.name.name()
        ))),
        (first, None) => Ok(first),
    }
}

fn child<'e>(
    parent: &'e XmlElement,
    namespace: &str,
    name: &str,
) -> Result<Option<&'e XmlElement>, Refusal> {
    only(
        parent
            .elements()
            .filter(|own| own.name.name() == name && own.name.namespace() == namespace),
    )
}

fn seconds(element: &XmlElement) -> Result<i64, Refusal> {
    security::parse_time(&element.text())
        .ok_or_else(|| invalid(&format!("`{}` is no time.", element.name.name())))
}

fn expired() -> Refusal {
    Refusal::insecure(
        "MessageExpired",
        "The message has expired, or the clocks differ by more than five minutes.",
    )
}

fn check_timestamp(timestamp: &XmlElement, now: i64) -> Result<(), Refusal> {
    let created = seconds(
        child(timestamp, UTILITY, "Created")?
            .ok_or_else(|| invalid("The `Timestamp` has no `Created`."))?,
    )?;
    let expires = child(timestamp, UTILITY, "Expires")?
        .map(seconds)
        .transpose()?;
    if !security::is_current(created, expires, now) {
        return Err(expired());
    }
    Ok(())
}

/// A token's nonce, if it has one with a time. That time must be about `now`.
fn nonce(token: &XmlElement, now: i64) -> Result<Option<Nonce>, Refusal> {
    let Some((nonce, created)) =
        child(token, SECURITY, "Nonce")?.zip(child(token, UTILITY, "Created")?)
    else {
        return Ok(None);
    };
    if (seconds(created)? - now).abs() > FIVE_MINUTES {
        return Err(expired());
    }
    let bytes = BASE64
        .decode(nonce.text().trim())
        .map_err(|_| invalid("The `Nonce` is not base64."))?;
    Ok(Some(Nonce {
        bytes,
        created: created.text().trim().into(),
    }))
}

fn login(token: &XmlElement, form: Binding, nonce: Option<&Nonce>) -> Result<Login, Refusal> {
    let part = |name: &str| {
        child(token, SECURITY, name)?
            .ok_or_else(|| invalid(&format!("The `UsernameToken` has no `{name}`.")))
    };
    let password = part("Password")?;
    let is_digest = password
        .attribute("Type")
        .is_some_and(|kind| kind.ends_with("#PasswordDigest"));
    let proof = match nonce {
        None if is_digest || form.asks_for(Demands::NONCE) => {
            return Err(invalid(
                "The `UsernameToken` needs a `Nonce` and `Created`.",
            ));
        }
        Some(nonce) if is_digest => Proof::Digest {
            digest: password.text().trim().into(),
            nonce: nonce.clone(),
        },
        _ if form.asks_for(Demands::DIGEST) => {
            return Err(invalid("The password must come as a digest."));
        }
        _ => Proof::Text(password.text()),
    };
    Ok(Login {
        username: part("Username")?.text(),
        proof,
    })
}
