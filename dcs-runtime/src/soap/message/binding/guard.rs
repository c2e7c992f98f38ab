//! What a binding asks for before it trusts a caller or a reply.

/// Something that a [`Binding`](super::Binding) may ask for, and that only [`without`](super::Binding::without) takes away.
///
/// ```
/// use dcs_runtime::soap::{Binding, Guard};
///
/// // Requests are signed, and the service signs nothing.
/// const BINDING: Binding = Binding::soap11().timestamp().signed().without(Guard::SignedReplies);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guard {
    /// A login by HTTP basic authentication.
    HttpBasic,
    /// A login by a `UsernameToken`, in any form.
    UsernameToken,
    /// A Windows login.
    Windows,
    /// A certificate that the client shows in TLS.
    ClientCertificate,
    /// A secure conversation. The login that would have started it takes its place.
    SecureConversation,
    /// Every signature, in requests and in replies.
    Signature,
    /// The signature of replies. Anyone on the way can then change them.
    SignedReplies,
    /// A timestamp.
    Timestamp,
    /// An `https` address, or TLS in net.tcp.
    Tls,
    /// A login by HTTP digest authentication. Without it, a client also answers no such challenge.
    HttpDigest,
}

/// A set of things that a binding asks for. A [`Guard`] is one or more of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) struct Demands(u16);

impl Demands {
    pub(in crate::soap) const NONE: Self = Self(0);
    pub(in crate::soap) const HTTP_BASIC: Self = Self(1);
    pub(in crate::soap) const USERNAME_TOKEN: Self = Self(1 << 1);
    /// The `UsernameToken` has a `Nonce` and `Created`.
    pub(in crate::soap) const NONCE: Self = Self(1 << 2);
    /// The `UsernameToken` has a digest in place of the password.
    pub(in crate::soap) const DIGEST: Self = Self(1 << 3);
    pub(in crate::soap) const WINDOWS: Self = Self(1 << 4);
    pub(in crate::soap) const CLIENT_CERTIFICATE: Self = Self(1 << 5);
    pub(in crate::soap) const CONVERSATION: Self = Self(1 << 6);
    /// A request has a signature, which at least says who calls.
    pub(in crate::soap) const SIGNATURE: Self = Self(1 << 7);
    /// That signature covers the request's `Body`.
    pub(in crate::soap) const SIGNED_REQUESTS: Self = Self(1 << 8);
    pub(in crate::soap) const SIGNED_REPLIES: Self = Self(1 << 9);
    /// A reply repeats the value of its request's signature.
    pub(in crate::soap) const CONFIRMATION: Self = Self(1 << 10);
    pub(in crate::soap) const TIMESTAMP: Self = Self(1 << 11);
    /// A connection of net.tcp is upgraded to TLS, and an address of HTTP is `https`.
    pub(in crate::soap) const TLS: Self = Self(1 << 12);
    /// The policy counts on the transport to keep messages private.
    pub(in crate::soap) const PRIVACY: Self = Self(1 << 13);
    pub(in crate::soap) const HTTP_DIGEST: Self = Self(1 << 14);

    /// The logins with a user name and a password that a service checks.
    pub(in crate::soap) const PASSWORDS: Self = Self::HTTP_BASIC.and(Self::USERNAME_TOKEN);

    pub(in crate::soap) const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(in crate::soap) const fn less(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[cfg(feature = "server")]
    pub(in crate::soap) const fn among(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(in crate::soap) const fn has_any(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Each guard that has a part in this set.
    pub(in crate::soap) fn guards(self) -> impl Iterator<Item = Guard> {
        use Guard::*;
        let all = [
            HttpBasic,
            UsernameToken,
            Windows,
            ClientCertificate,
            SecureConversation,
            Signature,
            SignedReplies,
            Timestamp,
            Tls,
            HttpDigest,
        ];
        all.into_iter()
            .filter(move |guard| self.has_any(guard.demands()))
    }
}

impl Guard {
    pub(in crate::soap) const fn demands(self) -> Demands {
        match self {
            Self::HttpBasic => Demands::HTTP_BASIC,
            Self::UsernameToken => Demands::USERNAME_TOKEN
                .and(Demands::NONCE)
                .and(Demands::DIGEST),
            Self::HttpDigest => Demands::HTTP_DIGEST,
            Self::Windows => Demands::WINDOWS,
            Self::ClientCertificate => Demands::CLIENT_CERTIFICATE,
            Self::SecureConversation => Demands::CONVERSATION,
            Self::Signature => Demands::SIGNATURE
                .and(Demands::SIGNED_REQUESTS)
                .and(Self::SignedReplies.demands()),
            Self::SignedReplies => Demands::SIGNED_REPLIES.and(Demands::CONFIRMATION),
            Self::Timestamp => Demands::TIMESTAMP,
            Self::Tls => Demands::TLS.and(Demands::PRIVACY),
        }
    }
}

impl std::fmt::Debug for Demands {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.guards()).finish()
    }
}
