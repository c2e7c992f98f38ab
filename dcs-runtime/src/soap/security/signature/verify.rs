//! Verifies a message, and gives the document that its values are then read from.
//!
//! The sender's bytes are parsed once, strictly. That pass makes the digests, and writes the same events
//! into a new document, which has no prolog, comment or attachment, and one encoding. Nothing else is read.

use std::collections::HashSet;

use super::canonical::{Canonical, Inclusive};
use super::hashes::Hash;
use super::outline::{Outline, start_tag, strictly};
use super::parts::{Covered, Part};
use super::signed_info::{SignedInfo, has_shared_key};
use super::{CONFIRMATION, Direction, decoded, is_listed};
use crate::read::{Capture, Reader};
use crate::soap::Binding;
use crate::soap::message::binding::Demands;
use crate::soap::message::content::Content;
use crate::soap::message::envelope::Room;
use crate::soap::message::secrets::mask_error;
use crate::soap::security::flaw::{FlawKind, required_child};
use crate::soap::security::{
    DSIG, Flaw, Name, SECURITY, SIGNATURE, USERNAME_TOKEN, name_of, only, only_child, timestamp,
};
use crate::xml::events::{Both, Event, Sink, replay, replay_start};
use crate::{QName, ReadOptions, XmlElement};

/// Whose signatures count: those of some certificates, or those of a service's conversations.
pub(in crate::soap) trait Trusted {
    type Signer;
    /// The keys are shared, and their signatures HMACs.
    const IS_SHARED: bool;

    /// Who has made a signature, unless that is a stranger.
    fn signer(&self, signed: &mut Signed<'_>) -> Result<Self::Signer, Flaw>;
    /// The headers that must come signed beyond the binding's.
    fn required_headers(&self) -> &[QName];
}

/// A signature that is still to be matched with its key.
pub(in crate::soap) struct Signed<'s> {
    pub(in crate::soap) security: &'s XmlElement,
    pub(in crate::soap) hash: Hash,
    pub(in crate::soap) value: &'s [u8],
    pub(in crate::soap) digest: Digest<'s>,
}

/// Gives the digest of a `SignedInfo`, or with a key its HMAC.
type Digest<'d> = &'d mut dyn FnMut(Option<&[u8]>) -> Vec<u8>;

/// What one message is held to.
pub(in crate::soap) struct Verifier<'v, T> {
    pub(in crate::soap) keys: T,
    /// It renews a conversation, and so may also have a signature by the other kind of key.
    pub(in crate::soap) is_renewal: bool,
    pub(in crate::soap) binding: Binding,
    pub(in crate::soap) direction: Direction,
    pub(in crate::soap) now: i64,
    /// When the request was made, if this is its reply.
    pub(in crate::soap) not_before: Option<i64>,
    pub(in crate::soap) options: &'v ReadOptions,
    pub(in crate::soap) room: Room,
}

/// A message whose signature holds.
pub(in crate::soap) struct Verified<S> {
    /// The document to read, if the signature must cover the `Body`.
    pub(in crate::soap) content: Option<Content<'static>>,
    #[cfg_attr(not(feature = "server"), allow(dead_code))]
    pub(in crate::soap) signer: S,
    /// The value of the signature.
    #[cfg_attr(not(feature = "server"), allow(dead_code))]
    pub(in crate::soap) value: Vec<u8>,
    /// The headers of WS-Addressing, signed or not.
    pub(in crate::soap) addressing: Vec<XmlElement>,
    /// The value of each signed `SignatureConfirmation`.
    pub(in crate::soap) confirmations: Vec<Vec<u8>>,
}

impl From<crate::Error> for Flaw {
    fn from(error: crate::Error) -> Self {
        // No option gets past it here.
        Self::invalid(format!(
            "can't be read: {}",
            mask_error(error).without_advice_on_options()
        ))
    }
}

