//! The faults of the framing, by name.

use std::io;

use crate::error::excerpt;
use crate::soap::seam::failure::{Refusal, refused};

/// The error for the text of a fault record, which is a URI that ends in its name.
pub(super) fn error(uri: &str) -> io::Error {
    let name = uri.rsplit('/').next().unwrap_or_default();
    let (refusal, summary) = match name {
        "EndpointNotFound" => (
            Some(Refusal::Address),
            "there is no service at this address",
        ),
        "EndpointAccessDenied" => (Some(Refusal::Login), "the server refused access"),
        "ContentTypeInvalid" => (
            Some(Refusal::Encoding),
            "the endpoint has another SOAP version or encoding; `Endpoint::binding` picks it",
        ),
        "UpgradeInvalid" => (
            Some(Refusal::Encoding),
            "the endpoint has another kind of security; `Endpoint::binding` picks it",
        ),
        "UnsupportedMode" => (
            Some(Refusal::Encoding),
            "only one of the endpoint and the binding is `streamed`",
        ),
        "MaxMessageSizeExceededFault" | "MaxMessageSizeExceeded" => (
            None,
            "the request is too large for the server; send less at once, or have its limit raised (`maxReceivedMessageSize` in WCF)",
        ),
        "ServerTooBusy" | "EndpointPaused" | "EndpointUnavailable" => {
            (None, "the service takes no calls for now")
        }
        "ServiceActivationFailed" | "ConnectionDispatchFailed" => {
            (None, "the server could not start the service")
        }
        "ViaTooLong" => (None, "the address is too long for the server"),
        _ => (None, "the server refused the session"),
    };
    refused(
        refusal,
        summary,
        format!("it sent the fault {}", excerpt(name)),
    )
}
