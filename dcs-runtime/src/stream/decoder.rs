//! Bytes to text, a piece at a time.

use std::io::Read;

use encoding_rs::DecoderResult;

use crate::error::Result;
use crate::xml::encoding;

/// Turns bytes into text, a piece at a time.
pub(super) struct Decoder<R> {
    input: R,
    bytes: Vec<u8>,
    /// Known once the first piece has been read.
    decoder: Option<encoding_rs::Decoder>,
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            decoder: None,
        }
    }

    /// The bytes of the last piece.
    #[cfg(feature = "_command")]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Appends the text of `count` more bytes, and says whether the input goes on.
    pub(super) fn read(&mut self, text: &mut String, count: usize) -> Result<bool> {
        self.bytes.clear();
        let has_more = self
            .input
            .by_ref()
            .take(count as u64)
            .read_to_end(&mut self.bytes)?
            == count;
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => self.decoder.insert(
                encoding::detect(&self.bytes)?
                    .0
                    .new_decoder_with_bom_removal(),
            ),
        };
        text.reserve(
            decoder
                .max_utf8_buffer_length_without_replacement(self.bytes.len())
                .unwrap_or_default(),
        );
        match decoder.decode_to_string_without_replacement(&self.bytes, text, !has_more) {
            (DecoderResult::InputEmpty, _) => Ok(has_more),
            _ => Err(encoding::not_in(decoder.encoding())),
        }
    }
}
