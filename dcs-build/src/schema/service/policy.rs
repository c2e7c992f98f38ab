//! WS-Policy: what a service asks of a client, wherever WS-PolicyAttachment lets it say so.

use std::collections::BTreeSet;

use super::signature::{self, Signature};
use super::{Reader, name};
use crate::diagnostic::{Span, printable};
use crate::load::{Element, Loaded};
use crate::vocabulary::{WSDL, XML};

const POLICY: [&str; 2] = [
    "http://schemas.xmlsoap.org/ws/2004/09/policy",
    "http://www.w3.org/ns/ws-policy",
];
const UTILITY: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
const MTOM: [&str; 2] = ["OptimizedMimeSerialization", "MTOM"];
/// Policies may each refer to the next many times.
const MAX_STEPS: usize = 4096;
const MAX_DEPTH: usize = 128;

/// What WS-Policy asks of a client.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Policy {
    pub(crate) has_addressing: bool,
    pub(crate) is_binary: bool,
    pub(crate) is_mtom: bool,
    /// The binding says so, and not a policy.
    pub(crate) is_net_tcp: bool,
    pub(crate) has_tls: bool,
    pub(crate) has_windows_login: bool,
    pub(crate) has_timestamp: bool,
    pub(crate) has_username_token: bool,
    pub(crate) has_nonce: bool,
    pub(crate) has_password_digest: bool,
    pub(crate) has_http_basic: bool,
    pub(crate) signature: Signature,
    /// The assertions about security that are left to the caller.
    pub(crate) unmet: BTreeSet<String>,
}

impl Policy {
    /// The SOAP version and all else that it uses, named as the runtime's `Binding` names them.
    pub(crate) fn features(&self, is_soap12: bool) -> Vec<&'static str> {
        let features = [
            (!is_soap12, "soap11"),
            (is_soap12, "soap12"),
            (self.has_addressing, "addressing"),
            (self.is_binary, "binary"),
            (self.is_mtom, "mtom"),
            (self.is_net_tcp, "net_tcp"),
            (self.has_tls, "tls"),
            (self.has_windows_login, "windows"),
            (self.has_timestamp, "timestamp"),
            (self.signature.is_for_messages, "signed"),
            (self.signature.is_a_login, "signed_timestamp"),
            (self.signature.has_sha1, "sha1"),
            (self.has_http_basic, "http_basic"),
            (
                self.has_username_token && !self.has_nonce && !self.has_password_digest,
                "username_token",
            ),
            (self.has_nonce && !self.has_password_digest, "nonce"),
            (self.has_password_digest, "password_digest"),
        ];
        features
            .into_iter()
            .filter_map(|(is_on, name)| is_on.then_some(name))
            .collect()
    }

    /// Whether a call takes more than the runtime's feature `soap`.
    pub(super) fn needs_feature(&self) -> bool {
        self.is_mtom || self.is_net_tcp || self.has_windows_login || self.signature.is_made()
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.has_addressing |= other.has_addressing;
        self.is_binary |= other.is_binary;
        self.is_mtom |= other.is_mtom;
        self.is_net_tcp |= other.is_net_tcp;
        self.has_tls |= other.has_tls;
        self.has_windows_login |= other.has_windows_login;
        self.has_timestamp |= other.has_timestamp;
        self.has_username_token |= other.has_username_token;
        self.has_nonce |= other.has_nonce;
        self.has_password_digest |= other.has_password_digest;
        self.has_http_basic |= other.has_http_basic;
        self.signature.add(&other.signature);
        self.unmet.extend(other.unmet.iter().cloned());
    }
}

/// What some assertions come to.
#[derive(Default)]
struct Reading {
    policy: Policy,
    /// Each with its message and its hint.
    warnings: Vec<(Span, String, String)>,
    /// The assertions that a client may pass over, and that a server can't enforce.
    unenforced: BTreeSet<String>,
    /// MTOM is allowed, and not asked for.
    offers_mtom: bool,
    /// Release 1 did not know one of them.
    is_late: bool,
}

impl Reading {
    fn of(set: fn(&mut Policy)) -> Self {
        let mut reading = Self::default();
        set(&mut reading.policy);
        reading
    }

    /// The same for an assertion that release 1 did not know.
    fn late(set: fn(&mut Policy)) -> Self {
        Self {
            is_late: true,
            ..Self::of(set)
        }
    }

