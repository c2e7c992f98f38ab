//! Finds what a name on the command line means, and suggests others for one that means nothing.

use crate::Error;
use crate::diagnostic::{nearest, printable};
use crate::model::{Binding, Client, Model, Operation};
use crate::pipeline::Study;
use crate::vocabulary::Name;

/// An operation, and the client that has it.
pub(super) type Method<'m> = (&'m Client, &'m Operation);

/// How many names a message lists.
const MOST_LISTED: usize = 12;

pub(super) fn all_methods(model: &Model) -> impl Iterator<Item = Method<'_>> {
    let clients = model.clients.iter();
    clients.flat_map(|client| {
        client
            .operations
            .iter()
            .map(move |operation| (client, operation))
    })
}

/// The operations that have `name` in XML or in Rust. `Client::operation` picks among namesakes.
pub(super) fn methods<'m>(model: &'m Model, name: &str) -> Vec<Method<'m>> {
    let (holder, own) = name.rsplit_once("::").unwrap_or(("", name));
    let is_meant = |(client, operation): &Method<'_>| {
        let def = &model[client.def];
        (operation.name.is_meant_by(own) || operation.ident.trim_start_matches("r#") == own)
            && (holder.is_empty() || holder == def.ident || holder == def.path())
    };
    all_methods(model).filter(is_meant).collect()
}

/// Whether `given` is `name` as `local`, as `{namespace}local`, or with the prefix that the schemas use.
pub(super) fn is_meant(name: &Name, given: &str, model: &Model) -> bool {
    let with_prefix = |(prefix, local): (&str, &str)| {
        local == name.local
            && model
                .prefixes
                .get(&name.namespace)
                .is_some_and(|own| own == prefix)
    };
    name.is_meant_by(given) || given.split_once(':').is_some_and(with_prefix)
}

pub(super) fn global_elements(study: &Study) -> impl Iterator<Item = &Name> {
    let elements = study.schemas.global_elements().map(|id| &study.schemas[id]);
    elements.filter(|own| !own.is_built_in).map(|own| &own.name)
}

/// The global element that `given` names, if any. Of several, one in a file that was given goes first.
pub(super) fn element<'s>(study: &'s Study, given: &str) -> Result<Option<&'s Name>, Error> {
    let mut found: Vec<&Name> = global_elements(study)
        .filter(|name| is_meant(name, given, &study.model))
        .collect();
    if found.is_empty() {
        let has_rust_name = |root: &&crate::model::Field| {
            root.ty
                .def()
                .is_some_and(|id| study.model[id].ident == given || study.model[id].path() == given)
        };
        found.extend(
            study
                .model
                .roots
                .iter()
                .filter(has_rust_name)
                .filter_map(|root| root.wire.name()),
        );
    }
    let is_given = |name: &&Name| study.schemas.given_namespaces.contains(&name.namespace);
    if found.iter().any(is_given) {
        found.retain(is_given);
    }
    match found[..] {
        [] | [_] => Ok(found.pop()),
        _ => Err(Error::plain(format!(
            "several elements are called `{}`: give {}",
            printable(given),
            listed(found.iter().map(|name| name.to_string()))
        ))),
    }
}

fn listed(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<String> = names
        .map(|name| format!("`{}`", printable(&name)))
        .collect();
    names.sort();
    names.dedup();
    let more: String = match names.len().saturating_sub(MOST_LISTED) {
        0 => String::new(),
        count => format!(", or one of {count} more"),
    };
    names[..names.len().min(MOST_LISTED)].join(", ") + &more
}

/// The error for a name that no such `thing` has, with the `known` names that are like it.
pub(super) fn unknown(thing: &str, given: &str, known: &[&str]) -> Error {
    let local: &str = given.rsplit([':', '}']).next().unwrap_or(given);
    let lowercase: String = local.to_lowercase();
    let mut alike = known
        .iter()
        .filter(|own| own.to_lowercase().contains(&lowercase))
        .map(|own| own.to_string())
        .peekable();
    let hint: String = match (nearest(local, known.iter().copied()), alike.peek()) {
        (Some(guess), _) => guess,
        (None, Some(_)) => format!("did you mean {}?", listed(alike)),
        (None, None) if known.is_empty() => "the schemas have none".into(),
        (None, None) => format!("give {}", listed(known.iter().map(|own| own.to_string()))),
    };
    Error::plain(format!(
        "there is no {thing} `{}`\n  = help: {hint}",
        printable(given)
    ))
}

/// The binding that `wanted` names, among those of `methods`. With no name, the one that suits the `address`, or else the default.
pub(super) fn binding<'m>(
    methods: &[Method<'m>],
    wanted: Option<&str>,
    address: Option<&str>,
) -> Result<(Method<'m>, &'m Binding), Error> {
    let all = || {
        methods.iter().flat_map(|&method| {
            method
                .0
                .bindings
                .iter()
                .map(move |(constant, own)| (method, constant, own))
        })
    };
    let names = |constant: &'m String, own: &'m Binding| {
        [constant, &own.name]
            .into_iter()
            .chain(own.ports.iter().map(|(port, _)| port))
    };
    let path = |url: &str| {
        url.splitn(4, '/')
            .nth(3)
            .map(|path| path.trim_end_matches('/').to_lowercase())
    };
    // A copy of the service elsewhere usually keeps the last part of each endpoint's path.
    let end = |url: &str| path(url)?.rsplit('/').next().map(str::to_owned);
    let unfitness = |own: &Binding| {
        let address: &str = address?;
        let has_port =
            |is_like: &dyn Fn(&str) -> bool| own.ports.iter().any(|(_, port)| is_like(port));
        let scheme = |url: &str| url.split(':').next().map(str::to_lowercase);
        Some([
            own.policy.is_net_tcp != (scheme(address).as_deref() == Some("net.tcp")),
            !has_port(&|port| port == address),
            !has_port(&|port| path(port) == path(address) && scheme(port) == scheme(address)),
            !has_port(&|port| path(port) == path(address)),
            !has_port(&|port| end(port) == end(address) && scheme(port) == scheme(address)),
            !has_port(&|port| end(port) == end(address)),
        ])
    };
    let found = match wanted {
        Some(wanted) => all().find(|(_, constant, own)| {
            names(constant, own).any(|name| name.eq_ignore_ascii_case(wanted))
        }),
        None => all().min_by_key(|(_, _, own)| unfitness(own)),
    };
    found.map(|(method, _, own)| (method, own)).ok_or_else(|| {
        let known: Vec<&str> = all().map(|(_, constant, _)| constant.as_str()).collect();
        unknown("binding", wanted.unwrap_or_default(), &known)
    })
}

/// The names of the elements that a body or the headers of a message hold.
pub(super) fn parts(model: &Model, holder: &crate::model::Field) -> Vec<Name> {
    match (holder.wire.name(), holder.ty.def()) {
        (Some(name), _) => vec![name.clone()],
        (None, Some(group)) => model[group]
            .fields()
            .iter()
            .filter_map(|part| part.wire.name().cloned())
            .collect(),
        (None, None) => Vec::new(),
    }
}
