//! Serves a contract to clients that were made for a WCF service.
//!
//! With `servers(true)`, each port type has a trait. Implement it, and its `into_host` gives a
//! [`Host`], which takes the settings and opens a [`Service`]. That mounts in axum or hyper, and is
//! also a transport, for tests that need no socket. The manual has [a guide](crate::manual::serving).
//!
//! ```
//! use dcs_runtime::soap::server::{Outcome, Request};
//! # use dcs_tests::stable_2::*;
//!
//! struct Stable;
//!
//! impl StableServer for Stable {
//!     async fn count(&self, request: Request<Count>) -> Outcome<CountResponse> {
//!         let count_result = if request.kind == "horse" { 3 } else { 0 };
//!         Ok(CountResponse::new(count_result).into())
//!     }
//! }
//!
//! let service = Stable.into_host().open()?;
//! let client = StableClient::new(service, "http://localhost/Stable.svc");
//! let horses = Count::new("horse");
//! assert_eq!(client.count(&horses).send()?.count_result, 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod admission;
mod answer;
mod authentication;
mod body;
#[cfg(feature = "callbacks")]
mod called_back;
#[cfg(feature = "conversation")]
mod conversations;
#[cfg(feature = "conversation")]
mod conversing;
pub(crate) mod description;
mod dispatch;
mod endpoint;
mod endpoints;
mod head;
mod host;
mod in_process;
mod incident;
mod inheritance;
mod login;
mod metadata;
#[cfg(feature = "net-tcp-server")]
pub(crate) mod net_tcp;
mod opening;
mod operations;
mod reference_parameters;
mod refusal;
pub(crate) mod routes;
mod running;
mod service;
mod session;
#[cfg(feature = "signed")]
mod signed;
mod single_wsdl;

pub use super::handler::{Failure, Outcome, Request};
pub use host::Host;
pub use incident::Incident;
pub use login::Login;
pub use opening::OpenError;
pub use service::Service;
pub use session::Session;

/// A future that may go to another thread.
type Boxed<T> = std::pin::Pin<Box<dyn Future<Output = T> + Send>>;
/// What goes back over HTTP.
type Response = http::Response<http_body_util::Full<bytes::Bytes>>;
