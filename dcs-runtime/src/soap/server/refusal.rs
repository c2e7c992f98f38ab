//! Each way to refuse a request, with WCF's status and code for it.

use http::{HeaderValue, StatusCode, header};

use super::Response;
use super::service::response;
use crate::error::{describe, excerpt};
use crate::soap::Fault;
use crate::soap::message::addressing::{ADDRESSING, NO_ADDRESSING};
use crate::soap::message::fault::DISPATCHER;
use crate::soap::message::{Binding, SOAP_12, prefixed};
use crate::soap::security::SECURITY;
use crate::{Error, ErrorKind, QName};

/// Why a request reaches no handler.
pub(super) enum Refusal {
    Http(HttpRefusal),
    Soap(StatusCode, Box<Fault>),
    /// The application's own code has failed, as this text says.
    Internal(String),
}

/// A refusal that takes no envelope. Its text quotes nothing of the request.
pub(super) struct HttpRefusal {
    status: StatusCode,
    pub(super) text: String,
}

impl HttpRefusal {
    pub(super) fn new(status: StatusCode, text: impl Into<String>) -> Self {
        Self {
            status,
            text: text.into(),
        }
    }

    pub(super) fn into_response(self) -> Response {
        let mut response = response(
            self.status,
            "text/plain; charset=utf-8",
            (self.text + "\n").into_bytes(),
        );
        let (name, value) = match self.status {
            StatusCode::UNAUTHORIZED => (header::WWW_AUTHENTICATE, r#"Basic realm="service""#),
            StatusCode::METHOD_NOT_ALLOWED => (header::ALLOW, "GET, HEAD, POST"),
            _ => return response,
        };
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
        response
    }
}

impl From<HttpRefusal> for Refusal {
    fn from(refusal: HttpRefusal) -> Self {
        Self::Http(refusal)
    }
}

fn fault(code: &str, subcodes: &[(&str, &str)], reason: String) -> Fault {
    Fault {
        code: QName::new(SOAP_12, code),
        subcodes: subcodes.iter().map(|&subcode| subcode.into()).collect(),
        reason,
        ..Fault::default()
    }
}

/// What a caller gets for a handler's error or panic.
pub(super) fn internal_fault(details: Option<&str>) -> Fault {
    let reason =
        details.unwrap_or("The server was unable to process the request due to an internal error.");
    fault(
        "Receiver",
        &[(DISPATCHER, "InternalServiceFault")],
        reason.into(),
    )
}

impl Refusal {
    fn soap(fault: Fault) -> Self {
        Self::Soap(StatusCode::INTERNAL_SERVER_ERROR, Box::new(fault))
    }

    /// What is no envelope at all. WCF gives only the status, and the fault says why.
    pub(super) fn malformed(error: Error) -> Self {
        let fault = fault(
            "Sender",
            &[],
            format!("The request is no SOAP message: {error}"),
        );
        Self::Soap(StatusCode::BAD_REQUEST, Box::new(fault))
    }

    /// The same for an envelope of the other version.
    pub(super) fn other_version(binding: Binding) -> Self {
        let reason = format!(
            "This endpoint takes envelopes in the namespace {}.",
            binding.soap()
        );
        Self::Soap(
            StatusCode::BAD_REQUEST,
            Box::new(fault("VersionMismatch", &[], reason)),
        )
    }

    pub(super) fn unreadable(error: Error) -> Self {
        if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Encoding) {
            return Self::malformed(error);
        }
        let reason = format!("The request doesn't fit the contract: {error}");
        Self::soap(fault(
            "Sender",
            &[(DISPATCHER, "DeserializationFailed")],
            reason,
        ))
    }

    pub(super) fn unknown_action(action: &str, binding: Binding) -> Self {
        let namespace = if binding.has_addressing {
            ADDRESSING
        } else {
            NO_ADDRESSING
        };
        let reason = match action {
            "" => {
                "The request has no action, and its body is that of no operation at this endpoint."
                    .into()
            }
            _ => format!(
                "The action {} is that of no operation at this endpoint.",
                excerpt_of_action(action)
            ),
        };
        Self::soap(fault(
            "Sender",
            &[(namespace, "ActionNotSupported")],
            reason,
        ))
    }

    pub(super) fn no_action_header() -> Self {
        let reason = "This endpoint needs the `Action` header of WS-Addressing 1.0.";
        Self::soap(fault(
            "Sender",
            &[(ADDRESSING, "MessageAddressingHeaderRequired")],
            reason.into(),
        ))
    }

    /// `code` is WS-Addressing's for what is wrong.
    pub(super) fn bad_addressing(code: &str, reason: &str) -> Self {
        Self::soap(fault(
            "Sender",
            &[(ADDRESSING, "InvalidAddressingHeader"), (ADDRESSING, code)],
            reason.into(),
        ))
    }

    pub(super) fn not_understood(header: &QName, binding: Binding) -> Self {
        let reason = format!(
            "The header {} must be understood, and is not.",
            describe(header.namespace(), header.name())
        );
        let mut fault = fault("MustUnderstand", &[], reason);
        if binding.is_soap12 && !header.namespace().is_empty() {
            let mut note = prefixed("s", SOAP_12, "NotUnderstood")
                .with_attribute("qname", format!("h:{}", header.name()));
            note.namespaces
                .push(("h".into(), header.namespace().into()));
            fault.headers.push(note);
        }
        Self::soap(fault)
    }

    /// `code` is WS-Security's for what is wrong.
    pub(super) fn insecure(code: &str, reason: &str) -> Self {
        Self::soap(fault("Sender", &[(SECURITY, code)], reason.into()))
    }
}

/// Actions are long, and differ at their ends.
fn excerpt_of_action(action: &str) -> String {
    if action.len() <= 300 {
        format!("{action:?}")
    } else {
        excerpt(action)
    }
}
