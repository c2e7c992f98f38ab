//! Making a struct's values: `new`, `with_…`, and what stands in for the traits that it doesn't derive.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::methods::{debug_impl, default_impl};
use super::paths::{Printer, ident};
use crate::model::{Constructor, Def, DefaultValue, Field, Struct, Ty};
use crate::vocabulary::Builtin;

/// What a struct adds to the arguments of its codec, if it makes its own blank.
pub(super) fn blank_maker(def: &Def) -> Option<TokenStream> {
    matches!(def.api.default, DefaultValue::New | DefaultValue::None).then(|| quote!(, Self))
}

/// A parameter's type, and the expression that makes a field's value of it.
pub(super) struct Argument {
    pub(super) ty: TokenStream,
    pub(super) value: TokenStream,
}

/// With `impl Into`, a literal of such a type would need a suffix.
fn is_taken_plainly(ty: &Ty) -> bool {
    use Builtin::*;
    matches!(
        ty,
        Ty::Builtin(Bool | I8 | I16 | I32 | I64 | U8 | U16 | U32 | U64 | F32 | F64)
    )
}

/// A function that makes a `ty` as [`Printer::argument`] does, for the usual items. A closure costs rustc more.
fn conversion(ty: &Ty) -> Option<TokenStream> {
    let converts = |ty: &Ty| ty.is_string() || matches!(ty, Ty::Def(_));
    match ty {
        Ty::Option(inner) if is_taken_plainly(inner) => Some(quote!(Option::Some)),
        Ty::Option(inner) if converts(inner) => Some(quote!(__rt::into_some)),
        _ if converts(ty) || is_taken_plainly(ty) => Some(quote!(Into::into)),
        _ => None,
    }
}

