//! Signs a message.
//!
//! The writer picks prefixes, so digests are made from what it has written, by the code that verifies.
//! The body is written once, and the headers again as the signature grows.

use std::collections::HashSet;

use base64::Engine;

use super::canonical::{Canonical, Inclusive};
use super::certificate::TOKEN_ID;
use super::crypto::{Hash, SHA1, SHA256};
use super::keys::Keys;
use super::outline::{Outline, start_tag};
use super::signed_info::{Reference, SignedInfo};
use super::{CONFIRMATION, Direction, dsig, is_listed};
use crate::error::Result;
use crate::read::{Capture, Reader};
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{Envelope, Headers, Room};
use crate::soap::message::prefixed;
use crate::soap::security::header::is_security;
use crate::soap::security::{SECURITY, SIGNATURE, TIMESTAMP, USERNAME_TOKEN, UTILITY, name_of};
use crate::soap::{Binding, KeyReference};
use crate::types::spelling::BASE64;
use crate::{Error, ReadOptions, XmlAttribute, XmlElement, XmlNode};

/// How one message is signed.
pub(in crate::soap) struct Signer<'s> {
    pub(in crate::soap) keys: &'s Keys,
    /// The signature covers the `Body` if this gives that an id.
    pub(in crate::soap) envelope: &'s Envelope<'s>,
    pub(in crate::soap) direction: Direction,
    /// The signature of the request, if this is a reply that is to repeat it.
    pub(in crate::soap) confirms: Option<&'s [u8]>,
}

impl From<openssl::error::ErrorStack> for Failed {
    fn from(error: openssl::error::ErrorStack) -> Self {
        Self(Error::unwritable(format!("signing has failed: {error}")))
    }
}

impl From<Error> for Failed {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

/// An error of the writer's or of OpenSSL's.
struct Failed(Error);

impl Signer<'_> {
    /// Puts the signed start of the envelope before `end`, which is its `Body` and what follows, and
    /// gives the signature's value. `headers` must have a `Security` header among the raw ones.
    pub(in crate::soap) fn sign(&self, headers: Headers<'_>, end: &mut Vec<u8>) -> Result<Vec<u8>> {
        self.try_sign(headers, end).map_err(|Failed(error)| error)
    }

    fn try_sign(
        &self,
        headers: Headers<'_>,
        message: &mut Vec<u8>,
    ) -> std::result::Result<Vec<u8>, Failed> {
        let (certificate, key) = self.keys.own.as_ref().ok_or_else(|| {
            Error::unwritable("there is no key to sign with").with_hint("`Signing::new` takes one")
        })?;
        let form = self.binding().signature;
        let key_reference = form.key_references[self.direction as usize];
        let signature_hash = if form.has_sha1 { SHA1 } else { SHA256 };
        let digest_hash = if form.has_sha256_digests {
            SHA256
        } else {
            signature_hash
        };

        let (mut raw, mut typed) = (
            headers.raw.to_vec(),
            headers.typed.map(<[XmlElement]>::to_vec),
        );
        let is_sent = key_reference == KeyReference::Direct
            || form.sends_certificate && self.direction == Direction::Request;
        let tokens = self
            .confirmation()
            .into_iter()
            .chain(is_sent.then(|| certificate.token()));
        security_of(&mut raw)?
            .children
            .extend(tokens.map(XmlNode::Element));
        let ids = self.identify(raw.iter_mut().chain(typed.iter_mut().flatten()));
        let write = |raw: &[XmlElement]| {
            self.envelope.start(Headers {
                raw,
                typed: typed.as_deref(),
            })
        };

        let unsigned = write(&raw)?;
        message.splice(..0, unsigned.iter().copied());
        let references = self.parse(message, &mut |reader, outline| {
            references(reader, outline, &ids, digest_hash)
        })?;
        let signature =
            dsig("Signature").with_child(SignedInfo::element(signature_hash, &references));
        security_of(&mut raw)?
            .children
            .push(signature.clone().into());

        let digest = self.parse(&write(&raw)?, &mut |_, outline| {
            let security = outline.security_headers().next();
            let signature = security.and_then(|own| {
                own.elements()
                    .filter(|own| name_of(own) == SIGNATURE)
                    .last()
            });
            let info = signature.and_then(|own| own.elements().next());
            let path: Vec<&XmlElement> =
                [security, signature, info].into_iter().flatten().collect();
            Ok(outline.digest(
                &path,
                (signature_hash, &Inclusive::none()),
                &mut HashSet::new(),
            )?)
        })?;
        let value = signature_hash.sign(key, &digest)?;
        let whole = signature
            .with_child(dsig("SignatureValue").with_text(BASE64.encode(&value)))
            .with_child(certificate.key_info(key_reference)?);
        let children = &mut security_of(&mut raw)?.children;
        children.pop();
        children.push(whole.into());
        message.splice(..unsigned.len(), write(&raw)?);
        Ok(value)
    }

