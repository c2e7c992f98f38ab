//! The rows of a DiffGram, or of plain XML.

use std::borrow::Cow;
use std::collections::HashMap;

use super::cells::Cells;
use super::row::RowData;
use super::set::RelationIndexes;
use super::{Column, ColumnType, DIFFGRAM, DataSet, MSDATA, Mapping, RowState, cell, msdata_flag};
use crate::error::{Result, describe, excerpt};
use crate::xml::escaped_names::decode_name;
use crate::xml::namespace::{XML, XSI};
use crate::{Error, ErrorKind, QName, RawValue, Value, XmlNode, XmlReader};

/// The part of the content that rows are in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    /// No DiffGram, so every row is new.
    Plain,
    Current,
    Before,
}

/// A row while its document is being read.
struct ReadRow {
    /// Its `msdata:rowOrder`.
    order: Option<usize>,
    /// It is modified, and `diffgr:before` has yet to give its original.
    lacks_original: bool,
    data: RowData,
}

/// What reading a row needs to know about its table.
struct TableIndex<'s> {
    columns: HashMap<&'s str, usize>,
    text_column: Option<usize>,
    /// The nested relations that it is the parent of.
    nestings: Vec<RelationIndexes>,
}

/// Reads rows for the tables of a set.
struct Rows<'s> {
    set: &'s DataSet,
    /// By namespace and name.
    tables: HashMap<(&'s str, &'s str), usize>,
    indexes: Vec<TableIndex<'s>>,
    checks_lengths: bool,
    /// For each table, its rows as they come.
    read: Vec<Vec<ReadRow>>,
    /// By table and `diffgr:id`.
    by_id: HashMap<(usize, String), usize>,
}

/// Reads all that follows the schema.
pub(super) fn content(set: &mut DataSet, reader: &mut XmlReader<'_, '_>) -> Result {
    let mut rows = Rows::new(set)?;
    let mut rows_element = None;
    while let Some(name) = reader.start_element()? {
        if name != (DIFFGRAM, "diffgram").into() {
            rows.section(Section::Plain, reader)?;
        }
        while let Some(part) = reader.start_element()? {
            match (part.namespace(), part.name()) {
                (DIFFGRAM, "before") => rows.section(Section::Before, reader)?,
                (DIFFGRAM, "errors") => rows.errors(reader)?,
                (_, holder) => {
                    rows_element = Some(decode_name(holder).into_owned());
                    rows.section(Section::Current, reader)?;
                }
            }
            reader.end_element()?;
        }
        reader.end_element()?;
    }
    let read = rows.read;
    set.frame.rows_element = rows_element;
    store(set, read)
}

/// Reads the children of the current element as new rows.
pub(super) fn plain(set: &mut DataSet, reader: &mut XmlReader<'_, '_>) -> Result {
    let mut rows = Rows::new(set)?;
    rows.section(Section::Plain, reader)?;
    let read = rows.read;
    store(set, read)
}

fn store(set: &mut DataSet, read: Vec<Vec<ReadRow>>) -> Result {
    for (table, mut rows) in set.tables.iter_mut().zip(read) {
        if rows.iter().any(|row| row.lacks_original) {
            let message = format!(
                "a modified row of `{}` has no original in diffgr:before",
                table.name()
            );
            return Err(Error::new(ErrorKind::Missing, message));
        }
        rows.sort_by_key(|row| row.order.unwrap_or(usize::MAX));
        table.rows.extend(rows.into_iter().map(|row| row.data));
    }
    Ok(())
}

fn unknown(what: &str, name: &QName) -> Error {
    Error::new(
        ErrorKind::Unknown,
        format!("the DataSet's schema has no such {what}"),
    )
    .with_found(describe(name.namespace(), name.name()))
}

impl<'s> Rows<'s> {
    fn new(set: &'s DataSet) -> Result<Self> {
        let mut tables = HashMap::new();
        let mut indexes = Vec::new();
        for (number, table) in set.tables.iter().enumerate() {
            tables
                .entry((set.frame.namespace_of(&table.layout), table.name()))
                .or_insert(number);
            indexes.push(TableIndex {
                columns: table
                    .columns()
                    .iter()
                    .enumerate()
                    .map(|(index, column)| (column.name(), index))
                    .collect(),
                text_column: table.layout.text_column(),
                nestings: Vec::new(),
            });
        }
        for relation in set.relations().iter().filter(|relation| relation.is_nested) {
            let link = relation.link(&set.tables)?;
            indexes[link.parent].nestings.push(link);
        }
        Ok(Self {
            set,
            tables,
            indexes,
            checks_lengths: msdata_flag(&set.frame.annotations, "EnforceConstraints")
                != Some(false),
            read: set.tables.iter().map(|_| Vec::new()).collect(),
            by_id: HashMap::new(),
        })
    }

