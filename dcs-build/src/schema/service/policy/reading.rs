//! What some assertions come to, with the warnings that they bring.

use std::collections::BTreeSet;

use super::Policy;
use crate::diagnostic::Span;
use crate::load::Element;
use crate::schema::service::signature::Signature;

/// What some assertions come to.
#[derive(Default)]
pub(super) struct Reading {
    pub(super) policy: Policy,
    /// Each with its message and its hint.
    pub(super) warnings: Vec<(Span, String, String)>,
    /// The assertions that a client may pass over, and that a server can't enforce.
    pub(super) unenforced: BTreeSet<String>,
    /// MTOM is allowed, and not asked for.
    pub(super) offers_mtom: bool,
    /// Release 1 did not know one of them.
    pub(super) is_late: bool,
}

impl Reading {
    pub(super) fn of(set: fn(&mut Policy)) -> Self {
        let mut reading = Self::default();
        set(&mut reading.policy);
        reading
    }

    /// The same for an assertion that release 1 did not know.
    pub(super) fn late(set: fn(&mut Policy)) -> Self {
        Self {
            is_late: true,
            ..Self::of(set)
        }
    }

    pub(super) fn warning(span: Span, message: String, hint: &str) -> Self {
        Self {
            warnings: vec![(span, message, hint.into())],
            is_late: true,
            ..Self::default()
        }
    }

    pub(super) fn unsupported(assertion: Element<'_>, feature: &str) -> Self {
        let message = format!("a policy asks for {feature}, which is not supported");
        Self::warning(
            assertion.span(),
            message,
            "calls are made without it, and the service may refuse them",
        )
    }

    pub(super) fn unmet(assertion: Element<'_>) -> Self {
        let own = assertion.name();
        let (message, hint) = unmet_warning(own);
        let mut reading = Self::warning(assertion.span(), message, &hint);
        reading.policy.unmet.insert(own.into());
        reading
    }

    /// For a client, the rest of a `TransportToken`, such as a certificate, is the transport's business.
    pub(super) fn of_transport(token: Element<'_>) -> Self {
        let has = |name: &str| {
            token.descendants().any(|inner| {
                inner.name() == name || matches!(inner.attribute(name), Some("true" | "1"))
            })
        };
        let mut reading = Self::default();
        reading.policy.has_http_basic = has("HttpBasicAuthentication");
        reading.policy.has_tls = has("SslTransportSecurity");
        reading.policy.has_windows_login = has("WindowsTransportSecurity");
        let logins = ["RequireClientCertificate", "HttpDigestAuthentication"].into_iter();
        reading
            .unenforced
            .extend(logins.filter(|name| has(name)).map(String::from));
        reading
    }

    pub(super) fn of_signature(assertion: Element<'_>) -> Self {
        let mut reading = Self::default();
        reading.policy.signature = Signature::of(assertion);
        reading
    }

    pub(super) fn and(mut self, other: Self) -> Self {
        self.policy.add(&other.policy);
        self.warnings.extend(other.warnings);
        self.unenforced.extend(other.unenforced);
        self.offers_mtom |= other.offers_mtom;
        self.is_late |= other.is_late;
        self
    }
}

/// The message and the hint for an assertion that is left to the caller.
pub(in crate::schema::service) fn unmet_warning(assertion: &str) -> (String, String) {
    (
        format!("a policy asks for `{assertion}`, which the client can't meet"),
        format!(
            "calls fail until `Endpoint::meets({assertion:?})` says that your transport or headers do"
        ),
    )
}
