//! What generated SOAP clients are made with, send through, and return.
//!
//! A client's method gives a [`Call`]. [`Call::send`] makes it through a [`Transport`], and `.await`
//! through an [`AsyncTransport`]. Nothing is ever retried, and no redirect is followed.

mod address;
mod any_error;
mod binding;
pub(crate) mod call;
pub(crate) mod content;
#[cfg(feature = "cookies")]
mod cookies;
pub(crate) mod encoding;
mod endpoint;
mod error;
mod mime;
mod reply;
mod request;
mod secrets;
pub(crate) mod transport;
mod watch;

pub use self::any_error::AnyError;
pub use self::binding::Binding;
pub use self::call::{Call, Nothing};
#[cfg(feature = "cookies")]
pub use self::cookies::CookieJar;
pub use self::endpoint::Endpoint;
pub use self::error::{Error, ErrorKind};
pub use self::mime::Attachment;
pub use self::reply::{Fault, Reply};
#[cfg(feature = "reqwest")]
pub use self::transport::Reqwest;
#[cfg(any(feature = "reqwest", feature = "ureq"))]
pub use self::transport::Tls;
#[cfg(feature = "ureq")]
pub use self::transport::Ureq;
pub use self::transport::{AsyncTransport, HttpHeaders, HttpReply, HttpRequest, Transport};
pub use self::watch::Message;

const SOAP_11: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const SOAP_12: &str = "http://www.w3.org/2003/05/soap-envelope";
const ADDRESSING: &str = "http://www.w3.org/2005/08/addressing";
const SECURITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
const BINARY_TYPE: &str = "application/soap+msbin1";
