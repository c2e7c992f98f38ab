//! Identity constraints: `xs:unique`, `xs:key` and `xs:keyref`, with the little of XPath that they use.

use dcs_rules::{NameTest, Path};

use super::syntax::content;
use super::{Context, Resolver, Schemas};
use crate::diagnostic::Span;
use crate::load::Element;
use crate::vocabulary::{Name, is_ncname};

/// One constraint.
pub(crate) struct Identity {
    pub(crate) name: Name,
    span: Span,
    pub(crate) kind: IdentityKind,
    /// The selector, like each field, is a union of paths.
    pub(crate) selector: Vec<Path>,
    pub(crate) fields: Vec<Vec<Path>>,
    /// The element only refers to the constraint of this name, which another declares.
    is_borrowed: bool,
}

/// What a constraint asks of the values that it selects.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum IdentityKind {
    Unique,
    Key,
    /// Each value is among those of the constraint of this name.
    Reference(Name),
}

impl Schemas {
    /// The index of the `xs:key` or `xs:unique` that has this name.
    pub(crate) fn key_named(&self, name: &Name) -> Option<usize> {
        self.identities.iter().position(|key| {
            key.name == *name && !key.is_borrowed && !matches!(key.kind, IdentityKind::Reference(_))
        })
    }
}

impl<'a> Resolver<'a, '_> {
    /// Adds the constraints of an element, and gives their indexes. Their faults count only under validation.
    pub(super) fn identities(&mut self, element: Element<'a>, context: Context<'a>) -> Vec<usize> {
        let first = self.schemas.identities.len();
        for constraint in content(element) {
            let kind = match constraint.name() {
                "unique" => IdentityKind::Unique,
                "key" => IdentityKind::Key,
                "keyref" => IdentityKind::Reference(referred_name(constraint, "refer", context)),
                _ => continue,
            };
            let named =
                |name: &'static str| content(constraint).filter(move |part| part.name() == name);
            let is_borrowed: bool = constraint.attribute("ref").is_some();
            let identity = Identity {
                name: match constraint.attribute("name") {
                    _ if is_borrowed => referred_name(constraint, "ref", context),
                    name => Name::new(context.schema.namespace, name.unwrap_or_default()),
                },
                span: constraint.span_of(if is_borrowed { "ref" } else { "refer" }),
                is_borrowed,
                kind,
                selector: named("selector")
                    .flat_map(|selector| self.paths(selector, context))
                    .collect(),
                fields: named("field")
                    .map(|field| self.paths(field, context))
                    .collect(),
            };
            if self.config.validation
                && !is_borrowed
                && (named("selector").count() != 1 || identity.fields.is_empty())
            {
                let message = format!("this xs:{} is incomplete", constraint.name());
                self.diagnostics.error(
                    constraint.span(),
                    message,
                    "give it one xs:selector, and an xs:field",
                );
            }
            self.schemas.identities.push(identity);
        }
        (first..self.schemas.identities.len()).collect()
    }

    /// Gives each element that refers to a constraint that constraint itself.
    pub(super) fn share_identities(&mut self) {
        let Schemas {
            identities,
            elements,
            ..
        } = &mut self.schemas;
        for index in elements
            .iter_mut()
            .flat_map(|element| &mut element.identities)
        {
            let Identity {
                name,
                span,
                is_borrowed: true,
                ..
            } = &identities[*index]
            else {
                continue;
            };
            match identities
                .iter()
                .position(|own| own.name == *name && !own.is_borrowed)
            {
                Some(declared) => *index = declared,
                None => self.diagnostics.error(
                    *span,
                    format!("there is no identity constraint `{name}`"),
                    "check the name and its prefix",
                ),
            }
        }
    }

    fn paths(&mut self, holder: Element<'a>, context: Context<'a>) -> Vec<Path> {
        const DEFAULT: &str = "xpathDefaultNamespace";
        let default: &str = match holder
            .attribute(DEFAULT)
            .or(context.schema.root.attribute(DEFAULT))
        {
            None | Some("##local") => "",
            Some("##targetNamespace") => context.schema.namespace,
            Some("##defaultNamespace") => holder.resolve("").unwrap_or_default().0,
            Some(uri) => uri,
        };
        let xpath = holder.attribute("xpath").unwrap_or_default();
        let paths: Result<Vec<Path>, String> = xpath
            .split('|')
            .map(|text| path(text, holder, default))
            .collect();
        paths.unwrap_or_else(|reason| {
            if self.config.validation {
                self.diagnostics.error(
                    holder.span_of("xpath"),
                    "XSD doesn't allow this path",
                    reason,
                );
            }
            Vec::new()
        })
    }

    pub(super) fn check_key_references(&mut self) {
        for identity in self
            .schemas
            .identities
            .iter()
            .filter(|own| self.config.validation && !own.is_borrowed)
        {
            let IdentityKind::Reference(name) = &identity.kind else {
                continue;
            };
            match self
                .schemas
                .key_named(name)
                .map(|key| &self.schemas.identities[key])
            {
                Some(key) if key.fields.len() == identity.fields.len() => {}
                Some(_) => self.diagnostics.error(
                    identity.span,
                    format!("`{}` has another number of fields", name.local),
                    "give this xs:keyref as many",
                ),
                None => self.diagnostics.error(
                    identity.span,
                    format!("there is no xs:key or xs:unique `{name}`"),
                    "check the name and its prefix",
                ),
            }
        }
    }
}

