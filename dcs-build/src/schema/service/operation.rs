//! An operation of a binding, joined with its declaration in the port type.

use super::binding::is_net_tcp;
use super::message::xml_name;
use super::{
    ACTION_NAMESPACES, InSession, Lack, Operation, Reader, documentation, name, namespace_of, soap,
};
use crate::load::Element;
use crate::schema::ElementId;
use crate::vocabulary::{Name, WSDL};

/// The operation of the port type that `bound` binds. Overloads differ in the names of their inputs.
pub(super) fn declaration<'a>(bound: Element<'a>, port_type: Element<'a>) -> Option<Element<'a>> {
    let input_name = |operation: Element<'a>| {
        operation
            .child(WSDL, "input")
            .and_then(|input| input.attribute("name"))
    };
    let namesakes = port_type
        .children_named(WSDL, "operation")
        .filter(|&declared| name(declared) == name(bound));
    namesakes.min_by_key(|&declared| input_name(declared) != input_name(bound))
}

/// The action of WS-Addressing that an input, an output or a fault names.
fn given_action(message: Element<'_>) -> Option<&str> {
    ACTION_NAMESPACES
        .iter()
        .find_map(|namespace| message.attribute_in(namespace, "Action"))
}

/// The action that WS-Addressing gives an input, an output or a fault that names none.
fn default_action(declared: Element<'_>, message: Element<'_>, port_type: Element<'_>) -> String {
    let namespace = namespace_of(port_type);
    let joint = if namespace.starts_with("urn:") {
        ":"
    } else {
        "/"
    };
    let operation = name(declared);
    let last = match (message.name(), message.attribute("name")) {
        ("fault", _) => [operation, "Fault", name(message)].join(joint),
        (_, Some(own)) => own.into(),
        ("output", None) if is_callback(declared) => match declared.child(WSDL, "input") {
            Some(_) => format!("{operation}Solicit"),
            None => operation.into(),
        },
        (kind, None) if kind == "output" || is_callback(declared) => format!("{operation}Response"),
        _ if declared.child(WSDL, "output").is_some() => format!("{operation}Request"),
        _ => operation.into(),
    };
    [namespace.trim_end_matches('/'), name(port_type), &last].join(joint)
}

/// The action of an output or a fault.
fn answer_action(declared: Element<'_>, message: Element<'_>, port_type: Element<'_>) -> String {
    given_action(message).map_or_else(
        || default_action(declared, message, port_type),
        String::from,
    )
}

/// Whether the service starts `operation`, so that its output is the request.
pub(super) fn is_callback(operation: Element<'_>) -> bool {
    let mut messages = operation
        .children()
        .filter(|own| own.is(WSDL, "input") || own.is(WSDL, "output"));
    messages
        .next()
        .is_some_and(|first| first.name() == "output")
}

/// Callbacks need a session too, since they come to one client.
fn in_session(operation: Element<'_>, port_type: Element<'_>) -> Option<InSession> {
    const CONTRACT: &str = "http://schemas.microsoft.com/ws/2005/12/wsdl/contract";
    let says = |element: Element<'_>, name: &str| {
        element
            .attribute_in(CONTRACT, name)
            .map(|value| matches!(value.trim(), "true" | "1"))
    };
    let is_duplex = || port_type.children_named(WSDL, "operation").any(is_callback);
    (says(port_type, "usingSession") == Some(true) || is_duplex()).then(|| InSession {
        may_start: says(operation, "isInitiating").unwrap_or(true),
        ends: says(operation, "isTerminating").unwrap_or(false),
    })
}

impl<'a> Reader<'a, '_, '_> {
    pub(super) fn operation(
        &mut self,
        bound: Element<'a>,
        port_type: Element<'a>,
        protocol: Element<'a>,
    ) -> Result<Operation, Lack> {
        let own = name(bound);
        let declared = declaration(bound, port_type).ok_or_else(|| {
            Lack::new(
                bound.span_of("name"),
                format!("a declaration in the port type `{}`", name(port_type)),
            )
        })?;
        let is_callback: bool = is_callback(declared);
        let [asking, answering] = if is_callback {
            ["output", "input"]
        } else {
            ["input", "output"]
        };
        let input = declared
            .child(WSDL, asking)
            .filter(|_| !is_callback || is_net_tcp(protocol))
            .ok_or_else(|| {
                Lack::new(
                    declared.span_of("name"),
                    "callbacks from the service, which only net.tcp has",
                )
            })?;

        let details = soap(bound, "operation").next();
        let is_rpc = details
            .and_then(|details| details.attribute("style"))
            .or(protocol.attribute("style"))
            == Some("rpc");
        if is_rpc {
            xml_name(bound)?;
        }
        let soap_action = details
            .and_then(|details| details.attribute("soapAction"))
            .unwrap_or_default();
        let addressing_action = given_action(input)
            .or(Some(soap_action).filter(|action| !action.is_empty()))
            .map_or_else(|| default_action(declared, input, port_type), String::from);

        let wrapper = |suffix: &str| {
            is_rpc.then(|| Name::new(namespace_of(port_type), &format!("{own}{suffix}")))
        };
        let input = self.message(input, bound, wrapper(""))?;
        let output = match declared.child(WSDL, answering) {
            Some(output) => Some(self.message(output, bound, wrapper("Response"))?),
            None => None,
        };
        let is_encoded = output.as_ref().is_some_and(|output| output.is_encoded);
        let (faults, fault_actions) = self
            .faults(declared, is_encoded)
            .into_iter()
            .map(|(detail, fault)| (detail, answer_action(declared, fault, port_type)))
            .unzip();
        let reply_action = declared
            .child(WSDL, answering)
            .map(|output| answer_action(declared, output, port_type));
        Ok(Operation {
            name: own.into(),
            docs: documentation(declared),
            soap_action: soap_action.into(),
            addressing_action,
            reply_action: reply_action.unwrap_or_default(),
            input,
            output,
            faults,
            fault_actions,
            session: in_session(declared, port_type).filter(|_| !is_callback),
        })
    }

    /// Each detail with its `wsdl:fault`. A fault that can't be mapped still reaches the caller, with its detail as raw XML.
    fn faults(&mut self, declared: Element<'a>, is_encoded: bool) -> Vec<(ElementId, Element<'a>)> {
        const HINT: &str = "such a fault has its detail as raw XML";
        let untyped = |need: &str| {
            format!(
                "a fault of `{}` has no type: it needs {need}",
                name(declared)
            )
        };
        let mut faults: Vec<(ElementId, Element<'a>)> = Vec::new();
        for fault in declared.children_named(WSDL, "fault") {
            let message = match self.find("message", fault, "message") {
                Ok(message) => message,
                Err(Lack { span, need }) => {
                    self.assume(span, untyped(&need), HINT);
                    continue;
                }
            };
            for part in message.children_named(WSDL, "part") {
                match self.fault_element(part, is_encoded) {
                    Ok(element) if faults.iter().any(|(own, _)| *own == element) => {}
                    Ok(element) => faults.push((element, fault)),
                    Err(Lack { span, need }) => self.tolerate(span, untyped(&need), HINT),
                }
            }
        }
        faults
    }
}