    fn warning(span: Span, message: String, hint: &str) -> Self {
        Self {
            warnings: vec![(span, message, hint.into())],
            is_late: true,
            ..Self::default()
        }
    }

    fn unsupported(assertion: Element<'_>, feature: &str) -> Self {
        let message = format!("a policy asks for {feature}, which is not supported");
        Self::warning(
            assertion.span(),
            message,
            "calls are made without it, and the service may refuse them",
        )
    }

    fn unmet(assertion: Element<'_>) -> Self {
        let own = assertion.name();
        let (message, hint) = unmet_warning(own);
        let mut reading = Self::warning(assertion.span(), message, &hint);
        reading.policy.unmet.insert(own.into());
        reading
    }

    /// For a client, the rest of a `TransportToken`, such as a certificate, is the transport's business.
    fn of_transport(token: Element<'_>) -> Self {
        let has = |name: &str| {
            token.descendants().any(|inner| {
                inner.name() == name || matches!(inner.attribute(name), Some("true" | "1"))
            })
        };
        let mut reading = Self::default();
        reading.policy.has_http_basic = has("HttpBasicAuthentication");
        reading.policy.has_tls = has("SslTransportSecurity");
        reading.policy.has_windows_login = has("WindowsTransportSecurity");
        let logins = ["RequireClientCertificate", "HttpDigestAuthentication"].into_iter();
        reading
            .unenforced
            .extend(logins.filter(|name| has(name)).map(String::from));
        reading
    }

    fn of_signature(assertion: Element<'_>) -> Self {
        let mut reading = Self::default();
        reading.policy.signature = Signature::of(assertion);
        reading
    }

    fn and(mut self, other: Self) -> Self {
        self.policy.add(&other.policy);
        self.warnings.extend(other.warnings);
        self.unenforced.extend(other.unenforced);
        self.offers_mtom |= other.offers_mtom;
        self.is_late |= other.is_late;
        self
    }
}

/// The message and the hint for an assertion that is left to the caller.
pub(super) fn unmet_warning(assertion: &str) -> (String, String) {
    (
        format!("a policy asks for `{assertion}`, which the client can't meet"),
        format!(
            "calls fail until `Endpoint::meets({assertion:?})` says that your transport or headers do"
        ),
    )
}

fn is_set(assertion: Element<'_>, attribute: &str) -> bool {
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

/// Walks a policy, and those that it refers to.
struct Walk<'a, 'r> {
    loaded: &'r Loaded<'a>,
    /// The assertions that it is inside of.
    path: Vec<Element<'a>>,
    steps: usize,
}

impl<'a> Reader<'a, '_, '_> {
    /// The policy that is attached to an element of a WSDL, in any way.
    pub(super) fn policy_of(&mut self, subject: Element<'a>) -> Policy {
        let was_late = self.is_late;
        let policy = self.own_policy(subject);
        self.is_late = was_late;
        policy
    }

    /// The same for a binding, whose children decided whether release 1 took it.
    pub(super) fn own_policy(&mut self, subject: Element<'a>) -> Policy {
        let mut walk = Walk {
            loaded: self.resolver.loaded,
            path: Vec::new(),
            steps: 0,
        };
        let mut reading = walk.all(
            subject
                .children()
                .filter(|child| POLICY.contains(&child.namespace())),
        );
        self.is_late |= reading.is_late;
        let uris = POLICY
            .iter()
            .filter_map(|namespace| subject.attribute_in(namespace, "PolicyURIs"));
        for uri in uris.flat_map(str::split_whitespace) {
            reading = reading.and(walk.reference(subject, uri));
        }
        for attachment in self
            .attachments
            .iter()
            .filter(|&&attachment| applies_to(attachment, subject))
        {
            reading = reading.and(
                walk.all(
                    attachment
                        .children()
                        .filter(|child| child.name() != "AppliesTo"),
                ),
            );
        }
        self.unenforced.extend(reading.unenforced);
        self.offers_mtom |= reading.offers_mtom;
        for (span, message, hint) in reading.warnings {
            self.tolerate(span, message, hint);
        }
        reading.policy
    }
}

/// Each `wsp:PolicyAttachment` of the files.
pub(super) fn attachments<'a>(roots: &[Element<'a>]) -> Vec<Element<'a>> {
    let children = roots.iter().flat_map(|root| root.children());
    children
        .filter(|child| child.name() == "PolicyAttachment" && POLICY.contains(&child.namespace()))
        .collect()
}

