//! Gives every definition its module and name, and every member its name.

use std::collections::BTreeMap;

use super::ident::{self, Case, Names, WantedName};
use super::*;
use crate::vocabulary::Name;

pub(super) fn assign(model: &mut Model, config: &Config, diagnostics: &mut Diagnostics) {
    nest_dotted_names(model);
    name_types(model, config);
    let mut matched = vec![false; config.renames.len()];
    for id in model.ids() {
        name_members(model, id, config, &mut matched);
    }
    for ((name, _), _) in config
        .renames
        .iter()
        .zip(matched)
        .filter(|(_, matched)| !matched)
    {
        settings::check_renamed(model, name, diagnostics);
    }
}

/// `A.B` goes inside `A`, if there is a type `A`.
fn nest_dotted_names(model: &mut Model) {
    let is_named = |id: &DefId| matches!(model[*id].naming.rank, Rank::Type | Rank::Element);
    let mut by_name: HashMap<Name, DefId> = HashMap::new();
    for id in model.ids().filter(is_named) {
        by_name.entry(model[id].info.name.clone()).or_insert(id);
    }
    for id in model.ids() {
        let Naming {
            namespace,
            label,
            rank,
            parent,
            ..
        } = &model[id].naming;
        let Some((outer, inner)) = label.rsplit_once('.') else {
            continue;
        };
        let (parent, label) = match (rank, parent) {
            (Rank::Type, _) => match by_name.get(&Name::new(namespace, outer)) {
                Some(&outer) => (Some(outer), inner.to_owned()),
                None => continue,
            },
            // The type of an element with a dot in its name is not nested.
            (Rank::Part, Some(parent)) => {
                (None, format!("{}.{label}", model[*parent].info.name.local))
            }
            _ => continue,
        };
        model[id].naming.parent = parent;
        model[id].naming.label = label;
    }
}

/// When a definition gets its name: whether it is late, and then how many other names its own depends on.
fn generation(model: &Model, id: DefId) -> (bool, usize) {
    let line = || {
        std::iter::successors(Some(id), |&id| {
            model[id].naming.parent.or(model[id].naming.namesake)
        })
    };
    (line().any(|id| model[id].naming.is_late), line().count())
}

fn name_types(model: &mut Model, config: &Config) {
    let mut generations: BTreeMap<(bool, usize), Vec<DefId>> = BTreeMap::new();
    for id in model
        .ids()
        .filter(|&id| model[id].visibility != Visibility::Hidden)
    {
        generations
            .entry(generation(model, id))
            .or_default()
            .push(id);
    }
    let mut scopes: HashMap<Vec<String>, Names> = HashMap::new();
    for mut ids in generations.into_values() {
        // The order of the files must not matter.
        ids.sort_by(|&a, &b| {
            (&model[a].naming.namespace, &model[a].naming.label)
                .cmp(&(&model[b].naming.namespace, &model[b].naming.label))
        });
        let mut modules: BTreeMap<Vec<String>, Vec<DefId>> = BTreeMap::new();
        for id in ids {
            model[id].module = module_of(model, id, config);
            modules
                .entry(model[id].module.clone())
                .or_default()
                .push(id);
        }
        for module in modules.keys() {
            for depth in 0..module.len() {
                scopes
                    .entry(module[..depth].to_vec())
                    .or_default()
                    .reserve(&module[depth]);
            }
        }
        for (module, ids) in modules {
            let wanted_names: Vec<WantedName<Claim>> = ids
                .iter()
                .map(|&id| wanted_type_name(model, id, config))
                .collect();
            for ((id, ident), wanted) in ids
                .into_iter()
                .zip(scopes.entry(module).or_default().grant(&wanted_names))
                .zip(wanted_names)
            {
                // An alias is worth having only under its own name.
                if model[id].naming.rank == Rank::Alias && ident != wanted.ident {
                    model[id].visibility = Visibility::Unused;
                }
                model[id].ident = ident;
            }
        }
    }
}

fn module_of(model: &Model, id: DefId, config: &Config) -> Vec<String> {
    let naming = &model[id].naming;
    match (naming.parent, naming.namesake) {
        _ if naming.rank == Rank::AnyRoot => Vec::new(),
        (Some(parent), _) => {
            let own = ident::escape_keyword(ident::convert(
                model[parent].ident.trim_start_matches("r#"),
                Case::Snake,
            ));
            // A script with no letter case would give the module its type's name.
            let own = if own == model[parent].ident {
                own + "_"
            } else {
                own
            };
            model[parent].module.iter().cloned().chain([own]).collect()
        }
        (None, Some(namesake)) if model[namesake].naming.namespace == naming.namespace => {
            model[namesake].module.clone()
        }
        (None, _) => namespace_module(&naming.namespace, config),
    }
}

