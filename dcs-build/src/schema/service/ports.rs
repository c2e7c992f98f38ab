//! The `wsdl:port`s of a binding.

use super::{Binding, Policy, Port, PortSite, Reader, name, soap};
use crate::load::Element;
use crate::vocabulary::WSDL;

/// A `wsdl:port`.
pub(super) struct Declared<'a> {
    element: Element<'a>,
    address: Option<&'a str>,
    /// Its own, and its service's.
    policy: Policy,
    /// It names its binding in the right namespace.
    is_exact: bool,
}

impl<'a> Reader<'a, '_, '_> {
    pub(super) fn declared_ports(&mut self, binding: Element<'a>) -> Vec<Declared<'a>> {
        let roots = self.resolver.loaded.services.iter();
        let services = roots.flat_map(|root| root.children_named(WSDL, "service"));
        let mut ports: Vec<Declared<'a>> = Vec::new();
        for service in services {
            for element in service.children_named(WSDL, "port") {
                let found = self.look_up("binding", element, "binding");
                let Some((_, is_exact)) = found.filter(|(found, _)| *found == binding) else {
                    continue;
                };
                let mut policy = self.policy_of(element);
                policy.add(&self.policy_of(service));
                let address = soap(element, "address").next();
                ports.push(Declared {
                    element,
                    address: address.and_then(|address| address.attribute("location")),
                    policy,
                    is_exact,
                });
            }
        }
        ports
    }

    /// Where a server serves the binding `own`.
    pub(super) fn served_ports(
        &mut self,
        own: &Binding,
        binding: Element<'a>,
        declared: &[Declared<'a>],
    ) -> Vec<Port> {
        let mut add = |declared: Option<&Declared<'a>>| {
            let mut port = Port {
                id: self.port_sites.len(),
                binding: own.clone(),
                address: None,
            };
            if let Some(declared) = declared {
                port.binding.policy.add(&declared.policy);
                port.address = declared.address.map(String::from);
            }
            self.port_sites.push(PortSite {
                binding,
                port: declared.map(|declared| declared.element),
            });
            port
        };
        match declared {
            [] => vec![add(None)],
            _ => declared.iter().map(Some).map(add).collect(),
        }
    }
}

/// Gives a binding its ports. Where their policies differ, each port that has one is also a binding of its own.
pub(super) fn bindings(mut own: Binding, ports: &[Declared<'_>]) -> Vec<Binding> {
    // The loose ones go last, so that they take no name from the others.
    let (exact, loose): (Vec<_>, Vec<_>) = ports.iter().partition(|port| port.is_exact);
    own.ports = exact
        .into_iter()
        .chain(loose)
        .filter_map(|port| Some((name(port.element).into(), port.address?.into())))
        .collect();
    if let Some((first, rest)) = ports.split_first()
        && rest
            .iter()
            .all(|other| other.policy.shares_constant_with(&first.policy))
    {
        let mut shared = first.policy.clone();
        shared.needs_privacy = ports.iter().all(|port| port.policy.needs_privacy);
        own.policy.add(&shared);
        return vec![own];
    }
    let mut bindings = vec![own.clone()];
    for port in ports
        .iter()
        .filter(|port| !port.policy.shares_constant_with(&Policy::default()))
    {
        let mut policy = port.policy.clone();
        policy.add(&own.policy);
        bindings.push(Binding {
            name: name(port.element).into(),
            policy,
            ports: Vec::new(),
            is_late: true,
            ..own.clone()
        });
    }
    bindings
}
