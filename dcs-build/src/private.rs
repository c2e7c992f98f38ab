//! What `dcs-macros`, the command and the tests call. None of it is covered by the promise of compatibility.

use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;

#[cfg(feature = "cli")]
pub use crate::cli::main as run_command;
#[cfg(feature = "_diff")]
pub use crate::diff::{Changes, compare};
use crate::{Config, Error};

/// What `include_contracts!` gets from the compiler.
pub struct Expansion {
    pub tokens: TokenStream,
    /// Every file that was read.
    pub inputs: Vec<PathBuf>,
}

/// The settings of the package in `folder`.
pub fn package_config(folder: &Path) -> Result<Config, Error> {
    Config::from_folder(folder)
}

/// Compiles `paths`, which are relative to `folder`.
pub fn expand(config: &Config, folder: &Path, paths: &[PathBuf]) -> Result<Expansion, Error> {
    let compiled = crate::pipeline::analyze(config, folder, paths)?;
    Ok(Expansion {
        tokens: crate::emit::tokens(&compiled.model),
        inputs: compiled.inputs,
    })
}

/// Each error of the run, with the index of the path that led to it.
pub fn errors(error: &Error) -> impl Iterator<Item = (Option<usize>, &str)> {
    error
        .reports()
        .iter()
        .map(|report| (report.argument, report.text.as_str()))
}

/// Why `module` can't be a module's path, if it can't.
pub fn check_module(module: &str) -> Result<(), String> {
    crate::model::ident::module_path(module).map(drop)
}

/// `#[derive(DataContract)]`.
pub fn derive(input: &syn::DeriveInput) -> syn::Result<TokenStream> {
    crate::derive::expand(input)
}
