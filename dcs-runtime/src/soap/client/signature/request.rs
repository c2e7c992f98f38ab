//! Signs a request.

use base64::Engine;
use bergshamra_dsig::sign::sign_document_node;
use bergshamra_xml::uppsala;

use super::shape::first_signature;
use super::{
    Algorithms, DSIG, EXCLUSIVE, REPEATED_ID, SHA1, SHA256, Signing, is_listed, is_repeated_id,
};
use crate::error::Result;
use crate::soap::client::call::Exchange;
use crate::soap::message::addressing::ADDRESSING;
use crate::soap::message::binding::Demands;
use crate::soap::message::mime::Package;
use crate::soap::message::prefixed;
use crate::soap::security::{BODY_ID, IN_BASE64, SECURITY, UTILITY, part};
use crate::types::spelling::BASE64;
use crate::{Error, XmlElement, XmlNode};

const CERTIFICATE_ID: &str = "signer";
const X509: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509v3";

impl Exchange<'_> {
    pub(super) fn signing(&self) -> Result<&Signing> {
        let missing = || {
            Error::unwritable("the binding needs a certificate to sign with")
                .with_hint("give it to `Endpoint::signing`")
        };
        self.endpoint.signing.as_ref().ok_or_else(missing)
    }

    /// Gives an id to each header that is to be signed, and puts a signature with no values yet in the `Security` header.
    pub(in crate::soap::client) fn prepare_signature(
        &self,
        raw: &mut [XmlElement],
        typed: &mut [XmlElement],
    ) -> Result {
        let true = self.binding.asks_for(Demands::SIGNATURE) else {
            return Ok(());
        };
        let [listed, _] = self.binding.signature.headers.unwrap_or_default();
        let mut ids: Vec<String> = Vec::new();
        for header in raw.iter_mut().chain(typed) {
            let (namespace, name) = (header.name.namespace(), header.name.name());
            let is_addressing = namespace == ADDRESSING
                && (self.binding.asks_for(Demands::SIGNED_REQUESTS) || name == "To");
            if is_addressing || namespace != SECURITY && is_listed(listed, namespace, name) {
                ids.push(identify(header, ids.len()));
            }
        }
        let Some(security) = raw
            .iter_mut()
            .find(|header| header.name.namespace() == SECURITY)
        else {
            return Ok(());
        };
        // The timestamp, and any `UsernameToken`.
        ids.extend(
            security
                .elements()
                .filter_map(|own| own.attribute((UTILITY, "Id")))
                .map(String::from),
        );
        ids.extend(
            self.binding
                .signature
                .signs_certificate
                .then(|| CERTIFICATE_ID.into()),
        );
        ids.extend((self.binding.asks_for(Demands::SIGNED_REQUESTS)).then(|| BODY_ID.into()));
        let algorithms = if self.binding.signature.has_sha1 {
            SHA1
        } else {
            SHA256
        };
        let added = [
            token(self.signing()?.certificate()),
            template(&ids, &algorithms),
        ];
        security.children.extend(added.map(XmlNode::Element));
        Ok(())
    }

    /// Fills in the signature that [`Self::prepare_signature`] has put in `envelope`.
    pub(in crate::soap::client) fn sign(
        &self,
        envelope: Vec<u8>,
        package: &Package,
    ) -> Result<Vec<u8>> {
        let true = self.binding.asks_for(Demands::SIGNATURE) else {
            let binding_signs = || {
                self.binding.special_operations().any(|name| {
                    self.binding
                        .for_operation(name)
                        .asks_for(Demands::SIGNATURE)
                })
            };
            if self.endpoint.signing.is_some() && !binding_signs() {
                return Err(Error::unwritable(
                    "the endpoint has certificates, and its binding signs nothing",
                )
                .with_hint("give `Endpoint::binding` one that is `signed`"));
            }
            return Ok(envelope);
        };
        let signing = self.signing()?;
        let is_whole = self.binding.asks_for(Demands::SIGNED_REQUESTS);
        if is_whole && !self.operation.is_one_way && signing.trusts_none() {
            return Err(Error::unwritable("no reply could be verified")
                .with_hint("give the service's certificate to `Signing::trust`"));
        }
        let is_plain = !self.binding.is_binary
            && self.endpoint.write_options.transcoder.is_none()
            && (!is_whole || package.is_empty());
        let text = String::from_utf8(envelope).ok().filter(|_| is_plain);
        let text = text.ok_or_else(|| {
            Error::unwritable("only text in UTF-8, with no attachments, can be signed")
        })?;
        let signed = with_values(text, signing);
        signed
            .map(String::into_bytes)
            .map_err(|error| Error::unwritable(format!("signing has failed: {error}")))
    }
}

/// Fills in the signature, and leaves every other byte as it is. Signing the text would parse it for each reference.
fn with_values(mut envelope: String, signing: &Signing) -> std::result::Result<String, String> {
    let mut document = uppsala::parse(&envelope).map_err(|error| error.to_string())?;
    let template =
        first_signature(&document).and_then(|node| Some((node, document.node_range(node)?)));
    let (node, range) = template.ok_or("the envelope has no `Security` header")?;
    sign_document_node(&signing.signer(), &mut document, node).map_err(|error| {
        if is_repeated_id(&error) {
            format!("the request {REPEATED_ID} ({error})")
        } else {
            error.to_string()
        }
    })?;
    let signature = document.node_to_xml(node);
    drop(document);
    envelope.replace_range(range, &signature);
    Ok(envelope)
}

/// A header's id, which is made from `number` if it has none.
fn identify(header: &mut XmlElement, number: usize) -> String {
    if let Some(id) = header.attribute((UTILITY, "Id")) {
        return id.into();
    }
    let id = format!("signed-header-{number}");
    header
        .attributes
        .push(crate::XmlAttribute::new((UTILITY, "Id"), &id));
    id
}

fn token(certificate: &[u8]) -> XmlElement {
    part("BinarySecurityToken")
        .with_attribute((UTILITY, "Id"), CERTIFICATE_ID)
        .with_attribute("ValueType", X509)
        .with_attribute("EncodingType", IN_BASE64)
        .with_text(BASE64.encode(certificate))
}

fn template(ids: &[String], algorithms: &Algorithms) -> XmlElement {
    let element = |name: &str| prefixed("ds", DSIG, name);
    let method = |name: &str, algorithm: &str| element(name).with_attribute("Algorithm", algorithm);
    let reference = |id: &String| {
        element("Reference")
            .with_attribute("URI", format!("#{id}"))
            .with_child(element("Transforms").with_child(method("Transform", EXCLUSIVE)))
            .with_child(method("DigestMethod", algorithms.digest))
            .with_child(element("DigestValue"))
    };
    let methods = element("SignedInfo")
        .with_child(method("CanonicalizationMethod", EXCLUSIVE))
        .with_child(method("SignatureMethod", algorithms.signature));
    let key = part("Reference")
        .with_attribute("URI", format!("#{CERTIFICATE_ID}"))
        .with_attribute("ValueType", X509);
    element("Signature")
        .with_child(
            ids.iter()
                .map(reference)
                .fold(methods, XmlElement::with_child),
        )
        .with_child(element("SignatureValue"))
        .with_child(element("KeyInfo").with_child(part("SecurityTokenReference").with_child(key)))
}
