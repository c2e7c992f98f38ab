//! Checks a text against a simple type.

mod builtins;
mod facet;
mod pattern;
mod questions;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use builtins::Form;
pub(super) use builtins::{BUILT_IN, Builtin};
use dcs_rules::{Limit, WhiteSpace};
pub use facet::counted;
use facet::{Facet, Subject, Test};
pub(super) use pattern::Pattern;
pub use questions::SimpleTypes;

use super::schema::{Definition, Literal, Schema};
use crate::error::excerpt;
use crate::types::xsd_value::{NoPrefixes, Prefixes, Primitive, Value};
use crate::xml::chars::{collapse, replace, trim, words};

impl Prefixes for Literal {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        Self::namespace_of(self, prefix)
    }
}

/// The facets of one restriction.
pub(super) struct Facets {
    pub(super) white_space: Option<WhiteSpace>,
    pub(super) limits: &'static [Limit],
    pub(super) patterns: Vec<Pattern>,
    pub(super) values: &'static [Literal],
    pub(super) needs_zone: Option<bool>,
}

/// A simple type, with all that it has from its bases.
pub(super) struct Simple {
    variety: Variety,
    white_space: WhiteSpace,
    /// Those of the nearest restriction first.
    facets: Vec<Facet>,
    has_enumeration: bool,
    has_pattern: bool,
    /// The sizes in bytes at which any text is good.
    sure_sizes: Range<usize>,
}

/// What a chain of restrictions ends at.
#[derive(Clone, Copy)]
enum Variety {
    Atomic(&'static Builtin),
    List(usize),
    Union(&'static [usize]),
}

/// What checking a text has found. It is used again for the next one.
#[derive(Default)]
pub(super) struct Findings {
    /// The rule and the message for each fault.
    pub(super) faults: Vec<(&'static str, String)>,
    /// A text that equal values share, if it was asked for.
    pub(super) key: String,
    /// The `xs:ID`s and the `xs:IDREF`s in it.
    pub(super) ids: Vec<String>,
    pub(super) references: Vec<String>,
    /// A member of a union is being tried, whose faults nobody will read.
    is_trial: bool,
}

impl Findings {
    fn fault(
        &mut self,
        rule: &'static str,
        text: &str,
        complaint: impl FnOnce() -> String,
    ) -> bool {
        // The nearest restriction says it best.
        if !self.is_trial && self.faults.iter().all(|(earlier, _)| *earlier != rule) {
            self.faults
                .push((rule, format!("{} {}", excerpt(text), complaint())));
        }
        false
    }
}

impl Schema {
    /// What is no simple type, for lack of its schema, takes any text.
    #[inline]
    pub(super) fn simple(&'static self, ty: usize) -> &'static Simple {
        self.types[ty].simple.get_or_init(|| self.resolve(ty))
    }

    /// A value of the primitive of `builtin`, as the schemas' version of XSD spells it.
    #[inline]
    fn parse<'t>(
        &self,
        builtin: &Builtin,
        text: &'t str,
        prefixes: &'t dyn Prefixes,
    ) -> Option<Value<'t>> {
        match Value::parse(builtin.primitive, text, prefixes) {
            None if self.is_1_1 => Value::new_in_1_1(builtin.primitive, text),
            value => value,
        }
    }

    fn resolve(&'static self, ty: usize) -> Simple {
        let mut chain: Vec<&'static Facets> = Vec::new();
        let mut variety = Variety::Atomic(&BUILT_IN[Self::ANY_SIMPLE_TYPE]);
        for own in self.ancestry(ty) {
            match &self.types[own].definition {
                Definition::Restriction(facets) => {
                    chain.push(facets);
                    continue;
                }
                Definition::Builtin(builtin) => variety = Variety::Atomic(builtin),
                Definition::List(item) => variety = Variety::List(*item),
                Definition::Union(members) => variety = Variety::Union(members),
                Definition::Complex(_) | Definition::Unchecked => {}
            }
            break;
        }
        let mut simple = Simple::new(variety);
        if let (Variety::Atomic(_), Some(rule)) = (
            simple.variety,
            chain.iter().find_map(|facets| facets.white_space),
        ) {
            simple.white_space = rule;
        }
        let facets: Vec<Facet> = chain
            .iter()
            .flat_map(|facets| self.prepare(facets, &simple))
            .collect();
        simple.facets.splice(..0, facets);
        simple.has_enumeration = chain.iter().any(|facets| !facets.values.is_empty());
        simple.has_pattern = chain.iter().any(|facets| !facets.patterns.is_empty());
        simple.sure_sizes = simple.find_sure_sizes();
        simple
    }

    /// `bare` is the type without its facets.
    fn prepare(&'static self, facets: &'static Facets, bare: &Simple) -> Vec<Facet> {
        let parse = |text: &'static str| match bare.variety {
            Variety::Atomic(builtin) => self.parse(builtin, text, &NoPrefixes),
            _ => None,
        };
        let mut ready: Vec<Facet> = facets
            .limits
            .iter()
            .map(|Limit { facet, value }| Facet::limit(facet, value, parse))
            .collect();
        ready.extend(facets.needs_zone.map(|is_needed| Facet {
            name: "explicitTimezone",
            test: Test::Zone(is_needed),
        }));
        if !facets.patterns.is_empty() {
            ready.push(Facet {
                name: "pattern",
                test: Test::Patterns(&facets.patterns),
            });
        }
        if !facets.values.is_empty() {
            let mut keys: Vec<String> = facets
                .values
                .iter()
                .filter_map(|value| self.key_of(bare, value))
                .collect();
            keys.sort_unstable();
            ready.push(Facet {
                name: "enumeration",
                test: Test::Enumeration(facets.values, keys),
            });
        }
        ready
    }

    /// `None` for a literal that is no value of the type.
    pub(super) fn key_of(&'static self, simple: &Simple, literal: &Literal) -> Option<String> {
        let mut findings = Findings {
            is_trial: true,
            ..Findings::default()
        };
        let check = Check {
            schema: self,
            prefixes: literal,
            wants_key: true,
        };
        check
            .text(simple, &literal.text, &mut findings)
            .then_some(findings.key)
    }
}

impl Simple {
    fn new(variety: Variety) -> Self {
        let mut simple = Self {
            variety,
            white_space: WhiteSpace::Collapse,
            facets: Vec::new(),
            has_enumeration: false,
            has_pattern: false,
            sure_sizes: 0..0,
        };
        match variety {
            Variety::Atomic(Builtin {
                form: Form::ListOf(item),
                ..
            }) => {
                simple.variety = Variety::List(
                    BUILT_IN
                        .iter()
                        .position(|own| own.name == *item)
                        .unwrap_or_default(),
                );
                simple.facets.push(Facet::limit("minLength", "1", |_| None));
            }
            Variety::Atomic(builtin) => simple.white_space = builtin.white_space(),
            Variety::List(_) | Variety::Union(_) => {}
        }
        simple
    }

