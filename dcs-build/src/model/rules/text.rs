//! The text that the rules are compiled to. rustc passes over one string at no cost, where tables
//! of the same size would take it seconds. The runtime's `validation/decode.rs` reads it.

use std::fmt::Write;

/// Words, each followed by a space.
#[derive(Default)]
pub(super) struct Words(pub(super) String);

impl Words {
    /// A word that has no space in it.
    pub(super) fn word(&mut self, word: impl std::fmt::Display) {
        _ = write!(self.0, "{word} ");
    }

    pub(super) fn flag(&mut self, flag: bool) {
        self.word(u8::from(flag));
    }

    /// Any text, after its length in bytes.
    pub(super) fn text(&mut self, text: &str) {
        _ = write!(self.0, "{} {text} ", text.len());
    }
}
