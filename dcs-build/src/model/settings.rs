//! Checks the settings against the schemas, and applies those that select and adorn definitions.

use syn::parse::Parser;

use super::*;
use crate::diagnostic::nearest;
use crate::vocabulary::Name;

fn report_unmatched<'n>(
    setting: &str,
    name: &str,
    known: impl Iterator<Item = &'n Name>,
    diagnostics: &mut Diagnostics,
) {
    let known: Vec<String> = known
        .map(|known| {
            if name.starts_with('{') {
                known.to_string()
            } else {
                known.local.clone()
            }
        })
        .collect();
    let hint = nearest(name, known.iter().map(String::as_str)).unwrap_or_else(|| {
        "give the name that the schema has, as `Name` or `{namespace}Name`".into()
    });
    diagnostics.error(
        None,
        format!("the setting `{setting}` names `{name}`, which matches nothing in the schemas"),
        hint,
    );
}

/// What can be checked before there is a model.
pub(super) fn check(schemas: &Schemas, config: &Config, diagnostics: &mut Diagnostics) {
    for (setting, pairs) in [
        ("namespace", &config.namespaces),
        ("extern_namespace", &config.extern_namespaces),
    ] {
        for (uri, _) in pairs
            .iter()
            .filter(|(uri, _)| uri != "*" && !schemas.namespaces.contains(uri))
        {
            let known = || schemas.namespaces.iter().map(String::as_str);
            let hint = nearest(uri, known()).unwrap_or_else(|| {
                format!("they have: {}", known().collect::<Vec<_>>().join(", "))
            });
            let diagnostic = Diagnostic::new(
                None,
                format!("the setting `{setting}` names `{uri}`, which no schema has"),
                hint,
            );
            // One dcs.toml serves every call in a package, and each may load only some of its namespaces.
            if config.file.is_some() {
                diagnostics.warn(diagnostic)
            } else {
                diagnostics.push(diagnostic)
            }
        }
    }
    let faults = config
        .namespaces
        .iter()
        .filter_map(|(_, module)| ident::module_path(module).err());
    for fault in faults.chain(
        config
            .renames
            .iter()
            .filter_map(|(_, name)| ident::chosen(name).err()),
    ) {
        diagnostics.error(
            None,
            fault,
            "a name is like `Vehicle`, and a module like `contoso::cars`",
        );
    }
}

/// The edition, and the settings that are Rust code. Those are parsed on the thread that emits, which owns its tokens.
pub(crate) fn check_code(config: &Config, diagnostics: &mut Diagnostics) {
    if !(1..=Edition::LATEST).contains(&config.edition) {
        diagnostics.error(
            None,
            format!("there is no edition {}", config.edition),
            "give 1 or 2",
        );
    }
    let paths = config
        .extern_types
        .iter()
        .chain(&config.extern_namespaces)
        .map(|(_, path)| path)
        .chain(&config.derives);
    for path in paths.filter(|path| syn::parse_str::<syn::Path>(path).is_err()) {
        diagnostics.error(
            None,
            format!("`{path}` is not a Rust path"),
            "give one such as `::my_crate::Money` or `crate::types`",
        );
    }
    for (_, attribute) in config
        .type_attributes
        .iter()
        .filter(|(_, attribute)| syn::Attribute::parse_outer.parse_str(attribute).is_err())
    {
        diagnostics.error(
            None,
            format!("`{attribute}` is not a Rust attribute"),
            "give one such as `#[derive(Eq)]`",
        );
    }
}

