//! Documentation, and what .NET says in `xs:appinfo`.

use super::Annotations;
use crate::Config;
use crate::config::Edition;
use crate::load::Element;
use crate::vocabulary::{Name, SER, XS};

pub(super) fn documentation(element: Element<'_>, config: &Config) -> String {
    let parts = element
        .children_named(XS, "annotation")
        .flat_map(|annotation| annotation.children_named(XS, "documentation"));
    let is_structured: bool = Edition::of(config).reads_structured_annotations;
    let read = |part: Element<'_>| {
        if is_structured {
            gist(part)
        } else {
            part.text()
        }
    };
    parts.map(read).collect::<Vec<_>>().join("\n\n")
}

/// The text of an `xs:documentation`. Of one that is made of elements, it is the definition, or else a paragraph of each.
fn gist(documentation: Element<'_>) -> String {
    if documentation.has_own_text() {
        return documentation.text();
    }
    let named = |name: &str| {
        documentation
            .descendants()
            .find(|part| part.name().eq_ignore_ascii_case(name))
    };
    match named("Definition").or_else(|| named("Description")) {
        Some(definition) => definition.text(),
        None => paragraphs(documentation).join("\n\n"),
    }
}

/// The text of each outermost element in `holder` that has some of its own.
fn paragraphs(holder: Element<'_>) -> Vec<String> {
    let of_child = |child: Element<'_>| {
        if child.has_own_text() {
            vec![child.text()]
        } else {
            paragraphs(child)
        }
    };
    holder.children().flat_map(of_child).collect()
}

pub(super) fn app_info<'a>(element: Element<'a>, name: &'a str) -> Option<Element<'a>> {
    let mut infos = element
        .children_named(XS, "annotation")
        .flat_map(|annotation| annotation.children_named(XS, "appinfo"));
    infos.find_map(|info| info.child(SER, name))
}

pub(super) fn of_type(element: Element<'_>) -> Annotations {
    let is_set = |name: &'static str| {
        app_info(element, name).is_some_and(|flag| matches!(flag.text().trim(), "true" | "1"))
    };
    let named = |actual: Element<'_>| {
        Some(Name::new(
            actual.attribute("Namespace")?,
            actual.attribute("Name")?,
        ))
    };
    Annotations {
        is_dictionary: is_set("IsDictionary"),
        is_value_type: is_set("IsValueType"),
        actual_type: app_info(element, "ActualType").and_then(named),
        generic_name: app_info(element, "GenericType").and_then(generic_name),
    }
}

/// Fills in a template such as `PageOf{0}{#}`, leaving out the hash.
fn generic_name(generic: Element<'_>) -> Option<String> {
    let arguments: Vec<String> = generic
        .children_named(SER, "GenericParameter")
        .map(generic_name)
        .collect::<Option<_>>()?;
    let mut pieces = generic.attribute("Name")?.split('{');
    let mut name = pieces.next()?.to_owned();
    for piece in pieces {
        let (slot, rest) = piece.split_once('}')?;
        if slot != "#" {
            name.push_str(arguments.get(slot.parse::<usize>().ok()?)?);
        }
        name.push_str(rest);
        // Nested templates could double it at every level.
        if name.len() >= 1024 {
            return None;
        }
    }
    Some(name)
}
