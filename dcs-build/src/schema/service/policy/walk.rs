//! What each assertion means, through alternatives and references.

use super::conversation::Conversation;
use super::reading::Reading;
use super::tokens::{self, CONVERSATION};
use super::{POLICY, Policy, Shortfall};
use crate::diagnostic::printable;
use crate::load::{Element, Loaded};
use crate::vocabulary::XML;

const UTILITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
const MTOM: [&str; 2] = ["OptimizedMimeSerialization", "MTOM"];
/// Policies may each refer to the next many times.
const MAX_STEPS: usize = 4096;
const MAX_DEPTH: usize = 128;

/// Walks a policy, and those that it refers to.
pub(super) struct Walk<'a, 'r> {
    loaded: &'r Loaded<'a>,
    /// The assertions that it is inside of.
    path: Vec<Element<'a>>,
    steps: usize,
}

impl<'a, 'r> Walk<'a, 'r> {
    pub(super) fn new(loaded: &'r Loaded<'a>) -> Self {
        Self {
            loaded,
            path: Vec::new(),
            steps: 0,
        }
    }

    pub(super) fn all(&mut self, assertions: impl Iterator<Item = Element<'a>>) -> Reading {
        assertions.fold(Reading::default(), |reading, assertion| {
            reading.and(self.assertion(assertion))
        })
    }

    fn assertion(&mut self, assertion: Element<'a>) -> Reading {
        self.steps += 1;
        if self.path.contains(&assertion) {
            return Reading::warning(
                assertion.span(),
                "a policy refers to itself".into(),
                "it is read once",
            );
        }
        if self.steps > MAX_STEPS || self.path.len() > MAX_DEPTH {
            // What is not read may be about security.
            return Reading::unmet(self.path.first().copied().unwrap_or(assertion));
        }
        if is_set(assertion, "Optional") {
            return Reading {
                offers_mtom: MTOM.contains(&assertion.name()),
                ..Reading::default()
            };
        }
        self.path.push(assertion);
        let reading = self.meaning(assertion);
        self.path.pop();
        reading
    }

    fn meaning(&mut self, assertion: Element<'a>) -> Reading {
        match assertion.name() {
            "ExactlyOne" => {
                let alternatives = assertion.children().map(|child| self.assertion(child));
                alternatives.min_by_key(Reading::rank).unwrap_or_default()
            }
            "PolicyReference" => {
                self.reference(assertion, assertion.attribute("URI").unwrap_or_default())
            }
            "Policy" | "All" | "SupportingTokens" | "SignedSupportingTokens" => {
                self.all(assertion.children())
            }
            "TransportBinding" => self
                .all(assertion.children())
                .and(Reading::of(|policy| policy.has_transport_binding = true)),
            "SignedEncryptedSupportingTokens" => self
                .all(assertion.children())
                .and(Reading::of_signature(assertion)),
            "EncryptedSupportingTokens" => Reading {
                is_late: true,
                ..self
                    .all(assertion.children())
                    .and(Reading::of_signature(assertion))
            },
            "AsymmetricBinding" | "EndorsingSupportingTokens" => {
                match tokens::obstacle(assertion) {
                    Some(token) => self.unmet(assertion, token),
                    None => Reading {
                        is_late: true,
                        ..self
                            .all(assertion.children())
                            .and(Reading::of_signature(assertion))
                    },
                }
            }
            "InitiatorToken"
            | "InitiatorSignatureToken"
            | "RecipientToken"
            | "RecipientSignatureToken"
            | "X509Token"
            | "OnlySignEntireHeadersAndBody"
            | "EncryptBeforeSigning"
            | "EncryptSignature"
            | "ProtectTokens"
                if self.is_in_signature() =>
            {
                Reading::of_whole(assertion)
            }
            "AlgorithmSuite" | "Layout" | "Wss10" | "Wss11" => Reading::of_whole(assertion),
            "UsingAddressing" if assertion.namespace().contains("/2004/08/") => Reading {
                past_warnings: 1,
                ..Reading::late(|policy| policy.has_addressing_2004 = true)
            },
            "UsingAddressing" | "Addressing" => Reading::of(|policy| policy.has_addressing = true),
            "BinaryEncoding" => Reading::of(|policy| policy.is_binary = true),
            "IncludeTimestamp" => Reading::of(|policy| policy.has_timestamp = true),
            "BasicAuthentication" => Reading::of(|policy| policy.has_http_basic = true),
            "DigestAuthentication" if !is_set(assertion, "Ignorable") => {
                Reading::once_unmet(assertion)
                    .and(Reading::of(|policy| policy.has_http_digest = true))
            }
            "UsernameToken" => {
                let mut reading = self.all(assertion.children());
                // A password is never sent in another form than the policy's.
                let is_met = reading.policy.unmet.is_empty();
                reading.policy.has_username_token = is_met;
                reading.policy.has_nonce &= is_met;
                reading.policy.has_password_digest &= is_met;
                reading
            }
            "Nonce" | "Created" if self.is_in_username_token() => {
                Reading::late(|policy| policy.has_nonce = true)
            }
            "HashPassword" if self.is_in_username_token() => {
                Reading::late(|policy| policy.has_password_digest = true)
            }
            "TransportToken" => Reading::of_transport(assertion),
            "WssUsernameToken10" | "WssUsernameToken11" => Reading::default(),
            // These say how tokens are issued, and such a token is unmet where it is asked for.
            "Trust10" | "Trust13" => Reading::default(),
            // TLS meets these. `settle` says what they mean without it.
            "SignedParts" => Reading {
                is_late: true,
                ..Reading::of_whole(assertion)
            },
            "EncryptedParts"
            | "SignedElements"
            | "EncryptedElements"
            | "ContentEncryptedElements" => Reading {
                is_late: true,
                ..Reading::of_signature(assertion)
            },
            name if MTOM.contains(&name) => Reading::late(|policy| policy.is_mtom = true),
            "NegotiateAuthentication" | "NtlmAuthentication" => {
                Reading::late(|policy| policy.has_windows_login = true)
            }
            "Streamed" => Reading::late(|policy| policy.is_streamed = true),
            "RMAssertion" => Reading::unsupported(assertion, "WS-ReliableMessaging"),
            _ if is_about_security(assertion) && !is_set(assertion, "Ignorable") => {
                let holds_tokens = assertion.name().ends_with("SupportingTokens");
                let token = tokens::foreign_token(assertion).filter(|_| holds_tokens);
                self.unmet(assertion, token.unwrap_or(assertion))
            }
            other => {
                let message = format!("the policy assertion `{other}` is not known");
                Reading::warning(assertion.span(), message, "it is ignored")
            }
        }
    }

