//! What WS-SecurityPolicy says of signatures.
//!
//! A message's own policy lists what is signed and encrypted, and only its binding's says whether TLS
//! sees to that. So each is noted wherever it stands, and `settle` puts them together.

use std::collections::BTreeSet;

use super::tokens::{is_included, nested, signing_tokens, tokens_in};
use crate::load::Element;
use crate::vocabulary::Name;

/// How messages are signed, if they are.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Signature {
    /// Requests and replies are signed.
    pub(crate) is_for_messages: bool,
    /// Only a timestamp is, over TLS.
    pub(crate) is_a_login: bool,
    pub(crate) has_sha1: bool,
    pub(crate) has_sha256_digests: bool,
    pub(crate) covers_certificate: bool,
    /// A reply repeats the signature of its request.
    pub(crate) is_confirmed: bool,
    /// The variants of the runtime's `KeyReference` for a request and for a reply, unless they are the default.
    pub(crate) key_reference: Option<&'static str>,
    pub(crate) reply_key_reference: Option<&'static str>,
    /// A request has its certificate, though its signature names that in another way.
    pub(crate) sends_certificate: bool,
    /// An empty local name stands for all headers in its namespace, and the namespace `*` for any.
    pub(crate) request_headers: BTreeSet<Name>,
    pub(crate) reply_headers: BTreeSet<Name>,
    /// The assertions that ask for signed or encrypted content, and that TLS meets.
    pub(super) protections: BTreeSet<String>,
    /// The same for faults alone.
    pub(in crate::schema::service) fault_protections: BTreeSet<String>,
}

impl Signature {
    /// What one assertion says by itself.
    pub(super) fn of(assertion: Element<'_>) -> Self {
        let mut own = Self::default();
        let inner = nested(assertion);
        match assertion.name() {
            "AsymmetricBinding" => {
                own.is_for_messages = true;
                own.name_certificate(assertion);
                let is_services = |own: &&Element<'_>| {
                    matches!(own.name(), "RecipientToken" | "RecipientSignatureToken")
                };
                let token = inner
                    .iter()
                    .filter(is_services)
                    .find_map(|&own| certificate(tokens_in(own)));
                own.reply_key_reference = token.and_then(|token| key_reference(token, false));
            }
            "EndorsingSupportingTokens" => {
                own.is_a_login = true;
                own.name_certificate(assertion);
            }
            "ProtectTokens" => own.covers_certificate = true,
            "AlgorithmSuite" => {
                let suites = || {
                    inner
                        .iter()
                        .map(|own| own.name())
                        .filter(|name| is_suite(name))
                };
                own.has_sha1 = suites().any(|name| !name.contains("Sha"));
                own.has_sha256_digests = suites().next().is_some() && !own.has_sha1;
            }
            "Wss11" => {
                own.is_confirmed = inner
                    .iter()
                    .any(|own| own.name() == "RequireSignatureConfirmation")
            }
            "SignedParts" => {
                own.request_headers = signed_headers(assertion);
                own.reply_headers = own.request_headers.clone();
                own.protections = ["SignedParts".into()].into();
            }
            name if name.contains("Encrypted")
                || matches!(name, "EncryptSignature" | "SignedElements") =>
            {
                own.protections = [name.into()].into()
            }
            _ => {}
        }
        own
    }

    fn name_certificate(&mut self, assertion: Element<'_>) {
        if let Some(token) = certificate(signing_tokens(assertion)) {
            self.key_reference = key_reference(token, true);
            self.sends_certificate = self.key_reference.is_some() && is_included(token, true);
        }
    }

    pub(crate) fn is_made(&self) -> bool {
        self.is_for_messages || self.is_a_login
    }

    /// Whether the client signs with a certificate that it doesn't send.
    pub(super) fn withholds_certificate(&self) -> bool {
        self.key_reference.is_some() && !self.sends_certificate
    }

    pub(in crate::schema::service) fn add(&mut self, other: &Self) {
        self.is_for_messages |= other.is_for_messages;
        self.is_a_login |= other.is_a_login;
        self.has_sha1 |= other.has_sha1;
        self.has_sha256_digests |= other.has_sha256_digests;
        self.covers_certificate |= other.covers_certificate;
        self.is_confirmed |= other.is_confirmed;
        self.key_reference = self.key_reference.or(other.key_reference);
        self.reply_key_reference = self.reply_key_reference.or(other.reply_key_reference);
        self.sends_certificate |= other.sends_certificate;
        self.request_headers
            .extend(other.request_headers.iter().cloned());
        self.reply_headers
            .extend(other.reply_headers.iter().cloned());
        self.protections.extend(other.protections.iter().cloned());
        self.fault_protections
            .extend(other.fault_protections.iter().cloned());
    }

    /// Only what it asks to have protected, as the policy of a fault.
    pub(in crate::schema::service) fn of_fault(self) -> Self {
        Self {
            fault_protections: self.protections,
            ..Self::default()
        }
    }
}

pub(super) fn is_suite(name: &str) -> bool {
    name.starts_with("Basic") || name.starts_with("TripleDes")
}

fn certificate(tokens: Vec<Element<'_>>) -> Option<Element<'_>> {
    tokens.into_iter().find(|token| token.name() == "X509Token")
}

/// How a signature in a request, or else in a reply, names the certificate `token`. `None` points at it in the message.
fn key_reference(token: Element<'_>, in_request: bool) -> Option<&'static str> {
    let is_sent = is_included(token, in_request);
    let asked_for = nested(token)
        .into_iter()
        .find_map(|inner| match inner.name() {
            "RequireIssuerSerialReference" => Some("IssuerSerial"),
            "RequireKeyIdentifierReference" => Some("KeyIdentifier"),
            // WCF asks for this of every certificate, and itself points at one that it sends.
            "RequireThumbprintReference" if !is_sent => Some("Thumbprint"),
            _ => None,
        });
    // Every certificate has an issuer and a serial number.
    asked_for.or((!is_sent).then_some("IssuerSerial"))
}

/// With nothing in it, `SignedParts` stands for the body and all headers.
fn signed_headers(parts: Element<'_>) -> BTreeSet<Name> {
    if parts.children().next().is_none() {
        return [Name::new("*", "")].into();
    }
    let name = |header: Element<'_>| {
        Name::new(
            header.attribute("Namespace").unwrap_or_default(),
            header.attribute("Name").unwrap_or_default(),
        )
    };
    parts
        .children()
        .filter(|part| part.name() == "Header")
        .map(name)
        .collect()
}
