//! Where calls go, and what goes with each.

use std::fmt;
use std::time::Duration;

use super::Binding;
use super::address::public_part;
use crate::{ReadOptions, WriteOptions, XmlElement};

/// A service's address, with the settings for every call to it. A string is one with the defaults.
///
/// `Debug` shows no password, header value or query.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// let endpoint = Endpoint::new("https://shop.example/")
///     .http_header("Api-Key", "key")
///     .timeout(std::time::Duration::from_secs(10));
/// let request = ShopClient::new((), endpoint).buy(&Buy::default()).to_request()?;
/// assert_eq!(request.timeout.as_secs(), 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Endpoint {
    pub(super) url: String,
    pub(super) binding: Option<Binding>,
    pub(super) credentials: Option<(String, String)>,
    pub(super) allows_cleartext: bool,
    pub(super) http_headers: Vec<(String, String)>,
    pub(super) soap_headers: Vec<XmlElement>,
    pub(super) met_assertions: Vec<String>,
    pub(super) timeout: Duration,
    pub(super) max_reply_size: usize,
    pub(super) read_options: ReadOptions,
    pub(super) write_options: WriteOptions,
}

impl Endpoint {
    /// An `http` or `https` address.
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            binding: None,
            credentials: None,
            allows_cleartext: false,
            http_headers: Vec::new(),
            soap_headers: Vec::new(),
            met_assertions: Vec::new(),
            timeout: Duration::from_secs(60),
            max_reply_size: 256 << 20,
            read_options: ReadOptions::new(),
            write_options: WriteOptions::new(),
        }
    }

    /// The binding to use. The default is the first of the WSDL's that needs no warning, or else the first.
    pub fn binding(mut self, binding: Binding) -> Self {
        self.binding = Some(binding);
        self
    }

    /// Sent as the binding says, or else as a `UsernameToken`.
    pub fn credentials(mut self, username: impl Into<String>, password: impl Into<String>) -> Self {
        self.credentials = Some((username.into(), password.into()));
        self
    }

    /// Lets credentials go over plain `http` to another machine, which is otherwise an error.
    pub fn allow_cleartext_credentials(mut self, allow: bool) -> Self {
        self.allows_cleartext = allow;
        self
    }

    /// Adds an HTTP header. One that HTTP doesn't allow makes each call an error.
    pub fn http_header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.http_headers.push((name.into(), value.into()));
        self
    }

    /// Adds a SOAP header that the WSDL doesn't declare.
    pub fn soap_header(mut self, header: XmlElement) -> Self {
        self.soap_headers.push(header);
        self
    }

    /// Says that your transport or headers meet an assertion of the WSDL's policy, such as
    /// `"NegotiateAuthentication"`. Until then, one about security that the client can't meet fails each call.
    pub fn meets(mut self, assertion: impl Into<String>) -> Self {
        self.met_assertions.push(assertion.into());
        self
    }

    /// How long a whole call may take. The default is a minute, as in WCF.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// How many bytes a reply may have. The default is 256 MiB.
    pub fn max_reply_size(mut self, bytes: usize) -> Self {
        self.max_reply_size = bytes;
        self
    }

    /// How replies are read.
    pub fn read_options(mut self, options: ReadOptions) -> Self {
        self.read_options = options;
        self
    }

    /// How requests are written.
    pub fn write_options(mut self, options: WriteOptions) -> Self {
        self.write_options = options;
        self
    }

    /// Takes the password out of a text, since a server may echo the request.
    pub(super) fn redact(&self, text: &str) -> String {
        match self
            .credentials
            .as_ref()
            .filter(|(_, password)| !password.is_empty())
        {
            Some((_, password)) => {
                let escaped = password
                    .replace('&', "&amp;")
                    .replace('<', "&lt;")
                    .replace('>', "&gt;");
                text.replace(&escaped, "***").replace(password, "***")
            }
            None => text.into(),
        }
    }
}

impl From<&str> for Endpoint {
    fn from(url: &str) -> Self {
        Self::new(url)
    }
}

impl From<&String> for Endpoint {
    fn from(url: &String) -> Self {
        Self::new(url)
    }
}

impl From<String> for Endpoint {
    fn from(url: String) -> Self {
        Self::new(url)
    }
}

impl fmt::Debug for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Endpoint")
            .field("url", &public_part(&self.url))
            .field("binding", &self.binding)
            .field(
                "username",
                &self.credentials.as_ref().map(|(username, _)| username),
            )
            .field("timeout", &self.timeout)
            .field("max_reply_size", &self.max_reply_size)
            .finish_non_exhaustive()
    }
}