impl Printer<'_> {
    /// How the parameter `name` gives a `ty`. The caller sees no `Option` and no `Box`, at any depth.
    pub(super) fn argument(&self, ty: &Ty, name: &Ident) -> Argument {
        let wrapped = |wrapper: TokenStream, inner: &Ty| {
            let Argument { ty, value } = self.argument(inner, name);
            Argument {
                ty,
                value: quote!(#wrapper(#value)),
            }
        };
        match ty {
            Ty::Option(inner) => wrapped(quote!(Option::Some), inner),
            Ty::Boxed(inner) => wrapped(quote!(Box::new), inner),
            Ty::Defaulted(inner) | Ty::Patterned(inner) => self.argument(inner, name),
            Ty::List(item) => self.list_argument(&[(**item).clone()], name),
            Ty::Items(id) => {
                let parts: Vec<Ty> = self.model[*id]
                    .fields()
                    .iter()
                    .map(Field::spelled_type)
                    .collect();
                self.list_argument(&parts, name)
            }
            _ if is_taken_plainly(ty) => Argument {
                ty: self.ty(ty),
                value: quote!(#name),
            },
            _ => {
                let ty = self.ty(ty);
                Argument {
                    ty: quote!(impl Into<#ty>),
                    value: quote!(#name.into()),
                }
            }
        }
    }

    /// The same for a list whose items have these `parts`: one, or a key and a value.
    fn list_argument(&self, parts: &[Ty], name: &Ident) -> Argument {
        let names: Vec<Ident> = ["key", "item"][2 - parts.len().min(2)..]
            .iter()
            .map(|name| ident(name))
            .collect();
        let (types, values): (Vec<TokenStream>, Vec<TokenStream>) = parts
            .iter()
            .zip(&names)
            .map(|(ty, name)| self.argument(ty, name))
            .map(|own| (own.ty, own.value))
            .unzip();
        let tuple = |parts: Vec<TokenStream>| {
            if parts.len() == 1 {
                quote!(#(#parts)*)
            } else {
                quote!((#(#parts),*))
            }
        };
        let pattern = tuple(names.iter().map(|name| quote!(#name)).collect());
        let (item, value) = (tuple(types), tuple(values));
        let convert: TokenStream = match parts {
            [only] => conversion(only),
            _ => None,
        }
        .unwrap_or_else(|| quote!(|#pattern| #value));
        Argument {
            ty: quote!(impl IntoIterator<Item = #item>),
            value: quote!(__rt::gather(#name, #convert)),
        }
    }

    fn field_argument(&self, field: &Field, name: &Ident) -> Argument {
        if field.wire.max > 1 {
            self.list_argument(&[field.spelled_type()], name)
        } else {
            self.argument(&field.spelled_type(), name)
        }
    }

    pub(super) fn constructor(&self, def: &Def) -> Option<TokenStream> {
        let Constructor { parameters, fixed } = def.api.constructor.as_ref()?;
        let fields: &[Field] = def.fields();
        let (mut signature, mut values) = (Vec::new(), Vec::new());
        for field in parameters.iter().map(|&index| &fields[index]) {
            // In a script with no letter case, a tuple struct of this name would make a pattern of it.
            let is_taken = !field.ident.is_ascii() || field.ident.ends_with('_');
            let name = ident(&if is_taken {
                format!("_{}", field.ident)
            } else {
                field.ident.clone()
            });
            let Argument { ty, value } = self.field_argument(field, &name);
            let own = ident(&field.ident);
            signature.push(quote!(#name: #ty));
            values.push(quote!(#own: #value));
        }
        for field in fixed.iter().map(|&index| &fields[index]) {
            let (own, codec) = (ident(&field.ident), self.codec(&field.ty));
            let text = field.wire.default.as_ref().map(|given| &given.text);
            values.push(quote!(#own: __rt::constant::<#codec>(#text)));
        }
        let blank = match blank_maker(def) {
            Some(_) => quote!(<Self as __rt::Blank<Self>>::blank()),
            None => quote!(::core::default::Default::default()),
        };
        let body = if values.is_empty() {
            blank
        } else {
            quote!(Self { #(#values,)* ..#blank })
        };
        Some(quote! {
            #[inline]
            pub fn new(#(#signature),*) -> Self {
                #body
            }
        })
    }

    pub(super) fn setter(&self, method: &Ident, field: &Field) -> TokenStream {
        let Argument { ty, value } = self.field_argument(field, &ident("value"));
        let own = ident(&field.ident);
        // A generic function is compiled where it is called, without being told.
        let inline = is_taken_plainly(field.ty.core()).then(|| quote!(#[inline]));
        quote! {
            #inline
            #[must_use]
            pub fn #method(mut self, value: #ty) -> Self {
                self.#own = #value;
                self
            }
        }
    }

    /// The traits that a struct has and doesn't derive.
    pub(super) fn struct_traits(
        &self,
        def: &Def,
        path: &TokenStream,
        record: &Struct,
    ) -> TokenStream {
        let blank = blank_maker(def).map(|_| {
            let value: TokenStream = self.blank_struct(record);
            quote! {
                impl __rt::Blank<Self> for #path {
                    #[inline]
                    fn blank() -> Self {
                        #value
                    }
                }
            }
        });
        let default: Option<TokenStream> = match def.api.default {
            DefaultValue::Empty => Some(default_impl(path, self.blank_struct(record))),
            DefaultValue::New => Some(default_impl(path, quote!(Self::new()))),
            DefaultValue::Derived | DefaultValue::None => None,
        };
        let debug = def
            .api
            .has_brief_debug
            .then(|| self.brief_debug(def, path, record));
        let value = def
            .api
            .value
            .map(|index| self.value_traits(path, &record.fields[index]));
        quote!(#blank #default #debug #value)
    }

    fn blank_struct(&self, record: &Struct) -> TokenStream {
        let fields = record.fields.iter().map(|field| {
            let own = ident(&field.ident);
            match &field.ty {
                _ if field.wire.max > 1 => quote!(#own: Vec::new()),
                Ty::AnyAttributes => quote!(#own: Vec::new()),
                Ty::Properties => quote!(#own: ::core::default::Default::default()),
                Ty::Option(_) => quote!(#own: Option::None),
                ty => {
                    let codec = self.codec(ty);
                    quote!(#own: <#codec as __rt::Codec>::blank())
                }
            }
        });
        let extension = record.extension_data.iter().map(|name| ident(name));
        quote!(Self { #(#fields,)* #(#extension: __rt::NOTHING_KEPT)* })
    }

    fn brief_debug(&self, def: &Def, path: &TokenStream, record: &Struct) -> TokenStream {
        let idents = record
            .fields
            .iter()
            .map(|field| &field.ident)
            .chain(&record.extension_data);
        let names: Vec<&str> = std::iter::once(&def.ident)
            .chain(idents)
            .map(|name| name.trim_start_matches("r#"))
            .collect();
        let names: String = names.join(" ");
        let fields = record.fields.iter().map(|field| {
            let own = ident(&field.ident);
            let may_be_empty = matches!(
                field.ty,
                Ty::Option(_) | Ty::Items(_) | Ty::AnyAttributes | Ty::XmlNodes
            );
            if may_be_empty || field.wire.max > 1 {
                quote!(&self.#own)
            } else {
                quote!(&__rt::Always(&self.#own))
            }
        });
        let extension = record.extension_data.iter().map(|name| ident(name));
        debug_impl(
            path,
            quote!(__rt::brief(f, #names, &[#(#fields,)* #(&self.#extension)*])),
        )
    }

    /// `From` and `Display` for simple content, whose text is `field`.
    fn value_traits(&self, path: &TokenStream, field: &Field) -> TokenStream {
        let (own, codec, ty) = (
            ident(&field.ident),
            self.codec(&field.ty),
            self.ty(&field.ty),
        );
        // Only of the runtime's and the standard library's types is it known what converts into them.
        let is_open = field.ty.is_string() || field.ty == Ty::Builtin(Builtin::Decimal);
        let (generics, source) = if is_open {
            (quote!(<__V: Into<#ty>>), quote!(__V))
        } else {
            (quote!(), ty)
        };
        quote! {
            impl #generics ::core::convert::From<#source> for #path {
                #[inline]
                fn from(value: #source) -> Self {
                    Self::new(value)
                }
            }
            impl ::core::fmt::Display for #path {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __rt::display::<#codec>(&self.#own, f)
                }
            }
        }
    }
}