/// Whether a `wsp:PolicyAttachment` names an element, by a WSDL 1.1 element identifier or by a port's address.
fn applies_to(attachment: Element<'_>, subject: Element<'_>) -> bool {
    let mut line: Vec<Element<'_>> =
        std::iter::successors(Some(subject), |own| own.parent()).collect();
    let namespace = line
        .pop()
        .map(Element::target_namespace)
        .unwrap_or_default();
    line.reverse();
    let kind = match line.iter().map(|own| own.name()).collect::<Vec<&str>>()[..] {
        ["service", "port"] => "port".into(),
        [top, "operation"] => format!("{top}Operation"),
        [top, "operation", direction] => format!("{top}Operation.{direction}"),
        _ => subject.name().into(),
    };
    let path: Vec<&str> = line.iter().take(2).map(|&own| name(own)).collect();
    let identifier = format!("#wsdl11.{kind}({})", path.join("/"));
    let address = subject.children().find_map(|child| {
        child
            .attribute("location")
            .filter(|_| subject.is(WSDL, "port"))
    });
    let scopes = attachment
        .children()
        .filter(|child| child.name() == "AppliesTo")
        .flat_map(Element::descendants);
    scopes
        .filter(|scope| matches!(scope.name(), "URI" | "Address"))
        .any(|scope| {
            let text = scope.text();
            let base = text.trim().strip_suffix(&identifier);
            base.is_some_and(|base| base.is_empty() || base == namespace || base.ends_with("wsdl"))
                || Some(text.trim()) == address
        })
}

impl<'a> Walk<'a, '_> {
    fn all(&mut self, assertions: impl Iterator<Item = Element<'a>>) -> Reading {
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
                alternatives
                    .min_by_key(|own| (own.is_late, own.policy.unmet.len(), own.warnings.len()))
                    .unwrap_or_default()
            }
            "PolicyReference" => {
                self.reference(assertion, assertion.attribute("URI").unwrap_or_default())
            }
            "Policy"
            | "All"
            | "TransportBinding"
            | "SupportingTokens"
            | "SignedSupportingTokens" => self.all(assertion.children()),
            "SignedEncryptedSupportingTokens" => self
                .all(assertion.children())
                .and(Reading::of_signature(assertion)),
            "EncryptedSupportingTokens" => Reading {
                is_late: true,
                ..self
                    .all(assertion.children())
                    .and(Reading::of_signature(assertion))
            },
            "AsymmetricBinding" | "EndorsingSupportingTokens"
                if signature::sends_certificate(assertion) =>
            {
                Reading {
                    is_late: true,
                    ..self
                        .all(assertion.children())
                        .and(Reading::of_signature(assertion))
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
                Reading::of_signature(assertion)
            }
            "AlgorithmSuite" | "Wss11" => Reading::of_signature(assertion),
            "UsingAddressing" if assertion.namespace().contains("/2004/08/") => {
                Reading::unsupported(assertion, "WS-Addressing of August 2004")
            }
            "UsingAddressing" | "Addressing" => Reading::of(|policy| policy.has_addressing = true),
            "BinaryEncoding" => Reading::of(|policy| policy.is_binary = true),
            "IncludeTimestamp" => Reading::of(|policy| policy.has_timestamp = true),
            "BasicAuthentication" => Reading::of(|policy| policy.has_http_basic = true),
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
            "Layout" | "Wss10" | "Trust10" | "Trust13" | "WssUsernameToken10"
            | "WssUsernameToken11" => Reading::default(),
            // TLS meets these. `signature::settle` says what they mean without it.
            "SignedParts"
            | "EncryptedParts"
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
            "Streamed" => Reading::unsupported(assertion, "streamed net.tcp"),
            "RMAssertion" => Reading::unsupported(assertion, "WS-ReliableMessaging"),
            _ if is_about_security(assertion) && !is_set(assertion, "Ignorable") => {
                Reading::unmet(assertion)
            }
            other => {
                let message = format!("the policy assertion `{other}` is not known");
                Reading::warning(assertion.span(), message, "it is ignored")
            }
        }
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
    fn reference(&mut self, holder: Element<'a>, uri: &str) -> Reading {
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
                Reading {
                    // It may have asked for a login.
                    unenforced: ["PolicyReference".into()].into(),
                    ..Reading::warning(holder.span(), message, "it is taken to ask for nothing")
                }
            }
        }
    }
}
