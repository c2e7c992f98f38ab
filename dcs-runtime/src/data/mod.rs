//! ADO.NET's `DataSet` and `DataTable`: an inline schema, then rows with their changes.
//!
//! ```
//! use dcs_runtime::data::{Column, ColumnType, DataTable, RowState};
//!
//! let mut parts = DataTable::new("Parts");
//! parts.add_column(Column::new("Id", ColumnType::I32).not_null())?;
//! parts.add_column(Column::new("Name", ColumnType::String))?;
//! parts.add_row([Some(1.into()), Some("wheel".into())])?;
//! parts.accept_changes();
//!
//! parts.row_mut(0).unwrap().set("Name", "tyre")?;
//! let row = parts.row(0).unwrap();
//! assert_eq!(row.state(), RowState::Modified);
//! assert_eq!(row.original::<String>("Name")?.unwrap(), "wheel");
//! # Ok::<(), dcs_runtime::Error>(())
//! ```

mod cell;
mod cells;
mod column;
mod in_value;
mod nesting;
mod read_rows;
mod read_schema;
mod row;
mod schema_node;
mod set;
mod table;
pub(crate) mod typed;
pub(crate) mod wire;
mod write_rows;
mod write_schema;

pub use column::{Column, ColumnType, Mapping};
pub use row::{Row, RowMut, RowState};
pub use set::{DataSet, Relation};
pub use table::{DataTable, Key};

const XS: &str = "http://www.w3.org/2001/XMLSchema";
const MSDATA: &str = crate::xml::namespace::MSDATA.uri;
const DIFFGRAM: &str = "urn:schemas-microsoft-com:xml-diffgram-v1";
const SYSTEM_DATA: &str = crate::contract::unread_table::SYSTEM_DATA.uri;

fn size_of_attributes(attributes: &[crate::XmlAttribute]) -> usize {
    let texts = attributes
        .iter()
        .map(|attribute| attribute.name.name().len() + attribute.value.len());
    size_of_val(attributes) + texts.sum::<usize>()
}

/// The value of an attribute in .NET's `msdata` namespace.
fn msdata<'a>(attributes: &'a [crate::XmlAttribute], name: &str) -> Option<&'a str> {
    let found = attributes
        .iter()
        .find(|own| own.name.name() == name && own.name.namespace() == MSDATA)?;
    Some(&found.value)
}

/// The same for one of .NET's booleans, which it spells `True` and `False`.
fn msdata_flag(attributes: &[crate::XmlAttribute], name: &str) -> Option<bool> {
    msdata(attributes, name).map(|value| value.eq_ignore_ascii_case("true") || value == "1")
}
