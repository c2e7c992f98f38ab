//! Gives every definition its module and name.

use std::collections::BTreeMap;

use super::ident::{self, Case, Names, WantedName};
use super::*;
use crate::vocabulary::Name;

/// The one mark of an enum that is named after another type.
const ENUM_MARK: &str = "Enum";

/// A module, and a name in it.
type ScopedName = (Vec<String>, String);

pub(super) fn assign(model: &mut Model, config: &Config, diagnostics: &mut Diagnostics) {
    nest_dotted_names(model);
    // A name that is made from another, such as `AnyPet`, may contest one that was given before it.
    let mut withheld: Vec<ScopedName> = Vec::new();
    loop {
        let contested: Vec<ScopedName> = name_types(model, config, &withheld);
        if contested.is_empty() {
            break;
        }
        withheld.extend(contested);
    }
    let mut matched = vec![false; config.renames.len()];
    for id in model.ids() {
        member_names::assign(model, id, config, &mut matched);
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

/// Gives the names that turn out to be contested after they were given. Those `withheld` go to no one.
fn name_types(model: &mut Model, config: &Config, withheld: &[ScopedName]) -> Vec<ScopedName> {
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
    for (module, name) in withheld {
        scopes.entry(module.clone()).or_default().reserve(name);
    }
    let mut contested: Vec<ScopedName> = Vec::new();
    for ((is_late, _), mut ids) in generations {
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
            let scope: &mut Names = scopes.entry(module.clone()).or_default();
            let forgone = ids.iter().flat_map(|&id| forgone_names(model, id, config));
            let granted: Vec<String> =
                scope.settle_without(forgone, &wanted_names, Edition::of(config), |index| {
                    type_marks(model, ids[index], config)
                });
            let later = scope.contested_later.drain(..).filter(|_| !is_late);
            contested.extend(later.map(|name| (module.clone(), name)));
            for ((id, ident), wanted) in ids.into_iter().zip(granted).zip(wanted_names) {
                // An alias is worth having only under its own name.
                if model[id].naming.rank == Rank::Alias && ident != wanted.ident {
                    model[id].visibility = Visibility::Unused;
                }
                model[id].ident = ident;
            }
        }
    }
    contested
}

/// The names that a definition such as `AnyPet` would have, had its namesake kept one of those that it has lost.
fn forgone_names(model: &Model, id: DefId, config: &Config) -> Vec<String> {
    let naming: &Naming = &model[id].naming;
    let Some(namesake) = naming.namesake else {
        return Vec::new();
    };
    let wanted = std::iter::once(wanted_type_name(model, namesake, config).ident)
        .chain(type_marks(model, namesake, config));
    let lost =
        wanted.take_while(|name| ident::escape_keyword(name.clone()) != model[namesake].ident);
    let plain = lost.map(|name| naming.label.replace("{}", &name));
    plain
        .flat_map(|name| [format!("{name}{ENUM_MARK}"), name])
        .collect()
}

/// A word for a namespace: the last of its module that is no version.
pub(super) fn namespace_mark(namespace: &str, config: &Config) -> Option<String> {
    let is_mapped = config
        .namespaces
        .iter()
        .any(|(uri, module)| uri == namespace && !module.is_empty());
    let module: Vec<String> = if is_mapped {
        namespace_module(namespace, config)
    } else {
        ident::default_module(namespace)
    };
    let is_version = |segment: &str| {
        segment
            .strip_prefix('v')
            .is_some_and(|rest| rest.starts_with(char::is_numeric))
    };
    let word: &String = module
        .iter()
        .rfind(|segment| is_mapped || !is_version(segment))?;
    Some(word.trim_start_matches("r#").into())
}

/// What a type is called if its plain name is contested: its whole name, its kind, its module, its spelling alone and with its kind.
fn type_marks(model: &Model, id: DefId, config: &Config) -> Vec<String> {
    let naming: &Naming = &model[id].naming;
    let whole: String = whole_type_name(model, id);
    if naming.namesake.is_some() {
        return vec![whole + ENUM_MARK];
    }
    let kind: Option<&str> = match naming.rank {
        Rank::Type => Some("Type"),
        Rank::Element => Some("Element"),
        Rank::Group => Some("Group"),
        Rank::AnyRoot | Rank::Part | Rank::Alias => None,
    };
    let module = namespace_mark(&naming.namespace, config)
        .map(|word| ident::convert(&word, Case::Camel) + &whole);
    let exact: String = ident::exact(&naming.label);
    let exact_kind = kind.map(|kind| format!("{exact}{kind}_"));
    let kind = kind
        .filter(|kind| !whole.ends_with(kind))
        .map(|kind| format!("{whole}{kind}"));
    [Some(whole), kind, module, Some(exact), exact_kind]
        .into_iter()
        .flatten()
        .collect()
}

fn whole_type_name(model: &Model, id: DefId) -> String {
    let naming: &Naming = &model[id].naming;
    match naming.namesake {
        Some(namesake) => naming
            .label
            .replace("{}", model[namesake].ident.trim_start_matches("r#")),
        None => ident::convert(&naming.label, Case::Camel),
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
            let is_spelled_out =
                Edition::of(config).spells_out_modules && model[parent].ident.ends_with('_');
            let own = if is_spelled_out {
                format!("{}parts", model[parent].ident)
            } else if own == model[parent].ident {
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
    match mapped(namespace).or(mapped("*").filter(|_| !config.is_extern(namespace))) {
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
    let naming: &Naming = &model[id].naming;
    let renamed = config
        .renames
        .iter()
        .find(|(name, _)| model[id].is_called(name));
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
            stands: true,
        };
    }
    let whole: String = whole_type_name(model, id);
    let ident: String = habits::without_type(&whole)
        .filter(|_| naming.is_trimmed)
        .unwrap_or(&whole)
        .into();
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
        stands: !is_from_schema,
    }
}
