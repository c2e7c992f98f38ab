//! Why a message is not to be trusted.

use std::fmt;

use super::{Name, name_of};
use crate::XmlElement;

/// What is wrong with a message's security. It reads as what follows "the reply" or "the request".
#[derive(Debug)]
pub(in crate::soap) struct Flaw {
    #[cfg_attr(not(feature = "server"), allow(dead_code))]
    pub(in crate::soap) kind: FlawKind,
    pub(in crate::soap) text: String,
    /// The setting that would take the message. It is for the receiver, and not for the sender.
    pub(in crate::soap) hint: Option<&'static str>,
}

/// The class of a [`Flaw`], named as the code of WS-Security's fault for it.
#[derive(Debug, Clone, Copy)]
pub(in crate::soap) enum FlawKind {
    InvalidSecurity,
    MessageExpired,
    #[cfg(feature = "_signatures")]
    FailedCheck,
    #[cfg(feature = "_signatures")]
    UnsupportedAlgorithm,
}

impl Flaw {
    pub(in crate::soap) fn new(kind: FlawKind, text: impl Into<String>) -> Self {
        Self {
            kind,
            text: text.into(),
            hint: None,
        }
    }

    pub(in crate::soap) fn invalid(text: impl Into<String>) -> Self {
        Self::new(FlawKind::InvalidSecurity, text)
    }

    pub(in crate::soap) fn missing((_, name): Name<'_>) -> Self {
        Self::invalid(format!("has no `{name}`"))
    }

    #[cfg(feature = "_signatures")]
    pub(in crate::soap) fn with_hint(mut self, hint: &'static str) -> Self {
        self.hint = Some(hint);
        self
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        self.hint.iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

/// The one of `elements`, if there is any. With two, the one that is checked might not be the one that is used.
pub(in crate::soap) fn only<'e>(
    mut elements: impl Iterator<Item = &'e XmlElement>,
) -> Result<Option<&'e XmlElement>, Flaw> {
    match (elements.next(), elements.next()) {
        (_, Some(second)) => Err(Flaw::invalid(format!(
            "has more than one `{}`",
            second.name.name()
        ))),
        (first, None) => Ok(first),
    }
}

/// The same for the children that have this name.
pub(in crate::soap) fn only_child<'e>(
    parent: &'e XmlElement,
    name: Name<'_>,
) -> Result<Option<&'e XmlElement>, Flaw> {
    only(parent.elements().filter(|own| name_of(own) == name))
}

/// The same for a child that must be there.
pub(super) fn required_child<'e>(
    parent: &'e XmlElement,
    name: Name<'_>,
) -> Result<&'e XmlElement, Flaw> {
    only_child(parent, name)?.ok_or_else(|| {
        Flaw::invalid(format!(
            "has a `{}` with no `{}`",
            parent.name.name(),
            name.1
        ))
    })
}
