//! A `wsdl:binding`: its transport, its policies, and the operations that can be mapped.

use std::collections::HashSet;

use super::operation::{declaration, is_callback};
use super::{
    ACTION_NAMESPACES, Binding, Interface, Lack, Operation, Policy, Reader, SOAP_12, documentation,
    name, namespace_of, policy, ports, soap,
};
use crate::load::Element;
use crate::vocabulary::{Name, WSDL};

const HTTP: [&str; 2] = [
    "http://schemas.xmlsoap.org/soap/http",
    "http://www.w3.org/2003/05/soap/bindings/HTTP",
];

const NET_TCP: &str = "http://schemas.microsoft.com/soap/tcp";

impl<'a> Reader<'a, '_, '_> {
    /// The interface that one binding gives, if any.
    pub(super) fn interface(&mut self, binding: Element<'a>) -> Option<Interface> {
        self.is_late = false;
        self.offers_mtom = false;
        let no_client = |need: &str| {
            format!(
                "the binding `{}` gives no client: it needs {need}",
                name(binding)
            )
        };
        let protocol = match self.protocol(binding) {
            Ok(protocol) => protocol,
            Err(need) => {
                self.pass_over(binding.span_of("name"), no_client(&need));
                return None;
            }
        };
        let port_type = match self.find("portType", binding, "type") {
            Ok(port_type) => port_type,
            Err(Lack { span, need }) => {
                self.tolerate(
                    span,
                    no_client(&need),
                    "the types and the other bindings are still generated",
                );
                return None;
            }
        };
        let mut operations: Vec<Operation> = Vec::new();
        let mut callbacks: Vec<Operation> = Vec::new();
        let mut operation_policies: Vec<(String, Policy)> = Vec::new();
        for bound in binding.children_named(WSDL, "operation") {
            let Some(operation) = self.operation_if_mapped(bound, port_type, protocol) else {
                continue;
            };
            if declaration(bound, port_type).is_some_and(is_callback) {
                callbacks.push(operation);
            } else {
                operations.push(operation);
                self.add_operation_policy(&mut operation_policies, bound, port_type);
            }
        }
        self.report_unbound_operations(binding, port_type);
        if operations.is_empty() && self.is_late {
            return None;
        }
        // Mono marks only the operations of a binding as SOAP 1.2.
        let is_soap12 = protocol.namespace() == SOAP_12
            || binding
                .children()
                .any(|bound| bound.child(SOAP_12, "operation").is_some());
        let mut policy = self.own_policy(binding);
        policy.has_addressing |= binding
            .child(ACTION_NAMESPACES[0], "UsingAddressing")
            .is_some();
        policy.is_net_tcp = is_net_tcp(protocol);
        policy.add(&self.policy_of(port_type));
        let own = Binding {
            name: name(binding).into(),
            is_soap12,
            policy,
            operation_policies,
            ports: Vec::new(),
            is_late: self.is_late,
        };
        let declared_ports = self.declared_ports(binding);
        let mut served = self.served_ports(&own, binding, &declared_ports);
        let mut bindings = ports::bindings(own, &declared_ports);
        let all = bindings
            .iter_mut()
            .chain(served.iter_mut().map(|port| &mut port.binding));
        let mut shortfall = policy::Shortfall::default();
        all.for_each(|own| shortfall.settle(own));
        self.report_shortfall(binding, shortfall);
        served
            .iter_mut()
            .for_each(|port| port.binding.for_service());
        if self.offers_mtom {
            bindings.extend(bindings.first().and_then(with_mtom));
        }
        Some(Interface {
            name: Name::new(namespace_of(port_type), name(port_type)),
            docs: documentation(port_type),
            operations,
            callbacks,
            ports: served,
            bindings,
            documents: Vec::new(),
        })
    }

    fn report_shortfall(&mut self, binding: Element<'a>, shortfall: policy::Shortfall) {
        let span = binding.span_of("name");
        for assertion in shortfall.unmet {
            let (message, hint) = policy::unmet_warning(&assertion);
            self.tolerate(span, message, hint);
        }
        for assertion in shortfall.without_means {
            let message = format!(
                "a policy asks for `{assertion}`, and names no binding that would see to it"
            );
            self.note(
                span,
                message,
                "TLS stands for it, so calls need an https address",
            );
        }
        for assertion in shortfall.of_faults {
            let message =
                format!("the policy of a fault asks for `{assertion}`, which dcs does not see to");
            self.note(
                span,
                message,
                "such a fault may have no reason or detail that can be read",
            );
        }
    }

