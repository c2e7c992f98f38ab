//! The settings of a service.

use std::fmt;
use std::time::Duration;

use super::description::Description;
use super::login::Check;
use super::routes::Route;
use super::{Incident, Login};
use crate::callback::Callback;
use crate::soap::Binding;
use crate::soap::message::envelope::Room;
use crate::{QName, ReadOptions, WriteOptions};

/// An implementation of a service, with its settings. A generated trait's `into_host` makes one.
///
/// ```
/// # use dcs_tests::stable_2::*;
/// # struct Stable;
/// # impl StableServer for Stable {}
/// let service = Stable
///     .into_host()
///     .address("https://farm.example/Stable.svc")
///     .endpoint("basic", StableClient::BASIC.http_basic())
///     .check_login(|login| async move { login.username() == "al" && login.has_password("sesame") })
///     .max_request_size(64 << 20)
///     .open()?;
/// # Ok::<(), dcs_runtime::soap::server::OpenError>(())
/// ```
#[must_use]
pub struct Host {
    pub(super) routes: Vec<Route>,
    pub(super) description: &'static Description,
    pub(super) address: Option<String>,
    pub(super) endpoints: Vec<(String, Binding)>,
    pub(super) met_assertions: Vec<String>,
    pub(super) check_login: Option<Check>,
    #[cfg(feature = "signed")]
    pub(super) signing: Option<crate::soap::Signing>,
    pub(super) net_tcp_address: Option<String>,
    /// A chain and its key.
    pub(super) net_tcp_certificate: Option<(Vec<u8>, Vec<u8>)>,
    pub(super) settings: Settings,
}

/// The settings that a running service goes by as they were given.
pub(super) struct Settings {
    pub(super) serves_wsdl: bool,
    pub(super) shows_errors: bool,
    pub(super) has_wcf_codes: bool,
    pub(super) one_way_status: u16,
    pub(super) understood_headers: Vec<QName>,
    pub(super) max_request_size: usize,
    pub(super) max_header_size: usize,
    pub(super) receive_timeout: Duration,
    pub(super) max_sessions: usize,
    pub(super) session_timeout: Duration,
    pub(super) conversation_lifetime: Duration,
    pub(super) read_options: ReadOptions,
    pub(super) write_options: WriteOptions,
    pub(super) on_incident: Callback<Incident>,
}

impl Settings {
    /// The memory that a request's headers may take as trees. Real ones take a few times their text.
    pub(super) fn header_room(&self) -> Room {
        Room(self.max_header_size.saturating_mul(16))
    }
}

impl Host {
    pub(super) fn new(routes: Vec<Route>, description: &'static Description) -> Self {
        Self {
            routes,
            description,
            address: None,
            endpoints: Vec::new(),
            met_assertions: Vec::new(),
            check_login: None,
            #[cfg(feature = "signed")]
            signing: None,
            net_tcp_address: None,
            net_tcp_certificate: None,
            settings: Settings {
                serves_wsdl: true,
                shows_errors: false,
                has_wcf_codes: false,
                one_way_status: 202,
                understood_headers: Vec::new(),
                max_request_size: 4 << 20,
                max_header_size: 256 << 10,
                receive_timeout: Duration::from_secs(30),
                max_sessions: 10_000,
                session_timeout: Duration::from_secs(10 * 60),
                conversation_lifetime: Duration::from_secs(15 * 60 * 60),
                read_options: ReadOptions::new(),
                write_options: WriteOptions::new(),
                on_incident: Callback::new(Incident::print_if_internal),
            },
        }
    }

    /// Where clients reach the service, for its WSDL to say: a URL, or only a path. What it lacks is
    /// taken from each request for the WSDL, with the scheme `http`.
    ///
    /// A call must then come to this path, or to an end of it, as when a router has taken off its start.
    pub fn address(mut self, address: impl Into<String>) -> Self {
        self.address = Some(address.into());
        self
    }

    /// Serves a binding at a path below the service's address, or with `""` at that address.
    /// Without any call of this, each HTTP port of the WSDL is served at the path that it had.
    ///
    /// The endpoint also asks for all that its port in the WSDL does, unless [`Binding::without`] names it.
    pub fn endpoint(mut self, path: impl Into<String>, binding: Binding) -> Self {
        self.endpoints.push((path.into(), binding));
        self
    }

    /// Says whether a login is good, wherever a binding asks for one.
    pub fn check_login<Checking>(
        mut self,
        check: impl Fn(Login) -> Checking + Send + Sync + 'static,
    ) -> Self
    where
        Checking: Future<Output = bool> + Send + 'static,
    {
        self.check_login = Some(Box::new(move |login| Box::pin(check(login))));
        self
    }

    /// The certificates of the callers, and the key for replies, wherever a binding is
    /// [`signed`](Binding::signed) or has a [`signed_timestamp`](Binding::signed_timestamp).
    #[cfg(feature = "signed")]
    pub fn signing(mut self, signing: crate::soap::Signing) -> Self {
        self.signing = Some(signing);
        self
    }

