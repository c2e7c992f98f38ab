//! Makes the IDs and keys of a sample differ, and its references name them.

use std::collections::HashSet;

use dcs_rules::{Definition, Identity, IdentityKind, Literal, NameTest, Path, Rules};

use super::build::Wishes;
use super::tree::{Meaning, NodeId, SlotId, Tree, Value};
use super::values::Values;

/// The state of mending one tree.
struct Linker<'l, 'r> {
    tree: &'l mut Tree,
    rules: &'r Rules,
    values: &'l mut Values<'r>,
    wishes: &'l mut Wishes,
    /// The wishes that the tree was made by.
    granted: Wishes,
}

/// The values of one element that a constraint selects, by field.
type Row = Vec<SlotId>;

/// Changes values where that is enough. Otherwise adds to `wishes`, for the next tree.
pub(super) fn link<'r>(
    tree: &mut Tree,
    rules: &'r Rules,
    values: &mut Values<'r>,
    wishes: &mut Wishes,
) {
    let nodes: Vec<NodeId> = tree
        .roots
        .iter()
        .flat_map(|&root| tree.with_descendants(root))
        .collect();
    let mut linker = Linker {
        granted: wishes.clone(),
        tree,
        rules,
        values,
        wishes,
    };
    linker.link_ids(&nodes);
    let constraints: Vec<(NodeId, &Identity)> = (nodes.iter())
        .flat_map(|&node| {
            linker
                .constraints(node)
                .iter()
                .map(move |&index| (node, &rules.identities[index]))
        })
        .collect();
    for &(node, identity) in constraints
        .iter()
        .filter(|(_, own)| !matches!(own.kind, IdentityKind::Reference(_)))
    {
        let rows: Vec<Row> = linker.rows(node, identity);
        linker.make_distinct(&rows);
    }
    for (node, identity) in constraints {
        if let IdentityKind::Reference(key) = identity.kind {
            linker.refer(node, identity, key);
        }
    }
}

fn local_names(paths: &[Path]) -> impl Iterator<Item = String> {
    let tests = paths
        .iter()
        .take(1)
        .flat_map(|path| path.steps.iter().chain(&path.attribute));
    tests.filter_map(|test| test.local.clone())
}

