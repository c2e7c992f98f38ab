//! Which children and attributes each element of XSD may have.

use std::collections::HashSet;

use crate::diagnostic::{Diagnostic, Diagnostics, nearest};
use crate::load::Element;
use crate::load::version::{FACETS, NEW_FACETS};
use crate::vocabulary::{XS, is_ncname};

const CONTENT: &str = "group all choice sequence attribute attributeGroup anyAttribute";

/// The attributes, and the lists of children, that an element allows in XSD 1.0, or has if it is new in 1.1.
fn grammar(element: Element<'_>) -> (&'static str, &'static [&'static str]) {
    match (element.name(), element.parent().map_or("", Element::name)) {
        ("schema", _) => (
            "targetNamespace version elementFormDefault attributeFormDefault blockDefault finalDefault",
            &[
                "include import redefine simpleType complexType group attributeGroup element attribute notation",
            ],
        ),
        ("include", _) => ("schemaLocation", &[]),
        ("import", _) => ("schemaLocation namespace", &[]),
        ("redefine", _) => (
            "schemaLocation",
            &["simpleType complexType group attributeGroup"],
        ),
        ("simpleType", _) => ("name final", &["restriction list union"]),
        ("complexType", _) => (
            "name mixed abstract final block",
            &["simpleContent complexContent", CONTENT],
        ),
        ("simpleContent", _) => ("", &["restriction extension"]),
        ("complexContent", _) => ("mixed", &["restriction extension"]),
        ("restriction", "simpleType") => ("base", &["simpleType", FACETS]),
        ("restriction", "simpleContent") => (
            "base",
            &["simpleType attribute attributeGroup anyAttribute", FACETS],
        ),
        ("extension", "simpleContent") => ("base", &["attribute attributeGroup anyAttribute"]),
        ("restriction" | "extension", _) => ("base", &[CONTENT]),
        ("list", _) => ("itemType", &["simpleType"]),
        ("union", _) => ("memberTypes", &["simpleType"]),
        ("group", _) => ("name ref minOccurs maxOccurs", &["all choice sequence"]),
        ("all", _) => ("minOccurs maxOccurs", &["element"]),
        ("choice" | "sequence", _) => (
            "minOccurs maxOccurs",
            &["element group choice sequence any"],
        ),
        ("any", _) => ("minOccurs maxOccurs namespace processContents", &[]),
        ("anyAttribute", _) => ("namespace processContents", &[]),
        ("element", _) => (
            "name ref type minOccurs maxOccurs nillable default fixed form abstract substitutionGroup block final",
            &["simpleType complexType unique key keyref"],
        ),
        ("attribute", _) => ("name ref type use default fixed form", &["simpleType"]),
        ("attributeGroup", _) => ("name ref", &["attribute attributeGroup anyAttribute"]),
        ("unique" | "key" | "keyref", _) => ("name refer", &["selector field"]),
        ("selector" | "field", _) => ("xpath", &[]),
        ("override", _) => (
            "schemaLocation",
            &["simpleType complexType group attributeGroup element attribute notation"],
        ),
        ("openContent", _) => ("mode", &["any"]),
        ("defaultOpenContent", _) => ("mode appliesToEmpty", &["any"]),
        ("assert" | "assertion", _) => ("test xpathDefaultNamespace", &[]),
        ("alternative", _) => (
            "test type xpathDefaultNamespace",
            &["simpleType complexType"],
        ),
        ("notation", _) => ("name public system", &[]),
        _ => ("value fixed", &[]),
    }
}

/// The attributes, and the lists of children, that XSD 1.1 adds to an element.
fn added_in_1_1(element: Element<'_>) -> (&'static str, &'static [&'static str]) {
    match (element.name(), element.parent().map_or("", Element::name)) {
        ("schema", _) => (
            "defaultAttributes xpathDefaultNamespace",
            &["override defaultOpenContent"],
        ),
        ("complexType", _) => ("defaultAttributesApply", &["openContent assert"]),
        ("restriction", "simpleType") => ("", &[NEW_FACETS]),
        ("restriction", "simpleContent") => ("", &[NEW_FACETS, "assert"]),
        ("extension", "simpleContent") => ("", &["assert"]),
        ("restriction" | "extension", _) => ("", &["openContent assert"]),
        ("all", _) => ("", &["any group"]),
        ("any" | "anyAttribute", _) => ("notNamespace notQName", &[]),
        ("element", _) => ("targetNamespace", &["alternative"]),
        ("attribute", _) => ("targetNamespace inheritable", &[]),
        ("unique" | "key" | "keyref", _) => ("ref", &[]),
        ("selector" | "field", _) => ("xpathDefaultNamespace", &[]),
        _ => ("", &[]),
    }
}

/// The children that carry meaning: no annotation, and nothing that is meant for another version of XSD.
pub(super) fn content(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    element
        .children()
        .filter(|child| !child.is(XS, "annotation") && child.is_included() && !is_stray(*child))
}

