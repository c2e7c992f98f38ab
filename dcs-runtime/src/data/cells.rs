//! The cells of one version of a row.

use crate::Value;

/// The cells that aren't null, each after the index of its column and in that order. A null takes no
/// room, so that a row is as large as its XML, however many columns its table has.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Cells(Vec<(usize, Value)>);

impl Cells {
    /// `None` if a column comes twice.
    pub(super) fn from_unordered(mut cells: Vec<(usize, Value)>) -> Option<Self> {
        cells.sort_by_key(|(column, _)| *column);
        cells.shrink_to_fit();
        cells.is_sorted_by(|a, b| a.0 < b.0).then_some(Self(cells))
    }

    fn search(&self, column: usize) -> Result<usize, usize> {
        self.0.binary_search_by_key(&column, |(own, _)| *own)
    }

    pub(super) fn get(&self, column: usize) -> Option<&Value> {
        Some(&self.0[self.search(column).ok()?].1)
    }

    pub(super) fn set(&mut self, column: usize, cell: Option<Value>) {
        match (self.search(column), cell) {
            (Ok(at), Some(value)) => self.0[at].1 = value,
            (Ok(at), None) => drop(self.0.remove(at)),
            (Err(at), Some(value)) => self.0.insert(at, (column, value)),
            (Err(_), None) => {}
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, &Value)> {
        self.0.iter().map(|(column, value)| (*column, value))
    }

    pub(super) fn size(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}
