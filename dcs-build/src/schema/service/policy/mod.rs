//! WS-Policy: what a service asks of a client, wherever WS-PolicyAttachment lets it say so.

mod attachments;
mod conversation;
mod details;
mod reading;
mod settle;
mod signature;
mod tokens;
mod walk;

use std::collections::BTreeSet;

use attachments::applies_to;
pub(super) use attachments::attachments;
use conversation::Conversation;
pub(super) use reading::unmet_warning;
pub(super) use settle::Shortfall;
use signature::Signature;
use walk::Walk;

use super::Reader;
use crate::load::Element;

const POLICY: [&str; 2] = [
    "http://schemas.xmlsoap.org/ws/2004/09/policy",
    "http://www.w3.org/ns/ws-policy",
];

/// The features that release 2 did not have.
const NEWER_THAN_RELEASE_2: [&str; 2] = ["addressing_2004", "http_digest"];

/// What WS-Policy asks of a client.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Policy {
    pub(crate) has_addressing: bool,
    /// It counts only without version 1.0.
    pub(crate) has_addressing_2004: bool,
    pub(crate) is_binary: bool,
    pub(crate) is_mtom: bool,
    /// The binding says so, and not a policy.
    pub(crate) is_net_tcp: bool,
    pub(crate) is_streamed: bool,
    pub(crate) has_tls: bool,
    pub(crate) has_windows_login: bool,
    pub(crate) has_timestamp: bool,
    pub(crate) has_username_token: bool,
    pub(crate) has_nonce: bool,
    pub(crate) has_password_digest: bool,
    pub(crate) has_http_basic: bool,
    pub(crate) has_http_digest: bool,
    pub(crate) signature: Signature,
    pub(super) has_transport_binding: bool,
    /// The transport must keep messages private, as TLS does.
    pub(crate) needs_privacy: bool,
    pub(crate) needs_client_certificate: bool,
    pub(crate) conversation: Option<Box<Conversation>>,
    /// The assertions about security that are left to the caller. A token follows its holder's name and a `/`.
    pub(crate) unmet: BTreeSet<String>,
    /// The assertions that a client may pass over, and that a service can't enforce.
    pub(super) unenforced: BTreeSet<String>,
    /// Release 2 could not meet it, so it displaces no alternative or default binding that release 2 took.
    pub(super) was_unmet: bool,
    /// The outermost assertions that release 2 left to the caller, and that are met now.
    pub(super) once_unmet: BTreeSet<String>,
}

