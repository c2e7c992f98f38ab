//! The namespaces that `xs:any` and `xs:anyAttribute` take.

use std::collections::BTreeSet;

/// A set of namespaces, in which "" stands for none.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Wildcard {
    Only(BTreeSet<String>),
    Except(BTreeSet<String>),
}

impl Wildcard {
    pub(crate) const ANY: Self = Self::Except(BTreeSet::new());

    pub(crate) fn only(namespace: &str) -> Self {
        Self::Only(BTreeSet::from([namespace.to_owned()]))
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        self.complement()
            .intersection(&other.complement())
            .complement()
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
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
