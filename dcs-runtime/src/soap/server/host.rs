//! The settings of a service, and the checks before it starts.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::description::Description;
use super::endpoints::Endpoints;
use super::login::Check;
use super::metadata::PublicAddress;
use super::operations::Operations;
use super::routes::Route;
use super::running::Background;
use super::service::Server;
use super::{Incident, Login, Service};
use crate::callback::Callback;
use crate::soap::message::binding::{Demands, Unmet};
use crate::soap::message::envelope::Room;
use crate::soap::{Binding, Guard};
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
    routes: Vec<Route>,
    description: &'static Description,
    address: Option<String>,
    endpoints: Vec<(String, Binding)>,
    met_assertions: Vec<String>,
    check_login: Option<Check>,
    #[cfg(feature = "signed")]
    signing: Option<crate::soap::Signing>,
    settings: Settings,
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

/// Why a service doesn't start. It says which setting to change.
///
/// ```
/// # use dcs_tests::stable_2::*;
/// # struct Stable;
/// # impl StableServer for Stable {}
/// let host = Stable.into_host().endpoint("", StableClient::BASIC.http_basic());
/// assert!(host.open().unwrap_err().to_string().contains("`Host::check_login`"));
/// ```
pub struct OpenError(pub(super) String);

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
    /// Without any call of this, each port of the WSDL is served at the path that it had.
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

    /// Starts the service, unless it would be less guarded than its WSDL or its settings say.
    pub fn open(self) -> Result<Service, OpenError> {
        let endpoints = Endpoints::new(&self.endpoints, self.description, &self.met_assertions)?;
        if endpoints.all().is_empty() {
            return Err(OpenError(
                "the WSDL has no binding of HTTP; `Host::endpoint` adds one".into(),
            ));
        }
        if !matches!(self.settings.one_way_status, 200 | 202 | 204) {
            return Err(OpenError(
                "`Host::one_way_status` takes 200, 202 or 204".into(),
            ));
        }
        let address = PublicAddress::parse(self.address.as_deref())?;
        self.check_settings(&endpoints, &address)?;
        Ok(Service(Arc::new(Server {
            address,
            endpoints,
            operations: Operations::new(self.routes),
            documents: self.description.documents,
            check_login: self.check_login,
            #[cfg(feature = "signed")]
            signing: self.signing,
            replays: Default::default(),
            #[cfg(feature = "conversation")]
            conversations: super::conversations::Conversations::new(&self.settings),
            background: Background::new(),
            settings: self.settings,
        })))
    }

    /// Makes sure that each guard has the setting that it needs, and each such setting a guard.
    fn check_settings(
        &self,
        endpoints: &Endpoints,
        address: &PublicAddress,
    ) -> Result<(), OpenError> {
        for endpoint in endpoints.all() {
            if let Some(problem) = endpoint
                .variants()
                .find_map(|own| self.problem_with(own, address))
            {
                return Err(OpenError::of_endpoint(&endpoint.path, &problem));
            }
        }
        let is_asked_for =
            |demands: Demands| endpoints.all().iter().any(|own| own.may_ask_for(demands));
        if self.check_login.is_some() && !is_asked_for(Demands::PASSWORDS) {
            return Err(OpenError(
                "no binding asks for a login, so the check would never run; \
                 give `Host::endpoint` a binding with `http_basic` or `username_token`"
                    .into(),
            ));
        }
        #[cfg(feature = "signed")]
        if self.signing.is_some() && !is_asked_for(Demands::SIGNATURE) {
            return Err(OpenError(
                "no binding asks for a signature, so none would be checked; give `Host::endpoint` one that is `signed`".into(),
            ));
        }
        Ok(())
    }

    /// Why `binding` can't be served, and what would help.
    fn problem_with(&self, binding: Binding, address: &PublicAddress) -> Option<String> {
        if let Some(signature) = Unmet::of(binding.demands.among(Guard::Signature.demands())) {
            #[cfg(feature = "signed")]
            let problem = super::signed::problem_with(self.signing.as_ref(), binding);
            #[cfg(not(feature = "signed"))]
            let problem =
                Some("the feature `signed` of dcs-runtime, and `Host::signing`, check it");
            if let Some(problem) = problem {
                return Some(format!("asks for a signature ({signature}); {problem}"));
            }
        }
        if let Some(feature) = binding.missing_feature() {
            return Some(format!(
                "needs the feature `{feature}` of dcs-runtime; turn that on"
            ));
        }
        if binding.asks_for(Guard::Tls.demands()) && address.is_cleartext {
            return Some(
                "asks for TLS, and `Host::address` is plain http; give its https address".into(),
            );
        }
        (binding.asks_for(Demands::PASSWORDS) && self.check_login.is_none())
            .then(|| "asks for a login; `Host::check_login` supplies the check".into())
    }
}

impl OpenError {
    /// `problem` follows the words "the endpoint".
    pub(super) fn of_endpoint(path: &str, problem: &str) -> Self {
        Self(format!("the endpoint {path:?} {problem}"))
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host")
            .field("endpoints", &self.endpoints)
            .finish_non_exhaustive()
    }
}

impl fmt::Display for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the service can't start: {}", self.0)
    }
}

impl fmt::Debug for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for OpenError {}
