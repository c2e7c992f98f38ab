//! Cuts the text of a file into pieces, from its start to its end.

use std::ops::Range;

use super::Piece;

/// Copies a file's text, with some stretches replaced.
pub(super) struct Cutter<'t> {
    text: &'t str,
    /// How far it has come. What an entity holds lies before that, and stays as it is.
    position: usize,
    pieces: Vec<Piece>,
}

impl<'t> Cutter<'t> {
    /// The text is handed out in UTF-8, whatever its XML declaration said.
    pub(super) fn new(text: &'t str) -> Self {
        let is_declared = text
            .strip_prefix("<?xml")
            .is_some_and(|rest| rest.starts_with(char::is_whitespace));
        let declaration_end = text.find("?>").filter(|_| is_declared);
        Self {
            text,
            position: declaration_end.map_or(0, |end| end + "?>".len()),
            pieces: vec![Piece::Text(
                r#"<?xml version="1.0" encoding="utf-8"?>"#.into(),
            )],
        }
    }

    pub(super) fn copy_to(&mut self, end: usize) {
        if let Some(text) = self.text.get(self.position..end) {
            self.push(Piece::Text(text.into()));
            self.position = end;
        }
    }

    pub(super) fn replace(&mut self, range: Range<usize>, pieces: impl IntoIterator<Item = Piece>) {
        if range.start >= self.position {
            self.copy_to(range.start);
            pieces.into_iter().for_each(|piece| self.push(piece));
            self.position = range.end;
        }
    }

    /// Makes `range` depend on `ports`. `inside` cuts what is in it.
    pub(super) fn for_ports(
        &mut self,
        range: Range<usize>,
        ports: Vec<usize>,
        inside: impl FnOnce(&mut Self),
    ) {
        self.copy_to(range.start);
        let outer = std::mem::take(&mut self.pieces);
        inside(self);
        self.copy_to(range.end);
        let inner = std::mem::replace(&mut self.pieces, outer);
        if !ports.is_empty() {
            self.pieces.push(Piece::ForPorts(ports, inner));
        }
    }

    pub(super) fn finish(mut self) -> Vec<Piece> {
        self.copy_to(self.text.len());
        self.pieces
    }

    fn push(&mut self, piece: Piece) {
        match (self.pieces.last_mut(), piece) {
            (Some(Piece::Text(last)), Piece::Text(text)) => *last += &text,
            (_, piece) => self.pieces.push(piece),
        }
    }
}
