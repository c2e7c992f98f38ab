//! Keeps an endpoint's secrets out of errors and logs, since a server may echo the request.

use super::Endpoint;
use crate::soap::message::secrets::{MASK, is_password_name, mask_secret_elements};
use crate::xml::chars::is_blank;
use crate::{XmlElement, XmlNode};

/// A shorter password is too likely to be a word of the text, and masking that would give it away.
const SHORTEST_BARE: usize = 6;

impl Endpoint {
    /// Masks the elements that hold secrets, also where they are quoted, and this endpoint's passwords.
    pub(super) fn redact(&self, text: &str) -> String {
        let mut text = mask_secret_elements(text);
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
        let is_password = is_password_name(element.name.name());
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