    /// For an assertion that is left to the user, because of `token`.
    fn unmet(&mut self, assertion: Element<'a>, token: Element<'a>) -> Reading {
        let mut reading = Reading::unmet_in(assertion, token);
        let Some(token) = assertion
            .descendants()
            .find(|own| own.name() == CONVERSATION)
        else {
            return reading;
        };
        let login: Reading = self.bootstrap(token);
        let conversation = Conversation::new(token, login.policy);
        if conversation.is_held(assertion, token) {
            reading = Reading {
                warnings: login.warnings,
                notes: login.notes,
                ..Reading::once_unmet(assertion)
            };
        }
        reading.policy.conversation = Some(Box::new(conversation));
        reading
    }

    /// The login that starts a secure conversation.
    fn bootstrap(&mut self, conversation: Element<'a>) -> Reading {
        let policies = tokens::nested(conversation)
            .into_iter()
            .filter(|own| own.name() == "BootstrapPolicy");
        let mut login: Reading = self.all(policies.flat_map(Element::children));
        let shared: Policy = login.policy.clone();
        Shortfall::default().settle_policy(&mut login.policy, &shared);
        login.policy.conversation = None;
        // WCF lists the headers that TLS protects here too, and takes a login that signs none of them but `To`.
        let signature = &mut login.policy.signature;
        if signature.is_a_login {
            signature
                .request_headers
                .retain(|header| header.local == "To");
            signature.reply_headers.clear();
        }
        login
    }

    fn is_in_signature(&self) -> bool {
        self.path.iter().any(|outer| {
            matches!(
                outer.name(),
                "AsymmetricBinding" | "EndorsingSupportingTokens"
            )
        })
    }

    fn is_in_username_token(&self) -> bool {
        self.path
            .iter()
            .any(|outer| outer.name() == "UsernameToken")
    }

    /// The policy that `holder` refers to. Its own file is searched first, since every file has its own ids.
    pub(super) fn reference(&mut self, holder: Element<'a>, uri: &str) -> Reading {
        let id = uri.rsplit_once('#').map(|(_, id)| id);
        let is_named = |other: &Element<'a>| {
            let own = other
                .attribute_in(UTILITY, "Id")
                .or(other.attribute_in(XML, "id"));
            own.is_some() && own == id || other.attribute("Name") == Some(uri)
        };
        let mut roots = self.loaded.services.clone();
        roots.push(holder.top());
        roots.sort_by_key(|root| (root.file() == holder.file()) != uri.starts_with('#'));
        if let Some(&file) = self.loaded.policy_files.get(&holder) {
            if file.name() == "Policy" && (id.is_none() || is_named(&file)) {
                return Reading {
                    is_late: true,
                    ..self.all(file.children())
                };
            }
            roots.insert(0, file);
        }
        let at_the_top = |root: &Element<'a>| root.children().find(is_named);
        let anywhere = |root: &Element<'a>| {
            root.descendants()
                .filter(|inner| inner.name() == "Policy")
                .find(is_named)
        };
        match roots
            .iter()
            .find_map(|root| at_the_top(root).or_else(|| anywhere(root)))
        {
            Some(policy) => {
                let is_plain = policy
                    .parent()
                    .is_some_and(|parent| self.loaded.services.contains(&parent))
                    && (uri.starts_with('#') && policy.attribute_in(UTILITY, "Id") == id
                        || policy.attribute("Name") == Some(uri));
                Reading {
                    is_late: !is_plain,
                    ..Reading::default()
                }
                .and(self.all(policy.children()))
            }
            None => {
                let message = format!("no file has the policy `{}`", printable(uri));
                // It may have asked for a login.
                Reading::warning(holder.span(), message, "it is taken to ask for nothing")
                    .unenforced("PolicyReference")
            }
        }
    }
}

pub(super) fn is_set(assertion: Element<'_>, attribute: &str) -> bool {
    POLICY.iter().any(|namespace| {
        matches!(
            assertion.attribute_in(namespace, attribute),
            Some("true" | "1")
        )
    })
}

fn is_about_security(assertion: Element<'_>) -> bool {
    let own = assertion.name();
    assertion
        .namespace()
        .to_ascii_lowercase()
        .contains("security")
        || [
            "Authentication",
            "symmetricBinding",
            "SymmetricBinding",
            "Token",
            "Tokens",
        ]
        .iter()
        .any(|end| own.ends_with(end))
        || matches!(own, "HashPassword" | "Nonce" | "Created" | "NoPassword")
}
