//! IDs, and the tables of `xs:unique`, `xs:key` and `xs:keyref`. Each value is hashed, so the time is linear.

use std::collections::{HashMap, HashSet};

use super::report::{Report, Spot};
use super::schema::{Element, Identity, IdentityKind, Path, Schema};
use crate::error::excerpt;

/// The state of all constraints that are in force.
#[derive(Default)]
pub(super) struct Identities {
    ids: HashSet<String>,
    /// Each `xs:IDREF` that came before its ID.
    references: Vec<(String, Spot)>,
    /// Both outermost first.
    tables: Vec<Table>,
    targets: Vec<Target>,
}

/// One constraint, within one open element that declares it.
struct Table {
    index: usize,
    identity: &'static Identity,
    depth: usize,
    keys: HashSet<String>,
    /// For a reference: the keys from tables further in, and whether just one has had each.
    inner_keys: HashMap<String, bool>,
    /// For a reference: each that came before its key.
    waiting: Vec<(Row, Spot)>,
}

/// An open element that a table has selected.
struct Target {
    table: usize,
    identity: &'static Identity,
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

/// The fields of a target, joined.
struct Row {
    key: String,
    text: String,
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
    let below = report.depth() - depth;
    paths.iter().any(|path| {
        let ends_right = match (&path.attribute, attribute) {
            (Some(test), Some(name)) => test.fits(name),
            (test, name) => test.is_none() && name.is_none(),
        };
        let mut steps = path.steps.iter().rev().zip((0..report.depth()).rev());
        (below == path.steps.len() || path.descends && below > path.steps.len())
            && ends_right
            && steps.all(|(test, level)| test.fits(report.name_at(level)))
    })
}

impl Identities {
    /// Takes the IDs and the references to IDs in a value of the innermost element, or of its `attribute`.
    pub(super) fn take_ids(
        &mut self,
        ids: &mut Vec<String>,
        references: &mut Vec<String>,
        attribute: Option<&str>,
        report: &mut Report,
    ) {
        for id in ids.drain(..) {
            if let Some(id) = self.ids.replace(id) {
                report.add_at(
                    report.spot(attribute),
                    "ID",
                    Some(&id),
                    format!("the ID {} is used twice", excerpt(&id)),
                );
            }
        }
        references.retain(|id| !self.ids.contains(id));
        if !references.is_empty() {
            let spot = report.spot(attribute);
            self.references
                .extend(references.drain(..).map(|id| (id, spot.clone())));
        }
    }

    pub(super) fn check_references(&mut self, report: &mut Report) {
        for (id, spot) in self
            .references
            .drain(..)
            .filter(|(id, _)| !self.ids.contains(id))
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
        let depth = report.depth();
        for &index in element.map_or(&[][..], |element| element.identities) {
            let identity = &schema.identities[index];
            self.tables.push(Table {
                index,
                identity,
                depth,
                keys: HashSet::new(),
                inner_keys: HashMap::new(),
                waiting: Vec::new(),
            });
        }
        for (number, table) in self.tables.iter().enumerate() {
            if leads_here(&table.identity.selector, table.depth, None, report) {
                let fields = vec![Field::Absent; table.identity.fields.len()];
                self.targets.push(Target {
                    table: number,
                    identity: table.identity,
                    depth,
                    fields,
                });
            }
        }
    }

    #[inline]
    pub(super) fn has_tables(&self) -> bool {
        !self.tables.is_empty()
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
        self.targets.iter().any(|target| {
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
        for Target {
            identity,
            depth,
            fields,
            ..
        } in &mut self.targets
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
        if !self.tables.is_empty() {
            while let Some(target) = self.targets.pop_if(|target| target.depth == report.depth()) {
                self.add_row(target, report);
            }
            self.close_tables(report);
        }
    }

    fn add_row(
        &mut self,
        Target {
            table,
            identity,
            fields,
            ..
        }: Target,
        report: &mut Report,
    ) {
        let mut row = Row {
            key: String::new(),
            text: String::new(),
        };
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
            if !self.tables[table].keys.insert(row.key) {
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
        if !self
            .keys_beside(table, key)
            .is_some_and(|keys| keys.contains(&row.key))
        {
            self.tables[table].waiting.push((row, report.spot(None)));
        }
    }

    /// The keys of the constraint `key`, if the element of `table` declares that too.
    fn keys_beside(&self, table: usize, key: usize) -> Option<&HashSet<String>> {
        let depth = self.tables[table].depth;
        self.tables
            .iter()
            .find(|other| other.depth == depth && other.index == key)
            .map(|other| &other.keys)
    }

    fn close_tables(&mut self, report: &mut Report) {
        let first = self
            .tables
            .partition_point(|table| table.depth < report.depth());
        for number in first..self.tables.len() {
            let IdentityKind::Reference(key) = self.tables[number].identity.kind else {
                continue;
            };
            let waiting = std::mem::take(&mut self.tables[number].waiting);
            let table = &self.tables[number];
            let beside = self.keys_beside(number, key);
            for (row, spot) in waiting {
                if !beside.is_some_and(|keys| keys.contains(&row.key))
                    && table.inner_keys.get(&row.key) != Some(&true)
                {
                    let message = format!(
                        "{} is not among the keys that `{}` refers to",
                        excerpt(&row.text),
                        table.identity.name
                    );
                    report.add_at(spot, "keyref", Some(&row.text), message);
                }
            }
        }
        let (outer, closed) = self.tables.split_at_mut(first);
        for inner in closed {
            for table in outer
                .iter_mut()
                .filter(|table| table.identity.kind == IdentityKind::Reference(inner.index))
            {
                for key in &inner.keys {
                    table
                        .inner_keys
                        .entry(key.clone())
                        .and_modify(|is_alone| *is_alone = false)
                        .or_insert(true);
                }
            }
        }
        self.tables.truncate(first);
    }
}
