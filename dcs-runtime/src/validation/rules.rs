//! The rules of a set of schemas: their components, which refer to each other by index.

use std::sync::OnceLock;

use super::content::Model;
use super::simple::{Builtin, Facets, Simple};
use crate::xml::tag_name::TagName;

/// All the components.
#[derive(Default)]
pub(super) struct Schema {
    pub(super) elements: Vec<Element>,
    /// The built-in ones first.
    pub(super) types: Vec<Type>,
    /// The global ones.
    pub(super) attributes: Vec<Attribute>,
    pub(super) identities: Vec<Identity>,
    pub(super) element_names: Names,
    pub(super) type_names: Names,
    pub(super) attribute_names: Names,
}

/// The indexes of global components, in order of local name and namespace.
#[derive(Default)]
pub(super) struct Names(pub(super) Vec<(&'static str, &'static str, usize)>);

impl Names {
    /// Of two with one name, that with the lower index.
    pub(super) fn find(&self, (namespace, local): (&str, &str)) -> Option<usize> {
        let next = self
            .0
            .partition_point(|&(own, uri, _)| (own, uri) < (local, namespace));
        let &(own, uri, index) = self.0.get(next)?;
        (own == local && uri == namespace).then_some(index)
    }
}

/// The declaration of an element.
pub(super) struct Element {
    pub(super) name: TagName,
    pub(super) ty: usize,
    pub(super) is_abstract: bool,
    pub(super) is_nillable: bool,
    pub(super) block: Derivations,
    pub(super) default: Option<Constant>,
    /// The elements that may stand for it.
    pub(super) substitutes: Vec<usize>,
    pub(super) identities: Vec<usize>,
    /// The type of its text, if there is no more to it while it has no attributes.
    pub(super) plain_text: Option<usize>,
}

/// The declaration of an attribute, as a type uses it.
pub(super) struct Attribute {
    pub(super) name: TagName,
    pub(super) ty: usize,
    pub(super) is_required: bool,
    pub(super) default: Option<Constant>,
}

/// A value in the schema, and the namespace that it has if it is a qualified name.
#[derive(Clone, Copy)]
pub(super) struct Literal {
    pub(super) text: &'static str,
    pub(super) namespace: &'static str,
}

/// A `default` or a `fixed`.
#[derive(Clone, Copy)]
pub(super) struct Constant {
    pub(super) literal: Literal,
    pub(super) is_fixed: bool,
}

/// Ways of deriving a type.
#[derive(Clone, Copy, Default)]
pub(super) struct Derivations {
    pub(super) extension: bool,
    pub(super) restriction: bool,
}

/// A simple or complex type.
pub(super) struct Type {
    pub(super) name: &'static str,
    /// `None` for `xs:anyType`.
    pub(super) base: Option<usize>,
    pub(super) definition: Definition,
    /// What it comes to with its bases, once a value has needed that.
    pub(super) simple: OnceLock<Simple>,
}

/// What a type adds to its base.
pub(super) enum Definition {
    Builtin(&'static Builtin),
    Restriction(Facets),
    List(usize),
    Union(Vec<usize>),
    Complex(Box<Complex>),
    /// The schemas don't say what it holds.
    Unchecked,
}

/// The attributes and content of a complex type, with those that it inherits.
pub(super) struct Complex {
    pub(super) is_extension: bool,
    pub(super) is_abstract: bool,
    /// A DataSet's own schema and DiffGram may stand for its content.
    pub(super) may_be_data_set: bool,
    pub(super) block: Derivations,
    pub(super) attributes: Vec<Attribute>,
    pub(super) required_attributes: usize,
    pub(super) wildcard: Option<Wildcard>,
    pub(super) content: Content,
}

/// What may be between the tags.
pub(super) enum Content {
    Empty,
    /// A value of this type.
    Text(usize),
    Elements(Model),
    Mixed(Model),
}

/// `xs:any` or `xs:anyAttribute`.
pub(super) struct Wildcard {
    /// It takes only its namespaces, and not all others.
    pub(super) is_inclusive: bool,
    pub(super) namespaces: Vec<&'static str>,
    pub(super) process: Process,
}

impl Wildcard {
    pub(super) const LAX: Self = Self {
        is_inclusive: false,
        namespaces: Vec::new(),
        process: Process::Lax,
    };

    pub(super) fn allows(&self, namespace: &str) -> bool {
        self.namespaces.contains(&namespace) == self.is_inclusive
    }
}

/// Whether what a wildcard takes is left alone, is checked if it is declared, or must be declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Process {
    Skip,
    Lax,
    Strict,
}

/// An `xs:unique`, `xs:key` or `xs:keyref`.
pub(super) struct Identity {
    pub(super) name: &'static str,
    pub(super) kind: IdentityKind,
    pub(super) selector: Vec<Path>,
    pub(super) fields: Vec<Vec<Path>>,
}

/// Which of the three a constraint is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IdentityKind {
    Unique,
    Key,
    /// It refers to this constraint.
    Reference(usize),
}

/// The way from an element to others, or to their attributes.
pub(super) struct Path {
    /// The steps may start at any depth.
    pub(super) descends: bool,
    pub(super) steps: Vec<NameTest>,
    pub(super) attribute: Option<NameTest>,
}

/// A name, in which `None` stands for `*`.
pub(super) struct NameTest {
    pub(super) namespace: Option<&'static str>,
    pub(super) local: Option<&'static str>,
}

impl NameTest {
    pub(super) fn fits(&self, (namespace, local): (&str, &str)) -> bool {
        self.local.is_none_or(|own| own == local)
            && self.namespace.is_none_or(|own| own == namespace)
    }
}

impl Schema {
    /// The indexes of the first two built-in types.
    pub(super) const ANY_TYPE: usize = 0;
    pub(super) const ANY_SIMPLE_TYPE: usize = 1;

    pub(super) fn complex(&self, ty: usize) -> Option<&Complex> {
        match &self.types[ty].definition {
            Definition::Complex(complex) => Some(complex),
            _ => None,
        }
    }

    pub(super) fn plain_text_of(&self, element: &Element) -> Option<usize> {
        if element.is_abstract || element.default.is_some() || !element.identities.is_empty() {
            return None;
        }
        match &self.types[element.ty].definition {
            Definition::Complex(complex) => match complex.content {
                Content::Text(text) if !complex.is_abstract && complex.required_attributes == 0 => {
                    Some(text)
                }
                _ => None,
            },
            Definition::Unchecked => None,
            _ => Some(element.ty),
        }
    }

    /// The ways in which `ty` derives from `base`, if it does. A member of a union with no facets counts as restricting it.
    pub(super) fn derivation(&self, ty: usize, base: usize) -> Option<Derivations> {
        let mut used = Derivations::default();
        for own in self.ancestry(ty) {
            if own == base {
                return Some(used);
            }
            let is_extension = self
                .complex(own)
                .is_some_and(|complex| complex.is_extension);
            used.extension |= is_extension;
            used.restriction |= !is_extension;
        }
        let mut definitions = self.ancestry(base).map(|own| &self.types[own].definition);
        let adds_nothing = |own: &Definition| matches!(own, Definition::Restriction(facets) if facets.patterns.is_empty() && facets.values.is_empty());
        let Definition::Union(members) = definitions.find(|own| !adds_nothing(own))? else {
            return None;
        };
        let used = members
            .iter()
            .find_map(|&member| self.derivation(ty, member))?;
        Some(Derivations {
            restriction: true,
            ..used
        })
    }

    /// A type, its base, and so on.
    pub(super) fn ancestry(&self, ty: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(ty), |&own| self.types[own].base)
    }
}
