//! Between tables and the structs that a typed DataSet's schema gives, by way of their common XML.

use super::set::Frame;
use super::write_rows::Rows;
use super::{DataSet, DataTable, Row, RowState, read_rows, read_schema};
use crate::codecs::properties::encode_name;
use crate::error::Result;
use crate::read::Reader;
use crate::{Contract, Error, ReadOptions, WriteOptions, XmlReader, XmlWriter};

/// Reads what `write` writes, whose root is `name`, as a `T`.
fn convert<T: Contract>(
    name: &str,
    namespace: &str,
    write: impl FnOnce(&mut XmlWriter<'_, '_>) -> Result,
) -> Result<T> {
    let (mut xml, name) = (Vec::new(), encode_name(name));
    crate::write_document(&mut xml, &WriteOptions::new(), |writer| {
        writer.start_element((namespace, name.as_str()))?;
        write(writer)?;
        writer.end_element()
    })?;
    crate::from_slice_with(&xml, &ReadOptions::new().root(&name, namespace))
}

/// Adds the children of the root of `xml` to `set` as new rows.
fn load(set: &mut DataSet, xml: &str) -> Result {
    Reader::new(xml, &ReadOptions::new()).document(&mut |reader| {
        XmlReader::run(reader, Vec::new(), true, |reader| {
            reader.start_element()?;
            read_rows::plain(set, reader)?;
            reader.end_element()
        })
    })
}

/// A set with the tables of `schema`, and the rows of `typed` as added ones.
pub fn to_data_set<T: Contract>(typed: &T, schema: &str) -> Result<DataSet> {
    let mut set = read_schema::data_set(vec![schema.parse()?])?;
    // The design-time schema leaves out the hidden keys, which a DiffGram needs declared.
    set.frame.source = None;
    load(&mut set, &crate::to_string(typed)?)?;
    Ok(set)
}

/// The rows of `set` that aren't deleted, with their current values.
pub fn from_data_set<T: Contract>(set: &DataSet) -> Result<T> {
    convert(set.name(), set.namespace(), |writer| Rows::new(&set.frame, &set.tables, false)?.current(writer))
}

impl Row<'_> {
    /// The row's current cells as a struct whose members are named after the columns, such as the
    /// row struct of a typed DataSet. Nested rows are not included.
    pub fn to_contract<T: Contract>(self) -> Result<T> {
        if self.state() == RowState::Deleted {
            return Err(Error::custom("the row is deleted"));
        }
        let table = [DataTable {
            layout: super::table::Layout { namespace: None, ..self.layout.clone() },
            ..DataTable::default()
        }];
        let frame = Frame { namespace: T::TYPE.namespace.uri.into(), ..Frame::default() };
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
        scratch
            .tables
            .push(Self { layout: super::table::Layout { namespace: None, ..self.layout.clone() }, ..Self::default() });
        let xml = crate::to_string_with(row, &WriteOptions::new().root(&encode_name(self.name()), namespace))?;
        load(&mut scratch, &format!("<rows>{xml}</rows>"))?;
        self.add_row(scratch.tables.into_iter().flat_map(|table| table.rows).flat_map(|row| row.current))
    }
}
