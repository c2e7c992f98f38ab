//! The envelope of a request or a reply.

mod literal;
mod read;
mod room;
mod write;
#[cfg(feature = "server")]
mod write_fault;

pub(in crate::soap) use literal::{read, translate};
pub(in crate::soap) use read::{Expected, Untyped, find, inside, is_at};
pub(in crate::soap) use room::{EarlyHeader, Room};
pub(in crate::soap) use write::{Envelope, Headers};

use super::{SOAP_11, SOAP_12};
use crate::{XmlAttribute, XmlElement};

/// Whether the last receiver of a message may not pass over this header.
pub(in crate::soap) fn must_be_understood(header: &XmlElement) -> bool {
    is_for_us(header) && matches!(soap_attribute(header, "mustUnderstand"), Some("1" | "true"))
}

/// Whether a header is meant for the last receiver, and not for some node on the way.
pub(in crate::soap) fn is_for_us(header: &XmlElement) -> bool {
    let role = soap_attribute(header, "actor").or(soap_attribute(header, "role"));
    role.is_none_or(|role| {
        role.is_empty() || role.ends_with("/next") || role.ends_with("/ultimateReceiver")
    })
}

fn soap_attribute<'h>(header: &'h XmlElement, name: &str) -> Option<&'h str> {
    let in_namespace = |namespace: &str| {
        let is_it =
            |own: &&XmlAttribute| own.name.name() == name && own.name.namespace() == namespace;
        header.attributes.iter().find(is_it)
    };
    let attribute: &XmlAttribute = in_namespace(SOAP_11).or_else(|| in_namespace(SOAP_12))?;
    Some(attribute.value.trim())
}
