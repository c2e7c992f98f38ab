//! A field's type as a codec. Most types are their own; a few need a stand-in, picked by spelling.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, GenericArgument, PathArguments, Result, Type};

/// The last name of a type's path, and its type arguments.
pub(super) fn split(ty: &Type) -> Option<(String, Vec<&Type>)> {
    let last = match ty {
        Type::Path(path) => path.path.segments.last()?,
        Type::Group(group) => return split(&group.elem),
        _ => return None,
    };
    let mut arguments = Vec::new();
    if let PathArguments::AngleBracketed(bracketed) = &last.arguments {
        arguments.extend(bracketed.args.iter().filter_map(|argument| {
            if let GenericArgument::Type(ty) = argument {
                Some(ty)
            } else {
                None
            }
        }));
    }
    Some((last.ident.to_string(), arguments))
}

pub(super) fn is_named(ty: &Type, name: &str) -> bool {
    split(ty).is_some_and(|(own, _)| own == name)
}

/// What a derive's options say about the types of its fields.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// `String` stands for `xs:anyURI`.
    pub(super) is_uri: bool,
    /// `Value` may hold the item's known types.
    pub(super) has_known_types: bool,
}

/// Those whose arguments are codecs too.
const CONTAINERS: &str =
    "Option Vec VecDeque LinkedList BTreeSet HashSet IndexSet BTreeMap HashMap IndexMap";

pub(super) fn codec(ty: &Type, context: Context) -> Result<TokenStream> {
    let span = ty.span();
    let refuse = |hint: &str| {
        Err(Error::new_spanned(
            ty,
            format!("this type can't be a data member: {hint}"),
        ))
    };
    let (name, arguments) = match (ty, split(ty)) {
        (Type::Group(group), _) => return codec(&group.elem, context),
        (Type::Reference(_), _) => return refuse("it must own its value"),
        (Type::Array(_) | Type::Slice(_), _) => return refuse("use a `Vec`"),
        (_, None) => return refuse("use a struct that derives `DataContract`"),
        (_, Some(parts)) => parts,
    };
    let inner = |ty: &Type| codec(ty, context);
    match (name.as_str(), &arguments[..]) {
        ("usize" | "isize" | "u128" | "i128", []) => {
            refuse(".NET's integers have 8, 16, 32 or 64 bits")
        }
        ("String", []) if context.is_uri => {
            Ok(quote_spanned!(span=> ::dcs_runtime::__private::Uri))
        }
        ("Value", []) if context.has_known_types => {
            Ok(quote_spanned!(span=> ::dcs_runtime::__private::Any<Self>))
        }
        ("Box", [boxed]) => {
            inner(boxed).map(|boxed| quote_spanned!(span=> ::dcs_runtime::__private::Boxed<#boxed>))
        }
        ("Option", [option]) if is_named(option, "Option") => {
            refuse("one `Option` stands for both nil and absent")
        }
        ("Vec", [node]) if is_named(node, "XmlNode") => {
            Ok(quote_spanned!(span=> ::dcs_runtime::__private::Nodes))
        }
        ("Vec", [Type::Tuple(pair)]) if pair.elems.len() == 2 => {
            let parts = pair.elems.iter().map(inner).collect::<Result<Vec<_>>>()?;
            Ok(quote_spanned!(span=> ::std::vec::Vec<(#(#parts),*)>))
        }
        (_, [_, ..]) if CONTAINERS.split(' ').any(|container| container == name) => {
            let mut bare = ty.clone();
            let arguments = arguments
                .into_iter()
                .map(inner)
                .collect::<Result<Vec<_>>>()?;
            if let Type::Path(path) = &mut bare
                && let Some(last) = path.path.segments.last_mut()
            {
                last.arguments = PathArguments::None;
            }
            Ok(quote_spanned!(span=> #bare<#(#arguments),*>))
        }
        _ => Ok(ty.to_token_stream()),
    }
}
