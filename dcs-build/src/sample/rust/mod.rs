//! A sample as the Rust expression that builds it, with the types that are generated for its schemas.

mod members;
mod simple;

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::tree::{Node, NodeId, Tree, Value};
use super::xml::to_element;
use crate::emit::{self, ident};
use crate::model::{Class, DefId, Field, Kind, Model, Role, Term, Ty, Variants};
use crate::vocabulary::Builtin;

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// In a field or a variant, where it must have just the type.
    Exact,
    /// As the argument of `new` or `with_…`, which adds any `Option` and `Box`, and converts.
    Argument,
}

/// What a value is made from.
enum Source<'s, 't> {
    /// The content of this element.
    Element(NodeId),
    Text(&'t Value),
    /// The first of these siblings, as many as a group takes.
    Siblings(&'s mut &'t [NodeId]),
}

/// Makes expressions. Its methods give `None` where the types and the sample don't line up.
struct Writer<'t> {
    model: &'t Model,
    tree: &'t Tree,
}

/// The value of `field` for the roots of `tree`, of which it is the one element or the group.
pub(crate) fn expression(model: &Model, field: &Field, tree: &Tree) -> Option<TokenStream> {
    let writer = Writer { model, tree };
    let mut roots: &[NodeId] = &tree.roots;
    let ty: &Ty = match &field.ty {
        Ty::Option(inner) => inner,
        ty => ty,
    };
    match (&field.wire.term, roots) {
        (Term::Element(_), &[root]) => writer
            .value(ty, Source::Element(root), Form::Exact)
            .or_else(|| writer.parsed(ty, root)),
        _ => writer.value(ty, Source::Siblings(&mut roots), Form::Exact),
    }
}

impl<'t> Writer<'t> {
    fn ty(&self, ty: &Ty) -> TokenStream {
        emit::type_name(self.model, ty)
    }

    fn xml(&self, node: NodeId) -> Option<String> {
        dcs_runtime::to_string(&to_element(self.tree, node, &BTreeMap::new())).ok()
    }

