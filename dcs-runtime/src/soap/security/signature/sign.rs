//! Signs a message.
//!
//! The writer picks prefixes, so digests are made from what it has written, by the code that verifies.
//! The body is written once, and the headers again as the signature grows.

use std::collections::HashSet;

use base64::Engine;

use super::canonical::{Canonical, Inclusive};
use super::hashes::{Hash, SHA1, SHA256};
use super::outline::{Outline, start_tag};
use super::signed_info::{Reference, SignedInfo};
use super::{CONFIRMATION, Direction, TOKEN_ID, dsig, is_listed};
use crate::error::Result;
use crate::read::{Capture, Reader};
use crate::soap::Binding;
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{Envelope, Headers, Room};
use crate::soap::message::prefixed;
use crate::soap::security::header::is_security;
use crate::soap::security::{
    DSIG, SECURITY, SIGNATURE, TIMESTAMP, USERNAME_TOKEN, UTILITY, name_of,
};
use crate::types::spelling::BASE64;
use crate::{Error, QName, ReadOptions, XmlAttribute, XmlElement, XmlNode};

/// What signs a message: the key of a certificate, or that of a secure conversation.
pub(in crate::soap) trait Key {
    /// The bytes of a key that both ends share. Its signatures are HMACs.
    fn secret(&self) -> Option<&[u8]>;
    /// What goes into the `Security` header before its signature.
    fn token(&self, binding: Binding, direction: Direction) -> Result<Option<XmlElement>>;
    /// How its signature names it.
    fn key_info(&self, binding: Binding, direction: Direction) -> Result<XmlElement>;
    /// The value of a signature, from the digest or the HMAC of its `SignedInfo`.
    fn sign(&self, hash: Hash, digest: Vec<u8>) -> Result<Vec<u8>>;
    /// The headers to sign beyond the binding's.
    fn signed_headers(&self) -> &[QName];
}

/// How one message is signed.
pub(in crate::soap) struct Signer<'s> {
    /// Each makes a signature. There are two where a certificate renews a conversation.
    pub(in crate::soap) keys: &'s [&'s dyn Key],
    /// The signature covers the `Body` if this gives that an id.
    pub(in crate::soap) envelope: &'s Envelope<'s>,
    pub(in crate::soap) direction: Direction,
    /// The signature of the request, if this is a reply that is to repeat it.
    pub(in crate::soap) confirms: Option<&'s [u8]>,
}

/// A message whose headers are still growing.
struct Draft<'d> {
    raw: Vec<XmlElement>,
    typed: Option<Vec<XmlElement>>,
    bytes: &'d mut Vec<u8>,
    /// How many of those come before the `Body`.
    start: usize,
}

impl Draft<'_> {
    fn start(&self, envelope: &Envelope<'_>) -> Result<Vec<u8>> {
        envelope.start(Headers {
            raw: &self.raw,
            typed: self.typed.as_deref(),
        })
    }

    /// Brings the bytes up to date with the headers.
    fn write(&mut self, envelope: &Envelope<'_>) -> Result {
        let start: Vec<u8> = self.start(envelope)?;
        let old: usize = std::mem::replace(&mut self.start, start.len());
        self.bytes.splice(..old, start);
        Ok(())
    }

    /// The children of its `Security` header.
    fn tokens(&mut self) -> Result<&mut Vec<XmlNode>> {
        let security = self.raw.iter_mut().find(|own| is_security(own));
        security.map(|own| &mut own.children).ok_or_else(|| {
            Error::unwritable("the message has no `Security` header to hold its signature")
        })
    }
}

