//! Between tables and the structs that a typed DataSet's schema gives, by way of their common XML.

use std::ops::DerefMut;
use std::sync::Arc;

use super::set::Frame;
use super::write_rows::Rows;
use super::{DataSet, DataTable, Row, RowState, read_rows, read_schema};
use crate::contract::Collection;
use crate::contract::record::Record;
use crate::error::Result;
use crate::input::Budget;
use crate::input::RootSign;
use crate::read::Reader;
use crate::xml::escaped_names::encode_name;
use crate::{Contract, Error, ReadOptions, WriteOptions, XmlReader, XmlWriter};

/// The options for XML that a conversion has just written, from a value that is in memory already.
fn own_xml() -> ReadOptions {
    // To .NET an empty cell is an empty string, whatever its column's default.
    let options = ReadOptions {
        applies_defaults: false,
        ..ReadOptions::new()
    };
    options.max_input_size(usize::MAX).max_expansion(usize::MAX)
}

/// A root that holds what `write` writes.
fn document(
    name: &str,
    namespace: &str,
    write: impl FnOnce(&mut XmlWriter<'_, '_>) -> Result,
) -> Result<Vec<u8>> {
    let mut xml = Vec::new();
    crate::write_document(&mut xml, &WriteOptions::new(), |writer| {
        writer.start_element((namespace, name))?;
        write(writer)?;
        writer.end_element()
    })?;
    Ok(xml)
}

/// Reads what `write` writes, whose root is `name`, as a `T`.
fn convert<T: Contract>(
    name: &str,
    namespace: &str,
    write: impl FnOnce(&mut XmlWriter<'_, '_>) -> Result,
) -> Result<T> {
    let name = encode_name(name);
    crate::from_slice_with(
        &document(&name, namespace, write)?,
        &own_xml().root(&name, namespace),
    )
}

/// Adds the children of the root of `xml` to `set` as new rows.
fn load(set: &mut DataSet, xml: &str) -> Result {
    Reader::of_text(xml, &own_xml())
        .document(RootSign::Position(""), &mut |reader| {
            XmlReader::run(reader, Vec::new(), true, |reader| {
                reader.start_element()?;
                read_rows::plain(set, reader)?;
                reader.end_element()
            })
        })
        .map(drop)
}

/// A set with the tables of `schema`, and the rows of `typed` as added ones.
pub fn to_data_set<T: Contract>(typed: &T, schema: &str) -> Result<DataSet> {
    let mut set = read_schema::data_set(&[schema.parse()?], &mut Budget::new(usize::MAX))?;
    load(&mut set, &crate::to_string(typed)?)?;
    Ok(set)
}

/// The rows of `set` that aren't deleted, with their current values.
pub fn from_data_set<T: Contract>(set: &DataSet) -> Result<T> {
    convert(set.name(), set.namespace(), |writer| {
        Rows::new(&set.frame, &set.tables, false)?.current(writer)
    })
}

/// [`from_data_set`] for a set that is a list of one table's rows. Rows of nested tables that have
/// no parent have no field there, so the rows of the list carry them, as XML.
pub fn list_from_data_set<T, R>(set: &DataSet) -> Result<T>
where
    T: Contract + Collection + DerefMut<Target = Vec<R>>,
    R: Record,
{
    let mut rows = Rows::new(&set.frame, &set.tables, false)?;
    let is_listed = |table: usize| encode_name(set.tables[table].name()) == T::ITEM.tag.name;
    let is_nested = |table: usize| {
        set.relations()
            .iter()
            .any(|own| own.is_nested && own.child == set.tables[table].name())
    };
    let is_top = |table: usize| is_listed(table) || !is_nested(table);
    let mut list: T = convert(set.name(), set.namespace(), |writer| {
        rows.current_of(&is_top, writer)
    })?;
    if !rows.has_rows_left() {
        return Ok(list);
    }
    let orphans: Arc<str> =
        String::from_utf8_lossy(&document("rows", "", |writer| rows.current(writer))?).into();
    for row in list.iter_mut() {
        let mut extension = row.extension_data().clone();
        extension.edit_rare().orphan_rows = Some(orphans.clone());
        row.keep(extension);
    }
    if orphans_of(&list).is_none() {
        let message =
            "the set has nested rows with no parent, and its struct has no row to carry them";
        return Err(Error::custom(message).with_hint("give them a parent, or delete them"));
    }
    Ok(list)
}

/// Undoes [`list_from_data_set`].
pub fn list_to_data_set<T: Contract + DerefMut<Target = Vec<R>>, R: Record>(
    list: &T,
    schema: &str,
) -> Result<DataSet> {
    let mut set = to_data_set(list, schema)?;
    if let Some(orphans) = orphans_of(list) {
        load(&mut set, orphans)?;
    }
    Ok(set)
}

fn orphans_of<R: Record>(rows: &[R]) -> Option<&str> {
    rows.iter()
        .find_map(|row| row.extension_data().rare()?.orphan_rows.as_deref())
}

/// Reads the attributes and content of `value` as a `T`: between a table or a set, and the struct of its raw XML.
pub fn recast<S: Contract, T: Contract>(value: &S) -> Result<T> {
    let xml = crate::to_string_with(value, &WriteOptions::new().root("value", ""))?;
    crate::from_str_with(&xml, &own_xml().root("value", ""))
}

impl Row<'_> {
    /// The row's current cells as a struct whose members are named after the columns, such as the
    /// row struct of a typed DataSet. Nested rows are not included.
    pub fn to_contract<T: Contract>(self) -> Result<T> {
        if self.state() == RowState::Deleted {
            return Err(Error::custom("the row is deleted"));
        }
        let table = [DataTable {
            layout: super::table::Layout {
                namespace: None,
                ..self.layout.clone()
            },
            ..DataTable::default()
        }];
        let frame = Frame {
            namespace: T::TYPE.namespace.uri.into(),
            ..Frame::default()
        };
        convert(&self.layout.name, &frame.namespace, |writer| {
            Rows::new(&frame, &table, false)?.cells(0, &self.data.current, writer)
        })
    }
}

impl DataTable {
    /// Adds a row from a struct whose members are named after the columns, and returns its index.
    pub fn add_contract<T: Contract>(&mut self, row: &T) -> Result<usize> {
        let namespace = T::TYPE.namespace.uri;
        let mut scratch = DataSet::default().with_namespace(namespace);
        scratch.tables.push(Self {
            layout: super::table::Layout {
                namespace: None,
                ..self.layout.clone()
            },
            ..Self::default()
        });
        let xml = crate::to_string_with(
            row,
            &WriteOptions::new().root(&encode_name(self.name()), namespace),
        )?;
        load(&mut scratch, &format!("<rows>{xml}</rows>"))?;
        let cells = scratch
            .tables
            .pop()
            .and_then(|mut table| table.rows.pop())
            .map(|row| row.current)
            .unwrap_or_default();
        self.add_row((0..self.columns().len()).map(|column| cells.get(column).cloned()))
    }
}
