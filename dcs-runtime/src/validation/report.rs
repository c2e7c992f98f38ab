//! The violations that have been found, and the path that they are found at.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::schema::Element;
use crate::error::{Position, Result};
use crate::repair::Step;
use crate::{Error, Violation};

/// One open element.
struct Level {
    name: Name,
    /// Its number among its namesakes, or 0 if it can have none.
    number: u32,
    offset: usize,
    /// Its path, once a spot has needed that.
    step: OnceLock<Arc<Step>>,
}

/// The name of an open element.
enum Name {
    Declared(&'static Element),
    /// Where its namespace and its local name start in `Report::names`, and where they end.
    Other([usize; 3]),
}

/// A place in the document, for a violation that may only show later. Spots share their paths, so
/// that many references deep in a document take little memory.
#[derive(Clone)]
pub(super) struct Spot {
    path: Option<Arc<Step>>,
    offset: usize,
}

/// Gathers violations.
pub(super) struct Report {
    path: Vec<Level>,
    names: String,
    violations: Vec<Violation>,
    most: usize,
    /// The offsets in the current piece of the spots that are kept for later.
    kept: Vec<usize>,
    /// Where those of earlier pieces are, and the elements that were open at the end of one.
    earlier: HashMap<usize, Position>,
}

impl Report {
    pub(super) fn new(most: usize) -> Self {
        Self {
            path: Vec::with_capacity(16),
            names: String::new(),
            violations: Vec::new(),
            most,
            kept: Vec::new(),
            earlier: HashMap::new(),
        }
    }

    #[inline]
    pub(super) fn enter_declared(&mut self, element: &'static Element, number: u32, offset: usize) {
        self.path.push(Level {
            name: Name::Declared(element),
            number,
            offset,
            step: OnceLock::new(),
        });
    }

    pub(super) fn enter(&mut self, (namespace, local): (&str, &str), number: u32, offset: usize) {
        let start = self.names.len();
        self.names.extend([namespace, local]);
        let name = Name::Other([start, start + namespace.len(), self.names.len()]);
        self.path.push(Level {
            name,
            number,
            offset,
            step: OnceLock::new(),
        });
    }

    #[inline]
    pub(super) fn leave(&mut self) {
        if let Some(Level {
            name: Name::Other([start, ..]),
            ..
        }) = self.path.pop()
        {
            self.names.truncate(start);
        }
    }

    /// How many elements are open.
    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.path.len()
    }

    /// The namespace and local name of the open element that has so many around it.
    pub(super) fn name_at(&self, level: usize) -> (&str, &str) {
        match self.path[level].name {
            Name::Declared(element) => (element.name.namespace.uri, element.name.name),
            Name::Other([start, middle, end]) => {
                (&self.names[start..middle], &self.names[middle..end])
            }
        }
    }

    /// Where the open element is that has so many around it.
    pub(super) fn offset_at(&self, level: usize) -> usize {
        self.path[level].offset
    }

    /// The innermost element, or its `attribute`.
    pub(super) fn spot(&self, attribute: Option<&str>) -> Spot {
        let known = self
            .path
            .iter()
            .rposition(|level| level.step.get().is_some())
            .unwrap_or(0);
        let mut path = None;
        for (index, level) in self.path.iter().enumerate().skip(known) {
            let name = || match (self.name_at(index).1, level.number) {
                (name, 0) => name.into(),
                (name, number) => format!("{name}[{number}]"),
            };
            path = Some(Arc::clone(
                level.step.get_or_init(|| Step::new(path, name())),
            ));
        }
        if let Some(name) = attribute {
            path = Some(Step::new(path, format!("@{name}")));
        }
        Spot {
            path,
            offset: self.path.last().map_or(0, |level| level.offset),
        }
    }

    /// The same for a spot whose violation may show in a later piece of the document.
    pub(super) fn kept_spot(&mut self, attribute: Option<&str>) -> Spot {
        let spot: Spot = self.spot(attribute);
        self.kept.push(spot.offset);
        spot
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.violations.len() >= self.most
    }

    /// Adds a violation by the innermost element.
    #[cold]
    pub(super) fn add(&mut self, rule: &'static str, message: impl Into<String>) {
        self.add_at(self.spot(None), rule, None, message.into());
    }

    #[cold]
    pub(super) fn add_at(
        &mut self,
        Spot { path, offset }: Spot,
        rule: &'static str,
        value: Option<&str>,
        message: String,
    ) {
        if !self.is_full() {
            let path = path.as_deref().map(Step::path).unwrap_or_default();
            let value = value.map(String::from);
            self.violations.push(Violation {
                path,
                rule,
                value,
                message,
                offset,
                line_and_column: None,
            });
        }
    }

    /// Takes the violations so far. `text` is the document from the offset `start`, which is at `position`.
    pub(super) fn take(&mut self, text: &str, start: usize, position: Position) -> Vec<Violation> {
        let mut violations = std::mem::take(&mut self.violations);
        violations.sort_by_key(|violation| violation.offset);
        let mut locator = Locator {
            rest: text,
            start,
            position,
        };
        for violation in violations.iter_mut().filter(|_| !text.is_empty()) {
            let place = locator
                .find(violation.offset)
                .or_else(|| self.earlier.get(&violation.offset).copied());
            violation.line_and_column = place.map(|own| (own.line, own.column));
        }
        violations
    }

    /// Notes where in a piece all is that a later violation may be at, and gives the position after that piece.
    pub(super) fn leave_piece(&mut self, text: &str, start: usize, position: Position) -> Position {
        self.kept.extend(self.path.iter().map(|level| level.offset));
        self.kept.sort_unstable();
        let mut locator = Locator {
            rest: text,
            start,
            position,
        };
        self.earlier.extend(
            self.kept
                .drain(..)
                .filter_map(|offset| Some((offset, locator.find(offset)?))),
        );
        locator.position.after(locator.rest)
    }
}

/// The error for some violations, if there are any.
pub(super) fn verdict(violations: Vec<Violation>) -> Result {
    if violations.is_empty() {
        Ok(())
    } else {
        Err(Error::invalid(violations))
    }
}

/// Finds the positions of rising offsets in one pass over a text.
struct Locator<'t> {
    /// The text from the offset `start`, which is at `position`.
    rest: &'t str,
    start: usize,
    position: Position,
}

impl Locator<'_> {
    fn find(&mut self, offset: usize) -> Option<Position> {
        let (before, rest) = self
            .rest
            .split_at_checked(offset.checked_sub(self.start)?)?;
        *self = Self {
            rest,
            start: offset,
            position: self.position.after(before),
        };
        Some(self.position)
    }
}