impl Policy {
    /// The SOAP version and all else that it uses, named as the runtime's `Binding` names them.
    pub(crate) fn features(&self, is_soap12: bool) -> Vec<&'static str> {
        let features = [
            (!is_soap12, "soap11"),
            (is_soap12, "soap12"),
            (self.has_addressing, "addressing"),
            (
                self.has_addressing_2004 && !self.has_addressing,
                "addressing_2004",
            ),
            (self.is_binary, "binary"),
            (self.is_mtom, "mtom"),
            (self.is_net_tcp, "net_tcp"),
            (self.is_streamed, "streamed"),
            (self.has_tls, "tls"),
            (self.has_windows_login, "windows"),
            (self.has_timestamp, "timestamp"),
            (self.signature.is_for_messages, "signed"),
            (self.signature.is_a_login, "signed_timestamp"),
            (self.signature.has_sha1, "sha1"),
            (self.has_http_basic, "http_basic"),
            (self.has_http_digest, "http_digest"),
            (
                self.has_username_token && !self.has_nonce && !self.has_password_digest,
                "username_token",
            ),
            (self.has_nonce && !self.has_password_digest, "nonce"),
            (self.has_password_digest, "password_digest"),
        ];
        features
            .into_iter()
            .filter_map(|(is_on, name)| is_on.then_some(name))
            .collect()
    }

    /// The same in words for people, with its conversation and the login that starts that.
    #[cfg(any(feature = "cli", feature = "_diff"))]
    pub(crate) fn summary(&self, is_soap12: bool) -> Vec<&'static str> {
        let Some(conversation) = &self.conversation else {
            return self.features(is_soap12);
        };
        let mut whole: Self = self.clone();
        whole.add(&conversation.login);
        [whole.features(is_soap12), vec!["secure_conversation"]].concat()
    }

    /// What else it asks for, named as the methods of the runtime's `Binding` are.
    pub(crate) fn details(&self) -> Vec<&'static str> {
        let signature = &self.signature;
        let conversation =
            |has: fn(&Conversation) -> bool| self.conversation.as_deref().is_some_and(has);
        let details = [
            (conversation(|own| own.is_oasis), "with_oasis_conversation"),
            (conversation(|own| own.has_no_renewal), "with_no_renewal"),
            (conversation(|own| own.has_no_cancel), "with_no_cancel"),
            (signature.has_sha256_digests, "sha256_digests"),
            (signature.is_confirmed, "signature_confirmation"),
            (signature.sends_certificate, "send_certificate"),
            (signature.covers_certificate, "with_signed_certificate"),
            (self.needs_privacy, "with_privacy"),
            (self.needs_client_certificate, "with_client_certificate"),
        ];
        details
            .into_iter()
            .filter_map(|(is_on, name)| is_on.then_some(name))
            .collect()
    }

    /// The outermost assertion of each that is unmet.
    pub(super) fn unmet_holders(&self) -> BTreeSet<&str> {
        self.unmet
            .iter()
            .filter_map(|own| own.split('/').next())
            .collect()
    }

    /// Whether two ports with these policies share one constant. Only what release 2 told apart counts, since names are promised.
    pub(super) fn shares_constant_with(&self, other: &Self) -> bool {
        let parts = |own: &Self| {
            let signature = &own.signature;
            let mut features: Vec<&str> = own.features(false);
            features.retain(|name| !NEWER_THAN_RELEASE_2.contains(name));
            (
                features,
                signature.request_headers.clone(),
                signature
                    .protections
                    .iter()
                    .filter(|name| *name != "SignedParts")
                    .cloned()
                    .collect::<Vec<String>>(),
                signature.covers_certificate,
            )
        };
        let left = |own: &Self| -> BTreeSet<String> {
            let holders = own.unmet_holders().into_iter().map(String::from);
            holders.chain(own.once_unmet.iter().cloned()).collect()
        };
        parts(self) == parts(other) && left(self) == left(other)
    }

    /// Of what the policy of a reply or a fault says, only its security concerns a client.
    pub(super) fn security_of_reply(self) -> Self {
        Self {
            signature: self.signature,
            unmet: self.unmet,
            unenforced: self.unenforced,
            ..Self::default()
        }
    }

    /// As a service sees it, for which nothing may be passed over.
    pub(super) fn for_service(&mut self) {
        self.unmet.append(&mut self.unenforced);
        if let Some(conversation) = &mut self.conversation {
            conversation.login.for_service();
        }
    }

    /// Whether a call takes more than the runtime's feature `soap`.
    pub(super) fn needs_feature(&self) -> bool {
        self.is_mtom || self.is_net_tcp || self.has_windows_login || self.signature.is_made()
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.has_addressing |= other.has_addressing;
        self.has_addressing_2004 |= other.has_addressing_2004;
        self.is_binary |= other.is_binary;
        self.is_mtom |= other.is_mtom;
        self.is_net_tcp |= other.is_net_tcp;
        self.is_streamed |= other.is_streamed;
        self.has_tls |= other.has_tls;
        self.has_windows_login |= other.has_windows_login;
        self.has_timestamp |= other.has_timestamp;
        self.has_username_token |= other.has_username_token;
        self.has_nonce |= other.has_nonce;
        self.has_password_digest |= other.has_password_digest;
        self.has_http_digest |= other.has_http_digest;
        self.has_http_basic |= other.has_http_basic;
        self.signature.add(&other.signature);
        self.has_transport_binding |= other.has_transport_binding;
        self.needs_privacy |= other.needs_privacy;
        self.needs_client_certificate |= other.needs_client_certificate;
        if let Some(conversation) = &other.conversation {
            self.conversation.get_or_insert_default().add(conversation);
        }
        self.unmet.extend(other.unmet.iter().cloned());
        self.unenforced.extend(other.unenforced.iter().cloned());
        self.was_unmet |= other.was_unmet;
        self.once_unmet.extend(other.once_unmet.iter().cloned());
    }
}

impl<'a> Reader<'a, '_, '_> {
    /// The policy that is attached to an element of a WSDL, in any way.
    pub(super) fn policy_of(&mut self, subject: Element<'a>) -> Policy {
        let was_late = self.is_late;
        let policy = self.own_policy(subject);
        self.is_late = was_late;
        policy
    }

    /// The same for a binding, whose children decided whether release 1 took it.
    pub(super) fn own_policy(&mut self, subject: Element<'a>) -> Policy {
        let mut walk = Walk::new(self.resolver.loaded);
        let mut reading = walk.all(
            subject
                .children()
                .filter(|child| POLICY.contains(&child.namespace())),
        );
        self.is_late |= reading.is_late;
        let uris = POLICY
            .iter()
            .filter_map(|namespace| subject.attribute_in(namespace, "PolicyURIs"));
        for uri in uris.flat_map(str::split_whitespace) {
            reading = reading.and(walk.reference(subject, uri));
        }
        for attachment in self
            .attachments
            .iter()
            .filter(|&&attachment| applies_to(attachment, subject))
        {
            reading = reading.and(
                walk.all(
                    attachment
                        .children()
                        .filter(|child| child.name() != "AppliesTo"),
                ),
            );
        }
        for (span, message, hint) in reading.notes {
            self.note(span, message, hint);
        }
        self.offers_mtom |= reading.offers_mtom;
        for (span, message, hint) in reading.warnings {
            self.tolerate(span, message, hint);
        }
        reading.policy
    }
}
