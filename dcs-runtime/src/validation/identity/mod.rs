//! IDs, and the tables of `xs:unique`, `xs:key` and `xs:keyref`. Each value is hashed, so the time is linear.

mod tables;

use std::collections::HashMap;

use tables::{Constraint, Row, Selection};

use super::report::{Report, Spot};
use super::schema::{Element, Identity, IdentityKind, Path, Schema};
use crate::error::excerpt;

/// The state of all constraints that are in force.
#[derive(Default)]
pub(super) struct Identities {
    /// Each ID, with the offset of the element that may have it again.
    ids: HashMap<String, Option<usize>>,
    /// Each `xs:IDREF` that came before its ID.
    references: Vec<(String, Spot)>,
    constraints: Vec<Constraint>,
    /// The depth of each open element that declares constraints, outermost first.
    scopes: Vec<usize>,
    /// How many such elements have started.
    serial: usize,
    /// Outermost first.
    targets: Vec<Target>,
    /// How far below its target a field of those constraints may lie.
    reach: usize,
}

/// An open element that a constraint has selected.
struct Target {
    /// The position in `Identities::constraints`.
    constraint: usize,
    identity: &'static Identity,
    selection: Selection,
    depth: usize,
    fields: Vec<Field>,
}

/// What a field has found.
#[derive(Clone)]
pub(super) enum Field {
    Absent,
    Value {
        key: String,
        text: String,
    },
    /// An element that has no simple value.
    Complex,
    /// A fault has been reported.
    Faulty,
}

impl Field {
    pub(super) fn value(key: &str, text: &str) -> Self {
        Self::Value {
            key: key.into(),
            text: text.into(),
        }
    }
}

/// What `Violation::rule` calls a kind of constraint.
fn rule(kind: IdentityKind) -> &'static str {
    match kind {
        IdentityKind::Unique => "unique",
        IdentityKind::Key => "key",
        IdentityKind::Reference(_) => "keyref",
    }
}

/// Whether one of `paths` leads from the open element at `depth` to the innermost one, or to its `attribute`.
fn leads_here(
    paths: &[Path],
    depth: usize,
    attribute: Option<(&str, &str)>,
    report: &Report,
) -> bool {
    paths.iter().any(|path| {
        let ends_right = match (&path.attribute, attribute) {
            (Some(test), Some(name)) => test.fits(name),
            (test, name) => test.is_none() && name.is_none(),
        };
        ends_right
            && start_of(path, report)
                .is_some_and(|start| start == depth || path.descends && start > depth)
    })
}

/// The depth of the open element from which the steps of `path` lead to the innermost one, if they do.
fn start_of(path: &Path, report: &Report) -> Option<usize> {
    let start: usize = report.depth().checked_sub(path.steps.len())?;
    let mut steps = path.steps.iter().zip(start..report.depth()).rev();
    steps
        .all(|(test, level)| test.fits(report.name_at(level)))
        .then_some(start)
}

impl Identities {
    /// Takes the IDs and the references to IDs in a value of the innermost element, or of its `attribute`.
    /// The element at the offset `owner` may have had the IDs before.
    pub(super) fn take_ids(
        &mut self,
        ids: &mut Vec<String>,
        references: &mut Vec<String>,
        (owner, attribute): (Option<usize>, Option<&str>),
        report: &mut Report,
    ) {
        for id in ids.drain(..) {
            let Some(&earlier) = self.ids.get(&id) else {
                self.ids.insert(id, owner);
                continue;
            };
            if owner.is_none() || earlier != owner {
                report.add_at(
                    report.spot(attribute),
                    "ID",
                    Some(&id),
                    format!("the ID {} is used twice", excerpt(&id)),
                );
            }
        }
        references.retain(|id| !self.ids.contains_key(id));
        if !references.is_empty() {
            let spot = report.kept_spot(attribute);
            self.references
                .extend(references.drain(..).map(|id| (id, spot.clone())));
        }
    }

    pub(super) fn check_references(&mut self, report: &mut Report) {
        for (id, spot) in self
            .references
            .drain(..)
            .filter(|(id, _)| !self.ids.contains_key(id))
        {
            report.add_at(
                spot,
                "IDREF",
                Some(&id),
                format!("nothing has the ID {}", excerpt(&id)),
            );
        }
    }

