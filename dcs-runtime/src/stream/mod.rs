//! Collections that are too large for memory, an item at a time.
//!
//! A path gives the local names of the elements from the root to an item.
//!
//! ```
//! use dcs_runtime::stream::{read_items, write_items};
//!
//! let mut xml = Vec::new();
//! write_items(&mut xml, &Vec::<i32>::new(), "ArrayOfint/int", (1..=1000).map(Ok))?;
//! let sum: i32 = read_items::<i32, _>(&xml[..], "ArrayOfint/int").sum::<Result<_, _>>()?;
//! assert_eq!(sum, 500_500);
//! # Ok::<(), dcs_runtime::Error>(())
//! ```

mod decoder;
#[cfg(feature = "_command")]
pub(crate) mod examine;
mod items;
mod piece;
#[cfg(feature = "_command")]
mod prolog;
mod rest;
mod splitter;
mod strays;
mod walk;

use std::any::Any;
use std::io::{Read, Write};

pub use items::Items;

#[cfg(feature = "validate")]
use crate::validation::{Top, ValidatingSink};
use crate::write::Writer;
use crate::write::source::{ItemSource, TakeItem};
use crate::{Contract, Error, ReadOptions, WriteOptions};

/// Reads each element at `path` as a `T`, or as an `Option<T>` where it may be nil.
///
/// The input is XML as text, and needs no buffering. [`Items::finish`] judges what is not an item.
pub fn read_items<T: Contract, R: Read>(input: R, path: &str) -> Items<T, R> {
    read_items_with(input, path, &ReadOptions::new())
}

/// [`read_items`] with options. `max_input_size` bounds what is held at once, not the document.
pub fn read_items_with<T: Contract, R: Read>(
    input: R,
    path: &str,
    options: &ReadOptions,
) -> Items<T, R> {
    Items::new(input, steps(path), options.clone())
}

/// Writes `holder`, with `items` after those that its collection at `path` has. The first error
/// among them ends the writing, and leaves the document unfinished.
pub fn write_items<H: Contract, T: Contract>(
    output: impl Write,
    holder: &H,
    path: &str,
    items: impl IntoIterator<Item = Result<T, Error>>,
) -> Result<(), Error> {
    write_items_with(output, holder, path, items, &WriteOptions::new())
}

/// [`write_items`] with options.
pub fn write_items_with<H: Contract, T: Contract>(
    mut output: impl Write,
    holder: &H,
    path: &str,
    items: impl IntoIterator<Item = Result<T, Error>>,
    options: &WriteOptions,
) -> Result<(), Error> {
    let mut items = items.into_iter();
    // The collection's items are either `T` or `Option<T>`.
    let mut feed = |take: TakeItem<'_>| {
        items.try_for_each(|item| {
            let item = Some(item?);
            take(
                &mut [&item as &dyn Any]
                    .into_iter()
                    .chain(item.iter().map(|item| item as &dyn Any)),
            )
        })
    };
    let mut write_to = |output: &mut dyn Write| {
        let mut writer = Writer::of_text(options, Some(output));
        writer.set_source(ItemSource::new(steps(path), &mut feed))?;
        writer
            .document(&mut |writer| {
                H::write_root(holder, writer).and_then(|()| writer.check_source_used())
            })
            .map(drop)
    };
    #[cfg(feature = "validate")]
    if options.validate {
        let mut sink =
            ValidatingSink::new(&mut output, Top::of::<H>(options.root.is_some()), options)?;
        let outcome = write_to(&mut sink);
        return sink.error.map_or(outcome, Err);
    }
    write_to(&mut output)
}

fn steps(path: &str) -> Vec<String> {
    path.trim_start_matches('/')
        .split('/')
        .map(String::from)
        .collect()
}