    /// The `soap:binding`, or else what the binding needs that no client has.
    fn protocol(&mut self, binding: Element<'a>) -> Result<Element<'a>, String> {
        let protocol = soap(binding, "binding")
            .next()
            .ok_or("a protocol other than SOAP")?;
        let transport = transport(protocol);
        let last_word = transport
            .rsplit('/')
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        match (transport, last_word.as_str()) {
            _ if HTTP.contains(&transport) => {}
            (NET_TCP, _) => self.is_late = true,
            ("http://schemas.microsoft.com/soap/named-pipe", _) => return Err("net.pipe".into()),
            (_, "" | "http" | "https") => {
                let message = format!(
                    "the binding `{}` names no standard transport",
                    name(binding)
                );
                self.assume(
                    protocol.span_of("transport"),
                    message,
                    "it is taken for HTTP",
                );
            }
            _ => return Err(format!("the transport `{transport}`")),
        }
        Ok(protocol)
    }

    fn operation_if_mapped(
        &mut self,
        bound: Element<'a>,
        port_type: Element<'a>,
        protocol: Element<'a>,
    ) -> Option<Operation> {
        if self.is_reduced && !self.is_wanted(bound, port_type) {
            return None;
        }
        match self.operation(bound, port_type, protocol) {
            Ok(operation) => Some(operation),
            Err(lack) => {
                self.is_late = true;
                self.report_left_out(bound, port_type, lack);
                None
            }
        }
    }

    fn is_wanted(&self, operation: Element<'a>, port_type: Element<'a>) -> bool {
        let only = &self.resolver.config.only;
        let own = Name::new(namespace_of(port_type), name(operation));
        only.is_empty() || only.iter().any(|setting| own.is_meant_by(setting))
    }

    fn report_left_out(&mut self, operation: Element<'a>, port_type: Element<'a>, lack: Lack) {
        if self.is_wanted(operation, port_type) {
            let message = format!(
                "the operation `{}` is left out: it needs {}",
                name(operation),
                lack.need
            );
            self.tolerate(
                lack.span,
                message,
                "the other operations keep their methods",
            );
        }
    }

    fn report_unbound_operations(&mut self, binding: Element<'a>, port_type: Element<'a>) {
        let bound: HashSet<&str> = binding
            .children_named(WSDL, "operation")
            .map(name)
            .collect();
        for declared in port_type
            .children_named(WSDL, "operation")
            .filter(|&own| !bound.contains(name(own)))
        {
            let need = format!("a place in the binding `{}`", name(binding));
            self.report_left_out(
                declared,
                port_type,
                Lack::new(declared.span_of("name"), need),
            );
        }
    }

    /// Adds what is attached to an operation and to its request, in the binding and in the port type.
    fn add_operation_policy(
        &mut self,
        policies: &mut Vec<(String, Policy)>,
        bound: Element<'a>,
        port_type: Element<'a>,
    ) {
        let declared = declaration(bound, port_type);
        let input = declared.and_then(|declared| declared.child(WSDL, "input"));
        let message = input.and_then(|input| Some(self.look_up("message", input, "message")?.0));
        let mut policy = Policy::default();
        for subject in [bound.child(WSDL, "input"), input, message]
            .into_iter()
            .flatten()
        {
            policy.add(&self.policy_of(subject));
        }
        policy.signature.reply_headers.clear();
        for subject in [Some(bound), declared].into_iter().flatten() {
            policy.add(&self.policy_of(subject));
            for output in subject.children_named(WSDL, "output") {
                let message = self.look_up("message", output, "message");
                for subject in [output].into_iter().chain(message.map(|(own, _)| own)) {
                    let mut own = self.policy_of(subject).security_of_reply();
                    own.signature.request_headers.clear();
                    policy.add(&own);
                }
            }
            for fault in subject.children_named(WSDL, "fault") {
                let mut own = self.policy_of(fault).security_of_reply();
                own.signature = own.signature.of_fault();
                policy.add(&own);
            }
        }
        match policies.iter_mut().find(|(own, _)| own == name(bound)) {
            Some((_, overloaded)) => overloaded.add(&policy),
            None if policy != Policy::default() => policies.push((name(bound).into(), policy)),
            None => {}
        }
    }
}

pub(super) fn is_net_tcp(protocol: Element<'_>) -> bool {
    transport(protocol) == NET_TCP
}

fn transport(protocol: Element<'_>) -> &str {
    protocol
        .attribute("transport")
        .unwrap_or_default()
        .trim_end_matches('/')
}

/// A second constant for a binding that may do without MTOM.
fn with_mtom(plain: &Binding) -> Option<Binding> {
    let mut own = Binding {
        name: format!("{}_Mtom", plain.name),
        ports: Vec::new(),
        is_late: true,
        ..plain.clone()
    };
    own.policy.is_mtom = true;
    (!plain.policy.is_mtom).then_some(own)
}
