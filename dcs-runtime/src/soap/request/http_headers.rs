//! A request's HTTP headers.

use base64::Engine;

use crate::Error;
use crate::error::{Result, excerpt};
use crate::soap::BINARY_TYPE;
use crate::soap::call::Exchange;
use crate::soap::endpoint::Credentials;
use crate::types::spelling::BASE64;

impl Credentials {
    /// What follows `Basic` in the header `Authorization`.
    pub(in crate::soap) fn basic_token(&self) -> String {
        BASE64.encode(format!("{}:{}", self.username, self.password))
    }
}

impl Exchange<'_> {
    /// The action in quotes, escaped as in a URI so that it can't end them or its line.
    fn quoted_action(&self) -> String {
        let escape = |byte: u8| match byte {
            b'"' | b'\\' | ..b' ' | 0x7F.. => format!("%{byte:02X}"),
            _ => char::from(byte).into(),
        };
        format!(
            "\"{}\"",
            self.action().bytes().map(escape).collect::<String>()
        )
    }

    pub(super) fn content_type(&self) -> String {
        let binding = self.binding;
        let charset = self.endpoint.write_options.charset();
        let media_type = match (binding.is_binary, binding.is_soap12) {
            (true, _) => BINARY_TYPE.into(),
            (false, true) => format!("application/soap+xml; charset={charset}"),
            (false, false) => format!("text/xml; charset={charset}"),
        };
        let has_action = binding.is_soap12
            && !self.action().is_empty()
            && !(binding.is_binary && binding.has_addressing);
        if has_action {
            format!("{media_type}; action={}", self.quoted_action())
        } else {
            media_type
        }
    }

    pub(super) fn http_headers(&self) -> Result<Vec<(String, String)>> {
        let mut headers = vec![("Content-Type".to_owned(), self.content_type())];
        if !self.binding.is_soap12 {
            headers.push(("SOAPAction".into(), self.quoted_action()));
        }
        if let Some(login) = self.basic_login() {
            headers.push((
                "Authorization".into(),
                format!("Basic {}", login.basic_token()),
            ));
        }
        let own = &self.endpoint.http_headers;
        own.iter()
            .try_for_each(|(name, value)| check_header(name, value))?;
        headers.retain(|(name, _)| !own.iter().any(|(own, _)| own.eq_ignore_ascii_case(name)));
        headers.extend(own.iter().cloned());
        #[cfg(feature = "cookies")]
        self.add_cookies(&mut headers);
        Ok(headers)
    }

    /// A request may have only one such header, so the jar's join the caller's own.
    #[cfg(feature = "cookies")]
    fn add_cookies(&self, headers: &mut Vec<(String, String)>) {
        let due = self
            .endpoint
            .cookies
            .as_ref()
            .map(|jar| jar.due_at(&self.endpoint.url))
            .unwrap_or_default();
        if !due.is_empty() {
            let own = headers.extract_if(.., |(name, _)| name.eq_ignore_ascii_case("Cookie"));
            let all: Vec<String> = own.map(|(_, value)| value).chain(due).collect();
            headers.push(("Cookie".into(), all.join("; ")));
        }
    }
}

fn check_header(name: &str, value: &str) -> Result {
    let is_framing = ["content-length", "transfer-encoding"]
        .iter()
        .any(|framing| name.eq_ignore_ascii_case(framing));
    if is_framing || http::HeaderName::from_bytes(name.as_bytes()).is_err() {
        return Err(Error::unwritable(format!(
            "the HTTP header {} has a name that is not allowed",
            excerpt(name)
        )));
    }
    if !is_header_value(value) {
        let message = format!(
            "the HTTP header {} has a value that is not printable ASCII",
            excerpt(name)
        );
        return Err(Error::unwritable(message).with_hint("encode it as the server expects"));
    }
    Ok(())
}

pub(in crate::soap) fn is_header_value(value: &str) -> bool {
    value
        .bytes()
        .all(|byte| matches!(byte, b' '..=b'~' | b'\t'))
}
