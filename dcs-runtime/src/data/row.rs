//! A table's rows, with their changes.

use std::any::{Any, type_name};

use super::cells::Cells;
use super::table::Layout;
use crate::error::Result;
use crate::{Error, Value};

/// How a row has changed since changes were last accepted.
///
/// ```
/// # use dcs_runtime::data::*;
/// # let mut parts = DataTable::new("Parts");
/// # parts.add_column(Column::new("Id", ColumnType::I32))?;
/// parts.add_row([Some(7.into())])?;
/// assert_eq!(parts.row(0).unwrap().state(), RowState::Added);
/// parts.accept_changes();
/// parts.delete_row(0)?;
/// assert_eq!(parts.row(0).unwrap().state(), RowState::Deleted);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum RowState {
    /// As it was when changes were last accepted.
    Unchanged,
    /// New since then.
    Added,
    /// Changed since then. It has its original cells too.
    Modified,
    /// Removed since then. It has only its original cells.
    Deleted,
}

/// What a table stores of a row.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct RowData {
    pub(super) state: RowState,
    /// Empty if the row is deleted.
    pub(super) current: Cells,
    /// Empty unless the row is modified or deleted.
    pub(super) original: Cells,
    pub(super) error: Option<String>,
    /// By the column's index.
    pub(super) column_errors: Vec<(usize, String)>,
}

impl RowData {
    pub(super) fn new(state: RowState, current: Cells) -> Self {
        Self {
            state,
            current,
            original: Cells::default(),
            error: None,
            column_errors: Vec::new(),
        }
    }

    pub(super) fn has_errors(&self) -> bool {
        self.error.is_some() || !self.column_errors.is_empty()
    }

    /// The cells as they were, unless the row is new.
    pub(super) fn before(&self) -> Option<&Cells> {
        match self.state {
            RowState::Added => None,
            RowState::Unchanged => Some(&self.current),
            RowState::Modified | RowState::Deleted => Some(&self.original),
        }
    }
}

/// A row of a [`DataTable`](super::DataTable).
///
/// ```
/// # use dcs_runtime::data::*;
/// # let mut parts = DataTable::new("Parts");
/// # parts.add_column(Column::new("Id", ColumnType::I32))?;
/// parts.add_row([Some(7.into())])?;
/// let row: Row<'_> = parts.row(0).unwrap();
/// assert_eq!(row.get::<i32>("Id")?, Some(&7));
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Row<'t> {
    pub(super) layout: &'t Layout,
    pub(super) data: &'t RowData,
}

fn deleted() -> Error {
    Error::custom("the row is deleted").with_hint("`original` still gives its cells")
}

impl<'t> Row<'t> {
    /// How the row has changed.
    pub fn state(self) -> RowState {
        self.data.state
    }

    /// A cell, or `None` for null. It is an error if the row is deleted or has no such column.
    pub fn value(self, column: &str) -> Result<Option<&'t Value>> {
        let index = self.layout.index_of(column)?;
        if self.state() == RowState::Deleted {
            Err(deleted())
        } else {
            Ok(self.data.current.get(index))
        }
    }

    /// As [`Row::value`], where it is also an error if the cell is no `T`.
    pub fn get<T: Any>(self, column: &str) -> Result<Option<&'t T>> {
        self.value(column)?
            .map(|value| self.typed(column, value))
            .transpose()
    }

    /// A cell as it was when changes were last accepted. It is an error if the row is newer than that.
    pub fn original<T: Any>(self, column: &str) -> Result<Option<&'t T>> {
        let cells = self
            .data
            .before()
            .ok_or_else(|| Error::custom("an added row has no original values"))?;
        cells
            .get(self.layout.index_of(column)?)
            .map(|value| self.typed(column, value))
            .transpose()
    }

    fn typed<T: Any>(self, column: &str, value: &'t Value) -> Result<&'t T> {
        value.get().ok_or_else(|| {
            let error = Error::custom(format!("the column `{column}` holds another type"))
                .with_expected(format!("`{}`", type_name::<T>()));
            error.with_found(
                self.layout
                    .index_of(column)
                    .map(|index| format!("{:?}", self.layout.columns[index].ty))
                    .unwrap_or_default(),
            )
        })
    }

    /// .NET's `RowError`.
    pub fn error(self) -> Option<&'t str> {
        self.data.error.as_deref()
    }

    /// The error noted for one cell.
    pub fn column_error(self, column: &str) -> Option<&'t str> {
        let index = self.layout.index_of(column).ok()?;
        self.data
            .column_errors
            .iter()
            .find(|(own, _)| *own == index)
            .map(|(_, error)| error.as_str())
    }
}

/// A row of a [`DataTable`](super::DataTable), for changing. Each change is tracked.
///
/// ```
/// # use dcs_runtime::data::*;
/// # let mut parts = DataTable::new("Parts");
/// # parts.add_column(Column::new("Id", ColumnType::I32))?;
/// let index = parts.add_row([Some(7.into())])?;
/// let mut row: RowMut<'_> = parts.row_mut(index).unwrap();
/// row.set_null("Id")?;
/// assert_eq!(row.as_row().value("Id")?, None);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug)]
pub struct RowMut<'t> {
    pub(super) layout: &'t Layout,
    pub(super) data: &'t mut RowData,
}

impl RowMut<'_> {
    /// The row, for reading.
    pub fn as_row(&self) -> Row<'_> {
        Row {
            layout: self.layout,
            data: self.data,
        }
    }

    /// Sets a cell, which must fit its column.
    pub fn set(&mut self, column: &str, value: impl Into<Value>) -> Result {
        self.put(column, Some(value.into()))
    }

    /// Makes a cell null.
    pub fn set_null(&mut self, column: &str) -> Result {
        self.put(column, None)
    }

    fn put(&mut self, column: &str, cell: Option<Value>) -> Result {
        let index = self.layout.index_of(column)?;
        let cell = self.layout.columns[index].admit(cell)?;
        if self.data.state == RowState::Deleted {
            return Err(deleted());
        }
        if self.data.state == RowState::Unchanged {
            self.data.state = RowState::Modified;
            self.data.original = self.data.current.clone();
        }
        self.data.current.set(index, cell);
        Ok(())
    }

    /// Sets or clears .NET's `RowError`.
    pub fn set_error(&mut self, error: Option<&str>) {
        self.data.error = error.map(Into::into);
    }

    /// Sets or clears the error of one cell.
    pub fn set_column_error(&mut self, column: &str, error: Option<&str>) -> Result {
        let index = self.layout.index_of(column)?;
        self.data.column_errors.retain(|(own, _)| *own != index);
        self.data
            .column_errors
            .extend(error.map(|error| (index, error.into())));
        self.data.column_errors.sort();
        Ok(())
    }
}
