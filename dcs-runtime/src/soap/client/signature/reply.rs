//! Verifies a reply: who has signed it, and that the signature covers the very elements that are read.

use bergshamra_dsig::VerifyResult;
use bergshamra_dsig::verify::verify_document_with_source;
use bergshamra_xml::{Document, NodeId, uppsala};

use super::shape::{self, Flaw, Parts, name, only_child};
use super::{REPEATED_ID, is_listed, is_repeated_id};
use crate::soap::client::call::Exchange;
use crate::soap::message::addressing::ADDRESSING;
use crate::soap::message::binding::Demands;
use crate::soap::message::content::Content;
use crate::soap::security::{self, SECURITY, UTILITY};

impl Exchange<'_> {
    /// `content` if it needs no signature, or else just what has been verified of it.
    pub(in crate::soap::client) fn verify<'b>(
        &self,
        content: Content<'b>,
    ) -> Result<Content<'b>, Box<(Content<'b>, Flaw)>> {
        if !self.binding.asks_for(Demands::SIGNED_REPLIES) {
            return Ok(content);
        }
        let signed = content
            .signed_text(&self.endpoint.read_options)
            .map_err(|error| format!("can't be read: {error}"));
        match signed.and_then(|text| self.verify_text(&text).map(|()| text)) {
            Ok(_) if content.has_attachments() => Err(Box::new((
                content,
                "has attachments, which are not signed".into(),
            ))),
            Ok(verified) => Ok(Content::own(verified.into_bytes())),
            Err(flaw) => Err(Box::new((content, flaw))),
        }
    }

    fn verify_text(&self, text: &str) -> Result<(), Flaw> {
        // Its entities and defaults would count for the signature, and not for the reader.
        if has_doctype(text) {
            return Err("has a DOCTYPE".into());
        }
        let document = uppsala::parse(text).map_err(|error| format!("is not XML: {error}"))?;
        let parts = shape::parts(&document, self.binding)?;
        let signed = self.signed_elements(&document, text, &parts)?;
        let require = |node: NodeId| {
            if signed.contains(&node) {
                Ok(())
            } else {
                Err(format!(
                    "has a `{}` that is not signed",
                    name(&document, node).1
                ))
            }
        };
        require(parts.body)?;
        self.headers_to_be_signed(&document, &parts)?
            .into_iter()
            .try_for_each(require)?;
        match only_child(&document, parts.security, (UTILITY, "Timestamp"))? {
            Some(timestamp) => require(timestamp).and_then(|()| check_time(&document, timestamp)),
            None if self.binding.asks_for(Demands::TIMESTAMP) => Err("has no `Timestamp`".into()),
            None => Ok(()),
        }
    }

    /// The elements that a key which is trusted has signed.
    fn signed_elements(
        &self,
        document: &Document<'_>,
        text: &str,
        parts: &Parts,
    ) -> Result<Vec<NodeId>, Flaw> {
        let mut reason = String::from("no certificate is trusted");
        for verifier in self
            .signing()
            .map_err(|error| error.to_string())?
            .verifiers()
        {
            match verify_document_with_source(&verifier, document, Some(text)) {
                Ok(VerifyResult::Valid {
                    signature_node,
                    references,
                    ..
                }) if signature_node == parts.signature => {
                    let verified = references
                        .into_iter()
                        .filter(|reference| reference.digest_verified);
                    return Ok(verified
                        .filter_map(|reference| reference.resolved_node)
                        .collect());
                }
                Ok(VerifyResult::Valid { .. }) => {
                    reason = "it is not that of the `Security` header".into()
                }
                Ok(VerifyResult::Invalid { reason: own }) => reason = own,
                Err(error) if is_repeated_id(&error) => {
                    return Err(format!("{REPEATED_ID} ({error})"));
                }
                Err(error) => reason = error.to_string(),
            }
        }
        Err(format!(
            "has been altered, or is signed by a certificate that `Signing::trust` was not given ({reason})"
        ))
    }

    /// Those that the policy lists, or else those of addressing.
    fn headers_to_be_signed(
        &self,
        document: &Document<'_>,
        parts: &Parts,
    ) -> Result<Vec<NodeId>, Flaw> {
        let listed = self
            .binding
            .signature
            .headers
            .map_or(&[(ADDRESSING, "")][..], |[_, reply]| reply);
        let names = || {
            parts
                .headers
                .iter()
                .map(|&header| (header, name(document, header)))
        };
        // Without it, the reply to another request would pass.
        let needs_relation =
            self.binding.has_addressing && is_listed(listed, ADDRESSING, "RelatesTo");
        if needs_relation && names().all(|(_, own)| own != (ADDRESSING, "RelatesTo")) {
            return Err("has no `RelatesTo`".into());
        }
        let is_due = |(namespace, name): (&str, &str)| {
            namespace != SECURITY && is_listed(listed, namespace, name)
        };
        Ok(names()
            .filter(|(_, own)| is_due(*own))
            .map(|(header, _)| header)
            .collect())
    }
}

fn has_doctype(text: &str) -> bool {
    use quick_xml::events::Event;
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::DocType(_)) => return true,
            Ok(Event::Start(_) | Event::Empty(_) | Event::Eof) => return false,
            Ok(_) => {}
            Err(_) => return text.contains("<!DOCTYPE"),
        }
    }
}

fn check_time(document: &Document<'_>, timestamp: NodeId) -> Result<(), Flaw> {
    let time = |part: &str| -> Result<Option<i64>, Flaw> {
        let parse = |node: NodeId| {
            security::parse_time(&document.text_content_deep(node))
                .ok_or(format!("has a `{part}` that is no time"))
        };
        only_child(document, timestamp, (UTILITY, part))?
            .map(parse)
            .transpose()
    };
    let created = time("Created")?.ok_or("has a `Timestamp` with no `Created`")?;
    if !security::is_current(created, time("Expires")?, security::now()) {
        return Err("has expired, or the clocks differ by more than five minutes".into());
    }
    Ok(())
}
