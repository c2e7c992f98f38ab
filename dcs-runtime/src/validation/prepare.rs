//! Makes the validator's [`Schema`] from the rules. Both last as long as the program.

use std::collections::HashMap;
use std::sync::OnceLock;

use dcs_rules::content::Model;
use dcs_rules::{self as rule, Rules, TypeRef, UNBOUNDED, Wildcard};

use super::alternatives;
use super::schema::*;
use super::simple::{BUILT_IN, Facets, Pattern};
use crate::xml::namespace::Namespace;
use crate::xml::tag_name::{TagName, name_bit};

/// What `xs:anyType` takes, of elements and of attributes.
static ANYTHING: Any = Any::new(Wildcard::ANY, Process::Lax);

/// The rules, and one `Namespace` for each URI in them so far.
struct Preparer {
    rules: &'static Rules,
    namespaces: HashMap<&'static str, &'static Namespace>,
}

/// `None` if the rules name a built-in type that the runtime lacks, which would be a fault of dcs.
pub(super) fn prepare(rules: Rules) -> Option<Schema> {
    let rules: &'static Rules = Box::leak(Box::new(rules));
    let mut preparer = Preparer {
        rules,
        namespaces: HashMap::new(),
    };
    let mut types: Vec<Type> = preparer.built_in_types();
    for ty in &rules.types {
        types.push(preparer.defined_type(ty)?);
    }
    let mut schema = Schema {
        elements: rules
            .elements
            .iter()
            .map(|own| preparer.element(own))
            .collect::<Option<_>>()?,
        types,
        attributes: preparer.attributes(&rules.attributes)?,
        identities: &rules.identities,
        element_names: sorted(names(&rules.elements, 0, |own| {
            own.is_global.then_some(&own.name)
        })),
        type_names: type_names(rules),
        is_1_1: rules.is_1_1,
        attribute_names: sorted(names(&rules.attributes, 0, |own| Some(&own.name))),
    };
    for index in 0..schema.elements.len() {
        schema.elements[index].plain_text = schema.plain_text_of(&schema.elements[index]);
    }
    Some(schema)
}

/// A local name, its namespace, and the index of the component that has the name.
type Entry = (&'static str, &'static str, usize);

/// The entries for those `components` that `name_of` gives a name, which are counted from `first`.
fn names<T>(
    components: &'static [T],
    first: usize,
    name_of: fn(&T) -> Option<&rule::Name>,
) -> impl Iterator<Item = Entry> {
    components
        .iter()
        .zip(first..)
        .filter_map(move |(own, index)| {
            name_of(own).map(|name| (name.local.as_str(), name.namespace.as_str(), index))
        })
}

fn type_names(rules: &'static Rules) -> Names {
    let built_in = BUILT_IN.iter().enumerate().flat_map(|(index, builtin)| {
        builtin
            .names(rules.is_1_1)
            .map(move |(namespace, local)| (local, namespace, index))
    });
    let defined = names(&rules.types, BUILT_IN.len(), |own| {
        own.is_named.then_some(&own.name)
    });
    sorted(built_in.chain(defined))
}

fn sorted(entries: impl Iterator<Item = Entry>) -> Names {
    let mut entries: Vec<Entry> = entries.collect();
    entries.sort_unstable();
    Names(entries)
}

pub(super) fn built_in(name: &str) -> Option<usize> {
    BUILT_IN.iter().position(|builtin| builtin.name == name)
}

/// The index of a type in [`Schema::types`].
pub(super) fn index_of(ty: &TypeRef) -> Option<usize> {
    match ty {
        TypeRef::Builtin(name) => built_in(name),
        TypeRef::Defined(index) => Some(BUILT_IN.len() + index),
    }
}

impl Preparer {
    fn name(&mut self, name: &'static rule::Name) -> TagName {
        let namespace = self.namespaces.entry(&name.namespace);
        let namespace =
            namespace.or_insert_with(|| Box::leak(Box::new(Namespace::new(&name.namespace))));
        TagName::new(namespace, &name.local)
    }

