//! XML documents to resolved XSD components.

mod alternatives;
mod annotation;
mod arrays;
mod complex;
pub(crate) mod components;
mod cycles;
mod derivation;
pub(crate) mod identity;
mod index;
mod overrides;
mod pattern;
mod profile;
mod raw;
mod reach;
mod reference;
pub(crate) mod service;
mod shapes;
mod simple;
mod syntax;
pub(crate) mod unchecked;
mod wildcard;

use std::collections::HashSet;

pub(crate) use components::*;
use index::{Declaration, Index, Space};
use reach::Reach;
pub(crate) use shapes::XmlShape;

use crate::Config;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::load::{Element, Loaded, Missing, Schema};
use crate::vocabulary::{Name, SER, WSDL};

/// Turns declarations into components. Every top-level one has its id before any is read, so
/// references may point anywhere.
struct Resolver<'a, 'r> {
    loaded: &'r Loaded<'a>,
    config: &'r Config,
    index: &'r Index<'a>,
    diagnostics: &'r mut Diagnostics,
    schemas: Schemas,
    /// The XML of each type, for the profile check.
    type_syntax: Vec<(TypeId, Element<'a>, Context<'a>)>,
    /// Namespaces that were imported, are missing, and were needed.
    needed: Vec<&'a str>,
    /// The names, or with "" the whole namespaces, for which a warning has said what is assumed.
    tolerated: HashSet<(&'a str, &'a str)>,
    /// Some binding uses SOAP encoding.
    has_encoding: bool,
    unchecked: unchecked::UncheckedRules,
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

impl<'a> Context<'a> {
    /// The namespace and local part of a qualified name that is written on `holder`.
    fn resolve<'h>(self, holder: Element<'h>, qname: &'h str) -> Option<(&'h str, &'h str)>
    where
        'a: 'h,
    {
        match holder.resolve(qname)? {
            // A schema with no namespace takes on its includer's.
            ("", local) if self.schema.root.target_namespace().is_empty() => {
                Some((self.schema.namespace, local))
            }
            name => Some(name),
        }
    }
}

/// The result may be used only if no error was reported.
pub(crate) fn resolve(
    loaded: &Loaded<'_>,
    config: &Config,
    diagnostics: &mut Diagnostics,
) -> Schemas {
    let before = diagnostics.clone();
    let schemas = resolve_within(loaded, config, None, diagnostics);
    if config.only.is_empty() || diagnostics.error_count() == before.error_count() {
        return schemas;
    }
    // The faults may all lie in what isn't wanted. That is left out only now, since it has a say in names.
    *diagnostics = before;
    resolve_within(
        loaded,
        config,
        Some(&Reach::new(loaded, &config.only)),
        diagnostics,
    )
}

fn resolve_within<'a>(
    loaded: &Loaded<'a>,
    config: &Config,
    reach: Option<&Reach<'a>>,
    diagnostics: &mut Diagnostics,
) -> Schemas {
    let index = Index::new(loaded, reach, diagnostics);
    let mut resolver = Resolver {
        loaded,
        config,
        index: &index,
        diagnostics,
        schemas: index.placeholders(config),
        type_syntax: Vec::new(),
        needed: Vec::new(),
        tolerated: HashSet::new(),
        has_encoding: loaded.has_encoding(),
        unchecked: unchecked::UncheckedRules::new(),
    };
    resolver.schemas.is_1_1 = loaded.is_1_1;
    let given = loaded
        .schemas
        .iter()
        .filter(|schema| loaded.given_files.contains(&schema.root.file()));
    resolver.schemas.given_namespaces = given.map(|schema| schema.namespace.into()).collect();
    for declaration in &index.declarations {
        resolver.declaration(*declaration);
    }
    resolver.share_identities();
    resolver.check_key_references();
    resolver.report_unchecked();
    resolver.note_needs_of_messages(reach);
    resolver.schemas.interfaces = service::read(&mut resolver, reach.is_some());
    resolver.report_missing_imports();
    resolver.note_prefixes();
    resolver.schemas.namespaces.extend(
        loaded
            .services
            .iter()
            .map(|service| service.target_namespace().to_owned()),
    );

    if cycles::check(&resolver.schemas, resolver.diagnostics) {
        derivation::complete(&mut resolver.schemas, resolver.diagnostics);
        resolver.check_profile(config.profile);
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
            _ if self.is_encoded_array(element) => {
                Definition::Complex(self.encoded_array(id, element, context))
            }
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
        ty.docs = annotation::documentation(element, self.config);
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

    /// A message that names something in a missing namespace means that a schema was not saved.
    fn note_needs_of_messages(&mut self, reach: Option<&Reach<'a>>) {
        let messages = self
            .loaded
            .services
            .iter()
            .flat_map(|service| service.children_named(WSDL, "message"));
        let wanted = messages.filter(|&message| reach.is_none_or(|reach| reach.includes(message)));
        for part in wanted.flat_map(|message| message.children_named(WSDL, "part")) {
            let name = part
                .attribute("element")
                .and_then(|qname| part.resolve(qname));
            if let Some((namespace, _)) = name.filter(|(namespace, _)| !self.is_raw(namespace)) {
                self.needed.push(namespace);
            }
        }
    }

    fn report_missing_imports(&mut self) {
        for missing in self
            .loaded
            .missing
            .iter()
            .filter(|missing| !missing.is_reported)
        {
            let Missing {
                namespace,
                diagnostic,
                ..
            } = missing;
            let with_hint = |hint: String| Diagnostic::with_hint(diagnostic.clone(), hint);
            if self.needed.contains(namespace) {
                let offer =
                    format!("or `raw_namespace({namespace:?})` makes raw XML of what refers to it");
                self.diagnostics
                    .push(with_hint(format!("{}; {offer}", diagnostic.hint())));
            } else if missing.location.is_some() && !self.is_raw(namespace) {
                self.diagnostics.tolerate(with_hint(
                    "the import is left out, since nothing needs it".into(),
                ));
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
