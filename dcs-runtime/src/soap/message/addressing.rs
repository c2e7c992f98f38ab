//! The headers of WS-Addressing, in version 1.0 and in that of August 2004.

use super::{Binding, prefixed};
use crate::{Uuid, XmlElement};

pub(in crate::soap) const ADDRESSING: &str = "http://www.w3.org/2005/08/addressing";
pub(in crate::soap) const ADDRESSING_2004: &str =
    "http://schemas.xmlsoap.org/ws/2004/08/addressing";
/// WCF's namespace for an action or a fault's code where there is no addressing.
pub(in crate::soap) const NO_ADDRESSING: &str =
    "http://schemas.microsoft.com/ws/2005/05/addressing/none";

impl Binding {
    /// The namespace of its version of WS-Addressing.
    pub(in crate::soap) fn addressing_namespace(self) -> &'static str {
        if self.has_addressing_2004 {
            ADDRESSING_2004
        } else {
            ADDRESSING
        }
    }

    /// The address that stands for the other end of the connection.
    pub(in crate::soap) fn anonymous(self) -> &'static str {
        if self.has_addressing_2004 {
            "http://schemas.xmlsoap.org/ws/2004/08/addressing/role/anonymous"
        } else {
            "http://www.w3.org/2005/08/addressing/anonymous"
        }
    }
}

pub(in crate::soap) fn header(name: &str, binding: Binding) -> XmlElement {
    prefixed("a", binding.addressing_namespace(), name)
}

/// A header that its receiver must understand.
pub(in crate::soap) fn required_header(name: &str, text: &str, binding: Binding) -> XmlElement {
    header(name, binding)
        .with_attribute((binding.soap(), "mustUnderstand"), "1")
        .with_text(text)
}

/// The `MessageID` of the request that a `RelatesTo` marks its message as the reply to. `None` if it is of another relationship.
pub(in crate::soap) fn answered(relates_to: &XmlElement) -> Option<String> {
    let is_reply = |kind: &str| match relates_to.name.namespace() {
        ADDRESSING_2004 => kind.rsplit(':').next() == Some("Reply"),
        _ => kind.strip_prefix(ADDRESSING) == Some("/reply"),
    };
    relates_to
        .attribute("RelationshipType")
        .is_none_or(|kind| is_reply(kind.trim()))
        .then(|| relates_to.text().trim().into())
}

/// Whether `text` is the `MessageID` that is made from `id`.
pub(in crate::soap) fn is_message_id(text: &str, id: Uuid) -> bool {
    text.eq_ignore_ascii_case(&id.urn().to_string())
}

/// Whether a `RelatesTo` marks its message as the reply to `message_id`. `None` if it is of another relationship.
pub(in crate::soap) fn answers(relates_to: &XmlElement, message_id: Uuid) -> Option<bool> {
    answered(relates_to).map(|text| is_message_id(&text, message_id))
}
