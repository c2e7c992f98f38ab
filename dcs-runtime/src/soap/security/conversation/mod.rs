//! WS-SecureConversation over TLS, as WCF has it.
//!
//! A client logs in once, and both ends then share a key. Each later request names the conversation by its
//! token, and signs its own timestamp with that key. Nothing is encrypted, and no key is derived from that one.

#[cfg(feature = "server")]
mod issuing;
mod key;
mod requesting;
mod token;

pub(in crate::soap) use key::{Entropy, SharedKey};
pub(in crate::soap) use token::Token;

use super::{Flaw, Name, only_child};
use crate::XmlElement;
use crate::contract::Member;
use crate::contract::shape::Wildcard;
use crate::soap::Binding;
use crate::soap::message::operation::Operation;
use crate::soap::message::prefixed;
use crate::types::spelling::BASE64;

/// What a message of the conversation's own asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) enum Step {
    Issue,
    Renew,
    Cancel,
}

/// The namespaces of one version of the standards, and the operation of each [`Step`].
pub(in crate::soap) struct Version {
    trust: &'static str,
    pub(in crate::soap) context: &'static str,
    /// A response stands inside a collection.
    #[cfg_attr(not(feature = "server"), allow(dead_code))]
    has_collections: bool,
    operations: [Operation; 3],
}

const fn operation(name: &'static str, action: &'static str) -> Operation {
    Operation {
        name,
        soap_action: action,
        addressing_action: action,
        request: Some(Member::any(Wildcard::Except(&[])).required()),
        reply: Some(Member::any(Wildcard::Except(&[])).required()),
        is_rpc: false,
        is_wrapped: [false; 2],
        is_one_way: false,
        session: None,
        encoding: None,
    }
}

macro_rules! version {
    ($trust:literal, $context:literal, $has_collections:literal) => {
        Version {
            trust: $trust,
            context: $context,
            has_collections: $has_collections,
            operations: [
                operation("StartConversation", concat!($trust, "/RST/SCT")),
                operation("RenewConversation", concat!($trust, "/RST/SCT/Renew")),
                operation("CancelConversation", concat!($trust, "/RST/SCT/Cancel")),
            ],
        }
    };
}

static OF_2005: Version = version!(
    "http://schemas.xmlsoap.org/ws/2005/02/trust",
    "http://schemas.xmlsoap.org/ws/2005/02/sc",
    false
);
static OF_OASIS: Version = version!(
    "http://docs.oasis-open.org/ws-sx/ws-trust/200512",
    "http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512",
    true
);

impl Step {
    fn name(self) -> &'static str {
        match self {
            Self::Issue => "Issue",
            Self::Renew => "Renew",
            Self::Cancel => "Cancel",
        }
    }

    /// The element in which its request names the token that it is about.
    fn target(self) -> String {
        format!("{}Target", self.name())
    }
}

impl Version {
    pub(in crate::soap) fn of(binding: Binding) -> &'static Self {
        if binding.conversation.is_oasis {
            &OF_OASIS
        } else {
            &OF_2005
        }
    }

    pub(in crate::soap) fn operation(&'static self, step: Step) -> &'static Operation {
        &self.operations[step as usize]
    }

    pub(in crate::soap) fn token_name(&self) -> Name<'static> {
        (self.context, "SecurityContextToken")
    }

    fn token_type(&self) -> String {
        format!("{}/sct", self.context)
    }

    /// The URI that WS-Trust has for `name`.
    fn uri(&self, name: &str) -> String {
        format!("{}/{name}", self.trust)
    }

    /// An empty element of WS-Trust.
    fn element(&self, name: &str) -> XmlElement {
        prefixed("t", self.trust, name)
    }

    fn child<'e>(
        &self,
        parent: &'e XmlElement,
        name: &str,
    ) -> Result<Option<&'e XmlElement>, Flaw> {
        only_child(parent, (self.trust, name))
    }

    fn entropy_element(&self, entropy: &Entropy) -> XmlElement {
        let secret: XmlElement = self
            .element("BinarySecret")
            .with_attribute("Type", self.uri("Nonce"))
            .with_text(base64::Engine::encode(&BASE64, entropy.0));
        self.element("Entropy").with_child(secret)
    }

    /// The bytes of the `BinarySecret` in the child `name`, if there is one.
    fn secret_in(&self, parent: &XmlElement, name: &str) -> Result<Option<Vec<u8>>, Flaw> {
        let Some(holder) = self.child(parent, name)? else {
            return Ok(None);
        };
        let bytes = |secret: &XmlElement| {
            super::signature::decoded(&secret.text())
                .filter(|bytes| key::SIZES.contains(&bytes.len()))
                .ok_or_else(|| {
                    Flaw::invalid("has a `BinarySecret` that is no 16 to 512 bytes in base64")
                })
        };
        self.child(holder, "BinarySecret")?.map(bytes).transpose()
    }

    /// How many bytes the key is to have, by the `KeySize` in a request or a response.
    fn key_size(&self, parent: &XmlElement) -> Result<usize, Flaw> {
        let Some(size) = self.child(parent, "KeySize")? else {
            return Ok(key::USUAL_SIZE);
        };
        let bits: Option<usize> = size.text().trim().parse().ok();
        bits.filter(|bits| bits % 8 == 0 && key::SIZES.contains(&(bits / 8)))
            .map(|bits| bits / 8)
            .ok_or_else(|| Flaw::invalid("has a `KeySize` that is no 128 to 4,096 bits"))
    }
}
