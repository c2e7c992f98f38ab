//! The one `Security` header of a message, which dcs shares with the user's own tokens.

use super::{
    Credentials, HEADER, SECURITY, SIGNATURE, TIMESTAMP, USERNAME_TOKEN, UTILITY, name_of, part,
    timestamp,
};
use crate::error::Result;
use crate::soap::Binding;
use crate::soap::chance::random_uuid;
#[cfg(feature = "server")]
use crate::soap::message::binding::Demands;
use crate::soap::message::envelope::is_for_us;
use crate::{Error, Uuid, XmlAttribute, XmlElement, XmlNode};

/// The `wsu:Id` of a `Body` that is signed.
const BODY_ID: &str = "signed-body";

/// What dcs puts in the header of a message.
pub(in crate::soap) struct Own<'o> {
    pub(in crate::soap) binding: Binding,
    pub(in crate::soap) has_timestamp: bool,
    /// In seconds since 1970.
    pub(in crate::soap) now: i64,
    /// With the id of the call.
    pub(in crate::soap) login: Option<(&'o Credentials, Uuid)>,
    /// A signature will be added.
    pub(in crate::soap) is_signed: bool,
}

/// Whether `header` is the `Security` header for the last receiver.
pub(in crate::soap) fn is_security(header: &XmlElement) -> bool {
    name_of(header) == HEADER && is_for_us(header)
}

/// The attribute by which a signature refers to the `Body`, if it covers that.
pub(in crate::soap) fn body_id(is_signed: bool) -> Option<XmlAttribute> {
    is_signed.then(|| XmlAttribute {
        prefix: Some("u".into()),
        ..XmlAttribute::new((UTILITY, "Id"), BODY_ID)
    })
}

impl Own<'_> {
    /// Whether dcs has anything to put in a header.
    pub(in crate::soap) fn is_due(&self) -> bool {
        self.has_timestamp || self.login.is_some() || self.is_signed
    }

    /// The header, with all that the user's `given` ones hold. A timestamp of theirs stands for ours.
    pub(in crate::soap) fn header(&self, given: Vec<XmlElement>) -> Result<XmlElement> {
        let mut header = merged(given).unwrap_or_else(|| part("Security"));
        let must_understand = (self.binding.soap(), "mustUnderstand");
        if header.attribute(must_understand).is_none() {
            header = header.with_attribute(must_understand, "1");
        }
        let has = |name| header.elements().any(|own| name_of(own) == name);
        let clashes = [
            (USERNAME_TOKEN, self.login.is_some()),
            (SIGNATURE, self.is_signed),
        ];
        if let Some(((_, name), _)) = clashes.iter().find(|&&(name, is_own)| is_own && has(name)) {
            return Err(Error::unwritable(format!(
                "your `Security` header has a `{name}`, and the endpoint's settings would add another"
            )));
        }
        let now: i64 = self.now;
        let timestamp = (self.has_timestamp && !has(TIMESTAMP)).then(|| {
            // With an id of its own, no two messages have the same signature.
            let id = if self.is_signed {
                format!("uuid-{}", random_uuid())
            } else {
                "_0".into()
            };
            timestamp::element(now, id)
        });
        let token = self
            .login
            .map(|(login, id)| login.token(self.binding, id, now));
        header.children.splice(
            ..0,
            timestamp.into_iter().chain(token).map(XmlNode::Element),
        );
        Ok(header)
    }
}

/// The first of `headers`, with the children of the rest.
fn merged(headers: Vec<XmlElement>) -> Option<XmlElement> {
    headers.into_iter().reduce(|mut first, other| {
        for mut child in other.elements().cloned() {
            let is_own = |prefix: &String| child.namespaces.iter().any(|(own, _)| own == prefix);
            let inherited: Vec<(String, String)> = other
                .namespaces
                .iter()
                .filter(|(prefix, _)| !is_own(prefix))
                .cloned()
                .collect();
            child.namespaces.extend(inherited);
            first.children.push(child.into());
        }
        first
    })
}

/// The tokens in a header that say who calls, without what differs from one call to the next.
pub(in crate::soap) fn identity(header: &XmlElement) -> impl Iterator<Item = &XmlElement> {
    header.elements().filter_map(|token| match name_of(token) {
        TIMESTAMP | SIGNATURE => None,
        USERNAME_TOKEN => token
            .elements()
            .find(|own| name_of(own) == (SECURITY, "Username")),
        _ => Some(token),
    })
}

/// Takes a password that a service has checked out of `header`, and says whether anything is left that it hasn't checked.
#[cfg(feature = "server")]
pub(in crate::soap) fn keep_unchecked(header: &mut XmlElement, binding: Binding) -> bool {
    if binding.asks_for(Demands::USERNAME_TOKEN) {
        let is_token = |node: &XmlNode| matches!(node, XmlNode::Element(own) if name_of(own) == USERNAME_TOKEN);
        header.children.retain(|node| !is_token(node));
    }
    header.elements().any(|own| match name_of(own) {
        TIMESTAMP => false,
        SIGNATURE => !binding.asks_for(Demands::SIGNATURE.and(Demands::CONVERSATION)),
        super::BINARY_TOKEN => !binding.asks_for(Demands::SIGNATURE),
        #[cfg(feature = "conversation")]
        name if name == super::conversation::Version::of(binding).token_name() => {
            !binding.asks_for(Demands::CONVERSATION)
        }
        _ => true,
    })
}
