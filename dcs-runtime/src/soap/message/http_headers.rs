//! The HTTP headers of a message, and what they may hold.

use std::fmt;
use std::ops::Range;

use crate::Error;
use crate::error::{Result, excerpt};

/// The HTTP headers of a message. `Debug` shows only their names, since a value may be a session's cookie.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let busy = HttpReply::new(503, "", []).with_header("Retry-After", "30");
/// let error = client.buy(&Buy::new(2)).parse_reply(&busy).unwrap_err();
/// let headers: &HttpHeaders = error.http_headers().unwrap();
/// assert_eq!(headers.get("retry-after"), Some("30"));
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct HttpHeaders {
    /// All names and values, one after the other, since a server gathers them for each request.
    text: String,
    /// Where each name and its value are in it.
    places: Vec<(Range<usize>, Range<usize>)>,
}

impl HttpHeaders {
    /// The value of the first header of this name, in any letter case.
    pub fn get(&self, name: &str) -> Option<&str> {
        let is_it = |own: &Range<usize>| {
            own.len() == name.len() && self.text[own.clone()].eq_ignore_ascii_case(name)
        };
        let (_, value) = self.places.iter().find(|(own, _)| is_it(own))?;
        Some(&self.text[value.clone()])
    }

    /// Each name and its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.places
            .iter()
            .map(|(name, value)| (&self.text[name.clone()], &self.text[value.clone()]))
    }

    /// Adds a header, beside any of that name.
    pub fn append(&mut self, name: &str, value: &str) {
        let mut push = |text: &str| {
            self.text += text;
            self.text.len() - text.len()..self.text.len()
        };
        self.places.push((push(name), push(value)));
    }

    #[cfg(any(feature = "reqwest", feature = "server", feature = "ureq"))]
    pub(in crate::soap) fn received<'h>(
        headers: impl Iterator<Item = (&'h str, &'h [u8])>,
    ) -> Self {
        let mut own = Self {
            text: String::with_capacity(512),
            places: Vec::with_capacity(8),
        };
        for (name, value) in headers {
            // The strict check is much the quicker.
            match str::from_utf8(value) {
                Ok(value) => own.append(name, value),
                Err(_) => own.append(name, &String::from_utf8_lossy(value)),
            }
        }
        own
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