    fn element(&mut self, element: &'static rule::Element) -> Option<Element> {
        Some(Element {
            name: self.name(&element.name),
            ty: index_of(&element.ty)?,
            is_abstract: element.is_abstract,
            is_nillable: element.is_nillable,
            block: element.block,
            default: element.default.as_ref(),
            substitutes: &element.substitutes,
            identities: &element.identities,
            alternatives: element
                .alternatives
                .iter()
                .map(alternatives::prepare)
                .collect::<Option<_>>()?,
            plain_text: None,
        })
    }

    fn attributes(&mut self, attributes: &'static [rule::Attribute]) -> Option<Vec<Attribute>> {
        let prepare = |own: &'static rule::Attribute| {
            Some(Attribute {
                name: self.name(&own.name),
                ty: index_of(&own.ty)?,
                is_required: own.is_required,
                is_inheritable: own.is_inheritable,
                default: own.default.as_ref(),
            })
        };
        attributes.iter().map(prepare).collect()
    }

    fn built_in_types(&self) -> Vec<Type> {
        let types = BUILT_IN.iter().map(|builtin| Type {
            name: builtin.name,
            base: built_in(builtin.base),
            definition: match builtin.name {
                "anyType" => Definition::Complex(Box::new(self.any_type())),
                "unknown" => Definition::Unchecked,
                _ => Definition::Builtin(builtin),
            },
            simple: OnceLock::new(),
        });
        types.collect()
    }

    fn any_type(&self) -> Complex {
        let children = rule::Particle {
            min: 0,
            max: UNBOUNDED,
            term: rule::Term::Any(ANYTHING.clone()),
        };
        Complex {
            is_extension: false,
            is_abstract: false,
            may_be_data_set: false,
            block: Derivations::default(),
            attributes: Vec::new(),
            required_attributes: 0,
            other_attributes: Some(&ANYTHING),
            open_content: None,
            content: Content::Mixed(self.model(&[children])),
        }
    }

    fn defined_type(&mut self, ty: &'static rule::Type) -> Option<Type> {
        let (base, definition): (usize, Definition) = match &ty.definition {
            rule::Definition::Restriction(base, own) => {
                (index_of(base)?, Definition::Restriction(facets(own)))
            }
            rule::Definition::List(item) => {
                (Schema::ANY_SIMPLE_TYPE, Definition::List(index_of(item)?))
            }
            rule::Definition::Union(members) => {
                let members: Option<Vec<usize>> = members.iter().map(index_of).collect();
                (Schema::ANY_SIMPLE_TYPE, Definition::Union(members?))
            }
            rule::Definition::Complex(own) => (
                index_of(&own.base)?,
                Definition::Complex(Box::new(self.complex(own)?)),
            ),
            rule::Definition::Unchecked => (Schema::ANY_TYPE, Definition::Unchecked),
        };
        Some(Type {
            name: &ty.name.local,
            base: Some(base),
            definition,
            simple: OnceLock::new(),
        })
    }

    fn complex(&mut self, complex: &'static rule::Complex) -> Option<Complex> {
        Some(Complex {
            is_extension: complex.is_extension,
            is_abstract: complex.is_abstract,
            may_be_data_set: complex.may_be_data_set,
            block: complex.block,
            attributes: self.attributes(&complex.attributes)?,
            required_attributes: complex
                .attributes
                .iter()
                .filter(|own| own.is_required)
                .count(),
            other_attributes: complex.other_attributes.as_ref(),
            open_content: complex.open_content.as_ref(),
            content: match &complex.content {
                rule::Content::Empty => Content::Empty,
                rule::Content::Text(ty) => Content::Text(index_of(ty)?),
                rule::Content::Elements(particles) => Content::Elements(self.model(particles)),
                rule::Content::Mixed(particles) => Content::Mixed(self.model(particles)),
            },
        })
    }

    fn model(&self, particles: &[rule::Particle]) -> Model {
        Model::new(particles, self.rules, |local| name_bit(local.as_bytes()))
    }
}

fn facets(given: &'static rule::Facets) -> Facets {
    let pattern = |own: &'static rule::Pattern| Pattern::new(&own.text, own.translated.as_deref());
    Facets {
        white_space: given.white_space,
        limits: &given.limits,
        patterns: given.patterns.iter().map(pattern).collect(),
        values: &given.values,
        needs_zone: given.needs_zone,
    }
}
