//! .NET's binary XML, [MC-NBFX], with the static dictionary of [MC-NBFS] for SOAP.
//!
//! The functions have the names of those for text, and take the same types and options.
//!
//! ```
//! let bytes = dcs_runtime::binary::to_vec(&1.5)?;
//! assert_eq!(dcs_runtime::binary::from_slice::<f64>(&bytes)?, 1.5);
//! # Ok::<(), dcs_runtime::Error>(())
//! ```
//!
//! [MC-NBFX]: https://learn.microsoft.com/openspecs/windows_protocols/mc-nbfx/
//! [MC-NBFS]: https://learn.microsoft.com/openspecs/windows_protocols/mc-nbfs/

use std::io::{Read, Write};

use crate::read::Reader;
use crate::text::{check_size, read_to_limit};
use crate::write::Writer;
use crate::{Contract, Error, ReadOptions, WriteOptions};

/// Reads a document in binary XML.
pub fn from_slice<T: Contract>(bytes: &[u8]) -> Result<T, Error> {
    from_slice_with(bytes, &ReadOptions::new())
}

/// [`from_slice`] with options.
pub fn from_slice_with<T: Contract>(bytes: &[u8], options: &ReadOptions) -> Result<T, Error> {
    check_size(bytes.len(), options)?;
    Reader::of_binary(bytes, options).contract()
}

/// Reads `input` to its end, then reads the document as [`from_slice`] does.
pub fn from_reader<T: Contract>(input: impl Read) -> Result<T, Error> {
    from_reader_with(input, &ReadOptions::new())
}

/// [`from_reader`] with options.
pub fn from_reader_with<T: Contract>(input: impl Read, options: &ReadOptions) -> Result<T, Error> {
    from_slice_with(&read_to_limit(input, options)?, options)
}

/// Writes a document in binary XML. It uses no dictionary, so any reader takes it.
pub fn to_vec<T: Contract>(value: &T) -> Result<Vec<u8>, Error> {
    to_vec_with(value, &WriteOptions::new())
}

/// [`to_vec`] with options. Binary XML has no indentation, declaration, CDATA or other encoding.
pub fn to_vec_with<T: Contract>(value: &T, options: &WriteOptions) -> Result<Vec<u8>, Error> {
    #[cfg(feature = "validate")]
    Writer::validate(value, options)?;
    Writer::of_binary(options, None).document(&mut |writer| T::write_root(value, writer))
}

/// Writes a document in binary XML to `output`, a piece at a time, and flushes it.
pub fn to_writer<T: Contract>(output: impl Write, value: &T) -> Result<(), Error> {
    to_writer_with(output, value, &WriteOptions::new())
}

/// [`to_writer`] with options.
pub fn to_writer_with<T: Contract>(
    mut output: impl Write,
    value: &T,
    options: &WriteOptions,
) -> Result<(), Error> {
    #[cfg(feature = "validate")]
    Writer::validate(value, options)?;
    Writer::of_binary(options, Some(&mut output))
        .document(&mut |writer| T::write_root(value, writer))
        .map(drop)
}
