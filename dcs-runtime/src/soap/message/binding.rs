//! How messages are put on the wire.

use std::borrow::Cow;

use super::{BINARY_TYPE, SOAP_11, SOAP_12};

/// What a policy calls a Windows login.
const WINDOWS: &str = "NegotiateAuthentication";

/// A service's SOAP version, encoding and security. A generated client has a constant for each
/// binding of its WSDL; make one by hand only where the WSDL says too little.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// let endpoint = Endpoint::new("https://shop.example/").binding(Binding::soap12().addressing());
/// let request = ShopClient::new((), endpoint).buy(&Buy::default()).to_request()?;
/// assert!(String::from_utf8(request.body)?.contains("Action"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Binding {
    pub(in crate::soap) is_soap12: bool,
    pub(in crate::soap) has_addressing: bool,
    pub(in crate::soap) is_binary: bool,
    pub(in crate::soap) is_mtom: bool,
    pub(in crate::soap) is_net_tcp: bool,
    /// Only for net.tcp, whose addresses don't say so.
    pub(in crate::soap) has_tls: bool,
    pub(in crate::soap) has_windows_login: bool,
    pub(in crate::soap) signature: Option<Signature>,
    pub(in crate::soap) has_sha1: bool,
    /// The signature also covers the certificate that comes with it.
    pub(in crate::soap) signs_certificate: bool,
    /// The headers that the policy wants signed, in a request and in a reply.
    pub(in crate::soap) signed_headers: Option<[HeaderNames; 2]>,
    pub(in crate::soap) has_timestamp: bool,
    pub(in crate::soap) login: Option<Login>,
    pub(in crate::soap) token: TokenForm,
    /// The policy's assertions about security that are left to the caller: the binding's, and an operation's.
    pub(in crate::soap) unmet: [&'static [&'static str]; 2],
    /// What the policies of single operations add.
    operations: &'static [(&'static str, Self)],
}

/// Each with its namespace. The name "" stands for all headers in that.
pub(in crate::soap) type HeaderNames = &'static [(&'static str, &'static str)];

/// What a signature protects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) enum Signature {
    /// Requests and replies.
    Message,
    /// Nothing but who calls. TLS protects the messages.
    Timestamp,
}

/// How a user name and password are sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) enum Login {
    UsernameToken,
    HttpBasic,
    Both,
}

/// What a `UsernameToken` has beside the name. Each form also meets a policy that asks for an earlier one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::soap) enum TokenForm {
    Plain,
    Nonce,
    Digest,
}

impl Signature {
    /// What a policy calls it.
    fn assertion(self) -> &'static str {
        match self {
            Self::Message => "AsymmetricBinding",
            Self::Timestamp => "EndorsingSupportingTokens",
        }
    }
}

impl Binding {
    /// SOAP 1.1 as text, which is WCF's `BasicHttpBinding`.
    pub const fn soap11() -> Self {
        Self {
            is_soap12: false,
            has_addressing: false,
            is_binary: false,
            is_mtom: false,
            is_net_tcp: false,
            has_tls: false,
            has_windows_login: false,
            signature: None,
            has_sha1: false,
            signs_certificate: false,
            signed_headers: None,
            has_timestamp: false,
            login: None,
            token: TokenForm::Plain,
            unmet: [&[], &[]],
            operations: &[],
        }
    }

    /// SOAP 1.2 as text.
    pub const fn soap12() -> Self {
        Self {
            is_soap12: true,
            ..Self::soap11()
        }
    }

    /// Adds the headers of WS-Addressing 1.0.
    pub const fn addressing(self) -> Self {
        Self {
            has_addressing: true,
            ..self
        }
    }

    /// Uses .NET's binary XML.
    pub const fn binary(self) -> Self {
        Self {
            is_binary: true,
            ..self
        }
    }

    /// Sends large `base64Binary` values as attachments. It needs the feature `mtom`.
    pub const fn mtom(self) -> Self {
        Self {
            is_mtom: true,
            ..self
        }
    }

