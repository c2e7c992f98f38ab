//! XSD's components, with every reference resolved to an id.

use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};
use std::ops::Index;

pub(crate) use dcs_rules::{Any, Compositor, Condition, OpenContent, Pattern, Process};

use crate::diagnostic::{Diagnostic, Span};
use crate::vocabulary::{Builtin, Name, SER, WhiteSpace, XML};

/// The components of all the files. Each kind has an id that indexes this.
#[derive(Default)]
pub(crate) struct Schemas {
    pub(crate) types: Vec<Type>,
    pub(crate) elements: Vec<ElementDecl>,
    pub(crate) attributes: Vec<AttributeDecl>,
    pub(crate) groups: Vec<Group>,
    pub(crate) attribute_groups: Vec<AttributeSet>,
    pub(crate) identities: Vec<super::identity::Identity>,
    /// The target namespaces of the files.
    pub(crate) namespaces: BTreeSet<String>,
    /// The target namespaces of the files that were given, as opposed to imported.
    pub(crate) given_namespaces: BTreeSet<String>,
    /// The annotations on each group's references to elements.
    pub(crate) reference_docs: BTreeMap<GroupId, Vec<(ElementId, String)>>,
    /// The prefix that the files give each namespace.
    pub(crate) prefixes: BTreeMap<String, String>,
    /// A file holds or imports .NET's serialization schema.
    pub(crate) uses_ser: bool,
    /// The files are read as XSD 1.1.
    pub(crate) is_1_1: bool,
    /// The rules that validation can't check.
    pub(crate) unchecked: Vec<super::unchecked::Unchecked>,
    pub(crate) interfaces: Vec<super::service::Interface>,
    /// The files that servers hand out, if servers are wanted.
    pub(crate) documents: Vec<super::service::Document>,
}

macro_rules! ids {
    ($($id:ident => $field:ident: $component:ty),*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(pub(crate) usize);

        impl Index<$id> for Schemas {
            type Output = $component;

            fn index(&self, id: $id) -> &$component {
                &self.$field[id.0]
            }
        }
    )*};
}

ids! {
    TypeId => types: Type,
    ElementId => elements: ElementDecl,
    AttributeId => attributes: AttributeDecl,
    GroupId => groups: Group,
    AttributeGroupId => attribute_groups: AttributeSet
}

