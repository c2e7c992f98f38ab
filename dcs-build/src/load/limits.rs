//! Refuses a file that would exhaust the parser, by a rough look at its text.

use std::collections::HashMap;

use crate::Config;
use crate::diagnostic::{Diagnostic, Span};

/// Each start and end tag with its offset. It is rough, as it only guards the real parser.
pub(super) fn tags(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = at + text[at..].find('<')?;
            let rest = &text[start..];
            let skipped = [
                ("<!--", "-->"),
                ("<![CDATA[", "]]>"),
                ("<?", "?>"),
                ("<!", ""),
            ]
            .into_iter()
            .find(|(open, _)| rest.starts_with(open));
            if let Some((open, close)) = skipped {
                at = start + open.len() + rest[open.len()..].find(close)?;
                continue;
            }
            let mut quote = None;
            let length = rest.bytes().position(|byte| {
                match quote {
                    None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
                    Some(open) if open == byte => quote = None,
                    _ => {}
                }
                quote.is_none() && byte == b'>'
            })?;
            at = start + length;
            return Some((start, &rest[..=length]));
        }
    })
}

pub(super) fn check_nesting(text: &str, file: usize, limit: usize) -> Result<(), Diagnostic> {
    let mut depth: usize = 0;
    for (start, tag) in tags(text).filter(|(_, tag)| !tag.ends_with("/>")) {
        depth = if tag.starts_with("</") {
            depth.saturating_sub(1)
        } else {
            depth + 1
        };
        if depth > limit {
            let message = format!("elements nest deeper than the limit of {limit}");
            return Err(Diagnostic::new(
                Span::new(file, start..start + tag.len()),
                message,
                "`max_nesting` raises it",
            ));
        }
    }
    Ok(())
}

/// Adds up what the references to internal entities would expand to.
pub(super) fn check_entities(text: &str, file: usize, config: &Config) -> Result<(), Diagnostic> {
    let Some(first) = text.find("<!ENTITY") else {
        return Ok(());
    };
    let mut values: HashMap<&str, &str> = HashMap::new();
    for (start, keyword) in text.match_indices("<!ENTITY") {
        let declaration = &text[start + keyword.len()..];
        let Some((name, rest)) = declaration
            .trim_start_matches(['%', ' ', '\t', '\n', '\r'])
            .split_once(char::is_whitespace)
        else {
            continue;
        };
        let mut characters = rest.trim_start().chars();
        if let Some(quote @ ('"' | '\'')) = characters.next() {
            let value = characters.as_str().split(quote).next().unwrap_or_default();
            // A declaration inside a comment must not hide the real one.
            let is_ambiguous = values.insert(name, value).is_some_and(|other| {
                other != value && (other.contains('&') || other.len() > value.len())
            });
            if is_ambiguous {
                return Err(Diagnostic::new(
                    Span::new(file, start..start + keyword.len()),
                    format!("the entity `{name}` is declared twice"),
                    "remove one",
                ));
            }
        }
    }
    if spend_on_entities(text, &values, config.max_expansion, 0).is_none() {
        let message = format!(
            "entities expand past the limit of {} bytes",
            config.max_expansion
        );
        return Err(Diagnostic::new(
            Span::new(file, first..first + 8),
            message,
            "`max_expansion` raises it",
        ));
    }
    Ok(())
}

/// What is left of `budget` once the references in `text` are expanded.
fn spend_on_entities(
    text: &str,
    values: &HashMap<&str, &str>,
    budget: usize,
    depth: usize,
) -> Option<usize> {
    // roxmltree refuses deeper references itself.
    const DEEPEST: usize = 12;
    let mut used = text
        .split('&')
        .skip(1)
        .filter_map(|after| values.get(after.split_once(';')?.0));
    used.try_fold(budget, |budget, value| {
        let left = budget.checked_sub(value.len() + 1)?;
        if depth < DEEPEST {
            spend_on_entities(value, values, left, depth + 1)
        } else {
            Some(left)
        }
    })
}
