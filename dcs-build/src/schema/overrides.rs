//! XSD 1.1's `xs:override`: which declaration takes the place of which.

use std::collections::{HashMap, HashSet};

use super::index::Space;
use super::syntax::content;
use crate::load::{Element, Loaded, Schema};

/// Each overriding declaration, by the root of a schema that it reaches, that schema's namespace, its kind and its name.
pub(super) struct Overrides<'a>(HashMap<(Element<'a>, &'a str, Space, &'a str), Element<'a>>);

fn kind_and_name(declaration: Element<'_>) -> Option<(Space, &str)> {
    Space::of(declaration).zip(declaration.attribute("name"))
}

impl<'a> Overrides<'a> {
    pub(super) fn new(loaded: &Loaded<'a>) -> Self {
        let links_of = |&schema: &Schema<'a>| {
            content(schema.root)
                .filter(|link| link.name() == "override")
                .map(move |link| (link, schema))
        };
        let links = loaded.schemas.iter().flat_map(links_of);
        // The override of an override wins. It reaches more, whichever files were given.
        let mut reaches: Vec<(Element<'a>, Schema<'a>, HashSet<Element<'a>>)> = links
            .map(|(link, schema)| (link, schema, reached(loaded, link)))
            .collect();
        reaches.sort_by_key(|(_, schema, roots)| (std::cmp::Reverse(roots.len()), schema.depth));
        let mut found = HashMap::new();
        for (link, schema, roots) in reaches {
            for declaration in content(link) {
                let Some((space, name)) = kind_and_name(declaration) else {
                    continue;
                };
                for &root in &roots {
                    found
                        .entry((root, schema.namespace, space, name))
                        .or_insert(declaration);
                }
            }
        }
        Self(found)
    }

    /// What stands in the place of a `declaration` of `schema`, which is that itself unless it is overridden.
    pub(super) fn apply(&self, declaration: Element<'a>, schema: Schema<'a>) -> Element<'a> {
        kind_and_name(declaration)
            .and_then(|(space, name)| self.0.get(&(schema.root, schema.namespace, space, name)))
            .map_or(declaration, |overriding| *overriding)
    }
}

/// The roots of the schemas that `link` leads to, with all that those include.
fn reached<'a>(loaded: &Loaded<'a>, link: Element<'a>) -> HashSet<Element<'a>> {
    let mut roots: HashSet<Element<'a>> = HashSet::new();
    let mut waiting: Vec<Element<'a>> = vec![link];
    while let Some(link) = waiting.pop() {
        match loaded.targets.get(&link) {
            Some(&root) if roots.insert(root) => waiting.extend(
                content(root).filter(|inner| matches!(inner.name(), "include" | "override")),
            ),
            // A link with an address stands for the files that were given.
            None if link.name() == "override" => {
                let others = loaded.schemas.iter().map(|schema| schema.root);
                roots.extend(others.filter(|&root| Some(root) != link.parent()))
            }
            _ => {}
        }
    }
    roots
}
