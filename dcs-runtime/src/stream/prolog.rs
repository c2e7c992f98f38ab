//! What comes before a document's root. Reading forgives or skips some of that, and a verdict must not.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use quick_xml::events::Event;

use crate::error::Result;
use crate::xml::encoding::declared;
use crate::xml::unescape::UNKNOWN_ENTITY;
use crate::{Error, ErrorKind};

/// Refuses a start that other parsers refuse. `bytes` are the first of the document, and `text` is what they say.
pub(super) fn check_start(bytes: &[u8], text: &str) -> Result {
    let after_marks: &str = text.trim_start_matches('\u{feff}');
    let is_late: bool = after_marks.trim_ascii_start().len() < after_marks.len()
        && after_marks
            .trim_ascii_start()
            .strip_prefix("<?xml")
            .is_some_and(|rest| rest.starts_with([' ', '\t', '\r', '\n']));
    let says_utf_16: bool = declared(bytes)
        .and_then(Encoding::for_label)
        .is_some_and(|own| [UTF_16LE, UTF_16BE].contains(&own));
    let (kind, message): (ErrorKind, &str) = if after_marks.len() < text.len() {
        (ErrorKind::Encoding, "the document has two byte-order marks")
    } else if is_late {
        (
            ErrorKind::Syntax,
            "nothing may come before the XML declaration, not even a blank",
        )
    } else if says_utf_16 {
        (
            ErrorKind::Encoding,
            "the declaration says UTF-16, and the bytes are not",
        )
    } else {
        return Ok(());
    };
    Err(Error::new(kind, message).at(0).locate(text))
}

/// Whether there is a DOCTYPE in `piece`, which starts before the root. `None` if a later piece must tell.
pub(super) fn has_doctype(piece: &str) -> Option<bool> {
    let mut reader = quick_xml::Reader::from_str(piece);
    loop {
        match reader.read_event() {
            Ok(Event::DocType(_)) => return Some(true),
            Ok(Event::Start(_) | Event::Empty(_)) | Err(_) => return Some(false),
            Ok(Event::Eof) => return None,
            Ok(_) => {}
        }
    }
}

/// `error` for a document that has a DOCTYPE. That may declare an entity, so its use is no fault.
pub(super) fn under_doctype(error: Error) -> Error {
    if error.to_string().starts_with(UNKNOWN_ENTITY) {
        Error::new(ErrorKind::NoRules, error.to_string())
    } else {
        error
    }
}