    fn binding(&self) -> Binding {
        self.envelope.binding
    }

    fn confirmation(&self) -> Option<XmlElement> {
        let (namespace, name) = CONFIRMATION;
        self.confirms.map(|value| {
            prefixed("k", namespace, name).with_attribute("Value", BASE64.encode(value))
        })
    }

    /// Gives an id to each header and token that is to be signed, and lists those ids and the body's.
    fn identify<'h>(&self, headers: impl Iterator<Item = &'h mut XmlElement>) -> Vec<String> {
        let form = self.binding().signature;
        let listed = form.headers.unwrap_or_default()[self.direction as usize];
        let body_id = self.envelope.body_id.as_ref();
        let mut ids: Vec<String> = Vec::new();
        for header in headers {
            if is_security(header) {
                for token in &mut header.children {
                    let XmlNode::Element(token) = token else {
                        continue;
                    };
                    let is_certificate = token.attribute((UTILITY, "Id")) == Some(TOKEN_ID);
                    if matches!(name_of(token), TIMESTAMP | USERNAME_TOKEN | CONFIRMATION)
                        || is_certificate && form.signs_certificate
                        || self.keys.signed_headers.contains(&token.name)
                    {
                        ids.push(id_of(token, ids.len()));
                    }
                }
                continue;
            }
            let (namespace, name) = name_of(header);
            if namespace == self.binding().addressing_namespace()
                && (body_id.is_some() || name == "To")
                || namespace != SECURITY && is_listed(listed, (namespace, name))
                || self.keys.signed_headers.contains(&header.name)
            {
                ids.push(id_of(header, ids.len()));
            }
        }
        ids.extend(body_id.map(|id| id.value.clone()));
        ids
    }

    /// Calls `read` after the headers of a message that has been written here.
    fn parse<T>(
        &self,
        written: &[u8],
        read: &mut dyn FnMut(&mut Reader<'_>, &Outline) -> std::result::Result<T, Failed>,
    ) -> std::result::Result<T, Failed> {
        let binding = self.binding();
        let content = Content::new(
            &binding.content_type(self.envelope.options.charset()),
            written,
        )?;
        let options =
            ReadOptions::new().max_depth(self.envelope.options.max_depth.saturating_add(1));
        content.with_reader(&options, usize::MAX, &mut |reader| {
            reader.input.prolog()?;
            let outline = Outline::read(reader, binding.soap(), Room::UNLIMITED)?;
            Ok(read(reader, &outline))
        })?
    }
}

/// The digest of each part that has one of `ids`.
fn references(
    reader: &mut Reader<'_>,
    outline: &Outline,
    ids: &[String],
    hash: Hash,
) -> std::result::Result<Vec<Reference>, Failed> {
    outline.peek_body(reader)?;
    let body = start_tag(reader);
    let tokens = outline
        .security_headers()
        .flat_map(|security| security.elements().map(move |own| vec![security, own]));
    let paths: Vec<Vec<&XmlElement>> = outline
        .headers
        .iter()
        .map(|own| vec![own])
        .chain(tokens)
        .chain([vec![&body]])
        .collect();
    let inclusive = Inclusive::none();
    let mut references: Vec<Reference> = Vec::new();
    for id in ids {
        let has_id = |path: &&Vec<&XmlElement>| {
            path.last().and_then(|own| own.attribute((UTILITY, "Id"))) == Some(id)
        };
        let digest = match paths.iter().filter(has_id).collect::<Vec<_>>()[..] {
            [path] if std::ptr::eq(path[0], &body) => {
                let mut hasher = hash.start();
                let mut canonical = Canonical::new(&[&outline.envelope], &inclusive, |bytes| {
                    hasher.update(bytes)
                });
                reader.capture(&mut canonical, Capture::Verbatim)?;
                hasher.finish()?
            }
            [path] => outline.digest(path, (hash, &inclusive), &mut HashSet::new())?,
            _ => {
                return Err(Error::unwritable(format!(
                    "no one part that is to be signed has the id {id:?}"
                ))
                .into());
            }
        };
        references.push(Reference {
            id: id.clone(),
            inclusive: inclusive.clone(),
            hash,
            digest,
        });
    }
    Ok(references)
}

fn security_of(headers: &mut [XmlElement]) -> Result<&mut XmlElement> {
    let security = headers.iter_mut().find(|own| is_security(own));
    security.ok_or_else(|| {
        Error::unwritable("the message has no `Security` header to hold its signature")
    })
}

/// An element's id, which is made from `number` if it has none.
fn id_of(element: &mut XmlElement, number: usize) -> String {
    if let Some(id) = element.attribute((UTILITY, "Id")) {
        return id.into();
    }
    let id = format!("signed-header-{number}");
    element
        .attributes
        .push(XmlAttribute::new((UTILITY, "Id"), &id));
    id
}
