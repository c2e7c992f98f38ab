//! Gives each top-level declaration an id, settling duplicates, redefinitions and overrides.

use std::collections::HashMap;

use super::overrides::Overrides;
use super::reach::Reach;
use super::syntax::{self, Strays, content};
use super::{AttributeDecl, AttributeSet, Compositor, ElementDecl, Group, Origin, Schemas};
use crate::diagnostic::{Diagnostic, Diagnostics, Source};
use crate::load::{Element, Loaded, Schema};
use crate::vocabulary::{Builtin, Name, is_ncname};

/// The separate spaces that XSD's names live in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
}

impl Space {
    pub(super) fn of(element: Element<'_>) -> Option<Self> {
        match element.name() {
            "simpleType" | "complexType" => Some(Self::Type),
            "element" => Some(Self::Element),
            "attribute" => Some(Self::Attribute),
            "group" => Some(Self::Group),
            "attributeGroup" => Some(Self::AttributeGroup),
            _ => None,
        }
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Type => "type",
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
        }
    }
}

/// A top-level declaration, with the id that it will have.
#[derive(Clone, Copy)]
pub(super) struct Declaration<'a> {
    pub(super) space: Space,
    pub(super) id: usize,
    pub(super) name: &'a str,
    pub(super) element: Element<'a>,
    pub(super) schema: Schema<'a>,
    /// The id of the declaration that this one redefines.
    pub(super) original: Option<usize>,
}

/// The top-level declarations of all the files, by kind and name.
#[derive(Default)]
pub(super) struct Index<'a> {
    pub(super) declarations: Vec<Declaration<'a>>,
    pub(super) by_name: HashMap<(Space, &'a str, &'a str), Declaration<'a>>,
    counts: HashMap<Space, usize>,
}

impl<'a> Index<'a> {
    /// With a `reach`, it leaves out all that lies beyond.
    pub(super) fn new(
        loaded: &Loaded<'a>,
        reach: Option<&Reach<'a>>,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut index = Self::default();
        let mut redefinitions = Vec::new();
        let mut strays = Strays::new();
        let overrides = Overrides::new(loaded);
        for &schema in &loaded.schemas {
            if reach.is_none() {
                syntax::check(schema.root, &mut strays, diagnostics);
            }
            for element in content(schema.root) {
                if let Some(reach) = reach.filter(|_| !schema.is_built_in) {
                    if !reach.includes(element) {
                        continue;
                    }
                    syntax::check(element, &mut strays, diagnostics);
                }
                match element.name() {
                    "redefine" => redefinitions.extend(
                        content(element).map(|inner| (overrides.apply(inner, schema), schema)),
                    ),
                    _ => index.declare(
                        overrides.apply(element, schema),
                        schema,
                        loaded,
                        diagnostics,
                    ),
                }
            }
        }
        // The schema that was reached last is redefined first.
        redefinitions.sort_by_key(|(_, schema)| std::cmp::Reverse(schema.depth));
        for (element, schema) in redefinitions {
            let Some((space, name)) = space_and_name(element, diagnostics) else {
                continue;
            };
            match index.by_name.get(&(space, schema.namespace, name)) {
                Some(original) => index.add(space, name, element, schema, Some(original.id)),
                None if loaded.is_incomplete => {}
                None => diagnostics.error(
                    element.span_of("name"),
                    format!("there is no {} `{name}` to redefine", space.noun()),
                    "the redefined file must declare it",
                ),
            }
        }
        index
    }

    fn declare(
        &mut self,
        element: Element<'a>,
        schema: Schema<'a>,
        loaded: &Loaded<'a>,
        diagnostics: &mut Diagnostics,
    ) {
        let Some((space, name)) = space_and_name(element, diagnostics) else {
            return;
        };
        // Exports carry their own copy of the `ser:` schema, and some a stub of XSD's.
        if space == Space::Type && Builtin::named(schema.namespace, name).is_some() {
            return;
        }
        match self.by_name.get(&(space, schema.namespace, name)) {
            None => self.add(space, name, element, schema, None),
            Some(first) if first.schema.is_built_in || is_same(first.element, element) => {}
            Some(first) => {
                let message = format!(
                    "the {} `{name}` is defined twice, differently",
                    space.noun()
                );
                let twice = |hint: String| Diagnostic::new(element.span_of("name"), message, hint);
                if first.element.file() == element.file() {
                    diagnostics.tolerate(twice("the first definition is used".into()));
                } else {
                    diagnostics.push(twice(hint_for_rivals(first.element, element, loaded)));
                }
            }
        }
    }

