//! The reference parameters of `ReplyTo` and `FaultTo`, which WS-Addressing wants back as headers of the answer.

use super::head::Head;
use super::refusal::Refusal;
use crate::XmlElement;
use crate::contract::Shape;
use crate::soap::Binding;
use crate::soap::message::addressing::{ADDRESSING, ADDRESSING_2004};
use crate::soap::security::{SECURITY, name_of};

/// The headers that a request has asked for.
#[derive(Default)]
pub(super) struct ReferenceParameters {
    of_reply: Vec<XmlElement>,
    /// `None` if a fault goes where a reply would.
    of_fault: Option<Vec<XmlElement>>,
}

impl ReferenceParameters {
    /// A caller must not put words in the service's mouth, so none may pass for a header of
    /// addressing, of security, or of those that the reply has `declared`.
    pub(super) fn of(head: &Head, binding: Binding, declared: &Shape) -> Result<Self, Refusal> {
        let headers = |name: &str| {
            let reference: &XmlElement = head.all((binding.addressing_namespace(), name)).next()?;
            Some(as_headers(reference))
        };
        let own = Self {
            of_reply: headers("ReplyTo").unwrap_or_default(),
            of_fault: headers("FaultTo"),
        };
        let is_reserved = |header: &XmlElement| {
            let (namespace, name) = name_of(header);
            matches!(namespace, ADDRESSING | ADDRESSING_2004 | SECURITY)
                || declared
                    .members
                    .iter()
                    .any(|own| own.is_named(namespace, name))
        };
        if own
            .of_reply
            .iter()
            .chain(own.of_fault.iter().flatten())
            .any(is_reserved)
        {
            let reason = "A reference parameter has the name of a header of the service's own.";
            return Err(Refusal::bad_addressing("InvalidEPR", reason, binding));
        }
        Ok(own)
    }

    pub(super) fn of_reply(&self) -> &[XmlElement] {
        &self.of_reply
    }

    pub(super) fn of_fault(&self) -> &[XmlElement] {
        self.of_fault.as_ref().unwrap_or(&self.of_reply)
    }
}

fn as_headers(reference: &XmlElement) -> Vec<XmlElement> {
    const MARK: (&str, &str) = (ADDRESSING, "IsReferenceParameter");
    let lists = reference.elements().filter(|own| {
        matches!(
            own.name.name(),
            "ReferenceParameters" | "ReferenceProperties"
        )
    });
    let marked = |parameter: &XmlElement| match parameter.attribute(MARK) {
        None if reference.name.namespace() == ADDRESSING => {
            parameter.clone().with_attribute(MARK, "true")
        }
        _ => parameter.clone(),
    };
    lists.flat_map(XmlElement::elements).map(marked).collect()
}
