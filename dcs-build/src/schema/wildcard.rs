//! `xs:any` and `xs:anyAttribute`, and the open content of XSD 1.1.

use std::collections::BTreeSet;

use super::syntax::{content, is_true};
use super::{Any, Context, OpenContent, Process};
use crate::load::Element;
use crate::vocabulary::{Name, Wildcard};

/// What an `xs:any` or an `xs:anyAttribute` takes.
pub(super) fn wildcard(element: Element<'_>, context: Context<'_>) -> Any {
    let target: &str = context.schema.namespace;
    let listed = |list: &str| {
        let uris = list.split_whitespace().map(|word| match word {
            "##targetNamespace" => target,
            "##local" => "",
            uri => uri,
        });
        uris.map(str::to_owned).collect::<BTreeSet<String>>()
    };
    let namespaces: Wildcard = match (
        element.attribute("namespace"),
        element.attribute("notNamespace"),
    ) {
        (None, Some(list)) => Wildcard::Except(listed(list)),
        (None | Some("##any"), _) => Wildcard::ANY,
        (Some("##other"), _) => Wildcard::Except(listed("##targetNamespace ##local")),
        (Some(list), _) => Wildcard::Only(listed(list)),
    };
    let process: Process = match element.attribute("processContents") {
        Some("skip") => Process::Skip,
        Some("lax") => Process::Lax,
        _ => Process::Strict,
    };
    let mut any = Any::new(namespaces, process);
    for word in element
        .attribute("notQName")
        .unwrap_or_default()
        .split_whitespace()
    {
        match word {
            "##defined" => any.excludes_declared = true,
            "##definedSibling" => any.excludes_siblings = true,
            qname => any.excluded.extend(
                context
                    .resolve(element, qname)
                    .map(|(uri, local)| Name::new(uri, local)),
            ),
        }
    }
    any
}

/// The open content of a complex type, whose particles are in `body`, and whether the type lacks it if it has none of those.
pub(super) fn open_content(body: Element<'_>, context: Context<'_>) -> (Option<OpenContent>, bool) {
    if !body.is_1_1() {
        return (None, false);
    }
    let own: Option<Element<'_>> = content(body).find(|child| child.name() == "openContent");
    let stated: Option<Element<'_>> = own.or(context.schema.default_open_content);
    let Some(stated) = stated.filter(|stated| stated.attribute("mode") != Some("none")) else {
        return (None, false);
    };
    let open: Option<OpenContent> = content(stated).next().map(|any| OpenContent {
        any: wildcard(any, context),
        is_suffix: stated.attribute("mode") == Some("suffix"),
    });
    (open, own.is_none() && !is_true(stated, "appliesToEmpty"))
}
