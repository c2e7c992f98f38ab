//! The record types of [MC-NBFX].
//!
//! Elements and attributes come in four forms, in this order: with no prefix, with one, and the
//! same two with a name from the dictionary. Then follow two runs of 26, one for each letter as the
//! prefix. A text record's type plus one also ends its element.

pub(crate) const END_ELEMENT: u8 = 0x01;
pub(crate) const COMMENT: u8 = 0x02;
pub(crate) const ARRAY: u8 = 0x03;

pub(crate) const ATTRIBUTE: u8 = 0x04;
pub(crate) const XMLNS: u8 = 0x08;
pub(crate) const LETTER_DICTIONARY_ATTRIBUTE: u8 = 0x0C;
pub(crate) const LETTER_ATTRIBUTE: u8 = 0x26;

pub(crate) const ELEMENT: u8 = 0x40;
pub(crate) const LETTER_DICTIONARY_ELEMENT: u8 = 0x44;
pub(crate) const LETTER_ELEMENT: u8 = 0x5E;
pub(crate) const LAST_ELEMENT: u8 = 0x77;

pub(crate) const ZERO: u8 = 0x80;
pub(crate) const ONE: u8 = 0x82;
pub(crate) const FALSE: u8 = 0x84;
pub(crate) const TRUE: u8 = 0x86;
pub(crate) const INT8: u8 = 0x88;
pub(crate) const INT16: u8 = 0x8A;
pub(crate) const INT32: u8 = 0x8C;
pub(crate) const INT64: u8 = 0x8E;
pub(crate) const FLOAT: u8 = 0x90;
pub(crate) const DOUBLE: u8 = 0x92;
pub(crate) const DECIMAL: u8 = 0x94;
pub(crate) const DATE_TIME: u8 = 0x96;
/// Like `BYTES8` and `UTF16_8`, this record is followed by those with lengths of 16 and 32 bits.
pub(crate) const CHARS8: u8 = 0x98;
pub(crate) const BYTES8: u8 = 0x9E;
pub(crate) const START_LIST: u8 = 0xA4;
pub(crate) const END_LIST: u8 = 0xA6;
pub(crate) const EMPTY: u8 = 0xA8;
pub(crate) const DICTIONARY: u8 = 0xAA;
pub(crate) const UNIQUE_ID: u8 = 0xAC;
pub(crate) const TIME_SPAN: u8 = 0xAE;
pub(crate) const UUID: u8 = 0xB0;
pub(crate) const UINT64: u8 = 0xB2;
pub(crate) const BOOL: u8 = 0xB4;
pub(crate) const UTF16_8: u8 = 0xB6;
pub(crate) const QNAME: u8 = 0xBC;
pub(crate) const LAST_TEXT: u8 = 0xBD;
