//! `dcs check`: what a set of schemas holds.

use std::collections::BTreeMap;
use std::path::Path;

use super::Input;
use crate::diagnostic::printable;
use crate::model::{Client, Def, Kind, Model, Policy, Visibility, namespace_module};
use crate::{Error, Profile, pipeline};

pub(super) fn report(input: &Input) -> Result<String, Error> {
    let config = input.config()?.clients(true);
    let model = input.analyze(&config)?.model;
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
    Ok(format!("{listing}\n{outside}"))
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
