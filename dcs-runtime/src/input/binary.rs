//! Binary XML: its records as tokens.

use std::borrow::Cow;

use base64::Engine;

use super::budget::{Mark, ORDINARY_LENGTH};
use super::{Expected, Input, Open, State, Syntax, Token};
use crate::error::{Result, excerpt};
use crate::types::spelling::BASE64;
use crate::types::typed::{Typed, date_time_from_bits};
use crate::xml::chars::is_ncname;
use crate::xml::records::*;
use crate::xml::scope::LETTERS;
use crate::xml::tag_name::TagName;
use crate::xml::unescape::syntax;
use crate::{Decimal, Duration, Error, Uuid};

/// The syntax of [MC-NBFX].
pub(super) struct Binary;

/// An array record: one start tag for many values.
#[derive(Debug, Clone, Copy)]
pub(super) struct Array {
    /// Where its start tag is.
    element: usize,
    record: u8,
    left: usize,
    /// An item's start tag has been given, and its value is next.
    is_in_item: bool,
    /// What is counted after this stands for a tag that is read again.
    mark: Mark,
}

impl Syntax for Binary {
    fn prolog(&self, input: &mut Input<'_>) -> Result {
        loop {
            let start = input.position;
            match input.token() {
                Ok(Token::Start) => return Ok(()),
                Ok(Token::Comment(_)) => {}
                Err(error)
                    if start > 0
                        || matches!(input.source.bytes.first(), Some(ELEMENT..=LAST_ELEMENT)) =>
                {
                    return Err(error);
                }
                _ => {
                    return Err(syntax("not a document in binary XML", start)
                        .with_expected("an element record"));
                }
            }
        }
    }

    fn token<'a>(&self, input: &mut Input<'a>) -> Result<Token<'a>> {
        if let Some(array) = input.source.array {
            return input.array_token(array);
        }
        let start = input.position;
        match input.next_record() {
            None | Some(END_ELEMENT) => Ok(Token::End),
            Some(ELEMENT..=LAST_ELEMENT) => input.binary_start_tag().map(|()| Token::Start),
            Some(COMMENT) => {
                input.position += 1;
                Ok(Token::Comment(input.take_string(false)?.into()))
            }
            Some(ARRAY) => input.start_array(),
            Some(ZERO..=LAST_TEXT) if input.depth > 0 => {
                let (text, ends) = input.take_content()?;
                input.state = if ends { State::Ended } else { State::Content };
                Ok(Token::Text(text))
            }
            Some(record) => Err(syntax(
                format!("the record 0x{record:02X} is not allowed here"),
                start,
            )),
        }
    }

    fn epilog(&self, input: &mut Input<'_>) -> Result {
        while input.source.array.is_some() || input.position < input.source.bytes.len() {
            let start = input.position;
            if !matches!(input.token(), Ok(Token::Comment(_))) {
                return Err(syntax("content after the root element", start));
            }
        }
        Ok(())
    }

    fn end_tag(&self, input: &mut Input<'_>, _: Open) -> Result {
        input.take_byte().map(drop)
    }

    fn locate(&self, _: &Input<'_>, error: Error) -> Error {
        error
    }

    fn open_expected(
        &self,
        input: &mut Input<'_>,
        tag: &TagName,
        may_be_nil: bool,
    ) -> Option<Expected> {
        input.open_expected_record(tag, may_be_nil)
    }

    fn next_end(&self, input: &Input<'_>) -> Option<usize> {
        (input.source.array.is_none() && input.next_record() == Some(END_ELEMENT)).then_some(1)
    }

    fn whole_typed(&self, input: &mut Input<'_>) -> Result<Option<Typed>> {
        if input.source.array.is_some() {
            return input.next_array_item();
        }
        match input.next_record() {
            Some(record) if ends_element(record) => {
                input.position += 1;
                input.take_typed(record - 1)
            }
            _ => Ok(None),
        }
    }

    fn whole_text<'a>(&self, input: &mut Input<'a>) -> Option<&'a str> {
        const ENDING: u8 = CHARS8 + 1;
        let [ENDING, length, rest @ ..] = input.source.bytes.get(input.position..)? else {
            return None;
        };
        if input.source.array.is_some() {
            return None;
        }
        let text = short_utf8(rest, usize::from(*length))?;
        input.position += 2 + text.len();
        input.state = State::Ended;
        Some(text)
    }

    fn whole_bytes(&self, input: &mut Input<'_>) -> Result<Option<Vec<u8>>> {
        let start = input.position;
        if input.source.array.is_none()
            && let Some((bytes, true)) = input.take_bytes()?
        {
            input.state = State::Ended;
            return Ok(Some(bytes.into_owned()));
        }
        input.position = start;
        Ok(None)
    }
}

