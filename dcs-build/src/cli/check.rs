//! `dcs check`: what a set of schemas holds.

use std::collections::BTreeMap;
use std::path::Path;

use dcs_runtime::__private::counted;

use super::{Input, schemas};
use crate::diagnostic::printable;
use crate::model::{Client, Def, Kind, Model, Policy, Visibility, namespace_module};
use crate::pipeline::Analysis;
use crate::{Error, Profile, pipeline};

pub(super) fn report(input: &Input) -> Result<String, Error> {
    let config = input.settings.config()?.clients(true);
    let Analysis {
        model, warnings, ..
    } = schemas::analyze(&config, &input.files)?;
    let mut namespaces: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for def in model
        .defs
        .iter()
        .filter(|def| def.visibility == Visibility::Public)
    {
        namespaces
            .entry(&def.naming.namespace)
            .or_default()
            .extend(keyword(def).map(|keyword| format!("  {keyword} {}", def.path())));
    }
    let summary: String = summary(&model, &namespaces, warnings.len());
    let mut lines: Vec<String> = Vec::new();
    for (namespace, mut types) in namespaces {
        let module = Some(namespace_module(namespace, &config).join("::"))
            .filter(|module| !module.is_empty());
        lines.push(format!(
            "namespace \"{namespace}\" => {}",
            module.as_deref().unwrap_or("the top level")
        ));
        types.sort();
        lines.extend(types);
    }
    for client in &model.clients {
        describe(&model, client, &mut lines);
    }
    let listing: String = lines.iter().map(|line| printable(line) + "\n").collect();

    let outside = match pipeline::analyze(
        &config.profile(Profile::DataContract),
        Path::new(""),
        &input.files,
    ) {
        Ok(_) => "Everything is within the data contract profile.\n".into(),
        Err(error) => {
            // A report's first lines are what is forbidden, and where.
            let brief = |text: &str| {
                text.lines()
                    .take(2)
                    .map(str::trim)
                    .collect::<Vec<&str>>()
                    .join(" ")
                    .replace("the data contract profile forbids ", "")
            };
            let found: String = error
                .reports()
                .iter()
                .map(|report| format!("  {}\n", brief(&report.text)))
                .collect();
            format!(
                "Outside the data contract profile, and so typed as XmlSerializer would:\n{found}"
            )
        }
    };
    Ok(format!("{listing}\n{outside}\n{summary}"))
}

/// The listing in a few lines for people, and what to try next. `namespaces` has the types of each.
fn summary(model: &Model, namespaces: &BTreeMap<&str, Vec<String>>, warnings: usize) -> String {
    let types: usize = namespaces.values().map(Vec::len).sum();
    let mut lines: Vec<String> = vec![format!(
        "Summary: {} in {}, with {}.",
        counted(types, "type"),
        counted(namespaces.len(), "namespace"),
        counted(warnings, "warning"),
    )];
    for client in model
        .clients
        .iter()
        .filter(|client| client.calls_back.is_none())
    {
        let callable: usize = client
            .bindings
            .iter()
            .filter(|(_, own)| own.policy.unmet.is_empty())
            .count();
        let note: String = match client.bindings.len() - callable {
            0 => String::new(),
            count => format!(", of which {count} can't be called as it is"),
        };
        let (operations, bindings) = (
            counted(client.operations.len(), "method"),
            counted(client.bindings.len(), "binding"),
        );
        lines.push(format!(
            "{} has {operations} and {bindings}{note}.",
            model[client.def].ident
        ));
    }
    let operation = model
        .clients
        .iter()
        .flat_map(|client| &client.operations)
        .map(|own| &own.name)
        .next();
    let root = || {
        model
            .roots
            .iter()
            .filter(|root| root.ty.def().is_some())
            .find_map(|root| root.wire.name())
    };
    if let Some(name) = operation.or_else(root) {
        lines.push(format!(
            "`dcs show` gives the Rust of a name such as {}, and `dcs sample` its XML.",
            name.local
        ));
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn keyword(def: &Def) -> Option<&'static str> {
    match def.kind {
        Kind::Opaque => None,
        Kind::Enum(_) | Kind::Variants(_) => Some("enum"),
        Kind::Alias(_) => Some("type"),
        _ => Some("struct"),
    }
}

fn describe(model: &Model, client: &Client, lines: &mut Vec<String>) {
    lines.push(match (client.calls_back, &client.server) {
        (Some(own), Some(handlers)) => {
            format!("callbacks {} of {}", handlers.ident, model[own.to].path())
        }
        _ => format!("client {}", model[client.def].path()),
    });
    for (name, binding) in &client.bindings {
        let features = |policy: &Policy| {
            policy
                .summary(binding.is_soap12)
                .join(", ")
                .replace("net_tcp", "net.tcp")
        };
        lines.push(format!("  binding {name}: {}", features(&binding.policy)));
        for (operation, added) in &binding.operation_policies {
            let mut policy = added.clone();
            policy.add(&binding.policy);
            if features(&policy) != features(&binding.policy) {
                lines.push(format!("    for {operation}: {}", features(&policy)));
            }
        }
    }
    lines.extend(
        client
            .addresses
            .iter()
            .map(|(name, address)| format!("  address {name}: {address}")),
    );
    for operation in &client.operations {
        let [request, reply] = [&operation.request, &operation.reply].map(|body| match body {
            Some(body) => body
                .ty
                .def()
                .map(|def| model[def].ident.clone())
                .or(body.wire.name().map(|name| format!("<{}>", name.local)))
                .unwrap_or_default(),
            None => String::new(),
        });
        let reply = if operation.is_one_way {
            ", one way".into()
        } else {
            format!(" -> {}", if reply.is_empty() { "Nothing" } else { &reply })
        };
        lines.push(format!("  operation {}({request}){reply}", operation.ident));
    }
}
