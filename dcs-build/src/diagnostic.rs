//! Errors and warnings, gathered over a run and shown as a compiler shows them.

use std::fmt::{self, Write};
use std::ops::Range;
use std::path::PathBuf;

/// A file that was read.
pub(crate) struct Source<'a> {
    /// As the user would write it.
    pub(crate) path: PathBuf,
    pub(crate) text: &'a str,
    /// The index of the given path that led to it.
    pub(crate) argument: Option<usize>,
}

impl Source<'_> {
    fn split_at(&self, span: Span) -> (&str, &str) {
        self.text
            .split_at_checked(span.start)
            .unwrap_or((self.text, ""))
    }

    /// The file and the line of a stretch in it.
    #[cfg(feature = "cli")]
    pub(crate) fn place(&self, span: Span) -> String {
        format!(
            "{}:{}",
            self.path.display(),
            line_and_column(self.split_at(span).0).0
        )
    }
}

/// A stretch of a [`Source`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) file: usize,
    start: usize,
    end: usize,
}

impl Span {
    pub(crate) fn new(file: usize, range: Range<usize>) -> Self {
        Self {
            file,
            start: range.start,
            end: range.end,
        }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// An error or a warning, with where it is and what to do about it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Diagnostic {
    span: Option<Span>,
    message: String,
    hint: String,
    argument: Option<usize>,
}

impl Diagnostic {
    pub(crate) fn new(
        span: impl Into<Option<Span>>,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Self {
        Self {
            span: span.into(),
            message: message.into(),
            hint: hint.into(),
            argument: None,
        }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: hint.into(),
            ..self
        }
    }

    pub(crate) fn hint(&self) -> &str {
        &self.hint
    }

    pub(crate) fn for_argument(self, argument: usize) -> Self {
        Self {
            argument: Some(argument),
            ..self
        }
    }

    pub(crate) fn render(&self, sources: &[Source<'_>]) -> Report {
        let source = self
            .span
            .and_then(|span| Some((span, sources.get(span.file)?)));
        let mut text = printable(&self.message);
        let gutter = source.map_or(" ".into(), |(span, source)| {
            let (before, after) = source.split_at(span);
            let excerpt = Excerpt {
                file: &source.path.display(),
                line_and_column: line_and_column(before),
                around: Some((before, after)),
                length: span.range().len(),
            };
            excerpt.write(&mut text)
        });
        if !self.hint.is_empty() {
            _ = write!(text, "\n{gutter} = help: {}", printable(&self.hint));
        }
        Report {
            text,
            argument: self
                .argument
                .or(source.and_then(|(_, source)| source.argument)),
        }
    }
}

/// The line and the column at which the text `before` ends.
fn line_and_column(before: &str) -> (usize, usize) {
    let line = 1 + before.matches('\n').count() + before.matches('\r').count()
        - before.matches("\r\n").count();
    (
        line,
        1 + before
            .chars()
            .rev()
            .take_while(|&own| own != '\n' && own != '\r')
            .count(),
    )
}

/// A place in a file, and the text around it.
pub(crate) struct Excerpt<'t> {
    pub(crate) file: &'t dyn fmt::Display,
    pub(crate) line_and_column: (usize, usize),
    /// The text before the place and from it on, if that is at hand.
    pub(crate) around: Option<(&'t str, &'t str)>,
    /// How many bytes to mark.
    pub(crate) length: usize,
}

impl Excerpt<'_> {
    /// Appends the location and the line, and returns the gutter's blank.
    pub(crate) fn write(&self, out: &mut String) -> String {
        // Saved WSDLs are often one line of a megabyte.
        const BEFORE: usize = 60;
        const AFTER: usize = 80;
        let (line, column) = self.line_and_column;
        let gutter = " ".repeat(line.to_string().len());
        _ = write!(out, "\n{gutter}--> {}:{line}:{column}", self.file);
        let Some((before, after)) = self.around else {
            return gutter;
        };
        let is_in_line = |own: &char| !matches!(own, '\n' | '\r');
        let head: Vec<char> = before
            .chars()
            .rev()
            .take_while(is_in_line)
            .take(BEFORE)
            .collect();
        let tail = || after.chars().take_while(is_in_line);
        let mut shown = String::from(if column > head.len() + 1 { "…" } else { "" });
        shown.extend(head.iter().rev());
        let indent = " ".repeat(shown.chars().count());
        let marked = after
            .char_indices()
            .take(AFTER)
            .take_while(|(at, own)| *at < self.length && is_in_line(own))
            .count();
        shown.extend(tail().take(AFTER).chain(tail().nth(AFTER).map(|_| '…')));
        _ = write!(
            out,
            "\n{gutter} |\n{line} | {}\n{gutter} | {indent}{}",
            printable(&shown),
            "^".repeat(marked.max(1))
        );
        gutter
    }
}

pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// "did you mean …?" for the candidate closest to `name`, if any is close.
pub(crate) fn nearest<'c>(
    name: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<String> {
    let name = name.to_lowercase();
    let scored = candidates.into_iter().map(|candidate| {
        (
            strsim::osa_distance(&name, &candidate.to_lowercase()),
            candidate,
        )
    });
    let (distance, candidate) = scored.min()?;
    (distance <= (name.chars().count() / 2).max(1)).then(|| format!("did you mean `{candidate}`?"))
}

/// All that a run has found, so that one run shows them all.
#[derive(Clone, Default)]
pub(crate) struct Diagnostics {
    /// What would be tolerated is an error.
    pub(crate) is_strict: bool,
    /// An error is about something that XSD 1.1 allows.
    pub(crate) has_met_1_1: bool,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Diagnostics {
    /// More than this would bury the first, and locating each takes a pass over its file.
    pub(crate) const MAX_SHOWN: usize = 200;

    pub(crate) fn error(
        &mut self,
        span: impl Into<Option<Span>>,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) {
        self.push(Diagnostic::new(span, message, hint));
    }

    /// Reports that `what` is in a schema that is read as XSD 1.0.
    pub(crate) fn refuse_1_1(&mut self, span: Span, what: impl fmt::Display) {
        self.has_met_1_1 = true;
        self.error(
            span,
            format!("{what} is XSD 1.1"),
            "remove it, or do without the setting `xsd_1_1 = false`",
        );
    }

    pub(crate) fn push(&mut self, error: Diagnostic) {
        self.errors.push(error);
    }

    pub(crate) fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    /// Reports a defect that the compiler works around. The hint says what it did.
    pub(crate) fn tolerate(&mut self, defect: Diagnostic) {
        if self.is_strict {
            self.push(defect)
        } else {
            self.warn(defect)
        }
    }

    pub(crate) fn error_count(&self) -> usize {
        self.errors.len()
    }

    pub(crate) fn stop_on_error(&mut self, sources: &[Source<'_>]) -> Result<(), Error> {
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(Error(render_all(std::mem::take(&mut self.errors), sources)))
        }
    }

    #[cfg(feature = "_diff")]
    pub(crate) fn into_error_messages(self) -> Vec<String> {
        self.errors.into_iter().map(|error| error.message).collect()
    }

    pub(crate) fn into_warnings(self, sources: &[Source<'_>]) -> Vec<Report> {
        render_all(self.warnings, sources)
    }
}

pub(crate) fn render_all(mut diagnostics: Vec<Diagnostic>, sources: &[Source<'_>]) -> Vec<Report> {
    diagnostics.sort();
    diagnostics.dedup();
    let mut reports: Vec<Report> = diagnostics
        .iter()
        .take(Diagnostics::MAX_SHOWN)
        .map(|diagnostic| diagnostic.render(sources))
        .collect();
    if diagnostics.len() > reports.len() {
        reports.push(Report {
            text: format!("{} more are not shown", diagnostics.len() - reports.len()),
            argument: None,
        });
    }
    reports
}

/// A diagnostic as text, without its level.
pub(crate) struct Report {
    pub(crate) text: String,
    pub(crate) argument: Option<usize>,
}

/// Every error of a run, each with its file, line, column, an excerpt and a hint.
///
/// `Debug` gives the same text as `Display`, so returning it from `main` prints well.
///
/// ```
/// let error = dcs_build::Config::new().generate(&["missing.xsd"]).unwrap_err();
/// assert!(error.to_string().contains("can't read missing.xsd"));
/// ```
pub struct Error(Vec<Report>);

impl Error {
    pub(crate) fn plain(message: impl Into<String>) -> Self {
        Self(vec![Report {
            text: message.into(),
            argument: None,
        }])
    }

    pub(crate) fn reports(&self) -> &[Report] {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reports: Vec<String> = self
            .0
            .iter()
            .map(|report| format!("error: {}", report.text))
            .collect();
        f.write_str(&reports.join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the schemas could not be compiled\n\n{self}")
    }
}

impl std::error::Error for Error {}
