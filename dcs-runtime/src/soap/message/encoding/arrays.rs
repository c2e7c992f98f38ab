//! The arrays of a message, whatever Rust type holds them: each item goes where the sizes, the `offset` and its
//! `position` say. What doesn't fit is refused here, or is written so that the reader refuses it.

use std::iter::Peekable;

use super::node::Node;
use super::values::Decoder;
use super::{ANY_TYPE, Accessor, EncodedType, Name};
use crate::error::{Result, excerpt};
use crate::{Error, ErrorKind};

/// The items of an array, row after row.
struct Grid<'n, 't> {
    /// The length of each dimension.
    sizes: Vec<usize>,
    /// Each item with its place, in order. The places between them are empty.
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

/// An array that is being written.
struct Filling<'f, 'n, 't> {
    item: &'f Accessor,
    /// The type of an item that names none.
    implied: Option<Name<'t>>,
    /// How many dimensions each item has, if the rows have come as arrays of their own.
    inner_dimensions: usize,
    place: usize,
    items: Peekable<std::vec::IntoIter<(usize, &'n Node<'t>)>>,
}

impl<'n, 't> Decoder<'n, 't, '_, '_> {
    /// Writes the content of `node` as a list of `item`, inside rows if it is to have several `dimensions`.
    pub(super) fn array(
        &mut self,
        item: &Accessor,
        dimensions: usize,
        node: &'n Node<'t>,
    ) -> Result {
        let Grid { sizes, items } = Grid::new(node)?;
        let implied: Option<Name<'t>> = node.array.as_ref().and_then(|marks| marks.item_type);
        let holds_items =
            implied.is_some_and(|name| name != ANY_TYPE && self.types.of(item).is_named(name));
        if sizes.len() > dimensions || sizes.len() < dimensions && holds_items && !items.is_empty()
        {
            let error = Error::new(
                ErrorKind::InvalidValue,
                "an array has another number of dimensions",
            );
            return Err(error
                .with_expected(dimensions.to_string())
                .with_found(sizes.len().to_string()));
        }
        let mut filling = Filling {
            item,
            implied,
            inner_dimensions: dimensions - sizes.len(),
            place: 0,
            items: items.into_iter().peekable(),
        };
        self.rows(&sizes, &mut filling)
    }

    fn row(&mut self, item: &Accessor, content: impl FnOnce(&mut Self) -> Result) -> Result {
        self.start(item.name)?;
        content(self)?;
        self.output.end(item.name.1)
    }

    /// Writes the next places of a grid, as many as `sizes` span.
    fn rows(&mut self, sizes: &[usize], filling: &mut Filling<'_, 'n, 't>) -> Result {
        let Filling {
            item,
            implied,
            inner_dimensions,
            place,
            ..
        } = *filling;
        if let Some((&size, inner)) = sizes.split_first() {
            return (0..size).try_for_each(|_| match inner {
                [] => self.rows(inner, filling),
                _ => self.row(item, |decoder| decoder.rows(inner, filling)),
            });
        }
        filling.place += 1;
        match filling.items.next_if(|(own, _)| *own == place) {
            None => self.copied(|decoder| decoder.empty(item.name, inner_dimensions == 0)),
            Some((_, node)) if inner_dimensions == 0 => {
                self.value(item.name, self.types.of(item), node, implied)
            }
            Some((_, row)) => {
                let row = self.follow(row, EncodedType::RAW)?;
                if row.is_text() {
                    return Err(invalid(
                        "a row of an array is no array",
                        &row.element.text(),
                    ));
                }
                self.row(item, |decoder| {
                    decoder.copied(|decoder| decoder.array(item, inner_dimensions, row))
                })
            }
        }
    }
}
