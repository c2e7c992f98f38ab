//! The constant tables that describe each type to the runtime.

use std::collections::BTreeSet;

use heck::ToUpperCamelCase;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use super::collection_forms::CollectionForms;
use super::paths::{Printer, Written};
use crate::model::{Class, Constant, Def, Field, Kind, Rank, Role, Term, Ty, Visibility, Wire};
use crate::vocabulary::{Name, UNBOUNDED, Wildcard};

/// Prints the plumbing, and gathers the namespaces that it uses.
pub(super) struct Tables<'m> {
    pub(super) printer: Printer<'m>,
    pub(super) collection_forms: CollectionForms<'m>,
    /// In order of first use.
    namespaces: Vec<String>,
}

fn namespace_ident(index: usize) -> Ident {
    format_ident!("__NS{index}")
}

impl<'m> Tables<'m> {
    pub(super) fn new(printer: Printer<'m>) -> Self {
        Self {
            collection_forms: CollectionForms::of(printer.model),
            printer,
            namespaces: Vec::new(),
        }
    }

    pub(super) fn namespace(&mut self, uri: &str) -> Ident {
        let index = self
            .namespaces
            .iter()
            .position(|known| known == uri)
            .unwrap_or_else(|| {
                self.namespaces.push(uri.to_owned());
                self.namespaces.len() - 1
            });
        namespace_ident(index)
    }