/// Whether a child can't change what a schema means, though XSD has no place for it.
fn is_stray(child: Element<'_>) -> bool {
    const CONSTRUCTS: &str =
        "element attribute sequence choice all complexType simpleType restriction extension";
    match child.namespace() {
        XS => matches!(child.name(), "documentation" | "appinfo"),
        // One of these has only lost its prefix.
        _ => !CONSTRUCTS
            .split(' ')
            .any(|construct| construct == child.name()),
    }
}

/// The stray attributes and children that have been reported, each as its file, its holder's name and its own.
pub(super) type Strays<'a> = HashSet<(usize, &'a str, &'a str)>;

pub(super) fn check<'a>(
    element: Element<'a>,
    strays: &mut Strays<'a>,
    diagnostics: &mut Diagnostics,
) {
    let (attributes, children) = grammar(element);
    let (new_attributes, new_children) = added_in_1_1(element);
    let own = element.name();
    let is_in = |list: &str, name: &str| list.split(' ').any(|listed| listed == name);
    for (name, value) in element.attributes() {
        let span = || element.span_of(name);
        if name == "id"
            || is_in(attributes, name)
            || element.is_1_1() && is_in(new_attributes, name)
        {
            if let Some(expected) = expected_value(own, name, value.trim()) {
                diagnostics.error(
                    span(),
                    format!("`{value}` is not a valid `{name}`"),
                    format!("give {expected}"),
                );
            }
        } else if is_in(new_attributes, name) {
            diagnostics.refuse_1_1(span(), format_args!("the attribute `{name}`"));
        } else if strays.insert((element.file(), own, name)) {
            let guess = nearest(name, attributes.split(' '))
                .map(|guess| format!("; {guess}"))
                .unwrap_or_default();
            let message = format!("xs:{own} has no attribute `{name}`");
            diagnostics.tolerate(Diagnostic::new(
                span(),
                message,
                format!("{IGNORED}{guess}"),
            ));
        }
    }
    for child in element.children().filter(|child| is_stray(*child)) {
        if strays.insert((element.file(), own, child.name())) {
            let message = format!("xs:{own} can't hold `{}`", child.name());
            diagnostics.tolerate(Diagnostic::new(child.span(), message, IGNORED));
        }
    }
    for child in content(element) {
        let name = child.name();
        let lists = || {
            children
                .iter()
                .chain(new_children.iter().filter(|_| element.is_1_1()))
        };
        let allowed = || lists().flat_map(|list| list.split(' '));
        if child.namespace() != XS {
            diagnostics.error(
                child.span(),
                format!("`{name}` is not in XSD's namespace"),
                "give it the prefix of XSD, or move it into xs:appinfo",
            );
        } else if allowed().any(|allowed| allowed == name) {
            check(child, strays, diagnostics);
        } else if new_children.iter().any(|list| is_in(list, name)) {
            diagnostics.refuse_1_1(child.span(), format_args!("xs:{name} in xs:{own}"));
        } else {
            let listed = || {
                format!(
                    "it may hold: {}",
                    std::iter::once("annotation")
                        .chain(allowed())
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            };
            diagnostics.error(
                child.span(),
                format!("xs:{own} can't hold xs:{name}"),
                nearest(name, allowed()).unwrap_or_else(listed),
            );
        }
    }
}

const IGNORED: &str = "it is ignored wherever this file has it";

/// What the value should have been, if it is wrong.
fn expected_value(element: &str, attribute: &str, value: &str) -> Option<&'static str> {
    let (is_valid, expected) = match attribute {
        "name" => (is_ncname(value), "an XML name without a colon"),
        "minOccurs" => (count(value).is_some(), "a whole number"),
        "maxOccurs" => (
            count(value).is_some() || matches!(value, "unbounded" | "*"),
            "a whole number or `unbounded`",
        ),
        "nillable"
        | "mixed"
        | "abstract"
        | "inheritable"
        | "appliesToEmpty"
        | "defaultAttributesApply" => (
            matches!(value, "true" | "false" | "1" | "0"),
            "`true` or `false`",
        ),
        "form" | "elementFormDefault" | "attributeFormDefault" => (
            matches!(value, "qualified" | "unqualified"),
            "`qualified` or `unqualified`",
        ),
        "use" => (
            matches!(value, "optional" | "required" | "prohibited"),
            "`optional`, `required` or `prohibited`",
        ),
        "mode" => (
            matches!(value, "interleave" | "suffix" | "none"),
            "`interleave`, `suffix` or `none`",
        ),
        "value" if element == "explicitTimezone" => (
            matches!(value, "optional" | "required" | "prohibited"),
            "`optional`, `required` or `prohibited`",
        ),
        "value" if element == "whiteSpace" => (
            matches!(value, "preserve" | "replace" | "collapse"),
            "`preserve`, `replace` or `collapse`",
        ),
        _ => return None,
    };
    (!is_valid).then_some(expected)
}

/// An occurrence bound. One too large to count to is as good as none.
pub(super) fn count(text: &str) -> Option<u32> {
    let digits = text.strip_prefix('+').unwrap_or(text);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| digits.parse().unwrap_or(crate::vocabulary::UNBOUNDED))
}

pub(super) fn is_true(element: Element<'_>, attribute: &str) -> bool {
    matches!(element.attribute(attribute), Some("true" | "1"))
}
