//! Names in XML.

use std::fmt;

/// A local name in a namespace.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name {
    pub(crate) namespace: String,
    pub(crate) local: String,
}

impl Name {
    pub(crate) fn new(namespace: &str, local: &str) -> Self {
        Self {
            namespace: namespace.to_owned(),
            local: local.to_owned(),
        }
    }

    /// Whether a setting's `Name` or `{namespace}Name` means this name.
    pub(crate) fn is_meant_by(&self, setting: &str) -> bool {
        match setting
            .strip_prefix('{')
            .and_then(|rest| rest.rsplit_once('}'))
        {
            Some((namespace, local)) => self.is(namespace, local),
            None => setting == self.local,
        }
    }

    pub(crate) fn is(&self, namespace: &str, local: &str) -> bool {
        self.local == local && self.namespace == namespace
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.namespace.is_empty() {
            f.write_str(&self.local)
        } else {
            write!(f, "{{{}}}{}", self.namespace, self.local)
        }
    }
}

/// Whether `name` is an XML name without a colon, by the parser's own rules.
pub(crate) fn is_ncname(name: &str) -> bool {
    if name.is_ascii() {
        let is_inner =
            |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        return name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && name.bytes().all(is_inner);
    }
    roxmltree::Document::parse(&format!("<{name}/>"))
        .is_ok_and(|document| document.root_element().tag_name().name() == name)
}
