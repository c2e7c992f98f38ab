//! A client's messages of WS-Trust: it writes a request, and reads the token in a response.

use std::time::Duration;

use super::key::USUAL_SIZE;
use super::{Entropy, SharedKey, Step, Token, Version};
use crate::XmlElement;
use crate::soap::security::flaw::required_child;
use crate::soap::security::timestamp::seconds;
use crate::soap::security::{Flaw, SECURITY, UTILITY, only_child, part};

impl Version {
    /// The body of a request. A key takes `entropy`, and all but the first step are about a `token`.
    pub(in crate::soap) fn request(
        &self,
        step: Step,
        entropy: &Entropy,
        token: Option<&Token>,
    ) -> XmlElement {
        let for_key = |element: XmlElement| Some(element).filter(|_| step != Step::Cancel);
        let children: [Option<XmlElement>; 5] = [
            for_key(self.element("TokenType").with_text(self.token_type())),
            Some(self.element("RequestType").with_text(self.uri(step.name()))),
            for_key(self.entropy_element(entropy)),
            for_key(
                self.element("KeySize")
                    .with_text((USUAL_SIZE * 8).to_string()),
            ),
            token.map(|token| {
                self.element(&step.target())
                    .with_child(token.unattached.clone())
            }),
        ];
        let request: XmlElement = self.element("RequestSecurityToken");
        children
            .into_iter()
            .flatten()
            .fold(request, XmlElement::with_child)
    }

    /// The token in the `body` of the response to a request that had `entropy`.
    pub(in crate::soap) fn token(
        &self,
        body: &XmlElement,
        entropy: &Entropy,
    ) -> Result<Token, Flaw> {
        let response: &XmlElement = self
            .child(body, "RequestSecurityTokenResponse")?
            .unwrap_or(body);
        let issued: &XmlElement = required_child(response, (self.trust, "RequestedSecurityToken"))?;
        let element: &XmlElement = required_child(issued, self.token_name())?;
        let identifier: String = required_child(element, (self.context, "Identifier"))?.text();
        let given = |name: &str| -> Result<Option<XmlElement>, Flaw> {
            let holder: Option<&XmlElement> = self.child(response, name)?;
            let reference =
                holder.map(|own| required_child(own, (SECURITY, "SecurityTokenReference")));
            Ok(reference.transpose()?.cloned())
        };
        let unattached: XmlElement = given("RequestedUnattachedReference")?
            .unwrap_or_else(|| self.reference(identifier.trim()));
        Ok(Token {
            element: element.clone(),
            attached: given("RequestedAttachedReference")?.unwrap_or_else(|| unattached.clone()),
            unattached,
            key: self.key(response, entropy)?,
            lifetime: self
                .child(response, "Lifetime")?
                .map(lifetime)
                .transpose()?
                .flatten(),
        })
    }

    /// A `SecurityTokenReference` to the token at `uri`.
    pub(super) fn reference(&self, uri: &str) -> XmlElement {
        let reference: XmlElement = part("Reference")
            .with_attribute("URI", uri)
            .with_attribute("ValueType", self.token_type());
        part("SecurityTokenReference").with_child(reference)
    }

    /// A service may compute the key from both ends' bytes, pick it alone, or take the client's.
    fn key(&self, response: &XmlElement, entropy: &Entropy) -> Result<SharedKey, Flaw> {
        let Some(proof) = self.child(response, "RequestedProofToken")? else {
            return Ok(SharedKey(entropy.0.into()));
        };
        if let Some(key) = self.secret_in(response, "RequestedProofToken")? {
            return Ok(SharedKey(key));
        }
        if required_child(proof, (self.trust, "ComputedKey"))?
            .text()
            .trim()
            != self.uri("CK/PSHA1")
        {
            return Err(Flaw::invalid(
                "has a key that is computed by another function than P_SHA1",
            ));
        }
        let of_service: Vec<u8> = self
            .secret_in(response, "Entropy")?
            .ok_or_else(|| Flaw::missing((self.trust, "Entropy")))?;
        Ok(SharedKey::computed(
            &entropy.0,
            &of_service,
            self.key_size(response)?,
        ))
    }
}

/// Both of its times are by the service's clock, so ours doesn't matter.
fn lifetime(element: &XmlElement) -> Result<Option<Duration>, Flaw> {
    let time = |name: &str| {
        only_child(element, (UTILITY, name))?
            .map(seconds)
            .transpose()
    };
    let span = time("Created")?.zip(time("Expires")?);
    Ok(span
        .map(|(created, expires)| Duration::from_secs((expires - created).try_into().unwrap_or(0))))
}
