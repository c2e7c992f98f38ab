//! The rows as a DiffGram, or as plain XML.

use std::collections::HashMap;

use super::row::{Cells, RowData};
use super::set::{Frame, Link};
use super::{Column, ColumnType, DIFFGRAM, DataTable, MSDATA, Mapping, RowState, XS, cell};
use crate::codecs::properties::encode_name;
use crate::contract::Codec;
use crate::contract::namespace::{XML, XSI};
use crate::error::Result;
use crate::xml::chars::is_blank;
use crate::{QName, Value, XmlWriter};

/// A key's cells as text; a key with a null in it matches nothing.
type KeyText = Vec<String>;

fn key_text(cells: &Cells, columns: &[usize]) -> Option<KeyText> {
    columns.iter().map(|&column| Some(cell::to_text(cells.get(column)?.as_ref()?).ok()?.1)).collect()
}

/// The rows of a table that have each key, by the cells that `version` gives.
fn index_by(
    table: &DataTable,
    columns: &[usize],
    version: fn(&RowData) -> Option<&Cells>,
) -> HashMap<KeyText, Vec<usize>> {
    let mut index: HashMap<KeyText, Vec<usize>> = HashMap::new();
    for (number, row) in table.rows.iter().enumerate() {
        version(row)
            .and_then(|cells| key_text(cells, columns))
            .into_iter()
            .for_each(|key| index.entry(key).or_default().push(number));
    }
    index
}

struct Nesting {
    link: Link,
    children: HashMap<KeyText, Vec<usize>>,
    parents: HashMap<KeyText, Vec<usize>>,
    former_parents: HashMap<KeyText, Vec<usize>>,
}

pub(super) struct Rows<'s> {
    frame: &'s Frame,
    tables: &'s [DataTable],
    nestings: Vec<Nesting>,
    /// For each table, which rows have been written.
    written: Vec<Vec<bool>>,
    is_diffgram: bool,
}

pub(super) fn diffgram(frame: &Frame, tables: &[DataTable], writer: &mut XmlWriter<'_, '_>) -> Result {
    let mut rows = Rows::new(frame, tables, true)?;
    let all = || {
        tables
            .iter()
            .enumerate()
            .flat_map(|(table, own)| own.rows.iter().enumerate().map(move |(index, row)| (table, index, row)))
    };
    writer.start_prefixed(Some("diffgr"), &(DIFFGRAM, "diffgram").into())?;
    writer.namespace("msdata", MSDATA)?;
    if all().next().is_some() {
        writer.start_element((
            frame.namespace.as_str(),
            encode_name(frame.rows_element.as_ref().unwrap_or(&frame.name)).as_str(),
        ))?;
        rows.current(writer)?;
        writer.end_element()?;
    }
    let changed = all().filter(|(.., row)| matches!(row.state, RowState::Modified | RowState::Deleted));
    section("before", changed, writer, |table, index, writer| rows.original(table, index, writer))?;
    section("errors", all().filter(|(.., row)| row.has_errors()), writer, |table, index, writer| {
        rows.errors(table, index, writer)
    })?;
    writer.end_element()
}

/// Writes a part of the DiffGram, unless it has no rows.
fn section<'r>(
    name: &str,
    rows: impl Iterator<Item = (usize, usize, &'r RowData)>,
    writer: &mut XmlWriter<'_, '_>,
    write: impl Fn(usize, usize, &mut XmlWriter<'_, '_>) -> Result,
) -> Result {
    let mut rows = rows.peekable();
    if rows.peek().is_none() {
        return Ok(());
    }
    writer.start_element((DIFFGRAM, name))?;
    rows.try_for_each(|(table, index, _)| write(table, index, writer))?;
    writer.end_element()
}

impl<'s> Rows<'s> {
    pub(super) fn new(frame: &'s Frame, tables: &'s [DataTable], is_diffgram: bool) -> Result<Self> {
        let nesting = |link: Link| Nesting {
            children: index_by(&tables[link.child], &link.child_columns, |row| Some(&row.current)),
            parents: index_by(&tables[link.parent], &link.parent_columns, |row| Some(&row.current)),
            former_parents: index_by(&tables[link.parent], &link.parent_columns, RowData::before),
            link,
        };
        let nestings = frame
            .relations
            .iter()
            .filter(|relation| relation.is_nested)
            .map(|relation| relation.link(tables).map(nesting));
        let written =
            tables.iter().map(|table| table.rows.iter().map(|row| row.state == RowState::Deleted).collect()).collect();
        Ok(Self { frame, tables, nestings: nestings.collect::<Result<_>>()?, written, is_diffgram })
    }

