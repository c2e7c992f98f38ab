//! What generated code says of an operation and a binding, made while the command runs. All of it lasts until the end.

use dcs_runtime::__private as runtime;
use dcs_runtime::soap::{self, KeyReference};

use crate::Error;
use crate::model::{Binding, Operation, Policy};
use crate::vocabulary::Name;

pub(super) fn lasting<T: 'static>(items: impl Iterator<Item = T>) -> &'static [T] {
    items.collect::<Vec<T>>().leak()
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

pub(super) fn name(name: &Name) -> (&'static str, &'static str) {
    (text(&name.namespace), text(&name.local))
}

/// The table of an operation whose bodies are raw XML, which is sent and shown as it is.
pub(super) fn operation(operation: &Operation) -> runtime::Operation {
    runtime::Operation {
        name: text(&operation.name.local),
        soap_action: text(&operation.soap_action),
        addressing_action: text(&operation.addressing_action),
        request: Some(runtime::RawParts::BODY),
        reply: Some(runtime::RawParts::BODY),
        is_rpc: operation.is_rpc,
        is_wrapped: operation.is_wrapped,
        is_one_way: operation.is_one_way,
        session: operation.session.map(|own| runtime::InSession {
            may_start: own.may_start,
            ends: own.ends,
        }),
        encoding: None,
    }
}

/// A binding that has only the version of SOAP of one of the WSDL's.
pub(super) fn binding_of_text(binding: &Binding) -> soap::Binding {
    if binding.is_soap12 {
        soap::Binding::soap12()
    } else {
        soap::Binding::soap11()
    }
}

/// The runtime's `Binding` for one of the WSDL's.
pub(super) fn binding(binding: &Binding) -> Result<soap::Binding, Error> {
    let of_operation = |(name, policy): &(String, Policy)| {
        Ok((text(name), with_policy(binding.is_soap12, policy)?))
    };
    let operations: Result<Vec<(&'static str, soap::Binding)>, Error> = binding
        .operation_policies
        .iter()
        .map(of_operation)
        .collect();
    Ok(with_policy(binding.is_soap12, &binding.policy)?.with_operations(operations?.leak()))
}

fn with_policy(is_soap12: bool, policy: &Policy) -> Result<soap::Binding, Error> {
    let mut methods = policy
        .features(is_soap12)
        .into_iter()
        .chain(policy.details());
    let mut binding: soap::Binding =
        methods.try_fold(soap::Binding::soap11(), |binding, method| {
            apply(binding, method).ok_or_else(|| {
                Error::plain(format!("the command can't use a binding with `{method}`"))
            })
        })?;
    let signature = &policy.signature;
    if let Some(kind) = signature.key_reference {
        binding = binding.key_reference(key_reference(kind)?);
    }
    if let Some(kind) = signature.reply_key_reference {
        binding = binding.with_reply_key_reference(key_reference(kind)?);
    }
    if signature.is_made() {
        let [request, reply] = [&signature.request_headers, &signature.reply_headers]
            .map(|own| lasting(own.iter().map(name)));
        binding = binding.with_signed_headers(request, reply);
    }
    if let Some(conversation) = &policy.conversation {
        binding = binding.with_conversation(Box::leak(Box::new(with_policy(
            is_soap12,
            &conversation.login,
        )?)));
    }
    Ok(binding.with_unmet(lasting(policy.unmet.iter().map(|own| text(own)))))
}

/// Calls the `method` of `binding` that a policy names.
fn apply(binding: soap::Binding, method: &str) -> Option<soap::Binding> {
    macro_rules! by_name {
        ($($own:ident)*) => {
            match method {
                "soap11" => Some(soap::Binding::soap11()),
                "soap12" => Some(soap::Binding::soap12()),
                $(stringify!($own) => Some(binding.$own()),)*
                _ => None,
            }
        };
    }
    by_name! {
        addressing addressing_2004 binary mtom net_tcp streamed tls windows timestamp username_token
        http_basic http_digest nonce password_digest signed signed_timestamp signature_confirmation sha1
        sha256_digests send_certificate with_signed_certificate with_privacy with_client_certificate
        with_oasis_conversation with_no_renewal with_no_cancel
    }
}

fn key_reference(kind: &str) -> Result<KeyReference, Error> {
    let kinds: [KeyReference; 4] = [
        KeyReference::Direct,
        KeyReference::IssuerSerial,
        KeyReference::Thumbprint,
        KeyReference::KeyIdentifier,
    ];
    let found: Option<KeyReference> = kinds.into_iter().find(|own| format!("{own:?}") == kind);
    found.ok_or_else(|| Error::plain(format!("the command can't name a key by `{kind}`")))
}
