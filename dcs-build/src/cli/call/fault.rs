//! A fault as XML again, for printing.

use dcs_runtime::soap::Fault;
use dcs_runtime::{QName, XmlElement};

use crate::cli::envelopes::{Message, around, namespace};
use crate::vocabulary::XML;

/// An element that holds a qualified name.
fn holding(mut element: XmlElement, code: &QName) -> XmlElement {
    if code.namespace().is_empty() {
        return element.with_text(code.name());
    }
    element
        .namespaces
        .push(("a".into(), code.namespace().into()));
    element.with_text(format!("a:{}", code.name()))
}

/// The message that holds `fault`, in one of the two versions of SOAP.
pub(super) fn to_message(fault: &Fault, is_soap12: bool) -> Message {
    let soap: &str = namespace(is_soap12);
    let part = |in_11: &str, in_12: &str| {
        if is_soap12 {
            around(soap, in_12, [])
        } else {
            around("", in_11, [])
        }
    };
    let mut parts: Vec<XmlElement> = if is_soap12 {
        let nest = |inner: Option<XmlElement>, (code, name): (&QName, &str)| {
            Some(around(
                soap,
                name,
                [holding(around(soap, "Value", []), code)]
                    .into_iter()
                    .chain(inner),
            ))
        };
        let codes = fault
            .subcodes
            .iter()
            .rev()
            .map(|code| (code, "Subcode"))
            .chain([(&fault.code, "Code")]);
        let text: XmlElement = around(soap, "Text", [])
            .with_attribute((XML, "lang"), "")
            .with_text(&fault.reason);
        codes
            .fold(None, nest)
            .into_iter()
            .chain([around(soap, "Reason", [text])])
            .collect()
    } else {
        vec![
            holding(around("", "faultcode", []), &fault.code),
            around("", "faultstring", []).with_text(&fault.reason),
        ]
    };
    parts.extend(
        fault
            .actor
            .iter()
            .map(|actor| part("faultactor", "Role").with_text(actor)),
    );
    if !fault.detail.children.is_empty() {
        let (mut detail, empty): (XmlElement, XmlElement) =
            (fault.detail.clone(), part("detail", "Detail"));
        (detail.name, detail.prefix) = (empty.name, empty.prefix);
        parts.push(detail);
    }
    Message {
        headers: fault.headers.clone(),
        body: vec![around(soap, "Fault", parts)],
    }
}
