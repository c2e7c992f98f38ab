//! The checks before a service starts.

use std::fmt;
use std::sync::Arc;

use super::endpoint::Endpoint;
use super::endpoints::Endpoints;
use super::metadata::PublicAddress;
use super::operations::Operations;
use super::running::Background;
use super::service::{NetTcp, Server};
use super::{Host, Service};
use crate::soap::message::binding::{Demands, Unmet};
use crate::soap::{Binding, Guard};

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
    /// Starts the service, unless it would be less guarded than its WSDL or its settings say.
    pub fn open(self) -> Result<Service, OpenError> {
        let wants_net_tcp: bool = self.net_tcp_address.is_some();
        let [endpoints, of_net_tcp] = Endpoints::new(
            &self.endpoints,
            self.description,
            &self.met_assertions,
            wants_net_tcp,
        )?;
        let all: Vec<&Endpoint> = endpoints.all().iter().chain(of_net_tcp.all()).collect();
        if all.is_empty() {
            return Err(OpenError(
                "the WSDL has no binding of HTTP; `Host::endpoint` adds one, and the feature `net-tcp-server` serves net.tcp".into(),
            ));
        }
        if !matches!(self.settings.one_way_status, 200 | 202 | 204) {
            return Err(OpenError(
                "`Host::one_way_status` takes 200, 202 or 204".into(),
            ));
        }
        let address = PublicAddress::parse(self.address.as_deref(), false)?;
        self.check_settings(&all, &address)?;
        let net_tcp = NetTcp {
            address: PublicAddress::parse(self.net_tcp_address.as_deref(), true)?,
            endpoints: of_net_tcp,
            #[cfg(feature = "net-tcp-server")]
            tls: (self.net_tcp_certificate.as_ref())
                .map(|(chain, key)| super::net_tcp::tls::acceptor(chain, key))
                .transpose()
                .map_err(|error| {
                    OpenError(format!("`Host::net_tcp_certificate` is of no use: {error}"))
                })?,
        };
        Ok(self.into_service(address, endpoints, net_tcp))
    }

    pub(super) fn into_service(
        self,
        address: PublicAddress,
        endpoints: Endpoints,
        net_tcp: NetTcp,
    ) -> Service {
        Service(Arc::new(Server {
            net_tcp,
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
        }))
    }

    /// Makes sure that each guard has the setting that it needs, and each such setting a guard.
    fn check_settings(
        &self,
        endpoints: &[&Endpoint],
        address: &PublicAddress,
    ) -> Result<(), OpenError> {
        for endpoint in endpoints {
            if let Some(problem) = endpoint
                .variants()
                .find_map(|own| self.problem_with(own, address))
            {
                return Err(OpenError::of_endpoint(&endpoint.path, &problem));
            }
        }
        let is_asked_for = |demands: Demands| endpoints.iter().any(|own| own.may_ask_for(demands));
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
        let of_net_tcp = || endpoints.iter().filter(|own| own.binding.is_net_tcp);
        if self.net_tcp_address.is_some() && of_net_tcp().next().is_none() {
            return Err(OpenError(
                "it has an address for net.tcp, and no such endpoint; `Host::endpoint` adds one"
                    .into(),
            ));
        }
        if self.net_tcp_certificate.is_some()
            && !of_net_tcp().any(|own| own.binding.asks_for(Demands::TLS))
        {
            return Err(OpenError(
                "no binding of net.tcp has TLS, so the certificate would never be shown; give `Host::endpoint` one with `tls`".into(),
            ));
        }
        Ok(())
    }

    fn problem_with_net_tcp(&self, binding: Binding) -> Option<&'static str> {
        let has_tls: bool = binding.asks_for(Demands::TLS);
        let problems: [(bool, &str); 5] = [
            (
                has_tls && self.net_tcp_certificate.is_none(),
                "asks for TLS; `Host::net_tcp_certificate` supplies the certificate",
            ),
            (
                !has_tls && binding.asks_for(Demands::PRIVACY),
                "asks for privacy, which over net.tcp takes a binding with `tls`",
            ),
            (
                binding.asks_for(Demands::HTTP_BASIC),
                "asks for HTTP basic, which net.tcp can't carry; use `username_token`",
            ),
            (binding.uses_xop(), "has MTOM, which net.tcp can't carry"),
            (
                !binding.is_binary && self.settings.write_options.charset() != "utf-8",
                "is for net.tcp, which carries no text but UTF-8; leave the encoding out of `Host::write_options`",
            ),
        ];
        problems
            .into_iter()
            .find_map(|(is_there, problem)| is_there.then_some(problem))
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
        if let Some(problem) = self
            .problem_with_net_tcp(binding)
            .filter(|_| binding.is_net_tcp)
        {
            return Some(problem.into());
        }
        if binding.asks_for(Guard::Tls.demands()) && address.is_cleartext && !binding.is_net_tcp {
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
