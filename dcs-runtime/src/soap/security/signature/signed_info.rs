//! A signature's `SignedInfo`: what it may say, read and written.

use base64::Engine;

use super::canonical::Inclusive;
use super::hashes::{self, Hash};
use super::{decoded, dsig};
use crate::XmlElement;
use crate::error::excerpt;
use crate::soap::security::flaw::{FlawKind, required_child};
use crate::soap::security::{DSIG, Flaw, name_of, only, only_child};
use crate::types::spelling::BASE64;

const EXCLUSIVE: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";
/// Each reference takes a search for what it names.
pub(super) const MAX_REFERENCES: usize = 64;

/// What a signature says that it covers, and how.
pub(super) struct SignedInfo {
    pub(super) inclusive: Inclusive,
    pub(super) hash: Hash,
    pub(super) references: Vec<Reference>,
}

/// The digest of the element that has an id.
pub(super) struct Reference {
    pub(super) id: String,
    pub(super) inclusive: Inclusive,
    pub(super) hash: Hash,
    pub(super) digest: Vec<u8>,
}

impl SignedInfo {
    /// Allows only whole elements of the envelope, in canonical form, under one of the allowed hashes:
    /// as HMAC if the key `is_shared`, or else with RSA.
    pub(super) fn read(
        element: &XmlElement,
        has_sha1: bool,
        is_shared: bool,
    ) -> Result<Self, Flaw> {
        let references: Vec<&XmlElement> = element
            .elements()
            .filter(|own| name_of(own) == (DSIG, "Reference"))
            .collect();
        if references.len() > MAX_REFERENCES {
            return Err(Flaw::invalid(format!(
                "has a signature with more than {MAX_REFERENCES} references"
            )));
        }
        let method = required_child(element, (DSIG, "SignatureMethod"))?;
        Ok(Self {
            inclusive: exclusive(required_child(element, (DSIG, "CanonicalizationMethod"))?)?,
            hash: hash(method, has_sha1, method_name(is_shared))?,
            references: references
                .into_iter()
                .map(|own| Reference::read(own, has_sha1))
                .collect::<Result<_, _>>()?,
        })
    }

    /// As an element. dcs lists no inclusive prefixes, which some services refuse.
    pub(super) fn element(hash: Hash, is_shared: bool, references: &[Reference]) -> XmlElement {
        let method =
            |name: &str, algorithm: &str| dsig(name).with_attribute("Algorithm", algorithm);
        let reference = |own: &Reference| {
            dsig("Reference")
                .with_attribute("URI", format!("#{}", own.id))
                .with_child(dsig("Transforms").with_child(method("Transform", EXCLUSIVE)))
                .with_child(method("DigestMethod", own.hash.digest_name))
                .with_child(dsig("DigestValue").with_text(BASE64.encode(&own.digest)))
        };
        let methods = dsig("SignedInfo")
            .with_child(method("CanonicalizationMethod", EXCLUSIVE))
            .with_child(method("SignatureMethod", method_name(is_shared)(&hash)));
        references
            .iter()
            .map(reference)
            .fold(methods, XmlElement::with_child)
    }
}

impl Reference {
    fn read(element: &XmlElement, has_sha1: bool) -> Result<Self, Flaw> {
        let uri = element.attribute("URI").unwrap_or_default();
        let id = uri
            .strip_prefix('#')
            .filter(|id| !id.is_empty() && !id.contains('('));
        let id = id.ok_or_else(|| not_allowed(element, uri))?;
        let transforms = only_child(element, (DSIG, "Transforms"))?;
        let inclusive = match only(transforms.into_iter().flat_map(XmlElement::elements))? {
            Some(transform) => exclusive(transform)?,
            // With no transform, the standard has inclusive canonical XML.
            None => Inclusive::All,
        };
        let digest = decoded(&required_child(element, (DSIG, "DigestValue"))?.text());
        Ok(Self {
            id: id.into(),
            inclusive,
            hash: hash(
                required_child(element, (DSIG, "DigestMethod"))?,
                has_sha1,
                |own| own.digest_name,
            )?,
            digest: digest
                .ok_or_else(|| Flaw::invalid("has a `DigestValue` that is not base64"))?,
        })
    }
}

fn method_name(is_shared: bool) -> fn(&Hash) -> &'static str {
    if is_shared {
        |own| own.hmac_name
    } else {
        |own| own.rsa_name
    }
}

/// Whether a `Signature` says that a shared key has made it.
pub(super) fn has_shared_key(signature: &XmlElement) -> bool {
    let mut methods = signature.elements().take(1).flat_map(XmlElement::elements);
    methods.any(|own| own.name.name() == "SignatureMethod" && algorithm(own).contains("#hmac-"))
}

fn algorithm(method: &XmlElement) -> &str {
    method.attribute("Algorithm").unwrap_or_default()
}

/// The inclusive prefixes of a method that must be exclusive canonical XML.
fn exclusive(method: &XmlElement) -> Result<Inclusive, Flaw> {
    if algorithm(method) != EXCLUSIVE {
        return Err(not_allowed(method, algorithm(method)));
    }
    let list = only_child(method, (EXCLUSIVE, "InclusiveNamespaces"))?;
    Ok(Inclusive::of_list(
        list.and_then(|own| own.attribute("PrefixList"))
            .unwrap_or_default(),
    ))
}

fn hash(
    method: &XmlElement,
    has_sha1: bool,
    name: fn(&Hash) -> &'static str,
) -> Result<Hash, Flaw> {
    let given = algorithm(method);
    match hashes::allowed(has_sha1)
        .iter()
        .find(|own| name(own) == given)
    {
        Some(hash) => Ok(*hash),
        None if given == name(&hashes::SHA1) => {
            Err(not_allowed(method, given).with_hint("`Binding::sha1` allows SHA-1"))
        }
        None => Err(not_allowed(method, given)),
    }
}

fn not_allowed(element: &XmlElement, value: &str) -> Flaw {
    let text = format!(
        "is signed with the `{}` {}, which is not allowed",
        excerpt(element.name.name()).trim_matches('"'),
        excerpt(value)
    );
    Flaw::new(FlawKind::UnsupportedAlgorithm, text)
}