impl Schemas {
    pub(crate) fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len()).map(TypeId)
    }

    pub(super) fn add_element(&mut self, element: ElementDecl) -> ElementId {
        self.elements.push(element);
        ElementId(self.elements.len() - 1)
    }

    pub(crate) fn global_elements(&self) -> impl Iterator<Item = ElementId> {
        (0..self.elements.len())
            .map(ElementId)
            .filter(|&id| self[id].is_global)
    }

    pub(crate) fn complex(&self, ty: TypeRef) -> Option<&Complex> {
        match &self[ty.defined()?].definition {
            Definition::Complex(complex) => Some(complex),
            Definition::Simple(_) => None,
        }
    }

    pub(crate) fn simple(&self, ty: TypeRef) -> Option<&Simple> {
        match &self[ty.defined()?].definition {
            Definition::Simple(simple) => Some(simple),
            Definition::Complex(_) => None,
        }
    }

    /// The default or fixed value of an attribute where it is used: the use's own, or else the declaration's.
    pub(crate) fn default_of<'s>(&'s self, usage: &'s AttributeUse) -> Option<&'s Literal> {
        usage
            .default
            .as_ref()
            .or(self[usage.attribute].default.as_ref())
    }

    /// The elements that `id` may stand for, the nearest first.
    pub(crate) fn heads(&self, id: ElementId) -> impl Iterator<Item = ElementId> {
        let mut waiting: VecDeque<ElementId> = self[id].heads.iter().copied().collect();
        let mut seen: HashSet<ElementId> = HashSet::new();
        std::iter::from_fn(move || {
            let head = std::iter::from_fn(|| waiting.pop_front()).find(|&own| seen.insert(own))?;
            waiting.extend(&self[head].heads);
            Some(head)
        })
    }

    /// The facets along a simple type's chain of restrictions, its own first, and the type that the chain ends at.
    pub(crate) fn restrictions(&self, mut ty: TypeRef) -> (Vec<&Facets>, TypeRef) {
        let mut chain: Vec<&Facets> = Vec::new();
        while let Some(Simple::Restriction(base, facets)) = self.simple(ty) {
            chain.push(facets);
            ty = *base;
        }
        (chain, ty)
    }

    /// What a simple type does with white space. A union leaves that to its members.
    pub(crate) fn white_space(&self, ty: TypeRef) -> WhiteSpace {
        let (chain, end) = self.restrictions(ty);
        let stated: Option<WhiteSpace> = chain.iter().find_map(|facets| facets.white_space);
        stated.unwrap_or(match (end, self.simple(end)) {
            (TypeRef::Builtin(Builtin::Text(rule), _), _) => rule,
            (TypeRef::STRING | TypeRef::ANY_SIMPLE | TypeRef::ANY | TypeRef::UNKNOWN, _)
            | (_, Some(Simple::Union(_))) => WhiteSpace::Preserve,
            _ => WhiteSpace::Collapse,
        })
    }

    /// Whether XSD takes a type's particle for none at all, so that not even white space is allowed.
    pub(crate) fn is_void(&self, particle: &Particle) -> bool {
        let is_bare_group = match particle.term {
            Term::Group(id) => {
                let group = &self[id];
                group.particles.is_empty()
                    && (group.compositor != Compositor::Choice || particle.min == 0)
            }
            _ => false,
        };
        is_bare_group || particle.max == 0
    }

    /// A complex type, its base, and so on.
    pub(crate) fn ancestry(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        let base = |&id: &TypeId| {
            self.complex(TypeRef::Defined(id))?
                .base
                .defined()
                .filter(|&base| self.complex(TypeRef::Defined(base)).is_some())
        };
        std::iter::successors(Some(id), base)
    }

    /// Adds a type whose definition is still to be filled in.
    pub(super) fn add_type(&mut self, name: Name, origin: Origin, span: Span) -> TypeId {
        let definition =
            Definition::Simple(Simple::Restriction(TypeRef::STRING, Facets::default()));
        let annotations = Annotations::default();
        self.types.push(Type {
            name,
            origin,
            span,
            docs: String::new(),
            annotations,
            definition,
            assertions: Vec::new(),
            is_built_in: false,
            dimensions: 0,
            named_items: None,
            violations: Vec::new(),
        });
        TypeId(self.types.len() - 1)
    }
}

/// A built-in type, or one of the schemas.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TypeRef {
    /// How the type is held, and its local name.
    Builtin(Builtin, &'static str),
    Defined(TypeId),
}

impl TypeRef {
    pub(crate) const ANY: Self = Self::Builtin(Builtin::AnyType, "anyType");
    pub(crate) const ANY_SIMPLE: Self = Self::Builtin(Builtin::AnySimpleType, "anySimpleType");
    pub(crate) const UNKNOWN: Self = Self::Builtin(Builtin::Unknown, "unknown");
    /// The type that has no value.
    pub(crate) const ERROR: Self = Self::Builtin(Builtin::Text(WhiteSpace::Collapse), "error");
    pub(crate) const STRING: Self = Self::Builtin(Builtin::String, "string");

    pub(crate) fn defined(self) -> Option<TypeId> {
        match self {
            Self::Defined(id) => Some(id),
            Self::Builtin(..) => None,
        }
    }
}

/// A simple or complex type.
pub(crate) struct Type {
    /// For a type with no name, a label made from what holds it.
    pub(crate) name: Name,
    pub(crate) origin: Origin,
    pub(crate) span: Span,
    pub(crate) docs: String,
    pub(crate) annotations: Annotations,
    pub(crate) definition: Definition,
    /// The test of each of the type's own assertions.
    pub(crate) assertions: Vec<String>,
    /// The type comes from one of our own schemas.
    pub(crate) is_built_in: bool,
    /// For an array of SOAP encoding, how many dimensions it has; or else 0.
    pub(crate) dimensions: usize,
    /// For such an array, the element that its schema declares for the items.
    pub(crate) named_items: Option<NamedItems>,
    /// What the data contract profile forbids in the type.
    pub(crate) violations: Vec<Diagnostic>,
}

impl Type {
    /// Whether the type comes from a schema of ours that stands in for a standard one.
    pub(crate) fn is_stand_in(&self) -> bool {
        self.is_built_in && ![XML, SER].contains(&self.name.namespace.as_str())
    }
}

