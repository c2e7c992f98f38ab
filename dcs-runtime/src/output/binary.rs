//! Binary XML: records where text has tags.

use std::ops::Range;

use super::{Open, Output, Syntax};
use crate::Error;
use crate::error::Result;
use crate::types::typed::{Typed, date_time_to_bits};
use crate::xml::buffer::Buffer;
use crate::xml::namespace::XSI;
use crate::xml::records::*;
use crate::xml::scope::Binding;
use crate::xml::tag_name::{HEAD, PrefixWord, TagName};

/// The syntax of [MC-NBFX], with no dictionary.
pub(super) struct Binary;

/// Added to the type of a text record, it also ends the element.
const ENDING: u8 = 1;

impl Syntax for Binary {
    fn prolog(&self, _: &mut Output<'_>) -> Result {
        Ok(())
    }

    fn start_tag(&self, out: &mut Buffer, prefix: &str, name: &str) -> Range<usize> {
        let start = out.len();
        self.prefix(out, prefix);
        let end = out.len();
        out.push_counted(name.as_bytes());
        start..end
    }

    #[inline(always)]
    fn known_start_tag(
        &self,
        out: &mut Buffer,
        prefix: PrefixWord,
        tag: &TagName,
    ) -> Option<Range<usize>> {
        let record = prefix.element_record()?;
        let start = out.len();
        if tag.name.len() <= HEAD {
            let room = out.room::<{ 2 + HEAD }>();
            room[0] = record;
            room[1] = tag.name.len() as u8;
            room[2..].copy_from_slice(&tag.head);
            out.advance(2 + tag.name.len());
        } else {
            out.push(&[record]);
            out.push_counted(tag.name.as_bytes());
        }
        Some(start..start + 1)
    }

    fn prefix(&self, out: &mut Buffer, prefix: &str) {
        out.push_prefixed(prefix, ELEMENT, LETTER_ELEMENT);
    }

    fn attribute(
        &self,
        out: &mut Buffer,
        prefix: &str,
        name: &str,
        value: &[u8],
    ) -> Result<Range<usize>> {
        out.push_prefixed(prefix, ATTRIBUTE, LETTER_ATTRIBUTE);
        out.push_counted(name.as_bytes());
        let name_end = out.len();
        out.push_sized(CHARS8, value)?;
        Ok(name_end - name.len()..name_end)
    }

    fn declaration(&self, out: &mut Buffer, binding: &Binding<'_>) {
        if binding.prefix.is_empty() {
            out.push(&[XMLNS]);
        } else {
            out.push(&[XMLNS + 1]);
            out.push_counted(binding.prefix.as_bytes());
        }
        out.push_counted(binding.uri.as_bytes());
    }

    fn close_start_tag(&self, _: &mut Buffer) {}

    fn end_empty(&self, output: &mut Output<'_>) {
        output.buffer.push(&[END_ELEMENT]);
    }

    fn end_tag(&self, output: &mut Output<'_>, _: Open, _: &str) {
        let last = std::mem::take(&mut output.last_record);
        if !last.is_empty() && last.end == output.buffer.len() {
            output.buffer.increment(last.start);
        } else {
            output.buffer.push(&[END_ELEMENT]);
        }
    }

    fn text(&self, output: &mut Output<'_>, text: &[u8]) -> Result {
        content_record(output, |out| out.push_sized(CHARS8, text))
    }

    fn cdata(&self, output: &mut Output<'_>, text: &str) -> Result {
        output.text(text.as_bytes())
    }

    fn comment(&self, out: &mut Buffer, text: &str) {
        out.push(&[COMMENT]);
        out.push_counted(text.as_bytes());
    }

    fn typed(&self, output: &mut Output<'_>, value: Typed) -> Result<bool> {
        output.close_start_tag()?;
        Ok(!output.options.spells_values && content_record(output, |out| out.push_typed(value, 0)))
    }

    fn bytes(&self, output: &mut Output<'_>, bytes: &[u8]) -> Result<bool> {
        if !bytes.is_empty() {
            output.close_start_tag()?;
            content_record(output, |out| out.push_sized(BYTES8, bytes))?;
        }
        Ok(true)
    }

    fn typed_leaf(&self, output: &mut Output<'_>, tag: &TagName, value: Typed) -> Result<bool> {
        let Some(start) = begin_leaf(output, tag)? else {
            return Ok(false);
        };
        let has_record = output.buffer.push_typed(value, ENDING);
        if !has_record {
            output.buffer.truncate(start);
        }
        Ok(has_record)
    }

    fn text_leaf(&self, output: &mut Output<'_>, tag: &TagName, text: &[u8]) -> Result<bool> {
        if begin_leaf(output, tag)?.is_none() {
            return Ok(false);
        }
        match u8::try_from(text.len()) {
            Ok(length) => {
                output.buffer.push(&[CHARS8 + ENDING, length]);
                output.buffer.push_short(text);
            }
            Err(_) => output.buffer.push_sized(CHARS8 + ENDING, text)?,
        }
        Ok(true)
    }

