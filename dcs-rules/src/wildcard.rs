//! The namespaces that `xs:any` and `xs:anyAttribute` take.

use std::collections::BTreeSet;

/// A wildcard's `processContents`, from the most lenient up.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Process {
    /// What the wildcard takes is left alone.
    #[default]
    Skip,
    /// What the wildcard takes is checked if it is declared.
    Lax,
    /// What the wildcard takes must be declared.
    Strict,
}

/// A set of namespaces, in which "" stands for none.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Wildcard {
    Only(BTreeSet<String>),
    Except(BTreeSet<String>),
}

impl Wildcard {
    /// Every namespace.
    pub const ANY: Self = Self::Except(BTreeSet::new());

    /// Whether a name in `namespace` is taken.
    pub fn allows(&self, namespace: &str) -> bool {
        self.listed().contains(namespace) == matches!(self, Self::Only(_))
    }

    /// The namespaces that the set names, whether to take them or to keep them out.
    pub fn listed(&self) -> &BTreeSet<String> {
        let (Self::Only(list) | Self::Except(list)) = self;
        list
    }

    /// Whether every namespace of `other` is taken.
    pub fn includes(&self, other: &Self) -> bool {
        self.intersection(other) == *other
    }

    /// The set of one namespace.
    pub fn only(namespace: &str) -> Self {
        Self::Only(BTreeSet::from([namespace.to_owned()]))
    }

    /// The namespaces that either set takes.
    pub fn union(&self, other: &Self) -> Self {
        self.complement()
            .intersection(&other.complement())
            .complement()
    }

    /// The namespaces that both sets take.
    pub fn intersection(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Only(a), Self::Only(b)) => Self::Only(a & b),
            (Self::Except(a), Self::Except(b)) => Self::Except(a | b),
            (Self::Only(only), Self::Except(except)) | (Self::Except(except), Self::Only(only)) => {
                Self::Only(only - except)
            }
        }
    }

    fn complement(&self) -> Self {
        match self.clone() {
            Self::Only(list) => Self::Except(list),
            Self::Except(list) => Self::Only(list),
        }
    }
}