pub(crate) fn namespace_module(namespace: &str, config: &Config) -> Vec<String> {
    let mapped = |uri: &str| config.namespaces.iter().find(|(own, _)| own == uri);
    let is_extern = config
        .extern_namespaces
        .iter()
        .any(|(uri, _)| uri == namespace);
    match mapped(namespace).or(mapped("*").filter(|_| !is_extern)) {
        Some((_, module)) => ident::module_path(module).unwrap_or_default(),
        None => ident::default_module(namespace),
    }
}

/// How good a type's claim to a name is. The least wins, and the fields count in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    /// The name comes from the schema, not from a setting.
    is_from_schema: bool,
    rank: Rank,
    /// The name had to be changed to suit Rust.
    is_converted: bool,
}

fn wanted_type_name(model: &Model, id: DefId, config: &Config) -> WantedName<Claim> {
    let Def {
        naming,
        schema_name,
        ..
    } = &model[id];
    let renamed = config.renames.iter().find(|(name, _)| {
        schema_name
            .as_ref()
            .is_some_and(|own| own.is_meant_by(name))
    });
    if let Some(Ok(ident)) = renamed.map(|(_, new)| ident::chosen(new)) {
        let priority = Claim {
            is_from_schema: false,
            rank: naming.rank.min(Rank::Element),
            is_converted: false,
        };
        return WantedName {
            ident,
            priority,
            suffix: "",
        };
    }
    let ident = match naming.namesake {
        Some(namesake) => naming
            .label
            .replace("{}", model[namesake].ident.trim_start_matches("r#")),
        None => ident::convert(&naming.label, Case::Camel),
    };
    let suffix = match naming.rank {
        Rank::Element => "Element",
        Rank::Group => "Group",
        _ => "",
    };
    let is_from_schema = naming.rank != Rank::AnyRoot;
    let priority = Claim {
        is_from_schema,
        rank: naming.rank,
        is_converted: is_from_schema && ident != naming.label,
    };
    WantedName {
        ident,
        priority,
        suffix,
    }
}

fn name_members(model: &mut Model, id: DefId, config: &Config, matched: &mut [bool]) {
    let def = &model[id];
    let mut names = Names::default();
    let (case, labels): (Case, Vec<(&str, bool)>) = match &def.kind {
        Kind::Struct(record) => {
            names.reserve("extension_data");
            // The schema's elements go before attributes and made-up names.
            (
                Case::Snake,
                record
                    .fields
                    .iter()
                    .map(|field| {
                        (
                            field.ident.as_str(),
                            matches!(field.wire.term, Term::Element(_)),
                        )
                    })
                    .collect(),
            )
        }
        Kind::Variants(Variants {
            role: Role::Family,
            variants,
            ..
        }) => (
            Case::Camel,
            variants
                .iter()
                .map(|variant| {
                    (
                        variant
                            .ty
                            .def()
                            .map_or("Other", |member| model[member].ident.as_str()),
                        true,
                    )
                })
                .collect(),
        ),
        Kind::Variants(Variants { role, variants, .. }) => {
            if *role == Role::AnyRoot {
                names.reserve("Nil");
            }
            (
                Case::Camel,
                variants
                    .iter()
                    .map(|variant| (variant.ident.as_str(), true))
                    .collect(),
            )
        }
        Kind::Enum(listed) => {
            // The schema's own `Unknown` gives way, so that the catch-all has one name everywhere.
            if listed.is_open {
                names.reserve("Unknown");
            }
            (
                if listed.is_flags {
                    Case::Constant
                } else {
                    Case::Camel
                },
                listed
                    .values
                    .iter()
                    .map(|value| (value.ident.as_str(), true))
                    .collect(),
            )
        }
        _ => return,
    };
    let mut wanted = |&(label, is_preferred): &(&str, bool)| {
        let is_this = |name: &str| {
            let owner = name
                .strip_suffix(label)
                .and_then(|rest| rest.strip_suffix('/'));
            owner
                .zip(def.schema_name.as_ref())
                .is_some_and(|(owner, own)| own.is_meant_by(owner))
        };
        if let Some(index) = config.renames.iter().position(|(name, _)| is_this(name)) {
            matched[index] = true;
            if let Ok(ident) = ident::chosen(&config.renames[index].1) {
                return WantedName {
                    ident,
                    priority: 0,
                    suffix: "",
                };
            }
        }
        let ident = if def.role() == Some(Role::Family) {
            label.to_owned()
        } else {
            ident::convert(label, case)
        };
        let is_exact = case == Case::Snake || ident == label;
        WantedName {
            ident,
            priority: 1 + 2 * u8::from(!is_preferred) + u8::from(!is_exact),
            suffix: "",
        }
    };
    let wanted_names: Vec<WantedName> = labels.iter().map(&mut wanted).collect();
    let granted = names.grant(&wanted_names);
    match &mut model[id].kind {
        Kind::Enum(listed) => listed
            .values
            .iter_mut()
            .zip(granted)
            .for_each(|(value, ident)| value.ident = ident),
        _ => model[id]
            .fields_mut()
            .iter_mut()
            .zip(granted)
            .for_each(|(field, ident)| field.ident = ident),
    }
}
