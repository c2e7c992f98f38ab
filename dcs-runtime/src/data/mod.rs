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
mod column;
mod read_rows;
mod read_schema;
mod row;
mod set;
mod table;
pub(crate) mod typed;
mod write_rows;
mod write_schema;

pub use column::{Column, ColumnType, Mapping};
pub use row::{Row, RowMut, RowState};
pub use set::{DataSet, Relation};
pub use table::{DataTable, Key};

const XS: &str = "http://www.w3.org/2001/XMLSchema";
const MSDATA: &str = "urn:schemas-microsoft-com:xml-msdata";
const DIFFGRAM: &str = "urn:schemas-microsoft-com:xml-diffgram-v1";
const SYSTEM_DATA: &str = "http://schemas.datacontract.org/2004/07/System.Data";
