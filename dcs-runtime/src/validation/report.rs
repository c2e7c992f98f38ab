//! The violations that have been found, and the path that they are found at.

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
}

impl Report {
    pub(super) fn new(most: usize) -> Self {
        Self {
            path: Vec::with_capacity(16),
            names: String::new(),
            violations: Vec::new(),
            most,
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

    /// The error for the violations so far. `text` is the document from the offset `start`, which is at `position`.
    pub(super) fn verdict(
        &mut self,
        text: &str,
        mut start: usize,
        mut position: Position,
    ) -> Result {
        if self.violations.is_empty() {
            return Ok(());
        }
        let mut violations = std::mem::take(&mut self.violations);
        violations.sort_by_key(|violation| violation.offset);
        let mut rest = text;
        for violation in violations.iter_mut().filter(|_| !text.is_empty()) {
            if let Some((before, after)) = violation
                .offset
                .checked_sub(start)
                .and_then(|length| rest.split_at_checked(length))
            {
                position = position.after(before);
                violation.line_and_column = Some((position.line, position.column));
                start = violation.offset;
                rest = after;
            }
        }
        Err(Error::invalid(violations))
    }
}
