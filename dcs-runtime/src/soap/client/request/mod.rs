//! Makes a request: checks that it may be sent, and puts its envelope and HTTP headers together.

mod http_headers;
mod soap_headers;
mod typed_headers;

use http::uri::Scheme;
pub(super) use typed_headers::{OwnedOrBorrowed, TypedHeaders};

use super::call::{Body, Exchange};
use crate::error::Result;
use crate::soap::HttpRequest;
use crate::soap::message::address;
use crate::soap::message::binding::Demands;
use crate::soap::message::content::Content;
use crate::soap::message::envelope::Envelope;
use crate::soap::seam::Needs;
use crate::soap::security::header::body_id;
use crate::soap::security::{Credentials, SECURITY};
use crate::{Error, XmlElement};

impl Exchange<'_> {
    pub(super) fn envelope(&self) -> Envelope<'_> {
        Envelope {
            binding: self.binding,
            form: self.operation.request_form(),
            options: &self.endpoint.write_options,
            declares_xsi: true,
            body_id: body_id(self.binding.asks_for(Demands::SIGNED_REQUESTS)),
        }
    }

    /// `headers` are the call's typed ones.
    pub(super) fn request(
        &self,
        headers: Option<&[XmlElement]>,
        mut body: Body,
    ) -> Result<HttpRequest> {
        self.check()?;
        let endpoint = &self.endpoint;
        let caller = self.add_headers(headers, &mut body)?;
        let Body { end: body, package } = body;
        let charset = endpoint.write_options.charset();
        let (content_type, body) = if package.is_needed(self.binding) {
            package.around(&body, self.binding, charset)
        } else {
            (self.binding.content_type(charset).into(), body)
        };
        let http_headers = self.http_headers(&content_type)?;
        self.show(None, &body, || Content::new(&content_type, &body));
        Ok(HttpRequest {
            url: address::encoded(&endpoint.url),
            needs: Needs {
                binding: self.binding,
                caller,
                line: self.line.clone(),
                message_id: (!self.operation.is_one_way).then_some(self.id),
                windows_login: endpoint
                    .credentials
                    .clone()
                    .filter(|_| self.binding.asks_for(Demands::WINDOWS)),
            },
            headers: http_headers,
            body,
            timeout: endpoint.timeout,
            max_reply_size: endpoint
                .max_reply_size
                .min(endpoint.read_options.max_input_size),
        })
    }

    /// Makes sure that the call may be made.
    pub(super) fn check(&self) -> Result {
        self.check_policy()?;
        let uri = self.check_address()?;
        self.check_login()?;
        self.check_privacy(&uri)
    }

    fn check_policy(&self) -> Result {
        if let Some(problem) = self.binding.problem_with_conversation() {
            return Err(Error::unwritable(format!("the binding has {problem}")));
        }
        let met = &self.endpoint.met_assertions;
        if let Some(unmet) = self.binding.unmet().find(|own| !own.is_among(met)) {
            let message =
                format!("the service's policy asks for {unmet}, which the client can't meet");
            return Err(Error::unwritable(message).with_hint(format!(
                "`Endpoint::meets({:?})` says that your transport or headers do",
                unmet.name()
            )));
        }
        if let Some(feature) = self.binding.missing_feature() {
            let meaning: &str = match feature {
                "conversation" => {
                    ", for its secure conversation (WCF's `establishSecurityContext`)"
                }
                _ => "",
            };
            return Err(Error::unwritable(format!(
                "the binding needs the feature `{feature}` of dcs-runtime{meaning}"
            ))
            .with_hint("turn it on in Cargo.toml, or give `Endpoint::binding` another"));
        }
        Ok(())
    }

    fn check_address(&self) -> Result<http::Uri> {
        let uri = address::parse(&self.endpoint.url).unwrap_or_default();
        let is_net_tcp = uri.scheme().is_some_and(|scheme| scheme == "net.tcp");
        if is_net_tcp != self.binding.is_net_tcp {
            return Err(Error::unwritable(
                "only one of the address and the binding is for net.tcp",
            )
            .with_hint("`Endpoint::binding` picks the binding"));
        }
        if !is_net_tcp
            && uri.scheme() != Some(&Scheme::HTTPS)
            && uri.scheme() != Some(&Scheme::HTTP)
        {
            return Err(Error::unwritable(
                "the endpoint is no http or https address",
            ));
        }
        if self.binding.asks_for(Demands::TLS) && uri.scheme() == Some(&Scheme::HTTP) {
            return Err(Error::unwritable(
                "the binding asks for TLS, and the address is not https",
            ));
        }
        if address::has_credentials(&uri) {
            return Err(Error::unwritable("the address holds credentials")
                .with_hint("give them to `Endpoint::credentials`"));
        }
        Ok(uri)
    }

    fn check_login(&self) -> Result {
        let endpoint = &self.endpoint;
        // The caller's own headers may log in too.
        let has_basic = self.basic_login().is_some() || self.gives_authorization();
        let has_token = self.token_login().is_some()
            || endpoint
                .soap_headers
                .iter()
                .any(|header| header.name.namespace() == SECURITY);
        let logins = [
            (Demands::HTTP_BASIC, has_basic),
            (Demands::USERNAME_TOKEN, has_token),
            (Demands::WINDOWS, endpoint.credentials.is_some()),
        ];
        // With no credentials, the user's own transport or header may see to it.
        if self.binding.asks_for(Demands::HTTP_DIGEST)
            && endpoint.credentials.is_some()
            && !cfg!(feature = "digest")
        {
            return Err(
                Error::unwritable("the binding needs the feature `digest` of dcs-runtime")
                    .with_hint("turn it on in Cargo.toml"),
            );
        }
        if logins
            .iter()
            .any(|&(login, is_given)| self.binding.asks_for(login) && !is_given)
        {
            return Err(
                Error::unwritable("the binding needs a user name and password")
                    .with_hint("give them to `Endpoint::credentials`"),
            );
        }
        Ok(())
    }

    /// Refuses to send in the clear what only the transport could keep private.
    fn check_privacy(&self, uri: &http::Uri) -> Result {
        let binding = self.binding;
        let is_sealed = binding.is_net_tcp && binding.asks_for(Demands::TLS.and(Demands::WINDOWS));
        let is_private =
            is_sealed || uri.scheme() == Some(&Scheme::HTTPS) || address::is_loopback(uri);
        if is_private || self.endpoint.allows_cleartext {
            return Ok(());
        }
        let sends_password = self.basic_login().is_some()
            || self.token_login().is_some() && !binding.asks_for(Demands::DIGEST);
        // Whoever overhears a signature that doesn't cover the body can put it on a message of their own.
        let sends_login = binding.asks_for(Demands::SIGNATURE.and(Demands::CONVERSATION))
            && !binding.asks_for(Demands::SIGNED_REQUESTS);
        if sends_password || sends_login {
            let secret = if sends_password { "password" } else { "login" };
            return Err(
                Error::unwritable(format!("the {secret} would go unencrypted"))
                    .with_hint("use https, or `Endpoint::allow_cleartext_credentials`"),
            );
        }
        if binding.asks_for(Demands::PRIVACY) {
            return Err(Error::unwritable(
                "the service's policy asks for TLS, and the message would go unencrypted",
            )
            .with_hint("use https, or the binding `.without(Guard::Tls)`"));
        }
        Ok(())
    }

    /// Whether the user gives the HTTP header `Authorization`.
    pub(super) fn gives_authorization(&self) -> bool {
        let mut headers = self.endpoint.http_headers.iter();
        headers.any(|(name, _)| name.eq_ignore_ascii_case("Authorization"))
    }

    /// What goes in the HTTP header `Authorization`.
    fn basic_login(&self) -> Option<&Credentials> {
        let credentials = self.endpoint.credentials.as_ref();
        let asked_for = credentials.filter(|_| self.binding.asks_for(Demands::HTTP_BASIC));
        self.endpoint.http_basic.as_ref().or(asked_for)
    }

    /// What goes in a `UsernameToken`. That is also where credentials go that no login asks for.
    fn token_login(&self) -> Option<&Credentials> {
        let binding = self.binding;
        let has_other_place = binding.asks_for(
            Demands::HTTP_BASIC
                .and(Demands::HTTP_DIGEST)
                .and(Demands::WINDOWS),
        ) || binding.dropped.has_any(Demands::USERNAME_TOKEN);
        let is_wanted = binding.asks_for(Demands::USERNAME_TOKEN) || !has_other_place;
        self.endpoint.credentials.as_ref().filter(|_| is_wanted)
    }

    fn action(&self) -> &'static str {
        if self.binding.has_addressing {
            self.operation.addressing_action
        } else {
            self.operation.soap_action
        }
    }
}
