//! Short names for deep modules, in the plumbing and the methods. rustc's time goes with the steps of a path.

use std::collections::{BTreeMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::paths::ident;
use crate::model::{Model, Visibility};

/// A name for each module that is inside another and has several types.
#[derive(Default)]
pub(super) struct Abbreviations<'m>(BTreeMap<&'m [String], Ident>);

impl<'m> Abbreviations<'m> {
    /// An import costs about as much as it saves on this many types.
    const FEWEST_TYPES: usize = 4;

    pub(super) fn of(model: &'m Model) -> Self {
        let mut sizes: BTreeMap<&[String], usize> = BTreeMap::new();
        for def in model
            .defs
            .iter()
            .filter(|def| def.visibility == Visibility::Public)
        {
            *sizes.entry(&def.module).or_default() += 1;
        }
        let mut taken: HashSet<&str> = HashSet::new();
        let mut names = Self::default();
        for (module, size) in sizes {
            if let [_, .., last] = module
                && size >= Self::FEWEST_TYPES
                && taken.insert(last)
            {
                names
                    .0
                    .insert(module, format_ident!("__in_{}", ident(last)));
            }
        }
        names
    }

    pub(super) fn get(&self, module: &[String]) -> Option<&Ident> {
        self.0.get(module)
    }

    pub(super) fn imports(&self) -> TokenStream {
        let import = |(module, name): (&&[String], &Ident)| {
            let steps = module.iter().map(|step| ident(step));
            quote!(use #(#steps)::* as #name;)
        };
        self.0.iter().map(import).collect()
    }
}