    /// Goes over net.tcp, which always has addressing. It needs the feature `net-tcp`, and its
    /// transport `NetTcp`. WCF's `NetTcpBinding` is `soap12().binary().net_tcp().windows()`.
    pub const fn net_tcp(self) -> Self {
        Self {
            is_net_tcp: true,
            ..self.addressing()
        }
    }

    /// Secures net.tcp with TLS. Over HTTP, an `https` address does that.
    pub const fn tls(self) -> Self {
        Self {
            has_tls: true,
            ..self
        }
    }

    /// Requires credentials, whose user name may be `DOMAIN\user` or `user@domain`, and logs in with
    /// them by NTLM. Over net.tcp, that also encrypts. It needs the feature `windows`.
    pub const fn windows(self) -> Self {
        Self {
            has_windows_login: true,
            ..self
        }
    }

    /// Signs each request's body, timestamp and addressing headers, and refuses a reply that is not
    /// signed. It needs the feature `signed`, and `Endpoint::signing`.
    pub const fn signed(self) -> Self {
        Self {
            signature: Some(Signature::Message),
            ..self
        }
    }

    /// Signs only a timestamp and the header `To`, as a login, and leaves the rest to TLS. This is
    /// WCF's `TransportWithMessageCredential` with a certificate.
    pub const fn signed_timestamp(self) -> Self {
        Self {
            signature: Some(Signature::Timestamp),
            ..self.timestamp()
        }
    }

    /// Signs with SHA-1 in place of SHA-256, and takes replies that are signed so.
    pub const fn sha1(self) -> Self {
        Self {
            has_sha1: true,
            ..self
        }
    }

    #[doc(hidden)]
    pub const fn with_signed_certificate(self) -> Self {
        Self {
            signs_certificate: true,
            ..self
        }
    }

    #[doc(hidden)]
    pub const fn with_signed_headers(self, request: HeaderNames, reply: HeaderNames) -> Self {
        Self {
            signed_headers: Some([request, reply]),
            ..self
        }
    }

    /// Adds a WS-Security timestamp, good for five minutes.
    pub const fn timestamp(self) -> Self {
        Self {
            has_timestamp: true,
            ..self
        }
    }

    /// Requires credentials, and sends them as a WS-Security `UsernameToken`.
    pub const fn username_token(self) -> Self {
        Self {
            login: Some(Login::UsernameToken),
            ..self
        }
    }

    /// Requires credentials, and sends them by HTTP basic authentication.
    pub const fn http_basic(self) -> Self {
        Self {
            login: Some(Login::HttpBasic),
            ..self
        }
    }

    /// Requires credentials, and sends them as a `UsernameToken` with a `Nonce` and `Created`.
    pub const fn nonce(self) -> Self {
        self.with_token(TokenForm::Nonce)
    }

    /// As [`Self::nonce`], with a digest in place of the password, as ONVIF devices want it.
    pub const fn password_digest(self) -> Self {
        self.with_token(TokenForm::Digest)
    }

    const fn with_token(self, token: TokenForm) -> Self {
        let has_basic = matches!(self.login, Some(Login::HttpBasic | Login::Both));
        let token = if matches!(self.token, TokenForm::Digest) {
            self.token
        } else {
            token
        };
        Self {
            login: Some(if has_basic {
                Login::Both
            } else {
                Login::UsernameToken
            }),
            token,
            ..self
        }
    }

    #[doc(hidden)]
    pub const fn both_logins(self) -> Self {
        Self {
            login: Some(Login::Both),
            ..self
        }
    }

