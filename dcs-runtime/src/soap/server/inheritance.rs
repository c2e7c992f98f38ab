//! Which port of the WSDL an endpoint stands for, when the user has chosen its path and its binding.

use super::OpenError;
use super::description::{Description, Port};
use super::endpoint::{LEFT_TO_USER, LOGINS};
use super::endpoints::is_same_path;
use crate::soap::Binding;
use crate::soap::message::binding::{Demands, Unmet};

/// The binding of the WSDL whose guards an endpoint inherits.
///
/// The candidates are the ports with its kind of messages at its path, or else those with its kind of messages,
/// or else all bindings. One that it already satisfies settles it, since the WSDL allows that.
pub(super) fn inherited(
    path: &str,
    chosen: Binding,
    description: &Description,
    met: &[String],
) -> Result<Binding, OpenError> {
    let alike = || {
        description
            .ports
            .iter()
            .filter(|port| is_alike(port, chosen))
    };
    let at_path = alike().filter(|port| port.path.is_some_and(|own| is_same_path(own, path)));
    let all = description.ports.iter().map(|port| port.binding);
    let tiers: [Vec<Binding>; 3] = [
        at_path.map(|port| port.binding).collect(),
        alike().map(|port| port.binding).collect(),
        all.collect(),
    ];
    let candidates = tiers.iter().find(|tier| !tier.is_empty());
    let mut gaps: Vec<(Gap, Binding)> = candidates
        .into_iter()
        .flatten()
        .map(|&port| (Gap::between(chosen, port, met), port))
        .collect();
    gaps.sort_by_key(|(gap, port)| (gap.has_login(), gap.size(), *port != chosen));
    match &gaps[..] {
        [] => Ok(chosen),
        [(first, port), rest @ ..]
            if !first.has_login() || rest.iter().all(|(other, _)| other == first) =>
        {
            Ok(*port)
        }
        _ => Err(OpenError::of_endpoint(
            path,
            "asks for less than each port of the WSDL, and those differ; \
             give `Host::endpoint` the constant of the port that it stands for",
        )),
    }
}

/// Whether a port has the same kind of messages as `binding`.
pub(super) fn is_alike(port: &Port, binding: Binding) -> bool {
    let kind = |own: Binding| {
        (
            own.soap(),
            own.media_type(),
            own.has_addressing,
            own.has_addressing_2004,
            own.is_net_tcp.then_some(own.is_streamed),
        )
    };
    kind(port.binding) == kind(binding)
}

/// What a port asks for beyond an endpoint, in any of its operations.
#[derive(PartialEq)]
struct Gap {
    demands: Demands,
    unmet: Vec<Unmet>,
}

impl Gap {
    fn between(chosen: Binding, port: Binding, met: &[String]) -> Self {
        let mut gap = Self {
            demands: Demands::NONE,
            unmet: Vec::new(),
        };
        for operation in std::iter::once("").chain(port.special_operations()) {
            let own = chosen.for_operation(operation);
            let port = port.for_operation(operation).dropping_as(own);
            let asked = port.with_login_of_conversation().less_what_is_met(met);
            gap.demands = gap.demands.and(asked.demands.less(own.demands));
            let is_new =
                |unmet: &Unmet| !unmet.is_among(met) && own.unmet().all(|own| own != *unmet);
            gap.unmet.extend(port.unmet().filter(is_new));
        }
        gap
    }

    fn has_login(&self) -> bool {
        self.demands
            .has_any(LOGINS.and(LEFT_TO_USER).and(Demands::CONVERSATION))
            || !self.unmet.is_empty()
    }

    fn size(&self) -> usize {
        self.demands.guards().count() + self.unmet.len()
    }
}
