//! Bytes to text, where HTTP's `charset`, the XML declaration and the bytes may disagree.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::encoding::{declared, decode, decode_as, detect};
use super::mojibake::is_garbled;
use crate::error::Result;
use crate::{Error, ErrorKind, Repair};

/// A document's text, and the repair that decoding it took.
pub(crate) struct Decoded<'b> {
    pub(crate) text: Cow<'b, str>,
    pub(crate) repair: Option<Repair>,
}

/// Decodes a document that HTTP may have given a `charset`.
pub(crate) fn decode_labelled<'b>(
    bytes: &'b [u8],
    charset: Option<&str>,
    repairs: bool,
) -> Result<Decoded<'b>> {
    if charset.is_none()
        && !repairs
        && let Ok(text) = decode(bytes)
    {
        return Ok(Decoded { text, repair: None });
    }
    let labels = Labels::of(bytes, charset);
    let (error, text, action) = match labels.decode(bytes) {
        Ok(text) => {
            match (repairs && labels.trusted().is_single_byte()).then(|| str::from_utf8(bytes)) {
                Some(Ok(utf8)) if utf8 != text && is_garbled(&text, utf8) => {
                    let error = Error::new(
                        ErrorKind::Encoding,
                        "the bytes are not in the encoding that is named",
                    );
                    (error, utf8.into(), "they are read as UTF-8".into())
                }
                _ => return Ok(Decoded { text, repair: None }),
            }
        }
        Err(error) => match labels.decode_otherwise(bytes) {
            Some((text, action)) => (labels.explain(error), text, action),
            None => return Err(error),
        },
    };
    if !repairs {
        return Err(error.repairable(&action));
    }
    let found = labels.trusted().name().into();
    Ok(Decoded {
        text,
        repair: Some(Repair {
            place: None,
            problem: error.into_message(),
            found,
            action,
        }),
    })
}

/// What is said about the encoding of bytes in which ASCII is itself.
#[derive(Default)]
struct Labels {
    header: Option<&'static Encoding>,
    declaration: Option<&'static Encoding>,
    is_wide: bool,
}

impl Labels {
    fn of(bytes: &[u8], charset: Option<&str>) -> Self {
        if Encoding::for_bom(bytes).is_some() || bytes.iter().take(2).any(|&byte| byte == 0) {
            return Self {
                is_wide: !matches!(detect(bytes), Ok((encoding, _)) if encoding == UTF_8),
                ..Self::default()
            };
        }
        let header =
            charset.and_then(|charset| Encoding::for_label_no_replacement(charset.as_bytes()));
        let declaration = declared(bytes).and_then(Encoding::for_label_no_replacement);
        Self {
            header: header.filter(|header| header.is_ascii_compatible()),
            declaration: declaration.map(Encoding::output_encoding),
            is_wide: false,
        }
    }

    fn trusted(&self) -> &'static Encoding {
        self.header.or(self.declaration).unwrap_or(UTF_8)
    }

    /// The header counts first, unless the declaration and the bytes agree on UTF-8.
    fn decode<'b>(&self, bytes: &'b [u8]) -> Result<Cow<'b, str>> {
        match self.header {
            Some(header) if header != UTF_8 && self.declaration == Some(UTF_8) => {
                decode_as(UTF_8, bytes).or_else(|_| decode_as(header, bytes))
            }
            Some(header) => decode_as(header, bytes),
            None => decode(bytes),
        }
    }

    /// The text of bytes that [`Self::decode`] refuses, and how they were read.
    fn decode_otherwise<'b>(&self, bytes: &'b [u8]) -> Option<(Cow<'b, str>, String)> {
        if self.is_wide {
            return None;
        }
        for encoding in self.declaration.into_iter().chain([UTF_8]) {
            if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes)
            {
                return Some((text, format!("they are read as {}", encoding.name())));
            }
        }
        let is_unknown = self.declaration.is_none() && declared(bytes).is_some();
        if self.trusted() != UTF_8 || is_unknown {
            return None;
        }
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
        Some((
            text.into(),
            "those that aren't UTF-8 are read as windows-1252".into(),
        ))
    }

    fn explain(&self, error: Error) -> Error {
        match (self.header, self.declaration) {
            (Some(header), Some(declaration)) if header != declaration => {
                let message = format!(
                    "the HTTP header and the XML declaration disagree, and the bytes are not valid {}",
                    header.name()
                );
                Error::new(ErrorKind::Encoding, message)
            }
            _ => error,
        }
    }
}