/// A `rename` that matched no member must match a type.
pub(super) fn check_renamed(model: &Model, name: &str, diagnostics: &mut Diagnostics) {
    let member_start = name
        .rfind('/')
        .filter(|&slash| name.rfind('}').is_none_or(|brace| brace < slash));
    let Some((owner, member)) = member_start.map(|slash| (&name[..slash], &name[slash + 1..]))
    else {
        selected(model, "rename", name, diagnostics);
        return;
    };
    for id in selected(model, "rename", owner, diagnostics)
        .into_iter()
        .take(1)
    {
        let members: Vec<Name> = match &model[id].kind {
            Kind::Enum(listed) => listed
                .values
                .iter()
                .map(|value| Name::new("", &value.text))
                .collect(),
            _ => model[id]
                .fields()
                .iter()
                .filter_map(|field| field.wire.name().cloned())
                .collect(),
        };
        report_unmatched("rename", member, members.iter(), diagnostics);
    }
}

/// The definitions that a setting names; it is an error if there are none.
pub(super) fn selected(
    model: &Model,
    setting: &str,
    name: &str,
    diagnostics: &mut Diagnostics,
) -> Vec<DefId> {
    let found: Vec<DefId> = model
        .ids()
        .filter(|&id| model[id].is_called(name))
        .collect();
    if found.is_empty() {
        report_unmatched(
            setting,
            name,
            model.defs.iter().flat_map(Def::names),
            diagnostics,
        );
    }
    found
}

pub(super) fn apply(model: &mut Model, config: &Config, diagnostics: &mut Diagnostics) {
    model.derives_serde = config.serde;
    for (name, attribute) in &config.type_attributes {
        let ids = if name == "*" {
            model.ids().collect()
        } else {
            selected(model, "type_attribute", name, diagnostics)
        };
        for id in ids {
            model[id].attributes.push(attribute.clone());
        }
    }
    for (name, _) in config
        .extern_types
        .iter()
        .filter(|(name, _)| !replacements::is_replacement(name))
    {
        selected(model, "extern_type", name, diagnostics);
    }
    for name in &config.shared {
        if selected(model, "shared", name, diagnostics)
            .iter()
            .any(|&id| matches!(model[id].info.class, Class::Simple | Class::Group))
        {
            diagnostics.error(
                None,
                format!("the setting `shared` names `{name}`, which has no identity"),
                "name a complex type",
            );
        }
    }
    assign_clr_names(model, config, diagnostics);
    for (uri, path) in &config.extern_namespaces {
        make_extern(model, uri, path, names::namespace_module(uri, config).len());
    }
    let wanted = match &config.only[..] {
        [] => {
            let bodies = model
                .clients
                .iter()
                .flat_map(|client| &client.operations)
                .flat_map(Operation::defs);
            model
                .ids()
                .filter(|&id| model[id].visibility == Visibility::Public && !model[id].is_on_demand)
                .chain(bodies)
                .collect()
        }
        names => only(model, names, diagnostics),
    };
    keep_reachable(model, wanted);
    let mut clients = std::mem::take(&mut model.clients);
    if !config.has_clients() {
        let is_clients = |id: DefId| clients.iter().any(|client| client.def == id);
        for id in model.ids() {
            if is_clients(id) || model[id].naming.parent.is_some_and(is_clients) {
                model[id].visibility = Visibility::Unused;
            }
        }
    }
    clients.retain(|client| model[client.def].visibility == Visibility::Public);
    model.clients = clients;
}

/// Drops the operations that aren't named, and gives what the names stand for.
fn only(model: &mut Model, names: &[String], diagnostics: &mut Diagnostics) -> Vec<DefId> {
    let mut wanted = Vec::new();
    for name in names {
        let operations = || {
            model
                .clients
                .iter()
                .flat_map(|client| &client.operations)
                .map(|operation| &operation.name)
        };
        let types = || {
            model
                .ids()
                .flat_map(|id| model[id].names().map(move |own| (id, own)))
        };
        let known = || types().map(|(_, own)| own).chain(operations());
        if !known().any(|own| own.is_meant_by(name)) {
            report_unmatched("only", name, known(), diagnostics);
        }
        wanted.extend(
            types()
                .filter(|(_, own)| own.is_meant_by(name))
                .map(|(id, _)| id),
        );
    }
    for client in &mut model.clients {
        client
            .operations
            .retain(|operation| names.iter().any(|name| operation.name.is_meant_by(name)));
        wanted.extend(
            client
                .operations
                .iter()
                .flat_map(|operation| operation.defs().chain([client.def])),
        );
    }
    wanted
}

