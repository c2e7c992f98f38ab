//! A name in a namespace.

use std::fmt;
use std::sync::Arc;

use super::local_name::LocalName;

/// A name in a namespace: `xs:QName`, or .NET's `XmlQualifiedName`.
///
/// It is shown as `{namespace}name`. A `&str` converts to a name in no namespace, and a pair to a
/// namespace and a name.
///
/// ```
/// use dcs_runtime::QName;
///
/// let name = QName::new("urn:cars", "Car");
/// assert_eq!(name, ("urn:cars", "Car").into());
/// assert_eq!(name.to_string(), "{urn:cars}Car");
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct QName {
    namespace: Option<Arc<str>>,
    name: LocalName,
}

impl QName {
    /// A name in `namespace`, which is "" for none.
    pub fn new(namespace: &str, name: &str) -> Self {
        Self {
            namespace: (!namespace.is_empty()).then(|| namespace.into()),
            name: name.into(),
        }
    }

    #[inline]
    pub(crate) fn shared(namespace: &Arc<str>, name: &str) -> Self {
        Self {
            namespace: (!namespace.is_empty()).then(|| namespace.clone()),
            name: name.into(),
        }
    }

    #[cfg(feature = "_signatures")]
    pub(crate) fn shared_namespace(&self) -> Arc<str> {
        self.namespace.clone().unwrap_or_default()
    }

    /// The namespace, or "".
    pub fn namespace(&self) -> &str {
        self.namespace.as_deref().unwrap_or_default()
    }

    /// The local name.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl From<&str> for QName {
    fn from(name: &str) -> Self {
        Self::new("", name)
    }
}

impl From<(&str, &str)> for QName {
    fn from((namespace, name): (&str, &str)) -> Self {
        Self::new(namespace, name)
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.namespace
            .iter()
            .try_for_each(|namespace| write!(f, "{{{namespace}}}"))?;
        f.write_str(&self.name)
    }
}

impl fmt::Debug for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.to_string(), f)
    }
}