/// What the schema of an array asks of a literal document. The array's own content takes any number of `item`.
pub(crate) struct NamedItems {
    /// The namespace of SOAP encoding that the array's base is in.
    pub(crate) encoding: String,
    pub(crate) name: Name,
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) is_nillable: bool,
    pub(crate) needs_array_type: bool,
}

/// Where a type is declared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Named,
    /// A named type that `xs:redefine` replaced; only its replacement refers to it.
    Redefined,
    /// Declared inside this global element.
    Global(ElementId),
    /// Declared inside this type, or inside something else at the top level.
    Local(Option<TypeId>),
}

/// What .NET's `xs:appinfo` says about a type.
#[derive(Default)]
pub(crate) struct Annotations {
    pub(crate) is_dictionary: bool,
    pub(crate) is_value_type: bool,
    /// An enumeration's integer type, or the class behind an XML type.
    pub(crate) actual_type: Option<Name>,
    /// A generic type's name without the hash of its namespaces.
    pub(crate) generic_name: Option<String>,
}

/// What a type holds.
pub(crate) enum Definition {
    Simple(Simple),
    Complex(Complex),
}

/// How a simple type is made from others.
pub(crate) enum Simple {
    Restriction(TypeRef, Facets),
    List(TypeRef),
    Union(Vec<TypeRef>),
}

/// The facets of one restriction.
#[derive(Default)]
pub(crate) struct Facets {
    pub(crate) values: Vec<Enumerator>,
    pub(crate) white_space: Option<WhiteSpace>,
    /// A value must match one of the patterns.
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) limits: Vec<Limit>,
    /// Whether a date or time must have a zone, or must not, if `explicitTimezone` says either.
    pub(crate) needs_zone: Option<bool>,
}

/// A facet that bounds a value, its length or its digits.
pub(crate) struct Limit {
    /// The facet's name in XSD, such as `maxLength`.
    pub(crate) facet: String,
    pub(crate) value: String,
    pub(crate) span: Span,
}

impl Limit {
    /// Whether the facet counts characters, items or digits, and so is no value of the type.
    pub(crate) fn is_count(&self) -> bool {
        !self.facet.ends_with("clusive")
    }
}

/// The ways in which another type or element may not stand for one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) extension: bool,
    pub(crate) restriction: bool,
    pub(crate) substitution: bool,
}

/// One `xs:enumeration`.
pub(crate) struct Enumerator {
    pub(crate) value: Literal,
    /// .NET's `EnumerationValue`.
    pub(crate) number: Option<i128>,
    pub(crate) docs: String,
}

/// A value written in the schema.
#[derive(Debug, Clone)]
pub(crate) struct Literal {
    pub(crate) text: String,
    /// The prefixes of the text's words, in case those turn out to be qualified names.
    pub(crate) prefixes: Vec<dcs_rules::Prefix>,
    /// The value is a `fixed`, not a `default`.
    pub(crate) is_fixed: bool,
    pub(crate) span: Span,
}

impl Literal {
    /// The value as the rules hold it.
    pub(crate) fn to_rule(&self) -> dcs_rules::Literal {
        dcs_rules::Literal {
            text: self.text.clone(),
            prefixes: self.prefixes.clone(),
        }
    }

    /// What a word of the text means as a qualified name.
    pub(crate) fn name_of(&self, word: &str) -> Option<Name> {
        let (prefix, local) = word.split_once(':').unwrap_or(("", word));
        Some(Name::new(self.to_rule().namespace_of(prefix)?, local))
    }
}

/// The attributes and content of a complex type.
pub(crate) struct Complex {
    pub(crate) base: TypeRef,
    pub(crate) is_extension: bool,
    pub(crate) is_abstract: bool,
    pub(crate) is_mixed: bool,
    pub(crate) block: Block,
    /// The type of the text, for simple content.
    pub(crate) text: Option<TypeRef>,
    /// The particles one after the other, those of the bases first.
    pub(crate) particles: Vec<Particle>,
    /// The type's own attributes, with those of its groups and bases.
    pub(crate) attributes: AttributeSet,
    pub(crate) open_content: Option<OpenContent>,
    /// The open content is the schema's default, which a type with no content doesn't get.
    pub(super) is_closed_if_empty: bool,
}

/// A term of a content model, and how often it occurs.
#[derive(Debug, Clone)]
pub(crate) struct Particle {
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) term: Term,
}