impl Signer<'_> {
    /// Puts the signed start of the envelope before `end`, which is its `Body` and what follows, and
    /// gives the last signature's value. `headers` must have a `Security` header among the raw ones.
    pub(in crate::soap) fn sign(&self, headers: Headers<'_>, end: &mut Vec<u8>) -> Result<Vec<u8>> {
        let mut draft = Draft {
            raw: headers.raw.to_vec(),
            typed: headers.typed.map(<[XmlElement]>::to_vec),
            bytes: end,
            start: 0,
        };
        draft
            .tokens()?
            .extend(self.confirmation().map(XmlNode::Element));
        for key in self.keys {
            let token: Option<XmlElement> = key.token(self.binding(), self.direction)?;
            draft.tokens()?.extend(token.map(XmlNode::Element));
        }
        let mut value: Vec<u8> = Vec::new();
        for key in self.keys {
            value = self.add_signature(*key, &mut draft)?;
        }
        draft.write(self.envelope).map(|()| value)
    }

    fn add_signature(&self, key: &dyn Key, draft: &mut Draft<'_>) -> Result<Vec<u8>> {
        let form = self.binding().signature;
        let is_shared: bool = key.secret().is_some();
        let signature_hash: Hash = if form.uses_sha1(is_shared) {
            SHA1
        } else {
            SHA256
        };
        let digest_hash: Hash = if form.has_sha256_digests {
            SHA256
        } else {
            signature_hash
        };

        let headers = draft.raw.iter_mut().chain(draft.typed.iter_mut().flatten());
        let ids: Vec<String> = self.identify(key, headers);
        draft.write(self.envelope)?;
        let references = self.parse(draft.bytes, &mut |reader, outline| {
            references(reader, outline, &ids, digest_hash)
        })?;
        let info: XmlElement = SignedInfo::element(signature_hash, is_shared, &references);
        let mut signature: XmlElement = dsig("Signature").with_child(info);
        if is_shared {
            without_prefix(&mut signature);
        }
        draft.tokens()?.push(signature.clone().into());

        let digest = self.parse(&draft.start(self.envelope)?, &mut |_, outline| {
            let security = outline.security_headers().next();
            let signature = security.and_then(|own| {
                own.elements()
                    .filter(|own| name_of(own) == SIGNATURE)
                    .last()
            });
            let info = signature.and_then(|own| own.elements().next());
            let path: Vec<&XmlElement> =
                [security, signature, info].into_iter().flatten().collect();
            let hasher = signature_hash.start(key.secret());
            Ok(outline.digest(&path, (hasher, &Inclusive::none()), &mut HashSet::new()))
        })?;
        let value: Vec<u8> = key.sign(signature_hash, digest)?;
        let mut whole: XmlElement = signature
            .with_child(dsig("SignatureValue").with_text(BASE64.encode(&value)))
            .with_child(key.key_info(self.binding(), self.direction)?);
        if is_shared {
            without_prefix(&mut whole);
        }
        let tokens: &mut Vec<XmlNode> = draft.tokens()?;
        tokens.pop();
        tokens.push(whole.into());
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
    fn identify<'h>(
        &self,
        key: &dyn Key,
        headers: impl Iterator<Item = &'h mut XmlElement>,
    ) -> Vec<String> {
        let form = self.binding().signature;
        let listed = form.headers.unwrap_or_default()[self.direction as usize];
        let body_id = self.envelope.body_id.as_ref();
        // As in WCF, a shared key signs only the timestamp.
        let signs_more: bool = key.secret().is_none();
        let mut ids: Vec<String> = Vec::new();
        for header in headers {
            if is_security(header) {
                for token in &mut header.children {
                    let XmlNode::Element(token) = token else {
                        continue;
                    };
                    let is_certificate = token.attribute((UTILITY, "Id")) == Some(TOKEN_ID);
                    let is_due: bool = matches!(name_of(token), USERNAME_TOKEN | CONFIRMATION)
                        || is_certificate && form.signs_certificate
                        || key.signed_headers().contains(&token.name);
                    if name_of(token) == TIMESTAMP || signs_more && is_due {
                        ids.push(id_of(token, ids.len()));
                    }
                }
                continue;
            }
            let (namespace, name) = name_of(header);
            let is_due: bool = namespace == self.binding().addressing_namespace()
                && (body_id.is_some() || name == "To")
                || namespace != SECURITY && is_listed(listed, (namespace, name))
                || key.signed_headers().contains(&header.name);
            if signs_more && is_due {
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
        read: &mut dyn FnMut(&mut Reader<'_>, &Outline) -> Result<T>,
    ) -> Result<T> {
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
            read(reader, &outline)
        })
    }
}

/// The digest of each part that has one of `ids`.
fn references(
    reader: &mut Reader<'_>,
    outline: &Outline,
    ids: &[String],
    hash: Hash,
) -> Result<Vec<Reference>> {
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
                let mut hasher = hash.start(None);
                let mut canonical = Canonical::new(&[&outline.envelope], &inclusive, |bytes| {
                    hasher.update(bytes)
                });
                reader.capture(&mut canonical, Capture::Verbatim)?;
                hasher.finish()
            }
            [path] => outline.digest(path, (hash.start(None), &inclusive), &mut HashSet::new()),
            _ => {
                return Err(Error::unwritable(format!(
                    "no one part that is to be signed has the id {id:?}"
                )));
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

/// Puts a signature in the default namespace, where WCF has it. The same key then gives the same value.
fn without_prefix(element: &mut XmlElement) {
    if element.name.namespace() == DSIG {
        element.prefix = Some(String::new());
    }
    for child in &mut element.children {
        if let XmlNode::Element(child) = child {
            without_prefix(child);
        }
    }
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