    /// Writes every row that isn't deleted, each inside its parent.
    pub(super) fn current(&mut self, writer: &mut XmlWriter<'_, '_>) -> Result {
        // Rows that are each other's parents have no top, and come in the second round.
        for takes_any in [false, true] {
            for (table, own) in self.tables.iter().enumerate() {
                for (index, row) in own.rows.iter().enumerate() {
                    if takes_any || self.parent(table, &row.current, |nesting| &nesting.parents).is_none() {
                        self.row(table, index, writer)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The table and index of a row's parent.
    fn parent(
        &self,
        table: usize,
        cells: &Cells,
        parents: fn(&Nesting) -> &HashMap<KeyText, Vec<usize>>,
    ) -> Option<(usize, usize)> {
        let mut nestings = self.nestings.iter().filter(|nesting| nesting.link.child == table);
        nestings.find_map(|nesting| {
            Some((nesting.link.parent, *parents(nesting).get(&key_text(cells, &nesting.link.child_columns)?)?.first()?))
        })
    }

    fn id(&self, table: usize, index: usize) -> String {
        format!("{}{}", self.tables[table].name(), index + 1)
    }

    fn start_row(&self, table: usize, index: usize, writer: &mut XmlWriter<'_, '_>) -> Result {
        let layout = &self.tables[table].layout;
        writer.start_element((self.frame.namespace_of(layout), encode_name(&layout.name).as_str()))?;
        if self.is_diffgram { writer.attribute((DIFFGRAM, "id"), &self.id(table, index)) } else { Ok(()) }
    }

    fn row(&mut self, table: usize, index: usize, writer: &mut XmlWriter<'_, '_>) -> Result {
        if std::mem::replace(&mut self.written[table][index], true) {
            return Ok(());
        }
        let row = &self.tables[table].rows[index];
        self.start_row(table, index, writer)?;
        if self.is_diffgram {
            writer.attribute((MSDATA, "rowOrder"), &index.to_string())?;
            match row.state {
                RowState::Added => writer.attribute((DIFFGRAM, "hasChanges"), "inserted")?,
                RowState::Modified => writer.attribute((DIFFGRAM, "hasChanges"), "modified")?,
                RowState::Unchanged | RowState::Deleted => {}
            }
            if row.has_errors() {
                writer.attribute((DIFFGRAM, "hasErrors"), "true")?;
            }
        }
        self.cells(table, &row.current, writer)?;
        for nesting in 0..self.nestings.len() {
            let Nesting { link, children, .. } = &mut self.nestings[nesting];
            let own = key_text(&row.current, &link.parent_columns)
                .filter(|_| link.parent == table)
                .and_then(|key| children.remove(&key));
            let child_table = link.child;
            own.into_iter().flatten().try_for_each(|child| self.row(child_table, child, writer))?;
        }
        writer.end_element()
    }

    fn original(&self, table: usize, index: usize, writer: &mut XmlWriter<'_, '_>) -> Result {
        let row = &self.tables[table].rows[index];
        self.start_row(table, index, writer)?;
        if row.state == RowState::Deleted {
            if let Some((parent_table, parent)) = self.parent(table, &row.original, |nesting| &nesting.former_parents) {
                writer.attribute((DIFFGRAM, "parentId"), &self.id(parent_table, parent))?;
            }
            if row.has_errors() {
                writer.attribute((DIFFGRAM, "hasErrors"), "true")?;
            }
        }
        writer.attribute((MSDATA, "rowOrder"), &index.to_string())?;
        self.cells(table, &row.original, writer)?;
        writer.end_element()
    }

    fn errors(&self, table: usize, index: usize, writer: &mut XmlWriter<'_, '_>) -> Result {
        let own = &self.tables[table];
        self.start_row(table, index, writer)?;
        own.rows[index].error.iter().try_for_each(|error| writer.attribute((DIFFGRAM, "Error"), error))?;
        for (column, error) in &own.rows[index].column_errors {
            writer.start_element(column_name(&own.columns()[*column], self.frame.namespace_of(&own.layout)))?;
            writer.attribute((DIFFGRAM, "Error"), error)?;
            writer.end_element()?;
        }
        writer.end_element()
    }

    pub(super) fn cells(&self, table: usize, cells: &Cells, writer: &mut XmlWriter<'_, '_>) -> Result {
        let layout = &self.tables[table].layout;
        let mapped =
            |mapping: Mapping| layout.columns.iter().zip(cells).filter(move |(column, _)| column.mapping == mapping);
        let given = |mapping: Mapping| mapped(mapping).filter_map(|(column, cell)| Some((column, cell.as_ref()?)));
        for (column, value) in given(Mapping::Hidden).filter(|_| self.is_diffgram) {
            writer.attribute(
                (MSDATA, format!("hidden{}", encode_name(&column.name)).as_str()),
                &cell::to_text(value)?.1,
            )?;
        }
        given(Mapping::Attribute)
            .try_for_each(|(column, value)| writer.attribute(column_name(column, ""), &cell::to_text(value)?.1))?;
        mapped(Mapping::Text).try_for_each(|(_, cell)| match cell {
            Some(value) => self.text(&cell::to_text(value)?.1, writer),
            None => writer.inner().nil(),
        })?;
        for (column, value) in given(Mapping::Element) {
            writer.start_element(column_name(column, self.frame.namespace_of(layout)))?;
            self.element_cell(column, value, writer)?;
            writer.end_element()?;
        }
        Ok(())
    }

    fn element_cell(&self, column: &Column, value: &Value, writer: &mut XmlWriter<'_, '_>) -> Result {
        if let Value::Raw(_) = value {
            return Value::write(value, writer.inner());
        }
        let (ty, text) = cell::to_text(value)?;
        if column.ty == ColumnType::Object && ty.needs_clr_name() {
            writer.attribute((MSDATA, "InstanceType"), ty.clr_name())?;
        } else if column.ty == ColumnType::Object {
            writer.namespace("xs", XS)?;
            writer.inner().qname_attribute(XSI, "type", XS, ty.xsd_name())?;
        }
        self.text(&text, writer)
    }

    fn text(&self, text: &str, writer: &mut XmlWriter<'_, '_>) -> Result {
        // .NET would read it as empty otherwise.
        if self.is_diffgram && !text.is_empty() && is_blank(text) {
            writer.attribute((XML.uri, "space"), "preserve")?;
        }
        writer.text(text)
    }
}

fn column_name(column: &Column, usual_namespace: &str) -> QName {
    QName::new(column.namespace.as_deref().unwrap_or(usual_namespace), &encode_name(&column.name))
}
