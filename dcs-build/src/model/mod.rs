//! XSD components to Rust-shaped types: patterns recognised, names, modules and boxes decided.

mod aliases;
mod alternatives;
mod arrays;
mod boxing;
mod clashes;
mod clients;
mod complex;
mod constants;
mod content;
mod depth;
mod docs;
mod documents;
pub(crate) mod encoding;
mod groups;
mod habits;
pub(crate) mod ident;
mod member_names;
mod methods;
mod names;
mod nil;
mod open_content;
mod replacements;
mod roots;
mod rules;
mod servers;
mod settings;
mod simple;
pub(crate) mod types;

use std::collections::{HashMap, HashSet, VecDeque};

pub(crate) use clients::{Client, Operation};
use content::Node;
pub(crate) use methods::{Api, Constructor, DefaultValue, Method, method_name};
#[cfg(feature = "cli")]
pub(crate) use names::namespace_module;
#[cfg(feature = "_diff")]
pub(crate) use rules::type_ref as rule_type;
pub(crate) use servers::Server;
pub(crate) use settings::check_code;
pub(crate) use types::*;

use crate::Config;
use crate::config::Edition;
use crate::diagnostic::{Diagnostic, Diagnostics};
pub(crate) use crate::schema::service::{Binding, Document, Piece, Policy, Port};
use crate::schema::{ElementId, Origin, Schemas, TypeId, TypeRef};
use crate::vocabulary::Name;

/// Makes the definitions for the components of the schemas, each once.
struct Builder<'r> {
    schemas: &'r Schemas,
    config: &'r Config,
    edition: Edition,
    diagnostics: &'r mut Diagnostics,
    model: Model,
    /// The Rust type of each schema type, leaving its subtypes aside.
    exact: HashMap<TypeId, Ty>,
    /// The definition made for a schema type.
    defs: HashMap<TypeId, DefId>,
    /// Each type that only renames another, and that other.
    originals: HashMap<TypeId, TypeId>,
    /// The alias made for such a type.
    aliases: HashMap<TypeId, DefId>,
    /// The types whose names lose the ending `Type`.
    trimmed: HashSet<TypeId>,
    /// The annotations on the references to elements in the type that is being filled.
    reference_docs: HashMap<ElementId, &'r str>,
    /// By base and subtypes.
    families: HashMap<Vec<TypeId>, DefId>,
    groups: HashMap<Node, DefId>,
    /// The Rust type of each element that has alternatives.
    alternatives: HashMap<ElementId, Ty>,
    /// The named types that derive from each type, at any distance.
    subtypes: HashMap<TypeId, Vec<TypeId>>,
    /// The elements that may stand for each head, at any distance.
    substitutes: HashMap<ElementId, Vec<ElementId>>,
    /// Definitions whose members are still to be made. A queue lets types refer to each other freely.
    pending: VecDeque<(DefId, TypeId, complex::Pattern)>,
    /// The types that SOAP encoding needs.
    encoded: encoding::Places,
    replacements: replacements::Replacements<'r>,
    /// How many more particles may be expanded.
    budget: usize,
}

pub(crate) fn build(schemas: &Schemas, config: &Config, diagnostics: &mut Diagnostics) -> Model {
    build_and(schemas, config, diagnostics, |builder| {
        builder.model.rules = config.validation.then(|| builder.rules());
    })
}

/// The model, and the schemas' rules as far as they are right. The faults of those go to `of_rules`.
#[cfg(feature = "_diff")]
pub(crate) fn build_with_rules(
    schemas: &Schemas,
    config: &Config,
    diagnostics: &mut Diagnostics,
    of_rules: &mut Diagnostics,
) -> (Model, dcs_rules::Rules) {
    let mut rules = dcs_rules::Rules::default();
    let model = build_and(schemas, config, diagnostics, |builder| {
        std::mem::swap(builder.diagnostics, of_rules);
        rules = builder.rules();
        std::mem::swap(builder.diagnostics, of_rules);
    });
    (model, rules)
}

