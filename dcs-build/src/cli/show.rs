//! `dcs show`: the Rust of one type or operation.

use clap::Args;

use super::names::{self, Method};
use super::schemas::{self, CodeSettings, SchemaFiles};
use crate::model::{Def, DefId, Field, Kind, Model, Operation, Visibility};
use crate::{Config, Error, emit, pipeline};

// A doc comment here would become help text.
#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    schemas: SchemaFiles,
    /// A type, element, operation or client, by its name in XML or in Rust
    name: String,
    #[command(flatten)]
    settings: CodeSettings,
}

pub(super) fn run(options: &Options) -> Result<String, Error> {
    let config: Config = options.settings.config()?.clients(true);
    let (files, name) = (&options.schemas.schemas, options.name.as_str());
    let model: Model = schemas::analyze(&config, files)?.model;
    let parts: Vec<String> = shown(&model, name);
    if !parts.is_empty() {
        return Ok(parts.join("\n"));
    }
    // An element that is only a part of others, or a simple type with no values listed, has no item of its own.
    let study = pipeline::study(&config.any_root(true), files)?;
    let is_meant = |root: &&Field| {
        root.wire
            .name()
            .is_some_and(|own| names::is_meant(own, name, &model))
    };
    let mut lines: Vec<String> = study
        .model
        .roots
        .iter()
        .filter(is_meant)
        .map(|root| held_as(&study.model, root, name))
        .collect();
    let simple_types = study
        .model
        .held_as
        .iter()
        .filter(|(own, _)| names::is_meant(own, name, &model));
    lines.extend(simple_types.map(|(_, field)| held_as(&study.model, field, name)));
    if lines.is_empty() {
        return Err(names::unknown(
            "type, element or operation",
            name,
            &known_names(&study.model),
        ));
    }
    Ok(lines.join("\n"))
}

fn is_public(model: &Model, id: DefId) -> bool {
    model[id].visibility == Visibility::Public && !matches!(model[id].kind, Kind::Opaque)
}

/// The code of all that has this `name`, an operation first with its types.
fn shown(model: &Model, name: &str) -> Vec<String> {
    let is_meant = |def: &Def| {
        def.ident == name
            || def.path() == name
            || def.names().any(|own| names::is_meant(own, name, model))
    };
    let methods: Vec<Method<'_>> = names::methods(model, name);
    let mut parts: Vec<String> = methods
        .iter()
        .map(|(client, operation)| emit::methods(model, client, &[operation]))
        .collect();
    for client in model
        .clients
        .iter()
        .filter(|client| is_meant(&model[client.def]))
    {
        parts.push(emit::methods(
            model,
            client,
            &client.operations.iter().collect::<Vec<&Operation>>(),
        ));
    }
    let of_operations = methods.iter().flat_map(|(_, own)| {
        let bodies = [&own.request, &own.reply]
            .into_iter()
            .flatten()
            .filter_map(|body| body.ty.def());
        bodies.chain(
            [own.request_headers, own.reply_headers, own.faults]
                .into_iter()
                .flatten(),
        )
    });
    let roots = model.roots.iter().filter(|root| {
        root.wire
            .name()
            .is_some_and(|own| names::is_meant(own, name, model))
    });
    let mut ids: Vec<DefId> = Vec::new();
    for id in of_operations
        .chain(model.ids().filter(|&id| is_meant(&model[id])))
        .chain(roots.filter_map(|root| root.ty.def()))
    {
        if is_public(model, id) && !ids.contains(&id) {
            ids.push(id);
        }
    }
    parts.extend(ids.into_iter().map(|id| emit::definition(model, id)));
    parts
}

/// What stands in Rust for the element or type `name`, which is the type of `field`.
fn held_as(model: &Model, field: &Field, name: &str) -> String {
    let definition: Option<String> = field
        .ty
        .def()
        .filter(|&id| is_public(model, id))
        .map(|id| emit::definition(model, id));
    let name: String = crate::diagnostic::printable(name);
    format!(
        "// `{name}` has no item of its own, and is held as `{}`.\n{}",
        emit::field_type(model, field),
        definition.unwrap_or_default()
    )
}

fn known_names(model: &Model) -> Vec<&str> {
    let defs = model
        .defs
        .iter()
        .filter(|def| def.visibility == Visibility::Public);
    let mut known: Vec<&str> = defs
        .flat_map(|def| {
            def.names()
                .map(|name| name.local.as_str())
                .chain([def.ident.as_str()])
        })
        .collect();
    known.extend(
        names::all_methods(model)
            .flat_map(|(_, own)| [own.name.local.as_str(), own.ident.as_str()]),
    );
    known.extend(
        model
            .roots
            .iter()
            .filter_map(|root| root.wire.name())
            .map(|name| name.local.as_str()),
    );
    known.extend(model.held_as.iter().map(|(name, _)| name.local.as_str()));
    known
}
