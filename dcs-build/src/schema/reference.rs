//! Resolves qualified names, and says what is wrong when one names nothing.

use std::collections::BTreeSet;

use super::index::Space;
use super::{Context, Literal, Resolver, TypeId, TypeRef};
use crate::diagnostic::{Diagnostic, Diagnostics, Span, nearest};
use crate::load::Element;
use crate::vocabulary::{Builtin, Name, WSDL, XS, is_ncname};

type QName<'a> = (&'a str, &'a str);

/// What a qualified name stands for.
#[derive(Clone, Copy)]
pub(super) enum Found<'a> {
    /// A top-level declaration, by its id.
    Declared(usize),
    Builtin(TypeRef),
    /// Something of this name that is not at hand.
    Raw(QName<'a>),
}

impl Found<'_> {
    pub(super) fn as_type(self) -> TypeRef {
        match self {
            Self::Declared(id) => TypeRef::Defined(TypeId(id)),
            Self::Builtin(builtin) => builtin,
            Self::Raw(_) => TypeRef::UNKNOWN,
        }
    }
}

/// A qualified name where it is written.
#[derive(Clone, Copy)]
pub(super) struct Reference<'a> {
    pub(super) space: Space,
    pub(super) holder: Element<'a>,
    pub(super) attribute: &'a str,
    pub(super) qname: &'a str,
}

impl Reference<'_> {
    fn span(self) -> Span {
        self.holder.span_of(self.attribute)
    }
}