impl<T: Trusted> Verifier<'_, T> {
    pub(in crate::soap) fn verify(
        &self,
        content: &Content<'_>,
    ) -> Result<Verified<T::Signer>, Flaw> {
        let verified =
            content.with_reader(&strictly(self.options), usize::MAX, &mut |reader| {
                Ok(self.read(reader))
            })??;
        if verified.content.is_some() && content.has_attachments() {
            return Err(Flaw::invalid("has attachments, which are not signed"));
        }
        Ok(verified)
    }

    fn covers_body(&self) -> bool {
        self.binding.asks_for(Demands::SIGNED_REQUESTS)
    }

    fn read(&self, reader: &mut Reader<'_>) -> Result<Verified<T::Signer>, Flaw> {
        reader.input.prolog()?;
        // SOAP forbids one, and its sender may have counted on its entities and defaults.
        let prolog = reader.input.document_text().get(..reader.input.tag.offset);
        if prolog.is_some_and(|prolog| prolog.contains("<!DOCTYPE")) {
            return Err(Flaw::invalid("has a DOCTYPE"));
        }
        let outline = Outline::read(reader, self.binding.soap(), self.room)?;
        outline.peek_body(reader)?;
        let security = only(outline.security_headers())?.ok_or_else(|| self.unsigned())?;
        let is_ours = |own: &&XmlElement| {
            name_of(own) == SIGNATURE && (!self.is_renewal || has_shared_key(own) == T::IS_SHARED)
        };
        let signature =
            only(security.elements().filter(is_ours))?.ok_or_else(|| self.unsigned())?;
        let info_element = required_child(signature, (DSIG, "SignedInfo"))?;
        let info = SignedInfo::read(
            info_element,
            self.binding.signature.uses_sha1(T::IS_SHARED),
            T::IS_SHARED,
        )?;
        let value = decoded(&required_child(signature, (DSIG, "SignatureValue"))?.text())
            .unwrap_or_default();

        // The signer is known before any work is spent on the body.
        let mut unsigned_types: HashSet<QName> = HashSet::new();
        let path = [security, signature, info_element];
        let signer: T::Signer = self.keys.signer(&mut Signed {
            security,
            hash: info.hash,
            value: &value,
            digest: &mut |key| {
                outline.digest(
                    &path,
                    (info.hash.start(key), &info.inclusive),
                    &mut unsigned_types,
                )
            },
        })?;

        let body = start_tag(reader);
        let covered = Covered::resolve(&info.references, &outline, security, &body)?;
        self.check_coverage(&covered, &outline, security, &body)?;
        for &(part, reference) in &covered.0 {
            let path: &[&XmlElement] = match part {
                Part::Header(header) => &[header],
                Part::Token(token) => &[security, token],
                Part::Body(_) => continue,
            };
            if outline.digest(
                path,
                (reference.hash.start(None), &reference.inclusive),
                &mut unsigned_types,
            ) != reference.digest
            {
                return Err(altered());
            }
        }
        let content = read_body(reader, &outline, &covered, unsigned_types)?;

        let confirmations = security
            .elements()
            .filter(|own| name_of(own) == CONFIRMATION && covered.has(own));
        let confirmed =
            |own: &XmlElement| own.attribute("Value").and_then(decoded).unwrap_or_default();
        Ok(Verified {
            content: content.filter(|_| self.covers_body()),
            signer,
            value,
            addressing: outline
                .headers
                .iter()
                .filter(|own| own.name.namespace() == self.binding.addressing_namespace())
                .cloned()
                .collect(),
            confirmations: confirmations.map(confirmed).collect(),
        })
    }

    fn unsigned(&self) -> Flaw {
        let flaw = Flaw::invalid("is not signed");
        match self.direction {
            Direction::Request => flaw,
            Direction::Reply => flaw.with_hint(
                "if the service signs no reply, use the binding `.without(Guard::SignedReplies)`",
            ),
        }
    }

    /// Makes sure that all is signed that must be, and that the timestamp holds.
    fn check_coverage(
        &self,
        covered: &Covered<'_>,
        outline: &Outline,
        security: &XmlElement,
        body: &XmlElement,
    ) -> Result<(), Flaw> {
        let addressing: &str = self.binding.addressing_namespace();
        let listed: &[Name<'_>] = match self.binding.signature.headers {
            _ if T::IS_SHARED => &[],
            _ if !self.covers_body() => &[(addressing, "To")],
            Some(lists) => lists[self.direction as usize],
            None => &[(addressing, "")],
        };
        let is_due = |header: &&XmlElement| {
            header.name.namespace() != SECURITY && is_listed(listed, name_of(header))
                || self.keys.required_headers().contains(&header.name)
        };
        let has_login =
            self.direction == Direction::Request && self.binding.asks_for(Demands::USERNAME_TOKEN);
        let token =
            only_child(security, USERNAME_TOKEN)?.filter(|_| has_login && self.covers_body());
        let has_timestamp = self.binding.asks_for(Demands::TIMESTAMP) || !self.covers_body();
        let timestamp = timestamp::check(security, has_timestamp, self.now, self.not_before)?;
        let mut due = Some(body)
            .filter(|_| self.covers_body())
            .into_iter()
            .chain(timestamp)
            .chain(token)
            .chain(outline.headers.iter().filter(is_due))
            .chain(
                security
                    .elements()
                    .filter(|own| self.keys.required_headers().contains(&own.name)),
            );
        due.try_for_each(|part| covered.require(part))?;

        // Without it, the reply to another request would pass.
        let relation = (addressing, "RelatesTo");
        let needs_relation = self.direction == Direction::Reply
            && self.binding.has_addressing
            && is_listed(listed, relation);
        if needs_relation && outline.headers.iter().all(|own| name_of(own) != relation) {
            return Err(Flaw::missing(relation));
        }
        Ok(())
    }
}

/// If the signature covers the peeked `Body`, checks its digest and gives the whole envelope as it was digested.
fn read_body(
    reader: &mut Reader<'_>,
    outline: &Outline,
    covered: &Covered<'_>,
    mut unsigned_types: HashSet<QName>,
) -> Result<Option<Content<'static>>, Flaw> {
    let Some((_, reference)) = covered
        .0
        .iter()
        .find(|(part, _)| matches!(part, Part::Body(_)))
    else {
        return Ok(None);
    };
    let mut document: Vec<u8> = Vec::new();
    let mut hasher = reference.hash.start(None);
    // Qualified names in values need the declarations that exclusive canonical form leaves out.
    let mut copy = Canonical::new(&[], &Inclusive::All, |bytes| {
        document.extend_from_slice(bytes)
    });
    for tag in [&outline.envelope, &outline.header] {
        // No signature covers their attributes.
        replay_start(tag, &mut copy);
    }
    outline
        .headers
        .iter()
        .for_each(|header| replay(header, &mut copy));
    copy.take(Event::End);

    let mut digested = Canonical::new(&[&outline.envelope], &reference.inclusive, |bytes| {
        hasher.update(bytes)
    });
    reader.capture(&mut Both(&mut digested, &mut copy), Capture::Verbatim)?;
    unsigned_types.extend(digested.unsigned_types);
    copy.take(Event::End);
    if hasher.finish() != reference.digest {
        return Err(altered());
    }
    if reader.input.peek()? {
        return Err(Flaw::invalid("has more than a `Header` and then a `Body`"));
    }
    reader.input.close(outline.open_envelope)?;
    reader.input.epilog()?;
    Ok(Some(
        Content::own(document).with_unsigned_types(unsigned_types),
    ))
}

fn altered() -> Flaw {
    Flaw::new(FlawKind::FailedCheck, "has been altered")
}
