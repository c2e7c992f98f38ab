//! One table.

use super::cells::Cells;
use super::row::RowData;
use super::set::Frame;
use super::{Column, Mapping, Row, RowMut, RowState};
use crate::error::{Result, one_of};
use crate::{Error, Value, XmlAttribute};

/// .NET's `DataTable`: columns, keys, and rows that track their changes.
///
/// Cells are checked against their columns. Keys and relations are passed on, for .NET to enforce.
///
/// ```
/// use dcs_runtime::data::{Column, ColumnType, DataTable};
///
/// let mut parts = DataTable::new("Parts");
/// parts.add_column(Column::new("Id", ColumnType::I32))?;
/// parts.add_row([Some(7.into())])?;
/// assert!(dcs_runtime::to_string(&parts)?.contains("<Id>7</Id>"));
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct DataTable {
    pub(super) layout: Layout,
    pub(super) rows: Vec<RowData>,
    /// For a table that travels alone, what its document said around it.
    pub(super) frame: Option<Box<Frame>>,
}

/// All that the schema says of one table.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Layout {
    pub(super) name: String,
    /// `None` stands for its set's.
    pub(super) namespace: Option<String>,
    pub(super) columns: Vec<Column>,
    pub(super) keys: Vec<Key>,
    pub(super) annotations: Vec<XmlAttribute>,
}

/// Columns whose values no two rows share.
///
/// ```
/// # use dcs_runtime::data::*;
/// # let mut parts = DataTable::new("Parts");
/// # parts.add_column(Column::new("Id", ColumnType::I32))?;
/// parts.set_primary_key(&["Id"])?;
/// let key: &Key = &parts.keys()[0];
/// assert!(key.is_primary && key.columns == ["Id"]);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Key {
    /// The constraint's name.
    pub name: String,
    /// The names of the columns.
    pub columns: Vec<String>,
    /// Whether it is the table's primary key.
    pub is_primary: bool,
}

impl Layout {
    pub(super) fn index_of(&self, column: &str) -> Result<usize> {
        self.columns
            .iter()
            .position(|own| own.name == column)
            .ok_or_else(|| {
                let error = Error::custom(format!(
                    "the table `{}` has no column `{column}`",
                    self.name
                ));
                error.with_expected(one_of(
                    self.columns.iter().map(|own| format!("`{}`", own.name)),
                ))
            })
    }

    /// The column that is the row's own text.
    pub(super) fn text_column(&self) -> Option<usize> {
        self.columns
            .iter()
            .position(|column| column.mapping == Mapping::Text)
    }

    pub(super) fn indexes_of(&self, columns: &[String]) -> Result<Vec<usize>> {
        columns.iter().map(|column| self.index_of(column)).collect()
    }
}

