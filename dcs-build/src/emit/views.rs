//! Looking into values past `Option` and `Box`: the items of a list, and the variants of an enum.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::constructors::Argument;
use super::methods::from_impl;
use super::paths::{Printer, ident};
use crate::model::{Field, Ty};

/// A type without the `Option` and the `Box` around it.
fn unwrapped(ty: &Ty) -> &Ty {
    match ty {
        Ty::Option(inner) | Ty::Boxed(inner) | Ty::Defaulted(inner) => unwrapped(inner),
        other => other,
    }
}

impl Printer<'_> {
    /// Goes through the items of the list `field`, if it is there, but not its nils.
    pub(super) fn iterator(&self, method: &Ident, field: &Field) -> TokenStream {
        let past = |ty: &Ty| matches!(ty, Ty::Option(_)).then(|| quote!(.flatten()));
        let (item, past_list): (Ty, Option<TokenStream>) = match field.ty.core() {
            Ty::Items(id) if field.wire.max == 1 => {
                (self.model[*id].fields()[0].spelled_type(), past(&field.ty))
            }
            _ => (field.spelled_type(), None),
        };
        let (own, ty, past_item) = (ident(&field.ident), self.ty(unwrapped(&item)), past(&item));
        quote! {
            #[inline]
            pub fn #method(&self) -> impl DoubleEndedIterator<Item = &#ty> {
                self.#own.iter() #past_list #past_item
            }
        }
    }

    /// `as_…`, which gives what `variant` holds unless that is nil.
    pub(super) fn view(&self, method: &Ident, variant: &Field) -> TokenStream {
        let (own, ty) = (
            ident(&variant.ident),
            self.ty(unwrapped(&variant.spelled_type())),
        );
        let pattern = match variant.ty {
            Ty::Option(_) => quote!(Option::Some(value)),
            _ => quote!(value),
        };
        quote! {
            #[inline]
            pub fn #method(&self) -> Option<&#ty> {
                match self {
                    Self::#own(#pattern) => Option::Some(value),
                    _ => Option::None,
                }
            }
        }
    }

    /// `From` what `variant` alone holds.
    pub(super) fn conversion(&self, path: &TokenStream, variant: &Field) -> TokenStream {
        let (own, ty) = (ident(&variant.ident), self.ty(unwrapped(&variant.ty)));
        let Argument { value, .. } = self.argument(&variant.ty, &ident("value"));
        from_impl(path, ty, quote!(Self::#own(#value)))
    }
}
