//! Makes up a valid document for an element, from the schemas' rules.
//!
//! `sizes` knows the smallest content of each type, and `build` makes a `tree` by those, with `values` that obey
//! their facets. `links` then makes IDs, keys and their references agree, and may ask for another tree.
//! `xml` and `rust` give the result.

mod build;
mod links;
mod rust;
mod sizes;
mod tree;
mod typing;
mod values;
mod xml;

use dcs_rules::{Name, Rules};
use dcs_runtime::__private::SimpleTypes;

use self::build::{Builder, Extent, Wishes};
pub(crate) use self::rust::expression;
use self::sizes::Sizes;
pub(crate) use self::tree::Tree;
use self::values::Values;
pub(crate) use self::xml::to_elements;

/// How often a tree is made anew, for the members that its keys and references need or can't have.
const MOST_ROUNDS: usize = 8;

/// Makes samples for one set of schemas.
pub(crate) struct Sampler<'r> {
    rules: &'r Rules,
    sizes: Sizes<'r>,
    values: Values<'r>,
}

impl<'r> Sampler<'r> {
    /// `types` judges values by the same `rules`.
    pub(crate) fn new(rules: &'r Rules, types: &'r SimpleTypes) -> Self {
        Self {
            rules,
            sizes: Sizes::of(rules),
            values: Values::new(rules, types),
        }
    }

    /// The global element of this name, or the reason that there is none.
    fn global(&self, name: &Name) -> Result<usize, String> {
        let mut elements = self.rules.elements.iter();
        elements
            .position(|own| own.is_global && own.name == *name)
            .ok_or_else(|| format!("the schemas don't declare `{name}`"))
    }

    /// One tree with a root for each of the global elements `names`. If it `is_full`, it has the optional members too.
    pub(crate) fn sample(&mut self, names: &[Name], is_full: bool) -> Result<Tree, String> {
        let roots: Vec<usize> = names
            .iter()
            .map(|name| self.global(name))
            .collect::<Result<_, _>>()?;
        let mut wishes = Wishes::default();
        let mut extent: Extent = if is_full { Extent::Full } else { Extent::Least };
        let mut round: usize = 0;
        loop {
            let mut tree: Tree = match Builder::new(self, &wishes, &extent).build(&roots) {
                Err(build::Failure::TooLarge) if matches!(extent, Extent::Full) => {
                    extent = Extent::once_per_type(&self.sizes, &roots);
                    continue;
                }
                built => built.map_err(|failure| failure.to_string())?,
            };
            round += 1;
            let before: Wishes = wishes.clone();
            links::link(&mut tree, self.rules, &mut self.values, &mut wishes);
            if wishes == before || round == MOST_ROUNDS {
                return Ok(tree);
            }
        }
    }
}