    #[doc(hidden)]
    pub const fn with_unmet(self, assertions: &'static [&'static str]) -> Self {
        Self {
            unmet: [assertions, &[]],
            ..self
        }
    }

    #[doc(hidden)]
    pub const fn with_operations(self, operations: &'static [(&'static str, Self)]) -> Self {
        Self { operations, ..self }
    }

    /// Without the Windows login or the signature that the user has said something else sees to.
    pub(in crate::soap) fn less_what_is_met(self, assertions: &[String]) -> Self {
        let is_met = |name: &str| assertions.iter().any(|own| own == name);
        Self {
            has_windows_login: self.has_windows_login
                && !is_met(WINDOWS)
                && !is_met("NtlmAuthentication"),
            signature: self.signature.filter(|own| !is_met(own.assertion())),
            ..self
        }
    }

    /// The assertions that a client meets, and that a service can't enforce.
    #[cfg(feature = "server")]
    pub(in crate::soap) fn only_for_clients(self) -> impl Iterator<Item = &'static str> {
        let windows = self.has_windows_login.then_some(WINDOWS);
        windows
            .into_iter()
            .chain(self.signature.map(Signature::assertion))
    }

    /// A feature of this crate that it needs, and that is off.
    pub(in crate::soap) fn missing_feature(self) -> Option<&'static str> {
        let needs = [
            (self.is_mtom, "mtom", cfg!(feature = "mtom")),
            (self.signature.is_some(), "signed", cfg!(feature = "signed")),
            (self.is_net_tcp, "net-tcp", cfg!(feature = "net-tcp")),
            (self.has_windows_login, "windows", cfg!(feature = "windows")),
        ];
        let missing = needs
            .into_iter()
            .find(|(is_needed, _, is_on)| *is_needed && !is_on);
        missing.map(|(_, name, _)| name)
    }

    /// Whether its messages are XOP packages. Binary XML holds bytes as they are.
    pub(in crate::soap) fn uses_xop(self) -> bool {
        cfg!(feature = "mtom") && self.is_mtom && !self.is_binary
    }

    /// The namespace of its envelopes.
    pub(in crate::soap) fn soap(self) -> &'static str {
        if self.is_soap12 { SOAP_12 } else { SOAP_11 }
    }

    /// The type of its messages, without parameters.
    pub(in crate::soap) fn media_type(self) -> &'static str {
        match (self.is_binary, self.is_soap12) {
            (true, _) => BINARY_TYPE,
            (false, true) => "application/soap+xml",
            (false, false) => "text/xml",
        }
    }

    pub(in crate::soap) fn content_type(self, charset: &str) -> Cow<'static, str> {
        match (self.is_binary, self.is_soap12, charset) {
            (true, ..) => BINARY_TYPE.into(),
            (false, false, "utf-8") => "text/xml; charset=utf-8".into(),
            _ => [self.media_type(), "; charset=", charset].concat().into(),
        }
    }

    /// It, as each of its operations has it.
    #[cfg(any(feature = "server", feature = "signed"))]
    pub(in crate::soap) fn variants(self) -> impl Iterator<Item = Self> {
        let added = self
            .operations
            .iter()
            .map(move |(name, _)| self.for_operation(name));
        std::iter::once(self).chain(added)
    }

    /// With what the policy of the operation `name` adds.
    pub(in crate::soap) fn for_operation(self, name: &str) -> Self {
        let Some((_, added)) = self.operations.iter().find(|(own, _)| *own == name) else {
            return self;
        };
        let login = match (self.login, added.login) {
            (Some(own), Some(other)) if own != other => Some(Login::Both),
            (own, other) => own.or(other),
        };
        Self {
            has_addressing: self.has_addressing || added.has_addressing,
            is_binary: self.is_binary || added.is_binary,
            is_mtom: self.is_mtom || added.is_mtom,
            has_windows_login: self.has_windows_login || added.has_windows_login,
            signature: added.signature.or(self.signature),
            has_sha1: self.has_sha1 || added.has_sha1,
            signs_certificate: self.signs_certificate || added.signs_certificate,
            signed_headers: added.signed_headers.or(self.signed_headers),
            has_timestamp: self.has_timestamp || added.has_timestamp,
            login,
            token: self.token.max(added.token),
            unmet: [self.unmet[0], added.unmet[0]],
            ..self
        }
    }
}