    /// An element has become the innermost one.
    #[inline]
    pub(super) fn start(
        &mut self,
        schema: &'static Schema,
        element: Option<&Element>,
        report: &Report,
    ) {
        let declared: &[usize] = element.map_or(&[], |element| element.identities);
        if !declared.is_empty() {
            self.open_tables(schema, declared, report.depth());
        }
        if self.has_tables() {
            self.select(report);
        }
    }

    fn open_tables(&mut self, schema: &'static Schema, declared: &[usize], depth: usize) {
        self.serial += 1;
        self.scopes.push(depth);
        for &index in declared {
            let position: usize = self.position_of(index).unwrap_or_else(|| {
                let identity: &'static Identity = &schema.identities[index];
                let reach = |path: &Path| {
                    if path.descends {
                        usize::MAX
                    } else {
                        path.steps.len()
                    }
                };
                self.reach = identity
                    .fields
                    .iter()
                    .flatten()
                    .map(reach)
                    .fold(self.reach, usize::max);
                self.constraints.push(Constraint::new(index, identity));
                self.constraints.len() - 1
            });
            self.constraints[position].open(self.serial, depth);
        }
    }

    fn position_of(&self, index: usize) -> Option<usize> {
        self.constraints.iter().position(|own| own.index == index)
    }

    fn select(&mut self, report: &Report) {
        for (position, constraint) in self
            .constraints
            .iter()
            .enumerate()
            .filter(|(_, own)| !own.tables.is_empty())
        {
            self.targets
                .extend(constraint.select(report).map(|selection| Target {
                    constraint: position,
                    identity: constraint.identity,
                    selection,
                    depth: report.depth(),
                    fields: vec![Field::Absent; constraint.identity.fields.len()],
                }));
        }
    }

    /// The position of the first target that is near enough for a field to lie in the innermost element.
    fn first_in_reach(&self, report: &Report) -> usize {
        let farthest: usize = report.depth().saturating_sub(self.reach);
        self.targets
            .partition_point(|target| target.depth < farthest)
    }

    #[inline]
    pub(super) fn has_tables(&self) -> bool {
        !self.scopes.is_empty()
    }

    #[inline]
    pub(super) fn has_targets(&self) -> bool {
        !self.targets.is_empty()
    }

    #[inline]
    pub(super) fn wants_element(&self, report: &Report) -> bool {
        self.has_targets() && self.wants(None, report)
    }

    #[inline]
    pub(super) fn wants_attribute(&self, name: (&str, &str), report: &Report) -> bool {
        self.has_targets() && self.wants(Some(name), report)
    }

    fn wants(&self, attribute: Option<(&str, &str)>, report: &Report) -> bool {
        self.targets[self.first_in_reach(report)..]
            .iter()
            .any(|target| {
                target
                    .identity
                    .fields
                    .iter()
                    .any(|paths| leads_here(paths, target.depth, attribute, report))
            })
    }

    pub(super) fn take_element(&mut self, found: Field, is_nillable: bool, report: &mut Report) {
        self.take(None, &found, is_nillable, report);
    }

    pub(super) fn take_attribute(&mut self, name: (&str, &str), found: Field, report: &mut Report) {
        self.take(Some(name), &found, false, report);
    }

    fn take(
        &mut self,
        attribute: Option<(&str, &str)>,
        found: &Field,
        is_nillable: bool,
        report: &mut Report,
    ) {
        let first: usize = self.first_in_reach(report);
        for Target {
            identity,
            depth,
            fields,
            ..
        } in &mut self.targets[first..]
        {
            for (paths, field) in identity.fields.iter().zip(fields) {
                if !leads_here(paths, *depth, attribute, report) {
                    continue;
                }
                let fault = match (&*field, found) {
                    (Field::Faulty, _) => continue,
                    (Field::Value { .. }, _) => "it may take only one value here",
                    (_, Field::Complex) => "it needs a simple value here",
                    _ if is_nillable && identity.kind == IdentityKind::Key => {
                        "it can't take an element that may be nil"
                    }
                    _ => {
                        *field = found.clone();
                        continue;
                    }
                };
                *field = Field::Faulty;
                let message = format!("the constraint `{}` is broken: {fault}", identity.name);
                report.add_at(
                    report.spot(attribute.map(|name| name.1)),
                    rule(identity.kind),
                    None,
                    message,
                );
            }
        }
    }

    /// The innermost element ends.
    #[inline]
    pub(super) fn end(&mut self, report: &mut Report) {
        if self.has_tables() {
            while let Some(target) = self.targets.pop_if(|target| target.depth == report.depth()) {
                self.add_row(target, report);
            }
            if self
                .scopes
                .pop_if(|depth| *depth == report.depth())
                .is_some()
            {
                self.close_references(report);
                self.close_keys(report.depth());
            }
        }
    }

