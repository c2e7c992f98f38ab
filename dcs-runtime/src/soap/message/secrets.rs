//! Finds the secrets in a text that may quote a message, to keep them out of errors and logs.

use crate::xml::chars::{is_blank, is_name_char};
use crate::{Error, Repair};

pub(in crate::soap) const MASK: &str = "***";
/// An element or an attribute holds a secret if its name has one of these, in any letter case.
const PASSWORD_NAMES: [&str; 3] = ["password", "passwd", "pwd"];
const OTHER_NAMES: [&str; 5] = ["secret", "token", "apikey", "accesskey", "sessionid"];
/// These attributes say what form a secret has, and not what it is.
const FORMAL_ATTRIBUTES: [&str; 7] = [
    "Id",
    "Type",
    "ValueType",
    "EncodingType",
    "type",
    "nil",
    "mustUnderstand",
];

/// How a text spells markup: as XML does, or escaped where it quotes XML.
#[derive(Clone, Copy)]
struct Spelling {
    open: &'static str,
    close: &'static str,
}

const PLAIN: Spelling = Spelling {
    open: "<",
    close: ">",
};
const QUOTED: Spelling = Spelling {
    open: "&lt;",
    close: "&gt;",
};
const QUOTES: [&str; 3] = ["\"", "'", "&quot;"];

fn letters(name: &str) -> String {
    name.to_ascii_lowercase().replace(['_', '-'], "")
}

pub(in crate::soap) fn is_password_name(name: &str) -> bool {
    let name = letters(name);
    PASSWORD_NAMES.iter().any(|part| name.contains(part))
}

/// Whether an element of this name is a password, with all that it holds, and is not only about one.
pub(in crate::soap) fn is_whole_password_name(name: &str) -> bool {
    let name = letters(name);
    PASSWORD_NAMES.iter().any(|part| name.ends_with(part))
}

/// A `UsernameToken` is no secret as a whole: the name in it says whose call has failed.
pub(in crate::soap) fn is_secret_name(name: &str) -> bool {
    let name = letters(name);
    !name.ends_with("usernametoken")
        && PASSWORD_NAMES
            .iter()
            .chain(&OTHER_NAMES)
            .any(|part| name.contains(part))
}

/// Whether a path such as `/Login/Password` leads into a secret.
fn is_secret_path(path: &str) -> bool {
    path.split('/').any(is_secret_name)
}

/// An error in reading or writing, without the value of an element that is named for a secret.
pub(in crate::soap) fn mask_error(error: Error) -> Error {
    error.with_values_hidden(MASK, &is_secret_path)
}

/// Masks the same in what `ReadOptions::on_repair` is shown.
pub(in crate::soap) fn mask_repairs(repairs: &[Repair]) -> Vec<Repair> {
    let mask = |repair: &Repair| match is_secret_path(&repair.path()) {
        true => Repair {
            found: MASK.into(),
            action: "it is repaired".into(),
            ..repair.clone()
        },
        false => Repair {
            found: mask_secret_elements(&repair.found),
            ..repair.clone()
        },
    };
    repairs.iter().map(mask).collect()
}

/// Masks the elements and attributes that hold secrets, also where they are quoted.
pub(in crate::soap) fn mask_secret_elements(text: &str) -> String {
    QUOTED.mask(&PLAIN.mask(text))
}

impl Spelling {
    /// Masks all text inside each element that is named for a secret. One that is cut short counts to the end.
    fn mask(self, mut text: &str) -> String {
        let mut masked = String::with_capacity(text.len());
        // The outermost such element that is open, and how many of its name are.
        let mut secret: Option<(&str, usize)> = None;
        loop {
            let (run, rest) = text.split_at(self.text_length(text, secret.is_some()));
            masked += if secret.is_some() && !is_blank(run) {
                MASK
            } else {
                run
            };
            let Some(rest) = rest.strip_prefix(self.open) else {
                return masked;
            };
            masked += self.open;
            let up_to_next = rest.split(self.open).next().unwrap_or_default();
            let length = self.tag_length(up_to_next);
            let (tag, name) = (&rest[..length], name_at(rest.trim_start_matches('/')));
            let is_secret = is_secret_name(name);
            mask_attributes(tag, is_secret || secret.is_some(), &mut masked);
            let is_start = tag
                .strip_suffix(self.close)
                .is_some_and(|own| !own.ends_with('/') && !own.starts_with('/'));
            secret = match secret {
                None if is_start && is_secret => Some((name, 1)),
                Some((own, depth)) if own == name && is_start => Some((own, depth + 1)),
                Some((own, depth)) if own == name && tag.starts_with('/') => {
                    Some((own, depth - 1)).filter(|_| depth > 1)
                }
                unchanged => unchanged,
            };
            text = &rest[length..];
        }
    }

