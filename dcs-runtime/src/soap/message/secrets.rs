//! Finds the secrets in a text that may quote a message, to keep them out of errors and logs.

use crate::xml::chars::{is_blank, is_name_char};

pub(in crate::soap) const MASK: &str = "***";
/// An element holds a secret if its name has one of these, in any letter case.
const PASSWORD_NAMES: [&str; 3] = ["password", "passwd", "pwd"];
const OTHER_NAMES: [&str; 5] = ["secret", "token", "apikey", "accesskey", "sessionid"];

pub(in crate::soap) fn is_password_name(name: &str) -> bool {
    has_any(name, &PASSWORD_NAMES)
}

/// Masks the elements that hold secrets, also where they are quoted.
pub(in crate::soap) fn mask_secret_elements(text: &str) -> String {
    mask_elements(&mask_elements(text, "<", ">"), "&lt;", "&gt;")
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
