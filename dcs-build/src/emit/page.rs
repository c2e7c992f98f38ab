//! Where the code goes, an item at a time: into tokens for the macro, or into the text of a file.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

/// Takes code in order.
pub(super) trait Page {
    /// Items that users read.
    fn readable(&mut self, items: TokenStream);

    /// Items that only rustc reads.
    fn compact(&mut self, items: TokenStream);

    /// Opens the braces that follow `head`. What follows them is `tail`.
    fn open(&mut self, head: TokenStream, tail: TokenStream);

    fn close(&mut self);

    /// Says that the declarations have ended.
    fn begin_plumbing(&mut self) {}
}

/// A page of tokens.
#[derive(Default)]
pub(super) struct Tokens {
    pub(super) tokens: TokenStream,
    /// For each open block, what comes before it and its tail.
    outer: Vec<(TokenStream, TokenStream)>,
}

impl Page for Tokens {
    fn readable(&mut self, items: TokenStream) {
        self.tokens.extend(items);
    }

    fn compact(&mut self, items: TokenStream) {
        self.tokens.extend(items);
    }

    fn open(&mut self, head: TokenStream, tail: TokenStream) {
        self.tokens.extend(head);
        self.outer.push((std::mem::take(&mut self.tokens), tail));
    }

    fn close(&mut self) {
        let (before, tail) = self.outer.pop().unwrap_or_default();
        let block = Group::new(
            Delimiter::Brace,
            std::mem::replace(&mut self.tokens, before),
        );
        self.tokens.extend([TokenTree::Group(block)]);
        self.tokens.extend(tail);
    }
}

/// A page of text. Only one item is ever held as tokens, and only what users read is laid out.
#[derive(Default)]
pub(super) struct Text {
    pub(super) text: String,
    /// The tail of each open block.
    tails: Vec<String>,
}

impl Text {
    fn push_line(&mut self, line: &str) {
        self.text
            .extend(std::iter::repeat_n("    ", self.tails.len()).chain([line, "\n"]));
    }

    /// `items` laid out as they are at this depth.
    fn lay_out(&self, items: TokenStream) -> String {
        let nested = self
            .tails
            .iter()
            .fold(items.clone(), |inner, _| quote!(mod m { #inner }));
        // Were the tokens ever malformed, rustc would say where.
        let Ok(file) = syn::parse2(nested) else {
            return format!("{items}\n");
        };
        let text = prettyplease::unparse(&file);
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        lines
            .get(self.tails.len()..lines.len().saturating_sub(self.tails.len()))
            .unwrap_or_default()
            .concat()
    }
}

impl Page for Text {
    fn readable(&mut self, items: TokenStream) {
        if !items.is_empty() {
            self.text += &self.lay_out(items);
        }
    }

    fn compact(&mut self, items: TokenStream) {
        if !items.is_empty() {
            self.push_line(&items.to_string());
        }
    }

    fn open(&mut self, head: TokenStream, tail: TokenStream) {
        let empty = self.lay_out(quote!(#head {} #tail));
        self.text
            .extend([empty.rsplit_once('}').map_or("", |(head, _)| head), "\n"]);
        self.tails.push(tail.to_string());
    }

    fn close(&mut self) {
        let tail = self.tails.pop().unwrap_or_default();
        self.push_line(&format!("}}{tail}"));
    }
}

/// Three pages of text, which include each other: what users read is apart from what only rustc reads.
#[derive(Default)]
pub(super) struct Split {
    pub(super) declarations: Text,
    /// The public methods, which need what the plumbing defines, and so are a block inside it.
    pub(super) methods: Text,
    pub(super) plumbing: Text,
    /// What includes `methods`, until the plumbing has ended.
    pub(super) inclusion: TokenStream,
    pub(super) is_in_plumbing: bool,
}

impl Split {
    fn blocks(&mut self) -> &mut Text {
        if self.is_in_plumbing {
            &mut self.plumbing
        } else {
            &mut self.declarations
        }
    }
}

impl Page for Split {
    fn readable(&mut self, items: TokenStream) {
        let page: &mut Text = if self.is_in_plumbing {
            &mut self.methods
        } else {
            &mut self.declarations
        };
        page.readable(items);
    }

    fn compact(&mut self, items: TokenStream) {
        self.plumbing.compact(items);
    }

    fn open(&mut self, head: TokenStream, tail: TokenStream) {
        self.blocks().open(head, tail);
    }

    fn close(&mut self) {
        if self.is_in_plumbing {
            self.plumbing.compact(std::mem::take(&mut self.inclusion));
        }
        self.blocks().close();
    }

    fn begin_plumbing(&mut self) {
        self.is_in_plumbing = true;
    }
}
