//! The expressions for structs and collections: which of a sample's elements each field takes.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Form, Source, Writer};
use crate::emit::ident;
use crate::model::{Def, DefId, Field, Kind, Method, Struct, Term, Ty};
use crate::sample::tree::{Node, NodeId};

/// What a sample has for a field.
enum Given {
    Nothing,
    Value(TokenStream),
}

impl<'t> Writer<'t> {
    /// Whether an occurrence of `field` can start with the element `node`.
    pub(super) fn starts_with(&self, field: &Field, node: NodeId) -> bool {
        let Node {
            name,
            is_for_wildcard,
            ..
        } = &self.tree.nodes[node];
        match (&field.wire.term, field.ty.def().map(|id| &self.model[id])) {
            (Term::Element(own), _) => own == name && !is_for_wildcard,
            (Term::Any(wildcard), _) => wildcard.allows(&name.namespace) && *is_for_wildcard,
            (Term::Group, Some(group)) => {
                let fields: &[Field] = group.fields();
                let first_required: Option<usize> = fields
                    .iter()
                    .position(|own| own.wire.min > 0)
                    .filter(|_| group.role().is_none());
                fields[..first_required.map_or(fields.len(), |index| index + 1)]
                    .iter()
                    .any(|own| self.starts_with(own, node))
            }
            _ => false,
        }
    }

    /// One occurrence of `field`, from the first of `siblings` on.
    pub(super) fn occurrence(
        &self,
        field: &Field,
        siblings: &mut &'t [NodeId],
        form: Form,
    ) -> Option<TokenStream> {
        if field.wire.term == Term::Group {
            return self.value(&field.ty, Source::Siblings(siblings), form);
        }
        self.value(
            &field.ty,
            Source::Element(*siblings.split_off_first()?),
            form,
        )
    }

    /// All the occurrences of `field` that `siblings` start with.
    fn occurrences(
        &self,
        field: &Field,
        siblings: &mut &'t [NodeId],
        form: Form,
    ) -> Option<Vec<TokenStream>> {
        let mut found: Vec<TokenStream> = Vec::new();
        while let [next, ..] = **siblings
            && found.len() < field.wire.max as usize
            && self.starts_with(field, next)
        {
            // A setter can't be given nil, and a field that is not set is nil.
            if self.tree.nodes[next].is_nil
                && form == Form::Argument
                && field.wire.term != Term::Group
            {
                siblings.split_off_first();
                continue;
            }
            let before: usize = siblings.len();
            found.push(
                self.occurrence(field, siblings, form)
                    .filter(|_| siblings.len() < before)?,
            );
        }
        Some(found)
    }