/// What a particle stands for.
#[derive(Debug, Clone)]
pub(crate) enum Term {
    Element(ElementId),
    Any(Any),
    /// A compositor with its particles.
    Group(GroupId),
}

/// A compositor with its particles.
pub(crate) struct Group {
    /// The name's local part is empty for a group that has no name.
    pub(crate) name: Name,
    pub(crate) owner: Option<TypeId>,
    pub(crate) span: Span,
    pub(crate) docs: String,
    pub(crate) compositor: Compositor,
    pub(crate) particles: Vec<Particle>,
}

/// A global or local `xs:element`.
pub(crate) struct ElementDecl {
    pub(crate) name: Name,
    /// The namespace of the schema that declares the element, even if that is unqualified.
    pub(crate) home: String,
    pub(crate) span: Span,
    pub(crate) docs: String,
    pub(crate) ty: TypeRef,
    /// The name that the element gives its type by, since a built-in `ty` may stand for several.
    pub(crate) type_name: Option<Name>,
    pub(crate) is_global: bool,
    pub(crate) is_built_in: bool,
    pub(crate) is_abstract: bool,
    pub(crate) is_nillable: bool,
    /// No type is written on the element.
    pub(crate) is_untyped: bool,
    pub(crate) emit_default: bool,
    /// The element's default or fixed value.
    pub(crate) default: Option<Literal>,
    /// For the root of a typed DataSet, its whole schema.
    pub(crate) data_set_schema: Option<String>,
    /// The heads of the element's substitution groups.
    pub(crate) heads: Vec<ElementId>,
    /// The first of these that holds gives the type, in place of `ty`.
    pub(crate) alternatives: Vec<Alternative>,
    pub(crate) block: Block,
    /// The indexes of the element's identity constraints in `Schemas::identities`.
    pub(crate) identities: Vec<usize>,
}

impl ElementDecl {
    pub(super) fn new(name: Name, span: Span) -> Self {
        Self {
            home: name.namespace.clone(),
            name,
            span,
            docs: String::new(),
            ty: TypeRef::ANY,
            type_name: None,
            is_global: false,
            is_built_in: false,
            is_abstract: false,
            is_nillable: false,
            is_untyped: true,
            emit_default: true,
            default: None,
            data_set_schema: None,
            heads: Vec::new(),
            alternatives: Vec::new(),
            block: Block::default(),
            identities: Vec::new(),
        }
    }
}

/// An `xs:alternative`.
pub(crate) struct Alternative {
    /// The test as the schema has it.
    #[cfg_attr(not(feature = "_diff"), allow(dead_code))]
    pub(crate) test: String,
    /// `None` if the test takes more of XPath than dcs has.
    pub(crate) condition: Option<Condition>,
    pub(crate) ty: TypeRef,
}

/// A global or local `xs:attribute`.
pub(crate) struct AttributeDecl {
    pub(crate) name: Name,
    pub(crate) span: Span,
    pub(crate) docs: String,
    pub(crate) ty: TypeRef,
    pub(crate) is_global: bool,
    pub(crate) is_inheritable: bool,
    pub(crate) default: Option<Literal>,
}

impl AttributeDecl {
    /// A local attribute that holds any text.
    pub(super) fn new(name: Name, span: Span) -> Self {
        Self {
            name,
            span,
            docs: String::new(),
            ty: TypeRef::STRING,
            is_global: false,
            is_inheritable: false,
            default: None,
        }
    }
}

/// Whether an attribute must, may or may not be there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Optional,
    Required,
    Prohibited,
}

/// An attribute as one type or group uses it.
#[derive(Debug, Clone)]
pub(crate) struct AttributeUse {
    pub(crate) attribute: AttributeId,
    pub(crate) usage: Use,
    pub(crate) is_inheritable: Option<bool>,
    pub(crate) default: Option<Literal>,
    pub(crate) docs: String,
}

/// The attributes of a type or of an attribute group.
#[derive(Debug, Clone, Default)]
pub(crate) struct AttributeSet {
    pub(crate) uses: Vec<AttributeUse>,
    /// Each attribute group, with how many of `uses` come before it, and where it is written.
    pub(super) groups: Vec<(usize, AttributeGroupId, Span)>,
    pub(crate) wildcard: Option<Any>,
}
