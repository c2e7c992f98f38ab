//! What generated SOAP clients are made with, send through, and return.
//!
//! A client's method gives a [`Call`]. [`Call::send`] makes it through a [`Transport`], and `.await`
//! through an [`AsyncTransport`]. No request that may have run is sent again, and no redirect is followed.
//! The module `server`, under the feature of that name, is the other end.

pub(crate) mod callbacks;
mod chance;
pub(crate) mod client;
mod clock;
#[cfg(feature = "net-tcp")]
mod framing;
pub(crate) mod handler;
pub(crate) mod message;
mod seam;
pub(crate) mod security;
#[cfg(feature = "server")]
pub mod server;
/// What the traits for callbacks name. The rest needs the feature `server`.
#[cfg(not(feature = "server"))]
pub mod server {
    pub use super::handler::{Failure, Outcome, Request};
}
pub(crate) mod transport;
#[cfg(feature = "_command")]
pub(crate) mod untyped;

#[cfg(feature = "cookies")]
pub use self::client::CookieJar;
pub use self::client::{AnyError, Call, Closing, Endpoint, Error, ErrorKind, Message};
pub use self::message::{
    Attachment, Binding, Fault, Guard, HttpHeaders, KeyReference, Nothing, Reply,
};
pub use self::seam::{AsyncTransport, HttpReply, HttpRequest, Transport};
#[cfg(feature = "signed")]
pub use self::security::signature::Signing;
#[cfg(feature = "net-tcp")]
pub use self::transport::NetTcp;
#[cfg(feature = "reqwest")]
pub use self::transport::Reqwest;
#[cfg(any(feature = "net-tcp", feature = "reqwest", feature = "ureq"))]
pub use self::transport::Tls;
#[cfg(feature = "ureq")]
pub use self::transport::Ureq;