    fn add_row(&mut self, target: Target, report: &mut Report) {
        let Target {
            constraint,
            identity,
            selection,
            fields,
            ..
        } = target;
        let mut row = Row::default();
        for field in fields {
            match field {
                Field::Value { key, text } if row.key.is_empty() => row = Row { key, text },
                Field::Value { key, text } => {
                    row.key.extend(["\0", &key]);
                    row.text.extend([", ", &text]);
                }
                Field::Absent if identity.kind == IdentityKind::Key => {
                    return report.add(
                        "key",
                        format!("a value that the key `{}` needs is missing", identity.name),
                    );
                }
                _ => return,
            }
        }
        let IdentityKind::Reference(key) = identity.kind else {
            if !self.constraints[constraint].insert(row.key, &selection) {
                let message = format!(
                    "{} is used twice, and `{}` needs it to be unique",
                    excerpt(&row.text),
                    identity.name
                );
                report.add_at(
                    report.spot(None),
                    rule(identity.kind),
                    Some(&row.text),
                    message,
                );
            }
            return;
        };
        let keys: Option<usize> = self.position_of(key);
        let innermost = selection
            .outer
            .checked_sub(1)
            .map(|position| (position, position > 0));
        for (position, is_further_out) in selection
            .others
            .iter()
            .map(|&own| (own, false))
            .chain(innermost)
        {
            let serial: usize = self.constraints[constraint].tables[position].serial;
            if is_further_out
                || keys.is_none_or(|keys| !self.constraints[keys].holds(&row.key, serial))
            {
                let waiting = &mut self.constraints[constraint].tables[position].waiting;
                waiting.push((row.clone(), report.kept_spot(None), is_further_out));
            }
        }
    }

    /// Looks for the key of each row in the innermost element's tables of references, and closes those tables.
    fn close_references(&mut self, report: &mut Report) {
        for position in 0..self.constraints.len() {
            let constraint = &mut self.constraints[position];
            let Identity {
                name,
                kind: IdentityKind::Reference(key),
                ..
            } = constraint.identity
            else {
                continue;
            };
            let Some(table) = constraint
                .tables
                .pop_if(|table| table.depth == report.depth())
            else {
                continue;
            };
            let mut found = std::mem::take(&mut constraint.found);
            let keys: Option<&Constraint> =
                self.position_of(*key).map(|own| &self.constraints[own]);
            let has_key = |key: &str| keys.is_some_and(|keys| keys.has_at_end(key, table.serial));
            let mut refuse = |row: Row, spot: Spot| {
                let message = format!(
                    "{} is not among the keys that `{name}` refers to",
                    excerpt(&row.text)
                );
                report.add_at(spot, "keyref", Some(&row.text), message);
            };
            for key in table.contested.iter().filter(|key| !has_key(key)) {
                if found
                    .get(key)
                    .is_some_and(|(serial, ..)| *serial >= table.serial)
                    && let Some((_, row, spot)) = found.remove(key)
                {
                    refuse(row, spot);
                }
            }
            for (row, spot, is_further_out) in table.waiting {
                if !has_key(&row.key) {
                    refuse(row, spot);
                } else if is_further_out {
                    found.insert(row.key.clone(), (table.serial, row, spot));
                }
            }
            if !self.constraints[position].tables.is_empty() {
                self.constraints[position].found = found;
            }
        }
    }

    /// Closes the tables of keys of the element at `depth`, and offers their keys to the references further out.
    fn close_keys(&mut self, depth: usize) {
        for position in 0..self.constraints.len() {
            if self.constraints[position]
                .tables
                .last()
                .is_none_or(|table| table.depth != depth)
            {
                continue;
            }
            let kind = IdentityKind::Reference(self.constraints[position].index);
            let refers = |own: &Constraint| own.identity.kind == kind && !own.tables.is_empty();
            let are_wanted: bool = self.constraints.iter().any(refers);
            for (key, earlier) in self.constraints[position].close(are_wanted) {
                for reference in self.constraints.iter_mut().filter(|own| refers(own)) {
                    let around: usize = reference
                        .tables
                        .partition_point(|table| table.serial <= earlier);
                    if let Some(table) = reference.tables[..around].last_mut() {
                        table.contested.push(key.clone());
                    }
                }
            }
        }
    }
}
