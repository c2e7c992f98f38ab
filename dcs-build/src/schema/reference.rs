//! Resolves qualified names, and says what is wrong when one names nothing.

use super::index::Space;
use super::{Context, Literal, Resolver, TypeId, TypeRef, syntax};
use crate::diagnostic::{Diagnostics, nearest};
use crate::load::Element;
use crate::vocabulary::{Builtin, Name, ONLY_IN_XSD_1_1, XS};

type QName<'a> = (&'a str, &'a str);

impl<'a> Resolver<'a, '_> {
    pub(super) fn qualified_name(
        &mut self,
        element: Element<'a>,
        attribute: &str,
        qname: &'a str,
    ) -> Option<QName<'a>> {
        let resolved = element.resolve(qname);
        if resolved.is_none() {
            let prefix = qname.split(':').next().unwrap_or_default();
            self.diagnostics.error(
                element.span_of(attribute),
                format!("the prefix `{prefix}` is not declared"),
                format!("add xmlns:{prefix}=\"…\" to xs:schema"),
            );
        }
        resolved
    }

    /// As [`Self::qualified_name`], where a schema with no namespace takes on its includer's.
    fn name_in(
        &mut self,
        element: Element<'a>,
        attribute: &str,
        qname: &'a str,
        context: Context<'a>,
    ) -> Option<QName<'a>> {
        match self.qualified_name(element, attribute, qname)? {
            ("", local) if context.schema.root.target_namespace().is_empty() => {
                Some((context.schema.namespace, local))
            }
            name => Some(name),
        }
    }

    /// The id of what an attribute such as `ref` names, if the element has that attribute.
    pub(super) fn reference(
        &mut self,
        space: Space,
        element: Element<'a>,
        attribute: &str,
        context: Context<'a>,
    ) -> Option<usize> {
        let name = self.name_in(element, attribute, element.attribute(attribute)?, context)?;
        original(space, name, context).or_else(|| self.look_up(space, name, element, attribute))
    }

    /// The type that `qname`, a word of an attribute, names. After an error, any will do.
    pub(super) fn type_named(
        &mut self,
        element: Element<'a>,
        attribute: &str,
        qname: &'a str,
        context: Context<'a>,
    ) -> TypeRef {
        let Some(name) = self.name_in(element, attribute, qname, context) else {
            return TypeRef::ANY;
        };
        if let Some(builtin) = Builtin::named(name.0, name.1) {
            return TypeRef::Builtin(builtin);
        }
        let redefined = original(Space::Type, name, context).filter(|_| attribute == "base");
        let found = redefined.or_else(|| self.look_up(Space::Type, name, element, attribute));
        found.map_or(TypeRef::Builtin(Builtin::AnySimpleType), |id| {
            TypeRef::Defined(TypeId(id))
        })
    }

    pub(super) fn look_up(
        &mut self,
        space: Space,
        (namespace, local): QName<'a>,
        element: Element<'a>,
        attribute: &str,
    ) -> Option<usize> {
        if let Some(declaration) = self.index.by_name.get(&(space, namespace, local)) {
            return Some(declaration.id);
        }
        if self
            .loaded
            .missing
            .iter()
            .any(|missing| missing.namespace == namespace)
        {
            self.needed.push(namespace);
        } else if namespace == XS && ONLY_IN_XSD_1_1.contains(&local) {
            self.diagnostics.error(
                element.span_of(attribute),
                format!("the type xs:{local} is XSD 1.1"),
                syntax::ONLY_1_0,
            );
        } else if !self.loaded.is_incomplete {
            let place = if namespace.is_empty() {
                "no namespace".into()
            } else {
                format!("`{namespace}`")
            };
            let hint = if self.diagnostics.error_count() < Diagnostics::MAX_SHOWN {
                self.hint_for_undefined(space, namespace, local)
            } else {
                String::new()
            };
            self.diagnostics.error(
                element.span_of(attribute),
                format!("there is no {} `{local}` in {place}", space.noun()),
                hint,
            );
        }
        None
    }

    fn hint_for_undefined(&self, space: Space, namespace: &str, local: &str) -> String {
        let builtins = |namespace: &'a str| {
            Builtin::all_in(namespace)
                .filter(move |_| space == Space::Type)
                .map(move |(name, _)| (namespace, name))
        };
        let declared = self
            .index
            .declarations
            .iter()
            .filter(|declaration| declaration.space == space);
        let known: Vec<QName<'_>> = declared
            .map(|declaration| (declaration.schema.namespace, declaration.name))
            .chain(builtins(XS))
            .collect();
        let is_loaded = self
            .loaded
            .schemas
            .iter()
            .any(|schema| schema.namespace == namespace);
        match known.iter().find(|(_, name)| *name == local) {
            Some((other, _)) if is_loaded || namespace.is_empty() => {
                format!("there is one in `{other}`: check the prefix")
            }
            _ if !is_loaded => format!(
                "no file has this namespace: add the one whose targetNamespace is \"{namespace}\" to those given"
            ),
            _ => {
                let neighbours = known
                    .iter()
                    .filter(|(other, _)| *other == namespace)
                    .map(|(_, name)| *name);
                nearest(local, neighbours)
                    .unwrap_or_else(|| "declare it, or add the file that does".into())
            }
        }
    }
}

/// Inside a redefinition, its own name stands for what it replaces.
fn original(space: Space, name: QName<'_>, context: Context<'_>) -> Option<usize> {
    context.top.original.filter(|_| {
        space == context.top.space && name == (context.schema.namespace, context.top.name)
    })
}

pub(super) fn literal(element: Element<'_>, attribute: &str) -> Option<Literal> {
    let text = element.raw_attribute(attribute)?;
    let as_name = element
        .resolve(text.trim())
        .map(|(namespace, local)| Name::new(namespace, local));
    Some(Literal {
        text: text.to_owned(),
        as_name,
        is_fixed: attribute == "fixed",
        span: element.span_of(attribute),
    })
}

pub(super) fn default_or_fixed(element: Element<'_>) -> Option<Literal> {
    literal(element, "default").or_else(|| literal(element, "fixed"))
}
