//! Puts together what the policies of a binding and of its messages say of signed and encrypted content.

use std::collections::BTreeSet;

use super::Policy;
use super::signature::Signature;
use super::tokens::CONVERSATION;
use crate::schema::service::Binding;

/// The assertions that turn out not to be met, once a binding's policies are all known.
#[derive(Default)]
pub(in crate::schema::service) struct Shortfall {
    /// Calls fail over these.
    pub(in crate::schema::service) unmet: BTreeSet<String>,
    /// No policy says what is to protect the content, so TLS must.
    pub(in crate::schema::service) without_means: BTreeSet<String>,
    /// Only faults need them.
    pub(in crate::schema::service) of_faults: BTreeSet<String>,
}

impl Shortfall {
    /// Drops what a binding says of signatures where it makes none, and notes what it then can't meet.
    pub(in crate::schema::service) fn settle(&mut self, binding: &mut Binding) {
        let shared = binding.policy.clone();
        self.settle_policy(&mut binding.policy, &shared);
        for (_, policy) in &mut binding.operation_policies {
            if policy.signature != Signature::default() {
                policy.signature.add(&shared.signature);
            }
            self.settle_policy(policy, &shared);
            // The binding says this for all its operations.
            policy.needs_privacy &= !binding.policy.needs_privacy;
        }
        binding
            .operation_policies
            .retain(|(_, policy)| *policy != Policy::default());
    }

    /// The token of a conversation stands for all logins in its calls, and signs no body. One beside those is left to the caller.
    fn settle_conversation(&mut self, policy: &mut Policy) {
        const HOLDER: &str = "EndorsingSupportingTokens";
        let has_more: bool = policy.has_username_token || policy.signature.is_made();
        if has_more && policy.conversation.is_some() && policy.once_unmet.remove(HOLDER) {
            policy.unmet.insert(format!("{HOLDER}/{CONVERSATION}"));
            self.unmet.insert(CONVERSATION.into());
        }
    }

    /// `shared` is the binding's own policy.
    pub(super) fn settle_policy(&mut self, policy: &mut Policy, shared: &Policy) {
        self.settle_conversation(policy);
        let mut protections = std::mem::take(&mut policy.signature.protections);
        let mut of_faults = std::mem::take(&mut policy.signature.fault_protections);
        if policy.signature.is_for_messages {
            protections.remove("SignedParts");
            of_faults.remove("SignedParts");
            // It would be a second signature, of the first.
            if std::mem::take(&mut policy.signature.is_a_login) {
                protections.insert("EndorsingSupportingTokens".into());
            }
            policy.was_unmet |= policy.signature.is_confirmed;
            self.of_faults
                .extend(of_faults.difference(&protections).cloned());
            policy.unmet.extend(protections.iter().cloned());
            self.unmet.extend(protections);
            return;
        }
        policy.signature.is_confirmed = false;
        if !policy.signature.is_made() {
            // The suite also holds for the key of a conversation.
            let has_sha256_digests: bool =
                policy.conversation.is_some() && policy.signature.has_sha256_digests;
            policy.signature = Signature {
                has_sha256_digests,
                ..Signature::default()
            };
        }
        protections.extend(of_faults);
        let holds = |test: fn(&Policy) -> bool| test(policy) || test(shared);
        if protections.is_empty() || holds(Policy::leaves_message_security_to_user) {
            return;
        }
        let has_means =
            holds(|own| own.has_transport_binding || own.unenforced.contains("PolicyReference"));
        policy.needs_privacy = true;
        if !has_means {
            // A token is encrypted by TLS wherever its password is sent.
            protections.retain(|name| !name.ends_with("Tokens"));
            policy.unenforced.extend(protections.iter().cloned());
            self.without_means.extend(protections);
        }
    }
}

impl Policy {
    fn leaves_message_security_to_user(&self) -> bool {
        self.unmet_holders()
            .iter()
            .any(|name| name.ends_with("ymmetricBinding"))
    }
}