impl<'r> Linker<'_, 'r> {
    fn constraints(&self, node: NodeId) -> &'r [usize] {
        self.tree.nodes[node]
            .element
            .map_or(&[], |index| &self.rules.elements[index].identities)
    }

    /// Asks for the members `needed`. If this tree was made with those already, it is `source` that must go.
    fn wish(&mut self, needed: Vec<String>, source: &str) {
        if needed.iter().all(|name| self.granted.wanted.contains(name)) {
            self.wishes.unwanted.insert(source.into());
        }
        self.wishes.wanted.extend(needed);
    }

    fn link_ids(&mut self, nodes: &[NodeId]) {
        let slots = nodes.iter().flat_map(|&node| {
            self.tree.nodes[node]
                .attributes
                .iter()
                .chain(&self.tree.nodes[node].text)
        });
        let with = |meaning: Meaning| {
            slots
                .clone()
                .copied()
                .filter(|&slot| self.tree.slots[slot].value.meaning == meaning)
                .collect::<Vec<SlotId>>()
        };
        let (ids, references): (Vec<SlotId>, Vec<SlotId>) =
            (with(Meaning::Id), with(Meaning::IdReferences));
        self.make_distinct(&ids.iter().map(|&id| vec![id]).collect::<Vec<Row>>());
        for reference in references {
            let words: usize = self.tree.slots[reference].value.text.split(' ').count();
            let text = |id: SlotId| vec![self.tree.slots[id].value.text.as_str(); words].join(" ");
            let texts: Vec<String> = ids.iter().map(|&id| text(id)).collect();
            if let Some(value) = texts
                .iter()
                .find_map(|text| self.as_value_of(reference, text))
            {
                self.tree.slots[reference].value = value;
            } else {
                let (needed, source): (Vec<String>, String) = (
                    self.names_of_ids(),
                    self.tree.slots[reference].name.local.clone(),
                );
                self.wish(needed, &source);
            }
        }
    }

    /// The local names of the attributes and elements that hold an ID.
    fn names_of_ids(&self) -> Vec<String> {
        let attributes = self.rules.types.iter().flat_map(|ty| match &ty.definition {
            Definition::Complex(complex) => complex.attributes.as_slice(),
            _ => &[],
        });
        let typed = attributes
            .map(|own| (&own.name, &own.ty))
            .chain(self.rules.elements.iter().map(|own| (&own.name, &own.ty)));
        typed
            .filter(|(_, ty)| self.values.is_id(ty))
            .map(|(name, _)| name.local.clone())
            .collect()
    }

    /// The value that `text` is in `slot`, if that slot may have it.
    fn as_value_of(&self, slot: SlotId, text: &str) -> Option<Value> {
        let slot = &self.tree.slots[slot];
        let value: Value = self.values.of_literal(
            &slot.ty,
            &Literal {
                text: text.into(),
                prefixes: Vec::new(),
            },
        )?;
        (!slot.is_fixed || value.key == slot.value.key).then_some(value)
    }

    fn key_of(&self, row: &Row) -> Vec<String> {
        row.iter()
            .map(|&slot| self.tree.slots[slot].value.key.clone())
            .collect()
    }

    fn make_distinct(&mut self, rows: &[Row]) {
        let mut seen: HashSet<Vec<String>> = HashSet::new();
        // Most rows have one type, whose earlier values are all taken.
        let mut taken: usize = 0;
        for row in rows {
            let mut free = row
                .iter()
                .copied()
                .filter(|&slot| !self.tree.slots[slot].is_fixed)
                .collect::<Vec<SlotId>>();
            let mut number: usize = taken;
            while !seen.insert(self.key_of(row)) {
                let Some(&slot) = free.last() else {
                    self.wishes.unwanted.extend(
                        row.last()
                            .map(|&slot| self.tree.slots[slot].name.local.clone()),
                    );
                    break;
                };
                match self.values.nth(&self.tree.slots[slot].ty, number) {
                    Some(value) => {
                        (self.tree.slots[slot].value, taken, number) = (value, number, number + 1)
                    }
                    None if taken > 0 && number == taken => (taken, number) = (0, 0),
                    None => (_, number) = (free.pop(), 0),
                }
            }
        }
    }

    /// The elements that `path` leads to from `start`, leaving its attribute aside.
    fn follow(&self, start: NodeId, path: &Path) -> Vec<NodeId> {
        let first: Vec<NodeId> = if path.descends {
            self.tree.with_descendants(start)
        } else {
            vec![start]
        };
        let step = |nodes: Vec<NodeId>, test: &NameTest| {
            let children = nodes
                .into_iter()
                .flat_map(|node| self.tree.nodes[node].children.iter().copied());
            children
                .filter(|&child| {
                    test.fits((
                        &self.tree.nodes[child].name.namespace,
                        &self.tree.nodes[child].name.local,
                    ))
                })
                .collect()
        };
        path.steps.iter().fold(first, step)
    }

    /// The values that the `paths` of one field find from `start`.
    fn field(&mut self, start: NodeId, paths: &[Path]) -> Vec<SlotId> {
        let mut found: Vec<SlotId> = Vec::new();
        for path in paths {
            for node in self
                .follow(start, path)
                .into_iter()
                .map(|node| &self.tree.nodes[node])
            {
                let fits = |test: &NameTest, slot: SlotId| {
                    test.fits((
                        &self.tree.slots[slot].name.namespace,
                        &self.tree.slots[slot].name.local,
                    ))
                };
                match &path.attribute {
                    Some(test) => {
                        found.extend(node.attributes.iter().filter(|&&slot| fits(test, slot)))
                    }
                    None if node.text.is_some() || node.is_nil => found.extend(node.text),
                    // Asked again, it has no simple type to take.
                    None if self.granted.simple.contains(&node.name.local) => {
                        _ = self.wishes.unwanted.insert(node.name.local.clone())
                    }
                    None => _ = self.wishes.simple.insert(node.name.local.clone()),
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The rows of a constraint of the element `scope` that have all their fields.
    fn rows(&mut self, scope: NodeId, identity: &Identity) -> Vec<Row> {
        let mut targets: Vec<NodeId> = identity
            .selector
            .iter()
            .flat_map(|path| self.follow(scope, path))
            .collect();
        targets.sort_unstable();
        targets.dedup();
        let mut rows: Vec<Row> = Vec::new();
        for target in targets {
            let mut row = Row::new();
            for paths in &identity.fields {
                match self.field(target, paths)[..] {
                    [slot] => row.push(slot),
                    [] if identity.kind == IdentityKind::Key => {
                        let source: String = self.tree.nodes[target].name.local.clone();
                        self.wish(local_names(paths).collect(), &source);
                    }
                    [] => {}
                    [.., surplus] => {
                        _ = self
                            .wishes
                            .unwanted
                            .insert(self.tree.slots[surplus].name.local.clone())
                    }
                }
            }
            rows.extend((row.len() == identity.fields.len()).then_some(row));
        }
        rows
    }

    /// Makes each row of the reference `identity` equal to one of the constraint that has the index `key`.
    fn refer(&mut self, scope: NodeId, identity: &Identity, key: usize) {
        let referred: &'r Identity = &self.rules.identities[key];
        let holder: Option<NodeId> = self
            .tree
            .with_descendants(scope)
            .into_iter()
            .find(|&node| self.constraints(node).contains(&key));
        let keys: Vec<Row> = holder
            .map(|holder| self.rows(holder, referred))
            .unwrap_or_default();
        for (number, row) in self.rows(scope, identity).iter().enumerate() {
            // Rows that differ go on differing, as far as there are keys.
            let mut in_turn = keys.iter().cycle().skip(number).take(keys.len());
            if in_turn.any(|key| self.copy(key, row))
                || keys.first().is_some_and(|key| self.copy(row, key))
            {
                continue;
            }
            let holders = self
                .rules
                .elements
                .iter()
                .filter(|own| own.identities.contains(&key))
                .map(|own| own.name.local.clone());
            let needed = local_names(&referred.selector)
                .chain(referred.fields.iter().flat_map(|paths| local_names(paths)));
            let needed: Vec<String> = needed.chain(holders).collect();
            let sources = local_names(&identity.selector).last().into_iter().chain(
                row.iter()
                    .map(|&slot| self.tree.slots[slot].name.local.clone()),
            );
            for source in sources.collect::<Vec<String>>() {
                self.wish(needed.clone(), &source);
            }
        }
    }

    /// Gives the slots of `to` the values of `from`, if they can all have those.
    fn copy(&mut self, from: &Row, to: &Row) -> bool {
        let convert = |(&from, &to): (&SlotId, &SlotId)| {
            let value: &Value = &self.tree.slots[from].value;
            self.as_value_of(to, &value.text)
                .filter(|own| own.key == value.key)
        };
        let Some(values) = from
            .iter()
            .zip(to)
            .map(convert)
            .collect::<Option<Vec<Value>>>()
        else {
            return false;
        };
        for (&slot, value) in to.iter().zip(values) {
            self.tree.slots[slot].value = value;
        }
        true
    }
}