    pub(super) fn name(&mut self, name: &Name) -> TokenStream {
        let namespace = self.namespace(&name.namespace);
        let local = &name.local;
        quote!(#namespace, #local)
    }

    /// The constants for all the namespaces that were used.
    pub(super) fn namespaces(&self) -> TokenStream {
        let model = self.printer.model;
        let simple_types = model
            .simple_types
            .iter()
            .map(|Name { namespace, local }| quote!((#namespace, #local)));
        let has_simple_types = !model.simple_types.is_empty();
        let list = has_simple_types.then(|| {
            quote! {
                fn __simple_types() -> &'static [(&'static __rt::str, &'static __rt::str)] {
                    &[#(#simple_types),*]
                }
            }
        });
        let rules = model
            .rules
            .as_ref()
            .map(dcs_rules::Rules::to_text)
            .map(|text| quote!(__rt::rules!(__rules, #text);));
        let with_rules = rules.as_ref().map(|_| quote!(.rules(__rules)));
        let constants = self.namespaces.iter().enumerate().map(|(index, uri)| {
            let name = namespace_ident(index);
            let prefix = model.prefixes.get(uri).map(|prefix| quote!(.prefix(#prefix)));
            let simple_types = has_simple_types.then(|| quote!(.simple_types(__simple_types)));
            quote! {
                const #name: &__rt::Namespace = {
                    static NAMESPACE: __rt::Namespace = __rt::Namespace::new(#uri) #prefix #simple_types #with_rules;
                    &NAMESPACE
                };
            }
        });
        quote!(#list #rules #(#constants)*)
    }

    /// The table that `anyType` looks in, if anything asked for it.
    pub(super) fn known_types(&self) -> Option<TokenStream> {
        let model = self.printer.model;
        if !self.printer.needs_known_types.get() {
            return None;
        }
        let is_known = |def: &Def| {
            def.naming.rank == Rank::Type
                && def.visibility != Visibility::Unused
                && !def.info.is_abstract
                && !matches!(def.kind, Kind::Alias(_))
        };
        let mut known: Vec<((&str, &str), Ty)> = Vec::new();
        for id in model.ids().filter(|&id| is_known(&model[id])) {
            let info = &model[id].info;
            let ty = if info.is_shared {
                Ty::Shared(id)
            } else {
                Ty::Def(id)
            };
            known.push(((&info.name.local, &info.name.namespace), ty));
        }
        // Only a program whose schemas have them pays for reading DataSets.
        let is_table = |field: &Field| {
            matches!(
                field.ty.core(),
                Ty::DataSet | Ty::TypedDataSet(_) | Ty::DataTable
            )
        };
        if model.defs.iter().flat_map(Def::fields).any(is_table) {
            known.extend([
                (("DataSet", ""), Ty::DataSet),
                (("DataTable", ""), Ty::DataTable),
            ]);
        }
        // A type of the schemas comes before a built-in one of its name.
        known.sort_by_key(|&((local, namespace), ref ty)| (local, ty.def().is_none(), namespace));
        let paths = known.iter().map(|(_, ty)| self.printer.ty(ty));
        // Unlike a static, this is compiled only into a program that reaches it.
        Some(quote! {
            pub enum __Known {}
            impl __rt::KnownTypes for __Known {
                #[inline]
                fn types() -> &'static [__rt::Known] {
                    const { &[#(__rt::Known::of::<#paths>()),*] }
                }
            }
        })
    }

    /// The item `const TYPE`.
    pub(super) fn type_constant(&mut self, def: &Def) -> TokenStream {
        let info = &def.info;
        let root = info
            .root
            .as_ref()
            .map(|root| self.member(root, None))
            .map(|root| quote!(.root(&#root)));
        let constructor = match info.class {
            Class::Simple => quote!(simple),
            Class::Contract => quote!(contract),
            Class::Properties => quote!(properties),
            Class::Complex => quote!(complex),
            Class::Xml => quote!(xml),
            Class::Group => {
                return quote!(
                    const TYPE: &'static __rt::Type = __rt::Type::GROUP;
                );
            }
            Class::Inherited => {
                let first = def
                    .fields()
                    .iter()
                    .take(1)
                    .map(|first| self.printer.codec(&first.ty));
                let root =
                    root.or((def.role() == Some(Role::Family)).then(|| quote!(.with_subtypes())));
                let reference = root.as_ref().map(|_| quote!(&));
                return quote!(const TYPE: &'static __rt::Type = #reference <#(#first)* as __rt::Codec>::TYPE #root;);
            }
        };
        let (name, generic) = match self
            .printer
            .written
            .filter(|written| !written.parameters.is_empty())
        {
            Some(Written { parameters, .. }) => {
                let namespace = self.namespace(&info.name.namespace);
                let template = &info.name.local;
                let arguments = quote!(&[#(__rt::Argument::of::<#parameters>()),*]);
                (
                    quote!(#namespace, __rt::Name::generic(#template, #arguments).as_str()),
                    Some(quote!(.generic(#template, #arguments))),
                )
            }
            None => (self.name(&info.name), None),
        };
        let clr = info
            .clr
            .as_ref()
            .map(|(clr_type, assembly)| quote!(.clr(#clr_type, #assembly)));
        let flags = [
            (info.is_abstract, quote!(abstract_type)),
            (info.is_value, quote!(value_type)),
            (info.is_anonymous, quote!(anonymous)),
            (info.is_shared, quote!(reference)),
            (info.keeps_nil, quote!(keeping_nil)),
            (info.has_aliases, quote!(with_aliases)),
        ];
        let flags = flags
            .into_iter()
            .filter_map(|(is_set, method)| is_set.then_some(method));
        quote!(const TYPE: &'static __rt::Type = &__rt::Type::#constructor(#name) #(.#flags())* #generic #clr #root;)
    }

    pub(super) fn members(&mut self, fields: &[Field]) -> TokenStream {
        let members: Vec<TokenStream> = fields
            .iter()
            .map(|field| self.member(&field.wire, Some(&field.ty)))
            .collect();
        quote!(&[#(#members),*])
    }

    /// A `Shape` of `fields`.
    pub(super) fn shape(&mut self, compositor: TokenStream, fields: &[Field]) -> TokenStream {
        let members = self.members(fields);
        quote!(__rt::Shape::#compositor(#members))
    }

    /// Outside data contracts, a type declares the namespaces of its members once, not on each.
    pub(super) fn declared_namespaces(&mut self, def: &Def) -> Option<TokenStream> {
        let mut uris = Vec::new();
        if def.info.class == Class::Complex {
            self.member_namespaces(def, &mut uris);
        }
        uris.retain(|uri| !uri.is_empty() && *uri != def.info.name.namespace);
        let names: Vec<Ident> = uris.iter().map(|uri| self.namespace(uri)).collect();
        (!names.is_empty()).then(|| quote!(.declares(&[#(#names),*])))
    }

    fn member_namespaces(&self, def: &Def, uris: &mut Vec<String>) {
        for field in def.fields() {
            match (&field.wire.term, field.ty.def()) {
                (Term::Element(name), _) if !uris.contains(&name.namespace) => {
                    uris.push(name.namespace.clone())
                }
                (Term::Group, Some(group))
                    if !matches!(self.printer.model[group].kind, Kind::Opaque) =>
                {
                    self.member_namespaces(&self.printer.model[group], uris)
                }
                _ => {}
            }
        }
    }

    pub(super) fn member(&mut self, wire: &Wire, ty: Option<&Ty>) -> TokenStream {
        let (constructor, arguments) = match &wire.term {
            // A derived collection's items are named after their type, unless it says otherwise.
            Term::Element(Name { namespace, local }) if local.is_empty() => {
                let namespace = self.namespace(namespace);
                match ty.map(|item| self.printer.codec(item)) {
                    Some(item) => (
                        quote!(element),
                        quote!(#namespace, <#item as __rt::Codec>::TYPE.name()),
                    ),
                    None => (
                        quote!(element),
                        quote!(#namespace, __rt::KeyValueOf::<Self::Key, Self::Item>::NAME),
                    ),
                }
            }
            Term::Element(name) => (quote!(element), self.name(name)),
            Term::Attribute(name) => (quote!(attribute), self.name(name)),
            Term::Any(allowed) => (quote!(any), wildcard(allowed)),
            Term::AnyAttribute(allowed) => (quote!(any_attribute), wildcard(allowed)),
            Term::Group => {
                let group = ty.map(|ty| self.printer.codec(ty.core()));
                (quote!(group), quote!(<#group as __rt::Codec>::SHAPE))
            }
            Term::Text | Term::Content => (quote!(text), TokenStream::new()),
        };
        let bound = |count: u32| {
            if count == UNBOUNDED {
                quote!(__rt::Member::UNBOUNDED)
            } else {
                super::declarations::number(count.into())
            }
        };
        let occurs = match (wire.min, wire.max) {
            (0, 1) => None,
            (1, 1) => Some(quote!(.required())),
            (0, UNBOUNDED) => Some(quote!(.repeated())),
            (min, max) => {
                let min = bound(min);
                let max = bound(max);
                Some(quote!(.occurs(#min, #max)))
            }
        };
        let nillable = wire.is_nillable.then(|| quote!(.nillable()));
        let holder = wire.holds_constants.then(|| quote!(.holding_constants()));
        let quiet = (!wire.emit_default).then(|| quote!(.omit_default()));
        let default = match (&wire.default, &wire.term) {
            (
                Some(Constant {
                    text,
                    is_fixed: true,
                    equal_as,
                }),
                _,
            ) => {
                let equality = equality(equal_as).unwrap_or(quote!(Option::None));
                Some(quote!(.given(&__rt::Constant::fixed(#text, #equality))))
            }
            (Some(Constant { text, .. }), Term::Element(_)) => {
                Some(quote!(.given(&__rt::Constant::default(#text))))
            }
            _ => None,
        };
        let mut member = quote!(__rt::Member::#constructor(#arguments) #occurs);
        if let Some(ty) = ty.map(Ty::core).filter(|ty| matches!(ty, Ty::Written(_))) {
            let codec: TokenStream = self.printer.codec(ty);
            let is_xml = self.printer.written.is_some_and(|written| written.is_xml);
            // The whole call has the span of the field's type, so that its error points there.
            member = match wire.term {
                Term::Group => {
                    quote_spanned!(codec.span()=> __rt::Member::of_group::<#codec>(#member))
                }
                Term::Element(_) if is_xml => {
                    quote_spanned!(codec.span()=> __rt::Member::of_element::<#codec>(#member))
                }
                _ if is_xml => member,
                _ => quote_spanned!(codec.span()=> __rt::Member::of::<#codec>(#member)),
            };
        }
        quote!(#member #nillable #quiet #default #holder)
    }
}

/// `Some` of XSD's equality for the built-in types of these names, if there are any.
pub(super) fn equality(names: &BTreeSet<&str>) -> Option<TokenStream> {
    let primitives = names
        .iter()
        .map(|name| format_ident!("{}", name.to_upper_camel_case()));
    (!names.is_empty())
        .then(|| quote!(Option::Some(__rt::Equality::of(&[#(__rt::Primitive::#primitives),*]))))
}

pub(super) fn wildcard(wildcard: &Wildcard) -> TokenStream {
    match wildcard {
        Wildcard::Only(uris) => quote!(__rt::Wildcard::Only(&[#(#uris),*])),
        Wildcard::Except(uris) => quote!(__rt::Wildcard::Except(&[#(#uris),*])),
    }
}
