//! Has a value validated before it is written, by writing it aside.

use super::Writer;
use crate::error::Result;
use crate::validation::{Top, validate_written};
use crate::{Contract, WriteOptions};

impl Writer<'_> {
    /// Does nothing unless the options ask for it.
    #[inline]
    pub(crate) fn validate<T: Contract>(value: &T, options: &WriteOptions) -> Result {
        Self::validate_content(
            &|writer| T::write_root(value, writer),
            || Top::of::<T>(options.root.is_some()),
            options,
        )
    }

    /// The same for what `write` writes.
    #[inline]
    pub(crate) fn validate_content(
        write: &dyn Fn(&mut Writer<'_>) -> Result,
        top: impl FnOnce() -> Top,
        options: &WriteOptions,
    ) -> Result {
        if !options.validate {
            return Ok(());
        }
        let top = top();
        top.require_rules()?;
        let mut plain = WriteOptions {
            transcoder: None,
            ..options.clone()
        };
        if top.are_parts {
            // The element around them is in no namespace.
            plain.prefixes.clear();
        }
        let xml = Writer::of_text(&plain, None).document(&mut |writer| {
            if !top.are_parts {
                return write(writer);
            }
            writer.output.start_named(None, "", "Parts")?;
            write(writer)?;
            writer.output.end("Parts")
        })?;
        validate_written(&xml, top)
    }
}
