//! XML names and namespaces as Rust identifiers and modules.

use crate::vocabulary::{escaped_names, percent_decoded};
use std::collections::HashSet;

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use unicode_ident::{is_xid_continue, is_xid_start};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for gen if \
                        impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type \
                        typeof unsafe unsized use virtual where while yield";
/// These can't be raw identifiers.
const PATH_KEYWORDS: &[&str] = &["crate", "self", "Self", "super"];

/// How the words of an identifier are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    Camel,
    Snake,
    Constant,
}

/// An identifier for `label`, which may still be a keyword.
pub(crate) fn convert(label: &str, case: Case) -> String {
    let words = words(label);
    let (converted, filler) = match case {
        Case::Camel => (camel(&words), "V"),
        Case::Snake => (words.to_snake_case(), "v"),
        Case::Constant => (words.to_shouty_snake_case(), "V"),
    };
    let ident: String = converted
        .chars()
        .filter(|&character| is_xid_continue(character))
        .collect();
    if ident.starts_with(is_xid_start) {
        ident
    } else {
        format!("{filler}{ident}")
    }
}

/// `label` as it is spelled, with its symbols in words. The `_` at its end keeps it from being any plain name.
pub(crate) fn exact(label: &str) -> String {
    let spelled = |character: char| match symbol_name(character) {
        _ if is_xid_continue(character) => character.to_string(),
        Some(name) => format!("_{name}_"),
        None => format!("_x{:X}_", u32::from(character)),
    };
    let start: &str = if label.starts_with(is_xid_start) {
        ""
    } else {
        "v"
    };
    format!("{start}{}_", label.chars().map(spelled).collect::<String>())
}

/// Keeps an underscore between two numbers, so that 1.5 and 15 stay apart.
fn camel(words: &str) -> String {
    words
        .split(' ')
        .map(ToUpperCamelCase::to_upper_camel_case)
        .fold(String::new(), |mut ident, word| {
            if ident.ends_with(char::is_numeric) && word.starts_with(char::is_numeric) {
                ident.push('_');
            }
            ident + &word
        })
}

/// The words of a label, with spaces between them.
fn words(label: &str) -> String {
    let label = escaped_names::decode(label);
    // What C# makes of a property in a `[Serializable]` class.
    let label = label
        .strip_prefix('<')
        .and_then(|rest| rest.strip_suffix(">k__BackingField"))
        .unwrap_or(&label);
    let has_word = label.contains(char::is_alphanumeric);
    let mut words = String::new();
    for (at, character) in label.char_indices() {
        let is_sign = character == '-' && at == 0 && label[1..].starts_with(char::is_numeric);
        let is_spoken = !has_word || is_sign || matches!(character, '+' | '#');
        if character.is_alphanumeric() {
            words.push(character);
        } else if is_spoken && let Some(name) = symbol_name(character) {
            words.extend([" ", name, " "]);
        } else {
            words.push(' ');
        }
    }
    match words.trim() {
        "" if label.trim().is_empty() => "Empty".into(),
        "" => "Symbol".into(),
        words => words.into(),
    }
}

fn symbol_name(symbol: char) -> Option<&'static str> {
    const NAMES: &str = "<Less >Greater =Equal !Not +Plus -Minus *Star /Slash %Percent &And |Or #Sharp $Dollar @At ?Question .Dot ,Comma \
                         :Colon ;Semicolon _Underscore ~Tilde ^Caret";
    NAMES
        .split(' ')
        .find_map(|entry| entry.strip_prefix(symbol))
}

pub(crate) fn escape_keyword(ident: String) -> String {
    if PATH_KEYWORDS.contains(&ident.as_str()) {
        ident + "_"
    } else if KEYWORDS.split(' ').any(|keyword| keyword == ident) {
        format!("r#{ident}")
    } else {
        ident
    }
}

/// `stem` with a number, which stays apart from one that the stem ends in.
pub(super) fn numbered(stem: &str, number: usize) -> String {
    let joint: &str = if stem.ends_with(char::is_numeric) {
        "_"
    } else {
        ""
    };
    format!("{stem}{joint}{number}")
}

/// A name that the user chose, ready for use.
pub(crate) fn chosen(name: &str) -> Result<String, String> {
    let bare = name.strip_prefix("r#").unwrap_or(name);
    let is_valid = bare.starts_with(|first| is_xid_start(first) || first == '_')
        && bare.chars().all(is_xid_continue)
        && bare != "_";
    if is_valid && !PATH_KEYWORDS.contains(&bare) {
        Ok(escape_keyword(bare.to_owned()))
    } else {
        Err(format!("`{name}` can't be a name in Rust"))
    }
}

pub(crate) fn module_path(path: &str) -> Result<Vec<String>, String> {
    if path.trim().is_empty() {
        Ok(Vec::new())
    } else {
        path.split("::")
            .map(|segment| chosen(segment.trim()))
            .collect()
    }
}

