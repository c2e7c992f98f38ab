//! What to do about an HTTP status that is no success, where the reply is no fault.

use crate::error::excerpt;
use crate::soap::message::address::public_part;
use crate::soap::{Error, ErrorKind, HttpReply};

pub(super) fn refusal(reply: &HttpReply) -> Error {
    let (kind, message) = match reply.status {
        401 => return Error::new(ErrorKind::Unauthorized, challenge(reply)),
        300..=399 => return Error::new(ErrorKind::Status, redirect(reply)),
        403 => (
            ErrorKind::Unauthorized,
            "the server refused access; check the credentials",
        ),
        404 => (ErrorKind::NotFound, "there is no service at this address"),
        407 => (
            ErrorKind::Status,
            "the proxy wants a login; put it in the proxy's address",
        ),
        413 => (
            ErrorKind::Status,
            "the request is too large for the server; send less at once, or have its limit raised \
             (`maxReceivedMessageSize` in WCF)",
        ),
        415 => (
            ErrorKind::UnsupportedMediaType,
            "the endpoint has another SOAP version or encoding; `Endpoint::binding` picks it",
        ),
        _ => (
            ErrorKind::Status,
            "the server answered with an error that is no SOAP fault",
        ),
    };
    Error::new(kind, message)
}

fn challenge(reply: &HttpReply) -> String {
    let schemes: Vec<&str> = reply
        .headers
        .get_all("WWW-Authenticate")
        .flat_map(schemes)
        .take(8)
        .collect();
    if schemes.is_empty() {
        return "the server refused access; check the credentials".into();
    }
    let advice = if schemes
        .iter()
        .any(|scheme| scheme.eq_ignore_ascii_case("Basic"))
    {
        "check the login that `Endpoint::http_basic` gives"
    } else if schemes.iter().any(|scheme| {
        ["Negotiate", "NTLM"]
            .iter()
            .any(|own| own.eq_ignore_ascii_case(scheme))
    }) {
        "check that the binding has `Binding::windows`, and the login that `Endpoint::credentials` gives"
    } else if schemes
        .iter()
        .any(|scheme| scheme.eq_ignore_ascii_case("Digest"))
    {
        match cfg!(feature = "digest") {
            true => "check the login that `Endpoint::credentials` gives",
            false => "that takes the feature `digest` of dcs-runtime, and `Endpoint::credentials`",
        }
    } else {
        "that takes a transport of your own, or an `Authorization` header"
    };
    format!(
        "the server refused access, and asks for {} authentication; {advice}",
        schemes.join(" or ")
    )
}

/// The names of the schemes in a challenge. Their parameters may be secret.
fn schemes(header: &str) -> impl Iterator<Item = &str> {
    let unquoted = header
        .split('"')
        .step_by(2)
        .flat_map(|stretch| stretch.split(','));
    let first_words = unquoted.filter_map(|item| item.split_whitespace().next());
    first_words.filter(|word| {
        word.len() <= 32
            && word
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    })
}

fn redirect(reply: &HttpReply) -> String {
    let target = reply
        .headers
        .get("Location")
        .map(|location| match location.split_once("://") {
            Some(_) => format!(" to {}", public_part(location)),
            None => format!(
                " to {}",
                excerpt(location.split(['?', '#']).next().unwrap_or_default())
            ),
        });
    format!(
        "the server redirects{}, which is not followed; give the new address",
        target.unwrap_or_default()
    )
}
