//! The accessors of an enum of subtypes, for the members that all its variants have.

use std::collections::HashSet;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::methods::method_name;
use super::paths::{Printer, ident};
use crate::model::{Field, Kind, Role, Struct, Ty, Variants};

/// A member of the base that every subtype has unchanged.
struct Common<'m> {
    name: &'m str,
    ty: TokenStream,
    /// Its field in each variant.
    fields: Vec<&'m str>,
}

impl Printer<'_> {
    /// The accessors, and the code that they rely on.
    pub(super) fn base_accessors(
        &self,
        path: &TokenStream,
        family: &Variants,
    ) -> Option<(Vec<TokenStream>, TokenStream)> {
        let record = |variant: &Field| match &self.model[variant.ty.def()?].kind {
            Kind::Struct(record) if family.role == Role::Family => Some(record),
            _ => None,
        };
        let records: Vec<&Struct> = family.variants.iter().map(record).collect::<Option<_>>()?;
        let mut common = self.common_members(&records);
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
        if family
            .variants
            .iter()
            .any(|variant| matches!(variant.ty, Ty::Shared(_)))
        {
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
            .map(|(index, Common { name, ty, .. })| {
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
                let mutable = (!taken.contains(&setter.to_string())).then(|| {
                    quote! {
                        #[inline]
                        pub fn #setter(&mut self) -> &mut #ty {
                            self.__parts_mut().#place
                        }
                    }
                });
                quote! {
                    #[inline]
                    pub fn #getter(&self) -> &#ty {
                        self.__parts().#place
                    }
                    #mutable
                }
            });
        let shared = self.parts(family, common.split_at(members), "parts", quote!(&));
        let mutable = self.parts(family, common.split_at(members), "parts_mut", quote!(&mut));
        Some((accessors.collect(), quote!(impl #path { #shared #mutable })))
    }

    fn common_members<'m>(&self, records: &[&'m Struct]) -> Vec<Common<'m>> {
        let fields = records.first().map_or(&[][..], |base| &base.fields);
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
        let method = ident(method);
        let arms = family.variants.iter().enumerate().map(|(index, variant)| {
            let name = ident(&variant.ident);
            let fields = |common: &[Common<'_>]| -> Vec<Ident> {
                common.iter().map(|member| ident(member.fields[index])).collect()
            };
            let has_just_these = |id| {
                let own = self.model[id].fields().iter().map(|field| field.ident.as_str());
                self.twins.layout_of(id).is_some() && own.eq(members.iter().map(|member| member.fields[index]))
            };
            match variant.ty {
                Ty::Def(id) if has_just_these(id) => quote!(Self::#name(value) => __rt::Twin::#method(value),),
                _ => {
                    let (members, extension) = (fields(members), fields(extension));
                    quote!(Self::#name(value) => ((#(#borrow value.#members,)*), #(#borrow value.#extension)*),)
                }
            }
        });
        let types = members.iter().map(|member| &member.ty);
        let extension = extension.iter().map(|member| &member.ty);
        quote! {
            #[inline]
            fn #own(#borrow self) -> ((#(#borrow #types,)*), #(#borrow #extension)*) {
                match self {
                    #(#arms)*
                }
            }
        }
    }
}

fn copying_getter(Common { name, ty, fields }: &Common<'_>, family: &Variants) -> TokenStream {
    let getter = ident(&method_name(name));
    let variants = family.variants.iter().map(|variant| ident(&variant.ident));
    let fields = fields.iter().map(|field| ident(field));
    quote! {
        #[inline]
        pub fn #getter(&self) -> #ty {
            match self {
                #(Self::#variants(value) => value.read().#fields.clone(),)*
            }
        }
    }
}
