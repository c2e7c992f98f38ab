//! WS-Policy: what a binding asks of a client.

use crate::load::Element;

const POLICY: [&str; 2] = [
    "http://schemas.xmlsoap.org/ws/2004/09/policy",
    "http://www.w3.org/ns/ws-policy",
];
const UTILITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
/// Policies may refer to each other in a ring, or each to the next many times.
const MAX_STEPS: usize = 4096;

/// What a binding's WS-Policy asks of a client.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Policy {
    pub(crate) has_addressing: bool,
    pub(crate) is_binary: bool,
    pub(crate) has_timestamp: bool,
    pub(crate) has_username_token: bool,
    pub(crate) has_http_basic: bool,
}

/// Walks a policy, and those that it refers to.
struct Reader<'a, 'r> {
    services: &'r [Element<'a>],
    steps: usize,
}

/// The policy of a `wsdl:binding`, or what it needs that isn't supported.
pub(super) fn of_binding<'a>(
    binding: Element<'a>,
    services: &[Element<'a>],
) -> Result<Policy, String> {
    let mut reader = Reader { services, steps: 0 };
    let mut attached = binding
        .children()
        .filter(|child| POLICY.contains(&child.namespace()));
    attached.try_fold(Policy::default(), |policy, child| reader.add(policy, child))
}

impl<'a> Reader<'a, '_> {
    fn add_all(&mut self, policy: Policy, parent: Element<'a>) -> Result<Policy, String> {
        parent
            .children()
            .try_fold(policy, |policy, child| self.add(policy, child))
    }

    fn add(&mut self, policy: Policy, assertion: Element<'a>) -> Result<Policy, String> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(format!("a policy of more than {MAX_STEPS} assertions"));
        }
        if POLICY.iter().any(|namespace| {
            matches!(
                assertion.attribute_in(namespace, "Optional"),
                Some("true" | "1")
            )
        }) {
            return Ok(policy);
        }
        let needs = |what: &str| Err(what.to_owned());
        match assertion.name() {
            "ExactlyOne" => {
                let alternatives: Vec<_> = assertion
                    .children()
                    .map(|child| self.add(policy, child))
                    .collect();
                alternatives
                    .iter()
                    .find(|alternative| alternative.is_ok())
                    .or(alternatives.first())
                    .cloned()
                    .unwrap_or(Ok(policy))
            }
            "PolicyReference" => {
                let uri = assertion.attribute("URI").unwrap_or_default();
                let is_named = |other: &Element<'a>| {
                    other
                        .attribute_in(UTILITY, "Id")
                        .is_some_and(|id| uri.strip_prefix('#') == Some(id))
                        || other.attribute("Name") == Some(uri)
                };
                let found = self
                    .services
                    .iter()
                    .flat_map(|service| service.children())
                    .find(is_named);
                self.add_all(
                    policy,
                    found.ok_or_else(|| format!("the policy `{uri}`, which no file has"))?,
                )
            }
            "Policy"
            | "All"
            | "TransportBinding"
            | "SupportingTokens"
            | "SignedSupportingTokens"
            | "SignedEncryptedSupportingTokens" => self.add_all(policy, assertion),
            "UsingAddressing" if assertion.namespace().contains("/2004/08/") => {
                needs("WS-Addressing of August 2004")
            }
            "UsingAddressing" | "Addressing" => Ok(Policy {
                has_addressing: true,
                ..policy
            }),
            "BinaryEncoding" => Ok(Policy {
                is_binary: true,
                ..policy
            }),
            "IncludeTimestamp" => Ok(Policy {
                has_timestamp: true,
                ..policy
            }),
            "UsernameToken" => self.add_all(
                Policy {
                    has_username_token: true,
                    ..policy
                },
                assertion,
            ),
            "BasicAuthentication" => Ok(Policy {
                has_http_basic: true,
                ..policy
            }),
            // These are the transport's business, or matter only to message security.
            "TransportToken" | "AlgorithmSuite" | "Layout" | "Wss10" | "Wss11" | "Trust10"
            | "Trust13" | "WssUsernameToken10" | "WssUsernameToken11" => Ok(policy),
            "SymmetricBinding" | "AsymmetricBinding" => needs("message security"),
            "EndorsingSupportingTokens" | "SignedEndorsingSupportingTokens" => {
                needs("message security (a signing token or a secure conversation)")
            }
            "OptimizedMimeSerialization" => needs("MTOM"),
            "RMAssertion" => needs("WS-ReliableMessaging"),
            "NegotiateAuthentication" | "NtlmAuthentication" => needs("Windows authentication"),
            other => Err(format!("the policy assertion `{other}`")),
        }
    }
}
