//! The parts of a signed envelope, and what its signature may ask for. All is checked before
//! `bergshamra` runs, which would follow a reference to a file, or run a transform that hides content.

use bergshamra_xml::{Document, NodeId};

use super::{Algorithms, DSIG, EXCLUSIVE, SHA1, SHA256, SHA512};
use crate::error::excerpt;
use crate::soap::Binding;
use crate::soap::security::SECURITY;

/// Each takes a pass over what it names.
const MAX_REFERENCES: usize = 64;

/// Why a reply is not to be trusted, to follow "the reply".
pub(super) type Flaw = String;

/// The elements that a reader of the envelope goes by.
pub(super) struct Parts {
    pub(super) headers: Vec<NodeId>,
    pub(super) security: NodeId,
    pub(super) signature: NodeId,
    pub(super) body: NodeId,
}

/// The namespace and the local name of an element.
pub(super) fn name<'d>(document: &'d Document<'_>, node: NodeId) -> (&'d str, &'d str) {
    let name = document.element(node).map(|element| &element.name);
    name.map_or(("", ""), |name| {
        (
            name.namespace_uri.as_deref().unwrap_or_default(),
            &name.local_name,
        )
    })
}

pub(super) fn children(document: &Document<'_>, parent: NodeId) -> Vec<NodeId> {
    let mut nodes = document.children(parent);
    nodes.retain(|&node| document.element(node).is_some());
    nodes
}

pub(super) fn first_signature(document: &Document<'_>) -> Option<NodeId> {
    let mut nodes = document.descendants(document.root()).into_iter();
    nodes.find(|&node| name(document, node) == (DSIG, "Signature"))
}

/// The child of this name. With two, the one that is checked might not be the one that is read.
pub(super) fn only_child(
    document: &Document<'_>,
    parent: NodeId,
    wanted: (&str, &str),
) -> Result<Option<NodeId>, Flaw> {
    let mut found = children(document, parent)
        .into_iter()
        .filter(|&node| name(document, node) == wanted);
    match (found.next(), found.next()) {
        (first, None) => Ok(first),
        _ => Err(format!("has more than one `{}`", wanted.1)),
    }
}

pub(super) fn parts(document: &Document<'_>, binding: Binding) -> Result<Parts, Flaw> {
    const UNSIGNED: &str = "is not signed";
    let soap = binding.soap();
    let root = document
        .document_element()
        .filter(|&root| name(document, root) == (soap, "Envelope"));
    let root = root.ok_or("is no envelope of this binding")?;
    let header = only_child(document, root, (soap, "Header"))?.ok_or(UNSIGNED)?;
    let body = only_child(document, root, (soap, "Body"))?.ok_or("has no `Body`")?;
    if children(document, root) != [header, body] {
        return Err("has more than a `Header` and then a `Body`".into());
    }
    let security = only_child(document, header, (SECURITY, "Security"))?.ok_or(UNSIGNED)?;
    let signature = only_child(document, security, (DSIG, "Signature"))?.ok_or(UNSIGNED)?;
    // `bergshamra` takes the first.
    if first_signature(document) != Some(signature) {
        return Err("has another signature before its own".into());
    }
    check_methods(
        document,
        only_child(document, signature, (DSIG, "SignedInfo"))?.ok_or(UNSIGNED)?,
        binding,
    )?;
    Ok(Parts {
        headers: children(document, header),
        security,
        signature,
        body,
    })
}

/// Allows only whole elements of the envelope, in exclusive canonical form, under RSA and a good hash.
fn check_methods(
    document: &Document<'_>,
    signed_info: NodeId,
    binding: Binding,
) -> Result<(), Flaw> {
    let allowed: &[Algorithms] = if binding.signature.has_sha1 {
        &[SHA256, SHA512, SHA1]
    } else {
        &[SHA256, SHA512]
    };
    let mut references = 0;
    for element in document
        .descendants(signed_info)
        .into_iter()
        .filter_map(|node| document.element(node))
    {
        // `bergshamra` finds an attribute by its local name alone.
        if element
            .attributes
            .iter()
            .any(|own| own.name.prefix.is_some())
        {
            return Err("has a qualified attribute in its signature".into());
        }
        let kind = &*element.name.local_name;
        let value = element
            .get_attribute(if kind == "Reference" {
                "URI"
            } else {
                "Algorithm"
            })
            .unwrap_or_default();
        references += usize::from(kind == "Reference");
        let is_allowed = match kind {
            "CanonicalizationMethod" | "Transform" => value == EXCLUSIVE,
            "SignatureMethod" => allowed.iter().any(|own| own.signature == value),
            "DigestMethod" => allowed.iter().any(|own| own.digest == value),
            "Reference" => {
                references <= MAX_REFERENCES && value.starts_with('#') && !value.contains('(')
            }
            _ => true,
        };
        if !is_allowed {
            let hint = if value.ends_with("sha1") {
                "; `Binding::sha1` allows SHA-1"
            } else {
                ""
            };
            return Err(format!(
                "is signed with the `{kind}` {}, which is not allowed{hint}",
                excerpt(value)
            ));
        }
    }
    Ok(())
}
