//! Finds where a document can be cut, so that each piece holds only whole items. It judges nothing:
//! the reader then checks every byte.

use quick_xml::parser::{ElementParser, Parser};

/// Follows the tags of a text that is still growing.
#[derive(Debug, Default)]
pub(super) struct Splitter {
    /// How far it has come.
    cursor: usize,
    /// The last place inside the root where no element was open but those that hold the items.
    pub(super) cut: usize,
    /// How many elements are open at `cursor`, and how many of those are such holders.
    pub(super) depth: usize,
    holders: usize,
    has_met_root: bool,
    pub(super) has_other_root: bool,
    /// Any place between two nodes inside the root will do for a cut.
    cuts_anywhere: bool,
}

impl Splitter {
    /// For a document that has no items to keep whole.
    #[cfg(feature = "_command")]
    pub(super) fn anywhere() -> Self {
        Self {
            cuts_anywhere: true,
            ..Self::default()
        }
    }

    /// Goes on to the end of `text`. `holders` are the local names from the root to an item's parent.
    pub(super) fn advance(&mut self, text: &str, holders: &[String]) {
        while let Some((markup, length)) = next_markup(&text[self.cursor..]) {
            match markup {
                Markup::Start | Markup::Empty => self.start(markup, &text[self.cursor..], holders),
                Markup::End => {
                    self.depth = self.depth.saturating_sub(1);
                    self.holders = self.holders.min(self.depth);
                }
                Markup::Other => {}
            }
            self.cursor += length;
            if self.depth > 0 && (self.depth == self.holders || self.cuts_anywhere) {
                self.cut = self.cursor;
            }
        }
    }

    fn start(&mut self, markup: Markup, tag: &str, holders: &[String]) {
        let is_on_path = self.holders == self.depth && (self.depth > 0 || !self.has_met_root);
        let is_holder = is_on_path
            && holders
                .get(self.depth)
                .is_some_and(|step| step == local_name(tag));
        self.has_other_root |= !self.has_met_root && !is_holder;
        self.has_met_root = true;
        if markup == Markup::Start {
            self.depth += 1;
            self.holders += usize::from(is_holder);
        }
    }

    /// Notes that the first `length` bytes have been taken off the text.
    pub(super) fn forget(&mut self, length: usize) {
        self.cursor = self.cursor.saturating_sub(length);
        self.cut = self.cut.saturating_sub(length);
    }
}

/// The kinds of markup that the splitter tells apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Markup {
    Start,
    Empty,
    End,
    Other,
}

/// What `text` starts with and its length, unless it may go on past `text`.
fn next_markup(text: &str) -> Option<(Markup, usize)> {
    let until = |start: usize, end: &str| {
        Some((
            Markup::Other,
            start + text.get(start..)?.find(end)? + end.len(),
        ))
    };
    match text.as_bytes() {
        [] | [b'<'] => None,
        [b'<', b'/', ..] => Some((Markup::End, text.find('>')? + 1)),
        [b'<', b'?', ..] => until(2, "?>"),
        [b'<', b'!', b'-', ..] => until(4, "-->"),
        [b'<', b'!', b'[', ..] => until(3, "]]>"),
        [b'<', b'!', ..] => {
            let mut tokenizer = quick_xml::Reader::from_str(text);
            tokenizer
                .read_event()
                .ok()
                .map(|_| (Markup::Other, tokenizer.buffer_position() as usize))
        }
        bytes @ [b'<', ..] => {
            let end = ElementParser::default().feed(bytes)?;
            Some((
                if bytes[end - 1] == b'/' {
                    Markup::Empty
                } else {
                    Markup::Start
                },
                end + 1,
            ))
        }
        _ => Some((Markup::Other, text.find('<')?)),
    }
}

/// The local name in a start tag.
fn local_name(tag: &str) -> &str {
    let name = tag
        .trim_start_matches('<')
        .split([' ', '\t', '\r', '\n', '/', '>'])
        .next()
        .unwrap_or_default();
    name.rsplit(':').next().unwrap_or(name)
}
