//! What a handler is given and gives, in a service and in a client's callbacks.
//!
//! The trait for a contract's callbacks names these, and so they need no feature but `soap`.
#![cfg_attr(not(feature = "server"), allow(dead_code))]

pub(super) mod failure;
mod request;

pub use failure::{Failure, Outcome};
pub use request::Request;

/// What an operation gives until its method is written.
pub async fn not_written<T, F>(operation: &str) -> Result<T, Failure<F>> {
    Err(Failure::fault(format!("The operation `{operation}` is not implemented.")).code("Receiver"))
}
