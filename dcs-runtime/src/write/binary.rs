//! The records of binary XML, which the writer emits where it would emit tags and text.

use super::Writer;
use crate::Error;
use crate::contract::Member;
use crate::error::Result;
use crate::types::typed::{Typed, date_time_to_bits};
use crate::xml::buffer::Buffer;
use crate::xml::records::*;
use crate::xml::tag_name::HEAD;

impl Buffer {
    /// A string after its length, seven bits to a byte.
    #[inline]
    pub(super) fn push_counted(&mut self, text: &[u8]) {
        let mut length = text.len();
        while length >= 0x80 {
            self.push(&[length as u8 | 0x80]);
            length >>= 7;
        }
        self.push(&[length as u8]);
        self.push(text);
    }

    /// A record's type and prefix. Its forms start at `first`, and those with a letter at `letters`.
    #[inline]
    pub(super) fn push_prefixed(&mut self, prefix: &str, first: u8, letters: u8) {
        match prefix.as_bytes() {
            [] => self.push(&[first]),
            [letter @ b'a'..=b'z'] => self.push(&[letters + (letter - b'a')]),
            prefix => {
                self.push(&[first + 1]);
                self.push_counted(prefix);
            }
        }
    }

    pub(super) fn push_declaration(&mut self, prefix: &str, uri: &str) {
        if prefix.is_empty() {
            self.push(&[XMLNS]);
        } else {
            self.push(&[XMLNS + 1]);
            self.push_counted(prefix.as_bytes());
        }
        self.push_counted(uri.as_bytes());
    }

    /// Text or bytes, in the shortest of the three records that start at `first`.
    #[inline]
    pub(super) fn push_sized(&mut self, first: u8, content: &[u8]) -> Result {
        match content.len() {
            length @ ..=0xFF => self.push(&[first, length as u8]),
            length @ ..=0xFFFF => self.push_record(first + 2, (length as u16).to_le_bytes()),
            length => {
                let length = i32::try_from(length)
                    .map_err(|_| Error::unwritable("binary XML holds no value of 2 GiB or more"))?;
                self.push_record(first + 4, length.to_le_bytes());
            }
        }
        self.push(content);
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
    pub(super) fn push_typed(&mut self, typed: Typed, ending: u8) -> bool {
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

impl Writer<'_> {
    /// Appends what `push` does, and notes it as a record that may yet end its element.
    #[inline]
    pub(super) fn content_record<T>(&mut self, push: impl FnOnce(&mut Buffer) -> T) -> Result<T> {
        self.close_start_tag()?;
        let start = self.out.len();
        let outcome = push(&mut self.out);
        self.last_record = start..self.out.len();
        Ok(outcome)
    }

    pub(super) fn binary_end(&mut self) {
        let last = std::mem::take(&mut self.last_record);
        if !last.is_empty() && last.end == self.out.len() {
            self.out.increment(last.start)
        } else {
            self.out.push(&[END_ELEMENT])
        }
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.is_binary
    }

    /// Writes bytes as they are, into a binary document.
    pub(crate) fn binary_bytes(&mut self, bytes: &[u8]) -> Result {
        if bytes.is_empty() {
            Ok(())
        } else {
            self.content_record(|out| out.push_sized(BYTES8, bytes))?
        }
    }

    /// The twin of [`Self::begin_leaf`]: writes the start of an element that declares nothing.
    #[inline(always)]
    pub(super) fn begin_binary_leaf(&mut self, member: &Member) -> Result<bool> {
        if !self.is_plain_binary
            || !member.is_element()
            || self.open.len() >= self.options.max_depth
        {
            return Ok(false);
        }
        self.close_start_tag()?;
        let record = self
            .scope
            .predict(member.tag.namespace)
            .and_then(|(prefix, _)| prefix.element_record());
        Ok(record
            .map(|record| self.put_binary_name(record, member))
            .is_some())
    }

    #[inline(always)]
    pub(super) fn put_binary_name(&mut self, record: u8, member: &Member) {
        if member.tag.name.len() <= HEAD {
            let room = self.out.room::<{ 2 + HEAD }>();
            (room[0], room[1]) = (record, member.tag.name.len() as u8);
            room[2..].copy_from_slice(&member.tag.head);
            self.out.advance(2 + member.tag.name.len());
        } else {
            self.out.push(&[record]);
            self.out.push_counted(member.tag.name.as_bytes());
        }
    }
}
