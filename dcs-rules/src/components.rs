//! The components of the rules, which refer to each other by index.

use crate::{Alternative, Any, Identity, Name};

/// All the components of a set of schemas.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Rules {
    pub elements: Vec<Element>,
    pub types: Vec<Type>,
    /// Only the global attributes. A complex type holds those that it uses.
    pub attributes: Vec<Attribute>,
    pub identities: Vec<Identity>,
    /// The schemas are read as XSD 1.1, where that differs from 1.0.
    pub is_1_1: bool,
}

impl Rules {
    /// The element `head`, and those that may stand for it.
    pub fn with_substitutes(&self, head: usize) -> impl Iterator<Item = &Element> {
        let head: &Element = &self.elements[head];
        std::iter::once(head).chain(head.substitutes.iter().map(|&own| &self.elements[own]))
    }

    /// Adds an element that has nothing but a name and a type, and gives its index.
    pub fn add_element(&mut self, name: &Name, ty: TypeRef, is_global: bool) -> usize {
        self.elements.push(Element {
            name: name.clone(),
            ty,
            is_global,
            is_abstract: false,
            is_nillable: false,
            block: Derivations::default(),
            default: None,
            substitutes: Vec::new(),
            identities: Vec::new(),
            alternatives: Vec::new(),
        });
        self.elements.len() - 1
    }

    /// Adds a complex type that has only a `label` for messages.
    pub fn add_complex(&mut self, label: &Name, complex: Complex) -> TypeRef {
        self.types.push(Type {
            name: label.clone(),
            is_named: false,
            definition: Definition::Complex(complex),
        });
        TypeRef::Defined(self.types.len() - 1)
    }
}

/// Names a type.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum TypeRef {
    /// By the name that the runtime's table of built-in types has for it.
    Builtin(String),
    /// By its index in [`Rules::types`].
    Defined(usize),
}

/// The declaration of an element.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Element {
    pub name: Name,
    pub ty: TypeRef,
    /// The element may be a root, and is what a wildcard finds by this name.
    pub is_global: bool,
    pub is_abstract: bool,
    pub is_nillable: bool,
    pub block: Derivations,
    pub default: Option<Constant>,
    /// The elements that may stand for this one, at any distance.
    pub substitutes: Vec<usize>,
    pub identities: Vec<usize>,
    /// The first of these that holds gives the type, in place of `ty`.
    pub alternatives: Vec<Alternative>,
}

/// The declaration of an attribute, as a type uses it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Attribute {
    pub name: Name,
    pub ty: TypeRef,
    pub is_required: bool,
    /// The alternatives of the elements inside its element see the attribute too.
    pub is_inheritable: bool,
    pub default: Option<Constant>,
}

/// A value that is written in a schema.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Literal {
    pub text: String,
    /// The prefixes of the text's words, in case those are qualified names.
    pub prefixes: Vec<Prefix>,
}

impl Literal {
    /// The namespace that a prefix in the text stands for. "" is the default namespace's prefix.
    pub fn namespace_of(&self, prefix: &str) -> Option<&str> {
        let declared: Option<&Prefix> = self.prefixes.iter().find(|own| own.prefix == prefix);
        declared
            .map(|own| own.namespace.as_str())
            .or(prefix.is_empty().then_some(""))
    }
}

/// The declaration of a prefix.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Prefix {
    pub prefix: String,
    pub namespace: String,
}

/// A `default` or a `fixed`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Constant {
    pub literal: Literal,
    pub is_fixed: bool,
}

/// Ways of deriving a type.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Derivations {
    pub extension: bool,
    pub restriction: bool,
}

/// A simple or complex type.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Type {
    pub name: Name,
    /// `xsi:type` may give the name, which is otherwise only a label for messages.
    pub is_named: bool,
    pub definition: Definition,
}

/// How a type is made from others.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Definition {
    Restriction(TypeRef, Facets),
    List(TypeRef),
    Union(Vec<TypeRef>),
    Complex(Complex),
    /// The schemas don't say what the type holds.
    Unchecked,
}

/// The facets of one restriction.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Facets {
    pub white_space: Option<WhiteSpace>,
    pub limits: Vec<Limit>,
    /// A value must match one of the patterns, if there are any.
    pub patterns: Vec<Pattern>,
    /// The enumeration, if there is one.
    pub values: Vec<Literal>,
    /// Whether a date or time must have a zone, or must not, if `explicitTimezone` says either.
    pub needs_zone: Option<bool>,
}

/// What a simple type does with the white space in a text, before all else.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}

/// A facet that bounds a value, its length or its digits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Limit {
    /// The facet's name in XSD, such as `maxLength`.
    pub facet: String,
    pub value: String,
}

/// One `xs:pattern`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pattern {
    /// The pattern as the schema has it.
    pub text: String,
    /// The pattern in the syntax of the `regex` crates. `None` for a faulty one, which matches nothing.
    pub translated: Option<String>,
}

/// The attributes and content of a complex type, with those that it inherits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Complex {
    pub base: TypeRef,
    pub is_extension: bool,
    pub is_abstract: bool,
    /// A DataSet's own schema and DiffGram may stand for the content.
    pub may_be_data_set: bool,
    pub block: Derivations,
    pub attributes: Vec<Attribute>,
    pub other_attributes: Option<Any>,
    pub content: Content,
    pub open_content: Option<OpenContent>,
}

/// What may be between an element's tags.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Content {
    Empty,
    /// A value of this type.
    Text(TypeRef),
    /// These particles, one after the other.
    Elements(Vec<Particle>),
    /// These particles, with text among them.
    Mixed(Vec<Particle>),
}

impl Complex {
    /// A type that has these particles, and nothing else.
    pub fn holding(particles: Vec<Particle>) -> Self {
        Self {
            base: TypeRef::Builtin("anyType".into()),
            is_extension: false,
            is_abstract: false,
            may_be_data_set: false,
            block: Derivations::default(),
            attributes: Vec::new(),
            other_attributes: None,
            content: Content::Elements(particles),
            open_content: None,
        }
    }
}

/// XSD 1.1's elements that may stand among, or after, those of a content model.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OpenContent {
    pub any: Any,
    /// The elements come only after all the others.
    pub is_suffix: bool,
}

/// A term of a content model, and how often it occurs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Particle {
    pub min: u32,
    pub max: u32,
    pub term: Term,
}

/// What a particle stands for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Term {
    /// This element, or a substitute for it.
    Element(usize),
    Any(Any),
    Group(Compositor, Vec<Particle>),
}

/// `xs:sequence`, `xs:choice` or `xs:all`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Compositor {
    Sequence,
    Choice,
    All,
}
