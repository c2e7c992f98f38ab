//! The accessors of an enum of subtypes or of a substitution group, for the members that all its variants have.

use std::collections::HashSet;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::methods::NamedMethod;
use super::paths::{Printer, ident};
use crate::model::{Field, Kind, Role, Struct, Ty, Variants, method_name};

/// A member of the base that every subtype has unchanged.
struct Common<'m> {
    name: &'m str,
    ty: TokenStream,
    /// Its field in each struct that the enum may hold.
    fields: Vec<&'m str>,
}

impl Printer<'_> {
    /// The accessors, and the code that they rely on.
    pub(super) fn base_accessors(
        &self,
        path: &TokenStream,
        family: &Variants,
    ) -> Option<(Vec<NamedMethod>, TokenStream)> {
        let first = family
            .variants
            .first()
            .filter(|_| family.role == Role::Family);
        let Kind::Struct(base) =
            &self.model[family.head.or(first.and_then(|first| first.ty.def()))?].kind
        else {
            return None;
        };
        let mut records: Vec<&Struct> = Vec::new();
        self.held_records(family, &mut records)?;
        let mut common = self.common_members(base, &records);
        let members = common.len();
        if records.first()?.extension_data.is_some() {
            let name = "extension_data";
            common.push(Common {
                name,
                ty: quote!(::dcs_runtime::ExtensionData),
                fields: vec![name; records.len()],
            });
        }
        // A reference can't outlive the lock on a shared object.
        if has_shared(family) {
            return Some((
                common
                    .iter()
                    .map(|member| copying_getter(member, family))
                    .collect(),
                TokenStream::new(),
            ));
        }
        let taken: HashSet<String> = common
            .iter()
            .map(|member| method_name(member.name))
            .collect();
        let accessors = common
            .iter()
            .enumerate()
            .flat_map(|(index, Common { name, ty, .. })| {
                let getter = ident(&method_name(name));
                let setter = format_ident!(
                    "{}_mut",
                    name.trim_start_matches("r#").trim_end_matches('_')
                );
                let number = Literal::usize_unsuffixed(index);
                let place = if index < members {
                    quote!(0 .#number)
                } else {
                    quote!(1)
                };
                let mutable = quote! {
                    #[inline]
                    pub fn #setter(&mut self) -> &mut #ty {
                        self.__parts_mut().#place
                    }
                };
                let shared = quote! {
                    #[inline]
                    pub fn #getter(&self) -> &#ty {
                        self.__parts().#place
                    }
                };
                let mutable =
                    Some((setter.to_string(), mutable)).filter(|(name, _)| !taken.contains(name));
                std::iter::once((getter.to_string(), shared)).chain(mutable)
            });
        let shared = self.parts(family, common.split_at(members), "parts", quote!(&));
        let mutable = self.parts(family, common.split_at(members), "parts_mut", quote!(&mut));
        Some((accessors.collect(), quote!(impl #path { #shared #mutable })))
    }

    /// Adds each struct that an enum may hold, also through an enum of subtypes. It gives `None` if the enum may hold anything else.
    fn held_records<'m>(&'m self, holder: &Variants, records: &mut Vec<&'m Struct>) -> Option<()> {
        for variant in &holder.variants {
            let is_lent = !matches!(variant.ty, Ty::Option(_) | Ty::Shared(_));
            match &self.model[variant.ty.def()?].kind {
                Kind::Struct(record) if is_lent || holder.role == Role::Family => {
                    records.push(record)
                }
                Kind::Variants(inner)
                    if is_lent && inner.role == Role::Family && !has_shared(inner) =>
                {
                    self.held_records(inner, records)?
                }
                _ => return None,
            }
        }
        Some(())
    }

    fn common_members<'m>(&self, base: &'m Struct, records: &[&'m Struct]) -> Vec<Common<'m>> {
        let fields: &[Field] = &base.fields;
        let common = fields.iter().enumerate().filter_map(|(index, field)| {
            let is_same = |other: &&Field| {
                other.wire.term == field.wire.term
                    && other.ty == field.ty
                    && (other.wire.max > 1) == (field.wire.max > 1)
            };
            let earlier = fields[..index].iter().filter(is_same).count();
            let own = |record: &&'m Struct| {
                Some(
                    record
                        .fields
                        .iter()
                        .filter(is_same)
                        .nth(earlier)?
                        .ident
                        .as_str(),
                )
            };
            let fields = records.iter().map(own).collect::<Option<_>>()?;
            Some(Common {
                name: &field.ident,
                ty: self.field_type(field),
                fields,
            })
        });
        common.collect()
    }

    /// The one `match` that all accessors go through. It gives what a twin's method of this name does.
    fn parts(
        &self,
        family: &Variants,
        (members, extension): (&[Common<'_>], &[Common<'_>]),
        method: &str,
        borrow: TokenStream,
    ) -> TokenStream {
        let own = format_ident!("__{method}");
        let arms = self.arms(
            quote!(Self),
            family,
            (members, extension),
            (&ident(method), &borrow),
            &mut 0,
        );
        let types = members.iter().map(|member| &member.ty);
        let extension = extension.iter().map(|member| &member.ty);
        quote! {
            #[inline]
            fn #own(#borrow self) -> ((#(#borrow #types,)*), #(#borrow #extension)*) {
                match self {
                    #arms
                }
            }
        }
    }

    /// The arms of that `match` for the enum `path`. `count` is how many structs have had theirs.
    fn arms(
        &self,
        path: TokenStream,
        holder: &Variants,
        common @ (members, extension): (&[Common<'_>], &[Common<'_>]),
        how @ (method, borrow): (&Ident, &TokenStream),
        count: &mut usize,
    ) -> TokenStream {
        let arm = |variant: &Field| {
            let name = ident(&variant.ident);
            if let Some(id) = variant.ty.def()
                && let Kind::Variants(inner) = &self.model[id].kind
            {
                let arms = self.arms(self.path(id), inner, common, how, count);
                let unboxed = matches!(variant.ty, Ty::Boxed(_)).then(|| quote!(#borrow **));
                return quote!(#path::#name(value) => match #unboxed value { #arms },);
            }
            let index: usize = std::mem::replace(count, *count + 1);
            let fields = |common: &[Common<'_>]| -> Vec<Ident> {
                common
                    .iter()
                    .map(|member| ident(member.fields[index]))
                    .collect()
            };
            let has_just_these = |id| {
                let own = self.model[id]
                    .fields()
                    .iter()
                    .map(|field| field.ident.as_str());
                self.twins.layout_of(id).is_some()
                    && own.eq(members.iter().map(|member| member.fields[index]))
            };
            match variant.ty {
                Ty::Def(id) if has_just_these(id) => {
                    quote!(#path::#name(value) => __rt::Twin::#method(value),)
                }
                _ => {
                    let (members, extension) = (fields(members), fields(extension));
                    quote!(#path::#name(value) => ((#(#borrow value.#members,)*), #(#borrow value.#extension)*),)
                }
            }
        };
        holder.variants.iter().map(arm).collect()
    }
}

fn has_shared(family: &Variants) -> bool {
    family
        .variants
        .iter()
        .any(|variant| matches!(variant.ty, Ty::Shared(_)))
}

fn copying_getter(Common { name, ty, fields }: &Common<'_>, family: &Variants) -> NamedMethod {
    let getter = ident(&method_name(name));
    let variants = family.variants.iter().map(|variant| ident(&variant.ident));
    let fields = fields.iter().map(|field| ident(field));
    let code = quote! {
        #[inline]
        pub fn #getter(&self) -> #ty {
            match self {
                #(Self::#variants(value) => value.read().#fields.clone(),)*
            }
        }
    };
    (getter.to_string(), code)
}
