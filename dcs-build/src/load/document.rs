//! Parses one XML document.

use roxmltree::{Document, ParsingOptions};

use super::limits::{check_entities, check_nesting};
use crate::Config;
use crate::diagnostic::{Diagnostic, Span};

pub(crate) fn parse<'a>(
    text: &'a str,
    file: usize,
    config: &Config,
) -> Result<Document<'a>, Diagnostic> {
    check_nesting(text, file, config.max_nesting)?;
    check_entities(text, file, config)?;
    // With no resolver, a DOCTYPE's external parts are never fetched.
    Document::parse_with_options(
        text,
        ParsingOptions {
            allow_dtd: true,
            ..ParsingOptions::default()
        },
    )
    .map_err(|error| {
        let row = error.pos().row as usize;
        let column = error.pos().col as usize;
        let line_start: usize = text
            .split_inclusive('\n')
            .take(row.saturating_sub(1))
            .map(str::len)
            .sum();
        let is_cut = matches!(
            error,
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode
        );
        let within = text[line_start..]
            .char_indices()
            .nth(column.saturating_sub(1))
            .filter(|_| !is_cut);
        let start = within.map_or(text.trim_end().len(), |(offset, _)| line_start + offset);
        let message = error
            .to_string()
            .replace(&format!(" at {}", error.pos()), "");
        let start_of_file: String = text
            .chars()
            .take(200)
            .flat_map(char::to_lowercase)
            .collect();
        let hint = if start_of_file.contains("html") {
            WEB_PAGE
        } else {
            "the file must be well-formed XML"
        };
        Diagnostic::new(
            Span::new(file, start..start + 1),
            format!("malformed XML: {message}"),
            hint,
        )
    })
}

pub(super) const WEB_PAGE: &str =
    "this is a web page: save the service's `?singleWsdl` or `?wsdl` address instead";
