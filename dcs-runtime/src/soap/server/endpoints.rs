//! Which bindings are served at which path.

use percent_encoding::percent_decode_str;

use super::OpenError;
use super::description::{Description, Port};
use super::endpoint::{Endpoint, LOGINS, Sources};
use super::inheritance::{inherited, is_alike};
use super::metadata::PublicAddress;
use crate::soap::message::binding::Demands;
use crate::soap::{Binding, Guard};

/// A service's endpoints for one transport, in order of preference.
#[derive(Debug)]
pub(super) struct Endpoints(pub(super) Vec<Endpoint>);

impl Endpoints {
    /// Those of HTTP and those of net.tcp that the user has `chosen`, or else the WSDL's. `met` are the assertions that the user enforces.
    ///
    /// The WSDL's ports of net.tcp count only if the user `wants_net_tcp`, or if it has no others.
    pub(super) fn new(
        chosen: &[(String, Binding)],
        description: &Description,
        met: &[String],
        wants_net_tcp: bool,
    ) -> Result<[Self; 2], OpenError> {
        let all: Vec<Endpoint> = match chosen {
            [] => {
                let mut ports: Vec<&Port> = served(description.ports, false);
                if wants_net_tcp || ports.is_empty() && cfg!(feature = "net-tcp-server") {
                    ports.extend(served(description.ports, true));
                }
                Self::of_ports(&ports, met)?
            }
            _ => Self::of_choice(chosen, description, met)?,
        };
        let (of_net_tcp, of_http) = all.into_iter().partition(|own| own.binding.is_net_tcp);
        let both: [Self; 2] = [Self(of_http), Self(of_net_tcp)];
        for endpoints in &both {
            for own in &endpoints.0 {
                for other in endpoints.at(&own.path) {
                    check_neighbours(own, other, !chosen.is_empty())?;
                }
            }
        }
        Ok(both)
    }

    fn of_ports(ports: &[&Port], met: &[String]) -> Result<Vec<Endpoint>, OpenError> {
        let endpoint = |(number, port): (usize, &Port)| {
            let sources = Sources {
                path: port.path.unwrap_or_default(),
                binding: port.binding,
                inherited: port.binding,
                met,
            };
            Endpoint::new(sources, Some(port.id), number)
        };
        ports.iter().copied().enumerate().map(endpoint).collect()
    }

    fn of_choice(
        chosen: &[(String, Binding)],
        description: &Description,
        met: &[String],
    ) -> Result<Vec<Endpoint>, OpenError> {
        let mut endpoints: Vec<Endpoint> = Vec::new();
        for &(ref path, binding) in chosen {
            if path.contains(['?', '#']) || path.contains("://") {
                return Err(OpenError(
                    "`Host::endpoint` takes only the path below the service's address".into(),
                ));
            }
            let path = path.trim_matches('/');
            if binding.is_net_tcp && !cfg!(feature = "net-tcp-server") {
                let problem = "is for net.tcp, and a service speaks only HTTP without the feature `net-tcp-server` of dcs-runtime; turn that on";
                return Err(OpenError::of_endpoint(path, problem));
            }
            let inherited = inherited(path, binding, description, met)?;
            let published = description
                .ports
                .iter()
                .filter(|port| is_alike(port, binding))
                .filter(|port| endpoints.iter().all(|own| own.port != Some(port.id)))
                .min_by_key(|port| {
                    (
                        port.binding != binding,
                        port.binding.is_mtom != binding.is_mtom,
                        port.binding != inherited,
                        port.path != Some(path),
                    )
                });
            let sources = Sources {
                path,
                binding,
                inherited,
                met,
            };
            endpoints.push(Endpoint::new(
                sources,
                published.map(|port| port.id),
                endpoints.len(),
            )?);
        }
        Ok(endpoints)
    }

    pub(super) fn all(&self) -> &[Endpoint] {
        &self.0
    }

    /// Splits a request's path into the service's and an endpoint's. Unless it starts with the path
    /// of the service's `address`, the longest endpoint that ends it counts.
    pub(super) fn split<'p>(&self, path: &'p str, address: &PublicAddress) -> (&'p str, &'p str) {
        let own: Option<&str> = address.path.as_deref();
        let path = path.trim_end_matches('/');
        let mut splits = path
            .match_indices('/')
            .map(|(slash, _)| (&path[..slash], &path[slash + 1..]))
            .chain([(path, "")]);
        let is_own = |(start, _): &(&str, &str)| {
            own.is_some_and(|own| !own.is_empty() && is_same_path(start, own))
        };
        let found = splits
            .clone()
            .find(is_own)
            .or_else(|| splits.find(|(_, end)| self.at(end).next().is_some()));
        found.unwrap_or((path, ""))
    }

    /// Those that a request for `path` comes to.
    pub(super) fn reached_by(
        &self,
        path: &str,
        address: &PublicAddress,
    ) -> impl Iterator<Item = &Endpoint> {
        let (start, end) = self.split(path, address);
        let is_ours: bool = address
            .path
            .as_deref()
            .is_none_or(|own| is_end_of(start, own));
        self.at(end).filter(move |_| is_ours)
    }

    fn at(&self, path: &str) -> impl Iterator<Item = &Endpoint> {
        self.0
            .iter()
            .filter(move |own| is_same_path(&own.path, path))
    }
}

/// The ports of one transport. A binding with no address was not served, unless none has one.
fn served(ports: &[Port], is_net_tcp: bool) -> Vec<&Port> {
    let ports = ports
        .iter()
        .filter(|port| port.binding.is_net_tcp == is_net_tcp);
    let has_addresses: bool = ports.clone().any(|port| port.path.is_some());
    ports
        .filter(|port| port.path.is_some() || !has_addresses)
        .collect()
}

/// A caller picks among the endpoints at a path, so `own` must not be a way round `other`.
///
/// Endpoints that the user `has_chosen` may each have a login of another kind.
fn check_neighbours(own: &Endpoint, other: &Endpoint, has_chosen: bool) -> Result<(), OpenError> {
    let compared: Demands = Demands::HTTP_BASIC
        .and(Guard::UsernameToken.demands())
        .and(Demands::SIGNATURE.and(Demands::SIGNED_REQUESTS));
    for operation in own.cases().chain(other.cases()) {
        let (weak, strong) = (own.binding_for(operation), other.binding_for(operation));
        let lacking = strong
            .demands
            .among(compared)
            .less(weak.demands)
            .less(weak.dropped);
        let is_alternative = has_chosen && weak.demands.less(strong.demands).has_any(LOGINS);
        if let Some(guard) = lacking.guards().next().filter(|_| !is_alternative) {
            return Err(OpenError(format!(
                "two endpoints share the path {:?}, and only one of them asks for `Guard::{guard:?}`; \
                 `Host::endpoint` serves only that one, or gives each a path of its own",
                own.path
            )));
        }
    }
    Ok(())
}

/// Whether `start` is what a router or a gateway may have left of the service's `own` path.
fn is_end_of(start: &str, own: &str) -> bool {
    let mut ends = own.match_indices('/').map(|(slash, _)| &own[slash..]);
    start.is_empty() || ends.any(|end| is_same_path(end, start))
}

/// As IIS compares them.
pub(super) fn is_same_path(a: &str, b: &str) -> bool {
    let letters = |path| percent_decode_str(path).map(|byte| byte.to_ascii_lowercase());
    a == b || a.is_empty() == b.is_empty() && letters(a).eq(letters(b))
}
