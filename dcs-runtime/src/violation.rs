//! One way in which a document breaks its schema.

use std::fmt;

/// A rule of the schema that a document or a value breaks. Its `Display` can be shown to an end user.
///
/// ```
/// # use dcs_tests::manual_payment::Payment;
/// let payment = Payment::new(5, "Euro");
/// let error = dcs_runtime::validate(&payment).unwrap_err();
/// let violation: &dcs_runtime::Violation = &error.violations()[0];
/// assert_eq!(violation.path(), "/Payment/@currency");
/// assert_eq!((violation.rule(), violation.value()), ("pattern", Some("Euro")));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    pub(crate) path: String,
    pub(crate) rule: &'static str,
    pub(crate) value: Option<String>,
    pub(crate) message: String,
    /// Where it is in the document's bytes.
    pub(crate) offset: usize,
    pub(crate) line_and_column: Option<(usize, usize)>,
}

impl Violation {
    /// The element or the attribute, such as `/Order/Line[2]/@unit`. For something that is
    /// missing, it is the element that should hold it.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The rule as XSD calls it, such as `maxLength`. The manual [lists them](crate::manual::validation#rules).
    pub fn rule(&self) -> &str {
        self.rule
    }

    /// The text that breaks the rule, if the rule is about a text.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line of the element's start tag, counted from 1, if text was read.
    pub fn line(&self) -> Option<usize> {
        self.line_and_column.map(|(line, _)| line)
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.line_and_column.map(|(_, column)| column)
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.path)?;
        if let Some((line, column)) = self.line_and_column {
            write!(f, " (line {line}, column {column})")?;
        }
        write!(f, ": {}", self.message)
    }
}