    /// A list of `items`, each of which is made for these `parts`: one, or a key and a value.
    pub(super) fn list(&self, items: &[TokenStream], parts: &[&Ty], form: Form) -> TokenStream {
        match form {
            Form::Exact => quote!(vec![#(#items),*]),
            Form::Argument if items.is_empty() => {
                let item: TokenStream = self.argument_type(parts);
                quote!(Vec::<#item>::new())
            }
            Form::Argument => quote!([#(#items),*]),
        }
    }

    /// A type that the parameter for these `parts` takes, for a list that has no item to show one.
    fn argument_type(&self, parts: &[&Ty]) -> TokenStream {
        match parts {
            [
                Ty::Option(inner) | Ty::Boxed(inner) | Ty::Defaulted(inner) | Ty::Patterned(inner),
            ] => self.argument_type(&[inner]),
            [Ty::Items(id)] => {
                let item: TokenStream = self.argument_type(&self.parts_of(*id));
                quote!(Vec<#item>)
            }
            [only] => self.ty(only),
            _ => {
                let types = parts.iter().map(|part| self.argument_type(&[part]));
                quote!((#(#types),*))
            }
        }
    }

    fn parts_of(&self, collection: DefId) -> Vec<&'t Ty> {
        self.model[collection]
            .fields()
            .iter()
            .map(|field| &field.ty)
            .collect()
    }

    /// The `Vec` or the map of the collection `id`.
    pub(super) fn items(
        &self,
        id: DefId,
        siblings: &mut &'t [NodeId],
        form: Form,
    ) -> Option<TokenStream> {
        let items: Vec<TokenStream> = match &self.model[id].kind {
            Kind::Collection(item) => self.occurrences(item, siblings, form)?,
            Kind::Dictionary(dictionary) => {
                let pair = |&entry: &NodeId| {
                    let mut parts: &[NodeId] = &self.tree.nodes[entry].children;
                    let [key, value] = dictionary
                        .pair
                        .each_ref()
                        .map(|part| self.occurrence(part, &mut parts, form));
                    key.zip(value).map(|(key, value)| quote!((#key, #value)))
                };
                let pairs: Vec<TokenStream> = std::mem::take(siblings)
                    .iter()
                    .map(pair)
                    .collect::<Option<_>>()?;
                if dictionary.is_hashed && form == Form::Exact {
                    return Some(quote!([#(#pairs),*].into()));
                }
                pairs
            }
            _ => return None,
        };
        Some(self.list(&items, &self.parts_of(id), form))
    }

    /// What the sample has for `field`, in the element `node` or among `siblings`.
    fn field(
        &self,
        field: &Field,
        node: Option<NodeId>,
        siblings: &mut &'t [NodeId],
        form: Form,
    ) -> Option<Given> {
        let node = node.map(|node| &self.tree.nodes[node]);
        let slot = match &field.wire.term {
            Term::Attribute(name) => node?
                .attributes
                .iter()
                .find(|&&slot| self.tree.slots[slot].name == *name)
                .copied(),
            Term::Text => node?.text,
            Term::AnyAttribute(_) | Term::Content => None,
            Term::Element(_) | Term::Any(_) | Term::Group => {
                let mut found: Vec<TokenStream> = self.occurrences(field, siblings, form)?;
                return Some(match found.len() {
                    1.. if field.wire.max > 1 => {
                        Given::Value(self.list(&found, &[&field.ty], form))
                    }
                    _ => found.pop().map_or(Given::Nothing, Given::Value),
                });
            }
        };
        match slot {
            Some(slot) => self
                .value(&field.ty, Source::Text(&self.tree.slots[slot].value), form)
                .map(Given::Value),
            None => Some(Given::Nothing),
        }
    }

    /// A struct: that of the element `node`, or else a group among `siblings`.
    pub(super) fn record(
        &self,
        def: &Def,
        record: &Struct,
        node: Option<NodeId>,
        siblings: &mut &'t [NodeId],
    ) -> Option<TokenStream> {
        let path: TokenStream = crate::emit::path_of(def);
        let form: Form = if def.api.constructor.is_some() {
            Form::Argument
        } else {
            Form::Exact
        };
        let given: Vec<Given> = record
            .fields
            .iter()
            .map(|field| self.field(field, node, siblings, form))
            .collect::<Option<_>>()?;
        let present = || {
            given
                .iter()
                .enumerate()
                .filter_map(|(index, own)| match own {
                    Given::Value(value) => Some((index, value)),
                    Given::Nothing => None,
                })
        };
        let Some(constructor) = &def.api.constructor else {
            let (names, values): (Vec<_>, Vec<_>) = present()
                .map(|(index, value)| (ident(&record.fields[index].ident), value))
                .unzip();
            let is_whole: bool =
                names.len() == record.fields.len() && record.extension_data.is_none();
            let rest = (!is_whole).then(|| quote!(..Default::default()));
            return Some(if names.is_empty() {
                quote!(#path::default())
            } else {
                quote!(#path { #(#names: #values,)* #rest })
            });
        };
        let argument = |&index: &usize| match (&given[index], &record.fields[index]) {
            (Given::Value(value), _) => Some(value.clone()),
            // Mixed content that has no text.
            (Given::Nothing, Field { wire, ty, .. }) => {
                (wire.term == Term::Text && ty.is_string()).then(|| quote!(""))
            }
        };
        let arguments: Vec<TokenStream> = constructor
            .parameters
            .iter()
            .map(argument)
            .collect::<Option<_>>()?;
        let mut expression: TokenStream = quote!(#path::new(#(#arguments),*));
        for (index, value) in
            present().filter(|(index, _)| def.api.methods.contains(&(Method::Setter, *index)))
        {
            let setter: String = Method::Setter.name(&record.fields[index].ident);
            // A name that two methods want goes to neither.
            if record.fields.iter().any(|own| own.ident == setter) {
                return None;
            }
            let setter = ident(&setter);
            expression.extend(quote!(.#setter(#value)));
        }
        Some(expression)
    }
}