/// Runs `add_rules` once all types are defined.
fn build_and(
    schemas: &Schemas,
    config: &Config,
    diagnostics: &mut Diagnostics,
    add_rules: impl FnOnce(&mut Builder<'_>),
) -> Model {
    let mut builder = Builder::new(schemas, config, diagnostics);
    // A type that stands in for a standard one is generated only if something refers to it.
    for id in schemas
        .type_ids()
        .filter(|&id| schemas[id].origin == Origin::Named && !schemas[id].is_stand_in())
    {
        builder.place(TypeRef::Defined(id), "");
        let ty: Ty = builder.place(TypeRef::Defined(id), &schemas[id].name.namespace);
        builder.model.held_as.push((
            schemas[id].name.clone(),
            Field::new("", ty, Wire::new(Term::Content)),
        ));
    }
    builder.roots();
    // `only` may name operations, even where no client is wanted.
    if config.has_clients() || !config.only.is_empty() {
        builder.clients();
    }
    while let Some((def, id, pattern)) = builder.pending.pop_front() {
        builder.find_reference_docs(id);
        builder.fill(def, id, pattern);
        builder.name_items(def, id);
    }
    builder.rename_encoded_items();
    builder.list_simple_types();
    builder.check_big_types();

    add_rules(&mut builder);

    let mut model = builder.model;
    settings::check(schemas, config, diagnostics);
    nil::mark_keepers(&mut model);
    constants::mark_holders(&mut model);
    boxing::arrange(&mut model);
    methods::choose(&mut model, config);
    names::assign(&mut model, config, diagnostics);
    servers::assign_names(&mut model);
    settings::apply(&mut model, config, diagnostics);
    methods::bare_flags(&mut model, Edition::of(config));
    docs::describe_the_wire(&mut model, Edition::of(config));
    depth::limit(&mut model, diagnostics);
    model
}

impl<'r> Builder<'r> {
    fn new(schemas: &'r Schemas, config: &'r Config, diagnostics: &'r mut Diagnostics) -> Self {
        let replacements = replacements::Replacements::resolve(schemas, config, diagnostics);
        let originals: HashMap<TypeId, TypeId> = aliases::originals(schemas, config, &replacements);
        let mut subtypes: HashMap<TypeId, Vec<TypeId>> = HashMap::new();
        for id in schemas
            .type_ids()
            .filter(|&id| schemas[id].origin == Origin::Named && !originals.contains_key(&id))
        {
            for base in schemas.ancestry(id).skip(1) {
                subtypes.entry(base).or_default().push(id);
            }
        }
        for list in subtypes.values_mut() {
            list.sort_by_key(|&id| (&schemas[id].name.local, &schemas[id].name.namespace));
        }
        let mut substitutes: HashMap<ElementId, Vec<ElementId>> = HashMap::new();
        for id in schemas.global_elements() {
            for head in schemas.heads(id) {
                substitutes.entry(head).or_default().push(id);
            }
        }
        for list in substitutes.values_mut() {
            list.sort_by_key(|&id| (&schemas[id].name.local, &schemas[id].name.namespace));
        }
        Self {
            schemas,
            config,
            edition: Edition::of(config),
            replacements,
            originals,
            aliases: HashMap::new(),
            trimmed: habits::trimmed_types(schemas, config),
            reference_docs: HashMap::new(),
            diagnostics,
            model: Model {
                prefixes: schemas.prefixes.clone(),
                documents: schemas.documents.clone(),
                ..Model::default()
            },
            exact: HashMap::new(),
            defs: HashMap::new(),
            families: HashMap::new(),
            groups: HashMap::new(),
            alternatives: HashMap::new(),
            subtypes,
            substitutes,
            pending: VecDeque::new(),
            encoded: encoding::Places::default(),
            budget: config.max_expansion,
        }
    }

    /// The Rust type of a place that the namespace `home` declares as `ty`, and that may so hold a subtype.
    fn place(&mut self, ty: TypeRef, home: &str) -> Ty {
        match ty {
            TypeRef::Builtin(builtin, name) => self.replaced_builtin(builtin, name, false),
            TypeRef::Defined(id) => self
                .family(id, home)
                .map_or_else(|| self.exact(id), Ty::Def),
        }
    }

    fn exact(&mut self, id: TypeId) -> Ty {
        if let Some(ty) = self.exact.get(&id) {
            return ty.clone();
        }
        let declared = &self.schemas[id];
        let is_nameable = matches!(declared.origin, Origin::Named | Origin::Global(_));
        let replacement = self
            .config
            .extern_types
            .iter()
            .find(|(name, _)| is_nameable && declared.name.is_meant_by(name));
        let ty = match (replacement, self.schemas.simple(TypeRef::Defined(id))) {
            (Some((_, path)), _) => {
                let def = self.define(id, Class::Contract, Kind::Opaque);
                self.model[def].visibility = Visibility::Extern(path.clone());
                if self.is_shared(id) {
                    Ty::Shared(def)
                } else {
                    Ty::Def(def)
                }
            }
            (None, Some(simple)) => {
                let usual = self.simple_type(id, simple);
                self.replaced_text(id, usual)
            }
            (None, None) => match self.originals.get(&id) {
                Some(&original) => self.alias(id, original),
                None => self.complex_type(id),
            },
        };
        self.exact.insert(id, ty.clone());
        ty
    }

    fn rules(&mut self) -> dcs_rules::Rules {
        let mut rules = rules::compile(self.schemas, self.config, self.diagnostics);
        self.add_array_rules(&mut rules);
        rules
    }

    /// The doc comment of a field that holds a `ty`.
    fn field_docs(&self, docs: &str, ty: TypeRef) -> String {
        if self.config.validation {
            rules::with_facets(docs, ty, self.schemas)
        } else {
            docs.into()
        }
    }

    /// Adds the definition of a schema type.
    fn define(&mut self, id: TypeId, class: Class, kind: Kind) -> DefId {
        let ty = &self.schemas[id];
        let generic = ty
            .annotations
            .generic_name
            .as_ref()
            .filter(|short| ty.name.local.starts_with(*short));
        let mut def = Def::new(&ty.name.namespace, generic.unwrap_or(&ty.name.local), kind);
        def.info = Info {
            name: ty.name.clone(),
            class,
            is_anonymous: ty.origin != Origin::Named,
            is_value: ty.annotations.is_value_type,
            ..Info::default()
        };
        def.docs = ty.docs.clone();
        def.naming.is_late = ty.is_stand_in();
        def.naming.is_trimmed = self.trimmed.contains(&id);
        match ty.origin {
            Origin::Named => {
                (def.schema_name, def.naming.rank) = (Some(ty.name.clone()), Rank::Type)
            }
            Origin::Global(element) => {
                def.schema_name = Some(ty.name.clone());
                def.naming.rank = Rank::Element;
                def.info.root = Some(self.element_wire(element));
                def.data_set_schema = self.schemas[element].data_set_schema.clone();
                def.docs = [&self.schemas[element].docs, &ty.docs]
                    .map(String::as_str)
                    .join("\n\n");
            }
            Origin::Local(owner) => def.naming.parent = self.public_owner(owner),
            Origin::Redefined => {}
        }
        if let Some(parent) = def.naming.parent {
            def.info.name.local =
                format!("{}.{}", self.model[parent].info.name.local, ty.name.local);
        }
        let def = self.model.add(def);
        self.defs.insert(id, def);
        def
    }

    /// The nearest type around something that has a Rust type of its own.
    fn public_owner(&mut self, owner: Option<TypeId>) -> Option<DefId> {
        let owner: TypeId = owner.map(|owner| *self.originals.get(&owner).unwrap_or(&owner))?;
        // Simple content has no definition until its text has a type, so asking for one would not end.
        if self
            .schemas
            .complex(TypeRef::Defined(owner))
            .is_some_and(|complex| complex.text.is_none() || !self.is_bare_text(owner))
        {
            self.exact(owner);
        }
        match (self.defs.get(&owner), self.schemas[owner].origin) {
            (Some(&def), _) if self.model[def].visibility == Visibility::Public => Some(def),
            (_, Origin::Local(outer)) => self.public_owner(outer),
            _ => None,
        }
    }

    /// The named types that `xsi:type` may give a simple value.
    fn list_simple_types(&mut self) {
        let has_text = |id: TypeId| {
            self.schemas
                .complex(TypeRef::Defined(id))
                .is_none_or(|complex| complex.text.is_some())
        };
        let named = self
            .schemas
            .type_ids()
            .filter(|&id| self.schemas[id].origin == Origin::Named && has_text(id));
        let mut names: Vec<Name> = named.map(|id| self.schemas[id].name.clone()).collect();
        names.sort();
        self.model.simple_types = names;
    }
}
