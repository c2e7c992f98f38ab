//! The rows as a DiffGram, or as plain XML.

use super::cells::Cells;
use super::nesting::Nesting;
use super::row::RowData;
use super::set::Frame;
use super::{Column, ColumnType, DIFFGRAM, DataTable, MSDATA, Mapping, RowState, XS, cell};
use crate::contract::Codec;
use crate::error::Result;
use crate::xml::chars::is_blank;
use crate::xml::escaped_names::encode_name;
use crate::xml::namespace::XML;
use crate::{QName, Value, XmlWriter};

/// Writes the rows of some tables.
pub(super) struct Rows<'s> {
    frame: &'s Frame,
    tables: &'s [DataTable],
    nestings: Vec<Nesting>,
    states: Vec<TableState>,
    is_diffgram: bool,
}

/// What writing knows about one table.
struct TableState {
    /// Which of its rows have been written.
    written: Vec<bool>,
    text_column: Option<usize>,
    /// The nestings in which it is the parent, and the child.
    as_parent: Vec<usize>,
    as_child: Vec<usize>,
}

pub(super) fn diffgram(
    frame: &Frame,
    tables: &[DataTable],
    writer: &mut XmlWriter<'_, '_>,
) -> Result {
    let mut rows = Rows::new(frame, tables, true)?;
    let all = || {
        tables.iter().enumerate().flat_map(|(table, own)| {
            own.rows
                .iter()
                .enumerate()
                .map(move |(index, row)| (table, index, row))
        })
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
    let changed =
        all().filter(|(.., row)| matches!(row.state, RowState::Modified | RowState::Deleted));
    section("before", changed, writer, |table, index, writer| {
        rows.original(table, index, writer)
    })?;
    section(
        "errors",
        all().filter(|(.., row)| row.has_errors()),
        writer,
        |table, index, writer| rows.errors(table, index, writer),
    )?;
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
    pub(super) fn new(
        frame: &'s Frame,
        tables: &'s [DataTable],
        is_diffgram: bool,
    ) -> Result<Self> {
        let state = |table: &DataTable| TableState {
            written: table
                .rows
                .iter()
                .map(|row| row.state == RowState::Deleted)
                .collect(),
            text_column: table.layout.text_column(),
            as_parent: Vec::new(),
            as_child: Vec::new(),
        };
        let mut states: Vec<TableState> = tables.iter().map(state).collect();
        let mut nestings = Vec::new();
        for relation in frame.relations.iter().filter(|relation| relation.is_nested) {
            let link = relation.link(tables)?;
            states[link.parent].as_parent.push(nestings.len());
            states[link.child].as_child.push(nestings.len());
            nestings.push(Nesting::new(link, frame, tables));
        }
        Ok(Self {
            frame,
            tables,
            nestings,
            states,
            is_diffgram,
        })
    }

    /// Writes every row that isn't deleted, each inside its parent.
    pub(super) fn current(&mut self, writer: &mut XmlWriter<'_, '_>) -> Result {
        self.current_of(&|_| true, writer)
    }

    /// The same, where only rows of the tables that pass `is_top` may stand outside any other.
    pub(super) fn current_of(
        &mut self,
        is_top: &dyn Fn(usize) -> bool,
        writer: &mut XmlWriter<'_, '_>,
    ) -> Result {
        // Rows that are each other's parents have no top, and come in the second round.
        for takes_any in [false, true] {
            for (table, own) in self
                .tables
                .iter()
                .enumerate()
                .filter(|(table, _)| is_top(*table))
            {
                for (index, row) in own.rows.iter().enumerate() {
                    if takes_any
                        || self
                            .parent(table, &row.current, Nesting::parent_of)
                            .is_none()
                    {
                        self.row(table, index, writer)?;
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn has_rows_left(&self) -> bool {
        self.states
            .iter()
            .any(|state| state.written.contains(&false))
    }

    /// The table and index of a row's parent.
    fn parent(
        &self,
        table: usize,
        cells: &Cells,
        find: fn(&Nesting, &Cells) -> Option<usize>,
    ) -> Option<(usize, usize)> {
        let mut nestings = self.states[table]
            .as_child
            .iter()
            .map(|&nesting| &self.nestings[nesting]);
        nestings.find_map(|nesting| Some((nesting.link.parent, find(nesting, cells)?)))
    }

    fn id(&self, table: usize, index: usize) -> String {
        format!("{}{}", self.tables[table].name(), index + 1)
    }

    fn start_row(&self, table: usize, index: usize, writer: &mut XmlWriter<'_, '_>) -> Result {
        let layout = &self.tables[table].layout;
        writer.start_element((
            self.frame.namespace_of(layout),
            encode_name(&layout.name).as_str(),
        ))?;
        if self.is_diffgram {
            writer.attribute((DIFFGRAM, "id"), &self.id(table, index))
        } else {
            Ok(())
        }
    }

    fn row(&mut self, table: usize, index: usize, writer: &mut XmlWriter<'_, '_>) -> Result {
        if std::mem::replace(&mut self.states[table].written[index], true) {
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
        for nesting in self.states[table].as_parent.clone() {
            let child_table = self.nestings[nesting].link.child;
            for child in self.nestings[nesting].take_children_of(&row.current) {
                self.row(child_table, child, writer)?;
            }
        }
        writer.end_element()
    }

    fn original(&self, table: usize, index: usize, writer: &mut XmlWriter<'_, '_>) -> Result {
        let row = &self.tables[table].rows[index];
        self.start_row(table, index, writer)?;
        if row.state == RowState::Deleted {
            if let Some((parent_table, parent)) =
                self.parent(table, &row.original, Nesting::former_parent_of)
            {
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
        own.rows[index]
            .error
            .iter()
            .try_for_each(|error| writer.attribute((DIFFGRAM, "Error"), error))?;
        for (column, error) in &own.rows[index].column_errors {
            writer.start_element(column_name(
                &own.columns()[*column],
                self.frame.namespace_of(&own.layout),
            ))?;
            writer.attribute((DIFFGRAM, "Error"), error)?;
            writer.end_element()?;
        }
        writer.end_element()
    }

    pub(super) fn cells(
        &self,
        table: usize,
        cells: &Cells,
        writer: &mut XmlWriter<'_, '_>,
    ) -> Result {
        let layout = &self.tables[table].layout;
        let given = |mapping: Mapping| {
            let all = cells
                .iter()
                .map(|(column, value)| (&layout.columns[column], value));
            all.filter(move |(column, _)| column.mapping == mapping)
        };
        for (column, value) in given(Mapping::Hidden).filter(|_| self.is_diffgram) {
            writer.attribute(
                (
                    MSDATA,
                    format!("hidden{}", encode_name(&column.name)).as_str(),
                ),
                &cell::to_text(value)?.1,
            )?;
        }
        given(Mapping::Attribute).try_for_each(|(column, value)| {
            writer.attribute(column_name(column, ""), &cell::to_text(value)?.1)
        })?;
        match self.states[table]
            .text_column
            .map(|column| cells.get(column))
        {
            Some(Some(value)) => self.text(&cell::to_text(value)?.1, writer)?,
            Some(None) => writer.inner().nil()?,
            None => {}
        }
        for (column, value) in given(Mapping::Element) {
            writer.start_element(column_name(column, self.frame.namespace_of(layout)))?;
            self.element_cell(column, value, writer)?;
            writer.end_element()?;
        }
        Ok(())
    }

    fn element_cell(
        &self,
        column: &Column,
        value: &Value,
        writer: &mut XmlWriter<'_, '_>,
    ) -> Result {
        if let Value::Raw(_) = value {
            return Value::write(value, writer.inner());
        }
        let (ty, text) = cell::to_text(value)?;
        if column.ty == ColumnType::Object && ty.needs_clr_name() {
            writer.attribute((MSDATA, "InstanceType"), ty.clr_name())?;
        } else if column.ty == ColumnType::Object {
            writer.namespace("xs", XS)?;
            writer.inner().output.type_attribute(XS, ty.xsd_name())?;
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
    QName::new(
        column.namespace.as_deref().unwrap_or(usual_namespace),
        &encode_name(&column.name),
    )
}
