//! How a handler fails.

use std::error::Error;

use crate::QName;
use crate::soap::{Fault, Nothing, Reply};

/// What a handler gives: a reply with the body `B` and the headers `H`, or a failure whose declared faults are `F`.
pub type Outcome<B, H = Nothing, F = Nothing> = Result<Reply<B, H>, Failure<F>>;

/// Why an operation gives no reply: a fault that is meant for the caller, or an error that isn't.
///
/// `?` turns any error into one. The caller then gets a fault that says nothing of it, unless
/// [`Host::error_details`](crate::soap::server::Host::error_details) is on. A [`Fault`] goes to the caller as it is.
///
/// ```
/// # use dcs_runtime::soap::server::Failure;
/// # use dcs_tests::stable_2::{Full, stable_client::BoardFault};
/// fn check(stalls: &str) -> Result<(), Failure<BoardFault>> {
///     match stalls.parse()? {
///         ..0 => Err(Failure::fault("That is no number of stalls.").code(("urn:stable", "BadNumber"))),
///         0 => Err(Failure::declared(BoardFault::Full(Full::new(0)), "There is no room.")),
///         1.. => Ok(()),
///     }
/// }
/// # assert!(check("1").is_ok() && check("0").is_err() && check("none").is_err());
/// ```
#[derive(Debug)]
pub struct Failure<F = Nothing>(pub(in crate::soap) Box<Cause<F>>);

/// What is behind a [`Failure`].
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "it is always boxed")]
pub(in crate::soap) enum Cause<F> {
    /// With its declared detail, if it has one.
    Fault(Fault, Option<F>),
    Error(Box<dyn Error + Send + Sync>),
}

impl<F> Failure<F> {
    /// A fault that blames the caller, as WCF's `FaultException` does.
    pub fn fault(reason: impl Into<String>) -> Self {
        Self::with_detail(None, reason.into())
    }

    /// The same with a detail that the operation declares, as `FaultException<T>` has.
    pub fn declared(detail: F, reason: impl Into<String>) -> Self {
        Self::with_detail(Some(detail), reason.into())
    }

    fn with_detail(detail: Option<F>, reason: String) -> Self {
        let fault = Fault {
            reason,
            ..Fault::default()
        };
        Self(Box::new(Cause::Fault(fault, detail)))
    }

    /// Gives a fault its code: `"Receiver"` to take the blame, or a name of your own. It is spelled
    /// as the caller's version of SOAP has it, or as [`Host::wcf_fault_codes`](crate::soap::server::Host::wcf_fault_codes) says.
    #[must_use]
    pub fn code(mut self, code: impl Into<QName>) -> Self {
        if let Cause::Fault(fault, _) = &mut *self.0 {
            fault.code = code.into();
        }
        self
    }
}

impl<F> From<Fault> for Failure<F> {
    fn from(fault: Fault) -> Self {
        Self(Box::new(Cause::Fault(fault, None)))
    }
}

impl<F, E: Into<Box<dyn Error + Send + Sync>>> From<E> for Failure<F> {
    fn from(error: E) -> Self {
        Self(Box::new(Cause::Error(error.into())))
    }
}
