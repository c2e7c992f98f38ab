//! Finds where the pieces of a document end. It judges nothing: the reader then checks every byte.

use quick_xml::parser::{ElementParser, Parser};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Piece {
    Start,
    Empty,
    End,
    /// White space, a comment or a processing instruction.
    Filler,
    Other,
}

/// The piece that `text` starts with and its length, unless it may go on past `text`.
pub(super) fn next_piece(text: &str) -> Option<(Piece, usize)> {
    let until = |start: usize, end: &str| text.get(start..)?.find(end).map(|at| start + at + end.len());
    match text.as_bytes() {
        [] | [b'<'] => None,
        [b'<', b'/', ..] => Some((Piece::End, text.find('>')? + 1)),
        [b'<', b'?', ..] => Some((Piece::Filler, until(2, "?>")?)),
        [b'<', b'!', b'-', ..] => Some((Piece::Filler, until(4, "-->")?)),
        [b'<', b'!', b'[', ..] => Some((Piece::Other, until(3, "]]>")?)),
        [b'<', b'!', ..] => {
            let mut tokenizer = quick_xml::Reader::from_str(text);
            tokenizer.read_event().ok().map(|_| (Piece::Other, tokenizer.buffer_position() as usize))
        }
        bytes @ [b'<', ..] => {
            let end = ElementParser::default().feed(bytes)?;
            Some((if bytes[end - 1] == b'/' { Piece::Empty } else { Piece::Start }, end + 1))
        }
        _ => text
            .find('<')
            .map(|end| (if crate::xml::chars::is_blank(&text[..end]) { Piece::Filler } else { Piece::Other }, end)),
    }
}

/// The local name in a start tag.
pub(super) fn local_name(tag: &str) -> &str {
    let name = tag.trim_start_matches('<').split([' ', '\t', '\r', '\n', '/', '>']).next().unwrap_or_default();
    name.rsplit(':').next().unwrap_or(name)
}
