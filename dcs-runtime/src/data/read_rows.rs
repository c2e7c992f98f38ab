//! The rows of a DiffGram, or of plain XML.

use std::collections::HashMap;

use super::row::{Cells, RowData};
use super::set::Link;
use super::{Column, ColumnType, DIFFGRAM, DataSet, MSDATA, Mapping, RowState, cell};
use crate::codecs::properties::decode_name;
use crate::contract::namespace::{XML, XSI};
use crate::error::{Result, describe, excerpt};
use crate::{Error, ErrorKind, QName, RawValue, Value, XmlNode, XmlReader};

/// The part of the content that rows are in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    /// No DiffGram, so every row is new.
    Plain,
    Current,
    Before,
}

struct Rows<'s> {
    set: &'s DataSet,
    /// The tables of each name.
    tables: HashMap<&'s str, Vec<usize>>,
    /// For each table, its columns by name.
    columns: Vec<HashMap<&'s str, usize>>,
    nestings: Vec<Link>,
    /// For each table, its rows as they come, each with its `msdata:rowOrder`.
    read: Vec<Vec<(Option<usize>, RowData)>>,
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

fn store(set: &mut DataSet, read: Vec<Vec<(Option<usize>, RowData)>>) -> Result {
    for (table, mut rows) in set.tables.iter_mut().zip(read) {
        if rows.iter().any(|(_, row)| row.state == RowState::Modified && row.original.len() != row.current.len()) {
            return Err(Error::new(
                ErrorKind::Missing,
                format!("a modified row of `{}` has no original in diffgr:before", table.name()),
            ));
        }
        rows.sort_by_key(|(order, _)| order.unwrap_or(usize::MAX));
        table.rows.extend(rows.into_iter().map(|(_, row)| row));
    }
    Ok(())
}

fn unknown(what: &str, name: &QName) -> Error {
    Error::new(ErrorKind::Unknown, format!("the DataSet's schema has no such {what}"))
        .with_found(describe(name.namespace(), name.name()))
}

impl<'s> Rows<'s> {
    fn new(set: &'s DataSet) -> Result<Self> {
        let mut tables: HashMap<&str, Vec<usize>> = HashMap::new();
        set.tables.iter().enumerate().for_each(|(index, table)| tables.entry(table.name()).or_default().push(index));
        let columns = set
            .tables
            .iter()
            .map(|table| table.columns().iter().enumerate().map(|(index, column)| (column.name(), index)).collect());
        let nestings =
            set.relations().iter().filter(|relation| relation.is_nested).map(|relation| relation.link(&set.tables));
        Ok(Self {
            set,
            tables,
            columns: columns.collect(),
            nestings: nestings.collect::<Result<_>>()?,
            read: vec![Vec::new(); set.tables.len()],
            by_id: HashMap::new(),
        })
    }

    fn table_named(&self, name: &QName) -> Option<usize> {
        let namesakes = self.tables.get(&*decode_name(name.name()))?;
        namesakes
            .iter()
            .copied()
            .find(|&table| self.set.frame.namespace_of(&self.set.tables[table].layout) == name.namespace())
    }

    fn section(&mut self, section: Section, reader: &mut XmlReader<'_, '_>) -> Result {
        while let Some(name) = reader.start_element()? {
            self.row(self.table_named(&name).ok_or_else(|| unknown("table", &name))?, section, reader)?;
            reader.end_element()?;
        }
        Ok(())
    }

    /// Reads the element just started as a row, and returns its index among those read.
    fn row(&mut self, table: usize, section: Section, reader: &mut XmlReader<'_, '_>) -> Result<usize> {
        let columns = self.set.tables[table].columns();
        // A row takes room for every column, however short it is.
        reader.inner().budget.spend(columns.len())?;
        let index = self.place(table, section, reader)?;
        let mut cells: Cells = vec![None; columns.len()];
        self.attribute_cells(table, &mut cells, reader)?;
        if let Some(text) =
            columns.iter().position(|column| column.mapping == Mapping::Text).filter(|_| !is_nil(reader))
        {
            cells[text] = Some(cell::from_text(&columns[text].ty, &reader.text()?)?);
        }
        let mut children = Vec::new();
        while let Some(name) = reader.start_element()? {
            // By its local name alone, since .NET puts some cells of type Object in a wrong namespace.
            match self.columns[table]
                .get(&*decode_name(name.name()))
                .filter(|&&column| columns[column].mapping == Mapping::Element)
            {
                Some(&column) if cells[column].is_some() => {
                    return Err(Error::new(ErrorKind::Unexpected, "a cell is repeated"));
                }
                Some(&column) => cells[column] = element_cell(&columns[column], reader)?,
                None => {
                    let child = self.table_named(&name).ok_or_else(|| unknown("column", &name))?;
                    children.push((child, self.row(child, section, reader)?));
                }
            }
            reader.end_element()?;
        }
        if section == Section::Plain {
            self.tie(table, index, &mut cells, &children);
        }
        let row = &mut self.read[table][index].1;
        *if section == Section::Before { &mut row.original } else { &mut row.current } = cells;
        Ok(index)
    }