pub(super) fn is_attribute(record: u8) -> bool {
    (ATTRIBUTE..ELEMENT).contains(&record)
}

/// The first `length` of `bytes` as text.
#[inline(always)]
pub(super) fn short_utf8(bytes: &[u8], length: usize) -> Option<&str> {
    // `str::from_utf8` takes a short text a byte at a time, and this takes ASCII by the word.
    let text: &[u8] = bytes.get(..length)?;
    match text
        .is_ascii()
        .then(|| encoding_rs::mem::decode_latin1(text))
    {
        Some(Cow::Borrowed(ascii)) => Some(ascii),
        _ => str::from_utf8(text).ok(),
    }
}

/// Whether a text record is in the form that also ends its element.
fn ends_element(record: u8) -> bool {
    record & 1 == 1
}

impl<'a> Input<'a> {
    #[cold]
    fn truncated(&self) -> Error {
        syntax("a record is cut short", self.position).with_found("the end of the document")
    }

    #[inline]
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let taken = self
            .source
            .bytes
            .get(self.position..)
            .and_then(|rest| rest.get(..count))
            .ok_or_else(|| self.truncated())?;
        self.position += count;
        Ok(taken)
    }

    #[inline]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let taken = self
            .source
            .bytes
            .get(self.position..)
            .and_then(<[u8]>::first_chunk)
            .ok_or_else(|| self.truncated())?;
        self.position += N;
        Ok(*taken)
    }

    #[inline]
    fn take_byte(&mut self) -> Result<u8> {
        self.take_array().map(|[byte]| byte)
    }

    #[inline]
    fn next_record(&self) -> Option<u8> {
        self.source.bytes.get(self.position).copied()
    }

    /// A number of 31 bits, seven to a byte.
    #[inline]
    fn take_number(&mut self) -> Result<usize> {
        let mut number = 0;
        for shift in [0, 7, 14, 21, 28] {
            let byte = self.take_byte()?;
            number |= usize::from(byte & 0x7F) << shift;
            if byte < if shift == 28 { 0x08 } else { 0x80 } {
                return Ok(number);
            }
        }
        Err(syntax("a number is longer than 31 bits", self.position))
    }

    #[inline]
    fn take_utf8(&mut self, length: usize) -> Result<&'a str> {
        let start = self.position;
        let rest: &'a [u8] = self.source.bytes.get(start..).unwrap_or_default();
        self.take(length)?;
        short_utf8(rest, length).ok_or_else(|| crate::xml::encoding::not_utf8().at(start))
    }

    #[inline]
    fn take_string(&mut self, from_dictionary: bool) -> Result<&'a str> {
        let start = self.position;
        let number = self.take_number()?;
        if !from_dictionary {
            return self.take_utf8(number);
        }
        let text = crate::xml::dictionary::lookup(number, self.source.session)
            .ok_or_else(|| syntax(format!("the dictionary has no string {number}"), start))?;
        self.budget.spend(text.len())?;
        Ok(text)
    }

    #[inline]
    fn take_name(&mut self, from_dictionary: bool) -> Result<&'a str> {
        let start = self.position;
        let name = self.take_string(from_dictionary)?;
        if is_ncname(name) {
            Ok(name)
        } else {
            Err(syntax("not a valid name", start).with_found(excerpt(name)))
        }
    }

    /// The prefix and name of an element or attribute whose forms start at `first`, and whose two
    /// runs of letters start at `letters`.
    #[inline]
    fn take_qname(&mut self, record: u8, first: u8, letters: u8) -> Result<(&'a str, &'a str)> {
        let Some(letter) = record.checked_sub(letters).map(usize::from) else {
            let prefix = if (record - first) & 1 == 1 {
                self.take_name(false)?
            } else {
                ""
            };
            return Ok((prefix, self.take_name((record - first) & 2 == 2)?));
        };
        Ok((&LETTERS[letter % 26..][..1], self.take_name(letter < 26)?))
    }

    fn binary_start_tag(&mut self) -> Result {
        let start = self.position;
        let record @ ELEMENT..=LAST_ELEMENT = self.take_byte()? else {
            return Err(syntax("an array has no element", start));
        };
        let (prefix, local) = self.take_qname(record, ELEMENT, LETTER_DICTIONARY_ELEMENT)?;
        self.begin_tag(prefix, local);
        self.tag.offset = start;
        while let Some(record @ ATTRIBUTE..ELEMENT) = self.next_record() {
            let offset = self.position;
            self.position += 1;
            if let Some(form @ 0..4) = record.checked_sub(XMLNS) {
                let name = if form & 1 == 1 {
                    ("xmlns", self.take_name(false)?)
                } else {
                    ("", "xmlns")
                };
                let uri = self.take_string(form & 2 == 2)?;
                self.add_attribute(name.0, name.1, uri.into(), offset)?;
            } else {
                let (prefix, local) =
                    self.take_qname(record, ATTRIBUTE, LETTER_DICTIONARY_ATTRIBUTE)?;
                let (value, false) = self.take_text()? else {
                    return Err(syntax("an attribute's value ends an element", offset));
                };
                self.add_attribute(prefix, local, value, offset)?;
            }
        }
        let is_empty = self.next_record() == Some(END_ELEMENT);
        self.finish_tag(self.position + usize::from(is_empty), is_empty)
    }

    fn start_array(&mut self) -> Result<Token<'a>> {
        let element = self.position + 1;
        self.position = element;
        self.binary_start_tag()?;
        let record = self.take_byte()?;
        let count = self.take_number()?;
        let is_allowed = matches!(
            record.wrapping_sub(1),
            BOOL | INT16 | INT32 | INT64 | FLOAT | DOUBLE | DECIMAL | DATE_TIME | TIME_SPAN | UUID
        );
        if !self.tag.is_empty || !is_allowed || count == 0 {
            return Err(syntax("malformed array record", element - 1));
        }
        if count > self.source.bytes.len() - self.position {
            return Err(self.truncated());
        }
        self.tag.is_empty = false;
        self.source.array = Some(Array {
            element,
            record: record - 1,
            left: count,
            is_in_item: true,
            mark: self.budget.mark(),
        });
        Ok(Token::Start)
    }

    fn array_token(&mut self, array: Array) -> Result<Token<'a>> {
        if array.is_in_item {
            return Ok(Token::Text(
                self.array_item(array)?.to_text(self.floats).into(),
            ));
        }
        let values = std::mem::replace(&mut self.position, array.element);
        self.budget.spend_since(array.mark)?;
        self.binary_start_tag()?;
        // A long tag before many items would otherwise take the square of the input in time.
        self.budget
            .spend((self.position - array.element).saturating_sub(ORDINARY_LENGTH))?;
        self.position = values;
        self.tag.is_empty = false;
        self.source.array = Some(Array {
            is_in_item: true,
            ..array
        });
        Ok(Token::Start)
    }

    #[inline(never)]
    fn next_array_item(&mut self) -> Result<Option<Typed>> {
        self.source
            .array
            .map(|array| self.array_item(array))
            .transpose()
    }

    fn array_item(&mut self, array: Array) -> Result<Typed> {
        self.source.array = (array.left > 1).then_some(Array {
            left: array.left - 1,
            is_in_item: false,
            ..array
        });
        self.state = State::Ended;
        self.take_typed(array.record)?
            .ok_or_else(|| self.truncated())
    }

    /// The value of a record whose type has been taken, if it is not text or bytes.
    #[inline(always)]
    fn take_typed(&mut self, record: u8) -> Result<Option<Typed>> {
        let start = self.position;
        let invalid = |what: &str| syntax(format!("malformed {what} record"), start);
        Ok(Some(match record {
            ZERO | ONE => Typed::Integer((record == ONE).into()),
            FALSE | TRUE => Typed::Bool(record == TRUE),
            BOOL => Typed::Bool(
                Some(self.take_byte()?)
                    .filter(|&byte| byte < 2)
                    .ok_or_else(|| invalid("bool"))?
                    == 1,
            ),
            INT8 => Typed::Integer(i8::from_le_bytes(self.take_array()?).into()),
            INT16 => Typed::Integer(i16::from_le_bytes(self.take_array()?).into()),
            INT32 => Typed::Integer(i32::from_le_bytes(self.take_array()?).into()),
            INT64 => Typed::Integer(i64::from_le_bytes(self.take_array()?).into()),
            UINT64 => Typed::Integer(u64::from_le_bytes(self.take_array()?).into()),
            FLOAT => Typed::F32(f32::from_le_bytes(self.take_array()?)),
            DOUBLE => Typed::F64(f64::from_le_bytes(self.take_array()?)),
            DECIMAL => {
                let [0, 0, scale @ 0..=28, sign @ (0 | 0x80)] = self.take_array()? else {
                    return Err(invalid("decimal"));
                };
                let high = u32::from_le_bytes(self.take_array()?);
                let low = u64::from_le_bytes(self.take_array()?);
                Typed::Decimal(Decimal::from_parts(
                    low as u32,
                    (low >> 32) as u32,
                    high,
                    sign != 0,
                    scale.into(),
                ))
            }
            DATE_TIME => Typed::DateTime(
                date_time_from_bits(u64::from_le_bytes(self.take_array()?))
                    .ok_or_else(|| invalid("date"))?,
            ),
            TIME_SPAN => {
                Typed::Duration(Duration::from_ticks(i64::from_le_bytes(self.take_array()?)))
            }
            UUID => Typed::Guid(Uuid::from_bytes_le(self.take_array()?)),
            _ => return Ok(None),
        }))
    }

    /// The length that follows one of the three records that start at `first`, if it is one of them.
    #[inline]
    fn take_length(&mut self, record: u8, first: u8) -> Result<Option<usize>> {
        Ok(match record.wrapping_sub(first) {
            0 => Some(self.take_byte()?.into()),
            2 => Some(u16::from_le_bytes(self.take_array()?).into()),
            4 => Some(u32::from_le_bytes(self.take_array()?) as usize),
            _ => None,
        })
    }

    /// As [`Self::take_text`], in an element's content, where bytes may be split over several records.
    fn take_content(&mut self) -> Result<(Cow<'a, str>, bool)> {
        match self.take_bytes()? {
            Some((bytes, ends)) => Ok((BASE64.encode(bytes).into(), ends)),
            None => self.take_text(),
        }
    }

    /// A text record as text, and whether it ends its element.
    fn take_text(&mut self) -> Result<(Cow<'a, str>, bool)> {
        let record = self.take_byte()?;
        if record != START_LIST {
            return Ok((self.take_piece(record & !1)?, ends_element(record)));
        }
        let mut words = String::new();
        loop {
            let record = self.take_byte()?;
            if record == END_LIST {
                words.pop();
                return Ok((words.into(), false));
            }
            words.push_str(&self.take_piece(record)?);
            words.push(' ');
        }
    }

    fn take_piece(&mut self, record: u8) -> Result<Cow<'a, str>> {
        let start = self.position - 1;
        if let Some(length) = self.take_length(record, CHARS8)? {
            return self.take_utf8(length).map(Cow::Borrowed);
        }
        if let Some(length) = self.take_length(record, BYTES8)? {
            return Ok(BASE64.encode(self.take(length)?).into());
        }
        if let Some(length) = self.take_length(record, UTF16_8)? {
            let text = encoding_rs::UTF_16LE
                .decode_without_bom_handling_and_without_replacement(self.take(length)?);
            return text.ok_or_else(|| {
                Error::new(crate::ErrorKind::Encoding, "the bytes are not valid UTF-16").at(start)
            });
        }
        match record {
            EMPTY => Ok("".into()),
            DICTIONARY => self.take_string(true).map(Cow::Borrowed),
            UNIQUE_ID => Ok(Uuid::from_bytes_le(self.take_array()?)
                .urn()
                .to_string()
                .into()),
            QNAME => {
                let letter = usize::from(self.take_byte()?);
                let prefix = LETTERS
                    .get(letter..=letter)
                    .ok_or_else(|| syntax("malformed qualified name record", start))?;
                Ok(format!("{prefix}:{}", self.take_string(true)?).into())
            }
            _ => Ok(self
                .take_typed(record)?
                .ok_or_else(|| {
                    syntax(
                        format!("the record 0x{record:02X} is not allowed here"),
                        start,
                    )
                })?
                .to_text(self.floats)
                .into()),
        }
    }

    /// A run of byte records, joined, and whether it ends its element.
    fn take_bytes(&mut self) -> Result<Option<(Cow<'a, [u8]>, bool)>> {
        let mut joined: Option<Cow<'a, [u8]>> = None;
        while let Some(record @ BYTES8..START_LIST) = self.next_record() {
            self.position += 1;
            let length = self.take_length(record & !1, BYTES8)?.unwrap_or_default();
            let piece = self.take(length)?;
            match &mut joined {
                Some(earlier) => earlier.to_mut().extend_from_slice(piece),
                None => joined = Some(piece.into()),
            }
            if ends_element(record) {
                return Ok(joined.map(|bytes| (bytes, true)));
            }
        }
        Ok(joined.map(|bytes| (bytes, false)))
    }
}