    fn nil_leaf(&self, output: &mut Output<'_>, tag: &TagName) -> Result<bool> {
        if !output.scope.is_bound("i", XSI) || begin_leaf(output, tag)?.is_none() {
            return Ok(false);
        }
        let out = &mut output.buffer;
        out.push(&[LETTER_ATTRIBUTE + (b'i' - b'a'), 3]);
        out.push(b"nil");
        out.push(&[CHARS8, 4]);
        out.push(b"true");
        out.push(&[END_ELEMENT]);
        Ok(true)
    }
}

/// Appends what `push` does, and notes it as a record that may yet end its element.
#[inline]
fn content_record<T>(output: &mut Output<'_>, push: impl FnOnce(&mut Buffer) -> T) -> T {
    let start = output.buffer.len();
    let outcome = push(&mut output.buffer);
    output.last_record = start..output.buffer.len();
    outcome
}

/// Writes the start of an element that declares nothing, if it can, and says where that is.
#[inline(always)]
fn begin_leaf(output: &mut Output<'_>, tag: &TagName) -> Result<Option<usize>> {
    if output.open.len() >= output.max_depth {
        return Ok(None);
    }
    if output.tag.is_open {
        output.finish_start_tag()?;
    }
    let Some((prefix, _)) = output.scope.predict(tag.namespace) else {
        return Ok(None);
    };
    Ok(Binary
        .known_start_tag(&mut output.buffer, prefix, tag)
        .map(|prefix| prefix.start))
}

impl Buffer {
    /// A string after its length, seven bits to a byte.
    #[inline]
    fn push_counted(&mut self, text: &[u8]) {
        let mut length = text.len();
        while length >= 0x80 {
            self.push(&[length as u8 | 0x80]);
            length >>= 7;
        }
        self.push(&[length as u8]);
        self.push_short(text);
    }

    /// A record's type and prefix. Its forms start at `first`, and those with a letter at `letters`.
    #[inline]
    fn push_prefixed(&mut self, prefix: &str, first: u8, letters: u8) {
        match prefix.as_bytes() {
            [] => self.push(&[first]),
            [letter @ b'a'..=b'z'] => self.push(&[letters + (letter - b'a')]),
            prefix => {
                self.push(&[first + 1]);
                self.push_counted(prefix);
            }
        }
    }

    /// Text or bytes, in the shortest of the three records that start at `first`.
    #[inline]
    fn push_sized(&mut self, first: u8, content: &[u8]) -> Result {
        match content.len() {
            length @ ..=0xFF => self.push(&[first, length as u8]),
            length @ ..=0xFFFF => self.push_record(first + 2, (length as u16).to_le_bytes()),
            length => {
                let length = i32::try_from(length)
                    .map_err(|_| Error::unwritable("binary XML holds no value of 2 GiB or more"))?;
                self.push_record(first + 4, length.to_le_bytes());
            }
        }
        self.push_short(content);
        Ok(())
    }

    #[inline(always)]
    fn push_record<const N: usize>(&mut self, record: u8, content: [u8; N]) {
        let room = self.room::<17>();
        room[0] = record;
        room[1..=N].copy_from_slice(&content);
        self.advance(1 + N);
    }

    /// Appends a value's record plus `ending`, and says whether it has one.
    #[inline(always)]
    fn push_typed(&mut self, typed: Typed, ending: u8) -> bool {
        match typed {
            Typed::Bool(value) => self.push_record(if value { TRUE } else { FALSE } + ending, []),
            Typed::Integer(value @ (0 | 1)) => {
                self.push_record(ZERO + 2 * value as u8 + ending, [])
            }
            Typed::Integer(value @ -0x80..0x80) => {
                self.push_record(INT8 + ending, (value as i8).to_le_bytes())
            }
            Typed::Integer(value @ -0x8000..0x8000) => {
                self.push_record(INT16 + ending, (value as i16).to_le_bytes())
            }
            Typed::Integer(value @ -0x8000_0000..0x8000_0000) => {
                self.push_record(INT32 + ending, (value as i32).to_le_bytes())
            }
            Typed::Integer(value) => self.push_record(
                if value > i64::MAX.into() {
                    UINT64
                } else {
                    INT64
                } + ending,
                (value as u64).to_le_bytes(),
            ),
            Typed::F32(value) => self.push_record(FLOAT + ending, value.to_le_bytes()),
            Typed::F64(value) => self.push_record(DOUBLE + ending, value.to_le_bytes()),
            Typed::Decimal(value) => {
                let digits = value.mantissa().unsigned_abs();
                let flags = value.scale() << 16 | u32::from(value.is_sign_negative()) << 31;
                self.push_record(
                    DECIMAL + ending,
                    (u128::from(flags) | digits >> 64 << 32 | digits << 64).to_le_bytes(),
                );
            }
            Typed::DateTime(value) => {
                return date_time_to_bits(value)
                    .map(|bits| self.push_record(DATE_TIME + ending, bits.to_le_bytes()))
                    .is_some();
            }
            Typed::Duration(value) => {
                return value
                    .ticks()
                    .map(|ticks| self.push_record(TIME_SPAN + ending, ticks.to_le_bytes()))
                    .is_some();
            }
            Typed::Guid(value) => self.push_record(UUID + ending, value.to_bytes_le()),
        }
        true
    }
}
