//! Where the items of an array in a reply belong, by its sizes, its `offset` and their `position`.

use super::node::Node;
use crate::error::{Result, excerpt};
use crate::{Error, ErrorKind};

/// The items of an array, row after row.
pub(super) struct Grid<'n, 't> {
    /// The length of each dimension.
    pub(super) sizes: Vec<usize>,
    /// Each with its place, in order. The places between them are empty.
    pub(super) items: Vec<(usize, &'n Node<'t>)>,
}

fn invalid(message: &str, found: &str) -> Error {
    Error::new(ErrorKind::InvalidValue, message).with_found(excerpt(found))
}

/// The numbers in `[2,3]` or in `2 3`. One that is left open is `None`.
fn numbers(text: &str) -> Result<Vec<Option<usize>>> {
    let inner = text.trim_matches(['[', ']', ' ']);
    let words = inner
        .split(if inner.contains(',') { ',' } else { ' ' })
        .map(str::trim);
    let number = |word: &str| match word {
        "" | "*" => Ok(None),
        _ => word
            .parse()
            .map(Some)
            .map_err(|_| invalid("an array has an invalid size or position", text)),
    };
    words.map(number).collect()
}

impl<'n, 't> Grid<'n, 't> {
    pub(super) fn new(array: &'n Node<'t>) -> Result<Self> {
        let written = array.array.as_ref().map_or("", |marks| marks.sizes);
        let given = numbers(written)?;
        let inner: Option<Vec<usize>> = given.iter().skip(1).copied().collect();
        let inner =
            inner.ok_or_else(|| invalid("an array leaves the length of its rows open", written))?;
        let row = inner
            .iter()
            .try_fold(1_usize, |row, &size| row.checked_mul(size));
        let row = row.ok_or_else(|| invalid("an array is too large", written))?;

        let offset = array.mark("offset");
        let mut next = offset.map_or(Ok(0), |offset| place(offset, &inner))?;
        let mut is_partial = offset.is_some();
        let mut items: Vec<(usize, &Node<'t>)> = Vec::with_capacity(array.children.len());
        for item in &array.children {
            if let Some(position) = item.mark("position") {
                next = place(position, &inner)?;
                is_partial = true;
            }
            items.push((next, item));
            next = next.saturating_add(1);
        }
        items.sort_by_key(|(place, _)| *place);
        if items.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::new(
                ErrorKind::InvalidValue,
                "two items of an array have one position",
            ));
        }

        let needed = items
            .last()
            .map_or(0, |(last, _)| (last / row.max(1)).saturating_add(1));
        // Servers miscount, so the length of a plain list is that of its items.
        let rows = given
            .first()
            .copied()
            .flatten()
            .filter(|_| is_partial || !inner.is_empty())
            .unwrap_or(needed);
        if needed > rows || row == 0 && !items.is_empty() {
            return Err(invalid(
                "an array has items beyond its size",
                written.trim_end_matches(']'),
            ));
        }
        Ok(Self {
            sizes: [rows].into_iter().chain(inner).collect(),
            items,
        })
    }
}

/// The place that `[1,2]` names in an array whose inner dimensions have these lengths.
fn place(position: &str, inner: &[usize]) -> Result<usize> {
    let indexes = numbers(position)?;
    let fold = || {
        let (first, rest) = indexes
            .split_first()
            .filter(|(_, rest)| rest.len() == inner.len())?;
        rest.iter()
            .zip(inner)
            .try_fold((*first)?, |place, (index, &size)| {
                place
                    .checked_mul(size)?
                    .checked_add(index.filter(|&index| index < size)?)
            })
    };
    fold().ok_or_else(|| invalid("a position lies outside its array", position))
}
