//! Which rows are written inside which.

use std::collections::HashMap;

use super::cells::Cells;
use super::row::RowData;
use super::set::{Frame, RelationIndexes};
use super::{DataTable, cell, msdata_flag};
use crate::Value;

/// A key's cells, spelled so that two are the same text where .NET takes them for equal.
type KeyText = Vec<String>;

/// The rows of a nested relation, by their keys.
pub(super) struct Nesting {
    pub(super) link: RelationIndexes,
    is_case_sensitive: bool,
    children: HashMap<KeyText, Vec<usize>>,
    parents: HashMap<KeyText, Vec<usize>>,
    former_parents: HashMap<KeyText, Vec<usize>>,
}

impl Nesting {
    pub(super) fn new(link: RelationIndexes, frame: &Frame, tables: &[DataTable]) -> Self {
        let parent = &tables[link.parent];
        let child = &tables[link.child];
        let flags = [&parent.layout.annotations, &frame.annotations]
            .map(|own| msdata_flag(own, "CaseSensitive"));
        let is_case_sensitive = flags.into_iter().flatten().next().unwrap_or_default();
        let index =
            |table: &DataTable, columns: &[usize], version: fn(&RowData) -> Option<&Cells>| {
                let mut rows: HashMap<KeyText, Vec<usize>> = HashMap::new();
                for (number, row) in table.rows.iter().enumerate() {
                    if let Some(key) =
                        version(row).and_then(|cells| key_text(cells, columns, is_case_sensitive))
                    {
                        rows.entry(key).or_default().push(number);
                    }
                }
                rows
            };
        Self {
            children: index(child, &link.child_columns, |row| Some(&row.current)),
            parents: index(parent, &link.parent_columns, |row| Some(&row.current)),
            former_parents: index(parent, &link.parent_columns, RowData::before),
            is_case_sensitive,
            link,
        }
    }

    /// The parent of the child row that has these cells.
    pub(super) fn parent_of(&self, child: &Cells) -> Option<usize> {
        self.parent_among(&self.parents, child)
    }

    /// The same among the parents as they were before their changes.
    pub(super) fn former_parent_of(&self, child: &Cells) -> Option<usize> {
        self.parent_among(&self.former_parents, child)
    }

    fn parent_among(&self, parents: &HashMap<KeyText, Vec<usize>>, child: &Cells) -> Option<usize> {
        let key = key_text(child, &self.link.child_columns, self.is_case_sensitive)?;
        parents.get(&key)?.first().copied()
    }

    /// The children of the parent row that has these cells, unless another has taken them.
    pub(super) fn take_children_of(&mut self, parent: &Cells) -> Vec<usize> {
        let key = key_text(parent, &self.link.parent_columns, self.is_case_sensitive);
        key.and_then(|key| self.children.remove(&key))
            .unwrap_or_default()
    }
}

/// A key with a null in it matches nothing.
fn key_text(cells: &Cells, columns: &[usize], is_case_sensitive: bool) -> Option<KeyText> {
    let text = |value: &Value| match value {
        // .NET ignores spaces at the end, and letter case unless it is told otherwise.
        Value::String(text) => {
            let text = text.trim_end_matches([' ', '\u{3000}']);
            Some(if is_case_sensitive {
                text.to_owned()
            } else {
                text.to_lowercase()
            })
        }
        Value::Decimal(number) => Some(number.normalize().to_string()),
        other => cell::to_text(other).ok().map(|(_, text)| text),
    };
    columns
        .iter()
        .map(|&column| text(cells.get(column)?))
        .collect()
}
