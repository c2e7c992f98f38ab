//! Each way to refuse a request, with WCF's status and code for it.

use http::{HeaderValue, StatusCode, header};

use super::Response;
use super::service::response;
use crate::error::{describe, excerpt};
use crate::soap::Fault;
use crate::soap::message::addressing::{ADDRESSING, ADDRESSING_2004, NO_ADDRESSING};
use crate::soap::message::fault::{DISPATCHER, legal_text};
use crate::soap::message::secrets::mask_error;
use crate::soap::message::{Binding, SOAP_12, prefixed};
use crate::soap::security::{Flaw, FlawKind, SECURITY};
use crate::xml::namespace::XSI;
use crate::{Error, ErrorKind, QName, XmlElement};

/// Why a request reaches no handler.
pub(super) enum Refusal {
    Http(HttpRefusal),
    Soap(Box<SoapRefusal>),
    /// The application's own code has failed, as this text says.
    Internal(String),
}

/// The most characters that a refusal's reason has. It may quote a stranger's names.
const LONGEST_REASON: usize = 1000;

/// A refusal in the form of a fault.
pub(super) struct SoapRefusal {
    pub(super) status: StatusCode,
    pub(super) fault: Fault,
    /// The reason for the service's owner, with any setting that would take the request.
    pub(super) incident: String,
}

impl SoapRefusal {
    /// Whether the request is no SOAP message at all.
    pub(super) fn is_malformed(&self) -> bool {
        self.status == StatusCode::BAD_REQUEST && self.fault.code.name() == "Sender"
    }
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

impl From<Flaw> for Refusal {
    fn from(flaw: Flaw) -> Self {
        let code: &str = match flaw.kind {
            FlawKind::InvalidSecurity => "InvalidSecurity",
            FlawKind::MessageExpired => "MessageExpired",
            #[cfg(feature = "_signatures")]
            FlawKind::FailedCheck => "FailedCheck",
            #[cfg(feature = "_signatures")]
            FlawKind::UnsupportedAlgorithm => "UnsupportedAlgorithm",
        };
        let fault = fault(
            "Sender",
            &[(SECURITY, code)],
            format!("The request {}.", flaw.text),
        );
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            fault,
            Some(format!("The request {flaw}.")),
        )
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
    let reason: String = details.map_or_else(
        || "The server was unable to process the request due to an internal error.".into(),
        legal_text,
    );
    Fault {
        detail: details.map_or_else(XmlElement::default, |_| exception_detail(&reason)),
        ..fault("Receiver", &[(DISPATCHER, "InternalServiceFault")], reason)
    }
}

/// The detail that a WCF client catches as `FaultException<ExceptionDetail>`.
fn exception_detail(message: &str) -> XmlElement {
    const MODEL: &str = "http://schemas.datacontract.org/2004/07/System.ServiceModel";
    let member = |name: &str| XmlElement::new((MODEL, name));
    let nil = |name: &str| member(name).with_attribute((XSI.uri, "nil"), "true");
    let detail: XmlElement = member("ExceptionDetail")
        .with_child(nil("HelpLink"))
        .with_child(nil("InnerException"))
        .with_child(member("Message").with_text(message))
        .with_child(nil("StackTrace"))
        .with_child(member("Type").with_text("System.Exception"));
    XmlElement::new("detail").with_child(detail)
}

impl Refusal {
    /// The owner is told the fault's reason, unless there is an `incident` that says more.
    fn new(status: StatusCode, mut fault: Fault, incident: Option<String>) -> Self {
        if let Some((end, _)) = fault.reason.char_indices().nth(LONGEST_REASON) {
            fault.reason.replace_range(end.., "…");
        }
        let incident = incident.unwrap_or_else(|| fault.reason.clone());
        Self::Soap(Box::new(SoapRefusal {
            status,
            fault,
            incident,
        }))
    }

