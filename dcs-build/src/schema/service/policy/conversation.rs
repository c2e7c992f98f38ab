//! A `SecureConversationToken`, and whether dcs can hold such a conversation.

use super::Policy;
use super::tokens::nested;
use crate::load::Element;

/// A secure conversation.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Conversation {
    /// The login that starts it.
    pub(crate) login: Policy,
    /// It has the namespaces of OASIS, and not those of February 2005.
    pub(super) is_oasis: bool,
    pub(super) has_no_renewal: bool,
    pub(super) has_no_cancel: bool,
}

impl Conversation {
    pub(super) fn new(token: Element<'_>, login: Policy) -> Self {
        let has = |name: &str| nested(token).iter().any(|own| own.name() == name);
        Self {
            login,
            is_oasis: token.namespace().contains("oasis-open.org"),
            has_no_renewal: has("MustNotSendRenew"),
            has_no_cancel: has("MustNotSendCancel"),
        }
    }

    /// Whether dcs holds it, where `token` stands in `holder`: a key that only signs timestamps, after a login over TLS.
    pub(super) fn is_held(&self, holder: Element<'_>, token: Element<'_>) -> bool {
        let is_plain = |own: &Element<'_>| {
            matches!(
                own.name(),
                "BootstrapPolicy"
                    | "MustNotSendAmend"
                    | "MustNotSendCancel"
                    | "MustNotSendRenew"
                    | "RequireExternalUriReference"
                    | "SC10SecurityContextToken"
                    | "SC13SecurityContextToken"
            )
        };
        let login: &Policy = &self.login;
        let has_login: bool =
            login.has_username_token || login.signature.is_a_login || !login.unmet.is_empty();
        holder.name() == "EndorsingSupportingTokens"
            && nested(holder) == [token]
            && nested(token).iter().all(is_plain)
            && has_login
            && !login.signature.is_for_messages
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.login.add(&other.login);
        self.is_oasis |= other.is_oasis;
        self.has_no_renewal |= other.has_no_renewal;
        self.has_no_cancel |= other.has_no_cancel;
    }
}
