//! Makes a request: checks that it may be sent, and puts its envelope and HTTP headers together.

mod http_headers;
mod security;
mod soap_headers;
mod typed_headers;

use http::uri::Scheme;
pub(super) use typed_headers::TypedHeaders;

use super::call::{Body, Exchange};
use crate::error::Result;
use crate::soap::HttpRequest;
use crate::soap::message::address;
use crate::soap::message::binding::{Login, Signature, TokenForm};
use crate::soap::message::content::Content;
use crate::soap::message::envelope::Envelope;
use crate::soap::seam::Needs;
use crate::soap::security::Credentials;
use crate::soap::security::SECURITY;
use crate::{Error, XmlElement};

impl Exchange<'_> {
    pub(super) fn envelope(&self) -> Envelope<'_> {
        Envelope {
            binding: self.binding,
            form: self.operation.request_form(),
            options: &self.endpoint.write_options,
            declares_xsi: true,
            body_id: crate::soap::security::body_id(
                self.binding.signature == Some(Signature::Message),
            ),
        }
    }

    /// `headers` are the call's typed ones.
    pub(super) fn request(
        &self,
        headers: Option<&[XmlElement]>,
        Body {
            end: mut body,
            package,
        }: Body,
    ) -> Result<HttpRequest> {
        self.check_policy()?;
        self.check_login(&self.check_address()?)?;
        let endpoint = &self.endpoint;
        body.splice(..0, self.envelope_start(headers)?);
        #[cfg(feature = "signed")]
        let body = self.sign(body, &package)?;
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
                message_id: (!self.operation.is_one_way).then_some(self.id),
                windows_login: endpoint
                    .credentials
                    .clone()
                    .filter(|_| self.binding.has_windows_login),
            },
            headers: http_headers,
            body,
            timeout: endpoint.timeout,
            max_reply_size: endpoint
                .max_reply_size
                .min(endpoint.read_options.max_input_size),
        })
    }

    fn check_policy(&self) -> Result {
        if let Some(feature) = self.binding.missing_feature() {
            return Err(Error::unwritable(format!(
                "the binding needs the feature `{feature}` of dcs-runtime"
            ))
            .with_hint("turn it on in Cargo.toml, or give `Endpoint::binding` another"));
        }
        match self.binding.first_unmet(&self.endpoint.met_assertions) {
            Some(assertion) => Err(Error::unwritable(format!(
                "the service's policy asks for `{assertion}`, which the client can't meet"
            ))
            .with_hint(format!(
                "`Endpoint::meets({assertion:?})` says that your transport or headers do"
            ))),
            None => Ok(()),
        }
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
        if self.binding.has_tls && uri.scheme() == Some(&Scheme::HTTP) {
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

    fn check_login(&self, uri: &http::Uri) -> Result {
        let endpoint = &self.endpoint;
        // The caller's own headers may log in too.
        let has_basic = self.basic_login().is_some()
            || endpoint
                .http_headers
                .iter()
                .any(|(name, _)| name.eq_ignore_ascii_case("Authorization"));
        let has_token = self.token_login().is_some()
            || endpoint
                .soap_headers
                .iter()
                .any(|header| header.name.namespace() == SECURITY);
        let has_login = match self.binding.login {
            None => true,
            Some(Login::HttpBasic) => has_basic,
            Some(Login::UsernameToken) => has_token,
            Some(Login::Both) => has_basic && has_token,
        };
        if !has_login || self.binding.has_windows_login && endpoint.credentials.is_none() {
            return Err(
                Error::unwritable("the binding needs a user name and password")
                    .with_hint("give them to `Endpoint::credentials`"),
            );
        }
        let sends_password = self.basic_login().is_some()
            || self.token_login().is_some() && self.binding.token != TokenForm::Digest;
        let is_sealed =
            self.binding.is_net_tcp && (self.binding.has_tls || self.binding.has_windows_login);
        let is_private =
            is_sealed || uri.scheme() == Some(&Scheme::HTTPS) || address::is_loopback(uri);
        // Whoever overhears such a signature can put it on a message of their own.
        let sends_login = sends_password || self.binding.signature == Some(Signature::Timestamp);
        if sends_login && !is_private && !endpoint.allows_cleartext {
            let secret = if sends_password { "password" } else { "login" };
            return Err(
                Error::unwritable(format!("the {secret} would go unencrypted"))
                    .with_hint("use https, or `Endpoint::allow_cleartext_credentials`"),
            );
        }
        Ok(())
    }

    /// What goes in the HTTP header `Authorization`.
    fn basic_login(&self) -> Option<&Credentials> {
        let is_wanted = matches!(self.binding.login, Some(Login::HttpBasic | Login::Both));
        self.endpoint.http_basic.as_ref().or(self
            .endpoint
            .credentials
            .as_ref()
            .filter(|_| is_wanted))
    }

    /// What goes in a `UsernameToken`.
    fn token_login(&self) -> Option<&Credentials> {
        let is_wanted = match self.binding.login {
            Some(login) => login != Login::HttpBasic,
            None => !self.binding.has_windows_login,
        };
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