    fn table_named(&self, name: &QName) -> Option<usize> {
        self.tables
            .get(&(name.namespace(), &*decode_name(name.name())))
            .copied()
    }

    fn column_named(&self, table: usize, name: &str) -> Option<usize> {
        self.indexes[table]
            .columns
            .get(&*decode_name(name))
            .copied()
    }

    fn section(&mut self, section: Section, reader: &mut XmlReader<'_, '_>) -> Result {
        while let Some(name) = reader.start_element()? {
            self.row(
                self.table_named(&name)
                    .ok_or_else(|| unknown("table", &name))?,
                section,
                reader,
            )?;
            reader.end_element()?;
        }
        Ok(())
    }

    /// Reads the element just started as a row, and returns its index among those read.
    fn row(
        &mut self,
        table: usize,
        section: Section,
        reader: &mut XmlReader<'_, '_>,
    ) -> Result<usize> {
        let columns = self.set.tables[table].columns();
        let index = self.place(table, section, reader)?;
        let mut cells = self.attribute_cells(table, reader)?;
        if let Some(text) = self.indexes[table].text_column.filter(|_| !is_nil(reader)) {
            cells.push((text, cell::from_text(&columns[text].ty, &reader.text()?)?));
        }
        let mut children = Vec::new();
        while let Some(name) = reader.start_element()? {
            // By its local name alone, since .NET puts some cells of type Object in a wrong namespace.
            match self
                .column_named(table, name.name())
                .filter(|&column| columns[column].mapping == Mapping::Element)
            {
                Some(_) if is_nil(reader) => {}
                Some(column) => cells.extend(
                    self.element_cell(&columns[column], reader)?
                        .map(|cell| (column, cell)),
                ),
                None => {
                    let child = self
                        .table_named(&name)
                        .ok_or_else(|| unknown("column", &name))?;
                    children.push((child, self.row(child, section, reader)?));
                }
            }
            reader.end_element()?;
        }
        let mut cells = Cells::from_unordered(cells)
            .ok_or_else(|| Error::new(ErrorKind::Unexpected, "a cell is repeated"))?;
        reader
            .inner()
            .input
            .budget
            .count(size_of::<ReadRow>() + cells.size());
        if section == Section::Plain {
            children.sort_unstable();
            self.tie(table, index, &mut cells, &children, reader)?;
        }
        let row = &mut self.read[table][index].data;
        *if section == Section::Before {
            &mut row.original
        } else {
            &mut row.current
        } = cells;
        Ok(index)
    }

    /// Finds or makes the row that the element just started stands for.
    fn place(
        &mut self,
        table: usize,
        section: Section,
        reader: &XmlReader<'_, '_>,
    ) -> Result<usize> {
        let rows = &mut self.read[table];
        let id = reader
            .attribute((DIFFGRAM, "id"))
            .map(|id| (table, id.to_owned()));
        if let Some((id, &index)) = id.as_ref().and_then(|id| self.by_id.get_key_value(id)) {
            if section == Section::Before && std::mem::take(&mut rows[index].lacks_original) {
                return Ok(index);
            }
            return Err(Error::new(ErrorKind::Reference, "a row's id is repeated")
                .with_found(excerpt(&id.1)));
        }
        let state = match (section, reader.attribute((DIFFGRAM, "hasChanges"))) {
            (Section::Before, _) => RowState::Deleted,
            (Section::Plain, _) | (_, Some("inserted")) => RowState::Added,
            (_, Some("modified")) => RowState::Modified,
            _ => RowState::Unchanged,
        };
        self.by_id.extend(id.map(|id| (id, rows.len())));
        rows.push(ReadRow {
            order: reader
                .attribute((MSDATA, "rowOrder"))
                .and_then(|order| order.parse().ok()),
            lacks_original: state == RowState::Modified,
            data: RowData::new(state, Cells::default()),
        });
        Ok(rows.len() - 1)
    }

    fn attribute_cells(
        &self,
        table: usize,
        reader: &XmlReader<'_, '_>,
    ) -> Result<Vec<(usize, Value)>> {
        let mut cells = Vec::new();
        for attribute in reader.attributes() {
            let name = match (attribute.name.namespace(), attribute.name.name()) {
                (MSDATA, name) if name.starts_with("hidden") => &name["hidden".len()..],
                (namespace, _) if [MSDATA, DIFFGRAM, XSI.uri, XML.uri].contains(&namespace) => {
                    continue;
                }
                (_, name) => name,
            };
            let column = self
                .column_named(table, name)
                .ok_or_else(|| unknown("column", &attribute.name))?;
            let value = cell::from_text(
                &self.set.tables[table].columns()[column].ty,
                &attribute.value,
            );
            cells.push((
                column,
                value.map_err(|error| error.within(format_args!("@{}", attribute.name.name())))?,
            ));
        }
        Ok(cells)
    }