    /// An expression that reads the element `node` as a `ty`, where none can build it.
    fn parsed(&self, ty: &Ty, node: NodeId) -> Option<TokenStream> {
        let (ty, xml): (TokenStream, String) = (self.ty(ty), self.xml(node)?);
        Some(quote!(dcs_runtime::from_str::<#ty>(#xml).unwrap()))
    }

    fn raw(&self, node: NodeId) -> Option<TokenStream> {
        self.parsed(&Ty::XmlElement, node)
    }

    fn value(&self, ty: &Ty, source: Source<'_, 't>, form: Form) -> Option<TokenStream> {
        let node: Option<&Node> = match source {
            Source::Element(node) => Some(&self.tree.nodes[node]),
            _ => None,
        };
        match (ty, source) {
            (Ty::Option(_), _) if node.is_some_and(|own| own.is_nil) => {
                (form == Form::Exact).then(|| quote!(None))
            }
            (Ty::Option(inner) | Ty::Boxed(inner), source) if form == Form::Argument => {
                self.value(inner, source, form)
            }
            (Ty::Option(inner), source) => self
                .value(inner, source, form)
                .map(|inner| quote!(Some(#inner))),
            (Ty::Boxed(inner), source) => self
                .value(inner, source, form)
                .map(|inner| quote!(Box::new(#inner))),
            (Ty::Defaulted(inner) | Ty::Patterned(inner), source) => {
                self.value(inner, source, form)
            }
            (Ty::Def(id), source) => self.defined(*id, source),
            (Ty::Shared(id), source) => self
                .defined(*id, source)
                .map(|object| quote!(dcs_runtime::Shared::new(#object))),
            (Ty::Items(id), Source::Element(_)) => {
                self.items(*id, &mut node?.children.as_slice(), form)
            }
            (Ty::Run(id), Source::Siblings(siblings)) => self.items(*id, siblings, Form::Exact),
            (Ty::AnyElement, Source::Element(node)) => self.raw(node),
            (Ty::XmlElement, Source::Element(_)) => match node?.children[..] {
                [only] => self.raw(only),
                _ => Some(quote!(dcs_runtime::XmlElement::new("any"))),
            },
            (Ty::XmlNodes, Source::Element(_)) if node?.attributes.is_empty() => {
                let elements: Vec<TokenStream> = node?
                    .children
                    .iter()
                    .map(|&child| self.raw(child))
                    .collect::<Option<_>>()?;
                Some(
                    quote!(Vec::<dcs_runtime::XmlNode>::from([#(dcs_runtime::XmlNode::Element(#elements)),*])),
                )
            }
            (Ty::DateTimeOffset, _) => Some(quote!(
                "2024-01-01T12:00:00+00:00"
                    .parse::<dcs_runtime::DateTimeOffset>()
                    .unwrap()
            )),
            (
                Ty::Builtin(Builtin::AnyType)
                | Ty::Properties
                | Ty::DataSet
                | Ty::TypedDataSet(_)
                | Ty::DataTable,
                _,
            ) => {
                let ty: TokenStream = self.ty(ty);
                Some(quote!(#ty::default()))
            }
            (_, source) => self.simple(ty, self.text_of(&source)?, form),
        }
    }

    fn text_of(&self, source: &Source<'_, 't>) -> Option<&'t Value> {
        match *source {
            Source::Element(node) => Some(&self.tree.slots[self.tree.nodes[node].text?].value),
            Source::Text(value) => Some(value),
            Source::Siblings(_) => None,
        }
    }

    fn defined(&self, id: DefId, source: Source<'_, 't>) -> Option<TokenStream> {
        let def = &self.model[id];
        let path: TokenStream = self.ty(&Ty::Def(id));
        match (&def.kind, source) {
            (_, source) if def.info.class == Class::Simple => {
                self.simple(&Ty::Def(id), self.text_of(&source)?, Form::Exact)
            }
            (Kind::Alias(target), source) => self.value(&target.ty, source, Form::Exact),
            (Kind::Newtype(inner), source) => self
                .value(&inner.ty, source, Form::Exact)
                .map(|inner| quote!(#path(#inner))),
            (Kind::Collection(_) | Kind::Dictionary(_), source) => self
                .value(&Ty::Items(id), source, Form::Exact)
                .map(|items| quote!(#path(#items))),
            (Kind::Struct(record), Source::Element(node)) => {
                let mut children: &[NodeId] = &self.tree.nodes[node].children;
                self.record(def, record, Some(node), &mut children)
                    .filter(|_| children.is_empty())
            }
            (Kind::Struct(record), Source::Siblings(siblings)) => {
                self.record(def, record, None, siblings)
            }
            (Kind::Variants(variants), source) => {
                let (variant, held): (&Field, TokenStream) = self.variant(variants, source)?;
                let name = ident(&variant.ident);
                Some(quote!(#path::#name(#held)))
            }
            (Kind::Opaque, _) => Some(quote!(#path::default())),
            _ => None,
        }
    }

    /// The variant that `source` is, and what it holds.
    fn variant(
        &self,
        all: &'t Variants,
        source: Source<'_, 't>,
    ) -> Option<(&'t Field, TokenStream)> {
        let variant: &Field = match (all.role, &source) {
            (Role::Family, Source::Element(node)) => {
                let name = self.tree.nodes[*node].xsi_type.as_ref();
                let is_it = |own: &&Field| {
                    name.is_none_or(|name| {
                        own.ty
                            .def()
                            .is_some_and(|id| self.model[id].info.name == *name)
                    })
                };
                all.variants.iter().find(is_it)?
            }
            (Role::Alternatives, Source::Element(node)) => {
                &all.variants[all.conditions.get(self.tree.nodes[*node].alternative)?.1?]
            }
            _ => return self.branch(all, source),
        };
        Some((variant, self.value(&variant.ty, source, Form::Exact)?))
    }

    /// The branch of a choice that the first element in `source` starts.
    fn branch(
        &self,
        all: &'t Variants,
        source: Source<'_, 't>,
    ) -> Option<(&'t Field, TokenStream)> {
        let mut children: &[NodeId];
        let siblings: &mut &[NodeId] = match source {
            Source::Element(node) => {
                children = &self.tree.nodes[node].children;
                &mut children
            }
            Source::Siblings(siblings) => siblings,
            Source::Text(_) => return None,
        };
        let first: NodeId = *siblings.first()?;
        let variant: &Field = all
            .variants
            .iter()
            .find(|own| self.starts_with(own, first))?;
        Some((variant, self.occurrence(variant, siblings, Form::Exact)?))
    }
}
