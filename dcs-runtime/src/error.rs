//! The one error type of the runtime.

use std::fmt::{self, Display};

#[cfg(feature = "validate")]
use crate::Violation;
use crate::drop_apart::{DropApart, Owner};

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// Why reading or writing failed, and where.
///
/// ```
/// let xml = dcs_runtime::to_string(&vec![1, 2])?.replace(">2<", ">two<");
/// let error = dcs_runtime::from_str::<Vec<i32>>(&xml).unwrap_err();
/// assert_eq!(error.path(), "/ArrayOfint/int[2]");
/// assert_eq!((error.line(), error.found()), (Some(1), Some("\"two\"")));
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
pub struct Error(Box<DropApart<Details>>);

/// The class of an [`Error`].
///
/// ```
/// use dcs_runtime::{ErrorKind, XmlElement};
///
/// let error = dcs_runtime::from_str::<XmlElement>("<a></b>").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is not well-formed XML.
    Syntax,
    /// The bytes are not text in the document's encoding.
    Encoding,
    /// An element, text or `nil` stands where the contract allows none.
    Unexpected,
    /// A required member is missing.
    Missing,
    /// A value doesn't fit its type.
    InvalidValue,
    /// The document holds something unknown that may not, or cannot, be kept.
    Unknown,
    /// A `z:Id` or `z:Ref` is repeated, dangling, or closes a cycle that the types can't hold.
    Reference,
    /// A limit of [`ReadOptions`](crate::ReadOptions) or [`WriteOptions`](crate::WriteOptions) was passed.
    Limit,
    /// The value can't be written as a well-formed document.
    Unwritable,
    /// The underlying reader or writer failed.
    Io,
    /// Validation has found that the schema's rules are broken.
    Invalid,
    /// Validation was asked for, and there are no rules to go by.
    NoRules,
}

/// All that an [`Error`] says, behind its one pointer.
struct Details {
    kind: ErrorKind,
    message: String,
    expected: Option<String>,
    found: Option<String>,
    hint: Option<String>,
    offset: Option<usize>,
    line_and_column: Option<(usize, usize)>,
    /// Innermost step first, as the error travels outward.
    steps: Vec<String>,
    source: Option<std::io::Error>,
    /// The text of a value that can't be read, until the error leaves that value's element.
    unreadable: Option<String>,
    is_repairable: bool,
    #[cfg(feature = "validate")]
    violations: Vec<Violation>,
}

impl Default for Details {
    fn default() -> Self {
        Self {
            kind: ErrorKind::Syntax,
            message: String::new(),
            expected: None,
            found: None,
            hint: None,
            offset: None,
            line_and_column: None,
            steps: Vec::new(),
            source: None,
            unreadable: None,
            is_repairable: false,
            #[cfg(feature = "validate")]
            violations: Vec::new(),
        }
    }
}

impl Owner for Details {
    #[inline(always)]
    fn owns_nothing(&self) -> bool {
        false
    }
}

impl Error {
    /// An error of kind [`ErrorKind::InvalidValue`], for a [`CustomXml`](crate::CustomXml) type to give.
    pub fn custom(message: impl Display) -> Self {
        Self::new(ErrorKind::InvalidValue, message.to_string())
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the document, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line_and_column.map(|(line, _)| line)
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.line_and_column.map(|(_, column)| column)
    }

    /// The elements from the root to the fault, such as `/Order/Lines/Line[2]/Price`.
    pub fn path(&self) -> String {
        self.0
            .steps
            .iter()
            .rev()
            .flat_map(|step| ["/", step])
            .collect()
    }

    /// What the contract called for.
    pub fn expected(&self) -> Option<&str> {
        self.0.expected.as_deref()
    }

    /// What stood there instead.
    pub fn found(&self) -> Option<&str> {
        self.0.found.as_deref()
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::with_message(kind, message.into())
    }

    #[inline(never)]
    fn with_message(kind: ErrorKind, message: String) -> Self {
        Self(Box::new(DropApart::new(Details {
            kind,
            message,
            ..Details::default()
        })))
    }

