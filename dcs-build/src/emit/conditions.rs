//! The conditions that pick among an element's alternatives, as constants of the runtime.

use dcs_rules::{Condition, Operand, Relation, Source};
use heck::ToUpperCamelCase;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::vocabulary::Name;

/// The constant of `Family` that lists each condition with its variant.
pub(super) fn alternatives(conditions: &[(Condition, Option<usize>)]) -> TokenStream {
    let rows = conditions.iter().map(|(own, variant)| {
        let (own, variant) = (condition(own), option(variant.map(|index| quote!(#index))));
        quote!((#own, #variant))
    });
    quote! {
        const ALTERNATIVES: &'static [(__rt::Condition, Option<__rt::usize>)] = &[#(#rows),*];
    }
}

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or(quote!(Option::None), |value| quote!(Option::Some(#value)))
}

fn condition(own: &Condition) -> TokenStream {
    let list = |parts: &[Condition]| {
        let parts = parts.iter().map(condition);
        quote!(&[#(#parts),*])
    };
    let (variant, inside): (TokenStream, TokenStream) = match own {
        Condition::Has(Name { namespace, local }) => (quote!(Has), quote!(#namespace, #local)),
        Condition::Compare(
            left,
            Relation {
                less,
                equal,
                greater,
            },
            right,
        ) => {
            let (left, right) = (operand(left), operand(right));
            (
                quote!(Compare),
                quote!(&#left, [#less, #equal, #greater], &#right),
            )
        }
        Condition::All(parts) => (quote!(All), list(parts)),
        Condition::Any(parts) => (quote!(Any), list(parts)),
        Condition::Not(inner) => {
            let inner = condition(inner);
            (quote!(Not), quote!(&#inner))
        }
    };
    quote!(__rt::Condition::#variant(#inside))
}

fn operand(
    Operand {
        source,
        primitive,
        whole,
        is_needed,
    }: &Operand,
) -> TokenStream {
    let source = match source {
        Source::Attribute(Name { namespace, local }) => quote!(Attribute(#namespace, #local)),
        Source::Literal(text) => quote!(Literal(#text)),
    };
    let primitive = match primitive.as_str() {
        "string" => format_ident!("Text"),
        other => format_ident!("{}", other.to_upper_camel_case()),
    };
    let whole = option(whole.map(|(least, most)| quote!((#least, #most))));
    quote! {
        __rt::Operand {
            source: __rt::Source::#source,
            primitive: __rt::Primitive::#primitive,
            whole: #whole,
            is_needed: #is_needed,
        }
    }
}
