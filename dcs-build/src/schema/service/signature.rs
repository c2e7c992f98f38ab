//! What WS-SecurityPolicy says of signatures.
//!
//! A message's own policy lists what is signed and encrypted, and only its binding's says whether TLS
//! sees to that. So each is noted wherever it stands, and [`settle`] puts them together.

use std::collections::BTreeSet;

use super::{Binding, Policy};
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
    pub(crate) covers_certificate: bool,
    /// An empty local name stands for all headers in its namespace.
    pub(crate) request_headers: BTreeSet<Name>,
    pub(crate) reply_headers: BTreeSet<Name>,
    /// The assertions that TLS meets, and a signature doesn't.
    beyond: BTreeSet<String>,
}

impl Signature {
    /// What one assertion says by itself.
    pub(super) fn of(assertion: Element<'_>) -> Self {
        let mut own = Self::default();
        let has =
            |is_it: fn(&str) -> bool| assertion.descendants().any(|inner| is_it(inner.name()));
        match assertion.name() {
            "AsymmetricBinding" => own.is_for_messages = true,
            "EndorsingSupportingTokens" => own.is_a_login = true,
            "ProtectTokens" => own.covers_certificate = true,
            "AlgorithmSuite" => {
                own.has_sha1 = has(|name| {
                    (name.starts_with("Basic") || name.starts_with("TripleDes"))
                        && !name.contains("Sha")
                })
            }
            "Wss11" if has(|name| name == "RequireSignatureConfirmation") => {
                own.beyond = ["RequireSignatureConfirmation".into()].into()
            }
            "SignedParts" => {
                let headers = assertion.children().filter(|part| part.name() == "Header");
                let name = |header: Element<'_>| {
                    Name::new(
                        header.attribute("Namespace").unwrap_or_default(),
                        header.attribute("Name").unwrap_or_default(),
                    )
                };
                own.request_headers = headers.map(name).collect();
                own.reply_headers = own.request_headers.clone();
            }
            name if name.contains("Encrypted")
                || matches!(name, "EncryptSignature" | "SignedElements") =>
            {
                own.beyond = [name.into()].into()
            }
            _ => {}
        }
        own
    }

    pub(crate) fn is_made(&self) -> bool {
        self.is_for_messages || self.is_a_login
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.is_for_messages |= other.is_for_messages;
        self.is_a_login |= other.is_a_login;
        self.has_sha1 |= other.has_sha1;
        self.covers_certificate |= other.covers_certificate;
        self.request_headers
            .extend(other.request_headers.iter().cloned());
        self.reply_headers
            .extend(other.reply_headers.iter().cloned());
        self.beyond.extend(other.beyond.iter().cloned());
    }
}

/// Whether the client's token in `assertion` is a certificate that goes with each request.
pub(super) fn sends_certificate(assertion: Element<'_>) -> bool {
    let is_clients = |inner: &Element<'_>| {
        matches!(
            inner.name(),
            "InitiatorToken" | "InitiatorSignatureToken" | "EndorsingSupportingTokens"
        )
    };
    let is_sent = |token: Element<'_>| {
        let inclusion = token
            .attribute_in(token.namespace(), "IncludeToken")
            .unwrap_or_default();
        let is_derived = token
            .descendants()
            .any(|inner| inner.name().ends_with("DerivedKeys"));
        !inclusion.ends_with("Never") && !is_derived
    };
    // A binding that names no token can only mean the usual one.
    if !assertion.descendants().any(|inner| is_clients(&inner)) {
        return true;
    }
    let mut tokens = assertion
        .descendants()
        .filter(is_clients)
        .flat_map(Element::descendants);
    tokens
        .find(|inner| inner.name() == "X509Token")
        .is_some_and(is_sent)
}

/// Drops what a binding says of signatures where it makes none, and gives the assertions that it can't meet where it does.
pub(super) fn settle(binding: &mut Binding) -> BTreeSet<String> {
    let shared = binding.policy.signature.clone();
    let mut unmet = settle_policy(&mut binding.policy);
    for (_, policy) in &mut binding.operation_policies {
        if policy.signature != Signature::default() {
            policy.signature.add(&shared);
        }
        unmet.extend(settle_policy(policy));
    }
    binding
        .operation_policies
        .retain(|(_, policy)| *policy != Policy::default());
    unmet
}

fn settle_policy(policy: &mut Policy) -> BTreeSet<String> {
    let signature = &mut policy.signature;
    let mut unmet = std::mem::take(&mut signature.beyond);
    if !signature.is_made() {
        *signature = Signature::default();
    }
    if !signature.is_for_messages {
        return BTreeSet::new();
    }
    // It would be a second signature, of the first.
    if std::mem::take(&mut signature.is_a_login) {
        unmet.insert("EndorsingSupportingTokens".into());
    }
    policy.unmet.extend(unmet.iter().cloned());
    unmet
}
