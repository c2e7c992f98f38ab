//! One version of a contract, in each form that the comparison asks about.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};
use std::ops::Deref;
use std::path::Path;

use dcs_rules::Rules;
use dcs_runtime::__private::SimpleTypes;

use crate::diagnostic::Diagnostics;
use crate::model::{self, Model};
use crate::schema::{Literal, Origin, Schemas, TypeId, TypeRef};
use crate::vocabulary::Name;
use crate::{Config, Error, pipeline};

/// The components of one version, to which it derefs, with its rules and its generated code.
pub(super) struct Version {
    schemas: Schemas,
    pub(super) config: Config,
    pub(super) rules: Rules,
    pub(super) model: Model,
    /// Why no code can be generated with the settings, if so.
    pub(super) errors: Vec<String>,
    /// The concrete named types that derive from each type.
    subtypes: HashMap<TypeId, Vec<TypeId>>,
    simple_types: OnceCell<Option<SimpleTypes>>,
}

impl Version {
    pub(super) fn load(config: &Config, path: &Path) -> Result<Self, Error> {
        let schemas: Schemas = pipeline::resolve(config, path)?;
        let config: Config = config.clone().clients(true);
        let mut diagnostics = Diagnostics::default();
        let (model, rules) = model::build_with_rules(
            &schemas,
            &config,
            &mut diagnostics,
            &mut Diagnostics::default(),
        );
        let mut subtypes: HashMap<TypeId, Vec<TypeId>> = HashMap::new();
        let is_concrete = |&id: &TypeId| {
            schemas[id].origin == Origin::Named
                && schemas
                    .complex(TypeRef::Defined(id))
                    .is_some_and(|own| !own.is_abstract)
        };
        for id in schemas.type_ids().filter(is_concrete) {
            for base in schemas.ancestry(id).skip(1) {
                subtypes.entry(base).or_default().push(id);
            }
        }
        Ok(Self {
            schemas,
            config,
            rules,
            model,
            errors: diagnostics.into_error_messages(),
            subtypes,
            simple_types: OnceCell::new(),
        })
    }

    pub(super) fn subtypes(&self, base: TypeId) -> BTreeMap<&Name, TypeId> {
        let subtypes = self.subtypes.get(&base).into_iter().flatten();
        subtypes.map(|&id| (&self[id].name, id)).collect()
    }

    /// A text that equal values share, if the validator takes `literal` for a `ty`.
    pub(super) fn value_of(&self, ty: TypeRef, literal: &Literal) -> Option<String> {
        let types = self
            .simple_types
            .get_or_init(|| SimpleTypes::new(self.rules.clone()));
        types
            .as_ref()?
            .key(&model::rule_type(ty), &literal.to_rule())
    }
}

impl Deref for Version {
    type Target = Schemas;

    fn deref(&self) -> &Schemas {
        &self.schemas
    }
}
