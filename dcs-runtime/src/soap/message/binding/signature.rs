//! What a binding says of the form of its signatures.

use super::{Binding, Demands};

/// How a signature names the certificate of its key, for [`Binding::key_reference`].
///
/// ```
/// use dcs_runtime::soap::{Binding, KeyReference};
///
/// const BINDING: Binding = Binding::soap11().signed().key_reference(KeyReference::Thumbprint);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KeyReference {
    /// The certificate goes with the message, and the signature points at it.
    Direct,
    /// By its issuer's name and its serial number.
    IssuerSerial,
    /// By its SHA-1 hash.
    Thumbprint,
    /// By its subject key identifier.
    KeyIdentifier,
}

/// Headers, each with its namespace. The name "" stands for all in that namespace, and the namespace "*" for any.
type HeaderNames = &'static [(&'static str, &'static str)];

/// How a binding's signatures are made, if it has any.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) struct SignatureForm {
    pub(in crate::soap) has_sha1: bool,
    /// The digests are SHA-256 even where the signature is RSA with SHA-1.
    pub(in crate::soap) has_sha256_digests: bool,
    /// How a request and a reply name their signer.
    pub(in crate::soap) key_references: [KeyReference; 2],
    /// A request has its certificate even where the signature doesn't point at it.
    pub(in crate::soap) sends_certificate: bool,
    /// The signature also covers the certificate that comes with it.
    pub(in crate::soap) signs_certificate: bool,
    /// The headers that the policy wants signed, in a request and in a reply.
    pub(in crate::soap) headers: Option<[HeaderNames; 2]>,
}

impl SignatureForm {
    pub(super) const DEFAULT: Self = Self {
        has_sha1: false,
        has_sha256_digests: false,
        key_references: [KeyReference::Direct; 2],
        sends_certificate: false,
        signs_certificate: false,
        headers: None,
    };

    /// Whether the signature itself uses SHA-1. That of a shared key does by default, as in WCF, since HMAC is sound with it.
    #[cfg(feature = "_signatures")]
    pub(in crate::soap) fn uses_sha1(self, is_shared: bool) -> bool {
        self.has_sha1 || is_shared && !self.has_sha256_digests
    }

    /// With all that `other` says, where that is not the default.
    pub(super) fn and(self, other: Self) -> Self {
        let key_reference = |index: usize| match self.key_references[index] {
            KeyReference::Direct => other.key_references[index],
            own => own,
        };
        Self {
            has_sha1: self.has_sha1 || other.has_sha1,
            has_sha256_digests: self.has_sha256_digests || other.has_sha256_digests,
            key_references: [0, 1].map(key_reference),
            sends_certificate: self.sends_certificate || other.sends_certificate,
            signs_certificate: self.signs_certificate || other.signs_certificate,
            headers: other.headers.or(self.headers),
        }
    }
}

impl Binding {
    /// Signs the body, the timestamp and the addressing headers of each message, and refuses one that is
    /// not signed. It needs the feature `signed`, and `Endpoint::signing` or `Host::signing`.
    pub const fn signed(self) -> Self {
        self.asking(
            Demands::SIGNATURE
                .and(Demands::SIGNED_REQUESTS)
                .and(Demands::SIGNED_REPLIES),
        )
    }

    /// Signs only a timestamp and the header `To`, as a login, and leaves the rest to TLS. This is
    /// WCF's `TransportWithMessageCredential` with a certificate.
    pub const fn signed_timestamp(self) -> Self {
        self.timestamp().asking(Demands::SIGNATURE)
    }

    /// Requires each signed reply to repeat the signature of its request, so that it passes for no other.
    pub const fn signature_confirmation(self) -> Self {
        self.asking(Demands::CONFIRMATION)
    }

    /// Signs with SHA-1 in place of SHA-256, and takes messages that are signed so. The digests are
    /// SHA-1 too, unless the policy's suite or [`Self::sha256_digests`] says otherwise.
    pub const fn sha1(mut self) -> Self {
        self.signature.has_sha1 = true;
        self
    }

    /// Keeps the digests SHA-256 under [`Self::sha1`]. That is `Basic256Sha256` as WSS4J has it.
    pub const fn sha256_digests(mut self) -> Self {
        self.signature.has_sha256_digests = true;
        self
    }

    /// How a request's signature names its certificate. By default the certificate goes with it. With any other
    /// kind it doesn't, unless the policy or [`Self::send_certificate`] says so.
    pub const fn key_reference(mut self, kind: KeyReference) -> Self {
        self.signature.key_references[0] = kind;
        self
    }

    /// Sends the certificate with each request, however the signature names it.
    pub const fn send_certificate(mut self) -> Self {
        self.signature.sends_certificate = true;
        self
    }

    #[doc(hidden)]
    pub const fn with_reply_key_reference(mut self, kind: KeyReference) -> Self {
        self.signature.key_references[1] = kind;
        self
    }

    #[doc(hidden)]
    pub const fn with_signed_certificate(mut self) -> Self {
        self.signature.signs_certificate = true;
        self
    }

    #[doc(hidden)]
    pub const fn with_signed_headers(mut self, request: HeaderNames, reply: HeaderNames) -> Self {
        self.signature.headers = Some([request, reply]);
        self
    }
}
