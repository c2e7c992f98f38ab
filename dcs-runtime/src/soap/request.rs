//! A request's envelope and HTTP headers.

use std::time::SystemTime;

use base64::Engine;
use http::uri::Scheme;

use super::address;
use super::binding::Login;
use super::call::{Exchange, WritePart};
use super::{ADDRESSING, BINARY_TYPE, HttpRequest, SECURITY, SOAP_11, SOAP_12};
use crate::error::{Result, excerpt};
use crate::write::Writer;
use crate::xml::namespace::XSI;
use crate::{DateTime, Error, XmlElement};

const UTILITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
const PASSWORD_TEXT: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-username-token-profile-1.0#PasswordText";
const TIMESTAMP_SECONDS: i64 = 300;

fn prefixed(prefix: &str, namespace: &str, name: &str) -> XmlElement {
    XmlElement {
        prefix: Some(prefix.into()),
        ..XmlElement::new((namespace, name))
    }
}

impl Exchange<'_> {
    pub(super) fn request(
        &self,
        headers: Option<&WritePart<'_>>,
        body: &WritePart<'_>,
    ) -> Result<HttpRequest> {
        self.check_policy()?;
        self.check_address()?;
        let endpoint = self.endpoint;
        Ok(HttpRequest {
            url: endpoint.url.clone(),
            headers: self.http_headers()?,
            body: self.envelope(headers, body)?,
            timeout: endpoint.timeout,
            max_reply_size: endpoint.max_reply_size,
        })
    }

    fn check_policy(&self) -> Result {
        let is_unmet = |assertion: &&&str| {
            !self
                .endpoint
                .met_assertions
                .iter()
                .any(|met| met == **assertion)
        };
        match self.binding.unmet.into_iter().flatten().find(is_unmet) {
            Some(assertion) => Err(Error::unwritable(format!(
                "the service's policy asks for `{assertion}`, which the client can't meet"
            ))
            .with_hint(format!(
                "`Endpoint::meets({assertion:?})` says that your transport or headers do"
            ))),
            None => Ok(()),
        }
    }

    /// Whether the caller's own headers log in as the binding wants.
    fn has_own_login(&self, login: Login) -> bool {
        let has_http = self
            .endpoint
            .http_headers
            .iter()
            .any(|(name, _)| name.eq_ignore_ascii_case("Authorization"));
        let has_soap = self
            .endpoint
            .soap_headers
            .iter()
            .any(|header| header.name.namespace() == SECURITY);
        match login {
            Login::HttpBasic => has_http,
            Login::UsernameToken => has_soap,
            Login::Both => has_http && has_soap,
        }
    }

    fn check_address(&self) -> Result {
        let uri = address::parse(&self.endpoint.url).unwrap_or_default();
        let is_secure = uri.scheme() == Some(&Scheme::HTTPS);
        if !is_secure && uri.scheme() != Some(&Scheme::HTTP) {
            return Err(Error::unwritable(
                "the endpoint is no http or https address",
            ));
        }
        if address::has_credentials(&uri) {
            return Err(Error::unwritable("the address holds credentials")
                .with_hint("give them to `Endpoint::credentials`"));
        }
        let is_local = address::is_loopback(&uri);
        match (&self.endpoint.credentials, self.binding.login) {
            (None, Some(login)) if !self.has_own_login(login) => Err(Error::unwritable(
                "the binding needs a user name and password",
            )
            .with_hint("give them to `Endpoint::credentials`")),
            (Some(_), _) if !is_secure && !is_local && !self.endpoint.allows_cleartext => {
                Err(Error::unwritable("the password would go unencrypted")
                    .with_hint("use https, or `Endpoint::allow_cleartext_credentials`"))
            }
            _ => Ok(()),
        }
    }

    fn action(&self) -> &'static str {
        if self.binding.has_addressing {
            self.operation.addressing_action
        } else {
            self.operation.soap_action
        }
    }

    fn http_headers(&self) -> Result<Vec<(String, String)>> {
        // As in a URI, so that no action can end its quotes or its line.
        let escape = |byte: u8| match byte {
            b'"' | b'\\' | ..b' ' | 0x7F.. => format!("%{byte:02X}"),
            _ => char::from(byte).into(),
        };
        let action = format!(
            "\"{}\"",
            self.action().bytes().map(escape).collect::<String>()
        );
        let mut headers: Vec<(String, String)> = Vec::new();
        let content_type = match (self.binding.is_binary, self.binding.is_soap12) {
            (true, _) => BINARY_TYPE.into(),
            (false, true) if self.action().is_empty() => {
                "application/soap+xml; charset=utf-8".into()
            }
            (false, true) => format!("application/soap+xml; charset=utf-8; action={action}"),
            (false, false) => "text/xml; charset=utf-8".into(),
        };
        headers.push(("Content-Type".into(), content_type));
        headers.extend((!self.binding.is_soap12).then(|| ("SOAPAction".into(), action)));
        if let (Some(Login::HttpBasic | Login::Both), Some((username, password))) =
            (self.binding.login, &self.endpoint.credentials)
        {
            let encoded =
                base64::engine::general_purpose::STANDARD.encode(format!("{username}:{password}"));
            headers.push(("Authorization".into(), format!("Basic {encoded}")));
        }
        let own = &self.endpoint.http_headers;
        for (name, value) in own {
            let is_token = !name.is_empty()
                && name
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte));
            let is_framing = ["content-length", "transfer-encoding"]
                .iter()
                .any(|framing| name.eq_ignore_ascii_case(framing));
            if !is_token
                || is_framing
                || value.contains(|character: char| character.is_control() && character != '\t')
            {
                return Err(Error::unwritable(format!(
                    "the HTTP header {} has a name or value that is not allowed",
                    excerpt(name)
                )));
            }
        }
        headers.retain(|(name, _)| !own.iter().any(|(own, _)| own.eq_ignore_ascii_case(name)));
        headers.extend(own.iter().cloned());
        Ok(headers)
    }

    fn envelope(&self, headers: Option<&WritePart<'_>>, body: &WritePart<'_>) -> Result<Vec<u8>> {
        let soap = if self.binding.is_soap12 {
            SOAP_12
        } else {
            SOAP_11
        };
        let raw: Vec<XmlElement> = self
            .addressing(soap)
            .into_iter()
            .chain(self.security(soap))
            .collect();
        let options = &self.endpoint.write_options;
        let writer = if self.binding.is_binary {
            Writer::of_binary(options, None)
        } else {
            Writer::of_text(options, None)
        };
        writer.document(&mut |writer| {
            writer.output.start_named(Some("s"), soap, "Envelope")?;
            writer.output.declare_prefixed(XSI);
            if headers.is_some() || !raw.is_empty() || !self.endpoint.soap_headers.is_empty() {
                writer.output.start_named(Some("s"), soap, "Header")?;
                raw.iter()
                    .chain(&self.endpoint.soap_headers)
                    .try_for_each(|header| writer.raw_element(header))?;
                headers
                    .iter()
                    .try_for_each(|headers| self.write_part(headers, true, writer))?;
                writer.output.end("Header")?;
            }
            writer.output.start_named(Some("s"), soap, "Body")?;
            self.write_part(body, false, writer)?;
            writer.output.end("Body")?;
            writer.output.end("Envelope")
        })
    }

    fn write_part(
        &self,
        literal: &WritePart<'_>,
        is_header: bool,
        writer: &mut Writer<'_>,
    ) -> Result {
        match self.operation.encoding {
            Some(encoding) => encoding.write(literal, is_header, self.binding.is_soap12, writer),
            None => literal(writer),
        }
    }

    fn addressing(&self, soap: &str) -> Vec<XmlElement> {
        if !self.binding.has_addressing {
            return Vec::new();
        }
        let header = |name: &str| prefixed("a", ADDRESSING, name);
        let binding = |name: &str, text: &str| {
            header(name)
                .with_attribute((soap, "mustUnderstand"), "1")
                .with_text(text)
        };
        let mut headers = vec![binding("Action", self.action())];
        if !self.operation.is_one_way {
            headers.push(header("MessageID").with_text(self.id.urn().to_string()));
            headers.push(
                header("ReplyTo")
                    .with_child(header("Address").with_text(format!("{ADDRESSING}/anonymous"))),
            );
        }
        headers.push(binding("To", &self.endpoint.url));
        headers
    }

    fn security(&self, soap: &str) -> Option<XmlElement> {
        let part = |name: &str| prefixed("o", SECURITY, name);
        let utility = |name: &str| prefixed("u", UTILITY, name);
        let mut header = part("Security").with_attribute((soap, "mustUnderstand"), "1");
        let login = self
            .endpoint
            .credentials
            .as_ref()
            .filter(|_| self.binding.login != Some(Login::HttpBasic));
        if self.binding.has_timestamp || login.is_some() && self.binding.login.is_none() {
            let now = SystemTime::UNIX_EPOCH
                .elapsed()
                .unwrap_or_default()
                .as_secs() as i64;
            let time = |name: &str, seconds: i64| {
                utility(name).with_text(
                    DateTime::from_unix(seconds, 0)
                        .unwrap_or_default()
                        .to_string(),
                )
            };
            let timestamp = utility("Timestamp").with_attribute((UTILITY, "Id"), "_0");
            header = header.with_child(
                timestamp
                    .with_child(time("Created", now))
                    .with_child(time("Expires", now + TIMESTAMP_SECONDS)),
            );
        }
        if let Some((username, password)) = login {
            let token =
                part("UsernameToken").with_attribute((UTILITY, "Id"), format!("uuid-{}", self.id));
            let password = part("Password")
                .with_attribute("Type", PASSWORD_TEXT)
                .with_text(password);
            header = header.with_child(
                token
                    .with_child(part("Username").with_text(username))
                    .with_child(password),
            );
        }
        (!header.children.is_empty()).then_some(header)
    }
}