    #[cold]
    pub(crate) fn unwritable(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unwritable, message)
    }

    #[cold]
    pub(crate) fn limit(what: &str, limit: usize, setting: &str) -> Self {
        Self::new(
            ErrorKind::Limit,
            format!("{what} is past the limit of {limit}"),
        )
        .with_hint(format!("`{setting}` raises it"))
    }

    pub(crate) fn with_expected(mut self, expected: impl Into<String>) -> Self {
        self.0.expected = Some(expected.into());
        self
    }

    pub(crate) fn with_found(mut self, found: impl Into<String>) -> Self {
        self.0.found = Some(found.into());
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Says that `ReadOptions::repair` gets past it, and how.
    pub(crate) fn repairable(mut self, action: &str) -> Self {
        let offer = format!("with `ReadOptions::repair`, {action}");
        self.0.hint = Some(match self.0.hint.take() {
            Some(reason) => format!("{reason}; {offer}"),
            None => offer,
        });
        self.0.is_repairable = true;
        self
    }

    #[cfg(feature = "soap")]
    pub(crate) fn is_repairable(&self) -> bool {
        self.0.is_repairable
    }

    /// Takes off the part of the hint that names an option, on which only this side can act.
    #[cfg(any(feature = "server", feature = "_signatures"))]
    pub(crate) fn without_advice_on_options(mut self) -> Self {
        let for_others = |hint: String| {
            let clauses = hint.split("; ").take_while(|own| {
                !own.contains("`ReadOptions::") && !own.contains("`deny_unknown`")
            });
            Some(clauses.collect::<Vec<&str>>().join("; ")).filter(|rest| !rest.is_empty())
        };
        self.0.hint = self.0.hint.take().and_then(for_others);
        self
    }

    /// With `change` made to each text that may quote a document.
    #[cfg(feature = "soap")]
    pub(crate) fn with_texts_changed(mut self, change: &dyn Fn(&str) -> String) -> Self {
        let details: &mut Details = &mut self.0;
        let texts = [&mut details.found, &mut details.expected, &mut details.hint]
            .into_iter()
            .flatten();
        let texts = texts.chain([&mut details.message]);
        #[cfg(feature = "validate")]
        let texts = texts.chain(
            details
                .violations
                .iter_mut()
                .flat_map(|own| own.value.iter_mut().chain([&mut own.message])),
        );
        texts.for_each(|text| *text = change(text));
        self
    }

    /// With `mask` in place of each value whose path `is_hidden`.
    #[cfg(feature = "soap")]
    pub(crate) fn with_values_hidden(
        mut self,
        mask: &str,
        is_hidden: &dyn Fn(&str) -> bool,
    ) -> Self {
        // A name that was found is no value, and is quoted otherwise.
        if is_hidden(&self.path())
            && self
                .0
                .found
                .as_ref()
                .is_some_and(|found| found.starts_with('"'))
        {
            self.0.found = Some(mask.into());
            if self.0.is_repairable {
                self.0.hint = Some("`ReadOptions::repair` gets past it".into());
            }
        }
        #[cfg(feature = "validate")]
        for violation in self
            .0
            .violations
            .iter_mut()
            .filter(|own| is_hidden(&own.path))
        {
            if let Some(value) = &mut violation.value {
                *value = mask.into();
                violation.message = format!("the value breaks the rule `{}`", violation.rule);
            }
        }
        self
    }

    pub(crate) fn into_message(mut self) -> String {
        std::mem::take(&mut self.0.message)
    }

    /// Offers a value's `text` to whatever holds the value, which may do without it.
    pub(crate) fn with_unreadable(mut self, text: &str) -> Self {
        self.0.unreadable = Some(text.into());
        self
    }

    pub(crate) fn take_unreadable(&mut self) -> Option<String> {
        self.0.unreadable.take()
    }

    /// Sets the byte offset, unless a more exact one is known.
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    pub(crate) fn is_before(&self, offset: usize) -> bool {
        self.0.offset.is_some_and(|own| own < offset)
    }

    /// Sets the byte offset, where the one that is known is of another text.
    pub(crate) fn moved_to(mut self, offset: usize) -> Self {
        self.0.offset = Some(offset);
        self
    }

    #[cold]
    pub(crate) fn within(self, step: impl Display) -> Self {
        self.within_shown(&step)
    }

    #[inline(never)]
    fn within_shown(mut self, step: &dyn Display) -> Self {
        self.0.steps.push(step.to_string());
        self.0.unreadable = None;
        self
    }

    /// If the error lies within the item `name`, adds its number; `index` counts from 0.
    #[cold]
    pub(crate) fn item(mut self, name: &str, index: usize) -> Self {
        if let Some(step) = self.0.steps.last_mut().filter(|step| *step == name) {
            *step = format!("{step}[{}]", index + 1);
        }
        self
    }

    /// Turns the byte offset into a line and column of `document`.
    #[cold]
    pub(crate) fn locate(self, document: &str) -> Self {
        self.relocate(document, &[(0, Position::START)])
    }

    /// The same for a text made of stretches of the document, each given by its offset and its position there.
    #[cold]
    pub(crate) fn relocate(mut self, text: &str, stretches: &[(usize, Position)]) -> Self {
        // Violations have been located already.
        let Some(offset) = self
            .0
            .offset
            .take()
            .filter(|_| self.kind() != ErrorKind::Invalid)
        else {
            return self;
        };
        let Some(&(start, position)) = stretches.iter().rfind(|(start, _)| *start <= offset) else {
            return self;
        };
        let end = (start..=offset.min(text.len()))
            .rfind(|&end| text.is_char_boundary(end))
            .unwrap_or(start);
        self.0.offset = Some(offset);
        self.at_position(position.after(text.get(start..end).unwrap_or_default()))
    }

    /// For an error in a text that the user never sees.
    #[cfg(any(feature = "soap", feature = "validate"))]
    pub(crate) fn without_position(mut self) -> Self {
        self.0.offset = None;
        self.0.line_and_column = None;
        #[cfg(feature = "validate")]
        for violation in &mut self.0.violations {
            violation.line_and_column = None;
        }
        self
    }

    pub(crate) fn at_position(mut self, position: Position) -> Self {
        self.0.line_and_column = Some((position.line, position.column));
        self
    }
}