fn referred_name(constraint: Element<'_>, attribute: &str, context: Context<'_>) -> Name {
    match constraint
        .attribute(attribute)
        .and_then(|qname| constraint.resolve(qname))
        .unwrap_or_default()
    {
        // As with other references, a missing prefix is forgiven.
        ("", local) => Name::new(context.schema.namespace, local),
        (namespace, local) => Name::new(namespace, local),
    }
}

/// `default` is the namespace of an element's name that has no prefix.
fn path(text: &str, holder: Element<'_>, default: &str) -> Result<Path, String> {
    let mut path = Path::default();
    let mut rest = text.trim();
    if let Some(below) = rest
        .strip_prefix('.')
        .and_then(|rest| rest.trim_start().strip_prefix("//"))
    {
        path.descends = true;
        rest = below;
    }
    for step in rest.split('/').map(str::trim) {
        if path.attribute.is_some() {
            return Err("nothing can follow an attribute".into());
        }
        let after_axis = |axis: &str| step.strip_prefix(axis)?.trim_start().strip_prefix("::");
        match step.strip_prefix('@').or(after_axis("attribute")) {
            Some(_) if holder.name() == "selector" => {
                return Err("a selector picks elements, not attributes".into());
            }
            Some(name) => path.attribute = Some(name_test(name.trim(), holder, "")?),
            None if step == "." => {}
            None => path.steps.push(name_test(
                after_axis("child").unwrap_or(step).trim(),
                holder,
                default,
            )?),
        }
    }
    Ok(path)
}

fn name_test(text: &str, holder: Element<'_>, default: &str) -> Result<NameTest, String> {
    let (prefix, local) = text
        .split_once(':')
        .map_or((None, text), |(prefix, local)| (Some(prefix), local));
    if local != "*" && !is_ncname(local) {
        return Err(format!(
            "a step is a name, `*` or `.`, which `{text}` is not; `//` may only follow a first `.`"
        ));
    }
    let namespace = match prefix {
        None if local == "*" => None,
        None => Some(default.to_owned()),
        Some(prefix) => {
            let (namespace, _) = holder
                .resolve(text)
                .ok_or_else(|| format!("declare the prefix `{prefix}`"))?;
            Some(namespace.to_owned())
        }
    };
    Ok(NameTest {
        namespace,
        local: (local != "*").then(|| local.to_owned()),
    })
}
