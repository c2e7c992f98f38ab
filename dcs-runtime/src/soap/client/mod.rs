//! The client: from a generated method to a request, and from what comes back to a reply or an error.

mod any_error;
mod call;
#[cfg(feature = "callbacks")]
mod callbacks;
mod closing;
#[cfg(feature = "conversation")]
pub(crate) mod conversation;
#[cfg(feature = "cookies")]
mod cookies;
#[cfg(feature = "_sessions")]
mod delivery;
#[cfg(feature = "digest")]
mod digest;
mod endpoint;
mod error;
mod fault_detail;
mod reply;
mod request;
mod secrets;
#[cfg(feature = "_sessions")]
mod session;
#[cfg(feature = "signed")]
mod signed;
mod watch;

pub use any_error::AnyError;
pub use call::{Call, Client};
pub use closing::Closing;
#[cfg(feature = "cookies")]
pub use cookies::CookieJar;
pub use endpoint::Endpoint;
pub use error::{Error, ErrorKind};
pub use watch::Message;