    /// Whether its size alone shows a text to be good.
    #[inline]
    pub(super) fn surely_takes(&self, text: &str) -> bool {
        self.sure_sizes.contains(&text.len())
    }

    fn find_sure_sizes(&self) -> Range<usize> {
        if !matches!(
            self.variety,
            Variety::Atomic(Builtin {
                primitive: Primitive::Text,
                form: Form::Any,
                ..
            })
        ) {
            return 0..0;
        }
        let mut sizes = 0..usize::MAX;
        // A text has no more characters than bytes, and has one if it has any byte that is kept.
        for facet in &self.facets {
            match facet.test {
                Test::Length(Some(Ordering::Greater), most) => {
                    sizes.end = sizes.end.min(most.saturating_add(1))
                }
                Test::Length(Some(Ordering::Less), 0) => {}
                Test::Length(Some(Ordering::Less), 1)
                    if self.white_space != WhiteSpace::Collapse =>
                {
                    sizes.start = 1
                }
                _ => return 0..0,
            }
        }
        sizes
    }

    pub(super) fn is_id(&self) -> bool {
        matches!(
            self.variety,
            Variety::Atomic(Builtin { form: Form::Id, .. })
        )
    }

    fn normalize<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let is_text = matches!(
            self.variety,
            Variety::Atomic(Builtin {
                primitive: Primitive::Text | Primitive::Uri,
                ..
            })
        );
        match self.white_space {
            // To the others, one space within is as good or as bad as many.
            _ if !is_text && !self.has_pattern => trim(text).into(),
            WhiteSpace::Preserve => text.into(),
            WhiteSpace::Replace => replace(text),
            WhiteSpace::Collapse => collapse(text),
        }
    }
}

