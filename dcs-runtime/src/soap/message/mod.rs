//! Messages, in either direction. Nothing here does I/O, or knows whether it serves a client or a server.

pub(super) mod address;
pub(super) mod addressing;
pub(super) mod binding;
#[cfg(any(
    feature = "net-tcp",
    feature = "reqwest",
    feature = "server",
    feature = "ureq"
))]
pub(super) mod compression;
pub(crate) mod content;
pub(crate) mod encoding;
pub(super) mod envelope;
pub(super) mod fault;
pub(super) mod http_headers;
pub(super) mod mime;
pub(crate) mod operation;
mod reply;
pub(super) mod secrets;

pub use binding::{Binding, Guard, KeyReference};
pub use fault::Fault;
pub use http_headers::HttpHeaders;
pub use mime::Attachment;
pub use operation::Nothing;
pub use reply::Reply;

use crate::XmlElement;

pub(super) use crate::xml::namespace::soap::{SOAP_11, SOAP_12, UTILITY};

pub(super) const BINARY_TYPE: &str = "application/soap+msbin1";

/// An empty element that is written with this prefix.
pub(super) fn prefixed(prefix: &str, namespace: &str, name: &str) -> XmlElement {
    XmlElement {
        prefix: Some(prefix.into()),
        ..XmlElement::new((namespace, name))
    }
}
