//! A request's HTTP headers.

use base64::Engine;

use crate::error::Result;
use crate::soap::client::call::Exchange;
use crate::soap::message::http_headers::{check_header, escape_action};
use crate::soap::security::Credentials;
use crate::types::spelling::BASE64;

impl Credentials {
    /// What follows `Basic` in the header `Authorization`.
    pub(in crate::soap) fn basic_token(&self) -> String {
        BASE64.encode(format!("{}:{}", self.username, self.password))
    }
}

impl Exchange<'_> {
    fn quoted_action(&self) -> String {
        format!("\"{}\"", escape_action(self.action()))
    }

    fn with_action(&self, media_type: &str) -> String {
        let binding = self.binding;

        let has_action = binding.is_soap12
            && !self.action().is_empty()
            && !(binding.is_binary && binding.has_addressing);
        if has_action {
            format!("{media_type}; action={}", self.quoted_action())
        } else {
            media_type.into()
        }
    }

    pub(super) fn http_headers(&self, content_type: &str) -> Result<Vec<(String, String)>> {
        let mut headers = vec![("Content-Type".to_owned(), self.with_action(content_type))];
        if content_type.starts_with("multipart/") {
            headers.push(("MIME-Version".into(), "1.0".into()));
        }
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