/// How texts are to be checked.
#[derive(Clone, Copy)]
pub(super) struct Check<'c> {
    pub(super) schema: &'static Schema,
    pub(super) prefixes: &'c dyn Prefixes,
    pub(super) wants_key: bool,
}

impl Check<'_> {
    /// Whether `raw` is a value of the type. All else is added to `findings`.
    pub(super) fn text(mut self, simple: &Simple, raw: &str, findings: &mut Findings) -> bool {
        self.wants_key |= simple.has_enumeration;
        let key_start = findings.key.len();
        let text = simple.normalize(raw);
        let mut subject = Subject {
            text: &text,
            value: None,
            items: None,
            key: "",
        };
        let is_of_variety = match simple.variety {
            Variety::Atomic(builtin) => {
                subject.value = self.atomic(builtin, &text, findings);
                subject.value.is_some()
            }
            Variety::List(item) => {
                subject.items = self.list(item, &text, findings);
                subject.items.is_some()
            }
            Variety::Union(members) => match self.union(members, raw, findings) {
                // The member that takes the text decides about its white space.
                Some(member) if member.white_space == WhiteSpace::Preserve => {
                    subject.text = raw;
                    true
                }
                member => member.is_some(),
            },
        };
        if !is_of_variety || simple.facets.is_empty() {
            return is_of_variety;
        }
        let key = std::mem::take(&mut findings.key);
        subject.key = &key[key_start..];
        let mut is_valid = true;
        for facet in simple.facets.iter().filter(|facet| !facet.allows(&subject)) {
            is_valid = findings.fault(facet.name, subject.text, || facet.complaint(&subject));
        }
        findings.key = key;
        is_valid
    }

    #[inline]
    fn atomic<'t>(
        &'t self,
        builtin: &Builtin,
        text: &'t str,
        findings: &mut Findings,
    ) -> Option<Value<'t>> {
        let value = self
            .schema
            .parse(builtin, text, self.prefixes)
            .filter(|value| match *value {
                Value::Decimal(number) => builtin.form.takes_number(text, number),
                _ => builtin.form.takes_text(text),
            });
        match (value, builtin.form) {
            (None, _) => {
                _ = findings.fault("type", text, || format!("is not {}", builtin.expected))
            }
            (_, Form::Id) => findings.ids.push(text.into()),
            (_, Form::IdRef) => findings.references.push(text.into()),
            _ => {}
        }
        if let Some(value) = value.filter(|_| self.wants_key) {
            value.push_key(&mut findings.key);
        }
        value
    }

    /// Gives the number of items, if all are good.
    fn list(self, item: usize, text: &str, findings: &mut Findings) -> Option<usize> {
        let item = self.schema.simple(item);
        let mut is_valid = true;
        let mut count = 0;
        for word in words(text) {
            if self.wants_key && count > 0 {
                findings.key.push('\u{1}');
            }
            is_valid &= self.text(item, word, findings);
            count += 1;
        }
        is_valid.then_some(count)
    }

    /// Gives the first member that takes the text.
    fn union(
        self,
        members: &[usize],
        raw: &str,
        findings: &mut Findings,
    ) -> Option<&'static Simple> {
        let was_trial = std::mem::replace(&mut findings.is_trial, true);
        let taker = members
            .iter()
            .map(|&member| self.schema.simple(member))
            .find(|member| {
                let (key, ids, references) = (
                    findings.key.len(),
                    findings.ids.len(),
                    findings.references.len(),
                );
                let is_valid = self.text(member, raw, findings);
                if !is_valid {
                    findings.key.truncate(key);
                    findings.ids.truncate(ids);
                    findings.references.truncate(references);
                }
                is_valid
            });
        findings.is_trial = was_trial;
        if taker.is_none() {
            findings.fault("union", raw, || self.complaint_of_union(members, raw));
        }
        taker
    }

    /// Says what the first few members have against the text.
    fn complaint_of_union(self, members: &[usize], raw: &str) -> String {
        const SHOWN: usize = 4;
        let mut findings = Findings::default();
        let mut reasons: Vec<String> = Vec::new();
        for &member in members.iter().take(SHOWN) {
            self.text(self.schema.simple(member), raw, &mut findings);
            reasons.extend(
                findings
                    .faults
                    .drain(..)
                    .take(1)
                    .map(|(_, message)| message),
            );
        }
        format!("fits none of its types: {}", reasons.join("; "))
    }
}
