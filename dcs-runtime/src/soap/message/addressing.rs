//! The headers of WS-Addressing 1.0.

use super::{Binding, prefixed};
use crate::{Uuid, XmlElement};

pub(in crate::soap) const ADDRESSING: &str = "http://www.w3.org/2005/08/addressing";
/// WCF's namespace for an action or a fault's code where there is no addressing.
pub(in crate::soap) const NO_ADDRESSING: &str =
    "http://schemas.microsoft.com/ws/2005/05/addressing/none";
/// The address that stands for the other end of the connection.
pub(in crate::soap) const ANONYMOUS: &str = "http://www.w3.org/2005/08/addressing/anonymous";

pub(in crate::soap) fn header(name: &str) -> XmlElement {
    prefixed("a", ADDRESSING, name)
}

/// A header that its receiver must understand.
pub(in crate::soap) fn required_header(name: &str, text: &str, binding: Binding) -> XmlElement {
    header(name)
        .with_attribute((binding.soap(), "mustUnderstand"), "1")
        .with_text(text)
}

/// Whether a `RelatesTo` marks its message as the reply to `message_id`. `None` if it is of another relationship.
pub(in crate::soap) fn answers(relates_to: &XmlElement, message_id: Uuid) -> Option<bool> {
    let is_reply = relates_to
        .attribute("RelationshipType")
        .is_none_or(|kind| kind.trim().strip_prefix(ADDRESSING) == Some("/reply"));
    is_reply.then(|| {
        relates_to
            .text()
            .trim()
            .eq_ignore_ascii_case(&message_id.urn().to_string())
    })
}
