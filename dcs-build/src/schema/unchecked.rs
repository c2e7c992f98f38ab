//! The rules of a schema that validation can't check. Each kind gets a warning, so that nothing passes in silence.

use std::collections::BTreeMap;

use super::Resolver;
use super::syntax::content;
use crate::diagnostic::{Diagnostic, Span};
use crate::load::Element;

const SCHEMATRON: [&str; 2] = [
    "http://purl.oclc.org/dsdl/schematron",
    "http://www.ascc.net/xml/schematron",
];

/// A kind of rule that is not checked.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rule {
    Assertion,
    Alternative,
    Schematron,
    UnicodeBlock,
    XsiAttribute,
}

impl Rule {
    /// What to call one such rule, and several.
    fn nouns(self) -> (&'static str, &'static str) {
        match self {
            Self::Assertion => ("assertion", "assertions"),
            Self::Alternative => ("test of an xs:alternative", "tests of xs:alternative"),
            Self::Schematron => ("Schematron assertion", "Schematron assertions"),
            Self::UnicodeBlock => ("block in a pattern", "blocks in patterns"),
            Self::XsiAttribute => ("required attribute of xsi", "required attributes of xsi"),
        }
    }

    fn hint(self) -> &'static str {
        match self {
            Self::Assertion | Self::Schematron => {
                "dcs has no XPath, so a document that breaks such a rule passes validation"
            }
            Self::Alternative => {
                "dcs can only compare attributes, so the element is raw XML, and its content passes validation"
            }
            Self::UnicodeBlock => "a block that is newer than Unicode 3.1 matches any character",
            Self::XsiAttribute => "a document without it passes validation",
        }
    }
}

/// All the rules of one kind that are not checked.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct Unchecked {
    /// Such as "3 assertions".
    pub(crate) what: String,
    pub(crate) first: Span,
}

/// Where each rule is that is not checked, by its kind.
pub(super) type UncheckedRules = BTreeMap<Rule, Vec<Span>>;

impl<'a> Resolver<'a, '_> {
    pub(super) fn note_unchecked(&mut self, rule: Rule, span: Span) {
        self.unchecked.entry(rule).or_default().push(span);
    }

    /// The tests of the children of `holder` that have this `name`: `assert` or `assertion`.
    pub(super) fn assertions(&mut self, holder: Element<'a>, name: &str) -> Vec<String> {
        let test = |assertion: Element<'a>| {
            self.note_unchecked(Rule::Assertion, assertion.span_of("test"));
            assertion.attribute("test").unwrap_or_default().to_owned()
        };
        content(holder)
            .filter(|child| child.name() == name)
            .map(test)
            .collect()
    }

    /// Warns once of each kind, at its first rule.
    pub(super) fn report_unchecked(&mut self) {
        let parts = self
            .loaded
            .schemas
            .iter()
            .flat_map(|schema| schema.root.descendants());
        for part in parts.filter(|part| {
            matches!(part.name(), "assert" | "report") && SCHEMATRON.contains(&part.namespace())
        }) {
            self.note_unchecked(Rule::Schematron, part.span());
        }
        for (rule, mut spans) in std::mem::take(&mut self.unchecked) {
            // A file with no namespace may be included in several.
            spans.sort();
            spans.dedup();
            let (one, several) = rule.nouns();
            let (what, message): (String, String) = match spans.len() {
                1 => (format!("1 {one}"), format!("this {one} is not checked")),
                count => (
                    format!("{count} {several}"),
                    format!("{count} {several} are not checked, of which this is the first"),
                ),
            };
            self.diagnostics
                .tolerate(Diagnostic::new(spans[0], message, rule.hint()));
            self.schemas.unchecked.push(Unchecked {
                what,
                first: spans[0],
            });
        }
    }
}