    fn element_cell(
        &self,
        column: &Column,
        reader: &mut XmlReader<'_, '_>,
    ) -> Result<Option<Value>> {
        let given_type = reader
            .attribute((XSI.uri, "type"))
            .and_then(|name| reader.resolve(name));
        let ty = match (
            &column.ty,
            reader.attribute((MSDATA, "InstanceType")),
            &given_type,
        ) {
            (ColumnType::Object, Some(clr), _) => Cow::Owned(ColumnType::from_clr(clr)),
            (ColumnType::Object, None, Some(name)) => Cow::Owned(
                ColumnType::from_xsd(name.name()).unwrap_or(ColumnType::Other(String::new())),
            ),
            (own, ..) => Cow::Borrowed(own),
        };
        if matches!(*ty, ColumnType::Other(_)) {
            return raw_cell(given_type, reader).map(Some);
        }
        let value = cell::from_text(&ty, &reader.text()?)?;
        if self.checks_lengths && matches!(value, Value::String(_)) {
            column.admit(Some(value))
        } else {
            column.admit_any_length(value).map(Some)
        }
    }

    /// Plain XML shows only by nesting which row is whose parent, so keys that are missing are made
    /// up. `children` are the table and index of each, in that order.
    fn tie(
        &mut self,
        table: usize,
        index: usize,
        cells: &mut Cells,
        children: &[(usize, usize)],
        reader: &mut XmlReader<'_, '_>,
    ) -> Result {
        const CELL: usize = size_of::<(usize, Value)>();
        let budget = &mut reader.inner().input.budget;
        let own = &self.set.tables[table];
        for link in &self.indexes[table].nestings {
            let first = children.partition_point(|(child_table, _)| *child_table < link.child);
            for (&key, &foreign_key) in link.parent_columns.iter().zip(&link.child_columns) {
                let column = &own.columns()[key];
                budget.spend(size_of::<usize>())?;
                if column.mapping == Mapping::Hidden
                    && column.ty == ColumnType::I32
                    && cells.get(key).is_none()
                {
                    budget.spend(CELL)?;
                    cells.set(key, Some(Value::I32((own.rows.len() + index) as i32)));
                }
                let Some(value) = cells.get(key) else {
                    continue;
                };
                let size = CELL + cell::size(value);
                for &(_, child) in children[first..]
                    .iter()
                    .take_while(|(child_table, _)| *child_table == link.child)
                {
                    let child = &mut self.read[link.child][child].data.current;
                    budget.spend(size)?;
                    if child.get(foreign_key).is_none() {
                        child.set(foreign_key, Some(value.clone()));
                    }
                }
            }
        }
        Ok(())
    }

    fn errors(&mut self, reader: &mut XmlReader<'_, '_>) -> Result {
        let message =
            |reader: &XmlReader<'_, '_>| reader.attribute((DIFFGRAM, "Error")).map(str::to_owned);
        while let Some(name) = reader.start_element()? {
            let table = self
                .table_named(&name)
                .ok_or_else(|| unknown("table", &name))?;
            let id = (
                table,
                reader
                    .attribute((DIFFGRAM, "id"))
                    .unwrap_or_default()
                    .to_owned(),
            );
            let &index = self.by_id.get(&id).ok_or_else(|| {
                Error::new(ErrorKind::Reference, "an error names no row").with_found(excerpt(&id.1))
            })?;
            self.read[table][index].data.error = message(reader);
            while let Some(name) = reader.start_element()? {
                let column = self
                    .column_named(table, name.name())
                    .ok_or_else(|| unknown("column", &name))?;
                self.read[table][index]
                    .data
                    .column_errors
                    .extend(message(reader).map(|message| (column, message)));
                reader.end_element()?;
            }
            reader.end_element()?;
        }
        Ok(())
    }
}

fn is_nil(reader: &XmlReader<'_, '_>) -> bool {
    matches!(reader.attribute((XSI.uri, "nil")), Some("true" | "1"))
}

fn raw_cell(type_name: Option<QName>, reader: &mut XmlReader<'_, '_>) -> Result<Value> {
    reader.inner().charge_name(type_name.as_ref())?;
    let attributes = reader
        .attributes()
        .iter()
        .filter(|attribute| attribute.name.namespace() != XSI.uri);
    let mut nodes: Vec<XmlNode> = attributes.cloned().map(Into::into).collect();
    loop {
        nodes.extend(
            Some(reader.text()?)
                .filter(|text| !text.is_empty())
                .map(XmlNode::Text),
        );
        match reader.element()? {
            Some(element) => nodes.push(element.into()),
            None => break,
        }
    }
    nodes.shrink_to_fit();
    Ok(RawValue::new(type_name, nodes).into())
}
