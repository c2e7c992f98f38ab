//! What a service tells its owner.

use std::fmt;
use std::io::Write;

use crate::soap::message::secrets::mask_secret_elements;

/// A request that was refused, or a handler that failed, for [`Host::on_incident`](super::Host::on_incident).
/// A fault that a handler gives on purpose is none, unless the operation is one-way.
///
/// ```
/// # use dcs_runtime::soap::server::Incident;
/// # use dcs_tests::stable_2::*;
/// # struct Stable;
/// # impl StableServer for Stable {}
/// let host = Stable.into_host().on_incident(|incident: &Incident| eprintln!("{incident}"));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Incident {
    /// The operation's name in the WSDL, if the request has come so far.
    pub operation: Option<&'static str>,
    /// The service is at fault, and not its caller.
    pub is_internal: bool,
    /// What happened, on one line, with control characters escaped and secret elements masked.
    pub message: String,
}

impl Incident {
    pub(super) fn new(operation: Option<&'static str>, is_internal: bool, text: &str) -> Self {
        const LONGEST: usize = 2000;
        let mut message = String::new();
        for character in mask_secret_elements(text).chars().take(LONGEST) {
            match character {
                '"' | '\'' | '\\' => message.push(character),
                _ => message.extend(character.escape_debug()),
            }
        }
        Self {
            operation,
            is_internal,
            message,
        }
    }

    pub(super) fn print_if_internal(&self) {
        if self.is_internal {
            self.print();
        }
    }

    pub(super) fn print(&self) {
        // `eprintln!` would panic if nobody listens.
        _ = writeln!(std::io::stderr(), "{self}");
    }
}

impl fmt::Display for Incident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verb = if self.is_internal {
            "failed"
        } else {
            "was refused"
        };
        match self.operation {
            Some(operation) => write!(f, "a call of `{operation}` {verb}: {}", self.message),
            None => write!(f, "a request {verb}: {}", self.message),
        }
    }
}
