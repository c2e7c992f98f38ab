//! A service's part in signatures: it verifies a request, and signs what it answers.

use super::head::Head;
use super::refusal::Refusal;
use super::service::Server;
use crate::Error;
use crate::error::Result;
use crate::soap::message::binding::Demands;
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{Envelope, Headers};
use crate::soap::security::signature::sign::Signer;
use crate::soap::security::signature::verify::Verified;
use crate::soap::security::signature::{Certificate, Direction};
use crate::soap::security::{Flaw, timestamp};
use crate::soap::{Binding, Signing};

impl Server {
    /// Checks who has signed a request, and that it is meant for this service and has not come before.
    pub(super) fn verify(
        &self,
        binding: Binding,
        content: &Content<'_>,
        head: &Head,
        is_renewal: bool,
    ) -> std::result::Result<Verified<&Certificate>, Refusal> {
        let signing = self
            .signing
            .as_ref()
            .ok_or_else(|| Refusal::Internal("there is no `Host::signing`".into()))?;
        let verified = self
            .verifier(signing.keys(), binding, is_renewal)
            .verify(content)?;
        // Any service that the caller has called could send its request on.
        if head
            .addressing("To", binding)
            .is_some_and(|to| !self.address_of(binding).may_be(&to))
        {
            return Err(Flaw::invalid("is addressed to another service")
                .with_hint("`Host::address` says what this one's is")
                .into());
        }
        // Two calls that sign only the time may have the same signature, so those are left to TLS.
        if binding.asks_for(Demands::SIGNED_REQUESTS)
            && !self.replays.is_new(&[&verified.value], timestamp::now())
        {
            return Err(Flaw::invalid("has been sent before").into());
        }
        Ok(verified)
    }

    /// Puts the signed start of an answer before `end`. `request` is the value of the request's signature.
    pub(super) fn sign(
        &self,
        envelope: &Envelope<'_>,
        headers: Headers<'_>,
        end: &mut Vec<u8>,
        request: &[u8],
    ) -> Result {
        let signing = self
            .signing
            .as_ref()
            .ok_or_else(|| Error::unwritable("there is no `Host::signing`"))?;
        let signer = Signer {
            keys: &[signing.keys()],
            envelope,
            direction: Direction::Reply,
            confirms: Some(request).filter(|_| envelope.binding.asks_for(Demands::CONFIRMATION)),
        };
        signer.sign(headers, end).map(drop)
    }
}

/// What `signing` lacks for a binding with signatures, if anything.
pub(super) fn problem_with(signing: Option<&Signing>, binding: Binding) -> Option<&'static str> {
    match signing.map(Signing::keys) {
        None => Some("`Host::signing` supplies the certificates"),
        Some(keys) if keys.trusted.is_empty() => {
            Some("`Signing::trust` supplies its callers' certificates")
        }
        Some(keys) if keys.own.is_none() && binding.asks_for(Demands::SIGNED_REPLIES) => {
            Some("`Signing::new` supplies the key for its replies")
        }
        Some(_) => None,
    }
}
