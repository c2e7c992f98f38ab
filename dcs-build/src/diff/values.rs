//! Whether one simple type takes every value of another. The validator says what a value is.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use dcs_runtime::__private::SimpleTypes;

use super::Version;
use super::changes::Inclusion::{self, Fails, Holds, Undecided};
use crate::schema::{Literal, Simple, TypeRef};
use crate::vocabulary::{Builtin, WhiteSpace};

/// A simple type, with all that it has from its bases.
pub(super) struct Flat<'s> {
    pub(super) version: &'s Version,
    pub(super) ty: TypeRef,
    /// What the type's chain of restrictions ends at.
    pub(super) end: TypeRef,
    pub(super) values: Vec<&'s Literal>,
    pub(super) limits: BTreeMap<&'s str, &'s str>,
    /// A value must match one pattern of each list.
    pub(super) patterns: BTreeSet<Vec<&'s str>>,
    pub(super) white_space: WhiteSpace,
}

/// The least or the most that a value may be.
struct Bound {
    value: String,
    is_inclusive: bool,
}

impl<'s> Flat<'s> {
    pub(super) fn of(version: &'s Version, ty: TypeRef) -> Self {
        let (chain, end) = version.restrictions(ty);
        let enumeration = chain.iter().find(|facets| !facets.values.is_empty());
        let with_patterns = chain.iter().filter(|facets| !facets.patterns.is_empty());
        // The nearest restriction comes last, and so counts.
        let limits = chain.iter().rev().flat_map(|facets| &facets.limits);
        Self {
            version,
            ty,
            end,
            values: enumeration
                .into_iter()
                .flat_map(|facets| &facets.values)
                .map(|own| &own.value)
                .collect(),
            limits: limits
                .map(|own| (own.facet.as_str(), own.value.as_str()))
                .collect(),
            patterns: with_patterns
                .map(|facets| {
                    facets
                        .patterns
                        .iter()
                        .map(|own| own.text.as_str())
                        .collect()
                })
                .collect(),
            white_space: version.white_space(ty),
        }
    }

    pub(super) fn takes(&self, literal: &Literal) -> bool {
        self.version.value_of(self.ty, literal).is_some()
    }

    /// The name of the built-in type that the chain ends at, or "" for a list or a union.
    fn builtin(&self) -> &'static str {
        match self.end {
            TypeRef::Builtin(_, name) => name,
            TypeRef::Defined(_) => "",
        }
    }

    /// The order of two values of one of this type's facets.
    pub(super) fn order_of_limits(&self, facet: &str, a: &str, b: &str) -> Option<Ordering> {
        order(
            if facet.ends_with("clusive") {
                self.builtin()
            } else {
                "integer"
            },
            a,
            b,
        )
    }

    fn is_text(&self) -> bool {
        SimpleTypes::derives(self.builtin(), "string")
            || matches!(self.builtin(), "anySimpleType" | "anyURI")
    }

    fn is_name(&self) -> bool {
        matches!(self.end, TypeRef::Builtin(Builtin::QName, _))
    }

    fn count(&self, facet: &str) -> Option<usize> {
        self.limits
            .get(facet)
            .map(|text| text.parse().unwrap_or(usize::MAX))
    }

    /// The least and the most length.
    fn lengths(&self) -> (usize, usize) {
        let exact: Option<usize> = self.count("length");
        (
            exact.or(self.count("minLength")).unwrap_or(0),
            exact.or(self.count("maxLength")).unwrap_or(usize::MAX),
        )
    }

    /// The bounds that facets and the built-in type set on the values: lower ones for `Less`, or else upper ones.
    fn bounds(&self, side: Ordering) -> Vec<Bound> {
        let word: &str = if side.is_lt() { "min" } else { "max" };
        let range = SimpleTypes::range(self.builtin());
        let inclusive = |value: String| Bound {
            value,
            is_inclusive: true,
        };
        let facet = |kind: &str| self.limits.get(format!("{word}{kind}").as_str()).copied();
        let exclusive =
            facet("Exclusive").map(|value| match range.and(value.parse::<i128>().ok()) {
                Some(whole) => inclusive(whole.saturating_sub(side as i128).to_string()),
                None => Bound {
                    value: value.into(),
                    is_inclusive: false,
                },
            });
        let own = range
            .and_then(|ends| ends[usize::from(side.is_gt())])
            .map(|end| end.to_string());
        let stated = facet("Inclusive")
            .map(String::from)
            .into_iter()
            .chain(own)
            .map(inclusive);
        stated.chain(exclusive).collect()
    }

    /// Whether the values keep within `bound`, which is a value of the built-in type `name`.
    fn keeps_to(&self, bound: &Bound, side: Ordering, name: &str) -> Inclusion {
        let by_digits = self.count("totalDigits").map(|digits| nines(digits, side));
        let verdicts = self.bounds(side).into_iter().chain(by_digits).map(|own| {
            match order(name, &own.value, &bound.value) {
                Some(Ordering::Equal) => Inclusion::of(bound.is_inclusive || !own.is_inclusive),
                Some(order) => Inclusion::of(order != side),
                None => Undecided,
            }
        });
        verdicts.min().unwrap_or(Fails)
    }
}

