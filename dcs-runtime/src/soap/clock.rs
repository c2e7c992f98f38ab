//! The clocks. In a browser, those of the standard library panic.
#![allow(unused_imports, reason = "only sessions need an `Instant`")]

#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
pub(super) use std::time::{Instant, SystemTime};

#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
pub(super) use web_time::{Instant, SystemTime};
