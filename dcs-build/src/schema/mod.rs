//! XML documents to resolved XSD components.

mod annotation;
mod complex;
pub(crate) mod components;
mod cycles;
mod derivation;
mod index;
mod policy;
mod profile;
mod reference;
pub(crate) mod service;
mod shapes;
mod simple;
mod syntax;

pub(crate) use components::*;
use index::{Declaration, Index, Space};
pub(crate) use shapes::XmlShape;

use crate::Profile;
use crate::diagnostic::Diagnostics;
use crate::load::{Element, Loaded, Schema};
use crate::vocabulary::{Name, SER, WSDL};

/// Turns declarations into components. Every top-level one has its id before any is read, so
/// references may point anywhere.
struct Resolver<'a, 'r> {
    loaded: &'r Loaded<'a>,
    index: &'r Index<'a>,
    diagnostics: &'r mut Diagnostics,
    schemas: Schemas,
    /// The XML of each type, for the profile check.
    type_syntax: Vec<(TypeId, Element<'a>, Context<'a>)>,
    /// Namespaces that were imported, are missing, and were needed.
    needed: Vec<&'a str>,
}

/// Where a construct stands.
#[derive(Clone, Copy)]
struct Context<'a> {
    schema: Schema<'a>,
    /// The top-level declaration that holds it.
    top: Declaration<'a>,
    /// The nearest type around it.
    owner: Option<TypeId>,
}

/// The result may be used only if no error was reported.
pub(crate) fn resolve(
    loaded: &Loaded<'_>,
    profile: Profile,
    diagnostics: &mut Diagnostics,
) -> Schemas {
    let index = Index::new(loaded, diagnostics);
    let schemas = index.placeholders();
    let mut resolver = Resolver {
        loaded,
        index: &index,
        diagnostics,
        schemas,
        type_syntax: Vec::new(),
        needed: Vec::new(),
    };
    for declaration in &index.declarations {
        resolver.declaration(*declaration);
    }
    resolver.check_message_parts();
    resolver.report_missing_imports();
    resolver.note_prefixes();
    resolver.schemas.services = service::read(&loaded.services, &index);
    resolver.schemas.namespaces.extend(
        loaded
            .services
            .iter()
            .map(|service| service.target_namespace().to_owned()),
    );

    if cycles::check(&resolver.schemas, resolver.diagnostics) {
        derivation::complete(&mut resolver.schemas, resolver.diagnostics);
        resolver.check_profile(profile);
    }
    resolver.schemas
}

impl<'a> Resolver<'a, '_> {
    fn declaration(&mut self, top: Declaration<'a>) {
        let element = top.element;
        let context = Context {
            schema: top.schema,
            top,
            owner: None,
        };
        match top.space {
            Space::Type => self.type_definition(TypeId(top.id), element, context),
            Space::Element => {
                self.schemas.elements[top.id] =
                    self.element(element, Some(ElementId(top.id)), context)
            }
            Space::Attribute => {
                self.schemas.attributes[top.id] = self.attribute(element, true, context)
            }
            Space::Group => self.named_group(GroupId(top.id), element, context),
            Space::AttributeGroup => {
                self.schemas.attribute_groups[top.id] = self.attribute_set(element, context)
            }
        }
    }

    fn type_definition(&mut self, id: TypeId, element: Element<'a>, context: Context<'a>) {
        self.type_syntax.push((id, element, context));
        let definition = match element.name() {
            "simpleType" => Definition::Simple(self.simple_type(id, element, context)),
            _ => Definition::Complex(self.complex_type(
                id,
                element,
                Context {
                    owner: Some(id),
                    ..context
                },
            )),
        };
        let ty = &mut self.schemas.types[id.0];
        ty.definition = definition;
        ty.docs = annotation::documentation(element);
        ty.annotations = annotation::of_type(element);
    }

    /// Adds a type that has no name.
    fn anonymous_type(
        &mut self,
        element: Element<'a>,
        origin: Origin,
        label: String,
        context: Context<'a>,
    ) -> TypeRef {
        let id = self.schemas.add_type(
            Name::new(context.schema.namespace, &label),
            origin,
            element.span(),
        );
        self.type_definition(id, element, context);
        TypeRef::Defined(id)
    }

    /// A message that names an element no file has means that a schema was not saved.
    fn check_message_parts(&mut self) {
        let messages = self
            .loaded
            .services
            .iter()
            .flat_map(|service| service.children_named(WSDL, "message"));
        for part in messages.flat_map(|message| message.children_named(WSDL, "part")) {
            if let Some(name) = part
                .attribute("element")
                .and_then(|qname| self.qualified_name(part, "element", qname))
            {
                self.look_up(Space::Element, name, part, "element");
            }
        }
    }

    fn report_missing_imports(&mut self) {
        for missing in &self.loaded.missing {
            if self.needed.contains(&missing.namespace) {
                self.diagnostics.push(missing.diagnostic.clone());
            } else if missing.has_location {
                self.diagnostics.warn(missing.diagnostic.clone());
            }
        }
    }

    fn note_prefixes(&mut self) {
        for schema in self
            .loaded
            .schemas
            .iter()
            .filter(|schema| !schema.is_built_in)
        {
            self.schemas.namespaces.insert(schema.namespace.to_owned());
            self.schemas.uses_ser |= schema.namespace == SER
                || schema
                    .root
                    .children()
                    .any(|link| link.attribute("namespace") == Some(SER));
            // These say nothing about a namespace, or are the writer's own.
            let is_telling = |prefix: &str| {
                prefix.len() > 1
                    && !prefix.starts_with("xml")
                    && !prefix.ends_with("tns")
                    && !prefix.ends_with(char::is_numeric)
            };
            for (prefix, uri) in schema
                .root
                .prefixes()
                .filter(|(prefix, _)| is_telling(prefix))
            {
                self.schemas
                    .prefixes
                    .entry(uri.to_owned())
                    .or_insert_with(|| prefix.to_owned());
            }
        }
    }
}
