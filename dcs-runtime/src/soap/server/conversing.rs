//! A service's part in a secure conversation: it checks a call's token, and answers the requests to issue, renew and cancel one.

use subtle::ConstantTimeEq;

use super::authentication::Identity;
use super::conversations::Conversation;
use super::endpoint::Endpoint;
use super::head::Head;
use super::refusal::Refusal;
use super::service::Server;
use crate::contract::Codec;
use crate::read::Capture;
use crate::soap::message::binding::Demands;
use crate::soap::message::content::Content;
use crate::soap::message::envelope::Expected;
use crate::soap::security::conversation::{Entropy, Step, Version};
use crate::soap::security::signature::verify::{Signed, Trusted};
use crate::soap::security::{Flaw, FlawKind, HEADER, only};
use crate::soap::{Binding, Nothing};
use crate::{QName, XmlElement};

impl Trusted for &Conversation {
    type Signer = ();
    const IS_SHARED: bool = true;

    fn signer(&self, signed: &mut Signed<'_>) -> Result<(), Flaw> {
        let mut values = self.keys().map(|key| (signed.digest)(Some(&key.0)));
        if values.any(|own| own.ct_eq(signed.value).into()) {
            return Ok(());
        }
        Err(Flaw::new(
            FlawKind::FailedCheck,
            "is not signed with the key of its conversation",
        ))
    }

    fn required_headers(&self) -> &[QName] {
        &[]
    }
}

/// Which request of the conversation's own has this action, if the binding has a conversation.
pub(super) fn step(binding: Binding, action: &str) -> Option<Step> {
    Version::of(binding)
        .step(action)
        .filter(|_| binding.asks_for(Demands::CONVERSATION))
}

/// Whether a request looks as if it were meant for the conversation of `binding`.
pub(super) fn is_meant_for(binding: Binding, head: &Head, action: &str) -> bool {
    let version: &Version = Version::of(binding);
    binding.asks_for(Demands::CONVERSATION)
        && (version.step(action).is_some()
            || head.all(HEADER).any(|own| version.identifier(own).is_ok()))
}

impl Server {
    /// The conversation whose token a request has, once its signature has proved that.
    pub(super) fn check_token(
        &self,
        endpoint: &Endpoint,
        (content, head): (&Content<'_>, &Head),
        is_renewal: bool,
    ) -> Result<Conversation, Refusal> {
        let binding: Binding = endpoint.binding.within_conversation();
        let version: &Version = Version::of(binding);
        let header: &XmlElement = only(head.all(HEADER))?.ok_or_else(|| Flaw::missing(HEADER))?;
        let identifier: String = version.identifier(header)?;
        let conversation: Conversation = self
            .conversations
            .find(&identifier, endpoint.number)
            .ok_or_else(|| Refusal::unknown_conversation(version.context))?;
        self.verifier(&conversation, binding, is_renewal)
            .verify(content)?;
        self.conversations.touch(&identifier);
        Ok(conversation)
    }

    /// Carries out `step`, and gives the body of its response. The request has logged in as `identity`
    /// unless it cancels, and is signed in `conversation` unless it starts one.
    pub(super) fn converse(
        &self,
        step: Step,
        (endpoint, binding): (&Endpoint, Binding),
        message: (Content<'_>, Head),
        identity: Identity,
        conversation: Option<&Conversation>,
    ) -> Result<XmlElement, Refusal> {
        let version: &'static Version = Version::of(binding);
        let mut request = XmlElement::default();
        let expected = Expected {
            form: version.operation(step).request_form(),
            body_shape: Nothing::SHAPE,
            read_body: &mut |reader| {
                reader
                    .raw_element(Capture::Wildcard)
                    .map(|own| request = own)
            },
            headers: Nothing::SHAPE,
            read_header: &mut |_, _| Ok(()),
        };
        if message.0.size() > self.settings.max_header_size {
            return Err(Flaw::invalid("is too large for one that is about a conversation").into());
        }
        self.read(message, binding, expected, ().into())?;
        version.check_request(
            &request,
            step,
            conversation.map(|own| own.identifier.as_str()),
        )?;
        if let Some(conversation) = conversation.filter(|_| step == Step::Cancel) {
            self.conversations.end(&conversation.identifier);
            return Ok(version.cancelling());
        }
        let entropy: Entropy =
            Entropy::new().map_err(|error| Refusal::Internal(error.to_string()))?;
        let grant = version.grant(&request, entropy)?;
        let identifier: String = match conversation {
            None => self
                .conversations
                .start(endpoint.number, identity, grant.key.clone()),
            Some(own) if *own.identity == identity => {
                self.conversations.renew(&own.identifier, grant.key.clone());
                own.identifier.clone()
            }
            Some(_) => {
                return Err(Flaw::invalid("would renew the conversation of another user").into());
            }
        };
        Ok(version.granting(
            step,
            &identifier,
            &grant,
            self.settings.conversation_lifetime,
        ))
    }
}