    /// The length of the text before the next tag. Inside a secret, CDATA and comments count as text.
    fn text_length(self, text: &str, is_secret: bool) -> usize {
        let mut length = 0;
        loop {
            let Some(next) = text[length..].find(self.open) else {
                return text.len();
            };
            length += next;
            let markup = &text[length + self.open.len()..];
            let ending = match markup.as_bytes() {
                _ if !is_secret => return length,
                [b'!', b'[', ..] => format!("]]{}", self.close),
                [b'!', b'-', ..] => format!("--{}", self.close),
                _ if !name_at(markup.trim_start_matches('/')).is_empty() => return length,
                _ => self.open.into(),
            };
            length = text[length..]
                .find(&ending)
                .map_or(text.len(), |end| length + end + ending.len());
        }
    }

    /// The length of the tag that `text` starts with, up to and with its end. A value may hold that end too.
    fn tag_length(self, text: &str) -> usize {
        if name_at(text.trim_start_matches('/')).is_empty() {
            return 0;
        }
        let mut length = 0;
        let mut end = text.find(self.close);
        loop {
            let value = next_value(&text[length..end.unwrap_or(text.len())]);
            let Some((start, quote)) = value else {
                return end.map_or(text.len(), |end| end + self.close.len());
            };
            let start = length + start;
            length = text[start..]
                .find(quote)
                .map_or(text.len(), |own| start + own + quote.len());
            if end.is_some_and(|end| end < length) {
                end = text[length..].find(self.close).map(|own| length + own);
            }
        }
    }
}

/// The name, with any prefix, that `text` starts with.
fn name_at(text: &str) -> &str {
    text.split(|character| character != ':' && !is_name_char(character))
        .next()
        .unwrap_or_default()
}

/// Where the value of the first attribute in `tag` starts, and the quote that ends it.
fn next_value(tag: &str) -> Option<(usize, &'static str)> {
    tag.match_indices('=').find_map(|(at, _)| {
        let after = tag[at + 1..].trim_start();
        let quote = QUOTES.into_iter().find(|quote| after.starts_with(quote))?;
        Some((tag.len() - after.len() + quote.len(), quote))
    })
}

/// Copies a tag, and masks each attribute that is named for a secret, or that may be the value of one.
fn mask_attributes(mut tag: &str, is_in_secret: bool, masked: &mut String) {
    while let Some((start, quote)) = next_value(tag) {
        let (before, rest) = tag.split_at(start);
        let name = before
            .split('=')
            .next()
            .and_then(|own| own.split_whitespace().last())
            .unwrap_or_default();
        let local = name.rsplit(':').next().unwrap_or_default();
        let is_secret = !name.starts_with("xmlns")
            && (is_secret_name(local) || is_in_secret && !FORMAL_ATTRIBUTES.contains(&local));
        let (value, after) = rest.split_at(rest.find(quote).unwrap_or(rest.len()));
        let (end, after) = after.split_at(quote.len().min(after.len()));
        masked.extend([before, if is_secret { MASK } else { value }, end]);
        tag = after;
    }
    *masked += tag;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_is_masked_however_its_element_holds_it() {
        for (text, expected) in [
            (
                "<a><k:ApiKey>x</k:ApiKey>y</a>",
                "<a><k:ApiKey>***</k:ApiKey>y</a>",
            ),
            (
                "<Token> <Token>x</Token><v>x</v></Token>y",
                "<Token> <Token>***</Token><v>***</v></Token>y",
            ),
            (
                "<pwd>x<!--</pwd>-->x<![CDATA[</pwd>]]>x < x</pwd>y",
                "<pwd>***</pwd>y",
            ),
            (
                "<a user='y' api-key = \"x>'\"/>y",
                "<a user='y' api-key = \"***\"/>y",
            ),
            (
                "<Secret xmlns='y' v='x' Type='y'/>y",
                "<Secret xmlns='y' v='***' Type='y'/>y",
            ),
            (
                "&lt;pwd a=&quot;x&quot;&gt;&lt;v&gt;x&lt;/v&gt;&lt;/pwd&gt;y",
                "&lt;pwd a=&quot;***&quot;&gt;&lt;v&gt;***&lt;/v&gt;&lt;/pwd&gt;y",
            ),
            (
                "<UsernameToken><Username>y</Username><Password>x",
                "<UsernameToken><Username>y</Username><Password>***",
            ),
            ("y < y <a pwd='x", "y < y <a pwd='***"),
        ] {
            assert_eq!(mask_secret_elements(text), expected);
        }
    }
}