impl<'a> Resolver<'a, '_> {
    /// What an attribute such as `ref` names, if the element has that attribute.
    pub(super) fn reference(
        &mut self,
        space: Space,
        holder: Element<'a>,
        attribute: &'a str,
        context: Context<'a>,
    ) -> Option<Found<'a>> {
        self.look_up(
            Reference {
                space,
                holder,
                attribute,
                qname: holder.attribute(attribute)?,
            },
            context,
        )
    }

    /// The type that `qname`, a word of an attribute, names. After an error, any will do.
    pub(super) fn type_named(
        &mut self,
        holder: Element<'a>,
        attribute: &'a str,
        qname: &'a str,
        context: Context<'a>,
    ) -> TypeRef {
        let found = self.look_up(
            Reference {
                space: Space::Type,
                holder,
                attribute,
                qname,
            },
            context,
        );
        found.map_or(TypeRef::ANY_SIMPLE, Found::as_type)
    }

    /// Resolves a reference in a schema. `None` comes with an error.
    pub(super) fn look_up(
        &mut self,
        reference: Reference<'a>,
        context: Context<'a>,
    ) -> Option<Found<'a>> {
        let Reference {
            space,
            holder,
            attribute,
            qname,
        } = reference;
        let name: Option<QName<'a>> = context.resolve(holder, qname);
        let may_be_redefined = space != Space::Type || attribute == "base";
        if let Some(id) = name
            .filter(|_| may_be_redefined)
            .and_then(|name| original(space, name, context))
        {
            return Some(Found::Declared(id));
        }
        self.find(reference, name)
            .or_else(|| self.undefined(reference, name))
    }

    /// What a reference to `name` stands for, or `None` with no report. It has no name if its prefix is not declared.
    pub(super) fn find(
        &mut self,
        reference: Reference<'a>,
        name: Option<QName<'a>>,
    ) -> Option<Found<'a>> {
        if let Some(found) = name.and_then(|name| self.declared(reference.space, name)) {
            return Some(found);
        }
        let is_prefixed = reference.qname.contains(':');
        if (!is_prefixed || name.is_none())
            && let Some(found) = self.only_namesake(reference)
        {
            return Some(found);
        }
        // The default namespace of a WSDL is no sign that anything in it is meant.
        let name = name.filter(|(namespace, local)| {
            self.is_raw(namespace) && is_ncname(local) && (is_prefixed || *namespace != WSDL)
        })?;
        self.warn_of_raw_namespace(name.0, reference.span());
        Some(Found::Raw(name))
    }

    pub(super) fn declared(
        &self,
        space: Space,
        (namespace, local): QName<'a>,
    ) -> Option<Found<'a>> {
        let builtin = Builtin::find(namespace, local)
            .or(Builtin::find_new_in_1_1(namespace, local).filter(|_| self.loaded.is_1_1))
            .filter(|_| space == Space::Type)
            .map(|(name, builtin)| Found::Builtin(TypeRef::Builtin(builtin, name)));
        builtin.or_else(|| {
            Some(Found::Declared(
                self.index.by_name.get(&(space, namespace, local))?.id,
            ))
        })
    }

    /// The name of a built-in type that was written so, and perhaps without its prefix.
    pub(super) fn builtin_name(&self, ty: TypeRef, written: Option<QName<'a>>) -> Option<Name> {
        let (namespace, local) = written.filter(|_| ty.defined().is_none())?;
        let is_as_written = ty == TypeRef::UNKNOWN || Builtin::named(namespace, local).is_some();
        Some(Name::new(if is_as_written { namespace } else { XS }, local))
    }

    /// The one thing that has a reference's local name, in any namespace.
    fn only_namesake(&mut self, reference: Reference<'a>) -> Option<Found<'a>> {
        let local = reference.qname.rsplit(':').next()?;
        let given = self
            .loaded
            .schemas
            .iter()
            .filter(|schema| !schema.is_built_in)
            .map(|schema| schema.namespace);
        let namespaces: BTreeSet<&'a str> = given.chain([XS]).collect();
        let mut namesakes = namespaces
            .into_iter()
            .filter_map(|own| Some((own, self.declared(reference.space, (own, local))?)));
        let (Some((namespace, found)), None) = (namesakes.next(), namesakes.next()) else {
            return None;
        };
        if self.tolerated.insert((namespace, local)) {
            self.diagnostics.tolerate(Diagnostic::new(
                reference.span(),
                format!("`{}` lacks the prefix of its namespace", reference.qname),
                format!(
                    "it is taken for the one {} of that name, in `{namespace}`",
                    reference.space.noun()
                ),
            ));
        }
        Some(found)
    }

    /// Reports a reference to nothing. In a service, which its user can't change, raw XML stands in.
    fn undefined(
        &mut self,
        reference: Reference<'a>,
        name: Option<QName<'a>>,
    ) -> Option<Found<'a>> {
        let Reference { space, qname, .. } = reference;
        let span = reference.span();
        let is_in_service = !self.loaded.services.is_empty();
        let without_prefix = qname
            .rsplit(':')
            .next()
            .filter(|_| is_in_service)
            .map(|local| ("", local));
        let Some((namespace, local)) = name.or(without_prefix) else {
            let prefix = qname.split(':').next().unwrap_or_default();
            let message = format!("the prefix `{prefix}` is not declared");
            self.diagnostics.error(
                span,
                message,
                format!("add xmlns:{prefix}=\"…\" to xs:schema"),
            );
            return None;
        };
        if self
            .loaded
            .missing
            .iter()
            .any(|missing| missing.namespace == namespace)
        {
            self.needed.push(namespace);
        } else if space == Space::Type && Builtin::find_new_in_1_1(namespace, local).is_some() {
            self.diagnostics
                .refuse_1_1(span, format_args!("the type xs:{local}"));
        } else if self.loaded.is_incomplete {
            // The file that could not be read may have it.
        } else if is_in_service && is_ncname(local) {
            self.warn_of_undefined(space, (namespace, local), span);
            return Some(Found::Raw((namespace, local)));
        } else {
            let is_shown = self.diagnostics.error_count() < Diagnostics::MAX_SHOWN;
            let hint = if is_shown {
                self.hint_for_undefined(space, namespace, local)
            } else {
                String::new()
            };
            self.diagnostics
                .error(span, undefined(space, namespace, local), hint);
        }
        None
    }

    pub(super) fn hint_for_undefined(&self, space: Space, namespace: &str, local: &str) -> String {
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
                "no file has this namespace: add the one whose targetNamespace is \"{namespace}\" to those given, or use `raw_namespace`"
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

pub(super) fn undefined(space: Space, namespace: &str, local: &str) -> String {
    let place = if namespace.is_empty() {
        "no namespace".into()
    } else {
        format!("`{namespace}`")
    };
    format!("there is no {} `{local}` in {place}", space.noun())
}

/// Inside a redefinition, its own name stands for what it replaces.
fn original(space: Space, name: QName<'_>, context: Context<'_>) -> Option<usize> {
    context.top.original.filter(|_| {
        space == context.top.space && name == (context.schema.namespace, context.top.name)
    })
}

pub(super) fn literal(element: Element<'_>, attribute: &str) -> Option<Literal> {
    let text = element.raw_attribute(attribute)?;
    let mut prefixes: Vec<dcs_rules::Prefix> = Vec::new();
    for word in text.split_whitespace() {
        let prefix: &str = word.split_once(':').map_or("", |(prefix, _)| prefix);
        if let Some((namespace, _)) = element.resolve(word)
            && !namespace.is_empty()
            && prefixes.iter().all(|earlier| earlier.prefix != prefix)
        {
            prefixes.push(dcs_rules::Prefix {
                prefix: prefix.into(),
                namespace: namespace.into(),
            });
        }
    }
    Some(Literal {
        text: text.to_owned(),
        prefixes,
        is_fixed: attribute == "fixed",
        span: element.span_of(attribute),
    })
}

pub(super) fn default_or_fixed(element: Element<'_>) -> Option<Literal> {
    literal(element, "default").or_else(|| literal(element, "fixed"))
}
