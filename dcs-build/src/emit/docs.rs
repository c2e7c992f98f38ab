//! A schema's documentation as doc comments, in which its text stays text.

use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn doc_comment(text: &str) -> TokenStream {
    let mut lines: Vec<String> = text.trim().lines().map(escape).collect();
    lines.dedup_by(|next, previous| next.is_empty() && previous.is_empty());
    quote!(#(#[doc = #lines])*)
}

/// A doc comment, and the other name that rustdoc's search is to find the item by.
pub(super) fn documented(text: &str, alias: &Option<String>) -> TokenStream {
    let (docs, alias) = (doc_comment(text), alias.iter());
    quote!(#docs #(#[doc(alias = #alias)])*)
}

/// Indentation or a fence would make a doctest of it, and brackets a link or HTML.
fn escape(line: &str) -> String {
    // rustc refuses the characters that change the direction of text.
    let is_unseen = |character: char| {
        character.is_control()
            || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let line = line.replace(is_unseen, " ");
    let line = line.trim();
    let mut escaped = String::from(if line.is_empty() { "" } else { " " });
    for (at, character) in line.char_indices() {
        let is_markup = match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '~' | '|' => true,
            '#' | '-' | '+' | '=' => at == 0,
            '.' | ')' => at > 0 && line[..at].bytes().all(|byte| byte.is_ascii_digit()),
            ':' => line[at..].starts_with("://"),
            _ => false,
        };
        if is_markup {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
