//! Keeps secrets out of errors and logs, since a server may echo the request.

use super::Endpoint;
use crate::xml::chars::{is_blank, is_name_char};
use crate::{XmlElement, XmlNode};

const MASK: &str = "***";
/// An element holds a secret if its name has one of these, in any letter case.
const PASSWORD_NAMES: [&str; 3] = ["password", "passwd", "pwd"];
const OTHER_NAMES: [&str; 5] = ["secret", "token", "apikey", "accesskey", "sessionid"];
/// A shorter password is too likely to be a word of the text, and masking that would give it away.
const SHORTEST_BARE: usize = 6;

impl Endpoint {
    /// Masks the elements that hold secrets, also where they are quoted, and this endpoint's passwords.
    pub(super) fn redact(&self, text: &str) -> String {
        let text = mask_elements(text, "<", ">");
        let mut text = mask_elements(&text, "&lt;", "&gt;");
        for login in self.credentials.iter().chain(&self.http_basic) {
            let password = &login.password;
            let escaped = password
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;");
            text = text.replace(
                &format!("Basic {}", login.basic_token()),
                &format!("Basic {MASK}"),
            );
            if password.chars().count() >= SHORTEST_BARE {
                text = mask_word(&mask_word(&text, &escaped), password);
            }
        }
        text
    }

    /// Masks the passwords in raw XML. A token stays, since a fault may hand out a new one.
    pub(super) fn redact_tree(&self, element: &mut XmlElement) {
        let is_password = has_any(element.name.name(), &PASSWORD_NAMES);
        for child in &mut element.children {
            match child {
                XmlNode::Element(child) => self.redact_tree(child),
                XmlNode::Text(text) | XmlNode::CData(text) if is_password && !is_blank(text) => {
                    *text = MASK.into()
                }
                XmlNode::Text(text) | XmlNode::CData(text) => *text = self.redact(text),
                _ => {}
            }
        }
    }
}

fn has_any(name: &str, parts: &[&str]) -> bool {
    let name = name.to_ascii_lowercase().replace(['_', '-'], "");
    parts.iter().any(|part| name.contains(part))
}

/// Masks the text of each element that is named for a secret, where tags are between `open` and `close`.
fn mask_elements(mut text: &str, open: &str, close: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    while let Some(start) = text.find(open) {
        let (before, rest) = text.split_at(start + open.len());
        masked.push_str(before);
        text = rest;
        let name = rest
            .split(|character| character != ':' && !is_name_char(character))
            .next()
            .unwrap_or_default();
        if !has_any(name, &PASSWORD_NAMES) && !has_any(name, &OTHER_NAMES) {
            continue;
        }
        let up_to_next = rest.split(open).next().unwrap_or_default();
        let Some((tag, _)) = up_to_next
            .split_once(close)
            .filter(|(tag, _)| !tag.ends_with('/'))
        else {
            continue;
        };
        let (tag, content) = rest.split_at(tag.len() + close.len());
        if let Some(length) =
            text_length(content, open, close).filter(|&length| !is_blank(&content[..length]))
        {
            masked.extend([tag, MASK]);
            text = &content[length..];
        }
    }
    masked + text
}

/// The length of the text and CDATA before an end tag. What is cut short counts to its end.
fn text_length(content: &str, open: &str, close: &str) -> Option<usize> {
    let section_end = format!("]]{close}");
    let mut length = 0;
    loop {
        let Some(next) = content[length..].find(open) else {
            return (length > 0).then_some(content.len());
        };
        length += next;
        let markup = &content[length + open.len()..];
        if !markup.starts_with("![CDATA[") {
            return markup.starts_with('/').then_some(length);
        }
        length = content[length..]
            .find(&section_end)
            .map_or(content.len(), |end| length + end + section_end.len());
    }
}

/// Masks `word` wherever it is not part of a longer one.
fn mask_word(text: &str, word: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    let mut copied = 0;
    for (start, _) in text.match_indices(word) {
        let end = start + word.len();
        if !text[..start].ends_with(char::is_alphanumeric)
            && !text[end..].starts_with(char::is_alphanumeric)
        {
            masked.extend([&text[copied..start], MASK]);
            copied = end;
        }
    }
    masked + &text[copied..]
}
