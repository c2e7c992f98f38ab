//! The HTTP headers of a message, and what they may hold.

use std::fmt;

use crate::Error;
use crate::error::{Result, excerpt};

/// The HTTP headers of a message. `Debug` shows only their names, since a value may be a session's cookie.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let busy = HttpReply::new(503, "", []).with_header("Retry-After", "30");
/// let error = client.buy(&Buy::default()).parse_reply(&busy).unwrap_err();
/// let headers: &HttpHeaders = error.http_headers().unwrap();
/// assert_eq!(headers.get("retry-after"), Some("30"));
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct HttpHeaders(Vec<(String, String)>);

impl HttpHeaders {
    /// The value of the first header of this name, in any letter case.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(_, value)| value)
    }

    /// Each name and its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// Adds a header, beside any of that name.
    pub fn append(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.0.push((name.into(), value.into()));
    }

    #[cfg(any(feature = "reqwest", feature = "server", feature = "ureq"))]
    pub(in crate::soap) fn received<'h>(
        headers: impl Iterator<Item = (&'h str, &'h [u8])>,
    ) -> Self {
        let own =
            |(name, value): (&str, &[u8])| (name.into(), String::from_utf8_lossy(value).into());
        Self(headers.map(own).collect())
    }

    pub(in crate::soap) fn get_all(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.iter()
            .filter(move |(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(_, value)| value)
    }
}

impl fmt::Debug for HttpHeaders {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entries(self.iter().map(|(name, _)| name))
            .finish()
    }
}

pub(in crate::soap) fn check_header(name: &str, value: &str) -> Result {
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

/// An action, escaped as in a URI so that it can't end its quotes or its line.
pub(in crate::soap) fn escape_action(action: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | ..b' ' | 0x7F.. => format!("%{byte:02X}"),
        _ => char::from(byte).into(),
    };
    action.bytes().map(escape).collect()
}
