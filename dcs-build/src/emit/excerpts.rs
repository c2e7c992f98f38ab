//! Parts of the generated code, as the command shows them to people.

use proc_macro2::TokenStream;
use quote::quote;

use super::page::{Page, Text};
use super::paths::{Printer, ident};
use super::tables::Tables;
use super::twins::Twins;
use crate::model::{Client, Def, DefId, Model, Operation, Ty};

/// Stands for a function's body until the text is laid out.
const NO_BODY: &str = " {}\n";

/// `items`, laid out.
pub(crate) fn laid_out(items: TokenStream) -> String {
    let mut page = Text::default();
    page.readable(items);
    // A user's own code needs no `::` before a crate.
    page.text.replace("::dcs_runtime::", "dcs_runtime::")
}

/// An expression, laid out.
pub(crate) fn laid_out_expression(expression: &TokenStream) -> String {
    let text: String = laid_out(quote!(fn f() { #expression }));
    let lines: Vec<&str> = text.lines().collect();
    let inside = lines
        .get(1..lines.len().saturating_sub(1))
        .unwrap_or_default()
        .iter();
    inside
        .map(|line| format!("{}\n", line.strip_prefix("    ").unwrap_or(line)))
        .collect()
}

/// A type, as it is spelled beside the generated modules.
pub(crate) fn type_name(model: &Model, ty: &Ty) -> TokenStream {
    let twins = Twins::default();
    Printer {
        is_plumbing: false,
        ..Printer::in_plumbing(model, &twins)
    }
    .ty(ty)
}

/// The same for a definition.
pub(crate) fn path_of(def: &Def) -> TokenStream {
    let steps = def
        .module
        .iter()
        .chain([&def.ident])
        .map(|step| ident(step));
    quote!(#(#steps)::*)
}

/// An `impl` with only the signatures of its functions.
fn signatures(implementation: TokenStream) -> String {
    let Ok(mut parsed) = syn::parse2::<syn::ItemImpl>(implementation) else {
        return String::new();
    };
    for item in &mut parsed.items {
        if let syn::ImplItem::Fn(function) = item {
            function.block.stmts.clear();
            function
                .attrs
                .retain(|attribute| attribute.path().is_ident("doc"));
        }
    }
    laid_out(quote!(#parsed))
        .replace(NO_BODY, ";\n")
        .replace("(mut self", "(self")
        .replace("  mut self,", "  self,")
}

/// The declaration of `id` in its module, and the signatures of its methods.
pub(crate) fn definition(model: &Model, id: DefId) -> String {
    let twins = Twins::default();
    let printer = Printer {
        shadowed: Vec::new(),
        ..Printer::in_module(model, &twins, &model[id].module, &[])
    };
    let declaration: Option<String> = printer
        .declaration(id)
        .map(|item| laid_out(item.with(None)));
    let methods: Option<String> = printer
        .methods(id)
        .map(|methods| signatures(methods.public));
    format!(
        "// {}\n{}{}",
        model[id].path(),
        declaration.unwrap_or_default(),
        methods.unwrap_or_default()
    )
}

/// The signatures of some `operations` of a client.
pub(crate) fn methods(model: &Model, client: &Client, operations: &[&Operation]) -> String {
    let twins = Twins::default();
    let def: &Def = &model[client.def];
    let mut tables = Tables::new(Printer {
        shadowed: Vec::new(),
        ..Printer::in_module(model, &twins, &def.module, &[])
    });
    let (name, transport) = (ident(&def.ident), ident("T"));
    let methods = operations
        .iter()
        .map(|operation| tables.method(operation, &transport));
    format!(
        "// {}\n{}",
        def.path(),
        signatures(quote!(impl<#transport> #name<#transport> { #(#methods)* }))
    )
}