/// The order of two texts as values of the built-in type `name`. A text is itself even if it is no such value.
fn order(name: &str, a: &str, b: &str) -> Option<Ordering> {
    if a == b {
        Some(Ordering::Equal)
    } else {
        SimpleTypes::order(name, a, b)
    }
}

/// The number of so many digits that lies furthest to one `side`.
fn nines(digits: usize, side: Ordering) -> Bound {
    const MOST: usize = 4096;
    Bound {
        value: format!(
            "{}{}",
            if side.is_lt() { "-" } else { "" },
            "9".repeat(digits.clamp(1, MOST))
        ),
        is_inclusive: true,
    }
}

/// The answers so far on whether a type of one version is included in a type of the other.
pub(super) struct Inclusions<'s> {
    narrow: &'s Version,
    wide: &'s Version,
    known: HashMap<(TypeRef, TypeRef), Inclusion>,
}

impl<'s> Inclusions<'s> {
    pub(super) fn new(narrow: &'s Version, wide: &'s Version) -> Self {
        Self {
            narrow,
            wide,
            known: HashMap::new(),
        }
    }

    /// Whether `wide` reads each value of `narrow` with no loss.
    pub(super) fn of(&mut self, narrow: TypeRef, wide: TypeRef) -> Inclusion {
        if let Some(&known) = self.known.get(&(narrow, wide)) {
            return known;
        }
        let found: Inclusion =
            self.decide(&Flat::of(self.narrow, narrow), &Flat::of(self.wide, wide));
        self.known.insert((narrow, wide), found);
        found
    }

    fn decide(&mut self, narrow: &Flat<'_>, wide: &Flat<'_>) -> Inclusion {
        if wide.end == TypeRef::ANY && narrow.end != TypeRef::UNKNOWN {
            return Holds;
        }
        if !narrow.values.is_empty() {
            let keeps_values = narrow
                .values
                .iter()
                .all(|value| wide.takes(value) || !narrow.takes(value));
            return Inclusion::of(keeps_values && (!narrow.is_name() || !wide.is_text()));
        }
        let facets: Inclusion = of_facets(narrow, wide);
        match (
            narrow.version.simple(narrow.end),
            wide.version.simple(wide.end),
        ) {
            (Some(Simple::Union(members)), _) => {
                let wide: TypeRef = if facets == Holds && wide.end.defined().is_some() {
                    wide.end
                } else {
                    wide.ty
                };
                members
                    .iter()
                    .map(|&member| self.of(member, wide))
                    .max()
                    .unwrap_or(Holds)
            }
            // Several members together may take what none takes alone.
            (_, Some(Simple::Union(members))) => facets.max(Inclusion::if_shown(
                members
                    .iter()
                    .any(|&member| self.of(narrow.ty, member) == Holds),
            )),
            (Some(Simple::List(item)), Some(Simple::List(other))) => {
                facets.max(self.of(*item, *other))
            }
            (Some(Simple::List(item)), _) => facets
                .max(Inclusion::of(wide.is_text()))
                .max(self.of(*item, wide.end)),
            (_, Some(_)) if narrow.is_text() => Undecided,
            (_, Some(Simple::List(item))) => facets.max(self.of(narrow.ty, *item)),
            _ => facets.max(Inclusion::of(holds(wide, narrow))),
        }
    }
}

