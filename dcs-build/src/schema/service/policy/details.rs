//! The assertions inside those that dcs meets. Each is met too, or gets a warning.

use super::reading::Reading;
use super::signature::is_suite;
use super::tokens::nested;
use super::walk::is_set;
use crate::load::Element;

/// Whether dcs meets the assertion `name` where it stands in `holder`, or has no part in what it is about.
fn is_met(holder: &str, name: &str) -> bool {
    match holder {
        "Layout" => matches!(name, "Strict" | "Lax" | "LaxTsFirst"),
        // A signature is checked against the trusted keys, however it names its own.
        "Wss10" | "Wss11" => {
            name.starts_with("MustSupportRef") || name == "RequireSignatureConfirmation"
        }
        "AlgorithmSuite" => is_suite(name),
        "InitiatorToken"
        | "InitiatorSignatureToken"
        | "RecipientToken"
        | "RecipientSignatureToken" => name == "X509Token",
        "X509Token" => {
            name.starts_with("WssX509V")
                || matches!(
                    name,
                    "RequireIssuerSerialReference"
                        | "RequireKeyIdentifierReference"
                        | "RequireThumbprintReference"
                )
        }
        "TransportToken" => matches!(
            name,
            "HttpsToken" | "SslTransportSecurity" | "WindowsTransportSecurity"
        ),
        "HttpsToken" | "SslTransportSecurity" | "WindowsTransportSecurity" => {
            matches!(
                name,
                "HttpBasicAuthentication"
                    | "HttpDigestAuthentication"
                    | "RequireClientCertificate"
                    | "ProtectionLevel"
            )
        }
        "SignedParts" => matches!(name, "Body" | "Header"),
        _ => false,
    }
}

/// A warning for each assertion inside `holder` that is not met. Calls are still made, since the
/// service refuses them if it cares.
pub(super) fn of(holder: Element<'_>) -> Reading {
    let inner = nested(holder)
        .into_iter()
        .filter(|own| !is_set(*own, "Ignorable"));
    inner.fold(Reading::default(), |reading, own| {
        reading.and(match (holder.name(), own.name()) {
            (outer, name) if is_met(outer, name) => of(own),
            // It may be a login.
            ("TransportToken" | "HttpsToken" | "SslTransportSecurity", name) => {
                Reading::passed_over(own).unenforced(name)
            }
            _ => Reading::passed_over(own),
        })
    })
}
