//! What generated SOAP clients are made with, send through, and return.
//!
//! A client's method gives a [`Call`]. [`Call::send`] makes it through a [`Transport`], and `.await`
//! through an [`AsyncTransport`]. Nothing is ever retried, and no redirect is followed.

mod address;
mod binding;
pub(crate) mod call;
pub(crate) mod encoding;
mod endpoint;
mod envelope;
mod error;
mod fault;
mod reply;
mod request;
#[cfg(feature = "reqwest")]
mod reqwest;
mod transport;
#[cfg(feature = "ureq")]
mod ureq;

pub use self::binding::Binding;
pub use self::call::{Call, Nothing, Reply};
pub use self::endpoint::Endpoint;
pub use self::error::{Error, ErrorKind};
pub use self::fault::Fault;
#[cfg(feature = "reqwest")]
pub use self::reqwest::Reqwest;
pub use self::transport::{AsyncTransport, HttpReply, HttpRequest, Transport};
#[cfg(feature = "ureq")]
pub use self::ureq::Ureq;

const SOAP_11: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const SOAP_12: &str = "http://www.w3.org/2003/05/soap-envelope";
const ADDRESSING: &str = "http://www.w3.org/2005/08/addressing";
const SECURITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
const BINARY_TYPE: &str = "application/soap+msbin1";
