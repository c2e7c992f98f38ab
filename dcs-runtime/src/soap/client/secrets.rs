//! Keeps an endpoint's secrets out of errors and logs, since a server may echo the request.

use std::io;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::Endpoint;
use crate::soap::message::address;
use crate::soap::message::secrets::{
    MASK, is_password_name, is_secret_name, is_whole_password_name, mask_error,
    mask_secret_elements,
};
use crate::soap::seam::failure::causes;
use crate::xml::chars::is_blank;
use crate::{Error, XmlElement, XmlNode};

/// A shorter secret is too likely to be a word of the text, and masking that would give it away.
const SHORTEST_BARE: usize = 6;

impl Endpoint {
    /// Masks the elements that hold secrets, also where they are quoted, and this endpoint's own secrets.
    pub(super) fn redact(&self, text: &str) -> String {
        let mut text = mask_secret_elements(text);
        for login in self.credentials.iter().chain(&self.http_basic) {
            text = text.replace(
                &format!("Basic {}", login.basic_token()),
                &format!("Basic {MASK}"),
            );
        }
        let secrets = self
            .secrets()
            .filter(|own| own.chars().count() >= SHORTEST_BARE);
        secrets
            .flat_map(spellings)
            .fold(text, |text, secret| mask_word(&text, &secret))
    }

    /// Its passwords, and each HTTP header and parameter of its address that is named for a secret.
    fn secrets(&self) -> impl Iterator<Item = &str> {
        let passwords = self
            .credentials
            .iter()
            .chain(&self.http_basic)
            .map(|own| own.password.as_str());
        let headers = self
            .http_headers
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()));
        let query = self.url.split_once('?').map_or("", |(_, query)| query);
        let named = headers.chain(query.split('&').filter_map(|pair| pair.split_once('=')));
        let is_login = |name: &str| {
            ["Authorization", "Cookie", "key", "sig"]
                .iter()
                .any(|own| own.eq_ignore_ascii_case(name))
        };
        // After a scheme such as `Bearer`, the rest is a secret by itself.
        let values = named
            .filter(move |(name, _)| is_secret_name(name) || is_login(name))
            .map(|(_, value)| value);
        passwords
            .chain(values.flat_map(|value| [value, value.rsplit(' ').next().unwrap_or_default()]))
    }

    /// The same for an error in reading a reply.
    pub(super) fn redact_error(&self, error: Error) -> Error {
        mask_error(error).with_texts_changed(&|text| self.redact(text))
    }

    /// The same for the words of a transport, which may quote the address. Any part of its query may be a secret.
    pub(super) fn redact_failure(&self, text: &str) -> String {
        let urls = [self.url.clone(), address::encoded(&self.url)];
        let queries = urls
            .iter()
            .filter_map(|url| url.find('?').map(|start| &url[start..]))
            .filter(|own| own.len() > 1);
        self.redact(&queries.fold(text.into(), |text: String, query| {
            text.replace(query, &format!("?{MASK}"))
        }))
    }

    /// A transport's error as it is, or else only its kind and its masked words, if any cause of it shows a secret.
    pub(super) fn redact_source(&self, error: io::Error) -> io::Error {
        let shown = causes(&error).flat_map(|cause| [cause.to_string(), format!("{cause:?}")]);
        if shown
            .into_iter()
            .all(|text| self.redact_failure(&text) == text)
        {
            return error;
        }
        let words: Vec<String> = causes(&error).map(ToString::to_string).collect();
        io::Error::new(error.kind(), self.redact_failure(&words.join(": ")))
    }

    /// Masks the passwords in raw XML. A token stays, since a fault may hand out a new one.
    pub(super) fn redact_tree(&self, element: &mut XmlElement, is_in_password: bool) {
        let is_in_password = is_in_password || is_whole_password_name(element.name.name());
        let is_password = is_in_password || is_password_name(element.name.name());
        for attribute in &mut element.attributes {
            let is_password = is_whole_password_name(attribute.name.name());
            attribute.value = if is_password {
                MASK.into()
            } else {
                self.redact(&attribute.value)
            };
        }
        for child in &mut element.children {
            match child {
                XmlNode::Element(child) => self.redact_tree(child, is_in_password),
                XmlNode::Text(text) | XmlNode::CData(text) if is_password && !is_blank(text) => {
                    *text = MASK.into()
                }
                XmlNode::Text(text) | XmlNode::CData(text) | XmlNode::Comment(text) => {
                    *text = self.redact(text)
                }
                _ => {}
            }
        }
    }
}

/// A secret as XML, an address and a quotation in a message spell it, and as it is.
fn spellings(secret: &str) -> Vec<String> {
    let in_xml = secret
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    let quoted = format!("{secret:?}");
    let mut all: Vec<String> = vec![
        in_xml.replace('"', "&quot;"),
        in_xml,
        utf8_percent_encode(secret, NON_ALPHANUMERIC).to_string(),
        quoted[1..quoted.len() - 1].into(),
        secret.into(),
    ];
    all.dedup();
    all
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
