//! How sets and lone tables travel: their schemas, then a DiffGram.

use std::marker::PhantomData;

use super::set::{Frame, OriginalSchema};
use super::{
    DIFFGRAM, DataSet, DataTable, MSDATA, SYSTEM_DATA, XS, msdata, read_rows, read_schema,
    write_rows, write_schema,
};
use crate::contract::unread_table::{DATA_SET, DATA_TABLE};
use crate::contract::{Codec, Type};
use crate::error::{Result, describe, excerpt};
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
use crate::xml::chars::{is_blank, trim};
use crate::xml::namespace::XSI;
use crate::{CustomXml, Error, ErrorKind, XmlElement, XmlReader, XmlWriter};

const MODE: &str = "SchemaSerializationMode";
const EXCLUDED: &str = "ExcludeSchema";

/// The error for content that is no DataSet's. A schema can't always tell a DataSet from a type that writes its own XML.
fn other_content(found: String) -> Error {
    Error::new(ErrorKind::Unexpected, "this is not the XML of a DataSet")
        .with_expected("an xs:schema and a diffgram")
        .with_found(found)
        .with_hint("the setting `raw_data_sets` reads such a member as raw XML")
}

/// Reads the schemas that the content starts with. `ignored` names attributes that say nothing new.
fn schemas(reader: &mut XmlReader<'_, '_>, ignored: &[&str]) -> Result<Vec<XmlElement>> {
    let is_data = |name: &crate::QName| {
        ![MSDATA, XSI.uri].contains(&name.namespace()) && !ignored.contains(&name.name())
    };
    let attribute = reader
        .attributes()
        .iter()
        .map(|own| own.name.clone())
        .find(is_data);
    if let Some(name) = attribute.filter(|_| !reader.inner().options().lenient) {
        return Err(other_content(format!("the attribute `{}`", name.name())));
    }
    let text = reader.text()?;
    if !is_blank(&text) {
        return Err(other_content(excerpt(trim(&text))));
    }
    let mut schemas = Vec::new();
    while let Some(name) = reader.peek()? {
        match (name.namespace(), name.name()) {
            (XS, "schema") => schemas.extend(reader.element()?),
            (DIFFGRAM, "diffgram") => break,
            (namespace, name) if schemas.is_empty() => {
                return Err(other_content(describe(namespace, name)));
            }
            _ => break,
        }
    }
    Ok(schemas)
}

/// Reads a set. `known` is the schema of its tables, if the contract has one.
fn read(reader: &mut XmlReader<'_, '_>, ignored: &[&str], known: Option<&str>) -> Result<DataSet> {
    let excludes_tables = msdata(reader.attributes(), MODE) == Some(EXCLUDED);
    let schemas = schemas(reader, ignored)?;
    let budget = &mut reader.inner().input.budget;
    let mut set = match known.filter(|_| excludes_tables) {
        Some(known) => read_schema::data_set(&[known.parse()?], budget)?,
        None => read_schema::data_set(&schemas, budget)?,
    };
    if !schemas.is_empty() {
        let layouts = set
            .tables
            .iter()
            .map(|table| table.layout.clone())
            .collect();
        set.frame.source = Some(OriginalSchema {
            schemas,
            layouts,
            relations: set.frame.relations.len(),
            excludes_tables,
        });
    }
    let lacks_tables = excludes_tables && known.is_none();
    read_rows::content(&mut set, reader).map_err(|error| match error.kind() {
        ErrorKind::Unknown if lacks_tables => error.with_hint(
            "the sender left its schema out, so the member must be declared as a typed DataSet",
        ),
        _ => error,
    })?;
    Ok(set)
}

fn write(
    frame: &Frame,
    tables: &[DataTable],
    is_lone_table: bool,
    writer: &mut XmlWriter<'_, '_>,
) -> Result {
    let is_current = |source: &&OriginalSchema| {
        source.relations == frame.relations.len()
            && source
                .layouts
                .iter()
                .eq(tables.iter().map(|table| &table.layout))
    };
    match frame.source.as_ref().filter(is_current) {
        Some(source) => {
            if source.excludes_tables {
                writer
                    .inner()
                    .output
                    .named_attribute(Some("msdata"), MSDATA, MODE, EXCLUDED)?;
            }
            source
                .schemas
                .iter()
                .try_for_each(|schema| writer.element(schema))?;
        }
        None => {
            write_schema::schemas(frame, tables, is_lone_table)?
                .iter()
                .try_for_each(|schema| writer.element(schema))?;
        }
    }
    write_rows::diffgram(frame, tables, writer)
}

impl CustomXml for DataSet {
    const NAME: &'static str = DATA_SET.name;
    const NAMESPACE: &'static str = SYSTEM_DATA;
    const ROOT_NAMESPACE: &'static str = "";
    const CLR_TYPE: Option<(&'static str, &'static str)> = DATA_SET.clr;

    fn read_xml(reader: &mut XmlReader<'_, '_>) -> Result<Self> {
        read(reader, &[], None)
    }

    fn write_xml(&self, writer: &mut XmlWriter<'_, '_>) -> Result {
        write(&self.frame, &self.tables, false, writer)
    }
}

impl CustomXml for DataTable {
    const NAME: &'static str = DATA_TABLE.name;
    const NAMESPACE: &'static str = SYSTEM_DATA;
    const CLR_TYPE: Option<(&'static str, &'static str)> = DATA_TABLE.clr;

    fn read_xml(reader: &mut XmlReader<'_, '_>) -> Result<Self> {
        // The schema of a typed table fixes these two.
        let DataSet { frame, mut tables } = read(reader, &["namespace", "tableTypeName"], None)?;
        match (tables.pop(), tables.len()) {
            (None, _) => Ok(Self::default()),
            (Some(table), 0) => Ok(Self {
                frame: Some(Box::new(frame)),
                ..table
            }),
            (Some(_), more) => Err(Error::custom("a DataTable holds several tables")
                .with_found(format!("{} tables", more + 1))),
        }
    }

    fn write_xml(&self, writer: &mut XmlWriter<'_, '_>) -> Result {
        let lone = Frame {
            rows_element: Some("DocumentElement".into()),
            ..Frame::default()
        };
        match (self.name(), self.columns()) {
            ("", []) => Ok(()),
            ("", _) => Err(Error::unwritable("a DataTable has no name")),
            _ => write(
                self.frame.as_deref().unwrap_or(&lone),
                std::slice::from_ref(self),
                true,
                writer,
            ),
        }
    }
}

/// The design-time schema of a typed DataSet.
pub trait SetSchema: 'static {
    /// The text of the schema.
    const XSD: &'static str;
}

/// A [`DataSet`] whose tables `S` gives, so that its sender may leave them out.
pub struct TypedSet<S>(PhantomData<S>);

impl<S: SetSchema> Codec for TypedSet<S> {
    type Value = DataSet;
    const TYPE: &'static Type = DataSet::TYPE;

    fn blank() -> DataSet {
        DataSet::default()
    }

    fn read(value: &mut DataSet, reader: &mut Reader<'_>) -> Result {
        let attributes = reader.take_attributes(Self::TYPE)?;
        *value = XmlReader::run(reader, attributes, false, |reader| {
            read(reader, &[], Some(S::XSD))
        })?;
        Ok(())
    }

    fn write(value: &DataSet, writer: &mut Writer<'_>) -> Result {
        DataSet::write(value, writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        DataSet::export(exporter)
    }
}
