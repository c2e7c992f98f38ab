//! The rules in the form that the validator works with: names are ready to compare, content models
//! are linked, and the built-in types are among the others.

use std::sync::OnceLock;

use dcs_rules::content::Model;
pub(super) use dcs_rules::{
    Any, Constant, Derivations, Identity, IdentityKind, Literal, OpenContent, Path, Process,
};

use super::simple::{Builtin, Facets, Simple};
use crate::types::condition::Condition;
use crate::xml::tag_name::TagName;

/// All the components.
#[derive(Default)]
pub(super) struct Schema {
    pub(super) elements: Vec<Element>,
    /// The built-in types come first.
    pub(super) types: Vec<Type>,
    /// Only the global attributes.
    pub(super) attributes: Vec<Attribute>,
    pub(super) identities: &'static [Identity],
    pub(super) element_names: Names,
    pub(super) type_names: Names,
    pub(super) attribute_names: Names,
    pub(super) is_1_1: bool,
}

/// The indexes of global components, in order of local name and namespace.
#[derive(Default)]
pub(super) struct Names(pub(super) Vec<(&'static str, &'static str, usize)>);

impl Names {
    pub(super) fn indexes(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|&(.., index)| index)
    }

    /// The index of the component with this name, or the lowest if there are several.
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
    pub(super) default: Option<&'static Constant>,
    /// The elements that may stand for this one.
    pub(super) substitutes: &'static [usize],
    pub(super) identities: &'static [usize],
    /// Each condition in turn, with the type that it gives the element in place of `ty`.
    pub(super) alternatives: Vec<(Condition, usize)>,
    /// The type of the element's text, if that text is all there is to judge while it has no attributes.
    pub(super) plain_text: Option<usize>,
}

/// The declaration of an attribute, as a type uses it.
pub(super) struct Attribute {
    pub(super) name: TagName,
    pub(super) ty: usize,
    pub(super) is_required: bool,
    pub(super) is_inheritable: bool,
    pub(super) default: Option<&'static Constant>,
}

/// A simple or complex type.
pub(super) struct Type {
    pub(super) name: &'static str,
    /// `None` for `xs:anyType`.
    pub(super) base: Option<usize>,
    pub(super) definition: Definition,
    /// The simple type with the facets of all its bases, once a value has needed it.
    pub(super) simple: OnceLock<Simple>,
}

/// What a type adds to its base.
pub(super) enum Definition {
    Builtin(&'static Builtin),
    Restriction(Facets),
    List(usize),
    Union(Vec<usize>),
    Complex(Box<Complex>),
    /// The schemas don't say what the type holds.
    Unchecked,
}

/// The attributes and content of a complex type, with those that it inherits.
pub(super) struct Complex {
    pub(super) is_extension: bool,
    pub(super) is_abstract: bool,
    /// A DataSet's own schema and DiffGram may stand for the content.
    pub(super) may_be_data_set: bool,
    pub(super) block: Derivations,
    pub(super) attributes: Vec<Attribute>,
    pub(super) required_attributes: usize,
    pub(super) other_attributes: Option<&'static Any>,
    pub(super) content: Content,
    pub(super) open_content: Option<&'static OpenContent>,
}

/// What may be between the tags.
pub(super) enum Content {
    Empty,
    /// A value of this type.
    Text(usize),
    Elements(Model),
    Mixed(Model),
}

impl Schema {
    /// The indexes of the first two built-in types.
    pub(super) const ANY_TYPE: usize = 0;
    pub(super) const ANY_SIMPLE_TYPE: usize = 1;

    /// The element `head`, and those that may stand for it.
    pub(super) fn with_substitutes(&self, head: usize) -> impl Iterator<Item = &Element> {
        let head: &Element = &self.elements[head];
        std::iter::once(head).chain(head.substitutes.iter().map(|&own| &self.elements[own]))
    }

    pub(super) fn complex(&self, ty: usize) -> Option<&Complex> {
        match &self.types[ty].definition {
            Definition::Complex(complex) => Some(complex),
            _ => None,
        }
    }

    pub(super) fn plain_text_of(&self, element: &Element) -> Option<usize> {
        if element.is_abstract
            || element.default.is_some()
            || !element.identities.is_empty()
            || !element.alternatives.is_empty()
        {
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
            if matches!(
                self.types[base].definition,
                Definition::Builtin(Builtin {
                    name: "anyAtomicType",
                    ..
                })
            ) && self.is_primitive(own)
            {
                return Some(Derivations {
                    restriction: true,
                    ..used
                });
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

    /// Whether a type is built in, no list, and right below `xs:anySimpleType`. XSD 1.1 puts `xs:anyAtomicType` between the two.
    fn is_primitive(&self, ty: usize) -> bool {
        matches!(self.types[ty].definition, Definition::Builtin(own) if own.base == "anySimpleType" && !own.is_list())
    }

    /// A type, its base, and so on.
    pub(super) fn ancestry(&self, ty: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(ty), |&own| self.types[own].base)
    }
}
