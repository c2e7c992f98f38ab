//! A service's messages of WS-Trust: it reads a request, and writes a response.

use std::time::Duration;

use super::{Entropy, SharedKey, Step, Version};
use crate::soap::chance::random_uuid;
use crate::soap::message::prefixed;
use crate::soap::security::flaw::required_child;
use crate::soap::security::{Flaw, SECURITY, UTILITY, name_of, only_child, timestamp, utility};
use crate::{XmlElement, XmlNode};

/// A key that is given out for a conversation.
pub(in crate::soap) struct Grant {
    pub(in crate::soap) key: SharedKey,
    /// The service's part in the key.
    entropy: Entropy,
}

impl Version {
    pub(in crate::soap) fn step(&self, action: &str) -> Option<Step> {
        let mut steps = [Step::Issue, Step::Renew, Step::Cancel].into_iter();
        steps.find(|&step| self.operations[step as usize].addressing_action == action)
    }

    pub(in crate::soap) fn response_action(&self, step: Step) -> String {
        self.operations[step as usize]
            .addressing_action
            .replace("/RST/", "/RSTR/")
    }

    /// The identifier in the token of a `Security` header.
    pub(in crate::soap) fn identifier(&self, security: &XmlElement) -> Result<String, Flaw> {
        let name = self.token_name();
        let token: &XmlElement = only_child(security, name)?.ok_or_else(|| Flaw::missing(name))?;
        Ok(required_child(token, (self.context, "Identifier"))?
            .text()
            .trim()
            .into())
    }

    /// Makes sure that `request` asks for `step`, and is about no other conversation than that which has signed it.
    pub(in crate::soap) fn check_request(
        &self,
        request: &XmlElement,
        step: Step,
        signer: Option<&str>,
    ) -> Result<(), Flaw> {
        let name = (self.trust, "RequestSecurityToken");
        if name_of(request) != name {
            return Err(Flaw::missing(name));
        }
        if required_child(request, (self.trust, "RequestType"))?
            .text()
            .trim()
            != self.uri(step.name())
        {
            return Err(Flaw::invalid(
                "has another `RequestType` than its action says",
            ));
        }
        if self
            .child(request, "TokenType")?
            .is_some_and(|own| own.text().trim() != self.token_type())
        {
            return Err(Flaw::invalid(
                "asks for another token than that of a conversation",
            ));
        }
        let Some(signer) = signer else {
            return Ok(());
        };
        let target: &XmlElement = required_child(request, (self.trust, &step.target()))?;
        let reference: &XmlElement = required_child(target, (SECURITY, "SecurityTokenReference"))?;
        if required_child(reference, (SECURITY, "Reference"))?.attribute("URI") != Some(signer) {
            return Err(Flaw::invalid(
                "is about another conversation than that which has signed it",
            ));
        }
        Ok(())
    }

    /// The key that `request` asks for, with `entropy` as the service's part.
    pub(in crate::soap) fn grant(
        &self,
        request: &XmlElement,
        entropy: Entropy,
    ) -> Result<Grant, Flaw> {
        let of_client: Vec<u8> = self
            .secret_in(request, "Entropy")?
            .ok_or_else(|| Flaw::missing((self.trust, "Entropy")))?;
        let key = SharedKey::computed(&of_client, &entropy.0, self.key_size(request)?);
        Ok(Grant { key, entropy })
    }

    /// The body that gives a conversation a key. One that renews it gets a new `Instance` of its token.
    pub(in crate::soap) fn granting(
        &self,
        step: Step,
        identifier: &str,
        grant: &Grant,
        lifetime: Duration,
    ) -> XmlElement {
        let context = |name: &str| prefixed("c", self.context, name);
        let id: String = format!("uuid-{}", random_uuid());
        let mut token: XmlElement = context("SecurityContextToken")
            .with_attribute((UTILITY, "Id"), &id)
            .with_child(context("Identifier").with_text(identifier));
        let mut unattached: XmlElement = self.reference(identifier);
        if step == Step::Renew
            && let [XmlNode::Element(reference)] = &mut unattached.children[..]
        {
            let instance: String = random_uuid().urn().to_string();
            *reference = reference
                .clone()
                .with_attribute((self.context, "Instance"), &instance);
            token = token.with_child(context("Instance").with_text(instance));
        }
        let now: i64 = timestamp::now();
        let expires: i64 = now.saturating_add_unsigned(lifetime.as_secs());
        let holding = |name: &str, child: XmlElement| self.element(name).with_child(child);
        self.response([
            self.element("TokenType").with_text(self.token_type()),
            holding("RequestedSecurityToken", token),
            holding(
                "RequestedAttachedReference",
                self.reference(&format!("#{id}")),
            ),
            holding("RequestedUnattachedReference", unattached),
            holding(
                "RequestedProofToken",
                self.element("ComputedKey").with_text(self.uri("CK/PSHA1")),
            ),
            self.entropy_element(&grant.entropy),
            holding(
                "Lifetime",
                utility("Created").with_text(timestamp::spell(now)),
            )
            .with_child(utility("Expires").with_text(timestamp::spell(expires))),
            self.element("KeySize")
                .with_text((grant.key.0.len() * 8).to_string()),
        ])
    }

    /// The body that says that a conversation has ended.
    pub(in crate::soap) fn cancelling(&self) -> XmlElement {
        self.response([self.element("RequestedTokenCancelled")])
    }

    fn response(&self, children: impl IntoIterator<Item = XmlElement>) -> XmlElement {
        let response: XmlElement = children.into_iter().fold(
            self.element("RequestSecurityTokenResponse"),
            XmlElement::with_child,
        );
        match self.has_collections {
            true => self
                .element("RequestSecurityTokenResponseCollection")
                .with_child(response),
            false => response,
        }
    }
}
