//! The assertions of a policy that dcs can't meet, and what the user has said that they see to.

use std::fmt;

use super::{Binding, Demands, Guard};

const CONVERSATION: &str = "SecureConversationToken";

/// The names under which `meets` takes a guard over from dcs. Messages use the first of each.
const TAKEN_OVER: [(&str, Demands); 11] = [
    ("DigestAuthentication", Demands::HTTP_DIGEST),
    ("HttpDigestAuthentication", Demands::HTTP_DIGEST),
    (CONVERSATION, Demands::CONVERSATION),
    ("EndorsingSupportingTokens", Demands::CONVERSATION),
    ("NegotiateAuthentication", Demands::WINDOWS),
    ("NtlmAuthentication", Demands::WINDOWS),
    ("RequireClientCertificate", Demands::CLIENT_CERTIFICATE),
    ("AsymmetricBinding", Demands::SIGNED_REQUESTS),
    ("EndorsingSupportingTokens", Demands::SIGNATURE),
    ("RequireSignatureConfirmation", Demands::CONFIRMATION),
    ("HttpsToken", Demands::PRIVACY),
];

/// An assertion that is left to the user. If it is a token, the name of its holder and a `/` come first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) struct Unmet(&'static str);

impl Unmet {
    /// What a policy calls the first of `demands` that `meets` can take over.
    #[cfg(feature = "server")]
    pub(in crate::soap) fn of(demands: Demands) -> Option<Self> {
        let named = TAKEN_OVER.iter().find(|(_, own)| demands.has_any(*own));
        named.map(|(name, _)| Self(name))
    }

    pub(in crate::soap) fn name(self) -> &'static str {
        self.0.rsplit('/').next().unwrap_or_default()
    }

    pub(in crate::soap) fn is_conversation(self) -> bool {
        self.name() == CONVERSATION
    }

    /// The name of a token's holder stands for the token too.
    pub(in crate::soap) fn is_among(self, met: &[String]) -> bool {
        self.0
            .split('/')
            .any(|name| met.iter().any(|own| own == name))
    }
}

impl fmt::Display for Unmet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.name())?;
        f.write_str(match self.name() {
            CONVERSATION => " (a secure conversation: WCF's `establishSecurityContext`)",
            "SymmetricBinding" => " (message security with encryption)",
            "EncryptedParts"
            | "EncryptedElements"
            | "ContentEncryptedElements"
            | "EncryptSignature" => " (message encryption)",
            "KerberosToken" => " (a Kerberos ticket)",
            "SpnegoContextToken" => " (a Windows login inside the message, as by Kerberos)",
            _ => "",
        })
    }
}

impl Binding {
    /// Without what the user has said that something else sees to.
    pub(in crate::soap) fn less_what_is_met(mut self, met: &[String]) -> Self {
        for (name, demand) in TAKEN_OVER {
            // The name of one kind of signature doesn't stand for the other.
            let taken = match demand {
                _ if !self.asks_for(demand) || !met.iter().any(|own| own == name) => continue,
                Demands::SIGNED_REQUESTS => Guard::Signature.demands(),
                Demands::SIGNATURE if self.asks_for(Demands::SIGNED_REQUESTS) => continue,
                _ => demand,
            };
            self.demands = self.demands.less(taken);
        }
        self
    }

    /// As if the user had dropped from it what they have from `other`.
    #[cfg(feature = "server")]
    pub(in crate::soap) fn dropping_as(self, other: Self) -> Self {
        Self {
            demands: self.demands.less(other.dropped),
            dropped: other.dropped,
            ..self
        }
    }

    /// The assertions that are left to the user. Those of the login that starts a conversation count too.
    pub(in crate::soap) fn unmet(self) -> impl Iterator<Item = Unmet> {
        let is_dropped = self.dropped.has_any(Demands::CONVERSATION);
        let of_login = self.login_of_conversation().map(|login| login.unmet[0]);
        let all = self.unmet.into_iter().chain(of_login).flatten();
        all.map(|name| Unmet(name))
            .filter(move |own| !(is_dropped && own.is_conversation()))
    }
}
