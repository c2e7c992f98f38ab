//! The entry points for XML as text.

use std::io::{Read, Write};

use crate::read::Reader;
use crate::write::Writer;
use crate::xml::{charset, encoding};
use crate::{Contract, Error, ErrorKind, ReadOptions, WriteOptions};

/// Reads a document from text. An encoding in its XML declaration is ignored.
pub fn from_str<T: Contract>(xml: &str) -> Result<T, Error> {
    from_str_with(xml, &ReadOptions::new())
}

/// [`from_str`] with options.
pub fn from_str_with<T: Contract>(xml: &str, options: &ReadOptions) -> Result<T, Error> {
    check_size(xml.len(), options)?;
    Reader::of_text(xml, options).contract()
}

/// Reads a document from bytes, in the encoding that its byte-order mark or declaration gives.
pub fn from_slice<T: Contract>(xml: &[u8]) -> Result<T, Error> {
    from_slice_with(xml, &ReadOptions::new())
}

/// [`from_slice`] with options.
pub fn from_slice_with<T: Contract>(xml: &[u8], options: &ReadOptions) -> Result<T, Error> {
    check_size(xml.len(), options)?;
    let decoded = charset::decode_labelled(xml, None, options.repair)?;
    let mut reader = Reader::of_text(&decoded.text, options);
    reader.input.add_repair(decoded.repair);
    reader.contract()
}

/// Reads `input` to its end, then reads the document as [`from_slice`] does.
pub fn from_reader<T: Contract>(input: impl Read) -> Result<T, Error> {
    from_reader_with(input, &ReadOptions::new())
}

/// [`from_reader`] with options.
pub fn from_reader_with<T: Contract>(input: impl Read, options: &ReadOptions) -> Result<T, Error> {
    from_slice_with(&read_to_limit(input, options)?, options)
}

/// Writes a document as text.
pub fn to_string<T: Contract>(value: &T) -> Result<String, Error> {
    to_string_with(value, &WriteOptions::new())
}

/// [`to_string`] with options. With another encoding, it is the text of [`to_vec_with`]'s bytes.
pub fn to_string_with<T: Contract>(value: &T, options: &WriteOptions) -> Result<String, Error> {
    let bytes = to_vec_with(value, options)?;
    if let Some(transcoder) = &options.transcoder {
        return transcoder.decode(&bytes);
    }
    String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Encoding, error.to_string()))
}

/// Writes a document in UTF-8.
pub fn to_vec<T: Contract>(value: &T) -> Result<Vec<u8>, Error> {
    to_vec_with(value, &WriteOptions::new())
}

/// [`to_vec`] with options.
pub fn to_vec_with<T: Contract>(value: &T, options: &WriteOptions) -> Result<Vec<u8>, Error> {
    #[cfg(feature = "validate")]
    Writer::validate(value, options)?;
    Writer::of_text(options, None).document(&mut |writer| T::write_root(value, writer))
}

/// Writes a document in UTF-8 to `output`, a piece at a time, and flushes it.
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
    Writer::of_text(options, Some(&mut output))
        .document(&mut |writer| T::write_root(value, writer))
        .map(drop)
}

/// Holds a value against the [rules of its schema](crate::manual::validation). The error's
/// [`violations`](Error::violations) are all that it breaks.
#[cfg(feature = "validate")]
pub fn validate<T: Contract>(value: &T) -> Result<(), Error> {
    Writer::validate(value, &WriteOptions::new().validate(true))
}

/// Whether a document's root is that of a `T`, as .NET's `IsStartObject` says. Nothing after the
/// root's start tag is read.
pub fn is_root<T: Contract>(xml: &[u8]) -> Result<bool, Error> {
    is_root_with::<T>(xml, &ReadOptions::new())
}

/// [`is_root`] with options.
pub fn is_root_with<T: Contract>(xml: &[u8], options: &ReadOptions) -> Result<bool, Error> {
    let text = encoding::decode(xml)?;
    // A limit that the start tag passes is an error, unlike the one below.
    Reader::of_text(&text, options)
        .input
        .prolog()
        .map_err(|error| error.locate(&text))?;
    // With no depth allowed, reading stops where the root's name has been accepted.
    let shallow = options.clone().max_depth(0).repair(false);
    #[cfg(feature = "validate")]
    let shallow = shallow.validate(false);
    match Reader::of_text(&text, &shallow).contract::<Option<T>>() {
        Err(error) if error.kind() == ErrorKind::Unexpected => Ok(false),
        Err(error) if error.kind() != ErrorKind::Limit => Err(error),
        _ => Ok(true),
    }
}

/// Reads one byte past the limit at most, which is enough for [`check_size`] to refuse it.
pub(crate) fn read_to_limit(input: impl Read, options: &ReadOptions) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    input
        .take((options.max_input_size as u64).saturating_add(1))
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn check_size(bytes: usize, options: &ReadOptions) -> Result<(), Error> {
    if bytes > options.max_input_size {
        return Err(Error::limit(
            "the size of the input",
            options.max_input_size,
            "ReadOptions::max_input_size",
        ));
    }
    Ok(())
}

impl std::str::FromStr for crate::XmlElement {
    type Err = Error;

    fn from_str(xml: &str) -> Result<Self, Error> {
        from_str(xml)
    }
}
