//! The HTTP headers of a reply.

use std::fmt;

/// The HTTP headers of a reply. `Debug` shows only their names, since a value may be a session's cookie.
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
pub struct HttpHeaders(pub(super) Vec<(String, String)>);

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