fn assign_clr_names(model: &mut Model, config: &Config, diagnostics: &mut Diagnostics) {
    for (name, clr_type, assembly) in &config.clr_types {
        for id in selected(model, "clr_type", name, diagnostics) {
            model[id]
                .info
                .clr
                .get_or_insert_with(|| (clr_type.clone(), assembly.clone()));
        }
    }
    let Some(assembly) = &config.clr_assembly else {
        return;
    };
    for def in model.defs.iter_mut().filter(|def| {
        def.naming.rank == Rank::Type && matches!(def.kind, Kind::Struct(_) | Kind::Enum(_))
    }) {
        if let Some(namespace) = def
            .info
            .name
            .namespace
            .strip_prefix("http://schemas.datacontract.org/2004/07/")
        {
            let class = def.info.name.local.replace('.', "+");
            def.info.clr.get_or_insert_with(|| {
                (
                    if namespace.is_empty() {
                        class
                    } else {
                        format!("{namespace}.{class}")
                    },
                    assembly.clone(),
                )
            });
        }
    }
}

/// `depth` is how many of a definition's modules `path` stands for.
fn make_extern(model: &mut Model, uri: &str, path: &str, depth: usize) {
    let is_inside = |def: &Def| def.naming.namespace == uri && def.naming.rank != Rank::AnyRoot;
    for id in model.ids() {
        let def = &model[id];
        if def.visibility == Visibility::Public && is_inside(def) {
            let segments = std::iter::once(path)
                .chain(def.module.iter().skip(depth).map(String::as_str))
                .chain([def.ident.as_str()]);
            model[id].visibility = Visibility::Extern(segments.collect::<Vec<_>>().join("::"));
        }
    }
}

fn keep_reachable(model: &mut Model, mut waiting: Vec<DefId>) {
    // A base type brings its subtypes, and a type the alias of its element.
    let mut companions: HashMap<DefId, Vec<DefId>> = HashMap::new();
    for id in model.ids().filter(|&id| {
        model[id].role() == Some(Role::Family) && !model[id].is_on_demand
            || model[id].naming.rank == Rank::Alias
    }) {
        for first in model[id]
            .fields()
            .iter()
            .take(1)
            .filter_map(|first| first.ty.def())
        {
            companions.entry(first).or_default().push(id);
        }
    }
    let mut is_reached = vec![false; model.defs.len()];
    while let Some(id) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[id.0], true) {
            let def = &model[id];
            // Of a type that exists already, only a list's items are spelled out again.
            if !matches!(def.visibility, Visibility::Extern(_))
                || matches!(def.kind, Kind::Collection(_) | Kind::Dictionary(_))
            {
                waiting.extend(
                    def.fields()
                        .iter()
                        .flat_map(|field| field.ty.def().into_iter().chain(field.alias)),
                );
            }
            waiting.extend(match &def.kind {
                Kind::Enum(listed) => listed.base.def(),
                Kind::Variants(variants) => variants.head,
                Kind::Struct(record) => record.base.as_ref().and_then(|base| base.ty.def()),
                _ => None,
            });
            waiting.extend(companions.get(&id).into_iter().flatten());
        }
    }
    for id in model.ids() {
        if let Kind::Variants(Variants {
            role: Role::AnyRoot,
            variants,
            ..
        }) = &mut model[id].kind
        {
            variants.retain(|variant| {
                variant
                    .ty
                    .def()
                    .into_iter()
                    .chain(variant.alias)
                    .all(|root| is_reached[root.0])
            });
        } else if !is_reached[id.0] && !matches!(model[id].visibility, Visibility::Extern(_)) {
            model[id].visibility = Visibility::Unused;
        }
    }
}
