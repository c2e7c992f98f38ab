//! The `dcs.toml` that `dcs init` writes.

use std::collections::BTreeSet;

use toml_edit::{DocumentMut, Item, Table, value};

use crate::Config;
use crate::config::Edition;
use crate::model::{Model, Visibility, ident, namespace_module};
use crate::pipeline::Study;

/// A module of one of these names would hide what a program needs.
const RESERVED: [&str; 4] = ["core", "dcs_runtime", "main", "std"];

/// Each namespace that has types, with its module: the schemas' own prefix for it, unless another has that name.
pub(super) fn modules(study: &Study, config: &Config) -> Vec<(String, String)> {
    let model: &Model = &study.model;
    let public = model
        .defs
        .iter()
        .filter(|def| def.visibility == Visibility::Public);
    let namespaces: BTreeSet<&str> = public
        .map(|def| def.naming.namespace.as_str())
        .filter(|own| !own.is_empty())
        .collect();
    let usual = |namespace: &str| namespace_module(namespace, config).join("::");
    let by_prefix = |namespace: &str| {
        model
            .prefixes
            .get(namespace)
            .map(|prefix| ident::convert(prefix, ident::Case::Snake))
    };
    let module = |&namespace: &&str| {
        let is_contested = |module: &String| {
            let mut others = namespaces.iter().filter(|&&other| other != namespace);
            others.any(|other| usual(other) == *module || by_prefix(other).as_ref() == Some(module))
        };
        let own: Option<String> = by_prefix(namespace)
            .filter(|own| !is_contested(own) && !RESERVED.contains(&own.as_str()));
        (
            namespace.to_owned(),
            own.unwrap_or_else(|| usual(namespace)),
        )
    };
    // A namespace that is built in can't be mapped.
    namespaces
        .iter()
        .filter(|&&own| study.schemas.namespaces.iter().any(|known| known == own))
        .map(module)
        .collect()
}

pub(super) fn text(has_clients: bool, modules: &[(String, String)]) -> String {
    let mut document = DocumentMut::new();
    document["edition"] = value(i64::from(Edition::LATEST));
    if has_clients {
        document["clients"] = value(true);
    }
    if !modules.is_empty() {
        let mut table: Table = modules
            .iter()
            .map(|(namespace, module)| (namespace, value(module)))
            .collect();
        table
            .decor_mut()
            .set_prefix("\n# The Rust module of each XML namespace.\n");
        document["namespaces"] = Item::Table(table);
    }
    document.to_string()
}