    fn add(
        &mut self,
        space: Space,
        name: &'a str,
        element: Element<'a>,
        schema: Schema<'a>,
        original: Option<usize>,
    ) {
        let count = self.counts.entry(space).or_default();
        let declaration = Declaration {
            space,
            id: *count,
            name,
            element,
            schema,
            original,
        };
        *count += 1;
        self.declarations.push(declaration);
        self.by_name
            .insert((space, schema.namespace, name), declaration);
    }

    /// Components that hold each declaration's place.
    pub(super) fn placeholders(&self, config: &crate::Config) -> Schemas {
        let mut schemas = Schemas::default();
        for declaration in &self.declarations {
            let (name, span) = (
                Name::new(declaration.schema.namespace, declaration.name),
                declaration.element.span_of("name"),
            );
            match declaration.space {
                Space::Type => {
                    let id = schemas.add_type(name, Origin::Named, span);
                    schemas.types[id.0].is_built_in = declaration.schema.is_built_in;
                    if let Some(original) = declaration.original {
                        schemas.types[original].origin = Origin::Redefined;
                    }
                }
                Space::Element => schemas.elements.push(ElementDecl::new(name, span)),
                Space::Attribute => schemas.attributes.push(AttributeDecl {
                    is_global: true,
                    ..AttributeDecl::new(name, span)
                }),
                Space::Group => {
                    let docs = super::annotation::documentation(declaration.element, config);
                    let compositor = Compositor::Sequence;
                    schemas.groups.push(Group {
                        name,
                        owner: None,
                        span,
                        docs,
                        compositor,
                        particles: Vec::new(),
                    });
                }
                Space::AttributeGroup => schemas.attribute_groups.push(AttributeSet::default()),
            }
        }
        schemas
    }
}

/// What to do about two files that define one name differently.
fn hint_for_rivals(first: Element<'_>, second: Element<'_>, loaded: &Loaded<'_>) -> String {
    let other = loaded.sources[first.file()].path.display();
    // The WSDL that was given, and led to an element's file.
    let service_of = |element: Element<'_>| {
        let own = &loaded.sources[element.file()];
        let is_its_service = |service: &&Source<'_>| service.argument == own.argument;
        let mut services = loaded
            .services
            .iter()
            .map(|root| &loaded.sources[root.file()]);
        let is_service = loaded
            .services
            .iter()
            .any(|root| root.file() == element.file());
        if is_service {
            Some(&own.path)
        } else {
            services.find(is_its_service).map(|service| &service.path)
        }
    };
    match (service_of(first), service_of(second)) {
        (Some(a), Some(b)) if a != b => format!(
            "the other is in {other}; compile the services apart, as with \
             `Config::new().file_name(\"first.rs\").compile(&[{a:?}])` and the same with \"second.rs\" and {b:?}, \
             and include each in a module of its own: `mod first {{ dcs_runtime::include_generated!(\"first.rs\"); }}`"
        ),
        _ => format!("the other is in {other}; give only one version of a schema"),
    }
}

fn space_and_name<'a>(
    element: Element<'a>,
    diagnostics: &mut Diagnostics,
) -> Option<(Space, &'a str)> {
    let space = Space::of(element)?;
    if element.attribute("name").is_none() {
        diagnostics.error(
            element.span(),
            format!("a top-level {} has no name", space.noun()),
            "add a `name` attribute",
        );
    }
    Some((
        space,
        element.attribute("name").filter(|name| is_ncname(name))?,
    ))
}

/// Whether two declarations say the same, whatever their prefixes and documentation.
fn is_same(a: Element<'_>, b: Element<'_>) -> bool {
    fn meaning(element: Element<'_>) -> Vec<(&str, Vec<(&str, &str)>)> {
        let is_implied = |pair: &(&str, &str)| {
            matches!(
                pair,
                ("id", _)
                    | ("minOccurs" | "maxOccurs", "1")
                    | ("nillable" | "mixed" | "abstract", "false")
            )
        };
        let mut attributes: Vec<_> = element
            .attributes()
            .filter(|pair| !is_implied(pair))
            .map(|(name, value)| match name {
                "type" | "base" | "ref" | "itemType" | "memberTypes" | "substitutionGroup"
                | "refer" => (
                    name,
                    value
                        .split_whitespace()
                        .filter_map(|qname| element.resolve(qname))
                        .collect(),
                ),
                _ => (name, vec![("", value)]),
            })
            .collect();
        attributes.sort();
        attributes
    }
    a.name() == b.name()
        && meaning(a) == meaning(b)
        && content(a).count() == content(b).count()
        && content(a).zip(content(b)).all(|(a, b)| is_same(a, b))
}
