//! The tokens inside an assertion, and which of them dcs can show.

use super::POLICY;
use super::walk::is_set;
use crate::load::Element;

pub(super) const CONVERSATION: &str = "SecureConversationToken";

/// The assertions directly in the nested policy of `holder`, through any operators, without those that are optional.
pub(super) fn nested(holder: Element<'_>) -> Vec<Element<'_>> {
    let required = holder
        .children()
        .filter(|child| !is_set(*child, "Optional"));
    required
        .flat_map(|child| match child.name() {
            "Policy" | "All" | "ExactlyOne" if POLICY.contains(&child.namespace()) => nested(child),
            _ => vec![child],
        })
        .collect()
}

/// The tokens in `holder`, without those inside other tokens.
pub(super) fn tokens_in(holder: Element<'_>) -> Vec<Element<'_>> {
    let mut inner = nested(holder);
    inner.retain(|own| own.name().ends_with("Token"));
    inner
}

/// The tokens with which a client signs, in an `AsymmetricBinding` or among endorsing tokens.
pub(super) fn signing_tokens(assertion: Element<'_>) -> Vec<Element<'_>> {
    if assertion.name() != "AsymmetricBinding" {
        return tokens_in(assertion);
    }
    let is_clients =
        |own: &Element<'_>| matches!(own.name(), "InitiatorToken" | "InitiatorSignatureToken");
    nested(assertion)
        .into_iter()
        .filter(is_clients)
        .flat_map(tokens_in)
        .collect()
}

/// What keeps a client from signing as `assertion` says: a token that is no certificate, or a demand for derived keys.
pub(super) fn obstacle(assertion: Element<'_>) -> Option<Element<'_>> {
    let tokens = signing_tokens(assertion);
    match tokens.iter().find(|token| token.name() == "X509Token") {
        Some(&certificate) => nested(certificate)
            .into_iter()
            .find(|inner| inner.name().ends_with("DerivedKeys")),
        // A binding that names no token can only mean the usual one.
        None if tokens.is_empty() && assertion.name() == "AsymmetricBinding" => None,
        None => Some(foreign_token(assertion).unwrap_or(assertion)),
    }
}

/// A token in `assertion` that dcs can't have, however it is used.
pub(super) fn foreign_token(assertion: Element<'_>) -> Option<Element<'_>> {
    let mut tokens = signing_tokens(assertion).into_iter();
    tokens.find(|token| !matches!(token.name(), "X509Token" | "UsernameToken"))
}

/// Whether a token's `IncludeToken` lets it go with a request, or else with a reply.
pub(super) fn is_included(token: Element<'_>, in_request: bool) -> bool {
    let inclusion = token.attribute_in(token.namespace(), "IncludeToken");
    match inclusion.unwrap_or_default().rsplit('/').next() {
        Some("Never") => false,
        Some("AlwaysToInitiator") => !in_request,
        Some("AlwaysToRecipient" | "Once") => in_request,
        _ => true,
    }
}
