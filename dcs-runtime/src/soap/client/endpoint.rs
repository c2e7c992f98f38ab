//! Where calls go, and what goes with each.

use std::fmt;
use std::time::Duration;

use super::Message;
use super::request::{OwnedOrBorrowed, TypedHeaders};
use crate::callback::Callback;
use crate::soap::Binding;
use crate::soap::message::address::public_part;
use crate::soap::security::{Credentials, timestamp};
use crate::{QName, ReadOptions, WriteOptions, XmlElement};

/// A service's address, with the settings for every call to it. A string is one with the defaults.
///
/// `Debug` shows no password, header value or query.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// let endpoint = Endpoint::new("https://shop.example/")
///     .http_header("Api-Key", "key")
///     .timeout(std::time::Duration::from_secs(10));
/// let request = ShopClient::new((), endpoint).buy(&Buy::new(2)).to_request()?;
/// assert_eq!(request.timeout.as_secs(), 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Endpoint {
    pub(super) url: String,
    pub(super) binding: Option<Binding>,
    pub(super) addressed_to: Option<String>,
    pub(super) credentials: Option<Credentials>,
    pub(super) http_basic: Option<Credentials>,
    #[cfg(feature = "signed")]
    pub(super) signing: Option<crate::soap::Signing>,
    /// In place of random bytes, for tests.
    #[cfg(feature = "conversation")]
    pub(super) entropy: Option<crate::soap::security::conversation::Entropy>,
    pub(super) allows_cleartext: bool,
    pub(super) http_headers: Vec<(String, String)>,
    pub(super) soap_headers: Vec<XmlElement>,
    pub(super) typed_headers: Vec<TypedHeaders>,
    pub(super) understood_headers: Vec<QName>,
    pub(super) met_assertions: Vec<String>,
    /// In seconds.
    pub(super) clock_offset: i64,
    pub(super) timeout: Duration,
    /// What has set the timeout, for its error to name.
    pub(super) timeout_setting: &'static str,
    pub(super) max_reply_size: usize,
    pub(super) read_options: ReadOptions,
    pub(super) write_options: WriteOptions,
    pub(super) on_message: Option<Callback<Message>>,
    #[cfg(feature = "cookies")]
    pub(super) cookies: Option<super::CookieJar>,
}

impl Endpoint {
    /// An `http`, `https` or `net.tcp` address.
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            binding: None,
            addressed_to: None,
            credentials: None,
            http_basic: None,
            #[cfg(feature = "signed")]
            signing: None,
            #[cfg(feature = "conversation")]
            entropy: None,
            allows_cleartext: false,
            http_headers: Vec::new(),
            soap_headers: Vec::new(),
            typed_headers: Vec::new(),
            understood_headers: Vec::new(),
            met_assertions: Vec::new(),
            clock_offset: 0,
            timeout: Duration::from_secs(60),
            timeout_setting: "Endpoint::timeout",
            max_reply_size: 256 << 20,
            read_options: ReadOptions::new(),
            write_options: WriteOptions::new(),
            on_message: None,
            #[cfg(feature = "cookies")]
            cookies: None,
        }
    }

    /// The binding to use. The default is the first of the WSDL's that needs no warning, or else the first.
    pub fn binding(mut self, binding: Binding) -> Self {
        self.binding = Some(binding);
        self
    }

    /// Sent as the binding says, or else as a `UsernameToken`.
    pub fn credentials(mut self, username: impl Into<String>, password: impl Into<String>) -> Self {
        self.credentials = Some(Credentials {
            username: username.into(),
            password: password.into(),
        });
        self
    }

    /// Logs in by HTTP basic authentication, whatever the binding says. [`Self::credentials`] may
    /// give another login for the `UsernameToken`.
    pub fn http_basic(mut self, username: impl Into<String>, password: impl Into<String>) -> Self {
        self.http_basic = Some(Credentials {
            username: username.into(),
            password: password.into(),
        });
        self
    }

    /// The certificates for a binding that is [`signed`](Binding::signed).
    #[cfg(feature = "signed")]
    pub fn signing(mut self, signing: crate::soap::Signing) -> Self {
        self.signing = Some(signing);
        self
    }

    /// What WS-Addressing's `To` says, where that isn't the address posted to, as behind a gateway.
    pub fn addressed_to(mut self, address: impl Into<String>) -> Self {
        self.addressed_to = Some(address.into());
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

    /// Adds typed SOAP headers to every call: a client's `RequestHeaders`, or any contract as one
    /// header, by value or by reference. One that [`Call::headers`](super::Call::headers) gives replaces its namesake.
    pub fn headers<Form>(mut self, headers: impl OwnedOrBorrowed<Form>) -> Self {
        self.typed_headers
            .push(TypedHeaders::new(headers.into_owned()));
        self
    }

    /// Says that you deal with a reply's header of this name, so that it may be marked
    /// `mustUnderstand`. It is then in [`Reply::other_headers`](crate::soap::Reply::other_headers).
    pub fn understands(mut self, header: impl Into<QName>) -> Self {
        self.understood_headers.push(header.into());
        self
    }

    /// Keeps the cookies that replies set in `jar`, and sends them back.
    #[cfg(feature = "cookies")]
    pub fn cookies(mut self, jar: super::CookieJar) -> Self {
        self.cookies = Some(jar);
        self
    }

    /// Shows `see` each request and reply, as XML with its secrets masked.
    pub fn on_message(mut self, see: impl Fn(&Message) + Send + Sync + 'static) -> Self {
        self.on_message = Some(Callback::new(see));
        self
    }

    /// Says that your transport or headers meet an assertion of the WSDL's policy, such as
    /// `"IssuedToken"`. Until then, one about security that the client can't meet fails each call.
    pub fn meets(mut self, assertion: impl Into<String>) -> Self {
        self.met_assertions.push(assertion.into());
        self
    }

    /// How many seconds the service's clock is ahead of ours, or with a negative number behind. The times in tokens
    /// and timestamps are then the service's. A camera tells its own in ONVIF's `GetSystemDateAndTime`.
    pub fn clock_offset(mut self, seconds: i64) -> Self {
        const MILLENNIUM: i64 = 1000 * 365 * 24 * 60 * 60;
        self.clock_offset = seconds.clamp(-MILLENNIUM, MILLENNIUM);
        self
    }

    /// The time by the service's clock, in seconds since 1970.
    pub(super) fn now(&self) -> i64 {
        timestamp::now() + self.clock_offset
    }

    /// How long a whole call may take. The default is a minute, as in WCF; `Duration::MAX` is no limit.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// How many bytes a reply may have, once it is inflated. The default is 256 MiB.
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
                &self.credentials.as_ref().map(|login| &login.username),
            )
            .field("timeout", &self.timeout)
            .field("max_reply_size", &self.max_reply_size)
            .finish_non_exhaustive()
    }
}
