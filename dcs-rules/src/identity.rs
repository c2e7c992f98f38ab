//! Identity constraints, with the little of XPath that they use.

/// An `xs:unique`, `xs:key` or `xs:keyref`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Identity {
    pub name: String,
    pub kind: IdentityKind,
    /// The selector, like each field, is a union of paths.
    pub selector: Vec<Path>,
    pub fields: Vec<Vec<Path>>,
}

/// What a constraint asks of the values that it selects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IdentityKind {
    Unique,
    Key,
    /// Each value is among those of the constraint with this index.
    Reference(usize),
}

/// The way from an element to others, or to their attributes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Path {
    /// The path starts with `.//`, so its steps may start at any depth.
    pub descends: bool,
    pub steps: Vec<NameTest>,
    pub attribute: Option<NameTest>,
}

/// A name, in which `None` stands for `*`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NameTest {
    pub namespace: Option<String>,
    pub local: Option<String>,
}

impl NameTest {
    /// Whether a namespace and a local name pass the test.
    #[inline]
    pub fn fits(&self, (namespace, local): (&str, &str)) -> bool {
        self.local.as_ref().is_none_or(|own| own == local)
            && self.namespace.as_ref().is_none_or(|own| own == namespace)
    }
}