/// Whether the built-in type of `wide` reads each text of that of `narrow` with no loss, the range of an integer aside.
fn holds(wide: &Flat<'_>, narrow: &Flat<'_>) -> bool {
    let range = SimpleTypes::range(narrow.builtin());
    let normalizes_more = (wide.white_space as u8) > narrow.white_space as u8;
    match (wide.builtin(), narrow.builtin()) {
        _ if normalizes_more => false,
        (own, other) if own == other => true,
        (_, "anyType" | "unknown" | "QName" | "NOTATION") => false,
        ("string" | "anySimpleType" | "normalizedString" | "token", _) | ("double", "float") => {
            true
        }
        ("double", _) => {
            matches!(range, Some([Some(least), Some(most)]) if -(1 << 53) <= least && most <= 1 << 53)
        }
        (own, other) => {
            SimpleTypes::derives(other, own) || range.is_some() && SimpleTypes::range(own).is_some()
        }
    }
}

/// Whether the facets of `wide`, and its range if it is an integer, follow from those of `narrow`.
pub(super) fn of_facets(narrow: &Flat<'_>, wide: &Flat<'_>) -> Inclusion {
    if !wide.values.is_empty() {
        return Fails;
    }
    let mut verdicts: Vec<Inclusion> = vec![Inclusion::if_shown(
        wide.patterns.is_subset(&narrow.patterns),
    )];
    let is_whole: bool = SimpleTypes::range(narrow.builtin()).is_some();
    for side in [Ordering::Less, Ordering::Greater] {
        verdicts.extend(
            wide.bounds(side)
                .iter()
                .map(|bound| narrow.keeps_to(bound, side, wide.builtin())),
        );
        verdicts.extend(wide.count("totalDigits").map(|most| {
            match narrow.keeps_to(&nines(most, side), side, "decimal") {
                _ if narrow.count("totalDigits").is_some_and(|own| own <= most) => Holds,
                Holds if !is_whole => Undecided,
                verdict => verdict,
            }
        }));
    }
    let fraction: Option<usize> = is_whole
        .then_some(0)
        .or(narrow.count("fractionDigits"))
        .or(narrow.count("totalDigits"));
    verdicts.extend(
        wide.count("fractionDigits")
            .map(|most| Inclusion::of(fraction.is_some_and(|own| own <= most))),
    );

    let ((least, most), (own_least, own_most)) = (wide.lengths(), narrow.lengths());
    let has_lengths: bool = (least, most) != (0, usize::MAX);
    let counts_alike: bool =
        narrow.builtin() == wide.builtin() || narrow.is_text() && wide.is_text();
    verdicts.extend(
        has_lengths.then_some(match least <= own_least && own_most <= most {
            _ if !counts_alike => Undecided,
            true => Holds,
            false if narrow.patterns.is_empty() => Fails,
            false => Undecided,
        }),
    );
    // A text that the narrow type would have tidied is measured and matched as it is.
    let sees_other_texts =
        wide.white_space != narrow.white_space && (has_lengths || !wide.patterns.is_empty());
    verdicts.push(Inclusion::if_shown(!sees_other_texts));
    verdicts.into_iter().max().unwrap_or(Holds)
}
