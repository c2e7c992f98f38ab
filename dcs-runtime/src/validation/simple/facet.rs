//! One facet, ready to be checked, and the words for a value that breaks it.

use std::cmp::Ordering;

use super::pattern::Pattern;
use crate::error::excerpt;
use crate::types::xsd_value::Value;
use crate::validation::schema::Literal;

/// A facet.
pub(super) struct Facet {
    /// Its name in XSD.
    pub(super) name: &'static str,
    pub(super) test: Test,
}

/// What a facet asks.
pub(super) enum Test {
    /// The length must not compare in this way with the number; with `None`, it must be equal.
    Length(Option<Ordering>, usize),
    TotalDigits(usize),
    FractionDigits(usize),
    Bound(Bound),
    /// Whether a date or time must have a zone, or must not.
    Zone(bool),
    Patterns(&'static [Pattern]),
    /// The values, and their keys in order.
    Enumeration(&'static [Literal], Vec<String>),
}

/// The least or the most that a value may be.
pub(super) struct Bound {
    text: &'static str,
    /// `None` if the text is no value of the type.
    value: Option<Value<'static>>,
    /// The side of it that values are on.
    side: Ordering,
    is_inclusive: bool,
}

/// A value, as facets see it.
pub(super) struct Subject<'s> {
    /// With its white space dealt with.
    pub(super) text: &'s str,
    /// `None` for a list or a union.
    pub(super) value: Option<Value<'s>>,
    /// `None` unless it is a list.
    pub(super) items: Option<usize>,
    /// Only an enumeration asks for it.
    pub(super) key: &'s str,
}

impl Subject<'_> {
    fn length(&self) -> Option<(usize, &'static str)> {
        self.items
            .map(|count| (count, "item"))
            .or_else(|| self.value?.length())
    }

    /// The digits in all, and those after the point.
    fn digits(&self) -> (usize, usize) {
        match self.value {
            Some(Value::Decimal(number)) => (
                number.whole.len() + number.fraction.len(),
                number.fraction.len(),
            ),
            _ => (0, 0),
        }
    }
}

/// "1 item", or "2 items".
pub fn counted(count: usize, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}

impl Facet {
    /// The facet `name` with the value `text`, which `parse` reads if it is a bound.
    pub(super) fn limit(
        name: &'static str,
        text: &'static str,
        parse: impl Fn(&'static str) -> Option<Value<'static>>,
    ) -> Self {
        let count = text.parse().unwrap_or(usize::MAX);
        let test = match name {
            "length" => Test::Length(None, count),
            "minLength" => Test::Length(Some(Ordering::Less), count),
            "maxLength" => Test::Length(Some(Ordering::Greater), count),
            "totalDigits" => Test::TotalDigits(count),
            "fractionDigits" => Test::FractionDigits(count),
            _ => Test::Bound(Bound {
                text,
                value: parse(text),
                side: if name.starts_with("min") {
                    Ordering::Greater
                } else {
                    Ordering::Less
                },
                is_inclusive: name.ends_with("Inclusive"),
            }),
        };
        Self { name, test }
    }

    #[inline]
    pub(super) fn allows(&self, subject: &Subject<'_>) -> bool {
        match &self.test {
            Test::Length(wrong, limit) => subject.length().is_none_or(|(length, _)| match wrong {
                Some(wrong) => length.cmp(limit) != *wrong,
                None => length == *limit,
            }),
            Test::TotalDigits(most) => subject.digits().0 <= *most,
            Test::FractionDigits(most) => subject.digits().1 <= *most,
            Test::Bound(bound) => match subject
                .value
                .zip(bound.value)
                .and_then(|(own, limit)| own.compare(&limit))
            {
                Some(Ordering::Equal) => bound.is_inclusive,
                order => order == Some(bound.side),
            },
            Test::Zone(is_needed) => {
                !matches!(subject.value, Some(Value::Moment(own)) if own.has_zone != *is_needed)
            }
            Test::Patterns(patterns) => {
                patterns.iter().any(|pattern| pattern.matches(subject.text))
            }
            Test::Enumeration(_, keys) => keys
                .binary_search_by(|key| key.as_str().cmp(subject.key))
                .is_ok(),
        }
    }

    /// The end of a sentence that starts with the value.
    pub(super) fn complaint(&self, subject: &Subject<'_>) -> String {
        match &self.test {
            Test::Length(wrong, limit) => {
                let (length, unit) = subject.length().unwrap_or_default();
                let bound = match wrong {
                    Some(Ordering::Less) => "at least",
                    Some(_) => "at most",
                    None => "exactly",
                };
                let fault = if length < *limit { "short" } else { "long" };
                format!(
                    "is too {fault}: it has {}, and must have {bound} {limit}",
                    counted(length, unit)
                )
            }
            Test::TotalDigits(most) => format!(
                "has {}, and may have at most {most}",
                counted(subject.digits().0, "digit")
            ),
            Test::FractionDigits(most) => {
                format!(
                    "has {} after the point, and may have at most {most}",
                    counted(subject.digits().1, "digit")
                )
            }
            Test::Bound(bound) => bound.complaint(),
            Test::Zone(true) => "must have a zone, such as Z or +01:00".into(),
            Test::Zone(false) => "must have no zone".into(),
            Test::Patterns(patterns) => {
                let texts: Vec<&str> = patterns.iter().map(|pattern| pattern.text).collect();
                format!("doesn't match the pattern {}", texts.join(" or "))
            }
            Test::Enumeration(values, _) => {
                format!(
                    "is not {}",
                    crate::error::one_of(values.iter().map(|value| excerpt(&value.text)))
                )
            }
        }
    }
}

impl Bound {
    fn complaint(&self) -> String {
        let relation = match (self.value, self.side, self.is_inclusive) {
            (None, ..) => {
                return format!(
                    "can't be checked: the schema's bound {} is no value of its type",
                    excerpt(self.text)
                );
            }
            (Some(Value::Moment(_)), Ordering::Greater, true) => "no earlier than",
            (Some(Value::Moment(_)), Ordering::Greater, false) => "later than",
            (Some(Value::Moment(_)), _, true) => "no later than",
            (Some(Value::Moment(_)), _, false) => "earlier than",
            (_, Ordering::Greater, true) => "at least",
            (_, Ordering::Greater, false) => "more than",
            (_, _, true) => "at most",
            (_, _, false) => "less than",
        };
        format!("must be {relation} {}", self.text)
    }
}
