//! The arrays of a reply: each item goes where the sizes, the `offset` and its `position` say.

use std::iter::Peekable;

use super::node::Node;
use super::values::Decoder;
use super::{Accessor, EncodedType, Name};
use crate::error::{Result, excerpt};
use crate::{Error, ErrorKind};

/// The items of an array, row after row.
struct Grid<'n, 't> {
    /// The length of each dimension.
    sizes: Vec<usize>,
    /// Each with its place, in order. The places between them are empty.
    items: Vec<(usize, &'n Node<'t>)>,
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
    fn new(array: &'n Node<'t>) -> Result<Self> {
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

impl<'n, 't> Decoder<'n, 't, '_, '_> {
    pub(super) fn array(
        &mut self,
        item: &Accessor,
        dimensions: usize,
        node: &'n Node<'t>,
    ) -> Result {
        let Grid { sizes, items } = Grid::new(node)?;
        if sizes.len() != dimensions && sizes.len() > 1 {
            let error = Error::new(
                ErrorKind::InvalidValue,
                "an array has another number of dimensions",
            );
            return Err(error
                .with_expected(dimensions.to_string())
                .with_found(sizes.len().to_string()));
        }
        if sizes.len() < dimensions {
            // The rows have come as arrays of their own.
            return items.into_iter().try_for_each(|(_, row)| {
                let row = self.follow(row, EncodedType::RAW)?;
                self.row(item, |decoder| {
                    decoder.copied(|decoder| decoder.array(item, dimensions - 1, row))
                })
            });
        }
        let implied = node.array.as_ref().and_then(|marks| marks.item_type);
        self.rows(
            item,
            implied,
            &sizes,
            &mut 0,
            &mut items.into_iter().peekable(),
        )
    }

    fn row(&mut self, item: &Accessor, content: impl FnOnce(&mut Self) -> Result) -> Result {
        self.start(item.name)?;
        content(self)?;
        self.output.end(item.name.1)
    }

    /// Writes the places of a grid from `place` on.
    fn rows(
        &mut self,
        item: &Accessor,
        implied: Option<Name<'t>>,
        sizes: &[usize],
        place: &mut usize,
        items: &mut Peekable<impl Iterator<Item = (usize, &'n Node<'t>)>>,
    ) -> Result {
        let Some((&size, inner)) = sizes.split_first() else {
            return Ok(());
        };
        for _ in 0..size {
            if !inner.is_empty() {
                self.row(item, |decoder| {
                    decoder.rows(item, implied, inner, place, items)
                })?;
                continue;
            }
            match items.next_if(|(own, _)| own == place) {
                Some((_, node)) => self.value(item.name, self.types.of(item), node, implied)?,
                None => self.copied(|decoder| decoder.empty(item.name, true))?,
            }
            *place += 1;
        }
        Ok(())
    }
}
