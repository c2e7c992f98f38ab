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

pub(super) const SOAP_11: &str = "http://schemas.xmlsoap.org/soap/envelope/";
pub(super) const SOAP_12: &str = "http://www.w3.org/2003/05/soap-envelope";
/// WS-Security's namespace for ids and times.
pub(super) const UTILITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
pub(super) const BINARY_TYPE: &str = "application/soap+msbin1";

/// An empty element that is written with this prefix.
pub(super) fn prefixed(prefix: &str, namespace: &str, name: &str) -> XmlElement {
    XmlElement {
        prefix: Some(prefix.into()),
        ..XmlElement::new((namespace, name))
    }
}
