//! How the envelopes of a session are written: as text or binary XML, perhaps compressed.
//!
//! By [MC-NBFSE], each envelope of binary XML may start by adding strings to its session's dictionary.
//!
//! [MC-NBFSE]: https://learn.microsoft.com/openspecs/windows_protocols/mc-nbfse/

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use super::records::{malformed, read_bytes, read_size};
use crate::soap::message::BINARY_TYPE;
use crate::soap::message::binding::Compression;
use crate::soap::seam::SessionStrings;
use crate::soap::{Binding, HttpReply};

const SESSION_TYPE: &str = "application/soap+msbinsession1";

/// A form of envelope, by the number that the preamble gives it.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::soap) enum Form {
    Soap11Text = 0x00,
    Soap12Text = 0x03,
    Binary = 0x07,
    BinaryWithStrings = 0x08,
}

/// What a preamble says of its session's envelopes.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::soap) struct Encoding {
    pub(in crate::soap) form: Form,
    pub(in crate::soap) compression: Option<Compression>,
}

impl Form {
    pub(in crate::soap) fn of(binding: Binding) -> Self {
        match (binding.is_binary, binding.is_soap12) {
            (true, _) if binding.is_streamed => Self::Binary,
            (true, _) => Self::BinaryWithStrings,
            (false, true) => Self::Soap12Text,
            (false, false) => Self::Soap11Text,
        }
    }

    /// The type of an envelope, once any strings are off it.
    fn content_type(self) -> &'static str {
        match self {
            Self::Soap11Text => "text/xml; charset=utf-8",
            Self::Soap12Text => "application/soap+xml; charset=utf-8",
            Self::Binary | Self::BinaryWithStrings => BINARY_TYPE,
        }
    }

    /// What a preamble calls it, where a number doesn't do.
    pub(in crate::soap) fn name(self) -> &'static str {
        match self {
            Self::BinaryWithStrings => SESSION_TYPE,
            other => other.content_type(),
        }
    }
}

impl Encoding {
    pub(in crate::soap) fn of(binding: Binding) -> Self {
        Self {
            form: Form::of(binding),
            compression: binding.compression,
        }
    }

    pub(super) fn content_type_if_compressed(self) -> Option<String> {
        Some(self.compression?.content_type(self.form.name()))
    }

    /// The two pieces of what a record holds for `envelope`.
    pub(super) fn payload(self, envelope: &[u8]) -> io::Result<(&'static [u8], Cow<'_, [u8]>)> {
        // We number no strings of our own, so their table is empty.
        let strings: &[u8] = if self.form == Form::BinaryWithStrings {
            &[0]
        } else {
            &[]
        };
        Ok(match self.compression {
            Some(compression) => (&[], compression.compress(&[strings, envelope])?.into()),
            None => (strings, envelope.into()),
        })
    }
}

/// Makes messages of what the other end sends on one connection.
pub(in crate::soap) struct Decoder {
    encoding: Encoding,
    strings: SessionStrings,
    /// How many bytes the strings have taken on the wire, and how many they may.
    size: usize,
    max_size: usize,
}

impl Decoder {
    /// The strings may take `max_size` bytes in all. WCF's default is 2,048.
    pub(in crate::soap) fn new(encoding: Encoding, max_size: usize) -> Self {
        Self {
            encoding,
            strings: SessionStrings::default(),
            size: 0,
            max_size,
        }
    }

    /// The message in what a record holds. Once inflated, its body may be one byte longer than `limit`, for the caller to refuse.
    pub(in crate::soap) fn message(
        &mut self,
        mut payload: Vec<u8>,
        limit: usize,
    ) -> io::Result<HttpReply> {
        // A service that is set to gzip uses it unasked. No envelope or table of strings starts so.
        let is_gzip: bool = payload.starts_with(&[0x1F, 0x8B, 0x08]);
        if let Some(compression) = self
            .encoding
            .compression
            .or(is_gzip.then_some(Compression::Gzip))
        {
            payload = compression.inflate(&payload, limit)?;
        }
        if self.encoding.form == Form::BinaryWithStrings && payload.len() <= limit {
            let start: usize = self.add_strings(&payload)?;
            payload.drain(..start);
        }
        Ok(HttpReply {
            strings: Some(self.strings.clone()),
            ..HttpReply::new(200, self.encoding.form.content_type(), payload)
        })
    }

    /// Takes in the strings at the start of `payload`, and says where they end.
    fn add_strings(&mut self, payload: &[u8]) -> io::Result<usize> {
        let cut_short = |_| malformed("the strings of an envelope are cut short");
        let mut rest: &[u8] = payload;
        let size: usize = read_size(&mut rest).map_err(cut_short)?;
        if size > self.max_size - self.size {
            return Err(malformed(&format!(
                "the session's strings are past the limit of {} bytes",
                self.max_size
            )));
        }
        self.size += size;
        let table: Vec<u8> = read_bytes(&mut rest, size).map_err(cut_short)?;
        let mut table: &[u8] = &table;
        while !table.is_empty() {
            let bytes = read_size(&mut table)
                .and_then(|size| read_bytes(&mut table, size))
                .map_err(cut_short)?;
            let text = String::from_utf8(bytes).map_err(|_| malformed("a string is not UTF-8"))?;
            Arc::make_mut(&mut self.strings.0).push(text);
        }
        Ok(payload.len() - rest.len())
    }
}

/// What stands for the reply to a one-way call, once that has been sent.
pub(in crate::soap) fn accepted() -> HttpReply {
    HttpReply {
        strings: Some(SessionStrings::default()),
        ..HttpReply::new(202, "", [])
    }
}
