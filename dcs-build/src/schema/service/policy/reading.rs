//! What some assertions come to, with the warnings that they bring.

use super::signature::Signature;
use super::tokens::CONVERSATION;
use super::{Policy, details};
use crate::diagnostic::Span;
use crate::load::Element;

/// What some assertions come to.
#[derive(Default)]
pub(super) struct Reading {
    pub(super) policy: Policy,
    /// Each with its message and its hint.
    pub(super) warnings: Vec<(Span, String, String)>,
    /// The same for warnings that `strict` allows, and that don't count against an alternative.
    pub(super) notes: Vec<(Span, String, String)>,
    /// How many more warnings release 2 gave. They count against an alternative, so that the same one is taken.
    pub(super) past_warnings: usize,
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
        Self::unmet_in(assertion, assertion)
    }

    /// For a `holder` that would be met, but for the `token` inside it.
    pub(super) fn unmet_in(holder: Element<'_>, token: Element<'_>) -> Self {
        let (message, hint) = unmet_warning(token.name());
        let mut reading = Self::warning(token.span(), message, &hint);
        reading.policy.unmet.insert(match holder == token {
            true => token.name().into(),
            false => format!("{}/{}", holder.name(), token.name()),
        });
        reading
    }

    /// For an assertion that is met, and that release 2 left to the caller.
    pub(super) fn once_unmet(assertion: Element<'_>) -> Self {
        let mut reading = Self::late(|policy| policy.was_unmet = true);
        reading.policy.once_unmet.insert(assertion.name().into());
        reading
    }

    /// For an assertion inside one that is met.
    pub(super) fn passed_over(assertion: Element<'_>) -> Self {
        let message = format!(
            "a policy asks for `{}`, which dcs does not see to",
            assertion.name()
        );
        let hint = "calls are made without it, unless your transport or headers add it";
        Self {
            notes: vec![(assertion.span(), message, hint.into())],
            ..Self::default()
        }
    }

    /// Also says that no service starts until its owner has taken over the assertion `name`.
    pub(super) fn unenforced(mut self, name: &str) -> Self {
        self.policy.unenforced.insert(name.into());
        self
    }

    pub(super) fn of_transport(token: Element<'_>) -> Self {
        let has = |name: &str| {
            token.descendants().any(|inner| {
                inner.name() == name || matches!(inner.attribute(name), Some("true" | "1"))
            })
        };
        let mut reading = details::of(token);
        let policy = &mut reading.policy;
        policy.has_transport_binding = true;
        policy.has_http_basic = has("HttpBasicAuthentication");
        policy.has_http_digest = has("HttpDigestAuthentication");
        policy.has_tls = has("SslTransportSecurity");
        policy.has_windows_login = has("WindowsTransportSecurity");
        policy.needs_privacy = has("HttpsToken");
        policy.needs_client_certificate = has("RequireClientCertificate");
        reading
    }

    pub(super) fn of_signature(assertion: Element<'_>) -> Self {
        let mut reading = Self::default();
        reading.policy.signature = Signature::of(assertion);
        reading.policy.was_unmet = reading.policy.signature.withholds_certificate();
        reading
    }

    /// The same for an assertion whose nested policy is not walked.
    pub(super) fn of_whole(assertion: Element<'_>) -> Self {
        Self::of_signature(assertion).and(details::of(assertion))
    }

    /// Of several alternatives, the one with the lowest is taken.
    pub(super) fn rank(&self) -> (bool, usize, usize, usize) {
        let unmet = self.policy.unmet_holders().len();
        let once_unmet = usize::from(self.policy.was_unmet);
        (
            self.is_late,
            unmet + once_unmet,
            self.warnings.len() + self.past_warnings + once_unmet,
            unmet,
        )
    }

    pub(super) fn and(mut self, other: Self) -> Self {
        self.policy.add(&other.policy);
        self.warnings.extend(other.warnings);
        self.notes.extend(other.notes);
        self.past_warnings += other.past_warnings;
        self.offers_mtom |= other.offers_mtom;
        self.is_late |= other.is_late;
        self
    }
}

/// The message and the hint for an assertion that is left to the caller.
pub(in crate::schema::service) fn unmet_warning(assertion: &str) -> (String, String) {
    let meaning = match assertion {
        CONVERSATION => " (a secure conversation: WCF's `establishSecurityContext`)",
        "SymmetricBinding" => " (message security with encryption)",
        "EncryptedParts"
        | "EncryptedElements"
        | "ContentEncryptedElements"
        | "EncryptSignature" => " (message encryption)",
        "KerberosToken" => " (a Kerberos ticket)",
        "SpnegoContextToken" => " (a Windows login inside the message, as by Kerberos)",
        _ => "",
    };
    (
        format!("a policy asks for `{assertion}`{meaning}, which the client can't meet"),
        format!(
            "calls fail until `Endpoint::meets({assertion:?})` says that your transport or headers do"
        ),
    )
}