/// The module for a namespace that no setting maps.
pub(crate) fn default_module(uri: &str) -> Vec<String> {
    let uri = percent_decoded(uri);
    let has_letter = |segment: &&str| segment.contains(char::is_alphabetic);
    let segments: Vec<String> =
        if let Some(clr) = uri.strip_prefix("http://schemas.datacontract.org/2004/07/") {
            clr.split(['.', '/']).map(str::to_owned).collect()
        } else if let Some((_, address)) = uri.split_once("://") {
            let (host, path) = address.split_once('/').unwrap_or((address, ""));
            let mut labels: Vec<&str> = host
                .split(':')
                .next()
                .unwrap_or_default()
                .split('.')
                .collect();
            labels.truncate(labels.len().saturating_sub(1).max(1));
            labels.retain(|label| !matches!(*label, "www" | "schemas" | "schema" | "co" | "com"));
            let path = path.trim_end_matches(".xsd").split(['/', '#', '?']);
            // Dates in a path tell nothing; versions do.
            let telling = path.filter(|segment| has_letter(segment) || segment.contains('.'));
            std::iter::once(labels.join("_"))
                .chain(telling.map(str::to_owned))
                .collect()
        } else {
            let parts: Vec<&str> = uri
                .trim_start_matches("urn:")
                .split([':', '/'])
                .filter(has_letter)
                .collect();
            parts
                .first()
                .into_iter()
                .chain(parts.iter().skip(1).next_back())
                .map(|part| (*part).to_owned())
                .collect()
        };
    segments
        .iter()
        .filter(|segment| segment.contains(char::is_alphanumeric))
        .map(|segment| escape_keyword(convert(segment, Case::Snake)))
        .collect()
}

/// A name that something would like.
pub(crate) struct WantedName<P = u8> {
    pub(crate) ident: String,
    /// Lower goes first.
    pub(crate) priority: P,
    /// Tried as a suffix before numbers are.
    pub(crate) suffix: &'static str,
    /// The name doesn't come from the schema, and is kept even if others want it.
    pub(crate) stands: bool,
}

/// The names in use in one module, struct or enum.
#[derive(Default)]
pub(crate) struct Names {
    taken: HashSet<String>,
    /// The names that [`Names::settle`] has given, and that nothing has wanted since.
    pub(super) uncontested: HashSet<String>,
    /// Those that a later call has wanted.
    pub(super) contested_later: Vec<String>,
}

impl Names {
    pub(crate) fn reserve(&mut self, ident: &str) -> bool {
        self.taken.insert(ident.to_owned())
    }

    /// Grants every name that it can before any other gets a suffix, so a suffix takes no one's name.
    pub(crate) fn grant<P: Ord + Copy>(&mut self, wanted_names: &[WantedName<P>]) -> Vec<String> {
        let mut order: Vec<usize> = (0..wanted_names.len()).collect();
        order.sort_by_key(|&index| wanted_names[index].priority);
        let mut granted: Vec<String> = wanted_names
            .iter()
            .map(|wanted| escape_keyword(wanted.ident.clone()))
            .collect();
        order.retain(|&index| !self.reserve(&granted[index]));
        let mut next_number = std::collections::HashMap::new();
        for index in order {
            let WantedName { ident, suffix, .. } = &wanted_names[index];
            let stem = ident.trim_start_matches("r#");
            let number = next_number.entry(ident).or_insert(1_usize);
            granted[index] = format!("{stem}{suffix}");
            while suffix.is_empty() && granted[index] == stem || !self.reserve(&granted[index]) {
                granted[index] = numbered(stem, *number);
                *number += 1;
            }
        }
        granted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modules_come_from_the_uri() {
        let cases = [
            (
                "http://schemas.datacontract.org/2004/07/Contoso.Cars",
                "contoso::cars",
            ),
            (
                "http://schemas.contoso.com/carSchema",
                "contoso::car_schema",
            ),
            ("http://tempuri.org/", "tempuri"),
            (
                "http://schemas.microsoft.com/2003/10/Serialization/Arrays",
                "microsoft::serialization::arrays",
            ),
            ("http://www.opengis.net/kml/2.2", "opengis::kml::v2_2"),
            (
                "urn:iso:std:iso:20022:tech:xsd:camt.053.001.02",
                "iso::camt_053_001_02",
            ),
            (
                "http://example.org/2024/01/type/self",
                "example::r#type::self_",
            ),
            ("", ""),
        ];
        for (uri, module) in cases {
            assert_eq!(default_module(uri).join("::"), module);
        }
    }

    #[test]
    fn a_suffix_never_takes_a_name_that_another_wants() {
        let wanted = |ident: &str, priority: u8, suffix| WantedName {
            ident: ident.into(),
            priority,
            suffix,
            stands: false,
        };
        let all = [
            wanted("A", 1, ""),
            wanted("A", 0, ""),
            wanted("A1", 2, ""),
            wanted("A", 1, "Group"),
            wanted("type", 0, ""),
        ];
        assert_eq!(
            Names::default().grant(&all),
            ["A2", "A", "A1", "AGroup", "r#type"]
        );
        assert_eq!(
            Names::default().grant(&[wanted("V1", 0, ""), wanted("V1", 0, "")]),
            ["V1", "V1_1"]
        );
    }

    #[test]
    fn any_label_becomes_an_identifier() {
        let cases = [
            ("<=", "LessEqual"),
            ("1st", "V1st"),
            ("-1.5", "Minus1_5"),
            ("", "Empty"),
            ("C#", "CSharp"),
            ("€", "Symbol"),
            ("a_x0020_b", "AB"),
        ];
        for (label, ident) in cases {
            assert_eq!(convert(label, Case::Camel), ident);
        }
        assert_eq!(
            convert("_x003C_Total_x003E_k__BackingField", Case::Snake),
            "total"
        );
    }
}
