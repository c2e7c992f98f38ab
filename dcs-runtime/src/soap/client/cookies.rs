//! The cookies of a session.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cookie_store::CookieStore;
use url::Url;

use crate::soap::message::http_headers::{HttpHeaders, is_header_value};

/// Cookies, kept in memory by the rules of RFC 6265. Clones share them, so one login can serve
/// several clients. `Debug` shows none.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::ShopClient;
/// let client = ShopClient::new((), Endpoint::new("https://shop.example/").cookies(CookieJar::new()));
/// let call = client.tell(&"Hello".into());
/// call.parse_reply(&HttpReply::new(202, "", []).with_header("Set-Cookie", "session=1"))?;
/// assert!(call.to_request()?.headers.contains(&("Cookie".into(), "session=1".into())));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct CookieJar(Arc<Mutex<CookieStore>>);

impl CookieJar {
    /// An empty jar.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forgets every cookie.
    pub fn clear(&self) {
        self.store().clear();
    }

    fn store(&self) -> MutexGuard<'_, CookieStore> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each `name=value` that is due at `url`.
    pub(super) fn due_at(&self, url: &str) -> Vec<String> {
        let Ok(url) = Url::parse(url) else {
            return Vec::new();
        };
        self.store()
            .get_request_values(&url)
            .map(|(name, value)| format!("{name}={value}"))
            .collect()
    }

    pub(super) fn keep(&self, url: &str, headers: &HttpHeaders) {
        let Ok(url) = Url::parse(url) else {
            return;
        };
        // One that no header could carry back would fail every later call.
        for cookie in headers
            .get_all("Set-Cookie")
            .filter(|cookie| is_header_value(cookie))
        {
            // One that the rules refuse, such as for another host, is not to be kept.
            _ = self.store().parse(cookie, &url);
        }
    }
}

impl fmt::Debug for CookieJar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CookieJar").finish_non_exhaustive()
    }
}