    /// Says that something in front of the service, or its handlers, enforce an assertion of the WSDL's
    /// policy, such as `"NegotiateAuthentication"`. Until then, one about security keeps it from starting.
    ///
    /// The service then checks nothing of that assertion. It still checks the login that would start a secure conversation.
    pub fn meets(mut self, assertion: impl Into<String>) -> Self {
        self.met_assertions.push(assertion.into());
        self
    }

    /// Says that your handlers deal with a header that the WSDL doesn't declare, so that it may be
    /// marked `mustUnderstand`.
    pub fn understands(mut self, header: impl Into<QName>) -> Self {
        self.settings.understood_headers.push(header.into());
        self
    }

    /// Whether `?wsdl` is answered, to anyone. It is by default.
    pub fn wsdl(mut self, serve: bool) -> Self {
        self.settings.serves_wsdl = serve;
        self
    }

    /// Tells callers the text of a handler's error or panic, as WCF's `includeExceptionDetailInFaults` does.
    pub fn error_details(mut self, show: bool) -> Self {
        self.settings.shows_errors = show;
        self
    }

    /// In SOAP 1.2, writes a [code of your own](super::Failure::code) as the fault's code, as WCF does. By default
    /// it is a subcode of `Sender`, as the standard has it, and a WCF client's `e.Code.Name` doesn't show it.
    pub fn wcf_fault_codes(mut self, like_wcf: bool) -> Self {
        self.settings.has_wcf_codes = like_wcf;
        self
    }

    /// The HTTP status for a one-way request: 202 by default, or 200 or 204 for callers that take no other.
    pub fn one_way_status(mut self, status: u16) -> Self {
        self.settings.one_way_status = status;
        self
    }

    /// Shows `see` each request that is refused, and each error or panic of a handler. By default
    /// only the latter are printed, to standard error.
    pub fn on_incident(mut self, see: impl Fn(&Incident) + Send + Sync + 'static) -> Self {
        self.settings.on_incident = Callback::new(see);
        self
    }

    /// How many bytes a request's body may have, as it comes and once it is inflated. The default is 4 MiB.
    pub fn max_request_size(mut self, bytes: usize) -> Self {
        self.settings.max_request_size = bytes;
        self
    }

    /// How many bytes may come before the body's content, at an endpoint that asks for a login. The default is 256 KiB.
    ///
    /// At any endpoint, the headers that the WSDL doesn't declare may take 16 times that in memory.
    pub fn max_header_size(mut self, bytes: usize) -> Self {
        self.settings.max_header_size = bytes;
        self
    }

    /// How long a request's body may take to arrive. The default is 30 seconds.
    ///
    /// Over net.tcp, a preamble may take as long, and a client may stop reading for as long.
    pub fn receive_timeout(mut self, timeout: Duration) -> Self {
        self.settings.receive_timeout = timeout;
        self
    }

    /// How many secure conversations the service holds, and how many connections of net.tcp. The default is 10,000 of each.
    ///
    /// A conversation past that ends the longest unused of whoever holds the most. A connection waits.
    pub fn max_sessions(mut self, count: usize) -> Self {
        self.settings.max_sessions = count.max(1);
        self
    }

    /// How long a [`Session`](super::Session) lasts with no call. The default is ten minutes, as WCF's `receiveTimeout`.
    pub fn session_timeout(mut self, timeout: Duration) -> Self {
        self.settings.session_timeout = timeout;
        self
    }

    /// How long the key of a secure conversation is good for. To renew it, a client logs in again.
    /// The default is 15 hours, as in WCF, and the most is a year.
    pub fn conversation_lifetime(mut self, lifetime: Duration) -> Self {
        self.settings.conversation_lifetime = lifetime.min(Duration::from_secs(365 * 24 * 60 * 60));
        self
    }

    /// How requests are read.
    pub fn read_options(mut self, options: ReadOptions) -> Self {
        self.settings.read_options = options;
        self
    }

    /// How replies are written. The WSDL names their roots.
    pub fn write_options(mut self, options: WriteOptions) -> Self {
        self.settings.write_options = WriteOptions {
            root: None,
            ..options
        };
        self
    }

    /// Also serves the WSDL's ports of net.tcp, and says where clients reach those: a `net.tcp` URL, or only a path.
    /// The WSDL that the service hands out has them only with a URL. [`Service::serve_net_tcp`](super::Service::serve_net_tcp) listens.
    ///
    /// A session must then come to this path, or to an end of it.
    #[cfg(feature = "net-tcp-server")]
    pub fn net_tcp_address(mut self, address: impl Into<String>) -> Self {
        self.net_tcp_address = Some(address.into());
        self
    }

    /// The certificate that the service shows wherever a binding of net.tcp has [`tls`](Binding::tls), with any that follow
    /// it in its chain. Both arguments are PEM, and may be one file. The key must not be encrypted.
    #[cfg(feature = "net-tcp-server")]
    pub fn net_tcp_certificate(
        mut self,
        chain: impl Into<Vec<u8>>,
        key: impl Into<Vec<u8>>,
    ) -> Self {
        self.net_tcp_certificate = Some((chain.into(), key.into()));
        self
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host")
            .field("endpoints", &self.endpoints)
            .finish_non_exhaustive()
    }
}
