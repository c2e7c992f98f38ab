//! What follows from a binding, for a client and for a service.

use std::borrow::Cow;

use super::{Binding, Login, Signature};
use crate::soap::message::{BINARY_TYPE, SOAP_11, SOAP_12};

/// What a policy calls a Windows login.
const WINDOWS: &str = "NegotiateAuthentication";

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

    /// The first assertion that is left to the user, and is not among those that they have `met`.
    pub(in crate::soap) fn first_unmet(self, met: &[String]) -> Option<&'static str> {
        let mut left = self.unmet.into_iter().flatten().copied();
        left.find(|assertion| !met.iter().any(|own| own == assertion))
    }

    /// An assertion that a client meets, and that a service can't enforce.
    #[cfg(feature = "server")]
    pub(in crate::soap) fn only_for_clients(self) -> Option<&'static str> {
        let windows = self.has_windows_login.then_some(WINDOWS);
        windows.or(self.signature.map(Signature::assertion))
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