    fn soap(fault: Fault) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, fault, None)
    }

    /// For a transport that has no statuses.
    pub(super) fn in_place_of_status(refusal: HttpRefusal) -> Self {
        Self::soap(fault("Sender", &[], refusal.text))
    }

    /// For an `error` in reading, after the words of `start`. The caller can't change our options, and isn't told of them.
    fn of_error(status: StatusCode, subcodes: &[(&str, &str)], start: &str, error: Error) -> Self {
        let error = mask_error(error);
        let incident = format!("{start}: {error}");
        let reason = format!("{start}: {}", error.without_advice_on_options());
        Self::new(status, fault("Sender", subcodes, reason), Some(incident))
    }

    /// What is no envelope at all. WCF gives only the status, and the fault says why.
    pub(super) fn malformed(error: Error) -> Self {
        Self::of_error(
            StatusCode::BAD_REQUEST,
            &[],
            "The request is no SOAP message",
            error,
        )
    }

    /// The same for an envelope of the other version.
    pub(super) fn other_version(binding: Binding) -> Self {
        let reason = format!(
            "This endpoint takes envelopes in the namespace {}.",
            binding.soap()
        );
        Self::new(
            StatusCode::BAD_REQUEST,
            fault("VersionMismatch", &[], reason),
            None,
        )
    }

    pub(super) fn unreadable(error: Error) -> Self {
        if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Encoding) {
            return Self::malformed(error);
        }
        let code = [(DISPATCHER, "DeserializationFailed")];
        Self::of_error(
            StatusCode::INTERNAL_SERVER_ERROR,
            &code,
            "The request doesn't fit the contract",
            error,
        )
    }

    pub(super) fn unknown_action(action: &str, binding: Binding) -> Self {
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
        Self::no_operation(reason, binding)
    }

    /// For a request with no action, whose body several operations take.
    pub(super) fn action_needed(binding: Binding) -> Self {
        Self::no_operation(
            "Several operations take this body, so the request needs the action of one.".into(),
            binding,
        )
    }

    fn no_operation(reason: String, binding: Binding) -> Self {
        let namespace = if binding.has_addressing {
            binding.addressing_namespace()
        } else {
            NO_ADDRESSING
        };
        Self::soap(fault(
            "Sender",
            &[(namespace, "ActionNotSupported")],
            reason,
        ))
    }

    /// `namespace` is that of WS-SecureConversation. A client starts again on this code.
    #[cfg(feature = "conversation")]
    pub(super) fn unknown_conversation(namespace: &str) -> Self {
        let reason = "The conversation has ended, or was not started at this endpoint.";
        Self::soap(fault(
            "Sender",
            &[(namespace, "BadContextToken")],
            reason.into(),
        ))
    }

    pub(super) fn session_not_started(operation: &str, binding: Binding) -> Self {
        Self::no_operation(
            format!("The operation `{operation}` can't be the first call of a session."),
            binding,
        )
    }

    pub(super) fn session_ended() -> Self {
        let reason = "The session has ended, and takes no more calls.";
        Self::soap(fault(
            "Sender",
            &[(DISPATCHER, "SessionTerminated")],
            reason.into(),
        ))
    }

    pub(super) fn no_action_header(binding: Binding) -> Self {
        let (code, version) = match binding.has_addressing_2004 {
            true => ("MessageInformationHeaderRequired", "of August 2004"),
            false => ("MessageAddressingHeaderRequired", "1.0"),
        };
        let reason = format!("This endpoint needs the `Action` header of WS-Addressing {version}.");
        Self::soap(fault(
            "Sender",
            &[(binding.addressing_namespace(), code)],
            reason,
        ))
    }

    /// `code` is that of WS-Addressing 1.0 for what is wrong.
    pub(super) fn bad_addressing(code: &str, reason: &str, binding: Binding) -> Self {
        let codes: &[(&str, &str)] = match binding.has_addressing_2004 {
            true => &[(ADDRESSING_2004, "InvalidMessageInformationHeader")],
            false => &[(ADDRESSING, "InvalidAddressingHeader"), (ADDRESSING, code)],
        };
        Self::soap(fault("Sender", codes, reason.into()))
    }

    pub(super) fn not_understood(header: &QName, binding: Binding) -> Self {
        let reason = format!(
            "The header {} must be understood, and is not.",
            describe(header.namespace(), header.name())
        );
        let mut fault = fault("MustUnderstand", &[], reason);
        let is_short = header.namespace().len() + header.name().len() <= LONGEST_REASON;
        if binding.is_soap12 && !header.namespace().is_empty() && is_short {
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
