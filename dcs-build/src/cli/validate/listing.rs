//! Prints violations as they are found, and each file's verdict, for people or as JSON.

use std::fmt::Write as _;

use dcs_runtime::__private::counted;
use serde_json::json;

use super::judge::{Finding, Verdict};
use super::progress;
use crate::Error;
use crate::cli::{Format, print};
use crate::diagnostic::{Excerpt, printable};

/// The output so far. JSON too is printed piece by piece, so that no number of violations fills the memory.
pub(super) struct Listing {
    format: Format,
    files: usize,
    /// How many violations the current file has had.
    violations: usize,
    /// The first failure to print.
    outcome: Result<(), Error>,
}

/// A finding as the build shows an error, without its level.
pub(in crate::cli) fn describe(file: &str, finding: &Finding<'_>) -> String {
    let mut text: String = printable(&finding.message);
    let gutter: String = match finding.line_and_column {
        Some(line_and_column) => {
            let tag_end = |(_, after): (&str, &str)| after.find([' ', '\t', '\r', '\n', '>', '/']);
            let length: usize = finding.around.and_then(tag_end).unwrap_or(1);
            Excerpt {
                file: &file,
                line_and_column,
                around: finding.around,
                length,
            }
            .write(&mut text)
        }
        None => {
            _ = write!(text, "\n --> {file}");
            " ".into()
        }
    };
    if !finding.path.is_empty() {
        _ = write!(
            text,
            "\n{gutter} = at {}, by the rule `{}`",
            printable(finding.path),
            finding.rule
        );
    }
    text
}

impl Listing {
    pub(super) fn new(format: Format) -> Self {
        let mut listing = Self {
            format,
            files: 0,
            violations: 0,
            outcome: Ok(()),
        };
        if format == Format::Json {
            listing.print("{\"files\": [");
        }
        listing
    }

    fn print(&mut self, text: &str) {
        if self.outcome.is_ok() {
            progress::erase();
            self.outcome = print(text);
        }
    }

    pub(super) fn start_file(&mut self, file: &str) {
        if self.format == Format::Json {
            let comma: &str = if self.files > 0 { "," } else { "" };
            self.print(&format!(
                "{comma}\n  {{\"file\": {}, \"violations\": [",
                json!(file)
            ));
        }
        self.files += 1;
        self.violations = 0;
    }

    pub(super) fn add(&mut self, file: &str, finding: &Finding<'_>) {
        let text: String = match self.format {
            Format::Text => format!("error: {}\n\n", describe(file, finding)),
            Format::Json => {
                let (line, column) = finding.line_and_column.unzip();
                let Finding {
                    path,
                    rule,
                    message,
                    value,
                    ..
                } = finding;
                let fields = json!({"line": line, "column": column, "path": path, "rule": rule, "message": message, "value": value});
                format!(
                    "{}\n    {fields}",
                    if self.violations > 0 { "," } else { "" }
                )
            }
        };
        self.print(&text);
        self.violations += 1;
    }

    pub(super) fn end_file(&mut self, file: &str, verdict: &Result<Verdict, String>) {
        let text: String = match (self.format, verdict) {
            (
                Format::Json,
                Ok(Verdict {
                    is_valid,
                    unchecked,
                }),
            ) => {
                format!(
                    "], \"valid\": {is_valid}, \"unchecked\": {}}}",
                    json!(unchecked)
                )
            }
            (Format::Json, Err(reason)) => {
                format!("], \"valid\": null, \"error\": {}}}", json!(reason))
            }
            (
                Format::Text,
                Ok(Verdict {
                    is_valid,
                    unchecked,
                }),
            ) => {
                let word: String = match (is_valid, unchecked.is_empty()) {
                    (true, true) => "valid".into(),
                    (true, false) => "valid as far as it was checked".into(),
                    (false, _) => {
                        format!("invalid, with {}", counted(self.violations, "violation"))
                    }
                };
                let notes: String = unchecked
                    .iter()
                    .map(|own| format!("  not checked: {}\n", printable(own)))
                    .collect();
                format!("{file}: {word}\n{notes}")
            }
            (Format::Text, Err(reason)) => format!("{file}: no verdict: {}\n", printable(reason)),
        };
        self.print(&text);
    }

    pub(super) fn finish(mut self, are_all_valid: bool) -> Result<(), Error> {
        if self.format == Format::Json {
            self.print(&format!("\n], \"valid\": {are_all_valid}}}\n"));
        }
        self.outcome
    }
}