#[cfg(feature = "validate")]
impl Error {
    /// The rules that are broken, if its kind is [`ErrorKind::Invalid`]. Its own path and line are the first one's.
    pub fn violations(&self) -> &[Violation] {
        &self.0.violations
    }

    pub(crate) fn invalid(violations: Vec<Violation>) -> Self {
        let mut error = Self::new(ErrorKind::Invalid, "the document is not valid");
        if let Some(first) = violations.first() {
            error
                .0
                .steps
                .push(first.path.trim_start_matches('/').into());
            error.0.line_and_column = first.line_and_column;
        }
        error.0.violations = violations;
        error
    }

    fn list_violations(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        let violations = self.violations();
        if let [only] = violations {
            return write!(f, ": {only}");
        }
        f.write_str(":")?;
        violations
            .iter()
            .take(SHOWN)
            .try_for_each(|violation| write!(f, "\n  {violation}"))?;
        match violations.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
    }
}

/// A place in a document.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Position {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    pub(crate) fn after(self, text: &str) -> Self {
        let Some(last) = text.rfind('\n').max(text.rfind('\r')) else {
            return Self {
                column: self.column + text.chars().count(),
                ..self
            };
        };
        let lone_returns = text
            .match_indices('\r')
            .filter(|(at, _)| !text[at + 1..].starts_with('\n'))
            .count();
        Self {
            line: self.line + text.matches('\n').count() + lone_returns,
            column: text[last..].chars().count(),
        }
    }
}

/// Quotes the start of a user's text for a message.
pub(crate) fn excerpt(text: &str) -> String {
    const SHOWN: usize = 60;
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Names an element or a type for a message.
pub(crate) fn describe(namespace: &str, local: &str) -> String {
    if namespace.is_empty() {
        format!("`{local}` in no namespace")
    } else {
        format!("`{local}` in {namespace}")
    }
}

/// Lists the first few alternatives for a message.
pub(crate) fn one_of(names: impl IntoIterator<Item = String>) -> String {
    first_few(&mut names.into_iter())
}

#[inline(never)]
fn first_few(names: &mut dyn Iterator<Item = String>) -> String {
    const SHOWN: usize = 12;
    let mut names: Vec<String> = names.take(SHOWN + 1).collect();
    if let Some(surplus) = names.get_mut(SHOWN) {
        *surplus = "…".into();
    }
    match names.as_slice() {
        [] => "nothing".into(),
        [only] => only.clone(),
        _ => format!("one of {}", names.join(", ")),
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &self.0;
        f.write_str(&details.message)?;
        #[cfg(feature = "validate")]
        if !details.violations.is_empty() {
            return self.list_violations(f);
        }
        if !details.steps.is_empty() {
            write!(f, " at {}", self.path())?;
        }
        match (details.line_and_column, details.offset) {
            (Some((line, column)), _) => write!(f, " (line {line}, column {column})")?,
            (None, Some(offset)) => write!(f, " (byte {offset})")?,
            (None, None) => {}
        }
        match (&details.expected, &details.found) {
            (Some(expected), Some(found)) => write!(f, ": expected {expected}, found {found}")?,
            (Some(expected), None) => write!(f, ": expected {expected}")?,
            (None, Some(found)) => write!(f, ": found {found}")?,
            (None, None) => {}
        }
        details
            .hint
            .iter()
            .try_for_each(|hint| write!(f, "; {hint}"))
    }
}

// `main` and `unwrap` print with Debug, so it gives the message too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| source as _)
    }
}

impl From<std::io::Error> for Error {
    fn from(source: std::io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, format!("I/O error: {source}"));
        error.0.source = Some(source);
        error
    }
}