    /// Finds or makes the row that the element just started stands for.
    fn place(&mut self, table: usize, section: Section, reader: &XmlReader<'_, '_>) -> Result<usize> {
        let (id, rows) = (reader.attribute((DIFFGRAM, "id")).map(|id| (table, id.to_owned())), &mut self.read[table]);
        if let Some(&index) = id.as_ref().and_then(|id| self.by_id.get(id)) {
            let is_original = section == Section::Before
                && rows[index].1.state == RowState::Modified
                && rows[index].1.original.is_empty();
            let repeated = || {
                Error::new(ErrorKind::Reference, "a row's id is repeated")
                    .with_found(excerpt(reader.attribute((DIFFGRAM, "id")).unwrap_or_default()))
            };
            return if is_original { Ok(index) } else { Err(repeated()) };
        }
        let state = match (section, reader.attribute((DIFFGRAM, "hasChanges"))) {
            (Section::Before, _) => RowState::Deleted,
            (Section::Plain, _) | (_, Some("inserted")) => RowState::Added,
            (_, Some("modified")) => RowState::Modified,
            _ => RowState::Unchanged,
        };
        self.by_id.extend(id.map(|id| (id, rows.len())));
        rows.push((
            reader.attribute((MSDATA, "rowOrder")).and_then(|order| order.parse().ok()),
            RowData::new(state, Vec::new()),
        ));
        Ok(rows.len() - 1)
    }

    fn attribute_cells(&self, table: usize, cells: &mut Cells, reader: &XmlReader<'_, '_>) -> Result {
        for attribute in reader.attributes() {
            let name = match (attribute.name.namespace(), attribute.name.name()) {
                (MSDATA, name) if name.starts_with("hidden") => &name["hidden".len()..],
                (namespace, _) if [MSDATA, DIFFGRAM, XSI.uri, XML.uri].contains(&namespace) => continue,
                (_, name) => name,
            };
            let &column =
                self.columns[table].get(&*decode_name(name)).ok_or_else(|| unknown("column", &attribute.name))?;
            let value = cell::from_text(&self.set.tables[table].columns()[column].ty, &attribute.value);
            cells[column] = Some(value.map_err(|error| error.within(format_args!("@{}", attribute.name.name())))?);
        }
        Ok(())
    }

    /// Plain XML shows only by nesting which row is whose parent, so hidden keys are made up.
    fn tie(&mut self, table: usize, index: usize, cells: &mut Cells, children: &[(usize, usize)]) {
        for link in self.nestings.iter().filter(|link| link.parent == table) {
            for (&key, &foreign_key) in link.parent_columns.iter().zip(&link.child_columns) {
                let column = &self.set.tables[table].columns()[key];
                if column.mapping == Mapping::Hidden && column.ty == ColumnType::I32 {
                    cells[key].get_or_insert(Value::I32((self.set.tables[table].rows.len() + index) as i32));
                }
                for &(_, child) in children.iter().filter(|(child_table, _)| *child_table == link.child) {
                    let cell = &mut self.read[link.child][child].1.current[foreign_key];
                    *cell = cell.take().or_else(|| cells[key].clone());
                }
            }
        }
    }

    fn errors(&mut self, reader: &mut XmlReader<'_, '_>) -> Result {
        let message = |reader: &XmlReader<'_, '_>| reader.attribute((DIFFGRAM, "Error")).map(str::to_owned);
        while let Some(name) = reader.start_element()? {
            let table = self.table_named(&name).ok_or_else(|| unknown("table", &name))?;
            let id = (table, reader.attribute((DIFFGRAM, "id")).unwrap_or_default().to_owned());
            let &index = self
                .by_id
                .get(&id)
                .ok_or_else(|| Error::new(ErrorKind::Reference, "an error names no row").with_found(excerpt(&id.1)))?;
            let row = &mut self.read[table][index].1;
            row.error = message(reader);
            while let Some(name) = reader.start_element()? {
                let &column =
                    self.columns[table].get(&*decode_name(name.name())).ok_or_else(|| unknown("column", &name))?;
                row.column_errors.extend(message(reader).map(|message| (column, message)));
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

fn element_cell(column: &Column, reader: &mut XmlReader<'_, '_>) -> Result<Option<Value>> {
    if is_nil(reader) {
        return Ok(None);
    }
    let given_type = reader.attribute((XSI.uri, "type")).and_then(|name| reader.resolve(name));
    let ty = match (&column.ty, reader.attribute((MSDATA, "InstanceType")), &given_type) {
        (ColumnType::Object, Some(clr), _) => ColumnType::from_clr(clr),
        (ColumnType::Object, None, Some(name)) => {
            ColumnType::from_xsd(name.name()).unwrap_or(ColumnType::Other(String::new()))
        }
        (own, ..) => own.clone(),
    };
    if !matches!(ty, ColumnType::Other(_)) {
        return column.admit(Some(cell::from_text(&ty, &reader.text()?)?));
    }
    let attributes = reader.attributes().iter().filter(|attribute| attribute.name.namespace() != XSI.uri);
    let mut nodes: Vec<XmlNode> = attributes.cloned().map(Into::into).collect();
    loop {
        nodes.extend(Some(reader.text()?).filter(|text| !text.is_empty()).map(XmlNode::Text));
        match reader.element()? {
            Some(element) => nodes.push(element.into()),
            None => return Ok(Some(RawValue::new(given_type, nodes).into())),
        }
    }
}
