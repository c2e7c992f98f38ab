//! A client's part in signatures: it signs each sending of a request, and takes only a reply to one of those.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::call::Exchange;
use crate::Error;
use crate::error::Result;
use crate::soap::message::addressing::answers;
use crate::soap::message::binding::Demands;
use crate::soap::message::content::Content;
use crate::soap::message::envelope::Room;
use crate::soap::message::mime::Package;
use crate::soap::security::signature::sign::Key;
use crate::soap::security::signature::verify::{Verified, Verifier};
use crate::soap::security::signature::{Certificate, Direction};
use crate::soap::security::{Flaw, timestamp};
use crate::soap::{Binding, Signing};

/// What a signed reply is held against. The clones of a call share it, since they are one message.
#[derive(Clone)]
pub(super) struct Sendings(Option<Arc<Record>>);

/// When a call was made, and the value of each signature that it has sent.
struct Record {
    started: i64,
    signatures: Mutex<Vec<Vec<u8>>>,
}

impl Sendings {
    pub(super) fn new(binding: Binding) -> Self {
        Self(binding.asks_for(Demands::SIGNED_REPLIES).then(|| {
            Arc::new(Record {
                started: timestamp::now(),
                signatures: Mutex::default(),
            })
        }))
    }

    pub(super) fn add(&self, signature: Vec<u8>) {
        if let Some(record) = &self.0 {
            record.signatures().push(signature);
        }
    }
}

impl Record {
    fn signatures(&self) -> MutexGuard<'_, Vec<Vec<u8>>> {
        self.signatures
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl Exchange<'_> {
    fn signing(&self) -> Result<&Signing> {
        self.endpoint.signing.as_ref().ok_or_else(|| {
            Error::unwritable("the binding needs a certificate to sign with")
                .with_hint("give it to `Endpoint::signing`")
        })
    }

    /// The certificate with which requests are signed, in DER.
    pub(super) fn own_certificate(&self) -> Option<&[u8]> {
        let (certificate, _) = self.endpoint.signing.as_ref()?.keys().own.as_ref()?;
        Some(&certificate.der)
    }

    /// Refuses certificates that would never be used, since their owner takes the calls for signed.
    fn check_unsigned(&self) -> Result {
        let signs = |name: &str| {
            self.binding
                .for_operation(name)
                .asks_for(Demands::SIGNATURE)
        };
        if self.endpoint.signing.is_some() && !self.binding.special_operations().any(signs) {
            return Err(Error::unwritable(
                "the endpoint has certificates, and its binding signs nothing",
            )
            .with_hint("give `Endpoint::binding` one that is `signed`"));
        }
        Ok(())
    }

    /// The key of the certificate, if this request is to be signed with it.
    pub(super) fn own_key(&self, package: &Package) -> Result<Option<&dyn Key>> {
        if !self
            .binding
            .within_conversation()
            .asks_for(Demands::SIGNATURE)
        {
            // In a conversation, the certificate has signed the login.
            return match self.binding.asks_for(Demands::SIGNATURE) {
                true => Ok(None),
                false => self.check_unsigned().map(|()| None),
            };
        }
        let keys = self.signing()?.keys();
        if self.binding.asks_for(Demands::SIGNED_REPLIES)
            && !self.operation.is_one_way
            && keys.trusted.is_empty()
        {
            return Err(Error::unwritable("no reply could be verified").with_hint(
                "give the service's certificate to `Signing::trust`, or if it signs no reply, \
                 use the binding `.without(Guard::SignedReplies)`",
            ));
        }
        if self.binding.asks_for(Demands::SIGNED_REQUESTS) && !package.is_empty() {
            return Err(Error::unwritable("attachments can't be signed"));
        }
        Ok(Some(keys))
    }

    /// The document to read in place of `content`, if the binding asks for signed replies.
    pub(super) fn verify(
        &self,
        content: &Content<'_>,
    ) -> std::result::Result<Option<Content<'static>>, Flaw> {
        let Some(record) = &self.sendings.0 else {
            return Ok(None);
        };
        let signing = self.endpoint.signing.as_ref();
        let signing = signing
            .ok_or_else(|| Flaw::invalid("can't be verified without `Endpoint::signing`"))?;
        let verifier = Verifier {
            keys: signing.keys(),
            is_renewal: false,
            binding: self.binding,
            direction: Direction::Reply,
            now: self.endpoint.now(),
            not_before: Some(record.started + self.endpoint.clock_offset),
            options: &self.endpoint.read_options,
            room: Room::UNLIMITED,
        };
        let verified = verifier.verify(content)?;
        self.check_relation(&verified, record)?;
        verified
            .content
            .map(Some)
            .ok_or_else(|| Flaw::invalid("has a `Body` that is not signed"))
    }

    /// A service signs the replies to other calls too.
    fn check_relation(
        &self,
        verified: &Verified<&Certificate>,
        record: &Record,
    ) -> std::result::Result<(), Flaw> {
        if verified.confirmations.is_empty() && self.binding.asks_for(Demands::CONFIRMATION) {
            return Err(Flaw::invalid("has no signed `SignatureConfirmation`"));
        }
        let is_confirmed = verified
            .confirmations
            .iter()
            .all(|value| record.signatures().contains(value));
        let relations = verified
            .addressing
            .iter()
            .filter(|own| own.name.name() == "RelatesTo");
        let relations: Vec<Option<bool>> = relations.map(|own| answers(own, self.id)).collect();
        let is_related = relations.is_empty()
            || relations.contains(&Some(true)) && !relations.contains(&Some(false));
        if !is_confirmed || self.binding.has_addressing && !is_related {
            return Err(Flaw::invalid("is to another request"));
        }
        Ok(())
    }
}
