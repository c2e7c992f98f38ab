//! The names that `xs:any` and `xs:anyAttribute` take.

use std::collections::BTreeSet;

use crate::Name;

/// `xs:any` or `xs:anyAttribute`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Any {
    pub namespaces: Wildcard,
    pub process: Process,
    /// The names that `notQName` lists.
    pub excluded: BTreeSet<Name>,
    /// `##defined`: no name that has a global declaration is taken.
    pub excludes_declared: bool,
    /// `##definedSibling`: no name of an element in the same content model is taken.
    pub excludes_siblings: bool,
}

impl Any {
    /// The wildcard that takes every name in `namespaces`.
    pub const fn new(namespaces: Wildcard, process: Process) -> Self {
        Self {
            namespaces,
            process,
            excluded: BTreeSet::new(),
            excludes_declared: false,
            excludes_siblings: false,
        }
    }

    /// Whether a name is taken, unless it is one that a keyword excludes.
    #[inline]
    pub fn allows(&self, (namespace, local): (&str, &str)) -> bool {
        self.namespaces.allows(namespace)
            && !self.excluded.iter().any(|own| own.is(namespace, local))
    }

    /// Whether `notQName` keeps anything out.
    pub fn excludes_names(&self) -> bool {
        !self.excluded.is_empty() || self.excludes_declared || self.excludes_siblings
    }

    /// Whether this wildcard takes all the namespaces that `other` does, and asks no more of them.
    pub fn includes(&self, other: &Self) -> bool {
        self.namespaces.includes(&other.namespaces) && self.process <= other.process
    }

    /// The wildcard that takes what either does. It has this one's `process`.
    pub fn union(&self, other: &Self) -> Self {
        let is_out_of_both = |name: &&Name| {
            let name: (&str, &str) = (&name.namespace, &name.local);
            !self.allows(name) && !other.allows(name)
        };
        Self {
            namespaces: self.namespaces.union(&other.namespaces),
            process: self.process,
            excluded: self
                .excluded
                .union(&other.excluded)
                .filter(is_out_of_both)
                .cloned()
                .collect(),
            excludes_declared: self.excludes_declared && other.excludes_declared,
            excludes_siblings: self.excludes_siblings && other.excludes_siblings,
        }
    }

    /// The wildcard that takes what both do. It has this one's `process`.
    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            namespaces: self.namespaces.intersection(&other.namespaces),
            process: self.process,
            excluded: &self.excluded | &other.excluded,
            excludes_declared: self.excludes_declared || other.excludes_declared,
            excludes_siblings: self.excludes_siblings || other.excludes_siblings,
        }
    }
}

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
