//! Which file an import, an include or a reference to a policy leads to.

use crate::load::{Element, Loaded};
use crate::vocabulary::{SER, WSDL, XS};

/// The attribute that says where a link leads.
pub(super) fn attribute(link: Element<'_>) -> &'static str {
    match link.namespace() {
        _ if !link.is_link() => "URI",
        WSDL => "location",
        _ => "schemaLocation",
    }
}

/// The root of the file that `link` leads to. Where it names none here, the build went by its namespace.
pub(super) fn target<'a>(loaded: &Loaded<'a>, link: Element<'a>) -> Option<Element<'a>> {
    if let Some(&root) = loaded.targets.get(&link).or(loaded.policy_files.get(&link)) {
        return Some(root);
    }
    if !link.is_link() || is_met_inline(loaded, link) {
        return None;
    }
    let namespace = namespace(link);
    let services = loaded
        .services
        .iter()
        .copied()
        .filter(|root| link.is(WSDL, "import") && root.target_namespace() == namespace);
    // The server that is being replaced may have been the only other source of .NET's own schema.
    let schemas = loaded.schemas.iter().filter(|schema| {
        schema.namespace == namespace
            && schema.root.parent().is_none()
            && (!schema.is_built_in || namespace == SER)
    });
    let is_named = |root: Element<'a>| {
        let file = loaded.sources[root.file()]
            .path
            .file_name()
            .unwrap_or_default();
        link.location()
            .is_some_and(|location| location.ends_with(&*file.to_string_lossy()))
    };
    let is_included = |root: Element<'a>| {
        loaded
            .targets
            .iter()
            .any(|(link, &own)| own == root && link.name() != "import")
    };
    services
        .chain(schemas.map(|schema| schema.root))
        .filter(|&root| root != link.top())
        .min_by_key(|&root| {
            (
                is_built_in(loaded, root),
                !is_named(root),
                is_included(root),
            )
        })
}

/// Whether `link` imports a schema that is inside a WSDL, and so needs no location.
pub(super) fn is_met_inline(loaded: &Loaded<'_>, link: Element<'_>) -> bool {
    link.is(XS, "import")
        && loaded
            .schemas
            .iter()
            .any(|schema| schema.namespace == namespace(link) && schema.root.parent().is_some())
}

pub(super) fn is_built_in<'a>(loaded: &Loaded<'a>, root: Element<'a>) -> bool {
    loaded
        .schemas
        .iter()
        .any(|own| own.root == root && own.is_built_in)
}

fn namespace(link: Element<'_>) -> &str {
    match link.name() {
        "import" => link.attribute("namespace").unwrap_or_default(),
        _ => link
            .parent()
            .map(Element::target_namespace)
            .unwrap_or_default(),
    }
}
