//! `Debug` for generated types: structs without the fields that are absent or empty, and flags.

use std::fmt::{self, Debug, Formatter};

use bitflags::Flags;
use bitflags::parser::{WriteHex, to_writer};

use crate::{ExtensionData, IndexMap};

/// A field that may have nothing to show.
pub trait Shown {
    /// What it holds, if anything.
    fn shown(&self) -> Option<&dyn Debug>;
}

/// A field that always has a value.
pub struct Always<'v>(pub &'v dyn Debug);

impl Shown for Always<'_> {
    fn shown(&self) -> Option<&dyn Debug> {
        Some(self.0)
    }
}

impl<T: Debug> Shown for Option<T> {
    fn shown(&self) -> Option<&dyn Debug> {
        Some(self.as_ref()?)
    }
}

impl<T: Debug> Shown for Vec<T> {
    fn shown(&self) -> Option<&dyn Debug> {
        (!self.is_empty()).then_some(self)
    }
}

impl<K: Debug, V: Debug> Shown for IndexMap<K, V> {
    fn shown(&self) -> Option<&dyn Debug> {
        (!self.is_empty()).then_some(self)
    }
}

impl Shown for ExtensionData {
    fn shown(&self) -> Option<&dyn Debug> {
        (self.is_nil() || !self.is_empty()).then_some(self)
    }
}

/// Shows a struct. `names` has its own name and then those of its `fields`, with spaces between them.
pub fn brief(f: &mut Formatter<'_>, names: &str, fields: &[&dyn Shown]) -> fmt::Result {
    let mut names = names.split(' ');
    let mut output = f.debug_struct(names.next().unwrap_or_default());
    let mut is_whole = true;
    for (name, field) in names.zip(fields) {
        match field.shown() {
            Some(value) => _ = output.field(name, value),
            None => is_whole = false,
        }
    }
    if is_whole {
        output.finish()
    } else {
        output.finish_non_exhaustive()
    }
}

/// Shows flags by their names, as `bitflags!` does for a struct of its own.
pub fn show_flags<F: Flags<Bits: WriteHex>>(
    f: &mut Formatter<'_>,
    name: &str,
    flags: &F,
) -> fmt::Result {
    let mut names: String = String::new();
    to_writer(flags, &mut names)?;
    let names: &str = if flags.is_empty() { "0x0" } else { &names };
    f.debug_tuple(name).field(&format_args!("{names}")).finish()
}
