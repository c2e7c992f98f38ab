//! Which bindings are served at which path.

use percent_encoding::percent_decode_str;

use super::OpenError;
use super::description::Port;
use crate::soap::Binding;

/// A binding at a path.
#[derive(Debug)]
pub(super) struct Endpoint {
    /// Below the service's address, with no slash at either end.
    pub(super) path: String,
    pub(super) binding: Binding,
    /// The id of the port that describes it, if the WSDL has one.
    pub(super) port: Option<usize>,
}

/// All of a service's endpoints, in order of preference.
#[derive(Debug)]
pub(super) struct Endpoints(Vec<Endpoint>);

impl Endpoints {
    /// Those that the user has `chosen`, or else the WSDL's.
    pub(super) fn new(chosen: &[(String, Binding)], ports: &[Port]) -> Result<Self, OpenError> {
        if chosen.is_empty() {
            return Ok(Self::of_ports(ports));
        }
        let mut endpoints: Vec<Endpoint> = Vec::new();
        for (path, binding) in chosen {
            if path.contains(['?', '#']) || path.contains("://") {
                return Err(OpenError(
                    "`Host::endpoint` takes only the path below the service's address".into(),
                ));
            }
            let path = path.trim_matches('/');
            let is_alike = |port: &&Port| {
                let own = port.binding;
                (own.soap(), own.media_type(), own.has_addressing)
                    == (binding.soap(), binding.media_type(), binding.has_addressing)
            };
            let port = ports
                .iter()
                .filter(is_alike)
                .filter(|port| endpoints.iter().all(|own| own.port != Some(port.id)))
                .min_by_key(|port| {
                    (
                        port.binding != *binding,
                        port.binding.is_mtom != binding.is_mtom,
                        port.path != Some(path),
                    )
                });
            endpoints.push(Endpoint {
                path: path.into(),
                binding: *binding,
                port: port.map(|port| port.id),
            });
        }
        Ok(Self(endpoints))
    }

    /// A binding with no address was not served, unless the WSDL has no addresses at all.
    fn of_ports(ports: &[Port]) -> Self {
        let has_addresses = ports.iter().any(|port| port.path.is_some());
        let served = ports
            .iter()
            .filter(|port| port.path.is_some() || !has_addresses);
        let endpoint = |port: &Port| Endpoint {
            path: port.path.unwrap_or_default().into(),
            binding: port.binding,
            port: Some(port.id),
        };
        Self(served.map(endpoint).collect())
    }

    pub(super) fn all(&self) -> &[Endpoint] {
        &self.0
    }

    /// Splits a request's path into the service's and an endpoint's. A router or a gateway may have
    /// changed its start, so unless that is the service's `own`, the longest endpoint that ends it counts.
    pub(super) fn split<'p>(&self, path: &'p str, own: Option<&str>) -> (&'p str, &'p str) {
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

    pub(super) fn at(&self, path: &str) -> impl Iterator<Item = &Endpoint> {
        self.0
            .iter()
            .filter(move |own| is_same_path(&own.path, path))
    }
}

/// As IIS compares them.
fn is_same_path(a: &str, b: &str) -> bool {
    let letters = |path| percent_decode_str(path).map(|byte| byte.to_ascii_lowercase());
    a == b || a.is_empty() == b.is_empty() && letters(a).eq(letters(b))
}