impl DataTable {
    /// A table with no columns.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            layout: Layout {
                name: name.into(),
                ..Layout::default()
            },
            ..Self::default()
        }
    }

    /// The name, as in .NET, without XML's escapes.
    pub fn name(&self) -> &str {
        &self.layout.name
    }

    /// The columns, in order.
    pub fn columns(&self) -> &[Column] {
        &self.layout.columns
    }

    /// The primary key and the other unique constraints.
    pub fn keys(&self) -> &[Key] {
        &self.layout.keys
    }

    /// Adds a column, which is null in the rows that are there.
    pub fn add_column(&mut self, column: Column) -> Result {
        let is_beside_text = |other: &Column| {
            matches!(
                (other.mapping, column.mapping),
                (Mapping::Text, Mapping::Text | Mapping::Element)
                    | (Mapping::Element, Mapping::Text)
            )
        };
        if column.name.is_empty() || self.columns().iter().any(|other| other.name == column.name) {
            return Err(Error::custom(format!(
                "the column name `{}` is empty or taken",
                column.name
            )));
        } else if self.columns().iter().any(is_beside_text) {
            return Err(Error::custom(
                "a column of text can stand only beside attributes",
            ));
        } else if !self.rows.is_empty() {
            column.admit(None)?;
        }
        self.layout.columns.push(column);
        Ok(())
    }

    /// Makes these columns the primary key. As in .NET, they then refuse nulls.
    pub fn set_primary_key(&mut self, columns: &[&str]) -> Result {
        let key = self.key_on(
            &columns
                .iter()
                .map(|&column| column.into())
                .collect::<Vec<_>>(),
        )?;
        for (index, own) in self.layout.keys.iter_mut().enumerate() {
            own.is_primary = index == key;
        }
        for column in self
            .layout
            .columns
            .iter_mut()
            .filter(|column| columns.contains(&column.name.as_str()))
        {
            column.allows_null = false;
        }
        Ok(())
    }

    /// Makes these columns unique together.
    pub fn add_unique_key(&mut self, columns: &[&str]) -> Result {
        self.key_on(
            &columns
                .iter()
                .map(|&column| column.into())
                .collect::<Vec<_>>(),
        )
        .map(drop)
    }

    /// The index of the key on `columns`, which is added if need be.
    pub(super) fn key_on(&mut self, columns: &[String]) -> Result<usize> {
        if self.layout.indexes_of(columns)?.is_empty() {
            return Err(Error::custom("a key needs a column"));
        }
        let keys = &mut self.layout.keys;
        Ok(keys
            .iter()
            .position(|key| key.columns == columns)
            .unwrap_or_else(|| {
                let free = (1..)
                    .map(|number| format!("Constraint{number}"))
                    .find(|name| keys.iter().all(|key| key.name != *name));
                keys.push(Key {
                    name: free.unwrap_or_default(),
                    columns: columns.to_vec(),
                    is_primary: false,
                });
                keys.len() - 1
            }))
    }

    /// Every row, the deleted ones too.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().map(|data| Row {
            layout: &self.layout,
            data,
        })
    }

    /// The row at an index.
    pub fn row(&self, index: usize) -> Option<Row<'_>> {
        self.rows.get(index).map(|data| Row {
            layout: &self.layout,
            data,
        })
    }

    /// The row at an index, for changing.
    pub fn row_mut(&mut self, index: usize) -> Option<RowMut<'_>> {
        self.rows.get_mut(index).map(|data| RowMut {
            layout: &self.layout,
            data,
        })
    }

    /// Adds a row from its cells in column order, and returns its index. Cells left out are null.
    pub fn add_row(&mut self, cells: impl IntoIterator<Item = Option<Value>>) -> Result<usize> {
        let mut cells = cells.into_iter();
        let mut current = Cells::default();
        for (index, column) in self.columns().iter().enumerate() {
            current.set(index, column.admit(cells.next().flatten())?);
        }
        if cells.next().is_some() {
            return Err(Error::custom(format!(
                "the table `{}` has only {} columns",
                self.name(),
                self.columns().len()
            )));
        }
        self.rows.push(RowData::new(RowState::Added, current));
        Ok(self.rows.len() - 1)
    }

    /// Marks a row as deleted. One that was only added is removed, and later rows move up.
    pub fn delete_row(&mut self, index: usize) -> Result {
        let row = self
            .rows
            .get_mut(index)
            .ok_or_else(|| Error::custom(format!("there is no row {index}")))?;
        let current = std::mem::take(&mut row.current);
        match std::mem::replace(&mut row.state, RowState::Deleted) {
            RowState::Added => drop(self.rows.remove(index)),
            RowState::Unchanged => row.original = current,
            RowState::Modified | RowState::Deleted => {}
        }
        Ok(())
    }

    /// Removes the deleted rows, and makes the others unchanged.
    pub fn accept_changes(&mut self) {
        self.rows.retain(|row| row.state != RowState::Deleted);
        for row in &mut self.rows {
            (row.state, row.original) = (RowState::Unchanged, Cells::default());
        }
    }

    /// Removes the added rows, and gives the others their original values.
    pub fn reject_changes(&mut self) {
        self.rows.retain(|row| row.state != RowState::Added);
        for row in self
            .rows
            .iter_mut()
            .filter(|row| row.state != RowState::Unchanged)
        {
            row.state = RowState::Unchanged;
            row.current = std::mem::take(&mut row.original);
        }
    }
}

impl PartialEq for DataTable {
    fn eq(&self, other: &Self) -> bool {
        self.layout == other.layout && self.rows == other.rows
    }
}
